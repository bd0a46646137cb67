import builtins
import signal
from concurrent.futures import ThreadPoolExecutor

import gmsh
import numpy as np
import pytest

from geometries import limits, load_design, shipped_designs
from geometries.errors import SetupError
from geometries.meshes.meshing import mesh_body, moved_onto
from geometries.meshes.triangulation import triangulate
from geometries.shapes.outline import Tag, area
from tests.samples import near, refusal

CIRCLE = 1e-3 * np.exp(2j * np.pi * np.arange(40) / 40)
LOOPS = [list(range(40))]


def areas(mesh):
    a, b, c = mesh.points[mesh.triangles.T]
    return np.abs(((b - a).conj() * (c - a)).imag) / 2


@pytest.mark.parametrize("name", shipped_designs())
def test_the_triangles_fill_each_region(name):
    for body in load_design(name).assembly.bodies:
        mesh = mesh_body(body)
        curved = any(edge.turn for edge in body.edges)
        found = np.bincount(mesh.regions, areas(mesh))
        assert found == near([area(region.loop) for region in body.regions], 2e-3 if curved else 1e-10)


def test_the_mesh_is_graded_toward_both_ends_of_the_gap():
    mesh = mesh_body(load_design("starter").assembly.cylinder, 1)
    steps = np.diff(np.unique(mesh.points[mesh.sides[mesh.sides_tagged(Tag.GAP)]].imag))
    assert max(steps[0], steps[-1]) < steps.max() / 5


def test_moved_nodes_keep_the_triangles_and_fill_the_new_body():
    mesh = mesh_body(load_design("starter").assembly.cylinder)
    wider = load_design("starter", {"cylinder.outer_diameter": "49 mm"}).assembly.cylinder
    moved = moved_onto(mesh, wider)
    assert moved.triangles is mesh.triangles
    assert areas(moved).sum() == near(16.5e-3 * 40e-3, 1e-10)
    assert moved_onto(mesh, load_design("stepped").assembly.cylinder) is None


def test_a_mesh_over_the_limit_is_refused_before_gmsh_runs():
    assert f"over {limits.TRIANGLES} triangles" in refusal(mesh_body, load_design("starter").assembly.cylinder, 10)


def test_features_of_a_micrometre_survive():
    body = load_design("starter", {"cylinder.lower_chamfer": {"length": "1 µm"}}).assembly.cylinder
    assert 16e-3 * 40e-3 - areas(mesh_body(body)).sum() == near(0.5e-12, 1e-4)


def test_a_users_gmsh_options_file_changes_nothing(tmp_path, monkeypatch):
    before = triangulate(CIRCLE, LOOPS)[1]
    for name in (".gmshrc", ".gmsh-options", "gmshrc", "gmsh-options"):
        (tmp_path / name).write_text("Mesh.RecombineAll = 1;\n")
    monkeypatch.setenv("GMSH_HOME", str(tmp_path))
    assert np.array_equal(triangulate(CIRCLE, LOOPS)[1], before)


def test_a_callers_own_gmsh_model_and_options_are_left_alone():
    before = triangulate(CIRCLE, LOOPS)[1]
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("Mesh.RecombineAll", 1)
        gmsh.model.add("theirs")
        assert np.array_equal(triangulate(CIRCLE, LOOPS)[1], before)
        assert gmsh.model.getCurrent() == "theirs"
    finally:
        gmsh.finalize()


def test_threads_may_mesh_at_once():
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda _: triangulate(CIRCLE, LOOPS)[1], range(16)))
    assert all(np.array_equal(triangles, found[0]) for triangles in found)


def test_meshing_leaves_ctrl_c_to_python():
    handler = signal.getsignal(signal.SIGINT)
    triangulate(CIRCLE, LOOPS)
    assert signal.getsignal(signal.SIGINT) is handler


def test_missing_system_libraries_are_named_with_the_line_that_installs_them(monkeypatch):
    real = builtins.__import__

    def broken(name, *rest, **more):
        if name == "gmsh":
            raise OSError("libGLU.so.1: cannot open shared object file")
        return real(name, *rest, **more)

    with monkeypatch.context() as patch, pytest.raises(SetupError, match="apt-get install -y libglu1-mesa"):
        patch.setattr(builtins, "__import__", broken)
        patch.setattr("sys.platform", "linux")
        triangulate(CIRCLE, LOOPS)
