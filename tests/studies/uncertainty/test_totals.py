"""The audit's rows, ranges and friction in the budget and in its Monte Carlo check."""

import math
import pickle
import re

import numpy as np
import pytest

from fem import SolveError, solve
from fem.nearby import B
from fem.surrogate import make_sampler
from geometries import load_design
from geometries.remarks import kind_of
from studies.uncertainty import trials
from studies.uncertainty.budget import budget
from studies.uncertainty.montecarlo import monte_carlo, uncertainty
from studies.views.verbs import to_dict
from tests.samples import REFERENCE, near, reference, refusal, within, write_table

OIL = {"operation.pressures": ["28 MPa"]}


@pytest.fixture(scope="module")
def found():
    return budget(REFERENCE / "budget.toml")


def term(found, key):
    (row,) = [row for row in found.terms() if row.input == key]
    return row


def test_the_total_adds_the_rows_and_u_lambda_does_not(found):
    data = to_dict(found)
    assert data["u_lambda_per_pa"] == budget(found.solution, audit=False).u_total
    assert data["u_model_per_pa"] == near(math.hypot(*(row["contribution_per_pa"] for row in data["rows"])), 1e-12)
    assert data["u_total_per_pa"] == near(math.hypot(data["u_lambda_per_pa"], data["u_model_per_pa"]), 1e-12)
    assert {"seat", "taper", "cylinder.clearance"} <= {row.input for row in found.all_terms("b")}
    assert sum(row.share for row in found.all_terms("b")) == near(1, 1e-9)


def test_the_headline_is_the_total(run, found):
    headline = run(f'uncertainty "{(REFERENCE / "budget.toml").as_posix()}"').stdout.splitlines()[2]
    assert f"u = {found.u_total * 1e12:.3f} ×" in headline


def test_terms_takes_a_name_or_its_own_number_and_refuses_the_rest(found):
    assert found.terms("b") == found.terms(found.b) and found.terms("b")[0].contribution
    assert found.terms(2 * found.b)[0].contribution == near(2 * found.terms("b")[0].contribution, 1e-12)
    assert "lambda" in refusal(found.terms, "lamda")
    assert "hollow" in refusal(found.terms, "delta_b")
    assert "GTC number" in refusal(found.terms, found.b.x)
    assert "another budget" in refusal(found.terms, budget(found.solution, audit=False).b)


def test_a_budget_is_frozen_and_keeps_its_terms_through_pickling():
    original = uncertainty("pg39", set=["operation.pressures=1 MPa"], monte_carlo=200)
    copy = pickle.loads(pickle.dumps(original))
    assert to_dict(copy) == to_dict(original)
    assert (copy.delta_b - original.delta_b).u == 0
    with pytest.raises(TypeError):
        copy.lambdas.append(0.0)
    with pytest.raises(ValueError, match="read-only"):
        copy.monte_carlo.lambdas[0] = 0


def test_monte_carlo_draws_the_rows():
    run = monte_carlo(reference("oil-simple", OIL), 20_000)
    found = run.budget
    offsets = [(row.low + row.high) / 2 for row in found.rows]
    widths = [(row.high - row.low) / 12**0.5 for row in found.rows]
    assert run.solved == 1  # no input has an uncertainty
    assert run.lambdas.mean() - found.lambda_.x == within(sum(offsets), 0.02 * found.u_total)
    assert run.lambdas.std() == near(math.hypot(*widths), 0.02)
    assert run.b == near(run.lambdas, 1e-6)  # at one pressure they are one quantity


@pytest.fixture
def interpolating(monkeypatch):
    """A run small enough for a test is interpolated too."""
    for name, count in (("_ALL_SOLVED_UP_TO", 0), ("_ORDINARY", 30), ("_FARTHEST", 10), ("_EACH_TAIL", 3)):
        monkeypatch.setattr(trials, name, count)


