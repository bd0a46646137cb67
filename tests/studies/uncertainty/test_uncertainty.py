import numpy as np
import pytest

from fem import solve
from geometries import load_design
from studies import budget, monte_carlo
from studies.uncertainty.trials import draws
from tests.samples import REFERENCE, expected, near, reference, refusal, within

BUDGET = f'"{(REFERENCE / "budget.toml").as_posix()}"'
MODULI = ["piston.material.youngs_modulus", "cylinder.material.youngs_modulus"]


def contributions(found, result):
    return {term.input: term.contribution for term in found.terms(result)}


def test_every_signed_term_meets_the_independent_solver(ask):
    found, known = ask(f"uncertainty {BUDGET}"), expected("budget")
    terms = {row["input"]: row["contribution_per_pa"] for row in found["budget"]}
    assert 0 < terms.pop("numerical error") < 1e-15
    assert terms == near(known["contributions_per_pa"], 0.03)
    assert found["u_lambda_per_pa"] == near(known["u_lambda_per_pa"], 0.03)
    assert "piston.length" in found["left_out"]


def test_a_derivative_carries_no_mesh_noise():
    def slope(u):
        found = budget(reference("oil-simple", {"cylinder.outer_diameter": f"29.5 ± {u} mm"}))
        return next(t.sensitivity for t in found.terms(found.lambda_) if t.input == "cylinder.outer_diameter")

    assert slope(0.00001) == near(slope(0.5), 1e-3)


def test_a_correlation_adds_its_cross_term():
    alone = budget(reference("budget"))
    joint = budget(reference("budget", {"correlations": [{"between": MODULI, "coefficient": 0.8}]}))
    one, other = (contributions(alone, alone.lambda_)[key] for key in MODULI)
    assert joint.u_lambda**2 == near(alone.u_lambda**2 + 2 * 0.8 * one * other, 1e-9)
    assert sum(term.share for term in joint.terms(joint.lambda_)) == near(1, 1e-9)


def test_correlations_that_cannot_be_are_refused():
    pairs = [MODULI, [MODULI[0], "cylinder.clearance"], [MODULI[1], "cylinder.clearance"]]
    impossible = [{"between": pair, "coefficient": -0.9} for pair in pairs]
    assert "contradict" in refusal(budget, reference("budget", {"correlations": impossible}))
    unknown = [{"between": [MODULI[0], "piston.length"], "coefficient": 0.5}]
    assert '"piston.length"' in refusal(budget, reference("budget", {"correlations": unknown}))


def test_both_orientations_share_their_inputs_in_delta_b():
    found = budget(load_design("pg39", {"operation.pressures": ["1 kPa", "2 kPa"]}))
    assert found.delta_b.u == near(0.05 * found.delta_b.x, 1e-2)  # E is known to 5 %, and Δb goes as 1/E


def test_the_area_follows_the_diameter_and_the_clearance():
    found = budget(load_design("starter"))
    terms = contributions(found, found.a0)
    assert terms["piston.diameter"] / found.a0.x == near(2 * 40e-9 / 16e-3, 1e-3)
    assert terms["cylinder.clearance"] / found.a0.x == near(50e-9 / 8e-3, 1e-3)


def test_an_unknown_choice_is_a_rectangular_row():
    design = reference("oil-simple", {"operation.pressures": ["28 MPa"]})
    found = budget(design.replace({"unknown": {"mounting.seal_diameter": "10 mm..18 mm"}}))
    seals = 10 + 8 * (np.arange(10) + 0.5) / 10
    changes = [solve(design.replace({"mounting.seal_diameter": f"{seal} mm"})).b - found.solution.b for seal in seals]
    (row,) = [term for term in found.terms(found.lambda_) if term.input == "mounting.seal_diameter"]
    assert row.distribution == "rectangular"
    assert abs(row.contribution) == near(np.sqrt(np.mean(np.square(changes))), 0.02)


def test_a_flush_piston_still_has_a_slope_and_says_that_it_is_one_sided():
    found = budget(load_design("pg39", {"piston.protrusion": "0 ± 0.2 mm", "operation.pressures": ["1 MPa"]}))
    assert contributions(found, found.lambda_)["piston.protrusion"] != 0
    assert any("one side: piston.protrusion" in text for text in found.warnings)


@pytest.fixture(scope="module")
def linear():
    return budget(reference("budget"), audit=False)


def test_monte_carlo_agrees_with_a_nearly_linear_budget_and_checks_its_surrogate(linear):
    run = monte_carlo(linear, 2000)
    assert run.lambdas.std() == near(linear.u_lambda, 0.05)
    assert run.interval == within(run.linear_interval, 0.2 * linear.u_lambda)
    assert run.verdict != "fails" and run.lost == {}
    assert 0 < run.surrogate_error < 0.01 * linear.u_lambda


def test_monte_carlo_depends_on_the_seed_and_not_on_the_workers(linear):
    one, two, other = (monte_carlo(linear, 300, seed, workers).lambdas for seed, workers in ((3, 1), (3, 2), (4, 1)))
    assert one == near(two, 1e-9)
    assert not np.array_equal(one, other)


def test_monte_carlo_finds_the_skew_of_a_poorly_known_modulus():
    changes = {"materials.nist-carbide.youngs_modulus": "600 ± 200 GPa rectangular", "operation.pressures": ["1 kPa"]}
    found = budget(load_design("pg39", changes), audit=False)
    run = monte_carlo(found, 1500)
    assert run.interval == near([found.lambda_.x * 600 / modulus for modulus in (790, 410)], 0.015)
    assert run.verdict == "fails"


def test_draws_that_close_the_gap_are_counted():
    # The gap closes at 33.4 MPa with 550 nm, so at 30 MPa it closes one standard deviation below that.
    changes = {"mounting.jacket_ratio": 2.0, "cylinder.clearance": "550 ± 55 nm", "operation.pressures": ["30 MPa"]}
    run = monte_carlo(budget(reference("oil-controlled", changes)), 200)
    assert run.lost["closed the gap"] == within(0.16 * 200, 15)
    assert len(run.lambdas) + sum(run.lost.values()) == 200
    assert run.verdict == "fails"


def test_draws_have_the_stated_distributions_and_correlations():
    keys = ["cylinder.clearance", "cylinder.outer_diameter"]
    changes = {keys[0]: "550 ± 50 nm rectangular", "correlations": [{"between": keys, "coefficient": 0.7}]}
    found = draws(reference("budget", changes), keys, 200_000, np.random.default_rng(1))
    assert np.cov(found.T) == within(np.array([[1, 0.7], [0.7, 1]]), 0.007)
    assert np.abs(found[:, 0]).max() == within(3**0.5, 1e-3)
