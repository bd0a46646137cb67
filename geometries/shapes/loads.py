"""Where the pressures act and where each part is held: the tags on an engaged outline.

Going round either outline, the floating part has the system pressure from its axis to the inlet of the gap, and the
fixed part has it from the inlet to its seal.
"""

from geometries.design.mounting import Mounting
from geometries.design.parts import Part
from geometries.errors import InputError
from geometries.shapes import seals
from geometries.shapes.contours import paint, starting_at, vertex_index
from geometries.shapes.notes import Notes
from geometries.shapes.outline import SNAP, TOLERANCE, Edge, Loop, Tag, length_text, place
from geometries.shapes.places import end_face, stretch_on_outline

_EVERYWHERE = float("inf")


def load_floating(name: str, loop: Loop, part: Part, inlet: complex, support: list[complex], notes: Notes) -> Loop:
    """The part that carries the weights. `support` has the two points of its own key, in the assembly's frame."""
    loop = _with_axis(loop)
    axis = [edge for edge in starting_at(loop, inlet) if edge.tag == Tag.AXIS]
    loop = paint(loop, axis[-1].end, inlet, Tag.SYSTEM, f"{name}.outline")
    if support:
        key = f"{name}.support"
        return paint(loop, *stretch_on_outline(loop, support, key), Tag.SUPPORT, key)
    key, face = f"{name}.load_diameter", end_face(loop, top=True)
    if part.load_diameter and face and _radii(face)[0] < TOLERANCE:
        reach, widest = part.load_diameter / 2, _radii(face)[1]
        if reach > widest + SNAP:
            raise InputError(
                f"{key} is {part.load_diameter.text}, wider than the top face ({length_text(2 * widest)}). "
                "Make it smaller, or remove it to load the whole face."
            )
        return _hold(loop, face, 0.0, reach if reach < widest - SNAP else widest, key)
    if part.load_diameter and getattr(part, "orientation", "upright") == "upright":
        raise InputError(f"{key} needs a flat top at the axis. Give {name}.support in its place.")
    _note_nearly_held(name, loop, face, True, notes)
    return _hold(loop, face, 0.0, _EVERYWHERE, f"{name}.outline")


def load_fixed_cylinder(loop: Loop, mounting: Mounting, inlet: complex, clearance: float, notes: Notes) -> Loop:
    """The seat holds it down, on its top face."""
    bare = starting_at(loop, inlet)
    seal, key = seals.cylinder_seal(bare, mounting, clearance, notes)
    loop = paint(bare, inlet, seal, Tag.SYSTEM, key)
    if mounting.mode == "controlled-clearance":
        loop = paint(loop, *seals.jacket_seals(bare, mounting, notes), Tag.JACKET, "mounting.jacket")
    if mounting.support:
        return _seat_between_points(loop, mounting, 0.0)
    face = end_face(loop, top=True)
    _note_nearly_held("cylinder", loop, face, True, notes)
    return _seat_on_face(loop, face, "top", (inlet.real, inlet.real + clearance), mounting, notes)


def load_fixed_piston(loop: Loop, mounting: Mounting, inlet: complex, lift: float, notes: Notes) -> Loop:
    """The seat holds it up, on what the seal leaves of its lower face. That face is at the height `lift`."""
    bare = starting_at(_with_axis(loop), inlet)
    seal, key = seals.piston_seal(bare, mounting, lift, notes)
    loop = paint(bare, inlet, seal, Tag.SYSTEM, key)
    if mounting.support:
        return _seat_between_points(loop, mounting, lift)
    face = [edge for edge in end_face(loop, top=False) if edge.tag == Tag.FREE]
    _note_nearly_held("piston", loop, face, False, notes)
    innermost = _radii(face)[0] if face else 0.0
    return _seat_on_face(loop, face, "dry lower", (innermost, innermost), mounting, notes)


def check_loads(name: str, loop: Loop, outlet: complex) -> None:
    """What must hold however the tags were placed: a flat support, and no pressure where the gap ends."""
    held = [edge for edge in loop if edge.tag == Tag.SUPPORT]
    if not held:
        raise InputError(f"{name} is held nowhere. Give it a flat end face, or a support; in a mesh, name one support.")
    for edge in held:
        if not edge.is_flat:
            raise InputError(
                f"{name} is held at {place(edge.middle)}, where its surface is not flat. "
                "A support bears along the axis: keep it on a flat face."
            )
    index = vertex_index(loop, outlet)
    for edge in (loop[index - 1], loop[index]):
        if edge.tag in (Tag.SYSTEM, Tag.JACKET):
            raise InputError(
                f"{name} has the {edge.tag} pressure at the outlet of the gap, {place(outlet)}, which is open to the "
                "reference pressure. Move the seal that puts it there."
            )


