"""What a report's first page states, and that its figures are those of the studies behind it."""

import math
import re

import numpy as np
import pytest

import pistonfem as pf
from geometries.remarks import kind_of
from studies.output.blocks import Facts, Headline, Table
from studies.reporting.expansion import area_expansion
from studies.views import outcome_of
from tests.samples import near, refusal, within

TWO_PRESSURES = {"operation.pressures": "7 MPa; 28 MPa"}
CARBIDE = {"youngs_modulus": "620 GPa", "poisson_ratio": 0.218, "expansion": "4.5(2)e-6/K"}
STEEL = {"youngs_modulus": "206 GPa", "poisson_ratio": 0.29, "expansion": "11.0(5)e-6/K"}


def summary(design, *other, **options):
    return pf.report(design, *other, summary=True, **options)


def first_page(report):
    """The lines of its headline, its facts by name, and its table."""
    blocks = {type(block): block for block in outcome_of(report).sections[0].blocks}
    return blocks[Headline].text.split("\n"), dict(blocks[Facts].rows), blocks[Table]


def value_and_u(line):
    return re.search(r"\((\S+) ± (\S+)\)", line).groups()


@pytest.fixture(scope="module")
def starter():
    return summary("starter")


def test_a0_and_b_have_the_total_expanded_uncertainty_to_two_digits_and_end_at_its_last(starter):
    (_, a0, b), _, _ = first_page(starter)
    budget = pf.to_dict(pf.uncertainty("starter"))
    assert budget["u_total_b_per_pa"] > 1.5 * budget["u_b_per_pa"]  # so the assumptions cannot be missed unnoticed
    for line, u, scale in ((a0, budget["u_total_a0_m2"], 1e6), (b, budget["u_total_b_per_pa"], 1e12)):
        value, expanded = value_and_u(line)
        assert float(expanded) == float(f"{2 * u * scale:.2g}") and line.endswith("k = 2")
        assert len(value.split(".")[1]) == len(expanded.split(".")[1])


def test_the_page_has_the_conditions_and_the_three_largest_contributions_in_words(starter):
    _, facts, table = first_page(starter)
    assert facts["Range"] == "0.5 to 3 MPa, gauge mode" and facts["Fluid"].startswith("nitrogen")
    largest = sorted((abs(term.contribution) for term in starter.budget.all_terms("b")), reverse=True)[:3]
    assert table.series[1].values == near(largest, 1e-12)
    assert not any(re.search(r"\w[._]\w", name) for name in table.series[0].values)


def test_an_intercept_is_passed_over_within_the_areas_uncertainty_and_leads_beyond_it():
    fixed_jacket = TWO_PRESSURES | {"mounting.jacket_ratio": None, "mounting.jacket_pressure": "10 MPa"}
    well_known, ill_known = (
        summary("controlled-clearance", set=fixed_jacket | {"piston.diameter": diameter})
        for diameter in ("7.90000(2) mm", "7.900(2) mm")
    )
    assert well_known.intercept.value / well_known.a0.value - 1 == near(-well_known.jacket.d * 10e6, 0.3)
    assert first_page(well_known)[0][1].startswith("A₀′ = ")
    assert ill_known.intercept is None and "straight-line" in map(kind_of, ill_known.covered_warnings)
    assert "straight-line" not in map(kind_of, ill_known.warnings)

    top = well_known.jacket.points[-1]
    jacket = first_page(well_known)[1]["Jacket"]
    assert f"d = {top.d * 1e12:.3g} × 10⁻⁶/MPa and P_z = {top.stall_pressure / 1e6:.3g} MPa at 28 MPa" in jacket


def test_two_orientations_lead_with_delta_b_whose_shared_inputs_partly_cancel():
    report = summary("pg39", orientations=True, set={"operation.pressures": "0.1 MPa; 1 MPa"})
    (lead, *_), _, table = first_page(report)
    difference = report.difference
    assert lead.startswith("Δb = b(upright) − b(inverted)") and "u(Δb)" in table.caption
    assert float(value_and_u(lead)[0]) == within((report.b.value - difference.second_b.value) * 1e12, 0.05)
    assert difference.delta_b.u < 0.6 * math.hypot(report.b.u, difference.second_b.u)


