"""How far a distortion can be magnified before the parts seem to run into each other."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.solid.stress import Field
from geometries.arrays import Array
from geometries.shapes.checks import crossing
from geometries.shapes.outline import Tag

_ROUND_STEPS = (1, 1.5, 2, 3, 4, 5, 7)
_OF_WALL, _OF_WIDTH, _OF_HEIGHT = 0.6, 0.1, 0.03
"""The largest displacement is drawn as at most these shares of its wall's thickness, and of the section's size."""
_CLEAR = 0.02
"""The least distance between the parts as drawn, as a share of the section's width."""


@dataclass(frozen=True)
class Exaggeration:
    """Magnifications of the two displacements, and how far apart the parts are drawn.

    The `shifted` part is the cylinder, which goes outward; but a cup would leave its axis, so its piston goes inward.
    """

    radial: float
    axial: float
    shift: float
    shifted: str = "cylinder"

    def placed(self, field: Field, points: Array, displacement: Array) -> Array:
        moved = points + self.radial * displacement.real + 1j * self.axial * displacement.imag
        if field.mesh.body.name != self.shifted:
            return moved
        return moved + self.shift if self.shifted == "cylinder" else moved - self.shift

    def surface(self, field: Field) -> Array:
        """The body's distorted outline."""
        return self.placed(field, *_surface(field))


def _surface(field: Field) -> tuple[Array, Array]:
    """The lattice's points round the outside of a body, in order, with their displacement."""
    from scipy.spatial import KDTree

    mesh = field.mesh
    outer = np.flatnonzero(~mesh.sides_tagged(Tag.BOND))
    starts, ends = mesh.points[mesh.sides[outer, :2]].T.tolist()
    starting_at = {start: index for index, start in enumerate(starts)}
    order = [0]
    while len(order) < len(outer):
        order.append(starting_at[ends[order[-1]]])
    points = mesh.side_points(np.arange(4) / 4)[outer[order]].ravel()
    lattice = KDTree(np.column_stack([field.points.real, field.points.imag]))
    _, nearest = lattice.query(np.column_stack([points.real, points.imag]))
    return points, field.displacement[nearest]


def _round_down(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return power * max(step for step in _ROUND_STEPS if step * power <= value * (1 + 1e-9))


def _approach(piston: Field, cylinder: Field) -> float:
    """The most by which any point of the flank moves outward past any point of the bore."""
    radius = piston.mesh.body.tagged(Tag.GAP)[0].start.real
    flank, bore = (field.displacement.real[np.abs(field.points.real - radius) < 1e-7] for field in (piston, cylinder))
    return max(0.0, float(flank.max() - bore.min()))


def exaggeration(pairs: Sequence[tuple[Field, Field]], length_unit: float = 1e-3) -> Exaggeration:
    """As large as shows well, with the parts of every pair kept apart by a round number of `length_unit`."""
    fields = [field for pair in pairs for field in pair]
    width = max(field.points.real.max() for field in fields)
    height = max(np.ptp(field.points.imag) for field in fields)
    most_radial = min(
        min(_OF_WALL * field.mesh.body.thickness, _OF_WIDTH * width) / np.abs(field.displacement.real).max()
        for field in fields
    )
    most_axial = _OF_HEIGHT * height / max(np.abs(field.displacement.imag).max() for field in fields)
    radial, axial = _round_down(most_radial), _round_down(min(most_radial, most_axial))
    approach = max(_approach(*pair) for pair in pairs)
    step = length_unit * 10.0 ** math.floor(math.log10(_CLEAR * width / length_unit))
    is_cup = any(cylinder.mesh.body.tagged(Tag.AXIS) for _, cylinder in pairs)
    while True:
        shift = step * math.ceil((radial * approach + _CLEAR * width) / step)
        has_room_inside = all(piston.points.real.min() > shift for piston, _ in pairs)
        chosen = Exaggeration(radial, axial, shift, "piston" if is_cup and has_room_inside else "cylinder")
        if radial <= 1 or all(crossing(*map(chosen.surface, pair)) is None for pair in pairs):
            return chosen
        radial, axial = _round_down(0.7 * radial), _round_down(0.7 * axial)
