"""How a seat holds a part: sliding, soft, stuck, or in contact with friction.

A part is solved once, on a soft seat. Every bearing is then a set of forces on the seat's nodes that together balance
the thrust of the pressures, so all four share one factorisation. Forces are per radian, radial ones first.
"""

from dataclasses import dataclass

import numpy as np

from fem.solid.space import Space
from geometries.arrays import Array, Indices
from geometries.errors import InputError
from geometries.shapes.assembly import Bearing
from geometries.shapes.outline import TOLERANCE, Tag

_SLACK = 1e-10
"""The share of the largest force or movement by which a node may break a condition of contact."""
_PATIENCE = 6
"""Rounds without progress, after which the nodes change their state one at a time."""


class LiftedError(InputError):
    """The pressures pull a part off a seat that can only push."""


def bears_shear(bearing: Bearing) -> bool:
    return bearing.kind == "stuck" or (bearing.kind == "contact" and bearing.friction > 0)


@dataclass(frozen=True, eq=False)
class SeatNodes:
    """The nodes of a part's support, face by face and outward."""

    points: Array
    face: Indices
    facing: Array
    """1 on a face that looks up, and −1 on one that looks down."""
    areas: Array
    """∫ N r dr."""
    radial: Indices
    axial: Indices
    """The unknowns u_r and u_z."""

    def __len__(self) -> int:
        return len(self.points)

    @property
    def unknowns(self) -> Indices:
        return np.concatenate([self.radial, self.axial])

    def even_shares(self, thrust: float) -> Array:
        """Each node's share of a uniform pressure on the faces that oppose an upward thrust, or else on all."""
        opposing = self.facing * thrust > 0
        areas = self.areas * opposing if opposing.any() else self.areas
        return areas / areas.sum()

    def can_bear(self, thrust: float) -> bool:
        """Whether pushing alone can balance this upward thrust."""
        return thrust == 0 or bool((self.facing * thrust > 0).any())


def seat_nodes(space: Space) -> SeatNodes:
    sides = np.flatnonzero(space.mesh.sides_tagged(Tag.SUPPORT))
    starts, ends = space.mesh.points[space.mesh.sides[sides]].T
    by_place = np.lexsort(((starts + ends).real, np.round(starts.imag / TOLERANCE / 10)))
    sides, starts, ends = sides[by_place], starts[by_place], ends[by_place]
    upward = starts.real > ends.real
    inner, outer = np.where(upward, ends, starts), np.where(upward, starts, ends)
    face = np.append(0, np.cumsum(np.abs(inner[1:] - outer[:-1]) > 10 * TOLERANCE))

    def outward(by_side: Array) -> Array:
        return np.where(upward[:, None], by_side[sides, ::-1], by_side[sides]).ravel()

    count, axial = space.order + 1, outward(space.axial_along)
    # Neighbouring sides share a node, except across a sliding joint.
    is_new = np.append(True, axial[1:] != axial[:-1])
    facing = np.repeat(np.where(upward, 1.0, -1.0), count)
    return SeatNodes(
        points=(inner[:, None] + np.outer(outer - inner, np.arange(count) / space.order)).ravel()[is_new],
        face=np.repeat(face, count)[is_new],
        facing=facing[is_new],
        areas=np.bincount(np.cumsum(is_new) - 1, -facing * outward(space.side_forces.imag)),
        radial=outward(space.along)[is_new],
        axial=axial[is_new],
    )


@dataclass(frozen=True, eq=False)
class Grip:
    """Which nodes touch the seat, and which way each slips: 1 outward, −1 inward, or 0 where it sticks.

    While these stay as they are the bearing is linear. `reaction` then takes the seat's free movement and the thrust
    to the nodes' forces, followed by the rise of the part as a whole.
    """

    support: "Support"
    touching: Array
    slipping: Array
    reaction: Array


