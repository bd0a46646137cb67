"""Two solutions side by side, for reading, as figures and as JSON."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from geometries.errors import wrong_argument
from geometries.remarks import prefixed
from studies.distortion.attempt import failure_messages
from studies.distortion.comparison import TWO_DESIGNS, Comparison
from studies.distortion.stresses import peaks_of
from studies.figures.curves import plot_areas
from studies.figures.layout import side_by_side
from studies.figures.section import plot_sections
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Notes, Outcome, Picture, Section, Series, Table
from studies.views.catalogue import compared_names, sections_picture
from studies.views.solution_data import solution_data
from studies.views.solve import lame_miss, next_steps, numerical_error, sorted_warnings, with_model_uncertainty

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from studies.uncertainty.audit import Audit


def plot_comparison(
    comparison: Comparison,
    axs: Sequence[Axes] | None = None,
    pressure: float | None = None,
    colour: str = "displacement",
) -> Sequence[Axes]:
    """Both distorted sections, on two axes, with one magnification and one colour scale."""
    if not isinstance(comparison, Comparison):
        raise wrong_argument("comparison", comparison, 'a Comparison, such as compare("pg39") returns')
    return plot_sections(comparison.solutions, compared_names(comparison), axs, pressure, colour)


def by_pressure_table(comparison: Comparison) -> Table:
    first, second = ({point.pressure: point for point in solution.points} for solution in comparison.solutions)
    pressures = sorted(first.keys() | second.keys())
    ratio_at_rest = comparison.first.a0 / comparison.second.a0

    def change_of_ratio(pressure: float) -> float | None:
        if pressure not in first or pressure not in second:
            return None
        return first[pressure].effective_area / second[pressure].effective_area / ratio_at_rest - 1

    lambdas = [
        n.coefficients(f"λ {label}", (points[p].lambda_ if p in points else None for p in pressures), ".3f")
        for label, points in zip(comparison.labels, (first, second), strict=True)
    ]
    return Table(
        [n.pressures(pressures), *lambdas, n.ppm("change of area ratio", map(change_of_ratio, pressures))],
        caption="λ of both at each pressure, and the change of their area ratio, which a cross-float measures.",
    )


def shares_table(comparison: Comparison) -> Table:
    """b of both, with its shares and Lamé's value, and their differences."""

    def row(attribute: str) -> list[float | None]:
        first, second = (getattr(solution, attribute) for solution in comparison.solutions)
        return [first, second, first - second]

    rows = {"b": row("b"), "  piston's share": row("piston_share"), "  cylinder's share": row("cylinder_share")}
    if not all(solution.design.assembly.form.is_perfect for solution in comparison.solutions):
        rows["  form errors' share"] = row("form_share")
    rows["Lamé"] = row("lame")
    columns = zip((*comparison.labels, "difference"), zip(*rows.values(), strict=True), strict=True)
    return Table(
        [Series("", list(rows)), *(n.coefficients(name, values, ".2f") for name, values in columns)],
        caption="b of both, with the share of each part and Lamé's estimate.",
    )


def areas_picture(comparison: Comparison) -> Picture:
    solutions = dict(zip(comparison.labels, comparison.solutions, strict=True))
    draw = partial(side_by_side, [partial(plot_areas, solutions)], aspect=0.3)
    return Picture("The change of both effective areas with pressure.", draw)


def _audits(audit: Audit | None) -> tuple[Audit | None, Audit | None]:
    """Of the first solution, and of the second."""
    return audit, audit.second if audit else None


def _result(comparison: Comparison, audit: Audit | None) -> list[Block]:
    (first, second), (one, two) = comparison.solutions, comparison.labels
    u_model = audit.u_model_delta_b if audit else None
    delta_b = with_model_uncertainty(comparison.delta_b, comparison.delta_b_error, u_model)

    areas = dict.fromkeys(n.area(solution.a0) for solution in comparison.solutions)
    clearances = dict.fromkeys(n.gap(solution.design.assembly.clearance) for solution in comparison.solutions)
    each_b = [
        (f"b {label}", with_model_uncertainty(solution.b, solution.b_error, own.u_model_b))
        for label, solution, own in zip(comparison.labels, comparison.solutions, _audits(audit), strict=True)
        if own
    ]
    facts = [
        *each_b,
        ("A₀", " and ".join(areas)),
        ("Radial clearance", " and ".join(clearances)),
        ("Lamé", f"{one} {lame_miss(first)}, {two} {lame_miss(second)}"),
        ("Numerical error", numerical_error(comparison.delta_b_error, comparison.delta_b, "Δb")),
        next_steps(audit),
    ]
    return [Headline(f"Δb = b({one}) − b({two}) = {delta_b}"), shares_table(comparison), Facts(facts)]


def _data(comparison: Comparison, audit: Audit | None) -> dict[str, Any]:
    first, second = comparison.solutions
    data = {
        "first": solution_data(first, peaks_of(first), audit),
        "second": solution_data(second, peaks_of(second), _audits(audit)[1]),
        "delta_b_per_pa": comparison.delta_b,
        "delta_b_error_per_pa": comparison.delta_b_error,
    }
    return data | {"u_model_delta_b_per_pa": audit.u_model_delta_b} if audit else data


def outcome(comparison: Comparison, audit: Audit | None = None) -> Outcome:
    first, second = comparison.solutions
    errors = [
        prefixed(f"{label.capitalize()}: ", message)
        for label, solution in zip(comparison.labels, comparison.solutions, strict=True)
        for message in failure_messages(solution)
    ]
    blocks: list[Block] = []
    title = f"{first.design.name}: upright against inverted"
    if comparison.labels == TWO_DESIGNS:
        title = f"{first.design.name} against {second.design.name}"
        blocks.append(Facts([("first", first.design.name), ("second", second.design.name)]))
    if not errors:
        blocks += _result(comparison, audit)
    table = by_pressure_table(comparison)
    blocks.append(table)
    picture = sections_picture(comparison) if first.points and second.points else None
    if picture:
        blocks += [picture, areas_picture(comparison)]
    everything = [*comparison.warnings, *(audit.warnings if audit else ())]
    warnings, covered = sorted_warnings(everything, first, audit.u_model_delta_b if audit else None)
    return Outcome(
        title=title,
        data=_data(comparison, audit),
        sections=[
            Section("", blocks),
            Section("Assumptions", [Notes([n.worded(line) for line in comparison.assumptions])], detail=True),
        ],
        warnings=warnings,
        covered_warnings=covered,
        table=table,
        picture=picture,
        documents=[first.design.document, second.design.document],
        status=3 if errors else 0,
        errors=errors,
    )
