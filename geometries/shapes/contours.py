"""Making outlines and working on them: drawing, rounding, cutting, joining and tagging."""

import cmath
import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from geometries import limits
from geometries.errors import InputError
from geometries.shapes.outline import TOLERANCE, Edge, Loop, Tag, area, place


def anticlockwise(loop: Loop) -> Loop:
    return loop if area(loop) > 0 else tuple(edge.reversed() for edge in reversed(loop))


def arc_turn(start: complex, through: complex, end: complex) -> float:
    """The angle through which the arc over three points turns."""
    return 2 * cmath.phase((end - through) / (through - start))


@dataclass(frozen=True)
class Vertex:
    """A corner that may be rounded by `fillet`, and that an arc over the point `through` may arrive at."""

    point: complex
    fillet: float | None = None
    through: complex | None = None


def draw(vertices: Sequence[Vertex | complex]) -> Loop:
    """The anticlockwise loop through these vertices, with its arcs and fillets."""
    corners: list[Vertex] = []
    for item in vertices:
        vertex = item if isinstance(item, Vertex) else Vertex(item)
        if not corners or abs(vertex.point - corners[-1].point) > TOLERANCE:
            corners.append(vertex)
    if len(corners) > 1 and abs(corners[0].point - corners[-1].point) <= TOLERANCE:
        last = corners.pop()
        corners[0] = Vertex(last.point, corners[0].fillet or last.fillet, corners[0].through or last.through)
    if len(corners) < 3:
        raise InputError("has fewer than three different points. Add the rest of the section.")
    arriving = [_edge(corners[index - 1].point, corner) for index, corner in enumerate(corners)]
    leaving = arriving[1:] + arriving[:1]
    fillets = [_fillet(*meeting) for meeting in zip(corners, arriving, leaving, strict=True)]
    loop: list[Edge] = []
    for index, edge in enumerate(arriving):
        loop += _between_fillets(fillets[index - 1], edge, fillets[index])
    return anticlockwise(_joined_up(loop[1:] + loop[:1]))


def _joined_up(edges: list[Edge]) -> Loop:
    """A fillet that takes a whole edge may overshoot it by a drawing's rounding. It then ends where the next begins."""
    ends = [edge.start for edge in edges[1:] + edges[:1]]
    return tuple(Edge(edge.start, end, edge.turn) for edge, end in zip(edges, ends, strict=True))


def _between_fillets(before: Edge | None, edge: Edge, after: Edge | None) -> list[Edge]:
    """What the fillets at its two ends leave of an edge, followed by the second of them."""
    if not before and not after:
        return [edge]
    trimmed = Edge(before.end if before else edge.start, after.start if after else edge.end)
    remainder = ((trimmed.end - trimmed.start) / edge.direction(0.5)).real
    if remainder < -limits.SHORTEST_EDGE:
        raise InputError(f"has a fillet too large for the edge that ends at {place(edge.end)}. Make it smaller.")
    kept = [trimmed] if remainder > TOLERANCE else []
    return [*kept, after] if after else kept


def _edge(start: complex, vertex: Vertex) -> Edge:
    if vertex.through is None:
        return Edge(start, vertex.point)
    apart = min(abs(vertex.through - start), abs(vertex.through - vertex.point)) > TOLERANCE
    turn = arc_turn(start, vertex.through, vertex.point) if apart else 0.0
    if not 1e-6 < abs(turn) < 1.99 * math.pi:
        raise InputError(f"has an arc to {place(vertex.point)} whose three points lie in line. Move `through`.")
    return Edge(start, vertex.point, turn)


def _fillet(vertex: Vertex, before: Edge, after: Edge) -> Edge | None:
    if not vertex.fillet:
        return None
    turn = cmath.phase(after.direction(0) / before.direction(1))
    if before.turn or after.turn or abs(turn) < 1e-6:
        raise InputError(f"has a fillet at {place(vertex.point)}, where no two straight edges meet. Remove it.")
    reach = vertex.fillet * math.tan(abs(turn) / 2)
    return Edge(vertex.point - reach * before.direction(1), vertex.point + reach * after.direction(0), turn)


def moved(loop: Loop, move: Callable[[complex], complex], mirrored: bool = False) -> Loop:
    edges = [Edge(move(edge.start), move(edge.end), -edge.turn if mirrored else edge.turn, edge.tag) for edge in loop]
    return tuple(edge.reversed() for edge in reversed(edges)) if mirrored else tuple(edges)


def cut(loop: Loop, points: Iterable[complex]) -> Loop:
    """The loop with a vertex at each of the points that lies on it."""
    vertices = {edge.start for edge in loop}
    new_points = [point for point in points if point not in vertices]
    if not new_points:
        return loop
    pieces: list[Edge] = []
    for edge in loop:
        reach = edge.length + 2 * TOLERANCE
        nearby = [point for point in new_points if abs(point - edge.start) + abs(point - edge.end) < reach]
        pieces += split(edge, nearby, TOLERANCE) if nearby else [edge]
    return tuple(pieces)


