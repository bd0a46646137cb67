"""The lines of a sheet that could be the axis of a part."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from geometries.arrays import Array
from geometries.drawings import limits
from geometries.drawings.candidates import Axis, Evidence, axis_through
from geometries.shapes.outline import Edge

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

    def section(self, points: Array | complex, side: int) -> Array:
        """Points of the sheet as r + iz, for the half on the right (side 1) or on the left (−1)."""
        upright = np.asarray(points) * 1j / self.direction
        offset = (self.point * 1j / self.direction).real
        return side * (upright.real - offset) + 1j * upright.imag

    def section_edges(self, edges: list[Edge], side: int) -> list[Edge]:
        # One point at a time: numpy may round the same number differently at another place in an array.
        points = {end: complex(self.section(end, side)) for edge in edges for end in (edge.start, edge.end)}
        return [Edge(points[edge.start], points[edge.end], side * edge.turn) for edge in edges]

    def holds(self, point: complex) -> bool:
        return abs(complex(self.section(point, 1)).real) <= limits.WIDEST_GAP

    def in_space(self, plane: tuple[int, int]) -> Axis:
        point, direction = np.zeros(3), np.zeros(3)
        point[list(plane)] = self.point.real, self.point.imag
        direction[list(plane)] = self.direction.real, self.direction.imag
        return axis_through(point, direction)


def drawn_axes(centre_lines: Iterable[Edge]) -> list[SheetAxis]:
    """The longest centre lines, and then x = 0 and y = 0."""
    axes: list[SheetAxis] = []
    for line in sorted((line for line in centre_lines if not line.turn), key=lambda line: -line.length):
        is_new = not any(axis.holds(line.start) and axis.holds(line.end) for axis in axes)
        if is_new and len(axes) < limits.CENTRE_LINES:
            axes.append(SheetAxis((line.start + line.end) / 2, _direction(line), Evidence.CENTRE_LINE))
    for zero in (SheetAxis(0j, 1j, Evidence.X_ZERO), SheetAxis(0j, 1 + 0j, Evidence.Y_ZERO)):
        same = [axis for axis in axes if axis.direction == zero.direction and zero.holds(axis.point)]
        axes = [axis for axis in axes if axis not in same]
        axes.append(SheetAxis(0j, zero.direction, Evidence.CENTRE_LINE) if same else zero)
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
