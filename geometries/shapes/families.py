"""Parametric families: functions from a part's dimensions to its bare outline, upright, with its lower end at z = 0.

The cylinder is drawn with its bore at the piston's radius. The clearance enters the flow and needs no mesh.
"""

import math

from geometries.design.parts import Chamfer, Counterbore, Cylinder, Piston, Step
from geometries.errors import InputError
from geometries.reading.quantities import Quantity
from geometries.shapes.contours import Vertex, draw, merged
from geometries.shapes.outline import Loop


def _refuse(*faults: str | bool | None) -> None:
    if problems := [fault for fault in faults if isinstance(fault, str)]:
        raise InputError(*problems)


def _mm(length: float) -> str:
    return f"{length * 1e3:.6g} mm"


def _chamfer(chamfer: Chamfer | None) -> complex:
    """Its extent in r and in z."""
    return chamfer.length * complex(math.tan(chamfer.angle or math.pi / 4), 1) if chamfer else 0j


def piston_outline(piston: Piston) -> Loop:
    assert piston.length is not None
    radius, length, lead = piston.diameter / 2, piston.length, _chamfer(piston.chamfer)
    inner, ceiling = (piston.inner_diameter or 0.0) / 2, length - (piston.end_thickness or 0.0)
    head, neck = (piston.head.diameter / 2, length - piston.head.length) if piston.head else (radius, length)
    _refuse(
        inner >= radius
        and f"piston.inner_diameter is {_mm(2 * inner)}, not inside the piston ({_mm(2 * radius)}). Make it smaller.",
        ceiling <= 0
        and f"piston.end_thickness leaves no hollow in a piston {_mm(length)} long. Make it less than the length.",
        neck <= lead.imag
        and f"piston.head.length and piston.chamfer leave no working surface on a piston {_mm(length)} long. "
        "piston.length is the overall length, with the head.",
        inner < radius <= inner + lead.real and "piston.chamfer cuts away the whole lower face. Make it smaller.",
        head <= inner
        and ceiling >= neck
        and "piston.head.diameter is inside the hollow. Widen it, or make piston.end_thickness more than its length.",
        (piston.fillet or 0) > min(inner, ceiling) > 0
        and f"piston.fillet is too large for the hollow. Make it at most {_mm(min(inner, ceiling))}.",
    )
    outside = [radius - lead.real, complex(radius, lead.imag), complex(radius, neck), complex(head, neck)]
    hollow: list[Vertex | complex] = [1j * ceiling, Vertex(complex(inner, ceiling), piston.fillet)] if inner else []
    return merged(draw([complex(inner), *outside, complex(head, length), 1j * length, *hollow]))


def _bore_end(
    end: str, radius: float, outer: float, counterbore: Counterbore | None, chamfer: Chamfer | None
) -> list[complex]:
    """Points from the bore out to a face of the cylinder, with z counted inward from that face."""
    lead = _chamfer(chamfer)
    wide, depth = (counterbore.diameter / 2, counterbore.depth) if counterbore else (radius + lead.real, 0.0)
    _refuse(
        counterbore is not None
        and not radius < wide < outer
        and f"cylinder.{end}_counterbore.diameter is {_mm(2 * wide)}. "
        f"Make it more than the bore ({_mm(2 * radius)}) and less than the outside ({_mm(2 * outer)}).",
        chamfer is not None
        and (radius + lead.real > wide or radius + lead.real >= outer)
        and f"cylinder.{end}_chamfer is wider than the face that it lies in. Make it smaller.",
    )
    return [complex(radius, depth + lead.imag), complex(radius + lead.real, depth), complex(wide, depth), complex(wide)]


def _outside(diameter: float, length: float, inside: float, steps: tuple[Step, ...]) -> list[complex]:
    """Points up the outside, from the lower face to the top face."""
    points, reached = [], 0.0
    for index, step in sorted(enumerate(steps), key=lambda item: min(item[1].heights)):
        low, high = sorted(step.heights)
        _refuse(
            not reached <= low < high <= length
            and (
                f"cylinder.steps.{index}.heights must be two heights from 0 to {_mm(length)} that overlap "
                "no other step."
            ),
            step.outer_diameter <= inside
            and f"cylinder.steps.{index}.outer_diameter cuts through the wall. Make it more than {_mm(inside)}.",
        )
        points += [complex(diameter / 2, reached), complex(diameter / 2, low)] * (low > reached)
        points += [complex(step.outer_diameter / 2, low), complex(step.outer_diameter / 2, high)]
        reached = high
    return points + [complex(diameter / 2, reached), complex(diameter / 2, length)] * (reached < length)


def _wider(key: str, diameter: Quantity, than: float, what: str) -> None:
    _refuse(diameter <= than and f"{key} is {diameter.text}, inside {what} ({_mm(than)}). Did you give a radius?")


def core_outline(cylinder: Cylinder, radius: float) -> Loop:
    assert cylinder.length is not None and cylinder.outer_diameter is not None
    _wider("cylinder.outer_diameter", cylinder.outer_diameter, 2 * radius, "the bore")
    outside = _outside(cylinder.outer_diameter, cylinder.length, 2 * radius, () if cylinder.sleeve else cylinder.steps)
    lower = _bore_end("lower", radius, outside[0].real, cylinder.lower_counterbore, cylinder.lower_chamfer)
    upper = _bore_end("upper", radius, outside[-1].real, cylinder.upper_counterbore, cylinder.upper_chamfer)
    _refuse(
        lower[0].imag + upper[0].imag >= cylinder.length
        and f"cylinder.length is {cylinder.length.text}, and its counterbores and chamfers leave no bore. Shorten them."
    )
    return merged(draw([*lower, *outside, *(point.conjugate() + 1j * cylinder.length for point in reversed(upper))]))


def sleeve_outline(cylinder: Cylinder) -> Loop:
    assert cylinder.length and cylinder.outer_diameter and cylinder.sleeve and cylinder.sleeve.outer_diameter
    _wider("cylinder.sleeve.outer_diameter", cylinder.sleeve.outer_diameter, cylinder.outer_diameter, "the core")
    outside = _outside(cylinder.sleeve.outer_diameter, cylinder.length, cylinder.outer_diameter, cylinder.steps)
    inner = cylinder.outer_diameter / 2
    return merged(draw([complex(inner), *outside, complex(inner, cylinder.length)]))
