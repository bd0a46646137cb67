"""The head of a gas, against CoolProp's densities and arithmetic of the test's own. The values are synthetic."""

from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import pistonfem as pf
from geometries.remarks import kind_of
from studies.bench.air import air_density
from tests.samples import near, within, write_table

G, AREA, STEEL = 9.8, 100e-6, 8000
GAUGE = f"""
masses = "true"
mass_density = "{STEEL} kg/m³"
expansion = "9e-6/K"
reference_temperature = "20 °C"
temperature = "20 °C"
"""
KNOWN = 'area = "100 mm²"\ndistortion = "0/MPa"\n'
SITE = f'[site]\ngravity = "{G} m/s²"\nmode = "gauge"\nfluid = "nitrogen"\n'


def head(pressure, rise, room, kelvin, gas="Nitrogen"):
    density = PropsSI("D", "P", pressure + room, "T", kelvin, gas)
    return (density - air_density(room, kelvin, 0.4)) * G * rise


def mass_for(pressure, air):
    return pressure * AREA / (G * (1 - air / STEEL))


def generated(pressure, air, settings):
    Path("gauge.toml").write_text(f'device_height = "0.5 m"\n[gauge]{GAUGE}{KNOWN}{SITE}', "utf-8")
    return pf.pressure("gauge.toml", set={"gauge.mass": mass_for(pressure, air), **settings})


@pytest.mark.parametrize("kelvin", [289.15, 299.15])
@pytest.mark.parametrize("room", [78e3, 104e3])
@pytest.mark.parametrize("given", ["air_pressure", "air_density"])
def test_a_head_uses_the_rooms_own_pressure_and_temperature(folder, given, room, kelvin):
    air = air_density(room, kelvin, 0.4)
    keys = {"site.air_temperature": kelvin, "site.humidity": 0.4}
    found = generated(2e4, air, keys | {f"site.{given}": room if given == "air_pressure" else air})
    assert found.pressure.x == near(2e4 - head(2e4, 0.5, room, kelvin), 1e-7)


@pytest.mark.parametrize("gas", ["Nitrogen", "Helium", "Argon", "Air"])
@pytest.mark.parametrize("pressure", [3e4, 3e5, 3e6, 3e7, 1e8])
def test_a_gas_is_as_dense_as_it_really_is_to_a_tenth_of_a_ppm(folder, gas, pressure):
    keys = {"site.air_pressure": 1e5, "site.air_temperature": 293.15, "site.humidity": 0.4, "site.fluid": gas.lower()}
    found = generated(pressure, air_density(1e5, 293.15, 0.4), keys)
    assert found.pressure.x == near(pressure - head(pressure, 0.5, 1e5, 293.15, gas), 1e-7)


def test_a_gas_that_can_only_be_ideal_is_warned_of_where_that_matters(folder):
    gas = {"site.air_density": 1.2, "site.fluid": {"molar_mass": "28 g/mol", "viscosity": "18 µPa·s"}}
    assert "ideal-gas" in map(kind_of, generated(2e7, 1.2, gas).warnings)
    assert generated(2e7, 1.2, gas | {"device_height": 1e-3}).warnings == []


@pytest.mark.parametrize("given", ["air pressure (Pa)", "air density (kg/m³)"])
def test_the_head_follows_the_weather_from_row_to_row(folder, given):
    p, room, kelvin = np.linspace(2e4, 2e5, 6), np.linspace(84e3, 80e3, 6), np.linspace(291, 297, 6)
    air = np.array([air_density(*weather, 0.4) for weather in zip(room, kelvin, strict=True)])
    at_test = p - [head(*row) for row in zip(p, [0.4] * 6, room, kelvin, strict=True)]
    header = f"reference mass (kg),test mass (kg),{given},air temperature (K),humidity (%)"
    columns = mass_for(p, air), mass_for(at_test, air), room if "pressure" in given else air, kelvin, [40] * 6
    write_table("run.csv", header, zip(*columns, strict=True))
    text = f'readings = "run.csv"\n[test]{GAUGE}height = "0.4 m"\n[reference]{GAUGE}{KNOWN}{SITE}'
    Path("run.toml").write_text(text, "utf-8")
    assert pf.crossfloat("run.toml").areas == near([AREA] * 6, 1e-7)


def test_each_row_may_have_a_height_of_its_own(folder):
    p, heights = np.linspace(1e6, 5e6, 5), np.array([0.1, 0.3, -0.2, 0.25, 0.0])
    masses = mass_for(p - (900 - 1.2) * G * (heights - 0.05), 1.2)
    write_table("run.csv", "manometer pressure (Pa),test mass (kg),height (m)", zip(p, masses, heights, strict=True))
    text = f'readings = "run.csv"\n[test]{GAUGE}[manometer]\nuncertainty = "1 ppm"\nheight = "5 cm"\n{SITE}'
    Path("run.toml").write_text(text, "utf-8")
    oil = {"site.fluid": None, "site.fluid_density": 900, "site.air_density": 1.2}
    assert pf.crossfloat("run.toml", set=oil).areas == near([AREA] * 5, 1e-12)


def test_the_gas_in_an_upright_hollow_piston_weighs_on_it(folder):
    air = air_density(1e5, 293.15, 0.4)
    keys = {"site.air_pressure": 1e5, "site.air_temperature": 293.15, "site.humidity": 0.4, "device_height": 0}
    keys["gauge.orientation"] = "upright"
    assert "cavity-not-weighed" in map(kind_of, generated(1e6, air, keys).notes)
    found = generated(1e6, air, keys | {"gauge.submerged_volume": "-4 cm³"})
    # The cavity is a column of gas, 40 mm high, that stands on the piston's lower end.
    assert found.pressure.x == within(1e6 + head(1e6, 0.04, 1e5, 293.15), 0.05)
    assert "cavity-not-weighed" not in map(kind_of, found.notes)
