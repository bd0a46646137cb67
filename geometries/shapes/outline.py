"""The one geometric idea: a body is an (r, z) outline whose edges are tagged.

A point is the complex number r + iz, in metres. Outlines run anticlockwise, so the material lies on the left.
"""

import cmath
import math
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from geometries.arrays import Array

TOLERANCE = 1e-9
"""Points closer than this are one point."""


class Tag(StrEnum):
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
            share = 0.5 + cmath.phase((point - self.centre) / (complex(self.at(0.5)) - self.centre)) / self.turn
        else:
            share = ((point - self.start) / (self.end - self.start)).real
        share = min(max(share, 0.0), 1.0)
        foot = complex(self.at(share)) if self.turn else self.start + (self.end - self.start) * share
        return abs(point - foot), share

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
    points = polygon(loop).tolist()
    return sum((a.conjugate() * b).imag for a, b in zip(points, points[1:] + points[:1], strict=True)) / 2


def place(point: complex) -> str:
    return f"r = {point.real * 1e3:.6g} mm, z = {point.imag * 1e3:.6g} mm"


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
