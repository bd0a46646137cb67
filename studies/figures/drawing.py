"""The design as a drawing: its section, its dimensions, and each load and support."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from geometries import Design
from geometries.arrays import Array
from geometries.design.loading import DesignSource, as_design
from geometries.shapes.assembly import Assembly, Bearing
from geometries.shapes.outline import Body, Edge, Tag, polygon
from studies.figures import layout
from studies.figures.dimensions import Paper, dimension, room_for_dimensions
from studies.figures.style import BLUE, CENTRE_LINE, METALS, axes
from studies.figures.symbols import ARROW, BEARINGS, Symbol
from studies.figures.symbols import LOADS as LOADS
from studies.output import notation as n

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SMALL = 0.833
"""Matplotlib's "small" type, as a share of the usual."""
_SLIMMEST = 0.28
"""A section whose radius is less than this share of its length is stretched."""
_SHRINKING = (1.0, 0.75, 0.55, 0.4, 0.3)
"""The sizes at which a symbol is tried. Where even the last has no room, the face's coloured line must do."""
# In letters' heights.
_MARGIN, _LEGEND_ROW, _LEGEND_WIDTH = 2.2, 1.45, 23
_NARROWEST_WITH_LEGEND_BESIDE = 55


def _fitted(assembly: Assembly, width: float, height: float) -> Paper:
    """The largest drawing that fits a box, whose size is in letters' heights, with its dimensions round it."""
    outlines = np.concatenate([polygon(body.edges) for body in assembly.bodies])
    radius, length = outlines.real.max(), np.ptp(outlines.imag)
    stretch = max(1.0, round(2 * _SLIMMEST * length / radius) / 2)
    beneath, beside = room_for_dimensions(assembly)
    by_height = max(height - beneath - _MARGIN, 5) / length
    by_width = max(width - beside - _MARGIN, 5) / (2 * stretch * radius)
    return Paper(min(by_height, by_width), stretch)


def _both_halves(places: Array) -> list[Array]:
    return [places, -places.conjugate()]


def _draw_metal(ax: Axes, paper: Paper, assembly: Assembly) -> list[Array]:
    regions = [region for body in assembly.bodies for region in body.regions]
    outlines = [paper.at(polygon(region.loop)) for region in regions]
    for region, outline, (name, fill) in zip(regions, outlines, METALS.items(), strict=False):
        for index, half in enumerate(_both_halves(outline)):
            ax.fill(half.real, half.imag, facecolor=fill, edgecolor=fill, linewidth=0.3, label=None if index else name)
        surface = tuple(edge for edge in region.loop if edge.tag != Tag.AXIS)
        _trace(ax, paper, surface, {"color": "black", "linewidth": 0.6, "solid_capstyle": "projecting"})
    if assembly.cylinder.sliding_joint:
        from matplotlib.patheffects import withStroke

        double_line = {
            "color": "white",
            "linewidth": 1.2,
            "path_effects": [withStroke(linewidth=2.4, foreground="black")],
        }
        _trace(ax, paper, assembly.cylinder.tagged(Tag.BOND), double_line | {"label": "sliding joint"})
    return outlines


def _trace(ax: Axes, paper: Paper, edges: tuple[Edge, ...], style: dict[str, Any]) -> None:
    line = np.concatenate([[*paper.at(np.append(edge.points(), edge.end)), np.nan] for edge in edges])
    line = np.concatenate(_both_halves(line))
    style = {"solid_capstyle": "butt", **style}
    ax.plot(line.real, line.imag, **style)


def _placed(symbol: Symbol, edge: Edge, paper: Paper, metal: list[Array]) -> list[Array]:
    """The strokes of the symbols along an edge, each as large as the room in front of the face allows."""
    from matplotlib.path import Path

    length = np.abs(np.diff(paper.at(edge.at(np.linspace(0, 1, 9))))).sum()
    count = round(length / symbol.pitch) if symbol is ARROW else max(1, round(length / symbol.pitch))
    shares = (np.arange(count) + 0.5) / max(count, 1)
    tips = paper.at(edge.at(shares))
    outward = np.array([paper.outward(edge.direction(share)) for share in shares])
    # An arrow leaves as much room again, for the one on the face opposite.
    reach = np.concatenate([*symbol.strokes, np.linspace(0.15, 2.7 if symbol is ARROW else 1.2, 8)])
    trials = tips[:, None, None] + outward[:, None, None] * np.multiply.outer(_SHRINKING, reach)
    points = np.column_stack([trials.real.ravel(), trials.imag.ravel()])
    blocked = (points[:, 0] < 0) & (symbol is ARROW)
    for outline in metal if count else ():
        blocked |= Path(np.column_stack([outline.real, outline.imag])).contains_points(points)
    fits: Any = ~blocked.reshape(trials.shape).any(axis=2)
    return [
        half
        for tip, way, sizes in zip(tips, outward, fits, strict=True)
        if sizes.any()
        for stroke in symbol.strokes
        for half in _both_halves(tip + way * _SHRINKING[sizes.argmax()] * stroke)
    ]


def _draw_symbols(ax: Axes, symbol: Symbol, strokes: list[Array], colour: str) -> None:
    from matplotlib.collections import PolyCollection

    lines = [np.column_stack([stroke.real, stroke.imag]) for stroke in strokes]
    fill = colour if symbol.filled else "none"
    ax.add_collection(PolyCollection(lines, closed=False, facecolors=fill, edgecolors=colour, linewidths=0.6, zorder=3))


