"""Lagrange elements on a body's mesh: their unknowns, their shape functions, and integrals along the outline."""

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from skfem import Element, ElementTriP2, ElementTriP3, ElementTriP4, MeshTri1, MeshTri2
from skfem.assembly import Dofs
from skfem.quadrature import get_quadrature

from fem.polynomials import gauss, lagrange, lagrange_slopes
from fem.solid.dissection import dissect
from geometries.arrays import Array, Indices
from geometries.meshes.meshing import Mesh
from geometries.results import frozen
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

    @property
    def is_curved(self) -> bool:
        return isinstance(self.grid, MeshTri2)


class _Grid(MeshTri1):
    @staticmethod
    def build_entities(t: Indices, indices: list[list[int]], sort: bool = True) -> tuple[Indices, Indices]:
        """The same numbering of the sides as scikit-fem's own, which sorts pairs and takes five times as long."""
        ends, count = np.sort(np.hstack([t[pair] for pair in indices]), axis=0).astype(np.int64), int(t.max()) + 1
        keys, numbers = np.unique(ends[0] * count + ends[1], return_inverse=True)
        return np.array(np.divmod(keys, count), dtype=t.dtype), numbers.reshape(len(indices), -1)


def make_layout(mesh: Mesh) -> Layout:
    # Above second order the basis is silently wrong unless each triangle's vertices ascend.
    grid = _Grid(np.array([mesh.points.real, mesh.points.imag]), np.sort(mesh.triangles.T, axis=0).copy())
    count = len(mesh.points)
    keys = grid.facets[0].astype(np.int64) * count + grid.facets[1]
    side_keys = mesh.sides.min(axis=1).astype(np.int64) * count + mesh.sides.max(axis=1)
    facets = keys.searchsorted(side_keys)
    patches = dissect(mesh.points[mesh.triangles].mean(axis=1), grid.t2f.T)
    middles = mesh.points[grid.facets].mean(axis=0)
    if any(edge.turn for edge in mesh.body.edges):
        middles[facets] = mesh.side_points(np.array([0.5]))[:, 0]
        grid = MeshTri2(np.hstack([grid.p, [middles.real, middles.imag]]), grid.t)
    starts, ends = mesh.points[mesh.sides].T
    return Layout(mesh, grid, facets, np.column_stack([starts, middles[facets], ends]), patches)


@dataclass(frozen=True, eq=False)
class Mapping:
    """How the reference triangle lies on each triangle, at some places on it. Arrays go by place and triangle."""

    points: Array
    """r + iz."""
    by_r: Array
    by_z: Array
    """The factors that turn the two slopes on the reference triangle into ∂/∂r, and into ∂/∂z."""
    scale: Array
    """The triangle's area over that of the reference triangle."""


@cache
def _tabulated(element: type[Element], places: tuple[tuple[float, ...], ...]) -> Array:
    shape_of = element().lbasis
    tables = [shape_of(np.array(places), index) for index in range(len(element.doflocs))]
    return frozen(np.array([[*slopes, values] for values, slopes in tables]).transpose(1, 2, 0))


def _tables(element: Any, places: Array) -> Array:
    return _tabulated(element, tuple(map(tuple, places.tolist())))


def shape_tables(order: int, places: Array) -> Array:
    """The shape functions' two slopes and their values on the reference triangle, each by place and function."""
    return _tables(_ELEMENTS[order], places)


def quadrature(order: int) -> tuple[Array, Array]:
    """Places on the reference triangle and their weights, enough for the stiffness of elements of this order."""
    return get_quadrature(_ELEMENTS[order](), 2 * order)


def mapping(layout: Layout, places: Array) -> Mapping:
    grid = layout.grid
    radii, heights = grid.doflocs[:, grid.dofs.element_dofs if layout.is_curved else grid.t]
    tables = _tables(grid.elem, places)
    # Counted from each triangle's first corner, so that a very small triangle loses no digits.
    r_slopes, z_slopes = tables[:2] @ (radii - radii[0]), tables[:2] @ (heights - heights[0])
    jacobian = r_slopes[0] * z_slopes[1] - r_slopes[1] * z_slopes[0]
    return Mapping(
        points=tables[2] @ radii + 1j * (tables[2] @ heights),
        by_r=np.array([z_slopes[1], -z_slopes[0]]) / jacobian,
        by_z=np.array([-r_slopes[1], r_slopes[0]]) / jacobian,
        scale=np.abs(jacobian),
    )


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
        """Each triangle's unknowns, as a row: u_r and u_z of one node after another, with the inner nodes last."""
        nodes = self.dofs.element_dofs.T
        return np.stack([nodes, self._axial(nodes, self.mesh.regions > 0)], axis=2).reshape(len(nodes), -1)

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


def space_on(layout: Layout, order: int) -> Space:
    sides, dofs = layout.mesh.sides, Dofs(layout.grid, _ELEMENTS[order]())
    inner = dofs.facet_dofs[:, layout.facets].T
    inner = np.where(sides[:, :1] < sides[:, 1:], inner, inner[:, ::-1])
    return Space(layout, order, dofs, np.hstack([sides[:, :1], inner, sides[:, 1:]]))


def make_space(mesh: Mesh, order: int) -> Space:
    return space_on(make_layout(mesh), order)
