"""Propagation of distributions (JCGM 101), and the verdict on the linear budget."""

from collections import Counter
from dataclasses import dataclass, field, replace
from numbers import Real

import numpy as np

from fem import Solution, SolveError
from fem.nearby import A0, B
from fem.surrogate import make_sampler
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.design.loading import DesignSource
from geometries.display_units import last_place
from geometries.errors import wrong_argument
from geometries.reading.documents import Settings
from geometries.remarks import Remark
from geometries.results import Result
from studies.uncertainty.budget import Budget
from studies.uncertainty.budget import budget as linear_budget
from studies.uncertainty.cases import lambda_place
from studies.uncertainty.propagation import uncertain_inputs
from studies.uncertainty.sources import estimate
from studies.uncertainty.trials import Trials, draws
from studies.workers import Progress, open_pool

FEWEST_TRIALS, MOST_TRIALS = 200, 2_000_000
COVERAGE = 0.95
VERDICTS = {
    "holds": "The linear budget holds.",
    "fails": "The linear budget does not hold; quote the Monte Carlo interval.",
    "undecided": "Too few trials to say whether the linear budget holds; run more.",
}
_NORMAL_K = 1.959964
_QUANTILE_SCATTER = 2.67
"""The standard deviation of a normal sample's 2.5 % point, in units of σ/√n."""
_FEWEST_WITH_RESULT = 40
_ORDINARY_CHECKS = 8


