"""Polygons in, triangles out, by gmsh."""

import itertools
from types import ModuleType

import numpy as np

from geometries.arrays import Array, Indices
from geometries.meshes.gmsh_session import run_gmsh

Triangulation = tuple[Array, Indices, Indices]

_OPTIONS = {"Geometry.AutoCoherence": 0, "Mesh.MeshSizeFromPoints": 0, "Mesh.MeshOnlyEmpty": 1, "Mesh.Renumber": 0}
_MILLIMETRE = 1e-3
"""The unit in which gmsh gets the points: it suits gmsh's tolerances."""
_LINE, _TRIANGLE = 1, 2
"""gmsh's numbers for these types of cell."""


def triangulate(points: Array, loops: list[list[int]]) -> Triangulation:
    """Fill each loop of points, adding none on it. Sizes spread inward from the boundary's own.

    Returns the points with the new ones after them, the triangles, and the loop of each.
    """
    return run_gmsh(_fill, points, loops)


def _straight_runs(points: Array, loops: list[list[int]]) -> list[list[tuple[int, ...]]]:
    """Each loop as runs of points that lie in line. A run that two loops share ends at the same points in both."""
    corners: set[int] = set()
    for loop in loops:
        leaving = points[loop[1:] + loop[:1]] - points[loop]
        turns = np.angle(leaving / np.roll(leaving, 1))
        corners.update(np.array(loop)[np.abs(turns) > 1e-7].tolist())
    runs = []
    for loop in loops:
        stops = [position for position, point in enumerate(loop) if point in corners]
        twice_round = loop + loop
        ends = itertools.pairwise([*stops, stops[0] + len(loop)])
        runs.append([tuple(twice_round[start : end + 1]) for start, end in ends])
    return runs


def _fill(gmsh: ModuleType, points: Array, loops: list[list[int]]) -> Triangulation:
    """gmsh is given the boundary already meshed, as a few long lines: a line for each side would double its time."""
    for option, value in _OPTIONS.items():
        gmsh.option.setNumber(option, value)
    geo, mesh = gmsh.model.geo, gmsh.model.mesh
    coordinates = np.column_stack([points.real, points.imag, np.zeros(len(points))]) / _MILLIMETRE
    runs = _straight_runs(points, loops)
    corners = sorted({run[0] for loop in runs for run in loop})
    for corner in corners:  # gmsh counts from 1
        geo.addPoint(*coordinates[corner], tag=corner + 1)
    lines: dict[tuple[int, ...], int] = {}
    for surface, loop in enumerate(runs, 1):
        for run in loop:
            if run[::-1] not in lines:
                lines[run] = geo.addLine(run[0] + 1, run[-1] + 1)
        boundary = [lines[run] if run in lines else -lines[run[::-1]] for run in loop]
        geo.addPlaneSurface([geo.addCurveLoop(boundary)], surface)
    geo.synchronize()

    for corner in corners:
        mesh.addNodes(0, corner + 1, [corner + 1], coordinates[corner])
    for run, line in lines.items():
        nodes = np.array(run)
        if (within := nodes[1:-1]).size:
            shares = np.abs(points[within] - points[run[0]]) / abs(points[run[-1]] - points[run[0]])
            mesh.addNodes(1, line, within + 1, coordinates[within].ravel(), shares)
    for run, line in lines.items():
        mesh.addElementsByType(line, _LINE, [], np.repeat(run, 2)[1:-1] + 1)
    mesh.generate(2)
    return _read_back(mesh, points, len(loops))


def _read_back(mesh: ModuleType, points: Array, surfaces: int) -> Triangulation:
    tags, coordinates, _ = mesh.getNodes(2, returnParametricCoord=False)
    new_points = (coordinates[0::3] + 1j * coordinates[1::3]) * _MILLIMETRE
    index_of_tag = np.arange(-1, max(len(points), int(tags.max(initial=0))), dtype=np.int32)
    index_of_tag[tags] = len(points) + np.arange(len(tags))
    cells = [mesh.getElementsByType(_TRIANGLE, surface + 1)[1].reshape(-1, 3) for surface in range(surfaces)]
    loop_of_cell = np.repeat(np.arange(surfaces), [len(triangles) for triangles in cells])
    return np.concatenate([points, new_points]), index_of_tag[np.concatenate(cells)], loop_of_cell
