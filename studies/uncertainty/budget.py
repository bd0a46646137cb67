"""The GUM budget of λ, b, Δb, A₀ and A(P): the inputs' part, the assumptions' part, and their total."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from fem import Solution, solve
from fem.nearby import A0, FIRST_LAMBDA, B
from geometries import Design, InputError
from geometries.design.loading import DesignSource, as_design
from geometries.errors import wrong_argument
from geometries.reading.documents import Settings
from geometries.reading.fields import choose
from geometries.results import Result
from studies.uncertainty.audit import Audit, audit_solutions, upright_sign, with_other_orientation
from studies.uncertainty.cases import lambda_place
from studies.uncertainty.effects import BetweenCases, Effect
from studies.uncertainty.propagation import exact_inputs, influences_on, uncertain_results
from studies.uncertainty.propagation import uncertain_inputs as uncertain_inputs
from studies.uncertainty.rows import Row
from studies.uncertainty.sources import CORRELATIONS, Source, Term, Uncertain, standard, terms

if TYPE_CHECKING:
    from studies.uncertainty.montecarlo import MonteCarlo

_RESULTS = ("lambda", "b", "delta_b", "a0")
_SYMBOLS = {"λ": "lambda", "lambda_": "lambda", "δb": "delta_b", "a₀": "a0"}


@dataclass(frozen=True, eq=False)
class Budget(Result):
    """`a0`, `b`, `lambdas`, `areas` and `delta_b` are GTC numbers, with the uncertainty from the inputs alone.

    The lists go by the design's pressures. `delta_b` is upright less inverted, for a hollow piston. `audit` has the
    unstated choices, which `u_total`, `total` and `all_terms` add. `left_out` names the inputs with no uncertainty.
    """

    command = "uncertainty"

    solution: Solution = field(repr=False)
    a0: Uncertain
    b: Uncertain
    lambdas: list[Uncertain]
    areas: list[Uncertain] = field(repr=False)
    delta_b: Uncertain | None
    left_out: list[str] = field(repr=False)
    warnings: list[str]
    sources: list[Source] = field(repr=False)
    effects: list[Effect] = field(repr=False)
    """What Monte Carlo adds to each trial: all that is no input."""
    audit: Audit | None = field(default=None, repr=False)
    monte_carlo: "MonteCarlo | None" = field(default=None, repr=False)

    @property
    def design(self) -> Design:
        return self.solution.design

    @property
    def rows(self) -> list[Row]:
        """Of the audit."""
        return self.audit.rows if self.audit else []

    @property
    def lambda_(self) -> Uncertain:
        """At the highest pressure."""
        return self.lambdas[self.solution.points.index(self.solution.highest)]

    @property
    def u_lambda(self) -> float:
        """The standard uncertainty of λ from the inputs alone."""
        return standard(self.lambda_)

    @property
    def u_model(self) -> float:
        """The standard uncertainty of λ from the unstated choices alone."""
        return self.from_assumptions("lambda")

    @property
    def u_total(self) -> float:
        """The standard uncertainty of λ from both."""
        return self.total("lambda")

    def from_assumptions(self, result: str | Uncertain) -> float:
        """The standard uncertainty that the audit's rows give to a result."""
        return math.hypot(*self._row_contributions(result))

    def total(self, result: str | Uncertain) -> float:
        """The standard uncertainty of "lambda", "b", "delta_b", "a0", or of one of this budget's own numbers."""
        return math.hypot(standard(self._number(result)), self.from_assumptions(result))

    def terms(self, result: str | Uncertain = "lambda") -> list[Term]:
        """The inputs' rows for a result that is named, or for any GTC number computed from this budget's."""
        number = self._number(result)
        rows = terms(number, self.sources)
        if standard(number) and not any(row.contribution for row in rows if row.input != CORRELATIONS):
            raise InputError("This number comes from another budget. Use this budget's own, or name the result.")
        return rows

    def all_terms(self, result: str | Uncertain = "lambda") -> list[Term]:
        """The inputs' rows and the audit's, largest first, with their shares of the total."""
        variance = self.total(result) ** 2 or 1.0
        inputs_share = standard(self._number(result)) ** 2 / variance
        rows = [replace(row, share=row.share * inputs_share) for row in self.terms(result)]
        for row, contribution in zip(self.rows, self._row_contributions(result), strict=True):
            rows.append(
                Term(
                    input=row.name,
                    quantity=None,
                    distribution="rectangular",
                    sensitivity=None,
                    contribution=contribution,
                    share=contribution**2 / variance,
                    title=f"{row.title} (unstated)",
                )
            )
        return sorted(rows, key=lambda row: (row.input == CORRELATIONS, -row.share))

    def _number(self, result: str | Uncertain) -> Uncertain:
        if hasattr(result, "df"):
            return result
        if not isinstance(result, str):
            raise wrong_argument("result", result, 'a name such as "b", or a GTC number such as budget.b')
        name = choose("the result", _SYMBOLS.get(result.strip().lower(), result), _RESULTS)
        if name == "delta_b" and self.delta_b is None:
            raise InputError("This budget has no delta_b: that needs a hollow piston that solves both ways up.")
        return self.lambda_ if name == "lambda" else getattr(self, name)

    def _row_contributions(self, result: str | Uncertain) -> list[float]:
        """Signed, one for each of the audit's rows."""
        number = self._number(result)
        if number is self.delta_b:
            return [row.signed([case.delta_b for case in row.alternatives]) for row in self.rows]
        for place, own in enumerate([self.a0, self.b, *self.lambdas, *self.areas]):
            if number is own:
                return [row.signed([case.change_at(place) for case in row.alternatives]) for row in self.rows]
        raise InputError(f"The audit's rows are known for this budget's own results only: {', '.join(_RESULTS)}.")


