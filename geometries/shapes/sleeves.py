"""Joining a sleeve to its core."""

from geometries.design.parts import Sleeve
from geometries.errors import InputError
from geometries.shapes.checks import overlap
from geometries.shapes.contours import bonded, moved
from geometries.shapes.healing import HEALING_TOLERANCE
from geometries.shapes.notes import Notes
from geometries.shapes.outline import TOLERANCE, Edge, Loop, Tag, place

_NARROW_CREVICE = 50e-6
"""Core and sleeve that are drawn closer than this were probably meant to touch."""


def shrunk_onto(core: Loop, sleeve: Loop, interference: float) -> Loop:
    """A sleeve that is drawn before assembly, with its bore smaller by the interference, opened to fit the core."""
    seats = [edge.start.real for edge in core if _is_nearly_upright(edge) and edge.end.imag > edge.start.imag]
    bores = [edge.start.real for edge in sleeve if _is_nearly_upright(edge) and edge.end.imag < edge.start.imag]
    for seat in seats if interference else ():
        if any(abs(seat - bore - interference / 2) < HEALING_TOLERANCE for bore in bores):
            return _with_radius_moved(sleeve, seat - interference / 2, seat)
    return sleeve


def _is_nearly_upright(edge: Edge) -> bool:
    return not edge.turn and abs((edge.end - edge.start).real) < HEALING_TOLERANCE


def _with_radius_moved(loop: Loop, old: float, new: float) -> Loop:
    return moved(loop, lambda point: complex(new, point.imag) if abs(point.real - old) < HEALING_TOLERANCE else point)


def joined(core: Loop, ring: Loop, sleeve: Sleeve, notes: Notes) -> list[Loop]:
    """The core and the sleeve's `ring`, with the edges that they share tagged as the bond."""
    is_drawn = sleeve.outer_diameter is None
    if is_drawn and (point := overlap(core, ring)) is not None:
        raise InputError(
            f"cylinder.sleeve overlaps the core at {place(point)}. Draw both as they are after assembly, "
            "or give the overlap of their diameters as cylinder.sleeve.interference."
        )
    named = [edge for edge in (*core, *ring) if edge.tag != Tag.FREE]
    core, ring = bonded(core, ring)
    bond = [edge for edge in core if edge.tag == Tag.BOND]
    if not bond:
        raise InputError("cylinder.sleeve shares no edge with the core. Give both the same radius where they meet.")
    for curve in named:
        if any(curve.nearest(edge.middle)[0] < TOLERANCE for edge in bond):
            raise InputError(
                f"cylinder.mesh has a curve named {curve.tag} between core and sleeve, at {place(curve.middle)}, "
                "where nothing can act on it. Name only curves on the outside."
            )
    is_cylindrical = all(edge.is_upright for edge in bond)
    if sleeve.interference and not is_cylindrical:
        raise InputError("cylinder.sleeve.interference needs a cylindrical joint, and this one is not. Remove it.")
    has_one_radius = is_cylindrical and all(abs(edge.start.real - bond[0].start.real) < TOLERANCE for edge in bond)
    if sleeve.joint == "sliding" and not has_one_radius:
        raise InputError(
            'cylinder.sleeve.joint can slide only if it is one cylinder, and this one is not. Use "bonded".'
        )
    if is_drawn:
        _note_crevice(core, ring, notes)
    return [core, ring]


def _note_crevice(core: Loop, ring: Loop, notes: Notes) -> None:
    for loop, other in ((core, ring), (ring, core)):
        opposite = [edge for edge in other if edge.tag != Tag.BOND]
        for edge in loop:
            if edge.tag != Tag.BOND and edge.length > 10 * _NARROW_CREVICE and _runs_beside(edge, opposite):
                point = edge.middle
                notes.add(
                    "unbonded",
                    lambda units, point=point: (  # type: ignore[misc]
                        f"cylinder.sleeve comes within {_NARROW_CREVICE * 1e6:g} µm of the core at "
                        f"{place(point, units)} without touching it, so nothing is passed between them there. "
                        "If they do touch, give both the same points."
                    ),
                )
                return


def _runs_beside(edge: Edge, others: list[Edge]) -> bool:
    probes = (edge.point_at(0.25), edge.point_at(0.75))
    return all(any(other.nearest(probe)[0] < _NARROW_CREVICE for other in others) for probe in probes)
