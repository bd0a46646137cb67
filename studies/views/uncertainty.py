"""The budget, for reading, as a plot and as JSON."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from geometries.design.loading import DesignSource
from geometries.design.names import name_within_a_sentence
from geometries.display_units import PPM, Unit, last_place
from studies.figures.style import axes, panels, single
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Notes, Outcome, Picture, Section, Series, Table, Text
from studies.uncertainty.budget import Budget
from studies.uncertainty.budget import budget as budget_of
from studies.uncertainty.montecarlo import MonteCarlo
from studies.uncertainty.sources import Uncertain, estimate, standard
from studies.views.audit import limits_blocks, neglected_data, rows_data
from studies.views.terms import (
    TERMS_KEY,
    negligible_as_zero,
    plot_terms,
    term_name,
    terms_data,
    terms_table,
    visible_terms,
)
from studies.views.trials import monte_carlo_data
from studies.views.trials import monte_carlo_section as monte_carlo_section
from studies.views.trials import plot_histogram as plot_histogram

if TYPE_CHECKING:
    from matplotlib.axes import Axes

K = 2
"""The coverage factor of every expanded uncertainty."""
_ROUNDING_OF_AREA = 1e-12
_NON_SYMMETRY = (
    "The parts are measured out of round. The uncertainties of area here leave out that axial non-symmetry; the "
    "commands area and report include it."
)
_UNSTATED = (
    "A row marked unstated is a choice that the design leaves open, over a range that pistonfem assumes. "
    "The audit says what to measure or state to be rid of it."
)


def plot_budget(budget: Budget | MonteCarlo | DesignSource, ax: Axes | None = None, unit: str | None = None) -> Axes:
    """The signed contributions to u(λ) at the highest pressure, the unstated choices among them."""
    found = budget.budget if isinstance(budget, MonteCarlo) else budget
    if not isinstance(found, Budget):
        found = budget_of(found)
    with n.units_of(found, unit):
        shown = n.units().coefficient
        return plot_terms(found.all_terms("lambda"), axes(ax), shown.name, shown.scale)


def budget_picture(budget: Budget) -> Picture:
    bars = len(visible_terms(budget.all_terms("lambda")))
    return single("The largest contributions to u(λ).", partial(plot_budget, budget), 0.16 + 0.036 * bars)


def _stated(budget: Budget, number: Uncertain, unit: Unit) -> str:
    return n.expanded(estimate(number), budget.total(number), K, unit)


def _summary(budget: Budget) -> list[Block]:
    solution, unit = budget.solution, n.units().coefficient
    facts = []
    if budget.audit is None:
        facts.append(("Not counted", "the choices that the design leaves unstated"))
    else:
        parts = f"{unit.error(budget.u_lambda)} from the inputs, {unit.error(budget.u_model)} from the assumptions"
        facts.append(("u(λ)", parts))
    facts.append(("b", _stated(budget, budget.b, unit)))
    if budget.delta_b is not None:
        facts.append(("Δb, upright − inverted", _stated(budget, budget.delta_b, unit)))
    if standard(budget.a0) > 1e-9 * solution.a0:
        u = budget.total(budget.a0)
        facts.append(("A₀", f"{n.stated(solution.a0, u, n.units().area, K)}; u = {PPM.error(u / solution.a0)}"))
    else:
        facts.append(("A₀", f"{n.area(solution.a0)}; no diameter has an uncertainty"))
    return [
        Headline(f"λ({n.pressure(solution.highest.pressure)}) = {_stated(budget, budget.lambda_, unit)}"),
        Facts(facts),
    ]


def budget_table(budget: Budget, for_csv: bool = False) -> Table:
    unit = n.units().coefficient
    caption = f"The budget of λ at {n.pressure(budget.solution.highest.pressure)}."
    return terms_table(budget.all_terms("lambda"), unit.name, unit.scale, for_csv=for_csv, caption=caption)


def _other_results_table(budget: Budget) -> Table:
    solution, unit = budget.solution, n.units().coefficient
    of_area = Unit(PPM.name, PPM.scale * solution.a0)
    results = {"b": (budget.b, unit)}
    if budget.delta_b is not None:
        results["Δb"] = (budget.delta_b, unit)
    results["A₀"] = (budget.a0, of_area)
    results[f"A({n.pressure(solution.highest.pressure)})"] = (
        budget.areas[solution.points.index(solution.highest)],
        of_area,
    )
    columns = {
        name: {term_name(term): term.contribution for term in budget.all_terms(number)}
        for name, (number, _) in results.items()
    }
    inputs = list(dict.fromkeys(name for column in columns.values() for name in column))
    series = []
    for name, column in columns.items():
        shown = results[name][1]
        floor = _ROUNDING_OF_AREA * solution.a0 if shown is of_area else 0.0
        values = negligible_as_zero((column.get(row, 0.0) for row in inputs), floor)
        series.append(n.errors(name, values, shown, signed=True))
    return Table([Series("contribution of", inputs), *series], "The contributions to the other results.")


def _known_to(name: str, budget: Budget, numbers: list[Uncertain], unit: Unit) -> Series:
    """A column that ends at the second digit of its least uncertainty."""
    least = max(min(map(budget.total, numbers)), 1e-10 * max(abs(estimate(number)) for number in numbers))
    decimals = max(last_place(least / unit.scale), 0)
    return n.series(name, map(estimate, numbers), unit, f".{decimals}f")


def _by_pressure_table(budget: Budget) -> Table:
    series = [
        n.pressures(point.pressure for point in budget.solution.points),
        _known_to("λ", budget, budget.lambdas, n.units().coefficient),
        n.errors("u(λ)", map(budget.total, budget.lambdas), n.units().coefficient),
        _known_to("A", budget, budget.areas, n.units().area),
        n.errors("u(A)/A", (budget.total(area) / estimate(area) for area in budget.areas), PPM),
    ]
    return Table(series, "The total standard uncertainties at each pressure.")


def budget_section(budget: Budget, title: str = "Uncertainty", remarks: Sequence[str] = ()) -> Section:
    """The `remarks` follow the results."""
    exact = "; ".join(map(name_within_a_sentence, budget.left_out)) or "nothing"
    blocks = [
        *_summary(budget),
        *map(Text, remarks),
        budget_table(budget),
        Text(f"{TERMS_KEY} {_UNSTATED}" if budget.rows else TERMS_KEY),
        Text(f"Left out, having no uncertainty: {exact}."),
        budget_picture(budget),
        _other_results_table(budget),
        _by_pressure_table(budget),
    ]
    return Section(title, blocks)


def totals_data(budget: Budget) -> dict[str, float | None]:
    """The assumptions' part and the total of each result. Those of λ have no symbol in their names."""
    results = {"per_pa": budget.lambda_, "b_per_pa": budget.b, "a0_m2": budget.a0, "delta_b_per_pa": budget.delta_b}
    data: dict[str, float | None] = {}
    for name, number in results.items():
        if number is not None:
            data[f"u_model_{name}"] = budget.from_assumptions(number) if budget.audit else None
            data[f"u_total_{name}"] = budget.total(number)
    return data


