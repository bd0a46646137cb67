"""The audit: how far each modelling choice that a design leaves unstated could move its results."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fem import Solution, SolveError, solve
from fem.nearby import FIRST_LAMBDA, B, results_of
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.design.loading import DesignSource, as_design
from geometries.display_units import DisplayUnits
from geometries.reading.documents import Settings
from geometries.remarks import Remark, prefixed
from geometries.results import Frozen, Result
from studies.distortion.comparison import Comparison, turned_over
from studies.uncertainty.assumptions import Assumption, unstated_choices
from studies.uncertainty.cases import CLOSED, IMPOSSIBLE, NoResult, change_with
from studies.uncertainty.limits import Neglected, choices_without_a_row, neglected_effects
from studies.uncertainty.spread import Spread

_NEED_A_FLOW = ("taper", "flow")


@dataclass(frozen=True, eq=False)
class Alternative(Frozen):
    """One other case of an assumption, and the change that it makes to λ, b and Δb; None where it has no result."""

    name: str
    changes: dict[str, Any]
    lambda_: float | None
    b: float | None
    delta_b: float | None
    failure: NoResult | None
    effects: tuple[Array | NoResult, ...] = field(repr=False)
    """For each of the audit's solutions, the change in its vector of results."""


@dataclass(frozen=True, eq=False)
class Row(Frozen):
    """One unstated choice. `low`, `high` and `contribution` are those of λ at the highest pressure."""

    name: str
    title: str
    assumed: str
    remedy: str = field(repr=False)
    alternatives: list[Alternative] = field(repr=False)

    def spread(self, result: str) -> Spread:
        """Of "lambda_", "b" or "delta_b", over the alternatives that have it."""
        changes = (getattr(alternative, result) for alternative in self.alternatives)
        return Spread.of(change for change in changes if change is not None)

    @property
    def low(self) -> float:
        return self.spread("lambda_").low

    @property
    def high(self) -> float:
        return self.spread("lambda_").high

    @property
    def contribution(self) -> float:
        return self.spread("lambda_").contribution

    @property
    def b(self) -> Spread:
        return self.spread("b")

    @property
    def delta_b(self) -> Spread:
        return self.spread("delta_b")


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


def lambda_place(solution: Solution) -> int:
    """Of λ at the highest pressure, in the vector of results."""
    return FIRST_LAMBDA + solution.points.index(solution.highest)


def _no_result_warning(assumption: Assumption, case: str, failure: NoResult, written: DisplayUnits) -> Remark:
    def wording(units: DisplayUnits) -> str:
        if failure.reason == CLOSED:
            outcome = "closes the gap" + (
                f" at {units.pressure.text(failure.pressure, '.4g')}" if failure.pressure else ""
            )
        elif failure.reason == IMPOSSIBLE:
            outcome = f"cannot be modelled ({failure.message.rstrip('.')})"
        else:
            outcome = "does not converge"
        return (
            f'{assumption.title}: the alternative "{case}" {outcome}. Its row leaves that case out, so the '
            f"assumptions' uncertainty is a lower bound. {assumption.remedy}"
        )

    return Remark("alternative-closes" if failure.reason == CLOSED else "alternative-unsolved", wording, written)


def _largest_first(rows: list[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: (-row.contribution, -row.delta_b.contribution))


def _audit_one(solution: Solution) -> Audit:
    design, crevice = solution.design, solution.numerics.model.crevice
    rows, warnings = [], []
    for assumption in unstated_choices(design):
        if crevice and assumption.name in _NEED_A_FLOW:
            continue
        alternatives = []
        for case, changes in assumption.alternatives.items():
            effect = change_with(solution, changes)
            solved = not isinstance(effect, NoResult)
            alternatives.append(
                Alternative(
                    name=case,
                    changes=changes,
                    lambda_=float(effect[lambda_place(solution)]) if solved else None,
                    b=float(effect[B]) if solved else None,
                    delta_b=None,
                    failure=None if solved else effect,
                    effects=(effect,),
                )
            )
            if not solved:
                warnings.append(_no_result_warning(assumption, case, effect, design.written_units))
        rows.append(Row(assumption.name, assumption.title, assumption.assumed, assumption.remedy, alternatives))
    return Audit(
        solutions=(solution,),
        rows=_largest_first(rows),
        delta_b=None,
        warnings=warnings,
        notes=choices_without_a_row(design, crevice),
        neglected=neglected_effects(solution),
    )


def _joined_row(own: Row | None, other: Row | None, solutions: Sequence[Solution], sign: int) -> Row:
    """One choice, made alike for both solutions. A solution that lacks the row does not feel it."""
    template = own or other
    assert template is not None
    alternatives = []
    for case in template.alternatives:
        effects = []
        for row, solution in zip((own, other), solutions, strict=True):
            same = [candidate for candidate in (row.alternatives if row else ()) if candidate.name == case.name]
            effects.append(same[0].effects[0] if same else np.zeros_like(results_of(solution)))
        failure = next((effect for effect in effects if isinstance(effect, NoResult)), None)
        alternatives.append(
            replace(
                case,
                lambda_=case.lambda_ if own else 0.0,
                b=case.b if own else 0.0,
                delta_b=None if failure else sign * float(effects[0][B] - effects[1][B]),
                failure=failure,
                effects=tuple(effects),
            )
        )
    return replace(template, alternatives=alternatives)


def audit_solutions(solutions: Sequence[Solution], separate: bool = False, sign: int = 1) -> Audit:
    """Of one solution, or of two with Δb = sign × (the first's b − the second's).

    Two solutions are one assembly, with the same seat and taper in both, unless they are `separate` gauges.
    """
    first = _audit_one(solutions[0])
    if len(solutions) == 1:
        return first
    second = _audit_one(solutions[1])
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
        solutions=tuple(solutions),
        rows=_largest_first([_joined_row(*pair, solutions, sign) for pair in pairs]),
        delta_b=sign * (first.solution.b - second.solution.b),
        warnings=[*first.warnings, *(prefixed(whose, text) for text in second.warnings if text not in first.warnings)],
        second=second,
    )


def with_other_orientation(solution: Solution) -> tuple[list[Solution], list[str]]:
    """The solution and, for a hollow piston, that of the other orientation; or a warning that says why not."""
    design = solution.design
    if not design.piston.inner_diameter or design.mounting.floating != "piston":
        return [solution], []
    try:
        return [solution, solve(turned_over(design), solution.numerics.tolerance)], []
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
    solutions, warnings = with_other_orientation(solve(chosen, accuracy))
    found = audit_solutions(solutions, sign=upright_sign(chosen))
    return replace(found, warnings=[*warnings, *found.warnings])
