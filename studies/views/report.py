"""The full report of a design."""

from dataclasses import replace

from fem import Solution
from studies.distortion.stresses import peaks_of, stresses
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Notes, Outcome, Section, Text
from studies.reporting import Report
from studies.uncertainty.sources import estimate, standard
from studies.views import compare as comparison
from studies.views import uncertainty as view
from studies.views.area import ladder_section
from studies.views.catalogue import picture
from studies.views.show import inputs_table, loads_section
from studies.views.solution_data import solution_data
from studies.views.solve import lame_miss, pressure_table, shares_table
from studies.views.stresses import stress_section


def _description(solution: Solution, whose: str = "") -> list[Section]:
    design = solution.design
    return [Section(f"Inputs{whose}", [inputs_table(design)]), loads_section(design, f"Loads and supports{whose}")]


def _results(solution: Solution) -> list[Section]:
    stress = stress_section(stresses(solution))
    lame = Text(
        "Lamé's formulas treat each part as a long tube with P/2 in the gap. "
        f"Here they give a value {lame_miss(solution)}."
    )
    error = Text(
        f"The error of b is estimated as {n.coefficient(solution.b_error, '.1g')}: "
        "twice the change from the next coarser "
        "model. It is the error of the numerics alone, and no uncertainty of measurement."
    )
    return [
        Section("Distortion", [picture(name, solution) for name in ("section", "gap", "pressure")]),
        Section(
            "By pressure",
            [pressure_table(solution), *(picture(name, solution) for name in ("area", "lambda", "fall-rate"))],
        ),
        Section("Comparison with Lamé", [lame, shares_table(solution)]),
        replace(stress, blocks=[*stress.blocks, picture("section", solution, colour="von-mises")]),
        Section("Numerical error", [error, picture("convergence", solution), picture("mesh", solution)]),
    ]


def outcome(report: Report) -> Outcome:
    solution, design = report.solution, report.design
    first: list[Block] = [Headline(f"b = {n.to_its_error(solution.b, solution.b_error)}")]
    sections = [*_description(solution), *_results(solution)]
    warnings, assumptions = list(solution.warnings), list(solution.assumptions)
    data = solution_data(solution, peaks_of(solution))
    documents = [design.document]
    if both := report.comparison:
        sections.insert(0, replace(comparison.outcome(both).sections[0], title="Comparison"))
        sections += _description(both.second, f" of the {both.labels[1]} design")
        warnings = both.warnings
        assumptions = both.assumptions
        data |= {"delta_b_per_pa": both.delta_b}
        documents.append(both.second.design.document)
    if found := report.budget:
        stated = n.expanded(estimate(found.b), standard(found.b), view.K, n.units().coefficient)
        first.append(Facts([("b with its uncertainty", stated)]))
        sections.append(view.budget_section(found))
        warnings += [text for text in found.warnings if text not in solution.warnings]
        data |= {"u_b_per_pa": standard(found.b), "u_lambda_per_pa": found.u_lambda}
    if report.monte_carlo:
        sections.append(view.monte_carlo_section(report.monte_carlo))
    if report.ladder:
        sections.append(ladder_section(report.ladder))
        warnings += [text for text in report.ladder.warnings if text not in solution.warnings]
    sections.append(Section("Assumptions", [Notes(assumptions)]))
    everything = [Section("Result", first), *(replace(section, detail=True) for section in sections)]
    return Outcome(design.name, data, everything, warnings, documents=documents)
