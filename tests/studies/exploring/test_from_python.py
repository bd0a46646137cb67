"""Sweeps and tunings as functions, and what a resumed sweep may keep."""

import csv
import multiprocessing
import pickle
import re
import time
from pathlib import Path

import numpy as np
import pytest

import pistonfem
from fem import solve
from geometries import load_design
from studies.exploring.tune import tune
from studies.figures.style import axes
from studies.sweeping import sweep
from studies.views.sweep import plot_sweep
from studies.views.verbs import to_dict
from studies.workers import open_pool
from tests.samples import near, refusal, write_table

ONE = {"operation.pressures": ["28 MPa"]}


def stop_after(count):
    def progress(done, total):
        if done >= count:
            raise KeyboardInterrupt

    return progress


def write_bore(name, widening):
    write_table(name, "height (mm),deviation (nm)", [(0, 0), (100, widening)])


def test_an_array_in_si_is_the_same_sweep_as_a_range_and_writes_no_file(folder):
    by_text = sweep("oil", "cylinder.outer_diameter=20..40 mm", points=3, set=ONE)
    by_array = sweep(
        "oil", {"cylinder.outer_diameter": np.linspace(0.02, 0.04, 3), "mounting.mode": ["simple"]}, set=ONE
    )
    assert by_array.values("b").shape == (3, 1)
    assert by_array.values("b")[:, 0] == near(by_text.values("b"), 1e-9)
    assert by_array.inputs["cylinder.outer_diameter"][0].text == "20 mm"
    assert to_dict(pickle.loads(pickle.dumps(by_array))) == to_dict(by_array)
    assert 'result="delta_b"' in refusal(by_text.values, "delta_b")
    assert not list(folder.iterdir())


@pytest.mark.parametrize(
    ("vary", "complaint"),
    [
        ({"cylinder.length": 0.04}, "a list or array"),
        ({"cylinder.length": np.ones((2, 2))}, "a list or array"),
        ({"cylinder.length": []}, "no values"),
        ({"cylinder.length": [0.03, np.nan]}, "finite"),
        ({"cylinder.lenght": [0.03, 0.04]}, '"length"'),
        ({"mounting.mode": [1, 2]}, "mounting.mode"),
        ({"cylinder.profile": ["absent.csv"]}, "absent.csv"),
        (None, "vary must be"),
    ],
)
def test_a_wrong_kind_of_range_is_named(vary, complaint):
    assert complaint in refusal(sweep, "oil", vary)


def test_values_that_differ_only_in_uncertainty_are_all_swept(ask):
    vary = "cylinder.clearance=550(10) nm; 550(40) nm; 550(10) nm"
    found = ask(f'sweep oil --vary "{vary}" --result u_lambda -o u.csv --workers 1')
    assert [point["u_inputs"]["cylinder.clearance"] for point in found["points"]] == near([10e-9, 40e-9], 1e-9)
    assert found["points"][0]["u_lambda_per_pa"] < found["points"][1]["u_lambda_per_pa"]
    rows = csv.DictReader(Path("u.csv").read_text("utf-8-sig").splitlines())
    assert [float(row["u(cylinder.clearance) / nm"]) for row in rows] == near([10, 40], 1e-9)


def test_a_list_may_hold_files_and_may_mix_words_with_quantities(folder):
    (folder / "work").mkdir()
    write_bore("1.csv", 100)
    write_bore("2.csv", -100)
    found = sweep("oil", ["cylinder.profile=1.csv; work/../2.csv", "mounting.seal_diameter=12 mm; outer"], set=ONE)
    last = solve(load_design("oil", ONE | {"cylinder.profile": "2.csv", "mounting.seal_diameter": "outer"}))
    assert found.values("b")[1, 1] == near(last.b, 1e-9) and len(set(found.values("b").ravel())) == 4
    assert "is an input" in refusal(lambda: sweep("oil", "cylinder.profile=1.csv; 2.csv", output="2.csv"))


@pytest.mark.parametrize("changed", [None, "a.csv", "b.csv"])
def test_a_sweep_is_resumed_unless_any_of_its_files_changed(folder, changed):
    for name, widening in (("a.csv", 50), ("b.csv", 100), ("c.csv", 150)):
        write_bore(name, widening)
    vary = "cylinder.profile=a.csv; b.csv; c.csv"
    with pytest.raises(KeyboardInterrupt):
        sweep("oil", vary, output="out.csv", set=ONE, progress=stop_after(2))
    if changed:
        write_bore(changed, -100)
    found = sweep("oil", vary, output="out.csv", set=ONE)
    assert found.resumed == (0 if changed else 2)
    assert found.points == sweep("oil", vary, set=ONE).points


