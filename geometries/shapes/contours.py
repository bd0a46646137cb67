"""Making outlines and working on them: drawing, rounding, cutting, joining and tagging."""

import cmath
import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from geometries.errors import InputError
from geometries.shapes.outline import TOLERANCE, Edge, Loop, Tag, area, place


@dataclass(frozen=True)
class Vertex:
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
    arriving = [_edge(corners[i - 1].point, corner) for i, corner in enumerate(corners)]
    arcs = [_fillet(corner, arriving[i], arriving[(i + 1) % len(corners)]) for i, corner in enumerate(corners)]
    loop = []
    for i, edge in enumerate(arriving):
        before, after = arcs[i - 1], arcs[i]
        trimmed = replace(edge, start=before.end if before else edge.start, end=after.start if after else edge.end)
        remainder = ((trimmed.end - trimmed.start) / edge.direction(0.5)).real
        if remainder < -TOLERANCE:
            raise InputError(f"has a fillet too large for the edge that ends at {place(edge.end)}. Make it smaller.")
        loop += [trimmed] * (remainder > TOLERANCE) + ([after] if after else [])
    return anticlockwise(tuple(loop[1:] + loop[:1]))


def anticlockwise(loop: Loop) -> Loop:
    return loop if area(loop) > 0 else tuple(edge.reversed() for edge in reversed(loop))


def arc_turn(start: complex, through: complex, end: complex) -> float:
    """The angle through which the arc over three points turns."""
    return 2 * cmath.phase((end - through) / (through - start))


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
    points = list(points)
    pieces = []
    for edge in loop:
        length, stops = edge.length, [(0.0, edge.start)]
        near = [
            point
            for point in points
            if point not in (edge.start, edge.end)
            and abs(point - edge.start) + abs(point - edge.end) < length + 2 * TOLERANCE
        ]
        if not near:
            pieces.append(edge)
            continue
        for (distance, share), point in sorted(((edge.nearest(point), point) for point in near), key=lambda x: x[0][1]):
            if distance < TOLERANCE and min(share - stops[-1][0], 1 - share) * length > TOLERANCE:
                stops.append((share, point))
        stops.append((1.0, edge.end))
        pieces += [Edge(a, b, edge.turn * (t - s), edge.tag) for (s, a), (t, b) in itertools.pairwise(stops)]
    return tuple(pieces)


def foot(loop: Loop, point: complex) -> complex:
    """The point of the loop nearest to another."""
    edge = min(loop, key=lambda edge: edge.nearest(point)[0])
    return complex(edge.at(edge.nearest(point)[1]))


def vertex_index(loop: Loop, point: complex) -> int:
    return min(range(len(loop)), key=lambda index: abs(loop[index].start - point))


def starting_at(loop: Loop, point: complex) -> Loop:
    loop = cut(loop, [point])
    first = vertex_index(loop, point)
    return loop[first:] + loop[:first]


def between(loop: Loop, start: complex, end: complex) -> Loop:
    """The edges from one point of the loop onward to another."""
    loop = starting_at(cut(loop, [end]), start)
    return loop[: vertex_index(loop, end)]


def shorter_way(loop: Loop, one: complex, other: complex) -> tuple[complex, complex]:
    """The two points in the order that makes the way between them the shorter one."""
    return min((one, other), (other, one), key=lambda ends: sum(edge.length for edge in between(loop, *ends)))


def paint(loop: Loop, start: complex, end: complex, tag: Tag, key: str) -> Loop:
    """Tag the edges from one point onward to another. `key` is blamed if any is tagged already."""
    loop = cut(loop, [start, end])
    stretch = set(between(loop, start, end))
    for edge in loop:
        if edge in stretch and edge.tag != Tag.FREE:
            raise InputError(
                f"{key} makes the {tag} surface overlap the {edge.tag} surface at {place(complex(edge.at(0.5)))}. "
                "Move one of them."
            )
    return tuple(edge.tagged(tag) if edge in stretch else edge for edge in loop)


def first_reaching(path: Loop, measure: Callable[[complex], float], level: float) -> complex | None:
    """The first point of a path at which r or z, as `measure` picks, has risen to a level."""
    for edge in path:
        if measure(edge.start) >= level - TOLERANCE:
            return edge.start
        if abs(measure(edge.end) - level) <= TOLERANCE:
            return edge.end
        if measure(edge.end) > level:
            low, high = 0.0, (level - measure(edge.start)) / (measure(edge.end) - measure(edge.start))
            if edge.turn:
                high = 1.0
                for _ in range(50):
                    middle = (low + high) / 2
                    low, high = (middle, high) if measure(complex(edge.at(middle))) < level else (low, middle)
            return complex(edge.at(high))
    return None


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
    sleeve = moved(cut(sleeve, corners), lambda point: next((c for c in corners if abs(c - point) < TOLERANCE), point))
    shared = {(edge.start, edge.end) for edge in core} & {(edge.end, edge.start) for edge in sleeve}
    return (
        tuple(edge.tagged(Tag.BOND) if (edge.start, edge.end) in shared else edge for edge in core),
        tuple(edge.tagged(Tag.BOND) if (edge.end, edge.start) in shared else edge for edge in sleeve),
    )


def with_tags_of(loop: Loop, surface: Loop) -> Loop:
    """A region's loop with the vertices and tags of the whole body's surface."""
    tags = {(edge.start, edge.end): edge.tag for edge in surface}
    return tuple(
        edge.tagged(tags.get((edge.start, edge.end), edge.tag)) for edge in cut(loop, (e.start for e in surface))
    )
