"""Which of a drawing's outlines is the part, and what to ask when that is not clear."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from geometries.display_units import Unit
from geometries.drawings.candidates import Candidate, Evidence, Surface
from geometries.drawings.limits import WIDEST_GAP
from geometries.drawings.loops import same_shape
from geometries.drawings.sources import DxfSource, Source, units_to_show
from geometries.errors import InputError
from geometries.reading import units
from geometries.shapes.contours import moved
from geometries.shapes.outline import Loop

NEAR_RADIUS = 60e-6
"""How far a working surface may be drawn from the piston's radius: the widest clearance, and some rounding."""
RADII = (0.15e-3, 0.25)
"""The least and the greatest radius of a piston."""
_USUAL_UNITS = ("mm", "in", "cm", "m")
_MOST_LISTED = 8
_CROWDED = 1000


@dataclass(frozen=True)
class Request:
    """What is known of the part that is wanted."""

    part: str
    up: str | None = None
    layer: str | None = None
    radius: float | None = None
    core: Loop = ()
    """For a sleeve, the outline that it goes round."""

    def working_surfaces(self, candidate: Candidate) -> list[Surface]:
        surfaces = candidate.surfaces(outward=self.part == "piston")
        if self.radius is None:
            return [surface for surface in surfaces if RADII[0] <= surface.radius <= RADII[1] + NEAR_RADIUS]
        return [surface for surface in surfaces if abs(surface.radius - self.radius) <= NEAR_RADIUS]

    def fits_shape(self, candidate: Candidate) -> bool:
        if self.part == "sleeve" and self.core:
            return bool(candidate.loop) and _goes_round(candidate, self.core)
        return bool(self.working_surfaces(candidate))

    def fits(self, candidate: Candidate) -> bool:
        return self.fits_shape(candidate) and (self.up is None or abs(candidate.axis.along(self.up)) > 0.5)


def _goes_round(sleeve: Candidate, core: Loop) -> bool:
    """Whether it is wider than the core's bore, and has an inner surface where the core has an outer one."""
    slack = 0.01 * max(edge.start.real for edge in core)  # more than any shrink fit
    inner = [sorted((e.start.real, e.end.real)) for e in sleeve.loop if e.end.imag < e.start.imag - WIDEST_GAP]
    outer = [sorted((e.start.real, e.end.real)) for e in core if e.end.imag > e.start.imag + WIDEST_GAP]
    meets = any(a[0] - slack <= b[1] and b[0] <= a[1] + slack for a in inner for b in outer)
    return meets and sleeve.box[0].real > min(edge.start.real for edge in core) + WIDEST_GAP


def from_lower_end(candidate: Candidate) -> Loop:
    return moved(candidate.loop, lambda point: point - 1j * candidate.box[0].imag)


def fitting(source: Source, unit: float, request: Request) -> list[Candidate]:
    """The candidates that could be the part. Layers are read as one only if no layer holds it alone."""
    found = [one for one in source.findings(unit, request.layer).candidates if request.fits(one)]
    if all(one.is_decoration for one in found) and request.layer is None:
        found = [one for one in source.findings(unit, None, together=True).candidates if request.fits(one)] or found
    return [one for one in found if not one.is_decoration] or found


