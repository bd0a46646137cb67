"""Where the seals of the fixed part lie. Each loop here starts at the inlet of the gap."""

from typing import Any

from geometries.design.mounting import Mounting
from geometries.errors import InputError
from geometries.reading.quantities import Quantity
from geometries.shapes.contours import between
from geometries.shapes.notes import Notes
from geometries.shapes.outline import SNAP, TOLERANCE, Loop, length_text, place
from geometries.shapes.places import (
    SAME_PLACE,
    Coordinate,
    crossings,
    height_of,
    lower_face_ends,
    on_outline,
    radius_of,
)


def with_seals_at_corners(mounting: Mounting, loop: Loop) -> Mounting:
    """For a part from a drawing, whose rounding the user cannot see: a seal that nearly meets a corner does meet it.

    Otherwise a micrometre would decide, unannounced, whether the wall of a counterbore is under pressure.
    """

    def at_a_corner(value: Any, coordinate: Coordinate) -> Any:
        if isinstance(value, tuple):
            return tuple(end if isinstance(end, tuple) else at_a_corner(end, coordinate) for end in value)
        if not isinstance(value, Quantity):
            return value
        nearest = min((coordinate(edge.start) for edge in loop), key=lambda level: abs(level - value))
        return value.at(nearest) if abs(nearest - value) < SNAP else value

    moved = {
        "seal_diameter": at_a_corner(mounting.seal_diameter, lambda point: 2 * point.real),
        "seal_height": at_a_corner(mounting.seal_height, height_of),
        "jacket": at_a_corner(mounting.jacket, height_of),
    }
    return mounting.model_copy(update={key: value for key, value in moved.items() if value is not None})


def cylinder_seal(loop: Loop, mounting: Mounting, clearance: float, notes: Notes) -> tuple[complex, str]:
    """The point of a fixed cylinder up to which the system pressure acts, and the key that puts it there."""
    is_reentrant = mounting.mode == "reentrant"
    if mounting.seal and "seal" not in mounting.unused:
        point = on_outline(loop, complex(*mounting.seal), "mounting.seal")
        if is_reentrant and point.imag < _outside(loop)[0].start.imag + TOLERANCE:
            raise InputError("mounting.seal is on the lower face, and the mode is reentrant. Add mounting.seal_height.")
        return point, "mounting.seal"
    if not is_reentrant:
        return _seal_on_lower_face(loop, loop[0].start.real, mounting, clearance, notes), "mounting.seal_diameter"
    outside, key = _outside(loop), "mounting.seal_height"
    if mounting.seal_height is None:
        return crossings(outside, height_of, outside[-1].end.imag)[0], key
    places = _at_height(outside, mounting.seal_height, key)
    _note_choice(key, places, places[0], "mounting.seal", notes)
    return places[0], key


def piston_seal(loop: Loop, mounting: Mounting, lift: float, notes: Notes) -> tuple[complex, str]:
    """The same for a fixed piston, whose lower end is at the height `lift`: the pressure fills its bore."""
    if mounting.seal:
        return on_outline(loop, complex(*mounting.seal) + 1j * lift, "mounting.seal"), "mounting.seal"
    key = "mounting.seal_diameter"
    if axis := [edge for edge in loop if edge.is_on_axis]:
        if mounting.seal_diameter:
            raise InputError(f"{key} cannot be used: the piston is not bored through, so it has no seal. Remove it.")
        return axis[0].start, key
    if isinstance(mounting.seal_diameter, str):
        raise InputError(f'{key} is "outer", which leaves no face for the seat to hold the piston on. Give a diameter.')
    inner, _ = lower_face_ends(loop)
    if mounting.seal_diameter is None:
        return loop[inner].start, key
    narrowest = min(range(inner + 1), key=lambda index: (round(loop[index].start.real, 9), -index))
    from_the_bore = loop[narrowest:] + loop[:narrowest]
    return _seal_on_lower_face(from_the_bore, loop[narrowest].start.real, mounting, 0.0, notes), key


