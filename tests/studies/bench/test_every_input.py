"""Every input of every measurement file reaches the result by its true sensitivity, or is named as left out.

The values are synthetic. Each is written as (value, standard uncertainty, unit).
"""

import re
from pathlib import Path

import pytest

import pistonfem as pf
from geometries.reading.keys import measured_at, models_at
from studies.bench.fallrate import FallRateFile
from studies.bench.files import CrossfloatFile, PressureFile
from studies.bench.readings import COLUMNS
from studies.form.traces import LinkFile
from studies.starting import write_starter
from tests.samples import near, write_table

GAUGE = {
    "area": (50, 1e-3, "mm²"),
    "distortion": (1, 0.1, "ppm/MPa"),
    "mass": (20, 1e-3, "kg"),
    "mass_density": (7900, 20, "kg/m³"),
    "mass_correlation": (0.5, 0.1, ""),
    "trim_mass": (50, 0.1, "g"),
    "trim_density": (2700, 30, "kg/m³"),
    "tare.0.mass": (0.2, 1e-5, "kg"),
    "tare.0.density": (6000, 50, "kg/m³"),
    "expansion": (9, 0.3, "ppm/K"),
    "reference_temperature": (20, 0.05, "°C"),
    "temperature": (22, 0.05, "°C"),
    "tilt": (2, 0.1, "mrad"),
    "height": (100, 2, "mm"),
    "circumference": (25, 0.5, "mm"),
    "submerged_volume": (2, 0.1, "cm³"),
    "controlled_clearance.coefficient": (3, 0.1, "ppm/MPa"),
    "controlled_clearance.coefficient_slope": (-0.008, 0.001, "ppm/MPa²"),
    "controlled_clearance.stall_pressure": (45, 1, "MPa"),
    "controlled_clearance.stall_slope": (0.6, 0.05, ""),
    "controlled_clearance.jacket_pressure": (10, 0.1, "MPa"),
}
SITE = {"gravity": (9.8, 1e-5, "m/s²"), "cell": (3, 1, "Pa"), "surface_tension": (30, 2, "mN/m")}
AIR = {
    "air_pressure": (95, 0.1, "kPa"),
    "air_temperature": (21, 0.2, "°C"),
    "humidity": (45, 3, "%"),
    "carbon_dioxide": (500, 50, "ppm"),
}
AIR_DENSITY, VACUUM = {"air_density": (1.1, 0.005, "kg/m³")}, {"residual_pressure": (5, 0.5, "Pa")}
GAS = {"fluid.molar_mass": (28, 0.2, "g/mol"), "fluid.viscosity": (18, 0.5, "µPa·s")}
LIQUID = {
    "fluid.density": (900, 5, "kg/m³"),
    "fluid.viscosity": (20, 0.5, "mPa·s"),
    "fluid.bulk_modulus": (1500, 20, "MPa"),
    "fluid.tait_coefficient": (0.09, 0.005, ""),
    "fluid.viscosity_coefficient": (0.016, 0.0005, "/MPa"),
    "fluid.viscosity_exponent": (9, 0.3, ""),
}
FLUID_DENSITY = {"fluid_density": (900, 5, "kg/m³")}
PARTS = {"diameter": (7.9, 0.01, "mm"), "engagement": (36, 0.3, "mm"), "temperature": (21, 0.5, "°C")}
THERMAL = {
    "measuring_temperature": (20, 0.05, "°C"),
    "reference_temperature": (23, 0.05, "°C"),
    "expansion": (4.5, 0.2, "ppm/K"),
}


def under(table, inputs):
    return {f"{table}.{key}": value for key, value in inputs.items()}


def text_of(value, u, unit):
    return f"{value!r} ± {u!r} {unit}"


def describe(*sides, mode="gauge", more=""):
    gauges = "".join(f'[{side}]\nmasses = "conventional"\ntare = [{{}}]\n' for side in sides)
    Path("run.toml").write_text(f'{more}\n{gauges}[site]\nmode = "{mode}"\n', "utf-8")


def is_named(key, result):
    return any(re.search(rf"{re.escape(key)} is (not used|left out)", warning) for warning in result.warnings)


def check_each_input(compute, inputs, outputs):
    """`outputs` gives a result's uncertain numbers, each with its budget."""
    stated = {key: text_of(*value) for key, value in inputs.items()}
    result = compute(stated)
    for key, (value, u, unit) in inputs.items():
        if is_named(key, result):
            assert all(row.input != key for _, budget in outputs(result) for row in budget), key
            continue
        moved = outputs(compute(stated | {key: text_of(value + u / 10, u, unit)}))
        for (number, budget), (other, _) in zip(outputs(result), moved, strict=True):
            contribution = {row.input: row.contribution for row in budget}[key]
            assert contribution == pytest.approx(10 * (other.x - number.x), rel=0.02, abs=2e-4 * number.u), key
    return result


