"""Two solutions side by side, for reading, as figures and as JSON."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from studies.distortion.comparison import Comparison
from studies.figures.curves import plot_areas
from studies.figures.section import draw_sections
from studies.figures.style import literal, single
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Notes, Outcome, Picture, Section, Series, Table
from studies.views.solve import lame_miss, solution_data, stresses

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def plot_comparison(
    comparison: Comparison,
    axs: Sequence[Axes] | None = None,
    pressure: float | None = None,
    colour: str = "displacement",
) -> Sequence[Axes]:
    """Both sections side by side on two axes, with one magnification and one colour scale."""
    if axs is None:
        from matplotlib.figure import Figure

        axs = list(Figure(figsize=(7, 6), layout="compressed").subplots(1, 2, sharey=True))
    solutions = (comparison.first, comparison.second)
    points = [solution.point_at(pressure) for solution in solutions]
    statement = draw_sections([solution.fields(pressure) for solution in solutions], axs, colour)
    corners = [corner for ax in axs for corner in ax.dataLim.get_points()]
    for ax, name, solution, point in zip(axs, comparison.labels, solutions, points, strict=True):
        name = name if "first" not in comparison.labels else textwrap.shorten(solution.design.name, 44, placeholder="…")
        ax.set_title(f"{literal(textwrap.fill(name, 22))}\n{n.mpa(point.pressure)}", fontsize="small")
        ax.update_datalim(corners)
        ax.autoscale_view()
    axs[1].set_ylabel("")
    axs[0].figure.supxlabel(statement.replace("\n", "; ", 1), fontsize="small")
    return axs


def sections_picture(comparison: Comparison, colour: str = "displacement") -> Picture:
    def draw(figure: Figure) -> None:
        plot_comparison(comparison, list(figure.subplots(1, 2, sharey=True)), colour=colour)

    return Picture("Both distorted sections, on one scale.", draw, 0.8)


def _by_pressure(comparison: Comparison) -> Table:
    found = [{point.pressure: point for point in s.points} for s in (comparison.first, comparison.second)]
    pressures = sorted(found[0].keys() | found[1].keys())
    series = [n.pressures(pressures)]
    for name, points in zip(comparison.labels, found, strict=True):
        series.append(n.coefficients(f"λ {name}", (points[p].lambda_ if p in points else None for p in pressures)))
    changes = [(found[0][p], found[1][p]) if p in found[0] and p in found[1] else None for p in pressures]
    ratio = comparison.first.a0 / comparison.second.a0
    series.append(
        n.ppm(
            "change of area ratio",
            (both and both[0].effective_area / both[1].effective_area / ratio - 1 for both in changes),
            ".3f",
        )
    )
    return Table(series)


def comparison_section(comparison: Comparison, title: str = "") -> Section:
    both, (one, two) = (comparison.first, comparison.second), comparison.labels
    blocks: list[Block] = [Facts([(name, s.design.name) for name, s in zip(comparison.labels, both, strict=True)])] * (
        one == "first"
    )
    if not math.isnan(comparison.delta_b):
        error = comparison.first.b_error + comparison.second.b_error
        lame = comparison.first.lame - comparison.second.lame
        rows = {
            "b": [s.b for s in both],
            "  piston's share": [s.piston_share for s in both],
            "  cylinder's share": [s.cylinder_share for s in both],
            "Lamé": [s.lame for s in both],
        }
        columns = [
            n.coefficients(name, (row[i] for row in rows.values()), ".3f") for i, name in enumerate(comparison.labels)
        ]
        blocks += [
            Headline(f"Δb = b({one}) − b({two}) = {n.to_its_error(comparison.delta_b, error)}"),
            Table(
                [
                    Series("", list(rows)),
                    *columns,
                    n.coefficients("difference", (a - b for a, b in rows.values()), ".3f"),
                ]
            ),
            Facts(
                [
                    ("A₀", " and ".join(dict.fromkeys(n.mm2(s.a0) for s in both))),
                    ("Numerical error of Δb", n.coefficient(error, ".1g")),
                    (
                        "Lamé",
                        f"Δb = {n.coefficient(lame, '.3g')}; {one} {lame_miss(both[0])}, {two} {lame_miss(both[1])}",
                    ),
                ]
            ),
        ]
    blocks.append(_by_pressure(comparison))
    if comparison.first.points and comparison.second.points:
        curves = partial(plot_areas, dict(zip(comparison.labels, both, strict=True)))
        blocks += [sections_picture(comparison), single("The change of both effective areas with pressure.", curves)]
    return Section(title, blocks)


def merged_remarks(labels: Sequence[str], first: Sequence[str], second: Sequence[str]) -> list[str]:
    """What holds for both, once; then what holds for one, under its name."""
    own = [
        f"{name.capitalize()}: {line}"
        for name, lines, others in zip(labels, (first, second), (second, first), strict=True)
        for line in lines
        if line not in others
    ]
    return [line for line in first if line in second] + own


def comparison_warnings(comparison: Comparison) -> list[str]:
    first, second = comparison.first, comparison.second
    warnings = merged_remarks(comparison.labels, first.warnings, second.warnings)
    if set(first.design.operation.pressures) != set(second.design.operation.pressures):
        warnings.append(
            "The two designs list different pressures, so Δb is not what a cross-float between them would give."
        )
    return warnings


def comparison_outcome(comparison: Comparison, errors: Sequence[str] = ()) -> Outcome:
    first, second = comparison.first, comparison.second
    section, warnings = comparison_section(comparison), comparison_warnings(comparison)
    twins = "first" not in comparison.labels
    return Outcome(
        f"{first.design.name}: upright against inverted"
        if twins
        else f"{first.design.name} against {second.design.name}",
        {
            "first": solution_data(first, stresses(first)),
            "second": solution_data(second, stresses(second)),
            "delta_b_per_pa": comparison.delta_b,
            "delta_b_error_per_pa": first.b_error + second.b_error,
        },
        [
            section,
            Section("Assumptions", [Notes(merged_remarks(comparison.labels, first.assumptions, second.assumptions))]),
        ],
        warnings,
        _by_pressure(comparison),
        next((block for block in section.blocks if isinstance(block, Picture)), None),
        [first.design.document, second.design.document],
        3 if errors else 0,
        errors,
    )
