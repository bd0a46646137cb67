"""A cylinder, open or closed into a cup, and its sleeve, from their dimensions.

The bore is drawn at the piston's radius. The clearance enters the flow and needs no mesh.
"""

from geometries.design.features import FaceGroove
from geometries.design.parts import Cylinder
from geometries.errors import InputError
from geometries.reading.quantities import Quantity
from geometries.shapes.contours import Vertex, draw, merged
from geometries.shapes.families.turning import (
    Band,
    chamfer_extent,
    depth_problems,
    groove_bands,
    radius_at,
    refuse,
    surface_points,
)
from geometries.shapes.outline import TOLERANCE, Loop, length_text


def core_outline(cylinder: Cylinder, radius: float) -> Loop:
    """The whole cylinder, or the core of one that has a sleeve."""
    assert cylinder.length is not None and cylinder.outer_diameter is not None
    length = cylinder.length
    _check_wider("cylinder.outer_diameter", cylinder.outer_diameter, 2 * radius, "the bore")
    if cylinder.sleeve:
        outside = surface_points(Band(0.0, length, cylinder.outer_diameter / 2), [])
    else:
        outside = _outside(cylinder, cylinder.outer_diameter, radius)
    lower_end = _bore_end(cylinder, "lower", radius, outside[0].real)
    if cylinder.end_thickness:
        upper_end = _closed_end(cylinder, radius)
    else:
        upper_end = _bore_end(cylinder, "upper", radius, outside[-1].real)
    bore = Band(lower_end[0].point.imag, length - upper_end[0].point.imag, radius)
    if bore.low >= bore.high:
        taken_by = "closed end" if cylinder.end_thickness else "counterbores"
        raise InputError(
            f"cylinder.length is {length.text}, and its {taken_by} and chamfers leave no bore. Shorten them."
        )
    grooves = groove_bands("cylinder.grooves", cylinder.grooves, bore.low, bore.high - (cylinder.fillet or 0.0))
    widest = max(point.real for point in outside)
    for groove in grooves:
        refuse(depth_problems(groove, radius, widest, "the outside"))

    lower = lower_end + _face_groove(cylinder, "lower", lower_end[-1].point.real, outside[0].real, in_core=True)
    upper = upper_end + _face_groove(cylinder, "upper", upper_end[-1].point.real, outside[-1].real, in_core=True)
    down_the_bore = surface_points(bore, grooves)[-2:0:-1]
    return merged(draw([*lower, *outside, *_on_the_top(upper, length), *down_the_bore]))


def sleeve_outline(cylinder: Cylinder) -> Loop:
    assert cylinder.length and cylinder.outer_diameter and cylinder.sleeve and cylinder.sleeve.outer_diameter
    _check_wider("cylinder.sleeve.outer_diameter", cylinder.sleeve.outer_diameter, cylinder.outer_diameter, "the core")
    inner = cylinder.outer_diameter / 2
    outside = _outside(cylinder, cylinder.sleeve.outer_diameter, inner)
    lower = _face_groove(cylinder, "lower", inner, outside[0].real, in_core=False)
    upper = _face_groove(cylinder, "upper", inner, outside[-1].real, in_core=False)
    top = _on_the_top([Vertex(complex(inner)), *upper], cylinder.length)
    return merged(draw([complex(inner), *lower, *outside, *top]))


def _check_wider(key: str, diameter: Quantity, than: float, what: str) -> None:
    if diameter <= than:
        raise InputError(f"{key} is {diameter.text}, inside {what} ({length_text(than)}). Did you give a radius?")


def _on_the_top(outward: list[Vertex], length: float) -> list[Vertex]:
    """Points that run outward along a face, with z as their depth, put in their place and order on the top face."""
    return [Vertex(vertex.point.conjugate() + 1j * length, vertex.fillet) for vertex in reversed(outward)]


def _closed_end(cylinder: Cylinder, radius: float) -> list[Vertex]:
    """Points from the bore over the ceiling and up the axis, with z as the depth below the top face."""
    assert cylinder.end_thickness is not None
    if (cylinder.fillet or 0.0) > radius:
        raise InputError(f"cylinder.fillet is too large for the bore. Make it at most {length_text(radius)}.")
    corner = Vertex(complex(radius, cylinder.end_thickness), cylinder.fillet)
    return [corner, Vertex(1j * cylinder.end_thickness), Vertex(0j)]


