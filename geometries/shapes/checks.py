"""What an outline must satisfy before it is meshed. A self-crossing one would hang the mesher."""

import numpy as np

from geometries import limits
from geometries.arrays import Array
from geometries.errors import InputError
from geometries.shapes.outline import TOLERANCE, Loop, area, place, polygon

_BLOCK = 256


def check_loop(loop: Loop) -> Loop:
    points = polygon(loop)
    if points.real.min() < -TOLERANCE:
        raise InputError(f"crosses the axis at {place(points[points.real.argmin()])}. Draw only the half with r ≥ 0.")
    for edge in loop:
        if edge.length < limits.SHORTEST_EDGE * (1 - 1e-6):
            raise InputError(
                f"has an edge under {limits.SHORTEST_EDGE * 1e6:g} µm long at {place(edge.start)}. "
                "Make the two dimensions equal, or give form errors as a profile."
            )
    if (point := _self_contact(points)) is not None:
        raise InputError(f"crosses or touches itself at {place(point)}. List its points in order around the section.")
    ratio = max(np.ptp(points.real), np.ptp(points.imag)) * sum(edge.length for edge in loop) / (2 * area(loop))
    if ratio > limits.ASPECT_RATIO:
        raise InputError(
            f"is {ratio:.0f} times as long as it is thick, over the limit of {limits.ASPECT_RATIO}. Check the units."
        )
    return loop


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
    a, b = polygon(one), polygon(other)
    if (point := crossing(a, b)) is not None:
        return point
    for points, around in ((a, b), (b, a)):
        sides = np.roll(points, -1) - points
        for probe in points + sides / 2 + 10j * TOLERANCE * sides / np.abs(sides):
            if abs(np.angle((np.roll(around, -1) - probe) / (around - probe)).sum()) > np.pi:
                return complex(probe)
    return None
