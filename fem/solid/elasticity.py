"""Linear axisymmetric elasticity of one part. Stiffness and loads are per radian: the factor 2π is left out."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from fem.solid.bearings import SeatNodes, Support, seat_nodes
from fem.solid.dissection import Reduced, eliminate
from fem.solid.space import Space
from fem.solid.stiffness import Rims, rim_stiffness
from geometries.arrays import Array, Indices
from geometries.shapes.assembly import Bearing
from geometries.shapes.outline import Tag


@dataclass(frozen=True, eq=False)
class Condensed:
    """A part on a soft seat, seen at a few `kept` unknowns, among which are those of its seat."""

    seat: SeatNodes
    kept: Indices
    flexibility: Array
    """Their displacement for a unit force on each."""
    displacements: Array
    """Their displacement under each load."""
    thrusts: Array
    """The upward force of each load."""
    reduced: Reduced

    def places(self, unknowns: Indices) -> Indices:
        return self.kept.searchsorted(unknowns)


def _mean_slip(space: Space, kept: Indices) -> Array:
    """The weights that give the sleeve's mean slip along a sliding joint."""
    sides, weights = space.mesh.sides_tagged(Tag.BOND), np.zeros(len(kept))
    # The two sides of the joint face opposite ways, so a pressure on both gives their nodes' areas with opposite signs.
    np.add.at(weights, kept.searchsorted(space.axial_along[sides]), space.side_forces[sides].real)
    return 2 * weights / np.abs(weights).sum()


def _condensed(space: Space, rims: Rims, watched: Indices, loads: Array, recoverable: bool) -> Condensed:
    seat, joint = seat_nodes(space), space.joint_nodes
    joint_unknowns = np.concatenate([space.size + joint, 2 * space.size + np.arange(len(joint))])
    kept = np.unique(np.concatenate([watched, seat.unknowns, joint_unknowns]))
    loads = loads.copy()
    loads[space.along[space.mesh.sides_tagged(Tag.AXIS)]] = 0
    reduced = eliminate(rims.matrices, rims.unknowns, space.layout.patches, kept, loads, recoverable)
    # One spring under the whole seat stops the part from drifting. It carries nothing once the seat's forces are added.
    stiffness, axial = reduced.stiffness, kept.searchsorted(seat.axial)
    spring, shares = stiffness[axial, axial].mean(), seat.even_shares(0.0)
    stiffness[np.ix_(axial, axial)] += spring * np.outer(shares, shares)
    if len(joint):
        slip = _mean_slip(space, kept)
        stiffness += spring * np.outer(slip, slip)
    factor, fault = lapack.dpotrf(stiffness.T, overwrite_a=True)
    if fault:
        raise np.linalg.LinAlgError("the stiffness is not positive")
    flexibility = lapack.dpotri(factor, overwrite_c=True)[0].T
    flexibility += np.tril(flexibility, -1).T
    if len(joint):  # a uniform shear on the joint takes back the mean slip
        sheared = flexibility @ slip
        flexibility -= np.outer(sheared, sheared / (slip @ sheared))
    axial_loads = loads[space.size :]
    thrusts = axial_loads.sum(axis=0)
    thrusts[np.abs(thrusts) < 1e-10 * np.abs(loads).sum(axis=0)] = 0
    return Condensed(seat, kept, flexibility, flexibility @ reduced.loads, thrusts, reduced)


def condensed(space: Space, watched: Indices, loads: Array) -> Condensed:
    """`loads` has a column for each load. The `watched` unknowns must lie on the outline."""
    return _condensed(space, rim_stiffness(space), watched, loads, recoverable=False)


def displacement(space: Space, load: Array, bearing: Bearing) -> Array:
    """Every unknown of a part under one load on its outline, with the seat's surface at u_z = 0."""
    rims = rim_stiffness(space)
    part = _condensed(space, rims, np.zeros(0, dtype=int), load[:, None], recoverable=True)
    seat, thrust = part.places(part.seat.unknowns), part.thrusts[0]
    support = Support(part.seat, bearing, part.flexibility[np.ix_(seat, seat)], part.seat.even_shares(thrust))
    free = np.append(part.displacements[seat, 0], thrust)
    forces, _, rise = support.movement(support.grip(free), free)
    at_kept = part.displacements + part.flexibility[:, seat] @ forces.reshape(-1, 1)
    result = part.reduced.recovered(at_kept)[:, 0]
    result[space.along[space.mesh.sides_tagged(Tag.AXIS)]] = 0
    result[rims.inside] = (rims.interior @ result[rims.unknowns, None])[..., 0]
    result[space.size :] += rise
    return result
