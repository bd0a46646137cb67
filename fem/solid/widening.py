"""The bore's true radius without a new mesh.

The cylinder is meshed with its bore at the piston's radius, so it has a layer too many, as thick as the clearance.
That is worth up to a part in a thousand of λ. To first order, taking the layer away is the same as applying the load

    ∫ [(σ_θ + p) v_r + r σ_z ∂v_z/∂z] dz

per unit of thickness, and reading the displacement one layer further out. All of it is known on the bore itself.
"""

import numpy as np

from fem.polynomials import gauss, lagrange, lagrange_slopes, piecewise
from fem.solid.space import Space
from geometries.arrays import Array
from geometries.shapes.outline import TOLERANCE, Tag


def bore_sides(space: Space) -> Array:
    """Which sides of the outline lie on the bore, within the engagement or beyond it."""
    ends = space.mesh.points[space.mesh.sides]
    radius = space.mesh.body.tagged(Tag.GAP)[0].start.real
    return (np.abs(ends.real - radius).max(axis=1) < TOLERANCE) & (ends[:, 0].imag > ends[:, 1].imag)


def widening(space: Space, breaks: Array, radial: Array, axial: Array) -> Array:
    """The change of each column of the compliance for a unit of clearance.

    `radial` and `axial` hold the displacement by bore side, node along it and load: those of the gap, P, P_j.
    """
    mesh, order, sides = space.mesh, space.order, bore_sides(space)
    gap, core = mesh.body.tagged(Tag.GAP), mesh.body.regions[0]
    radius, low, length = gap[0].start.real, min(edge.end.imag for edge in gap), sum(edge.length for edge in gap)
    points, weights = gauss(order + 1)
    top, bottom = mesh.points[mesh.sides[sides]].imag.T
    dz = np.outer(top - bottom, weights).ravel()
    u_r = (lagrange(order, points) @ radial).reshape(len(dz), -1)
    strain_z = (lagrange_slopes(order, points) @ axial / (bottom - top)[:, None, None]).reshape(len(dz), -1)

    in_gap, in_system = (np.repeat(mesh.sides_tagged(tag)[sides], len(points)) for tag in (Tag.GAP, Tag.SYSTEM))
    x = ((top[:, None] + np.outer(bottom - top, points)).ravel() - low) / length
    basis = piecewise(breaks, order, x) * in_gap[:, None]
    from_moments = basis @ np.linalg.inv(basis.T * dz / length @ basis)
    pressure = np.column_stack([from_moments, in_system, np.zeros(len(dz))])

    modulus, ratio = core.youngs_modulus, core.poisson_ratio
    in_plane, across = modulus / (1 - ratio**2), -ratio / (1 - ratio) * pressure
    stress_hoop = in_plane * (u_r / radius + ratio * strain_z) + across
    stress_z = in_plane * (strain_z + ratio * u_r / radius) + across
    # By reciprocity the gap's own columns are the test functions v.
    work = (u_r[:, :-2].T * dz) @ (stress_hoop + pressure) + (strain_z[:, :-2].T * dz) @ (radius * stress_z)
    lowest = bottom.argmin()
    if np.any(mesh.sides_tagged(Tag.SYSTEM) & (mesh.sides[:, 0] == mesh.sides[sides][lowest, 1])):
        work[:, -2] -= radius * axial[lowest, -1, :-2]  # the layer's lower end bore the system pressure
    strain_r = -(pressure + ratio * (stress_hoop + stress_z)) / modulus
    return work / (radius * length) + (from_moments.T * dz / length) @ strain_r
