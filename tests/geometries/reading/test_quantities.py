import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geometries import InputError, load_design
from geometries.reading import units
from geometries.reading.quantities import read_quantity, read_range, read_uncertainty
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


@pytest.mark.parametrize(
    "text",
    [
        "49.0260 ± 0.0024 mm² (k = 2)",
        "49.0260 ± 0.0024 mm², k=2",
        "49,0260 ± 0,0024 mm2 k = 2,0",
        "(49.0260 ± 0.0024) mm² [k=2]",
        "49.0260(24) mm² (k=2, 95 %)",
        "49.0260 mm², U = 0.0024 mm² (k = 2)",
        "49.0260 mm² ± 48.95362 ppm (95 %, k = 2)",
        "49.0260 ± 0.0036 mm² with k = 3",
        "49.0260 mm², u = 0.0012 mm²",
    ],
)
def test_a_certificates_uncertainty_is_divided_by_its_k(text):
    area = read_quantity(text, units.AREA)
    assert (area, area.u) == near((49.0260e-6, 0.0012e-6), 1e-6)


def test_kelvin_is_not_taken_for_a_coverage_factor():
    assert read_quantity("296.15 ± 0.2 K, k = 2", units.TEMPERATURE).u == near(0.1, 1e-12)
    assert read_quantity("9.0(4)e-6/K (k=2)", units.PER_TEMPERATURE).u == near(0.2e-6, 1e-12)


@pytest.mark.parametrize(
    ("text", "kind", "u"),
    [
        ("4 ppm, k=2", units.FRACTION, 2e-6),
        ("U = 4 ppm (k = 2)", units.FRACTION, 2e-6),
        ("±2 ppm", units.FRACTION, 2e-6),
        ("3 nm rectangular", units.LENGTH, 3e-9 / 3**0.5),
        ("0.2 °C, k = 2", units.TEMPERATURE, 0.1),
    ],
)
def test_a_value_that_is_an_uncertainty_takes_a_k_too(text, kind, u):
    assert read_uncertainty(text, kind) == near(u, 1e-9)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("49 mm² (k = 2)", "no width"),
        ("49 ± 1 mm² (95 %)", "no coverage factor"),
        ("49 mm², U = 1 mm²", "no coverage factor"),
        ("49 ± 1 mm² (k = 0)", "usually 2"),
        ("49 ± 1 mm² (k = 95)", "usually 2"),
        ("49 ± 1 mm² rectangular, k = 2", "Keep the one"),
    ],
)
def test_an_unclear_coverage_is_refused(text, said):
    assert said in refusal(read_quantity, text, units.AREA)


@pytest.mark.parametrize(
    ("text", "pascals", "reference"),
    [
        ("100 psig", 689475.7293, "gauge"),
        ("100 PSIA", 689475.7293, "absolute"),
        ("2 bar(g)", 2e5, "gauge"),
        ("200 kPa abs", 2e5, "absolute"),
        ("7 MPa (gauge)", 7e6, "gauge"),
        ("50 mbar a", 5e3, "absolute"),
    ],
)
def test_a_unit_that_names_its_reference_is_checked_against_the_mode(text, pascals, reference):
    def design(mode):
        return load_design("starter", {"operation.pressures": [text], "operation.reference": mode})

    assert design(reference).operation.pressures[0] == pytest.approx(pascals, rel=1e-9)
    other = "absolute" if reference == "gauge" else "gauge"
    assert f"which is {reference} pressure, and {other} pressure is needed" in refusal(design, other)


@pytest.mark.parametrize(
    "text",
    ["1.2 ppm/MPa", "0.12 ppm per bar", "1.2e-7 1/bar", "1.2 ppm/(N/mm²)", "8.273709e-9/psi", "8.273709 ppm/ksi"],
)
def test_a_coefficient_is_read_per_any_pressure(text):
    assert read_quantity(text, units.PER_PRESSURE) == pytest.approx(1.2e-12, rel=1e-7, abs=0)


def test_american_units_are_read_and_gauge_pressure_is_no_modulus():
    psi = 6894.757293168
    assert read_quantity("90 Mpsi", units.MODULUS) == read_quantity("90 Msi", units.MODULUS) == near(90e6 * psi, 1e-12)
    assert read_quantity("23 cSt", units.KINEMATIC_VISCOSITY) == near(23e-6, 1e-12)
    for text, right, wrong in (("10 psig", "gauge", "absolute"), ("10 PSI(a)", "absolute", "gauge")):
        pressure = read_quantity(text, units.PRESSURE)
        assert pressure == near(10 * psi, 1e-12) and units.without_reference(pressure.unit) == "psi"
        assert units.reference_problem(pressure.unit, right) is None
        assert f"{right} pressure" in units.reference_problem(pressure.unit, wrong)
    assert "gauge pressure" in refusal(read_quantity, "90e6 psig", units.MODULUS)
