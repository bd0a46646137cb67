"""The arithmetic of a controlled-clearance gauge on the bench, for measured and for computed fall rates alike."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geometries.arrays import Array
from geometries.results import Frozen


@dataclass(frozen=True, eq=False)
class Run(Frozen):
    """Fall rates against jacket pressure at one system pressure. `used` marks those on the straight part."""

    pressure: float
    jacket: Array
    fall_rate: Array
    used: Array

    @property
    def line(self) -> Array:
        """P_z and −B of P_j = P_z − B (fall rate)^⅓, fitted as Jain, Ehrlich and Houck do."""
        return np.polynomial.polynomial.polyfit(np.cbrt(self.fall_rate[self.used]), self.jacket[self.used], 1)

    @property
    def stall(self) -> float:
        """P_z: the jacket pressure at which the line reaches a fall rate of zero."""
        return float(self.line[0])


def trend(pressures: Sequence[float], values: Sequence[float]) -> tuple[float, float]:
    """The intercept and slope against pressure; with one pressure, its value and no slope."""
    if len(pressures) == 1:
        return values[0], 0.0
    scale = max(pressures)
    intercept, slope = np.polynomial.polynomial.polyfit(np.array(pressures) / scale, values, 1)
    return float(intercept), float(slope / scale)
