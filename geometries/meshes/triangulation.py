"""Polygons in, triangles out, by gmsh."""

from types import ModuleType

import numpy as np

from geometries.arrays import Array, Indices
from geometries.meshes.gmsh_session import SYSTEM_PACKAGES, run_gmsh

__all__ = ["SYSTEM_PACKAGES", "triangulate"]

Triangulation = tuple[Array, Indices, Indices]


def triangulate(points: Array, loops: list[list[int]]) -> Triangulation:
    """Fill each loop of points, adding none on it. Sizes spread inward from the boundary's own.

    Returns the points with the new ones after them, the triangles, and the loop of each.
    """
    return run_gmsh(_mesh, points, loops)


def _mesh(gmsh: ModuleType, points: Array, loops: list[list[int]]) -> Triangulation:
    for option, value in {"Geometry.AutoCoherence": 0, "Mesh.MeshSizeFromPoints": 0}.items():
        gmsh.option.setNumber(option, value)
    geo = gmsh.model.geo
    for tag, point in enumerate(points * 1e3, 1):  # in millimetres, which suit gmsh's tolerances
        geo.addPoint(point.real, point.imag, 0, tag=tag)
    lines: dict[tuple[int, int], int] = {}
    for surface, loop in enumerate(loops, 1):
        sides = list(zip(loop, loop[1:] + loop[:1], strict=True))
        for a, b in sides:
            if (a, b) not in lines:
                lines[a, b] = geo.addLine(a + 1, b + 1)
                lines[b, a] = -lines[a, b]
                geo.mesh.setTransfiniteCurve(lines[a, b], 2)
        geo.addPlaneSurface([geo.addCurveLoop([lines[side] for side in sides])], surface)
    geo.synchronize()
    gmsh.model.mesh.generate(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    nodes = np.zeros(len(tags), dtype=complex)
    nodes[tags - 1] = (coordinates[0::3] + 1j * coordinates[1::3]) / 1e3
    nodes[: len(points)] = points
    cells = [gmsh.model.mesh.getElementsByType(2, surface + 1)[1].reshape(-1, 3) - 1 for surface in range(len(loops))]
    return nodes, np.concatenate(cells).astype(np.int32), np.repeat(np.arange(len(loops)), [len(c) for c in cells])
