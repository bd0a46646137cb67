"""Fall rates against jacket pressure, and the stall curve, whether measured or computed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from studies.distortion.stall import Run, trend
from studies.figures.style import GREY, MOST_IN_LEGEND, dots, finish, look
from studies.output import notation as n

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_runs(runs: Sequence[Run], ax: Axes) -> Axes:
    """The cube root of the fall rate, which goes as the gap, with the line whose end is the stall pressure."""
    pressure, rate = n.units().pressure, n.units().fall_rate
    every = -(-len(runs) // MOST_IN_LEGEND)
    for index, run in enumerate(runs[::every]):
        jacket, root = run.jacket / pressure.scale, np.cbrt(run.fall_rate / rate.scale)
        ax.plot(jacket[run.used], root[run.used], **dots(index), label=pressure.text(run.pressure))
        ax.plot(jacket[~run.used], root[~run.used], **dots(index), markerfacecolor="white")
        stall, slope = run.line
        ends = np.array([0, np.cbrt(run.fall_rate.max())])
        ax.plot((stall + slope * ends) / pressure.scale, ends / np.cbrt(rate.scale), **look(index), linewidth=0.7)
    if not all(run.used.all() for run in runs):
        note = "open markers:\nnot fitted"
        ax.text(0.97, 0.95, note, transform=ax.transAxes, ha="right", va="top", color=GREY, fontsize="small")
    ax.set_ylim(bottom=0)
    return finish(ax, ("jacket pressure", pressure.name), (f"∛[fall rate / ({rate.name})]", ""))


def plot_stall_curve(runs: Sequence[Run], ax: Axes, closing: Sequence[float | None] = ()) -> Axes:
    """`closing` has, for each run, the jacket pressure at which the model's gap closes, where that is known."""
    unit = n.units().pressure
    pressures, stalls = [run.pressure for run in runs], [run.stall for run in runs]
    shown_pressures = np.array(pressures) / unit.scale
    ax.plot(shown_pressures, np.array(stalls) / unit.scale, **dots(0), label="stall, extrapolated")
    if len(runs) > 1:
        intercept, slope = trend(pressures, stalls)
        ends = np.array([0, max(pressures)])
        ax.plot(ends / unit.scale, (intercept + slope * ends) / unit.scale, **look(0), linewidth=0.7)
    if any(closing):
        ax.plot(shown_pressures, np.array(closing, dtype=float) / unit.scale, **dots(1), label="gap closes")
    ax.set_xlim(left=0)
    return finish(ax, ("P", unit.name), ("jacket pressure", unit.name))
