import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geometries import InputError
from geometries.reading import units
from geometries.reading.quantities import read_quantity, read_range
from tests.samples import near, refusal

KINDS = [kind for kind in vars(units).values() if isinstance(kind, units.Kind)]


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("16mm", units.LENGTH, 0.016),
        ("0,3 \u00b5m", units.LENGTH, 0.3e-6),
        ("0,3 \u03bcm", units.LENGTH, 0.3e-6),
        ("0.3 um", units.LENGTH, 0.3e-6),
        ("35,8 mm", units.LENGTH, 0.0358),
        ("1.41 in", units.LENGTH, 1.41 * 0.0254),
        ("−90 nm", units.LENGTH, -90e-9),
        ("630 000 N/mm²", units.MODULUS, 630e9),
        ("630\u202f000 N/mm^2", units.MODULUS, 630e9),
        ("630 gpa", units.MODULUS, 630e9),
        ("1 200 MPa", units.PRESSURE, 1.2e9),
        ("1,200.5 kPa", units.PRESSURE, 1200.5e3),
        ("1.200,5 kPa", units.PRESSURE, 1200.5e3),
        ("70 bar", units.PRESSURE, 7e6),
        ("1000 psi", units.PRESSURE, 6894757.293168),
        ("23 °C", units.TEMPERATURE, 296.15),
        ("68 °F", units.TEMPERATURE, 293.15),
        ("21 MPA·S", units.VISCOSITY, 0.021),
        ("21 cP", units.VISCOSITY, 0.021),
        ("21.55 mPa*s", units.VISCOSITY, 0.02155),
        ("912.7 kg m⁻³", units.DENSITY, 912.7),
        ("1e-6/MPa", units.PER_PRESSURE, 1e-12),
        ("1.2×10⁻⁶ MPa⁻¹", units.PER_PRESSURE, 1.2e-12),
        ("1.2×10⁻⁶", units.NUMBER, 1.2e-6),
        ("0,218", units.NUMBER, 0.218),
    ],
)
def test_quantities_are_read_as_people_write_them(text, kind, value):
    assert read_quantity(text, kind) == near(value, 1e-12)


@pytest.mark.parametrize(
    ("text", "kind", "value", "u"),
    [
        ("630(15) GPa", units.MODULUS, 630e9, 15e9),
        ("1.2(3) mm", units.LENGTH, 1.2e-3, 0.3e-3),
        ("29.5(1.2) mm", units.LENGTH, 29.5e-3, 1.2e-3),
        ("550 ± 50 nm", units.LENGTH, 550e-9, 50e-9),
        ("550 +/- 50 nm", units.LENGTH, 550e-9, 50e-9),
        ("(550 ± 50) nm", units.LENGTH, 550e-9, 50e-9),
        ("16 mm ± 20 nm", units.LENGTH, 16e-3, 20e-9),
        ("600 GPa ± 5 %", units.MODULUS, 600e9, 30e9),
        ("45 ± 5 %", units.FRACTION, 0.45, 0.05),
        ("23.0(2) °C", units.TEMPERATURE, 296.15, 0.2),
        ("9.0(3)e-6/K", units.PER_TEMPERATURE, 9e-6, 0.3e-6),
        ("3 ± 1 mm rectangular", units.LENGTH, 3e-3, 1e-3 / math.sqrt(3)),
    ],
)
def test_an_uncertainty_is_a_standard_one(text, kind, value, u):
    found = read_quantity(text, kind)
    assert (found, found.u) == near((value, u), 1e-12)


@pytest.mark.parametrize(
    ("text", "kind", "said"),
    [
        ("7,000 kPa", units.PRESSURE, "could be 7 or 7000"),
        ("7 mPa", units.PRESSURE, "Did you mean MPa?"),
        ("7 mpa", units.PRESSURE, "Did you mean MPa?"),
        ("16", units.LENGTH, "has no unit"),
        (16, units.LENGTH, "has no unit"),
        ("16 MPa", units.LENGTH, "a unit of pressure"),
        ("nan mm", units.LENGTH, "not a number"),
        (math.nan, units.NUMBER, "not a number"),
        (True, units.NUMBER, "must be one number"),
        ("1e999 m", units.LENGTH, "too large"),
        ("9**9**9 m", units.LENGTH, "not a known unit"),
        ("1.2.3 mm", units.LENGTH, "make no number"),
        ("5(1) ± 2 mm", units.LENGTH, "one positive uncertainty"),
        ("1" * 200 + " m", units.LENGTH, "characters long"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_refused(text, kind, said):
    assert said in refusal(read_quantity, text, kind)


def test_a_range_may_name_its_unit_once():
    assert read_range("40..60 mm", units.LENGTH) == read_range("4 cm..60 mm", units.LENGTH) == (0.04, 0.06)


PIECES = st.sampled_from([*"0123456789.,  ()±+-−e×%/'", "10", "⁻⁶", "^", "+/-", "mm", "MPa", "°C", "ppm", " rect"])


@given(st.text() | st.lists(PIECES, max_size=12).map("".join), st.sampled_from(KINDS))
def test_any_text_gives_a_finite_value_or_our_own_error(text, kind):
    try:
        found = read_quantity(text, kind)
    except InputError:
        return
    assert math.isfinite(found) and 0 <= found.u < math.inf


@given(st.floats(-1e9, 1e9), st.sampled_from(KINDS), st.data())
def test_a_written_number_comes_back_in_every_unit(number, kind, data):
    unit = data.draw(st.sampled_from(list(kind.units)))
    text = f"{number:.12e}".replace(".", data.draw(st.sampled_from(".,")))
    value = number * kind.units[unit] + kind.offset(unit)
    assert read_quantity(f"{text} {unit}", kind) == pytest.approx(value, rel=1e-11, abs=1e-9 * kind.units[unit])
