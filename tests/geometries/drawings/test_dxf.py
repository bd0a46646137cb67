"""DXF files as CAD programs write them. Each must give the very outline that was drawn."""

import cmath
import io
import math
import random

import numpy as np
import pytest
from ezdxf.math import rational_bspline_from_arc

from geometries.drawings import dxf, limits, sheet
from geometries.drawings.loops import turned_volume
from geometries.drawings.parts import read_drawing
from geometries.errors import InputError
from geometries.shapes.outline import Edge
from tests.geometries.drawings.drafting import (
    CUP,
    CYLINDER,
    HOLLOW,
    PISTON,
    ROD,
    SLEEVE,
    TUBE,
    add_lines,
    add_polyline,
    assert_is,
    both_halves,
    dxf_of,
    kinds,
    mirrored,
    new_dxf,
    off_axis,
    placed,
    saved,
    section,
    upside_down,
    xy,
)
from tests.samples import near

PARTS = {
    "solid": (PISTON, "piston"),
    "hollow": (HOLLOW, "piston"),
    "two walls": (CYLINDER, "cylinder"),
    "cup": (CUP, "cylinder"),
}


def read(source, part="cylinder", **options):
    content = source if isinstance(source, bytes) else saved(source)
    return read_drawing(content, "part.dxf", part, **{"radius": 5e-3} | options)


def refused(source, part="cylinder", **options):
    with pytest.raises(InputError, match=r"\.drawing \(part.dxf\) ") as caught:
        read(source, part, **options)
    return str(caught.value)


def full_section(edges, factor=1, shift=0, seen_edges=False, centre_line=True):
    document, space = new_dxf()
    lines = both_halves(edges)
    if seen_edges:
        inner = [edge.start for edge in edges if 0 < edge.start.real < 9 and edge.start not in (2 + 50j, 3 + 49j)]
        lines += [Edge(-point.conjugate(), point) for point in inner]
    add_lines(space, placed(lines, factor, shift))
    if centre_line:
        add_lines(space, placed([Edge(-5j, 60j)], factor, shift), linetype="CENTER")
    return document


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


@pytest.mark.filterwarnings("ignore:Drawing units")
def test_old_and_binary_files_are_read():
    document, space = new_dxf(version="R12")
    space.add_polyline2d([(*xy(e.start), math.tan(e.turn / 4)) for e in CYLINDER], format="xyb", close=True)
    assert "does not state its unit" in refused(document)
    assert_is(read(document, unit="mm"), CYLINDER)
    document, space = new_dxf()
    add_polyline(space, CYLINDER)
    binary = io.BytesIO()
    document.write(binary, fmt="bin")
    assert_is(read(binary.getvalue()), CYLINDER)


@pytest.mark.parametrize("add", [add_lines, add_polyline])
def test_a_mirrored_extrusion_turns_arcs_and_bulges_about(add):
    document, space = new_dxf()
    if add is add_lines:
        add_lines(space, [edge for edge in PISTON if not edge.turn])
        add_lines(space, mirrored([edge for edge in PISTON if edge.turn]), extrusion=(0, 0, -1))
    else:
        add_polyline(space, placed(mirrored(PISTON), shift=-40), extrusion=(0, 0, -1))
        space.add_line((40, -5), (40, 60), dxfattribs={"layer": "Centre lines"})
    assert_is(read(document, "piston"), PISTON)


def test_a_section_in_the_xz_plane_or_on_a_paper_sheet_is_read():
    document, space = new_dxf()
    add_polyline(space, CYLINDER, extrusion=(0, -1, 0))
    assert_is(read(document, up="z"), CYLINDER)
    document, _ = new_dxf()
    add_polyline(document.layout("Layout1"), CYLINDER)
    assert_is(read(document), CYLINDER)


