import pickle
import subprocess
import sys

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from fem.flow.fluids import properties
from fem.flow.gas_series import MOLAR_MASSES
from fem.flow.real_gases import SERIES_HIGHEST_PRESSURE, isotherm
from geometries.design.fluids import Liquid, RealGas, built_in_fluid
from geometries.reading import units
from geometries.reading.quantities import read_quantity
from tests.samples import ROOT, near, refusal


@pytest.mark.parametrize("name", MOLAR_MASSES)
def test_the_series_give_what_the_installed_coolprop_gives(name):
    """If a new CoolProp fails this, run python -m tests.fem.make_gas_series."""
    rng = np.random.default_rng(1)
    for temperature in (270.0, 300.0, 330.0, *rng.uniform(270, 330, 5)):
        gas = isotherm(name, temperature, SERIES_HIGHEST_PRESSURE * rng.choice([1, 0.3, 0.01]))
        pressures = gas.pressures[::21]
        assert gas.compressibilities[::21] == near(PropsSI("Z", "T", temperature, "P", pressures, name), 1e-7)
        assert gas.viscosities[::21] == near(PropsSI("V", "T", temperature, "P", pressures, name), 1e-7)
    assert gas.molar_mass == near(PropsSI("M", name), 1e-12)


@pytest.mark.parametrize(("temperature", "highest"), [(250.0, 7e6), (296.0, 300e6)])
def test_beyond_the_series_a_gas_comes_from_coolprop_itself(temperature, highest):
    gas = isotherm("N2", temperature, highest)
    assert gas.viscosities[-1] == near(PropsSI("V", "T", temperature, "P", highest, "nitrogen"), 1e-10)


def test_a_usual_gas_is_solved_without_loading_coolprop():
    code = "import sys, fem; print(fem.solve('sabuga').assumptions, 'CoolProp' in sys.modules)"
    run = subprocess.run([sys.executable, "-X", "utf8", "-c", code], cwd=ROOT, capture_output=True, encoding="utf-8")
    assert run.stdout.strip().endswith("False") and "helium as a real gas (CoolProp " in run.stdout


@pytest.mark.parametrize(
    ("written", "name"),
    [
        *((written, "SF6") for written in ("sf6", "SF₆", "Sulphur hexafluoride")),
        *(("co2", "CO2"), ("carbon_dioxide", "CO2"), ("h2", "H2"), ("ch4", "CH4"), ("r134a", "R134a"), ("HE", "He")),
    ],
)
def test_a_gas_is_known_by_its_usual_names(written, name):
    assert isotherm(written, 296.0, 2e5).molar_mass == near(PropsSI("M", name), 1e-12)


@pytest.mark.parametrize(
    ("name", "said"),
    [("neon", "no viscosity model"), ("nitrogn", 'Did you mean "nitrogen"'), ("", "knows"), ("N2&O2", "knows")],
)
def test_a_gas_that_cannot_be_used_is_told_why(name, said):
    assert said in refusal(isotherm, name, 296.0, 2e5)


def test_a_kinematic_viscosity_is_multiplied_by_the_density():
    density = read_quantity("900 kg/m³", units.DENSITY)
    liquid = Liquid.model_construct(density=density, viscosity=read_quantity("20 cSt", units.KINEMATIC_VISCOSITY))
    assert properties(liquid, 296.0, 0.0, 1e6).viscosity(np.array(0.0)) == near(18e-3, 1e-12)


@pytest.mark.parametrize(
    "fluid", [built_in_fluid("sebacate", 296.0), built_in_fluid("air", 296.0), RealGas(real_gas="air")]
)
def test_properties_pickle(fluid):
    laws, pressure = properties(fluid, 296.0, 1e5, 5e6), np.array(3e6)
    again = pickle.loads(pickle.dumps(laws))
    assert (again.density(pressure), again.viscosity(pressure)) == (laws.density(pressure), laws.viscosity(pressure))
