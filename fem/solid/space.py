"""Lagrange elements on a body's mesh: their unknowns, their shape functions, and integrals along the outline."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from skfem import Element, ElementTriP2, ElementTriP3, ElementTriP4, MeshTri1, MeshTri2
from skfem.assembly import Dofs
from skfem.quadrature import get_quadrature

from fem.polynomials import gauss, lagrange, lagrange_slopes
from fem.solid.dissection import dissect
from geometries.arrays import Array, Indices
from geometries.meshes.meshing import Mesh
from geometries.shapes.outline import Tag

_ELEMENTS = {2: ElementTriP2, 3: ElementTriP3, 4: ElementTriP4}


@dataclass(frozen=True, eq=False)
class Layout:
    """What all orders share: scikit-fem's view of a mesh, and the patches in which its triangles are eliminated."""

    mesh: Mesh
    grid: MeshTri1
    facets: Indices
    """scikit-fem's number for each side of the outline."""
    side_shapes: Array
    """The start, the middle and the end of each side of the outline."""
    patches: Indices


def make_layout(mesh: Mesh) -> Layout:
    # Above second order the basis is silently wrong unless each triangle's vertices ascend.
    grid = MeshTri1(np.array([mesh.points.real, mesh.points.imag]), np.sort(mesh.triangles.T, axis=0).copy())
    count = len(mesh.points)
    keys = grid.facets[0].astype(np.int64) * count + grid.facets[1]
    by_key = np.argsort(keys)
    side_keys = mesh.sides.min(axis=1).astype(np.int64) * count + mesh.sides.max(axis=1)
    facets = by_key[np.searchsorted(keys[by_key], side_keys)]
    patches = dissect(mesh.points[mesh.triangles].mean(axis=1), grid.t2f.T)
    middles = mesh.points[grid.facets].mean(axis=0)
    if any(edge.turn for edge in mesh.body.edges):
        middles[facets] = mesh.side_points(np.array([0.5]))[:, 0]
        grid = MeshTri2(np.hstack([grid.p, [middles.real, middles.imag]]), grid.t)
    starts, ends = mesh.points[mesh.sides].T
    return Layout(mesh, grid, facets, np.column_stack([starts, middles[facets], ends]), patches)


@dataclass(frozen=True, eq=False)
class Shapes:
    """The shape functions at some places in every triangle. `points` are r + iz, by triangle and place."""

    points: Array
    values: Array
    """By place and function, the same in every triangle."""
    by_r: Array
    by_z: Array
    """The slopes, by triangle, place and function."""
    scale: Array
    """The triangle's area over that of the reference triangle, by triangle and place."""


@cache
def _tabulated(element: type[Element], places: tuple[tuple[float, ...], ...]) -> Array:
    """The values and the two slopes on the reference triangle, by place and function."""
    shape_of = element().lbasis
    tables = [shape_of(np.array(places), index) for index in range(len(element.doflocs))]
    return np.array([[values, *slopes] for values, slopes in tables]).transpose(1, 2, 0).copy()


