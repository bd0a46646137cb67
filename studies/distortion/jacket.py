"""A controlled-clearance characterisation done on the model, and how far its areas lie from the model's own.

The equations are numbered as in Jain, Ehrlich and Houck. As there, the re-entrant mounting is the jacket joined to
the system pressure, and the simple one is the jacket left open.
"""

from dataclasses import dataclass

import numpy as np

from fem import SolveError, solve
from fem.coupling import Failure, State
from fem.levels import Model
from fem.remarks import STRAIGHT_LINE, describe
from geometries import Design, InputError
from geometries.errors import about
from geometries.reading.quantities import read_range
from geometries.reading.units import PRESSURE
from geometries.remarks import kind_of
from studies.distortion.stall import Run, trend

_FITTED, _BEYOND = 6, 4
EQUATIONS = {2: "controlled clearance", 3: "re-entrant", 4: "simple", 5: "simple", 6: "simple", 7: "simple"}


@dataclass(frozen=True)
class Characterisation:
    """By pressure. `misses` has the Heydemann-Welch area over the model's, less one; None where the gap closes."""

    design: Design
    runs: list[Run]
    d: list[float]
    closing: list[float]
    operating: list[float]
    piston_coefficient: float
    misses: dict[int, list[float | None]]
    warnings: list[str]

    @property
    def pressures(self) -> list[float]:
        return [run.pressure for run in self.runs]


def _area(model: Model, state: State | Failure) -> float | None:
    return model.nominal_area + float(state.area_parts.sum()) if isinstance(state, State) else None


def _closing(model: Model, pressure: float) -> float:
    """The jacket pressure that closes the gap."""
    jacket = max(pressure, 10e6)
    while isinstance(state := model.state(pressure, jacket), State) and jacket < 20e9:
        jacket *= 3
    if isinstance(state, State):
        raise InputError(
            f"{model.design.document.label}: mounting.jacket cannot close the gap. Put it beside the engagement."
        )
    if not state.closed:
        raise SolveError(describe(state, model.design))
    return state.closing_jacket


def _run(model: Model, pressure: float, low: float, high: float, closing: float) -> tuple[Run, float]:
    """The fall rates, and d = −(1/A) ∂A/∂P_j over the same jacket pressures."""
    beyond = np.linspace(high, max(high, 0.95 * closing), _BEYOND + 1)[1:]
    jackets = np.append(np.linspace(low, high, _FITTED), beyond[beyond > high])
    states: list[State] = []
    for jacket in jackets:
        state = model.state(pressure, jacket, near=states[-1] if states else None)
        if isinstance(state, Failure):
            raise SolveError(describe(state, model.design))
        states.append(state)
    used = jackets <= high
    intercept, slope = trend(jackets[used].tolist(), [_area(model, state) or 0.0 for state in states[:_FITTED]])
    return Run(pressure, jackets, np.array([model.fall_rate(state) for state in states]), used), -slope / intercept


def characterise(design: Design, accuracy: str | float = "standard", between: str | None = None) -> Characterisation:
    """The lines are fitted to jacket pressures `between` two values; else from 0 to half of what closes the gap."""
    with about("--between"):
        chosen = sorted(map(float, read_range(between, PRESSURE))) if between else None
        if chosen and chosen[0] < 0:
            raise InputError("reaches below zero. Start it at 0 or above.")
    given = design.mounting.given("jacket_pressure", "jacket_ratio")
    if design.mounting.mode != "controlled-clearance":
        design = design.replace(
            {"mounting.mode": "controlled-clearance"} | ({} if given else {"mounting.jacket_ratio": 0})
        )
    open_jacket = solve(design.replace({"mounting.jacket_ratio": 0}), accuracy)
    model, points = open_jacket.numerics.model, sorted(open_jacket.points, key=lambda point: point.pressure)
    pressures = [point.pressure for point in points]
    closing = [_closing(model, pressure) for pressure in pressures]
    ranges = [(chosen[0], chosen[1]) if chosen else (0.0, top / 2) for top in closing]
    runs, ds = zip(
        *(_run(model, p, *ends, top) for p, ends, top in zip(pressures, ranges, closing, strict=True)), strict=True
    )
    operating = [
        design.mounting.jacket_at(p) if given else sum(ends) / 2 for p, ends in zip(pressures, ranges, strict=True)
    ]

    (z0, sigma), (d0, epsilon) = trend(pressures, [run.stall for run in runs]), trend(pressures, ds)
    b_p, b_pc = 2 * open_jacket.lame_piston_share, open_jacket.lame
    piston, misses = np.pi * design.assembly.radius**2, {number: [] for number in EQUATIONS}  # type: ignore[var-annotated]
    for p, jacket, point in zip(pressures, operating, points, strict=True):
        d, stall = d0 + epsilon * p, z0 + sigma * p
        formulas = {
            2: (1 + b_p * p) * (1 + d * (stall - jacket)),
            3: (1 + b_p * p) * (1 + d * (stall - p)),
            4: (1 + b_p * p) * (1 + d * stall),
            5: (1 + design.assembly.clearance / design.assembly.radius) * (1 + b_pc * p),
            6: (1 + d0 * z0) * (1 + b_p * p) * (1 + (d0 * sigma + epsilon * z0) * p),
            7: (1 + d0 * z0) * (1 + b_pc * p),
        }
        own = {2: _area(model, model.state(p, jacket)), 3: _area(model, model.state(p, p))}
        for number, factor in formulas.items():
            area = own.get(number, point.effective_area)
            misses[number].append(None if area is None else piston * factor / area - 1)
    warnings = [text for text in open_jacket.warnings if kind_of(text) != STRAIGHT_LINE]
    if len(pressures) == 1:
        warnings.append(
            "With one pressure the stall curve has no slope, and equations 6 and 7 mean little. Give two or more."
        )
    return Characterisation(design, list(runs), list(ds), closing, operating, b_p, misses, warnings)
