"""The report of a design: a first page that stands alone, then the results in full, and the inputs."""

from dataclasses import replace
from functools import partial
from typing import Any

from fem import Solution
from geometries.remarks import kind_of
from studies.distortion.comparison import TWO_DESIGNS, Comparison
from studies.figures.layout import side_by_side
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Notes, Outcome, Picture, Section, Text
from studies.reporting import Report
from studies.reporting.estimates import COVERAGE_FACTOR
from studies.views import compare, solve
from studies.views.area import ladder_section
from studies.views.audit import audit_section, neglected_data, rows_data
from studies.views.catalogue import curves_picture, design_picture, picture, section_picture, sections_picture
from studies.views.convergence import draw_refinements
from studies.views.front_page import front_page
from studies.views.jacket import jacket_facts, jacket_picture, jacket_table
from studies.views.show import inputs_table, loads_table
from studies.views.solution_data import solution_data
from studies.views.stresses import stress_section
from studies.views.trials import monte_carlo_section
from studies.views.uncertainty import budget_section, plot_budget, totals_data

_MOST_BARS = 12


def _comparison(comparison: Comparison) -> Section:
    blocks: list[Block] = [
        compare.shares_table(comparison),
        sections_picture(comparison),
        compare.by_pressure_table(comparison),
        compare.areas_picture(comparison),
    ]
    return Section("Comparison", blocks)


def _loads(solution: Solution) -> Section:
    """Only friction makes the seat's pressure worth a figure."""
    blocks: list[Block] = [loads_table(solution.design)]
    if any(bearing.kind in ("contact", "stuck") for bearing in solution.design.assembly.bearings):
        blocks.append(picture("seat", solution))
    return Section("Loads and supports", blocks)


def _distortion(report: Report) -> Section:
    """A comparison has shown the section already."""
    names = ["gap"] if report.comparison else ["section", "gap"]
    return Section("Distortion", [picture(name, report.solution) for name in names])


def _by_pressure(report: Report) -> Section:
    solution, covered = report.solution, set(map(kind_of, report.covered_warnings))
    notes = solve.fall_rate_notes([warning for warning in solution.warnings if kind_of(warning) in covered])
    curves = curves_picture(solution, "pressure", "lambda")
    return Section("By pressure", [solve.pressure_table(solution), *notes, curves])


def _lame(solution: Solution) -> Section:
    text = (
        "Lamé's formulas treat each part as a long tube with P/2 in the gap. "
        f"Here they give {n.coefficient(solution.lame, '.3g')}, which is {solve.lame_miss(solution)}."
    )
    return Section("Comparison with Lamé", [Text(text), solve.shares_table(solution)])


def _jacket(report: Report) -> list[Section]:
    if report.jacket is None:
        return []
    found = report.jacket
    own = [n.worded(warning) for warning in found.warnings if warning not in report.solution.warnings]
    blocks: list[Block] = [Facts(jacket_facts(found)), jacket_table(found), jacket_picture(found), Notes(own)]
    return [Section("Controlled clearance", blocks)]


def _stresses(report: Report) -> Section:
    assert report.stresses is not None
    section = stress_section(report.stresses)
    return replace(section, blocks=[*section.blocks, section_picture(report.solution, "von-mises", beneath=())])


def _numerical_error(report: Report) -> Section:
    solution = report.solution
    text = Text(
        f"The numerical error is estimated as {solve.numerical_error(solution.b_error, solution.b, 'b')}, from the "
        "change between the last two meshes. It is the error of the numerics alone, and is a row of the budget."
    )
    draw = partial(draw_refinements, report.refinements, solution.highest.lambda_error)
    caption = "The error of λ at the highest pressure as the mesh is refined, beside the error that is stated."
    return Section("Numerical error", [text, Picture(caption, partial(side_by_side, [draw], aspect=0.2))])


