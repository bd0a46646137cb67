import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from scipy.constants import atm, gas_constant
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

from fem import solve
from fem.flow.fluids import properties
from fem.flow.line import flow, graded_grid
from fem.flow.poiseuille import poiseuille_coefficient
from fem.flow.potential import make_potential
from geometries import load_design
from geometries.design.fluids import GASES, RealGas, built_in_fluid
from tests.samples import near, reference, refusal, within, write_table

T = 296.15
GRID = graded_grid(np.linspace(0, 1, 17), 5)
RADIUS, GAP = 0.008, 500e-9


def nitrogen(outlet):
    return properties(built_in_fluid("nitrogen", T), T, outlet, 1e7)


def mass_flow(stream):
    """Through a gap one metre long."""
    return stream.potential.total / stream.resistance


@pytest.mark.parametrize("outlet", [atm, 0.0])
def test_an_ideal_gas_in_an_even_gap_has_the_square_root_profile(outlet):
    inlet, gas = 1e6 + outlet, GASES["nitrogen"]
    stream = flow(GRID, make_potential(nitrogen(outlet), 1e6, 512), np.full(len(GRID.points), GAP), RADIUS)
    assert stream.pressure + outlet == within(np.sqrt(inlet**2 - (inlet**2 - outlet**2) * GRID.points), 1e-3)
    per_pressure = gas.molar_mass / (gas_constant * T * gas.viscosity)
    assert mass_flow(stream) == near(np.pi * RADIUS * GAP**3 / 12 * per_pressure * (inlet**2 - outlet**2), 1e-9)


def test_an_oil_with_barus_viscosity_has_the_logarithmic_profile():
    alpha, pressure = 0.0075e-6, 1e9
    design = reference("sleeved-1gpa", {"operation.fluid.bulk_modulus": None})
    potential = make_potential(properties(design.fluid, T, atm, pressure), pressure, 4096)
    stream = flow(GRID, potential, np.full(len(GRID.points), GAP), RADIUS)
    exact = -np.log(np.exp(-alpha * pressure) + GRID.points * -np.expm1(-alpha * pressure)) / alpha
    assert stream.pressure == within(exact, 1e-6 * pressure)


def test_the_poiseuille_coefficient_meets_the_discrete_ordinates_table():
    delta = np.array([0.001, 0.01, 0.1, 0.5, 1, 2, 5, 10, 100])
    known = [4.27361, 3.04965, 2.03271, 1.60187, 1.53868, 1.59486, 1.99077, 2.76864, 17.6933]
    assert poiseuille_coefficient(delta) == near(known, 5e-4)


def test_the_poiseuille_coefficient_tends_to_viscous_flow_with_slip():
    assert poiseuille_coefficient(np.array([1e4, 1e6])) - np.array([1e4, 1e6]) / 6 == within(1.0162, 3e-4)


@pytest.mark.parametrize("name", GASES)
def test_rarefied_flow_in_a_taper_agrees_with_shooting(name):
    gas, inlet, outlet = GASES[name], 1e5, 100.0
    speed = np.sqrt(2 * gas_constant * T / gas.molar_mass)

    def gap(x):
        return GAP * (1.3 - 0.6 * x)

    def position(rate):
        """x against p, from Q = −2π m (h²/v) G(δ) dp/dz."""

        def slope(p, x):
            h = gap(min(x[0], 1.5))
            return -2 * np.pi * RADIUS * h**2 / speed * poiseuille_coefficient(p * h / (gas.viscosity * speed)) / rate

        return solve_ivp(slope, (inlet, outlet), [0.0], rtol=1e-8, atol=1e-10, dense_output=True).sol

    fluid = properties(built_in_fluid(name, T), T, outlet, inlet)
    stream = flow(GRID, make_potential(fluid, inlet - outlet, 2048, GAP), gap(GRID.points), RADIUS)
    rate = mass_flow(stream) * brentq(lambda f: position(f * mass_flow(stream))(outlet)[0] - 1, 0.8, 1.2, xtol=1e-8)
    assert mass_flow(stream) == near(rate, 1e-5)
    assert position(rate)(stream.pressure + outlet)[0] == within(GRID.points, 1e-5)