def test_blocks_may_be_nested_scaled_mirrored_and_rotated():
    document, space = new_dxf()
    add_polyline(document.blocks.new("inner", base_point=(1, 2)), placed(mirrored(CYLINDER), 0.1j, 1 + 2j))
    document.blocks.new("outer").add_blockref("inner", (0, -3), {"xscale": 2, "yscale": 2, "rotation": -90})
    space.add_blockref("outer", (0, 7), {"xscale": -5, "yscale": 5, "layer": "Body"})
    assert_is(read(document, layer="body"), CYLINDER)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("name", ["hollow", "two walls"])
def test_lines_may_be_shuffled_doubled_overlapping_and_miss_one_another(seed, name):
    edges, part = PARTS[name]
    chance = random.Random(seed)
    lines = []
    for edge in both_halves(edges) if seed % 2 else edges:
        if edge.turn:
            lines += [edge, edge]
            continue
        for first, last in chance.choice([[(0, 1)], [(0, 1), (1, 0)], [(0, 0.6), (1, 0.3)], [(0, 1), (0.2, 0.5)]]):
            ends = [complex(edge.at(share)) + cmath.rect(1e-4, chance.uniform(0, 7)) for share in (first, last)]
            lines.append(Edge(*ends))
    chance.shuffle(lines)
    drawing = read(dxf_of(lines), part)
    assert_is(drawing, edges, 2e-7)
    assert kinds(drawing) == ["drawing-gaps"]
    assert sum(edge.is_upright for edge in drawing.loop) == sum(edge.is_upright for edge in edges)


def test_lines_that_run_past_their_corners_are_trimmed():
    lines = [Edge(complex(edge.at(-0.1)), complex(edge.at(1.1))) for edge in TUBE]
    assert_is(read(dxf_of(lines)), TUBE)


def test_a_break_in_the_outline_is_located():
    message = refused(dxf_of([*TUBE[:3], Edge(5 + 36j, 5 + 0.2j)]))
    assert "(x = 5, y = 0)" in message and "(x = 5, y = 0.2)" in message


def test_splines_and_ellipses_that_are_lines_and_arcs_come_back_as_those():
    document, space = new_dxf()
    for edge in PISTON:
        if edge.turn > 0:
            space.add_spline().apply_construction_tool(rational_bspline_from_arc(xy(edge.centre), 1, -90, 0))
        elif edge.turn:
            space.add_ellipse(xy(edge.centre), (1, 0), 1, math.pi, 1.5 * math.pi)
        else:
            space.add_spline([xy(point) for point in edge.at([0, 0.3, 0.5, 1])])
    assert_is(read(document, "piston"), PISTON)
    document, space = new_dxf()
    space.add_open_spline([xy(edge.start) for edge in [*TUBE, TUBE[0]]], degree=1)
    assert_is(read(document), TUBE)


@pytest.mark.parametrize("kind", ["ellipse", "stretched block", "spline"])
def test_a_free_curve_is_followed_by_arcs(kind):
    """The volumes that a half ellipse and a parabola add to a tube, by Pappus's theorem."""
    document, space = new_dxf()
    add_lines(space, [TUBE[0], *TUBE[2:]])
    added = math.pi * 18 * 4 / 2 * 2 * math.pi * (16 + 4 * 4 / (3 * math.pi))
    if kind == "ellipse":
        space.add_ellipse((16, 18), (0, -18), 4 / 18, 0, math.pi)
    elif kind == "stretched block":
        document.blocks.new("arc").add_arc((0, 0), 1, -90, 90)
        space.add_blockref("arc", (16, 18), {"xscale": 4, "yscale": 18})
    else:
        space.add_open_spline([(16, 0), (24, 18), (16, 36)], degree=2)
        added = 2 / 3 * 36 * 4 * 2 * math.pi * (16 + 2 / 5 * 4)
    loop = read(document).loop
    assert turned_volume(loop) * 1e9 == near(math.pi * (16**2 - 5**2) * 36 + added, 5e-5)
    assert len(loop) < 40 and sum(not edge.turn for edge in loop) == 3


