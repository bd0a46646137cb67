"""The two parts put together: placed, engaged and tagged."""

from dataclasses import dataclass

from geometries.design.materials import Material
from geometries.design.parts import CLEARANCE_RANGE
from geometries.design.schema import DesignFile
from geometries.errors import InputError
from geometries.reading.documents import Document
from geometries.shapes import loads
from geometries.shapes.checks import overlap
from geometries.shapes.contours import chain, moved, with_tags_of
from geometries.shapes.form import PERFECT, Form, alignment, check_cover, check_room, read_surface
from geometries.shapes.outline import TOLERANCE, Body, Edge, Loop, Region, Tag, place, polygon
from geometries.shapes.sections import cylinder_sections, piston_section

_SHORTEST_ENGAGEMENT = 0.1e-3
_FLUSH = 1e-6
"""An end of the piston this close to an end of the bore is level with it."""


@dataclass(frozen=True)
class Bearing:
    """How a part's support holds it: sliding, soft, stuck or contact. Friction acts in contact alone."""

    kind: str
    friction: float


@dataclass(frozen=True, eq=False)
class Assembly:
    """Both bodies, with z upward from the cylinder's lower face. The engagement runs from `low` to `high`."""

    piston: Body
    cylinder: Body
    radius: float
    clearance: float
    low: float
    high: float
    form: Form
    interference: float
    bearings: tuple[Bearing, Bearing]
    """The piston's and the cylinder's."""
    floating: str = "piston"
    """The part that carries the weights."""
    grooves: tuple[tuple[float, float], ...] = ()
    """The lower and upper height of each stretch of the engagement that a groove interrupts, from below."""

    @property
    def inlet(self) -> float:
        """The height at which the system pressure enters the gap."""
        return self.low if self.floating == "piston" else self.high

    @property
    def outlet(self) -> float:
        return self.high if self.floating == "piston" else self.low

    @property
    def bodies(self) -> tuple[Body, Body]:
        return self.piston, self.cylinder

    @property
    def protrusion(self) -> float:
        return self.piston.bounds[1].imag - self.cylinder.bounds[1].imag


def _clearance(file: DesignFile) -> float:
    bore = file.cylinder.diameter
    if bore is None:
        return float(file.cylinder.clearance or 0.0)
    clearance = (bore - file.piston.diameter) / 2
    if not CLEARANCE_RANGE[0] <= clearance <= CLEARANCE_RANGE[1]:
        raise InputError(
            f"cylinder.diameter is {bore.text}, which leaves a radial clearance of {clearance * 1e9:.6g} nm around "
            f"piston.diameter ({file.piston.diameter.text}); it can be from 20 nm to 50 µm. Is it the bore, "
            "with all its digits?"
        )
    return clearance


def _sections(file: DesignFile, document: Document, clearance: float) -> tuple[Loop, list[Loop]]:
    """Both parts' sections, or the faults of both."""
    problems: list[str] = []
    piston: Loop = ()
    try:
        piston = piston_section(file.piston, document)
    except InputError as error:
        problems += error.problems
    try:
        cylinder = cylinder_sections(file.cylinder, document, file.piston.diameter / 2, clearance)
    except InputError as error:
        problems += error.problems
    if problems:
        raise InputError(*problems)
    return piston, cylinder


def _working_surface(name: str, loop: Loop, radius: float, named: bool) -> list[Edge]:
    upward = name == "piston"
    surface = [
        edge
        for edge in loop
        if edge.is_upright
        and abs(edge.start.real - radius) < TOLERANCE
        and (edge.end.imag > edge.start.imag) == upward
        and (edge.tag == Tag.GAP or not named)
    ]
    if not surface or (named and len(surface) != sum(edge.tag == Tag.GAP for edge in loop)):
        what = "a boundary named gap" if named else "a surface"
        raise InputError(
            f"{name} needs {what} that faces the other part at r = {radius * 1e3:.6g} mm. Check its shape."
        )
    return surface


def _span(edges: list[Edge]) -> tuple[float, float]:
    heights = [end.imag for edge in edges for end in (edge.start, edge.end)]
    return min(heights), max(heights)


def _engagement(flank: list[Edge], bore: list[Edge]) -> tuple[float, float]:
    spans = [(_span([a]), _span([b])) for a in flank for b in bore]
    pieces = [(max(a[0], b[0]), min(a[1], b[1])) for a, b in spans]
    pieces = [(low, high) for low, high in pieces if high - low > TOLERANCE]
    if len(pieces) > 1:
        raise InputError(
            "a groove in piston or cylinder breaks the engagement, which must be one stretch. Leave it out."
        )
    if not pieces or pieces[0][1] - pieces[0][0] < _SHORTEST_ENGAGEMENT:
        raise InputError(
            "piston.protrusion puts the piston outside the bore. It is the height of the piston's top above the "
            "cylinder's top; remove it to centre the piston."
        )
    return pieces[0]