@dataclass(frozen=True, eq=False)
class MonteCarlo(Result):
    """λ at the highest pressure, b and A₀ in each trial that has a result; `lost` counts the others by their reason.

    The trials include the audit's rows. `solved` is the number in which the coupled gap was solved; the others are
    interpolated. `surrogate_error` is the largest miss in λ among the trials that were solved again on new meshes.
    """

    command = "uncertainty"

    budget: Budget = field(repr=False)
    trials: int
    seed: int
    lambdas: Array = field(repr=False)
    b: Array = field(repr=False)
    a0: Array = field(repr=False)
    lost: dict[str, int]
    solved: int
    surrogate_error: float

    @property
    def design(self) -> Design:
        return self.budget.design

    @property
    def u_total(self) -> float:
        """The root mean square of the trials about λ as solved.

        The budget's total differs from it where rows lie to one side: their shifts add, or cancel, as plain sums.
        """
        return float(np.sqrt(np.mean((self.lambdas - estimate(self.budget.lambda_)) ** 2)))

    @property
    def shift(self) -> float:
        """The trials' mean λ, less λ as solved."""
        return float(self.lambdas.mean()) - estimate(self.budget.lambda_)

    @property
    def interval(self) -> tuple[float, float]:
        """The probabilistically symmetric 95 % coverage interval of λ."""
        low, high = np.quantile(self.lambdas, [(1 - COVERAGE) / 2, (1 + COVERAGE) / 2])
        return float(low), float(high)

    @property
    def linear_interval(self) -> tuple[float, float]:
        middle, half_width = estimate(self.budget.lambda_), _NORMAL_K * self.budget.u_total
        return middle - half_width, middle + half_width

    @property
    def tolerance(self) -> float:
        """Half a unit in the first digit of u(λ) (JCGM 101, 7.9.2 and 8.2)."""
        return 0.5 * 10.0 ** -last_place(self.budget.u_total, 1)

    @property
    def verdict(self) -> str:
        """`holds`, `fails`, or `undecided` where the scatter of the trials could tip it either way."""
        miss = np.abs(np.subtract(self.interval, self.linear_interval)).max()
        scatter = 2 * _QUANTILE_SCATTER * self.lambdas.std() / np.sqrt(len(self.lambdas))
        if self.lost or miss - scatter > self.tolerance:
            return "fails"
        return "holds" if miss + scatter <= self.tolerance else "undecided"

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the trials. The budget has its own."""
        warnings = [
            Remark(
                "lost-trials", f"{count} of {self.trials} trials {why}. The interval is that of the other trials alone."
            )
            for why, count in self.lost.items()
        ]
        if self.verdict == "fails":
            warnings.append(Remark("not-linear", VERDICTS["fails"]))
        if self.surrogate_error > 0.1 * self.lambdas.std():
            text = "The surrogate misses full solves by over a tenth of u(λ), so the tails are in doubt."
            warnings.append(Remark("surrogate-misses", f"{text} Narrow the widest dimensions."))
        return tuple(warnings)


def _whole(name: str, value: object) -> int:
    """1e4 is a float, and will do."""
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value).is_integer():
        raise wrong_argument(name, value, "a whole number, such as 10000")
    return int(value)  # type: ignore[call-overload]


def _checked_counts(trials: object, seed: object) -> tuple[int, int]:
    count, start = _whole("the number of trials", trials), _whole("seed", seed)
    if not FEWEST_TRIALS <= count <= MOST_TRIALS or start < 0:
        raise InputError(f"Monte Carlo takes {FEWEST_TRIALS} to {MOST_TRIALS} trials, and a seed of 0 or more.")
    return count, start


def _to_solve_again(run: Trials, good: Array, lambdas: Array) -> set[int]:
    """The two ends of the interval, the two farthest draws, and some as they came."""
    if not run.sampler.keys:
        return {0}
    by_lambda = good[np.argsort(lambdas[good])]
    by_distance = good[np.argsort(np.linalg.norm(run.deviations[good], axis=1))]
    tail = round(len(good) * (1 - COVERAGE) / 2)
    return {by_lambda[tail], by_lambda[-tail], *by_distance[-2:], *good[-_ORDINARY_CHECKS:]}


def monte_carlo(
    budget: Budget | Solution | DesignSource,
    trials: int = 10_000,
    seed: int = 1,
    workers: int | None = 1,
    progress: Progress | None = None,
) -> MonteCarlo:
    """Draw every input, range and unstated choice of a budget or a design. The result does not depend on `workers`.

    `workers=None` uses all cores; a script that does so needs the `if __name__ == "__main__":` guard.
    """
    trials, seed = _checked_counts(trials, seed)
    linear = budget if isinstance(budget, Budget) else linear_budget(budget)
    solution, design, random = linear.solution, linear.design, np.random.default_rng(seed)
    keys = [key for key, value in uncertain_inputs(design).items() if value.u]
    places = [lambda_place(solution), B, A0]
    with open_pool(workers) as pool:
        pool.warm_up(__name__)
        run = Trials(make_sampler(solution, keys), draws(design, keys, trials, random), places, pool, progress)
        run.run()
        good = np.flatnonzero(np.isfinite(run.values[:, 0]))
        if len(good) < _FEWEST_WITH_RESULT:
            raise SolveError(
                f"{design.document.label}: only {len(good)} of {trials} trials have a result. Narrow the uncertainties."
            )
        miss = run.largest_miss(_to_solve_again(run, good, run.values[:, 0]), 0, solution.numerics.tolerance)
    values = run.values + sum(effect.draws(random, trials, places) for effect in linear.effects)
    lambdas, b, a0 = values[good].T
    return MonteCarlo(
        budget=replace(linear, monte_carlo=None),
        trials=trials,
        seed=seed,
        lambdas=lambdas,
        b=b,
        a0=a0,
        lost=dict(sorted(Counter(map(str, run.lost)).items())),
        solved=int(run.is_solved.sum()),
        surrogate_error=miss,
    )


def _with_trials(linear: Budget, trials: int, seed: int, workers: int | None, progress: Progress | None) -> Budget:
    run = monte_carlo(linear, trials, seed, workers, progress)
    return replace(linear, monte_carlo=run, warnings=[*linear.warnings, *run.warnings])


def uncertainty(
    design: DesignSource | Solution,
    accuracy: str | float = "standard",
    *,
    set: Settings = None,
    audit: bool = True,
    monte_carlo: int = 0,
    seed: int = 1,
    workers: int | None = 1,
    progress: Progress | None = None,
) -> Budget:
    """The budget of a design. With a number of `monte_carlo` trials, the result's `monte_carlo` checks it.

    `audit=False` leaves the unstated choices out. `progress(done, total)` counts the trials, and may raise to stop.
    """
    if monte_carlo:
        _checked_counts(monte_carlo, seed)
    linear = linear_budget(design, accuracy, set=set, audit=audit)
    return _with_trials(linear, monte_carlo, seed, workers, progress) if monte_carlo else linear
