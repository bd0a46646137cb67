"""The only module that calls gmsh: polygons in, triangles out."""

import os
import pickle
import signal
import subprocess
import sys
import threading
from types import ModuleType

import numpy as np

from geometries.arrays import Array, Indices
from geometries.errors import SetupError

SYSTEM_PACKAGES = (
    "libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 libxext6 libxft2 libxinerama1 libfontconfig1 libgomp1"
)
_LOCK = threading.Lock()  # gmsh has one global state, and two threads in it crash
Triangulation = tuple[Array, Indices, Indices]


def _import_gmsh() -> ModuleType:
    try:
        import gmsh
    except (OSError, ImportError) as error:
        if isinstance(error, OSError) and sys.platform == "linux":
            remedy = f"Install its system libraries: sudo apt-get install -y {SYSTEM_PACKAGES}"
        else:
            remedy = "Install it with: pip install gmsh (on Linux for ARM, which has no wheel, from conda-forge)"
        raise SetupError(f"The mesher gmsh cannot be loaded ({error}). {remedy}") from None
    return gmsh


def triangulate(points: Array, loops: list[list[int]]) -> Triangulation:
    """Fill each loop of points, adding none on it. Sizes spread inward from the boundary's own.

    Returns the points with the new ones after them, the triangles, and the loop of each.
    """
    gmsh = _import_gmsh()
    with _LOCK:
        if gmsh.isInitialized():
            return _in_another_process(points, loops)
        pipe = signal.getsignal(signal.SIGPIPE) if hasattr(signal, "SIGPIPE") else None
        gmsh.initialize(["pistonfem", "-v", "0"], readConfigFiles=False, interruptible=False)
        try:
            return _mesh(gmsh, points, loops)
        finally:
            gmsh.finalize()
            if pipe is not None and threading.current_thread() is threading.main_thread():
                signal.signal(signal.SIGPIPE, pipe)  # gmsh resets it


def _in_another_process(points: Array, loops: list[list[int]]) -> Triangulation:
    """The caller is using gmsh: their options must not shape our mesh, and their model must survive."""
    script = (
        "import pickle, sys; from geometries.meshes.triangulation import triangulate; "
        "pickle.dump(triangulate(*pickle.load(sys.stdin.buffer)), sys.stdout.buffer)"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    command, given = [sys.executable, "-c", script], pickle.dumps((points, loops))
    return pickle.loads(subprocess.run(command, input=given, capture_output=True, check=True, env=environment).stdout)


def _mesh(gmsh: ModuleType, points: Array, loops: list[list[int]]) -> Triangulation:
    for option, value in {"General.Terminal": 0, "Geometry.AutoCoherence": 0, "Mesh.MeshSizeFromPoints": 0}.items():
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