def _seal_on_lower_face(loop: Loop, bore: float, mounting: Mounting, clearance: float, notes: Notes) -> complex:
    key, diameter = "mounting.seal_diameter", mounting.seal_diameter
    inner_index, rim_index = lower_face_ends(loop)
    inner, rim = loop[inner_index].start, loop[rim_index].start
    if diameter is None:
        return inner
    if isinstance(diameter, str):
        rises_further_out = loop[rim_index].end.real > rim.real + SNAP
        if rim == inner and rises_further_out:
            raise InputError(
                f'{key} is "outer", and the lower end is an edge at {place(rim)} with no flat face. '
                "Give the seal as a point, with mounting.seal."
            )
        return rim
    reach = diameter / 2
    if not bore - SNAP <= reach <= rim.real + SNAP / 10:
        remedy = "Did you give a radius?" if reach < bore else "Give a seal beyond it as a point, with mounting.seal."
        raise InputError(
            f"{key} is {diameter.text}, off the lower face ({length_text(2 * bore)} to {length_text(2 * rim.real)}). "
            f"{remedy} For a seal on the outside of a cylinder, use the reentrant mode."
        )
    if reach > bore + clearance + SNAP:
        places = crossings(loop[:rim_index], radius_of, reach) or [rim]
        _note_choice(key, places, places[0], "mounting.seal", notes)
        return places[0]
    if inner.real > bore + SNAP:
        notes.add(
            "seal-place",
            lambda units: (
                f"{key} is {diameter.text}, the bore's own, and so lies on no face: the lower face begins at a "
                f"diameter of {length_text(2 * inner.real, units)}. The seal is taken there. Give that diameter, or "
                "the seal as a point with mounting.seal."
            ),
        )
    return inner


def jacket_seals(loop: Loop, mounting: Mounting, notes: Notes) -> tuple[complex, complex]:
    """The two ends of the jacket, in the order of the loop."""
    key, outside = "mounting.jacket", _outside(loop)
    given = mounting.jacket or (outside[0].start.imag, outside[-1].end.imag)
    if heights := sorted(end for end in given if isinstance(end, float)):
        if heights[1] - heights[0] < SNAP:
            raise InputError(f"{key} has the same height twice. Give the heights of its two seals.")
        lower_places, upper_places = (_at_height(outside, height, key) for height in heights)
        lower, upper = lower_places[-1], upper_places[0]
        if mounting.jacket:
            _note_choice(key, lower_places, lower, key, notes)
            _note_choice(key, upper_places, upper, key, notes)
        return lower, upper
    points = [on_outline(loop, complex(*end), key) for end in given if isinstance(end, tuple)]
    first, second = sorted(points, key=lambda point: sum(edge.length for edge in between(loop, loop[0].start, point)))
    if abs(first - second) < SNAP:
        raise InputError(f"{key} has the same point twice. Give its two seals.")
    return first, second


def _outside(loop: Loop) -> Loop:
    """From the rim of the lower face to that of the top face."""
    _, rim = lower_face_ends(loop)
    top = max(edge.start.imag for edge in loop)
    highest = [index for index, edge in enumerate(loop) if edge.start.imag > top - SNAP]
    return loop[rim : max(highest, key=lambda index: loop[index].start.real)]


def _at_height(outside: Loop, height: float, key: str) -> list[complex]:
    """The points of the outside at a height: two, where that is the height of a ledge."""
    bottom, top = outside[0].start.imag, outside[-1].end.imag
    if not min(bottom, 0.0) - SAME_PLACE <= height <= top + SNAP:
        raise InputError(
            f"{key} is {length_text(height)}, off the cylinder. Give a height from 0 to {length_text(top)}."
        )
    return crossings(outside, height_of, min(max(height, bottom), top))


def _note_choice(key: str, places: list[complex], chosen: complex, point_key: str, notes: Notes) -> None:
    """Say which place was taken, if a seal's diameter or height fits more than one."""
    others = [point for point in places if abs(point - chosen) > SNAP]
    if others:
        notes.add(
            "seal-place",
            lambda units: (
                f"{key} fits two faces: the seal is taken at {place(chosen, units)}, and could as well be at "
                f"{place(others[-1], units)}. Say which, by giving {point_key} as [r, z]."
            ),
        )
