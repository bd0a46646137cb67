"""The measured form of the two working surfaces: profiles, bird cages, and the piston's offset and tilt."""

import cmath
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from geometries.arrays import Array
from geometries.design.parts import Part, Piston
from geometries.errors import InputError, NoGapError
from geometries.reading import units
from geometries.reading.documents import Document
from geometries.reading.headers import Column
from geometries.reading.tables import Table

CLOSED_GAP = 10e-9
"""A gap narrower than this counts as closed."""

HEIGHT = Column("height", (units.LENGTH,), ("z",))
ANGLE = Column("angle", (units.ANGLE,), ("theta", "θ", "phi", "φ"), required=False)
_COLUMNS = (
    HEIGHT,
    ANGLE,
    Column("deviation", (units.LENGTH,), ("dr", "Δr"), required=False),
    Column("radius", (units.LENGTH,), ("r",), required=False),
    Column("diameter", (units.LENGTH,), ("d",), required=False),
)
_LARGEST_DEVIATION = 50e-6
_SLACK = 1e-9


@dataclass(frozen=True, eq=False)
class Surface:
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
        return (after + np.roll(after, 1)) / (4 * np.pi)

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
    warnings: tuple[str, ...]

    @property
    def is_round(self) -> bool:
        return self.piston.is_round and self.bore.is_round and not self.offset and not self.tilt

    @property
    def is_perfect(self) -> bool:
        return self.is_round and self.piston is PERFECT and self.bore is PERFECT

    def kinks(self, low: float, high: float) -> Array:
        """The heights within the engagement at which either surface has a point, and its two ends."""
        heights = np.concatenate([self.piston.heights, self.bore.heights])
        inside = np.unique(heights[(heights > low + _SLACK) & (heights < high - _SLACK)])
        return np.concatenate([[low], inside[np.diff(inside, prepend=low) > _SLACK], [high]])

    def lean(self, heights: Array, middle: float) -> Array:
        """Where the piston's axis lies at each height."""
        return self.offset + self.tilt * (heights - middle)


def read_surface(name: str, part: Part, radius: float, document: Document) -> tuple[Surface, tuple[str, ...]]:
    """A part's profile in its own frame, and what the table's reader passed over."""
    if part.profile is None:
        return PERFECT, ()
    if not isinstance(part.profile, str):
        heights, deviation = np.array(sorted(part.profile)).T
        if np.any(np.diff(heights) <= _SLACK):
            raise InputError(f"{name}.profile has a height twice. Give one deviation for each height.")
        return Surface(heights, np.zeros(1), deviation[None]), ()
    table = document.table(part.profile, _COLUMNS)
    given = [column for column in ("deviation", "radius", "diameter") if column in table]
    if len(given) != 1:
        raise InputError(f"{table.source}: a profile needs one, and only one, column of deviation, radius or diameter.")
    values = table[given[0]]
    deviation = {"deviation": values, "radius": values - radius, "diameter": values / 2 - radius}[given[0]]
    complaint = f"lies over 50 µm from the {name}'s nominal radius. Check the unit, and radius against diameter."
    table.require(np.abs(deviation) <= _LARGEST_DEVIATION, given[0], complaint)
    return _gridded(table, deviation), table.warnings


def _gridded(table: Table, deviation: Array) -> Surface:
    """Generatrices measured at different heights are put on all the heights that every one of them spans."""
    turns = table["angle"] / (2 * np.pi) if "angle" in table else np.zeros(len(deviation))
    table.require(np.abs(turns) <= 1 + 1e-6, "angle", "is more than a full turn. Check the unit.")
    angles, row = np.unique(np.round(turns, 9), return_inverse=True)
    heights, column = np.unique(np.round(table["height"], 10), return_inverse=True)
    cell = row * len(heights) + column
    order = np.argsort(cell, kind="stable")
    first = np.ones(len(cell), dtype=bool)
    first[order[1:]] = np.diff(cell[order]) > 0
    table.require(first, "height", "repeats an earlier row's place. Keep one; a bird cage needs an angle column.")
    counts = np.bincount(row)
    if counts.min() < 2 or len(angles) * len(heights) > 4 * max(len(cell), 1_000_000):
        raise InputError(
            f"{table.source}: each angle needs two heights or more, on about the same grid. "
            "Join separate traces with `pistonfem link`."
        )
    if len(cell) == len(angles) * len(heights):
        grid = deviation[order].reshape(len(angles), -1)
    else:
        lines = np.split(order, np.cumsum(counts)[:-1])
        kept = slice(max(column[line[0]] for line in lines), min(column[line[-1]] for line in lines) + 1)
        grid = np.array([np.interp(heights[kept], heights[column[line]], deviation[line]) for line in lines])
        heights = heights[kept]
        if len(heights) < 2:
            raise InputError(
                f"{table.source}: the generatrices have no stretch of height in common. Check the heights."
            )
    # 0 and 360 degrees are one generatrix, measured twice.
    angles, same = np.unique(np.round(angles % 1, 9) % 1, return_inverse=True)
    total = np.zeros((len(angles), len(heights)))
    np.add.at(total, same, grid)
    if len(angles) > 1 and np.diff(angles, append=angles[0] + 1).max() > 0.5 + 1e-6:
        raise InputError(f"{table.source}: the angles leave over half of the circle unmeasured. Check their unit.")
    return Surface(heights, 2 * np.pi * angles, total / np.bincount(same)[:, None])


def alignment(piston: Piston) -> tuple[complex, complex]:
    """The piston's offset and tilt."""
    return (
        cmath.rect(piston.offset or 0.0, piston.offset_direction or 0.0),
        cmath.rect(piston.tilt or 0.0, piston.tilt_direction or 0.0),
    )


def check_cover(name: str, part: Part, surface: Surface, low: float, high: float) -> list[str]:
    """Refuse a profile that leaves part of the engagement unknown, or warn if the user allows it."""
    start, end = surface.heights[[0, -1]]
    if start <= low + _SLACK and end >= high - _SLACK:
        return []
    short = (
        f"{name}.profile covers z = {start * 1e3:.6g} to {end * 1e3:.6g} mm of the assembly, "
        f"and the engagement runs from {low * 1e3:.6g} to {high * 1e3:.6g} mm."
    )
    if not part.extrapolate_profile:
        raise InputError(f"{short} Extend it, or set {name}.extrapolate_profile = true to hold its end values.")
    return [f"{short} Its end values are held over the rest."]


@lru_cache(maxsize=4)
def least_room(form: Form, low: float, high: float) -> tuple[Array, Array, Array]:
    """Heights; what the form adds to the gap at each, at its worst over all angles and rotations; and that angle."""
    heights, angles = form.kinks(low, high), form.bore.angles
    if form.offset or form.tilt:
        heights = np.union1d(heights, np.linspace(low, high, 33))
        angles = np.union1d(angles, np.linspace(0, 2 * np.pi, 360, endpoint=False))
    room = form.bore.at(angles, heights)
    if form.offset or form.tilt:
        room -= (np.exp(-1j * angles)[:, None] * form.lean(heights, (low + high) / 2)).real
    return heights, room.min(axis=0) - form.piston.at(form.piston.angles, heights).max(axis=0), angles[room.argmin(0)]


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