def test_a_sweep_is_not_resumed_after_an_uncertainty_changed(folder):
    with pytest.raises(KeyboardInterrupt):
        sweep("oil", "cylinder.clearance=500(10) nm; 600(10) nm", output="out.csv", set=ONE, progress=stop_after(1))
    assert sweep("oil", "cylinder.clearance=500(50) nm; 600(10) nm", output="out.csv", set=ONE).resumed == 0


def test_warnings_are_grouped_by_kind_also_after_resuming(folder):
    vary = {"cylinder.clearance": "500..600 nm:3"}
    with pytest.raises(KeyboardInterrupt):
        sweep("pg39", vary, output="out.csv", progress=stop_after(2))
    found = sweep("pg39", vary, output="out.csv")
    assert len(found.warnings) == len(found.points[0].warnings) > 0
    assert all(warning.startswith("At 3 of the points") and warning.kind for warning in found.warnings)


def test_beyond_its_own_range_a_value_has_a_lambda_and_no_budget():
    design = load_design(
        "oil", ONE | {"mounting.seal_diameter": "12 mm", "unknown": {"mounting.seal_diameter": "10..14 mm"}}
    )
    vary = {"mounting.seal_diameter": [0.013, 0.020]}
    assert np.isfinite(sweep(design, vary).values()).all()
    inside, outside = sweep(design, vary, result="u_lambda").points
    assert inside.failure is None and "mounting.seal_diameter" in outside.failure


def test_friction_is_swept_and_tuned_like_any_other_value():
    design = load_design("oil", ONE | {"mounting.bearing": "contact"})
    falling = sweep(design, {"mounting.friction": [0, 0.1, 0.2]}).values()
    assert falling[0] > falling[1] > falling[2]
    assert tune(design, {"mounting.friction": "0..0.25"}, {"lambda": falling[1]}, points=3).value == near(0.1, 1e-3)


def test_tune_says_why_friction_does_nothing_without_a_contact():
    found = tune("oil", "mounting.friction=0..0.5", "lambda=0", points=2, set=ONE)
    assert found.value is None and [warning.kind for warning in found.warnings] == ["unused-key"]


def test_tune_stops_when_its_progress_raises():
    with pytest.raises(KeyboardInterrupt):
        tune("oil", "cylinder.clearance=300..900 nm", "lambda=0", progress=stop_after(2))


def test_an_interruption_does_not_wait_for_busy_workers():
    before = set(multiprocessing.active_children())
    with pytest.raises(KeyboardInterrupt), open_pool(2) as pool:
        for _ in pool.run(time.sleep, [0, 120, 120, 120]):
            workers = set(multiprocessing.active_children()) - before
            raise KeyboardInterrupt
    assert workers and all(worker.exitcode not in (None, 0) for worker in workers)


def test_tune_answers_in_words_and_gives_a_setting_that_works(run):
    printed = run('tune oil --vary "cylinder.outer_diameter=0.8..1.2 in:2" --target "b=1 ppm/MPa"').stdout
    assert re.search(r"^Outer diameter of the cylinder = 0\.9\d+ in gives b = 1 × 10⁻⁶/MPa$", printed, re.MULTILINE)
    assert solve("oil", set=re.findall(r'--set "(.*)"', printed)).b == near(1e-12, 1e-3)


def test_contours_that_cross_zero_are_coloured_about_it():
    grid = {"mounting.jacket_ratio": "0..0.9", "cylinder.clearance": "500..600 nm"}
    found = sweep("controlled-clearance", grid, points=4, accuracy="draft", set=ONE)
    filled = plot_sweep(found, axes(None)).collections[0]
    assert (filled.norm.vmin, filled.norm.vmax) == near(
        (found.values().min() * 1e12, -found.values().min() * 1e12), 1e-9
    )


def test_friction_is_inferred_from_measured_areas(folder):
    design = load_design("oil", {"operation.pressures": ["4 MPa", "12 MPa", "20 MPa", "28 MPa"]})
    truth = solve(design.replace({"mounting.bearing": "contact", "mounting.friction": 0.22}))
    rows = [(point.pressure, repr(point.effective_area)) for point in truth.points]
    write_table("areas.csv", "pressure (Pa),area (m^2)", rows)
    inferred = to_dict(pistonfem.fit("areas.csv", against=design, infer="mounting.friction"))["against"]["inferred"]
    assert inferred["value"] == near(0.22, 0.02)
