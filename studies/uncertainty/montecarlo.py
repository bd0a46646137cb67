"""Propagation of distributions (JCGM 101), and the verdict on the linear budget."""

from collections import Counter
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from fem import SolveError, solve
from fem.coupling import Failure, State
from fem.gap import make_gap
from fem.levels import LADDER, Level, Model
from fem.nearby import A0, FIRST_LAMBDA, B, results, results_of
from fem.solid.compliance import compliance_of
from fem.surrogate import Surrogate, fit_surrogate
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.design.loading import shifted
from geometries.design.parts import CLEARANCE_RANGE
from geometries.errors import NoGapError
from studies.output.notation import decimals
from studies.uncertainty.budget import CHOICE_NODES, Budget, uncertain_inputs
from studies.uncertainty.sources import correlation_matrix, estimate
from studies.workers import Progress, open_pool

CLOSED, IMPOSSIBLE, UNSOLVED = "closed the gap", "gave an impossible design", "did not converge"
TRIALS = (200, 2_000_000)
COVERAGE = 0.95
_K = 1.959964
_BATCH, _CHECKS = 250, 12


@dataclass(frozen=True, eq=False)
class MonteCarlo:
    """λ at the highest pressure, b and A₀ in each trial that has a result; `lost` counts the others by their reason.

    `surrogate_error` is the largest miss in λ among the trials that were solved again in full.
    """

    budget: Budget = field(repr=False)
    trials: int
    seed: int
    lambdas: Array = field(repr=False)
    b: Array = field(repr=False)
    a0: Array = field(repr=False)
    lost: dict[str, int]
    surrogate_error: float

    @property
    def interval(self) -> tuple[float, float]:
        """The probabilistically symmetric 95 % coverage interval of λ."""
        low, high = np.quantile(self.lambdas, [(1 - COVERAGE) / 2, (1 + COVERAGE) / 2])
        return float(low), float(high)

    @property
    def linear_interval(self) -> tuple[float, float]:
        middle, half = estimate(self.budget.lambda_), _K * self.budget.u_lambda
        return middle - half, middle + half

    @property
    def tolerance(self) -> float:
        """Half a unit in the first digit of u(λ) (JCGM 101, 7.9.2 and 8.2)."""
        return 0.5 * 10.0 ** -decimals(self.budget.u_lambda, 1)

    @property
    def verdict(self) -> str:
        """`holds`, `fails`, or `undecided` where the scatter of the trials could tip it either way."""
        miss = np.abs(np.subtract(self.interval, self.linear_interval)).max()
        scatter = 2 * 2.67 * self.lambdas.std() / np.sqrt(len(self.lambdas))  # twice that of a normal's 2.5 % point
        if self.lost or miss - scatter > self.tolerance:
            return "fails"
        return "holds" if miss + scatter <= self.tolerance else "undecided"


@dataclass(frozen=True, eq=False)
class _Sampler:
    """Everything that a worker needs to turn draws into results."""

    design: Design
    keys: list[str]
    level: Level
    surrogates: list[Surrogate | None]

    def drawn(self, deviations: Array) -> Design:
        inputs = self.design.inputs
        return shifted(
            self.design,
            {key: inputs[key] + far * inputs[key].u for key, far in zip(self.keys, deviations, strict=True)},
        )

    def solved(
        self, deviations: Array, near: list[State | Failure] | None = None
    ) -> tuple[Model, list[State | Failure]]:
        design, level = self.drawn(deviations), self.level
        parts = [
            (surrogate and surrogate.compliance(body, deviations))
            or compliance_of(body, level.order, level.refinement, False)
            for surrogate, body in zip(self.surrogates, design.assembly.bodies, strict=True)
        ]
        model = Model(design, level, make_gap(design.assembly, *parts))
        return model, model.states(near)

    def _clearance(self, deviations: Array) -> float:
        """Of a draw that is no valid design."""
        inputs = self.design.inputs
        drawn = inputs | {
            key: inputs[key].at(inputs[key] + far * inputs[key].u)
            for key, far in zip(self.keys, deviations, strict=True)
        }
        return drawn.get("cylinder.clearance") or (drawn["cylinder.diameter"] - drawn["piston.diameter"]) / 2

    def trial(self, deviations: Array, near: list[State | Failure] | None = None) -> Array | str:
        try:
            model, states = self.solved(deviations, near)
        except InputError as error:
            return (
                CLOSED
                if isinstance(error, NoGapError) or self._clearance(deviations) < CLEARANCE_RANGE[0]
                else IMPOSSIBLE
            )
        if failures := [state for state in states if isinstance(state, Failure)]:
            return CLOSED if any(failure.closed for failure in failures) else UNSOLVED
        return results(model, [state for state in states if isinstance(state, State)])


def _batch(sampler: _Sampler, numbered: tuple[int, Array]) -> list[Array | str]:
    near = sampler.solved(np.zeros(len(sampler.keys)))[1]
    return [sampler.trial(deviations, near) for deviations in numbered[1]]


