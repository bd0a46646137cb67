from pathlib import Path

import numpy as np
import pytest

from fem import solve
from geometries import load_design
from tests.samples import near, within, write_table

P = np.linspace(2e6, 20e6, 10)
NOISE = np.random.default_rng(4).normal(0, 1e-6, len(P))
LINE = 50e-6 * (1 + 1e-12 * P)


def table(areas, name="areas.csv", pressures=P, **columns):
    header = ",".join(["pressure (Pa),area (m²)", *(f"{key} (ppm)" for key in columns)])
    write_table(name, header, zip(*np.broadcast_arrays(pressures, areas, *columns.values()), strict=True))


def test_the_default_fit_is_ordinary_least_squares_with_its_covariance(ask):
    table(LINE * (1 + NOISE))
    (slope, a0), covariance = np.polyfit(P, LINE * (1 + NOISE), 1, cov=True)
    found = ask("fit areas.csv")
    assert (found["a0_m2"], found["lambda_per_pa"]) == near((a0, slope / a0), 1e-8)
    assert np.array(found["covariance"]) == near(covariance[::-1, ::-1] / np.outer([1, a0], [1, a0]), 1e-4)
    assert [point["residual_m2"] for point in found["points"]] == near(LINE * (1 + NOISE) - a0 - slope * P, 1e-6)


@pytest.mark.parametrize(
    ("form", "areas", "key", "value"),
    [
        ("constant", 50e-6 + 0 * P, "a0_m2", 50e-6),
        ("quadratic", LINE + 50e-6 * 2e-20 * P**2, "quadratic_per_pa2", 2e-20),
        ("tare", LINE + 3e-3 / P, "tare_force_n", 3e-3),
    ],
)
def test_each_form_returns_its_own_term(ask, form, areas, key, value):
    table(areas)
    found = ask(f"fit areas.csv --form {form}")
    assert (found["a0_m2"], found[key]) == near((50e-6, value), 1e-6)


def test_a_weighted_fit_weighs_by_one_over_u_squared(ask):
    u = 40e6 / P
    table(LINE * (1 + 0.3 * u * NOISE), u_A=u)
    (slope, a0), covariance = np.polyfit(P, LINE * (1 + 0.3 * u * NOISE), 1, w=1e6 / (u * LINE), cov="unscaled")
    found = ask("fit areas.csv --weighted")
    assert (found["lambda_per_pa"], found["u_a0_m2"]) == near((slope / a0, covariance[1, 1] ** 0.5), 1e-4)


@pytest.mark.parametrize(("columns", "option"), [({"u": 20}, ""), ({"u_B": 20}, ""), ({}, '--shared "20 ppm"')])
def test_what_all_points_share_does_not_average_away_and_leaves_lambda_alone(ask, columns, option):
    table(LINE * (1 + NOISE))
    alone = ask("fit areas.csv")
    table(LINE * (1 + NOISE), **columns)
    found = ask(f"fit areas.csv {option}")
    assert found["u_a0_m2"] == near(np.hypot(alone["u_a0_m2"], 20e-6 * 50e-6), 1e-5)
    assert found["u_lambda_per_pa"] == near(alone["u_lambda_per_pa"], 1e-5)
    assert "no shared uncertainty" in alone["warnings"][0] and found["warnings"] == []


def test_an_outlier_is_marked_and_stays_in_the_fit(ask):
    areas = LINE * (1 + NOISE + 20e-6 * (np.arange(10) == 3))
    table(areas)
    found = ask("fit areas.csv")
    assert [point["outlier"] for point in found["points"]] == [index == 3 for index in range(10)]
    assert found["a0_m2"] == near(np.polyfit(P, areas, 1)[1], 1e-12)


def test_a_fit_is_held_against_the_design_at_the_measured_pressures(ask):
    solution = solve(load_design("oil", {"operation.pressures": [f"{p} Pa" for p in P]}))
    table(np.array([point.effective_area for point in solution.points]) * (1 + NOISE / 10))
    found = ask("fit areas.csv --against oil")["against"]
    assert found["agrees"] and found["computed_per_pa"] == near(solution.b, 1e-6)
    assert not ask("fit areas.csv --against reentrant", 1)["against"]["agrees"]


def test_equivalence_pairs_the_pressures_and_says_where_it_fails(ask):
    table(LINE, "first.csv", u=3)
    table((LINE * (1 - 1e-12 * P))[:0:-1], "second.csv", 1.01 * P[:0:-1], u=4)
    found = ask('equivalence first.csv second.csv --transfer "2 ppm"', 1)
    assert [point["d"] for point in found["points"]] == near(1e-12 * P[1:], 1e-4)
    assert [point["u_d"] for point in found["points"]] == near([29**0.5 * 1e-6] * 9, 1e-4)
    assert not found["equivalent"]
    assert found["warnings"] == ["first.csv: no partner within 5 % in pressure, and so not compared: rows 2."]


FALL_RATES = """
diameter = "8 mm"
engagement = "36 mm"
fluid = { density = "900 kg/m³", viscosity = "20 mPa·s" }
readings = "rates.csv"
load_changes = "loads.csv"
"""


def test_fall_rates_return_their_clearance_stall_curve_and_d(ask):
    p, jacket = (grid.ravel() for grid in np.meshgrid([5e6, 10e6, 20e6], [0, 5e6, 10e6, 15e6]))
    gap = 600e-9 * (40e6 + 0.7 * p - jacket) / 40e6
    rates = gap**3 * p / (6 * 0.02 * 4e-3 * 36e-3)
    write_table("rates.csv", "pressure (Pa),jacket pressure (Pa),fall rate (m/s)", zip(p, jacket, rates, strict=True))
    loads = p / 2e5 * (1 - 3.4e-12 * jacket)
    write_table("loads.csv", "pressure (Pa),jacket pressure (Pa),load (kg)", zip(p, jacket, loads, strict=True))
    Path("rates.toml").write_text(FALL_RATES, "utf-8")
    found = ask("fallrate rates.toml")
    results = [found[key] for key in ("clearance_m", "stall_intercept_pa", "stall_slope", "d_per_pa")]
    assert results == near([600e-9, 40e6, 0.7, 3.4e-12], 1e-6)


def test_the_models_own_fall_rates_in_gas_return_its_clearance(ask):
    changes = {"operation.flow": "rarefied", "operation.pressures": "50 kPa; 100 kPa; 200 kPa"}
    rows = [(point.pressure, point.fall_rate) for point in solve(load_design("starter", changes)).points]
    write_table("rates.csv", "pressure (Pa),fall rate (m/s)", rows)
    Path("rates.toml").write_text(
        'diameter = "16 mm"\nengagement = "40 mm"\nfluid = "nitrogen"\nreadings = "rates.csv"'
    )
    assert ask("fallrate rates.toml")["clearance_m"] == within(500e-9, 0.2e-9)
