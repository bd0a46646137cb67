"""A part's bare section, whichever way it was given: by dimensions, by an outline or by a mesh."""

from collections.abc import Callable

from geometries import limits
from geometries.design.parts import Corner, Cylinder, Outline, Part, Piston
from geometries.errors import InputError
from geometries.reading import units
from geometries.reading.documents import Document
from geometries.shapes import families
from geometries.shapes.checks import check_loop, overlap
from geometries.shapes.contours import Vertex, bonded, draw, merged, moved
from geometries.shapes.imported import read_sections
from geometries.shapes.outline import TOLERANCE, Loop, Tag, place, polygon

SNAP = 10e-6
"""How far a drawn surface may lie from the stated diameter, or a seal from the outline: a drawing's rounding."""


def _checked(key: str, make: Callable[[], list[Loop]]) -> list[Loop]:
    try:
        return [check_loop(loop) for loop in make()]
    except InputError as error:
        named = ("piston.", "cylinder.")
        raise InputError(*(text if text.startswith(named) else f"{key} {text}" for text in error.problems)) from None


def _drawn(outline: Outline) -> Loop:
    def vertex(item: Corner | tuple[float, float]) -> Vertex:
        if isinstance(item, Corner):
            return Vertex(complex(item.r, item.z), item.fillet, complex(*item.through) if item.through else None)
        return Vertex(complex(*item))

    return draw([vertex(item) for item in outline])


def _at_radius(loop: Loop, radius: float, slack: float) -> Loop:
    """The outline with its working surface moved to the exact radius."""
    near = [edge for edge in loop if max(abs(end.real - radius) for end in (edge.start, edge.end)) < slack]
    drawn = [end.real for edge in near if not edge.turn for end in (edge.start, edge.end)]
    if not drawn:
        raise InputError(
            f"has no upright edge at r = {radius * 1e3:.6g} mm, half of piston.diameter. "
            "Give radii, not diameters, and check the unit."
        )
    if max(drawn) - min(drawn) > TOLERANCE:
        raise InputError("has a working surface that is not one straight line. Draw it straight, and give a profile.")
    return moved(loop, lambda point: complex(radius, point.imag) if abs(point.real - drawn[0]) < TOLERANCE else point)


def _given(name: str, part: Part, document: Document, radius: float, slack: float) -> list[Loop]:
    def make() -> list[Loop]:
        if part.outline:
            loops = [merged(check_loop(_drawn(part.outline)))]
        else:
            loops = read_sections(content, units.LENGTH.units[part.mesh_unit or ""])
        return [_at_radius(loops[0], radius, slack), *loops[1:]]

    content = document.attachment(part.mesh, limits.MESH_BYTES) if part.mesh else b""
    return _checked(f"{name}.outline" if part.outline else f"{name}.mesh ({part.mesh})", make)


def _check_foot(name: str, loops: list[Loop]) -> None:
    lowest = min(polygon(loop).imag.min() for loop in loops)
    if abs(lowest) > SNAP:
        raise InputError(f"{name}.outline has its lower end at z = {lowest * 1e3:.6g} mm. Count z from the lower end.")


def piston_section(piston: Piston, document: Document) -> Loop:
    if piston.length:
        return _checked("piston", lambda: [families.piston_outline(piston)])[0]
    loops = _given("piston", piston, document, piston.diameter / 2, SNAP)
    if len(loops) > 1:
        raise InputError("piston.mesh has a surface named sleeve, and a piston is of one material. Rename it.")
    _check_foot("piston", loops)
    return loops[0]


def cylinder_sections(cylinder: Cylinder, document: Document, radius: float, clearance: float) -> list[Loop]:
    """The core, then any sleeve."""
    if cylinder.length:
        loops = _checked("cylinder", lambda: [families.core_outline(cylinder, radius)])
    else:
        loops = _given("cylinder", cylinder, document, radius, SNAP + clearance)
    sleeve = cylinder.sleeve
    if sleeve and sleeve.outline:
        loops += _checked("cylinder.sleeve.outline", lambda: [merged(_drawn(sleeve.outline or ()))])
    elif sleeve and sleeve.outer_diameter:
        loops += _checked("cylinder.sleeve", lambda: [families.sleeve_outline(cylinder)])
    if len(loops) != 1 + bool(sleeve):
        raise InputError("cylinder.mesh needs a surface named sleeve if, and only if, there is a [cylinder.sleeve].")
    if not cylinder.length or (sleeve and sleeve.outline):
        _check_foot("cylinder", loops)
    if min(edge.start.real for edge in loops[0]) < TOLERANCE:
        raise InputError("cylinder reaches the axis, so that it has no bore. Draw its wall alone.")
    if not sleeve:
        return loops
    if not sleeve.outer_diameter and (point := overlap(*loops)) is not None:
        raise InputError(f"cylinder.sleeve overlaps the core at {place(point)}. Draw both as they are after assembly.")
    core, outer = bonded(*loops)
    bond = [edge for edge in core if edge.tag == Tag.BOND]
    if not bond:
        raise InputError("cylinder.sleeve shares no edge with the core. Give both the same radius where they meet.")
    if sleeve.interference and not all(edge.is_upright for edge in bond):
        raise InputError("cylinder.sleeve.interference needs a cylindrical joint, and this one is not. Remove it.")
    if sleeve.joint == "sliding" and not all(edge.is_upright for edge in bond):
        raise InputError("cylinder.sleeve.joint can slide only if it is cylindrical, and this one is not. Remove it.")
    return [core, outer]
