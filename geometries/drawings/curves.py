"""Any plane curve as lines and arcs. A spline that is a line or an arc comes back as exactly that."""

import cmath
import math
from collections.abc import Callable

import numpy as np

from geometries.arrays import Array
from geometries.shapes.outline import Edge

Curve = Callable[[Array], Array]
"""From parameters between 0 and 1 to points, as complex numbers."""

_SHARES = np.linspace(0, 1, 17)
_STRAIGHT = 1e-6
_CLOSE = 5e-5
"""How far a line, and an arc, may lie from the curve, as shares of the curve's length."""
_KINK = 0.008
"""In radians: how far an arc's end may point from the curve. A sharper joint would be meshed as a corner."""
_WIDEST_TURN = 1.01 * math.pi
_HALVINGS = 7


def lines_and_arcs(curve: Curve) -> list[Edge]:
    """Edges that follow a smooth curve, which is halved until each piece is a line or an arc."""
    length = float(np.abs(np.diff(curve(_SHARES))).sum())

    def follow(first: float, last: float, halvings: int) -> list[Edge]:
        points = curve(first + (last - first) * _SHARES)
        if (edge := _one_edge(points, length)) is not None:
            return [edge]
        if halvings == _HALVINGS:
            return [Edge(complex(points[0]), complex(points[-1]))]
        middle = (first + last) / 2
        return follow(first, middle, halvings + 1) + follow(middle, last, halvings + 1)

    return follow(0.0, 1.0, 0) if length > 0 else []


def _one_edge(points: Array, length: float) -> Edge | None:
    """The line or arc on which all the points lie, if there is one."""
    start, middle, end = complex(points[0]), complex(points[len(points) // 2]), complex(points[-1])
    if min(abs(end - start), abs(middle - start), abs(end - middle)) < 1e-9 * length:
        return None
    beside_chord = ((points - start) / (end - start)).imag * abs(end - start)
    if np.abs(beside_chord).max() < _STRAIGHT * length:
        return Edge(start, end)
    turn = 2 * cmath.phase((end - middle) / (middle - start))
    if not 1e-7 < abs(turn) < _WIDEST_TURN:
        return None
    arc = Edge(start, end, turn)
    beside_arc = np.abs(points - arc.centre) - abs(start - arc.centre)
    slopes = np.abs(np.diff(beside_arc)) / np.maximum(np.abs(np.diff(points)), 1e-9 * length)
    return arc if np.abs(beside_arc).max() < _CLOSE * length and slopes.max() < _KINK else None
