"""The bore's true radius without a new mesh.

The cylinder is meshed with its bore at the piston's radius, so it has a layer too many, as thick as the clearance.
That is worth up to a part in a thousand of λ. To first order, taking the layer away is the same as applying the load

    ∫ [(σ_θ + p) v_r + r σ_z ∂v_z/∂z] dz

per unit of thickness, and reading the displacement one layer further out. All of it is known on the bore itself.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, solveh_banded

from fem.polynomials import gauss, lagrange, lagrange_slopes
from fem.solid.dissection import mirror
from fem.solid.space import Space
from fem.solid.trace import Trace
from geometries.arrays import Array, Indices
from geometries.shapes.outline import TOLERANCE, Tag


def bore_sides(space: Space, trace: Trace) -> Array:
    """Which sides of the outline lie on the bore, within the engagement or beyond it. A piston has none."""
    ends = space.mesh.points[space.mesh.sides]
    at_radius = np.abs(ends.real - trace.radius).max(axis=1) < TOLERANCE
    return at_radius & (ends[:, 0].imag > ends[:, 1].imag) & trace.is_bore


@dataclass(frozen=True, eq=False)
class _Moments:
    """The gap's loads are moments ∫ p N dx. They stand for a pressure that is a sum of the same polynomials N."""

    in_gap: Array
    """Which of the bore's sides lie in the gap."""
    nodes: Indices
    """The gap's nodes along each of those sides, downward."""
    weights: Array
    """N dx, by side, node and Gauss point."""
    bands: Array
    """The lower bands of ∫ N N dx."""

    def of(self, values: Array) -> Array:
        """From columns of values at the Gauss points of all the bore's sides."""
        by_side = self.weights @ values.reshape(len(self.in_gap), -1, values.shape[1])[self.in_gap]
        moments = np.zeros((self.bands.shape[1], values.shape[1]))
        moments[self.nodes[:, 1:]] = by_side[:, 1:]
        moments[self.nodes[:, 0]] += by_side[:, 0]
        return moments

    def pressures_of(self, moments: Array) -> Array:
        """The values at the nodes, for each column of moments."""
        return solveh_banded(self.bands, moments, lower=True, check_finite=False)


def _moments(trace: Trace, order: int, top: Array, bottom: Array, in_gap: Array) -> _Moments:
    """From the heights of the ends of the bore's sides."""
    points, weights = gauss(order + 1)
    shapes, dx = lagrange(order, points), (top - bottom)[in_gap] / trace.length
    pieces = trace.breaks.searchsorted(((top + bottom)[in_gap] / 2 - trace.low) / trace.length) - 1
    nodes = pieces[:, None] * order + np.arange(order, -1, -1)
    weighted = dx[:, None, None] * (shapes.T * weights)
    products, bands = weighted @ shapes, np.zeros((order + 1, len(trace.unknowns)))
    upper, lower = np.triu_indices(order + 1)
    np.add.at(bands, (lower - upper, nodes[:, lower]), products[:, upper, lower])
    bands[0, bands[0] == 0] = 1  # the nodes inside a groove bear nothing
    return _Moments(in_gap, nodes, weighted, bands)


def widening(space: Space, trace: Trace, response: Array, radial: Indices, axial: Indices) -> Array:
    """The change of a compliance's `columns` for a unit of clearance.

    `response` has displacements for each column of the compliance. `radial` and `axial` are its rows for u_r and u_z,
    by bore side and node along it. By reciprocity, the test function v of each row of the result is the displacement
    under the force of that row's own column.
    """
    mesh, order, sides = space.mesh, space.order, bore_sides(space, trace)
    radius, nodes, count = trace.radius, len(trace.unknowns), response.shape[1]
    pressed = slice(nodes, nodes + len(trace.pressed_sides))
    points, weights = gauss(order + 1)
    top, bottom = mesh.points[mesh.sides[sides]].imag.T
    dz = np.outer(top - bottom, weights).ravel()
    hoop = (lagrange(order, points) / radius @ response[radial]).reshape(-1, count)
    along = (lagrange_slopes(order, points) / (bottom - top)[:, None, None] @ response[axial]).reshape(-1, count)

    # With these strains, σ_θ = in_plane (hoop + ν along) − across p, and σ_z likewise.
    modulus, ratio = mesh.body.regions[0].youngs_modulus, mesh.body.regions[0].poisson_ratio
    in_plane, across = modulus / (1 - ratio**2), ratio / (1 - ratio)
    moments = _moments(trace, order, top, bottom, mesh.sides_tagged(Tag.GAP)[sides])
    on_sides = np.repeat(trace.pressed_sides[:, sides], len(points), axis=1) * (radius * dz)
    work_of_pressed = (1 - across) * (on_sides @ hoop) - across * (on_sides @ along)
    gap_hoop, gap_along = moments.of(hoop), moments.of(along)
    change = _strain_work(hoop, along, ratio, in_plane * radius * dz)
    del hoop, along  # on a fine mesh, each of these arrays takes tens of megabytes
    # From here on, the moments of the radial strain −across (hoop + along), and of the strain that p works against.
    gap_radial = -across * (gap_hoop + gap_along)
    gap_hoop += gap_radial
    del gap_along
    change[:, :nodes] += moments.pressures_of(radius * trace.length * gap_hoop).T
    change[:, pressed] += work_of_pressed.T
    del gap_hoop
    own = np.r_[:nodes, pressed.stop : count]
    change = change[np.append(own, 0)]
    change[-1] = 0  # the row of the thrust

    # Where a face under pressure meets the bore, the layer's end bore that pressure too.
    off_bore = trace.pressed_sides & ~sides
    for end, sign in ((0, 1), (-1, -1)):
        meets = off_bore @ (mesh.sides[:, -1 - end, None] == mesh.sides[sides, end])
        (ends,) = meets.any(axis=0).nonzero()
        v_z = np.column_stack([response[np.ix_(axial[ends, end], own)], np.ones(len(ends))])
        change[:, pressed] += sign * radius * v_z.T @ meets[:, ends].T
    change[:nodes] /= trace.force_per_moment

    # The displacement is read one layer further out, which adds the radial strain.
    gap_radial[moments.nodes, moments.nodes] -= (1 - 2 * ratio * across) / modulus
    change[:nodes] += moments.pressures_of(gap_radial)
    return change


def _strain_work(hoop: Array, along: Array, ratio: float, weights: Array) -> Array:
    """Σ weight [hoop (hoop + ν along) + along (along + ν hoop)] for each pair of columns. It overwrites the strains.

    Written as a sum of two squares, it takes half the arithmetic.
    """
    hoop += ratio * along
    hoop *= np.sqrt(weights)[:, None]
    along *= np.sqrt((1 - ratio**2) * weights)[:, None]
    work = blas.dsyrk(1.0, along.T, 1.0, blas.dsyrk(1.0, hoop.T), overwrite_c=True).T
    mirror(work)
    return work
