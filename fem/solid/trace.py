"""A part's working surface within the engagement, and the other surfaces that carry a pressure."""

from dataclasses import dataclass

import numpy as np

from fem.polynomials import Stretches
from fem.solid.space import Space
from geometries.arrays import Array, Indices
from geometries.shapes.outline import TOLERANCE, Tag


@dataclass(frozen=True, eq=False)
class Trace:
    """Along the surface, x runs from 0 at the lower end of the engagement to 1 at the upper.

    The surface is a chain of polynomial pieces between the `breaks`. Each of the part's `grooves` is one more piece,
    whose inner nodes are no real ones and repeat the lip below.
    """

    breaks: Array
    unknowns: Indices
    """u_r at each node."""
    grooves: Stretches
    low: float
    length: float
    radius: float
    is_bore: bool
    pressed_sides: Array
    """Which sides of the outline carry the pressure of each groove, of the system and of the jacket: a row for each."""

    @property
    def force_per_moment(self) -> float:
        """The radial load on a node for a unit of ∫ p N dx."""
        return (1 if self.is_bore else -1) * self.radius * self.length


def _groove_sides(space: Space, lip: int) -> Array:
    """The run of a groove's sides that begins at this vertex."""
    sides, candidates = space.mesh.sides, np.flatnonzero(space.mesh.sides_tagged(Tag.GROOVE))
    leaving = dict(zip(sides[candidates, 0].tolist(), candidates.tolist(), strict=True))
    chosen = np.zeros(len(sides), dtype=bool)
    while lip in leaving:
        side = leaving.pop(lip)
        chosen[side], lip = True, int(sides[side, 1])
    return chosen


def gap_trace(space: Space) -> Trace:
    mesh = space.mesh
    on_gap = mesh.sides_tagged(Tag.GAP)
    ends, along = mesh.points[mesh.sides[on_gap]], space.along[on_gap]
    is_bore = bool(ends[0, 0].imag > ends[0, 1].imag)
    if is_bore:
        ends, along = ends[:, ::-1], along[:, ::-1]
    upward = np.argsort(ends[:, 0].imag)
    (bottoms, tops), along = ends[upward].imag.T, along[upward]
    low, length = bottoms[0], tops[-1] - bottoms[0]
    below_groove = np.flatnonzero(bottoms[1:] - tops[:-1] > TOLERANCE)
    first_lips = along[below_groove + 1, 0] if is_bore else along[below_groove, -1]
    pressed = [_groove_sides(space, lip) for lip in first_lips.tolist()]
    heights, pieces = np.append(bottoms, tops[-1]), along[:, :-1]
    if pressed:
        heights = np.insert(heights, below_groove + 1, tops[below_groove])
        pieces = np.insert(pieces, below_groove + 1, along[below_groove, -1:], axis=0)
    breaks = np.round((heights - low) / length, 11)
    groove_pieces = below_groove + 1 + np.arange(len(below_groove))
    return Trace(
        breaks=breaks,
        unknowns=np.append(pieces, along[-1, -1]),
        grooves=tuple((float(breaks[piece]), float(breaks[piece + 1])) for piece in groove_pieces),
        low=float(low),
        length=float(length),
        radius=float(ends[0, 0].real),
        is_bore=is_bore,
        pressed_sides=np.array([*pressed, mesh.sides_tagged(Tag.SYSTEM), mesh.sides_tagged(Tag.JACKET)]),
    )
