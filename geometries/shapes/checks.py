"""What an outline must satisfy before it is meshed. A self-crossing one would hang the mesher."""

import cmath
import math

import numpy as np

from geometries import limits
from geometries.arrays import Array
from geometries.errors import InputError
from geometries.shapes.outline import TOLERANCE, Loop, area, place, polygon

_BLOCK = 256


def check_loop(loop: Loop, remedy: str = "List its points in order around the section.") -> Loop:
    """The loop, if it can be meshed. `remedy` is the advice for one that crosses itself."""
    points = polygon(loop)
    if points.real.min() < -TOLERANCE:
        raise InputError(f"crosses the axis at {place(points[points.real.argmin()])}. Draw only the half with r ≥ 0.")
    check_edges(loop)
    if (point := _self_contact(points)) is not None:
        raise InputError(f"crosses or touches itself at {place(point)}. {remedy}")
    check_proportions(loop)
    return loop


def check_edges(loop: Loop) -> None:
    for edge in loop:
        if edge.length < limits.SHORTEST_EDGE * (1 - 1e-6):
            raise InputError(
                f"has an edge under {limits.SHORTEST_EDGE * 1e6:g} µm long at {place(edge.start)}. "
                "Make the two dimensions equal, or give form errors as a profile."
            )


def check_proportions(loop: Loop) -> None:
    points = [point for edge in loop for point in edge.points()]
    radii, heights = [point.real for point in points], [point.imag for point in points]
    greatest_extent = max(max(radii) - min(radii), max(heights) - min(heights))
    mean_thickness = 2 * area(loop) / sum(edge.length for edge in loop)
    if greatest_extent > limits.ASPECT_RATIO * mean_thickness:
        raise InputError(
            f"is {greatest_extent / mean_thickness:.0f} times as long as it is thick, over the limit of "
            f"{limits.ASPECT_RATIO}. Check the units."
        )


def _relative(points: Array, starts: Array, ends: Array) -> Array:
    """Each point (rows) in the frame of each side (columns), in which the side runs from 0 to 1."""
    return (points[:, None] - starts) / (ends - starts)


def _self_contact(points: Array) -> complex | None:
    ends, count = np.roll(points, -1), len(points)
    for first in range(0, count, _BLOCK):
        block = points[first : first + _BLOCK]
        frame = _relative(block, points, ends)
        distance = np.abs(frame - np.clip(frame.real, 0, 1)) * np.abs(ends - points)
        rows = np.arange(len(block))
        distance[rows, rows + first] = distance[rows, rows + first - 1] = np.inf
        if distance.min() < 10 * TOLERANCE:
            return complex(block[distance.min(axis=1).argmin()])
    return crossing(points, points)


def crossing(one: Array, other: Array) -> complex | None:
    """A point at which the sides of two polygons cross. Sides that only touch do not count."""
    ends = np.roll(other, -1)
    margin = TOLERANCE / np.abs(ends - other)
    for first in range(0, len(one), _BLOCK):
        a = _relative(one[first : first + _BLOCK], other, ends)
        b = _relative(np.roll(one, -1)[first : first + _BLOCK], other, ends)
        rows, sides = np.nonzero((a.imag * b.imag < 0) & (np.minimum(np.abs(a.imag), np.abs(b.imag)) > margin))
        a, b = a[rows, sides], b[rows, sides]
        share = a.real + (b.real - a.real) * a.imag / (a.imag - b.imag)
        for side, at in zip(sides, share, strict=True):
            if margin[side] < at < 1 - margin[side]:
                return complex(other[side] + (ends[side] - other[side]) * at)
    return None


def overlap(one: Loop, other: Loop) -> complex | None:
    """A point at which two sections claim the same space, if there is one."""
    first, second = _arcs_cut_back(one), _arcs_cut_back(other)
    if (point := crossing(first, second)) is not None:
        return point
    for points, around in ((first, second), (second, first)):
        sides = np.roll(points, -1) - points
        just_inside = points + sides / 2 + 10j * TOLERANCE * sides / np.abs(sides)
        if (point := _first_within(just_inside, around)) is not None:
            return point
    return None


def _arcs_cut_back(loop: Loop) -> Array:
    """A polygon that lies within the section, so that two sections that share an arc do not seem to overlap.

    The chords of a convex arc lie in the material. A concave one is followed by its tangents instead.
    """
    points = []
    for edge in loop:
        along = edge.points()
        if edge.turn < 0:
            half_step = edge.turn / len(along) / 2
            outward = cmath.exp(1j * half_step) / math.cos(half_step)
            along = [edge.start, *(edge.centre + (point - edge.centre) * outward for point in along)]
        points += along
    return np.array(points)


def _first_within(probes: Array, corners: Array) -> complex | None:
    """The first probe round which a polygon winds."""
    following = np.roll(corners, -1)
    for first in range(0, len(probes), _BLOCK):
        block = probes[first : first + _BLOCK, None]
        winding = np.angle((following - block) * (corners - block).conj()).sum(axis=1)
        if (within := np.flatnonzero(np.abs(winding) > np.pi)).size:
            return complex(block[within[0], 0])
    return None
