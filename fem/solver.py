"""Solve a design, and gather its results."""

from dataclasses import dataclass, field

import numpy as np
from scipy.constants import atm

from fem.assumptions import assumptions
from fem.coupling import State
from fem.failure_messages import describe
from fem.flow import cage
from fem.flow.line import CREVICES
from fem.flow_warnings import flow_warnings
from fem.levels import Model, read_accuracy
from fem.refinement import FLOOR, SAFETY, Refined, refine_until_converged
from fem.solid.lame import lame_strains
from fem.solution import Numerics, Point, Solution, SolveError, coefficient, line_weights
from fem.straight_line import nonlinearity
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.design.loading import DesignSource, as_design
from geometries.errors import wrong_argument
from geometries.reading.documents import Settings
from geometries.reading.fields import choose
from geometries.remarks import Remark

ACCURACY_MISSED = "accuracy"
"""The kind of the warning that the finest level did not reach the accuracy asked for."""

_CREVICE_SPELLINGS = {"0": "zero", "p/2": "half", "p": "full"}


def _read_crevice(crevice: str | None, design: Design) -> str | None:
    if crevice is not None and not isinstance(crevice, str):
        raise wrong_argument("crevice", crevice, f"one of the words {', '.join(CREVICES)}")
    if not crevice:
        return None
    name = choose("crevice", _CREVICE_SPELLINGS.get(crevice.strip().lower(), crevice), CREVICES)
    if not design.assembly.form.is_round:
        raise InputError("crevice prescribes one pressure all round the gap, and this gap is not round. Leave it out.")
    return name


def _lame_shares(refined: Refined) -> Array:
    """Lamé's A/A₀ − 1 at each pressure, as the piston's and the cylinder's part."""
    in_gap = sum(CREVICES[refined.model.crevice or "half"]) / 2
    loads = [(in_gap * state.pressure, state.pressure, state.jacket) for state in refined.states]
    return np.reshape(loads, (-1, 3)) @ lame_strains(refined.model.design.assembly).T


def _point(model: Model, state: State, shares: Array, error: float, lame: Array) -> Point:
    pressure = state.pressure
    rigid_excess = 0.0 if model.design.assembly.form.is_perfect else model.rigid_excess(model.potential(pressure))
    piston, cylinder, form = (shares / pressure).tolist()
    return Point(
        pressure=pressure,
        jacket_pressure=state.jacket,
        effective_area=model.area(state),
        rigid_area=model.nominal_area + rigid_excess,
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


@dataclass(frozen=True)
class _Line:
    """The straight line through all the pressures. There is none, and its values are nan, if one of them failed."""

    shares: tuple[float, ...] = (np.nan,) * 3
    lame_shares: tuple[float, ...] = (np.nan,) * 2
    error: float = np.nan
    intercept: float = np.nan
    quadratic: float | None = None
    warnings: list[Remark] = field(default_factory=list)


def _line(refined: Refined, lame: Array) -> _Line:
    if refined.failures:
        return _Line()
    pressures = refined.pressures
    shares, (at_zero, slope) = coefficient(pressures, refined.shares), line_weights(pressures)
    error = SAFETY * np.abs(slope @ refined.change).sum() + FLOOR * np.abs(shares).sum()
    error_at_highest = refined.errors[pressures.argmax()] / pressures.max()
    quadratic, warnings = nonlinearity(refined)
    return _Line(
        shares=tuple(shares.tolist()),
        lame_shares=tuple(coefficient(pressures, lame).tolist()),
        error=float(max(error, error_at_highest)),
        intercept=float(refined.model.a0 * (1 + at_zero @ refined.shares.sum(axis=1))),
        quadratic=quadratic,
        warnings=warnings,
    )


def _accuracy_warnings(refined: Refined) -> list[Remark]:
    if refined.is_accurate:
        return []
    worst = float((refined.errors / refined.pressures).max())
    return [
        Remark(
            ACCURACY_MISSED,
            lambda units: (
                f"The finest mesh did not reach the accuracy asked for. λ is good to {units.coefficient.error(worst)}."
            ),
            refined.model.design.written_units,
        )
    ]


def vacuum_shift(design: Design) -> float:
    """The relative growth in area of parts that are freed of the atmosphere in which they were measured."""
    cores = [body.regions[0] for body in design.assembly.bodies]
    return sum((1 - 2 * core.poisson_ratio) / core.youngs_modulus for core in cores) * atm


def _gathered(refined: Refined) -> Solution:
    model, design, lame = refined.model, refined.model.design, _lame_shares(refined)
    rows = zip(refined.states, refined.shares, refined.errors, lame, strict=True)
    line = _line(refined, lame)
    unresolved = model.a0 * cage.unresolved_area(design.assembly, model.level.cage_detail)
    return Solution(
        design=design,
        a0=model.a0,
        a0_error=SAFETY * abs(refined.a0_change) + unresolved,
        b=sum(line.shares),
        b_error=line.error,
        intercept=line.intercept,
        piston_share=line.shares[0],
        cylinder_share=line.shares[1],
        form_share=line.shares[2],
        lame=sum(line.lame_shares),
        lame_piston_share=line.lame_shares[0],
        lame_cylinder_share=line.lame_shares[1],
        quadratic=line.quadratic,
        vacuum_shift=vacuum_shift(design) if design.operation.reference == "absolute" else None,
        points=tuple(_point(model, *row) for row in rows),
        warnings=(
            *design.warnings,
            *flow_warnings(model, refined.states),
            *_accuracy_warnings(refined),
            *line.warnings,
        ),
        assumptions=assumptions(design, model.crevice),
        failures=tuple(refined.failures),
        numerics=Numerics(model, tuple(refined.states), refined.tolerance),
    )


def solve(
    design: DesignSource, accuracy: str | float = "standard", crevice: str | None = None, *, set: Settings = None
) -> Solution:
    """Solve a design at each of its pressures.

    `accuracy` is the relative error aimed at in λ: a number, or draft, standard, fine or finest (1e-2 to 1e-5).
    `crevice` prescribes the pressure in the gap in place of solving the flow: zero, half, full or linear.
    `set` changes keys of the design, as `--set` does.
    Raises SolveError if the gap closes or the solution does not converge.
    """
    design = as_design(design, set)
    solution = _gathered(refine_until_converged(design, read_accuracy(accuracy), _read_crevice(crevice, design)))
    if solution.failures:
        lines = (f"{design.document.label}: {describe(failure, design)}" for failure in solution.failures)
        raise SolveError("\n".join(lines), solution)
    return solution
