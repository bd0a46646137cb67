import copy
import tomllib

import pytest

from geometries import InputError
from geometries.design.loading import SHIPPED, shipped_designs
from studies.designer.editing.inputs import groups_of
from studies.designer.editing.toml_edits import value_at, with_value

TEXT = """\
# My gauge
name = "A"   # the title

[Piston]
Diameter = "8 mm"   # as measured
head = { diameter = "14 mm", length = "6 mm" }
outline = [
    ["0 mm", "0 mm"],   # on the axis
    ["4 mm", "0 mm"],
]

# What it runs on
[operation.fluid]
density = "870 kg/m³"

[[correlations]]
between = ["a", "b"]
coefficient = 0.5
"""


@pytest.mark.parametrize(
    ("place", "value", "old", "new"),
    [
        (("piston", "diameter"), "9 mm", '"8 mm"', '"9 mm"'),
        (("piston", "head", "length"), "7 mm", '"6 mm"', '"7 mm"'),
        (("piston", "outline", 0), ["1 mm", "0 mm"], '["0 mm", "0 mm"]', '["1 mm", "0 mm"]'),
        (("correlations", 0, "coefficient"), 0.25, "0.5", "0.25"),
    ],
)
def test_an_edit_changes_its_value_and_no_other_character(place, value, old, new):
    assert with_value(TEXT, place, value) == TEXT.replace(old, new)


@pytest.mark.parametrize(
    ("place", "value"),
    [
        (("format",), 1),
        (("mounting", "mode"), "simple"),
        (("operation", "pressures"), ["1 MPa"]),
        (("operation", "fluid"), "nitrogen"),
        (("materials", "my steel", "poisson_ratio"), 0.3),
        (("cylinder", "steps", 0, "heights"), ["1 mm", "2 mm"]),
        (("correlations", 1, "coefficient"), 0.1),
        (("unknown", "mounting.seal_diameter"), "8 mm..9 mm"),
        (("name", "inner"), "x"),
        (("name",), 'a "quoted"\\ name\n[piston]'),
    ],
)
def test_a_new_value_is_read_back_from_its_place(place, value):
    edited = with_value(TEXT, place, value)
    assert value_at(tomllib.loads(edited), place) == value
    assert "# as measured" in edited and "# on the axis" in edited and "# What it runs on" in edited


def test_removing_the_last_key_of_an_inner_table_removes_the_table():
    edited = with_value(TEXT, ("piston", "head", "length"), None)
    assert tomllib.loads(edited)["Piston"]["head"] == {"diameter": "14 mm"}
    assert "head" not in with_value(edited, ("piston", "head", "diameter"), None)
    assert with_value(TEXT, ("cylinder", "sleeve", "joint"), None) == TEXT


def test_text_that_is_not_toml_is_left_alone():
    with pytest.raises(InputError, match="not valid TOML"):
        with_value("[piston", ("name",), "A")


def _put(data, place, value):
    step, *rest = place
    if isinstance(step, int):
        data = list(data) if isinstance(data, list) else []
        data += [None] * (step + 1 - len(data))
    else:
        data = dict(data) if isinstance(data, dict) else {}
    data[step] = _put(value_at(data, (step,)), rest, value) if rest else value
    return data


@pytest.mark.parametrize("name", ["sleeved", "stepped", "outline"])
def test_every_field_of_a_shipped_design_writes_to_its_own_place_alone(name):
    assert name in shipped_designs()
    text = (SHIPPED / f"{name}.toml").read_text(encoding="utf-8")
    data = tomllib.loads(text)
    places = [item.place for group in groups_of(copy.deepcopy(data)) for item in group.inputs]
    assert len(places) > 80
    for place in places:
        assert tomllib.loads(with_value(text, place, "x")) == _put(data, place, "x"), place
