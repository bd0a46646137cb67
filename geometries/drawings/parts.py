"""One part of a gauge, read from a drawing: its outline, upright and in metres, and what the user should know."""

from dataclasses import dataclass, field, replace
from functools import lru_cache

from geometries import limits as design_limits
from geometries.drawings.candidates import DIRECTIONS, Axis, Candidate
from geometries.drawings.choosing import Request, choose, fitting, from_lower_end, listing, surest, units_that_fit
from geometries.drawings.limits import WIDEST_GAP
from geometries.drawings.loops import box, same_shape
from geometries.drawings.sources import DxfSource, Source, open_source, units_to_show
from geometries.errors import InputError, about
from geometries.reading import units
from geometries.remarks import Remark, prefixed
from geometries.shapes.contours import moved
from geometries.shapes.outline import Loop, extent

__all__ = ["DIRECTIONS", "KEYS", "Drawing", "holds_sleeve", "possible_radii", "read_drawing"]

KEYS = {"piston": "piston", "cylinder": "cylinder", "sleeve": "cylinder.sleeve"}
"""Each part's table in a design file."""


@dataclass(frozen=True)
class Placement:
    """Where a part lies in its file."""

    content: bytes = field(repr=False)
    axis: Axis
    up: str
    lower_end: float
    """Its height in the file, counted in the direction that is up."""
    unit: float
    layer: str | None
    """The value of drawing_layer that names it, if one does."""

    def is_in_line_with(self, other: "Placement") -> bool:
        """Whether the two parts are drawn in one file, on one axis, the same way up."""
        return self.content == other.content and self.up == other.up and self.axis.is_same(other.axis, WIDEST_GAP)


@dataclass(frozen=True)
class Drawing:
    loop: Loop
    """Anticlockwise and in metres, with its radii as drawn. Its lower end is at z = 0; a sleeve has its core's z."""
    warnings: tuple[str, ...] = ()
    working_radius: float | None = None
    """That of the piston's flank or of the bore, as drawn."""
    precision: float = 0.0
    """The most by which its lines missed one another."""
    placement: Placement | None = None


@lru_cache(maxsize=64)
def read_drawing(
    content: bytes,
    name: str,
    part: str,
    *,
    up: str | None = None,
    unit: str | None = None,
    layer: str | None = None,
    radius: float | None = None,
    core: Drawing | None = None,
) -> Drawing:
    """The outline of a "piston", "cylinder" or "sleeve" in a DXF or STEP file.

    `up`, `unit` and `layer` are the design's drawing_up, drawing_unit and drawing_layer. The piston's `radius`, or
    for a sleeve its `core`, tells the part from whatever else is drawn. A file is parsed once, whatever the options.
    """
    subject = f"{KEYS[part]}.drawing ({name})"
    request = Request(part, _direction(up, part), layer.strip() if layer else None, radius, core.loop if core else ())
    beside = core.placement if core and core.placement and core.placement.content == content else None
    with about(subject):
        source = open_source(content)
        size = beside.unit if beside and not unit else _unit(source, unit, request)
        chosen = choose(source, size, request)
        if len(chosen.loop) > design_limits.OUTLINE_POINTS:
            raise InputError(
                f"has an outline of {len(chosen.loop)} edges, over the limit of {design_limits.OUTLINE_POINTS}. "
                "Export curves as arcs or splines, and not as short lines."
            )

    stated_up = request.up or (beside.up if beside and beside.axis.is_parallel(chosen.axis) else None)
    way_up = stated_up or chosen.axis.name
    loop = chosen.loop if chosen.axis.along(way_up) > 0 else moved(chosen.loop, complex.conjugate, mirrored=True)
    lower_end = box(loop)[0].imag
    placement = Placement(content, chosen.axis, way_up, lower_end, size, _layer_name(chosen))
    notes = [*chosen.notes, *_passed_over(source, size, request, chosen), *_scale_notes(source)]
    if not stated_up:
        notes += _way_up_notes(source, chosen) or _open_top_notes(part, loop, way_up)
    surfaces = request.working_surfaces(chosen) if part != "sleeve" else []
    drawing = Drawing(
        loop=moved(loop, lambda point: point - 1j * lower_end),
        working_radius=max(surfaces, key=lambda surface: surface.length).radius if surfaces else None,
        precision=chosen.precision,
        placement=placement,
    )
    if core:
        rise, placing_notes = _rise_on_core(drawing, core)
        drawing = replace(drawing, loop=moved(drawing.loop, lambda point: point + 1j * rise))
        notes += placing_notes
    return replace(drawing, warnings=tuple(prefixed(f"{subject} ", note) for note in notes))


def possible_radii(
    content: bytes, name: str, part: str, *, up: str | None = None, unit: str | None = None, layer: str | None = None
) -> list[tuple[int, float]]:
    """Each radius that the working surface could have, after a rank that is lowest where the axis is surest."""
    request = Request(part, _direction(up, part), layer)
    with about(f"{KEYS[part]}.drawing ({name})"):
        source = open_source(content)
        size = _unit(source, unit, request)
        found = fitting(source, size, request) or [choose(source, size, request)]
    return sorted({(int(one.evidence), surface.radius) for one in found for surface in request.working_surfaces(one)})


