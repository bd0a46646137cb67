"""STEP files made with gmsh. Most are cut in this process, since starting another for each would be slow."""

import math
import re
import subprocess
import sys

import numpy as np
import pytest

from geometries.drawings import limits, step
from geometries.drawings.parts import read_drawing
from geometries.errors import InputError
from geometries.meshes.gmsh_session import import_gmsh
from tests.geometries.drawings.drafting import (
    CUP,
    CYLINDER,
    HOLLOW,
    PISTON,
    QUARTER,
    ROD,
    SLEEVE,
    TUBE,
    add_solid,
    assert_is,
    declared_in_inches,
    kinds,
    placed,
    section,
    step_of,
    turned_step,
    upside_down,
)
from tests.samples import near


def read(content, part="cylinder", **options):
    return read_drawing(content, "part.step", part, **{"radius": 5e-3} | options)


def refused(content, part="cylinder", **options):
    with pytest.raises(InputError, match=r"\.drawing \(part.step\) ") as caught:
        read(content, part, **options)
    return str(caught.value)


def percentage(text):
    return float(re.search(r"([\d.]+) % of its volume", text)[1])


@pytest.mark.parametrize(("edges", "part"), [(PISTON, "piston"), (HOLLOW, "piston"), (CYLINDER, "cylinder")])
@pytest.mark.parametrize(
    ("about", "angle", "up"),
    [((1, 0, 0), 0, None), ((1, 0, 0), QUARTER, "-y"), ((0, 1, 0), QUARTER, "x"), ((1, 2, 0.5), 2.4, "-z")],
)
def test_the_axis_is_found_wherever_it_lies_and_arcs_stay_arcs(here, edges, part, about, angle, up):
    drawing = read(turned_step(edges, about, angle, (310, -47, 1200)), part, up=up)
    assert_is(drawing, edges)
    assert drawing.warnings == ()


def test_the_positive_direction_is_up_unless_another_is_given(here):
    content = turned_step(CUP, (1, 0, 0), QUARTER)
    assert_is(read(content), upside_down(CUP))
    assert 'drawing_up = "y"' in read(content).warnings[0]
    assert 'axis along y, and drawing_up is "z"' in refused(content, up="z")


@pytest.mark.parametrize(
    "edges",
    [
        section(0, 5, 5 + 1j * math.sqrt(75), 1j * math.sqrt(75)),  # whose three moments of inertia are equal
        section((0, QUARTER), 5 + 5j, 5 + 40j, 43j),
        section(0, 5, (5 + 9j, -2.5), 5 + 11j, 5 + 40j, 40j),
    ],
)
def test_stubby_parts_spherical_ends_points_and_round_grooves_are_read(here, edges):
    assert_is(read(turned_step(edges, (1, 1, 0), 0.3), "piston"), edges)


def test_surfaces_stored_as_splines_give_lines_and_arcs(here):
    drawing = read(step_of(lambda occ: occ.convertToNURBS(add_solid(occ, CYLINDER))))
    assert_is(drawing, CYLINDER, 1e-8)
    assert drawing.warnings == ()


def test_units_come_from_the_file_and_are_asked_for_when_missing_or_wrong(here):
    mislabelled = turned_step(placed(CYLINDER, 1 / 25.4))
    assert_is(read(declared_in_inches(mislabelled)), CYLINDER)
    assert 'drawing_unit = "in"' in refused(mislabelled)
    assert_is(read(mislabelled, unit="in"), CYLINDER)
    assert_is(read(declared_in_inches(turned_step(CYLINDER)), unit="mm"), CYLINDER)
    in_metres = turned_step(placed(CYLINDER, 1e-3))
    assert_is(read(in_metres, unit="m"), CYLINDER)
    assert_is(read(in_metres.replace(b".MILLI.,", b"$,")), CYLINDER)
    unstated = re.sub(rb"GLOBAL_UNIT_ASSIGNED_CONTEXT\s*\(\([^)]*\)\)", b"", turned_step(CYLINDER))
    assert "does not state its unit" in refused(unstated)
    assert_is(read(unstated, unit="mm"), CYLINDER)


@pytest.mark.parametrize("angles", [[0], [0.4], [0, QUARTER, math.pi, 3 * QUARTER]])
def test_cross_holes_are_ignored_with_their_share_of_the_volume(here, angles):
    """At 0 a hole is on the seam, and at 0.4 in the first plane that is cut."""

    def build(occ):
        holes = [(3, occ.addCylinder(0, 0, 18, 20 * math.cos(a), 20 * math.sin(a), 0, 1.5)) for a in angles]
        occ.cut(add_solid(occ, TUBE), holes)

    drawing = read(step_of(build))
    assert_is(drawing, TUBE)
    assert kinds(drawing) == ["drawing-not-turned"]
    across = np.linspace(-1.5, 1.5, 2001)
    depth = np.sqrt(16**2 - across**2) - np.sqrt(5**2 - across**2)
    holes = len(angles) * np.trapezoid(2 * np.sqrt(1.5**2 - across**2) * depth, across)
    assert percentage(drawing.warnings[0]) == near(100 * holes / (math.pi * 231 * 36 - holes), 0.04)


