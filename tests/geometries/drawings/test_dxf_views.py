"""Half and full sections, standing or lying, in any unit. Each must give the very outline that was drawn."""

import cmath

import pytest

from tests.geometries.drawings.drafting import (
    CYLINDER,
    TUBE,
    add_lines,
    assert_is,
    dxf_of,
    kinds,
    mirrored,
    new_dxf,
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


@pytest.mark.parametrize("kind", ["xline", "ray"])
@pytest.mark.parametrize("in_block", [False, True])
def test_a_centre_line_may_be_endless_and_a_construction_line_is_none(kind, in_block):
    document, space = new_dxf()
    holder = document.blocks.new("view") if in_block else space
    add_lines(holder, placed(CYLINDER, shift=140 + 95j))
    getattr(holder, f"add_{kind}")((140, -3000), (0, 1), dxfattribs={"layer": "centre"})
    holder.add_xline((161, 0), (0, 1))
    if in_block:
        space.add_blockref("view", (7, 9), dxfattribs={"rotation": -90})
    drawing = read(document, up="x" if in_block else None)
    assert_is(drawing, CYLINDER)
    assert drawing.warnings == ()


def raised(place):
    """The cylinder's corners joined by lines, with each point moved in space by `place(r, z)`."""
    document, space = new_dxf()
    for edge in CYLINDER:
        space.add_line(*(place(end.real, end.imag) for end in (edge.start, edge.end)))
    return document


@pytest.mark.parametrize("place", [lambda r, z: (r, 0.8 * z, 0.6 * z), lambda r, z: (0.8 * r, z, 0.6 * r + 40)])
def test_a_section_in_a_tilted_plane_is_not_read_foreshortened(place):
    assert "tilted" in refused(raised(place))


def test_sloping_lines_among_flat_ones_are_told_and_a_mere_elevation_is_not():
    tilted = raised(lambda r, z: (r, 0.8 * z, 0.6 * z))
    level = raised(lambda r, z: (r, z, 12))
    for document in (tilted, level):
        document.modelspace().add_line((50, 50), (90, 70))
    assert kinds(read(tilted)) == ["drawing-scale"]
    assert kinds(read(level)) == []
