import tomllib

import pytest

from geometries import load_design
from geometries.design.loading import SHIPPED, shipped_designs
from geometries.design.schema import DesignFile
from geometries.reading.quantities import read_quantity
from studies.designer.editing import entries
from studies.designer.editing.inputs import groups_of


def inputs_of(data):
    return {item.key: item for group in groups_of(data) for item in group.inputs}


def shipped(name):
    return tomllib.loads((SHIPPED / f"{name}.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", shipped_designs())
def test_every_number_of_a_shipped_design_has_a_field_that_gives_it_back(name):
    fields, design = inputs_of(shipped(name)), load_design(name)
    for key, quantity in design.inputs.items():
        field = fields[entries.key_at_fault(key, set(fields))]
        if field.form == "quantity" and field.value is not None:
            typed = entries.entered(field, *entries.value_and_uncertainty(field))
            again = read_quantity(typed, quantity.kind)
            assert (again, again.u) == pytest.approx((quantity, quantity.u), rel=1e-9, abs=0), key
        elif field.form == "list":
            assert entries.entered(field, entries.as_text(field.value)) == field.value


def test_every_key_of_the_schema_has_a_field_with_a_name_and_help():
    fields = inputs_of({})
    for table in ("piston", "cylinder", "mounting", "operation"):
        for name in DesignFile.model_fields[table].annotation.model_fields:
            assert any(f"{key}.".startswith(f"{table}.{name}.") for key in fields), name
    assert [key for key, field in fields.items() if not field.help] == []
    assert fields["piston.diameter"].name == "Diameter of the piston"
    assert "reentrant" in fields["mounting.mode"].choices
    assert fields["mounting.seal_diameter"].choices == ("outer",)
    assert fields["cylinder.profile"].form == "text"


def test_a_list_of_tables_offers_one_item_more_than_it_has():
    fields = inputs_of(shipped("stepped"))
    assert fields["cylinder.steps.0.heights"].value == ["0 mm", "8 mm"]
    assert fields["cylinder.steps.1.heights"].value is None
    assert "cylinder.steps.2.heights" not in fields and "mounting.support.2" not in fields


@pytest.mark.parametrize("odd", [3, "x", [], [[]], [{}], {"a": {"b": [1]}}, True])
def test_values_of_the_wrong_shape_still_give_a_form(odd):
    for data in (dict.fromkeys(DesignFile.model_fields, odd), {"piston": dict.fromkeys(("material", "outline"), odd)}):
        assert "piston.diameter" in inputs_of(data)


@pytest.mark.parametrize(
    ("written", "boxes"),
    [
        ("16.00000(2) mm", ("16 mm", "0.02 µm")),
        ("0.500000(4) in", ("0.5 in", "4 µin")),
        ("550 ± 50 nm", ("550 nm", "50 nm")),
        ("16 mm ± 5 %", ("16 mm", "5 %")),
        ("3 ± 1 mm rectangular", ("3 mm", "1 mm rectangular")),
        ("0,5 in", ("0,5 in", "")),
        ("sixteen ± 2", ("sixteen", "2")),
    ],
)
def test_a_quantity_is_shown_as_value_and_uncertainty(written, boxes):
    assert entries.value_and_uncertainty(inputs_of({"piston": {"length": written}})["piston.length"]) == boxes


def test_an_uncertainty_typed_with_the_value_replaces_the_one_beside_it():
    field = inputs_of({})["piston.length"]
    assert entries.entered(field, "60(2) mm", "1 mm") == "60(2) mm"
    assert entries.entered(field, "60 mm", "± 1 mm") == "60 mm ± 1 mm"
    assert entries.entered(field, " ", "1 mm") is None


def test_the_sliders_of_a_wall_stop_short_of_its_other_side():
    stated = {key: field for key, field in inputs_of(shipped("pg39")).items() if field.value is not None}
    inner, outer = (
        entries.travel_of(stated[key], stated) for key in ("piston.inner_diameter", "cylinder.outer_diameter")
    )
    assert inner.low < 29.62 < inner.high < 35.8 < outer.low < 43.15 < outer.high
    assert entries.travel_of(stated["materials.nist-carbide.youngs_modulus"], stated) is None


@pytest.mark.parametrize(
    ("problem", "key"),
    [
        ("cylinder.outer_diameter is 30 mm, inside the bore.", "cylinder.outer_diameter"),
        ('operation.pressures.2 "7" has no unit.', "operation.pressures"),
        ("piston and cylinder collide. Check piston.protrusion.", "piston.protrusion"),
        ("bore.csv: check the name and the folder.", None),
    ],
)
def test_a_problem_goes_to_the_field_that_it_names(problem, key):
    assert entries.key_at_fault(problem, set(inputs_of({}))) == key