def holds_sleeve(core: Drawing) -> bool:
    """Whether the core's own file has an outline that goes round it, on the same axis."""
    assert core.placement is not None
    found = fitting(open_source(core.placement.content), core.placement.unit, Request("sleeve", core=core.loop))
    return any(not one.is_decoration and one.axis.is_same(core.placement.axis, WIDEST_GAP) for one in found)


def _direction(up: str | None, part: str) -> str | None:
    if up is None:
        return None
    direction = up.strip().lower().replace("−", "-").removeprefix("+")
    if direction not in DIRECTIONS:
        raise InputError(f'{KEYS[part]}.drawing_up is "{up}". Choose from: {", ".join(DIRECTIONS)}.')
    return direction


def _unit(source: Source, stated: str | None, request: Request) -> float:
    if stated:
        return units.LENGTH.units[units.find_unit(stated, units.LENGTH)]
    if source.unit is not None:
        return source.unit
    fits = units_that_fit(source, request)
    if len(fits) == 1:
        raise InputError(f'does not state its unit. If it is {fits[0]}, which fits, give drawing_unit = "{fits[0]}".')
    raise InputError('does not state its unit. Give drawing_unit, such as drawing_unit = "mm" or "in".')


def _layer_name(chosen: Candidate) -> str | None:
    is_on_several_layers = bool(chosen.figures) and len(chosen.names) > 1
    return None if is_on_several_layers else chosen.names[-1]


def _passed_over(source: Source, unit: float, request: Request, chosen: Candidate) -> list[Remark]:
    """Other solids, or other outlines about the same axis, may be meant as pieces of the part."""
    found = source.findings(unit, request.layer, together=_layer_name(chosen) is None).candidates
    others = [
        one
        for one in found
        if one.loop
        and not one.is_decoration
        and (not one.figures or one.axis.is_same(chosen.axis, WIDEST_GAP))
        and not same_shape(one.loop, chosen.loop, 2 * WIDEST_GAP)
    ]
    if not others:
        return []
    return [
        Remark(
            "drawing-choice",
            lambda shown: (
                f"was read from {listing([chosen], shown.length)}. "
                f"Passed over: {listing(surest(others), shown.length)}. "
                "To confirm the choice, name a layer or solid that holds the part alone with drawing_layer."
            ),
            units_to_show(unit),
        )
    ]


def _scale_notes(source: Source) -> list[Remark]:
    if not isinstance(source, DxfSource) or abs(source.sheet.dimension_factor - 1) < 1e-6:
        return []
    wording = (
        f"has dimensions that show {source.sheet.dimension_factor:g} times the lengths of its lines, as in a view "
        "drawn to a scale. The lines were read as they are: check the size."
    )
    return [Remark("drawing-scale", wording)]


def _way_up_notes(source: Source, chosen: Candidate) -> list[Remark]:
    """A part that does not stand upright in its file, and whose ends differ, could be meant either way up."""
    loop, axis = from_lower_end(chosen), chosen.axis.name
    length = box(loop)[1].imag
    end_for_end = moved(loop, lambda point: point.conjugate() + 1j * length, mirrored=True)
    if chosen.axis.along(source.upright) > 0.9999 or same_shape(loop, end_for_end, WIDEST_GAP):
        return []
    wording = (
        f"does not stand upright, and its end toward +{axis} was taken as the top. "
        f'Confirm that with drawing_up = "{axis}", or turn it over with "-{axis}".'
    )
    return [Remark("drawing-up", wording)]


def _open_top_notes(part: str, loop: Loop, way_up: str) -> list[Remark]:
    """An upright piston has its closed end up. One that is drawn the other way up has no pressure inside."""
    on_axis = [edge for edge in loop if edge.is_on_axis]
    if part != "piston" or not on_axis or extent(on_axis)[1] > sum(extent(loop)) / 2:
        return []
    wording = (
        "shows a hollow piston that is open at the top, so no pressure acts inside it unless it is inverted. "
        f'Confirm that with drawing_up = "{way_up}", or turn it over with "-{way_up}".'
    )
    return [Remark("drawing-up", wording)]


def _rise_on_core(sleeve: Drawing, core: Drawing) -> tuple[float, list[Remark]]:
    """The height of a sleeve's lower end above its core's: as drawn, if the two were drawn in place."""
    assert sleeve.placement is not None
    own, other = sleeve.placement, core.placement
    rise = own.lower_end - (other.lower_end if other else 0.0)
    if other and own.is_in_line_with(other):
        return rise, []
    spare = box(core.loop)[1].imag - box(sleeve.loop)[1].imag
    if abs(spare) <= WIDEST_GAP:
        return 0.0, []
    if not min(spare, 0) - WIDEST_GAP <= rise <= max(spare, 0) + WIDEST_GAP:
        rise = 0.0
    return rise, [
        Remark(
            "drawing-sleeve-height",
            lambda shown: (
                f"is not as long as the core, and its lower end was put {shown.length.text(abs(rise))} "
                f"{'below' if rise < 0 else 'above'} the core's. To place it yourself, draw both in one file."
            ),
            units_to_show(own.unit),
        )
    ]
