"""An outline found in a drawing, which may or may not be the part that is wanted."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from geometries.arrays import Array
from geometries.display_units import Unit
from geometries.drawings.loops import box
from geometries.remarks import Remark
from geometries.shapes.outline import Edge, Loop

DIRECTIONS = ("x", "y", "z", "-x", "-y", "-z")

Vector = tuple[float, float, float]

_LEAN = 20e-6
"""How much a surface's radius may change along it, in metres, for it to be a working surface."""


class Evidence(IntEnum):
    """What shows where the axis is, the surest first."""

    SOLID = 0
    CENTRE_LINE = 1
    X_ZERO = 2
    Y_ZERO = 3
    SYMMETRY = 4


@dataclass(frozen=True)
class Axis:
    direction: Vector
    """A unit vector in the file's coordinates. Its largest component is positive."""
    foot: Vector
    """The point of the axis that is nearest to the file's origin."""

    @property
    def name(self) -> str:
        """The file's direction that is nearest to it."""
        return DIRECTIONS[largest_component(np.array(self.direction))]

    def along(self, direction: str) -> float:
        """The cosine of its angle to one of DIRECTIONS."""
        cosine = self.direction[DIRECTIONS.index(direction[-1])]
        return -cosine if direction.startswith("-") else cosine

    def is_parallel(self, other: "Axis") -> bool:
        return bool(np.allclose(self.direction, other.direction, rtol=0, atol=1e-4))

    def is_same(self, other: "Axis", slack: float) -> bool:
        return self.is_parallel(other) and bool(np.allclose(self.foot, other.foot, rtol=0, atol=slack))


def largest_component(vector: Array) -> int:
    """Its index; between equals, the last."""
    return int(np.flatnonzero(np.abs(vector) > np.abs(vector).max() - 1e-6)[-1])


def axis_through(point: Array, direction: Array) -> Axis:
    unit = direction / np.linalg.norm(direction) * np.sign(direction[largest_component(direction)])
    foot = point - (point @ unit) * unit
    return Axis(tuple(unit.tolist()), tuple(foot.tolist()))


@dataclass(frozen=True)
class Surface:
    """A cylindrical surface of a part."""

    radius: float
    length: float


@dataclass(frozen=True, eq=False)
class Candidate:
    loop: Loop
    """Anticlockwise, in metres. z counts along the axis from the file's origin."""
    axis: Axis
    evidence: Evidence
    label: str
    """Where a user finds it, such as 'layer "PISTON"'."""
    names: tuple[str, ...]
    """The values of drawing_layer that choose it."""
    figures: frozenset[tuple[str, int]] = frozenset()
    """The groups of lines that it was made from. Candidates that share one are readings of the same lines."""
    is_decoration: bool = False
    """Whether it looks like a frame or a title block."""
    precision: float = 0.0
    notes: tuple[Remark, ...] = ()
    """What the user is told if it is taken. Each continues a sentence that begins with the file."""
    fault: str | None = None
    """Why it cannot be taken, in the same form."""

    @cached_property
    def box(self) -> tuple[complex, complex]:
        return box(self.loop)

    def surfaces(self, outward: bool) -> list[Surface]:
        """Its cylindrical surfaces that face away from the axis, or toward it."""
        found = []
        for edge in self.loop:
            run = (edge.end - edge.start) * (1 if outward else -1)
            if not edge.turn and edge.start.real > 0 and abs(run.real) <= _LEAN < run.imag:
                found.append(Surface((edge.start.real + edge.end.real) / 2, run.imag))
        return found

    def size(self, unit: Unit) -> str:
        low, high = self.box
        inner = f"{unit.number(2 * low.real)} to " if low.real else ""
        return f"{inner}{unit.text(2 * high.real)} in diameter, {unit.text((high - low).imag)} long"

    def scaled(self, factor: float) -> "Candidate":
        return replace(
            self,
            loop=tuple(Edge(edge.start * factor, edge.end * factor, edge.turn) for edge in self.loop),
            axis=axis_through(np.array(self.axis.foot) * factor, np.array(self.axis.direction)),
            precision=self.precision * factor,
        )
