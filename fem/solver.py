"""From a design to its solution: climb the ladder until two levels agree, then gather the results."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.constants import atm

from fem import remarks
from fem.coupling import Failure, State
from fem.flow import cage
from fem.flow.line import CREVICES
from fem.levels import LADDER, Model, model_on, read_accuracy
from fem.solid.lame import lame_strains
from fem.solution import Numerics, Point, Solution, SolveError, coefficient, line_weights
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.design.loading import DesignSource, as_design
from geometries.reading.documents import Settings
from geometries.reading.fields import choose
from geometries.remarks import Remark

_SAFETY = 2.0
"""Where a singular corner rules the error, a step up the ladder removes little more than half of it."""
_FLOOR = 2e-6
"""Of the shares: what no level removes, such as the second order in the clearance."""


@dataclass(frozen=True)
class _Step:
    """Two neighbouring levels at the pressures that solved. Rows are pressures; columns are the three shares."""

    model: Model
    states: list[State]
    failures: list[Failure]
    shares: Array
    change: Array
    """From the coarser level; nan where that one did not solve."""
    a0_change: float
    settled: bool

    @property
    def pressures(self) -> Array:
        return np.array([state.pressure for state in self.states])

    @property
    def errors(self) -> Array:
        """In A/A₀ − 1. The shares' changes are added without sign, so that they cannot hide one another."""
        return (_SAFETY * np.abs(self.change) + _FLOOR * np.abs(self.shares)).sum(axis=1)


def _allowed(model: Model, shares: Array, tolerance: float) -> Array:
    """Where piston and cylinder cancel, a tenth of their shares stands in for λ. A cage is held to 0.01 ppm at 1e-3."""
    floor = 0.0 if model.design.assembly.form.is_round else 1e-5
    return tolerance * (np.maximum(np.abs(shares.sum(axis=1)), 0.1 * np.abs(shares).sum(axis=1)) + floor)


def _close_alike(old: Failure, new: Failure, tolerance: float) -> bool:
    one, other = (failure.closing_pressure + failure.closing_jacket for failure in (old, new))
    return old.closed and new.closed and abs(one - other) <= tolerance * other


def _step(
    coarse: Model, before: Sequence[State | Failure], fine: Model, after: Sequence[State | Failure], tolerance: float
) -> _Step:
    states, shares, change, steady = [], [], [], True
    for old, new in zip(before, after, strict=True):
        if isinstance(new, Failure):
            steady &= isinstance(old, Failure) and _close_alike(old, new, 10 * tolerance)
            continue
        states.append(new)
        shares.append(fine.shares(new))
        change.append(shares[-1] - coarse.shares(old) if isinstance(old, State) else np.full(3, np.nan))
        if isinstance(old, State):
            steady &= abs(new.narrowest[0] - old.narrowest[0]) < 30 * tolerance * new.narrowest[0] + 1e-9
    failures = [state for state in after if isinstance(state, Failure)]
    return _Step(
        fine,
        states,
        failures,
        np.reshape(shares, (-1, 3)),
        np.reshape(change, (-1, 3)),
        fine.a0_excess - coarse.a0_excess,
        steady,
    )


def _climb(design: Design, tolerance: float, crevice: str | None) -> _Step:
    first = 0 if tolerance >= 1e-2 else 1 if tolerance > 1e-4 else 2
    coarse = model_on(design, LADDER[first], crevice, nested=LADDER[first].order < LADDER[first + 1].order)
    before = coarse.states()
    for level in LADDER[first + 1 :]:
        try:
            fine = model_on(design, level, crevice)
        except InputError:  # its mesh is over the limit, so the last step stands, with the error that it has
            if level == LADDER[first + 1]:
                raise
            break
        after = fine.states(before)
        step = _step(coarse, before, fine, after, tolerance)
        if step.settled and np.all(step.errors <= _allowed(fine, step.shares, tolerance)):
            break
        coarse, before = fine, after
    return step


def _lame(step: _Step) -> Array:
    """Lamé's A/A₀ − 1 at each pressure, as the piston's and the cylinder's part."""
    in_gap = sum(CREVICES[step.model.crevice or "half"]) / 2
    loads = np.reshape([(in_gap * state.pressure, state.pressure, state.jacket) for state in step.states], (-1, 3))
    return loads @ lame_strains(step.model.design.assembly).T


def _point(model: Model, state: State, shares: Array, error: float, lame: Array) -> Point:
    pressure, perfect = state.pressure, model.design.assembly.form.is_perfect
    rigid = 0.0 if perfect else model.rigid_excess(model.potential(pressure))
    piston, cylinder, form = (shares / pressure).tolist()
    return Point(
        pressure=pressure,
        jacket_pressure=state.jacket,
        effective_area=model.nominal_area + float(state.area_parts.sum()),
        rigid_area=model.nominal_area + rigid,
        lambda_=piston + cylinder + form,
        lambda_error=float(error / pressure),
        piston_share=piston,
        cylinder_share=cylinder,
        form_share=form,
        lame=float(lame.sum() / pressure),
        min_gap=state.narrowest[0],
        min_gap_height=state.narrowest[1],
        fall_rate=model.fall_rate(state),
        leak_rate=state.mass_flow,
        _state=state,
    )