@pytest.mark.parametrize(
    ("mode", "site", "words", "left_out"),
    [
        ("gauge", AIR | LIQUID, {}, {"fluid.viscosity", "fluid.viscosity_coefficient", "fluid.viscosity_exponent"}),
        ("gauge", AIR | GAS, {}, {"fluid.viscosity"}),
        ("gauge", AIR_DENSITY | {"humidity": AIR["humidity"]}, {"site.fluid": "nitrogen"}, set()),
        ("absolute", VACUUM | AIR, {"site.fluid": "sebacate"}, {"air_pressure", "humidity", "carbon_dioxide"}),
        ("absolute", VACUUM | AIR_DENSITY | FLUID_DENSITY, {}, {"air_density"}),
    ],
)
def test_every_input_of_a_generated_pressure(folder, mode, site, words, left_out):
    describe("gauge", mode=mode)
    inputs = under("gauge", GAUGE) | under("site", SITE | site) | {"device_height": (900, 3, "mm")}
    result = check_each_input(
        lambda stated: pf.pressure("run.toml", set=stated | words),
        inputs,
        lambda found: [(found.pressure, found.budget)],
    )
    assert set(result.unused) == {"gauge.mass_correlation", *(f"site.{key}" for key in left_out)}


def fitted(result):
    return [(result.a0, result.a0_budget), (result.lambda_, result.lambda_budget)]


def without(inputs, *keys):
    return {key: value for key, value in inputs.items() if key not in keys}


def test_every_input_of_a_cross_float_against_a_gauge(folder):
    describe("test", "reference", more='readings = "run.csv"')
    write_table("run.csv", "test mass (kg),reference mass (kg)", [(mass, mass) for mass in (20, 50, 80)])
    test = without(GAUGE, "mass") | {"height": (600, 2, "mm"), "temperature": (23, 0.05, "°C")}
    inputs = under("test", test) | under("reference", without(GAUGE, "mass")) | under("site", SITE | AIR | GAS)
    inputs["mass_set_correlation"] = (0.3, 0.1, "")
    result = check_each_input(lambda stated: pf.crossfloat("run.toml", set=stated), inputs, fitted)
    unused = {"test.area", "test.distortion", "site.fluid.viscosity"}
    assert {key for key in result.unused if "correlation" not in key} == unused


def test_the_inputs_of_a_manometer_and_the_uncertainties_that_are_keys_of_their_own(folder):
    describe("test", mode="absolute", more='readings = "run.csv"')
    write_table("run.csv", "test mass (kg),manometer pressure (MPa)", [(5.1 * p, p) for p in (10, 15, 20)])
    inputs = under("test", without(GAUGE, "mass")) | under("site", SITE | VACUUM | FLUID_DENSITY)
    stated = {key: text_of(*value) for key, value in inputs.items()} | {
        "manometer.uncertainty": "6 ppm, k = 2",
        "manometer.offset_uncertainty": "20 Pa (k = 2)",
        "test.mass_uncertainty": "4 ppm, k = 2",
    }
    result = check_each_input(
        lambda more: pf.crossfloat("run.toml", set=stated | more), {"manometer.height": (0.5, 0.01, "m")}, fitted
    )
    relative = {row.input: row.contribution / result.a0.x for row in result.a0_budget}
    assert relative["manometer.uncertainty"] == near(-3e-6, 0.02)
    assert relative["test.mass_uncertainty"] == near(2e-6, 0.02)
    # The intercept of the straight line through 10 Pa over 10, 15 and 20 MPa.
    assert relative["manometer.offset_uncertainty"] == near(-1.472e-6, 0.02)


@pytest.mark.parametrize(("fluid", "left_out"), [(LIQUID, {"temperature", "fluid.density"}), (GAS, set())])
def test_every_input_of_fall_rates(folder, fluid, left_out):
    write_table("rates.csv", "pressure (MPa),fall rate (mm/min)", [(5, 0.05), (10, 0.1), (20, 0.21)])
    Path("run.toml").write_text('readings = "rates.csv"', "utf-8")
    result = check_each_input(
        lambda stated: pf.fallrate("run.toml", set=stated),
        PARTS | fluid,
        lambda found: [(found.clearance, found.budget)],
    )
    assert set(result.unused) == left_out


def test_every_input_of_linked_traces(folder):
    write_starter("link", Path("run.toml"))
    result = check_each_input(
        lambda stated: pf.link("run.toml", set=stated | {"diameter_uncertainty": "20 nm, k = 2"}),
        THERMAL,
        lambda found: [(found.mean_diameter, found.budget)],
    )
    assert {row.input: row.contribution for row in result.budget}["diameter_uncertainty"] == near(10e-9, 1e-3)
    assert result.unused == ["roundness_uncertainty", "straightness_uncertainty"]
    assert "roundness and straightness only weight" in result.notes[0]


