"""Graded meshes that need no setting, and the same mesh moved onto a slightly different body."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from geometries import limits
from geometries.arrays import Array, Indices
from geometries.errors import InputError
from geometries.meshes.corners import corners
from geometries.meshes.triangulation import triangulate
from geometries.shapes.outline import Body, Edge, Loop, Tag, area

_ARC_STEP = math.radians(16)


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles over a body. Each side on the outline knows its edge, and its ends' shares of the way along it."""

    body: Body
    points: Array
    triangles: Indices
    regions: Indices
    sides: Indices
    edges: Indices
    shares: Array

    def sides_tagged(self, *tags: Tag) -> Array:
        return np.array([edge.tag in tags for edge in self.body.edges])[self.edges]

    def side_points(self, along: Array) -> Array:
        """Points on the true outline, at these shares of the way along each side."""
        shares = self.shares[:, :1] + np.diff(self.shares) * along
        points = np.zeros(shares.shape, dtype=complex)
        for index, edge in enumerate(self.body.edges):
            points[self.edges == index] = edge.at(shares[self.edges == index])
        return points


@dataclass(frozen=True)
class _Sizes:
    """The wanted element size: small at each corner, and growing with the distance from it up to a cap."""

    points: Array
    sizes: Array
    growth: float
    cap: float
    along_gap: float
    arc_step: float

    def shares(self, edge: Edge) -> Array:
        """Halving, unlike even spacing, gives piston and bore the same nodes wherever their sizes agree."""
        shares = np.array([0.0, 1.0])
        cap = min(self.cap, self.along_gap) if edge.tag == Tag.GAP else self.cap
        while True:
            step = np.diff(shares)
            middle = shares[:-1] + step / 2
            distance = np.maximum(np.abs(edge.at(middle)[:, None] - self.points) - (step * edge.length / 2)[:, None], 0)
            wanted = np.minimum(np.maximum(self.sizes, self.growth * distance).min(axis=1), cap)
            coarse = (step * edge.length > 1.01 * wanted) | (step * abs(edge.turn) > self.arc_step)
            if not coarse.any():
                return shares
            shares = np.sort(np.concatenate([shares, middle[coarse]]))


def _sizes(body: Body, refinement: float) -> _Sizes:
    found = corners(body)
    gap = body.tagged(Tag.GAP)
    engagement = sum(edge.length for edge in gap)
    scale = 2.0 ** (1 - refinement)
    # A corner's size falls faster than the bulk's, since the error of a singularity falls only in proportion to it.
    sizes = [min(c.room, 2 * body.thickness) * c.fineness * scale ** (1 if c.fineness > 0.4 else 3) for c in found]
    along_gap = min(engagement / 8, max(gap[0].start.real, engagement / 32))
    return _Sizes(
        np.array([corner.point for corner in found]),
        np.maximum(sizes, 1e-6 * body.thickness),
        math.sqrt(scale),
        1.5 * body.thickness * scale,
        along_gap * scale,
        _ARC_STEP * scale / 2,
    )


def mesh_body(body: Body, refinement: float = 0) -> Mesh:
    """Each step of refinement halves the elements, and divides those at singular corners by eight."""
    shape = Body(body.name, tuple(replace(region, youngs_modulus=1.0, poisson_ratio=0.0) for region in body.regions))
    return replace(_mesh_shape(shape, refinement), body=body)


def _expected_triangles(body: Body, shares: list[Array]) -> float:
    """A few for each side of the outline, and enough of its typical size to fill the section."""
    sides = np.concatenate([np.diff(along) * edge.length for along, edge in zip(shares, body.edges, strict=True)])
    typical = sides @ sides / sides.sum()
    return 6 * len(sides) + sum(area(region.loop) for region in body.regions) / (0.4 * typical**2)


def _check_size(body: Body, triangles: float) -> None:
    if triangles > limits.TRIANGLES:
        raise InputError(
            f"the {body.name} would need over {limits.TRIANGLES} triangles. Leave out its finest details, "
            "or ask for less accuracy."
        )


@lru_cache(maxsize=16)
def _mesh_shape(body: Body, refinement: float) -> Mesh:
    sizes = _sizes(body, refinement)
    numbers: dict[complex, int] = {}
    divided: dict[tuple[complex, complex], tuple[Array, list[int]]] = {}
    for edge in body.edges:
        if twin := divided.get((edge.end, edge.start)):
            divided[edge.start, edge.end] = 1 - twin[0][::-1], twin[1][::-1]
        else:
            shares = sizes.shares(edge)
            stops = [edge.start, *edge.at(shares[1:-1]).tolist(), edge.end]
            divided[edge.start, edge.end] = shares, [numbers.setdefault(point, len(numbers)) for point in stops]
    _check_size(body, _expected_triangles(body, [divided[edge.start, edge.end][0] for edge in body.edges]))

    def around(loop: Loop) -> list[int]:
        return [node for edge in loop for node in divided[edge.start, edge.end][1][:-1]]

    points, triangles, regions = triangulate(np.array(list(numbers)), [around(region.loop) for region in body.regions])
    _check_size(body, len(triangles))
    pieces = [divided[edge.start, edge.end] for edge in body.edges]
    return Mesh(
        body,
        points,
        triangles,
        regions,
        np.concatenate([np.column_stack([nodes[:-1], nodes[1:]]) for _, nodes in pieces]),
        np.repeat(np.arange(len(pieces)), [len(nodes) - 1 for _, nodes in pieces]),
        np.concatenate([np.column_stack([shares[:-1], shares[1:]]) for shares, _ in pieces]),
    )


def same_layout(one: Body, other: Body) -> bool:
    """Whether the two have the same edges with the same tags, so that one's mesh can be moved onto the other."""

    def layout(body: Body) -> list[list[tuple[Tag, bool]]]:
        return [[(edge.tag, bool(edge.turn)) for edge in region.loop] for region in body.regions]

    return layout(one) == layout(other)


def _turning(points: Array, triangles: Indices) -> Array:
    a, b, c = points[triangles.T]
    return ((b - a).conj() * (c - a)).imag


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
    if np.min(_turning(points, mesh.triangles) / _turning(mesh.points, mesh.triangles)) < 0.05:
        return None
    return replace(mesh, body=body, points=points)
