"""A Monte Carlo check of a budget, for reading, as a histogram and as JSON."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from geometries.errors import wrong_argument
from studies.figures.style import PALE, axes, finish, look, single
from studies.output import notation as n
from studies.output.blocks import Facts, Headline, Section
from studies.uncertainty.budget import Budget
from studies.uncertainty.montecarlo import COVERAGE, VERDICTS, MonteCarlo
from studies.uncertainty.sources import estimate

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_histogram(run: MonteCarlo | Budget, ax: Axes | None = None, unit: str | None = None) -> Axes:
    """The trials' λ, with the linear budget's normal curve and both 95 % intervals."""
    trials = run.monte_carlo if isinstance(run, Budget) else run
    if not isinstance(trials, MonteCarlo):
        raise wrong_argument("run", run, 'what monte_carlo("pg39") returns')
    with n.units_of(trials, unit):
        return _histogram(trials, axes(ax))


def _histogram(run: MonteCarlo, ax: Axes) -> Axes:
    unit = n.units().coefficient
    bars = {"color": PALE, "edgecolor": "#999999", "linewidth": 0.3}
    edges = np.histogram_bin_edges(unit.of(run.lambdas), min(60, int(run.trials**0.5)))
    ax.hist(unit.of(run.lambdas), bins=edges.tolist(), label="trials", **bars)  # type: ignore[arg-type]
    middle, u = unit.of([estimate(run.budget.lambda_), run.budget.u_total])
    lambdas = np.linspace(min(edges[0], middle - 3 * u), max(edges[-1], middle + 3 * u), 200)
    peak = len(run.lambdas) * (edges[1] - edges[0]) / (u * np.sqrt(2 * np.pi))
    ax.plot(lambdas, peak * np.exp(-(((lambdas - middle) / u) ** 2) / 2), color="black", linewidth=0.8, label="linear")
    for index, (name, ends) in enumerate((("95 %, trials", run.interval), ("95 %, linear", run.linear_interval))):
        low, high = unit.of(ends)
        ax.axvline(low, **look(index), label=name)
        ax.axvline(high, **look(index))
    ax.locator_params(axis="x", nbins=5)
    return finish(ax, ("λ", unit), ("number of trials", ""))


def monte_carlo_section(run: MonteCarlo) -> Section:
    unit, u = n.units().coefficient, float(run.lambdas.std(ddof=1))

    def interval(ends: tuple[float, float]) -> str:
        return unit.attach("[" + ", ".join(n.rounded(end / unit.scale, u / unit.scale) for end in ends) + "]")

    counts = [f"{run.trials} with seed {run.seed}", *(f"{count} {reason}" for reason, count in run.lost.items())]
    if not run.lost:
        counts.append("all have a result")
    if 1 < run.solved < run.trials:
        counts.append(f"{run.solved} were solved, and the others interpolated")
    facts = [
        ("Trials", "; ".join(counts)),
        ("λ, mean and u", n.plus_minus(run.lambdas.mean(), u, unit)),
        ("b, mean and u", n.plus_minus(run.b.mean(), run.b.std(ddof=1), unit)),
        ("u about λ as solved", unit.error(run.u_total)),
        ("95 % interval of λ", interval(run.interval)),
        ("The linear budget's", f"{interval(run.linear_interval)}; the ends are held to {unit.error(run.tolerance)}"),
        ("Surrogate", f"misses full solves by at most {unit.error(run.surrogate_error)}"),
    ]
    histogram = single("The distribution of λ in the Monte Carlo trials.", partial(plot_histogram, run))
    return Section("Monte Carlo", [Headline(VERDICTS[run.verdict]), Facts(facts), histogram])


def monte_carlo_data(run: MonteCarlo) -> dict[str, Any]:
    return {
        "trials": run.trials,
        "solved": run.solved,
        "seed": run.seed,
        "lost": run.lost,
        "lambda_per_pa": run.lambdas.mean(),
        "u_lambda_per_pa": run.lambdas.std(ddof=1),
        "u_total_per_pa": run.u_total,
        "b_per_pa": run.b.mean(),
        "u_b_per_pa": run.b.std(ddof=1),
        "a0_m2": run.a0.mean(),
        "u_a0_m2": run.a0.std(ddof=1),
        "coverage_probability": COVERAGE,
        "interval_per_pa": run.interval,
        "linear_interval_per_pa": run.linear_interval,
        "tolerance_per_pa": run.tolerance,
        "verdict": run.verdict,
        "surrogate_error_per_pa": run.surrogate_error,
    }
