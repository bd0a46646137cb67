"""Axes in rows and columns, with margins worked out from their labels' lengths.

Matplotlib's layout engines draw a figure several times over to measure it, which takes most of a report's time, and
they cannot give a section the exact proportions that it asks for.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.figure import Figure, SubFigure

# In ems, the size of the type.
_DIGIT, _LINE, _TICK, _EDGE = 0.64, 1.25, 1.1, 0.5
_SIGNS = {"−": 0.84, ".": 0.32}
COLOUR_BAR = (1.02, 0.0, 0.025, 1.0)
"""Where a colour bar stands, in its axes' own coordinates."""


def em() -> float:
    """The size of the type, in inches."""
    from matplotlib import rcParams

    return float(rcParams["font.size"]) / 72


def inches(ax: Axes) -> tuple[float, float]:
    """The width and height of the box that the axes have been given."""
    box, sheet = ax.get_position(original=True), ax.figure.bbox
    return box.width * sheet.width / ax.figure.dpi, box.height * sheet.height / ax.figure.dpi


def is_narrow(figure: Figure | SubFigure) -> bool:
    """Whether it is for a journal's column."""
    return figure.bbox.width / figure.dpi < 5


def sheet() -> Figure:
    """An empty figure of a page's width, which pyplot does not know of."""
    from studies.output.images import WIDTHS, Sheet

    return Sheet(figsize=(WIDTHS["page"], WIDTHS["page"] / 2))


def grid(figure: Figure, rows: int, columns: int = 1, share_x: bool = False) -> list[list[Axes]]:
    """Axes of about their final width, to be drawn on and then placed by `arrange`."""
    figure.set_layout_engine(None)
    spacing = {"left": 0.18 if is_narrow(figure) else 0.11, "right": 0.98, "wspace": 0.25}
    return figure.subplots(rows, columns, sharex=share_x, squeeze=False, gridspec_kw=spacing).tolist()


def legend_columns(ax: Axes, names: Sequence[str]) -> int:
    """As many as fit side by side above the axes."""
    room = inches(ax)[0] / em()
    for count in range(len(names), 1, -1):
        columns = np.array_split([len(name) for name in names], count)
        if sum(0.48 * column.max() + 3.6 for column in columns) <= room + 1:
            return count
    return 1


def _lines(text: str) -> int:
    return text.count("\n") + 1 if text else 0


def _tick_room(axis: Axis) -> float:
    """The width of the widest label among the ticks that show, with the tick itself."""
    low, high = sorted(axis.get_view_interval())
    places, slack = axis.get_majorticklocs(), 1e-9 * (high - low)
    labels = axis.get_major_formatter().format_ticks(list(places))
    shown = [label for place, label in zip(places, labels, strict=True) if low - slack <= place <= high + slack]
    if axis.get_scale() == "log":
        return _TICK + 2.8
    lines = [line for label in shown for line in label.split("\n")]
    if any(letter.isalpha() for line in lines for letter in line):
        return _TICK + 0.48 * max(map(len, lines))
    return _TICK + max((sum(_SIGNS.get(letter, _DIGIT) for letter in line) for line in lines), default=0)


def _above(ax: Axes) -> float:
    room = _EDGE + 1.1 * _lines(ax.get_title(loc="left"))
    if legend := ax.get_legend():
        room += legend.get_window_extent().height / ax.figure.dpi / em()
    return room + (0.4 if room > _EDGE else 0)


def _below(ax: Axes) -> float:
    return _TICK + 2 * _LINE + _EDGE if ax.get_xlabel() else _EDGE


def _right(ax: Axes) -> float:
    for bar in ax.child_axes:
        beside = (COLOUR_BAR[0] + COLOUR_BAR[2] - 1) * inches(ax)[0] / em()
        return beside + _tick_room(bar.yaxis) + _LINE * _lines(bar.get_ylabel()) + 2 * _EDGE
    return 1.9  # half of the last tick's label


def arrange(rows: Sequence[Sequence[Axes]], aspects: Sequence[float], shares: Sequence[float] = ()) -> None:
    """Place the axes, and give their figure the height that they need.

    `aspects` holds each row's height over the width of its first axes, and `shares` the columns' relative widths.
    """
    figure: Figure = rows[0][0].figure  # type: ignore[assignment]
    columns, unit = list(zip(*rows, strict=True)), em()
    shares = shares or [1] * len(columns)
    ticks: list[float] = []
    for attempt in range(5):  # the ticks depend on the size, and the margins on the ticks
        needed = [max(_tick_room(ax.yaxis) for ax in column) * unit for column in columns]
        if attempt > 1:  # from here on a margin only grows, or two sets of ticks could take turns for ever
            needed = [max(both) for both in zip(needed, ticks, strict=True)]
            if needed == ticks:
                break
        ticks = needed
        names = [max(_LINE * _lines(ax.get_ylabel()) + _EDGE for ax in column) * unit for column in columns]
        rights = [max(map(_right, column)) * unit for column in columns]
        free = figure.get_figwidth() - sum(ticks) - sum(names) - sum(rights)
        widths = [free * share / sum(shares) for share in shares]
        heights = [aspect * widths[0] for aspect in aspects]
        aboves = [max(map(_above, row)) * unit for row in rows]
        belows = [max(map(_below, row)) * unit for row in rows]
        figure.set_figheight(sum(heights) + sum(aboves) + sum(belows))
        top = figure.get_figheight()
        for row, height, above, below in zip(rows, heights, aboves, belows, strict=True):
            top, left = top - above, 0.0
            for ax, width, tick, name, right in zip(row, widths, ticks, names, rights, strict=True):
                left += name + tick
                place(ax, left, top - height, width, height)
                ax.yaxis.set_label_coords(-(tick + 0.2 * unit) / width, 0.5)
                ax.xaxis.set_label_coords(0.5, -(_TICK + _LINE) * unit / height)
                left += width + right
            top -= height + below


def place(ax: Axes, left: float, bottom: float, width: float, height: float) -> None:
    """In inches from the figure's lower left corner."""
    across, up = (side / ax.figure.dpi for side in ax.figure.bbox.size)
    ax.set_position((left / across, bottom / up, width / across, height / up))


def divided(ax: Axes, heights: Sequence[float]) -> list[Axes]:
    """A caller's axes made the lowest of a stack that takes their place, and shares their x."""
    if cell := ax.get_subplotspec():
        cells = cell.subgridspec(len(heights), 1, height_ratios=list(heights))
        ax.set_subplotspec(cells[-1])
        return [*(ax.figure.add_subplot(cells[row], sharex=ax) for row in range(len(heights) - 1)), ax]
    box = ax.get_position()
    tops = [box.y1 - box.height * sum(heights[:row]) / sum(heights) for row in range(len(heights) + 1)]
    boxes = [(box.x0, bottom, box.width, 0.92 * (top - bottom)) for top, bottom in pairwise(tops)]
    ax.set_position(boxes[-1])
    return [*(ax.figure.add_axes(upper, sharex=ax) for upper in boxes[:-1]), ax]


def side_by_side(plots: Sequence[Callable[[Axes], object]], figure: Figure, aspect: float | None = None) -> None:
    """Plots in a row; in a journal's column, one above the other. `aspect` is each one's on a page."""
    narrow = is_narrow(figure)
    rows = grid(figure, len(plots), 1) if narrow else grid(figure, 1, len(plots))
    for plot, ax in zip(plots, list(figure.axes), strict=True):
        plot(ax)
    on_a_page = aspect or (0.45 if len(plots) == 1 else 0.62)
    arrange(rows, [0.7] * len(rows) if narrow else [on_a_page])
