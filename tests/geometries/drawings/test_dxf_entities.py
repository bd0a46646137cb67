"""Lines, arcs, polylines, splines and blocks, as CAD programs write them."""

import cmath
import io
import math
import random

import pytest
from ezdxf.math import rational_bspline_from_arc

from geometries.drawings.loops import turned_volume
from geometries.shapes.outline import Edge
from tests.geometries.drawings.drafting import (
    CYLINDER,
    PISTON,
    TUBE,
    add_lines,
    add_polyline,
    assert_is,
    both_halves,
    dxf_of,
    kinds,
    mirrored,
    new_dxf,
    placed,
    xy,
)
from tests.geometries.drawings.dxf_reading import PARTS, read, refused
from tests.samples import near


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
