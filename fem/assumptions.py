"""What a solution assumes, in words."""

import math
from collections.abc import Callable
from functools import partial

from fem.flow.real_gases import isotherm
from geometries import Design
from geometries.design.fluids import IdealGas, Liquid, RealGas
from geometries.design.loading import ORIGINS
from geometries.design.materials import BUILT_IN_MATERIALS
from geometries.design.names import name_within_a_sentence
from geometries.display_units import DisplayUnits
from geometries.reading.quantities import read_quantity
from geometries.reading.units import MODULUS
from geometries.remarks import Remark
from geometries.shapes.assembly import Bearing
from geometries.shapes.outline import Body, Tag

_CREVICES = {"zero": "0", "half": "P/2", "full": "P", "linear": "a straight line from P to 0"}
_BEARINGS = {
    "sliding": "a sliding bearing, which is frictionless and may pull",
    "soft": "a soft bearing, which presses uniformly",
    "stuck": "a stuck bearing, which neither slips nor lifts",
    "contact": "contact with a rigid flat, which may lift, stick or slip, with a friction coefficient of {friction:g}",
}
_MOUNTINGS = {"simple": "Simple", "reentrant": "Re-entrant", "controlled-clearance": "Controlled-clearance"}
_UNCERTAIN_ORIGINS = [origin for origin in ORIGINS if origin not in ("published", "measured")]
_JACKET_PRESSURES_LISTED = 8


def assumptions(design: Design, crevice: str | None) -> tuple[Remark, ...]:
    """One remark for each subject. `crevice` names a prescribed pressure in the gap."""
    wordings: dict[str, str | Callable[[DisplayUnits], str]] = {
        "elasticity": _elasticity(design),
        "position": partial(_position, design),
        "weights": partial(_weights, design),
        "seat": partial(_seat, design),
        "mounting": partial(_mounting, design),
        "flow": _flow(design, crevice),
        "form": _form(design),
    }
    if design.assembly.grooves:
        wordings["grooves"] = partial(_grooves, design)
    written_units = design.written_units
    remarks = [Remark(kind, wording, written_units) for kind, wording in wordings.items()]
    return (*remarks, *_nominal_materials(design), *_provenance(design))


def _number(length: float, units: DisplayUnits) -> str:
    """A length as a bare number, without the residue of arithmetic below a nanometre."""
    return units.length.number(round(length, 9), ".5g")


def _length(length: float, units: DisplayUnits) -> str:
    return units.length.attach(_number(length, units))


def _heights(low: float, high: float, units: DisplayUnits) -> str:
    return f"from z = {_number(low, units)} to {_length(high, units)}"


def _elasticity(design: Design) -> str:
    text = "Linear, isotropic, axisymmetric elasticity; no self-weight, heating or spin."
    if design.assembly.cylinder.sliding_joint:
        return f"{text} The sleeve slides along the core without friction, and stays in touch with it."
    if design.cylinder.sleeve:
        return f"{text} The sleeve is bonded to the core."
    return text


def _position(design: Design, units: DisplayUnits) -> str:
    assembly = design.assembly
    engaged = f"engaged {_heights(assembly.low, assembly.high, units)}"
    if assembly.floating == "cylinder":
        return f"The cylinder floats, closed end up, over a fixed piston; {engaged}."
    side = "below" if assembly.protrusion < -1e-9 else "above"
    distance = _length(abs(assembly.protrusion), units)
    return f"The piston is {design.piston.orientation}, its top {distance} {side} the cylinder's; {engaged}."


def _support(body: Body, bearing: Bearing, units: DisplayUnits) -> str:
    """Where a part is held, and how."""
    edges = body.tagged(Tag.SUPPORT)
    diameters = [2 * end.real for edge in edges for end in (edge.start, edge.end)]
    ring = f"from ⌀{_number(min(diameters), units)} to ⌀{_length(max(diameters), units)}"
    how = _BEARINGS[bearing.kind].format(friction=bearing.friction)
    return f"{ring} at z = {_length(edges[0].start.imag, units)}, through {how}"


def _supports(design: Design, units: DisplayUnits) -> dict[str, str]:
    parts = zip(("piston", "cylinder"), design.assembly.bodies, design.assembly.bearings, strict=True)
    return {name: _support(body, bearing, units) for name, body, bearing in parts}


def _weights(design: Design, units: DisplayUnits) -> str:
    floating = design.assembly.floating
    return f"The weights bear on the {floating} {_supports(design, units)[floating]}."


def _seat(design: Design, units: DisplayUnits) -> str:
    fixed = "cylinder" if design.assembly.floating == "piston" else "piston"
    return f"The {fixed} is held {_supports(design, units)[fixed]}."


