"""Density and viscosity against pressure. Pressures count from the reference; the gas laws add it themselves."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.constants import gas_constant

from fem.flow.real_gases import isotherm
from geometries.arrays import Array
from geometries.design.fluids import Fluid, IdealGas, Liquid, LiquidTable
from geometries.reading.units import KINEMATIC_VISCOSITY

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
        liquid = _liquid_laws(fluid)
        return Properties(liquid.density, liquid.viscosity)
    if isinstance(fluid, LiquidTable):
        measured = _MeasuredLiquid(fluid)
        return Properties(measured.density, measured.viscosity)
    reference += _NEARLY_VACUUM
    if isinstance(fluid, IdealGas):
        gas = _GasLaws(
            reference=reference,
            speed=_molecular_speed(fluid.molar_mass, temperature),
            pressures=np.zeros(1),
            compressibilities=np.ones(1),
            viscosities=np.array([float(fluid.viscosity)]),
        )
    else:
        real = isotherm(fluid.real_gas, float(temperature), float(reference + highest))
        gas = _GasLaws(
            reference=reference,
            speed=_molecular_speed(real.molar_mass, temperature),
            pressures=real.pressures,
            compressibilities=real.compressibilities,
            viscosities=real.viscosities,
        )
    return Properties(gas.density, gas.viscosity, gas.free_path)


def _molecular_speed(molar_mass: float, temperature: float) -> float:
    """The most probable speed, √(2RT/M)."""
    return math.sqrt(2 * gas_constant * temperature / molar_mass)


@dataclass(frozen=True, eq=False)
class _GasLaws:
    """The compressibility factor and the viscosity are linear between absolute `pressures`; an ideal gas has one."""

    reference: float
    speed: float
    pressures: Array
    compressibilities: Array
    viscosities: Array

    def density(self, pressure: Array) -> Array:
        absolute = pressure + self.reference
        return 2 * absolute / (self.speed**2 * np.interp(absolute, self.pressures, self.compressibilities))

    def viscosity(self, pressure: Array) -> Array:
        return np.interp(pressure + self.reference, self.pressures, self.viscosities)

    def free_path(self, pressure: Array) -> Array:
        return self.viscosity(pressure) * self.speed / (pressure + self.reference)


@dataclass(frozen=True)
class _LiquidLaws:
    """The laws that the keys of a `Liquid` describe. The viscosity is the dynamic one."""

    atmospheric_density: float
    atmospheric_viscosity: float
    bulk_modulus: float
    tait_coefficient: float | None
    viscosity_coefficient: float
    viscosity_exponent: float | None

    def density(self, pressure: Array) -> Array:
        if not self.tait_coefficient:
            return self.atmospheric_density * (1 + pressure / self.bulk_modulus)
        shrinkage = self.tait_coefficient * np.log1p(pressure / (self.tait_coefficient * self.bulk_modulus))
        return self.atmospheric_density / (1 - shrinkage)

    def viscosity(self, pressure: Array) -> Array:
        thickening = self.viscosity_coefficient * pressure
        if self.viscosity_exponent:
            thickening = self.viscosity_exponent * np.log1p(thickening / self.viscosity_exponent)
        return self.atmospheric_viscosity * np.exp(thickening)


def _liquid_laws(liquid: Liquid) -> _LiquidLaws:
    is_kinematic = getattr(liquid.viscosity, "kind", None) == KINEMATIC_VISCOSITY
    return _LiquidLaws(
        atmospheric_density=liquid.density,
        atmospheric_viscosity=liquid.viscosity * liquid.density if is_kinematic else liquid.viscosity,
        bulk_modulus=liquid.bulk_modulus or math.inf,
        tait_coefficient=liquid.tait_coefficient,
        viscosity_coefficient=liquid.viscosity_coefficient or 0.0,
        viscosity_exponent=liquid.viscosity_exponent,
    )


@dataclass(frozen=True, eq=False)
class _MeasuredLiquid:
    """Between rows, density is linear in pressure and viscosity exponential."""

    table: LiquidTable

    def density(self, pressure: Array) -> Array:
        return np.interp(pressure, self.table.pressure, self.table.density)

    def viscosity(self, pressure: Array) -> Array:
        return np.exp(np.interp(pressure, self.table.pressure, np.log(self.table.viscosity)))
