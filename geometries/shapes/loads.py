"""Where the pressures act and where each part is held: the tags on a bare outline."""

from geometries.design.parts import Piston
from geometries.design.schema import Mounting
from geometries.errors import InputError
from geometries.shapes.contours import between, cut, first_reaching, foot, paint, shorter_way, starting_at
from geometries.shapes.outline import TOLERANCE, Edge, Loop, Tag, place
from geometries.shapes.sections import SNAP


def _r(point: complex) -> float:
    return point.real


def _z(point: complex) -> float:
    return point.imag


def _on_outline(loop: Loop, point: complex, key: str) -> complex:
    nearest = foot(loop, point)
    if abs(nearest - point) > SNAP:
        raise InputError(f"{key} has a point that is not on the outline. The nearest that is: {place(nearest)}.")
    corner = min((edge.start for edge in loop), key=lambda corner: abs(corner - nearest))
    return corner if abs(corner - nearest) < SNAP / 10 else nearest


def _stretch(loop: Loop, ends: list[complex], key: str) -> tuple[complex, complex]:
    start, end = (_on_outline(loop, point, key) for point in ends)
    if abs(start - end) < SNAP:
        raise InputError(f"{key} has the same point twice. Give its two ends.")
    return shorter_way(loop, start, end)


def _hold(loop: Loop, start: complex, end: complex, key: str) -> Loop:
    return paint(loop, start, end, Tag.SUPPORT, key)


def check_support(name: str, loop: Loop) -> None:
    held = [edge for edge in loop if edge.tag == Tag.SUPPORT]
    if not held:
        raise InputError(f"{name} is held nowhere. Give it a flat top face, or a support; in a mesh, name one support.")
    for edge in held:
        if not edge.is_flat:
            raise InputError(
                f"{name} is held at {place(complex(edge.at(0.5)))}, where its surface is not flat. "
                "A support bears along the axis: keep it on a flat face."
            )


def _top_face(loop: Loop) -> list[Edge]:
    """Its pieces, each running inward."""
    top = max(edge.start.imag for edge in loop)
    return [edge for edge in loop if edge.is_flat and edge.start.imag > top - TOLERANCE]


def _hold_top(loop: Loop, inner: float, outer: float, key: str) -> Loop:
    for edge in _top_face(loop):
        start, end = min(edge.start.real, outer), max(edge.end.real, inner)
        if start > end + TOLERANCE:
            loop = _hold(loop, complex(start, edge.start.imag), complex(end, edge.start.imag), key)
    return loop


def engage(loop: Loop, surface: list[Edge], low: complex, high: complex) -> Loop:
    """Tag the engagement. Of a surface that a mesh names gap, what lies below it has the system pressure."""
    named = any(edge.tag == Tag.GAP for edge in surface)

    def tag(edge: Edge) -> Tag:
        middle = (edge.start + edge.end) / 2
        if not any(part.nearest(middle)[0] < TOLERANCE for part in surface):
            return edge.tag
        if low.imag < middle.imag < high.imag:
            return Tag.GAP
        return Tag.SYSTEM if named and middle.imag < low.imag else Tag.FREE

    return tuple(edge.tagged(tag(edge)) for edge in cut(loop, [low, high]))


def load_piston(loop: Loop, piston: Piston, inlet: complex, support: list[complex] | None) -> Loop:
    """The system pressure acts from the axis to the inlet of the gap; the weights hold the top."""
    loop = tuple(edge.tagged(Tag.AXIS) if max(edge.start.real, edge.end.real) < TOLERANCE else edge for edge in loop)
    axis = [edge for edge in starting_at(loop, inlet) if edge.tag == Tag.AXIS]
    if not axis:
        raise InputError("piston.outline has no edge on the axis, so the piston is an open tube. Close it at r = 0.")
    loop = paint(loop, axis[-1].end, inlet, Tag.SYSTEM, "piston.outline")
    if support:
        return _hold(loop, *_stretch(loop, support, "piston.support"), "piston.support")
    face, reach = _top_face(loop), (piston.load_diameter or float("inf")) / 2
    if piston.load_diameter and face and min(edge.end.real for edge in face) < TOLERANCE:
        if reach > (widest := max(edge.start.real for edge in face)) + SNAP:
            raise InputError(
                f"piston.load_diameter is {piston.load_diameter.text}, "
                f"wider than the top face ({widest * 2e3:.6g} mm). "
                "Make it smaller, or remove it to load the whole face."
            )
        return _hold_top(loop, 0, reach if reach < widest - SNAP else widest, "piston.load_diameter")
    if piston.load_diameter and piston.orientation == "upright":
        raise InputError("piston.load_diameter needs a flat top at the axis. Give piston.support in its place.")
    return _hold_top(loop, 0, float("inf"), "piston.outline")


def _lower_face_and_outside(loop: Loop) -> tuple[Loop, Loop]:
    """From the inlet, where the loop starts, to the rim of the lower face; and from there to the top face."""
    bottom, top = (extreme(edge.start.imag for edge in loop) for extreme in (min, max))
    rim = max((edge.start for edge in loop if edge.start.imag < bottom + TOLERANCE), key=_r)
    brim = max((edge.start for edge in loop if edge.start.imag > top - TOLERANCE), key=_r)
    return between(loop, loop[0].start, rim), between(loop, rim, brim)


