"""The signs of loads and bearings on a drawing.

Each is a few strokes, in letters' heights: the real part points away from the metal, the imaginary along its surface.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from geometries.arrays import Array
from geometries.shapes.outline import Tag
from studies.figures.style import BLUE, GREEN, ORANGE, PURPLE, VERMILION

LOADS: dict[Tag, tuple[str, dict[str, Any]]] = {
    Tag.SYSTEM: ("system pressure P", {"color": VERMILION, "linestyle": "-"}),
    Tag.GAP: ("gap pressure p(z)", {"color": ORANGE, "linestyle": (0, (1, 0.6))}),
    Tag.GROOVE: ("groove's pressure", {"color": PURPLE, "linestyle": "-"}),
    Tag.JACKET: ("jacket pressure", {"color": GREEN, "linestyle": (0, (3, 1))}),
    Tag.SUPPORT: ("support", {"color": BLUE, "linestyle": "-"}),
}


@dataclass(frozen=True)
class Symbol:
    """`pitch` is the distance from one to the next along a face."""

    strokes: tuple[Array, ...]
    pitch: float
    filled: bool = False


def _stroke(*points: complex) -> Array:
    return np.array(points, dtype=complex)


ARROW = Symbol((_stroke(0.1, 0.7 + 0.2j, 0.7 - 0.2j, 0.1), _stroke(0.7, 1.35)), pitch=2.2, filled=True)

_ROLLER = 0.55 + 0.42 * np.exp(2j * np.pi * np.arange(17) / 16)
_SPRING = _stroke(0.1, 0.25, 0.35 + 0.35j, 0.55 - 0.35j, 0.75 + 0.35j, 0.95 - 0.35j, 1.05, 1.25)
BEARINGS = {
    "sliding": Symbol((_ROLLER, _stroke(0.97 - 0.65j, 0.97 + 0.65j)), pitch=1.3),
    "soft": Symbol((_SPRING, _stroke(1.25 - 0.65j, 1.25 + 0.65j)), pitch=1.3),
    "stuck": Symbol(tuple(_stroke(0.1 + 1j * (at - 0.3), 0.95 + 1j * (at + 0.3)) for at in (-0.25, 0.25)), pitch=1.0),
    "contact": Symbol((_stroke(0.1, 0.95 + 0.5j, 0.95 - 0.5j, 0.1),), pitch=1.2, filled=True),
}
"""Rollers slide, springs yield, hatching is built in, and wedges only push."""
