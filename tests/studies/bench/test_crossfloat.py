"""Synthetic readings, made by arithmetic of the test's own."""

from pathlib import Path

import numpy as np
import pytest

from fem import solve
from geometries import load_design
from studies.bench.crossfloat import crossfloat
from studies.uncertainty.sources import coverage_factor
from tests.samples import near, within, write_table

G, A0, LAMBDA = 9.801, 49.0235e-6, 0.9e-12
COMMON = """
masses = "{}"
mass_density = "7800 kg/m³"
expansion = "{}/K"
reference_temperature = "20 °C"
"""
OIL = f"""
readings = "readings.csv"
[test]{COMMON.format("conventional", 16e-6)}height = "0.2 m"
tilt = "1 mrad"
[reference]{COMMON.format("true", 9e-6)}area = "20.0000(2) mm²"
distortion = "1.5e-6/MPa"
controlled_clearance = {{ coefficient = "3e-6/MPa", stall_pressure = "40 MPa" }}
[site]
gravity = "{G} m/s²"
mode = "gauge"
fluid_density = "910 kg/m³"
surface_tension = "30 mN/m"
"""
MANOMETER = f"""
readings = "readings.csv"
[test]{COMMON.format("true", 9e-6)}height = "0.5 m"
[manometer]
uncertainty = "2 ppm"
[site]
gravity = "{G} m/s²"
mode = "absolute"
fluid = "helium"
"""
TWINS = f"""
readings = "readings.csv"
twins = true
[test]{COMMON.format("true", 9e-6)}temperature = "20 °C"
orientation = "upright"
[reference]{COMMON.format("true", 9e-6)}temperature = "20 °C"
orientation = "inverted"
area = "1008 mm²"
distortion = "0/MPa"
[site]
gravity = "{G} m/s²"
mode = "gauge"
air_density = "1.2 kg/m³"
"""


def write_oil(random, noise=0.0, reference_area=20e-6, slip=0.0):
    p = np.tile([4e6, 8e6, 12e6, 16e6, 20e6, 24e6], 3)
    air, cell, jacket = (random.uniform(*ends, len(p)) for ends in ((1.1, 1.25), (-50, 50), (5e6, 15e6)))
    warm, other = random.uniform(19, 24, (2, len(p)))
    area = reference_area * (1 + 1.5e-12 * p) * (1 + 9e-6 * (other - 20)) * (1 + 3e-12 * (40e6 - jacket))
    known = (p * area - 0.03 * np.sqrt(4 * np.pi * 20e-6)) / (G * (1 - air / 7800))
    p = p - (910 - air) * G * 0.2 + cell
    force = p * A0 * (1 + LAMBDA * p) * (1 + 16e-6 * (warm - 20)) - 0.03 * np.sqrt(4 * np.pi * A0)
    true = force / (G * np.cos(1e-3) * (1 - air / 7800))
    conventional = true * (1 - 1.2 / 7800) / (1 - 1.2 / 8000) * (1 + random.normal(0, noise, len(p)))
    conventional[7] *= 1 + slip
    header = "reference mass (kg),test mass (kg),test temperature (°C),reference temperature (°C),"
    header += "air density (kg/m³),cell (Pa),reference jacket pressure (Pa)"
    write_table("readings.csv", header, zip(known, conventional, warm, other, air, cell, jacket, strict=True))
    Path("run.toml").write_text(OIL, "utf-8")


def write_twins(changes=None, noise=1e-8):
    p = np.linspace(1e5, 1e6, 7)
    design = load_design("pg39", {"operation.pressures": [f"{value} Pa" for value in p], **(changes or {})})
    test, reference = (
        np.array([point.effective_area for point in solve(design.replace({"piston.orientation": way})).points])
        for way in ("upright", "inverted")
    )
    masses = p * [test * (1 + np.random.default_rng(2).normal(0, noise, len(p))), reference] / (G * (1 - 1.2 / 7800))
    write_table("readings.csv", "test mass (kg),reference mass (kg)", masses.T)
    Path("run.toml").write_text(TWINS, "utf-8")
    return np.polyfit(p, test / reference, 1)[0]


