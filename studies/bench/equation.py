"""The pressure equation, written once. Every value may be a float or a GTC uncertain number.

(p − p_res) A₀ (1 + λ(p − p_res)) [1 + α (t − t_ref)] [1 + d (P_z − P_j)]
    = g cos θ [Σ m (1 − ρ_a/ρ) − V (ρ_f − ρ_a)] + γ C

with d = D + ε (p − p_res) and P_z = P_z0 + σ (p − p_res).
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from studies.uncertainty.sources import Uncertain, estimate

_CONVENTIONAL_AIR, _CONVENTIONAL_DENSITY = 1.2, 8000.0


def true_mass(conventional: Uncertain, density: Uncertain) -> Uncertain:
    return conventional * (1 - _CONVENTIONAL_AIR / _CONVENTIONAL_DENSITY) / (1 - _CONVENTIONAL_AIR / density)


@dataclass(frozen=True)
class Surroundings:
    """In absolute mode `air` is zero and `residual` is the pressure above the piston; in gauge mode the other way."""

    gravity: Uncertain
    air: Uncertain = 0.0
    residual: Uncertain = 0.0
    fluid_density: Callable[[float], Uncertain] = lambda _: 0.0

    def carried_up(self, pressure: Uncertain, rise: Uncertain) -> Uncertain:
        """The pressure in the line so much higher. A gauge pressure counts from the air at its own height."""
        return pressure - (self.fluid_density(estimate(pressure)) - self.air) * self.gravity * rise


@dataclass(frozen=True)
class Balance:
    """A loaded gauge. `loads` pairs each true mass with its density; `expansion` is α_p + α_c."""

    loads: Sequence[tuple[Uncertain, Uncertain]]
    expansion: Uncertain = 0.0
    warming: Uncertain = 0.0
    cos_tilt: Uncertain = 1.0
    surface_tension: Uncertain = 0.0
    circumference: Uncertain = 0.0
    submerged_volume: Uncertain = 0.0
    jacket_coefficient: Uncertain = 0.0
    stall_pressure: Uncertain = 0.0
    stall_slope: Uncertain = 0.0
    jacket_pressure: Uncertain = 0.0
    jacket_coefficient_slope: Uncertain = 0.0


def clearance_factor(balance: Balance, difference: Uncertain) -> Uncertain:
    """Heydemann and Welch's 1 + d (P_z − P_j): the area over that which the piston alone would have."""
    coefficient = balance.jacket_coefficient + balance.jacket_coefficient_slope * difference
    stall_pressure = balance.stall_pressure + balance.stall_slope * difference
    return 1 + coefficient * (stall_pressure - balance.jacket_pressure)


def area_under(balance: Balance, around: Surroundings, difference: Uncertain) -> Uncertain:
    """The effective area, at the reference temperature, on which this pressure difference floats the load."""
    afloat = sum(mass * (1 - around.air / density) for mass, density in balance.loads)
    displaced = balance.submerged_volume * (around.fluid_density(estimate(difference + around.residual)) - around.air)
    force = around.gravity * balance.cos_tilt * (afloat - displaced) + balance.surface_tension * balance.circumference
    thermal = 1 + balance.expansion * balance.warming
    return force / (difference * thermal * clearance_factor(balance, difference))


def effective_area(balance: Balance, around: Surroundings, pressure: Uncertain) -> Uncertain:
    """Solved for the area, from the pressure at the gauge's reference level."""
    return area_under(balance, around, pressure - around.residual)


def generated_pressure(
    balance: Balance, around: Surroundings, area: Uncertain, distortion: Uncertain = 0.0
) -> Uncertain:
    """Solved for the pressure at the gauge's reference level, from A₀ and λ."""
    difference = estimate(around.gravity) * sum(estimate(mass) for mass, _ in balance.loads) / estimate(area)
    for count in range(30):
        before = difference
        difference = before * area_under(balance, around, before) / (area * (1 + distortion * before))
        # Each round gains a factor of λp, in the sensitivities as in the value.
        if count and math.isclose(estimate(before), estimate(difference), rel_tol=1e-13):
            break
    return difference + around.residual
