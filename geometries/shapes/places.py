"""Finding on an outline the faces and the points that the keys speak of."""

import cmath
import math
from collections.abc import Callable, Iterable

from geometries.errors import InputError
from geometries.shapes.contours import foot, shorter_way
from geometries.shapes.outline import SNAP, TOLERANCE, Edge, Loop, place

SAME_PLACE = 0.4e-6
"""A diameter or a height of the keys that comes this near to a corner of the outline is at that corner."""

_SLIGHT_SLOPE = 0.01
"""An edge that slopes less than this still belongs to an end face."""

Coordinate = Callable[[complex], float]


def radius_of(point: complex) -> float:
    return point.real


def height_of(point: complex) -> float:
    return point.imag


def on_outline(loop: Loop, point: complex, key: str) -> complex:
    """The point of the outline that a key's point means."""
    nearest = foot(loop, point)
    if abs(nearest - point) > SNAP:
        raise InputError(
            f"{key} has a point that is not on the outline: {place(point)}. The nearest that is: {place(nearest)}."
        )
    corner = min((edge.start for edge in loop), key=lambda corner: abs(corner - nearest))
    return corner if abs(corner - nearest) < SNAP / 10 else nearest


def stretch_on_outline(loop: Loop, ends: Iterable[complex], key: str) -> tuple[complex, complex]:
    """The start and the end of the shorter stretch between a key's two points."""
    start, end = (on_outline(loop, point, key) for point in ends)
    if abs(start - end) < SNAP:
        raise InputError(f"{key} has the same point twice. Give its two ends.")
    return shorter_way(loop, start, end)


def end_face(loop: Loop, top: bool, within: float = TOLERANCE) -> list[Edge]:
    """The flat edges at the very top or bottom of a part, or `within` some distance of it."""
    level = (max if top else min)(edge.start.imag for edge in loop)
    return [edge for edge in loop if edge.is_flat and abs(edge.start.imag - level) < within]


def lower_face_ends(loop: Loop) -> tuple[int, int]:
    """The indices of the vertices at the inner edge and at the rim of the lower face, which may be slightly off level.

    The loop starts at the gap.
    """
    bottom = min(edge.start.imag for edge in loop)
    lowest = [index for index, edge in enumerate(loop) if edge.start.imag < bottom + SNAP]
    inner = lowest[0]
    rim = max(lowest, key=lambda index: loop[index].start.real)
    while inner < rim and not _runs_outward(loop[inner]):  # past a broken edge of a few micrometres
        inner += 1
    while inner > 0 and _runs_outward(loop[inner - 1]):
        inner -= 1
    while rim < len(loop) - 1 and _runs_outward(loop[rim]):
        rim += 1
    return inner, rim


def _runs_outward(edge: Edge) -> bool:
    run = edge.end - edge.start
    return not edge.turn and abs(run.imag) < _SLIGHT_SLOPE * run.real


def crossings(path: Loop, coordinate: Coordinate, level: float) -> list[complex]:
    """The points along a path at which the radius or the height has a given value, in order."""
    found: list[complex] = []
    for edge in path:
        starts_there = abs(coordinate(edge.start) - level) < SAME_PLACE
        ends_there = abs(coordinate(edge.end) - level) < SAME_PLACE
        if starts_there and edge.start not in found:
            found.append(edge.start)
        if not starts_there and not ends_there:
            found += _crossings_within(edge, coordinate, level)
        if ends_there:
            found.append(edge.end)
    return found


def _crossings_within(edge: Edge, coordinate: Coordinate, level: float) -> list[complex]:
    if not edge.turn:
        start, end = coordinate(edge.start), coordinate(edge.end)
        if not min(start, end) < level < max(start, end):
            return []
        return [edge.point_at((level - start) / (end - start))]
    arc_radius = abs(edge.start - edge.centre)
    cosine = (level - coordinate(edge.centre)) / arc_radius
    if abs(cosine) > 1:
        return []
    along_coordinate = complex(coordinate(1), coordinate(1j))
    angles = {math.acos(cosine), -math.acos(cosine)}
    on_circle = [edge.centre + along_coordinate * cmath.rect(arc_radius, angle) for angle in angles]
    shares = sorted(share for distance, share in map(edge.nearest, on_circle) if distance < TOLERANCE)
    return [edge.point_at(share) for share in shares]