def _draw_pressures(ax: Axes, paper: Paper, assembly: Assembly, metal: list[Array]) -> None:
    for tag, (name, style) in LOADS.items():
        bodies = [assembly.cylinder] if tag == Tag.GAP else assembly.bodies
        edges = tuple(edge for body in bodies for edge in body.tagged(tag))
        if tag == Tag.SUPPORT or not edges:
            continue
        _trace(ax, paper, edges, style | {"linewidth": 1.8, "label": name})
        if tag != Tag.GAP:
            arrows = [stroke for edge in edges for stroke in _placed(ARROW, edge, paper, metal)]
            _draw_symbols(ax, ARROW, arrows, style["color"])


def bearing_name(bearing: Bearing) -> str:
    return f"contact, friction {bearing.friction:g}" if bearing.kind == "contact" else bearing.kind


def holder_of(body: Body, assembly: Assembly) -> str:
    return "weights" if body.name == assembly.floating else "seat"


def _draw_bearings(ax: Axes, paper: Paper, assembly: Assembly, metal: list[Array]) -> None:
    from matplotlib.path import Path

    for body, bearing in zip(assembly.bodies, assembly.bearings, strict=True):
        symbol, edges = BEARINGS[bearing.kind], body.tagged(Tag.SUPPORT)
        _trace(ax, paper, edges, {"color": BLUE, "linewidth": 1.8})
        _draw_symbols(ax, symbol, [stroke for edge in edges for stroke in _placed(symbol, edge, paper, metal)], BLUE)
        pieces = [Path(np.column_stack([stroke.imag, stroke.real - 0.6])) for stroke in symbol.strokes]
        ax.plot(
            [], [], marker=Path.make_compound_path(*pieces), markersize=8, markeredgewidth=0.7, linestyle="none",
            color=BLUE, fillstyle="full" if symbol.filled else "none",
            label=f"{holder_of(body, assembly)}: {bearing_name(bearing)}",
        )  # fmt: skip


def _legend(ax: Axes, assembly: Assembly, paper: Paper, beside: bool) -> int:
    """Returns its number of lines."""
    unit = "inches" if n.units().length.name == "in" else n.units().length.name
    notes = [f"Diameters and heights z in {unit}", f"Radial clearance {n.gap(assembly.clearance)}"]
    if paper.stretch != 1:
        notes.append(f"Radii stretched × {paper.stretch:g}")
    handles, names = ax.get_legend_handles_labels()
    columns = 1 if beside else 2
    ax.legend(
        handles, names, title="\n".join(notes), ncols=columns, frameon=False, alignment="left",
        loc="center left" if beside else "upper center", bbox_to_anchor=(1, 0.55) if beside else (0.5, 0),
        fontsize="small", title_fontsize="small", handlelength=2.2, columnspacing=1.4,
        labelspacing=0.7 if beside else 0.4, borderpad=0, borderaxespad=2 if beside else 0,
    )  # fmt: skip
    return math.ceil(len(names) / columns) + len(notes)


def _draw(assembly: Assembly, ax: Axes, width: float, height: float) -> int:
    """Within a box whose size is in letters' heights. Returns the number of lines of legend beneath it."""
    beside = width > _NARROWEST_WITH_LEGEND_BESIDE
    paper = _fitted(assembly, width - _LEGEND_WIDTH if beside else width, height)
    metal = _draw_metal(ax, paper, assembly)
    _draw_pressures(ax, paper, assembly, metal)
    _draw_bearings(ax, paper, assembly, metal)
    points = np.concatenate(metal)
    left, bottom, top = -points.real.max() - _MARGIN, points.imag.min() - _MARGIN, points.imag.max() + _MARGIN
    ax.plot([0, 0], [bottom, top], **CENTRE_LINE)
    extent = np.append(dimension(ax, paper, assembly), complex(left, top))
    ax.set_xlim(extent.real.min(), extent.real.max())
    ax.set_ylim(extent.imag.min(), extent.imag.max())
    ax.set_aspect("equal")
    ax.set_axis_off()
    lines = _legend(ax, assembly, paper, beside)
    return 0 if beside else lines


def design_figure(design: Design, figure: Figure, tallest: float = 0.8) -> Axes:
    """`tallest` is the drawing's greatest height over the width of a page."""
    letter = _SMALL * layout.em()
    [[ax]] = layout.grid(figure, 1)
    width = figure.get_figwidth() / letter - 1
    lines_beneath = _draw(design.assembly, ax, width, width * (1.25 if layout.is_narrow(figure) else tallest))
    drawn_width, drawn_height = np.ptp(ax.get_xlim()), np.ptp(ax.get_ylim())
    with_legend = drawn_width if lines_beneath else drawn_width + _LEGEND_WIDTH
    height = drawn_height if lines_beneath else max(drawn_height, 26)  # room for the longest legend
    beneath = _LEGEND_ROW * lines_beneath + 0.5
    figure.set_figheight((height + beneath + 0.5) * letter)
    left = 0.5 + (width - with_legend) / 2
    layout.place(ax, left * letter, beneath * letter, drawn_width * letter, height * letter)
    return ax


def plot_design(design: DesignSource, ax: Axes | None = None) -> Axes:
    """The section, with its dimensions, each load in its own colour and line, and each bearing's symbol."""
    design = as_design(design)
    with n.units_of(design):
        if ax is None:
            return design_figure(design, layout.sheet())
        width, height = (side / (_SMALL * layout.em()) for side in layout.inches(axes(ax)))
        _draw(design.assembly, ax, width, height)
    return ax
