"""A Monte Carlo check of a budget, for reading, as a histogram and as JSON."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from geometries.errors import wrong_argument
from studies.figures.style import PALE, axes, finish, look, single
from studies.output import notation as n
from studies.output.blocks import Facts, Headline, Section, Text
from studies.uncertainty.budget import Budget
from studies.uncertainty.montecarlo import COVERAGE, VERDICTS, MonteCarlo
from studies.uncertainty.sources import estimate

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ONE_SIDED = (
    "Unstated choices that lie to one side of λ as solved shift the trials' mean. Their shifts add or cancel here, "
    "while the linear budget takes them in quadrature."
)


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


def _comparison(run: MonteCarlo) -> str:
    """Where the linear budget fails, a warning says so, and this says how."""
    if run.verdict != "fails":
        return VERDICTS[run.verdict]
    if run.lost:
        return "Some trials have no result, and the linear budget knows nothing of that."
    (low, high), (linear_low, linear_high) = run.interval, run.linear_interval
    beyond = max(linear_low - low, high - linear_high)
    if beyond <= 0:
        return "This interval lies within the linear budget's, which therefore errs on the safe side."
    return f"This interval reaches {n.units().coefficient.error(beyond)} beyond the linear budget's."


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
        ("Mean less λ as solved", unit.error(run.shift, signed=True)),
        ("u about λ as solved", unit.error(run.u_total)),
        ("Linear 95 % interval", f"{interval(run.linear_interval)}; its ends may miss by {unit.error(run.tolerance)}"),
        ("Surrogate", f"misses full solves by at most {unit.error(run.surrogate_error)}"),
    ]
    histogram = single("The distribution of λ in the Monte Carlo trials.", partial(plot_histogram, run))
    headline = Headline(f"95 % interval of λ: {interval(run.interval)}")
    explanation = f"{_comparison(run)} {_ONE_SIDED}" if run.budget.rows else _comparison(run)
    return Section("Monte Carlo", [headline, Facts(facts), Text(explanation), histogram])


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
