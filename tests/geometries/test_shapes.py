import math

import numpy as np
import pytest

from geometries import load_design
from geometries.shapes.outline import Tag, area
from tests.samples import near, points, reference, refusal, within, write_table


def length(body, tag):
    return sum(edge.length for edge in body.tagged(tag)) * 1e3


def drawn(outline, **mounting):
    cylinder = {"clearance": "500 nm", "material": "carbide", "outline": outline}
    return load_design("starter", {"cylinder": cylinder, "mounting": mounting})


@pytest.mark.parametrize(
    ("mode", "system", "jacket"),
    [("simple", (14 - 7.9) / 2, 0), ("reentrant", (29.5 - 7.9) / 2 + 24, 0), ("controlled-clearance", 3.05, 30)],
)
def test_one_design_serves_all_three_mountings(mode, system, jacket):
    cylinder = load_design("oil", {"mounting.mode": mode}).assembly.cylinder
    found = [length(cylinder, tag) for tag in (Tag.GAP, Tag.SYSTEM, Tag.JACKET, Tag.SUPPORT)]
    assert found == within([36, system, jacket, 10.8], 1e-9)


def test_an_upright_hollow_piston_has_pressure_inside_and_an_inverted_one_has_none():
    upright, inverted = (
        load_design("pg39", {"piston.orientation": way}).assembly.piston for way in ("upright", "inverted")
    )
    radius, inner = 35.823411 / 2, 29.62 / 2
    assert length(upright, Tag.SYSTEM) == near(radius + (60 - 3.65) + 4.5, 1e-9)
    assert length(upright, Tag.SUPPORT) == near(6, 1e-9)
    assert length(inverted, Tag.SYSTEM) == near(radius + 4.5, 1e-9)
    assert length(inverted, Tag.SUPPORT) == near(radius - inner, 1e-9)


def test_a_piston_shorter_than_its_bore_leaves_system_pressure_on_the_bore_below():
    assembly = load_design("starter", {"piston.length": "20 mm", "mounting.seal_diameter": None}).assembly
    assert (assembly.low, assembly.high) == near((0.010, 0.030), 1e-9)
    assert length(assembly.cylinder, Tag.SYSTEM) == near(10, 1e-9)


def test_counterbores_chamfers_and_flanges_have_their_drawn_area():
    assembly = load_design("stepped").assembly
    wall = 9 * 40 + 5 * 8 - 2 * 6 - math.tan(math.radians(30)) / 2
    assert area(assembly.cylinder.regions[0].loop) * 1e6 == near(wall, 1e-9)
    assert area(assembly.piston.regions[0].loop) * 1e6 == near(4 * 56 + 3 * 6 - 0.125, 1e-9)
    assert (assembly.low, assembly.high) == near((0.006, 0.039), 1e-9)


def test_a_fillet_is_a_true_arc():
    (arc,) = [edge for edge in load_design("hollow").assembly.piston.edges if edge.turn]
    assert arc.length == near(math.pi / 2 * 3e-3, 1e-9)


@pytest.mark.parametrize(
    ("outline", "said"),
    [
        (points((8, 0), (24, 40), (24, 0), (8, 40)), "crosses or touches itself"),
        (points((8, 0), (24, 0), (24, 40), (8, 40), (8, 30), (24, 20), (8, 10)), "crosses or touches itself"),
        (points((8, 0), (24, 0), (24, 40), (-1, 45), (8, 40)), "crosses the axis"),
        (points((16, 0), (48, 0), (48, 40), (16, 40)), "Give radii, not diameters"),
        (points((8, 5), (24, 5), (24, 40), (8, 40)), "Count z from the lower end"),
        (points((8, 0), (24, 0), (24, 0.0001), (25, 40), (8, 40)), "has an edge under 1 µm"),
        ([*points((8, 0), (24, 0)), {"r": "24 mm", "z": "40 mm", "fillet": "30 mm"}, *points((8, 40))], "too large"),
    ],
)
def test_a_bad_outline_is_refused_before_it_is_meshed(outline, said):
    assert said in refusal(drawn, outline)


def test_a_seal_off_the_outline_is_refused_with_the_nearest_point():
    outline = points((8, 0), (24, 0), (24, 40), (8, 40))
    assert "r = 12 mm, z = 0 mm" in refusal(lambda: drawn(outline, seal=["12 mm", "1 mm"]))


def test_a_profile_floats_and_turns_over_with_its_piston():
    changes = {"piston.profile": [["0 mm", "0 nm"], ["60 mm", "60 nm"]], "piston.protrusion": "15 mm"}
    upright = load_design("starter", changes)
    inverted = upright.replace({"piston.orientation": "inverted"})
    heights = np.array([0, 0.04])
    assert upright.assembly.form.piston.mean(heights) == near([5e-9, 45e-9], 1e-9)
    assert inverted.assembly.form.piston.mean(heights) == near([55e-9, 15e-9], 1e-9)


@pytest.mark.parametrize(
    ("header", "values"),
    [("deviation (nm)", (100, -20)), ("radius (mm)", (8.0006, 8.00048)), ("diameter (mm)", (16.0012, 16.00096))],
)
def test_a_profile_table_may_hold_deviations_radii_or_diameters(tmp_path, header, values):
    table = write_table(tmp_path / "bore.csv", f"height (mm),{header}", zip((0, 40), values, strict=True))
    bore = load_design("starter", {"cylinder.profile": table}).assembly.form.bore
    assert bore.deviation[0] == within([100e-9, -20e-9], 1e-15)


def test_a_profile_must_cover_the_engagement_unless_the_user_allows_otherwise():
    short = {"cylinder.profile": [["2 mm", "0 nm"], ["40 mm", "50 nm"]]}
    assert "cylinder.extrapolate_profile = true" in refusal(load_design, "starter", short)
    assert "end values are held" in load_design("starter", short | {"cylinder.extrapolate_profile": True}).warnings[0]


def test_parts_that_would_touch_are_refused_with_the_place():
    waist = {"cylinder.profile": [["0 mm", "0 nm"], ["13 mm", "-520 nm"], ["40 mm", "0 nm"]]}
    assert "touch at z = 13 mm" in refusal(load_design, "starter", waist)
    offset = {"piston.offset": "2 µm", "piston.offset_direction": "90 deg"}
    assert "90° round the bore" in refusal(reference, "solid-gas-7mpa", offset)
