import csv
import os
import subprocess
import time
from pathlib import Path

import pytest

from fem import solve
from geometries import load_design
from studies import compare
from studies.exploring import sweep
from tests.samples import PISTONFEM, ROOT, near, within

SWEEP = 'sweep oil --vary "cylinder.clearance=300..900 nm:6" -o sweep.csv'


def lambdas(found):
    return [point["lambda_per_pa"] for point in found["points"]]


def test_each_row_of_a_grid_is_that_designs_own_solution(ask):
    found = ask('sweep oil --vary "cylinder.outer_diameter=20 mm..40 mm:3" --vary "mounting.mode=simple; reentrant"')
    assert len(found["points"]) == 6
    last = {"cylinder.outer_diameter": "40 mm", "mounting.mode": "reentrant"}
    assert found["points"][-1]["inputs"] == last | {"cylinder.outer_diameter": 0.04}
    assert lambdas(found)[-1] == near(solve(load_design("oil", last)).points[-1].lambda_, 1e-9)


def test_a_failed_point_is_a_row_with_its_reason(run):
    run('sweep controlled-clearance --vary "mounting.jacket_ratio=0.5; 4; 30" -o sweep.csv --workers 1')
    solved, closed, refused = csv.DictReader(Path("sweep.csv").read_text("utf-8-sig").splitlines())
    assert solved["λ / (10⁻⁶/MPa)"] and not solved["failure"]
    assert "the gap closes" in closed["failure"] and not closed["λ / (10⁻⁶/MPa)"]
    assert "mounting.jacket_ratio is 30" in refused["failure"]


def test_a_sweep_with_no_result_at_all_exits_3(run):
    assert "No point" in run('sweep controlled-clearance --vary "mounting.jacket_ratio=8; 9" --workers 1', 3).stderr


def test_after_ctrl_c_the_same_command_goes_on_and_another_does_not(run, ask, monkeypatch):
    real, calls = sweep.measure, []

    def interrupted(*arguments):
        calls.append(1)
        if len(calls) == 4:
            raise KeyboardInterrupt
        return real(*arguments)

    monkeypatch.setattr(sweep, "measure", interrupted)
    assert "Run the same command" in run(f"{SWEEP} --workers 1", 130).stderr
    assert not Path("sweep.csv").exists()
    assert ask(f'{SWEEP} --workers 1 --set "cylinder.length=30 mm"')["resumed"] == 0
    found = ask(f"{SWEEP} --workers 1")
    assert (found["resumed"], len(calls)) == (3, 4 + 6 + 3)
    assert lambdas(found) == lambdas(ask(f"{SWEEP} --workers 1"))


def test_after_a_kill_the_same_command_goes_on(ask, folder):
    words = ["sweep", "oil", "--vary", "cylinder.clearance=300..900nm:200", "--workers", "2", "-o", "sweep.csv"]
    with subprocess.Popen([*PISTONFEM, *words], env=os.environ | {"PYTHONPATH": str(ROOT)}) as process:
        while process.poll() is None and not any(path.stat().st_size > 2000 for path in folder.glob("*.partial")):
            time.sleep(0.01)
        process.kill()
    (journal,) = folder.glob("*.partial")
    journal.write_bytes(journal.read_bytes()[:-20])  # as if it died in the middle of a line
    found = ask(" ".join(words))
    assert 0 < found["resumed"] < 200
    assert lambdas(found) == sorted(set(lambdas(found)), reverse=True) and len(found["points"]) == 200
    assert [path.name for path in folder.iterdir()] == ["sweep.csv"]


def test_a_dask_cluster_gives_the_same_rows(ask):
    from distributed import LocalCluster

    with LocalCluster(n_workers=1, threads_per_worker=2, dashboard_address=None, host="127.0.0.1") as cluster:
        found = ask(f"{SWEEP} --scheduler {cluster.scheduler_address}")
        assert cluster.scheduler.n_tasks == 6
    assert lambdas(found) == near(lambdas(ask(f"{SWEEP} --workers 1")), 1e-9)


@pytest.mark.parametrize(
    ("name", "vary", "target", "result", "wanted"),
    [
        ("reentrant", "mounting.seal_height=0..36 mm", "lambda=0", "lambda_", within(0, 1e-16)),
        ("controlled-clearance", "mounting.jacket_ratio=0..1", "lambda=0", "lambda_", within(0, 1e-16)),
        ("oil", "cylinder.clearance=200..2000 nm", "fall_rate=0.12 mm/min", "fall_rate", near(2e-6, 1e-4)),
        ("controlled-clearance", "mounting.jacket_ratio=0..5", "min_gap=30 nm", "min_gap", near(30e-9, 1e-3)),
    ],
)
def test_tune_finds_the_value_that_gives_the_target(ask, name, vary, target, result, wanted):
    found = ask(f'tune {name} --vary "{vary}" --target "{target}"')
    design = load_design(name, {found["key"]: f"{found['value']!r} {found['unit']}"})
    assert getattr(solve(design).points[-1], result) == wanted


def test_tune_finds_a_wanted_delta_b(ask):
    found = ask('tune pg39 --vary "piston.inner_diameter=20..30 mm:3" --target "delta_b=5e-6/MPa"')
    assert compare(load_design("pg39", {found["key"]: f"{found['value']!r} m"})).delta_b == near(5e-12, 1e-3)


def test_tune_says_so_when_the_range_holds_no_answer(run):
    result = run('tune oil --vary "cylinder.clearance=300..900 nm" --target lambda=0', 1)
    assert "No value of cylinder.clearance from 300 nm to 900 nm" in result.stderr