def _uncertainty(report: Report) -> list[Section]:
    """The budget's bars show the audit's rows too, so the audit needs no figure of its own."""
    budget = report.budget
    bars = min(len(budget.all_terms("lambda")), _MOST_BARS)
    draw = partial(side_by_side, [partial(plot_budget, budget)], aspect=0.03 * (bars + 1))
    section = budget_section(budget)
    blocks = [replace(block, draw=draw) if isinstance(block, Picture) else block for block in section.blocks]
    if report.u_non_symmetry:
        blocks.append(
            Text("The uncertainties of area in this section leave out the axial non-symmetry. Page 1 adds it.")
        )
    sections = [replace(section, blocks=blocks)]
    if budget.audit:
        choices = audit_section(budget.audit, counts_ranges=True)
        sections.append(replace(choices, blocks=[block for block in choices.blocks if not isinstance(block, Picture)]))
    if report.monte_carlo:
        sections.append(monte_carlo_section(report.monte_carlo))
    return sections


def _appendices(report: Report) -> list[Section]:
    sections = [Section("Inputs", [inputs_table(report.design, with_keys=True)], appendix=True)]
    if report.comparison:
        second, label = report.comparison.second.design, report.comparison.labels[1]
        whose = "the second design" if report.comparison.labels == TWO_DESIGNS else f"the {label} assembly"
        blocks: list[Block] = [design_picture(second, 0.5, whose), loads_table(second, whose)]
        if report.comparison.labels == TWO_DESIGNS:
            blocks.append(inputs_table(second, with_keys=True, whose=whose))
        sections.append(Section(whose[0].upper() + whose[1:], blocks, appendix=True))
    return sections


def _body(report: Report) -> list[Section]:
    solution = report.solution
    assumptions = (report.comparison or solution).assumptions
    return [
        *([_comparison(report.comparison)] if report.comparison else []),
        _loads(solution),
        _distortion(report),
        _by_pressure(report),
        _lame(solution),
        *_jacket(report),
        _stresses(report),
        _numerical_error(report),
        *_uncertainty(report),
        *([ladder_section(report.ladder)] if report.ladder else []),
        Section("Assumptions", [Notes([n.worded(line) for line in assumptions])]),
        *_appendices(report),
    ]


def _data(report: Report) -> dict[str, Any]:
    budget = report.budget
    data = solution_data(report.solution, report.stresses.peaks if report.stresses else [])
    data |= {"u_b_per_pa": budget.b.u, "u_lambda_per_pa": budget.u_lambda, **totals_data(budget)}
    data |= {
        "u_total_a0_m2": report.a0.u,
        "u_non_symmetry_m2": report.u_non_symmetry,
        "coverage_factor": COVERAGE_FACTOR,
        "rows": rows_data(budget.audit) if budget.audit else [],
        "neglected": neglected_data(budget.audit) if budget.audit else [],
        "reference_temperature_k": report.design.file.reference_temperature,
        "expansion_per_k": report.expansion.value if report.expansion else None,
        "u_expansion_per_k": report.expansion.u if report.expansion else None,
    }
    if report.difference:
        delta_b = report.difference.delta_b
        data |= {"delta_b_per_pa": delta_b.value, "u_total_delta_b_per_pa": delta_b.u}
        if report.comparison and report.comparison.labels == TWO_DESIGNS:
            data.pop("u_model_delta_b_per_pa", None)  # that is of the first design's two orientations
    if found := report.jacket:
        data["jacket"] = {
            "d_per_pa": found.d,
            "d_slope_per_pa2": found.d_slope,
            "stall_intercept_pa": found.stall_intercept,
            "stall_slope": found.stall_slope,
        }
    return data


def outcome(report: Report) -> Outcome:
    body = [] if report.summary else [replace(section, detail=True) for section in _body(report)]
    solutions = report.comparison.solutions if report.comparison else (report.solution,)
    return Outcome(
        title=report.design.name,
        subtitle="Effective area and distortion coefficient, by finite elements",
        data=_data(report),
        sections=[front_page(report), *body],
        warnings=report.warnings,
        covered_warnings=report.covered_warnings,
        picture=picture("overview", report.solution),
        documents=[solution.design.document for solution in solutions],
        front_page=True,
    )
