"""What a solve gives. All values are in SI."""

import math
from dataclasses import dataclass, field

import numpy as np

from fem.coupling import Failure, State
from fem.levels import Model
from fem.solid.compliance import elastic_of
from fem.solid.stress import Field
from fem.solid.stress import field as body_field
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.results import Result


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
        return self._state.crevice.copy()

    @property
    def flank(self) -> Array:
        """The piston's radius less its nominal one, averaged round the axis."""
        return self._state.gap.form[0] + self._state.displacement[0]

    @property
    def bore(self) -> Array:
        """The bore's radius less the piston's nominal one, so that `bore − flank` is the gap."""
        return self._state.gap.assembly.clearance + self._state.gap.form[1] + self._state.displacement[1]


@dataclass(frozen=True)
class Loaded:
    """The gauge at a load that need not be one of the design's."""

    pressure: float
    jacket_pressure: float
    effective_area: float
    min_gap: float
    fall_rate: float | None


@dataclass(frozen=True, eq=False)
class Numerics:
    """How a solution was found, for studies that solve again on the same meshes. It is not part of the public API."""

    model: Model
    states: tuple[State, ...]
    """One for each of the solution's points."""
    tolerance: float
    """The relative error in λ that was aimed at."""


@dataclass(frozen=True, eq=False)
class Solution(Result):
    """A design, solved at each of its pressures.

    `b` is slope over intercept of the straight line through A(P), and `intercept` that line's area at P = 0.
    `quadratic` is c in A = A'(1 + b'P + cP²), where there are two pressures or more. `vacuum_shift` is the relative
    growth of the parts when the atmosphere is taken away; it is given in absolute mode, and is in none of the areas.
    """

    command = "solve"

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
    failures: tuple[Failure, ...] = field(repr=False)
    """The pressures that have no result. There are some only in the `partial` solution of a SolveError."""
    numerics: Numerics = field(repr=False)

    @property
    def highest(self) -> Point:
        """The point at the highest pressure."""
        return max(self.points, key=lambda point: point.pressure)

    def point_at(self, pressure: float | None) -> Point:
        """The point at one of the solved pressures; the highest if none is named."""
        if pressure is None:
            return self.highest
        for point in self.points:
            if math.isclose(point.pressure, pressure, rel_tol=1e-9):
                return point
        solved = ", ".join(f"{point.pressure / 1e6:.6g} MPa" for point in self.points)
        raise InputError(f"{pressure / 1e6:.6g} MPa is not one of the solution's pressures. Choose from: {solved}.")

    def fields(self, pressure: float | None = None) -> tuple[Field, Field]:
        """Displacement and stress in the piston and in the cylinder, at one of the solved pressures (the highest)."""
        level, state = self.numerics.model.level, self.point_at(pressure)._state
        piston, cylinder = (elastic_of(body, level.order, level.refinement) for body in self.design.assembly.bodies)
        return body_field(piston, state), body_field(cylinder, state)

    def at_load(self, pressure: float, jacket_pressure: float | None = None) -> Loaded | Failure:
        """The same parts at another load, with no new finite-element solve. The jacket is the design's if not given."""
        model = self.numerics.model
        state = model.state(pressure, jacket_pressure)
        if isinstance(state, Failure):
            return state
        area = model.nominal_area + float(state.area_parts.sum())
        return Loaded(pressure, state.jacket, area, state.narrowest[0], model.fall_rate(state))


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
