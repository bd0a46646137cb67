"""The area of a controlled-clearance gauge by the Heydemann-Welch equations, numbered as in Jain, Ehrlich and Houck."""

from dataclasses import dataclass


@dataclass(frozen=True)
class JacketConstants:
    """What a characterisation gives: the stall curve P_z = P_z0 + σP, and the jacket coefficient d = D + εP."""

    stall_intercept: float
    stall_slope: float
    d: float
    d_slope: float


def areas_over_piston(
    constants: JacketConstants,
    *,
    pressure: float,
    jacket_pressure: float,
    piston_coefficient: float,
    lame_coefficient: float,
    clearance_over_radius: float,
) -> dict[int, float]:
    """The effective area over the piston's own, by each equation.

    (2) is for the controlled clearance at this jacket pressure, (3) for the jacket joined to the system pressure, and
    (4) to (7) for the jacket left open.
    """
    d = constants.d + constants.d_slope * pressure
    stall = constants.stall_intercept + constants.stall_slope * pressure
    piston = 1 + piston_coefficient * pressure
    both_parts = 1 + lame_coefficient * pressure
    clearance_at_rest = 1 + constants.d * constants.stall_intercept
    cylinder_coefficient = constants.d * constants.stall_slope + constants.d_slope * constants.stall_intercept
    return {
        2: piston * (1 + d * (stall - jacket_pressure)),
        3: piston * (1 + d * (stall - pressure)),
        4: piston * (1 + d * stall),
        5: (1 + clearance_over_radius) * both_parts,
        6: clearance_at_rest * piston * (1 + cylinder_coefficient * pressure),
        7: clearance_at_rest * both_parts,
    }
