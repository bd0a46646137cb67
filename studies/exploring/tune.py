"""The value of one key at which a result has a wanted value."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from fem import SolveError
from geometries import Design, InputError
from geometries.errors import about
from geometries.reading.quantities import Quantity, read_quantity
from studies.exploring.keys import read_variation
from studies.exploring.measures import MEASURES, find_measure, measure


@dataclass(frozen=True)
class Tuning:
    """`scan` holds every value tried with its result, which is nan where there is none; `reasons` says why."""

    design: Design
    key: str
    result: str
    target: float
    span: tuple[Quantity, Quantity]
    scan: list[tuple[float, float]]
    reasons: list[str]
    roots: list[Quantity]
    measures: list[dict[str, float]]
    warnings: list[str]


def crossings(miss: Callable[[float], float], values: list[float], tolerance: float) -> list[float]:
    """Where `miss` passes through zero between these values. It is nan where it does not exist."""
    from scipy.optimize import brentq

    roots = [value for value in values if miss(value) == 0]
    for low, high in itertools.pairwise(values):
        if np.isnan(miss(low)):
            low, high = high, low
        # The target may lie just short of where the gap closes, so that edge is approached by halving.
        for _ in range(10 if np.isnan(miss(high)) and not np.isnan(miss(low)) else 0):
            middle = (low + high) / 2
            low, high = (middle, high) if miss(middle) * miss(low) > 0 else (low, middle)
            if not np.isnan(miss(high)):
                break
        if miss(low) * miss(high) < 0:
            try:
                root = brentq(miss, low, high, xtol=tolerance)
            except ValueError:  # a hole within the bracket
                continue
            roots += [root] if abs(miss(root)) < 0.02 * abs(miss(high) - miss(low)) else []  # else it jumps there
    return sorted(roots)


def _read_target(text: str) -> tuple[str, float]:
    name, equals, written = text.partition("=")
    if not equals:
        raise InputError(f'--target "{text}" is not result=value. Write it like "lambda=0" or "fall_rate=0.3 mm/min".')
    name = find_measure(name)
    with about(f"--target {name}:"):
        return name, 0.0 if written.strip() in ("0", "0.0") else float(read_quantity(written, MEASURES[name].kind))


def tune(design: Design, vary: str, target: str, points: int = 9, accuracy: str | float = "standard") -> Tuning:
    variation, (result, wanted) = read_variation(design, vary, points), _read_target(target)
    values = sorted(value for value in variation.values if isinstance(value, Quantity))
    if len(values) < 2:
        raise InputError(f'--vary {variation.key} needs a range to search, such as "10 mm..30 mm".')
    like = design.inputs.get(variation.key, values[0])
    tried: dict[float, float] = {}
    reasons: dict[float, str] = {}

    @cache
    def at(value: float) -> tuple[dict[str, float], tuple[str, ...]]:
        return measure(design.replace({variation.key: like.at(value)}), result, accuracy)

    def miss(value: float) -> float:
        if value not in tried:
            try:
                tried[value] = at(value)[0][result]
            except (InputError, SolveError) as error:
                tried[value], reasons[value] = (
                    np.nan,
                    str(error).split("\n")[0].removeprefix(f"{design.document.label}: "),
                )
        return tried[value] - wanted

    roots = crossings(miss, [float(value) for value in values], 1e-6 * (values[-1] - values[0]))
    if len(reasons) == len(tried):
        at(float(values[0]))  # nothing solves, so the first reason is the answer
    shown = [f"At {values[0].at(value).text}: {reason}" for value, reason in reasons.items() if value in values]
    warnings = list(dict.fromkeys(text for root in roots for text in at(root)[1]))
    found = [values[0].at(root) for root in roots]
    return Tuning(
        design,
        variation.key,
        result,
        wanted,
        (values[0], values[-1]),
        sorted(tried.items()),
        shown,
        found,
        [at(root)[0] for root in roots],
        warnings,
    )
