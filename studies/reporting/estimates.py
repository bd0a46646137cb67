"""The figures at the head of a report, each with its total uncertainty: from the inputs and from the assumptions."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from fem import Solution
from fem.nearby import FIRST_LAMBDA, B
from fem.solution import line_weights
from geometries.design.names import plain_name
from geometries.results import Frozen
from studies.distortion.comparison import TWO_DESIGNS, Comparison
from studies.uncertainty.audit import audit_solutions, upright_sign
from studies.uncertainty.budget import Budget, budget, propagate, with_audit
from studies.uncertainty.sources import Term, standard

COVERAGE_FACTOR = 2


@dataclass(frozen=True)
class Estimate:
    """A value and its standard uncertainty."""

    value: float
    u: float

    def widened_by(self, independent_u: float) -> "Estimate":
        return Estimate(self.value, math.hypot(self.u, independent_u))


@dataclass(frozen=True, eq=False)
class Difference(Frozen):
    """Δb, the first's b less the second's, with the rows of its budget; and the second's own results."""

    delta_b: Estimate
    second_a0: Estimate
    second_b: Estimate
    terms: list[Term] = field(repr=False)


def intercept_of(found: Budget) -> Estimate:
    """The area at P = 0 of the straight line through A(P)."""
    points = found.solution.points
    weights = line_weights(np.array([point.pressure for point in points]))[0].tolist()

    def at_zero(areas: list[float]) -> float:
        return sum(weight * area for weight, area in zip(weights, areas, strict=True))

    first_area = FIRST_LAMBDA + len(points)
    from_assumptions = found.audit.u_of(lambda results: at_zero(results[0][first_area:])) if found.audit else 0.0
    return Estimate(found.solution.intercept, math.hypot(standard(at_zero(found.areas)), from_assumptions))


def _of_one_assembly(comparison: Comparison) -> tuple[Budget, Difference]:
    """Both orientations share every input and every unstated choice."""
    solutions, sign = comparison.solutions, upright_sign(comparison.first.design)
    (_, second_results), from_inputs = propagate(solutions)
    audit = audit_solutions(solutions, sign=sign)
    found = with_audit(from_inputs, audit)
    assert audit.second is not None
    return found, Difference(
        delta_b=Estimate(comparison.delta_b, found.total("delta_b")),
        second_a0=Estimate(comparison.second.a0, found.total("a0")),
        second_b=Estimate(comparison.second.b, math.hypot(standard(second_results[B]), audit.second.u_model_b)),
        terms=[replace(term, contribution=sign * term.contribution) for term in found.all_terms("delta_b")],
    )


def _of_two_gauges(comparison: Comparison, first: Budget, second: Budget) -> Difference:
    """Nothing says which inputs two designs share, so they are taken as independent."""
    u = math.hypot(first.total("b"), second.total("b"))
    terms = [
        replace(
            term,
            title=f"{term.title or plain_name(term.input)}, {label} design",
            contribution=sign * term.contribution,
            share=term.share * (found.total("b") / u) ** 2,
        )
        for found, label, sign in zip((first, second), comparison.labels, (1, -1), strict=True)
        for term in found.all_terms("b")
    ]
    return Difference(
        delta_b=Estimate(comparison.delta_b, u),
        second_a0=Estimate(comparison.second.a0, second.total("a0")),
        second_b=Estimate(comparison.second.b, second.total("b")),
        terms=sorted(terms, key=lambda term: -term.share),
    )


def estimates_of(solution: Solution, comparison: Comparison | None) -> tuple[Budget, Budget | None, Difference | None]:
    """The solution's budget, that of a second design if it is another gauge, and the difference between the two."""
    if comparison is None:
        return budget(solution), None, None
    if comparison.labels != TWO_DESIGNS:
        found, difference = _of_one_assembly(comparison)
        return found, None, difference
    first, second = budget(solution), budget(comparison.second)
    return first, second, _of_two_gauges(comparison, first, second)
