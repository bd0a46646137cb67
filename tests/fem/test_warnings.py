"""A law that the model leaves out is told when it matters, with the value that it would give."""

import pickle
import re

import pytest

from fem import SolveError, solve
from fem.assumptions import assumptions
from fem.failure_messages import describe
from geometries import load_design
from geometries.remarks import kind_of
from tests.samples import near, reference

PLAIN_OIL = {"density": "912 kg/m³", "viscosity": "21 mPa·s"}
THICKENING = {"viscosity_coefficient": "0.01674/MPa", "viscosity_exponent": 8.81}
COMPRESSION = {"bulk_modulus": "1567.6 MPa", "tait_coefficient": 0.0926}
GAS_UNIT_IN_VACUUM = {
    "piston.diameter": "49.9982 mm",
    "piston.inner_diameter": "38 mm",
    "piston.end_thickness": "8 mm",
    "cylinder.outer_diameter": "80 mm",
    "cylinder.clearance": "0.9 µm",
    "mounting.seal_diameter": "60 mm",
    "operation.reference": "absolute",
    "operation.pressures": ["5 kPa", "50 kPa", "100 kPa", "175 kPa"],
}
"""Synthetic."""
PROFILED_AT_LOW_PRESSURES = {
    "operation.flow": "viscous",
    "operation.reference": "absolute",
    "operation.pressures": [f"{20 * step} kPa" for step in range(1, 10)],
}


def by_kind(remarks):
    return {kind_of(remark): remark for remark in remarks}


def oil(fluid, *pressures):
    return load_design("oil", {"operation.fluid": fluid, "operation.pressures": list(pressures)})


NEGLECTED = {
    "rarefaction in vacuum": (
        lambda: load_design("starter", GAS_UNIT_IN_VACUUM),
        "rarefaction",
        {"operation.flow": "rarefied"},
    ),
    "rarefaction at ten pressures": (
        lambda: load_design("pg39", {"operation.pressures": [f"{tenth / 10} MPa" for tenth in range(1, 11)]}),
        "rarefaction",
        {"operation.flow": "rarefied"},
    ),
    "rarefaction in a profiled gap": (
        lambda: load_design("profiled", PROFILED_AT_LOW_PRESSURES),
        "rarefaction",
        {"operation.flow": "rarefied"},
    ),
    "a real gas": (
        lambda: load_design("starter", {"operation.pressures": ["5 MPa", "40 MPa"]}),
        "ideal-gas",
        {"operation.fluid": {"real_gas": "nitrogen"}},
    ),
    "an oil that thickens": (
        lambda: oil(PLAIN_OIL, "5 MPa", "15 MPa"),
        "constant-viscosity",
        {"operation.fluid": PLAIN_OIL | THICKENING},
    ),
    "an oil that is compressed": (
        lambda: oil(PLAIN_OIL | THICKENING, "100 MPa", "700 MPa"),
        "incompressible",
        {"operation.fluid": PLAIN_OIL | THICKENING | COMPRESSION},
    ),
}


@pytest.mark.parametrize("case", NEGLECTED)
def test_a_neglected_law_is_told_with_what_solving_with_it_gives(case):
    make_design, kind, change = NEGLECTED[case]
    design = make_design()
    solved, other = solve(design), solve(design.replace(change))
    warning = by_kind(solved.warnings)[kind]
    assert warning.b_effect == near(other.b - solved.b, 0.05)
    assert float(re.search(r"b would be (\S+)", warning)[1]) * 1e-12 == near(other.b, 0.003)
    factors = [new.fall_rate / old.fall_rate for old, new in zip(solved.points, other.points, strict=True)]
    assert 1 + warning.fall_rate_effect == near(max(factors, key=lambda factor: max(factor, 1 / factor)), 0.01)
    assert kind not in by_kind(other.warnings)