def _mounting(design: Design, units: DisplayUnits) -> str:
    mounting, assembly = design.mounting, design.assembly
    if assembly.floating == "cylinder":
        text = "The pressure acts in the piston's bore, on its top and inside the cup, and falls downward in the gap"
    else:
        wetted = assembly.cylinder.tagged(Tag.SYSTEM)
        free_ends = [edge.end for edge in wetted if not any(other.start == edge.end for other in wetted)]
        seal = free_ends[-1] if free_ends else complex(assembly.radius, assembly.low)
        place = f"⌀{_length(2 * seal.real, units)}, z = {_length(seal.imag, units)}"
        text = f"{_MOUNTINGS[mounting.mode]} mounting: the pressure is sealed at {place}"
    if heights := [end.imag for edge in assembly.cylinder.tagged(Tag.JACKET) for end in (edge.start, edge.end)]:
        text += f"; the jacket has {_jacket_pressure(design, units)} {_heights(min(heights), max(heights), units)}"
    if mounting.unused:
        text += f". Not used in this mode: {', '.join(mounting.unused)}"
    return f"{text}."


def _jacket_pressure(design: Design, units: DisplayUnits) -> str:
    """A fixed pressure, a share of P, their sum, or one pressure for each point."""
    pressures = design.operation.pressures
    ratio = design.mounting.jacket_ratio or 0.0
    jackets = [design.mounting.jacket_at(pressure) for pressure in pressures]
    fixed_parts = [jacket - ratio * pressure for jacket, pressure in zip(jackets, pressures, strict=True)]
    if not math.isclose(min(fixed_parts), max(fixed_parts), abs_tol=1e-3):
        if len(jackets) > _JACKET_PRESSURES_LISTED:
            listed = f"{units.pressure.number(min(jackets))} to {units.pressure.text(max(jackets))}"
        else:
            listed = units.pressure.attach(", ".join(units.pressure.number(jacket) for jacket in jackets))
        return f"its own pressure at each point ({listed})"
    fixed = round(fixed_parts[0], 3)
    if not ratio:
        return units.pressure.text(fixed)
    return f"{units.pressure.text(fixed)} + {ratio:g} P" if fixed else f"{ratio:g} P"


def _flow(design: Design, crevice: str | None) -> str:
    operation, fluid = design.operation, design.fluid
    if crevice:
        return f"The pressure in the gap is prescribed as {_CREVICES[crevice]}; no flow is solved."
    if isinstance(fluid, RealGas):
        highest = operation.reference_pressure + max(operation.pressures)
        model = f"{fluid.real_gas} as a real gas ({isotherm(fluid.real_gas, operation.temperature, highest).source})"
    elif isinstance(fluid, IdealGas):
        model = "an ideal gas"
    else:
        model = "a liquid" if isinstance(fluid, Liquid) else "a tabulated liquid"
    if isinstance(operation.fluid, str):
        model = f"{operation.fluid} as {model}"
    text = (
        f"{operation.flow.capitalize()}, isothermal flow of {model}, "
        f"at {operation.temperature.text}, in {operation.reference} mode."
    )
    return f"{text} The sebacate's viscosity law is nominal." if operation.fluid == "sebacate" else text


def _form(design: Design) -> str:
    form = design.assembly.form
    if form.is_perfect:
        return "Piston and bore are perfectly straight, round and coaxial."
    if form.is_round:
        return "The gap has the given form."
    return (
        f"The gap has the given form, averaged over the {design.assembly.floating}'s rotation; "
        "the distortion stays axisymmetric."
    )


def _grooves(design: Design, units: DisplayUnits) -> str:
    grooves = design.assembly.grooves
    places = " and ".join(_heights(low, high, units) for low, high in grooves)
    if len(grooves) == 1:
        return f"The groove {places} has one pressure on all its faces, and does not resist the flow."
    return f"The grooves {places} each have one pressure on all their faces, and do not resist the flow."


def _nominal_materials(design: Design) -> list[Remark]:
    """Built-in materials whose constants the file has not replaced by its own."""
    remarks = []
    for name in sorted(design.file.material_names & BUILT_IN_MATERIALS.keys()):
        material = design.file.materials[name]
        if material.youngs_modulus.u == read_quantity(BUILT_IN_MATERIALS[name]["youngs_modulus"], MODULUS).u:
            wording = partial(_nominal_constants, name, material.youngs_modulus, material.poisson_ratio)
            remarks.append(Remark("nominal-material", wording, design.written_units))
    return remarks


def _nominal_constants(name: str, youngs_modulus: float, poisson_ratio: float, units: DisplayUnits) -> str:
    unit = "Mpsi" if units.stress.name == "ksi" else "GPa"
    return (
        f"{name.capitalize()} has nominal constants, not those of your parts: "
        f"E = {youngs_modulus / MODULUS.units[unit]:.4g} {unit}, ν = {poisson_ratio:g}."
    )


def _provenance(design: Design) -> list[Remark]:
    remarks = []
    for origin in _UNCERTAIN_ORIGINS:
        if keys := [key for key, text in design.file.provenance.items() if text.lower().startswith(origin)]:
            remarks.append(
                Remark("provenance", f"{origin.capitalize()} inputs: {'; '.join(map(name_within_a_sentence, keys))}.")
            )
    return remarks
