"""Ordinate dimensions on a drawing: a thin line from each feature out to its diameter or its height."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from geometries.arrays import Array
from geometries.shapes.assembly import Assembly
from geometries.shapes.outline import TOLERANCE, polygon
from studies.figures.style import GREY
from studies.output import notation as n

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST = 16
# In letters' heights.
_CLEAR, _BEND, _APART, _LETTER = 1.8, 1.6, 1.25, 0.64
_RIGHT, _UP = 1 + 0j, 1j


@dataclass(frozen=True)
class Paper:
    """Where a point r + iz lies on a drawing, in letters' heights."""

    scale: float
    stretch: float
    """Of r."""

    def at(self, points: Array | complex) -> Array:
        given = np.asarray(points)
        return self.scale * (self.stretch * given.real + 1j * given.imag)

    def outward(self, direction: complex) -> complex:
        """The direction on paper away from the metal, at an edge that runs this way."""
        along = complex(self.at(direction))
        return -1j * along / abs(along)


def _landmarks(assembly: Assembly) -> list[complex]:
    """Points worth a dimension: the ends of loads and supports first, then sharp corners, then the longer edges."""
    ranked = []
    for body in assembly.bodies:
        for region in body.regions:
            for before, edge in zip(region.loop[-1:] + region.loop[:-1], region.loop, strict=True):
                rank = (before.tag == edge.tag, bool(before.turn or edge.turn), -before.length - edge.length)
                ranked.append((rank, edge.start))
    return [point for _, point in sorted(ranked, key=lambda pair: pair[0])]


def _named(assembly: Assembly) -> tuple[dict[str, complex], dict[str, complex]]:
    """The diameters and the heights as they are written, each with the nearest point that has it."""
    unit = n.units().length
    diameters: dict[str, complex] = {}
    heights: dict[str, complex] = {}
    for point in _landmarks(assembly):
        diameter, height = f"⌀{unit.number(2 * point.real)}", unit.number(round(point.imag, 9)).replace("-", "−")
        if point.real > TOLERANCE and (diameter in diameters or len(diameters) < _MOST):
            diameters[diameter] = min(point, diameters.get(diameter, point), key=lambda either: either.imag)
        if height in heights or len(heights) < _MOST:
            heights[height] = max(point, heights.get(height, point), key=lambda either: either.real)
    return diameters, heights


def _room(texts: dict[str, complex]) -> float:
    return _CLEAR + _BEND + 0.5 + _LETTER * max(map(len, texts))


def room_for_dimensions(assembly: Assembly) -> tuple[float, float]:
    """What the diameters need beneath the metal, and the heights beside it."""
    diameters, heights = _named(assembly)
    return _room(diameters), _room(heights)


def _spread(places: Array, last: float) -> Array:
    """Ascending places moved as little as possible, so that their figures stay apart and none lies beyond `last`."""
    from scipy.optimize import isotonic_regression

    steps = _APART * np.arange(len(places))
    return np.minimum(isotonic_regression(places - steps).x, last - steps[-1]) + steps


def _write(ax: Axes, texts: dict[str, complex], paper: Paper, along: complex, edge: float, last: float) -> Array:
    """Figures in a row `along` the drawing, beyond the metal's `edge`. Returns the far corners of what was drawn."""
    from matplotlib.collections import LineCollection

    away = _RIGHT if along == _UP else -_UP
    starts = {text: complex(paper.at(point)) for text, point in texts.items()}
    order = sorted(starts, key=lambda text: (starts[text] / along).real)
    places = np.array([(starts[text] / along).real for text in order])
    spots, lines = _spread(places, last), []
    for text, place, spot in zip(order, places, spots, strict=True):
        bend, end = along * place + away * (edge + _CLEAR), along * spot + away * (edge + _CLEAR + _BEND)
        lines.append([(point.real, point.imag) for point in (starts[text], bend, end)])
        where = end + 0.3 * away
        if along == _UP:
            ax.text(where.real, where.imag, text, fontsize="small", ha="left", va="center")
        else:
            ax.text(where.real, where.imag, text, fontsize="small", ha="center", va="top", rotation=90)
    ax.add_collection(LineCollection(lines, colors=GREY, linewidths=0.35, zorder=1.5))
    return along * np.array([spots[0] - 0.8, spots[-1] + 0.8]) + away * (edge + _room(texts))


def dimension(ax: Axes, paper: Paper, assembly: Assembly) -> Array:
    """Diameters beneath the section, and heights on its right. Returns the far corners of what was drawn."""
    diameters, heights = _named(assembly)
    metal = paper.at(np.concatenate([polygon(body.edges) for body in assembly.bodies]))
    right, bottom, top = metal.real.max(), metal.imag.min(), metal.imag.max()
    return np.append(
        _write(ax, diameters, paper, along=_RIGHT, edge=-bottom, last=right + _room(heights) - 1),
        _write(ax, heights, paper, along=_UP, edge=right, last=top + 1.5),
    )
