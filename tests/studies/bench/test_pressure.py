"""The pressure equation, term by term, against arithmetic of the test's own."""

import math
from pathlib import Path

import pytest

from studies.bench.air import air_density
from tests.samples import near, within

BARE = """
[gauge]
area = "50 mm²"
distortion = "0/MPa"
masses = "true"
mass = "100 kg"
mass_density = "8000 kg/m³"
expansion = "9e-6/K"
reference_temperature = "23 °C"
temperature = "23 °C"

[site]
gravity = "9.8 m/s²"
mode = "gauge"
air_density = "1.2 kg/m³"
fluid_density = "900 kg/m³"
"""
FORCE = 100 * 9.8 * (1 - 1.2 / 8000)
P = FORCE / 50e-6
JACKET = (
    'gauge.controlled_clearance={ coefficient = "3e-6/MPa", stall_pressure = "50 MPa", jacket_pressure = "20 MPa" }'
)


@pytest.fixture
def generated(ask):
    Path("gauge.toml").write_text(BARE, "utf-8")
    return lambda *settings: ask("pressure gauge.toml " + " ".join(f"--set '{text}'" for text in settings))


@pytest.mark.parametrize(("air", "published"), [((101325, 293.15, 0.5), 1.199314), ((1e5, 296.15, 0.4), 1.171733)])
def test_air_has_its_cipm_2007_density(air, published):
    assert air_density(*air) == within(published, 5e-7)


@pytest.mark.parametrize(
    ("settings", "pressure"),
    [
        ([], P),
        (["gauge.distortion=1e-6/MPa"], 2 * P / (1 + math.sqrt(1 + 4e-12 * P))),
        (["gauge.temperature=25 °C"], P / (1 + 18e-6)),
        (["gauge.mass_density=2700 kg/m³"], 980 * (1 - 1.2 / 2700) / 50e-6),
        (
            ["gauge.masses=conventional", "gauge.mass_density=2700 kg/m³", "site.air_density=1 kg/m³"],
            P * (1 - 1 / 2700) / (1 - 1.2 / 2700),
        ),
        (['gauge.tare=[{ mass = "1 kg", density = "4000 kg/m³" }]'], P + 9.8 * (1 - 1.2 / 4000) / 50e-6),
        (["site.surface_tension=30 mN/m"], P + 0.03 * 2 * math.sqrt(math.pi * 50e-6) / 50e-6),
        (["gauge.submerged_volume=1 cm³"], P - 9.8 * 1e-6 * 898.8 / 50e-6),
        (["device_height=0.5 m"], P - 898.8 * 9.8 * 0.5),
        (["gauge.height=0.5 m"], P + 898.8 * 9.8 * 0.5),
        (["site.cell=30 Pa"], P + 30),
        (["gauge.tilt=5 mrad"], P * math.cos(5e-3)),
        ([JACKET], P / (1 + 3e-12 * 30e6)),
        (["site.mode=absolute", "site.air_density=", "site.residual_pressure=20 Pa"], 980 / 50e-6 + 20),
        (
            ["site.air_density=", "site.air_pressure=100 kPa", "site.air_temperature=23 °C", "site.humidity=40 %"],
            980 * (1 - 1.171733 / 8000) / 50e-6,
        ),
    ],
)
def test_each_correction_has_its_sign_and_size(generated, settings, pressure):
    assert generated(*settings)["pressure_pa"] == near(pressure, 1e-9)


def test_the_head_of_a_gas_goes_with_its_absolute_pressure(generated):
    found = generated("site.fluid_density=", "site.fluid=nitrogen", "gauge.mass=5 kg", "device_height=1 m")
    room = 1e5 * 1.2 / 1.171733  # where air at 23 °C and 40 % has the given density
    density = (P / 20 + room) * 28.0134e-3 / (0.9978 * 8.314462 * 296.15)  # Z from a second virial of −5.2 cm³/mol
    assert found["pressure_pa"] == near(P / 20 - (density - 1.2) * 9.8, 2e-8)


def test_the_budget_has_signed_terms(generated):
    found = generated("gauge.area=50.000(1) mm²", "gauge.mass=100.000(1) kg", "gauge.temperature=23.0(1) °C")
    terms = {row["input"]: row["contribution_pa"] / P for row in found["budget"]}
    assert terms == near({"gauge.area": -20e-6, "gauge.mass": 10e-6, "gauge.temperature": -0.9e-6}, 1e-6)
    assert found["u_pressure_pa"] == near(P * math.hypot(*terms.values()), 1e-9)


@pytest.mark.parametrize("key", ["gauge.masses", "gauge.distortion", "gauge.temperature", "site.air_density"])
def test_nothing_that_matters_is_guessed(generated, run, key):
    assert f"{key} is missing" in run(f"pressure gauge.toml --set {key}=", 2).stderr
