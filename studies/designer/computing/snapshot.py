"""One solve, as the numbers and pictures that follow each edit."""

from dataclasses import dataclass

import numpy as np

from fem import Point, Solution, SolveError, solve
from fem.coupling import Failure
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.display_units import DisplayUnits, Unit
from geometries.reading.quantities import Quantity
from studies.designer.computing.highlight import highlight
from studies.designer.computing.section import SectionPicture, draw_sections, draw_unsolved
from studies.designer.editing.draft import Draft
from studies.output import notation as n

_JUST_SHORT = 0.98
"""A gap that closes is shown at this share of the pressure that closes it."""
_CHART_STEP = 0.015
"""The share of a chart's width or height within which one point will do."""


@dataclass(frozen=True, eq=False)
class Profiles:
    """Along the gap, at one pressure."""

    pressure: float
    height: Array
    flank: Array
    bore: Array
    gap_pressure: Array


@dataclass(frozen=True, eq=False)
class Snapshot:
    """In SI. Where a pressure has no result, `failures` says why, and b is nan."""

    draft: Draft
    name: str
    units: DisplayUnits
    inputs: dict[str, Quantity]
    unused: frozenset[str]
    """Keys that the file gives, and its mounting mode does not use."""
    a0: float
    intercept: float
    b: float
    b_error: float
    lame: float
    pressures: Array
    areas: Array
    lambdas: Array
    lame_lambdas: Array
    fall_rate: float | None
    """At the highest pressure that has a result."""
    least_gap: float | None
    least_gap_height: float | None
    profiles: Profiles | None
    section: SectionPicture
    focus: str
    highlight: str
    """Shapes that light up the input named by `focus`."""
    warnings: list[str]
    assumptions: list[str]
    failures: list[str]
    closure: Failure | None


def coefficient_text(value: float, error: float) -> str:
    """To about four digits, or fewer if the numerical error allows no more."""
    return n.to_its_error(value, max(error, 0.9e-3 * abs(value)))


def change_text(change: float, unit: Unit) -> str:
    return unit.number(change, "+.3g") if change else "0"


def take_snapshot(draft: Draft, focus: str = "") -> Snapshot:
    design = draft.design()
    solution, failures = _attempt(design)
    closed = [failure for failure in solution.failures if failure.closed]
    closure = min(closed, key=lambda failure: failure.closing_pressure, default=None)
    pictured = _just_before(closure, solution) if closure else solution
    points = sorted(solution.points, key=lambda point: point.pressure)
    narrowest = min(points, key=lambda point: point.min_gap, default=None)
    with n.showing(design.written_units):
        closes_at = closure.height if closure else None
        section = (
            draw_sections([pictured], closes_at)[0] if pictured.points else draw_unsolved(design.assembly, closes_at)
        )
        return Snapshot(
            draft=draft,
            name=design.name,
            units=design.written_units,
            inputs=dict(design.inputs),
            unused=frozenset(f"mounting.{key}" for key in design.mounting.unused),
            a0=solution.a0,
            intercept=solution.intercept,
            b=solution.b,
            b_error=solution.b_error,
            lame=solution.lame,
            pressures=np.array([point.pressure for point in points]),
            areas=np.array([point.effective_area for point in points]),
            lambdas=np.array([point.lambda_ for point in points]),
            lame_lambdas=np.array([point.lame for point in points]),
            fall_rate=points[-1].fall_rate if points else None,
            least_gap=narrowest.min_gap if narrowest else None,
            least_gap_height=narrowest.min_gap_height if narrowest else None,
            profiles=_profiles(pictured.highest) if pictured.points else None,
            section=section,
            focus=focus,
            highlight=highlight(design, focus, section.frame) if focus else "",
            warnings=[str(n.worded(warning)) for warning in solution.warnings],
            assumptions=[str(n.worded(assumption)) for assumption in solution.assumptions],
            failures=failures,
            closure=closure,
        )


def _attempt(design: Design) -> tuple[Solution, list[str]]:
    try:
        return solve(design), []
    except SolveError as error:
        if error.partial is None:
            raise
        return error.partial, str(error).split("\n")


def _just_before(closure: Failure, solution: Solution) -> Solution:
    """The design solved a little below the pressure that closes it; failing that, what did solve."""
    pressure = f"{_JUST_SHORT * closure.closing_pressure:.3e} Pa"
    try:
        return solve(solution.design.replace({"operation.pressures": [pressure]}), "draft")
    except (InputError, SolveError):
        return solution


def _profiles(point: Point) -> Profiles:
    """The solver crowds its points at the ends of the gap. Those that a chart could not tell apart are left out."""
    curves = np.array([point.height, point.flank, point.bore, point.gap_pressure])
    across = np.ptp(curves[1:3])
    steps = np.abs(np.diff(curves)) / np.array([np.ptp(point.height), across, across, point.pressure])[:, None]
    travelled = np.append(0, np.cumsum(steps.max(axis=0)))
    kept = np.append(True, np.diff(travelled // _CHART_STEP) > 0)
    kept[-1] = True
    kept[np.argmin(point.bore - point.flank)] = True
    height, flank, bore, gap_pressure = curves[:, kept]
    return Profiles(pressure=point.pressure, height=height, flank=flank, bore=bore, gap_pressure=gap_pressure)