@pytest.mark.parametrize("name", GASES)
def test_a_built_in_gas_has_coolprops_constants_and_warns_near_three_percent(name):
    gas = GASES[name]
    assert gas.molar_mass == near(PropsSI("M", name), 1e-4)
    for temperature in (273.15, T, 323.15):
        assert built_in_fluid(name, temperature).viscosity == near(PropsSI("V", "T", temperature, "P", atm, name), 5e-3)
    ideal, real = (properties(fluid, T, atm, 1e7) for fluid in (built_in_fluid(name, T), RealGas(real_gas=name)))
    p = np.array(gas.ideal_up_to)
    assert abs(real.density(p) / real.viscosity(p) * ideal.viscosity(p) / ideal.density(p) - 1) == within(0.03, 0.004)


def test_a_real_gas_has_coolprops_density_down_to_vacuum():
    real = properties(RealGas(real_gas="Nitrogen"), T, 0.0, 40e6)
    assert real.density(np.array(33e6)) == near(PropsSI("D", "T", T, "P", 33e6, "nitrogen"), 1e-5)
    assert real.density(np.array(0.0)) == within(0, 1e-9)


@pytest.mark.parametrize(
    ("gas", "pressure", "said"),
    [("unobtainium", "1 MPa", "CoolProp knows"), ("CO2", "7 MPa", "condenses"), ("helium", "2.5 GPa", "is known from")],
)
def test_a_real_gas_is_kept_within_its_range(gas, pressure, said):
    design = load_design("starter", {"operation.fluid": {"real_gas": gas}, "operation.pressures": [pressure]})
    assert said in refusal(solve, design)


def test_the_ideal_law_warns_past_its_range_and_a_real_gas_does_not():
    ideal = load_design("starter", {"operation.pressures": ["20 MPa"]})
    assert any("ideal law" in text for text in solve(ideal).warnings)
    assert not any(
        "ideal law" in t for t in solve(ideal.replace({"operation.fluid": {"real_gas": "nitrogen"}})).warnings
    )


def test_a_liquid_by_table_gives_what_its_law_gives(tmp_path):
    design = reference("oil-200mpa")
    law, p = properties(design.fluid, T, atm, 2e8), np.linspace(0, 2e8, 81)
    rows = zip(p, law.density(p), law.viscosity(p), strict=True)
    table = write_table(tmp_path / "oil.csv", "pressure (Pa),density (kg/m³),viscosity (Pa·s)", rows)
    assert solve(design.replace({"operation.fluid": {"table": table}})).b == near(solve(design).b, 1e-5)


def test_the_coupled_state_satisfies_the_flow_law_and_the_force_balance():
    design = reference("sleeved-1gpa")
    point, radius = solve(design, "fine").points[-1], design.assembly.radius
    z, p, r, big_r = point.height, point.gap_pressure, radius + point.flank, radius + point.bore
    weights = point._state.gap.grid.weights * (z[-1] - z[0])
    potential = quad(lambda p: 870 * (1 + p / 3e9) / (4e-3 * np.exp(0.0075e-6 * p)), 0, 1e9)[0]
    resistance = 12 / (np.pi * (r + big_r) * (big_r - r) ** 3)
    assert point.leak_rate == near(potential / (weights @ resistance), 1e-5)
    # Base force, the pressure on the sloping flank, and the drag: A P = π r₀² P + ∫ p d(π r²) − ∫ π r h dp.
    force = np.pi * (r[0] ** 2 * p[0] + np.trapezoid(p, r**2) - np.trapezoid(r * (big_r - r), p))
    a0 = np.pi * radius * (radius + design.assembly.clearance)
    assert (force / point.pressure / a0 - 1) / point.pressure == near(point.lambda_, 1e-3)
    assert point.fall_rate == near(point.leak_rate / (870 * (1 + 1 / 3) * point.effective_area), 1e-12)


@pytest.mark.parametrize(("pressure", "measured"), [(0.1e6, 909.8), (20e6, 921.2), (60e6, 940.6)])
def test_the_built_in_sebacate_has_its_measured_density(pressure, measured):
    # At 25 °C, from doi:10.1016/j.jct.2011.07.005.
    oil = properties(built_in_fluid("sebacate", 298.15), 298.15, atm, 60e6)
    assert oil.density(np.array(pressure - atm)) == within(measured, 0.6)
