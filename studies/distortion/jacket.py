"""A controlled-clearance characterisation done on the model, and how far its areas lie from the model's own."""

import math
from dataclasses import dataclass

from fem import Solution, SolveError, solve
from fem.assumptions import assumptions
from fem.coupling import Failure
from fem.straight_line import STRAIGHT_LINE
from geometries import Design, InputError
from geometries.design.loading import DesignSource, as_design, at_pressures
from geometries.display_units import DisplayUnits
from geometries.reading.documents import Settings
from geometries.reading.fields import check_reference
from geometries.reading.options import Range, read_range_option
from geometries.reading.units import PRESSURE
from geometries.remarks import Remark, kind_of
from geometries.results import Frozen, Result
from studies.distortion.attempt import attempt, failure_messages
from studies.distortion.heydemann_welch import JacketConstants, areas_over_piston
from studies.distortion.jacket_runs import JacketRun, jacket_limit, jacket_run
from studies.distortion.stall import Run, trend

_JACKET_OPEN = {"mounting.jacket_pressure": None, "mounting.jacket_ratio": 0}
_OF_THE_OPEN_JACKET_ALONE = (STRAIGHT_LINE, "fall-rate")
"""Kinds of warning about b and the fall rate with no jacket pressure, which is not how the gauge is run."""


@dataclass(frozen=True, eq=False)
class JacketPoint(Frozen):
    """The characterisation at one system pressure.

    `closing_jacket_pressure` is None where the solution could not be followed until the gap closed. `misses` has, for
    each Heydemann-Welch equation, its area over the model's, less one; None where the model has no area to compare.
    """

    pressure: float
    run: Run
    stall_pressure: float
    d: float
    closing_jacket_pressure: float | None
    operating_jacket_pressure: float
    misses: dict[int, float | None]


@dataclass(frozen=True, eq=False)
class Characterisation(Result):
    """The stall curve P_z = `stall_intercept` + `stall_slope` P, and the jacket coefficient `d` + `d_slope` P.

    `failures` explains each of the design's pressures that is missing from `points`.
    """

    command = "jacket"

    design: Design
    stall_intercept: float
    stall_slope: float
    d: float
    d_slope: float
    piston_coefficient: float
    points: list[JacketPoint]
    assumptions: list[str]
    warnings: list[str]
    failures: list[str]


def _read_between(between: Range, design: Design) -> tuple[float, float]:
    ends = read_range_option("--between", between, PRESSURE, example="0..15 MPa")
    check_reference([("--between", end) for end in ends], design.operation.reference)
    low, high = sorted(map(float, ends))
    if low < 0 or low == high:
        raise InputError('--between needs two different jacket pressures, of 0 or above, such as "0..15 MPa".')
    return low, high


def _with_open_jacket(design: Design, accuracy: str | float) -> tuple[Solution, list[str]]:
    """The solution with no jacket pressure, at the pressures that have one; and the reasons for the others."""
    opened = design.replace(_JACKET_OPEN)
    solution = attempt(opened, accuracy)
    reasons = failure_messages(solution)
    if not solution.points:
        raise SolveError("\n".join(reasons))
    if reasons:
        solution = solve(at_pressures(opened, [point.pressure for point in solution.points]), accuracy)
    return solution, reasons


def _fitted_range(design: Design, limit: Failure | None, chosen: tuple[float, float] | None) -> tuple[float, float]:
    if chosen:
        return chosen
    if limit is None:
        raise InputError(
            f"{design.document.label}: mounting.jacket cannot close the gap. Put it beside the engagement, "
            'or give the jacket pressures to fit, such as --between "0..15 MPa".'
        )
    return 0.0, limit.closing_jacket / 2


def _closure_not_found(design: Design, limit: Failure) -> Remark:
    return Remark(
        "closure-not-found",
        lambda units: (
            f"At {units.pressure.text(limit.pressure)} the solution could be followed to a jacket pressure of "
            f"{units.pressure.text(limit.closing_jacket, '.4g')}, where the gap is {units.gap.text(limit.gap, '.2g')}, "
            "and no further, so the jacket pressure that closes the gap is not given. "
            "d and P_z come from lower jacket pressures, which did solve."
        ),
        design.written_units,
    )


