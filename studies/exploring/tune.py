"""The value of one key at which a result has a wanted value."""

import itertools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from fem import SolveError
from fem.levels import read_accuracy
from geometries import Design, InputError
from geometries.design.loading import DesignSource, as_design
from geometries.errors import wrong_argument
from geometries.reading.documents import Settings
from geometries.reading.options import Amount, read_option
from geometries.reading.quantities import Quantity
from geometries.remarks import kind_of
from geometries.results import Result
from studies.exploring.measures import MEASURES, find_measure, measure, reason_of
from studies.exploring.variations import Vary, read_variations, with_values
from studies.workers import Progress

_HALVINGS = 10
_USUAL_REFINEMENTS = 8
"""About how many solves follow the first scan. Only the count of progress depends on it."""


@dataclass(frozen=True, eq=False)
class Tuning(Result):
    """`roots` are the values that give the target, and `measures` has all the results at each.

    `scan` holds every value tried with its result, which is nan where there is none; `reasons` says why.
    """

    command = "tune"

    design: Design = field(repr=False)
    key: str
    result: str
    target: float
    span: tuple[Quantity, Quantity]
    scan: list[tuple[float, float]] = field(repr=False)
    reasons: list[str]
    roots: list[Quantity]
    measures: list[dict[str, float]] = field(repr=False)
    warnings: list[str]

    @property
    def found(self) -> bool:
        return bool(self.roots)

    @property
    def value(self) -> Quantity | None:
        """The lowest of the roots, in SI; None if the range holds none."""
        return self.roots[0] if self.roots else None


def _up_to_the_edge(miss: Callable[[float], float], solved: float, unsolved: float) -> tuple[float, float]:
    """The target may lie just short of where the gap closes, so that edge is approached by halving."""
    for _ in range(_HALVINGS):
        middle = (solved + unsolved) / 2
        if math.isnan(miss(middle)):
            unsolved = middle
        elif miss(middle) * miss(solved) > 0:
            solved = middle
        else:
            return solved, middle
    return solved, unsolved


def crossings(miss: Callable[[float], float], values: list[float], tolerance: float) -> list[float]:
    """Where `miss` passes through zero between these values. It is nan where it does not exist."""
    from scipy.optimize import brentq

    roots = [value for value in values if miss(value) == 0]
    for start, end in itertools.pairwise(values):
        if math.isnan(miss(start)):
            start, end = end, start
        if math.isnan(miss(end)) and not math.isnan(miss(start)):
            start, end = _up_to_the_edge(miss, start, end)
        if not miss(start) * miss(end) < 0:
            continue
        try:
            root = brentq(miss, start, end, xtol=tolerance)
        except ValueError:  # a hole within the bracket
            continue
        is_a_jump = not abs(miss(root)) < 0.02 * abs(miss(end) - miss(start))
        if not is_a_jump:
            roots.append(root)
    return sorted(roots)


def _read_target(target: str | Mapping[str, Amount]) -> tuple[str, float]:
    wanted: Amount
    if isinstance(target, str):
        name, equals, wanted = target.partition("=")
        if not equals:
            raise InputError(
                f'--target "{target}" is not result=value. Write it like "lambda=0" or "fall_rate=0.3 mm/min".'
            )
    elif isinstance(target, Mapping) and len(target) == 1:
        ((name, wanted),) = target.items()
    else:
        raise wrong_argument("target", target, 'one result with its value, such as {"lambda": 0} or "lambda=0"')
    name = find_measure(name)
    if str(wanted).strip() in ("0", "0.0"):  # zero needs no unit
        return name, 0.0
    return name, float(read_option(f"--target {name}:", wanted, MEASURES[name].kind))


def _values_to_scan(design: Design, vary: Vary, points: int) -> tuple[str, list[Quantity]]:
    variation, *others = read_variations(design, vary, points)
    if others:
        raise InputError("tune searches one key. Give --vary one, and fix the others with --set.")
    values = sorted(value for value in variation.values if isinstance(value, Quantity))
    if not variation.is_numeric or values[0] == values[-1]:
        raise InputError(f'--vary {variation.key} needs a range to search, such as "10 mm..30 mm".')
    if len({value.u for value in values}) > 1:
        raise InputError(f"--vary {variation.key} has several uncertainties, and tune keeps one. Give all the same.")
    return variation.key, values


def tune(
    design: DesignSource,
    vary: Vary,
    target: str | Mapping[str, Amount],
    points: int = 9,
    accuracy: str | float = "standard",
    *,
    set: Settings = None,
    progress: Progress | None = None,
) -> Tuning:
    """Find where in a key's range a result has its target, as in `tune("oil", {key: "0..36 mm"}, {"lambda": 0})`.

    The range is first scanned at `points` values, or at those listed. `progress(done, total)` may raise to stop.
    """
    base, tolerance = as_design(design, set), read_accuracy(accuracy)
    key, values = _values_to_scan(base, vary, points)
    result, wanted = _read_target(target)
    low, high = values[0], values[-1]
    solved: dict[float, tuple[dict[str, float], list[str]]] = {}
    failed: dict[float, InputError | SolveError] = {}

    def result_at(value: float) -> float:
        if value not in solved and value not in failed:
            try:
                solved[value] = measure(with_values(base, {key: low.at(value)}), result, tolerance)
            except (InputError, SolveError) as error:
                failed[value] = error
            if progress:
                done = len(solved) + len(failed)
                progress(done, max(len(values) + _USUAL_REFINEMENTS, done + 1))
        return solved[value][0][result] if value in solved else math.nan

    roots = crossings(lambda value: result_at(value) - wanted, list(map(float, values)), 1e-6 * (high - low))
    if not solved:
        raise failed[low]
    warnings = [warning for root in roots for warning in solved[root][1]]
    if not roots:  # a key that does nothing is the likeliest reason
        warnings = [warning for warning in solved[min(solved)][1] if kind_of(warning) == "unused-key"]
    return Tuning(
        design=base,
        key=key,
        result=result,
        target=wanted,
        span=(low, high),
        scan=[(value, result_at(value)) for value in sorted([*solved, *failed])],
        reasons=[f"At {value.text}: {reason_of(failed[value], base)}" for value in values if value in failed],
        roots=[low.at(root) for root in roots],
        measures=[solved[root][0] for root in roots],
        warnings=list(dict.fromkeys(warnings)),
    )
