"""The bore's true radius without a new mesh.

The cylinder is meshed with its bore at the piston's radius, so it has a layer too many, as thick as the clearance.
That is worth up to a part in a thousand of λ. To first order, taking the layer away is the same as applying the load

    ∫ [(σ_θ + p) v_r + r σ_z ∂v_z/∂z] dz

per unit of thickness, and reading the displacement one layer further out. All of it is known on the bore itself.
"""

import numpy as np
from scipy.linalg import solveh_banded

from fem.polynomials import gauss, lagrange, lagrange_slopes, piecewise
from fem.solid.space import Space
from fem.solid.trace import Trace
from geometries.arrays import Array
from geometries.shapes.outline import TOLERANCE, Tag


def bore_sides(space: Space, trace: Trace) -> Array:
    """Which sides of the outline lie on the bore, within the engagement or beyond it. A piston has none."""
    ends = space.mesh.points[space.mesh.sides]
    at_radius = np.abs(ends.real - trace.radius).max(axis=1) < TOLERANCE
    return at_radius & (ends[:, 0].imag > ends[:, 1].imag) & trace.is_bore


def _pressures_of_moments(basis: Array, weights: Array, order: int) -> Array:
    """At each point (rows), the pressure whose ∫ p N dx is 1 for one N (columns) and 0 for all others."""
    weighted = basis * weights[:, None]
    bands = np.zeros((order + 1, basis.shape[1]))
    for offset in range(order + 1):
        count = basis.shape[1] - offset
        bands[offset, :count] = np.einsum("pn,pn->n", weighted[:, :count], basis[:, offset:])
    bands[0, bands[0] == 0] = 1  # the nodes inside a groove bear nothing
    return solveh_banded(bands, basis.T, lower=True, check_finite=False).T


def widening(space: Space, trace: Trace, radial: Array, axial: Array) -> Array:
    """The change of a compliance's `columns` for a unit of clearance.

    `radial` and `axial` hold the displacement by bore side, node along it, and column of the compliance.
    """
    mesh, order, sides = space.mesh, space.order, bore_sides(space, trace)
    radius, nodes, pressures = trace.radius, len(trace.unknowns), len(trace.pressed_sides)
    points, weights = gauss(order + 1)
    top, bottom = mesh.points[mesh.sides[sides]].imag.T
    dz = np.outer(top - bottom, weights).ravel()
    u_r = (lagrange(order, points) @ radial).reshape(len(dz), -1)
    strain_z = (lagrange_slopes(order, points) @ axial / (bottom - top)[:, None, None]).reshape(len(dz), -1)

    x = ((top[:, None] + np.outer(bottom - top, points)).ravel() - trace.low) / trace.length
    in_gap = np.repeat(mesh.sides_tagged(Tag.GAP)[sides], len(points))
    basis = piecewise(trace.breaks, order, x) * in_gap[:, None]
    pressure = np.zeros(u_r.shape)
    pressure[:, :nodes] = _pressures_of_moments(basis, dz / trace.length, order)
    pressure[:, nodes : nodes + pressures] = np.repeat(trace.pressed_sides[:, sides].T, len(points), axis=0)

    modulus, ratio = mesh.body.regions[0].youngs_modulus, mesh.body.regions[0].poisson_ratio
    in_plane, across = modulus / (1 - ratio**2), -ratio / (1 - ratio) * pressure
    stress_hoop = in_plane * (u_r / radius + ratio * strain_z) + across
    stress_z = in_plane * (strain_z + ratio * u_r / radius) + across
    strain_r = -(pressure + ratio * (stress_hoop + stress_z)) / modulus

    # By reciprocity, the test function v of each row is the displacement under the force of that row's own column.
    own = np.r_[:nodes, nodes + pressures : u_r.shape[1]]
    change = np.zeros((len(own) + 1, u_r.shape[1]))
    change[:-1] = (u_r[:, own].T * dz) @ (stress_hoop + pressure) + (strain_z[:, own].T * dz) @ (radius * stress_z)
    # Where a face under pressure meets the bore, the layer's end bore that pressure too. The last row is the thrust.
    off_bore = trace.pressed_sides & ~sides
    for end, sign in ((0, 1), (-1, -1)):
        meets = mesh.sides[:, -1 - end, None] == mesh.sides[sides, end]
        v_z = np.column_stack([axial[:, end, own], np.ones(len(top))])
        change[:, nodes : nodes + pressures] += sign * radius * v_z.T @ (off_bore @ meets).T
    change[:nodes] /= trace.force_per_moment
    change[:nodes] += (pressure[:, :nodes].T * dz / trace.length) @ strain_r
    return change
