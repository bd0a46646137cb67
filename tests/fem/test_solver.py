import numpy as np
import pytest

from benchmarks.random_designs import trial
from fem import SolveError, solve
from fem.coupling import Failure
from geometries import load_design, shipped_designs
from tests.samples import NU, REFERENCE, E, expected, near, reference, refusal, within

CASES = sorted({path.stem for path in REFERENCE.glob("*.json")} - {"budget", "birdcage"})


@pytest.mark.parametrize("name", CASES)
def test_the_default_accuracy_meets_the_independent_solver(name):
    solution, values = solve(reference(name)), expected(name)
    assert solution.a0 == near(values["a0_m2"], 1e-8)
    for point, known in zip(solution.points, values["points"], strict=True):
        assert point.lambda_ == near(known["lambda_per_pa"], 1e-3)
        assert point.lambda_ == within(
            known["lambda_per_pa"], point.lambda_error + max(known["lambda_error_per_pa"], 2e-16)
        )
        assert point.rigid_area == near(known["rigid_area_m2"], 1e-8)
        assert point.min_gap == near(known["min_gap_m"], 2e-3)
        assert point.fall_rate == near(known["fall_rate_m_per_s"], 2e-3)


@pytest.mark.parametrize("name", shipped_designs())
def test_every_shipped_design_solves_and_its_shares_add_up(name):
    solution = solve(load_design(name))
    assert solution.piston_share + solution.cylinder_share + solution.form_share == near(solution.b, 1e-12)
    pressures, areas = np.array([(point.pressure, point.effective_area) for point in solution.points]).T
    intercept, slope = np.polynomial.polynomial.polyfit(pressures, areas, 1)
    assert (solution.b, solution.intercept) == near((slope / intercept, intercept), 1e-6)
    assert [point.lambda_ for point in solution.points] == near((areas / solution.a0 - 1) / pressures, 1e-6)


def test_lambda_goes_as_one_over_the_modulus():
    def coefficient(modulus, pressure):
        moduli = {f"{part}.material.youngs_modulus": modulus for part in ("piston", "cylinder")}
        oil = {"density": "900 kg/m³", "viscosity": "20 mPa·s"}
        return solve(reference("oil-simple", moduli | {"operation.fluid": oil, "operation.pressures": [pressure]})).b

    # The same strain, and so the same gap, at half the modulus and half the pressure.
    assert coefficient("315 GPa", "10 MPa") == near(2 * coefficient("630 GPa", "20 MPa"), 1e-7)


def test_lambda_does_not_depend_on_the_size():
    design = reference("hollow-upright")
    lengths = {key: f"{value / 4!r} m" for key, value in design.inputs.items() if value.kind.name == "length"}
    small, large = solve(design.replace(lengths), "fine"), solve(design, "fine")
    assert small.a0 == near(large.a0 / 16, 1e-12)
    assert small.b == near(large.b, 1e-4)


def test_lames_estimate_is_the_textbook_formula():
    ratio = (29.5 / 7.9011) ** 2
    solution = solve(reference("oil-simple", {"mounting.seal_diameter": None}))
    assert solution.lame_piston_share == near((3 * NU - 1) / (2 * E), 1e-4)
    assert solution.lame_cylinder_share == near(((ratio + 1) / (ratio - 1) + NU) / (2 * E), 1e-4)


def test_lames_estimate_of_a_hollow_piston_follows_statics_either_way_up():
    upright, inverted = (solve(load_design("pg39", {"piston.orientation": w})) for w in ("upright", "inverted"))
    modulus, inner, outer = 600e9, 29.62**2, 35.823411**2
    hoop_up, hoop_down = ((2 * inside * inner - 0.5 * (outer + inner)) / (outer - inner) for inside in (1, 0))
    assert upright.lame_piston_share == near((hoop_up + NU * (0.5 + 1)) / modulus, 1e-4)
    assert inverted.lame_piston_share == near((hoop_down + NU * (0.5 + outer / (outer - inner))) / modulus, 1e-4)


@pytest.mark.parametrize("name", ["hollow-upright", "hollow-inverted", "solid-gas-7mpa"])
def test_lambda_tends_to_lames_as_the_engagement_grows_long(name):
    def miss(length):
        lengths = {"cylinder.length": f"{length} mm", "piston.length": f"{length + 10} mm"}
        solution = solve(reference(name, lengths | {"operation.pressures": ["1 kPa"]}))
        return solution.b / solution.lame - 1

    misses = [miss(length) for length in (60, 240, 960)]
    assert abs(misses[0]) > 3 * abs(misses[1]) > 9 * abs(misses[2])
    assert (4 * misses[2] - misses[1]) / 3 == within(0, 1e-3)  # the ends' effect goes as 1/length