@pytest.mark.parametrize("own_layers", [False, True])
@pytest.mark.parametrize("radius", [5e-3, None])
def test_frames_title_blocks_hatches_dimensions_and_end_views_are_passed_over(own_layers, radius):
    document = full_section(CYLINDER, shift=100 + 120j, seen_edges=True)
    space = document.modelspace()
    layer = {"layer": "Sheet" if own_layers else "0"}
    add_polyline(space, section(0, 297, 297 + 210j, 210j), **layer)
    add_lines(space, [Edge(180, 180 + 40j), Edge(180 + 40j, 297 + 40j), Edge(180 + 20j, 297 + 20j)], **layer)
    space.add_text("CYLINDER, SECTION A-A", dxfattribs=layer)
    space.add_hatch().paths.add_polyline_path([(105, 125), (116, 125), (116, 150)])
    space.add_linear_dim((90, 110), (84, 120), (116, 120)).render()
    for circle in (5, 16):
        space.add_circle((200, 138), circle)
    hatching = [Edge(105 + height * 1j, 116 + (height + 11) * 1j) for height in range(126, 144, 2)]
    add_lines(space, hatching, layer="Hatch" if own_layers else "0")
    drawing = read(document, radius=radius)
    assert_is(drawing, CYLINDER)
    assert drawing.warnings == ()


def test_several_possible_outlines_are_listed_by_layer_and_size():
    document, space = new_dxf()
    add_polyline(space, CYLINDER, layer="Old")
    add_polyline(space, section(5, 20, 20 + 40j, 5 + 40j), layer="New")
    message = refused(document)
    assert 'layer "Old", 10 to 32 mm in diameter, 36 mm long' in message
    assert 'layer "New", 10 to 40 mm in diameter, 40 mm long' in message
    assert "drawing_layer" in message
    assert_is(read(document, layer="old"), CYLINDER)
    assert 'no lines on the layer "Olds"' in refused(document, layer="Olds")
    document.layers.add("New").off()
    assert_is(read(document), CYLINDER)
    assert len(read(document, layer="New").loop) == 4


@pytest.mark.parametrize("one_layer", [False, True])
def test_piston_core_and_sleeve_come_from_one_drawing_with_the_bore_as_drawn(one_layer):
    bore = section(5.0005, 16, 16 + 36j, 5.0005 + 36j)
    document, space = new_dxf()
    for name, edges in {"piston": placed(PISTON, shift=-6j), "core": bore, "sleeve": SLEEVE}.items():
        add_lines(space, placed(both_halves(edges), -1j, 80 + 50j), layer="0" if one_layer else name)
    space.add_line((60, 50), (150, 50), dxfattribs={"linetype": "DASHDOT"})
    content = saved(document)
    piston = read(content, "piston", up="x", layer=None if one_layer else "piston")
    core = read(content, up="-x", layer=None if one_layer else "core")
    assert_is(piston, PISTON)
    assert_is(core, bore)
    assert_is(read(content, "sleeve", core=core), placed(SLEEVE, shift=3j))
    assert kinds(piston) == kinds(core) == (["drawing-choice"] if one_layer else [])


def test_a_sleeve_from_another_file_is_told_where_it_was_put():
    core = read(dxf_of(TUBE))
    in_place, elsewhere = (read(dxf_of(placed(SLEEVE, shift=rise)), "sleeve", core=core) for rise in (0, 90j))
    assert_is(in_place, SLEEVE)
    assert_is(elsewhere, placed(SLEEVE, shift=-3j))
    assert "3 mm above" in in_place.warnings[0] and "0 mm above" in elsewhere.warnings[0]


def test_an_outline_spread_over_layers_is_put_together():
    document, space = new_dxf()
    add_lines(space, CYLINDER[:4], layer="outside")
    add_lines(space, CYLINDER[4:], layer="bore")
    assert_is(read(document), CYLINDER)
    assert kinds(read(document)) == ["drawing-choice"]