@dataclass(frozen=True, eq=False)
class Support:
    """A part's seat under one bearing. `flexibility` is the nodes' movement for a unit of each force on them.

    A load is described by `free`: the nodes' u_r and u_z on a soft seat, followed by its upward thrust.
    """

    nodes: SeatNodes
    bearing: Bearing
    flexibility: Array
    even_shares: Array
    """Of a soft seat."""

    def grip(self, free: Array, before: Grip | None = None) -> Grip:
        """How the seat holds the part under this load. `before` is the grip under a similar one."""
        return self._settled(free, before) if self.bearing.kind == "contact" else self.fixed_grip()

    def fixed_grip(self) -> Grip:
        """Of a bearing other than contact, which is the same under every load."""
        count, kind = len(self.nodes), self.bearing.kind
        everywhere, slipping = np.ones(count, dtype=bool), np.full(count, 0.0 if kind == "stuck" else 1.0)
        if kind != "soft":
            return self._grip(everywhere, slipping, friction=0.0)
        reaction = np.zeros((2 * count + 1, 2 * count + 1))
        reaction[count:-1, -1] = -self.even_shares
        return Grip(self, everywhere, slipping, reaction)

    def movement(self, grip: Grip, free: Array) -> tuple[Array, Array, float]:
        """The nodes' forces and movements, each as a radial and an axial row, and the rise of the whole part."""
        solved = grip.reaction @ free
        forces, rise = solved[:-1], solved[-1]
        moved = (free[:-1] + self.flexibility @ forces).reshape(2, -1)
        if not grip.touching.any():  # with no force the part rests on its foremost point
            rise = -moved[1, (self.nodes.facing * moved[1]).argmax()]
        moved[1] += rise
        return forces.reshape(2, -1), moved, float(rise)

    def _grip(self, touching: Array, slipping: Array, friction: float) -> Grip:
        count, scale = len(self.nodes), self.flexibility.diagonal().mean()
        held = np.flatnonzero(np.concatenate([touching & (slipping == 0), touching]))
        dragged = np.flatnonzero(touching & (slipping != 0))
        # A row says that a force is zero, unless its node is held in that direction or is dragged by friction.
        matrix = np.eye(2 * count + 1)
        matrix[held, :-1] = self.flexibility[held] / scale
        matrix[held, -1] = held >= count
        matrix[dragged, count + dragged] = -friction * (slipping * self.nodes.facing)[dragged]
        matrix[-1] = 0
        matrix[-1, count:-1] = 1
        given = np.zeros(2 * count + 1)
        given[held], given[-1] = -1 / scale, -1
        # Two nodes have one u_r at a sliding joint. If both stick, the second's row says that they share its force.
        stuck, radial = touching & (slipping == 0), self.nodes.radial
        for twin in 1 + np.flatnonzero(stuck[1:] & stuck[:-1] & (radial[1:] == radial[:-1])):
            matrix[twin], given[twin] = 0, 0
            matrix[twin, twin - 1 : twin + 1] = -1, 1
        reaction = np.linalg.inv(matrix) * given
        reaction[-1] *= scale
        return Grip(self, touching, slipping, reaction)

    def _settled(self, free: Array, before: Grip | None) -> Grip:
        """Change the state of each node that breaks a condition of contact, until none does."""
        count, facing, friction = len(self.nodes), self.nodes.facing, self.bearing.friction
        if facing.min() == facing.max() and facing[0] * free[-1] <= 0:
            return Grip(self, np.zeros(count, dtype=bool), np.ones(count), np.zeros((len(free), len(free))))
        grip = self._first_grip(free, before)
        fewest, stalled = count + 1, 0
        for _ in range(50 + 20 * count):
            touching, slipping = self._next_states(grip, free)
            changed = np.flatnonzero((touching != grip.touching) | (slipping != grip.slipping))
            if not len(changed):
                return grip
            stalled = 0 if len(changed) < fewest else stalled + 1
            fewest = min(fewest, len(changed))
            if stalled > _PATIENCE:  # changing all at once can go round in a circle
                later = changed[1:]
                touching[later], slipping[later] = grip.touching[later], grip.slipping[later]
            grip = self._grip(touching, slipping, friction)
        raise FloatingPointError("the contact did not settle")

    def _first_grip(self, free: Array, before: Grip | None) -> Grip:
        if before is None or not before.touching.any():
            slipping = np.where(free[: len(self.nodes)] < 0, -1.0, 1.0)
            return self._grip(np.ones(len(self.nodes), dtype=bool), slipping, self.bearing.friction)
        if before.support is self:
            return before
        nearest = np.abs(self.nodes.points[:, None] - before.support.nodes.points).argmin(axis=1)
        touching = before.touching[nearest]
        if not touching.any():
            return self._first_grip(free, None)
        return self._grip(touching, before.slipping[nearest], self.bearing.friction)

    def _next_states(self, grip: Grip, free: Array) -> tuple[Array, Array]:
        (shear, axial), (slip, rise), _ = self.movement(grip, free)
        push, depth = -self.nodes.facing * axial, self.nodes.facing * rise
        friction, length_slack = self.bearing.friction, _SLACK * np.abs(free[:-1]).max()
        force_slack = _SLACK * np.abs(push).max()
        touching = np.where(grip.touching, push >= -force_slack, depth > length_slack)
        if not touching.any():  # faces that look both ways, and no force
            touching[np.where(grip.touching, push, -np.inf).argmax()] = True
        if not friction:
            return touching, np.where(grip.slipping == 0, 1.0, grip.slipping)
        slipping, stays = grip.slipping.copy(), touching & grip.touching
        breaks_loose = stays & (grip.slipping == 0) & (np.abs(shear) > friction * push + force_slack)
        turns_back = stays & (grip.slipping * slip < -10 * length_slack)
        lands = touching & ~grip.touching
        slipping[breaks_loose] = -np.sign(shear[breaks_loose])
        slipping[turns_back] = 0
        slipping[lands] = (np.sign(slip) * (np.abs(slip) > friction * depth))[lands]
        return touching, slipping
