"""Lines as they were drawn, made into a network: edges that meet only at their ends, each drawn once."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from geometries.arrays import Array
from geometries.drawings import limits
from geometries.errors import InputError
from geometries.shapes.outline import Edge

Item = TypeVar("Item")

EXACT = 1e-4
"""Points closer than this share of the reach are the same point, written twice."""


class Neighbourhood(Generic[Item]):
    """Items filed by position, so that those within reach of a point are found at once."""

    def __init__(self, reach: float) -> None:
        self.reach = reach
        self.cells: dict[tuple[int, int], list[tuple[complex, Item]]] = defaultdict(list)

    def add(self, point: complex, item: Item) -> None:
        self.cells[int(point.real // self.reach), int(point.imag // self.reach)].append((point, item))

    def near(self, point: complex) -> Iterator[Item]:
        column, row = int(point.real // self.reach), int(point.imag // self.reach)
        for cell in itertools.product((column, column - 1, column + 1), (row, row - 1, row + 1)):
            yield from (item for place, item in self.cells.get(cell, ()) if abs(place - point) <= self.reach)


@dataclass(frozen=True)
class Network:
    edges: tuple[Edge, ...]
    gaps: tuple[tuple[complex, float], ...]
    """Each place at which lines missed one another and were joined, with the distance."""


def middle(edge: Edge) -> complex:
    chord = edge.end - edge.start
    return edge.start + chord / 2 - 0.5j * chord * math.tan(edge.turn / 4)


def connect(edges: Iterable[Edge], reach: float) -> Network:
    """Join loose ends that miss by less than `reach`, and divide edges where others meet or cross them.

    Corners that are drawn closed never move, so that a bore half a micrometre from its piston stays where it is.
    """
    exact = EXACT * reach
    single = _without_doubles(_with_shared_ends(edges, exact), reach)
    joined, loose, gaps = _join_loose_ends(single, reach)
    divided, gaps_at_sides = _divide_at_ends(joined, loose, reach)
    crossed = _divide_at_crossings(_without_doubles(divided, reach), reach)
    return Network(tuple(_with_shared_ends(crossed, exact)), tuple(gaps + gaps_at_sides))


def _with_shared_ends(edges: Iterable[Edge], exact: float) -> list[Edge]:
    known: Neighbourhood[complex] = Neighbourhood(exact)

    def shared(point: complex) -> complex:
        for other in known.near(point):
            return other
        known.add(point, point)
        return point

    moved = [Edge(shared(edge.start), shared(edge.end), edge.turn) for edge in edges]
    return [edge for edge in moved if edge.start != edge.end]


def _without_doubles(edges: list[Edge], reach: float) -> list[Edge]:
    seen: Neighbourhood[Edge] = Neighbourhood(reach)
    kept = []
    for edge in edges:
        slack = min(reach, edge.length / 4)
        ways = (way for other in seen.near(middle(edge)) for way in (other, other.reversed()))
        if not any(max(abs(way.start - edge.start), abs(way.end - edge.end)) <= slack for way in ways):
            seen.add(middle(edge), edge)
            kept.append(edge)
    return kept


def _join_loose_ends(edges: list[Edge], reach: float) -> tuple[list[Edge], set[complex], list[tuple[complex, float]]]:
    """The edges, the points at which loose ends now lie, and the gaps that were closed."""
    meeting = Counter(end for edge in edges for end in (edge.start, edge.end))
    anchors: Neighbourhood[complex] = Neighbourhood(reach)
    for point, count in meeting.items():
        if count > 1:
            anchors.add(point, point)
    gathered: dict[complex, list[Edge]] = defaultdict(list)
    from_loose_ends = [way for edge in edges for way in (edge, edge.reversed()) if meeting[way.start] == 1]
    for edge in from_loose_ends:
        anchor = min(anchors.near(edge.start), key=lambda point: abs(point - edge.start), default=edge.start)
        # Each end also leads later ones to its anchor, so that an edge shorter than the reach cannot part a corner.
        if anchor == edge.start or reach / 4 < abs(anchor - edge.start) <= reach:
            anchors.add(edge.start, anchor)
        gathered[anchor].append(edge)

    moves: dict[complex, complex] = {}
    loose, gaps = set(), []
    for anchor, leaving in gathered.items():
        corner = anchor
        if meeting[anchor] == 1:
            # The steepest line keeps its x and the flattest its y, so that neither is tilted by the repair.
            by_slope = sorted(leaving, key=lambda edge: abs(edge.direction(0).imag) if not edge.turn else 0.5)
            corner = complex(by_slope[-1].start.real, by_slope[0].start.imag)
            loose.add(corner)
        moves |= {edge.start: corner for edge in leaving}
        gaps.append((corner, max(abs(edge.start - anchor) for edge in leaving)))
    joined = [Edge(moves.get(edge.start, edge.start), moves.get(edge.end, edge.end), edge.turn) for edge in edges]
    return [edge for edge in joined if edge.start != edge.end], loose, [gap for gap in gaps if gap[1]]


def divided(edge: Edge, points: Iterable[complex]) -> list[Edge]:
    """The pieces of an edge between points that lie on it."""
    inner = sorted(((edge.nearest(point)[1], point) for point in points), key=lambda stop: stop[0])
    stops = [(0.0, edge.start), *inner, (1.0, edge.end)]
    return [Edge(a, b, edge.turn * (t - s)) for (s, a), (t, b) in itertools.pairwise(stops) if a != b]


def _boxes(edges: Sequence[Edge], margin: float) -> Array:
    """Rows of the left, bottom, right and top of a box round each edge."""
    boxes = np.zeros((4, len(edges)))
    for index, edge in enumerate(edges):
        a, b = edge.start, edge.end
        room = margin + abs(middle(edge) - (a + b) / 2)
        left, right = sorted((a.real, b.real))
        bottom, top = sorted((a.imag, b.imag))
        boxes[:, index] = left - room, bottom - room, right + room, top + room
    return boxes


def _check_crowding(pairs: int) -> None:
    if pairs > limits.NEIGHBOURS:
        raise InputError(
            f"has over {limits.NEIGHBOURS} pairs of lines that touch or nearly cross, which is the limit. "
            "Put the outline on a layer of its own, and name it with drawing_layer."
        )


def _divide_at_ends(
    edges: list[Edge], loose: set[complex], reach: float
) -> tuple[list[Edge], list[tuple[complex, float]]]:
    """Each edge divided where another ends on its side."""
    ends = np.array(list(dict.fromkeys(end for edge in edges for end in (edge.start, edge.end))), dtype=complex)
    x, y = ends.real.copy(), ends.imag.copy()
    pieces, gaps, pairs = [], [], 0
    for edge, (left, bottom, right, top) in zip(edges, _boxes(edges, reach).T, strict=True):
        near = ends[(x >= left) & (x <= right) & (y >= bottom) & (y <= top)].tolist()
        pairs += len(near) - 2
        _check_crowding(pairs)
        stops = []
        for point in near:
            if point in (edge.start, edge.end):
                continue
            distance, share = edge.nearest(point)
            if 0 < share < 1 and distance <= (reach if point in loose else EXACT * reach):
                stops.append(point)
                gaps.append((point, distance))
        pieces += divided(edge, stops)
    return pieces, gaps


def _divide_at_crossings(edges: list[Edge], reach: float) -> list[Edge]:
    left, bottom, right, top = _boxes(edges, 0.0)
    stops: dict[int, list[complex]] = defaultdict(list)
    pairs = 0
    for index, edge in enumerate(edges):
        across = (left[:index] <= right[index]) & (right[:index] >= left[index])
        near = np.flatnonzero(across & (bottom[:index] <= top[index]) & (top[:index] >= bottom[index])).tolist()
        pairs += len(near)
        _check_crowding(pairs)
        for other in near:
            for point in crossings(edge, edges[other], EXACT * reach):
                from_ends = [min(abs(point - one.start), abs(point - one.end)) for one in (edge, edges[other])]
                if max(from_ends) > reach and min(from_ends) > EXACT * reach:
                    stops[index].append(point)
                    stops[other].append(point)
    return [piece for index, edge in enumerate(edges) for piece in divided(edge, stops[index])]


def crossings(one: Edge, other: Edge, exact: float) -> list[complex]:
    """The points at which two edges cross. Where they only graze, there is none."""
    if one.turn and not other.turn:
        one, other = other, one
    if not other.turn:
        along, other_along = one.end - one.start, other.end - other.start
        if abs((along / other_along).imag) < 1e-9 * abs(along / other_along):
            return []
        points = [one.start + along * ((other.start - one.start) / other_along).imag / (along / other_along).imag]
    elif not one.turn:
        points = _line_through_circle(one.start, one.direction(0), other, exact)
    else:
        apart = other.centre - one.centre
        if abs(apart) < exact:
            return []
        # Two circles cross on a line at right angles to that between their centres.
        squares = abs(one.start - one.centre) ** 2 - abs(other.start - other.centre) ** 2
        foot = one.centre + apart * (0.5 + squares / (2 * abs(apart) ** 2))
        points = _line_through_circle(foot, 1j * apart / abs(apart), other, exact)
    return [point for point in points if max(one.nearest(point)[0], other.nearest(point)[0]) < exact]


def _line_through_circle(point: complex, direction: complex, arc: Edge, exact: float) -> list[complex]:
    centre, radius = (arc.centre - point) / direction, abs(arc.start - arc.centre)
    if abs(centre.imag) > radius - exact:
        return []
    half_chord = math.sqrt(radius**2 - centre.imag**2)
    return [point + direction * (centre.real + side * half_chord) for side in (-1, 1)]


def figures(edges: Iterable[Edge]) -> list[list[Edge]]:
    """The edges of a network, in groups that hang together."""
    at: dict[complex, list[Edge]] = defaultdict(list)
    for edge in edges:
        at[edge.start].append(edge)
        at[edge.end].append(edge)
    groups = []
    while at:
        waiting = [next(iter(at))]
        group: dict[Edge, None] = {}
        while waiting:
            for edge in at.pop(waiting.pop(), []):
                group[edge] = None
                waiting += [edge.start, edge.end]
        groups.append(list(group))
    return groups
