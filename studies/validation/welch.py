"""Welch, Edsinger, Bean and Ehrlich: two piston gauges against the gas thermometer manometer."""

import math

from studies.bench.equation import Balance, Surroundings, effective_area
from studies.uncertainty.sources import estimate, standard
from studies.validation.budgets import Inputs
from studies.validation.checks import PPM, Check, calculation

SOURCE = "Welch, Edsinger, Bean and Ehrlich, Table 2"
_TERMS = {
    "M": "0.33",
    "g": "0.15",
    "P": "2.0",
    "P_b": "0.6",
    "ρ": "0.9",
    "h": "0.24",
    "ε": "0.6",
    "α": "0.015",
    "T": "0.24",
}


def checks() -> list[Check]:
    """All at three standard deviations. The inputs' exponents are lost in our copy, and are inferred from the terms."""
    given = Inputs()
    density = given("ρ", 1.2, 1.8e-3)
    around = Surroundings(given("g", 9.8, 1.5e-6), 0.0, given("P_b", 1.3, 0.06), lambda _: density)
    balance = Balance([(given("M", 3.4, 1.1e-6), 8000.0)], given("α", 8.22e-6, 1.5e-8), given("T", 1, 0.03))
    area = effective_area(
        balance, around, around.carried_up(given("P", 1e5, 0.2), given("h", 5, 2e-3)) + given("ε", 0.5, 0.06)
    )
    terms, total = given.relative_terms(area), standard(area) / estimate(area)
    rounding = "Held to one unit of the last digit: the paper rounds each sensitivity before it multiplies."

    def check(name: str, computed: float, figure: str) -> Check:
        return calculation(name, SOURCE, computed, figure, PPM, 10.0 ** -len(figure.partition(".")[2]), note=rounding)

    return [
        *(check(f"Term of {name}", terms[name], figure) for name, figure in _TERMS.items()),
        check("Terms in quadrature", total, "2.40"),
        check("Total for PG28", math.hypot(total, 1.89e-6), "3.05"),
        check("Total for PG29", math.hypot(total, 3.42e-6), "4.18"),
    ]
