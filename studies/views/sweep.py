"""A sweep, for reading, as a plot, as a table and as JSON."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from geometries.design.names import plain_name
from geometries.reading.quantities import Quantity
from studies.exploring.measures import MEASURES
from studies.exploring.sweep import Sweep, SweepPoint
from studies.exploring.variations import Variation
from studies.figures.style import (
    COLOUR_MAP,
    MOST_IN_LEGEND,
    SIGNED_COLOUR_MAP,
    axis_label,
    finish,
    literal,
    look,
    single,
)
from studies.output import notation as n
from studies.output.blocks import TWO_DIGITS, Block, Facts, Notes, Outcome, Section, Series, Table, Text
from studies.uncertainty.keys import Value
from studies.views.measures import measure_series, measure_unit, measures_data

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ROWS_SHOWN, _FAILURES_SHOWN, _MOST_MARKED = 130, 20, 40
_ON_SCREEN = ("lambda", "b", "min_gap", "fall_rate")
_IN_FILE = ("lambda", "error", "b", "lame", "a0", "min_gap", "fall_rate")


def _shown(value: Value) -> str:
    if isinstance(value, str):
        return value
    return (
        f"({' ± '.join(n.concise(value.number, value.u / value.scale))}) {value.unit}".strip()
        if value.u
        else value.text
    )


def _numbers(variation: Variation) -> tuple[list[float], str] | None:
    """The values in the unit that the first was written in; None unless they are all quantities."""
    first = variation.values[0]
    if isinstance(first, str) or not variation.is_numeric:
        return None
    return [first.at(float(value)).number for value in variation.values], first.unit


def _axis(variation: Variation) -> tuple[list[Any], str]:
    """Places along a scale; or names, where the values are words or differ in uncertainty alone."""
    numbers = _numbers(variation)
    if numbers and len(set(numbers[0])) == len(variation.values):
        return numbers
    return [literal(_shown(value)) for value in variation.values], ""


def _name(variation: Variation) -> str:
    return literal(plain_name(variation.key))


def _plot_contours(sweep: Sweep, ax: Axes) -> Axes:
    first, second = sweep.plan.variations
    (x, x_unit), (y, y_unit) = _axis(first), _axis(second)
    across, up, unit = np.argsort(x), np.argsort(y), measure_unit(sweep.plan.result)
    grid = np.array(x)[across], np.array(y)[up], np.ma.masked_invalid(unit.of(sweep.values())[across][:, up].T)
    lowest, highest = grid[2].min(), grid[2].max()
    if lowest < 0 < highest:
        reach = max(-lowest, highest)
        filled = ax.contourf(*grid, levels=10, cmap=SIGNED_COLOUR_MAP, vmin=-reach, vmax=reach)
        ax.clabel(ax.contour(*grid, levels=[0], colors="black", linewidths=0.8), fmt="%g", fontsize="small")
    else:
        filled = ax.contourf(*grid, levels=10, cmap=COLOUR_MAP)
        ax.contour(*grid, levels=filled.levels, colors="white", linewidths=0.4, linestyles="solid")
    ax.figure.colorbar(filled, ax=ax, label=axis_label(MEASURES[sweep.plan.result].symbol, unit))
    return finish(ax, (_name(first), x_unit), (_name(second), y_unit))


def _plot_lines(sweep: Sweep, ax: Axes) -> Axes:
    plan, unit = sweep.plan, measure_unit(sweep.plan.result)
    first, *others = plan.variations
    x, x_unit = _axis(first)
    has_names = isinstance(x[0], str)
    order = np.arange(len(x)) if has_names else np.argsort(x)
    lines = unit.of(sweep.values()).reshape(len(x), -1).T
    chosen = range(0, len(lines), math.ceil(len(lines) / MOST_IN_LEGEND))
    for index, line in enumerate(chosen):
        name = ", ".join(_shown(sweep.points[line].inputs[other.key]) for other in others)
        style = look(index, marked=True, linestyle="none") if has_names else look(index, marked=len(x) < _MOST_MARKED)
        ax.plot([x[place] for place in order], lines[line][order], **style, label=literal(name) or None)
    if has_names:
        ax.margins(x=0.15)
        if sum(map(len, x)) > 10 * ax.figure.bbox.width / ax.figure.dpi:  # more letters than fit side by side
            ax.set_xticks(range(len(x)), x, rotation=30, ha="right", rotation_mode="anchor")
    finish(ax, (_name(first), x_unit), (MEASURES[plan.result].symbol, unit))
    if legend := ax.get_legend():
        some = f" ({len(chosen)} of {len(lines)})" if len(chosen) < len(lines) else ""
        legend.set_title(", ".join(map(_name, others)) + some)
        legend.get_title().set_fontsize("small")
        legend.set_alignment("left")
    return ax


def plot_sweep(sweep: Sweep, ax: Axes) -> Axes:
    """Lines against the first key; for two keys with many values each, contours. Failed points leave a hole."""
    plan = sweep.plan
    are_scales = not any(isinstance(_axis(variation)[0][0], str) for variation in plan.variations)
    if len(plan.shape) == 2 and are_scales and min(plan.shape) > 3 and np.isfinite(sweep.values()).sum() > 3:
        return _plot_contours(sweep, ax)
    return _plot_lines(sweep, ax)


def _input_series(sweep: Sweep, variation: Variation, for_csv: bool) -> list[Series]:
    """The key's column, and one for its uncertainty if the values have any."""
    name = variation.key if for_csv else plain_name(variation.key)
    values, first = [point.inputs[variation.key] for point in sweep.points], variation.values[0]
    if isinstance(first, str) or not variation.is_numeric:
        return [Series(name, [_shown(value) for value in values])]
    series = [Series(name, [first.at(float(value)).number for value in values], first.unit)]
    if variation.has_uncertainties:
        spreads = [getattr(value, "u", 0.0) or None for value in values]
        series.append(Series(f"u({name})" if for_csv else "u", spreads, first.unit, first.scale, TWO_DIGITS))
    return series


