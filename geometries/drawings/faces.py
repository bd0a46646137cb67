"""The closed outlines that a network of edges encloses on one side of an axis."""

import cmath
import itertools
from collections import defaultdict
from collections.abc import Iterable

from geometries.drawings.network import EXACT, crossings, divided, middle
from geometries.shapes.outline import Edge, Loop, area


def _leaving(edges: Iterable[Edge]) -> dict[complex, list[Edge]]:
    """At each vertex, its edges, all pointing away from it."""
    leaving = defaultdict(list)
    for edge in edges:
        leaving[edge.start].append(edge)
        leaving[edge.end].append(edge.reversed())
    return leaving


def _walks(edges: Iterable[Edge]) -> list[Loop]:
    """Every way round the network that always takes the leftmost turn. Each edge is walked once in each direction."""
    following = {}
    for ways in _leaving(edges).values():
        # Judged a little way along, which tells an arc from its tangent.
        step = 0.1 * min(way.length for way in ways)
        ways.sort(key=lambda way: cmath.phase(way.direction(step / way.length)))
        for index, way in enumerate(ways):
            following[way.reversed()] = ways[index - 1]
    walks = []
    while following:
        edge, walk = next(iter(following)), []
        while edge in following:
            walk.append(edge)
            edge = following.pop(edge)
        walks.append(tuple(walk))
    return walks


def enclosing(edges: list[Edge]) -> list[Edge]:
    """Without the edges that enclose nothing, such as leaders and overshoots: those have one face on both sides."""
    face_of = {edge: number for number, walk in enumerate(_walks(edges)) for edge in walk}
    return [edge for edge in edges if face_of[edge] != face_of[edge.reversed()]]


def outlines_beside_axis(edges: Iterable[Edge], reach: float) -> list[Loop]:
    """The anticlockwise outlines on the side r > 0, for edges in (r, z). The axis closes those that end on it."""
    closed = enclosing(_with_axis(_right_half(edges, reach)))
    if any(map(_on_axis, closed)):
        closed = enclosing(_with_axis(_without_seen_edges([edge for edge in closed if not _on_axis(edge)], reach)))
    walks = _walks(closed)
    return [walk for walk in walks if 2 * area(walk) > reach * sum(edge.length for edge in walk)]


def _on_axis(edge: Edge) -> bool:
    return not (edge.start.real or edge.end.real or edge.turn)


def _right_half(edges: Iterable[Edge], reach: float) -> list[Edge]:
    def snapped(point: complex) -> complex:
        return complex(0, point.imag) if abs(point.real) <= reach else point

    kept = []
    for drawn in edges:
        edge = Edge(snapped(drawn.start), snapped(drawn.end), drawn.turn)
        if edge.start == edge.end:
            continue
        stops = []
        if edge.turn or edge.start.real * edge.end.real < 0:
            axis = Edge(1j * (edge.start.imag - 2 * edge.length), 1j * (edge.start.imag + 2 * edge.length))
            stops = [snapped(point) for point in crossings(edge, axis, EXACT * reach)]
            stops = [point for point in stops if min(abs(point - edge.start), abs(point - edge.end)) > reach]
        kept += [piece for piece in divided(edge, stops) if middle(piece).real > 0]
    return kept


def _with_axis(edges: list[Edge]) -> list[Edge]:
    heights = sorted({end.imag for edge in edges for end in (edge.start, edge.end) if not end.real})
    return edges + [Edge(complex(0, low), complex(0, high)) for low, high in itertools.pairwise(heights)]


def _without_seen_edges(edges: list[Edge], reach: float) -> list[Edge]:
    """Without the lines that show a circular edge beyond the cut, such as the mouth of a bore.

    Such a line runs square from the axis until it meets an outline that goes on both ways. A real face that starts
    on the axis ends in a plain corner.
    """
    leaving = _leaving(edges)

    def is_square(edge: Edge) -> bool:
        return not edge.turn and abs((edge.end - edge.start).imag) <= reach < (edge.end - edge.start).real

    seen = set()
    for first in (way for point, ways in leaving.items() if not point.real for way in ways if is_square(way)):
        line = [first]
        while len(ways := leaving[line[-1].end]) == 2 and (onward := [way for way in ways if is_square(way)]):
            line.append(onward[0])
        if len(ways) > 2:
            seen.update(line)
    return [edge for edge in edges if edge not in seen and edge.reversed() not in seen]
