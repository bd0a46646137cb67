import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest

from fem import solve
from geometries import InputError, load_design
from geometries.design.loading import shipped_designs
from geometries.shapes.outline import Tag
from studies.designer.computing.dropped import DrawingChoices, sort_unnamed
from studies.designer.computing.exploring import Request, explore
from studies.designer.computing.highlight import concerned_by, highlight
from studies.designer.computing.ranking import rank_uncertainties
from studies.designer.computing.section import HEIGHT, WIDTH, draw_unsolved, svg
from studies.designer.computing.snapshot import take_snapshot
from studies.designer.editing.draft import shipped_draft


@pytest.mark.parametrize("name", ["pg39", "sleeved", "outline"])
def test_the_section_lies_within_its_picture_and_the_thinned_profiles_keep_their_shape(name, folder):
    snapshot, point = take_snapshot(shipped_draft(name, folder)), solve(name).highest
    paths = [shape.get("d") for shape in ElementTree.fromstring(svg(snapshot.section.shapes))]
    places = np.array(
        [pair.split(",") for path in paths for pair in path.replace("M", " ").replace("Z", " ").split()], float
    )
    assert np.all(places >= 0) and np.all(places <= (WIDTH, HEIGHT))
    shown = snapshot.profiles
    assert len(shown.height) < len(point.height)
    assert np.interp(point.height, shown.height, shown.gap_pressure) == pytest.approx(
        point.gap_pressure, abs=0.015 * point.pressure
    )
    assert np.min(shown.bore - shown.flank) == np.min(point.bore - point.flank)


def test_a_dimension_lights_the_face_or_the_point_that_it_sets():
    design = load_design("pg39")
    (wall,), _ = concerned_by(design, "piston.inner_diameter")
    assert (wall.start.real, wall.end.real) == pytest.approx((0.01481, 0.01481))
    (ceiling,), _ = concerned_by(design, "piston.end_thickness")
    assert ceiling.is_flat and ceiling.start.imag == pytest.approx(0.0555 - 0.00365)
    assert concerned_by(design, "piston.load_diameter") == ([], [pytest.approx(0.006 + 0.0555j)])
    assert {edge.tag for edge in concerned_by(design, "cylinder.clearance")[0]} == {Tag.GAP}
    assert concerned_by(design, "mounting.bearing")[0] == list(design.assembly.cylinder.tagged(Tag.SUPPORT))


@pytest.mark.parametrize("name", shipped_designs())
def test_every_input_that_a_shipped_design_uses_lights_something(name):
    design = load_design(name)
    frame = draw_unsolved(design.assembly, None).frame
    unused = tuple(f"mounting.{key}" for key in design.mounting.unused)
    keys = [key for key in design.inputs if not key.startswith(unused) and ".outline." not in key]
    assert [key for key in keys if not highlight(design, key, frame)] == []


def test_a_sweep_is_in_the_units_of_its_range_and_tells_of_points_with_no_result(folder):
    request = Request(key="cylinder.outer_diameter", low="0.25 in", high="1 in", result="b", points="2", target=None)
    found = explore(shipped_draft("oil", folder), request)
    assert (found.values, found.input_unit) == (pytest.approx([0.25, 1]), "in")
    assert np.isnan(found.results[0]) and "inside the bore" in found.remarks[0]
    assert found.results[1] == pytest.approx(solve("oil", set={request.key: "1 in"}).b, rel=1e-9, abs=0)


def test_measured_areas_have_the_interval_and_the_warnings_of_the_fit_command(folder, ask):
    rows = [f"{load},{49 * (1 + 1e-6 * (load + scatter)):.8f}" for load, scatter in [(5, 1), (5, -1), (20, 2), (20, 0)]]
    (folder / "areas.csv").write_text("\n".join(["pressure (MPa),area (mm2)", *rows]))
    measured, fitted = sort_unnamed([folder / "areas.csv"], DrawingChoices()).measurements, ask("fit areas.csv")
    assert (measured.slope, measured.expanded_slope) == (fitted["lambda_per_pa"], fitted["expanded_lambda_per_pa"])
    assert measured.warnings and measured.warnings == fitted["warnings"]


def test_a_warning_that_the_uncertainty_covers_is_set_apart_and_not_lost(folder):
    draft = shipped_draft("pg39", folder)
    ranking = rank_uncertainties(draft)
    assert any("Rarefaction" in warning for warning in ranking.covered_warnings)
    assert set(take_snapshot(draft).warnings) <= {*ranking.warnings, *ranking.covered_warnings}


@pytest.mark.parametrize(
    ("low", "points", "words"), [("", "5", "both ends"), ("9 mm", "²", "whole number"), ("9 kg", "5", "kg")]
)
def test_a_bad_range_is_refused_with_the_remedy(folder, low, points, words):
    request = Request(key="cylinder.outer_diameter", low=low, high="30 mm", result="b", points=points, target=None)
    with pytest.raises(InputError, match=words):
        explore(shipped_draft("oil", folder), request)
