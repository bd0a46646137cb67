"""Grooves, the floating cylinder and the small features of a part, by keys against outlines."""

import math

import pytest

from geometries import load_design
from geometries.shapes.outline import Tag, area
from tests.geometries.sketches import ROD, TUBE, b_of, groove, sketched, tagged_length, tagged_lengths, told
from tests.samples import near, refusal, within

BY_KEYS = {
    "piston": {"diameter": "10 mm", "material": "carbide", "length": "54 mm"},
    "cylinder": {"clearance": "500 nm", "material": "carbide", "length": "36 mm", "outer_diameter": "32 mm"},
}
O_RING = {"inner_diameter": "20 mm", "outer_diameter": "24 mm", "depth": "1.5 mm"}
CUP = [[5, 0], [16, 0], [16, 44], [0, 44], [0, 36], [5, 36]]
POST = [[2, 0], [5, 0], [5, 54], [2, 54]]


def keyed(changes):
    return sketched(changes=BY_KEYS | changes)


def corners(design):
    return [sorted((round(e.start.real, 9), round(e.start.imag, 9)) for e in b.edges) for b in design.assembly.bodies]


@pytest.mark.parametrize(
    ("changes", "piston", "cylinder"),
    [
        ({"cylinder.grooves": [groove(12, 17, 20)]}, ROD, [*TUBE, [5, 20], [6, 20], [6, 17], [5, 17]]),
        ({"piston.grooves": [groove(8, 20, 23)]}, [*ROD[:2], [5, 20], [4, 20], [4, 23], [5, 23], *ROD[2:]], TUBE),
        (
            {"piston.stem": {"diameter": "6 mm", "length": "5 mm"}},
            [[0, 0], [3, 0], [3, 5], [5, 5], *ROD[2:]],
            TUBE,
        ),
        (
            {"cylinder.upper_counterbore": {"diameter": "16 mm", "depth": "4 mm", "fillet": "1 mm"}},
            ROD,
            [*TUBE[:3], [8, 36], {"r": 8, "z": 32, "fillet": 1}, [5, 32]],
        ),
        (
            {"cylinder.lower_outer_chamfer": {"length": "1 mm"}, "cylinder.upper_outer_chamfer": {"length": "2 mm"}},
            ROD,
            [[5, 0], [15, 0], [16, 1], [16, 34], [14, 36], [5, 36]],
        ),
        (
            {"cylinder.outer_grooves": [groove(29, 4, 6)]},
            ROD,
            [*TUBE[:2], [16, 4], [14.5, 4], [14.5, 6], [16, 6], *TUBE[2:]],
        ),
        ({"cylinder.lower_face_groove": O_RING}, ROD, [TUBE[0], [10, 0], [10, 1.5], [12, 1.5], [12, 0], *TUBE[1:]]),
        (
            {"cylinder.upper_face_groove": O_RING},
            ROD,
            [*TUBE[:3], [12, 36], [12, 34.5], [10, 34.5], [10, 36], TUBE[3]],
        ),
    ],
)
def test_a_feature_by_keys_is_the_one_that_its_outline_gives(changes, piston, cylinder):
    by_keys, drawn = keyed(changes), sketched(piston, cylinder)
    assert corners(by_keys) == corners(drawn)
    assert tagged_lengths(by_keys) == within(tagged_lengths(drawn), 1e-9)
    assert by_keys.warnings == drawn.warnings == ()


def test_a_fillet_in_a_counterbore_adds_the_area_of_its_corner():
    design = keyed({"cylinder.lower_counterbore": {"diameter": "16 mm", "depth": "4 mm", "fillet": "2 mm"}})
    fillet = area(design.assembly.cylinder.regions[0].loop) * 1e6 - (11 * 36 - 3 * 4)
    assert fillet == near(4 - math.pi, 5e-3)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"cylinder.grooves": [groove(6, 5, 8)]}, "diameter of the groove's floor"),
        ({"cylinder.grooves": [groove(10.01, 5, 8)]}, "as a profile"),
        ({"cylinder.grooves": [groove(12, 0, 3)]}, "clear of those ends"),
        ({"piston.grooves": [groove(8, 20, 23), groove(8, 22, 25)]}, "piston.grooves.1.heights"),
        ({"cylinder.grooves": [groove(24, 5, 8)], "cylinder.outer_grooves": [groove(22, 6, 9)]}, "run into each other"),
        ({"cylinder.lower_face_groove": O_RING | {"outer_diameter": "40 mm"}}, "within its face"),
        ({"cylinder.lower_outer_chamfer": {"length": "12 mm"}}, "larger than the corner"),
        ({"cylinder.lower_counterbore": {"diameter": "16 mm", "depth": "4 mm", "fillet": "3.5 mm"}}, "at most 3 mm"),
        ({"cylinder.headroom": "3 mm"}, "belongs to a floating cylinder"),
    ],
)
def test_a_feature_that_does_not_fit_is_refused_by_its_key(changes, said):
    assert said in refusal(keyed, changes)


