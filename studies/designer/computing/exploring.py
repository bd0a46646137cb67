"""A sweep or a tuning of one input."""

from dataclasses import dataclass

from geometries import InputError
from geometries.display_units import DisplayUnits, Unit
from geometries.reading import units
from geometries.reading.quantities import Quantity
from studies.designer.editing.draft import Draft
from studies.exploring.measures import MEASURES
from studies.exploring.sweep import Sweep
from studies.exploring.tune import Tuning, tune
from studies.output import notation as n
from studies.sweeping import sweep
from studies.workers import Progress

MOST_POINTS = 1000
RESULTS = {name: measure.symbol for name, measure in MEASURES.items() if name != "error"}
"""What can be swept or aimed at: each result's name, with its symbol."""


@dataclass(frozen=True)
class Request:
    """As the user typed it. With a `target` it is a tuning."""

    key: str
    low: str
    high: str
    result: str
    points: str
    target: str | None


@dataclass(frozen=True, eq=False)
class Exploration:
    """`values` are in `input_unit`, as the range was written. `results` and `target` are in SI, to show in `unit`."""

    key: str
    input_unit: str
    values: list[float]
    symbol: str
    unit: Unit
    results: list[float]
    target: float | None
    roots: list[Quantity]
    remarks: list[str]
    result: Sweep | Tuning


def explore(draft: Draft, request: Request, progress: Progress | None = None) -> Exploration:
    if not (request.key and request.low.strip() and request.high.strip()):
        raise InputError('Choose an input, and give both ends of its range with their unit, such as "40 mm".')
    design, vary, points = draft.design(), f"{request.key}={request.low}..{request.high}", _points(request.points)
    found: Sweep | Tuning
    if request.target is None:
        found = sweep(design, vary, points, request.result, progress=progress)
        values = [value for value in found.inputs[request.key] if isinstance(value, Quantity)]
        results = found.values().tolist()
        failed = [(value, point.failure) for value, point in zip(values, found.points, strict=True) if point.failure]
        remarks = [f"At {value.text}: {failure}" for value, failure in failed]
    else:
        found = tune(design, vary, f"{request.result}={request.target}", points, progress=progress)
        values = [found.span[0].at(value) for value, _ in found.scan]
        results = [result for _, result in found.scan]
        remarks = list(found.reasons)
    if len(remarks) > 2:
        remarks = [remarks[0], f"{len(remarks) - 1} more points have no result."]
    if isinstance(found, Tuning) and not found.roots:
        remarks.insert(0, "No value in this range meets the target.")
    with n.showing(design.written_units):
        remarks += [str(n.worded(warning)) for warning in found.warnings]
    return Exploration(
        key=request.key,
        input_unit=values[0].unit,
        values=[values[0].at(value).number for value in values],
        symbol=RESULTS[request.result],
        unit=_unit_of(request.result, design.written_units),
        results=results,
        target=found.target if isinstance(found, Tuning) else None,
        roots=list(found.roots) if isinstance(found, Tuning) else [],
        remarks=remarks,
        result=found,
    )


def _points(written: str) -> int:
    digits = written.strip()
    if not (digits.isascii() and digits.isdigit() and len(digits) < 9 and 2 <= int(digits) <= MOST_POINTS):
        raise InputError(f'The number of points is "{digits[:20]}". Give a whole number from 2 to {MOST_POINTS}.')
    return int(digits)


def _unit_of(result: str, shown: DisplayUnits) -> Unit:
    by_kind = {units.AREA: shown.area, units.LENGTH: shown.gap, units.SPEED: shown.fall_rate}
    return by_kind.get(MEASURES[result].kind, shown.coefficient)
