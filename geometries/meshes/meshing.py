"""Graded meshes that need no setting, and the same mesh moved onto a slightly different body."""

import itertools
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from geometries.arrays import Array, Indices
from geometries.meshes.grading import check_size, divide, points_along
from geometries.meshes.triangulation import triangulate
from geometries.results import Frozen
from geometries.shapes.outline import Body, Region, Tag, area


@dataclass(frozen=True, eq=False)
class Mesh(Frozen):
    """Triangles over a body, with their corners as the complex numbers r + iz."""

    body: Body
    points: Array
    triangles: Indices
    regions: Indices
    """The region of each triangle."""
    sides: Indices
    """The two nodes of each side that lies on an edge of the body."""
    edges: Indices
    """The edge on which each side lies."""
    shares: Array
    """How far along that edge each side starts and ends, from 0 to 1."""

    def sides_tagged(self, *tags: Tag) -> Array:
        return np.array([edge.tag in tags for edge in self.body.edges])[self.edges]

    def side_points(self, along: Array) -> Array:
        """Points on the true outline, at these shares of the way along each side."""
        shares = self.shares[:, :1] + np.diff(self.shares) * along
        return points_along(self.body.edges, np.broadcast_to(self.edges[:, None], shares.shape), shares)


def mesh_body(body: Body, refinement: float = 0) -> Mesh:
    """Each step of refinement halves the elements, and divides those at singular corners by eight."""
    without_materials = Body(body.name, tuple(Region(region.loop, 1.0, 0.0) for region in body.regions))
    return replace(_mesh_shape(without_materials, refinement), body=body)


@lru_cache(maxsize=16)
def _mesh_shape(body: Body, refinement: float) -> Mesh:
    boundary, shares, nodes = _boundary_nodes(body, divide(body, refinement))
    sides = np.array([side for along_edge in nodes for side in itertools.pairwise(along_edge)])
    check_size(body, _expected_triangles(body, np.abs(boundary[sides[:, 1]] - boundary[sides[:, 0]])))
    remaining = iter(nodes)
    loops = [[node for _ in region.loop for node in next(remaining)[:-1]] for region in body.regions]
    points, triangles, regions = triangulate(boundary, loops)
    check_size(body, len(triangles))
    return Mesh(
        body=body,
        points=points,
        triangles=triangles,
        regions=regions,
        sides=sides,
        edges=np.repeat(np.arange(len(nodes)), [len(along_edge) - 1 for along_edge in nodes]),
        shares=np.array([side for along_edge in shares for side in itertools.pairwise(along_edge.tolist())]),
    )


def _boundary_nodes(body: Body, wanted: list[Array]) -> tuple[Array, list[Array], list[list[int]]]:
    """The points on the edges; and along each edge their shares and numbers. Both sides of a joint have the same."""
    numbers: dict[complex, int] = {}
    index_by_ends: dict[tuple[complex, complex], int] = {}
    shares: list[Array] = []
    nodes: list[list[int]] = []
    for edge, along in zip(body.edges, wanted, strict=True):
        twin = index_by_ends.get((edge.end, edge.start)) if edge.tag == Tag.BOND else None
        index_by_ends[edge.start, edge.end] = len(nodes)
        if twin is None:
            stops = [edge.start, *edge.at(along[1:-1]).tolist(), edge.end]
            shares.append(along)
            nodes.append([numbers.setdefault(point, len(numbers)) for point in stops])
        else:
            shares.append(1 - shares[twin][::-1])
            nodes.append(nodes[twin][::-1])
    return np.array(list(numbers)), shares, nodes


def _expected_triangles(body: Body, side_lengths: Array) -> float:
    """A few for each side of the outline, and enough of its typical size to fill the section."""
    typical = side_lengths @ side_lengths / side_lengths.sum()
    return 6 * len(side_lengths) + sum(area(region.loop) for region in body.regions) / (0.4 * typical**2)


def same_layout(one: Body, other: Body) -> bool:
    """Whether the two have the same edges with the same tags, so that one's mesh can be moved onto the other."""

    def layout(body: Body) -> list[list[tuple[Tag, bool]]]:
        return [[(edge.tag, bool(edge.turn)) for edge in region.loop] for region in body.regions]

    return layout(one) == layout(other)


def _signed_areas(points: Array, triangles: Indices) -> Array:
    a, b, c = points[triangles.T]
    return ((b - a).conj() * (c - a)).imag / 2


def moved_onto(mesh: Mesh, body: Body) -> Mesh | None:
    """The same triangles on another body, or None if they do not fit it.

    A new mesh would differ at random; moved nodes make results smooth in the dimensions, as derivatives need.
    """
    if not same_layout(mesh.body, body):
        return None
    if mesh.body.edges == body.edges:
        return replace(mesh, body=body)
    from scipy.sparse import coo_array, diags_array
    from scipy.sparse.linalg import splu

    outline, shift = mesh.sides[:, 0], np.zeros(len(mesh.points), dtype=complex)
    shift[outline] = replace(mesh, body=body).side_points(np.zeros(1))[:, 0] - mesh.points[outline]
    # Short sides are the stiffest springs, so the fine triangles round a corner travel with it.
    start, end = mesh.triangles.ravel(), np.roll(mesh.triangles, 1, axis=1).ravel()
    springs = coo_array((1 / np.abs(mesh.points[start] - mesh.points[end]), (start, end)), shape=(len(shift),) * 2)
    springs = (springs + springs.T).tocsr()
    inner = np.setdiff1d(np.arange(len(shift)), outline)
    if inner.size:
        stiffness = (diags_array(springs.sum(axis=1)) - springs).tocsr()[inner][:, inner]
        shift[inner] = splu(stiffness.tocsc().astype(complex)).solve(springs[inner] @ shift)
    points = mesh.points + shift
    if np.min(_signed_areas(points, mesh.triangles) / _signed_areas(mesh.points, mesh.triangles)) < 0.05:
        return None
    return replace(mesh, body=body, points=points)
