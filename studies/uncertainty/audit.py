"""The audit: how far each modelling choice that a design leaves unstated could move its results."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from fem import Solution, SolveError, solve
from fem.nearby import results_of
from fem.surrogate import Lost
from geometries import Design, InputError
from geometries.design.loading import DesignSource, as_design
from geometries.design.unknown import check_unknown
from geometries.reading.documents import Settings
from geometries.remarks import Remark, prefixed
from geometries.results import Result
from studies.distortion.comparison import Comparison, turned_over
from studies.uncertainty.assumptions import unstated_choices
from studies.uncertainty.cases import NoResult
from studies.uncertainty.limits import Neglected, choices_without_a_row, neglected_effects
from studies.uncertainty.rows import Alternative, Row, joined_row, largest_first, solved_row
from studies.uncertainty.spread import Spread

_NEED_A_FLOW = ("taper", "flow")


@dataclass(frozen=True, eq=False)
class Audit(Result):
    """The rows, largest first, for the first of `solutions`. With two solutions there is a Δb as well.

    `u_model`, `u_model_b` and `u_model_delta_b` are standard uncertainties: the rows in quadrature. `warnings` tell of
    alternatives that have no result, `notes` of choices that have no row, and `neglected` of what the model leaves out.
    """

    command = "audit"

    solutions: tuple[Solution, ...] = field(repr=False)
    rows: list[Row]
    delta_b: float | None
    warnings: list[str]
    notes: list[str] = field(repr=False)
    neglected: list[Neglected] = field(repr=False)
    second: "Audit | None" = field(default=None, repr=False)
    """The audit of the second solution alone."""

    @property
    def solution(self) -> Solution:
        return self.solutions[0]

    @property
    def design(self) -> Design:
        return self.solution.design

    @property
    def u_model(self) -> float:
        return math.hypot(*(row.contribution for row in self.rows))

    @property
    def u_model_b(self) -> float:
        return math.hypot(*(row.b.contribution for row in self.rows))

    @property
    def u_model_delta_b(self) -> float | None:
        return None if self.delta_b is None else math.hypot(*(row.delta_b.contribution for row in self.rows))

    def u_of(self, function: Callable[[list[Any]], float]) -> float:
        """The rows' standard uncertainty in any function of the solutions' vectors of results."""
        solved = [results_of(solution) for solution in self.solutions]
        as_solved = function([values.tolist() for values in solved])

        def change(alternative: Alternative) -> float:
            moved = zip(solved, alternative.effects, strict=True)
            return function([(values + effect).tolist() for values, effect in moved]) - as_solved

        spreads = (Spread.of(change(case) for case in row.alternatives if case.failure is None) for row in self.rows)
        return math.hypot(*(spread.contribution for spread in spreads))


def _no_result_warning(row: Row, failure: NoResult, design: Design) -> Remark:
    """One for all of a row's alternatives that fail in this way."""
    cases = " or ".join(f'"{case.name}"' for case in row.alternatives if case.failure == failure)
    return Remark(
        "alternative-closes" if failure.reason == Lost.CLOSED else "alternative-unsolved",
        lambda units: (
            f"{row.title}: the alternative {cases} {failure.wording(units)}. Its row leaves that case out, so the "
            f"assumptions' uncertainty is a lower bound. {row.remedy}"
        ),
        design.written_units,
    )


def _audit_one(solution: Solution) -> Audit:
    design, crevice = solution.design, solution.numerics.model.crevice
    assumptions = [choice for choice in unstated_choices(design) if not (crevice and choice.name in _NEED_A_FLOW)]
    rows = largest_first([solved_row(solution, assumption) for assumption in assumptions])
    return Audit(
        solutions=(solution,),
        rows=rows,
        delta_b=None,
        warnings=[
            _no_result_warning(row, failure, design)
            for row in rows
            for failure in dict.fromkeys(case.failure for case in row.alternatives)
            if failure
        ],
        notes=choices_without_a_row(design, crevice),
        neglected=neglected_effects(solution),
    )


def joined(first: Audit, second: Audit, separate: bool = False, sign: int = 1) -> Audit:
    """The audits of two solutions as one, with Δb = sign × (the first's b − the second's).

    They are one assembly, with the same seat and taper in both, unless they are `separate` gauges.
    """
    solutions = (first.solution, second.solution)
    pairs: list[tuple[Row | None, Row | None]]
    if separate:
        others = [replace(row, name=f"second {row.name}", title=f"{row.title} (second)") for row in second.rows]
        pairs = [*((row, None) for row in first.rows), *((None, row) for row in others)]
    else:
        own, other = ({row.name: row for row in found.rows} for found in (first, second))
        pairs = [(own.get(name), other.get(name)) for name in own | other]
    whose = "Second design: " if separate else f"{second.design.piston.orientation.capitalize()}: "
    return replace(
        first,
        solutions=solutions,
        rows=largest_first([joined_row(*pair, solutions, sign) for pair in pairs]),
        delta_b=sign * (first.solution.b - second.solution.b),
        warnings=[*first.warnings, *(prefixed(whose, text) for text in second.warnings if text not in first.warnings)],
        second=second,
    )


def audit_solutions(solutions: Sequence[Solution], separate: bool = False, sign: int = 1) -> Audit:
    """Of one solution, or of two that are `joined`."""
    first = _audit_one(solutions[0])
    return joined(first, _audit_one(solutions[1]), separate, sign) if len(solutions) > 1 else first


def with_other_orientation(solution: Solution) -> tuple[list[Solution], list[str]]:
    """The solution and, for a hollow piston, that of the other orientation; or a warning that says why not."""
    design = solution.design
    if not design.piston.inner_diameter or design.mounting.floating != "piston":
        return [solution], []
    try:
        return [solution, solve(turned_over(design), solution.numerics.tolerance, solution.numerics.model.crevice)], []
    except (InputError, SolveError) as error:
        return [solution], [Remark("no-delta-b", f"There is no Δb, since the other orientation has no result: {error}")]


def upright_sign(design: Design) -> int:
    """What makes this design's b less the other orientation's into upright less inverted."""
    return 1 if design.piston.orientation == "upright" else -1


def audit(
    design: DesignSource | Solution | Comparison, accuracy: str | float = "standard", *, set: Settings = None
) -> Audit:
    """Solve a design again for each modelling choice that it leaves unstated, and give the ranges of λ, b and Δb.

    A design with a hollow piston is solved both ways up, for Δb. A solution is audited as it is, with no Δb. Of a
    comparison, Δb is its own; two different designs count as two gauges, whose choices are independent.
    """
    if isinstance(design, Solution | Comparison):
        if set:
            raise InputError("set changes a design, and this is a result. Give audit the design.")
        if isinstance(design, Solution):
            return audit_solutions([design])
        return audit_solutions([design.first, design.second], separate=design.labels[0] not in ("upright", "inverted"))
    chosen = as_design(design, set)
    check_unknown(chosen)
    solutions, warnings = with_other_orientation(solve(chosen, accuracy))
    found = audit_solutions(solutions, sign=upright_sign(chosen))
    return replace(found, warnings=[*warnings, *found.warnings])
