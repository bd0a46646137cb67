"""The measured form of the two working surfaces: profiles, bird cages, and the piston's offset and tilt."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geometries.arrays import Array
from geometries.errors import NoGapError
from geometries.reading import units
from geometries.reading.headers import Column
from geometries.results import Frozen, frozen

CLOSED_GAP = 10e-9
"""A gap narrower than this counts as closed."""

HEIGHT = Column("height", (units.LENGTH,), ("z",))
ANGLE = Column("angle", (units.ANGLE,), ("theta", "θ", "phi", "φ"), required=False)

SAME_HEIGHT = 1e-9


@dataclass(frozen=True, eq=False)
class Surface(Frozen):
    """Radial deviation from nominal, by angle (rows) and height (columns), linear between points.

    A round surface has one row.
    """

    heights: Array
    angles: Array
    deviation: Array

    @property
    def is_round(self) -> bool:
        return len(self.angles) == 1

    @cached_property
    def weights(self) -> Array:
        """The share of the circumference that each row stands for."""
        after = np.diff(self.angles, append=self.angles[0] + 2 * np.pi)
        return frozen((after + np.roll(after, 1)) / (4 * np.pi))

    def mean(self, heights: Array) -> Array:
        """Averaged around the axis."""
        return np.interp(heights, self.heights, self.weights @ self.deviation)

    def at(self, angles: Array, heights: Array) -> Array:
        """On a grid. Beyond its ends the surface keeps its end values."""
        around = np.append(self.angles, self.angles[0] + 2 * np.pi)
        row = np.interp((angles - around[0]) % (2 * np.pi) + around[0], around, np.arange(len(around)))
        below = np.minimum(row.astype(int), len(self.angles) - 1)
        share = (row - below)[:, None]
        rows = self.deviation[below] * (1 - share) + self.deviation[(below + 1) % len(self.angles)] * share
        column = np.interp(heights, self.heights, np.arange(len(self.heights)))
        left = np.minimum(column.astype(int), len(self.heights) - 2)
        return rows[:, left] * (1 - (column - left)) + rows[:, left + 1] * (column - left)

    def placed(self, lower_end: float, length: float, inverted: bool) -> "Surface":
        """In the assembly's frame. Turning a part over reverses its heights and the sense of its angles."""
        if not inverted:
            return replace(self, heights=self.heights + lower_end)
        return Surface(lower_end + length - self.heights[::-1], -self.angles[::-1], self.deviation[::-1, ::-1])


PERFECT = Surface(np.array([-10.0, 10.0]), np.zeros(1), np.zeros((1, 2)))


@dataclass(frozen=True, eq=False)
class Form:
    """Both surfaces in the assembly's frame. Offset and tilt are vectors in the bore's plane, as complex numbers."""

    piston: Surface
    bore: Surface
    offset: complex
    tilt: complex
    as_measured: tuple[Surface, Surface]
    """The piston's and the bore's, each in its part's own frame."""
    grooves: tuple[tuple[float, float], ...] = ()
    """The stretches of the engagement in which the form does not count."""

    @property
    def is_round(self) -> bool:
        return self.piston.is_round and self.bore.is_round and not self.offset and not self.tilt

    @property
    def is_perfect(self) -> bool:
        return self.is_round and self.piston is PERFECT and self.bore is PERFECT

    def kinks(self, low: float, high: float) -> Array:
        """The heights within the engagement at which either surface has a point, and its two ends."""
        heights = np.concatenate([self.piston.heights, self.bore.heights])
        inside = np.unique(heights[(heights > low + SAME_HEIGHT) & (heights < high - SAME_HEIGHT)])
        return np.concatenate([[low], inside[np.diff(inside, prepend=low) > SAME_HEIGHT], [high]])

    def lean(self, heights: Array, middle: float) -> Array:
        """Where the piston's axis lies at each height."""
        return self.offset + self.tilt * (heights - middle)


def least_room(form: Form, low: float, high: float) -> tuple[Array, Array, Array]:
    """Heights; what the form adds to the gap at each, at its worst over all angles and rotations; and that angle.

    No height lies within a groove.
    """
    heights, angles = form.kinks(low, high), form.bore.angles
    if form.offset or form.tilt:
        heights = np.union1d(heights, np.linspace(low, high, 33))
        angles = np.union1d(angles, np.linspace(0, 2 * np.pi, 360, endpoint=False))
    for start, end in form.grooves:
        heights = np.union1d(heights[(heights < start) | (heights > end)], [start, end])
    room = form.bore.at(angles, heights)
    if form.offset or form.tilt:
        room -= (np.exp(-1j * angles)[:, None] * form.lean(heights, (low + high) / 2)).real
    widest_piston = form.piston.at(form.piston.angles, heights).max(axis=0)
    return frozen((heights, room.min(axis=0) - widest_piston, angles[room.argmin(axis=0)]))


def check_room(form: Form, clearance: float, low: float, high: float) -> None:
    heights, room, angle = least_room(form, low, high)
    gap = clearance + room
    worst = gap.argmin()
    if gap[worst] < CLOSED_GAP:
        around = "" if form.is_round else f", {np.degrees(angle[worst]) % 360:.4g}° round the bore"
        raise NoGapError(
            f"piston and bore touch at z = {heights[worst] * 1e3:.6g} mm{around}: the gap there is "
            f"{gap[worst] * 1e9:.0f} nm with no pressure. Check cylinder.clearance, the profiles' signs, and any "
            "piston.offset or piston.tilt."
        )
