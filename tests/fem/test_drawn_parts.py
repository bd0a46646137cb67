"""Outlines and .msh files against the parametric designs that they equal."""

import gmsh
import pytest

from fem import solve
from geometries import load_design
from tests.samples import near, points, reference, refusal

CARBIDE = {"youngs_modulus": "630 GPa", "poisson_ratio": 0.218}
CYLINDER = [(3.95, 0), (7, 0), (14.75, 0), (14.75, 3), (14.75, 33), (14.75, 36), (3.95, 36)]
NAMES = ["system", None, None, "jacket", None, "support", "gap"]


def write_mesh(path, corners, names, scale=1.0, centres=None, **options):
    """`centres` has the centre of each edge that is an arc."""
    gmsh.initialize(["", "-v", "0"], readConfigFiles=False, interruptible=False)
    try:
        geo = gmsh.model.geo
        tags = [geo.addPoint(r * scale, z * scale, 0, 2 * scale) for r, z in corners]
        lines = []
        for index, (start, end) in enumerate(zip(tags, tags[1:] + tags[:1], strict=True)):
            centre = (centres or {}).get(index)
            lines.append(geo.addCircleArc(start, geo.addPoint(*centre, 0), end) if centre else geo.addLine(start, end))
        surface = geo.addPlaneSurface([geo.addCurveLoop(lines)])
        geo.synchronize()
        for name in sorted(set(names) - {None}):
            gmsh.model.addPhysicalGroup(1, [line for line, n in zip(lines, names, strict=True) if n == name], name=name)
        gmsh.model.addPhysicalGroup(2, [surface], name="part")
        for option, value in options.items():
            gmsh.option.setNumber(f"Mesh.{option}", value)
        gmsh.model.mesh.generate(2)
        gmsh.write(str(path))
    finally:
        gmsh.finalize()
    return str(path)


def meshed(path, unit="mm"):
    cylinder = {"clearance": "550 nm", "material": CARBIDE, "mesh": path, "mesh_unit": unit}
    return reference("oil-controlled", {"cylinder": cylinder, "mounting.seal_diameter": None, "mounting.jacket": None})


@pytest.mark.parametrize("way", [1, -1], ids=["anticlockwise", "clockwise"])
def test_an_outline_equal_to_a_parametric_design_gives_its_result(way):
    changes = {
        "piston.length": None,
        "piston.outline": points((0, 0), (3.95, 0), (3.95, 56), (0, 56))[::way],
        "cylinder": {"clearance": "550 nm", "material": CARBIDE, "outline": points(*CYLINDER)[::way]},
        "mounting.seal": ["7 mm", "0 mm"],
        "mounting.jacket": points((14.75, 3), (14.75, 33)),
        "mounting.support": points((3.95, 36), (14.75, 36)),
    }
    assert solve(reference("oil-controlled", changes)).b == near(solve(reference("oil-controlled")).b, 1e-5)


@pytest.mark.parametrize("orientation", ["upright", "inverted"])
def test_an_outline_with_an_arc_equals_the_parametric_fillet(orientation):
    arc = {"r": "20 mm", "z": "52 mm", "through": [f"{17 + 4.5**0.5} mm", f"{52 + 4.5**0.5} mm"]}
    outline = [*points((20, 0), (25, 0), (25, 62), (0, 62), (0, 55), (17, 55)), arc]
    design = load_design("hollow", {"piston.orientation": orientation})
    bare = {f"piston.{key}": None for key in ("length", "inner_diameter", "end_thickness", "fillet")}
    assert solve(design.replace(bare | {"piston.outline": outline})).b == near(solve(design).b, 1e-5)


@pytest.mark.parametrize(
    ("unit", "options"),
    [("mm", {}), ("m", {"MshFileVersion": 2.2}), ("mm", {"Binary": 1, "ElementOrder": 2}), ("mm", {"RecombineAll": 1})],
)
def test_a_mesh_equal_to_a_parametric_design_gives_its_result(tmp_path, unit, options):
    path = write_mesh(tmp_path / "part.msh", CYLINDER, NAMES, 1e-3 if unit == "m" else 1.0, **options)
    assert solve(meshed(path, unit)).b == near(solve(reference("oil-controlled")).b, 1e-5)


def test_a_second_order_mesh_of_a_piston_keeps_its_arc(tmp_path):
    corners = [(20, 0), (25, 0), (25, 62), (5, 62), (0, 62), (0, 55), (17, 55), (20, 52)]
    names = ["system", "gap", None, "support", None, "system", "system", "system"]
    path = write_mesh(tmp_path / "piston.msh", corners, names, centres={6: (17, 52)}, ElementOrder=2)
    piston = {"diameter": "50 mm", "protrusion": "8 mm", "material": "alumina", "mesh": path, "mesh_unit": "mm"}
    assert solve(load_design("hollow", {"piston": piston})).b == near(solve(load_design("hollow")).b, 1e-5)


@pytest.mark.parametrize(
    ("names", "said"),
    [
        ([name and name.replace("system", "sytem") for name in NAMES], 'Did you mean "system"?'),
        ([name if name != "support" else None for name in NAMES], "held nowhere"),
        ([name if name != "gap" else None for name in NAMES], "named gap"),
        ([name if name != "jacket" else None for name in NAMES], "no boundary named jacket"),
    ],
)
def test_a_mesh_with_wrong_names_is_refused(tmp_path, names, said):
    assert said in refusal(meshed, write_mesh(tmp_path / "part.msh", CYLINDER, names))


@pytest.mark.parametrize(
    "content", ["", "not a mesh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 99999999999 1 9\n"]
)
def test_a_damaged_mesh_is_refused_and_does_not_end_the_process(tmp_path, content):
    (tmp_path / "part.msh").write_text(content)
    assert "Save it again from gmsh" in refusal(meshed, str(tmp_path / "part.msh"))


def test_a_finely_detailed_outline_gives_about_what_its_plain_envelope_gives():
    teeth = [(14.75 + 0.02 * (index % 2), index * 0.5) for index in range(73)]
    cylinder = {"clearance": "550 nm", "material": CARBIDE, "outline": points((3.95, 0), *teeth, (3.95, 36))}
    plain = reference("oil-simple", {"cylinder.outer_diameter": "29.52 mm"})
    assert solve(plain.replace({"cylinder": cylinder})).b == near(solve(plain).b, 2e-4)


def test_a_mesh_that_may_not_be_refined_further_gives_a_result_with_a_warning(monkeypatch):
    monkeypatch.setattr("geometries.limits.TRIANGLES", 700)
    solution = solve(load_design("hollow", {"piston.end_thickness": "7.1 mm"}), "finest")
    assert any("did not reach the accuracy" in text for text in solution.warnings)
