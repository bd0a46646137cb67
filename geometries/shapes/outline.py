"""The one geometric idea: a body is an (r, z) outline whose edges are tagged.

A point is the complex number r + iz, in metres. Outlines run anticlockwise, so the material lies on the left.
"""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from geometries.arrays import Array
from geometries.display_units import STANDARD_UNITS, DisplayUnits

TOLERANCE = 1e-9
"""Points closer than this are one point."""
SNAP = 10e-6
"""How far a drawn surface may lie from the stated diameter, or a seal from the outline: a drawing's rounding."""


class Tag(StrEnum):
    """What acts on an edge. A groove's faces have one pressure, that of the gap where the groove interrupts it."""

    GAP = "gap"
    GROOVE = "groove"
    SYSTEM = "system"
    JACKET = "jacket"
    SUPPORT = "support"
    AXIS = "axis"
    FREE = "free"
    BOND = "bond"


@dataclass(frozen=True)
class Edge:
    """A straight line, or an arc that turns left through `turn` radians."""

    start: complex
    end: complex
    turn: float = 0.0
    tag: Tag = Tag.FREE

    @property
    def centre(self) -> complex:
        return self.start + (self.end - self.start) / (1 - cmath.exp(1j * self.turn))

    @property
    def length(self) -> float:
        return abs(self.turn * (self.start - self.centre)) if self.turn else abs(self.end - self.start)

    @property
    def is_flat(self) -> bool:
        return not self.turn and abs((self.end - self.start).imag) < TOLERANCE

    @property
    def is_upright(self) -> bool:
        return not self.turn and abs((self.end - self.start).real) < TOLERANCE

    @property
    def is_on_axis(self) -> bool:
        return not self.turn and max(abs(self.start.real), abs(self.end.real)) < TOLERANCE

    def point_at(self, share: float) -> complex:
        """The point at this share of the way along."""
        along = (cmath.exp(1j * self.turn * share) - 1) / (cmath.exp(1j * self.turn) - 1) if self.turn else share
        return self.start + (self.end - self.start) * along

    @property
    def middle(self) -> complex:
        return self.point_at(0.5)

    def at(self, share: Array | float) -> Array:
        """The points at these shares of the way along."""
        share = np.asarray(share)
        along = np.expm1(1j * self.turn * share) / np.expm1(1j * self.turn) if self.turn else share
        return self.start + (self.end - self.start) * along

    def direction(self, share: float) -> complex:
        chord = self.end - self.start
        return chord / abs(chord) * cmath.exp(1j * self.turn * (share - 0.5))

    def nearest(self, point: complex) -> tuple[float, float]:
        """The distance to a point, and the share of the way at which it is least."""
        if self.turn:
            share = 0.5 + cmath.phase((point - self.centre) / (self.middle - self.centre)) / self.turn
        else:
            share = ((point - self.start) / (self.end - self.start)).real
        share = min(max(share, 0.0), 1.0)
        return abs(point - self.point_at(share)), share

    def reversed(self) -> "Edge":
        return Edge(self.end, self.start, -self.turn, self.tag)

    def tagged(self, tag: Tag) -> "Edge":
        return Edge(self.start, self.end, self.turn, tag)

    def points(self) -> list[complex]:
        """Enough points to draw it, from its start up to but not including its end."""
        count = math.ceil(abs(self.turn) / math.radians(4))
        return self.at(np.arange(count) / count).tolist() if count else [self.start]


Loop = tuple[Edge, ...]


def polygon(loop: Loop) -> Array:
    return np.array([point for edge in loop for point in edge.points()], dtype=complex)


def area(loop: Loop) -> float:
    """Positive when the loop runs anticlockwise."""
    points = [point for edge in loop for point in edge.points()]
    return sum((a.conjugate() * b).imag for a, b in zip(points, points[1:] + points[:1], strict=True)) / 2


def extent(edges: Iterable[Edge]) -> tuple[float, float]:
    """The lowest and the highest of the edges' ends."""
    heights = [end.imag for edge in edges for end in (edge.start, edge.end)]
    return min(heights), max(heights)


def length_text(length: float, units: DisplayUnits = STANDARD_UNITS) -> str:
    """A length for a message, without the noise of its last digits."""
    return units.length.text(round(length, 12))


def place(point: complex, units: DisplayUnits = STANDARD_UNITS) -> str:
    return f"r = {length_text(point.real, units)}, z = {length_text(point.imag, units)}"


@dataclass(frozen=True)
class Region:
    """A piece of one material."""

    loop: Loop
    youngs_modulus: float
    poisson_ratio: float


@dataclass(frozen=True)
class Body:
    """A piston, or a cylinder with its core first and any sleeve second."""

    name: str
    regions: tuple[Region, ...]
    sliding_joint: bool = False
    """Whether the sleeve slips along the core. Such a joint is always cylindrical."""

    def __hash__(self) -> int:
        return self._shape_hash

    @cached_property
    def _shape_hash(self) -> int:
        """Of numbers alone, whose hashes are the same in every process."""
        materials = tuple((region.youngs_modulus, region.poisson_ratio) for region in self.regions)
        return hash((materials, *(edge.start for edge in self.edges)))

    @cached_property
    def edges(self) -> Loop:
        return tuple(edge for region in self.regions for edge in region.loop)

    @cached_property
    def bounds(self) -> tuple[complex, complex]:
        """The lower inner and the upper outer corner of the box around it."""
        points = polygon(self.edges)
        return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())

    @cached_property
    def thickness(self) -> float:
        """Twice the section's area over its perimeter: about the wall's thickness."""
        perimeter = sum(edge.length for edge in self.edges if edge.tag != Tag.BOND)
        return 2 * sum(area(region.loop) for region in self.regions) / perimeter

    def tagged(self, tag: Tag) -> Loop:
        return tuple(edge for edge in self.edges if edge.tag == tag)
