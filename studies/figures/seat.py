"""The pressure and shear on the faces that hold the parts, and where they lift, stick and slip."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from fem import Solution
from geometries.arrays import Array
from geometries.reading.fields import choose
from studies.figures import layout
from studies.figures.style import GREY, axes, check_solved, finish, look
from studies.output import notation as n

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from fem import Seat

_STATES: dict[str, tuple[str, dict[str, Any]]] = {
    "lifted": ("lifts", {"facecolor": "white", "edgecolor": "#b0b0b0", "hatch": "...."}),
    "stuck": ("sticks", {"facecolor": "#d2d2d2"}),
    "slipping": ("slips", {"facecolor": "#fbeccb"}),
    "pulling": ("is pulled", {"facecolor": "#fbeccb", "edgecolor": "#d99a6c", "hatch": "////"}),
}
_NOISE = 1e-6
"""A stress of less than this share of the system pressure is rounding."""
_EDGE_SHARE = 0.02
"""The pressure has no limit at a sharp edge, so this share of the face's width may run off the scale."""


def _stretches(radius: Array, states: Array) -> list[tuple[float, float, str]]:
    """Each run of nodes in one state, from halfway to its neighbours."""
    borders = np.concatenate([radius[:1], (radius[1:] + radius[:-1]) / 2, radius[-1:]])
    firsts = np.flatnonzero(np.append(True, states[1:] != states[:-1]))
    pasts = np.append(firsts[1:], len(states))
    return [(borders[first], borders[past], str(states[first])) for first, past in zip(firsts, pasts, strict=True)]


def _limits(seat: Seat) -> tuple[float, float]:
    sampled = []
    for face in np.unique(seat.face):
        on_face = seat.face == face
        radius = seat.radius[on_face]
        places = np.linspace(radius[0], radius[-1], 200)
        sampled += [np.interp(places, radius, values[on_face]) for values in (seat.pressure, seat.shear)]
    low = min(0.0, *(np.quantile(values, _EDGE_SHARE) for values in sampled))
    high = max(0.0, *(np.quantile(values, 1 - _EDGE_SHARE) for values in sampled))
    return low, high


def draw_seat(seat: Seat, holder: str, system_pressure: float, ax: Axes) -> Axes:
    """`holder` is what bears on the face: the seat or the weights."""
    shown = n.units()
    low, high = _limits(seat)
    carries_nothing = high - low < 1e-9 * system_pressure
    states = np.where(seat.pressure < -_NOISE * system_pressure, "pulling", seat.state)
    named: set[str] = set()

    def once(name: str) -> str | None:
        if name in named:
            return None
        named.add(name)
        return name

    for face in np.unique(seat.face):
        on_face = seat.face == face
        radius = shown.length.of(seat.radius[on_face])
        ax.plot(radius, shown.pressure.of(seat.pressure[on_face]), **look(0), label=once("pressure"))
        if np.abs(seat.shear).max() > _NOISE * system_pressure:
            ax.plot(radius, shown.pressure.of(seat.shear[on_face]), **look(1), label=once("shear, outward"))
        for start, end, state in _stretches(radius, states[on_face]):
            name, style = _STATES[state]
            ax.axvspan(start, end, **style, linewidth=0, zorder=0.4, label=once(name))
    ax.axhline(0, color="black", linewidth=0.6)
    margin = 0.1 * system_pressure if carries_nothing else 0.12 * (high - low)
    ax.set_ylim(*shown.pressure.of([low - margin, high + 2 * margin]))
    ax.margins(x=0)
    ax.locator_params(axis="x", nbins=5)
    bearing = f"contact, friction {seat.friction:g}" if seat.bearing == "contact" else seat.bearing
    words = f"{holder.capitalize()}, on the {seat.part}: {bearing}" + ("\ncarries no force" if carries_nothing else "")
    behind = {"facecolor": "white", "edgecolor": GREY, "linewidth": 0.4, "pad": 2}
    ax.text(0.5, 0.96, words, transform=ax.transAxes, ha="center", va="top", fontsize="small", bbox=behind)
    finish(ax, ("r", shown.length), ("stress on the face", shown.pressure))
    ax.grid(False)
    return ax


def _seats(solution: Solution, pressure: float | None) -> dict[str, Seat]:
    piston, cylinder = solution.point_at(pressure).seats
    if solution.design.assembly.floating == "piston":
        return {"seat": cylinder, "weights": piston}
    return {"seat": piston, "weights": cylinder}


def seats_figure(solution: Solution, figure: Figure) -> None:
    """The seat and the weights at the highest pressure: side by side, or in a column one above the other."""
    pressure = solution.highest.pressure
    plots = [partial(draw_seat, seat, holder, pressure) for holder, seat in _seats(solution, None).items()]
    layout.side_by_side(plots, figure)


def plot_seat(solution: Solution, ax: Axes | None = None, pressure: float | None = None, face: str = "seat") -> Axes:
    """The pressure and shear on a bearing face, and where it lifts, sticks and slips, at one pressure (the highest).

    `face` is seat, for the fixed part, or weights, for the floating one.
    """
    check_solved(solution)
    seats = _seats(solution, pressure)
    holder = choose("face", face, seats)
    with n.units_of(solution):
        return draw_seat(seats[holder], holder, solution.point_at(pressure).pressure, axes(ax))
