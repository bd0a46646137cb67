"""What no real gauge has is told, and every warning has a kind. All designs are synthetic."""

import pickle

import pytest

from geometries import load_design
from geometries.design.loading import shipped_designs
from geometries.display_units import display_units
from geometries.remarks import Remark, kind_of, prefixed


def material(modulus, ratio):
    return {"piston.material": {"youngs_modulus": modulus, "poisson_ratio": ratio}}


DOUBTFUL = {
    "a tiny engagement": ("oil", {"piston.protrusion": "52 mm"}, "short-engagement", "only 4 mm"),
    "a head on the cylinder": ("stepped", {"piston.protrusion": "6 mm"}, "resting", "piston.protrusion"),
    "a head just above it": ("stepped", {"piston.protrusion": "6.02 mm"}, "resting", "piston.protrusion"),
    "a digit of ν misplaced": ("oil", material("630 GPa", 0.022), "implausible-material", "poisson_ratio is 0.022"),
    "the ν of rubber": ("oil", material("630 GPa", 0.45), "implausible-material", "poisson_ratio is 0.45"),
    "the modulus of plastic": ("oil", material("6.3 GPa", 0.22), "implausible-material", "youngs_modulus is 6.3"),
    "the modulus of diamond": ("oil", material("1200 GPa", 0.22), "implausible-material", "youngs_modulus is 1200"),
    "a jacket pressure in a simple mounting": (
        "starter",
        {"mounting.jacket_pressure": "3 MPa"},
        "unused-key",
        "mounting.jacket_pressure is not used",
    ),
    "a jacket ratio in a re-entrant one": (
        "reentrant",
        {"mounting.jacket_ratio": 0.3},
        "unused-key",
        "mounting.mode is reentrant",
    ),
    "a friction with no contact": ("starter", {"mounting.friction": 0.3}, "unused-key", "mounting.friction"),
    "a value outside its own range": (
        "oil",
        {"unknown": {"mounting.seal_diameter": "11 mm..13 mm"}},
        "outside-unknown",
        "11 mm to 13 mm",
    ),
}


@pytest.mark.parametrize("case", DOUBTFUL)
def test_what_no_real_gauge_has_is_told(case):
    name, changes, kind, said = DOUBTFUL[case]
    warnings = load_design(name, changes).warnings
    assert [warning for warning in warnings if kind_of(warning) == kind and said in warning], warnings


@pytest.mark.parametrize("name", shipped_designs())
def test_no_shipped_design_is_doubted(name):
    assert not {kind_of(warning) for warning in load_design(name).warnings} & {case[2] for case in DOUBTFUL.values()}


def test_a_warning_is_a_string_that_keeps_its_kind_and_can_be_worded_in_other_units():
    warning = prefixed("Inverted: ", Remark("fall-rate", lambda units: units.pressure.text(7e6), b_effect=1e-14))
    assert warning == "Inverted: 7 MPa" and warning.in_units(display_units("bar")) == "Inverted: 70 bar"
    copy = pickle.loads(pickle.dumps(warning))
    assert (copy, copy.kind, copy.b_effect) == (warning, "fall-rate", 1e-14)
