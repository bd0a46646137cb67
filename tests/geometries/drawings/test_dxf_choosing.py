"""Telling the part from whatever else is on the sheet."""

import pytest

from geometries.shapes.outline import Edge
from tests.geometries.drawings.drafting import (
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
)
from tests.geometries.drawings.dxf_reading import full_section, read, refused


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
