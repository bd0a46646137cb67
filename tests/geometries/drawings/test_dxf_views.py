"""Half and full sections, standing or lying, in any unit. Each must give the very outline that was drawn."""

import cmath

import pytest

from tests.geometries.drawings.drafting import (
    CYLINDER,
    TUBE,
    assert_is,
    dxf_of,
    kinds,
    mirrored,
    off_axis,
    placed,
    section,
    upside_down,
)
from tests.geometries.drawings.dxf_reading import PARTS, full_section, read, refused
from tests.samples import near


@pytest.mark.parametrize("name", PARTS)
@pytest.mark.parametrize("side", [list, mirrored, off_axis])
def test_a_half_section_lies_on_either_side_and_may_be_open_along_the_axis(name, side):
    edges, part = PARTS[name]
    drawing = read(dxf_of(placed(side(edges), shift=17j)), part)
    assert_is(drawing, edges)
    assert drawing.warnings == ()
    assert drawing.working_radius == near(5e-3, 1e-12)


@pytest.mark.parametrize("name", PARTS)
@pytest.mark.parametrize("seen_edges", [False, True])
@pytest.mark.parametrize(("factor", "up"), [(1, None), (-1j, "x"), (1j, "-x"), (-1, "-y"), (cmath.exp(0.5j), "y")])
def test_a_full_section_is_read_about_its_centre_line_whichever_way_it_lies(name, seen_edges, factor, up):
    edges, part = PARTS[name]
    drawing = read(full_section(edges, factor, 140 + 95j, seen_edges), part, up=up)
    assert_is(drawing, edges)
    assert set(kinds(drawing)) <= ({"drawing-lines-inside"} if seen_edges and name == "solid" else set())


@pytest.mark.parametrize("name", PARTS)
@pytest.mark.parametrize("shift", [0, 140 + 95j])
def test_a_full_section_with_no_centre_line_is_read_about_its_symmetry(name, shift):
    edges, part = PARTS[name]
    drawing = read(full_section(edges, shift=shift, centre_line=False), part)
    assert_is(drawing, edges)
    assert kinds(drawing) == (["drawing-axis"] if shift else [])


def test_the_way_up_of_a_lying_part_is_said_unless_it_is_given_or_does_not_matter():
    lying = dxf_of(placed(CYLINDER, -1j))
    assert_is(read(lying), CYLINDER)
    assert 'drawing_up = "x"' in read(lying).warnings[0]
    assert_is(read(lying, up="-x"), upside_down(CYLINDER))
    assert read(lying, up="+X").warnings == read(dxf_of(placed(TUBE, -1j))).warnings == ()
    assert 'axis along x, and drawing_up is "z"' in refused(lying, up="z")


def test_a_section_that_straddles_x_zero_is_not_cut_there():
    assert "no closed outline" in refused(dxf_of(section(-5, 20, 20 + 54j, -5 + 54j)), "piston")


def test_units_come_from_the_file_and_are_asked_for_when_missing_or_wrong():
    inches = placed(CYLINDER, 1 / 25.4)
    assert_is(read(dxf_of(inches, units=1)), CYLINDER)
    assert_is(read(dxf_of(placed(CYLINDER, 1e-3), units=6)), CYLINDER)
    for units in (0, 4, 6):
        assert 'drawing_unit = "in"' in refused(dxf_of(inches, units))
        assert_is(read(dxf_of(inches, units), unit="in"), CYLINDER)
