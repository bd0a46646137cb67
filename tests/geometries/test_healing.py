"""Outlines that are a little off give what the exact ones give."""

import cmath
import copy
import random

import pytest

from geometries import InputError, load_design
from geometries.shapes.outline import Tag
from tests.geometries.sketches import CORE, RING, ROD, b_of, sketched, tables, tagged_length, tagged_lengths, told
from tests.samples import near, points, refusal, within

CONE = [[5, 0], [10, 0], [9, 36], [5, 36]]
ROUNDED_SHOULDER = {"r": 9, "z": 30, "fillet": 2}
SKETCHES = {
    "seal at the rim": (tables(seal_diameter="outer"), {}),
    "counterbore": (
        tables(
            cylinder=[[8, 0], [15, 0], [16, 1], [16, 36], [5.5, 36], [5, 35.5], [5, 4], {"r": 8, "z": 4, "fillet": 1}],
            seal_diameter="16 mm",
            support_diameter="11 mm",
        ),
        {},
    ),
    "sliding sleeve": (
        tables(cylinder=CORE, sleeve=[*RING, [9, 10]], seal_diameter="18 mm", support_diameter="18 mm"),
        {"cylinder.sleeve.joint": "sliding"},
    ),
    "conical sleeve": (
        tables(cylinder=CONE, sleeve=[[9.75, 9], [16, 9], [16, 27], [9.25, 27]], mode="reentrant", seal_height="9 mm"),
        {},
    ),
    "rounded joint": (
        tables(
            cylinder=[[5, 0], [9, 0], dict(ROUNDED_SHOULDER), [12, 30], [12, 36], [5, 36]],
            sleeve=[[9, 0], [16, 0], [16, 36], [12, 36], [12, 30], dict(ROUNDED_SHOULDER)],
        ),
        {},
    ),
    "grooved, with a jacket under its flange": (
        tables(
            cylinder=[[5, 0], [12, 0], [12, 28], [18, 28], [18, 36], [5, 36], [5, 20], [6, 20], [6, 17], [5, 17]],
            mode="controlled-clearance",
            jacket=["0 mm", "28 mm"],
            jacket_ratio=0.3,
        ),
        {},
    ),
    "flush neck over a domed hollow": (
        tables(
            piston=[[3, 0], [5, 0], [5, 36], [4, 36], [4, 54], [0, 54], [0, 30], {"r": 3, "z": 30, "fillet": 3}],
            seal=["16 mm", "0 mm"],
            support=points((10, 36), (16, 36)),
        ),
        {"piston.protrusion": "18 mm", "piston.load_diameter": "8 mm"},
    ),
    "floating cylinder": (
        tables(
            piston=[[2, 0], [8, 0], [8, 5], [5, 5], [5, 54], [2, 54]],
            cylinder=[[5, 0], [16, 0], [16, 44], [3, 44], [0, 44], [0, 36], [5, 36]],
            floating="cylinder",
        )
        | {"cylinder.headroom": "4 mm"},
        {"cylinder.load_diameter": "6 mm"},
    ),
}


def shaken(sketch, chance):
    """With some or all of its points moved by up to 0.2 µm."""
    sketch, share = copy.deepcopy(sketch), chance.choice([0.2, 1])
    shapes = (sketch["piston"], sketch["cylinder"], sketch["cylinder"].get("sleeve", {"outline": []}))
    for point in (point for shape in shapes for point in shape["outline"] if chance.random() < share):
        move = cmath.rect(2e-4 * chance.choice([1, chance.random()]), chance.uniform(0, cmath.tau))
        r, z = (0, 1) if isinstance(point, list) else ("r", "z")
        point[r], point[z] = point[r] + move.real, point[z] + move.imag
    return sketch


@pytest.mark.parametrize("name", SKETCHES)
def test_moving_any_points_by_200_nm_changes_b_by_under_a_thousandth(name):
    """Every trial must keep each load where it was. Those in which the loads moved most are solved."""
    sketch, changes = SKETCHES[name]
    chance, exact = random.Random(name), load_design(sketch, changes)
    trials = [load_design(shaken(sketch, chance), changes) for _ in range(20)]

    def departure(design):
        return max(abs(a - b) for a, b in zip(tagged_lengths(design), tagged_lengths(exact), strict=True))

    trials.sort(key=departure)
    assert 0 < departure(trials[-1]) < 2e-3
    assert [b_of(trial) for trial in trials[-2:]] == near([b_of(exact)] * 2, 1e-3)


def test_a_face_just_off_level_keeps_its_seal():
    design = sketched(cylinder=[[5, 0], [16, 0.0001], [16, 36], [5, 36]], seal_diameter="outer")
    assert b_of(design) == within(1.250, 1e-3)
    assert design.warnings == ()


def test_a_sleeve_just_off_its_core_is_bonded_all_along():
    design = sketched(cylinder=CORE, sleeve=[[9, 0], [16, 0], [16, 36], [9.0001, 36], [9, 10]])
    assert tagged_length(design.assembly.cylinder, Tag.BOND) == near(2 * 36, 1e-9)
    assert b_of(design) == within(1.206, 1e-3)


def test_a_sleeve_on_a_cone_may_be_given_to_four_decimals():
    assert b_of(sketched(cylinder=CONE, sleeve=[[10, 0], [16, 0], [16, 24], [9.3333, 24]])) == within(1.225, 1e-3)


def test_a_crevice_too_wide_to_heal_is_reported():
    design = sketched(cylinder=CORE, sleeve=[[9, 0], [16, 0], [16, 36], [9.005, 36], [9, 10]])
    assert "without touching it" in told(design, "unbonded")
    assert "shares no edge" in refusal(sketched, ROD, CORE, [[r + 0.005, z] for r, z in RING])


def test_a_healed_taper_of_the_bore_is_reported_and_a_larger_one_refused():
    design = sketched(cylinder=[[5, 0], [16, 0], [16, 36], [5.0002, 36]])
    assert "200 nm out of straight" in told(design, "straightened")
    with pytest.raises(InputError, match=r"cylinder.outline has a working surface that is not one straight line"):
        sketched(cylinder=[[5, 0], [16, 0], [16, 36], [5.003, 36]])


def test_a_top_face_partly_off_level_is_reported():
    design = sketched(cylinder=[[5, 0], [16, 0], [16, 35.995], [10, 36], [5, 36]])
    assert "off level" in told(design, "support-place")


@pytest.mark.parametrize(("bore", "contradicts"), [(5, False), (5.0005, False), (5.002, True)])
def test_a_bore_at_its_real_size_is_the_bore_and_must_agree_with_the_clearance(bore, contradicts):
    design = sketched(cylinder=[[bore, 0], [16, 0], [16, 36], [bore, 36]])
    assert design.assembly.cylinder == sketched().assembly.cylinder
    assert design.assembly.clearance == near(500e-9, 1e-12)
    assert ("clearance of 2000 nm" in told(design, "drawn-clearance")) == contradicts


def test_a_bore_far_from_the_piston_is_refused_by_its_keys():
    with pytest.raises(InputError, match=r"contradicts piston.diameter and cylinder.clearance"):
        sketched(cylinder=[[5.02, 0], [16, 0], [16, 36], [5.02, 36]])