def _lift(file: DesignFile, flank: list[Edge], bore: list[Edge], length: float, top: float) -> float:
    """The height of the piston's lower end."""
    protrusion = file.piston.protrusion
    lift = (sum(_span(bore)) - sum(_span(flank))) / 2 if protrusion is None else top + protrusion - length
    return next((b - f for b, f in zip(_span(bore), _span(flank), strict=True) if abs(f + lift - b) < _FLUSH), lift)


def _region(loop: Loop, choice: str | Material, file: DesignFile) -> Region:
    material = file.materials[choice] if isinstance(choice, str) else choice
    return Region(loop, float(material.youngs_modulus), float(material.poisson_ratio))


def assemble(file: DesignFile, document: Document, like: Assembly | None = None) -> Assembly:
    """`like` lends its measured form, so that a table of radii moves with a changed diameter."""
    radius, clearance = file.piston.diameter / 2, _clearance(file)
    piston, sections = _sections(file, document, clearance)
    surfaces = chain(edge for loop in sections for edge in loop if edge.tag != Tag.BOND)
    if len(surfaces) > 1:
        raise InputError("cylinder.sleeve and the core enclose a void. Let them meet along one stretch.")
    cylinder, length, inverted = surfaces[0], polygon(piston).imag.max(), file.piston.orientation == "inverted"
    if inverted and file.piston.mesh:
        raise InputError("piston.orientation cannot turn a mesh over, since its names fix the loads. Mesh it inverted.")

    def turned(point: complex) -> complex:
        return point.conjugate() + 1j * length if inverted else point

    piston = moved(piston, turned, mirrored=inverted)
    bore = _working_surface("cylinder", cylinder, radius, bool(file.cylinder.mesh))
    flank = _working_surface("piston", piston, radius, bool(file.piston.mesh))
    lift = _lift(file, flank, bore, length, polygon(cylinder).imag.max())
    piston, flank = moved(piston, lambda point: point + 1j * lift), list(moved(tuple(flank), lambda p: p + 1j * lift))
    low, high = _engagement(flank, bore)
    if (file.piston.head or not (file.piston.length and file.cylinder.length)) and (point := overlap(piston, cylinder)):
        raise InputError(f"piston and cylinder collide at {place(point)}. Check piston.protrusion and both shapes.")

    inlet, outlet = complex(radius, low), complex(radius, high)
    piston, cylinder = loads.engage(piston, flank, inlet, outlet), loads.engage(cylinder, bore, inlet, outlet)
    if file.piston.mesh:
        piston = loads.load_named("piston", piston, file.mounting)
    else:
        support = file.piston.support and [turned(complex(*end)) + 1j * lift for end in file.piston.support]
        piston = loads.load_piston(piston, file.piston, inlet, support or None)
    if file.cylinder.mesh:
        cylinder = loads.load_named("cylinder", cylinder, file.mounting)
    else:
        cylinder = loads.load_cylinder(cylinder, file.mounting, inlet, clearance)
    loads.check_support("piston", piston)
    loads.check_support("cylinder", cylinder)

    sleeve = file.cylinder.sleeve
    materials = [file.cylinder.material, *([sleeve.material] if sleeve else [])]
    regions = [_region(with_tags_of(loop, cylinder), m, file) for loop, m in zip(sections, materials, strict=True)]
    return Assembly(
        Body("piston", (_region(piston, file.piston.material, file),)),
        Body("cylinder", tuple(regions), sliding_joint=sleeve is not None and sleeve.joint == "sliding"),
        radius,
        clearance,
        low,
        high,
        _form(file, document, like, (lift, length), (low, high)),
        float(sleeve.interference or 0.0) if sleeve else 0.0,
        tuple(Bearing(held.bearing, float(held.friction)) for held in (file.piston, file.mounting)),  # type: ignore[arg-type]
    )


def _form(
    file: DesignFile,
    document: Document,
    like: Assembly | None,
    piston: tuple[float, float],
    engagement: tuple[float, float],
) -> Form:
    radius, clearance = file.piston.diameter / 2, _clearance(file)
    measured = []
    warnings: list[str] = []
    for index, (name, part) in enumerate((("piston", file.piston), ("cylinder", file.cylinder))):
        if like and isinstance(part.profile, str):
            measured.append(like.form.as_measured[index])
        else:
            surface, passed_over = read_surface(name, part, radius + index * clearance, document)
            measured.append(surface)
            warnings += passed_over
    flank, bore = measured
    placed = flank if flank is PERFECT else flank.placed(*piston, file.piston.orientation == "inverted")
    warnings += check_cover("piston", file.piston, placed, *engagement)
    warnings += check_cover("cylinder", file.cylinder, bore, *engagement)
    form = Form(placed, bore, *alignment(file.piston), (flank, bore), tuple(warnings))
    if not form.is_perfect:
        check_room(form, clearance, *engagement)
    return form
