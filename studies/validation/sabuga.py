"""Sabuga, Towards 7 MPa pressure standards with 1e-6 uncertainty."""

import math

from studies.bench.equation import Balance, Surroundings, generated_pressure
from studies.uncertainty.sources import estimate, standard
from studies.validation.budgets import Inputs
from studies.validation.checks import PPM, Check, calculation

SOURCE = "Sabuga, Towards 7 MPa pressure standards"
_AREA, _GRAVITY, _PRESSURE = 0.5e-4, 9.81, 7e6


def _type_b(
    gravity: float,
    air: float,
    thermometer: float,
    gradient: float,
    tilt: float,
    mass: float,
    distortion: float,
    area: float,
) -> float:
    """By our pressure equation. Steel weights and carbide parts are our assumptions."""
    given, load = Inputs(), _PRESSURE * _AREA / _GRAVITY
    warming = given("thermometer", 0, thermometer) + given("gradient", 0, gradient)
    balance = Balance([(load * given("mass", 1, mass), 8000.0)], 9e-6, warming, given("tilt", 1, tilt**2 / 2))
    around = Surroundings(_GRAVITY * given("gravity", 1, gravity), 1.2 * given("air", 1, air))
    pressure = generated_pressure(balance, around, _AREA * given("area", 1, area), given("λ", 0, distortion))
    return standard(pressure) / estimate(pressure)


def checks() -> list[Check]:
    actual = _type_b(5.4e-7, 3.6e-3, 0.020, 0.071, 1e-3, 20e-6 * _GRAVITY / (_PRESSURE * _AREA), 2.4e-13, 7.6e-6)
    target = _type_b(1e-7, 4.7e-4, 0.005, 0.010, 1e-4, 1e-7, 5e-14, 8.6e-7)
    one, two = f"{SOURCE}, Table 1", f"{SOURCE}, Table 2"
    padded = "The table pads figures of two digits with a zero, so they are held to two digits."
    summed = "The printed terms in quadrature; the traces behind them are not published."
    return [
        calculation("Type B at 7 MPa, actual", one, actual, "7.90", PPM, 0.05, note=padded),
        calculation("Combined, actual", one, math.hypot(actual, 2.5e-6), "8.30", PPM, 0.05, note=padded),
        calculation("Type B at 7 MPa, target", one, target, "0.95", PPM),
        calculation("Combined, target", one, math.hypot(target, 0.2e-6), "0.97", PPM),
        calculation("u(A₀)/A₀, 10 cm² unit", two, math.hypot(1.2e-6, 1.5e-6, 0.5e-6, 0.7e-6), "2.1", PPM, note=summed),
        calculation(
            "u(A₀)/A₀, 20 cm² unit", two, math.hypot(0.43e-6, 0.53e-6, 0.20e-6, 0.49e-6), "0.86", PPM, note=summed
        ),
    ]
