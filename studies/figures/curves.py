"""A solution along the gap, and against pressure."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from fem import Point, Solution
from fem.solution import line_weights
from studies.figures.style import (
    COLOUR_MAP,
    GREY,
    MOST_IN_LEGEND,
    PALE,
    axes,
    finish,
    literal,
    look,
    relabel_figure,
)
from studies.output.blocks import label
from studies.output.notation import COEFFICIENT, COEFFICIENT_SCALE, MM_PER_MINUTE, coefficient_unit, mpa

if TYPE_CHECKING:
    from matplotlib.axes import Axes

HEIGHT, PRESSURE = ("z", "mm"), ("P", "MPa")


def _ascending(solution: Solution) -> list[Point]:
    return sorted(solution.points, key=lambda point: point.pressure)


def _by_pressure(solution: Solution, ax: Axes) -> list[tuple[Point, dict[str, Any]]]:
    """A style for each pressure: named in the legend if they are few, else read from a colour bar."""
    points = _ascending(solution)
    if len(points) <= MOST_IN_LEGEND:
        return [(point, look(index) | {"label": mpa(point.pressure)}) for index, point in enumerate(points)]
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    scale = ScalarMappable(Normalize(points[0].pressure / 1e6, points[-1].pressure / 1e6), COLOUR_MAP)
    ax.figure.colorbar(scale, ax=ax, label=label(*PRESSURE))
    return [(point, {"color": scale.to_rgba(np.array(point.pressure / 1e6))}) for point in points]


def plot_gap(solution: Solution, ax: Axes | None = None) -> Axes:
    """The piston's flank and the bore against height, at each pressure. The gap at the highest is shaded."""
    ax, top = axes(ax), solution.highest
    ax.fill_between(top.height * 1e3, top.flank * 1e9, top.bore * 1e9, color=PALE, alpha=0.6, linewidth=0)
    for point, style in _by_pressure(solution, ax):
        ax.plot(point.height * 1e3, point.bore * 1e9, **style)
        ax.plot(point.height * 1e3, point.flank * 1e9, **style)[0].set_label("_unlisted")
    ax.margins(x=0, y=0.14)
    for name, height, side in (("piston", 0.02, "bottom"), ("bore", 0.98, "top")):
        ax.text(0.5, height, name, transform=ax.transAxes, ha="center", va=side, color=GREY)
    return finish(ax, HEIGHT, ("r − r₀", "nm"))


def plot_pressure(solution: Solution, ax: Axes | None = None) -> Axes:
    """The pressure along the gap, beside the linear and the P/2 assumptions."""
    ax = axes(ax)
    for point, style in _by_pressure(solution, ax):
        ax.plot(point.height * 1e3, point.gap_pressure / point.pressure, **style)
    ends = solution.points[0].height[[0, -1]] * 1e3
    ax.plot(ends, [1, 0], color="black", linewidth=0.6, label="linear")
    ax.plot(ends, [0.5, 0.5], color="black", linewidth=0.6, linestyle=(0, (8, 4)), label="P/2")
    ax.margins(x=0.01)
    return finish(ax, HEIGHT, ("p / P", ""))


def _against_pressure(ax: Axes, solutions: dict[str, Solution], change: bool) -> Axes:
    """λ, or with `change` λP, from the coupled model and from Lamé."""
    for index, (name, solution) in enumerate(solutions.items()):
        pressure, coupled, lame = np.array([(p.pressure, p.lambda_, p.lame) for p in _ascending(solution)]).T
        scale = pressure * 1e6 if change else 1 / COEFFICIENT_SCALE
        ax.plot(
            pressure / 1e6,
            coupled * scale,
            **look(index, True, linestyle="-"),
            label=literal(name or "coupled"),
        )
        faint = look(index, True, linestyle="--", linewidth=0.8, markerfacecolor="white")
        ax.plot(pressure / 1e6, lame * scale, **faint, zorder=1.5, label=literal(f"{name}, Lamé" if name else "Lamé"))
        if change and not name and len(pressure) > 2:
            intercept, slope = (weights @ (coupled * scale) for weights in line_weights(pressure))
            ax.plot(pressure / 1e6, intercept + slope * pressure, color="black", linewidth=0.6, label="line of slope b")
    ax.set_xlim(left=0)
    return finish(ax, PRESSURE, ("(A/A₀ − 1)", "ppm") if change else ("λ", COEFFICIENT))


def plot_area(solution: Solution, ax: Axes | None = None) -> Axes:
    """The change of area in ppm against pressure, with Lamé's."""
    return _against_pressure(axes(ax), {"": solution}, change=True)


def plot_lambda(solution: Solution, ax: Axes | None = None, unit: str = "1e-6/MPa") -> Axes:
    """λ against pressure, with Lamé's. `unit` is 1e-6/MPa or 1e-12/Pa."""
    ax = _against_pressure(axes(ax), {"": solution}, change=False)
    relabel_figure(ax.figure, coefficient_unit(unit))
    return ax


def plot_areas(solutions: dict[str, Solution], ax: Axes) -> Axes:
    return _against_pressure(ax, solutions, change=True)


def plot_fall_rate(solution: Solution, ax: Axes | None = None) -> Axes:
    """The piston's fall rate against pressure."""
    ax, points = axes(ax), _ascending(solution)
    rates = [np.nan if point.fall_rate is None else point.fall_rate / MM_PER_MINUTE for point in points]
    ax.plot([point.pressure / 1e6 for point in points], rates, **look(0, marked=True))
    ax.set_xlim(left=0)
    ax.update_datalim([(0, 0)])
    ax.autoscale_view(scalex=False)
    ax.set_ylim(bottom=0)
    return finish(ax, PRESSURE, ("fall rate", "mm/min"))
