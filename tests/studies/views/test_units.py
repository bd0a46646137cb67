"""Results are read in the units of their design, and stay in SI wherever a program reads them."""

import re
from pathlib import Path

import pytest
from scipy.constants import bar, inch, psi

import pistonfem as pf
from studies.views import outcome_of
from tests.samples import near, refusal

SLIM = Path(__file__).parent.parent / "slim-psi.toml"


@pytest.fixture(scope="module")
def slim():
    return pf.solve(SLIM)


def columns(outcome):
    return {series.name: series for series in outcome.sections[1].blocks[0].series}


def test_the_table_is_in_psi_and_inches_by_their_definitions(slim):
    shown, top = columns(outcome_of(slim)), slim.highest
    assert shown["P"].cells == ["2000", "6000", "10000"]
    assert float(shown["A"].cells[-1]) == near(top.effective_area / inch**2, 1e-9)
    assert float(shown["least gap"].cells[-1]) == near(top.min_gap / inch * 1e6, 5e-3)
    assert float(shown["fall rate"].cells[-1]) == near(top.fall_rate / inch * 60, 5e-3)


@pytest.mark.parametrize(
    ("unit", "name", "size"),
    [
        (None, "10⁻⁹/psi", 1e-9 / psi),
        ("1/psi", "10⁻⁹/psi", 1e-9 / psi),
        ("1/bar", "10⁻⁶/bar", 1e-6 / bar),
        ("ppm/kPa", "ppm/kPa", 1e-9),
        ("ppm per psi", "ppm/psi", 1e-6 / psi),
        ("1e-12/Pa", "10⁻¹²/Pa", 1e-12),
    ],
)
def test_lambda_keeps_its_value_and_its_digits_in_any_unit(slim, unit, name, size):
    shown = columns(outcome_of(slim, unit=unit))["λ"]
    assert shown.unit == name and float(shown.cells[-1]) * size == near(slim.highest.lambda_, 2e-3)


def test_an_unknown_unit_is_refused_with_examples(slim):
    assert "1/psi" in refusal(outcome_of, slim, False, "1/furlong")


def test_a_warning_follows_the_chosen_unit_and_json_does_not():
    outcome = outcome_of(pf.solve("pg39", set={"operation.pressures": "100 kPa; 1000 kPa"}), unit="ppm/bar")
    [read] = [warning for warning in outcome.warnings if warning.startswith("Rarefaction")]
    [stored] = [warning for warning in pf.to_dict(outcome)["warnings"] if warning.startswith("Rarefaction")]
    assert "ppm/bar" in read and "kPa" in read and "MPa" not in read
    assert "10⁻⁶/MPa" in stored and "kPa" not in stored


@pytest.mark.parametrize("name", ["overview", "gap", "seat", "area", "lambda", "fall-rate", "design"])
def test_a_figure_is_in_the_units_of_its_design_unless_si_is_asked_for(slim, name):
    def words(**options):
        figure = pf.plot(slim, figure=name, title=False, **options)
        return " ".join(text.get_text() for text in figure.findobj(lambda artist: hasattr(artist, "get_text")))

    metric, imperial = r"MPa|\bmm\b|\bnm\b", r"psi|/ \(?µ?in\b|inches"
    own = words()
    assert re.search(imperial, own) and not re.search(metric, own)
    if name == "overview":
        standard = words(si=True)
        assert re.search(metric, standard) and not re.search(imperial, standard)


def test_exported_profiles_stay_in_their_released_units(slim, tmp_path):
    pf.write_profiles(slim, tmp_path / "gap.csv")
    header = (tmp_path / "gap.csv").read_text("utf-8-sig").splitlines()[0]
    assert header == "P / MPa,z / mm,p / MPa,flank / nm,bore / nm,gap / nm"


def test_absolute_jacket_pressures_are_refused_in_gauge_mode():
    assert "psia" in refusal(lambda: pf.jacket("controlled-clearance", between="0..1000 psia"))
