"""The working surface of a drawn part: found, moved to the piston's exact radius, and compared with the keys."""

from dataclasses import dataclass

from geometries.errors import InputError
from geometries.shapes.contours import moved
from geometries.shapes.healing import HEALING_TOLERANCE
from geometries.shapes.notes import Notes
from geometries.shapes.outline import SNAP, TOLERANCE, Edge, Loop, Tag, length_text

_NOISE = 10e-9
"""A difference of radii that a CAD program's arithmetic can make."""
_SHORTEST_TAPER = 0.5e-3
"""A sloping edge within micrometres of the working surface is a taper from this length, and below it a lead-in."""


@dataclass
class Fit:
    """What the keys say of the working surfaces, and what the parts' drawings have said so far."""

    radius: float
    clearance: float
    piston_as_drawn: float | None = None
    precision: float = 0.0
    """By how much the ends of a drawing's lines miss each other."""


def at_radius(name: str, key: str, drawn: Loop, healed: Loop, fit: Fit, notes: Notes) -> Loop:
    """The healed outline with its working surface at the piston's radius. `drawn` is the outline before healing."""
    slack = SNAP + (fit.clearance if name == "cylinder" else 0.0)
    nearby = _straight_edges_near(healed, fit.radius, slack)
    radii = {edge.start.real for edge in nearby if edge.is_upright}
    has_taper = any(not edge.is_upright and edge.length > _SHORTEST_TAPER for edge in nearby)
    if len(radii) > 1 or has_taper:
        raise InputError("has a working surface that is not one straight line. Draw it straight, and give a profile.")
    if not radii:
        raise InputError(_no_surface(name, healed, fit.radius))
    (drawn_radius,) = radii
    _note_lost_form(name, key, drawn, drawn_radius, fit, notes)
    if name == "piston":
        fit.piston_as_drawn = drawn_radius
        _note_piston_size(key, drawn_radius, fit, notes)
    else:
        _note_bore_size(key, drawn_radius, fit, notes)
    if drawn_radius == fit.radius:
        return healed
    lowest, highest = sorted((drawn_radius, fit.radius))

    def onto_the_radius(point: complex) -> complex:
        is_passed = lowest - TOLERANCE < point.real < highest + TOLERANCE
        return complex(fit.radius, point.imag) if is_passed else point

    return tuple(edge for edge in moved(healed, onto_the_radius) if edge.start != edge.end)


def _straight_edges_near(loop: Loop, radius: float, slack: float) -> list[Edge]:
    return [
        edge
        for edge in loop
        if not edge.turn and abs(edge.start.real - radius) < slack and abs(edge.end.real - radius) < slack
    ]


def _no_surface(name: str, loop: Loop, radius: float) -> str:
    named = [edge for edge in loop if edge.tag == Tag.GAP]
    if named and all(edge.is_flat for edge in named):
        return "has its gap along x. Draw the section with x as the radius and y as the height, along the axis."
    if max(edge.start.real for edge in loop) < TOLERANCE:
        return "lies to the left of the axis. Draw the half with r ≥ 0."
    upward = name == "piston"
    walls = [
        edge.start.real
        for edge in named or loop
        if edge.is_upright and not edge.is_on_axis and (edge.end.imag > edge.start.imag) == upward
    ]
    complaint = f"has no upright edge at r = {length_text(radius)}, half of piston.diameter."
    if walls:
        nearest = min(walls, key=lambda wall: abs(wall - radius))
        complaint += f" The nearest is at r = {length_text(nearest)}."
        if abs(nearest / radius - 1) < 0.05:
            keys = "piston.diameter" if name == "piston" else "piston.diameter and cylinder.clearance"
            return f"{complaint} That contradicts {keys}: correct whichever is wrong."
    return f"{complaint} Give radii, not diameters, and check the unit."


def _note_lost_form(name: str, key: str, drawn: Loop, drawn_radius: float, fit: Fit, notes: Notes) -> None:
    """A taper of nanometres is nothing to the elasticity and much to the flow, so its healing is announced."""
    edges = _straight_edges_near(drawn, drawn_radius, HEALING_TOLERANCE)
    radii = [end.real for edge in edges if edge.length > _SHORTEST_TAPER for end in (edge.start, edge.end)]
    spread = max(radii) - min(radii) if radii else 0.0
    if spread > _NOISE + 2 * fit.precision:
        notes.add(
            "straightened",
            lambda units: (
                f"{key} has a working surface that is {units.gap.text(spread, '.3g')} out of straight, and it is "
                f"taken as straight. If that form is real, give it as {name}.profile."
            ),
        )


def _is_rounded(drawn_radius: float, radius: float) -> bool:
    """Whether the drawing has the radius or the diameter to two or three decimals of a mm, or four of an inch."""
    steps = (1e-5, 5e-6, 1e-6, 5e-7, 2.54e-6, 1.27e-6)
    return any(abs(drawn_radius - step * round(radius / step)) < TOLERANCE for step in steps)


def _note_piston_size(key: str, drawn_radius: float, fit: Fit, notes: Notes) -> None:
    allowance = HEALING_TOLERANCE + fit.precision
    if abs(drawn_radius - fit.radius) > allowance and not _is_rounded(drawn_radius, fit.radius):
        notes.add(
            "drawn-size",
            lambda units: (
                f"{key} has a diameter of {units.length.text(2 * drawn_radius, '.8g')}, and piston.diameter is "
                f"{units.length.text(2 * fit.radius, '.8g')}. piston.diameter is used."
            ),
        )


def _note_bore_size(key: str, drawn_radius: float, fit: Fit, notes: Notes) -> None:
    """A bore may be drawn at the piston's radius or at its own. Any other contradicts the clearance."""
    allowance = _NOISE + 2 * fit.precision
    pistons = (fit.piston_as_drawn or fit.radius, fit.radius)
    for piston in pistons:
        if min(abs(drawn_radius - piston), abs(drawn_radius - piston - fit.clearance)) < allowance:
            return
    if _is_rounded(drawn_radius, fit.radius):
        return
    notes.add(
        "drawn-clearance",
        lambda units: (
            f"{key} has a bore of {units.length.text(2 * drawn_radius, '.8g')}, which leaves a radial clearance of "
            f"{units.gap.text(drawn_radius - pistons[0], '.4g')}. That contradicts the design's clearance of "
            f"{units.gap.text(fit.clearance, '.4g')}, which is used. Check cylinder.clearance."
        ),
    )