def note_support_that_pulls(key: str, loop: Loop, held_from_above: bool, notes: Notes) -> None:
    """Warn of a support on the side from which the pressure pushes the part: the mark of a part drawn upside down."""
    held = [edge for edge in loop if edge.tag == Tag.SUPPORT]
    faces_up = [edge.end.real < edge.start.real for edge in held]
    if held_from_above not in faces_up:
        side = "below" if held_from_above else "above"
        notes.add(
            "support-place",
            lambda units: (
                f"{key} holds the part from {side} alone, at {place(held[0].middle, units)}, which is the side that "
                "the pressure pushes it from. The support is taken to pull, as a bolted one would. Is the part upside "
                "down?"
            ),
        )


def _with_axis(loop: Loop) -> Loop:
    return tuple(edge.tagged(Tag.AXIS) if edge.is_on_axis else edge for edge in loop)


def _radii(face: list[Edge]) -> tuple[float, float]:
    """The least and the greatest."""
    radii = [end.real for edge in face for end in (edge.start, edge.end)]
    return min(radii), max(radii)


def _hold(loop: Loop, face: list[Edge], inner: float, outer: float, key: str) -> Loop:
    """Tag as the support what lies of a face between two radii."""
    for edge in face:
        start, end = (min(max(point.real, inner), outer) for point in (edge.start, edge.end))
        if abs(start - end) > TOLERANCE:
            loop = paint(loop, complex(start, edge.start.imag), complex(end, edge.start.imag), Tag.SUPPORT, key)
    return loop


def _seat_between_points(loop: Loop, mounting: Mounting, lift: float) -> Loop:
    key = "mounting.support"
    ends = [complex(*end) + 1j * lift for end in mounting.support or ()]
    return paint(loop, *stretch_on_outline(loop, ends, key), Tag.SUPPORT, key)


def _seat_on_face(
    loop: Loop, face: list[Edge], face_name: str, whole_face: tuple[float, float], mounting: Mounting, notes: Notes
) -> Loop:
    """Hold a face from `support_diameter` outward. A radius within the range `whole_face` means all of it."""
    key, diameter = "mounting.support_diameter", mounting.support_diameter
    if diameter is None or not face:
        return _hold(loop, face, 0.0, _EVERYWHERE, key)
    reach, widest = diameter / 2, _radii(face)[1]
    if not whole_face[0] - SNAP <= reach < widest - SNAP:
        too_small = reach < whole_face[0]
        raise InputError(
            f"{key} is {diameter.text}, off the {face_name} face "
            f"({length_text(2 * whole_face[0])} to {length_text(2 * widest)}). "
            + ("Did you give a radius?" if too_small else "The face is held from it outward: make it smaller.")
        )
    if reach <= whole_face[1] + SNAP:
        return _hold(loop, face, 0.0, _EVERYWHERE, key)
    first_held = min(max(reach, _radii([edge])[0]) for edge in face if _radii([edge])[1] > reach + TOLERANCE)
    if first_held > reach + SNAP:
        notes.add(
            "support-place",
            lambda units: (
                f"{key} is {diameter.text}, where the {face_name} face is cut away. The seat holds it from a "
                f"diameter of {length_text(2 * first_held, units)} outward. To hold another face, give "
                "mounting.support as two points."
            ),
        )
    return _hold(loop, face, reach, _EVERYWHERE, key)


def _note_nearly_held(name: str, loop: Loop, face: list[Edge], top: bool, notes: Notes) -> None:
    """Warn of a piece of an end face that is micrometres off its level, and so is not held with the rest."""
    if not face:
        return
    level = face[0].start.imag
    missed = [
        edge
        for edge in loop
        if edge.tag == Tag.FREE
        and edge not in face
        and max(abs(edge.start.imag - level), abs(edge.end.imag - level)) < SNAP
        and edge.length > 50 * SNAP
    ]
    if missed:
        notes.add(
            "support-place",
            lambda units: (
                f"The {name}'s {'top' if top else 'lower'} face is a few micrometres off level at "
                f"{place(missed[0].middle, units)}, and is not held there. If it is one flat face, draw it level."
            ),
        )
