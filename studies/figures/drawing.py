"""The design as a drawing: its section, its dimensions, and each load and support."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from geometries import Design
from geometries.arrays import Array
from geometries.shapes.outline import Body, Edge, Tag, polygon
from studies.figures.style import BLUE, GREEN, GREY, ORANGE, VERMILION, axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LOADS: dict[Tag, tuple[str, dict[str, Any]]] = {
    Tag.SYSTEM: ("system pressure P", {"color": VERMILION, "linestyle": "-"}),
    Tag.GAP: ("gap pressure p(z)", {"color": ORANGE, "linestyle": (0, (1, 0.6))}),
    Tag.JACKET: ("jacket pressure", {"color": GREEN, "linestyle": (0, (3, 1))}),
    Tag.SUPPORT: ("support", {"color": BLUE, "linestyle": "-"}),
}
_FILLS = ("#e6e6e6", "#c9c9c9", "#a8a8a8")
_MOST_DIMENSIONS = 14
_WEDGE, _ARROWHEAD = np.array([[0, 0.8 + 0.45j, 0.8 - 0.45j], [0, 0.6 + 0.2j, 0.6 - 0.2j]])


def _spread(places: Array, apart: float) -> Array:
    """Ascending places moved as little as possible, so that they lie at least this far apart."""
    from scipy.optimize import isotonic_regression

    steps = apart * np.arange(len(places))
    return isotonic_regression(places - steps).x + steps


def _landmarks(bodies: tuple[Body, Body]) -> list[complex]:
    """Points worth a dimension, the ends of loads and supports first."""
    ranked = []
    for body in bodies:
        for region in body.regions:
            for before, edge in zip(region.loop[-1:] + region.loop[:-1], region.loop, strict=True):
                ranked.append(
                    (before.tag == edge.tag, bool(before.turn or edge.turn), -before.length - edge.length, edge.start)
                )
    return [item[-1] for item in sorted(ranked, key=lambda item: item[:-1])]


def _dimension(ax: Axes, points: list[complex], edge: float, letter: float, upright: bool) -> Array:
    """Ordinate dimensions: a thin line from each feature out to its figure. `upright` gives heights, else diameters."""
    turn = (lambda point: point) if upright else (lambda point: 1j * point.conjugate())
    chosen: dict[float, complex] = {}
    for point in map(turn, points):
        if (upright or point.imag > 1e-6) and len(chosen) < _MOST_DIMENSIONS:
            chosen.setdefault(round(point.imag, 6), point)
    places, outward = np.array(sorted(chosen)), 1 if upright else -1
    moved = _spread(places, 1.35 * letter)
    for place, spot in zip(places, moved, strict=True):
        line = turn(np.array([chosen[place], complex(edge, place), complex(edge + outward * 2 * letter, spot)]))
        ax.plot(line.real, line.imag, color=GREY, linewidth=0.35, zorder=0.5)
        text, where = (
            f"{place + 0:.6g}" if upright else f"⌀{2 * place:.6g}",
            line[-1] + turn(complex(outward * 0.3 * letter)),
        )
        ax.text(
            where.real,
            where.imag,
            text,
            fontsize="small",
            rotation=0 if upright else 90,
            ha="left" if upright else "center",
            va="center" if upright else "top",
        )
    return moved


def _mark(ax: Axes, edge: Edge, letter: float) -> None:
    """Arrows onto a loaded edge; wedges on a supported one."""
    count = max(1, round(edge.length * 1e3 / (2.2 * letter)))
    shares = (np.arange(count) + 0.5) / count
    tips, inward = edge.at(shares) * 1e3, np.array([1j * edge.direction(share) for share in shares])
    colour = LOADS[edge.tag][1]["color"]
    for tip, way in zip(tips, inward * letter, strict=True):
        wedge = tip - way * (_WEDGE if edge.tag == Tag.SUPPORT else _ARROWHEAD)
        ax.fill(
            wedge.real,
            wedge.imag,
            facecolor="white" if edge.tag == Tag.SUPPORT else colour,
            edgecolor=colour,
            linewidth=0.6,
            zorder=2.5,
        )
        if edge.tag != Tag.SUPPORT:
            ax.plot([tip.real, (tip - 1.2 * way).real], [tip.imag, (tip - 1.2 * way).imag], color=colour, linewidth=0.6)


def plot_design(design: Design, ax: Axes | None = None) -> Axes:
    """Half of the section, with dimensions in mm, and each load and support in its own colour and line."""
    from matplotlib.font_manager import FontProperties

    ax, bodies = axes(ax, 6.0), design.assembly.bodies
    low, high = (1e3 * extreme(body.bounds[end].imag for body in bodies) for end, extreme in enumerate((min, max)))
    wide = 1e3 * max(body.bounds[1].real for body in bodies)
    per_letter = FontProperties(size="small").get_size_in_points() * ax.figure.dpi / 72
    box = np.multiply(ax.get_position(original=True).size, ax.figure.bbox.size) / per_letter
    letter = max(wide / max(box[0] - 12, 5), (high - low) / max(box[1] - 12, 5))
    regions = [region for body in bodies for region in body.regions]
    for region, fill, name in zip(regions, _FILLS, ("piston", "cylinder", "sleeve"), strict=False):
        points = polygon(region.loop) * 1e3
        ax.fill(points.real, points.imag, facecolor=fill, edgecolor="black", linewidth=0.6, label=name)
    for tag, (name, style) in LOADS.items():
        for index, edge in enumerate(bodies[1].tagged(tag) + (bodies[0].tagged(tag) if tag != Tag.GAP else ())):
            points = np.append(edge.points(), edge.end) * 1e3
            ax.plot(
                points.real, points.imag, **style, linewidth=2.2, solid_capstyle="butt", label=None if index else name
            )
            if tag != Tag.GAP:
                _mark(ax, edge, letter)
    ax.plot([0, 0], [low - 2 * letter, high + 2 * letter], color="black", linewidth=0.5, linestyle=(0, (10, 2, 1, 2)))
    landmarks = [point * 1e3 for point in _landmarks(bodies)]
    heights = _dimension(ax, landmarks, wide + 2 * letter, letter, upright=True)
    radii = _dimension(ax, landmarks, low - 2 * letter, letter, upright=False)
    ax.update_datalim(
        [(min(0, radii[0]) - letter, low - 10 * letter), (wide + 8 * letter, max(high, heights[-1]) + 2 * letter)]
    )
    ax.margins(0)
    ax.set_aspect("equal")
    ax.set_axis_off()
    beside = box[0] > 45
    ax.legend(
        title=f"Diameters and heights z in mm\nRadial clearance {design.assembly.clearance * 1e9:.4g} nm",
        frameon=False,
        loc="upper left" if beside else "upper center",
        bbox_to_anchor=(1, 1) if beside else (0.5, 0),
        ncols=1 if beside else 2,
        fontsize="small",
        title_fontsize="small",
        alignment="left",
        handlelength=2.6,
    )
    return ax
