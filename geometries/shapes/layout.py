"""From the two bare sections to tagged outlines in one frame."""

from dataclasses import dataclass

from geometries.design.schema import DesignFile
from geometries.errors import InputError
from geometries.reading.documents import Document
from geometries.shapes import facing, loads
from geometries.shapes.checks import overlap
from geometries.shapes.contours import chain, moved, starting_at, with_tags_of
from geometries.shapes.engagement import (
    Engagement,
    Span,
    engage,
    find_engagement,
    interruptions,
    piston_lift,
    working_surface,
)
from geometries.shapes.named_loads import load_named
from geometries.shapes.notes import Notes
from geometries.shapes.outline import TOLERANCE, Edge, Loop, Tag, extent, length_text, place
from geometries.shapes.seals import with_seals_at_corners
from geometries.shapes.sections import both_sections, source_key

_SHORTEST_REAL_ENGAGEMENT = 3e-3
_LEAST_SHARE_ENGAGED = 0.2
"""Of the shorter of the two working surfaces."""


@dataclass(frozen=True)
class Placing:
    """Takes a point of the upright piston's own outline to the assembly's frame."""

    lift: float
    length: float
    inverted: bool

    def __call__(self, point: complex) -> complex:
        turned = point.conjugate() + 1j * self.length if self.inverted else point
        return turned + 1j * self.lift


@dataclass(frozen=True)
class Layout:
    """All that follows from the dimensions, the seals and the supports alone."""

    piston: Loop
    cylinder: tuple[Loop, ...]
    """The core, then any sleeve."""
    engagement: Engagement
    placing: Placing
    piston_grooves: tuple[Span, ...]
    """Where the working surface is interrupted, within the engagement or not, in the part's own frame."""
    bore_grooves: tuple[Span, ...]
    warnings: tuple[str, ...]


def lay_out(file: DesignFile, clearance: float, document: Document, notes: Notes) -> Layout:
    radius, floating = file.piston.diameter / 2, file.mounting.floating
    sections = both_sections(file.piston, file.cylinder, clearance, document, notes)
    cylinder = _outer_surface(sections.cylinder)
    _check_axis(file, sections.piston, cylinder)
    bore = working_surface("cylinder", cylinder, radius, bool(file.cylinder.mesh))
    upright_flank = working_surface("piston", sections.piston, radius, bool(file.piston.mesh))
    placing = _placing(file, sections.piston, upright_flank, cylinder, bore)
    piston = moved(sections.piston, placing, mirrored=placing.inverted)
    flank = list(moved(tuple(upright_flank), placing, mirrored=placing.inverted))
    engagement = find_engagement(file, radius, flank, bore)
    _note_short_engagement(engagement, flank, bore, floating, notes)
    piston, cylinder = engage("piston", piston, flank, engagement), engage("cylinder", cylinder, bore, engagement)
    _check_room_between(file, piston, cylinder, engagement, clearance, notes)
    piston, cylinder = _loaded(file, (piston, cylinder), (flank, bore), engagement, placing, clearance, notes)

    if len(sections.cylinder) == 1:
        regions: tuple[Loop, ...] = (starting_at(cylinder, sections.cylinder[0][0].start),)
    else:
        regions = tuple(with_tags_of(loop, cylinder) for loop in sections.cylinder)
    return Layout(
        piston=piston,
        cylinder=regions,
        engagement=engagement,
        placing=placing,
        piston_grooves=interruptions(upright_flank),
        bore_grooves=interruptions(bore),
        warnings=tuple(notes.remarks),
    )


def _loaded(
    file: DesignFile,
    outlines: tuple[Loop, Loop],
    working_surfaces: tuple[list[Edge], list[Edge]],
    engagement: Engagement,
    placing: Placing,
    clearance: float,
    notes: Notes,
) -> tuple[Loop, Loop]:
    """The engaged outlines of piston and cylinder, with their pressures and supports."""
    (piston, cylinder), (flank, bore) = outlines, working_surfaces
    radius, floating = engagement.radius, file.mounting.floating
    inlet, outlet = complex(radius, engagement.low), complex(radius, engagement.high)
    if floating == "cylinder":
        inlet, outlet = outlet, inlet
    mounting = file.mounting
    if getattr(file, mounting.fixed).drawing:
        mounting = with_seals_at_corners(mounting, cylinder if floating == "piston" else piston)
    if file.piston.mesh:
        piston = load_named("piston", piston, flank, (inlet, outlet), mounting, notes)
    elif floating == "piston":
        support = [placing(complex(*end)) for end in file.piston.support or ()]
        piston = loads.load_floating("piston", piston, file.piston, inlet, support, notes)
    else:
        piston = loads.load_fixed_piston(piston, mounting, inlet, placing.lift, notes)
    if file.cylinder.mesh:
        cylinder = load_named("cylinder", cylinder, bore, (inlet, outlet), mounting, notes)
    elif floating == "cylinder":
        support = [complex(*end) for end in file.cylinder.support or ()]
        cylinder = loads.load_floating("cylinder", cylinder, file.cylinder, inlet, support, notes)
    else:
        cylinder = loads.load_fixed_cylinder(cylinder, mounting, inlet, clearance, notes)
    loads.check_loads("piston", piston, outlet)
    loads.check_loads("cylinder", cylinder, outlet)
    for name, part, loop in (("piston", file.piston, piston), ("cylinder", file.cylinder, cylinder)):
        if part.mesh or (part.support and name == floating):
            key = f"{name}.mesh" if part.mesh else f"{name}.support"
            loads.note_support_that_pulls(key, loop, name in (floating, "cylinder"), notes)
    return piston, cylinder


