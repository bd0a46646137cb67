"""Uncertain inputs as GTC numbers, and a result's budget as rows. Shared by every study that propagates."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from geometries import InputError
from geometries.arrays import Array
from geometries.design.schema import Correlation
from geometries.reading.fields import suggestion
from geometries.reading.quantities import Quantity

Uncertain = Any
"""A GTC uncertain real, or a plain float where nothing is uncertain."""
CORRELATIONS = "correlations"


@dataclass(frozen=True)
class Source:
    """One row of a budget. It has no `quantity` where it is not an input, as the numerical error is not."""

    key: str
    number: Uncertain
    quantity: Quantity | None = None
    distribution: str = "normal"
    title: str = ""


@dataclass(frozen=True)
class Term:
    """`contribution` is signed; `share` is of the variance. `title` names a row whose `input` is no key."""

    input: str
    quantity: Quantity | None
    distribution: str
    sensitivity: float | None
    contribution: float
    share: float
    title: str = ""


def correlation_matrix(keys: Sequence[str], correlations: Iterable[Correlation]) -> Array:
    matrix = np.eye(len(keys))
    for index, correlation in enumerate(correlations):
        pair = [key.strip().lower() for key in correlation.between]
        for key in pair:
            if key not in keys:
                raise InputError(
                    f'correlations.{index} names "{key}", which is no input with an uncertainty. '
                    f"{suggestion(key, keys)}"
                )
        one, other = map(keys.index, pair)
        if matrix[one, other]:
            raise InputError(f"correlations.{index} pairs an input with itself, or repeats a pair. Remove it.")
        matrix[one, other] = matrix[other, one] = correlation.coefficient
    if len(keys) and np.linalg.eigvalsh(matrix)[0] < -1e-9:
        raise InputError(
            "correlations contradict one another: no inputs could have them all. Weaken one, or add the missing pair."
        )
    return matrix


def sources_of(inputs: Mapping[str, Quantity], correlations: Iterable[Correlation] = ()) -> dict[str, Source]:
    """Those of the inputs that have an uncertainty."""
    from GTC import set_correlation, ureal

    keys = [key for key, value in inputs.items() if value.u]
    matrix = correlation_matrix(keys, correlations)
    numbers = [
        ureal(float(inputs[key]), inputs[key].u, independent=bool(np.count_nonzero(row) == 1))
        for key, row in zip(keys, matrix, strict=True)
    ]
    for one, other in zip(*np.nonzero(np.triu(matrix, 1)), strict=True):
        set_correlation(float(matrix[one, other]), numbers[one], numbers[other])
    return {
        key: Source(key, number, inputs[key], "rectangular" if inputs[key].rectangular else "normal")
        for key, number in zip(keys, numbers, strict=True)
    }


def error_source(
    key: str, u: float = 1.0, quantity: Quantity | None = None, distribution: str = "normal", dof: float = np.inf
) -> Source:
    """An error whose best estimate is zero."""
    from GTC import ureal

    return Source(key, ureal(0.0, u, dof) if u else 0.0, quantity, distribution)


def estimate(number: Uncertain) -> float:
    return float(number.x if hasattr(number, "x") else number)


def standard(number: Uncertain) -> float:
    return float(getattr(number, "u", 0.0))


def coverage_factor(number: Uncertain) -> float:
    """For 95 %, by the effective degrees of freedom; 2 where they are many."""
    from scipy.special import stdtrit

    dof = getattr(number, "df", np.inf)
    return max(2.0, float(stdtrit(dof, 0.975))) if np.isfinite(dof) else 2.0


def terms(result: Uncertain, sources: Iterable[Source]) -> list[Term]:
    """Largest first. Correlations get a row of their own, so that the shares add up to one."""
    from GTC import reporting

    variance = standard(result) ** 2
    rows = []
    for source in sources:
        counts = variance and standard(source.number)
        contribution = float(reporting.u_component(result, source.number)) if counts else 0.0
        u = 0.0 if source.quantity is None else source.quantity.u
        rows.append(
            Term(
                input=source.key,
                quantity=source.quantity,
                distribution=source.distribution,
                sensitivity=contribution / u if u else None,
                contribution=contribution,
                share=contribution**2 / variance if variance else 0.0,
                title=source.title,
            )
        )
    rows.sort(key=lambda row: -row.share)
    rest = 1 - sum(row.share for row in rows) if variance else 0.0
    if abs(rest) > 1e-6:
        joint = float(np.sign(rest) * np.sqrt(abs(rest) * variance))
        rows.append(
            Term(CORRELATIONS, quantity=None, distribution="", sensitivity=None, contribution=joint, share=rest)
        )
    return rows