def test_a_lug_is_left_out_and_a_square_block_is_refused(here):
    drawing = read(
        step_of(lambda occ: occ.fuse(add_solid(occ, ROD), [(3, occ.addCylinder(0, 0, 50, 9, 0, 0, 1))])), "piston"
    )
    assert_is(drawing, ROD)
    assert percentage(drawing.warnings[0]) == near(100 * 4.025 / (25 * 54 + 4.025), 0.04)
    block = step_of(lambda occ: occ.cut([(3, occ.addBox(-16, -16, 0, 32, 32, 36))], add_solid(occ, ROD)))
    assert "not a solid of revolution" in refused(block)
    assert 15 < percentage(refused(block)) < 25


def test_a_part_that_was_cut_open_for_display_or_has_a_void_is_refused(here):
    cutaway = step_of(lambda occ: occ.cut(add_solid(occ, TUBE), [(3, occ.addBox(0, 0, -1, 20, 20, 40))]))
    assert percentage(refused(cutaway)) == near(100 / 3, 0.01)
    void = step_of(lambda occ: occ.cut(add_solid(occ, ROD), add_solid(occ, section(9j, 3 + 9j, 3 + 40j, 40j))))
    assert "closed void" in refused(void, "piston")


def test_surfaces_are_sewn_if_they_close_and_refused_if_not(here):
    def skin(occ, lacking):
        occ.remove(add_solid(occ, CYLINDER))
        occ.remove(occ.getEntities(2)[:lacking])

    assert_is(read(step_of(lambda occ: skin(occ, 0))), CYLINDER)
    assert "enclose no solid" in refused(step_of(lambda occ: skin(occ, 1)))
    assert "enclose no solid" in refused(step_of(lambda occ: occ.addRectangle(5, 0, 0, 11, 36)))
    assert "holds no solid" in refused(step_of(lambda occ: occ.addCircle(0, 0, 0, 5)))


def test_an_assembly_gives_each_of_its_parts(here):
    content = step_of(lambda occ: [add_solid(occ, edges) for edges in (placed(PISTON, shift=-6j), TUBE, SLEEVE)])
    piston, core = read(content, "piston"), read(content, layer="2")
    assert_is(piston, PISTON)
    assert_is(read(content, "sleeve", core=core), SLEEVE)
    assert "Passed over: solid 2, 10 to 32 mm in diameter" in piston.warnings[0] and core.warnings == ()
    assert "solid 1, solid 2, solid 3" in refused(content, layer="core")
    rivals = step_of(lambda occ: [add_solid(occ, edges) for edges in (TUBE, placed(CYLINDER, shift=50j))])
    assert "several outlines" in refused(rivals) and 'drawing_layer = "1"' in refused(rivals)


def test_limits_and_damage_are_found_before_the_kernel_starts(monkeypatch):
    monkeypatch.delattr(step, "_cut_in_another_process")
    good = turned_step(TUBE)

    def with_more(entity, count):
        return good.replace(b"DATA;", b"DATA;" + b"".join(b"#%d=%s;" % (10**6 + n, entity) for n in range(count)))

    assert "cut short" in refused(good[:-200])
    assert "which it lacks" in refused(re.sub(rb"#20 = [^;]*;", b"", good))
    assert "200000 entities" in refused(with_more(b"A()", limits.STEP_ENTITIES))
    assert "over the limit of 1000" in refused(with_more(b"ADVANCED_FACE()", limits.STEP_FACES))
    assert "over the limit of 20" in refused(with_more(b"MANIFOLD_SOLID_BREP()", limits.STEP_SOLIDS))


def test_the_kernel_prints_nothing_and_leaves_the_callers_gmsh_alone(capfd):
    good = turned_step(placed(CYLINDER, shift=77j))
    capfd.readouterr()
    gmsh = import_gmsh()
    gmsh.initialize(["test", "-v", "0"], readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setString("Geometry.OCCTargetUnit", "M")
        gmsh.model.occ.addBox(0, 0, 0, 1, 1, 1)
        assert_is(read(good), CYLINDER)
        assert "damaged" in refused(good.replace(b"CARTESIAN_POINT('',(", b"CARTESIAN_POINT('',(("))
        assert gmsh.model.occ.getEntities(3) == [(3, 1)]
    finally:
        gmsh.option.setString("Geometry.OCCTargetUnit", "MM")
        gmsh.finalize()
    assert capfd.readouterr() == ("", "")


def test_a_kernel_that_crashes_or_hangs_gives_an_error(monkeypatch):
    content, run = turned_step(placed(TUBE, shift=55j)), subprocess.run
    for script, complaint in [("import os; os._exit(139)", "damaged"), ("import time; time.sleep(60)", "limit of")]:
        monkeypatch.setattr(subprocess, "run", lambda _, s=script, **options: run([sys.executable, "-c", s], **options))
        assert complaint in refused(content)
        monkeypatch.setattr(limits, "STEP_SECONDS", 0.2)