def test_grooves_of_both_parts_interrupt_the_engagement_and_those_outside_it_do_not():
    """The piston's lower end is 9 mm below the cylinder's."""
    on_piston = [groove(8, 2, 4), groove(8, 8, 11), groove(8, 28, 32)]
    assembly = keyed({"cylinder.grooves": [groove(12, 17, 20)], "piston.grooves": on_piston}).assembly
    assert (assembly.low, assembly.high) == near((0.002, 0.036), 1e-9)
    assert assembly.grooves == (near((0.017, 0.023), 1e-9),)
    assert tagged_length(assembly.piston, Tag.GROOVE) == near(1 + 4 + 1, 1e-9)


def test_a_probes_readings_inside_a_groove_are_left_out_and_reported():
    grooved = keyed({"cylinder.grooves": [groove(12, 17, 20)]})
    ends = [["0 mm", "0 nm"], ["36 mm", "60 nm"]]
    dropped_in = grooved.replace({"cylinder.profile": [*ends, ["18 mm", "30 µm"]]})
    assert "not used at 1 of its points" in told(dropped_in, "profile-in-groove")
    assert b_of(dropped_in) == near(b_of(grooved.replace({"cylinder.profile": ends})), 1e-9)


def test_the_pressure_reaches_a_floating_cylinder_through_its_piston():
    changes = {"piston.inner_diameter": "4 mm", "cylinder.length": "44 mm", "cylinder.end_thickness": "8 mm"}
    design = keyed(changes | {"cylinder.headroom": "4 mm", "mounting.floating": "cylinder"})
    assembly = design.assembly
    assert (assembly.inlet, assembly.outlet) == within((0.032, 0), 1e-12)
    loads = (Tag.SYSTEM, Tag.SUPPORT)
    assert [tagged_length(assembly.piston, tag) for tag in loads] == near([54 + 3, 3], 1e-9)
    assert [tagged_length(assembly.cylinder, tag) for tag in loads] == near([5 + 4, 16], 1e-9)
    assert corners(design) == corners(floating(CUP))


def floating(cup):
    return sketched(POST, cup, changes={"cylinder.headroom": "4 mm"}, floating="cylinder")


def test_a_cup_must_be_closed_at_its_top_and_must_float():
    assert "closed at its lower end" in refusal(floating, [[r, 44 - z] for r, z in CUP])
    assert "Close its top" in refusal(floating, TUBE)
    assert 'mounting.floating = "cylinder"' in refusal(sketched, ROD, CUP)


@pytest.mark.parametrize("unit", ["in", "Inches"])
def test_an_outline_names_its_unit_once_and_a_number_may_still_have_its_own(unit):
    outline = [[0, 0], ["5 mm", 0], ["5 mm", "2,5"], [0, "2.5"]]
    design = sketched(changes={"piston.outline": outline, "piston.outline_unit": unit})
    low, high = design.assembly.piston.bounds
    assert high - low == near(0.005 + 0.0635j, 1e-12)


def test_an_outline_with_no_unit_gets_one_message():
    outline = [[str(r), str(z)] for r, z in ROD]
    message = refusal(load_design, "starter", {"piston.length": None, "piston.outline": outline})
    assert message == 'starter: piston.outline has no unit. Add outline_unit = "mm", or write each number with its own.'


def test_a_jacket_pressure_is_listed_for_each_point_or_is_a_line():
    jacketed = {"mounting.mode": "controlled-clearance"}
    listed = keyed(jacketed | {"mounting.jacket_pressure": ["5 MPa", "11 MPa"]})
    line = keyed(jacketed | {"mounting.jacket_pressure": "2 MPa", "mounting.jacket_ratio": 0.3})
    assert [line.mounting.jacket_at(pressure) for pressure in (10e6, 30e6)] == near([5e6, 11e6], 1e-12)
    assert b_of(listed) == near(b_of(line), 1e-6)
    assert listed.replace({"operation.pressures": ["30 MPa"]}).mounting.jacket_pressure == (11e6,)
    assert "one jacket pressure for each" in refusal(listed.replace, {"operation.pressures": ["20 MPa"]})
