"""A 95 % interval from parts that are each known with few or with many degrees of freedom."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from geometries.arrays import Array

NORMAL_FACTOR = 1.959963984540054


def student_factor(dof: float) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(dof, 0.975)) if math.isfinite(dof) else NORMAL_FACTOR


def _dof_of(factor: float) -> float:
    """The degrees of freedom at which Student's factor for 95 % has this value."""
    from scipy.special import stdtridf

    return float(stdtridf(0.975, factor)) if factor > NORMAL_FACTOR + 1e-4 else math.inf


@dataclass(frozen=True)
class Part:
    """One independent contribution: its standard uncertainty, and the half-width that it would need alone."""

    u: float
    half_width: float

    @classmethod
    def of(cls, u: float, dof: float = math.inf) -> "Part":
        return cls(u, u * student_factor(dof))


@dataclass(frozen=True)
class Interval:
    """A value with its standard uncertainty `u`, and the half-width `expanded` of its 95 % interval."""

    value: float
    u: float
    expanded: float
    dof: float
    """The effective degrees of freedom: those at which Student's distribution gives this interval."""

    @property
    def k(self) -> float:
        return self.expanded / self.u if self.u else 2.0

    def covers(self, value: float) -> bool:
        return abs(value - self.value) <= self.expanded


def interval(value: float, parts: Iterable[Part]) -> Interval:
    """Halfway between Welch and Satterthwaite's half-width and the parts' own half-widths in quadrature.

    With one or two degrees of freedom the first is too short and the second too long; with many they are the same.
    As is customary, k is never under 2.
    """
    parts = [part for part in parts if part.u]
    if not parts:
        return Interval(value, 0.0, 0.0, math.inf)
    u = math.hypot(*(part.u for part in parts))
    inverse_dof = sum((part.u / u) ** 4 / _dof_of(part.half_width / part.u) for part in parts)
    satterthwaite = u * student_factor(1 / inverse_dof if inverse_dof else math.inf)
    in_quadrature = math.hypot(*(part.half_width for part in parts))
    factor = (satterthwaite + in_quadrature) / 2 / u
    return Interval(value, u, max(factor, 2.0) * u, _dof_of(factor))


def mixture_half_width(probabilities: Array, offsets: Array, scales: Array, dof: float) -> float:
    """Of the interval about zero that holds 95 % of a mixture of shifted and scaled Student's distributions."""
    from scipy.optimize import brentq
    from scipy.special import stdtr

    widest = float((abs(offsets) + student_factor(dof) * scales).max())
    if not scales.all():
        return widest

    def excess(share_of_widest: float) -> float:
        half = share_of_widest * widest
        inside = stdtr(dof, (half - offsets) / scales) - stdtr(dof, (-half - offsets) / scales)
        return float(probabilities @ inside) - 0.95

    return widest * brentq(excess, 0.0, 1.001, xtol=1e-10)
