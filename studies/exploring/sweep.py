"""A design solved over a grid of values of one or more keys."""

from collections import defaultdict
from contextlib import nullcontext
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from fem import SolveError
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.remarks import kind_of, prefixed
from geometries.results import Frozen, Result
from studies.exploring.journal import Entry, appending, read_journal
from studies.exploring.measures import MEASURES, find_measure, measure, reason_of
from studies.exploring.plan import Plan
from studies.exploring.variations import with_values
from studies.uncertainty.keys import Value
from studies.workers import Progress, open_pool


@dataclass(frozen=True)
class SweepPoint(Frozen):
    """`values` has the results by name, such as "lambda" and "fall_rate". It is empty where there is a `failure`."""

    inputs: dict[str, Value]
    values: dict[str, float]
    warnings: list[str]
    failure: str | None


@dataclass(frozen=True, eq=False)
class Sweep(Result):
    """`points` run through the grid with the last key changing fastest. `table` is the CSV file, if one was written.

    `resumed` counts the points that were taken up from an interrupted run.
    """

    command = "sweep"

    plan: Plan = field(repr=False)
    points: list[SweepPoint] = field(repr=False)
    resumed: int
    table: Path | None = None

    @property
    def design(self) -> Design:
        return self.plan.design

    @property
    def inputs(self) -> dict[str, tuple[Value, ...]]:
        """The values along each of the grid's axes, by key."""
        return {variation.key: variation.values for variation in self.plan.variations}

    def values(self, result: str | None = None) -> Array:
        """One result over the grid, with an axis for each key; nan where a point has none."""
        name = self.plan.result if result is None else find_measure(result)
        if any(point.values and name not in point.values for point in self.points):
            raise InputError(f'This sweep did not compute {MEASURES[name].symbol}. Sweep again with result="{name}".')
        return np.array([point.values.get(name, np.nan) for point in self.points]).reshape(self.plan.shape)

    @property
    def warnings(self) -> tuple[str, ...]:
        """One for each kind that the points have, with the first point's wording."""
        examples: dict[str, list[str]] = defaultdict(list)
        for point in self.points:
            # A point may have two warnings of one kind, which then differ in more than their numbers.
            seen: list[str] = []
            for warning in point.warnings:
                kind = kind_of(warning) or warning
                examples[f"{kind} {seen.count(kind)}"].append(warning)
                seen.append(kind)
        return tuple(prefixed(f"At {len(alike)} of the points, such as: ", alike[0]) for alike in examples.values())


def _solve_point(design: Design, result: str, accuracy: float, point: tuple[int, dict[str, Value]]) -> Entry:
    index, changes = point
    try:
        values, warnings = measure(with_values(design, changes), result, accuracy)
    except (InputError, SolveError) as error:
        return Entry(index, failure=reason_of(error, design))
    return Entry(index, values, warnings)


def run_sweep(
    plan: Plan, journal: Path | None, workers: int | None, scheduler: str | None, progress: Progress | None
) -> Sweep:
    """Solve the points that the journal lacks, and add each to it. With no journal, no file is touched."""
    saved = read_journal(journal) if journal else []
    entries = {entry.index: entry for entry in saved if entry.index in range(plan.size)}
    resumed = len(entries)
    waiting = ((index, plan.changes(index)) for index in range(plan.size) if index not in entries)
    with open_pool(workers, scheduler) as pool, appending(journal) if journal else nullcontext() as save:
        for _, entry in pool.run(partial(_solve_point, plan.design, plan.result, plan.accuracy), waiting):
            if save:
                save(entry)
            entries[entry.index] = entry
            if progress:
                progress(len(entries), plan.size)
    points = [
        SweepPoint(plan.changes(index), entry.values, entry.warnings, entry.failure)
        for index, entry in sorted(entries.items())
    ]
    return Sweep(plan, points, resumed)