def test_interpolated_trials_are_those_that_solving_gives(interpolating, monkeypatch):
    inputs = {"cylinder.clearance": "550 ± 50 nm", "cylinder.material.youngs_modulus": "630(30) GPa"}
    found = budget(reference("oil-simple", OIL | inputs), audit=False)
    quick = monte_carlo(found, 200)
    monkeypatch.setattr(trials, "_ALL_SOLVED_UP_TO", 200)
    solved = monte_carlo(found, 200)
    assert quick.solved < 70 and solved.solved == 200
    assert quick.lambdas == within(solved.lambdas, 0.002 * found.u_lambda)
    assert quick.a0 == within(solved.a0, 0.002 * found.a0.u)


def test_no_trial_is_interpolated_once_one_has_no_result(interpolating):
    run = monte_carlo(budget(reference("oil-simple", OIL | {"cylinder.clearance": "550 ± 280 nm"}), audit=False), 200)
    assert run.solved == 200 and run.lost["closed the gap"] > 0


def test_no_trial_is_interpolated_where_the_polynomial_misses(interpolating, monkeypatch):
    monkeypatch.setattr(trials, "_ALLOWED_MISS", 1e-9)
    run = monte_carlo(budget(reference("oil-simple", OIL | {"cylinder.clearance": "550 ± 100 nm"}), audit=False), 200)
    assert run.solved == 200 and not run.lost


def test_friction_is_propagated_like_any_other_input():
    design = reference("oil-simple", OIL | {"mounting.bearing": "contact", "mounting.friction": "0.15(3)"})
    found = budget(design, audit=False)
    below, above = (solve(design.replace({"mounting.friction": friction})).b for friction in (0.12, 0.18))
    assert term(found, "mounting.friction").contribution == near((above - below) / 2, 0.05)
    assert monte_carlo(found, 300).lambdas.std() == near(found.u_lambda, 0.15)


def test_a_range_of_friction_means_a_contact_and_replaces_the_seats_row():
    design = reference("oil-simple", OIL | {"unknown": {"mounting.friction": "0.1..0.3"}})
    found = budget(design)
    contact = [
        design.replace({"mounting.bearing": "contact", "mounting.friction": f}) for f in (0.125, 0.175, 0.225, 0.275)
    ]
    changes = [solve(each).b - found.solution.b for each in contact]
    assert abs(term(found, "mounting.friction").contribution) == near(np.sqrt(np.mean(np.square(changes))), 0.02)
    assert "seat" not in [row.name for row in found.rows] and "implied-contact" in map(kind_of, found.warnings)
    assert 'mounting.bearing is "soft"' in refusal(budget, design.replace({"mounting.bearing": "soft"}))


def test_a_list_of_cases_is_a_rectangular_row_between_its_extremes():
    design = reference("oil-simple", OIL | {"unknown": {"mounting.bearing": "sliding; stuck"}})
    found = budget(design, audit=False)
    stuck = solve(design.replace({"mounting.bearing": "stuck"})).b - found.solution.b
    assert abs(term(found, "mounting.bearing").contribution) == near(abs(stuck) / 3**0.5, 0.02)
    assert monte_carlo(found, 2000).lambdas.mean() - found.solution.b == near(stuck / 2, 0.05)


@pytest.mark.parametrize(
    ("key", "written", "complaint"),
    [
        ("mounting.bearing", "soft..contact", "List its values with ;"),
        ("mounting.bearing", "soft", "list the cases"),
        ("mounting.bearing", "soft; glued", "glued"),
        ("mounting.baering", "soft; contact", "bearing"),
        ("cylinder.friction", "0.1..0.2", "does not carry the weights"),
        ("mounting.seal_diameter", "10 mm..80 mm", "unknown.mounting.seal_diameter"),
    ],
)
def test_a_range_that_cannot_be_used_is_refused_by_name(key, written, complaint):
    assert complaint in refusal(lambda: budget(reference("oil-simple", OIL | {"unknown": {key: written}})))