def _outer_surface(sections: list[Loop]) -> Loop:
    """The outline of core and sleeve together."""
    if len(sections) == 1:
        return sections[0]
    try:
        surfaces = chain(edge for loop in sections for edge in loop if edge.tag != Tag.BOND)
    except InputError as error:
        raise InputError(f"cylinder.sleeve with its core {error}") from None
    if len(surfaces) > 1:
        raise InputError("cylinder.sleeve and the core enclose a void. Let them meet along one stretch.")
    return surfaces[0]


def _check_axis(file: DesignFile, piston: Loop, cylinder: Loop) -> None:
    """The floating part is closed, so that the pressure can lift it. A fixed cylinder is open."""
    piston_key, cylinder_key = source_key("piston", file.piston), source_key("cylinder", file.cylinder)
    if file.mounting.floating == "cylinder":
        closed_end = [edge for edge in cylinder if edge.is_on_axis]
        if not closed_end:
            raise InputError(
                f"{cylinder_key} has no edge on the axis, and a floating cylinder is a cup. Close its top."
            )
        if sum(extent(closed_end)) < sum(extent(cylinder)):
            remedy = "Turn it over with cylinder.drawing_up." if file.cylinder.drawing else "Turn it over."
            raise InputError(f"{cylinder_key} is closed at its lower end, and a cup floats closed end up. {remedy}")
    elif min(edge.start.real for edge in cylinder) < TOLERANCE:
        raise InputError(
            f"{cylinder_key} reaches the axis, so that it has no bore. Draw its wall alone; "
            'for a cup over a fixed piston, add mounting.floating = "cylinder".'
        )
    elif not any(edge.is_on_axis for edge in piston):
        raise InputError(f"{piston_key} has no edge on the axis, so the piston is an open tube. Close it at r = 0.")


def _placing(file: DesignFile, piston: Loop, flank: list[Edge], cylinder: Loop, bore: list[Edge]) -> Placing:
    inverted = file.piston.orientation == "inverted"
    if inverted and file.piston.mesh:
        raise InputError("piston.orientation cannot turn a mesh over, since its names fix the loads. Mesh it inverted.")
    length = max(point.imag for edge in piston for point in edge.points())
    turned_flank = moved(tuple(flank), Placing(0.0, length, inverted), mirrored=inverted)
    return Placing(piston_lift(file, cylinder, bore, list(turned_flank), length), length, inverted)


def _check_room_between(
    file: DesignFile, piston: Loop, cylinder: Loop, engagement: Engagement, clearance: float, notes: Notes
) -> None:
    radius, floating = engagement.radius, file.mounting.floating
    keeps_within_bore = all(point.real < radius + TOLERANCE for edge in piston for point in edge.points())
    keeps_outside_piston = all(point.real > radius - TOLERANCE for edge in cylinder for point in edge.points())
    can_collide = not (keeps_within_bore and keeps_outside_piston)
    if can_collide or file.piston.length is None or file.cylinder.length is None or _has_features(file):
        facing.check_passages(piston, cylinder, engagement, clearance, notes)
    if can_collide:
        if (point := overlap(piston, cylinder)) is not None:
            key = "piston.protrusion" if floating == "piston" else "cylinder.headroom"
            raise InputError(f"piston and cylinder collide at {place(point)}. Check {key} and both shapes.")
        facing.check_travel(piston, cylinder, floating, notes)


def _has_features(file: DesignFile) -> bool:
    """Whether the dimensions put anything beside the two working surfaces that could form a narrow passage."""
    bore_features = ("grooves", "lower_counterbore", "upper_counterbore", "lower_chamfer", "upper_chamfer")
    return bool(file.piston.given("grooves", "head", "stem", "chamfer") or file.cylinder.given(*bore_features))


def _note_short_engagement(
    engagement: Engagement, flank: list[Edge], bore: list[Edge], floating: str, notes: Notes
) -> None:
    shorter_surface = min(high - low for low, high in (extent(flank), extent(bore)))
    is_short = engagement.land_length < _SHORTEST_REAL_ENGAGEMENT
    if is_short or engagement.high - engagement.low < _LEAST_SHARE_ENGAGED * shorter_surface:
        key = "piston.protrusion" if floating == "piston" else "cylinder.headroom"
        notes.add(
            "short-engagement",
            lambda units: (
                f"Piston and bore are engaged over only {length_text(round(engagement.land_length, 6), units)}, "
                f"far less than in a real gauge. Check {key} and the lengths."
            ),
        )
