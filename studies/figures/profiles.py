"""A solution along the gap: the walls' displacement, the gap's width, and the pressure in it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fem import Point, Solution
from geometries.arrays import Array
from geometries.shapes.assembly import Assembly
from studies.figures import layout
from studies.figures.style import (
    BLUE,
    COLOUR_MAP,
    GREY,
    METALS,
    MOST_IN_LEGEND,
    axes,
    axis_label,
    check_solved,
    finish,
    look,
)
from studies.output import notation as n

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_PANEL_HEIGHTS = (1, 1, 1.3)
_UNDISTORTED: dict[str, Any] = {"color": "black", "linewidth": 0.6, "linestyle": (0, (3, 2))}


def _by_pressure(solution: Solution, bar_beside: Axes) -> list[tuple[Point, dict[str, Any]]]:
    """A style for each pressure: named in the legend if they are few, else read from a colour bar."""
    points, unit = sorted(solution.points, key=lambda point: point.pressure), n.units().pressure
    if len(points) <= MOST_IN_LEGEND:
        styles = [look(index) for index in reversed(range(len(points)))]  # the highest gets the solid line
        return [(p, style | {"label": n.pressure(p.pressure)}) for p, style in zip(points, styles, strict=True)]
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import Normalize

    scale = ScalarMappable(Normalize(*unit.of([points[0].pressure, points[-1].pressure])), COLOUR_MAP)
    bar_beside.figure.colorbar(scale, cax=bar_beside.inset_axes(layout.COLOUR_BAR), label=axis_label("P", unit))
    return [(point, {"color": scale.to_rgba(unit.of(point.pressure))}) for point in points]


def _along(point: Point, values: Array) -> tuple[Array, Array]:
    """A wall or a width against height, in the units shown. A groove has neither, and leaves a break in the line."""
    return n.units().length.of(point.height), n.units().gap.of(np.where(point.in_groove, np.nan, values))


def _undistorted_width(point: Point) -> Array:
    return (point.bore - point.bore_displacement) - (point.flank - point.flank_displacement)


def _mark_grooves(ax: Axes, assembly: Assembly, named: bool) -> None:
    for heights in assembly.grooves:
        low, high = n.units().length.of(heights)
        ax.axvspan(low, high, facecolor="none", edgecolor="#bbbbbb", hatch="////", linewidth=0, zorder=0.6)
        if named and heights == assembly.grooves[0]:
            behind = {"facecolor": "white", "linewidth": 0, "pad": 1}
            ax.text(
                (low + high) / 2, 0.5, "groove", transform=ax.get_xaxis_transform(), rotation=90,
                ha="center", va="center", color=GREY, fontsize="small", bbox=behind,
            )  # fmt: skip


def _mark_inlet(ax: Axes, assembly: Assembly) -> None:
    """Where the pressure enters, in room that is made for it above the curves."""
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + 0.22 * (high - low))
    rising = assembly.inlet < assembly.outlet
    ax.text(
        float(n.units().length.of(assembly.inlet)), 0.95, " inlet →" if rising else "← inlet ",
        transform=ax.get_xaxis_transform(), ha="left" if rising else "right", va="top", color=GREY, fontsize="small",
    )  # fmt: skip


def _shade_metal(ax: Axes, point: Point, displacement: Array, part: str) -> None:
    """The cylinder lies outside its wall, which is upward on the plot, and the piston inside."""
    low, high = ax.get_ylim()
    room, outside = 0.3 * (high - low), part == "cylinder"
    low, high = (low, high + room) if outside else (low - room, high)
    ax.fill_between(*_along(point, displacement), high if outside else low, color=METALS[part], linewidth=0, zorder=0.7)
    ax.set_ylim(low, high)
    place, side = (0.95, "top") if outside else (0.05, "bottom")
    ax.text(0.99, place, part, transform=ax.transAxes, ha="right", va=side, fontsize="small")


def draw_gap(solution: Solution, panels: Sequence[Axes]) -> None:
    """On three axes that share z: the bore's displacement, the flank's, and the gap's width."""
    bore, flank, width = panels
    top, assembly, shown = solution.highest, solution.design.assembly, n.units()
    for point, style in _by_pressure(solution, width):
        bore.plot(*_along(point, point.bore_displacement), **style)
        flank.plot(*_along(point, point.flank_displacement), **style)
        width.plot(*_along(point, point.bore - point.flank), **style)
    width.plot(*_along(top, _undistorted_width(top)), **_UNDISTORTED)
    for wall, displacement, part in (
        (bore, top.bore_displacement, "cylinder"),
        (flank, top.flank_displacement, "piston"),
    ):
        label = "undistorted" if wall is bore else None
        wall.plot(*_along(top, np.zeros_like(displacement)), **_UNDISTORTED, label=label)
        _shade_metal(wall, top, displacement, part)
        wall.tick_params(labelbottom=False)
    _mark_inlet(width, assembly)
    for ax in panels:
        _mark_grooves(ax, assembly, named=ax is width)
        ax.locator_params(axis="y", nbins=4)
    width.set_xlim(*shown.length.of([assembly.low, assembly.high]))
    finish(bore, ("", ""), ("bore\nΔR", shown.gap))
    finish(flank, ("", ""), ("flank\nΔr", shown.gap), legend=False)
    finish(width, ("z", shown.length), ("gap\nh", shown.gap), legend=False)


