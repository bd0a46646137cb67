"""Figures of measured form: traces, the unrolled gap, and what each model of the area leaves over."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from geometries import Design
from geometries.display_units import PPM
from geometries.shapes.form import Surface
from studies.figures.style import (
    BLUE,
    COLOUR_MAP,
    GREY,
    MOST_IN_LEGEND,
    VERMILION,
    axes,
    axis_label,
    finish,
    look,
    panels,
)
from studies.form.ladder import BY_GENERATRIX, Ladder
from studies.form.traces import Trace
from studies.output import notation as n
from studies.output.blocks import Picture

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ANGLE = ("θ", "deg")
_QUARTERS = range(0, 361, 90)


def plot_gap_map(design: Design, ax: Axes | None = None) -> Axes:
    """The undistorted gap, unrolled, with the piston at its angle 0. Grooves are left blank."""
    ax, assembly = axes(ax), design.assembly
    form, angles, heights = assembly.form, np.linspace(0, 2 * np.pi, 361), np.linspace(assembly.low, assembly.high, 201)
    lean = (np.exp(-1j * angles)[:, None] * form.lean(heights, heights.mean())).real
    gap = assembly.clearance + form.bore.at(angles, heights) - form.piston.at(angles, heights) - lean
    with n.units_of(design):
        units = n.units()
        image = ax.pcolormesh(
            np.degrees(angles),
            units.length.of(heights),
            units.gap.of(gap.T),
            cmap=COLOUR_MAP,
            shading="gouraud",
            rasterized=True,
        )
        for groove in assembly.grooves:
            ax.axhspan(*units.length.of(groove), facecolor="white", edgecolor=GREY, linewidth=0.4)
        ax.figure.colorbar(image, ax=ax, label=axis_label("gap", units.gap))
        ax.set_xticks(_QUARTERS)
        return finish(ax, _ANGLE, ("z", units.length))


def _plot_traces(traces: Sequence[Trace], is_round: bool, name: str, ax: Axes) -> Axes:
    """Up to six get a line of their own and a name; the others lie behind in grey."""
    units, every = n.units(), -(-len(traces) // MOST_IN_LEGEND)
    for index, trace in enumerate(traces):
        place = n.length(trace.place, ".4g") if is_round else f"{np.degrees(trace.place) % 360:.4g}°"
        style: dict[str, Any] = {"color": GREY, "linewidth": 0.3, "zorder": 1}
        if index % every == 0:
            style = look(index // every, label=place if len(traces) > 1 else None)
        along = np.degrees(trace.along) if is_round else units.length.of(trace.along)
        ax.plot(along, units.gap.of(trace.deviation), **style)
    if is_round:
        ax.set_xticks(_QUARTERS)
    return finish(ax, _ANGLE if is_round else ("z", units.length), (name, units.gap))


def traces_picture(caption: str, name: str, lines: Sequence[Trace], circles: Sequence[Trace]) -> Picture:
    plots = [partial(_plot_traces, lines, False, name)]
    if circles:
        plots.append(partial(_plot_traces, circles, True, name))
    return panels(caption, plots, 0.42 if circles else 0.3)


def surface_picture(name: str, surface: Surface, low: float, high: float) -> Picture:
    heights = np.concatenate([[low], surface.heights[(surface.heights > low) & (surface.heights < high)], [high]])
    meridians = np.arange(1 if surface.is_round else 4) * np.pi / 2
    angles, levels = np.linspace(0, 2 * np.pi, 721), np.linspace(low, high, 5)
    lines = [Trace(angle, heights, row) for angle, row in zip(meridians, surface.at(meridians, heights), strict=True)]
    circles = [Trace(level, angles, row) for level, row in zip(levels, surface.at(angles, levels).T, strict=True)]
    caption = f"The {name}'s form within the engagement."
    return traces_picture(caption, f"{name}'s deviation", lines, [] if surface.is_round else circles)


def _plot_residuals(ladder: Ladder, ax: Axes) -> Axes:
    names, residuals = list(ladder.rungs), PPM.of(list(ladder.residuals.values()))
    places = -np.arange(len(names))
    ax.axvline(0, color=GREY, linewidth=0.6)
    if len(ladder.generatrices) > 1:
        singles = PPM.of(ladder.generatrices / ladder.area - 1)
        ax.plot(
            singles,
            np.full(len(singles), places[names.index(BY_GENERATRIX)]),
            "|",
            color=GREY,
            markeredgewidth=0.4,
            markersize=9,
        )
    for name, residual, place in zip(names, residuals, places, strict=True):
        is_own = name == ladder.model
        ax.plot(residual, place, "s" if is_own else "o", color=VERMILION if is_own else BLUE, markersize=5)
        text = "the result" if is_own else f"{residual + 0:+.2f}".replace("-", "−")
        ax.annotate(
            text,
            (residual, place),
            xytext=(0, 7),
            textcoords="offset points",
            ha="center",
            fontsize="x-small",
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.6},
        )
    labels = [name.replace(" along", "\nalong").replace(" between", "\nbetween").replace(", ", ",\n") for name in names]
    ax.set_yticks(places, labels, fontsize="small")
    ax.margins(x=0.2, y=0.15)
    return finish(ax, ("residual", PPM), ("", ""))


def ladder_picture(ladder: Ladder) -> Picture:
    caption = "The unrolled gap, and each model's area less the result; ticks mark single generatrices."
    return panels(caption, [partial(plot_gap_map, ladder.design), partial(_plot_residuals, ladder)])


def plot_floats(ladder: Ladder, ax: Axes) -> Axes:
    positions, areas = np.array(ladder.floats).T
    ax.plot(n.units().length.of(positions), PPM.of(areas / ladder.area - 1), **look(0, marked=True))
    return finish(ax, (ladder.float_position, n.units().length), ("change of area", PPM))
