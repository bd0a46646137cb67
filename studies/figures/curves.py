"""A solution against pressure."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from fem import Point, Solution
from fem.solution import line_weights
from geometries.display_units import PPM
from studies.figures import layout
from studies.figures.profiles import plot_gap as plot_gap
from studies.figures.profiles import plot_pressure as plot_pressure
from studies.figures.style import axes, check_solved, finish, literal, look
from studies.output import notation as n

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def _ascending(solution: Solution) -> list[Point]:
    return sorted(solution.points, key=lambda point: point.pressure)


def _from_zero_pressure(ax: Axes) -> None:
    ax.set_xlim(0, 1.04 * ax.dataLim.x1)
    ax.locator_params(axis="x", nbins=5)


def _beside_lame(ax: Axes, solutions: Mapping[str, Solution], as_change_of_area: bool) -> Axes:
    """λ or λP, from the coupled model and from Lamé's formulas. A single solution has no name."""
    shown = n.units()
    unit = PPM if as_change_of_area else shown.coefficient
    for index, (name, solution) in enumerate(solutions.items()):
        points = _ascending(solution)
        pressures = np.array([point.pressure for point in points])
        factor = pressures if as_change_of_area else np.ones(len(points))
        coupled = unit.of(factor * [point.lambda_ for point in points])
        lame = unit.of(factor * [point.lame for point in points])
        x = shown.pressure.of(pressures)
        ax.plot(x, coupled, **look(index, marked=True, linestyle="-"), label=literal(name or "coupled"))
        faint = look(index, marked=True, linestyle="--", linewidth=0.8, markerfacecolor="white", zorder=1.5)
        ax.plot(x, lame, **faint, label=literal(f"{name}, Lamé" if name else "Lamé"))
        if as_change_of_area and not name and len(points) > 2:
            intercept, slope = (weights @ coupled for weights in line_weights(pressures))
            ax.plot(x, intercept + slope * pressures, color="black", linewidth=0.6, label="line of slope b")
    _from_zero_pressure(ax)
    return finish(ax, ("P", shown.pressure), ("(A/A₀ − 1)" if as_change_of_area else "λ", unit))


def _draw_residuals(solution: Solution, ax: Axes) -> None:
    """On a plot of the whole change of area, its bend is too small to see."""
    points = _ascending(solution)
    pressures = np.array([point.pressure for point in points])
    changes = pressures * [point.lambda_ for point in points]
    intercept, slope = (weights @ changes for weights in line_weights(pressures))
    ax.axhline(0, color="black", linewidth=0.6)
    ax.plot(n.units().pressure.of(pressures), PPM.of(changes - intercept - slope * pressures), **look(0, marked=True))
    ax.margins(y=0.15)
    ax.locator_params(axis="y", nbins=4)
    finish(ax, ("P", n.units().pressure), ("residual", PPM))


def area_figure(solution: Solution, figure: Figure) -> Axes:
    """The change of area; beneath it, what the line of slope b leaves over, which takes three pressures or more."""
    rows = layout.grid(figure, 2 if len(solution.points) > 2 else 1, share_x=True)
    ax = _beside_lame(rows[0][0], {"": solution}, as_change_of_area=True)
    if len(rows) > 1:
        ax.set_xlabel("")
        _draw_residuals(solution, rows[1][0])
    layout.arrange(rows, ([0.62, 0.3] if layout.is_narrow(figure) else [0.36, 0.17])[: len(rows)])
    return ax


def plot_area(solution: Solution, ax: Axes | None = None) -> Axes:
    """The change of area in ppm against pressure, with Lamé's. On a figure of its own it has its residuals beneath."""
    check_solved(solution)
    with n.units_of(solution):
        if ax is None:
            return area_figure(solution, layout.sheet())
        return _beside_lame(axes(ax), {"": solution}, as_change_of_area=True)


def plot_lambda(solution: Solution, ax: Axes | None = None, unit: str | None = None) -> Axes:
    """λ against pressure, with Lamé's. `unit` is one such as 1e-12/Pa or 1/psi; the design's own if not given."""
    check_solved(solution)
    with n.units_of(solution, unit):
        return _beside_lame(axes(ax), {"": solution}, as_change_of_area=False)


def plot_areas(solutions: Mapping[str, Solution], ax: Axes) -> Axes:
    """The change of area of several solutions, by name."""
    return _beside_lame(ax, solutions, as_change_of_area=True)


def plot_fall_rate(solution: Solution, ax: Axes | None = None) -> Axes:
    """The floating part's fall rate against pressure."""
    check_solved(solution)
    ax, points = axes(ax), _ascending(solution)
    with n.units_of(solution):
        shown = n.units()
        pressures = shown.pressure.of([point.pressure for point in points])
        rates = shown.fall_rate.of(np.array([point.fall_rate for point in points], dtype=float))
        ax.plot(pressures, rates, **look(0, marked=True))
        ax.update_datalim([(0, 0), (pressures[-1], 0)])
        ax.autoscale_view()
        ax.set_ylim(bottom=0)
        _from_zero_pressure(ax)
        return finish(ax, ("P", shown.pressure), ("fall rate", shown.fall_rate))
