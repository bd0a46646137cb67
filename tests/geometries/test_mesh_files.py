"""Meshes as gmsh users save them. Each is written from a .geo script."""

import pytest

from geometries import load_design
from geometries.meshes.gmsh_session import run_gmsh
from tests.geometries.sketches import CORE, RING, sketched, tagged_lengths, told
from tests.samples import refusal, within

WALL = """
Point(1) = {5, 0, 0}; Point(2) = {9, 0, 0}; Point(3) = {16, 0, 0};
Point(4) = {16, 36, 0}; Point(5) = {9, 36, 0}; Point(6) = {5, 36, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6}; Line(6) = {6, 1};
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1}; Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Mesh.MeshSizeMin = 6;
"""
CURVES = {"system": "1", "support": "4, 5", "gap": "6"}
FORMATS = [(4.1, 0), (4.1, 1), (4.0, 0), (2.2, 0), (2.2, 1)]


def _save(gmsh, script, path):
    gmsh.open(script)
    gmsh.model.mesh.generate(2)
    gmsh.write(path)


@pytest.fixture
def meshed(tmp_path):
    def design(curves=CURVES, surfaces=None, more="", saved_as=(4.1, 0), sleeve=False):
        groups = [f'Physical Curve("{name}") = {{{tags}}};' for name, tags in curves.items()]
        groups += [f'Physical Surface("{n}") = {{{tags}}};' for n, tags in (surfaces or {"body": "1, 2"}).items()]
        options = "Mesh.MshFileVersion = {}; Mesh.Binary = {};".format(*saved_as)
        (tmp_path / "part.geo").write_text("\n".join([WALL, *groups, more, options, ""]))
        run_gmsh(_save, str(tmp_path / "part.geo"), str(tmp_path / "part.msh"))
        cylinder = {"clearance": "500 nm", "material": "carbide", "mesh": tmp_path / "part.msh", "mesh_unit": "mm"}
        return load_design(sketched(), {"cylinder": cylinder | ({"sleeve": {"material": "steel"}} if sleeve else {})})

    return design


def assert_is_the_tube(design):
    assert tagged_lengths(design) == within(tagged_lengths(sketched(seal_diameter="18 mm")), 1e-9)


@pytest.mark.parametrize("saved_as", FORMATS)
@pytest.mark.parametrize(
    "how",
    [
        {},
        {"surfaces": {"body": "1, 2", "carbide": "1, 2"}},
        {"curves": {"System": "-1", "SUPPORT": "4, -5", "gap": "-6"}, "surfaces": {"body": "-1, 2"}},
        {"more": "Mesh.RecombineAll = 1; Mesh.ElementOrder = 2; Translate {0, -18, 0} { Surface{1, 2}; }"},
    ],
    ids=["plain", "a surface in two groups", "negative tags and capitals", "curved quadrangles off the origin"],
)
def test_a_mesh_gives_its_shape_and_loads_however_it_was_saved(meshed, how, saved_as):
    design = meshed(saved_as=saved_as, **how)
    assert_is_the_tube(design)
    assert design.warnings == ()


def test_save_all_is_read_where_it_keeps_the_names(meshed):
    assert_is_the_tube(meshed(more="Mesh.SaveAll = 1;"))
    assert "Mesh.SaveAll" in refusal(lambda: meshed(more="Mesh.SaveAll = 1;", saved_as=(2.2, 0)))


@pytest.mark.parametrize("saved_as", FORMATS)
def test_a_sleeve_may_be_in_the_whole_bodys_group_too(meshed, saved_as):
    design = meshed(surfaces={"body": "1, 2", "sleeve": "2"}, saved_as=saved_as, sleeve=True)
    drawn = sketched(cylinder=CORE, sleeve=RING, seal_diameter="18 mm")
    assert tagged_lengths(design) == within(tagged_lengths(drawn), 1e-9)
    assert design.warnings == ()


@pytest.mark.parametrize(
    ("how", "said"),
    [
        ({"curves": CURVES | {"outer": "3"}}, '"outer", which are left free'),
        ({"curves": CURVES | {"bore": "6"}}, "Their other names are used"),
        ({"more": 'Physical Point("seal") = {2};'}, 'point named "seal", which is not used'),
        ({"surfaces": {"carbide": "1", "steel": "2"}}, '"carbide", "steel", and all are taken as one material'),
    ],
)
def test_a_name_that_does_nothing_is_reported(meshed, how, said):
    design = meshed(**how)
    assert_is_the_tube(design)
    assert said in told(design, "mesh-name")


def test_a_surface_that_gmsh_did_not_save_is_reported_even_with_no_curve_on_it(meshed):
    design = meshed(curves=CURVES | {"support": "5"}, surfaces={"body": "1"})
    assert "without the cells of its surface 2" in told(design, "mesh-name")


def test_an_upturned_mesh_with_no_system_curve_is_reported(meshed):
    assert "upside down" in told(meshed(curves={"gap": "6", "support": "1, 2"}), "support-place")


def test_a_system_curve_that_does_not_reach_the_gap_is_reported(meshed):
    assert "no other joins" in told(meshed(curves=CURVES | {"system": "2"}), "mesh-name")


@pytest.mark.parametrize("saved_as", [(4.1, 0), (2.2, 0)])
@pytest.mark.parametrize(
    ("how", "said"),
    [
        ({"curves": CURVES | {"jacket": "1, 3"}}, "named both jacket and system"),
        ({"curves": CURVES | {"jacket": "7"}}, "inside the body"),
        ({"curves": CURVES | {"gap": "3, 6"}}, "no part of the working surface"),
        ({"surfaces": {"body": "1"}}, "bounds none of its cells"),
        ({"more": "Symmetry {0, 1, 0, -18} { Surface{1, 2}; }"}, "at the outlet of the gap"),
        ({"more": "Symmetry {1, -1, 0, 0} { Surface{1, 2}; }"}, "x as the radius"),
        ({"more": "Rotate {{1, 0, 0}, {0, 0, 0}, Pi / 2} { Surface{1, 2}; }"}, "x-y plane"),
        ({"surfaces": {"body": "1", "sleeve": "2"}}, "Add a [cylinder.sleeve] table"),
        ({"sleeve": True}, "no surface named sleeve"),
    ],
)
def test_a_name_that_cannot_act_as_written_is_refused(meshed, how, said, saved_as):
    assert said in refusal(lambda: meshed(saved_as=saved_as, **how))
