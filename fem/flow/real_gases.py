"""Real gases, from CoolProp's equations of state and viscosity models.

Loading CoolProp takes two seconds. The usual gases, near room temperature, therefore come from Chebyshev series that
were made from it and agree with it within 1e-7. `python -m tests.fem.make_gas_series` writes them anew.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebval, chebvander

from geometries.arrays import Array
from geometries.errors import InputError
from geometries.reading.hints import fold, suggestion
from geometries.results import Frozen

SERIES_TEMPERATURES = ((270.0, 300.0), (300.0, 330.0))
"""Each range has its own series, since helium's viscosity model has a kink at 300 K."""
SERIES_HIGHEST_PRESSURE = 200e6
SERIES_PRESSURE_SCALE = 20e6
"""The series run in ln(1 + p/this), which spreads out the pressures at which a gas turns dense."""

_PRESSURES_ON_AN_ISOTHERM = 400
_USUAL_NAMES = {
    "n2": "nitrogen", "gn2": "nitrogen", "drynitrogen": "nitrogen", "he": "helium", "he4": "helium",
    "helium4": "helium", "ar": "argon", "dryair": "air", "sulphurhexafluoride": "sulfurhexafluoride",
}  # fmt: skip


@dataclass(frozen=True, eq=False)
class Isotherm(Frozen):
    """A gas at one temperature, at absolute pressures from near vacuum upward."""

    molar_mass: float
    pressures: Array
    compressibilities: Array
    viscosities: Array
    source: str
    """CoolProp, and the version that gave the values."""


def _plain_name(name: str) -> str:
    """One spelling for SF₆, sf6 and "Sulfur hexafluoride"."""
    return _USUAL_NAMES.get(fold(name), fold(name))


@lru_cache(maxsize=8)
def isotherm(name: str, temperature: float, highest: float) -> Isotherm:
    """A gas by any of its usual names, up to the absolute pressure `highest`."""
    pressures = np.linspace(1.0, highest, _PRESSURES_ON_AN_ISOTHERM)
    return _from_series(_plain_name(name), temperature, pressures) or _from_coolprop(name, temperature, pressures)


def _from_series(name: str, temperature: float, pressures: Array) -> Isotherm | None:
    from fem.flow.gas_series import COOLPROP_VERSION, MOLAR_MASSES, SERIES

    ranges = [(low, high) for low, high in SERIES_TEMPERATURES if low <= temperature <= high]
    if name not in MOLAR_MASSES or not ranges or pressures[-1] > SERIES_HIGHEST_PRESSURE:
        return None
    low, high = ranges[0]
    scaled_temperature = 2 * (temperature - low) / (high - low) - 1
    stretch = np.log1p(SERIES_HIGHEST_PRESSURE / SERIES_PRESSURE_SCALE)
    scaled_pressures = 2 * np.log1p(pressures / SERIES_PRESSURE_SCALE) / stretch - 1

    def values(quantity: str) -> Array:
        coefficients = _coefficients(SERIES[name, quantity, low])
        in_pressure = chebval(scaled_temperature, coefficients)
        return np.exp(chebvander(scaled_pressures, coefficients.shape[1] - 1) @ in_pressure)

    source = f"CoolProp {COOLPROP_VERSION}"
    return Isotherm(MOLAR_MASSES[name], pressures, values("compressibility"), values("viscosity"), source)


def _coefficients(series: str) -> Array:
    """Rows go with the temperature and columns with the pressure. A row's trailing zeros are not written."""
    rows = [np.array(row.split(), dtype=float) for row in series.split(";")]
    coefficients = np.zeros((len(rows), max(map(len, rows))))
    for index, row in enumerate(rows):
        coefficients[index, : len(row)] = row
    return coefficients


def _from_coolprop(name: str, temperature: float, pressures: Array) -> Isotherm:
    import CoolProp

    key, highest = f'operation.fluid.real_gas "{name}"', pressures[-1]
    state = _coolprop_state(name, key)
    if not state.Tmin() <= temperature <= state.Tmax() or highest > state.pmax():  # CoolProp would extrapolate
        raise InputError(
            f"{key} is known from {state.Tmin():g} to {state.Tmax():g} K and up to {state.pmax() / 1e6:g} MPa. "
            "Keep the temperature and the pressures within that."
        )
    compressibilities, viscosities = [], []
    try:
        if temperature < state.T_critical():
            state.update(CoolProp.QT_INPUTS, 1, temperature)
            if state.p() <= highest:
                raise ValueError(f"it condenses at {state.p() / 1e6:.4g} MPa")
        for pressure in pressures.tolist():
            state.update(CoolProp.PT_INPUTS, pressure, temperature)
            compressibilities.append(state.compressibility_factor())
            viscosities.append(state.viscosity())
    except ValueError as error:
        if "viscosity model" in str(error).lower():
            raise InputError(
                f"{key} has no viscosity model in CoolProp. Describe it as an ideal gas, with its viscosity from a "
                f'handbook: fluid = {{ molar_mass = "{state.molar_mass() * 1e3:.6g} g/mol", viscosity = "... µPa·s" }}.'
            ) from None
        raise InputError(
            f"{key} cannot be used up to {highest / 1e6:g} MPa: {error}. Lower the pressures, or change the gas."
        ) from None
    source = f"CoolProp {CoolProp.__version__}"
    return Isotherm(state.molar_mass(), pressures, np.array(compressibilities), np.array(viscosities), source)


def _coolprop_state(name: str, key: str) -> Any:
    """CoolProp's own look-up minds the letter case: it knows SF6 and not sf6."""
    import CoolProp
    from CoolProp.CoolProp import get_fluid_param_string

    known = {_plain_name(fluid): fluid for fluid in CoolProp.__fluids__}
    if _plain_name(name) not in known:
        for fluid in CoolProp.__fluids__:
            # Aliases are set apart by commas, which also stand between the digits within some of them.
            for alias in re.split(r",(?![0-9])", get_fluid_param_string(fluid, "aliases")):
                known.setdefault(_plain_name(alias), fluid)
        known.pop("", None)
    try:
        state = CoolProp.AbstractState("HEOS", known.get(_plain_name(name), name))
        state.Tmin()  # a mixture is refused only once it is used
    except ValueError:
        usual = ("nitrogen", "helium", "argon", "air", "hydrogen", "oxygen", "methane", "carbon dioxide", "SF6")
        raise InputError(f"{key} is not a gas that CoolProp knows. {suggestion(name, usual)}") from None
    return state