def _range_too_wide(design: Design, pressure: float, limit: Failure | None, consequence: str) -> Remark:
    def wording(units: DisplayUnits) -> str:
        start = f"At {units.pressure.text(pressure)} the model has no result at some of the jacket pressures to fit"
        if limit is None or not limit.closing_jacket:
            return f"{start}, {consequence}. Choose other jacket pressures with --between."
        end = units.pressure.text(limit.closing_jacket, ".4g")
        safe = units.pressure.text(limit.closing_jacket / 2, ".2g")
        return f'{start}, {consequence}. The solution ends at a jacket pressure of {end}; use --between "0..{safe}".'

    return Remark("jacket-range", wording, design.written_units)


def _misses(opened: Solution, constants: JacketConstants, pressure: float, operating: float) -> dict[int, float | None]:
    assembly = opened.design.assembly
    formulas = areas_over_piston(
        constants,
        pressure=pressure,
        jacket_pressure=operating,
        piston_coefficient=2 * opened.lame_piston_share,
        lame_coefficient=opened.lame,
        clearance_over_radius=assembly.clearance / assembly.radius,
    )
    # The model's own area in the mounting that each equation is for; the jacket is open unless it is named here.
    mounted = {2: opened.at_load(pressure, operating), 3: opened.at_load(pressure, pressure)}
    piston_area = math.pi * assembly.radius**2
    misses: dict[int, float | None] = {}
    for number, factor in formulas.items():
        model = mounted.get(number) or opened.point_at(pressure)
        misses[number] = None if isinstance(model, Failure) else piston_area * factor / model.effective_area - 1
    return misses


def _point(
    opened: Solution, found: JacketRun, limit: Failure | None, constants: JacketConstants, operated: Design | None
) -> JacketPoint:
    """`operated` is the design if it states a jacket pressure; else the middle of the fitted range stands in."""
    run = found.run
    operating = operated.mounting.jacket_at(run.pressure) if operated else float(run.jacket[run.used].mean())
    return JacketPoint(
        pressure=run.pressure,
        run=run,
        stall_pressure=run.stall,
        d=found.d,
        closing_jacket_pressure=limit.closing_jacket if limit and limit.closed else None,
        operating_jacket_pressure=operating,
        misses=_misses(opened, constants, run.pressure, operating),
    )


def jacket(
    design: DesignSource,
    accuracy: str | float = "standard",
    between: Range | None = None,
    *,
    set: Settings = None,
) -> Characterisation:
    """Find the stall curve and the jacket coefficient d of a design, as a laboratory would on the bench.

    The lines are fitted to the jacket pressures `between` two values; else from 0 to half of what closes the gap.
    """
    design = as_design(design, set)
    chosen = None if between is None else _read_between(between, design)
    states_jacket = bool(design.mounting.given("jacket_pressure", "jacket_ratio"))
    if design.mounting.mode != "controlled-clearance":
        design = design.replace({"mounting.mode": "controlled-clearance"} | ({} if states_jacket else _JACKET_OPEN))
    opened, failures = _with_open_jacket(design, accuracy)
    warnings = [warning for warning in opened.warnings if kind_of(warning) not in _OF_THE_OPEN_JACKET_ALONE]

    runs: list[tuple[JacketRun, Failure | None]] = []
    for pressure in sorted(point.pressure for point in opened.points):
        limit = jacket_limit(opened, pressure)
        low, high = _fitted_range(design, limit, chosen)
        found = jacket_run(opened, pressure, low, high, limit.closing_jacket if limit else None)
        if found is None:
            failures.append(_range_too_wide(design, pressure, limit, "and too few are left for a line"))
            continue
        runs.append((found, limit))
        if found.unsolved:
            warnings.append(_range_too_wide(design, pressure, limit, "so the line is fitted to the others"))
        if limit and not limit.closed:
            warnings.append(_closure_not_found(design, limit))
    if not runs:
        raise SolveError("\n".join(failures))
    if len(runs) == 1:
        text = "With one pressure the stall curve has no slope, and equations 6 and 7 mean little. Give two or more."
        warnings.append(Remark("one-pressure", text))

    pressures = [found.run.pressure for found, _ in runs]
    stall_intercept, stall_slope = trend(pressures, [found.run.stall for found, _ in runs])
    d, d_slope = trend(pressures, [found.d for found, _ in runs])
    constants = JacketConstants(stall_intercept, stall_slope, d, d_slope)
    return Characterisation(
        design=design,
        stall_intercept=stall_intercept,
        stall_slope=stall_slope,
        d=d,
        d_slope=d_slope,
        piston_coefficient=2 * opened.lame_piston_share,
        points=[_point(opened, found, limit, constants, design if states_jacket else None) for found, limit in runs],
        assumptions=list(assumptions(design, None)),
        warnings=warnings,
        failures=failures,
    )
