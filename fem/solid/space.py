"""Lagrange elements on a body's mesh, and integrals along its outline."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from skfem import Basis, ElementTriP2, ElementTriP3, ElementTriP4, MeshTri1, MeshTri2
from skfem.assembly import Dofs

from fem.polynomials import gauss, lagrange, lagrange_slopes
from geometries.arrays import Array, Indices
from geometries.meshes.meshing import Mesh
from geometries.shapes.outline import Tag

_ELEMENTS = {2: ElementTriP2, 3: ElementTriP3, 4: ElementTriP4}


@dataclass(frozen=True, eq=False)
class Space:
    """A scalar basis, used for u_r and for u_z. `along` lists its unknowns along each side of the outline."""

    mesh: Mesh
    order: int
    grid: MeshTri1
    dofs: Dofs
    along: Indices

    @cached_property
    def basis(self) -> Basis:
        return Basis(self.grid, self.dofs.element, intorder=2 * self.order, dofs=self.dofs, disable_doflocs=True)

    @property
    def size(self) -> int:
        return int(self.dofs.N)

    @property
    def by_element(self) -> Indices:
        """Each triangle's unknowns, as a row: those of u_r, then those of u_z."""
        return np.hstack([self.dofs.element_dofs.T, self.size + self.dofs.element_dofs.T])

    def unknowns_on(self, tag: Tag) -> Indices:
        return np.unique(self.along[self.mesh.sides_tagged(tag)])

    def pressure_load(self, *tags: Tag) -> Array:
        """The load, u_r's half then u_z's, of unit pressure on the tagged edges: −∫ v·n r ds.

        scikit-fem's FacetBasis fails on small curved elements, so the sides are integrated here.
        """
        points, weights = gauss(self.order + 2)
        chosen = self.mesh.sides_tagged(*tags)
        shape = self.mesh.side_points(np.linspace(0, 1, 3))[chosen]
        inward = 1j * (shape @ lagrange_slopes(2, points).T)
        force = (inward * (shape @ lagrange(2, points).T).real * weights) @ lagrange(self.order, points)
        unknowns = self.along[chosen].ravel()
        return np.concatenate([np.bincount(unknowns, part.ravel(), self.size) for part in (force.real, force.imag)])


def make_space(mesh: Mesh, order: int) -> Space:
    # Above second order the basis is silently wrong unless each triangle's vertices ascend.
    grid = MeshTri1(np.array([mesh.points.real, mesh.points.imag]), np.sort(mesh.triangles.T, axis=0).copy())
    count = len(mesh.points)
    keys = grid.facets[0].astype(np.int64) * count + grid.facets[1]
    by_key = np.argsort(keys)
    facets = by_key[np.searchsorted(keys[by_key], mesh.sides.min(axis=1) * count + mesh.sides.max(axis=1))]
    if any(edge.turn for edge in mesh.body.edges):
        middles = mesh.points[grid.facets].mean(axis=0)
        middles[facets] = mesh.side_points(np.array([0.5]))[:, 0]
        grid = MeshTri2(np.hstack([grid.p, [middles.real, middles.imag]]), grid.t)
    dofs = Dofs(grid, _ELEMENTS[order]())
    inner = dofs.facet_dofs[:, facets].T
    inner = np.where(mesh.sides[:, :1] < mesh.sides[:, 1:], inner, inner[:, ::-1])
    return Space(mesh, order, grid, dofs, np.hstack([mesh.sides[:, :1], inner, mesh.sides[:, 1:]]))


@cache
def embedding(order: int, finer: int) -> Array:
    """The matrix that takes a triangle's unknowns of one order to those of the same field in a higher order."""
    element, nodes = _ELEMENTS[order](), _ELEMENTS[finer].doflocs.T
    return np.kron(np.eye(2), np.array([element.lbasis(nodes, i)[0] for i in range(len(element.doflocs))]).T)
