"""The lines and curves of one DXF entity, in the coordinates of the block or drawing that holds it."""

import cmath
import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from geometries.arrays import Array
from geometries.shapes.outline import Edge

SpaceCurve = Callable[[Array], Array]
"""From parameters between 0 and 1 to rows of x, y and z."""
Piece = Array | SpaceCurve
"""A straight line as its two ends, or a smooth curve."""


def pieces(entity: Any) -> Iterator[Piece]:
    """Nothing for hatches, dimensions, text and whatever else is no line."""
    kind, values = entity.dxftype(), entity.dxf
    if kind == "LINE":
        yield np.array([values.start.xyz, values.end.xyz])
    elif kind in ("ARC", "CIRCLE"):
        first, last = (values.start_angle, values.end_angle) if kind == "ARC" else (0, 360)
        across, up, _ = frame = _own_axes(entity)
        centre = np.array(values.center.xyz) @ frame
        yield _ellipse(centre, values.radius * across, values.radius * up, math.radians(first), math.radians(last))
    elif kind == "ELLIPSE":
        major, minor = np.array(values.major_axis.xyz), np.array(entity.minor_axis.xyz)
        yield _ellipse(np.array(values.center.xyz), major, minor, values.start_param, values.end_param)
    elif kind == "LWPOLYLINE":
        yield from _polyline(entity.get_points("xyb"), entity.closed, values.elevation, _own_axes(entity))
    elif kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline):
        yield from _old_polyline(entity)
    elif kind == "SPLINE":
        yield from _spline(entity.construction_tool())


def _own_axes(entity: Any) -> Array:
    """Arcs and polylines are stored in axes of their own. An extrusion of (0, 0, −1) turns x about."""
    own = entity.ocs()
    return np.array([own.ux.xyz, own.uy.xyz, own.uz.xyz])


def _ellipse(centre: Array, major: Array, minor: Array, first: float, last: float) -> SpaceCurve:
    sweep = (last - first) % math.tau
    if sweep < 1e-12 and abs(last - first) > 1:
        sweep = math.tau

    def curve(shares: Array) -> Array:
        angles = first + sweep * shares[:, None]
        return centre + major * np.cos(angles) + minor * np.sin(angles)

    return curve


def _polyline(vertices: list[tuple[float, float, float]], closed: bool, height: float, frame: Array) -> Iterator[Piece]:
    """Each vertex is x, y and a bulge: the tangent of a quarter of the turn of the arc that leaves it."""

    def in_space(points: Array) -> Array:
        return np.column_stack([points.real, points.imag, np.full(len(points), height)]) @ frame

    def arc(edge: Edge) -> SpaceCurve:
        return lambda shares: in_space(edge.at(shares))

    for (x, y, bulge), (next_x, next_y, _) in itertools.pairwise([*vertices, *vertices[:1]] if closed else vertices):
        start, end = complex(x, y), complex(next_x, next_y)
        if not cmath.isfinite(bulge):
            raise ValueError("a bulge is not a number")
        yield arc(Edge(start, end, 4 * math.atan(bulge))) if abs(bulge) > 1e-9 else in_space(np.array([start, end]))


def _old_polyline(entity: Any) -> Iterator[Piece]:
    # A smoothed polyline also stores the frame that it was smoothed from, which is not drawn.
    drawn = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & vertex.SPLINE_FRAME_CONTROL_POINT]
    if entity.is_2d_polyline:
        vertices = [(vertex.location.x, vertex.location.y, vertex.bulge) for vertex in drawn]
        yield from _polyline(vertices, entity.is_closed, entity.dxf.elevation.z, _own_axes(entity))
    else:
        points = [vertex.location.xyz for vertex in drawn]
        yield from map(np.array, itertools.pairwise(points + points[:1] if entity.is_closed else points))


def _spline(spline: Any) -> Iterator[Piece]:
    """Divided at each knot at which it may have a corner."""
    knots = list(spline.knots())
    first, last = knots[spline.degree], knots[spline.count]
    corners = [knot for knot, count in Counter(knots).items() if count >= spline.degree and first < knot < last]

    def span(low: float, high: float) -> SpaceCurve:
        return lambda shares: np.array([spline.point(min(low + (high - low) * share, high)).xyz for share in shares])

    yield from itertools.starmap(span, itertools.pairwise([first, *sorted(corners), last]))