def _data(budget: Budget, run: MonteCarlo | None) -> dict[str, Any]:
    solution = budget.solution
    data: dict[str, Any] = {"name": budget.design.name, "pressure_pa": solution.highest.pressure, "coverage_factor": K}
    for name, number, suffix in (
        ("lambda", budget.lambda_, "per_pa"),
        ("b", budget.b, "per_pa"),
        ("a0", budget.a0, "m2"),
        ("delta_b", budget.delta_b, "per_pa"),
    ):
        if number is not None:
            data |= {f"{name}_{suffix}": estimate(number), f"u_{name}_{suffix}": standard(number)}
            data["budget" if name == "lambda" else f"{name}_budget"] = terms_data(budget.terms(number), suffix)
    points = n.records(
        pressure_pa=(point.pressure for point in solution.points),
        lambda_per_pa=map(estimate, budget.lambdas),
        u_lambda_per_pa=map(standard, budget.lambdas),
        u_total_per_pa=map(budget.total, budget.lambdas),
        effective_area_m2=map(estimate, budget.areas),
        u_effective_area_m2=map(standard, budget.areas),
        u_total_effective_area_m2=map(budget.total, budget.areas),
        area_budget=(terms_data(budget.terms(area), "m2") for area in budget.areas),
    )
    return {
        **data,
        **totals_data(budget),
        "rows": rows_data(budget.audit) if budget.audit else [],
        "neglected": neglected_data(budget.audit) if budget.audit else [],
        "points": points,
        "left_out": budget.left_out,
        "monte_carlo": run and monte_carlo_data(run),
    }


def outcome(result: Budget | MonteCarlo) -> Outcome:
    budget, run = (result.budget, result) if isinstance(result, MonteCarlo) else (result, result.monte_carlo)
    form = budget.design.assembly.form
    remarks = [] if form.piston.is_round and form.bore.is_round else [_NON_SYMMETRY]
    sections = [budget_section(budget, "", remarks)]
    picture = budget_picture(budget)
    if run:
        sections.append(monte_carlo_section(run))
        plots = [partial(plot_budget, budget), partial(plot_histogram, run)]
        picture = panels("The largest contributions to u(λ), and λ in the trials.", plots, max(picture.aspect, 0.45))
    assumptions = Notes([n.worded(assumption) for assumption in budget.solution.assumptions])
    limits = limits_blocks(budget.audit, counts_ranges=True) if budget.audit else []
    return Outcome(
        title=f"{budget.design.name}: uncertainty",
        data=_data(budget, run) | {"notes": remarks},
        sections=[*sections, Section("Assumptions", [assumptions, *limits])],
        warnings=list(dict.fromkeys([*budget.warnings, *(run.warnings if run else ())])),
        table=budget_table(budget, for_csv=True),
        picture=picture,
        documents=[budget.design.document],
    )
