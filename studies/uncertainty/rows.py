"""The rows of an audit: each unstated choice, solved again in its other cases."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fem import Solution
from fem.nearby import B, results_of
from fem.surrogate import Lost
from geometries.arrays import Array
from geometries.results import Frozen
from studies.uncertainty.assumptions import Assumption
from studies.uncertainty.cases import NoResult, change_with, lambda_place
from studies.uncertainty.spread import Spread


@dataclass(frozen=True, eq=False)
class Alternative(Frozen):
    """One other case of an assumption, and the change that it makes to λ, b and Δb; None where it has no result."""

    name: str
    changes: dict[str, Any] = field(repr=False)
    effects: tuple[Array | NoResult, ...] = field(repr=False)
    """For each of the audit's solutions, the change in its vector of results."""
    lambda_: float | None = None
    b: float | None = None
    delta_b: float | None = None

    @property
    def failure(self) -> NoResult | None:
        return next((effect for effect in self.effects if isinstance(effect, NoResult)), None)

    def change_at(self, place: int) -> float | None:
        """Of one result in the first solution's vector."""
        effect = self.effects[0]
        return None if isinstance(effect, NoResult) else float(effect[place])


@dataclass(frozen=True, eq=False)
class Row(Frozen):
    """One unstated choice. `low`, `high` and `contribution` are those of λ at the highest pressure."""

    name: str
    title: str = field(repr=False)
    assumed: str
    remedy: str = field(repr=False)
    alternatives: list[Alternative]

    def spread(self, result: str) -> Spread:
        """Of "lambda_", "b" or "delta_b", over the alternatives that have it."""
        changes = (getattr(alternative, result) for alternative in self.alternatives)
        return Spread.of(change for change in changes if change is not None)

    def signed(self, changes: Sequence[float | None]) -> float:
        """The contribution to a result that the alternatives change so. Its sign is from the one that moves λ most."""
        pairs = zip(self.alternatives, changes, strict=True)
        solved = [(abs(case.lambda_ or 0.0), change) for case, change in pairs if change is not None]
        _, leading = max(solved, default=(0.0, 0.0))
        return math.copysign(Spread.of(change for _, change in solved).contribution, leading)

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

    @property
    def closes_gap(self) -> bool:
        """Whether one of the alternatives does."""
        return any(case.failure and case.failure.reason == Lost.CLOSED for case in self.alternatives)

    @property
    def effects(self) -> list[Array]:
        """The changes in the first solution's vector of results, from the alternatives that have one."""
        return [case.effects[0] for case in self.alternatives if not isinstance(case.effects[0], NoResult)]


def solved_row(solution: Solution, assumption: Assumption) -> Row:
    alternatives = []
    for name, changes in assumption.alternatives.items():
        effect = change_with(solution, changes)
        case = Alternative(name, changes, (effect,))
        if not isinstance(effect, NoResult):
            case = replace(case, lambda_=float(effect[lambda_place(solution)]), b=float(effect[B]))
        alternatives.append(case)
    return Row(assumption.name, assumption.title, assumption.assumed, assumption.remedy, alternatives)


def joined_row(own: Row | None, other: Row | None, solutions: Sequence[Solution], sign: int) -> Row:
    """One choice, made alike for two solutions. A solution that lacks the row does not feel it."""

    def effect_on(solution: Solution, row: Row | None, name: str) -> Array | NoResult:
        effects = {case.name: case.effects[0] for case in row.alternatives} if row else {}
        return effects.get(name, np.zeros_like(results_of(solution)))

    template = own or other
    assert template is not None
    alternatives = []
    for case in template.alternatives:
        first = effect_on(solutions[0], own, case.name)
        second = effect_on(solutions[1], other, case.name)
        joined = replace(case, effects=(first, second))
        if own is None:
            joined = replace(joined, lambda_=0.0, b=0.0)
        if not isinstance(first, NoResult) and not isinstance(second, NoResult):
            joined = replace(joined, delta_b=sign * float(first[B] - second[B]))
        alternatives.append(joined)
    return replace(template, alternatives=alternatives)


def largest_first(rows: Sequence[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: (-row.contribution, -row.delta_b.contribution))
