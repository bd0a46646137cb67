"""The gap as a small dense problem: both parts' compliances on one set of nodes, and the undistorted form.

x runs from 0 at the inlet to 1 at the outlet, whether the fluid flows up or down.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from fem.flow.cage import groove_places
from fem.flow.line import Grid, graded_grid
from fem.polynomials import Stretches, nodes, piecewise, within_any
from fem.solid.bearings import Grip
from fem.solid.compliance import Compliance, Seated, on_bearing
from geometries.arrays import Array
from geometries.shapes.assembly import Assembly
from geometries.shapes.form import least_room

_MOST_KINKS = 2000
Places = tuple[float, ...]
Grips = tuple[Grip | None, ...]
"""For the piston and the cylinder: the grip of a seat in contact."""
NO_GRIPS: Grips = (None, None)


@dataclass(frozen=True, eq=False)
class Wall:
    """One part, as the gap sees it."""

    onto_nodes: Array
    """From the part's own nodes to the gap's."""
    to_loads: Array
    """From the pressure at the grid's points to the part's ∫ p N dx and the pressures of its grooves."""
    seated: Seated | None

    @property
    def contact(self) -> Seated | None:
        return self.seated if self.seated and self.seated.support.bearing.kind == "contact" else None

    def loads(self, crevice: Array, pressure: float, jacket: float) -> Array:
        """The part's loads, as its compliance takes them."""
        return np.concatenate([self.to_loads @ crevice, (pressure, jacket)])


@dataclass(frozen=True, eq=False)
class Probes:
    """The places on the lands at which the least gap is sought, and the matrix from nodal values to them."""

    x: Array
    basis: Array


@dataclass(frozen=True, eq=False)
class Gap:
    """`basis` takes nodal values to the grid's points. The other arrays have the piston first and the bore second.

    They include each part's bearing, except that a part in contact is on a soft seat. `displaced` adds the rest.
    """

    assembly: Assembly
    breaks: Array
    order: int
    grid: Grid
    basis: Array
    compliance: Array
    """Nodal displacement for a unit pressure at each of the grid's points."""
    system: Array
    jacket: Array
    form: Array
    """Mean deviation from nominal at the grid's points."""
    walls: tuple[Wall, ...]
    probes: Probes

    @property
    def length(self) -> float:
        return self.assembly.high - self.assembly.low

    def height(self, x: Array) -> Array:
        return self.assembly.inlet + (self.assembly.outlet - self.assembly.inlet) * x

    @cached_property
    def contacts(self) -> list[tuple[int, Wall, Seated]]:
        return [(part, wall, wall.contact) for part, wall in enumerate(self.walls) if wall.contact]

    def displaced(self, crevice: Array, pressure: float, jacket: float, grips: Grips = NO_GRIPS) -> tuple[Array, Grips]:
        """The nodal displacement of both walls under these pressures. `grips` are those under similar ones."""
        nodal = self.compliance @ crevice + self.system * pressure
        if jacket:
            nodal += self.jacket * jacket
        settled = list(NO_GRIPS)
        for part, wall, seated in self.contacts:
            free = seated.free @ wall.loads(crevice, pressure, jacket)
            settled[part] = grip = seated.support.grip(free, grips[part])
            nodal[part] += wall.onto_nodes @ (seated.onto_gap @ (grip.reaction[:-1] @ free))
        return nodal, tuple(settled)

    def opening_per_pressure(self, grips: Grips) -> Array:
        """How the gap opens at each node for a unit pressure at each point, while the seats keep their grips."""
        opening = self.compliance[1] - self.compliance[0]
        for part, wall, seated in self.contacts:
            if grip := grips[part]:
                by_seat = wall.onto_nodes @ seated.columns(grip)[:, :-2] @ wall.to_loads
                opening += by_seat if part else -by_seat
        return opening

    def area_terms(self, displacement: Array) -> Array:
        """π r R less its nominal value at each point, as the piston's, the cylinder's and the form's part."""
        piston, bore = self.assembly.radius, self.assembly.radius + self.assembly.clearance
        (piston_form, bore_form), (piston_moves, bore_moves) = self.form, displacement
        formed_bore = bore + bore_form
        return np.pi * np.array(
            [
                piston_moves * (formed_bore + bore_moves / 2),
                bore_moves * (piston + piston_form + piston_moves / 2),
                piston * bore_form + formed_bore * piston_form,
            ]
        )

    def shares_nodes_with(self, other: "Gap") -> bool:
        return other.breaks is self.breaks or (other.order == self.order and np.array_equal(other.breaks, self.breaks))

    def carried(self, other: "Gap", nodal: Array) -> Array:
        """Another gap's nodal values on this one's nodes."""
        if self.shares_nodes_with(other):
            return nodal
        return nodal @ piecewise(other.breaks, other.order, nodes(self.breaks, self.order)).T

    @cached_property
    def _room(self) -> Array | float:
        """The undistorted gap at the probes, at its worst over all angles and rotations."""
        assembly = self.assembly
        if assembly.form.is_perfect:
            return assembly.clearance
        heights, room, _ = least_room(assembly.form, assembly.low, assembly.high)
        return assembly.clearance + np.interp(self.height(self.probes.x), heights, room)

    def narrowest(self, opening: Array) -> tuple[float, float]:
        """The least gap, over all angles and rotations, for a nodal opening; and its height."""
        width = self._room + self.probes.basis @ opening
        place = width.argmin()
        return float(width[place]), float(self.height(self.probes.x[place]))


