"""The budget and the Monte Carlo result, for reading, as plots and as JSON."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from studies.figures.style import BLUE, PALE, VERMILION, axes, finish, literal, look, panels, relabel_figure, single
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Notes, Outcome, Picture, Section, Table, Text
from studies.uncertainty.budget import Budget
from studies.uncertainty.montecarlo import MonteCarlo
from studies.uncertainty.sources import TERMS_KEY, Term, Uncertain, estimate, standard, terms_data, terms_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

K = 2
_MOST_BARS = 12
_VERDICTS = {
    "holds": "The linear budget holds",
    "fails": "The linear budget does not hold; quote the Monte Carlo interval",
    "undecided": "Too few trials to say whether the linear budget holds; run more",
}


def plot_terms(rows: Sequence[Term], ax: Axes, unit: str, scale: float) -> Axes:
    """The largest signed contributions, as bars."""
    rows = [row for row in rows if row.distribution][:_MOST_BARS][::-1]
    sizes = [row.contribution / scale for row in rows]
    ax.barh(range(len(rows)), sizes, color=[BLUE if size > 0 else VERMILION for size in sizes], height=0.6)
    ax.set_yticks(range(len(rows)), [literal(row.input) for row in rows], fontsize="small")
    ax.axvline(0, color="black", linewidth=0.6)
    ax.locator_params(axis="x", nbins=4)
    ax.use_sticky_edges = False
    return finish(ax, ("contribution", unit), ("", ""))


def plot_budget(budget: Budget, ax: Axes | None = None, unit: str = "1e-6/MPa") -> Axes:
    """The signed contributions to u(λ) at the highest pressure."""
    return plot_terms(budget.terms(budget.lambda_), axes(ax), n.coefficient_unit(unit), n.COEFFICIENT_SCALE)


def plot_histogram(run: MonteCarlo, ax: Axes | None = None, unit: str = "1e-6/MPa") -> Axes:
    """The trials' λ, with the linear budget's normal curve and both 95 % intervals."""
    ax, scale = axes(ax), n.COEFFICIENT_SCALE
    _, edges, _ = ax.hist(
        run.lambdas / scale,
        bins=min(60, int(run.trials**0.5)),
        color=PALE,
        edgecolor="#999999",
        linewidth=0.3,
        label="trials",
    )
    x, middle, u = (
        np.linspace(edges[0], edges[-1], 200),
        estimate(run.budget.lambda_) / scale,
        run.budget.u_lambda / scale,
    )
    height = len(run.lambdas) * (edges[1] - edges[0]) / (u * np.sqrt(2 * np.pi))
    ax.plot(x, height * np.exp(-(((x - middle) / u) ** 2) / 2), color="black", linewidth=0.8, label="linear budget")
    for index, (name, ends) in enumerate((("95 %, trials", run.interval), ("95 %, linear", run.linear_interval))):
        for end in ends:
            ax.axvline(end / scale, **look(index), label=name if end == ends[0] else None)
    ax.locator_params(axis="x", nbins=5)
    finish(ax, ("λ", n.COEFFICIENT), ("number of trials", ""))
    relabel_figure(ax.figure, n.coefficient_unit(unit))
    return ax


def _stated(number: Uncertain) -> str:
    return n.expanded(estimate(number), standard(number), K, n.COEFFICIENT, n.COEFFICIENT_SCALE)


def _table(budget: Budget, number: Uncertain) -> Table:
    return terms_table(budget.terms(number), n.COEFFICIENT, n.COEFFICIENT_SCALE)


def budget_picture(budget: Budget) -> Picture:
    return single("The largest contributions to u(λ).", partial(plot_budget, budget), 0.42)


def budget_section(budget: Budget, title: str = "Uncertainty") -> Section:
    solution, a0 = budget.solution, budget.a0
    facts = [
        ("b", _stated(budget.b)),
        *([("Δb, upright − inverted", _stated(budget.delta_b))] if budget.delta_b is not None else []),
    ]
    known = standard(a0) > 1e-9 * solution.a0
    facts.append(
        (
            "A₀",
            n.expanded(estimate(a0), standard(a0), K, "mm²", 1e-6)
            if known
            else f"{n.mm2(solution.a0)}; no diameter has an uncertainty",
        )
    )
    by_pressure = [
        n.pressures(point.pressure for point in solution.points),
        n.coefficients("λ", map(estimate, budget.lambdas)),
        n.coefficients("u(λ)", map(standard, budget.lambdas), ".2g"),
        n.areas(map(estimate, budget.areas)),
        n.ppm("u(A)/A", (standard(area) / estimate(area) for area in budget.areas), ".2g"),
    ]
    others = {"b": budget.b} | ({} if budget.delta_b is None else {"Δb": budget.delta_b})
    columns = [(name, n.COEFFICIENT, n.COEFFICIENT_SCALE, number) for name, number in others.items()]
    columns += [
        ("A₀", "ppm", 1e-6 * solution.a0, a0),
        (
            f"A({n.mpa(solution.highest.pressure)})",
            "ppm",
            1e-6 * solution.a0,
            budget.areas[budget.lambdas.index(budget.lambda_)],
        ),
    ]
    found = [{term.input: term.contribution for term in budget.terms(column[3])} for column in columns]
    keys = list(dict.fromkeys(key for rows in found for key in rows))
    series = [
        n.Series(name, [rows.get(key, 0.0) for key in keys], unit, scale, "+.4f")
        for (name, unit, scale, _), rows in zip(columns, found, strict=True)
    ]
    blocks: list[Block] = [
        Headline(f"λ({n.mpa(solution.highest.pressure)}) = {_stated(budget.lambda_)}"),
        Facts(facts),
        _table(budget, budget.lambda_),
        Text(TERMS_KEY),
        Text(f"Left out, having no uncertainty: {', '.join(budget.left_out) or 'nothing'}."),
        budget_picture(budget),
        Text("Contributions to the other results:"),
        Table([n.Series("input", keys), *series]),
        Table(by_pressure),
    ]
    return Section(title, blocks)


def monte_carlo_section(run: MonteCarlo) -> Section:
    scale, u = n.COEFFICIENT_SCALE, float(run.lambdas.std(ddof=1))

    def interval(ends: tuple[float, float]) -> str:
        return n.with_unit("[" + ", ".join(n.rounded(end / scale, u / scale) for end in ends) + "]", n.COEFFICIENT)

    lost = "".join(f"; {count} {reason}" for reason, count in run.lost.items())
    facts = [
        ("Trials", f"{run.trials} with seed {run.seed}{lost or ', all with a result'}"),
        ("λ, mean and u", n.plus_minus(run.lambdas.mean(), u, n.COEFFICIENT, scale)),
        ("b, mean and u", n.plus_minus(run.b.mean(), run.b.std(ddof=1), n.COEFFICIENT, scale)),
        ("95 % interval of λ", interval(run.interval)),
        ("The linear budget's", f"{interval(run.linear_interval)}; the ends are held to {run.tolerance / scale:.1g}"),
        (
            "Surrogate",
            f"misses full solves by at most {n.coefficient(run.surrogate_error, '.1g')}, "
            f"{run.surrogate_error / u * 100:.2g} % of u",
        ),
    ]
    histogram = single("The distribution of λ.", partial(plot_histogram, run))
    return Section("Monte Carlo", [Headline(_VERDICTS[run.verdict] + "."), Facts(facts), histogram])


def monte_carlo_warnings(run: MonteCarlo) -> list[str]:
    warnings = [
        f"{count} of {run.trials} trials {reason}. The interval is that of the other trials alone."
        for reason, count in run.lost.items()
    ]
    if run.verdict == "fails":
        warnings.append(_VERDICTS["fails"] + ".")
    if run.surrogate_error > 0.1 * run.lambdas.std():
        warnings.append(
            "The surrogate misses full solves by over a tenth of u(λ), so the tails are in doubt. "
            "Narrow the widest dimensions."
        )
    return warnings


def _monte_carlo_data(run: MonteCarlo) -> dict[str, Any]:
    return {
        "trials": run.trials,
        "seed": run.seed,
        "lost": run.lost,
        "lambda_per_pa": run.lambdas.mean(),
        "u_lambda_per_pa": run.lambdas.std(ddof=1),
        "b_per_pa": run.b.mean(),
        "u_b_per_pa": run.b.std(ddof=1),
        "a0_m2": run.a0.mean(),
        "u_a0_m2": run.a0.std(ddof=1),
        "coverage_probability": 0.95,
        "interval_per_pa": run.interval,
        "linear_interval_per_pa": run.linear_interval,
        "tolerance_per_pa": run.tolerance,
        "verdict": run.verdict,
        "surrogate_error_per_pa": run.surrogate_error,
    }


def budget_outcome(budget: Budget, run: MonteCarlo | None = None) -> Outcome:
    solution = budget.solution
    data: dict[str, Any] = {
        "name": solution.design.name,
        "pressure_pa": solution.highest.pressure,
        "coverage_factor": K,
    }
    for name, number, suffix in (
        ("lambda", budget.lambda_, "per_pa"),
        ("b", budget.b, "per_pa"),
        ("a0", budget.a0, "m2"),
        ("delta_b", budget.delta_b, "per_pa"),
    ):
        if number is not None:
            data |= {f"{name}_{suffix}": estimate(number), f"u_{name}_{suffix}": standard(number)}
            data["budget" if name == "lambda" else f"{name}_budget"] = terms_data(budget.terms(number), suffix)
    data["points"] = n.records(
        pressure_pa=(point.pressure for point in solution.points),
        lambda_per_pa=map(estimate, budget.lambdas),
        u_lambda_per_pa=map(standard, budget.lambdas),
        effective_area_m2=map(estimate, budget.areas),
        u_effective_area_m2=map(standard, budget.areas),
        area_budget=(terms_data(budget.terms(area), "m2") for area in budget.areas),
    )
    data |= {"left_out": budget.left_out, "monte_carlo": run and _monte_carlo_data(run)}
    both = run and panels("The budget and the trials.", [partial(plot_budget, budget), partial(plot_histogram, run)])
    return Outcome(
        f"{solution.design.name}: uncertainty",
        data,
        [
            budget_section(budget, ""),
            *([monte_carlo_section(run)] if run else []),
            Section("Assumptions", [Notes(solution.assumptions)]),
        ],
        [*budget.warnings, *(monte_carlo_warnings(run) if run else [])],
        _table(budget, budget.lambda_),
        both or budget_picture(budget),
        [solution.design.document],
    )
