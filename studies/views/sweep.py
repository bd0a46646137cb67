"""Sweeps and tunings, for reading, as plots and as JSON."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from geometries.reading.quantities import Quantity
from studies.exploring.journal import Row
from studies.exploring.keys import Variation
from studies.exploring.measures import MEASURES
from studies.exploring.sweep import Plan
from studies.exploring.tune import Tuning
from studies.figures.style import COLOUR_MAP, MOST_IN_LEGEND, dots, finish, literal, look, single
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Notes, Outcome, Section, Series, Table, Text, label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ROWS_SHOWN = 130


def _shown(value: Quantity | str) -> str:
    return value.text if isinstance(value, Quantity) else value


def _axis(variation: Variation) -> tuple[list[float | str], str]:
    """The values in the unit that the first was written in."""
    first = variation.values[0]
    if isinstance(first, str):
        return list(variation.values), ""
    return [first.at(float(value)).number for value in variation.values], first.unit


def plot_sweep(plan: Plan, rows: Sequence[Row], ax: Axes) -> Axes:
    """Lines against the first key; for two keys with many values each, contours. Failed points leave a hole."""
    shown, first = MEASURES[plan.result], plan.variations[0]
    values = (
        np.array([row.get("values", {}).get(plan.result, np.nan) for row in rows]).reshape(plan.shape[0], -1)
        / shown.scale
    )
    x, unit = _axis(first)
    numeric = all(isinstance(v.values[0], Quantity) for v in plan.variations)
    if len(plan.variations) == 2 and numeric and min(plan.shape) > 3 and np.isfinite(values).sum() > 3:
        y, other = _axis(plan.variations[1])
        across, up = np.argsort(x), np.argsort(y)
        grid = np.array(x)[across], np.array(y)[up], np.ma.masked_invalid(values[across][:, up].T)
        filled = ax.contourf(*grid, levels=10, cmap=COLOUR_MAP)
        ax.contour(*grid, levels=filled.levels, colors="white", linewidths=0.4, linestyles="solid")
        ax.figure.colorbar(filled, ax=ax, label=label(shown.symbol, shown.unit))
        return finish(ax, (first.key, unit), (plan.variations[1].key, other))
    places = [literal(item) if isinstance(item, str) else item for item in x]
    lines = range(0, values.shape[1], -(-values.shape[1] // MOST_IN_LEGEND))
    for index, column in enumerate(lines):
        name = ", ".join(_shown(value) for value in list(plan.changes(column).values())[1:])
        ax.plot(places, values[:, column], **look(index, marked=len(x) < 40), label=literal(name) or None)
    finish(ax, (first.key, unit), (shown.symbol, shown.unit))
    if legend := ax.get_legend():
        some = f" ({len(lines)} of {values.shape[1]})" * (len(lines) < values.shape[1])
        legend.set_title(", ".join(v.key for v in plan.variations[1:]) + some)
        legend.get_title().set_fontsize("small")
        legend.set_alignment("left")
    return ax


def sweep_table(plan: Plan, rows: Sequence[Row], everything: bool = True) -> Table:
    places = np.unravel_index([row["index"] for row in rows], plan.shape)
    series = []
    for variation, place in zip(plan.variations, places, strict=True):
        values, unit = _axis(variation)
        series.append(Series(variation.key, [values[index] for index in place], unit))
    names = (
        ["lambda", "error", "b", "lame", "a0", "min_gap", "fall_rate"]
        if everything
        else ["lambda", "b", "min_gap", "fall_rate"]
    )
    for name in dict.fromkeys([*names, plan.result]):
        shown = MEASURES[name]
        series.append(
            Series(
                shown.symbol, [row.get("values", {}).get(name) for row in rows], shown.unit, shown.scale, shown.format
            )
        )
    remarks = [
        Series("failure", [row.get("failure", "") for row in rows]),
        Series("warnings", [" ".join(row.get("warnings", ())) for row in rows]),
    ]
    return Table(series + remarks * everything)


def sweep_outcome(plan: Plan, rows: Sequence[Row], resumed: int, saved: str) -> Outcome:
    failed = [row for row in rows if "failure" in row]
    picture = single("The sweep.", partial(plot_sweep, plan, rows), 0.6) if len(failed) < len(rows) else None
    summary = f"{len(rows)} points, {len(failed)} with no result" + f", {resumed} taken up from an earlier run" * bool(
        resumed
    )
    blocks: list[Block] = [Facts([("Sweep", summary), ("Table", saved)]), *([picture] if picture else [])]
    blocks.append(
        sweep_table(plan, rows, everything=False)
        if len(rows) <= _ROWS_SHOWN
        else Text("The rows are in the table's file.")
    )
    if failed:
        blocks.append(
            Notes(
                [
                    f"{', '.join(map(_shown, plan.changes(row['index']).values()))}: {row['failure']}"
                    for row in failed[:20]
                ]
            )
        )
    # Warnings that differ in their numbers alone are told once.
    alike = [(re.sub(r"[-+]?[0-9][0-9.e+-]*", "", text), text) for row in rows for text in row.get("warnings", ())]
    counts, examples = Counter(kind for kind, _ in alike), dict(reversed(alike))
    points = [
        {"inputs": plan.changes(row["index"])}
        | {MEASURES[name].json: value for name, value in row.get("values", {}).items()}
        | {"failure": row.get("failure"), "warnings": row.get("warnings", [])}
        for row in rows
    ]
    return Outcome(
        f"{plan.design.name}: sweep",
        {
            "name": plan.design.name,
            "keys": [v.key for v in plan.variations],
            "resumed": resumed,
            "table": saved,
            "points": points,
        },
        [Section("", blocks)],
        [f"At {count} of the points, such as: {examples[kind]}" for kind, count in counts.items()],
        sweep_table(plan, rows),
        picture,
        [plan.design.document],
        0 if picture else 3,
        [] if picture else [f"No point of the sweep has a result. {saved} gives each one's reason."],
    )


def plot_tuning(tuning: Tuning, ax: Axes) -> Axes:
    shown, low = MEASURES[tuning.result], tuning.span[0]
    ax.plot(
        [low.at(value).number for value, _ in tuning.scan],
        [found / shown.scale for _, found in tuning.scan],
        **look(0, marked=True),
        label="solved",
    )
    ax.axhline(tuning.target / shown.scale, color="black", linewidth=0.6, label="target")
    if tuning.roots:
        ax.plot(
            [root.number for root in tuning.roots],
            [tuning.target / shown.scale] * len(tuning.roots),
            **dots(1),
            markersize=7,
            label="answer",
        )
    return finish(ax, (tuning.key, low.unit), (shown.symbol, shown.unit))


def tuning_outcome(tuning: Tuning) -> Outcome:
    shown, (low, high) = MEASURES[tuning.result], tuning.span

    def stated(value: float) -> str:
        return n.with_unit(f"{value / shown.scale:.4g}", shown.unit) if value else "0"

    picture = single("The search.", partial(plot_tuning, tuning))
    table = Table(
        [
            Series(tuning.key, [low.at(value).number for value, _ in tuning.scan], low.unit),
            Series(shown.symbol, [found for _, found in tuning.scan], shown.unit, shown.scale),
        ]
    )
    blocks: list[Block] = []
    for root, values in zip(tuning.roots, tuning.measures, strict=True):
        others = [
            (
                MEASURES[name].symbol,
                n.with_unit(
                    Series("", [value], "", MEASURES[name].scale, MEASURES[name].format).cells[0], MEASURES[name].unit
                ),
            )
            for name, value in values.items()
        ]
        blocks += [
            Headline(
                f"{tuning.key} = {root.number:.5g} {root.unit} gives {shown.symbol} = {stated(tuning.target)}".replace(
                    "  ", " "
                )
            ),
            Facts(others),
        ]
    reached = [found for _, found in tuning.scan if not np.isnan(found)]
    errors = (
        []
        if tuning.roots
        else [
            f"No value of {tuning.key} from {low.text} to {high.text} gives {shown.symbol} = "
            f"{stated(tuning.target)}: at the "
            f"{len(reached)} values that solved it runs from {stated(min(reached))} to {stated(max(reached))}. "
            "Widen the range, or vary another key."
        ]
    )
    solutions = [
        {"value": root, **{MEASURES[name].json: v for name, v in values.items()}}
        for root, values in zip(tuning.roots, tuning.measures, strict=True)
    ]
    data = {
        "name": tuning.design.name,
        "key": tuning.key,
        "unit": low.kind.si,
        "result": shown.json,
        "target": tuning.target,
    }
    return Outcome(
        f"{tuning.design.name}: design to a target",
        data
        | {
            "found": bool(solutions),
            "value": tuning.roots[0] if solutions else None,
            "solutions": solutions,
            "scan": tuning.scan,
        },
        [Section("", [*blocks, *([] if solutions else [table]), Notes(tuning.reasons), picture])],
        tuning.warnings,
        table,
        picture,
        [tuning.design.document],
        0 if solutions else 1,
        errors,
    )
