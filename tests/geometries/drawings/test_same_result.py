"""A part by keys, by DXF and by STEP gives the same b, in inches and millimetres, on any axis."""

import cmath
import random
from functools import cache

import pytest

from geometries.shapes.outline import Edge
from tests.geometries.drawings.drafting import (
    CYLINDER,
    QUARTER,
    add_lines,
    both_halves,
    declared_in_inches,
    dxf_of,
    mirrored,
    new_dxf,
    placed,
    saved,
    section,
    turned_step,
)
from tests.geometries.sketches import b_of, groove, sketched, told
from tests.samples import near

INCH = 1 / 25.4
COMMON = {
    "piston": {"diameter": "10 mm", "material": "carbide"},
    "cylinder": {"clearance": "500 nm", "material": "carbide"},
}
KEYS = {
    "piston": {"length": "54 mm", "stem": {"diameter": "6 mm", "length": "5 mm"}, "grooves": [groove(9, 30, 31)]},
    "cylinder": {
        "length": "36 mm",
        "outer_diameter": "32 mm",
        "lower_counterbore": {"diameter": "16 mm", "depth": "4 mm", "fillet": "1 mm"},
        "upper_chamfer": {"length": "0.5 mm"},
        "lower_outer_chamfer": {"length": "1 mm"},
    },
}
SECTIONS = {
    "piston": section(0, 3, 3 + 5j, 5 + 5j, 5 + 30j, 4.5 + 30j, 4.5 + 31j, 5 + 31j, 5 + 54j, 54j),
    "cylinder": CYLINDER,
}


def gauge(shapes):
    """Its seal is at the counterbore's wall, where a micrometre either way would move b by several per cent."""
    return sketched(changes={part: COMMON[part] | shapes[part] for part in COMMON}, seal_diameter="16 mm")


@cache
def b_by_keys():
    return b_of(gauge(KEYS))


def lying_full_section(edges):
    document, space = new_dxf(units=1)
    add_lines(space, placed(both_halves(edges), 1j * INCH, 7 + 3j))
    add_lines(space, placed([Edge(-5j, 60j)], 1j * INCH, 7 + 3j), linetype="CENTER")
    return saved(document)


def to_four_decimals_of_an_inch(edges):
    def rounded(point):
        return complex(round(point.real, 4), round(point.imag, 4))

    return dxf_of([Edge(rounded(edge.start), rounded(edge.end), edge.turn) for edge in placed(edges, INCH)], units=1)


def with_ends_that_miss(edges):
    chance = random.Random(4)

    def missing(edge):
        return Edge(*(end + cmath.rect(1e-4, chance.uniform(0, cmath.tau)) for end in (edge.start, edge.end)))

    return dxf_of([edge if edge.turn else missing(edge) for edge in placed(both_halves(edges), INCH)], units=1)


WAYS = {
    "DXF, mm, left half": (lambda edges: dxf_of(mirrored(edges)), "y"),
    "DXF, inches, lying": (lying_full_section, "-x"),
    "DXF, inches, rounded": (to_four_decimals_of_an_inch, "y"),
    "DXF, inches, ends that miss": (with_ends_that_miss, "y"),
    "STEP, mm, along y": (lambda edges: turned_step(edges, (1, 0, 0), QUARTER, (30, 0, -8)), "-y"),
    "STEP, inches, oblique": (
        lambda edges: declared_in_inches(turned_step(placed(edges, INCH), (1, 2, 0.5), 2.4)),
        "-z",
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_keys_and_drawings_give_the_same_b(here, tmp_path, way):
    write, up = WAYS[way]
    for part, edges in SECTIONS.items():
        (tmp_path / part).write_bytes(write(edges))
    design = gauge({part: {"drawing": tmp_path / part, "drawing_up": up} for part in SECTIONS})
    assert b_of(design) == near(b_by_keys(), 1e-3)
    assert "fits two faces" in told(design, "seal-place")
    assert not told(design, "drawn-size") + told(design, "drawn-clearance") + told(design, "straightened")