def _curvature(step: _Step) -> tuple[float | None, list[str]]:
    """The quadratic term, and warnings where A₀(1 + bP) misses the areas."""
    pressures, strains = step.pressures, step.shares.sum(axis=1)
    fixed_jacket = step.model.design.mounting.jacket_at(0) > 0
    if len(pressures) < 2:
        return None, [
            "With a fixed jacket pressure, λ at one pressure is not the slope of A(P). Give two or more."
        ] * fixed_jacket
    intercept, slope = (weights @ strains for weights in line_weights(pressures))
    if len(pressures) == 2 and isinstance(middle := step.model.state(pressures.mean(), near=step.states[0]), State):
        pressures, strains = np.append(pressures, middle.pressure), np.append(strains, step.model.shares(middle).sum())
    quadratic, warnings = None, []
    if len(pressures) > 2:
        constant, linear, square = np.polynomial.polynomial.polyfit(pressures / pressures.max(), strains, 2)
        quadratic = float(square / (1 + constant) / pressures.max() ** 2)
        if (departure := np.abs(strains - intercept - slope * pressures).max()) > remarks.NOTICEABLE:
            warnings.append(
                f"A(P) departs from a straight line by up to {departure * 1e6:.2g} ppm. A parabola has the linear term "
                f"{linear / (1 + constant) / pressures.max() * 1e6:.4g} /MPa and the quadratic term "
                f"{quadratic * 1e12:.3g} /MPa². Use the table by pressure if that matters."
            )
    if abs(intercept) > remarks.NOTICEABLE:
        warnings.append(
            f"The line that gives b meets P = 0 at {step.model.a0 * (1 + intercept) * 1e6:.10g} mm², "
            f"{intercept * 1e6:+.3g} ppm "
            f"from A₀{', because of the fixed jacket pressure' if fixed_jacket else ''}. Use that area with b."
        )
    return quadratic, warnings


def vacuum_shift(design: Design) -> float:
    """The relative growth in area of parts that are freed of the atmosphere in which they were measured."""
    cores = [body.regions[0] for body in design.assembly.bodies]
    return sum((1 - 2 * core.poisson_ratio) / core.youngs_modulus for core in cores) * atm


def solve(
    design: DesignSource, accuracy: str | float = "standard", crevice: str | None = None, *, set: Settings = None
) -> Solution:
    """Solve a design at each of its pressures.

    `accuracy` is the relative error aimed at in λ: a number, or draft, standard, fine or finest (1e-2 to 1e-5).
    `crevice` prescribes the pressure in the gap in place of solving the flow: zero, half, full or linear.
    `set` changes keys of the design, as `--set` does.
    Raises SolveError if the gap closes or the solution does not converge.
    """
    design, tolerance = as_design(design, set), read_accuracy(accuracy)
    if crevice:
        crevice = choose("crevice", {"0": "zero", "p/2": "half", "p": "full"}.get(crevice.lower(), crevice), CREVICES)
    if crevice and not design.assembly.form.is_round:
        raise InputError("crevice prescribes one pressure all round the gap, and this gap is not round. Leave it out.")
    step = _climb(design, tolerance, crevice)
    model, pressures, lame = step.model, step.pressures, _lame(step)
    # A pressure that only the finest level solves has no error estimate, and so is no result.
    known = np.isfinite(step.errors)
    unsure = [
        Failure(s.pressure, False, s.pressure, s.jacket, *s.narrowest[::-1])
        for s, ok in zip(step.states, known, strict=True)
        if not ok
    ]
    failures = (*step.failures, *unsure)
    rows = zip(step.states, step.shares, step.errors, lame, strict=True)
    points = tuple(_point(model, *row) for row, ok in zip(rows, known, strict=True) if ok)
    warnings = [*design.warnings, *remarks.flow_warnings(model, [point._state for point in points])]
    missed = known & (step.errors > _allowed(model, step.shares, tolerance))
    if missed.any():
        worst = max(point.lambda_error for point in points)
        warnings.append(f"The finest mesh did not reach the accuracy asked for. λ is good to {worst * 1e6:.1e} /MPa.")
    b, lame_b, b_error, intercept, quadratic = np.full(3, np.nan), np.full(2, np.nan), np.nan, np.nan, None
    if not failures:
        b, lame_b = coefficient(pressures, step.shares), coefficient(pressures, lame)
        at_zero, slope = line_weights(pressures)
        b_error = _SAFETY * np.abs(slope @ step.change).sum() + _FLOOR * np.abs(b).sum()
        b_error = max(b_error, max(points, key=lambda point: point.pressure).lambda_error)
        intercept = model.a0 * (1 + at_zero @ step.shares.sum(axis=1))
        quadratic, bends = _curvature(step)
        warnings += [Remark(remarks.STRAIGHT_LINE, text) for text in bends]
    solution = Solution(
        design=design,
        a0=model.a0,
        a0_error=_SAFETY * abs(step.a0_change)
        + model.a0 * cage.unresolved_area(design.assembly, model.level.cage_detail),
        b=float(b.sum()),
        b_error=float(b_error),
        intercept=float(intercept),
        piston_share=float(b[0]),
        cylinder_share=float(b[1]),
        form_share=float(b[2]),
        lame=float(lame_b.sum()),
        lame_piston_share=float(lame_b[0]),
        lame_cylinder_share=float(lame_b[1]),
        quadratic=quadratic,
        vacuum_shift=vacuum_shift(design) if design.operation.reference == "absolute" else None,
        points=points,
        warnings=tuple(warnings),
        assumptions=remarks.assumptions(design, crevice),
        failures=failures,
        numerics=Numerics(model, tuple(point._state for point in points), tolerance),
    )
    if failures:
        raise SolveError(
            "\n".join(f"{design.document.label}: {remarks.describe(f, design)}" for f in failures), solution
        )
    return solution
