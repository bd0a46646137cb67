"""What a solve gives. All values are in SI."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from fem.coupling import Failure, State
from fem.levels import LADDER, Model, model_on
from fem.seats import Seat, seat_of
from fem.solid.compliance import layout_of
from fem.solid.space import space_on
from fem.solid.stress import Field
from fem.solid.stress import field as part_field
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.reading.options import Amount, read_option
from geometries.reading.units import PRESSURE
from geometries.results import Result
from geometries.shapes.outline import Tag


@dataclass(frozen=True, eq=False)
class Point:
    """The result at one pressure. The three shares add up to `lambda_`, which is (A/A₀ − 1)/P.

    With a prescribed pressure in the gap no flow is solved, and the two rates are None.
    Each profile along the gap is a new array, which the caller may change.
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

    def _upward(self, from_inlet: Array) -> Array:
        assembly = self._state.gap.assembly
        return (from_inlet if assembly.inlet < assembly.outlet else from_inlet[::-1]).copy()

    @property
    def height(self) -> Array:
        """The ascending heights above the cylinder's lower face at which the profiles below are given."""
        gap = self._state.gap
        return self._upward(gap.height(gap.grid.points))

    @property
    def in_groove(self) -> Array:
        """Which heights lie in a groove. There the grooved wall's profile only joins the groove's two lips."""
        return self._upward(~self._state.gap.grid.lands)

    @property
    def gap_pressure(self) -> Array:
        return self._upward(self._state.crevice)

    @property
    def flank_displacement(self) -> Array:
        """How far the pressures move the piston's flank outward."""
        return self._upward(self._state.displacement[0])

    @property
    def bore_displacement(self) -> Array:
        """How far the pressures move the bore outward."""
        return self._upward(self._state.displacement[1])

    @property
    def flank(self) -> Array:
        """The piston's radius less its nominal one, averaged round the axis."""
        return self._upward(self._state.gap.form[0]) + self.flank_displacement

    @property
    def bore(self) -> Array:
        """The bore's radius less the piston's nominal one, so that `bore − flank` is the gap."""
        gap = self._state.gap
        return gap.assembly.clearance + self._upward(gap.form[1]) + self.bore_displacement

    @property
    def seats(self) -> tuple[Seat, Seat]:
        """The piston's support and the cylinder's: the pressure on each, and where it lifts, sticks and slips."""
        return seat_of(self._state, 0), seat_of(self._state, 1)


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

    @cached_property
    def cheaper(self) -> "Numerics":
        """The same one level coarser, which is fine enough for differences; or itself, if there is no such level."""
        place = LADDER.index(self.model.level)
        if place < 2:
            return self
        model = model_on(self.model.design, LADDER[place - 1], self.model.crevice)
        found = [model.state(state.pressure, near=state) for state in self.states]
        states = tuple(state for state in found if isinstance(state, State))
        return Numerics(model, states, self.tolerance) if len(states) == len(found) else self

    def __reduce__(self) -> tuple[Any, ...]:
        return Numerics, (self.model, self.states, self.tolerance)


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
        if not self.points:
            raise SolveError(f"{self.design.document.label}: no pressure has a result.", self)
        return max(self.points, key=lambda point: point.pressure)

    def point_at(self, pressure: Amount | None) -> Point:
        """The point at one of the solved pressures, given in Pa or with its unit; the highest if none is named."""
        if pressure is None:
            return self.highest
        wanted = read_option("pressure", pressure, PRESSURE)
        for point in self.points:
            if math.isclose(point.pressure, wanted, rel_tol=1e-9):
                return point
        unit = self.written_units.pressure
        solved = ", ".join(unit.text(point.pressure, ".10g") for point in self.points)
        raise InputError(f"{unit.text(wanted, '.10g')} is not one of the solution's pressures. Choose from: {solved}.")

    def fields(self, pressure: Amount | None = None) -> tuple[Field, Field]:
        """Displacement and stress in the piston and in the cylinder, at one of the solved pressures (the highest)."""
        level, state = self.numerics.model.level, self.point_at(pressure)._state
        piston, cylinder = (
            part_field(space_on(layout_of(body, level.refinement), level.order), state, part)
            for part, body in enumerate(self.design.assembly.bodies)
        )
        return piston, cylinder

    def at_load(self, pressure: Amount, jacket_pressure: Amount | None = None) -> Loaded | Failure:
        """The same parts at another load, with no new finite-element solve. The jacket is the design's if not given."""
        system = float(read_option("pressure", pressure, PRESSURE, positive=True))
        jacket = None if jacket_pressure is None else float(read_option("jacket_pressure", jacket_pressure, PRESSURE))
        if jacket and jacket < 0:
            raise InputError(f"jacket_pressure is {jacket:g} Pa. Give zero or more.")
        if jacket and not self.design.assembly.cylinder.tagged(Tag.JACKET):
            raise InputError("jacket_pressure is given, and the design has no jacket. Use controlled-clearance mode.")
        model = self.numerics.model.reaching(system)
        state = model.state(system, jacket)
        if isinstance(state, Failure):
            return state
        return Loaded(
            pressure=system,
            jacket_pressure=state.jacket,
            effective_area=model.area(state),
            min_gap=state.narrowest[0],
            fall_rate=model.fall_rate(state),
        )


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
    mean = pressures.sum() / len(pressures)
    centred = pressures - mean
    slope = centred / (centred @ centred)
    return 1 / len(pressures) - mean * slope, slope


def coefficient(pressures: Array, shares: Array) -> Array:
    """b, split as the columns of `shares` are. Their rows add up to A/A₀ − 1 at each pressure."""
    intercept, slope = line_weights(pressures)
    return slope @ shares / (1 + (intercept @ shares).sum())
