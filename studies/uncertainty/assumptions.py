"""The modelling choices that a design leaves unstated, and what else each of them could plausibly be.

These ranges are our assumptions. docs/uncertainty.md lists them with their reasons.
"""

from dataclasses import dataclass
from typing import Any

from geometries import Design
from geometries.design.fluids import Liquid, LiquidTable
from geometries.reading.quantities import Quantity
from geometries.reading.units import LENGTH
from geometries.shapes.outline import TOLERANCE, Edge, Tag

DRY_FRICTION = 0.5
TAPER = 0.1
"""The change of the gap along the engagement, as a share of the clearance."""
NARROW_CONTACT = 0.25
"""The share of a face's width on which a narrow seat, or a central load, bears."""
JACKET_INSET = 0.15
"""How far each of the jacket's seals may lie from its end of the cylinder, as a share of the length."""

Changes = dict[str, Any]


@dataclass(frozen=True)
class Assumption:
    """`assumed` is what was solved. `alternatives` has the changes to the design for each other case, by its name."""

    name: str
    title: str
    assumed: str
    remedy: str
    alternatives: dict[str, Changes]


def unstated_choices(design: Design) -> list[Assumption]:
    finders = (_seat, _weights, _joint, _taper, _flow, _seal, _jacket, _support, _load)
    return [assumption for finder in finders if (assumption := finder(design))]


def is_stated(design: Design, key: str) -> bool:
    """Whether the file gives this key."""
    *tables, name = key.split(".")
    table = design.file
    for step in tables:
        table = getattr(table, step)
    return name in table.model_fields_set


def _is_settled(design: Design, *keys: str) -> bool:
    """Whether one of these keys is stated, or has a range under [unknown]."""
    ranged = [f"{key}." for key in design.file.unknown]
    return any(is_stated(design, key) or any(entry.startswith(f"{key}.") for entry in ranged) for key in keys)


def _length(metres: float) -> Quantity:
    return Quantity(metres, LENGTH, "mm")


def _radii(edges: tuple[Edge, ...]) -> tuple[float, float]:
    radii = [end.real for edge in edges for end in (edge.start, edge.end)]
    return min(radii), max(radii)


def _other_bearings(design: Design, table: str) -> dict[str, Changes] | None:
    """None if the bearing is settled. A range of friction settles it, since only a contact has friction."""
    bearing, friction = f"{table}.bearing", f"{table}.friction"
    if _is_settled(design, bearing) or friction in design.file.unknown:
        return None
    return {
        "soft": {bearing: "soft"},
        "contact without friction": {bearing: "contact", friction: 0.0},
        f"contact with friction {DRY_FRICTION}": {bearing: "contact", friction: DRY_FRICTION},
    }


def _seat(design: Design) -> Assumption | None:
    if not (alternatives := _other_bearings(design, "mounting")):
        return None
    return Assumption(
        name="seat",
        title="Bearing of the seat",
        assumed="slides freely, and may pull",
        remedy='State mounting.bearing: "soft" on a gasket, or "contact" on metal, with mounting.friction.',
        alternatives=alternatives,
    )


def _weights(design: Design) -> Assumption | None:
    part = design.mounting.floating
    if not (alternatives := _other_bearings(design, part)):
        return None
    return Assumption(
        name="weights",
        title="Bearing of the weights",
        assumed="slides freely, and may pull",
        remedy=f'State {part}.bearing: "soft" on a pad, or "contact" on metal, with {part}.friction.',
        alternatives=alternatives,
    )


def _joint(design: Design) -> Assumption | None:
    if design.cylinder.sleeve is None or _is_settled(design, "cylinder.sleeve.joint"):
        return None
    return Assumption(
        name="joint",
        title="Joint of the sleeve",
        assumed="bonded to the core",
        remedy='State cylinder.sleeve.joint: "bonded" if the fit is tight enough never to slip, or else "sliding".',
        alternatives={"sliding": {"cylinder.sleeve.joint": "sliding"}},
    )


def _taper(design: Design) -> Assumption | None:
    if _is_settled(design, "piston.profile", "cylinder.profile"):
        return None
    assembly = design.assembly

    def bore(widening: float) -> Changes:
        ends = ((assembly.inlet, -widening / 2), (assembly.outlet, widening / 2))
        return {"cylinder.profile": [[_length(z), Quantity(offset, LENGTH, "nm")] for z, offset in sorted(ends)]}

    return Assumption(
        name="taper",
        title="Taper of the gap",
        assumed="none",
        remedy="Measure both diameters along the engagement, and give piston.profile and cylinder.profile.",
        alternatives={
            "a bore that opens by a tenth of the clearance": bore(TAPER * assembly.clearance),
            "a bore that closes by a tenth of the clearance": bore(-TAPER * assembly.clearance),
        },
    )


