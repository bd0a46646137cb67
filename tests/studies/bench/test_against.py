"""A measurement beside the model, and tables beside each other: like is compared with like. All synthetic."""

from pathlib import Path

import numpy as np
import pytest

import pistonfem as pf
from geometries.remarks import kind_of
from studies.starting import write_starter
from tests.samples import near, within, write_table

JACKETED = """
readings = "run.csv"
[test]
masses = "true"
mass_density = "8000 kg/m³"
expansion = "9e-6/K"
reference_temperature = "23 °C"
temperature = "23 °C"
[test.controlled_clearance]
coefficient = "3.2(2)e-6/MPa"
coefficient_slope = "-8e-9/MPa²"
stall_pressure = "45(2) MPa"
stall_slope = 0.64
[manometer]
uncertainty = "3 ppm"
[site]
gravity = "9.8 m/s²"
mode = "gauge"
air_density = "1.2 kg/m³"
"""
P = np.array([6e6, 12e6, 18e6, 24e6])


@pytest.mark.parametrize("jackets", [0.3 * P, 0 * P + 8e6, np.array([2e6, 9e6, 4e6, 15e6])])
def test_a_jacketed_gauge_agrees_with_the_design_that_made_its_readings(folder, jackets):
    changes = {"operation.pressures": P, "mounting.jacket_ratio": None, "mounting.jacket_pressure": jackets}
    areas = np.array([point.effective_area for point in pf.solve("controlled-clearance", set=changes).points])
    rows = zip(P, P * areas / (9.8 * (1 - 1.2 / 8000)), jackets, strict=True)
    write_table("run.csv", "manometer pressure (Pa),test mass (kg),test jacket pressure (Pa)", rows)
    Path("run.toml").write_text(JACKETED, "utf-8")
    verdict = pf.crossfloat("run.toml", against="controlled-clearance").verdict
    assert verdict.difference.value == within(0, 1e-15)
    # d and P_z are in both slopes, and cancel in their difference.
    assert verdict.difference.u < np.hypot(verdict.measured.u, verdict.computed.u)


def test_the_slope_of_d_is_in_the_pressure_equation(folder):
    write_starter("pressure", Path("gauge.toml"))
    constants = {"coefficient": "3e-6/MPa", "stall_pressure": "50 MPa", "jacket_pressure": "10 MPa"}
    plain, sloped = (
        pf.pressure("gauge.toml", set={"gauge.controlled_clearance": constants | slope}).at_gauge.x
        for slope in ({}, {"coefficient_slope": "-8e-9/MPa²"})
    )
    assert sloped / plain - 1 == near(8e-9 * (plain / 1e6) * 40, 1e-3)


@pytest.fixture(scope="module")
def twins(tmp_path_factory):
    (file, *_), _ = write_starter("masses", tmp_path_factory.mktemp("twins") / "run.toml")
    return pf.crossfloat(file, against="pg39")


def test_the_figure_has_the_points_with_bars_and_the_model_with_its_band(twins):
    ax, curves = pf.plot(twins).figure.axes[0], twins.verdict.curves
    points, _, (bars,) = ax.containers[0]
    assert points.get_ydata() == near(1e6 * curves.measured, 1e-9)
    assert [np.ptp(bar[:, 1]) / 2 for bar in bars.get_segments()] == near(1e6 * curves.expanded_measured, 1e-6)
    model = next(line for line in ax.lines if line.get_label() == "model")
    assert np.polyfit(*model.get_data(), 1)[0] == near(twins.verdict.computed.x * 1e12, 1e-3)
    assert any("band" in collection.get_label() for collection in ax.collections)


def test_the_band_holds_the_models_assumptions(twins):
    verdict = twins.verdict
    audit = pf.audit(pf.compare("pg39", set={"operation.pressures": verdict.curves.pressures}))
    assert verdict.u_model == near(audit.u_model_delta_b, 0.01)
    lever = verdict.curves.pressures[-1] - verdict.curves.pressures.mean()
    assert verdict.curves.expanded_computed[-1] == near(2 * verdict.computed.u * lever, 0.1)


def test_twins_held_against_another_gauge_are_told(folder):
    write_starter("twins", Path("run.toml"))
    result = pf.crossfloat("run.toml", against="starter")
    assert "other-area" in map(kind_of, result.warnings)


@pytest.mark.parametrize("starter", ["crossfloat", "manometer", "masses"])
@pytest.mark.parametrize("form", ["linear", "tare"])
def test_a_fit_of_the_written_means_loses_no_uncertainty(ask, starter, form):
    write_starter(starter, Path("run.toml"))
    first = ask(f"crossfloat run.toml --form {form} --csv means.csv")
    again = ask(f"fit means.csv --form {form}")
    for key in ("a0_m2", "lambda_per_pa"):
        assert again[key] == near(first[key], 1e-5)
        assert again[f"u_{key}"] == near(first[f"u_{key}"], 0.05)
        assert 0.95 < again[f"expanded_{key}"] / first[f"expanded_{key}"] < 1.2  # means tell less of the error model


def test_a_shared_uncertainty_that_changes_with_pressure_is_told_to_be_one_error(folder):
    write_table("areas.csv", "pressure (MPa),area (mm²),u (ppm)", [(p, 50 + p / 2e4, 10 + p / 10) for p in (5, 9, 20)])
    assert "shared-as-one-error" in map(kind_of, pf.fit("areas.csv").warnings)


@pytest.mark.parametrize("bend", [0, 4e-10])
@pytest.mark.parametrize("apart", [0.96, 1.03])
def test_one_gauge_is_equivalent_to_itself_at_slightly_other_pressures(folder, apart, bend):
    for name, pressures in (("first", np.arange(1, 7) * 80.0), ("second", np.arange(1, 7) * 80.0 * apart)):
        rows = [(p, 2 * (1 + 8e-7 * p + bend * p**2), 8, 2) for p in pressures]
        write_table(f"{name}.csv", "pressure (MPa),area (mm²),U (ppm),k", rows)
    found = pf.equivalence("first.csv", "second.csv", transfer="6 ppm, k = 2")
    assert found.d == within([0] * 6, 1e-8)
    assert found.u == near([np.sqrt(4**2 + 4**2 + 3**2) * 1e-6] * 6, 1e-3)
