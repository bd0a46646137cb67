"""Jain, Ehrlich and Houck (1992): one gauge in the controlled-clearance, re-entrant and simple mountings."""

import math

from fem.solid.lame import Layer, tube_strains
from studies.bench.equation import Balance, Surroundings, generated_pressure
from studies.uncertainty.sources import estimate, standard
from studies.validation.budgets import Inputs
from studies.validation.checks import PER_MPA, PPM, SHOWN, Check, beside, calculation

SOURCE = "Jain, Ehrlich and Houck (1992)"
_MODULUS, _RATIO, _AREA, _D, _U_D = 630e9, 0.218, 4.902139e-5, 3.42e-12, 7.4e-14
_TERMS = {
    "g": "0.5", "air density": "1.2", "mass density": "1.7", "A₀": "6.5", "α_p": "0.6", "α_c": "0.6", "T": "0.2",
    "b_p": "0.5", "P_z": "5.13", "d": "3.4", "P_j": "0.2",
}  # fmt: skip


def _lame(d: float, face_loaded: bool) -> float:
    """For the cylinder whose wall gives this jacket coefficient, with the crevice at P/2."""
    from scipy.optimize import brentq

    def wall(ratio: float) -> list[Layer]:
        return [Layer(1.0, ratio, _MODULUS, _RATIO)]

    ratio = brentq(lambda ratio: -tube_strains(wall(ratio), 0.0, 1.0, 0.0)[0] / d - 1, 1.1, 100)
    return _piston() / 2 + float(tube_strains(wall(ratio), 0.5, 0.0, -math.pi * (ratio**2 - 1) * face_loaded)[0])


def _piston() -> float:
    return 2 * float(tube_strains([Layer(0.0, 1.0, _MODULUS, _RATIO)], 0.0, 0.5, -math.pi)[1])


def _table_one() -> list[Check]:
    """The paper's uncertainties are at three standard deviations, and so are these results."""
    given, source = Inputs(), f"{SOURCE}, Table I"
    balance = Balance(
        [(given("M", 130, 2.8e-4), given("mass density", 8400, 100))],
        given("α_p", 4.5e-6, 3e-7) + given("α_c", 4.5e-6, 3e-7),
        given("T", 2, 0.02),
        surface_tension=given("γ", 3.09e-2, 3e-4),
        circumference=given("C", 2.5e-2, 1e-5),
        jacket_coefficient=given("d", _D, _U_D),
        stall_pressure=given("P_z", 5.85e7, 1.5e6),
        jacket_pressure=given("P_j", 1.21e7, 0.7e5),
    )
    # The last two rows of the table carry the area from 20 to 23 °C; they are taken as printed.
    area = given("A₀", _AREA, 3.2e-10) * (1 + given("ΔT", 0, 0.1e-6) + given("α ΔT", 0, 0.9e-6))
    around = Surroundings(given("g", 9.801018, 5e-6), given("air density", 1.18, 1e-2))
    pressure = generated_pressure(balance, around, area, given("b_p", -5.49e-13, 1.8e-14))
    terms, total = given.relative_terms(pressure), standard(pressure) / estimate(pressure)
    mass = "The table's own entries multiply to 2.15; it prints 2.0."
    whole = "The printed terms sum in quadrature to 9.5 ppm, and three times that is 28.6; the paper prints 30."
    return [
        calculation("Term of M", source, terms["M"], "2.15", PPM, printed=2.0, note=mass),
        *(calculation(f"Term of {name}", source, terms[name], figure, PPM) for name, figure in _TERMS.items()),
        calculation(
            "Terms in quadrature",
            source,
            total,
            "9.5",
            PPM,
            0.1,
            note="Held to 0.1 ppm, since the printed terms are rounded to that.",
        ),
        calculation("Three times that", source, 3 * total, "28.6", PPM, 0.3, printed=30, note=whole),
    ]


def checks() -> list[Check]:
    constants = "The paper does not give E and ν; 630 GPa and 0.218 are our inference."
    limit = "With the pressure on the lower face, and held to the effect of the paper's stated uncertainty of d (3σ)."
    allowed = abs(_lame(_D + _U_D, True) - _lame(_D, True)) / PER_MPA.scale
    return [
        calculation("Piston coefficient b_p", f"{SOURCE}, Table I", _piston(), "-0.549", PER_MPA, note=constants),
        calculation(
            "Lamé coefficient from d", f"{SOURCE}, Table II", _lame(_D, True), "1.13", PER_MPA, allowed, note=limit
        ),
        beside("The same with the lower face free", f"{SOURCE}, Table II", SHOWN, _lame(_D, False), "1.13"),
        *_table_one(),
    ]