def _joined(breaks: Sequence[Array | Places]) -> Array:
    together = np.unique(np.concatenate(breaks))
    return together[np.diff(together, append=2) > 1e-9]


@dataclass(frozen=True, eq=False)
class _Frame:
    """What a gap has from the places of its nodes alone."""

    breaks: Array
    grid: Grid
    basis: Array
    probes: Probes
    onto_nodes: list[Array]
    to_loads: list[Array]


@lru_cache(maxsize=4)
def _frame(order: int, upward: bool, kinks: Places, grooves: Stretches, *parts: tuple[Places, Stretches]) -> _Frame:
    """The breaks of both parts together, and a grid whose panels also end at the form's kinks and at the grooves.

    Each part gives its breaks and its grooves, counted upward.
    """

    def upward_place(x: Array) -> Array:
        return x if upward else 1 - x

    breaks = _joined([upward_place(np.array(own_breaks)) for own_breaks, _ in parts])
    grid = graded_grid(_joined([breaks, kinks, np.ravel(grooves)]), order + 1, grooves)
    x = np.concatenate([grid.points, grid.breaks])
    on_lands, everywhere = ~within_any(grooves, x), piecewise(breaks, order, x)
    basis, onto_nodes, to_loads = everywhere[: len(grid.points)], [], []
    for own_breaks, own_grooves in parts:
        onto_nodes.append(piecewise(np.array(own_breaks), order, upward_place(nodes(breaks, order))))
        in_grooves = [grid.weights * within_any((groove,), upward_place(grid.points)) for groove in own_grooves]
        moments = (basis @ onto_nodes[-1]).T * (grid.weights - sum(in_grooves))
        to_loads.append(np.vstack([moments, *(weights / weights.sum() for weights in in_grooves)]))
    return _Frame(breaks, grid, basis, Probes(x[on_lands], everywhere[on_lands]), onto_nodes, to_loads)


def _kinks(assembly: Assembly) -> Places:
    """The x at which the form changes its slope, thinned out if there are very many."""
    if assembly.form.is_perfect:
        return ()
    heights = assembly.form.kinks(assembly.low, assembly.high)[1:-1]
    x = (heights - assembly.inlet) / (assembly.outlet - assembly.inlet)
    return tuple(x[:: 1 + len(x) // _MOST_KINKS].tolist())


def make_gap(assembly: Assembly, piston: Compliance, cylinder: Compliance) -> Gap:
    parts, span = (piston, cylinder), assembly.outlet - assembly.inlet
    places = [(tuple(part.breaks.tolist()), part.grooves) for part in parts]
    frame = _frame(piston.order, span > 0, _kinks(assembly), groove_places(assembly), *places)
    compliance = np.empty((2, *frame.basis.shape[::-1]))
    system, jacket = np.empty((2, 2, frame.basis.shape[1]))
    walls = []
    for index, (part, bearing) in enumerate(zip(parts, assembly.bearings, strict=True)):
        own_columns, seated = on_bearing(part, bearing, assembly.clearance)
        columns = frame.onto_nodes[index] @ own_columns
        np.matmul(columns[:, :-2], frame.to_loads[index], out=compliance[index])
        system[index], jacket[index] = columns[:, -2], columns[:, -1]
        walls.append(Wall(frame.onto_nodes[index], frame.to_loads[index], seated))
    form = np.zeros((2, len(frame.grid.points)))
    if not assembly.form.is_perfect:
        heights = assembly.inlet + span * frame.grid.points
        form[:] = assembly.form.piston.mean(heights), assembly.form.bore.mean(heights)
    return Gap(
        assembly=assembly,
        breaks=frame.breaks,
        order=piston.order,
        grid=frame.grid,
        basis=frame.basis,
        compliance=compliance,
        system=system,
        jacket=jacket,
        form=form,
        walls=tuple(walls),
        probes=frame.probes,
    )