def _in_full(sampler: _Sampler, tolerance: float, numbered: tuple[int, Array]) -> Array | None:
    try:
        return results_of(solve(sampler.drawn(numbered[1]), tolerance))
    except SolveError:
        return None


def _fit(design: Design, keys: list[str], level: Level, part: int) -> Surrogate | None:
    return fit_surrogate(design, keys, part, level)


def draws(design: Design, keys: list[str], trials: int, random: np.random.Generator) -> Array:
    """In standard deviations. Correlated inputs are joined by a Gaussian copula."""
    from scipy.special import ndtr

    flat = np.array([design.inputs[key].rectangular for key in keys], dtype=bool)
    wanted = correlation_matrix(keys, design.file.correlations)
    # Making a normal variable rectangular weakens its correlations by a known amount, which is put back first.
    mixed = np.clip(wanted * np.sqrt(np.pi / 3), -1, 1)
    matrix = np.where(
        flat[:, None] & flat, 2 * np.sin(np.pi * wanted / 6), np.where(flat[:, None] | flat, mixed, wanted)
    )
    values, vectors = np.linalg.eigh(matrix)
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    normal = random.standard_normal((trials, len(keys))) @ (root / np.linalg.norm(root, axis=0))
    return np.where(flat, np.sqrt(3) * (2 * ndtr(normal) - 1), normal)


def monte_carlo(
    budget: Budget, trials: int = 10_000, seed: int = 1, workers: int | None = 1, progress: Progress | None = None
) -> MonteCarlo:
    """Draw every input and solve the coupled gap for each draw. The result depends on the seed, not on `workers`.

    `workers=None` uses all cores; a script that does so needs the `if __name__ == "__main__":` guard.
    """
    if not TRIALS[0] <= trials <= TRIALS[1] or seed < 0:
        raise InputError(f"Monte Carlo takes {TRIALS[0]} to {TRIALS[1]} trials, and a seed of 0 or more.")
    solution, design, random = budget.solution, budget.solution.design, np.random.default_rng(seed)
    keys = [key for key, value in uncertain_inputs(design).items() if value.u]
    deviations = draws(design, keys, trials, random)
    level = LADDER[max(LADDER.index(solution.numerics.model.level) - 1, 1)]
    kept = [A0, B, FIRST_LAMBDA + solution.points.index(solution.highest)]
    values, lost = np.full((trials, len(kept)), np.nan), Counter[str]()
    with open_pool(workers) as pool:
        fitted = dict(pool.run(partial(_fit, design, keys, level), (0, 1)))
        sampler = _Sampler(design, keys, level, [fitted[0], fitted[1]])
        # The trials run one level coarser than the solution; the step between the two is added back.
        centre = sampler.trial(np.zeros(len(keys)))
        if isinstance(centre, str):
            raise SolveError(
                f"{design.document.label}: the gap all but closes at the nominal inputs. Lower the pressure."
            )
        offset = (results_of(solution) - centre)[kept]
        batches = ((start, deviations[start : start + _BATCH]) for start in range(0, trials, _BATCH))
        for done, ((start, _), outcomes) in enumerate(pool.run(partial(_batch, sampler), batches), 1):
            for index, outcome in enumerate(outcomes, start):
                if isinstance(outcome, str):
                    lost[outcome] += 1
                else:
                    values[index] = outcome[kept] + offset
            if progress:
                progress(min(done * _BATCH, trials), trials)
        good = np.flatnonzero(np.isfinite(values[:, 0]))
        if len(good) < 40:
            raise SolveError(
                f"{design.document.label}: only {len(good)} of {trials} trials have a result. Narrow the uncertainties."
            )
        # The check takes the two ends of the interval, the two farthest draws, and some as they came.
        by_lambda, by_distance = (
            good[np.argsort(values[good, 2])],
            good[np.argsort(np.linalg.norm(deviations[good], axis=1))],
        )
        checked = {*by_lambda[[len(good) // 40, -len(good) // 40]], *by_distance[-2:], *good[: _CHECKS - 4]}
        full = pool.run(
            partial(_in_full, sampler, solution.numerics.tolerance), ((index, deviations[index]) for index in checked)
        )
        error = max(
            (abs(exact[kept[2]] - values[index, 2]) for (index, _), exact in full if exact is not None), default=np.inf
        )
    for effect in budget._added:
        values += np.outer(random.standard_normal(trials), effect[kept])
    for curve in budget._choices:
        along = random.random(trials)
        values += np.polynomial.polynomial.polyval(
            along, np.polynomial.polynomial.polyfit(CHOICE_NODES, curve[:, kept], 4)
        ).T
    a0, b, lambdas = values[good].T
    return MonteCarlo(budget, trials, seed, lambdas, b, a0, dict(sorted(lost.items())), float(error))
