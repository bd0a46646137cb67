"""Linear axisymmetric elasticity of one part. Stiffness and loads are per radian: the factor 2π is left out."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas

from fem.solid.bearings import SeatNodes, Support, seat_nodes
from fem.solid.dissection import Eliminated, eliminate, tie_down
from fem.solid.space import Space
from fem.solid.stiffness import Rims, rim_stiffness
from geometries.arrays import Array, Indices
from geometries.shapes.assembly import Bearing
from geometries.shapes.outline import Tag


@dataclass(frozen=True, eq=False)
class Condensed:
    """A part on a soft seat whose mean height is held, seen at a few `kept` unknowns, among which are its seat's."""

    seat: SeatNodes
    kept: Indices
    flexibility: Array
    """Their displacement for a unit force on each."""
    displacements: Array
    """Their displacement under each load."""
    thrusts: Array
    """The upward force of each load."""

    def places(self, unknowns: Indices) -> Indices:
        """Of these among the kept ones."""
        ascending = np.argsort(self.kept)
        return ascending[self.kept.searchsorted(unknowns, sorter=ascending)]


@dataclass(frozen=True, eq=False)
class _Holds:
    """What stops a part from drifting along z, and a sliding sleeve from drifting on its core. Rows are unknowns.

    Each column of `means` is a mean that is held at zero: of the seat's height, and of the slip along the joint. Its
    weights also spread the force that this takes: as an even pressure on the seat, and an even shear on the joint.
    """

    means: Array
    drifts: Array
    """The rigid movements that change one of the means by a unit, and leave the other."""
    tied: Indices
    """One u_z of each rigid body."""


def _holds(space: Space, seat: SeatNodes) -> _Holds:
    joint = space.joint_nodes
    means, rigid = np.zeros((2, space.unknown_count, 2 if len(joint) else 1))
    means[seat.axial, 0] = seat.even_shares(0.0)
    rigid[space.size :, 0] = 1
    if not len(joint):
        return _Holds(means, rigid, seat.axial[[seat.areas.argmax()]])
    # The two sides of the joint face opposite ways, so a pressure on both gives their nodes' areas with opposite signs.
    sides = space.mesh.sides_tagged(Tag.BOND)
    np.add.at(means[:, 1], space.axial_along[sides], space.side_forces[sides].real)
    rigid[space.by_element[space.mesh.regions > 0, 1::2], 1] = 1
    return _Holds(means, rigid @ np.linalg.inv(means.T @ rigid), np.array([space.size + joint[0], 2 * space.size]))


def _eliminated(
    space: Space, rims: Rims, holds: _Holds, watched: Indices, loads: Array, recoverable: bool = False
) -> Eliminated:
    """With the part tied down at one point, under loads that the holds have balanced."""
    balanced = loads - holds.means @ (holds.drifts.T @ loads)
    balanced[space.along[space.mesh.sides_tagged(Tag.AXIS)]] = 0
    tie_down(rims.matrices, rims.unknowns, holds.tied)
    watched = np.concatenate([watched, np.flatnonzero(holds.means.any(axis=1))])
    return eliminate(rims.matrices, rims.unknowns, space.layout.patches, watched, balanced, recoverable)


def _held(space: Space, seat: SeatNodes, holds: _Holds, tied: Eliminated, loads: Array) -> Condensed:
    """Let the holds balance each unit force too, and take back the drift. It overwrites the tied part's flexibility."""
    means, drifts = holds.means[tied.watched], holds.drifts[tied.watched]
    by_holds = tied.flexibility @ means
    by_holds -= drifts @ (means.T @ by_holds) / 2
    one, other = np.hstack([drifts, by_holds]), np.hstack([by_holds, drifts])
    flexibility = blas.dgemm(-1.0, one, other, 1.0, tied.flexibility.T, trans_b=True, overwrite_c=True).T
    displacements = tied.displacements - drifts @ (means.T @ tied.displacements)
    thrusts = loads[space.size :].sum(axis=0)
    thrusts[np.abs(thrusts) < 1e-10 * np.abs(loads).sum(axis=0)] = 0
    return Condensed(seat, tied.watched, flexibility, displacements, thrusts)


def condensed(space: Space, watched: Indices, loads: Array) -> Condensed:
    """`loads` has a column for each load. The `watched` unknowns must lie on the outline."""
    seat = seat_nodes(space)
    holds = _holds(space, seat)
    tied = _eliminated(space, rim_stiffness(space), holds, np.concatenate([watched, seat.unknowns]), loads)
    return _held(space, seat, holds, tied, loads)


def displacement(space: Space, load: Array, bearing: Bearing) -> Array:
    """Every unknown of a part under one load on its outline, with the seat's surface at u_z = 0."""
    rims, seat = rim_stiffness(space), seat_nodes(space)
    holds = _holds(space, seat)
    tied = _eliminated(space, rims, holds, seat.unknowns, load[:, None], recoverable=True)
    part = _held(space, seat, holds, tied, load[:, None])
    places, thrust = part.places(seat.unknowns), part.thrusts[0]
    support = Support(seat, bearing, part.flexibility[np.ix_(places, places)], seat.even_shares(thrust))
    free = np.append(part.displacements[places, 0], thrust)
    seat_forces, _, rise = support.movement(support.grip(free), free)
    forces = np.bincount(seat.unknowns, seat_forces.ravel(), len(load))
    forces -= holds.means @ (holds.drifts.T @ forces)
    result = tied.recovered(forces[tied.watched, None])[:, 0]
    result[space.along[space.mesh.sides_tagged(Tag.AXIS)]] = 0
    result[rims.inside] = (rims.interior @ result[rims.unknowns, None])[..., 0]
    result -= holds.drifts @ (holds.means.T @ result)
    result[space.size :] += rise
    return result