def surest(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Of several readings of the same lines, those whose axis is best shown; and of equal outlines, one."""
    best: dict[tuple[str, int], Evidence] = {}
    for one in candidates:
        for figure in one.figures:
            best[figure] = min(best.get(figure, one.evidence), one.evidence)
    distinct: list[Candidate] = []
    for one in sorted(candidates, key=lambda one: one.evidence):
        if len(distinct) > _MOST_LISTED:
            break
        is_surest = all(best[figure] == one.evidence for figure in one.figures)
        if is_surest and not any(_are_alike(one, other) for other in distinct):
            distinct.append(one)
    return distinct


def _are_alike(one: Candidate, other: Candidate) -> bool:
    """Two bores that differ by a tenth of a micrometre are two parts, unless the drawing is no better than that."""
    slack = max(2 * one.precision, 2 * other.precision, 1e-8)
    are_as_sound = one.fault == other.fault and (bool(one.figures) or one.notes == other.notes)
    return are_as_sound and same_shape(from_lower_end(one), from_lower_end(other), slack)


def choose(source: Source, unit: float, request: Request) -> Candidate:
    found = fitting(source, unit, request)
    if request.radius:
        # If the lines fit the radius both standing beside x = 0 and lying beside y = 0, nothing favours either.
        found = [replace(one, evidence=Evidence.X_ZERO) if one.evidence == Evidence.Y_ZERO else one for one in found]
    found = surest(found)
    if not found:
        raise InputError(_why_none_fits(source, unit, request))
    if len(found) > 1:
        listed = listing(found, units_to_show(unit).length)
        raise InputError(f"has several outlines that could be the {request.part}: {listed}. {_how_to_choose(found)}")
    if found[0].fault:
        raise InputError(found[0].fault)
    return found[0]


def listing(candidates: Sequence[Candidate], unit: Unit) -> str:
    items = [f"{one.label}, {one.size(unit)}, along {one.axis.name}" for one in candidates[:_MOST_LISTED]]
    return "; ".join(items) + ("; and more" if len(candidates) > _MOST_LISTED else "")


def _how_to_choose(found: Sequence[Candidate]) -> str:
    if len({one.label for one in found}) > 1:
        return f'Name one with drawing_layer, such as drawing_layer = "{found[0].names[-1]}".'
    if len({one.axis.name for one in found}) > 1:
        return f'Name the axis with drawing_up, such as drawing_up = "{found[0].axis.name}".'
    return "Move the right one to a layer of its own, and name that with drawing_layer."


def units_that_fit(source: Source, request: Request) -> list[str]:
    """A hint for a message. A crowded sheet gets none, since each unit means reading it again."""
    if isinstance(source, DxfSource) and len(source.sheet.strokes) > _CROWDED:
        return []

    def fits(name: str) -> bool:
        try:
            return any(not one.is_decoration for one in fitting(source, units.LENGTH.units[name], request))
        except InputError:
            return False

    return [name for name in _USUAL_UNITS if fits(name)]


def _why_none_fits(source: Source, unit: float, request: Request) -> str:
    findings, length = source.findings(unit, request.layer), units_to_show(unit).length
    found = [one for one in findings.candidates if not one.is_decoration]
    if across := [one for one in found if request.fits_shape(one)]:
        axis = surest(across)[0].axis.name
        return f'has its axis along {axis}, and drawing_up is "{request.up}". Give "{axis}" or "-{axis}".'
    if faults := [one.fault for one in found if one.fault and one.evidence == Evidence.SOLID]:
        return faults[0]

    sentences = [f"has no {_wanted(request, length)}."]
    if found:
        sentences.append(f"It holds: {listing(surest(found), length)}.")
    if better := units_that_fit(source, request):
        sentences.append(f'It would fit in another unit: if that is right, give drawing_unit = "{better[0]}".')
    if isinstance(source, DxfSource) and findings.loose_ends:
        x, y = ("xyz"[index] for index in source.sheet.plane)
        places = [f"({x} = {end.real / unit:.6g}, {y} = {end.imag / unit:.6g})" for end in findings.loose_ends]
        sentences.append(
            f"Lines end without meeting at {' and '.join(places)}: close any gap over {WIDEST_GAP * 1e6:g} µm."
        )
    if not better:
        if isinstance(source, DxfSource):
            sentences.append(
                "Draw it at full size, as a half section beside x = 0, or with a centre line that has a dash-dot "
                'line type or lies on a layer named "centre".'
            )
        check = "Check piston.diameter, and that" if request.radius else "Check that"
        sentences.append(f"{check} this is the {request.part}'s file.")
    return " ".join(sentences)


def _wanted(request: Request, length: Unit) -> str:
    if request.part == "sleeve" and request.core:
        return "outline that fits round the core"
    surface = "an outer surface" if request.part == "piston" else "a bore"
    diameter = f"{length.text(2 * request.radius)} in diameter" if request.radius else "of a gauge's size"
    return f"closed outline with {surface} {diameter}"
