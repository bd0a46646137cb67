"""Everything that a design's report states: its results, their uncertainty, and the warnings that matter beside it."""

import math
from dataclasses import dataclass, field, replace

from fem import Solution, SolveError, solve
from fem.straight_line import STRAIGHT_LINE
from geometries import Design, InputError
from geometries.design.loading import DesignSource, as_design
from geometries.reading.documents import Settings
from geometries.remarks import Remark, kind_of, prefixed, split_by_size
from geometries.results import Result
from studies.distortion.comparison import TWO_DESIGNS, Comparison, merged_remarks, turned_over
from studies.distortion.convergence import Refinement, convergence
from studies.distortion.jacket import Characterisation, jacket
from studies.distortion.stresses import Stresses, stresses
from studies.form.ladder import Ladder, area_ladder
from studies.reporting.estimates import COVERAGE_FACTOR, Difference, Estimate, estimates_of, intercept_of
from studies.reporting.expansion import area_expansion
from studies.uncertainty.budget import Budget
from studies.uncertainty.montecarlo import MonteCarlo
from studies.uncertainty.montecarlo import monte_carlo as run_trials
from studies.uncertainty.sources import estimate

_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Report(Result):
    """`a0`, `b`, `intercept` and `expansion` each have a `value` and a total standard uncertainty `u`, in SI.

    `intercept` is the area at P = 0 of the line whose slope is b, given where it differs from A₀ by enough to matter.
    `expansion` is the area's thermal expansion α, where the materials state theirs. `difference` holds Δb of the
    `comparison`, and `jacket` d and P_z of a controlled clearance. A `summary` has no stresses or refinements.
    `u_non_symmetry` is the part of u(A₀) that comes from parts measured out of round, in m².
    """

    command = "report"

    a0: Estimate
    b: Estimate
    intercept: Estimate | None
    expansion: Estimate | None
    difference: Difference | None
    warnings: list[str]
    u_non_symmetry: float = field(repr=False)
    covered_warnings: list[str] = field(repr=False)
    """Those whose effect lies within the uncertainty."""
    summary: bool = field(repr=False)
    budget: Budget = field(repr=False)
    comparison: Comparison | None = field(repr=False)
    monte_carlo: MonteCarlo | None = field(repr=False)
    jacket: Characterisation | None = field(repr=False)
    stresses: Stresses | None = field(repr=False)
    refinements: list[Refinement] = field(repr=False)
    ladder: Ladder | None = field(repr=False)

    @property
    def solution(self) -> Solution:
        return self.budget.solution

    @property
    def design(self) -> Design:
        return self.solution.design


def _is_turned_over(design: Design, other: Design) -> bool:
    """Whether the two differ in the piston's orientation, and in nothing else."""
    if design.piston.orientation == other.piston.orientation:
        return False
    alike = {"piston.orientation": "upright", "name": ""}
    return design.document.changed(alike).data == other.document.changed(alike).data


def _compared(solution: Solution, other: Design, accuracy: str | float) -> Comparison:
    design = solution.design
    labels = (design.piston.orientation, other.piston.orientation) if _is_turned_over(design, other) else TWO_DESIGNS
    return Comparison(solution, solve(other, accuracy), labels)


def _characterised(design: Design, accuracy: str | float) -> tuple[Characterisation | None, list[str]]:
    """A jacket that cannot be characterised costs the report d and P_z, and nothing else."""
    if design.mounting.mode != "controlled-clearance":
        return None, []
    try:
        found = jacket(design, accuracy)
    except (InputError, SolveError) as error:
        return None, [Remark("no-jacket-constants", f"d and P_z are not given. {error}")]
    return found, [prefixed("For d and P_z: ", failure) for failure in found.failures]


def _ladder(design: Design, accuracy: str | float) -> Ladder | None:
    return None if design.assembly.form.is_perfect else area_ladder(design, accuracy=accuracy)


