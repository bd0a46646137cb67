"""The search for a key's value, for reading, as a plot and as JSON."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING

from geometries.design.names import plain_name
from geometries.display_units import formatted
from studies.exploring.measures import MEASURES
from studies.exploring.tune import Tuning
from studies.figures.style import dots, finish, literal, look, single
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Notes, Outcome, Section, Series, Table
from studies.views.measures import measure_series, measure_unit, measures_data

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _tried(tuning: Tuning) -> list[float]:
    """In the unit that the range was written in."""
    return [tuning.span[0].at(value).number for value, _ in tuning.scan]


def plot_tuning(tuning: Tuning, ax: Axes) -> Axes:
    unit = measure_unit(tuning.result)
    target = tuning.target / unit.scale
    ax.plot(_tried(tuning), unit.of([found for _, found in tuning.scan]), **look(0, marked=True), label="solved")
    ax.axhline(target, color="black", linewidth=0.6, label="target")
    if tuning.roots:
        answers = [root.number for root in tuning.roots]
        ax.plot(answers, [target] * len(answers), **dots(1), markersize=7, label="answer")
    return finish(ax, (literal(plain_name(tuning.key)), tuning.span[0].unit), (MEASURES[tuning.result].symbol, unit))


def _scan_table(tuning: Tuning, name: str) -> Table:
    series = [
        Series(name, _tried(tuning), tuning.span[0].unit),
        measure_series(tuning.result, (found for _, found in tuning.scan)),
    ]
    return Table(series, "The values that were tried.")


def _stated(tuning: Tuning, value: float) -> str:
    return measure_unit(tuning.result).text(value, ".4g") if value else "0"


def _label(tuning: Tuning, name: str) -> str:
    """λ is that at the highest pressure, which is named unless it is being tuned."""
    if name == "lambda" and not tuning.key.startswith("operation.pressures"):
        return f"λ({n.pressure(max(tuning.design.operation.pressures))})"
    return "numerical error" if name == "error" else MEASURES[name].symbol


def _answers(tuning: Tuning) -> list[Block]:
    blocks: list[Block] = []
    for root, values in zip(tuning.roots, tuning.measures, strict=True):
        answer = f"{formatted(root.number, '.5g')} {root.unit}".strip()
        target = f"{_label(tuning, tuning.result)} = {_stated(tuning, tuning.target)}"
        facts = [
            (_label(tuning, name), measure_unit(name).attach(measure_series(name, [value]).cells[0]))
            for name, value in values.items()
        ]
        facts.append(("To use it", f'--set "{tuning.key}={answer}"'))
        blocks += [Headline(f"{plain_name(tuning.key)} = {answer} gives {target}"), Facts(facts)]
    return blocks


def _none_found(tuning: Tuning) -> str:
    low, high = tuning.span
    reached = [found for _, found in tuning.scan if not math.isnan(found)]
    return (
        f"No value of {tuning.key} from {low.text} to {high.text} gives {MEASURES[tuning.result].symbol} = "
        f"{_stated(tuning, tuning.target)}: at the {len(reached)} values that solved it runs from "
        f"{_stated(tuning, min(reached))} to {_stated(tuning, max(reached))}. Widen the range, or vary another key."
    )


def outcome(tuning: Tuning) -> Outcome:
    picture = single("The search for the target.", partial(plot_tuning, tuning))
    blocks = _answers(tuning) or [_scan_table(tuning, plain_name(tuning.key))]
    data = {
        "name": tuning.design.name,
        "key": tuning.key,
        "unit": tuning.span[0].kind.si,
        "result": MEASURES[tuning.result].json,
        "target": tuning.target,
        "found": tuning.found,
        "value": tuning.value,
        "solutions": [
            {"value": root, **measures_data(values)} for root, values in zip(tuning.roots, tuning.measures, strict=True)
        ],
        "scan": tuning.scan,
    }
    return Outcome(
        title=f"{tuning.design.name}: design to a target",
        data=data,
        sections=[Section("", [*blocks, Notes(tuning.reasons), picture])],
        warnings=tuning.warnings,
        table=_scan_table(tuning, tuning.key),
        picture=picture,
        documents=[tuning.design.document],
        status=0 if tuning.found else 1,
        errors=[] if tuning.found else [_none_found(tuning)],
    )