def test_what_is_drawn_inside_the_outline_is_never_passed_over_in_silence():
    hollow = [Edge(3, 3 + 50j), Edge(3 + 50j, 50j)]
    for lines, attributes in [(hollow, {"linetype": "HIDDEN"}), (hollow, {"layer": "bore"}), (hollow[:1], {})]:
        document, space = new_dxf()
        add_lines(space, ROD)
        add_lines(space, lines, **attributes)
        assert "drawing-lines-inside" in kinds(read(document, "piston"))
    assert "closed void" in refused(dxf_of(CYLINDER + section(9 + 9j, 12 + 9j, 12 + 14j)))


def test_halves_that_differ_are_not_chosen_between():
    document, space = new_dxf()
    add_lines(space, off_axis(HOLLOW) + mirrored(off_axis(ROD)) + [Edge(0, 3)])
    space.add_line((0, -5), (0, 60), dxfattribs={"linetype": "CENTER"})
    assert "several outlines" in refused(document, "piston")


def test_a_view_drawn_to_a_scale_is_pointed_out():
    document, space = new_dxf()
    add_lines(space, TUBE)
    space.add_linear_dim((0, -5), (5, 0), (16, 0), override={"dimlfac": 0.5}).render()
    assert kinds(read(document)) == ["drawing-scale"]


def test_a_file_is_parsed_once_whatever_the_radius():
    content = dxf_of(placed(CYLINDER, shift=123j))
    read(content)
    before = dxf.read_sheet.cache_info().misses, sheet.find_outlines.cache_info().misses
    for radius in np.linspace(4.9999e-3, 5.0001e-3, 5):
        assert_is(read(bytes(bytearray(content)), radius=float(radius)), CYLINDER)
    assert (dxf.read_sheet.cache_info().misses, sheet.find_outlines.cache_info().misses) == before


def test_blocks_that_multiply_or_hold_themselves_are_refused_unexpanded():
    document, space = new_dxf()
    add_lines(document.blocks.new("0"), TUBE)
    for level in range(1, 15):
        block = document.blocks.new(str(level))
        for _ in range(10):
            block.add_blockref(str(level - 1), (0, 0))
    insert = space.add_blockref("14", (0, 0))
    assert f"over {limits.DXF_CURVES} lines" in refused(document)
    insert.dxf.name = "0"
    insert.grid((30_000, 30_000), (50, 50))
    assert f"over {limits.DXF_CURVES} lines" in refused(document)
    document.blocks.get("0").add_blockref("1", (0, 0))
    assert "inside itself" in refused(document)
    insert.dxf.name = "absent"
    assert "does not hold it" in refused(document)


def test_oversized_files_are_refused_before_parsing():
    start = b"0\nSECTION\n2\nENTITIES\n"
    assert "50000 entities" in refused(start + b"0\nLINE\n" * 60_000)
    assert "200000 points" in refused(start + b"0\nLWPOLYLINE\n" + b"10\n1.5\n20\n2.5\n" * 210_000)
    assert "20 MB" in refused(start + b" " * limits.DRAWING_BYTES)


def test_a_damaged_file_is_refused_or_read_and_nothing_is_printed(capfd):
    good = dxf_of(CYLINDER)
    assert "is empty" in refused(b"")
    assert "DWG" in refused(b"AC1032\0\0\0")
    assert "neither a DXF nor a STEP" in refused(b"%PDF-1.7")
    assert "cut short" in refused(good[: len(good) // 2])
    assert "holds no lines" in refused(new_dxf()[0])
    for number in (b"nan", b"1e300", b"sixteen"):
        assert "damaged" in refused(good.replace(b"\n16.0\n", b"\n" + number + b"\n"))
    lines, chance = good.split(b"\n"), random.Random(1)
    for _ in range(30):
        spoilt = list(lines)
        spoilt[chance.randrange(len(lines))] = chance.choice([b"", b"0", b"-1", b"x", b"\xff\0", b"1\n2"])
        try:
            assert len(read(b"\n".join(spoilt)).loop) >= 3
        except InputError as error:
            assert "part.dxf" in str(error)
    assert capfd.readouterr() == ("", "")
