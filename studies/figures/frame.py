"""Axes for a half section. It lies down where they are wide, and is stretched to fill them, which the label says."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from geometries.arrays import Array
from studies.figures import layout
from studies.figures.style import CENTRE_LINE, axis_label
from studies.output import notation as n

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.backend_bases import RendererBase

_MARGIN = 0.035
_TRUE_TO_SCALE = 1.05
"""A stretch of less than this is not worth a word."""


class Frame:
    """Turns points r + iz, in metres, into those of the plot."""

    def __init__(self, ax: Axes, lying: bool | None = None) -> None:
        width, height = layout.inches(ax)
        self.ax = ax
        self.lying = width > height if lying is None else lying
        self.unit = n.units().length

    def xy(self, points: Array) -> tuple[Array, Array]:
        r, z = self.unit.of(points.real), self.unit.of(points.imag)
        return (z, r) if self.lying else (r, z)

    def outline(self, points: Array, **style: Any) -> None:
        self.ax.plot(*self.xy(np.append(points, points[0])), **style)

    def enclose(self, points: Array) -> None:
        """Set the limits round these points and the axis of symmetry, and label the axes."""
        x, y = self.xy(np.append(points, 1j * points[0].imag))
        self.ax.set_xlim(x.min() - _MARGIN * np.ptp(x), x.max() + _MARGIN * np.ptp(x))
        self.ax.set_ylim(y.min() - _MARGIN * np.ptp(y), y.max() + _MARGIN * np.ptp(y))
        (self.ax.axhline if self.lying else self.ax.axvline)(0, **CENTRE_LINE)
        self.ax.set_xlabel(axis_label("z" if self.lying else "r", self.unit))
        self.ax.locator_params(nbins=6)
        self.ax.set_ylabel(axis_label("r" if self.lying else "z", self.unit))
        self._relabel_when_drawn()

    def _label_stretch(self) -> None:
        width, height = layout.inches(self.ax)
        stretch = height / width / self.true_aspect
        across, up = ("z", "r") if self.lying else ("r", "z")
        label = axis_label(up, self.unit)
        if stretch > _TRUE_TO_SCALE:
            label += f" (stretched × {stretch:.2g})"
        elif 1 / stretch > _TRUE_TO_SCALE:
            label += f" ({across} stretched × {1 / stretch:.2g})"
        self.ax.set_ylabel(label)

    def _relabel_when_drawn(self) -> None:
        """The stretch is known only once the caller has laid out the figure."""
        from matplotlib.artist import Artist

        label_stretch = self._label_stretch

        class Relabeller(Artist):
            zorder = -1

            def draw(self, renderer: RendererBase) -> None:
                label_stretch()

        self.ax.add_artist(Relabeller()).set_in_layout(False)

    @property
    def true_aspect(self) -> float:
        """The axes' height over their width at which nothing is stretched."""
        return float(np.ptp(self.ax.get_ylim()) / np.ptp(self.ax.get_xlim()))

    def aspect_within(self, limits: Sequence[float]) -> float:
        """The true aspect if it lies within these limits, or nearly; else the nearer limit."""
        least, most = limits
        if least / 1.15 < self.true_aspect < most * 1.15:
            return self.true_aspect
        return min(max(self.true_aspect, least), most)
