"""Slips in the starter's synthetic readings that leave every value within its bounds."""

from pathlib import Path

import pytest

import pistonfem as pf
from studies.starting import write_starter


@pytest.fixture
def told(folder):
    write_starter("masses", Path("run.toml"))

    def warnings(old="", new="", column=None, settings=None):
        title, header, *rows = Path("run-readings.csv").read_text("utf-8-sig").replace(old, new).splitlines()
        if column:
            header, rows = f"{header},{column[0]}", [f"{row},{column[1]}" for row in rows]
        Path("run-readings.csv").write_text("\n".join([title, header, *rows]), "utf-8")
        return [(pf.kind_of(warning), warning) for warning in pf.crossfloat("run.toml", set=settings).warnings]

    return warnings


@pytest.mark.parametrize(
    ("slip", "said"),
    [
        ({"old": "test temperature (°C)", "new": "test temperature (°F)"}, "test.temperature is up to 28 K"),
        ({"settings": {"reference.reference_temperature": "68 °C"}}, "reference.temperature is up to 45 K"),
        ({"old": "trim mass (mg)", "new": "trim mass (g)"}, "The areas differ"),
        ({"column": ("humidity (%)", 0.45)}, "Did you mean 45 %?"),
    ],
)
def test_a_slip_of_unit_is_told(told, slip, said):
    [(kind, text)] = told(**slip)
    assert kind == "implausible-reading" and said in text


@pytest.mark.parametrize(("level", "kinds"), [(850, ["unused-key"]), (0, []), (2.5, [])])
def test_a_level_that_a_column_of_float_positions_replaces_is_told(told, level, kinds):
    warnings = told(column=("test height (mm)", 2), settings={"test.height": f"{level} ± 0.5 mm"})
    assert [kind for kind, _ in warnings] == kinds


def doubted(result):
    return " ".join(warning for warning in result.warnings if pf.kind_of(warning) == "implausible-reading")


@pytest.mark.parametrize(("unit", "said"), [("mbar", "far faster than a gauge distorts"), ("mTorr", "")])
def test_a_residual_pressure_in_the_wrong_unit_shows_in_the_slope(folder, unit, said):
    write_starter("manometer", Path("run.toml"))
    table = Path("run-readings.csv")
    table.write_text(table.read_text("utf-8").replace("residual pressure (Pa)", f"residual pressure ({unit})"), "utf-8")
    text = doubted(pf.crossfloat("run.toml"))
    assert said in text if said else not text


def test_one_density_cannot_serve_a_gas_at_several_pressures(folder):
    write_starter("manometer", Path("run.toml"))
    result = pf.crossfloat("run.toml", set={"site.fluid": None, "site.fluid_density": "1.16 kg/m³"})
    assert "used at every pressure" in doubted(result)


def with_jacket(pressure):
    table = {"coefficient": "3.4e-6/MPa", "stall_pressure": "45 MPa", "stall_slope": 0.6, "jacket_pressure": pressure}
    return {"gauge.controlled_clearance": table}


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"site.fluid_density": "0.922 kg/m³"}, "no fluid is so light"),
        ({"site.fluid_density": "31 kg/m³"}, ""),
        (with_jacket("120 MPa"), "above the stall pressure"),
        (with_jacket("50 MPa"), ""),
    ],
)
def test_a_gauge_at_20_mpa_is_doubted_only_where_it_could_not_work(folder, settings, said):
    write_starter("pressure", Path("gauge.toml"))
    text = doubted(pf.pressure("gauge.toml", set=settings))
    assert said in text if said else not text


def test_a_relative_uncertainty_under_a_header_in_ppm_is_told(folder):
    rows = [f"{pressure},{area},1e-5" for pressure, area in ((4, 49.02368), (7, 49.02377), (10, 49.02393))]
    Path("areas.csv").write_text("\n".join(["p (MPa),area (mm2),u (ppm)", *rows]), "utf-8")
    assert "at most 1e-05 ppm" in doubted(pf.fit("areas.csv"))


@pytest.mark.parametrize(
    ("name", "old", "new", "said"),
    [
        ("run-readings.csv", "7,6,0.003337", "7,6,0.03337", ["the fall rate in row 4"]),
        ("run-loads.csv", "70.023399", "70.032399", ["the load in row 10"]),
        ("run-loads.csv", "", "", []),
    ],
)
def test_a_mistyped_fall_rate_or_load_is_named(folder, name, old, new, said):
    write_starter("fallrate", Path("run.toml"))
    Path(name).write_text(Path(name).read_text("utf-8").replace(old, new), "utf-8")
    warnings = pf.fallrate("run.toml").warnings
    assert len(warnings) == len(said)
    assert all(words in warning for words, warning in zip(said, warnings, strict=True))
