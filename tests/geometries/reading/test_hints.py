"""A hint that is followed must give what the user meant."""

import pytest

from geometries import load_design
from geometries.design.schema import DesignFile
from geometries.reading import units
from geometries.reading.keys import measured_at
from geometries.reading.quantities import read_range
from tests.samples import refusal

KINDS = [kind for kind in vars(units).values() if isinstance(kind, units.Kind)]


def complaint(key, value):
    return refusal(load_design, "starter", {key: value})


@pytest.mark.parametrize(
    ("key", "said"),
    [
        ("cylinder.diametral_clearance", "give half"),
        ("cylinder.clearance_diametral", "give half"),
        ("cylinder.diametricalclearance", "give half"),
        ("cylinder.clearance_on_diameter", "give half"),
        ("cylinder.diametral_gap", "give half"),
        ("cylinder.gap", "which is radial"),
        ("cylinder.outer_radius", 'twice the radius as "outer_diameter"'),
        ("piston.radius", 'twice the radius as "diameter"'),
        ("piston.inner_radius", 'twice the radius as "inner_diameter"'),
        ("mounting.seal_radius", 'twice the radius as "seal_diameter"'),
        ("cylinder.sleeve.radial_interference", "twice a radial value"),
        ("cylinder.inner_diameter", "The bore"),
        ("piston.outer_diameter", "The outside of the piston"),
        ("cylinder.half_length", "may be another quantity"),
        ("cylinder.material.shear_modulus", "may be another quantity"),
        ("cylinder.material.bulk_modulus", "may be another quantity"),
    ],
)
def test_another_quantity_is_not_called_a_misspelling(key, said):
    message = complaint(key, "1 mm")
    assert said in message and "Did you mean" not in message


@pytest.mark.parametrize(
    ("key", "meant"),
    [
        ("cylinder.clearence", "clearance"),
        ("cylinder.radial_clearance", "clearance"),
        ("cylinder.outerdiameter", "outer_diameter"),
        ("piston.lenght", "length"),
        ("cylinder.material.young_modulus", "youngs_modulus"),
    ],
)
def test_a_misspelling_is_named(key, meant):
    assert f'Did you mean "{meant}"?' in complaint(key, "1 mm")


@pytest.mark.parametrize(
    ("key", "value", "question"),
    [
        ("piston.material.youngs_modulus", "630 MPa", "Did you mean GPa?"),
        ("piston.material.youngs_modulus", "6300 GPa", None),
        ("piston.material.youngs_modulus", "630000 Pa", None),
        ("piston.material.youngs_modulus", "90 psi", "Did you mean Mpsi?"),
        ("piston.material.youngs_modulus", "90000 psi", "Did you mean ksi?"),
        ("cylinder.clearance", "25 in", "Did you mean µin?"),
        ("cylinder.clearance", "500 µm", "Did you mean nm?"),
        ("operation.temperature", "23 K", "Did you mean °C or °F?"),
        ("operation.temperature", "296 °C", "Did you mean K or °F?"),
        ("operation.temperature", "2300 °C", None),
    ],
)
def test_another_unit_is_offered_only_if_it_would_mend_the_value(key, value, question):
    message = complaint(key, value)
    assert question in message if question else "Did you mean" not in message


@pytest.mark.parametrize(
    ("key", "word", "said"),
    [
        ("operation.fluid", "hydrogen", 'real_gas = "hydrogen"'),
        ("operation.fluid", "water", "another liquid"),
        ("piston.material", "silicon carbide", "Choose from"),
        ("piston.material", "aluminium bronze", "Choose from"),
        ("mounting.bearing", "unstuck", "Choose from"),
        ("mounting.bearing", "noncontact", "Choose from"),
        ("cylinder.clearance", "0.55 μm".encode("big5").decode("cp1252"), "save it as UTF-8"),
        ("cylinder.length", "#DIV/0!", "a spreadsheet's error"),
        ("operation.pressures", ["-50 kPa"], "Negative gauge pressure is not supported"),
    ],
)
def test_another_thing_of_a_like_name_is_not_offered_in_its_place(key, word, said):
    message = complaint(key, word)
    assert said in message and "Did you mean" not in message


def test_a_name_with_another_number_is_no_misspelling():
    assert "Choose from" in refusal(load_design, "pg37")
    assert 'Did you mean "nitrogen"?' in complaint("operation.fluid", "nitrogn")


def test_the_example_for_every_input_is_one_that_it_takes():
    keys = [*load_design("sleeved").inputs, *load_design("starter").inputs, "operation.fluid.viscosity_coefficient"]
    for measured in filter(None, (measured_at(DesignFile, key) for key in keys)):
        low, high = measured.bounds
        assert low <= measured.read(measured.kind_with_example.example) <= high


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.name)
def test_the_example_of_a_range_is_a_range_of_its_kind(kind):
    example = refusal(read_range, "1", kind).split('"')[-2]
    low, high = read_range(example, kind)
    assert low < high
