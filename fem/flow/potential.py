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
        spent = np.minimum(np.maximum(share, 0.0), 1.0) * self.fallen[-1]
        step = self.fallen[1:-1].searchsorted(spent, side="right")
        following = step + 1
        upper, start, end = self.pressures[step], self.mobility[step], self.mobility[following]
        twice_rest = 2 * (spent - self.fallen[step])
        slope = (end - start) / (upper - self.pressures[following])
        least = np.minimum(start, end)
        mobility = np.sqrt(np.maximum(start * start + slope * twice_rest, least * least))
        return np.maximum(upper - twice_rest / (start + mobility), 0.0) * (share < 1), mobility

    def rarefaction(self, gap: Array, pressure: Array) -> Array | float:
        """The local conductance over what h³ and this potential would give."""
        if self.typical_gap is None or self.fluid.free_path is None:
            return 1.0
        path = self.fluid.free_path(pressure)
        return enhancement(gap / path) / enhancement(self.typical_gap / path)


def make_potential(fluid: Properties, pressure: float, steps: int, typical_gap: float | None = None) -> Potential:
    pressures = pressure / steps**2 * np.arange(float(steps), -1, -1) ** 2
    pressures[0] = pressure
    mobility = fluid.density(pressures) / fluid.viscosity(pressures)
    if typical_gap is not None and fluid.free_path is not None:
        mobility = mobility * enhancement(typical_gap / fluid.free_path(pressures))
    fallen = np.zeros(steps + 1)
    ((pressures[:-1] - pressures[1:]) * (mobility[1:] + mobility[:-1]) / 2).cumsum(out=fallen[1:])
    return Potential(fluid, typical_gap, pressures, mobility, fallen)


def vanishing_potential(fluid: Properties, absolute: bool) -> Potential:
    """Viscous flow as P → 0, for a unit pressure: only a gas that flows into vacuum stays compressible."""
    mobility = np.array([1.0, 1e-12 if absolute and fluid.free_path else 1.0])
    return Potential(fluid, None, np.array([1.0, 0.0]), mobility, np.array([0.0, mobility.mean()]))
