"""Surfaces of the two parts that come close outside the gap, where the model sees open space."""

from dataclasses import dataclass

import numpy as np

from geometries.errors import InputError
from geometries.shapes.engagement import Engagement
from geometries.shapes.notes import Notes
from geometries.shapes.outline import SNAP, TOLERANCE, Edge, Loop, Tag, length_text, place

_SHORTEST_LAND = 0.1e-3
_WIDEST_PASSAGE = 0.5e-3
_NOTICEABLE_SHARE_OF_DROP = 2e-3
_NOTICEABLE_CHANGE_OF_AREA = 1e-7
_RESTING = 50e-6
"""With less room than this along the axis, the floating part has no travel."""


@dataclass(frozen=True)
class _Passage:
    """The annulus between a wall of the piston and a wall of the cylinder."""

    narrowest: complex
    """The point of the piston at which it is narrowest."""
    length: float
    least_width: float
    greatest_width: float

    def resistance(self, clearance: float) -> float:
        """∫ dz/(r h³), to which its resistance to the flow is proportional."""
        narrow, wide = self.least_width + clearance, self.greatest_width + clearance
        return self.length * (narrow + wide) / (2 * narrow**2 * wide**2 * max(self.narrowest.real, wide))


def check_passages(piston: Loop, cylinder: Loop, engagement: Engagement, clearance: float, notes: Notes) -> None:
    """Refuse a second land at another radius, and warn of any other passage narrow enough to hold pressure."""
    radius = engagement.radius
    gap_resistance = engagement.land_length / (radius * clearance**3)
    worst: tuple[float, _Passage] | None = None
    for passage in _passages(piston, cylinder):
        is_land = passage.greatest_width < SNAP + clearance and passage.length >= _SHORTEST_LAND
        if is_land and abs(passage.narrowest.real - radius) > SNAP + clearance:
            raise InputError(
                f"piston and cylinder have a second land at {place(passage.narrowest)}, beside the one at r = "
                f"{length_text(radius)}. That is a differential piston, which is not supported. If this is a guide "
                "that holds no pressure, draw it with its real play."
            )
        resistance = passage.resistance(clearance)
        share = resistance / (resistance + gap_resistance)
        change_of_area = share * abs((passage.narrowest.real / radius) ** 2 - 1)
        is_noticeable = share > _NOTICEABLE_SHARE_OF_DROP or change_of_area > _NOTICEABLE_CHANGE_OF_AREA
        if is_noticeable and (worst is None or share > worst[0]):
            worst = share, passage
    if worst is not None:
        share, passage = worst
        notes.add(
            "narrow-passage",
            lambda units: (
                f"Piston and cylinder come within {units.gap.text(passage.least_width + clearance, '.6g')} of each "
                f"other outside the gap, at {place(passage.narrowest, units)}. The model takes that passage as open, "
                f"and unless it is vented it would hold about {100 * share:.2g} % of the pressure. If it belongs to "
                "the working surface, make it part of that, and give its form as a profile."
            ),
        )


def _walls(loop: Loop) -> list[Edge]:
    return [edge for edge in loop if not edge.turn and not edge.is_flat and not edge.is_on_axis]


def _radius_at(wall: Edge, height: float) -> float:
    run = wall.end - wall.start
    return wall.start.real + run.real * (height - wall.start.imag) / run.imag


def _passages(piston: Loop, cylinder: Loop) -> list[_Passage]:
    piston_walls, cylinder_walls = _walls(piston), _walls(cylinder)
    passages = []
    for wall, opposite in _pairs_at_one_height(piston_walls, cylinder_walls):
        if wall.tag == opposite.tag == Tag.GAP:
            continue
        low = max(min(wall.start.imag, wall.end.imag), min(opposite.start.imag, opposite.end.imag))
        high = min(max(wall.start.imag, wall.end.imag), max(opposite.start.imag, opposite.end.imag))
        outward = 1 if wall.end.imag > wall.start.imag else -1
        widths = {height: outward * (_radius_at(opposite, height) - _radius_at(wall, height)) for height in (low, high)}
        height = min(widths, key=widths.__getitem__)
        if -SNAP < widths[height] < _WIDEST_PASSAGE:
            narrowest = complex(_radius_at(wall, height), height)
            passages.append(_Passage(narrowest, high - low, max(widths[height], 0.0), max(*widths.values(), 0.0)))
    return passages


def _pairs_at_one_height(walls: list[Edge], others: list[Edge]) -> list[tuple[Edge, Edge]]:
    """Pairs that run in opposite directions, and so may face each other, over some common stretch of height."""
    start, end = np.array([(edge.start.imag, edge.end.imag) for edge in walls]).T[:, :, None]
    other_start, other_end = np.array([(edge.start.imag, edge.end.imag) for edge in others]).T
    common_upward = np.minimum(end, other_start) - np.maximum(start, other_end)
    common_downward = np.minimum(start, other_end) - np.maximum(end, other_start)
    rows, columns = np.nonzero(np.maximum(common_upward, common_downward) > TOLERANCE)
    return [(walls[row], others[column]) for row, column in zip(rows, columns, strict=True)]


def check_travel(piston: Loop, cylinder: Loop, floating: str, notes: Notes) -> None:
    """Warn of a head, a foot or a ceiling that all but touches the other part."""
    cylinder_faces = [edge for edge in cylinder if edge.is_flat]
    for face in (edge for edge in piston if edge.is_flat):
        inner, outer = sorted((face.start.real, face.end.real))
        for opposite in cylinder_faces:
            if abs(face.start.imag - opposite.start.imag) >= _RESTING:
                continue
            common_inner = max(inner, min(opposite.start.real, opposite.end.real))
            if min(outer, max(opposite.start.real, opposite.end.real)) - common_inner > TOLERANCE:
                _note_resting(complex(common_inner, face.start.imag), floating, notes)
                return


def _note_resting(point: complex, floating: str, notes: Notes) -> None:
    key = "piston.protrusion" if floating == "piston" else "cylinder.headroom"
    notes.add(
        "resting",
        lambda units: (
            f"The piston rests against the cylinder, or comes within {_RESTING * 1e6:g} µm of it, at "
            f"{place(point, units)}, as a head does at its stop. The model takes the {floating} as floating freely. "
            f"Check {key}."
        ),
    )