def _at_height(outside: Loop, height: float, key: str, last: bool = False) -> complex:
    """The point of the outside at a height. On a ledge at just that height it is the first, or the last."""
    if not outside[0].start.imag - TOLERANCE <= height <= outside[-1].end.imag + TOLERANCE:
        raise InputError(
            f"{key} is {height * 1e3:.6g} mm, off the cylinder. "
            f"Give a height from 0 to {outside[-1].end.imag * 1e3:.6g} mm."
        )
    downward = tuple(edge.reversed() for edge in reversed(outside))
    point = first_reaching(downward, lambda p: -p.imag, -height) if last else first_reaching(outside, _z, height)
    assert point is not None
    return point


def _seal(loop: Loop, mounting: Mounting, clearance: float) -> tuple[complex, str]:
    """The point up to which the system pressure acts, and the key that puts it there."""
    face, outside = _lower_face_and_outside(loop)
    reentrant = mounting.mode == "reentrant"
    if mounting.seal and "seal" not in mounting.unused:
        point = _on_outline(loop, complex(*mounting.seal), "mounting.seal")
        if reentrant and point.imag < outside[0].start.imag + TOLERANCE:
            raise InputError("mounting.seal is on the lower face, and the mode is reentrant. Add mounting.seal_height.")
        return point, "mounting.seal"
    if reentrant:
        height = outside[-1].end.imag if mounting.seal_height is None else mounting.seal_height
        return _at_height(outside, height, "mounting.seal_height"), "mounting.seal_height"
    bore, rim, key = loop[0].start.real, outside[0].start, "mounting.seal_diameter"
    if isinstance(mounting.seal_diameter, str):
        return rim, key
    reach = (mounting.seal_diameter or 0.0) / 2
    if mounting.seal_diameter and not bore - SNAP <= reach <= rim.real + TOLERANCE:
        raise InputError(
            f"{key} is {mounting.seal_diameter.text}, "
            f"off the lower face ({bore * 2e3:.6g} to {rim.real * 2e3:.6g} mm). "
            + ("Did you give a radius?" if reach < bore else "For a seal on the outside, use the reentrant mode.")
        )
    if reach > bore + clearance + SNAP:
        return first_reaching(face, _r, reach) or rim, key
    return first_reaching(face, lambda point: -point.imag, -rim.imag) or rim, key


def load_cylinder(loop: Loop, mounting: Mounting, inlet: complex, clearance: float) -> Loop:
    """The system pressure acts from the inlet of the gap to the seal; then come the jacket and the support."""
    loop = starting_at(loop, inlet)
    seal, key = _seal(loop, mounting, clearance)
    outside = _lower_face_and_outside(loop)[1]
    loop = paint(loop, inlet, seal, Tag.SYSTEM, key)
    if mounting.mode == "controlled-clearance":
        key, jacket = "mounting.jacket", mounting.jacket or (outside[0].start.imag, outside[-1].end.imag)
        if heights := sorted(end for end in jacket if isinstance(end, float)):
            if heights[1] - heights[0] < SNAP:
                raise InputError(f"{key} has the same height twice. Give the heights of its two seals.")
            ends = _at_height(outside, heights[0], key, last=True), _at_height(outside, heights[1], key)
        else:
            points = [_on_outline(loop, complex(*end), key) for end in jacket if isinstance(end, tuple)]
            first, second = sorted(points, key=lambda point: sum(edge.length for edge in between(loop, inlet, point)))
            if abs(first - second) < SNAP:
                raise InputError(f"{key} has the same point twice. Give its two seals.")
            ends = first, second
        loop = paint(loop, *ends, Tag.JACKET, key)
    if mounting.support:
        return _hold(
            loop, *_stretch(loop, [complex(*end) for end in mounting.support], "mounting.support"), "mounting.support"
        )
    key, reach = "mounting.support_diameter", (mounting.support_diameter or 0.0) / 2
    widest = max((edge.start.real for edge in _top_face(loop)), default=0.0)
    if mounting.support_diameter and not inlet.real - SNAP <= reach < widest - SNAP:
        raise InputError(
            f"{key} is {mounting.support_diameter.text}, "
            f"off the top face ({inlet.real * 2e3:.6g} to {widest * 2e3:.6g} mm). "
            + ("Did you give a radius?" if reach < inlet.real else "The face is held from it outward: make it smaller.")
        )
    return _hold_top(loop, reach if reach > inlet.real + clearance + SNAP else 0, widest, key)


def load_named(name: str, loop: Loop, mounting: Mounting) -> Loop:
    """A mesh brings its own tags. Its jacket is open, joined to the system, or fed on its own, as the mode says."""
    if name == "cylinder":
        placed = mounting.given("seal_diameter", "seal_height", "seal", "support_diameter", "support", "jacket")
        if placed:
            raise InputError(
                f"mounting.{placed[0]} cannot be used with cylinder.mesh, whose names place it. Remove it."
            )
        if mounting.mode != "simple" and not any(edge.tag == Tag.JACKET for edge in loop):
            raise InputError(
                f"mounting.mode is {mounting.mode}, and cylinder.mesh has no boundary named jacket. Name one."
            )
    jacket = {"simple": Tag.FREE, "reentrant": Tag.SYSTEM}.get(mounting.mode, Tag.JACKET)
    loop = tuple(edge.tagged(jacket) if edge.tag == Tag.JACKET else edge for edge in loop)
    if name == "piston":
        gap = next(edge for edge in loop if edge.tag == Tag.GAP)
        behind = reversed(starting_at(loop, gap.start))
        dry = next(edge for edge in behind if edge.tag not in (Tag.SYSTEM, Tag.GAP))
        if dry.tag != Tag.AXIS:
            raise InputError(
                f"piston.mesh has no pressure at {place(complex(dry.at(0.5)))}. "
                "Name every surface from the axis to the gap system."
            )
    return loop
