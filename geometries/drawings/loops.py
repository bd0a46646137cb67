"""Measuring, comparing and tidying the outlines that were found in a drawing."""

import math
from collections.abc import Iterable

import numpy as np

from geometries.arrays import Array
from geometries.drawings.network import middle
from geometries.shapes.outline import Edge, Loop, polygon

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)


def box(edges: Iterable[Edge]) -> tuple[complex, complex]:
    """The lower left and the upper right corner of the box round some edges."""
    points = [point for edge in edges for point in (*edge.points(), edge.end)]
    x, y = [point.real for point in points], [point.imag for point in points]
    return complex(min(x), min(y)), complex(max(x), max(y))


def turned_volume(loop: Loop) -> float:
    """The volume that an anticlockwise outline sweeps about the axis: ∮ π r² dz."""
    shares, volume = (_NODES + 1) / 2, 0.0
    for edge in loop:
        rise = edge.length * (edge.direction(0) * np.exp(1j * edge.turn * shares)).imag
        volume += math.pi * float(_WEIGHTS @ (edge.at(shares).real ** 2 * rise)) / 2
    return volume


def distances(loop: Loop, points: Array) -> Array:
    """From each point to the outline."""
    nearest = np.full(len(points), np.inf)
    for edge in loop:
        if edge.turn:
            shares = 0.5 + np.angle((points - edge.centre) / (middle(edge) - edge.centre)) / edge.turn
        else:
            shares = ((points - edge.start) / (edge.end - edge.start)).real
        nearest = np.minimum(nearest, np.abs(points - edge.at(np.clip(shares, 0, 1))))
    return nearest


def same_shape(one: Loop, other: Loop, slack: float) -> bool:
    """Whether each outline lies on the other, however their edges are divided."""

    def lies_on(loop: Loop, target: Loop) -> bool:
        points = np.array([point for edge in loop for point in (edge.start, middle(edge))])
        return bool(distances(target, points).max() <= slack)

    return lies_on(one, other) and lies_on(other, one)


def inside(loop: Loop, points: Array, margin: float) -> Array:
    """Which of the points lie inside the outline, by more than a margin."""
    low, high = box(loop)
    found = (points.real > low.real + margin) & (points.real < high.real - margin)
    found &= (points.imag > low.imag + margin) & (points.imag < high.imag - margin)
    if found.any():
        found[found] = distances(loop, points[found]) > margin
    if found.any():
        corners, tested = polygon(loop), points[found]
        sides = zip(corners, np.roll(corners, -1), strict=True)
        winding = sum(np.angle((end - tested) * (start - tested).conj()) for start, end in sides)
        found[found] = np.abs(winding) > math.pi
    return found


def tidied(loop: Loop, noise: float) -> Loop:
    """The outline with lines that continue one another joined, and with those nearly square to the axes made so.

    `noise` is how far the drawing's own points are known to stray. Nothing moves by more than that.
    """
    edges = _joined(loop, noise)
    radii = _levelled([edge.start.real for edge in edges], edges, noise)
    heights = _levelled([edge.start.imag for edge in edges], edges, noise)
    corners = [complex(r, z) for r, z in zip(radii, heights, strict=True)]
    squared = [Edge(a, b, edge.turn) for a, b, edge in zip(corners, corners[1:] + corners[:1], edges, strict=True)]
    return tuple(edge for edge in squared if edge.start != edge.end)


def _as_one(first: Edge, second: Edge, noise: float) -> Edge | None:
    turn = first.turn + second.turn
    if bool(first.turn) != bool(second.turn) or first.start == second.end or abs(turn) > 1.01 * math.pi:
        return None
    whole = Edge(first.start, second.end, turn)
    follows = all(whole.nearest(point)[0] <= noise for point in (middle(first), first.end, middle(second)))
    return whole if follows else None


def _joined(loop: Loop, noise: float) -> list[Edge]:
    start = next((index for index, edge in enumerate(loop) if not _as_one(loop[index - 1], edge, noise)), 0)
    edges: list[Edge] = []
    for edge in loop[start:] + loop[:start]:
        if edges and (whole := _as_one(edges[-1], edge, noise)):
            edges[-1] = whole
        else:
            edges.append(edge)
    return edges


def _levelled(values: list[float], edges: list[Edge], noise: float) -> list[float]:
    """One coordinate of each vertex, made equal over the lines along which it hardly changes.

    Lines that lie level with one another get one value too, as do the lands on either side of a groove.
    """
    lines = []
    for index, edge in enumerate(edges):
        after = (index + 1) % len(edges)
        if not edge.turn and abs(values[index] - values[after]) <= noise:
            lines.append(((values[index] + values[after]) / 2, index, after))
    groups: list[list[tuple[float, int, int]]] = []
    for line in sorted(lines):
        if not groups or line[0] - groups[-1][0][0] > noise:
            groups.append([])
        groups[-1].append(line)
    levelled = list(values)
    for group in groups:
        level = (group[0][0] + group[-1][0]) / 2
        for _, index, after in group:
            levelled[index] = levelled[after] = level
    return levelled
