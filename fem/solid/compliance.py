"""A part condensed to its gap and its seat.

After this, no pressure, fluid, clearance or bearing needs another finite-element solve.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from fem.polynomials import Stretches
from fem.solid.bearings import Grip, SeatNodes, Support
from fem.solid.elasticity import condensed
from fem.solid.space import Layout, Space, make_layout, space_on
from fem.solid.trace import gap_trace
from fem.solid.widening import bore_sides, widening
from geometries.arrays import Array
from geometries.meshes.meshing import mesh_body
from geometries.shapes.assembly import Bearing
from geometries.shapes.outline import TOLERANCE, Body


@dataclass(frozen=True, eq=False)
class Compliance:
    """How a part yields: `columns` takes its loads to its movements.

    The loads are ∫ p N dx for each node of the working surface, each groove's pressure, P and P_j. The movements are
    u_r at those nodes. x runs upward through the engagement from 0 to 1, and N are piecewise polynomials between the
    `breaks`. While the part has a `seat` that no bearing holds yet, the forces on the seat's nodes follow the loads,
    and their movements and the upward thrust follow the movements.
    """

    breaks: Array
    order: int
    columns: Array
    per_clearance: Array | float
    """How the columns change as the bore widens."""
    grooves: Stretches = ()
    seat: SeatNodes | None = None
    seat_lost_per_clearance: Array | float = 0.0
    """The area that each of the seat's nodes loses as the bore widens."""

    @property
    def node_count(self) -> int:
        return (len(self.breaks) - 1) * self.order + 1


@dataclass(frozen=True, eq=False)
class Seated:
    """A part's seat under one bearing, at one clearance."""

    support: Support
    free: Array
    """From the part's loads to the seat's free movement and the thrust."""
    onto_gap: Array
    """From the seat's forces to u_r on the working surface."""

    def columns(self, grip: Grip) -> Array:
        """What the seat's forces add to the part's compliance, for as long as this grip lasts."""
        return self.onto_gap @ grip.reaction[:-1] @ self.free


def on_bearing(part: Compliance, bearing: Bearing, clearance: float) -> tuple[Array, Seated | None]:
    """From the part's loads to u_r on its working surface, and its seat.

    The matrix includes the bearing, unless that is contact, whose forces depend on the load and must be added.
    """
    columns = part.columns + clearance * part.per_clearance if np.ndim(part.per_clearance) else part.columns
    if part.seat is None:
        return columns, None
    nodes, loads = part.node_count, part.node_count + len(part.grooves) + 2
    seat = replace(part.seat, areas=part.seat.areas - clearance * part.seat_lost_per_clearance)
    system_thrust, jacket_thrust = columns[-1, loads - 2 : loads]
    support = Support(seat, bearing, columns[nodes:-1, loads:], seat.even_shares(system_thrust or jacket_thrust))
    seated = Seated(support, columns[nodes:, :loads], columns[:nodes, loads:])
    if bearing.kind == "contact":
        return columns[:nodes, :loads], seated
    return columns[:nodes, :loads] + seated.columns(support.fixed_grip()), seated


def with_bearing_included(part: Compliance, bearing: Bearing, clearance: float) -> Compliance:
    """The part with no seat left to hold, which is smaller, and exact at this clearance. Contact keeps its seat."""
    if bearing.kind == "contact":
        return part
    columns = on_bearing(part, bearing, clearance)[0]
    if not np.ndim(part.per_clearance):
        return Compliance(part.breaks, part.order, columns, 0.0, part.grooves)
    unwidened = on_bearing(part, bearing, 0.0)[0]
    return Compliance(part.breaks, part.order, unwidened, (columns - unwidened) / clearance, part.grooves)


def condense(space: Space) -> Compliance:
    trace = gap_trace(space)
    on_bore = bore_sides(space, trace)
    bore = np.array([space.along[on_bore], space.axial_along[on_bore]])
    loads = np.column_stack([space.load_on(sides) for sides in trace.pressed_sides])
    part = condensed(space, np.concatenate([trace.unknowns, bore.ravel()]), loads)
    seat, thrusts, bore_rows = part.seat, part.thrusts, part.places(bore)
    gap_rows, seat_rows = part.places(trace.unknowns), part.places(seat.unknowns)
    # The pressures' columns are taken as placeholders, and then filled in.
    response = part.flexibility.take(np.concatenate([gap_rows, np.zeros(len(thrusts), dtype=int), seat_rows]), axis=1)
    pressed = slice(len(gap_rows), len(gap_rows) + len(thrusts))
    response[:, : pressed.start] *= trace.force_per_moment
    response[:, pressed] = part.displacements
    del part  # the largest matrix of all

    per_clearance: Array | float = 0.0
    lost: Array | float = 0.0
    if trace.is_bore:
        per_clearance = change = widening(space, trace, response, *bore_rows)
        change.flags.writeable = False
        lost = trace.radius * (np.abs(seat.points.real - trace.radius) < TOLERANCE)
    columns = response[np.concatenate([gap_rows, seat_rows, [0]])]
    columns[-1] = 0
    columns[-1, pressed] = thrusts
    columns.flags.writeable = False
    return Compliance(trace.breaks, space.order, columns, per_clearance, trace.grooves, seat, lost)


@lru_cache(maxsize=4)
def layout_of(body: Body, refinement: float) -> Layout:
    """Kept, since a solve uses each mesh at two orders."""
    return make_layout(mesh_body(body, refinement))


@lru_cache(maxsize=32)
def compliance_of(body: Body, order: int, refinement: float) -> Compliance:
    return condense(space_on(layout_of(body, refinement), order))
