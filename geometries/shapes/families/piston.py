"""A piston from its dimensions: solid, hollow with a closed top, or bored through."""

from geometries.design.parts import Piston
from geometries.shapes.contours import Vertex, draw, merged
from geometries.shapes.families.turning import (
    Band,
    chamfer_extent,
    depth_problems,
    groove_bands,
    refuse,
    surface_points,
)
from geometries.shapes.outline import Loop, length_text


def piston_outline(piston: Piston) -> Loop:
    assert piston.length is not None
    radius, length = piston.diameter / 2, float(piston.length)
    inner = (piston.inner_diameter or 0.0) / 2
    ceiling = length - (piston.end_thickness or 0.0)
    lead = chamfer_extent(piston.chamfer)
    shoulder = piston.stem.length if piston.stem else 0.0
    neck = length - piston.head.length if piston.head else length
    flank = Band(shoulder + lead.imag, neck, radius)
    refuse(_problems(piston, flank, inner, ceiling))
    grooves = groove_bands("piston.grooves", piston.grooves, flank.low, flank.high)
    for groove in grooves:
        hollow_here = inner if groove.low <= ceiling else 0.0
        refuse(depth_problems(groove, radius, hollow_here, "the hollow" if hollow_here else "the axis"))

    points: list[Vertex | complex] = [complex(inner)]
    if piston.stem:
        points += [complex(piston.stem.diameter / 2), complex(piston.stem.diameter / 2, shoulder)]
    points += [complex(radius - lead.real, shoulder), *surface_points(flank, grooves)]
    if piston.head:
        points += [complex(piston.head.diameter / 2, neck), complex(piston.head.diameter / 2, length)]
    if piston.end_thickness:
        points += [1j * length, 1j * ceiling, Vertex(complex(inner, ceiling), piston.fillet)]
    else:
        points.append(complex(inner, length))
    return merged(draw(points))


def _problems(piston: Piston, flank: Band, inner: float, ceiling: float) -> list[str]:
    assert piston.length is not None
    radius, length = flank.radius, length_text(piston.length)
    lead = chamfer_extent(piston.chamfer)
    problems = []
    if inner >= radius:
        problems.append(
            f"piston.inner_diameter is {length_text(2 * inner)}, not inside the piston ({length_text(2 * radius)}). "
            "Make it smaller."
        )
    elif radius - lead.real <= inner:
        problems.append("piston.chamfer cuts away the whole lower face. Make it smaller.")
    if ceiling <= 0:
        problems.append(
            f"piston.end_thickness leaves no hollow in a piston {length} long. Make it less than the length."
        )
    if flank.high <= flank.low:
        keys = " and ".join(f"piston.{key}.length" for key in piston.given("head", "stem", "chamfer"))
        problems.append(
            f"{keys}: no working surface is left on a piston {length} long. "
            "piston.length is the overall length, with any head and stem."
        )
    if piston.head and piston.head.diameter / 2 <= inner and ceiling >= flank.high:
        problems.append(
            "piston.head.diameter is inside the hollow. Widen it, or make piston.end_thickness more than its length."
        )
    if piston.stem and piston.stem.diameter / 2 <= inner:
        problems.append(f"piston.stem.diameter is inside the hollow. Make it more than {length_text(2 * inner)}.")
    elif piston.stem and radius - lead.real < piston.stem.diameter / 2 <= radius:
        problems.append("piston.chamfer is wider than the shoulder that piston.stem leaves. Make either smaller.")
    largest_fillet = min(inner, ceiling)
    if (piston.fillet or 0.0) > largest_fillet > 0:
        problems.append(f"piston.fillet is too large for the hollow. Make it at most {length_text(largest_fillet)}.")
    return problems
