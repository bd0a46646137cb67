"""What happens between a part and its seat, or its weights: the pressure, and where it lifts, sticks and slips."""

from dataclasses import dataclass, field

import numpy as np

from fem.coupling import State
from fem.solid.bearings import bears_shear
from geometries.arrays import Array, Indices
from geometries.results import Frozen
from geometries.shapes.outline import TOLERANCE

LIFTED, STUCK, SLIPPING = "lifted", "stuck", "slipping"


@dataclass(frozen=True, eq=False)
class Seat(Frozen):
    """One part's support at one pressure. The arrays run over its nodes, face by face and outward.

    At the edge of a support the true pressure has no limit, and the nodes beside it swing about their mean.
    """

    part: str
    bearing: str
    friction: float
    force: float
    """The axial force that the support carries, in N. It is negative if the support pulls the part to it."""
    radius: Array = field(repr=False)
    height: Array = field(repr=False)
    face: Indices = field(repr=False)
    """The number of the face to which each node belongs."""
    area: Array = field(repr=False)
    """The area that each node stands for."""
    pressure: Array = field(repr=False)
    """Negative where the seat pulls."""
    shear: Array = field(repr=False)
    """On the part, positive outward."""
    lift: Array = field(repr=False)
    """The distance from the seat. A soft seat follows the part, and there it counts from the face's mean."""
    slip: Array = field(repr=False)
    """The part's movement along the seat, positive outward."""
    state: Array = field(repr=False)
    """lifted, stuck or slipping."""


def seat_of(state: State, part: int) -> Seat:
    """Of the piston (0) or the cylinder (1)."""
    seated = state.gap.walls[part].seated
    assert seated is not None
    support, nodes, free = seated.support, seated.support.nodes, seated.free @ state.part_loads(part)
    bearing, grip = support.bearing, support.grip(free, state.grips[part])
    (radial_force, axial_force), (slip, rise), _ = support.movement(grip, free)
    # A node on the axis stands for next to no area, so it shares one pressure and one state with its neighbour.
    on_axis = nodes.points.real < TOLERANCE
    source = np.arange(len(nodes)) + on_axis
    push, area = (np.bincount(source, values)[source] for values in (-nodes.facing * axial_force, nodes.areas))
    shear = radial_force * (bears_shear(bearing) & ~on_axis)
    slip[on_axis] = 0
    return Seat(
        part=state.gap.assembly.bodies[part].name,
        bearing=bearing.kind,
        friction=bearing.friction,
        force=float(2 * np.pi * abs(free[-1]) * (1 if nodes.can_bear(free[-1]) else -1)),
        radius=nodes.points.real,
        height=nodes.points.imag,
        face=nodes.face,
        area=2 * np.pi * nodes.areas,
        pressure=push / area,
        shear=shear / area,
        lift=-nodes.facing * rise,
        slip=slip,
        state=np.where(grip.touching, np.where(grip.slipping == 0, STUCK, SLIPPING), LIFTED)[source],
    )
