"""Linear axisymmetric elasticity of one part. Stiffness and loads are per radian: the factor 2π is left out."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack

from fem.solid.bearings import SeatNodes, Support, seat_nodes
from fem.solid.dissection import Reduced, eliminate
from fem.solid.space import Space
from geometries.arrays import Array, Indices
from geometries.meshes.meshing import Mesh
from geometries.shapes.assembly import Bearing
from geometries.shapes.outline import Tag

_BATCH = 64
"""Triangles whose matrices are made together. Larger batches fall out of the processor's cache."""


def lame_constants(mesh: Mesh) -> tuple[Array, Array]:
    """The first constant and the shear modulus, as a column with a row for each triangle."""
    modulus, ratio = np.array([(r.youngs_modulus, r.poisson_ratio) for r in mesh.body.regions])[mesh.regions].T
    shear = modulus / (2 * (1 + ratio))
    return (2 * shear * ratio / (1 - 2 * ratio))[:, None], shear[:, None]


def element_stiffness(space: Space, triangles: slice = slice(None)) -> Array:
    """Each triangle's matrix, from ∫ [first div u div v + 2 shear ε(u):ε(v)] r dr dz with the hoop strain u_r/r."""
    places, weights = space.quadrature()
    shapes = space.shapes(places, triangles)
    radius = shapes.points.real
    volume = weights * shapes.scale * radius
    first, shear = ((constant[triangles] * volume)[..., None] for constant in lame_constants(space.mesh))
    by_r, by_z, hoop = shapes.by_r, shapes.by_z, shapes.values / radius[..., None]
    spread = by_r + hoop  # what u_r adds to div u
    first_spread, shear_by_r, shear_by_z = first * spread, shear * by_r, shear * by_z
    along_r, along_z = by_r.mT @ shear_by_r, by_z.mT @ shear_by_z
    count = by_r.shape[2]
    matrices = np.empty((len(radius), 2 * count, 2 * count))
    radial, axial = slice(count), slice(count, None)
    matrices[:, radial, radial] = spread.mT @ first_spread + 2 * (along_r + hoop.mT @ (shear * hoop)) + along_z
    matrices[:, axial, axial] = by_z.mT @ (first * by_z) + 2 * along_z + along_r
    matrices[:, axial, radial] = by_z.mT @ first_spread + by_r.mT @ shear_by_z
    matrices[:, radial, axial] = matrices[:, axial, radial].mT
    return matrices


@dataclass(frozen=True, eq=False)
class _Rims:
    """Each triangle's matrix among the unknowns on its rim. Those `inside` are `interior` @ those on the rim."""

    matrices: Array
    unknowns: Indices
    inside: Indices
    interior: Array


def _rims(space: Space) -> _Rims:
    """Loads act on the outline alone, so the unknowns inside a triangle can go at once. u_r is zero on the axis."""
    unknowns = space.by_element
    on_rim = np.arange(unknowns.shape[1]) % (unknowns.shape[1] // 2) < 3 * space.order
    rim, inside = np.flatnonzero(on_rim), np.flatnonzero(~on_rim)
    matrices = np.empty((len(unknowns), len(rim), len(rim)))
    interior = np.empty((len(unknowns), len(inside), len(rim)))
    for start in range(0, len(unknowns), _BATCH):
        batch = slice(start, start + _BATCH)
        whole = element_stiffness(space, batch)
        inner_rows = whole.take(inside, axis=1)
        coupling = inner_rows.take(rim, axis=2)
        interior[batch] = -np.linalg.inv(inner_rows.take(inside, axis=2)) @ coupling
        matrices[batch] = whole.take(rim, axis=1).take(rim, axis=2) + coupling.mT @ interior[batch]
    on_axis = np.zeros(space.unknown_count, dtype=bool)
    on_axis[space.along[space.mesh.sides_tagged(Tag.AXIS)]] = True
    triangle, place = np.nonzero(on_axis[unknowns[:, rim]])
    diagonal = matrices[triangle, place, place]
    matrices[triangle, place, :] = matrices[triangle, :, place] = 0
    matrices[triangle, place, place] = diagonal
    return _Rims(matrices, unknowns[:, rim], unknowns[:, inside], interior)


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


def _condensed(space: Space, rims: _Rims, watched: Indices, loads: Array, recoverable: bool) -> Condensed:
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
    return _condensed(space, _rims(space), watched, loads, recoverable=False)


def displacement(space: Space, load: Array, bearing: Bearing) -> Array:
    """Every unknown of a part under one load on its outline, with the seat's surface at u_z = 0."""
    rims = _rims(space)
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
