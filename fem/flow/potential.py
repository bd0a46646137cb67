"""The flow potential Φ(p) = ∫ ρ/η dp, which falls along the gap in proportion to the resistance passed."""

from dataclasses import dataclass

import numpy as np

from fem.flow.fluids import Properties
from fem.flow.poiseuille import enhancement
from geometries.arrays import Array


@dataclass(frozen=True, eq=False)
class Potential:
    """ρ/η, linear between pressures that fall from P to 0, which is exact for an ideal gas.

    Φ counts from the inlet, where a viscosity that has risen by many decades leaves very little of it.
    In rarefied flow ρ/η includes the enhancement in a gap of `typical_gap`.
    """

    fluid: Properties
    typical_gap: float | None
    pressures: Array
    mobility: Array
    fallen: Array

    @property
    def total(self) -> float:
        return float(self.fallen[-1])

    def at(self, share: Array) -> tuple[Array, Array]:
        """The pressure where this share of the potential has been spent, and ρ/η there."""
        spent = np.clip(share, 0, 1) * self.total
        step = np.clip(np.searchsorted(self.fallen, spent, side="right") - 1, 0, len(self.fallen) - 2)
        rest, start, end = spent - self.fallen[step], self.mobility[step], self.mobility[step + 1]
        slope = (end - start) / (self.pressures[step] - self.pressures[step + 1])
        mobility = np.sqrt(np.maximum(start**2 + 2 * slope * rest, np.minimum(start, end) ** 2))
        pressure = np.maximum(self.pressures[step] - 2 * rest / (start + mobility), 0)
        return np.where(share < 1, pressure, 0), mobility

    def rarefaction(self, gap: Array, pressure: Array) -> Array | float:
        """The local conductance over what h³ and this potential would give."""
        if self.typical_gap is None or self.fluid.free_path is None:
            return 1.0
        path = self.fluid.free_path(pressure)
        return enhancement(gap / path) / enhancement(self.typical_gap / path)


def make_potential(fluid: Properties, pressure: float, steps: int, typical_gap: float | None = None) -> Potential:
    pressures = pressure * np.linspace(1, 0, steps + 1) ** 2
    mobility = fluid.density(pressures) / fluid.viscosity(pressures)
    if typical_gap is not None and fluid.free_path is not None:
        mobility = mobility * enhancement(typical_gap / fluid.free_path(pressures))
    fallen = np.append(0, np.cumsum(-np.diff(pressures) * (mobility[1:] + mobility[:-1]) / 2))
    return Potential(fluid, typical_gap, pressures, mobility, fallen)


def vanishing_potential(fluid: Properties, absolute: bool) -> Potential:
    """Viscous flow as P → 0, for a unit pressure: only a gas that flows into vacuum stays compressible."""
    mobility = np.array([1.0, 1e-12 if absolute and fluid.free_path else 1.0])
    return Potential(fluid, None, np.array([1.0, 0.0]), mobility, np.array([0.0, mobility.mean()]))
