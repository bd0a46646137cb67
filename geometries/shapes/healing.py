"""The one step that every outline, drawing and mesh passes through: what is nearly so is made exactly so.

The rest of the package judges geometry to a nanometre, and no drawing is that exact. Here edges that are nearly level,
upright or straight are made so, and a core and a sleeve that nearly touch are given the same edges.
"""

import cmath
from collections import Counter
from collections.abc import Iterable, Sequence

from geometries import limits
from geometries.errors import InputError
from geometries.shapes.contours import merged, split
from geometries.shapes.outline import Edge, Loop

HEALING_TOLERANCE = limits.SHORTEST_EDGE * (1 - 1e-6)
"""Whatever is smaller than the shortest edge that a part may have is a drawing's rounding."""

_SLIGHT_TURN = 0.02
"""In radians. A corner or an arc that turns further is a feature, however near to straight it runs."""


def heal(loops: Sequence[Loop], exact: Loop = ()) -> list[Loop]:
    """The sections of one part (a piston, or a core and its sleeve), healed together.

    `exact` is a neighbouring section given by its dimensions: the others move to meet it.
    """
    straightened = [_straightened(merged(loop)) for loop in loops]
    corners = [edge.start for loop in straightened for edge in loop]
    radii = _common_values((point.real for point in corners), [0.0, *(edge.start.real for edge in exact)])
    heights = _common_values((point.imag for point in corners), [0.0, *(edge.start.imag for edge in exact)])
    snapped = [_snapped(loop, radii, heights) for loop in straightened]
    return sharing_edges(*snapped) if len(snapped) == 2 else snapped


def _straightened(loop: Loop) -> Loop:
    """The loop without the arcs and corners that depart from a straight line by less than the tolerance."""
    edges = [Edge(edge.start, edge.end, 0.0, edge.tag) if _is_nearly_straight(edge) else edge for edge in loop]
    first = next((index for index, edge in enumerate(edges) if not _nearly_continues(edges[index - 1], edge)), 0)
    joined: list[Edge] = []
    passed_over: list[complex] = []
    for edge in edges[first:] + edges[:first]:
        if joined and _nearly_continues(joined[-1], edge):
            longer = Edge(joined[-1].start, edge.end, 0.0, edge.tag)
            if all(longer.nearest(point)[0] < HEALING_TOLERANCE for point in (*passed_over, edge.start)):
                joined[-1] = longer
                passed_over.append(edge.start)
                continue
        joined.append(edge)
        passed_over = []
    return tuple(joined)


def _is_nearly_straight(edge: Edge) -> bool:
    bulge = abs(edge.middle - (edge.start + edge.end) / 2)
    return abs(edge.turn) < _SLIGHT_TURN and bulge < HEALING_TOLERANCE


def _nearly_continues(before: Edge, after: Edge) -> bool:
    if before.turn or after.turn or before.tag != after.tag:
        return False
    return abs(cmath.phase(after.direction(0) / before.direction(1))) < _SLIGHT_TURN


def _common_values(values: Iterable[float], exact: list[float]) -> dict[float, float]:
    """For each radius, or each height, the one that stands for all those within the tolerance of it.

    An exact value comes first, then the one that most corners have, then the one with the fewest digits.
    """
    counts = Counter(values)
    chosen = list(dict.fromkeys(exact))
    common = {}
    for value in sorted(counts, key=lambda value: (-counts[value], len(f"{abs(value):.12f}".rstrip("0")), value)):
        nearest = min(chosen, key=lambda other: abs(other - value))
        if abs(nearest - value) >= HEALING_TOLERANCE:
            nearest = value
            chosen.append(value)
        common[value] = nearest
    return common


def _snapped(loop: Loop, radii: dict[float, float], heights: dict[float, float]) -> Loop:
    corners = [complex(radii[edge.start.real], heights[edge.start.imag]) for edge in loop]
    ends = corners[1:] + corners[:1]
    edges = tuple(
        Edge(start, end, edge.turn, edge.tag)
        for edge, start, end in zip(loop, corners, ends, strict=True)
        if start != end
    )
    if len(edges) < 2:
        raise InputError("is under a micrometre across. Check the unit.")
    return merged(edges)


def sharing_edges(core: Loop, sleeve: Loop) -> list[Loop]:
    """Both loops led through each other's corners where they pass that near, with the same arcs between them."""
    core_corners, sleeve_corners = [edge.start for edge in core], [edge.start for edge in sleeve]
    core, sleeve = _led_through(core, sleeve_corners), _led_through(sleeve, core_corners)
    twins = {(edge.end, edge.start): edge for edge in core}

    def like_its_twin(edge: Edge) -> Edge:
        twin = twins.get((edge.start, edge.end))
        if twin is None or abs(twin.middle - edge.middle) >= HEALING_TOLERANCE:
            return edge
        return Edge(edge.start, edge.end, -twin.turn, edge.tag)

    return [core, tuple(map(like_its_twin, sleeve))]


def _led_through(loop: Loop, points: list[complex]) -> Loop:
    pieces = []
    for edge in loop:
        reach = edge.length + 2 * HEALING_TOLERANCE
        nearby = [point for point in points if abs(point - edge.start) + abs(point - edge.end) < reach]
        pieces += split(edge, nearby, HEALING_TOLERANCE)
    return tuple(pieces)
