"""The lines of a sheet that could be the axis of a part."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from geometries.arrays import Array
from geometries.drawings import limits
from geometries.drawings.candidates import Axis, Evidence, axis_through
from geometries.shapes.outline import Edge

Points = TypeVar("Points", complex, Array)

_MOST_ALIKE = 6
"""More figures of one size in a row than this are cells of a table or letters, and not walls."""


@dataclass(frozen=True)
class SheetAxis:
    point: complex
    direction: complex
    """Of unit length, and toward the positive side of whichever of x and y it is nearer to."""
    evidence: Evidence
    figures: tuple[int, ...] | None = None
    """The figures that it can serve, by their numbers; None for all."""
    span: tuple[float, float] = (-math.inf, math.inf)
    """The heights between which a centre line is drawn. It serves only figures that reach between them."""

    def section(self, points: Points, side: int = 1) -> Points:
        """Points of the sheet as r + iz, for the half on the right (side 1) or on the left (−1)."""
        upright = points * (1j / self.direction)
        offset = (self.point * (1j / self.direction)).real
        return side * (upright.real - offset) + 1j * upright.imag

    def section_edges(self, edges: list[Edge], side: int) -> list[Edge]:
        return [Edge(self.section(e.start, side), self.section(e.end, side), side * e.turn) for e in edges]

    def holds(self, line: Edge) -> bool:
        return all(abs(self.section(end).real) <= limits.WIDEST_GAP for end in (line.start, line.end))

    def in_space(self, plane: tuple[int, int]) -> Axis:
        point, direction = np.zeros(3), np.zeros(3)
        point[list(plane)] = self.point.real, self.point.imag
        direction[list(plane)] = self.direction.real, self.direction.imag
        return axis_through(point, direction)


def drawn_axes(centre_lines: Iterable[Edge]) -> list[SheetAxis]:
    """x = 0, y = 0 and the longest centre lines, each of which may be drawn as many dashes."""
    lines = sorted((line for line in centre_lines if not line.turn), key=lambda line: -line.length)
    axes = []
    for zero in (SheetAxis(0j, 1j, Evidence.X_ZERO), SheetAxis(0j, 1 + 0j, Evidence.Y_ZERO)):
        axes.append(replace(zero, evidence=Evidence.CENTRE_LINE) if any(map(zero.holds, lines)) else zero)
        lines = [line for line in lines if not zero.holds(line)]
    while lines and len(axes) < 2 + limits.CENTRE_LINES:
        axis = SheetAxis((lines[0].start + lines[0].end) / 2, _direction(lines[0]), Evidence.CENTRE_LINE)
        dashes = [lines[0], *filter(axis.holds, lines)]
        heights = [axis.section(end).imag for dash in dashes for end in (dash.start, dash.end)]
        axes.append(replace(axis, span=(min(heights), max(heights))))
        lines = [line for line in lines[1:] if not axis.holds(line)]
    return axes


def _direction(line: Edge) -> complex:
    run = line.end - line.start
    if min(abs(run.real), abs(run.imag)) <= limits.WIDEST_GAP:
        return 1j if abs(run.imag) > abs(run.real) else 1 + 0j
    leading = run.imag if abs(run.imag) > abs(run.real) * (1 - 1e-6) else run.real
    return run / abs(run) * (1 if leading > 0 else -1)


def mirror_axes(boxes: dict[int, tuple[complex, complex]]) -> Iterator[SheetAxis]:
    """The middle of each closed figure, and the middle between two of one size that stand side by side."""
    for direction in (1j, 1 + 0j):
        rows = defaultdict(list)
        for number, (low, high) in boxes.items():
            yield SheetAxis((low + high) / 2, direction, Evidence.SYMMETRY, (number,))
            # In steps that no round dimension falls between.
            rows[round(((low + high) / 2 / direction).real / 0.317e-3)].append(number)
        for row in rows.values():
            for one in row:
                size = boxes[one][1] - boxes[one][0]
                same_size = (n for n in row if abs(boxes[n][1] - boxes[n][0] - size) <= 2 * limits.WIDEST_GAP)
                alike = list(itertools.islice(same_size, _MOST_ALIKE + 1))
                for other in (n for n in alike if n > one and len(alike) <= _MOST_ALIKE):
                    centre = (sum(boxes[one]) + sum(boxes[other])) / 4
                    yield SheetAxis(centre, direction, Evidence.SYMMETRY, (one, other))
