"""A design solved over a grid of values of one or more keys."""

import hashlib
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from pathlib import Path

import numpy as np

from fem import SolveError
from fem.levels import read_accuracy
from geometries import Design, InputError
from geometries.reading.quantities import Quantity
from studies.exploring.journal import Row, appending, read_journal
from studies.exploring.keys import MOST_POINTS, Variation, read_variation
from studies.exploring.measures import find_measure, measure
from studies.workers import Progress, open_pool


@dataclass(frozen=True)
class Plan:
    design: Design
    variations: tuple[Variation, ...]
    result: str
    accuracy: float

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(variation.values) for variation in self.variations)

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def changes(self, index: int) -> dict[str, Quantity | str]:
        return {v.key: v.values[i] for v, i in zip(self.variations, np.unravel_index(index, self.shape), strict=True)}

    @property
    def fingerprint(self) -> str:
        """Differs for any sweep whose rows could differ, so that none is resumed from another's."""
        document = self.design.document
        inputs = [(key, float(value), value.u) for key, value in self.design.inputs.items()]
        identity = (
            version("pistonfem"),
            document.data,
            inputs,
            document.attachment_hashes,
            self.variations,
            self.result,
            self.accuracy,
        )
        return hashlib.sha256(repr(identity).encode()).hexdigest()[:8]

    def default_output(self) -> Path:
        return Path(
            f"{re.sub(r'[^A-Za-z0-9_-]', '_', Path(self.design.document.label).stem)}-sweep-{self.fingerprint}.csv"
        )

    def journal(self, output: Path) -> Path:
        return output.with_name(f"{output.name}.{self.fingerprint}.partial")


def plan_sweep(
    design: Design, vary: Sequence[str], points: int = 11, result: str = "lambda", accuracy: str | float = "standard"
) -> Plan:
    plan = Plan(
        design,
        tuple(read_variation(design, text, points) for text in vary),
        find_measure(result),
        read_accuracy(accuracy),
    )
    if len({variation.key for variation in plan.variations}) < len(vary):
        raise InputError("--vary names one key twice. Give each key once.")
    if not 0 < plan.size <= MOST_POINTS:
        raise InputError(
            f"the sweep has {plan.size} points; it can have 1 to {MOST_POINTS}. Change --points or --vary."
        )
    return plan


def _solve_point(design: Design, result: str, accuracy: float, point: tuple[int, dict[str, Quantity | str]]) -> Row:
    index, changes = point
    # A swept input keeps the uncertainty that the design gives it.
    inputs = design.inputs
    changes = {
        k: inputs[k].at(v) if k in inputs and isinstance(v, Quantity) and not v.u else v for k, v in changes.items()
    }
    try:
        values, warnings = measure(design.replace(changes), result, accuracy)
    except (InputError, SolveError) as error:
        return {"index": index, "failure": str(error).split("\n")[0].removeprefix(f"{design.document.label}: ")}
    return {"index": index, "values": values, "warnings": list(warnings)}


def run_sweep(
    plan: Plan,
    journal: Path,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> tuple[list[Row], int]:
    """Every row in order, and how many of them the journal already had."""
    rows = {index: row for index, row in read_journal(journal).items() if index in range(plan.size)}
    resumed = len(rows)
    waiting = ((index, plan.changes(index)) for index in range(plan.size) if index not in rows)
    with open_pool(workers, scheduler) as pool, appending(journal) as save:
        for (index, _), row in pool.run(partial(_solve_point, plan.design, plan.result, plan.accuracy), waiting):
            save(row)
            rows[index] = row
            if progress:
                progress(len(rows), plan.size)
    return [rows[index] for index in range(plan.size)], resumed