@pytest.mark.parametrize("highest", [4, 8, 13, 20])
def test_constant_viscosity_is_told_from_where_it_moves_the_fall_rate_by_a_tenth(highest):
    plain, thick = (solve(oil(fluid, f"{highest} MPa")) for fluid in (PLAIN_OIL, PLAIN_OIL | THICKENING))
    matters = plain.highest.fall_rate / thick.highest.fall_rate > 1.1 or abs(thick.b / plain.b - 1) > 0.01
    assert matters == (highest > 10)
    assert ("constant-viscosity" in by_kind(plain.warnings)) == matters


def test_a_liquid_that_is_stated_not_to_thicken_is_not_doubted():
    water = PLAIN_OIL | {"viscosity_coefficient": "0/MPa"}
    assert "constant-viscosity" not in by_kind(solve(oil(water, "50 MPa")).warnings)


def test_a_gas_of_nitrogens_molar_mass_is_not_taken_for_nitrogen():
    ethylene = {"molar_mass": "28.054 g/mol", "viscosity": "10.2 µPa·s"}
    warning = by_kind(solve(load_design("starter", {"operation.fluid": ethylene})).warnings)["ideal-gas"]
    assert "not estimated" in warning and warning.b_effect is None


def test_a_fall_rate_that_no_gauge_has_is_told():
    assert "fall-rate" not in by_kind(solve("starter").warnings)
    assert "5000 nm" in by_kind(solve("starter", set={"cylinder.clearance": "5 µm"}).warnings)["fall-rate"]


def test_the_assumptions_state_each_bearing_and_the_joint():
    def assumed(changes):
        return by_kind(solve(reference("sleeved-1gpa", {"operation.pressures": ["50 MPa"]} | changes)).assumptions)

    default = assumed({})
    assert "sliding" in default["seat"] and "sliding" in default["weights"] and "bonded" in default["elasticity"]
    stated = assumed(
        {
            "mounting.bearing": "contact",
            "mounting.friction": 0.3,
            "piston.bearing": "stuck",
            "cylinder.sleeve.joint": "sliding",
        }
    )
    assert "friction coefficient of 0.3" in stated["seat"] and "stuck" in stated["weights"]
    assert "slides" in stated["elasticity"] and "frictionless" not in " ".join(stated.values())


def test_assumptions_and_failures_are_also_worded_in_the_designs_units():
    changes = {"piston.diameter": "0.311 in", "operation.pressures": ["1000 psi", "200000 psi"]}
    design = load_design("reentrant", changes)
    with pytest.raises(SolveError) as caught:
        solve(design, crevice="zero")
    partial = caught.value.partial
    failure = pickle.loads(pickle.dumps(describe(partial.failures[0], design)))
    assert kind_of(failure) == "gap-closes" and "1378.95 MPa" in failure and "200000 psi" in failure.in_written_units
    written = " ".join(remark.in_written_units for remark in (failure, *partial.assumptions))
    assert "⌀0.311 in" in written and not re.search(r"\b(mm|nm|MPa|GPa)\b", written)


def test_the_assumptions_describe_a_floating_cylinder_grooves_and_each_kind_of_jacket():
    cup = by_kind(assumptions(load_design("floating-cylinder"), None))
    assert cup["weights"].startswith("The weights bear on the cylinder") and cup["seat"].startswith("The piston")
    grooved = load_design("oil", {"cylinder.grooves": [{"diameter": "9 mm", "heights": ["12 mm", "15 mm"]}]})
    assert "from z = 12 to 15 mm" in by_kind(assumptions(grooved, None))["grooves"]
    for pressure, ratio, said in [
        (None, 0.5, "has 0.5 P"),
        ("7 MPa", None, "has 7 MPa from"),
        ("1 MPa", 0.3, "has 1 MPa + 0.3 P"),
        (["1 MPa", "2 MPa", "5 MPa", "6 MPa"], None, "at each point (1, 2, 5, 6 MPa)"),
    ]:
        jacket = {"mounting.jacket_ratio": ratio, "mounting.jacket_pressure": pressure}
        assert said in by_kind(assumptions(load_design("controlled-clearance", jacket), None))["mounting"]
