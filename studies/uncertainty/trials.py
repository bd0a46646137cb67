"""Monte Carlo trials of a design's inputs: drawing them, and finding each one's results."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from itertools import combinations, combinations_with_replacement

import numpy as np

from fem import SolveError, solve
from fem.nearby import results_of
from fem.surrogate import Lost, Sampler
from geometries import Design, InputError
from geometries.arrays import Array
from studies.uncertainty.sources import correlation_matrix
from studies.workers import Pool, Progress

_BATCH = 50
_ALL_SOLVED_UP_TO = 2000
_ORDINARY, _FARTHEST, _EACH_TAIL = 300, 200, 25
"""How many trials are solved when the rest are interpolated. A second attempt has _MORE times the ordinary ones."""
_MORE = 5
_ALLOWED_MISS = 2.0
"""Of the interpolation, in units of σ/√n. The ends of the 95 % interval scatter by 2.7 of these from seed to seed."""


def draws(design: Design, keys: list[str], trials: int, random: np.random.Generator) -> Array:
    """In standard deviations. Correlated inputs are joined by a Gaussian copula."""
    from scipy.special import ndtr

    flat = np.array([design.inputs[key].rectangular for key in keys], dtype=bool)
    wanted = correlation_matrix(keys, design.file.correlations)
    # Making a normal variable rectangular weakens its correlations by a known amount, which is put back first.
    if_both_flat = 2 * np.sin(np.pi * wanted / 6)
    if_one_flat = np.clip(wanted * np.sqrt(np.pi / 3), -1, 1)
    matrix = np.where(flat[:, None] & flat, if_both_flat, np.where(flat[:, None] | flat, if_one_flat, wanted))
    values, vectors = np.linalg.eigh(matrix)
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    normal = random.standard_normal((trials, len(keys))) @ (root / np.linalg.norm(root, axis=0))
    return np.where(flat, np.sqrt(3) * (2 * ndtr(normal) - 1), normal)


def _solve_batch(sampler: Sampler, batch: tuple[list[int], Array]) -> list[Array | Lost]:
    return sampler.trials(batch[1])


def _solve_on_new_meshes(sampler: Sampler, tolerance: float, trial: tuple[int, Array]) -> Array | None:
    try:
        return results_of(solve(sampler.drawn(trial[1]), tolerance, sampler.crevice))
    except (InputError, SolveError):
        return None


def _outermost(deviations: Array) -> set[int]:
    """The trials that lie farthest out along each input, and along each sum and difference of two."""
    columns = list(deviations.T)
    pairs = (one + sign * other for one, other in combinations(columns, 2) for sign in (1, -1))
    return {int(end) for group in (columns, pairs) for along in group for end in (along.argmin(), along.argmax())}


@dataclass(frozen=True)
class _Polynomial:
    """In the drawn inputs. `powers` has, for each term, the inputs that it multiplies."""

    powers: list[tuple[int, ...]]

    @classmethod
    def within(cls, inputs: int, most_terms: int) -> "_Polynomial | None":
        """The one of the highest degree, from 2 to 4, that has no more terms."""
        powers: list[tuple[int, ...]] = [()]
        for degree in range(1, 5):
            more = list(combinations_with_replacement(range(inputs), degree))
            if len(powers) + len(more) > most_terms:
                return cls(powers) if degree > 2 else None
            powers += more
        return cls(powers)

    def terms(self, points: Array) -> Array:
        return np.column_stack([points[:, list(inputs)].prod(axis=1) for inputs in self.powers])


class Trials:
    """The results at `places` for each row of `deviations`. `values` is nan where a trial has none."""

    def __init__(
        self, sampler: Sampler, deviations: Array, places: list[int], pool: Pool, progress: Progress | None
    ) -> None:
        self.sampler = sampler
        self.deviations = deviations
        self.places = places
        self.pool = pool
        self.progress = progress or (lambda done, total: None)
        self.values = np.full((len(deviations), len(places)), np.nan)
        self.is_solved = np.zeros(len(deviations), dtype=bool)
        self.lost: list[Lost] = []

    def run(self) -> None:
        """Solve every trial, unless a polynomial through some of them is shown to give the rest."""
        count = len(self.deviations)
        if not self.sampler.keys:
            self._solve([0])
            self.values[:] = self.values[0]
        elif count <= _ALL_SOLVED_UP_TO or not (self._interpolate(_ORDINARY) or self._interpolate(_MORE * _ORDINARY)):
            self._solve(range(count))
        self.progress(count, count)

    def largest_miss(self, trials: Iterable[int], column: int, tolerance: float) -> float:
        """Of one result in these trials, against solves on new meshes."""
        task = partial(_solve_on_new_meshes, self.sampler, tolerance)
        misses = [
            abs(exact[self.places[column]] - self.values[index, column])
            for (index, _), exact in self.pool.run(task, ((index, self.deviations[index]) for index in trials))
            if exact is not None
        ]
        return float(max(misses, default=np.inf))

    def _solve(self, trials: Iterable[int]) -> None:
        waiting = sorted({index for index in trials if not self.is_solved[index]})
        groups = (waiting[start : start + _BATCH] for start in range(0, len(waiting), _BATCH))
        batches = ((group, self.deviations[group]) for group in groups)
        for (group, _), outcomes in self.pool.run(partial(_solve_batch, self.sampler), batches):
            for index, outcome in zip(group, outcomes, strict=True):
                if isinstance(outcome, Lost):
                    self.lost.append(outcome)
                else:
                    self.values[index] = outcome[self.places]
            self.is_solved[group] = True
            self.progress(int(self.is_solved.sum()), len(self.is_solved))

    def _coordinates(self) -> Array:
        """The deviations; but distortion goes as 1/E, so a modulus is counted by its reciprocal."""
        coordinates = self.deviations.copy()
        for column, key in enumerate(self.sampler.keys):
            if key.endswith("youngs_modulus"):
                modulus = self.sampler.design.inputs[key]
                coordinates[:, column] /= 1 + coordinates[:, column] * modulus.u / modulus
        return coordinates

    def _interpolate(self, ordinary: int) -> bool:
        """Fit ordinary and far trials, and test the fit on other far ones and on both tails of every result."""
        farthest = np.argsort(-np.linalg.norm(self.deviations, axis=1))[:_FARTHEST].tolist()
        fitted = sorted({*range(ordinary), *farthest[1::2]})
        polynomial = _Polynomial.within(len(self.sampler.keys), len(fitted) // 2)
        if polynomial is None or self.lost:
            return False
        self._solve([*fitted, *farthest, *_outermost(self.deviations)])
        if self.lost:
            return False
        coordinates, centre = self._coordinates(), self.values[fitted].mean(axis=0)
        weights = np.linalg.lstsq(polynomial.terms(coordinates[fitted]), self.values[fitted] - centre, rcond=None)[0]
        pieces = np.array_split(coordinates, 1 + len(coordinates) // 20_000)
        predicted = centre + np.concatenate([polynomial.terms(piece) @ weights for piece in pieces])
        ranked = np.argsort(predicted, axis=0)
        self._solve([*ranked[:_EACH_TAIL].ravel(), *ranked[-_EACH_TAIL:].ravel()])
        misses = np.abs(predicted - self.values)[self.is_solved].max(axis=0)
        rounding = 1e-12 * np.abs(centre)
        allowed = _ALLOWED_MISS * predicted.std(axis=0) / np.sqrt(len(predicted)) + rounding
        if self.lost or np.any(misses > allowed):
            return False
        self.values[~self.is_solved] = predicted[~self.is_solved]
        return True
