"""`new --from-drawing`, as a user runs it."""

import pytest

from geometries import load_design
from tests.geometries.drawings.drafting import (
    CUP,
    CYLINDER,
    HOLLOW,
    PISTON,
    SLEEVE,
    TUBE,
    add_lines,
    dxf_of,
    new_dxf,
    placed,
    saved,
    section,
    turned_step,
    upside_down,
)
from tests.geometries.sketches import told
from tests.samples import near

POST = section(2, 4.9994, 4.9994 + 54j, 2 + 54j)


@pytest.fixture
def start(run, folder):
    """Write these drawings, and start a design from them."""

    def started(*contents, options="", status=0):
        names = [
            f"part{index}.{'step' if b'ISO-10303' in content else 'dxf'}" for index, content in enumerate(contents)
        ]
        for name, content in zip(names, contents, strict=True):
            (folder / name).write_bytes(content)
        output = " ".join(run(f"new gauge.toml --from-drawing {' '.join(names)} {options}", status).output.split())
        return output if status else load_design("gauge.toml")

    return started


def on_layers(**parts):
    document, space = new_dxf()
    for layer, edges in parts.items():
        add_lines(space, edges, layer=layer)
    return saved(document)


def test_a_started_design_solves_and_warns_until_it_is_completed(start, ask):
    design = start(turned_step(PISTON), dxf_of(CYLINDER))
    assert design.piston.diameter == near(0.01, 1e-12)
    assert "cylinder.clearance" in told(design, "placeholder")
    assert any("placeholder" in warning for warning in ask("solve gauge.toml --no-audit")["warnings"])


def test_one_drawing_of_the_assembly_gives_clearance_protrusion_and_sleeve(start):
    bore = section(5.0005, 16, 16 + 36j, 5.0005 + 36j)
    design = start(on_layers(piston=placed(PISTON, shift=-6j), core=bore, ring=SLEEVE))
    assert (design.assembly.clearance, design.assembly.protrusion) == near((500e-9, 0.012), 1e-6)
    assert design.cylinder.sleeve.drawing_layer == "ring"
    assert len(design.warnings) == 1


def test_a_cup_floats_with_the_headroom_that_was_drawn(start):
    design = start(on_layers(piston=placed(POST, shift=-21j), cup=CUP))
    assert (design.mounting.floating, design.cylinder.headroom) == ("cylinder", near(0.003, 1e-9))


def test_a_cup_drawn_alone_gets_a_placeholder_for_its_headroom(start):
    assert "cylinder.headroom" in told(start(dxf_of(POST), dxf_of(CUP)), "placeholder")


def test_drawings_in_inches_give_a_design_in_inches(start):
    piston, cylinder = (dxf_of(placed(edges, 0.05), units=0) for edges in (PISTON, TUBE))
    assert "--drawing-unit" in start(piston, cylinder, status=2)
    assert start(piston, cylinder, options="--drawing-unit in").piston.diameter.text == "0.5 in"


def test_a_hollow_piston_drawn_open_end_up_is_pointed_out(start):
    design = start(dxf_of(upside_down(HOLLOW)), dxf_of(TUBE))
    assert "open at the top" in told(design, "drawing-up")
    assert not told(design.replace({"piston.drawing_up": "-y"}), "drawing-up")


def test_drawings_in_the_wrong_order_write_nothing(start, folder):
    assert "piston's drawing first" in start(dxf_of(CYLINDER), dxf_of(PISTON), status=2)
    assert not (folder / "gauge.toml").exists()


def test_an_existing_design_is_never_overwritten(start, folder):
    (folder / "gauge.toml").write_text("mine")
    assert "this file exists" in start(dxf_of(PISTON), dxf_of(TUBE), status=2)
    assert (folder / "gauge.toml").read_text() == "mine"