def test_readings_with_every_correction_return_their_area(ask):
    write_oil(np.random.default_rng(1))
    found = ask("crossfloat run.toml")
    assert found["a0_m2"] == near(A0, 1e-8)
    assert found["lambda_per_pa"] == near(LAMBDA, 1e-3)
    assert [mean["readings"] for mean in found["means"]] == [3] * 6
    assert found["u_a0_m2"] / A0 == near(10e-6, 1e-3)  # the reference's, which no number of readings reduces


def test_a_manometer_run_in_vacuum_returns_its_area(ask):
    p, residual = np.linspace(3e4, 3e5, 6), np.linspace(2, 0.5, 6)
    across = p * (1 - 4.002602e-3 * G * 0.5 / (8.314462 * 296.15)) - residual
    masses = across * 1e-3 * (1 + 7e-12 * across) * (1 + 9e-6 * 3) / G
    header = "manometer pressure (Pa),residual pressure (Pa),test mass (kg),test temperature (°C)"
    write_table("readings.csv", header, zip(p, residual, masses, [23] * 6, strict=True))
    Path("run.toml").write_text(MANOMETER, "utf-8")
    found = ask("crossfloat run.toml")
    assert found["a0_m2"] == near(1e-3, 1e-8)
    assert found["lambda_per_pa"] == near(7e-12, 1e-3)
    assert found["u_a0_m2"] == near(2e-9, 1e-3)


def test_the_95_percent_intervals_cover_the_truth_about_that_often(folder):
    random, hits = np.random.default_rng(3), []
    for _ in range(300):
        write_oil(random, 3e-6, 20e-6 * (1 + random.normal(0, 1e-6)))
        fit = crossfloat("run.toml", set={"reference.area": "20.00000(2) mm²"}).fit
        pairs = ((fit.a0, A0), (fit.lambda_, LAMBDA))
        hits.append([abs(number.x - truth) < coverage_factor(number) * number.u for number, truth in pairs])
    assert np.mean(hits, axis=0) == within([0.95, 0.95], 0.03)


def test_a_wild_reading_is_pointed_out_by_its_row_and_kept(ask):
    write_oil(np.random.default_rng(1), 1e-6, slip=30e-6)
    found = ask("crossfloat run.toml")
    assert any(text.startswith("Row 9 lies") for text in found["warnings"])
    assert len(found["readings"]) == 18


def test_twins_give_delta_b_and_the_model_that_made_them_agrees(ask):
    delta_b = write_twins()
    found = ask("crossfloat run.toml --against pg39")
    assert found["delta_b_per_pa"] == near(delta_b, 1e-2)
    assert found["against"]["computed_per_pa"] == near(delta_b, 1e-3)
    assert found["against"]["agrees"]


def test_twins_of_another_modulus_disagree_and_imply_that_modulus(ask):
    key = "materials.nist-carbide.youngs_modulus"
    write_twins({key: "480 GPa"}, 3e-8)
    found = ask(f"crossfloat run.toml --against pg39 --infer {key}", 1)["against"]
    assert found["normalised_error"] < -1 and not found["agrees"]
    assert found["inferred"]["value"] == within(480e9, 3 * found["inferred"]["u"])
    assert found["inferred"]["u"] / 480e9 == near(found["u_measured_per_pa"] / found["measured_per_pa"], 0.15)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("test temperature (°C)", "test temperature (K)", "row 2, column test temperature"),
        ("reference mass (kg)", "load (kg)", "no column named reference mass"),
        ("reference temperature", "room", "reference.temperature is missing"),
    ],
)
def test_a_fault_in_the_readings_is_named(run, old, new, said):
    write_oil(np.random.default_rng(1))
    Path("readings.csv").write_text(Path("readings.csv").read_text("utf-8").replace(old, new), "utf-8")
    assert said in run("crossfloat run.toml", 2).stderr


def test_a_temperature_that_is_not_read_row_by_row_is_warned_of(ask):
    write_twins()
    assert any(
        "test.temperature = 20 °C is used in every row" in text for text in ask("crossfloat run.toml")["warnings"]
    )