@dataclass(frozen=True, eq=False)
class Space:
    """The unknowns of a displacement: u_r at each of the `size` nodes, then u_z at each.

    Where a sleeve slides on its core, the sleeve's own u_z along the joint follow these.
    """

    layout: Layout
    order: int
    dofs: Dofs
    along: Indices
    """The nodes along each side of the outline. They are also the numbers of its u_r."""

    @property
    def mesh(self) -> Mesh:
        return self.layout.mesh

    @property
    def size(self) -> int:
        return int(self.dofs.N)

    @cached_property
    def joint_nodes(self) -> Indices:
        """The nodes at which core and sleeve each have a u_z."""
        return self.nodes_on(Tag.BOND) if self.mesh.body.sliding_joint else np.zeros(0, dtype=int)

    @property
    def unknown_count(self) -> int:
        return 2 * self.size + len(self.joint_nodes)

    def _axial(self, nodes: Indices, in_sleeve: Array) -> Indices:
        """The numbers of u_z for rows of nodes, each of which belongs to the core or to the sleeve."""
        if not len(self.joint_nodes):
            return self.size + nodes
        for_sleeve = self.size + np.arange(self.size)
        for_sleeve[self.joint_nodes] = 2 * self.size + np.arange(len(self.joint_nodes))
        return np.where(in_sleeve[:, None], for_sleeve[nodes], self.size + nodes)

    @cached_property
    def by_element(self) -> Indices:
        """Each triangle's unknowns, as a row: those of u_r, then those of u_z."""
        nodes = self.dofs.element_dofs.T
        return np.hstack([nodes, self._axial(nodes, self.mesh.regions > 0)])

    @property
    def sleeve_sides(self) -> Array:
        """Which sides of the outline belong to the sleeve."""
        return self.mesh.edges >= len(self.mesh.body.regions[0].loop)

    @cached_property
    def axial_along(self) -> Indices:
        """The numbers of u_z along each side of the outline."""
        return self._axial(self.along, self.sleeve_sides)

    def nodes_on(self, tag: Tag) -> Indices:
        return np.unique(self.along[self.mesh.sides_tagged(tag)])

    @cached_property
    def side_forces(self) -> Array:
        """The force r + iz on each node of each side for a unit pressure: −∫ N n r ds.

        scikit-fem's FacetBasis fails on small curved elements, so the sides are integrated here.
        """
        points, weights = gauss(self.order + 2)
        shapes = self.layout.side_shapes
        inward = 1j * ((shapes - shapes[:, :1]) @ lagrange_slopes(2, points).T)
        radius = shapes.real @ lagrange(2, points).T
        return (inward * radius * weights) @ lagrange(self.order, points)

    def load_on(self, sides: Array) -> Array:
        """The load on each unknown for a unit pressure on the chosen sides of the outline."""
        forces = self.side_forces[sides].ravel()
        unknowns = np.concatenate([self.along[sides].ravel(), self.axial_along[sides].ravel()])
        return np.bincount(unknowns, np.concatenate([forces.real, forces.imag]), self.unknown_count).astype(float)

    def pressure_load(self, *tags: Tag) -> Array:
        return self.load_on(self.mesh.sides_tagged(*tags))

    def quadrature(self) -> tuple[Array, Array]:
        """Places on the reference triangle, and their weights."""
        return get_quadrature(self.dofs.element, 2 * self.order)

    def shapes(self, places: Array, triangles: slice = slice(None)) -> Shapes:
        """At places on the reference triangle. Points are complex numbers, so ∇N is ∂N/∂r + i ∂N/∂z."""
        grid, key = self.layout.grid, tuple(map(tuple, places.tolist()))
        corners = (grid.doflocs[0] + 1j * grid.doflocs[1])[grid.dofs.element_dofs.T[triangles]]
        map_values, *map_slopes = _tabulated(grid.elem, key)
        first, second = ((corners - corners[:, :1]) @ slopes.T for slopes in map_slopes)
        jacobian = (first.conj() * second).imag
        values, by_first, by_second = _tabulated(_ELEMENTS[self.order], key)
        first, second = (first / jacobian)[..., None], (second / jacobian)[..., None]
        return Shapes(
            points=corners @ map_values.T,
            values=values,
            by_r=second.imag * by_first - first.imag * by_second,
            by_z=first.real * by_second - second.real * by_first,
            scale=np.abs(jacobian),
        )


def space_on(layout: Layout, order: int) -> Space:
    sides, dofs = layout.mesh.sides, Dofs(layout.grid, _ELEMENTS[order]())
    inner = dofs.facet_dofs[:, layout.facets].T
    inner = np.where(sides[:, :1] < sides[:, 1:], inner, inner[:, ::-1])
    return Space(layout, order, dofs, np.hstack([sides[:, :1], inner, sides[:, 1:]]))


def make_space(mesh: Mesh, order: int) -> Space:
    return space_on(make_layout(mesh), order)
