"""Fall rates against jacket pressure, and the stall curve, whether measured or computed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from studies.distortion.stall import Run, trend
from studies.figures.style import MOST_IN_LEGEND, dots, finish, look
from studies.output.notation import MM_PER_MINUTE, mpa

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_runs(runs: Sequence[Run], ax: Axes) -> Axes:
    """Open marks were left out of the fit."""
    for index, run in enumerate(runs[:: -(-len(runs) // MOST_IN_LEGEND)]):
        root = np.cbrt(run.fall_rate / MM_PER_MINUTE)
        ax.plot(run.jacket[run.used] / 1e6, root[run.used], **dots(index), label=mpa(run.pressure))
        ax.plot(run.jacket[~run.used] / 1e6, root[~run.used], **dots(index), markerfacecolor="white")
        ends = np.array([0, np.cbrt(run.fall_rate.max())])
        ax.plot((run.line[0] + run.line[1] * ends) / 1e6, ends / np.cbrt(MM_PER_MINUTE), **look(index), linewidth=0.7)
    ax.set_ylim(bottom=0)
    return finish(ax, ("jacket pressure", "MPa"), ("∛(fall rate)", "∛(mm/min)"))


def plot_stall_curve(runs: Sequence[Run], ax: Axes, closing: Sequence[float] = ()) -> Axes:
    pressures, stalls = [run.pressure for run in runs], [run.stall for run in runs]
    intercept, slope = trend(pressures, stalls)
    ends = np.array([0, max(pressures)])
    ax.plot(np.array(pressures) / 1e6, np.array(stalls) / 1e6, **dots(0), label="extrapolated")
    if len(runs) > 1:
        ax.plot(ends / 1e6, (intercept + slope * ends) / 1e6, **look(0), linewidth=0.7)
    if closing:
        ax.plot(np.array(pressures) / 1e6, np.array(closing) / 1e6, **dots(1), label="gap closes")
    ax.set_xlim(left=0)
    return finish(ax, ("P", "MPa"), ("stall pressure $P_z$", "MPa"))
