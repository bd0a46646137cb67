"""One look for every figure. Lines differ in dash and marker as well as in colour, so that grey print loses nothing."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from fem import Solution
from geometries.display_units import Unit
from geometries.errors import InputError, wrong_argument
from studies.figures.layout import is_narrow, legend_columns
from studies.output.blocks import Picture, label
from studies.output.lettering import literal as literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's palette, which survives the common kinds of colour blindness.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"
GREY, PALE = "#555555", "#dddddd"
COLOUR_MAP, SIGNED_COLOUR_MAP = "cividis", "RdBu_r"
METALS = {"piston": "#e6e6e6", "cylinder": "#c9c9c9", "sleeve": "#a8a8a8"}
CENTRE_LINE: dict[str, Any] = {"color": "black", "linewidth": 0.5, "linestyle": (0, (10, 2, 1, 2))}
_COLOURS = (BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY)
_DASHES = ("-", "--", "-.", (0, (1, 1)), (0, (5, 1, 1, 1, 1, 1)), (0, (7, 2)))
_MARKERS = "osD^vP"
MOST_IN_LEGEND = len(_COLOURS)


def look(index: int, marked: bool = False, **changes: Any) -> dict[str, Any]:
    """The style of the line with this number."""
    index %= len(_COLOURS)
    marker = _MARKERS[index] if marked else ""
    return {"color": _COLOURS[index], "linestyle": _DASHES[index], "marker": marker, **changes}


def dots(index: int) -> dict[str, Any]:
    return look(index, marked=True, linestyle="none")


def axes(ax: Axes | None, height: float = 3.8) -> Axes:
    """The given axes, or new ones on a figure that pyplot does not know of."""
    from matplotlib.axes import Axes

    from studies.output.images import Sheet

    if ax is None:
        return Sheet(figsize=(6.4, height), layout="compressed").add_subplot()
    if not isinstance(ax, Axes):
        raise wrong_argument("ax", ax, "matplotlib's Axes, or None for a new figure")
    return ax


def check_solved(solution: object) -> None:
    """Functions that draw or export a solution solve nothing themselves."""
    if not isinstance(solution, Solution):
        raise wrong_argument("solution", solution, 'a Solution, such as solve("pg39") returns')
    if not solution.points:
        raise InputError(f"{solution.design.name}: no pressure has a result, so there is nothing to show.")


Axis = tuple[str, Unit | str]
"""What an axis shows: a quantity's name and its unit."""


def axis_label(quantity: str, unit: Unit | str) -> str:
    return label(quantity, unit.name if isinstance(unit, Unit) else unit)


def finish(ax: Axes, x: Axis, y: Axis, legend: bool = True) -> Axes:
    """Axis labels as quantity / unit, a light grid, and the legend above, where it can hide no data."""
    ax.set_xlabel(axis_label(*x))
    ax.set_ylabel(axis_label(*y))
    ax.grid(color="#e8e8e8", linewidth=0.6)
    ax.set_axisbelow(True)
    if legend:
        legend_above(ax)
    return ax


def legend_above(ax: Axes) -> None:
    handles, names = ax.get_legend_handles_labels()
    if names:
        ax.legend(
            handles, names, loc="lower left", bbox_to_anchor=(0, 1), ncols=legend_columns(ax, names),
            frameon=False, fontsize="small", borderaxespad=0.2, borderpad=0, columnspacing=1.2, handlelength=2.4,
            labelspacing=0.3, handletextpad=0.6,
        )  # fmt: skip


def single(caption: str, plot: Callable[[Axes], object], aspect: float = 0.5) -> Picture:
    return panels(caption, [plot], aspect)


def panels(caption: str, plots: Sequence[Callable[[Axes], object]], aspect: float = 0.45) -> Picture:
    """Plots side by side; in a journal's column, one above the other."""

    def draw(figure: Figure) -> None:
        width, height = figure.get_size_inches()
        stacked = is_narrow(figure) and len(plots) > 1
        if stacked:
            figure.set_size_inches(width, height * len(plots))
        rows, columns = (len(plots), 1) if stacked else (1, len(plots))
        grid = figure.subplots(rows, columns, squeeze=False)
        for plot, ax in zip(plots, grid.ravel(), strict=True):
            plot(ax)

    return Picture(caption, draw, aspect)
