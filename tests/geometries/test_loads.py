"""Every seal, support and pair of facing lands is used as written, or reported."""

import pytest

from geometries import load_design
from geometries.shapes.outline import Tag
from tests.geometries.sketches import ROD, TUBE, sketched, tagged_length, told
from tests.samples import near, points, refusal

COUNTERBORED = [[8, 0], [16, 0], [16, 36], [5, 36], [5, 3], [8, 3]]
FLANGED = [[5, 0], [12, 0], [12, 28], [18, 28], [18, 36], [5, 36]]


def wetted(design, tag=Tag.SYSTEM):
    return tagged_length(design.assembly.cylinder, tag)


@pytest.mark.parametrize(
    ("diameter", "length", "said"),
    [(10, 6, "lies on no face"), (12, 1, ""), (16, 3, "fits two faces"), (16.002, 6.001, ""), (20, 8, "")],
)
def test_a_seal_near_a_counterbore_is_placed_as_written_or_reported(diameter, length, said):
    design = sketched(cylinder=COUNTERBORED, seal_diameter=f"{diameter} mm")
    assert wetted(design) == near(length, 1e-9)
    assert said in told(design, "seal-place") if said else design.warnings == ()


def test_a_point_settles_which_face_the_seal_is_on():
    design = sketched(cylinder=COUNTERBORED, seal=["8 mm", "1 mm"])
    assert (wetted(design), design.warnings) == (near(5, 1e-9), ())


@pytest.mark.parametrize(
    "mounting",
    [
        {"mode": "reentrant", "seal_height": "28 mm"},
        {"mode": "controlled-clearance", "jacket": ["3 mm", "28 mm"], "jacket_ratio": 0.5},
    ],
)
def test_a_seal_at_the_height_of_a_ledge_is_reported(mounting):
    assert "r = 18 mm, z = 28 mm" in told(sketched(cylinder=FLANGED, **mounting), "seal-place")


def test_the_outer_seal_of_a_conical_face_is_at_its_rim_if_that_is_lowest():
    assert wetted(sketched(cylinder=[[5, 3], [9, 0], [9, 36], [5, 36]], seal_diameter="outer")) == near(5, 1e-9)
    pointed = [[5, 0], [9, 3], [9, 36], [5, 36]]
    assert "no flat face" in refusal(lambda: sketched(cylinder=pointed, seal_diameter="outer"))


@pytest.mark.parametrize(
    ("mounting", "said"),
    [
        ({"seal": ["5 mm", "20 mm"]}, "mounting.seal makes the system surface overlap"),
        ({"seal": ["5 mm", "36 mm"], "support": points((10, 36), (16, 36))}, "overlap"),
        ({"support": points((16, 10), (16, 20))}, "not flat"),
        ({"support": points((9, 36), (9, 36))}, "same point twice"),
        ({"support_diameter": "40 mm"}, "off the top face"),
        ({"support_diameter": "8 mm"}, "Did you give a radius?"),
    ],
)
def test_a_seal_or_support_that_cannot_act_as_written_is_refused(mounting, said):
    assert said in refusal(lambda: sketched(**mounting))


def test_pressure_at_the_outlet_of_the_gap_is_refused():
    mounting = {
        "mode": "controlled-clearance",
        "jacket_ratio": 0.5,
        "jacket": points((16, 10), (5, 36)),
        "support": points((10, 0), (16, 0)),
    }
    assert "at the outlet of the gap" in refusal(lambda: sketched(**mounting))


def test_a_support_diameter_in_a_recess_is_reported():
    design = sketched(cylinder=[[5, 0], [16, 0], [16, 36], [9, 36], [9, 33], [5, 33]], support_diameter="14 mm")
    assert "from a diameter of 18 mm" in told(design, "support-place")
    assert wetted(design, Tag.SUPPORT) == near(7, 1e-9)


def test_weights_that_would_have_to_pull_are_reported():
    headed = [[0, 0], [5, 0], [5, 50], [9, 50], [9, 54], [0, 54]]
    design = sketched(headed, changes={"piston.support": points((6, 50), (9, 50))})
    assert "taken to pull" in told(design, "support-place")


def test_a_load_diameter_that_an_inverted_piston_ignores_is_reported():
    hollow = {"diameter": "16 mm", "length": "60 mm", "material": "steel", "load_diameter": "5 mm"}
    hollow |= {"inner_diameter": "10 mm", "end_thickness": "4 mm"}
    assert "held on its rim" in told(
        load_design("starter", {"piston": hollow | {"orientation": "inverted"}}), "unused-key"
    )
    assert load_design("starter", {"piston": hollow}).replace({"piston.orientation": "inverted"}).warnings == ()


def differential(play):
    piston = [[0, 0], [5, 0], [5, 30], [4, 30], [4, 70], [0, 70]]
    cylinder = [[5, 0], [15, 0], [15, 55], [4 + play, 55], [4 + play, 32], [5, 32]]
    return sketched(piston, cylinder, changes={"piston.protrusion": "10 mm"})


def test_a_second_land_is_refused_a_close_guide_reported_and_a_loose_one_open():
    assert "differential piston" in refusal(differential, 0)
    assert "differential piston" in refusal(differential, 0.002)
    assert "would hold about" in told(differential(0.02), "narrow-passage")
    assert differential(0.4).warnings == ()


def test_a_head_that_fits_a_counterbore_is_a_second_land():
    changes = {
        "piston.head": {"diameter": "20 mm", "length": "10 mm"},
        "piston.protrusion": "5 mm",
        "cylinder.upper_counterbore": {"diameter": "20 mm", "depth": "8 mm"},
    }
    assert "second land" in refusal(load_design, "starter", changes)


def test_a_head_that_rests_on_the_cylinder_is_reported():
    head = {"piston.head": {"diameter": "20 mm", "length": "5 mm"}}
    assert "rests against" in told(load_design("starter", head | {"piston.protrusion": "5 mm"}), "resting")
    assert load_design("starter", head | {"piston.protrusion": "6 mm"}).warnings == ()


def test_a_tiny_engagement_is_reported():
    assert "only 1 mm" in told(sketched(ROD, TUBE, changes={"piston.protrusion": "53 mm"}), "short-engagement")


@pytest.mark.parametrize("key", ["seal", "support"])
@pytest.mark.parametrize("number", [float, str])
def test_a_point_without_a_unit_is_refused_beside_an_outline_in_inches(key, number):
    changes = {"cylinder.outline_unit": "in", "piston.outline_unit": "in", "piston.diameter": "0.4 in"}
    rod, tube = [[0, 0], [0.2, 0], [0.2, 2], [0, 2]], [[0.2, 0], [0.6, 0], [0.6, 1.4], [0.2, 1.4]]
    place = [number(0.3), number(0)] if key == "seal" else [[number(r), number(1.4)] for r in (0.3, 0.6)]
    said = refusal(lambda: sketched(rod, tube, changes=changes, **{key: place}))
    assert f"mounting.{key}" in said and ("r = 300 mm" if number is float else "has no unit") in said


def test_grooves_that_leave_no_land_are_blamed_for_it():
    hollowed = [[5, 0], [16, 0], [16, 36], [5, 36], [5, 35.99], [6, 35.99], [6, 0.01], [5, 0.01]]
    assert "the grooves leave" in refusal(lambda: sketched(cylinder=hollowed))
