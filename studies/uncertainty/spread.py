"""How far a result may lie from the value as solved, when only the extreme cases are known."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from geometries.arrays import Array


@dataclass(frozen=True)
class Spread:
    """The extreme changes of a result, with `low` ≤ 0 ≤ `high`. Any value between them is taken as equally likely."""

    low: float
    high: float

    @classmethod
    def of(cls, changes: Iterable[float]) -> "Spread":
        with_none = [0.0, *map(float, changes)]
        return cls(min(with_none), max(with_none))

    @property
    def contribution(self) -> float:
        """The root mean square about the value as solved, which need not lie in the middle."""
        return math.sqrt((self.low**2 + self.low * self.high + self.high**2) / 3)

    def at(self, share: Array) -> Array:
        """The change at these shares of the way from `low` to `high`."""
        return self.low + share * (self.high - self.low)