def test_a_floating_cylinder_is_named_and_has_no_second_orientation():
    facts = first_page(summary("floating-cylinder", set={"operation.pressures": "50 kPa; 350 kPa"}))[1]
    assert facts["Mounting"] == "simple, with a floating cylinder" and facts["Range"].startswith("50 to 350 kPa")
    assert "the cylinder floats" in refusal(lambda: summary("floating-cylinder", orientations=True))


def test_a_groove_is_named_and_the_trials_interval_stands_beside_the_linear_one():
    groove = {"cylinder.grooves": [{"diameter": "10 mm", "heights": ["12 mm", "15 mm"]}]}
    report = summary("oil", set=groove | {"operation.pressures": "28 MPa"}, monte_carlo=200)
    facts = first_page(report)[1]
    low, high = (float(end) * 1e-12 for end in re.search(r"\[(\S+), (\S+)\]", facts["Monte Carlo"]).groups())
    trials = report.monte_carlo.b
    assert "; 1 groove;" in facts["Gauge"] and np.mean((low < trials) & (trials < high)) == within(0.95, 0.015)


def test_the_uncertainty_of_a0_includes_the_non_symmetry_that_the_areas_own_budget_has():
    report = summary("birdcage", set={"operation.pressures": "2 MPa"}, accuracy="draft")
    scatter = report.ladder.generatrices.std()
    assert scatter > report.budget.total("a0")
    assert report.a0.u == near(math.hypot(report.budget.total("a0"), scatter), 0.01)
    assert pf.to_dict(report)["u_total_a0_m2"] == report.a0.u and "Out of round" in first_page(report)[1]


def test_a0_is_given_at_the_reference_temperature_with_the_sum_of_both_parts_expansion(starter):
    assert "no reference temperature was stated" in first_page(starter)[1]["Temperature"]
    stated = {"reference_temperature": "68 °F", "piston.material": STEEL, "cylinder.material": CARBIDE}
    report = summary("oil", set=stated | TWO_PRESSURES)
    (_, a0, _), facts, _ = first_page(report)
    assert (report.expansion.value, report.expansion.u) == near((15.5e-6, math.hypot(0.2e-6, 0.5e-6)), 1e-9)
    assert " at 68 °F" in a0 and "α = (8.61 ± 0.60) × 10⁻⁶/°F" in facts["Temperature"]


def test_a_shared_material_counts_twice_in_alpha_and_a_missing_one_is_reported():
    shared = {"materials.own": CARBIDE, "piston.material": "own", "cylinder.material": "own"}
    alpha, _ = area_expansion(pf.load_design("oil", shared))
    assert (alpha.value, alpha.u) == near((9e-6, 0.4e-6), 1e-9)
    alpha, [warning] = area_expansion(pf.load_design("oil", {"piston.material": STEEL}))
    assert alpha is None and "materials.carbide.expansion" in warning


@pytest.mark.parametrize("joint", ["sliding", "bonded"])
def test_a_sleeve_draws_the_bore_along_as_a_heated_ring_does(joint):
    """With one modulus throughout, the bore follows the mean of α over the section."""
    materials = {f"{part}.material": CARBIDE for part in ("piston", "cylinder")}
    sleeve = {"cylinder.sleeve.material": CARBIDE | {"expansion": "10.5e-6/K"}, "cylinder.sleeve.joint": joint}
    design = pf.load_design("sleeved", materials | sleeve)
    bore, core, outside = design.piston.diameter, design.cylinder.outer_diameter, design.cylinder.sleeve.outer_diameter
    sleeves_share = (outside**2 - core**2) / (outside**2 - bore**2)
    assert area_expansion(design)[0].value == near(9e-6 + sleeves_share * 6e-6, 1e-6)