def _collapsed(key: str) -> str:
    """An outline or a profile is named once, not point by point."""
    return next((key[: key.index(word) + len(word)] for word in (".outline", ".profile") if word in key), key)


def propagate(solutions: Sequence[Solution]) -> tuple[list[list[Uncertain]], Budget]:
    """The results of designs that differ in orientation alone, and the first's budget; from the inputs alone."""
    first, design = solutions[0], solutions[0].design
    influences, warnings = influences_on(solutions)
    outputs = uncertain_results(solutions, influences)
    own, first_area = outputs[0], FIRST_LAMBDA + len(first.points)
    return outputs, Budget(
        solution=first,
        a0=own[A0],
        b=own[B],
        lambdas=own[FIRST_LAMBDA:first_area],
        areas=own[first_area:],
        delta_b=upright_sign(design) * (own[B] - outputs[1][B]) if len(outputs) > 1 else None,
        left_out=list(dict.fromkeys(map(_collapsed, exact_inputs(design)))),
        warnings=[*first.warnings, *warnings],
        sources=[influence.source for influence in influences],
        effects=[influence.effect for influence in influences if influence.effect],
    )


def with_audit(inputs_alone: Budget, found: Audit) -> Budget:
    leading = lambda_place(inputs_alone.solution)
    return replace(
        inputs_alone,
        audit=found,
        effects=[*inputs_alone.effects, *(BetweenCases(row.effects, leading) for row in found.rows if row.effects)],
        warnings=[*inputs_alone.warnings, *found.warnings],
    )


def budget(
    design: DesignSource | Solution, accuracy: str | float = "standard", *, set: Settings = None, audit: bool = True
) -> Budget:
    """The uncertainty of a design's results: from its inputs, its ranges, the numerical error and its unstated choices.

    A solution may stand for its design, and is not solved again. `audit=False` leaves the unstated choices out.
    """
    if isinstance(design, Solution) and not set:
        solution = design
    else:
        solution = solve(as_design(design.design if isinstance(design, Solution) else design, set), accuracy)
    solutions, warnings = with_other_orientation(solution)
    found = propagate(solutions)[1]
    found = replace(found, warnings=[*found.warnings, *warnings])
    return with_audit(found, audit_solutions(solutions, sign=upright_sign(solution.design))) if audit else found
