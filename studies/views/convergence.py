"""λ on each level of discretisation."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from fem import Solution
from studies.distortion.convergence import Refinement, convergence
from studies.figures.style import axes, check_solved, dots, finish, look
from studies.output import notation as n

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def _power_of_ten(value: float, _: object) -> str:
    return "10" + str(round(math.log10(value))).translate(_SUPERSCRIPTS)


def _whole_decades(values: Sequence[float]) -> tuple[float, float]:
    return 10.0 ** math.floor(math.log10(min(values) / 1.1)), 10.0 ** math.ceil(math.log10(max(values) * 1.1))


def draw_refinements(refinements: Sequence[Refinement], stated_error: float, ax: Axes) -> Axes:
    from matplotlib.ticker import LogLocator, NullLocator

    unit = n.units().coefficient
    *coarser, finest = refinements
    counts = [level.unknowns for level in coarser]
    distances = unit.of([abs(level.lambda_ - finest.lambda_) for level in coarser])
    own = next((level.unknowns for level in refinements if level.used), finest.unknowns)
    ax.plot(counts, distances, **look(0, marked=True), label="distance from the finest")
    ax.plot(own, unit.of(stated_error), **dots(1), label="stated error")
    ax.set_xlim(min([*counts, own]) / 1.5, max([*counts, own]) * 1.5)
    ax.set_ylim(_whole_decades([error for error in (*distances, stated_error / unit.scale) if error > 0] or [1]))
    ax.set(xscale="log", yscale="log")
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 3) if finest.unknowns > 50 * refinements[0].unknowns else (1, 2, 5)))
    ax.xaxis.set_major_formatter("{x:.0f}")
    ax.yaxis.set_major_formatter(_power_of_ten)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_minor_locator(NullLocator())
    return finish(ax, ("number of unknowns", ""), ("error in λ", unit))


def plot_convergence(solution: Solution, ax: Axes | None = None, unit: str | None = None) -> Axes:
    """How far λ at the highest pressure lies from a much finer model's, beside the error that the solution states."""
    check_solved(solution)
    with n.units_of(solution, unit):
        return draw_refinements(convergence(solution), solution.highest.lambda_error, axes(ax))
