"""The full report of a design. To add a section, give `design_report` one more Section."""

import os
from dataclasses import replace
from pathlib import Path

from fem import Solution, solve
from geometries import Design
from studies.distortion.comparison import Comparison
from studies.form.ladder import area_ladder
from studies.output import notation as n
from studies.output.blocks import Facts, Notes, Outcome, Section, Text
from studies.output.files import check_target
from studies.output.report import write_outcome
from studies.uncertainty.budget import budget, uncertain_inputs
from studies.uncertainty.montecarlo import monte_carlo
from studies.uncertainty.sources import estimate, standard
from studies.views import compare as comparison
from studies.views import uncertainty as view
from studies.views.area import ladder_section
from studies.views.catalogue import picture
from studies.views.show import inputs_table, loads_section
from studies.views.solve import (
    headline,
    lame_miss,
    pressure_table,
    result_blocks,
    shares_table,
    solution_data,
    stress_section,
    stresses,
)


def _description(solution: Solution, whose: str = "") -> list[Section]:
    design = solution.design
    return [Section(f"Inputs{whose}", [inputs_table(design)]), loads_section(design, f"Loads and supports{whose}")]


def _results(solution: Solution) -> list[Section]:
    stress = stress_section(solution, stresses(solution))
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


def design_report(
    design: Design,
    other: Design | None = None,
    accuracy: str | float = "standard",
    trials: int = 0,
    seed: int = 1,
    workers: int | None = 1,
) -> Outcome:
    """The budget is included where an input has an uncertainty, and the area ladder where there is measured form."""
    solution = solve(design, accuracy)
    first = [headline(solution), *result_blocks(solution)]
    sections, warnings, assumptions = (
        [*_description(solution), *_results(solution)],
        list(solution.warnings),
        list(solution.assumptions),
    )
    data = solution_data(solution, stresses(solution))
    if other:
        turned = design.piston.orientation != other.piston.orientation and design.document.text == other.document.text
        labels = (design.piston.orientation, other.piston.orientation) if turned else ("first", "second")
        both = Comparison(solution, solve(other, accuracy), labels)
        sections.insert(0, comparison.comparison_section(both, "Comparison"))
        sections += _description(both.second, f" of the {labels[1]} design")
        warnings = comparison.comparison_warnings(both)
        assumptions = comparison.merged_remarks(labels, solution.assumptions, both.second.assumptions)
        data |= {"delta_b_per_pa": both.delta_b}
    if trials or design.file.unknown or any(value.u for value in uncertain_inputs(design).values()):
        found = budget(design, accuracy)
        first.append(
            Facts(
                [
                    (
                        "b with its uncertainty",
                        n.expanded(estimate(found.b), standard(found.b), view.K, n.COEFFICIENT, n.COEFFICIENT_SCALE),
                    )
                ]
            )
        )
        sections.append(view.budget_section(found))
        warnings += [text for text in found.warnings if text not in solution.warnings]
        data |= {"u_b_per_pa": standard(found.b), "u_lambda_per_pa": found.u_lambda}
        if trials:
            run = monte_carlo(found, trials, seed, workers)
            sections.append(view.monte_carlo_section(run))
            warnings += view.monte_carlo_warnings(run)
    else:
        first.append(Text("No input has an uncertainty, so none is given for b."))
    if not design.assembly.form.is_perfect:
        ladder = area_ladder(design, accuracy=accuracy)
        sections.append(ladder_section(ladder))
        warnings += [text for text in ladder.warnings if text not in solution.warnings]
    documents = [design.document, *([other.document] if other else [])]
    return Outcome(
        design.name,
        data,
        [Section("Result", first), *sections, Section("Assumptions", [Notes(assumptions)])],
        warnings,
        documents=documents,
    )


def write_report(
    design: Design,
    path: str | os.PathLike[str],
    other: Design | None = None,
    accuracy: str | float = "standard",
    unit: str = "1e-6/MPa",
) -> None:
    """One self-contained file: HTML, or PDF if the name ends in .pdf."""
    check_target(Path(path), (".html", ".pdf"))
    write_outcome(Path(path), design_report(design, other, accuracy), n.coefficient_unit(unit))