def _table(sweep: Sweep, always: tuple[str, ...], for_csv: bool) -> list[Series]:
    series = []
    for variation in sweep.plan.variations:
        series += _input_series(sweep, variation, for_csv)
    parts = ["u_lambda", "u_model"] if sweep.plan.result == "u_total" else []
    for name in dict.fromkeys([*always, *parts, sweep.plan.result]):
        series.append(measure_series(name, (point.values.get(name) for point in sweep.points)))
    return series


def csv_table(sweep: Sweep) -> Table:
    failures = Series("failure", [point.failure or "" for point in sweep.points])
    warnings = Series("warnings", [" ".join(point.warnings) for point in sweep.points])
    return Table([*_table(sweep, _IN_FILE, for_csv=True), failures, warnings])


def _point_data(point: SweepPoint) -> dict[str, Any]:
    spreads = {key: value.u for key, value in point.inputs.items() if isinstance(value, Quantity) and value.u}
    return {
        "inputs": point.inputs,
        "u_inputs": spreads,
        **measures_data(point.values),
        "failure": point.failure,
        "warnings": point.warnings,
    }


def outcome(sweep: Sweep) -> Outcome:
    design, count = sweep.design, len(sweep.points)
    failed = [point for point in sweep.points if point.failure]
    summary = f"{count} points, {len(failed)} with no result"
    if sweep.resumed:
        summary += f", {sweep.resumed} taken up from an earlier run"
    blocks: list[Block] = [Facts([("Sweep", summary), *([("Table", str(sweep.table))] if sweep.table else [])])]
    picture, errors = None, []
    if len(failed) < count:
        picture = single(f"{MEASURES[sweep.plan.result].symbol} over the sweep.", partial(plot_sweep, sweep), 0.6)
        blocks.append(picture)
    else:
        errors.append(f"No point of the sweep has a result. {sweep.table or 'Its table'} gives each one's reason.")
    if count <= _ROWS_SHOWN:
        blocks.append(Table(_table(sweep, _ON_SCREEN, for_csv=False), "The points of the sweep."))
    else:
        blocks.append(Text("The rows are in the table's file." if sweep.table else "There are too many rows to show."))
    reasons = [
        f"{', '.join(map(_shown, point.inputs.values()))}: {point.failure}" for point in failed[:_FAILURES_SHOWN]
    ]
    data = {
        "name": design.name,
        "keys": list(sweep.inputs),
        "resumed": sweep.resumed,
        "table": sweep.table and str(sweep.table),
        "points": [_point_data(point) for point in sweep.points],
    }
    return Outcome(
        title=f"{design.name}: sweep",
        data=data,
        sections=[Section("", [*blocks, Notes(reasons)])],
        warnings=sweep.warnings,
        table=csv_table(sweep),
        picture=picture,
        documents=[design.document],
        status=3 if errors else 0,
        errors=errors,
    )
