"""What a solve gives. All values are in SI."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fem.coupling import Failure, State
from fem.levels import Model
from fem.solid.compliance import elastic_of
from fem.solid.stress import Field
from fem.solid.stress import field as body_field
from geometries import Design
from geometries.arrays import Array


@dataclass(frozen=True, eq=False)
class Point:
    """The result at one pressure. The three shares add up to `lambda_`, which is (A/A₀ − 1)/P.

    With a prescribed pressure in the gap no flow is solved, and the two rates are None.
    """

    pressure: float
    jacket_pressure: float
    effective_area: float
    rigid_area: float
    lambda_: float
    lambda_error: float
    piston_share: float
    cylinder_share: float
    form_share: float
    lame: float
    min_gap: float
    min_gap_height: float
    fall_rate: float | None
    leak_rate: float | None
    """In kg/s."""
    _state: State = field(repr=False)

    @property
    def height(self) -> Array:
        """The heights above the cylinder's lower face at which the profiles below are given."""
        return self._state.gap.height(self._state.gap.grid.points)

    @property
    def gap_pressure(self) -> Array:
        return self._state.crevice

    @property
    def flank(self) -> Array:
        """The piston's radius less its nominal one, averaged round the axis."""
        return self._state.gap.form[0] + self._state.displacement[0]

    @property
    def bore(self) -> Array:
        """The bore's radius less the piston's nominal one, so that `bore − flank` is the gap."""
        return self._state.gap.assembly.clearance + self._state.gap.form[1] + self._state.displacement[1]


@dataclass(frozen=True, eq=False)
class Solution:
    """A design, solved at each of its pressures.

    `b` is slope over intercept of the straight line through A(P), and `intercept` that line's area at P = 0.
    `quadratic` is c in A = A'(1 + b'P + cP²), where there are two pressures or more. `vacuum_shift` is the relative
    growth of the parts when the atmosphere is taken away; it is given in absolute mode, and is in none of the areas.
    """

    design: Design = field(repr=False)
    a0: float
    a0_error: float
    b: float
    b_error: float
    intercept: float
    piston_share: float
    cylinder_share: float
    form_share: float
    lame: float
    lame_piston_share: float
    lame_cylinder_share: float
    quadratic: float | None
    vacuum_shift: float | None
    points: tuple[Point, ...] = field(repr=False)
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...] = field(repr=False)
    _model: Model = field(repr=False)
    _bends: tuple[str, ...] = field(repr=False)
    """Those of the warnings that concern the straight line."""
    _tolerance: float = field(repr=False)
    _failures: tuple[Failure, ...] = field(repr=False)

    @cached_property
    def _highest(self) -> Point:
        return max(self.points, key=lambda point: point.pressure)

    def _repr_html_(self) -> str:
        from fem.notebook import as_html

        return as_html(self)


def fields(solution: Solution, point: Point) -> tuple[Field, Field]:
    """Displacement and stress in the piston and in the cylinder."""
    level = solution._model.level
    piston, cylinder = (elastic_of(body, level.order, level.refinement) for body in solution.design.assembly.bodies)
    return body_field(piston, point._state), body_field(cylinder, point._state)


class SolveError(RuntimeError):
    """The gap closes, or the solution does not converge, at one pressure or more.

    `partial` holds the pressures that did solve. Its b is nan, since b belongs to all of them.
    """

    def __init__(self, message: str, partial: Solution | None = None) -> None:
        super().__init__(message)
        self.partial = partial


def line_weights(pressures: Array) -> tuple[Array, Array]:
    """Weights that give the intercept and the slope of the least-squares line; with one pressure, the chord from 0."""
    if len(pressures) == 1:
        return np.zeros(1), 1 / pressures
    centred = pressures - pressures.mean()
    slope = centred / (centred @ centred)
    return 1 / len(pressures) - pressures.mean() * slope, slope


def coefficient(pressures: Array, shares: Array) -> Array:
    """b, split as the columns of `shares` are. Their rows add up to A/A₀ − 1 at each pressure."""
    intercept, slope = line_weights(pressures)
    return slope @ shares / (1 + (intercept @ shares).sum())
