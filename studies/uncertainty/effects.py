"""Errors that add to a solution's vector of results, each with its own distribution.

`standard` is the signed root mean square about the value as solved, which goes into the linear budget. `draws` gives
Monte Carlo trials in its rows, for the results at the chosen places.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial

from geometries.arrays import Array
from geometries.results import Frozen
from studies.uncertainty.spread import Spread

RANGE_NODES = np.linspace(0, 1, 5)
_BOOLE_WEIGHTS = np.array([7, 32, 12, 32, 7]) / 90


@dataclass(frozen=True, eq=False)
class Normal(Frozen):
    standard: Array

    def draws(self, random: np.random.Generator, trials: int, places: Sequence[int]) -> Array:
        return np.outer(random.standard_normal(trials), self.standard[list(places)])


@dataclass(frozen=True, eq=False)
class AlongRange(Frozen):
    """An input that is equally likely anywhere in a range. `changes` has a row for each of RANGE_NODES."""

    changes: Array

    @property
    def standard(self) -> Array:
        return np.copysign(np.sqrt(_BOOLE_WEIGHTS @ self.changes**2), self.changes[-1] - self.changes[0])

    def draws(self, random: np.random.Generator, trials: int, places: Sequence[int]) -> Array:
        curve = polynomial.polyfit(RANGE_NODES, self.changes[:, list(places)], len(RANGE_NODES) - 1)
        return polynomial.polyval(random.random(trials), curve).T


@dataclass(frozen=True, eq=False)
class BetweenCases(Frozen):
    """Each result is equally likely anywhere between its extremes over some cases, the one as solved among them.

    All results move together: each rises or falls as it does between the extreme cases of the `leading` result.
    """

    changes: Sequence[Array]
    leading: int

    @property
    def _cases(self) -> Array:
        return np.array([np.zeros_like(self.changes[0]), *self.changes])

    @property
    def _rises(self) -> Array:
        cases = self._cases
        return cases[cases[:, self.leading].argmax()] >= cases[cases[:, self.leading].argmin()]

    @property
    def standard(self) -> Array:
        return np.where(self._rises, 1, -1) * [Spread.of(column).contribution for column in self._cases.T]

    def draws(self, random: np.random.Generator, trials: int, places: Sequence[int]) -> Array:
        share, cases, rises = random.random(trials), self._cases, self._rises
        return np.column_stack([Spread.of(cases[:, at]).at(share if rises[at] else 1 - share) for at in places])


Effect = Normal | AlongRange | BetweenCases