def _non_symmetry(ladder: Ladder | None) -> float:
    """The one row of the area's own budget that the budget of b lacks: the scatter of the area between generatrices."""
    if ladder is None:
        return 0.0
    scatter = sum(abs(row.contribution) for row in ladder.budget if row.input == "axial non-symmetry")
    return scatter if scatter > _ROUNDING * ladder.area else 0.0


def _least_area_uncertainty(budget: Budget, u_non_symmetry: float) -> float:
    """The relative expanded uncertainty of the area at the pressure where it is least."""
    return COVERAGE_FACTOR * min(
        math.hypot(budget.total(area), u_non_symmetry) / estimate(area) for area in budget.areas
    )


def _own_warnings(budget: Budget, comparison: Comparison | None, second: Budget | None) -> list[str]:
    if comparison is None:
        return list(budget.warnings)
    beyond_solving = [warning for warning in budget.warnings if warning not in comparison.first.warnings]
    if second is not None:
        of_second = [warning for warning in second.warnings if warning not in comparison.second.warnings]
        beyond_solving = merged_remarks(comparison.labels, beyond_solving, of_second)
    return [*comparison.warnings, *beyond_solving]


def report(
    design: DesignSource,
    other: DesignSource | None = None,
    *,
    orientations: bool = False,
    summary: bool = False,
    set: Settings = None,
    accuracy: str | float = "standard",
    monte_carlo: int = 0,
    seed: int = 1,
    workers: int | None = 1,
) -> Report:
    """A design's results with their total uncertainty. `write_report` lays them out as HTML or PDF.

    `other` is a second design to compare with, and `orientations` compares with the piston the other way up.
    `summary` keeps to the first page. `monte_carlo` is a number of trials by which to check the budget.
    """
    if other is not None and orientations:
        raise InputError("--orientations and OTHER both name a second design. Give one of them.")
    design = as_design(design, set)
    second_design = turned_over(design) if orientations else None if other is None else as_design(other, set)
    solution = solve(design, accuracy)
    comparison = _compared(solution, second_design, accuracy) if second_design else None
    budget, second_budget, difference = estimates_of(solution, comparison)
    run = run_trials(budget, monte_carlo, seed, workers) if monte_carlo else None
    characterisation, jacket_warnings = _characterised(design, accuracy)
    ladder = _ladder(design, accuracy)
    u_non_symmetry = _non_symmetry(ladder)
    if difference and second_design:
        of_second = _non_symmetry(_ladder(second_design, accuracy))
        difference = replace(difference, second_a0=difference.second_a0.widened_by(of_second))
    expansion, expansion_warnings = area_expansion(design)

    warnings = [*_own_warnings(budget, comparison, second_budget), *jacket_warnings, *expansion_warnings]
    warnings += run.warnings if run else []
    warnings += [warning for warning in (ladder.warnings if ladder else ()) if warning not in solution.warnings]
    u_b = min(budget.total("b"), difference.delta_b.u) if difference else budget.total("b")
    u_area = _least_area_uncertainty(budget, u_non_symmetry)
    that_matter, covered = split_by_size(dict.fromkeys(warnings), u_b, u_area)
    line_warnings = [warning for warning in solution.warnings if kind_of(warning) == STRAIGHT_LINE]
    intercept_matters = bool(line_warnings) and abs(solution.intercept / solution.a0 - 1) > u_area
    return Report(
        a0=Estimate(solution.a0, budget.total("a0")).widened_by(u_non_symmetry),
        b=Estimate(solution.b, budget.total("b")),
        intercept=intercept_of(budget).widened_by(u_non_symmetry) if intercept_matters else None,
        expansion=expansion,
        difference=difference,
        warnings=that_matter,
        u_non_symmetry=u_non_symmetry,
        covered_warnings=covered,
        summary=summary,
        budget=budget,
        comparison=comparison,
        monte_carlo=run,
        jacket=characterisation,
        stresses=None if summary else stresses(solution),
        refinements=[] if summary else convergence(solution, levels_beyond=1),
        ladder=ladder,
    )