def keys_of(model, place=()):
    """Those that take a quantity."""
    for inner in models_at(model, place):
        for name in inner.model_fields:
            if measured_at(model, key := ".".join([*place, name])):
                yield key
            elif models_at(model, [*place, name]) != models_at(model, place) and name != "correlations":
                yield from keys_of(model, (*place, name))


def test_the_tests_above_know_every_key():
    gauge = {key.replace(".0", "") for key in GAUGE} | {"mass_uncertainty"}
    site = set(under("site", SITE | AIR | AIR_DENSITY | VACUUM | GAS | LIQUID | FLUID_DENSITY))
    sides = {f"{side}.{key}" for side in ("test", "reference") for key in gauge}
    manometer = {"manometer.uncertainty", "manometer.offset_uncertainty", "manometer.height"}
    weights = {f"{kind}_uncertainty" for kind in ("diameter", "roundness", "straightness")}
    assert set(keys_of(PressureFile)) == site | {f"gauge.{key}" for key in gauge} | {"device_height"}
    assert set(keys_of(CrossfloatFile)) == site | sides | manometer | {"mass_set_correlation"}
    assert set(keys_of(FallRateFile)) == set(PARTS | GAS | LIQUID)
    assert set(keys_of(LinkFile)) == set(THERMAL) | weights


def sheet_of(mode, standard):
    """Every column of numbers that such a sheet may have, by its key."""
    cells = under("site", {"cell": SITE["cell"]} | without(AIR, "carbon_dioxide") | AIR_DENSITY)
    cells |= under("site", VACUUM if mode == "absolute" else {})
    for side in ("test", "reference") if standard == "reference" else ("test",):
        own = under(side, GAUGE | (VACUUM if mode == "absolute" else {}))
        cells |= {key: value for key, value in own.items() if key in COLUMNS}
    if standard == "manometer":
        cells |= {"manometer.pressure": (3.96, 1e-4, "MPa"), "manometer.height": (0.5, 0.01, "m")}
    return cells


def test_the_sheets_below_know_every_column():
    known = sheet_of("absolute", "reference") | sheet_of("absolute", "manometer")
    assert set(COLUMNS) == {*known, "test.load", "reference.load"}


@pytest.mark.parametrize(
    ("mode", "standard", "passed_over"),
    [
        ("gauge", "reference", set()),
        ("absolute", "reference", {"air density", "air pressure", "humidity", "residual pressure"}),
        ("absolute", "manometer", {"air density", "air pressure", "humidity", "residual pressure"}),
    ],
)
def test_every_column_counts_or_is_named_and_its_key_lends_it_an_uncertainty(folder, mode, standard, passed_over):
    sides, cells = ["test"] + ["reference"] * (standard == "reference"), sheet_of(mode, standard)
    describe(*sides, mode=mode, more='readings = "run.csv"')
    inputs = {key: value for side in sides for key, value in under(side, GAUGE).items()}
    inputs |= {key: value for key, value in cells.items() if measured_at(CrossfloatFile, key)}
    stated = {key: text_of(*value) for key, value in inputs.items() if key != "site.air_density"}
    stated |= {"site.gravity": "9.8 m/s²", "site.fluid": "nitrogen"}
    stated |= {"manometer.uncertainty": "1 ppm"} if standard == "manometer" else {}

    def reduced(moved=None):
        def cell(key, load):
            value, u, _ = cells[key]
            grows = key.endswith(".mass") or key == "manometer.pressure"
            return value * (load if grows else 1) + (u / 10 if key == moved else 0)

        header = ",".join(f"{COLUMNS[key].name} ({unit})" for key, (_, _, unit) in cells.items())
        write_table("run.csv", header, [[cell(key, load) for key in cells] for load in (1, 2, 3)])
        return pf.crossfloat("run.toml", set=stated)

    result = reduced()
    budget = {row.input: row.contribution for row in result.a0_budget}
    named = {key for key in cells if any(f"column {COLUMNS[key].name} is not used" in text for text in result.warnings)}
    for key in cells:
        change = 10 * (reduced(key).a0.x - result.a0.x)
        assert (change == 0) == (key in named), key
        if key in stated and key not in named:
            assert budget[key] == pytest.approx(change, rel=0.02, abs=2e-4 * result.a0.u), key
    overridden = {"humidity"} if mode == "gauge" else set()  # by the column of the air's density
    assert {COLUMNS[key].name for key in named} == passed_over | overridden
