"""The audit of a design's assumptions, for reading, as a figure of the ranges and as JSON."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from geometries.display_units import last_place
from geometries.reading.documents import write_setting
from geometries.remarks import kind_of
from studies.figures.style import SKY, VERMILION, dots, finish, panels
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Notes, Outcome, Picture, Section, Series, Table, Text
from studies.uncertainty.audit import Audit
from studies.uncertainty.limits import RANGES_IN_BUDGET
from studies.uncertainty.rows import Alternative, Row
from studies.views.terms import name_bars, negligible_as_zero

if TYPE_CHECKING:
    from matplotlib.axes import Axes

OUR_RANGES = (
    "The ranges are pistonfem's assumptions, and no measurements of this gauge. Each row is the root mean square of a "
    "rectangular distribution from low to high, about the value as solved."
)
_SYMBOLS = {"lambda_": "λ", "b": "b", "delta_b": "Δb"}


def _title(row: Row) -> str:
    if row.closes_gap:
        return f"{row.title} (may close the gap)"
    return f"{row.title} (incomplete)" if any(case.failure for case in row.alternatives) else row.title


def _plot_ranges(audit: Audit, result: str, ax: Axes) -> Axes:
    unit = n.units().coefficient
    for place, row in enumerate(audit.rows):
        spread, first = row.spread(result), place == 0
        width = (spread.high - spread.low) / unit.scale
        ax.barh(place, width, left=spread.low / unit.scale, height=0.55, color=SKY, label="range" if first else None)
        changes = [change / unit.scale for case in row.alternatives if (change := getattr(case, result)) is not None]
        ax.plot(changes, [place] * len(changes), **dots(0), markersize=3.5, label="other cases" if first else None)
    name_bars(ax, [_title(row) for row in audit.rows])
    for text, row in zip(ax.get_yticklabels(), audit.rows, strict=True):
        if row.closes_gap:
            text.set_color(VERMILION)
    return finish(ax, (f"change in {_SYMBOLS[result]}", unit.name), ("", ""))


def audit_picture(audit: Audit) -> Picture | None:
    if not audit.rows:
        return None
    results = ["lambda_"] if audit.delta_b is None else ["lambda_", "delta_b"]

    def plot(result: str, ax: Axes) -> None:
        _plot_ranges(audit, result, ax)
        if (place := ax.get_subplotspec()) and not place.is_first_col():
            ax.tick_params(labelleft=False)

    caption = f"How far each unstated choice could move {' and '.join(_SYMBOLS[result] for result in results)}."
    return panels(caption, [partial(plot, result) for result in results], 0.17 + 0.045 * len(audit.rows))


def audit_table(audit: Audit, for_csv: bool = False) -> Table:
    rows, unit = audit.rows, n.units().coefficient
    decimals = max(last_place(audit.u_model / unit.scale) + 1, 0) if audit.u_model else 4

    def contributions(result: str) -> Series:
        values = [row.spread(result).contribution for row in rows]
        return n.errors(f"u({_SYMBOLS[result]})", values if for_csv else negligible_as_zero(values), unit)

    series = [
        Series("choice", [row.name if for_csv else _title(row) for row in rows]),
        n.series("low", (row.low for row in rows), unit, f"+.{decimals}f"),
        n.series("high", (row.high for row in rows), unit, f"+.{decimals}f"),
        contributions("lambda_"),
        contributions("b"),
    ]
    if audit.delta_b is not None:
        series.append(contributions("delta_b"))
    if for_csv:
        series += [
            Series("assumed", [row.assumed for row in rows]),
            Series("also solved", [_cases(row) for row in rows]),
            Series("remedy", [row.remedy for row in rows]),
        ]
    return Table(series, "The extreme changes of λ from each unstated choice, and its standard uncertainties.")


def _cases(row: Row) -> str:
    return "; ".join(case.name + (f" ({case.failure.reason})" if case.failure else "") for case in row.alternatives)


def _stated(value: float, u: float) -> str:
    unit = n.units().coefficient
    if not u:
        return f"{unit.text(value, '.4g')}, with nothing from the assumptions"
    return f"{n.known_to(value, u, unit)}; u from the assumptions = {unit.error(u)}"


def limits_blocks(audit: Audit, counts_ranges: bool = False) -> list[Block]:
    """What no row covers. A budget `counts_ranges` under [unknown], and so needs no word on them."""
    notes = [note for note in audit.notes if not (counts_ranges and kind_of(note) == RANGES_IN_BUDGET)]
    neglected = [
        f"Left out of the model: {effect.name}. {effect.description} Size: {effect.size}." for effect in audit.neglected
    ]
    return [Notes([*notes, *neglected])] if notes or neglected else []


def audit_section(audit: Audit, title: str = "Unstated choices", counts_ranges: bool = False) -> Section:
    """The rows, their figure, and what to do about each."""
    picture, limits = audit_picture(audit), limits_blocks(audit, counts_ranges)
    if picture is None:
        return Section(title, [Text("The design states every choice that the audit tries."), *limits])
    remedies = [(row.title, f"Assumed: {row.assumed}. Also solved: {_cases(row)}. {row.remedy}") for row in audit.rows]
    return Section(title, [audit_table(audit), Text(OUR_RANGES), picture, Facts(remedies), *limits])


def _alternative_data(case: Alternative) -> dict[str, Any]:
    return {
        "name": case.name,
        "set": [write_setting(key, value) for key, value in case.changes.items()],
        "lambda_change_per_pa": case.lambda_,
        "b_change_per_pa": case.b,
        "delta_b_change_per_pa": case.delta_b,
        "failure": case.failure and case.failure.reason,
        "closing_pressure_pa": case.failure and case.failure.pressure,
    }


def rows_data(audit: Audit) -> list[dict[str, Any]]:
    prefixes = {"lambda_": "", "b": "b_"} | ({} if audit.delta_b is None else {"delta_b": "delta_b_"})
    return [
        {"name": row.name}
        | {
            f"{prefix}{field}_per_pa": getattr(row.spread(result), field)
            for result, prefix in prefixes.items()
            for field in ("low", "high", "contribution")
        }
        | {
            "closes_gap": row.closes_gap,
            "assumed": row.assumed,
            "remedy": row.remedy,
            "alternatives": [_alternative_data(case) for case in row.alternatives],
        }
        for row in audit.rows
    ]


def neglected_data(audit: Audit) -> list[dict[str, str]]:
    return [{"name": effect.name, "size": effect.size, "description": effect.description} for effect in audit.neglected]


def outcome(audit: Audit) -> Outcome:
    solution, top = audit.solution, audit.solution.highest
    facts = [("b", _stated(solution.b, audit.u_model_b))]
    if audit.delta_b is not None:
        facts.append(("Δb", _stated(audit.delta_b, audit.u_model_delta_b or 0.0)))
    headline = Headline(f"λ({n.units().pressure.text(top.pressure)}) = {_stated(top.lambda_, audit.u_model)}")
    data = {
        "name": audit.design.name,
        "pressure_pa": top.pressure,
        "lambda_per_pa": top.lambda_,
        "u_model_per_pa": audit.u_model,
        "b_per_pa": solution.b,
        "u_model_b_per_pa": audit.u_model_b,
        "delta_b_per_pa": audit.delta_b,
        "u_model_delta_b_per_pa": audit.u_model_delta_b,
        "rows": rows_data(audit),
        "neglected": neglected_data(audit),
        "notes": [OUR_RANGES, *audit.notes],
    }
    return Outcome(
        title=f"{audit.design.name}: audit of the assumptions",
        data=data,
        sections=[Section("", [headline, Facts(facts)]), audit_section(audit, "")],
        warnings=[*solution.warnings, *audit.warnings],
        table=audit_table(audit, for_csv=True),
        picture=audit_picture(audit),
        documents=[solved.design.document for solved in audit.solutions],
    )