def _flow(design: Design) -> Assumption | None:
    if isinstance(design.fluid, Liquid | LiquidTable) or _is_settled(design, "operation.flow"):
        return None
    return Assumption(
        name="flow",
        title="Flow of the gas",
        assumed="viscous",
        remedy='State operation.flow = "rarefied", which holds at high pressure too.',
        alternatives={"rarefied": {"operation.flow": "rarefied"}},
    )


def _fixed_part_is_a_mesh(design: Design) -> bool:
    """A mesh names its own seals and seat."""
    return bool(getattr(design, design.mounting.fixed).mesh)


def _farthest_seal(design: Design) -> tuple[str, Quantity | str]:
    """On the lower face: its rim, unless the part stands on that face and the seat needs some of it."""
    body = getattr(design.assembly, design.mounting.fixed)
    bottom = body.bounds[0].imag
    stood_on = tuple(edge for edge in body.tagged(Tag.SUPPORT) if edge.start.imag < bottom + TOLERANCE)
    if not stood_on:
        return "at the rim of the lower face", "outer"
    inner, outer = _radii(stood_on)
    if design.mounting.given("support", "support_diameter"):
        return "at the inner edge of the seat", _length(2 * inner)
    return "half way across the lower face", _length(inner + outer)


def _seal(design: Design) -> Assumption | None:
    reentrant, assembly = design.mounting.mode == "reentrant", design.assembly
    key = "mounting.seal_height" if reentrant else "mounting.seal_diameter"
    if _fixed_part_is_a_mesh(design) or _is_settled(design, key, "mounting.seal"):
        return None
    half_way_up = "half way up the engagement", _length((assembly.low + assembly.high) / 2)
    case, place = half_way_up if reentrant else _farthest_seal(design)
    return Assumption(
        name="seal",
        title="Place of the seal",
        assumed="at the top of the outside" if reentrant else "at the inner edge of the lower face",
        remedy=f"Measure where the O-ring lies, and state {key}.",
        alternatives={case: {key: place}},
    )


def _jacket(design: Design) -> Assumption | None:
    has_jacket = design.mounting.mode == "controlled-clearance"
    if not has_jacket or _fixed_part_is_a_mesh(design) or _is_settled(design, "mounting.jacket"):
        return None
    bottom, top = (corner.imag for corner in design.assembly.cylinder.bounds)
    inset = JACKET_INSET * (top - bottom)
    return Assumption(
        name="jacket",
        title="Seals of the jacket",
        assumed="at the cylinder's ends",
        remedy="Measure the heights of the jacket's two O-rings, and state mounting.jacket.",
        alternatives={
            "each 15 % of the length from its end": {"mounting.jacket": [_length(bottom + inset), _length(top - inset)]}
        },
    )


def _support(design: Design) -> Assumption | None:
    key = "mounting.support_diameter"
    if _fixed_part_is_a_mesh(design) or _is_settled(design, key, "mounting.support"):
        return None
    inner, outer = _radii(getattr(design.assembly, design.mounting.fixed).tagged(Tag.SUPPORT))
    return Assumption(
        name="support",
        title="Width of the seat",
        assumed="the whole face",
        remedy=f"Measure the opening in the nut or shoulder that holds the {design.mounting.fixed}, and state {key}.",
        alternatives={"its outer quarter": {key: _length(2 * (outer - NARROW_CONTACT * (outer - inner)))}},
    )


def _load(design: Design) -> Assumption | None:
    part = design.mounting.floating
    key = f"{part}.load_diameter"
    inner, outer = _radii(getattr(design.assembly, part).tagged(Tag.SUPPORT))
    on_a_rim = inner > TOLERANCE
    if on_a_rim or _is_settled(design, key, f"{part}.support", f"{part}.mesh"):
        return None
    return Assumption(
        name="load",
        title="Disc under the weights",
        assumed="the whole top face",
        remedy=f"Measure the disc on which the weight carrier bears, and state {key}.",
        alternatives={"a quarter of its diameter": {key: _length(2 * NARROW_CONTACT * outer)}},
    )
