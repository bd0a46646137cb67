"""The axis of a turned solid in the open gmsh model, wherever it lies."""

from dataclasses import dataclass
from types import ModuleType

import numpy as np

from geometries.arrays import Array
from geometries.drawings.candidates import Axis, axis_through

_ROUND = 1e-4
"""How far a circle's points, or a turned face's normals, may stray: as a share of the radius, or in radians."""
_GRID = np.array([(u, v) for u in (0.13, 0.37, 0.61, 0.89) for v in (0.17, 0.47, 0.83)])


@dataclass(frozen=True)
class _Face:
    area: float
    points: Array
    normals: Array

    def is_turned_about(self, axis: Axis) -> bool:
        """On a surface of revolution, no normal has a part that points round the axis."""
        around = np.cross(axis.direction, self.points - axis.foot)
        sideways = np.abs((around * self.normals).sum(axis=1))
        return bool(sideways.max() <= _ROUND * np.linalg.norm(around, axis=1).max())


def curve_points(gmsh: ModuleType, curve: int, shares: Array) -> Array:
    (first,), (last,) = gmsh.model.getParametrizationBounds(1, curve)
    return gmsh.model.getValue(1, curve, first + (last - first) * shares).reshape(-1, 3)


def boundary(gmsh: ModuleType, entities: list[tuple[int, int]]) -> list[tuple[int, int]]:
    return sorted(set(gmsh.model.getBoundary(entities, combined=False, oriented=False)))


def find_axis(gmsh: ModuleType, solid: int) -> tuple[Axis, bool]:
    """The axis about which most of the surface is turned, and whether all of it is.

    The axes of the solid's circular edges are tried, and then its axes of inertia. Inertia alone would not do: a
    cross hole tilts those axes, and a part as long as it is wide has none of its own.
    """
    surfaces = boundary(gmsh, [(3, solid)])
    faces = [_face(gmsh, tag) for _, tag in surfaces]
    circles = [found for _, tag in boundary(gmsh, surfaces) if (found := _circle(gmsh, tag))]
    axes: list[Axis] = []
    for radius, axis in sorted(circles, key=lambda circle: -circle[0]):
        if not any(axis.is_same(other, _ROUND * radius) for other in axes):
            axes.append(axis)
    centre = np.array(gmsh.model.occ.getCenterOfMass(3, solid))
    _, principal = np.linalg.eigh(np.reshape(gmsh.model.occ.getMatrixOfInertia(3, solid), (3, 3)))
    axes += [axis_through(centre, direction) for direction in principal.T]
    best = max(axes, key=lambda axis: sum(face.area for face in faces if face.is_turned_about(axis)))
    return best, all(face.is_turned_about(best) for face in faces)


def _face(gmsh: ModuleType, tag: int) -> _Face:
    low, high = gmsh.model.getParametrizationBounds(2, tag)
    parameters = (low + (high - low) * _GRID).ravel()
    return _Face(
        area=abs(gmsh.model.occ.getMass(2, tag)),
        points=gmsh.model.getValue(2, tag, parameters).reshape(-1, 3),
        normals=gmsh.model.getNormal(tag, parameters).reshape(-1, 3),
    )


def _circle(gmsh: ModuleType, curve: int) -> tuple[float, Axis] | None:
    """The radius and axis of an edge that is circular, even if it is stored as a spline."""
    if gmsh.model.getType(1, curve) in ("Line", "Unknown"):
        return None
    points = curve_points(gmsh, curve, np.linspace(0, 0.9, 7))
    first, second = points[3] - points[0], points[6] - points[0]
    normal = np.cross(first, second)
    if np.linalg.norm(normal) <= 1e-3 * (first @ first):
        return None
    centre = points[0] + np.cross((first @ first) * second - (second @ second) * first, normal) / (2 * normal @ normal)
    radii = np.linalg.norm(points - centre, axis=1)
    out_of_plane = (points - centre) @ normal / np.linalg.norm(normal)
    if max(np.ptp(radii), np.ptp(out_of_plane)) > _ROUND * radii[0]:
        return None
    return float(radii[0]), axis_through(centre, normal)