def _bore_end(cylinder: Cylinder, end: str, radius: float, rim: float) -> list[Vertex]:
    """Points from the bore out to the lower or the upper face, with z as the depth below that face."""
    counterbore, chamfer = getattr(cylinder, f"{end}_counterbore"), getattr(cylinder, f"{end}_chamfer")
    lead = chamfer_extent(chamfer)
    mouth = radius + lead.real
    if not counterbore:
        if chamfer and mouth >= rim:
            raise InputError(f"cylinder.{end}_chamfer is wider than the face that it lies in. Make it smaller.")
        return [Vertex(complex(radius, lead.imag)), Vertex(complex(mouth))]
    wall, depth = counterbore.diameter / 2, counterbore.depth
    if not radius < wall < rim:
        raise InputError(
            f"cylinder.{end}_counterbore.diameter is {length_text(2 * wall)}. Make it more than the bore "
            f"({length_text(2 * radius)}) and less than the outside ({length_text(2 * rim)})."
        )
    if mouth > wall:
        raise InputError(f"cylinder.{end}_chamfer is wider than the face that it lies in. Make it smaller.")
    largest_fillet = min(wall - mouth, depth)
    if (counterbore.fillet or 0.0) > largest_fillet + TOLERANCE:
        raise InputError(
            f"cylinder.{end}_counterbore.fillet is too large for the counterbore. "
            f"Make it at most {length_text(largest_fillet)}."
        )
    return [
        Vertex(complex(radius, depth + lead.imag)),
        Vertex(complex(mouth, depth)),
        Vertex(complex(wall, depth), counterbore.fillet),
        Vertex(complex(wall)),
    ]


def _face_groove(cylinder: Cylinder, end: str, start: float, rim: float, in_core: bool) -> list[Vertex]:
    """Points outward through the groove, if any, in a face that runs from `start` to `rim`; z is their depth."""
    groove: FaceGroove | None = getattr(cylinder, f"{end}_face_groove")
    if groove is None:
        return []
    assert cylinder.length is not None and cylinder.outer_diameter is not None
    has_sleeve_by_keys = cylinder.sleeve is not None and cylinder.sleeve.outer_diameter is not None
    belongs_to_core = not has_sleeve_by_keys or groove.inner_diameter < cylinder.outer_diameter
    if belongs_to_core != in_core:
        return []
    inner, outer = groove.inner_diameter / 2, groove.outer_diameter / 2
    if not start < inner < outer < rim:
        raise InputError(
            f"cylinder.{end}_face_groove needs an inner_diameter and a larger outer_diameter, both within its face "
            f"({length_text(2 * start)} to {length_text(2 * rim)})."
        )
    if groove.depth >= cylinder.length:
        raise InputError(f"cylinder.{end}_face_groove.depth cuts through the cylinder. Make it smaller.")
    corners = [complex(inner), complex(inner, groove.depth), complex(outer, groove.depth), complex(outer)]
    return [Vertex(corner) for corner in corners]


def _steps(cylinder: Cylinder, length: float, inside: float) -> list[Band]:
    steps = [
        Band(min(step.heights), max(step.heights), step.outer_diameter / 2, f"cylinder.steps.{index}")
        for index, step in enumerate(cylinder.steps)
    ]
    reached = 0.0
    for step in sorted(steps, key=lambda step: step.low):
        if not reached <= step.low < step.high <= length:
            raise InputError(
                f"{step.key}.heights must be two heights from 0 to {length_text(length)} that overlap no other step."
            )
        if step.radius <= inside:
            raise InputError(
                f"{step.key}.outer_diameter cuts through the wall. Make it more than {length_text(2 * inside)}."
            )
        reached = step.high
    return steps


def _outside(cylinder: Cylinder, diameter: float, inside: float) -> list[complex]:
    """Points up the outside, from the lower face to the top face. `inside` is the radius of the wall's other side."""
    assert cylinder.length is not None
    surface = Band(0.0, float(cylinder.length), diameter / 2)
    steps = _steps(cylinder, surface.high, inside)
    grooves = groove_bands("cylinder.outer_grooves", cylinder.outer_grooves, surface.low, surface.high)
    for groove in grooves:
        outside_here = radius_at((groove.low + groove.high) / 2, surface, steps)
        refuse(depth_problems(groove, outside_here, inside, "the inside of the wall"))
    points = surface_points(surface, steps + grooves)
    upward = _chamfered(cylinder, "lower", points, inside)
    return _chamfered(cylinder, "upper", upward[::-1], inside)[::-1]


def _chamfered(cylinder: Cylinder, end: str, points: list[complex], inside: float) -> list[complex]:
    """Points along the outside, with the corner at the first of them cut off by that end's outer chamfer."""
    lead = chamfer_extent(getattr(cylinder, f"{end}_outer_chamfer"))
    if not lead:
        return points
    corner, along = points[0], points[1] - points[0]
    if lead.imag > abs(along) + TOLERANCE or corner.real - lead.real <= inside:
        raise InputError(f"cylinder.{end}_outer_chamfer is larger than the corner that it cuts. Make it smaller.")
    return [corner - lead.real, corner + lead.imag * along / abs(along), *points[1:]]
