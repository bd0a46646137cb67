import pickle
from dataclasses import replace

import pytest

from geometries import load_design
from studies import validate
from studies.uncertainty.audit import audit
from studies.validation import inference, schmidt, welch
from studies.validation.summary import Validation
from tests.samples import near, within


def test_every_published_figure_is_met_and_none_that_was_fitted_counts(ask):
    found = ask("validate")
    checks = found["checks"]
    assert all(check["passed"] is True for check in checks)
    assert {check["source"].split()[0].rstrip(",") for check in checks} == {
        "Schmidt",
        "Jain",
        "Driver",
        "Welch",
        "Sabuga",
    }
    assert sum(check["kind"] == "measurement" for check in checks) == 6
    assert len(found["fitted"]) == 4 and not any(check["kind"] == "fitted" for check in checks)
    assert sorted(check["printed"] * 1e6 for check in checks if check["printed"]) == near([2, 21.2, 26.3, 30], 1e-9)


def test_a_figure_that_is_missed_exits_1(run, monkeypatch):
    first = welch.checks()[0]
    monkeypatch.setattr(welch, "checks", lambda: [replace(first, computed=1.1 * first.computed)])
    monkeypatch.setattr(schmidt, "predictions", list)
    assert "FAILS" in run("validate", 1).stdout


def test_the_cross_floats_would_refuse_a_wrong_model(monkeypatch):
    whole_top = load_design("pg39", {"piston.load_diameter": None, "piston.end_thickness": "10 mm"})
    monkeypatch.setattr(schmidt, "shipped", lambda name: whole_top)
    monkeypatch.setattr(schmidt, "_solutions", schmidt._solutions.__wrapped__)
    assert [check.passed for check in validate()[:2]] == [False, False]


@pytest.mark.parametrize(("name", "area"), [("pg38", 1007.9497e-6), ("pg39", 1007.9484e-6)])
def test_the_shipped_dimensions_are_those_that_the_papers_calculations_give(name, area):
    design = load_design(name)
    assert design.piston.diameter == within(inference.piston_diameter(area, 600e-9), 0.5e-9)
    assert (design.piston.inner_diameter, design.cylinder.outer_diameter) == within(inference.infer_walls(design), 5e-6)
    assert design.piston.end_thickness == within(inference.infer_end_thickness(design), 5e-6)


def test_delta_b_stands_beside_the_measurements_with_the_audits_uncertainty():
    upright_less_inverted, _, both_upright, _ = schmidt.cross_floats()
    assert (upright_less_inverted.measured, upright_less_inverted.u_measured) == near((7.39e-12, 0.66e-12), 1e-9)
    assert upright_less_inverted.u_model == near(audit("pg39").u_model_delta_b, 1e-2)
    assert both_upright.u_model < 0.01 * both_upright.u_model_separate


def test_a_validation_is_still_one_after_pickling():
    original = Validation(welch.checks())
    copy = pickle.loads(pickle.dumps(original))
    assert isinstance(copy, Validation) and copy == original and copy.passed