def split(edge: Edge, points: Iterable[complex], tolerance: float) -> list[Edge]:
    """The edge in pieces that pass through each point within `tolerance` of it, unless that is at one of its ends."""
    length = edge.length
    stops = [(0.0, edge.start)]
    for (distance, share), point in sorted(((edge.nearest(point), point) for point in points), key=lambda x: x[0][1]):
        from_other_stops = min(share - stops[-1][0], 1 - share) * length
        if distance < tolerance < from_other_stops:
            stops.append((share, point))
    stops.append((1.0, edge.end))
    return [
        Edge(start, end, edge.turn * (end_share - start_share), edge.tag)
        for (start_share, start), (end_share, end) in itertools.pairwise(stops)
    ]


def foot(loop: Loop, point: complex) -> complex:
    """The point of the loop nearest to another."""
    edge = min(loop, key=lambda edge: edge.nearest(point)[0])
    return edge.point_at(edge.nearest(point)[1])


def vertex_index(loop: Loop, point: complex) -> int:
    """The index of the edge that starts nearest to a point."""
    distances = [abs(edge.start - point) for edge in loop]
    return distances.index(min(distances))


def starting_at(loop: Loop, point: complex) -> Loop:
    loop = cut(loop, [point])
    first = vertex_index(loop, point)
    return loop[first:] + loop[:first]


def indices_between(loop: Loop, start: complex, end: complex) -> list[int]:
    """The indices of the edges from one vertex of the loop onward to another."""
    first = vertex_index(loop, start)
    count = (vertex_index(loop, end) - first) % len(loop)
    return [(first + step) % len(loop) for step in range(count)]


def between(loop: Loop, start: complex, end: complex) -> Loop:
    """The edges from one point of the loop onward to another."""
    loop = cut(loop, [start, end])
    return tuple(loop[index] for index in indices_between(loop, start, end))


def shorter_way(loop: Loop, one: complex, other: complex) -> tuple[complex, complex]:
    """The two points in the order that makes the way between them the shorter one."""
    return min((one, other), (other, one), key=lambda ends: sum(edge.length for edge in between(loop, *ends)))


def paint(loop: Loop, start: complex, end: complex, tag: Tag, key: str) -> Loop:
    """Tag the edges from one point onward to another. `key` is blamed if any is tagged already."""
    edges = cut(loop, [start, end])
    painted = list(edges)
    for index in indices_between(edges, start, end):
        edge = edges[index]
        if edge.tag != Tag.FREE:
            raise InputError(
                f"{key} makes the {tag} surface overlap the {edge.tag} surface at {place(edge.middle)}. "
                "Move one of them."
            )
        painted[index] = edge.tagged(tag)
    return tuple(painted)


def chain(edges: Iterable[Edge]) -> list[Loop]:
    """Edges put end to end, as closed loops."""
    edges = list(edges)
    following = {edge.start: edge for edge in edges}
    if len(following) < len(edges) or any(edge.end not in following for edge in edges):
        raise InputError("has pieces that touch at a single point, or a boundary that does not close. Mend the shape.")
    loops = []
    while following:
        loop = [following.pop(next(iter(following)))]
        while loop[-1].end in following:
            loop.append(following.pop(loop[-1].end))
        loops.append(tuple(loop))
    return loops


def merged(loop: Loop) -> Loop:
    """The loop with edges joined where they continue one another and carry the same tag."""

    def continues(a: Edge, b: Edge) -> bool:
        same_circle = bool(a.turn and b.turn) and abs(a.centre - b.centre) < 1e-6 * abs(a.start - a.centre)
        in_line = not a.turn and not b.turn and abs(a.direction(1) - b.direction(0)) < 1e-7
        return a.tag == b.tag and (in_line or (same_circle and abs(a.turn + b.turn) <= math.pi))

    first = next((i for i, edge in enumerate(loop) if not continues(loop[i - 1], edge)), 0)
    joined: list[Edge] = []
    for edge in loop[first:] + loop[:first]:
        if joined and continues(joined[-1], edge):
            joined[-1] = Edge(joined[-1].start, edge.end, joined[-1].turn + edge.turn, edge.tag)
        else:
            joined.append(edge)
    return tuple(joined)


def bonded(core: Loop, sleeve: Loop) -> tuple[Loop, Loop]:
    """The two loops with the same vertices where they meet, and the shared edges tagged as the bond."""
    core = cut(core, (edge.start for edge in sleeve))
    corners = [edge.start for edge in core]

    def on_the_core(point: complex) -> complex:
        return next((corner for corner in corners if abs(corner - point) < TOLERANCE), point)

    sleeve = moved(cut(sleeve, corners), on_the_core)

    def tagged(loop: Loop, other: Loop) -> Loop:
        middles = {(edge.end, edge.start): edge.middle for edge in other}
        return tuple(
            edge.tagged(Tag.BOND)
            if abs(middles.get((edge.start, edge.end), math.inf) - edge.middle) < 10 * TOLERANCE
            else edge
            for edge in loop
        )

    return tagged(core, sleeve), tagged(sleeve, core)


def with_tags_of(loop: Loop, surface: Loop) -> Loop:
    """A region's loop with the vertices and tags of the whole body's surface."""
    tags = {(edge.start, edge.end): edge.tag for edge in surface}
    return tuple(
        edge.tagged(tags.get((edge.start, edge.end), edge.tag)) for edge in cut(loop, (e.start for e in surface))
    )