def gap_figure(solution: Solution, figure: Figure) -> Axes:
    rows = layout.grid(figure, 3, share_x=True)
    draw_gap(solution, [row[0] for row in rows])
    panel = 0.3 if layout.is_narrow(figure) else 0.14
    layout.arrange(rows, [panel * height for height in _PANEL_HEIGHTS])
    return rows[-1][0]


def plot_gap(solution: Solution, ax: Axes | None = None) -> Axes:
    """Each wall's radial displacement and the gap's width against height, at each pressure.

    The three have scales of their own, so two more axes are stacked above `ax`, which keeps the width.
    """
    check_solved(solution)
    with n.units_of(solution):
        if ax is None:
            return gap_figure(solution, layout.sheet())
        draw_gap(solution, layout.divided(axes(ax), _PANEL_HEIGHTS))
    return ax


def draw_width(solution: Solution, point: Point, ax: Axes) -> Axes:
    """The gap's true width at one pressure, to stand beneath a section."""
    assembly = solution.design.assembly
    heights, width = _along(point, point.bore - point.flank)
    _, undistorted = _along(point, _undistorted_width(point))
    ax.fill_between(heights, width, undistorted, color=BLUE, alpha=0.15, linewidth=0)
    ax.plot(heights, width, color=BLUE)
    ax.plot(heights, undistorted, **_UNDISTORTED)
    _mark_inlet(ax, assembly)
    _mark_grooves(ax, assembly, named=True)
    ax.locator_params(axis="y", nbins=4)
    return finish(ax, ("z", n.units().length), ("gap", n.units().gap))


def draw_gap_pressure(solution: Solution, point: Point, ax: Axes) -> Axes:
    """The pressure in the gap at one system pressure, to stand beneath a section."""
    shown = n.units()
    ax.plot(shown.length.of(point.height), shown.pressure.of(point.gap_pressure), color=BLUE)
    _mark_grooves(ax, solution.design.assembly, named=False)
    ax.locator_params(axis="y", nbins=4)
    return finish(ax, ("z", shown.length), ("p", shown.pressure))


def plot_pressure(solution: Solution, ax: Axes | None = None) -> Axes:
    """The pressure along the gap, beside the linear and the P/2 assumptions."""
    check_solved(solution)
    ax, assembly = axes(ax), solution.design.assembly
    with n.units_of(solution):
        length = n.units().length
        for point, style in _by_pressure(solution, ax):
            ax.plot(length.of(point.height), point.gap_pressure / point.pressure, **style)
        ends = length.of([assembly.inlet, assembly.outlet])
        ax.plot(ends, [1, 0], color="black", linewidth=0.6, label="linear")
        ax.plot(ends, [0.5, 0.5], color="black", linewidth=0.6, linestyle=(0, (8, 4)), label="P/2")
        _mark_grooves(ax, assembly, named=True)
        ax.margins(x=0.01)
        return finish(ax, ("z", length), ("p / P", ""))