def test_a_range_that_closes_the_gap_is_named():
    design = load_design("controlled-clearance", {"unknown": {"mounting.jacket_ratio": "0..6"}})
    with pytest.raises(SolveError, match=r"unknown\.mounting\.jacket_ratio includes .* closes the gap"):
        budget(design)


def test_a_value_outside_its_own_range_is_refused():
    design = load_design("sabuga", {"mounting.seal_diameter": "30 mm", "operation.fluid": "helium"})
    assert "mounting.seal_diameter" in refusal(budget, design)


@pytest.mark.parametrize(("part", "diameter"), [("cylinder", "9 mm"), ("piston", "7 mm")])
def test_monte_carlo_moves_a_groove_with_its_heights(part, diameter):
    groove = {"diameter": diameter, "heights": ["20.0(2) mm", "23 mm"]}
    found = budget(reference("oil-simple", OIL | {f"{part}.grooves": [groove]}), audit=False)
    sampler = make_sampler(found.solution, [f"{part}.grooves.0.heights.0"])
    ends = np.array([[-2.0], [2.0]])
    below, above = (solve(sampler.drawn(end)).b - found.solution.b for end in ends)
    assert [trial[B] - found.solution.b for trial in sampler.trials(ends)] == near([below, above], 0.03)
    assert term(found, f"{part}.grooves.0.heights.0").contribution == near((above - below) / 4, 0.03)


@pytest.mark.parametrize(
    ("key", "written", "kinds"),
    [
        ("mounting.seal_diameter", "11..13 mm", ["outside-unknown"]),
        ("mounting.seal_diameter", "7.902..13 mm", []),
        ("mounting.seal_height", "5..20 mm", ["unused-key"]),
    ],
)
def test_a_range_for_an_unstated_key_warns_if_it_misses_the_default_or_does_nothing(key, written, kinds):
    design = reference("oil-simple", OIL | {key: None, "unknown": {key: written}})
    warnings = budget(design, audit=False).warnings
    assert [warning.kind for warning in warnings if key in warning] == kinds


def test_one_sided_rows_add_as_plain_sums_in_the_trials_and_the_verdict_is_printed_once(run):
    found = monte_carlo(reference("oil-simple", OIL), 2e4)
    middles = np.array([(row.low + row.high) / 2 for row in found.budget.rows])
    cross_terms = middles.sum() ** 2 - middles @ middles
    assert found.u_total**2 == near(found.budget.u_total**2 + cross_terms, 0.03)
    printed = run(f'uncertainty "{(REFERENCE / "oil-simple.toml").as_posix()}" --monte-carlo 20000 --workers 1').stdout
    assert printed.count("does not hold") == 1
    assert not re.search(r"\de-\d", printed.partition("Warning")[0])


def test_trials_keep_a_prescribed_pressure_in_the_gap():
    design = reference("oil-simple", OIL | {"cylinder.material.youngs_modulus": "630(6) GPa"})
    found = budget(solve(design, crevice="zero"), audit=False)
    run = monte_carlo(found, 200)
    assert run.lambdas.std() == near(found.u_lambda, 0.15) and run.surrogate_error < 0.05 * found.u_lambda


def test_parts_out_of_round_are_said_to_have_a_term_that_is_left_out(run, found):
    rows = [(z, angle, 20 * math.cos(math.radians(2 * angle))) for z in (0, 40) for angle in range(0, 360, 45)]
    write_table("oval.csv", "height (mm),angle (deg),deviation (nm)", rows)
    printed = run('uncertainty oil --set cylinder.profile=oval.csv --set "operation.pressures=1 MPa" --no-audit').stdout
    assert "out of round" in printed and to_dict(found)["notes"] == []


def test_an_uncertain_pressure_is_named_as_not_used():
    found = budget(reference("oil-simple", {"operation.pressures": ["28(1) MPa"]}), audit=False)
    assert [warning.kind for warning in found.warnings if "operation.pressures is" in warning] == ["unused-key"]