def test_prescribed_pressures_are_linear_in_the_load_and_carry_a_warning():
    zero, half, full, linear = (solve(load_design("pg39"), "fine", way) for way in ("0", "P/2", "P", "linear"))
    assert [point.lambda_ for point in linear.points] == near([linear.b] * 4, 1e-4)
    assert half.lame == near((zero.lame + full.lame) / 2, 1e-6)
    assert full.lame - zero.lame == within(0.92e-12, 0.005e-12)  # Schmidt et al.
    assert half.points[0].fall_rate is None and "prescribed" in half.warnings[0]


def test_at_low_pressure_the_coupled_profile_is_the_linear_one():
    design = reference("oil-simple", {"operation.pressures": ["1 kPa"]})
    assert solve(design).b == near(solve(design, crevice="linear").b, 1e-4)


@pytest.mark.parametrize("accuracy", ["draft", "standard", "fine"])
@pytest.mark.parametrize(
    "changes", [{}, {"piston.length": "30 mm", "piston.protrusion": "-8 mm"}], ids=["long", "short"]
)
def test_the_stated_error_is_within_the_aim_and_covers_the_true_one(accuracy, changes):
    design = reference("hollow-upright", changes | {"operation.pressures": ["1 MPa"]})
    point, best = solve(design, accuracy).points[0], solve(design, "finest").points[0]
    aim = {"draft": 1e-2, "standard": 1e-3, "fine": 1e-4}[accuracy]
    assert abs(point.lambda_ - best.lambda_) <= point.lambda_error <= aim * best.lambda_


@pytest.mark.parametrize(("seal", "snaps"), [(None, False), ("outer", False), ("5 mm", True)])
def test_a_free_unit_at_1600_mpa_is_as_accurate_and_says_if_its_gap_has_snapped(seal, snaps):
    oil = {"operation.fluid.viscosity_coefficient": f"{np.log(1e5) / 1600:.6f}/MPa", "operation.pressures": ["1.6 GPa"]}
    design = reference("sleeved-1gpa", oil | {"mounting.mode": "simple", "mounting.seal_diameter": seal})
    solution, best = solve(design), solve(design, "finest").points[0]
    assert abs(solution.b - best.lambda_) <= solution.b_error <= 1e-3 * abs(best.lambda_)
    assert any("snaps" in text for text in solution.warnings) == snaps


def test_random_designs_converge_or_close_and_their_errors_are_honest():
    trials = [trial(seed) for seed in range(25)]
    assert {found.outcome for found in trials} <= {"converged", "closed"}
    assert sum(found.covered for found in trials) >= 24
    assert sum(len(found.errors) for found in trials) >= 40


def test_a_closing_gap_says_at_what_pressure_and_where_and_keeps_the_rest():
    changes = {"mounting.jacket_ratio": 2.0, "operation.pressures": ["10 MPa", "33 MPa", "34 MPa", "60 MPa"]}
    with pytest.raises(SolveError, match=r"the gap closes to 10 nm at 33\.\d MPa .* at z = \d") as caught:
        solve(reference("oil-controlled", changes))
    assert [point.pressure for point in caught.value.partial.points] == [10e6, 33e6]
    assert np.isnan(caught.value.partial.b)


def test_a_solution_that_does_not_converge_is_no_result(monkeypatch):
    monkeypatch.setattr("fem.coupling._ITERATIONS", 0)
    with pytest.raises(SolveError, match="does not converge") as caught:
        solve(reference("oil-simple"))
    assert caught.value.partial.points == ()
    assert all(isinstance(failure, Failure) and not failure.closed for failure in caught.value.partial.failures)


def test_a_bent_area_curve_is_warned_of_with_its_quadratic_term():
    solution = solve(reference("sleeved-1gpa"))
    pressures, areas = np.array(
        [(p["pressure_pa"], p["effective_area_m2"]) for p in expected("sleeved-1gpa")["points"]]
    ).T
    constant, _, square = np.polynomial.polynomial.polyfit(pressures, areas, 2)
    assert solution.quadratic == near(square / constant, 2e-3)
    assert any("departs from a straight line" in text for text in solution.warnings)
    assert solve(reference("oil-simple", {"operation.pressures": ["1 MPa", "2 MPa"]})).warnings == ()


def test_the_growth_in_vacuum_has_its_own_line_in_absolute_mode():
    assert solve(load_design("pg39")).vacuum_shift is None
    assert solve(load_design("pg39", {"operation.reference": "absolute"})).vacuum_shift == within(0.19e-6, 0.005e-6)


@pytest.mark.parametrize(
    ("option", "said"), [(("exact", None), "accuracy"), ((0.5, None), "accuracy"), (("fine", "x"), "crevice")]
)
def test_a_bad_option_is_named(option, said):
    assert refusal(solve, load_design("starter"), *option).startswith(said)
