"""Where piston and bore face each other: the piston's place, the lands, and the grooves between them."""

import itertools
from dataclasses import dataclass

from geometries.design.schema import DesignFile
from geometries.errors import InputError
from geometries.shapes.contours import cut, indices_between
from geometries.shapes.outline import TOLERANCE, Edge, Loop, Tag, extent, length_text, place

Span = tuple[float, float]
"""A lower and an upper height."""

_SHORTEST_ENGAGEMENT = 0.1e-3
_FLUSH = 1e-6
"""An end of the piston's working surface this close to an end of the bore's is level with it."""


@dataclass(frozen=True)
class Engagement:
    """The lands, from below: the stretches over which both parts are at the working radius."""

    radius: float
    lands: tuple[Span, ...]

    @property
    def low(self) -> float:
        return self.lands[0][0]

    @property
    def high(self) -> float:
        return self.lands[-1][1]

    @property
    def grooves(self) -> tuple[Span, ...]:
        return tuple((below[1], above[0]) for below, above in itertools.pairwise(self.lands))

    @property
    def land_length(self) -> float:
        return sum(high - low for low, high in self.lands)


def working_surface(name: str, loop: Loop, radius: float, is_mesh: bool) -> list[Edge]:
    """The edges at the working radius that face the other part. Of a mesh, only those named gap."""
    upward = name == "piston"
    surface = [
        edge
        for edge in loop
        if edge.is_upright
        and abs(edge.start.real - radius) < TOLERANCE
        and (edge.end.imag > edge.start.imag) == upward
        and (edge.tag == Tag.GAP or not is_mesh)
    ]
    if not surface:
        what = "a boundary named gap" if is_mesh else "a surface"
        raise InputError(
            f"{name} needs {what} that faces the other part at r = {length_text(radius)}. Check its shape."
        )
    return surface


def interruptions(surface: list[Edge]) -> tuple[Span, ...]:
    """The stretches between the pieces of a working surface."""
    pieces = sorted(extent([edge]) for edge in surface)
    return tuple((below[1], above[0]) for below, above in itertools.pairwise(pieces))


def piston_lift(file: DesignFile, cylinder: Loop, bore: list[Edge], flank: list[Edge], piston_length: float) -> float:
    """The height of the piston's lower end above the cylinder's."""
    if file.cylinder.headroom is not None:
        ceiling = extent(edge for edge in cylinder if edge.is_on_axis)[0]
        lift = ceiling - file.cylinder.headroom - piston_length
    elif file.piston.protrusion is not None:
        top = max(point.imag for edge in cylinder for point in edge.points())
        lift = top + file.piston.protrusion - piston_length
    else:
        lift = (sum(extent(bore)) - sum(extent(flank))) / 2
    flush_lifts = (bore_end - flank_end for bore_end in _ends(bore) for flank_end in _ends(flank))
    return next((flush for flush in flush_lifts if abs(flush - lift) < _FLUSH), lift)


def _ends(surface: list[Edge]) -> list[float]:
    return sorted(end.imag for edge in surface for end in (edge.start, edge.end))


def find_engagement(file: DesignFile, radius: float, flank: list[Edge], bore: list[Edge]) -> Engagement:
    """`flank` is the piston's working surface in its place."""
    bore_spans = [extent([edge]) for edge in bore]
    lands = []
    for flank_low, flank_high in (extent([edge]) for edge in flank):
        for bore_low, bore_high in bore_spans:
            low, high = max(flank_low, bore_low), min(flank_high, bore_high)
            if high - low > TOLERANCE:
                lands.append((low, high))
    engagement = Engagement(radius, tuple(sorted(lands)))
    if engagement.land_length >= _SHORTEST_ENGAGEMENT:
        return engagement
    if len(lands) > 1:
        raise InputError("the grooves leave almost no length over which piston and bore fit. Check their heights.")
    if file.mounting.floating == "cylinder":
        raise InputError(
            "cylinder.headroom puts the piston outside the bore. It is the distance from the piston's top to the "
            "ceiling of the cup, whose closed end is up; make it smaller."
        )
    raise InputError(
        "piston.protrusion puts the piston outside the bore. It is the height of the piston's top above the "
        "cylinder's top; remove it to centre the piston."
    )


def engage(name: str, loop: Loop, surface: list[Edge], engagement: Engagement) -> Loop:
    """Tag the engagement: the working surface within it is the gap, and whatever interrupts that is a groove."""
    radius = engagement.radius
    loop = cut(loop, [complex(radius, height) for land in engagement.lands for height in land])
    low, high = complex(radius, engagement.low), complex(radius, engagement.high)
    engaged = indices_between(loop, low, high) if name == "piston" else indices_between(loop, high, low)
    edges = list(loop)
    for index in engaged:
        edge = loop[index]
        if edge.tag not in (Tag.FREE, Tag.GAP, Tag.GROOVE):
            raise InputError(
                f"{name}.mesh has a curve named {edge.tag} within the engagement, at {place(edge.middle)}, where the "
                "flow sets the pressure. Name it gap, or groove if it is the face of one."
            )
        middle = edge.middle
        is_working = edge.is_upright and any(piece.nearest(middle)[0] < TOLERANCE for piece in surface)
        edges[index] = edge.tagged(Tag.GAP if is_working else Tag.GROOVE)
    return tuple(edges)
