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
