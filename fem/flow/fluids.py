"""Density and viscosity against pressure. Pressures count from the reference; the gas laws add it themselves."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.constants import gas_constant

from geometries import InputError
from geometries.arrays import Array
from geometries.design.fluids import Fluid, IdealGas, Liquid, LiquidTable, RealGas

Law = Callable[[Array], Array]
_NEARLY_VACUUM = 1e-6
"""Added to absolute pressures, in Pa, to keep the rarefaction parameter above zero."""


@dataclass(frozen=True)
class Properties:
    density: Law
    viscosity: Law
    free_path: Law | None = None
    """η v/p, the length on which a gas counts as rarefied. A liquid has none."""


def properties(fluid: Fluid, temperature: float, reference: float, highest: float) -> Properties:
    """Valid from the absolute `reference` pressure up to `highest` above it."""
    if isinstance(fluid, Liquid):
        return _liquid(fluid)
    if isinstance(fluid, LiquidTable):
        return _tabulated(fluid)
    reference += _NEARLY_VACUUM
    if isinstance(fluid, IdealGas):
        molar_mass, pressures, factors, viscosities = float(fluid.molar_mass), [0.0], [1.0], [float(fluid.viscosity)]
    else:
        molar_mass, pressures, factors, viscosities = _real_gas(fluid, float(temperature), reference + highest)
    speed = np.sqrt(2 * gas_constant * temperature / molar_mass)

    def viscosity(p: Array) -> Array:
        return np.interp(p + reference, pressures, viscosities)

    return Properties(
        lambda p: 2 * (p + reference) / (speed**2 * np.interp(p + reference, pressures, factors)),
        viscosity,
        lambda p: viscosity(p) * speed / (p + reference),
    )


def _liquid(liquid: Liquid) -> Properties:
    bulk, tait = liquid.bulk_modulus or np.inf, liquid.tait_coefficient
    alpha, exponent = liquid.viscosity_coefficient or 0.0, liquid.viscosity_exponent

    def density(p: Array) -> Array:
        return liquid.density / (1 - tait * np.log1p(p / (tait * bulk))) if tait else liquid.density * (1 + p / bulk)

    def viscosity(p: Array) -> Array:
        return liquid.viscosity * np.exp(exponent * np.log1p(alpha * p / exponent) if exponent else alpha * p)

    return Properties(density, viscosity)


def _tabulated(table: LiquidTable) -> Properties:
    """Between rows, density is linear in pressure and viscosity exponential."""
    return Properties(
        lambda p: np.interp(p, table.pressure, table.density),
        lambda p: np.exp(np.interp(p, table.pressure, np.log(table.viscosity))),
    )


@lru_cache(maxsize=8)
def _real_gas(gas: RealGas, temperature: float, highest: float) -> tuple[float, list[float], list[float], list[float]]:
    """The molar mass, and the compressibility factor and viscosity at absolute pressures up to the highest."""
    import CoolProp

    key = f'fluid.real_gas "{gas.real_gas}"'
    known = {name.lower(): name for name in CoolProp.__fluids__}
    try:
        state = CoolProp.AbstractState("HEOS", known.get(gas.real_gas.lower().replace(" ", ""), gas.real_gas))
        in_range = state.Tmin() <= temperature <= state.Tmax() and highest <= state.pmax()
    except ValueError:
        raise InputError(f"{key} is not a gas that CoolProp knows. Use its name there, such as nitrogen.") from None
    if not in_range:  # CoolProp would extrapolate without a word
        raise InputError(
            f"{key} is known from {state.Tmin():g} to {state.Tmax():g} K and up to {state.pmax() / 1e6:g} MPa. "
            "Keep the temperature and the pressures within that."
        )
    pressures, factors, viscosities = np.linspace(1.0, highest, 400).tolist(), [], []
    try:
        if temperature < state.T_critical():
            state.update(CoolProp.QT_INPUTS, 1, temperature)
            if state.p() <= highest:
                raise ValueError(f"it condenses at {state.p() / 1e6:.4g} MPa")
        for pressure in pressures:
            state.update(CoolProp.PT_INPUTS, pressure, temperature)
            factors.append(state.compressibility_factor())
            viscosities.append(state.viscosity())
    except ValueError as error:
        raise InputError(
            f"{key} cannot be used up to {highest / 1e6:g} MPa: {error}. Lower the pressures, or change the gas."
        ) from None
    return state.molar_mass(), pressures, factors, viscosities
