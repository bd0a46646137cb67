"""What the reader of a result must be told: what was assumed, and where the model is strained."""

from collections.abc import Sequence

import numpy as np

from fem.coupling import Failure, State
from fem.flow import cage
from fem.flow.line import flow
from fem.levels import Model
from geometries import Design
from geometries.design.fluids import GASES, ROOM_TEMPERATURE, SEBACATE_MEASURED_UP_TO, IdealGas, Liquid, RealGas
from geometries.design.loading import ORIGINS, material_names
from geometries.design.materials import BUILT_IN_MATERIALS
from geometries.reading.quantities import read_quantity
from geometries.reading.units import MODULUS
from geometries.shapes.form import CLOSED_GAP
from geometries.shapes.outline import Body, Tag

NOTICEABLE = 1e-7
"""A relative change of area that a primary laboratory would want to hear of."""

STRAIGHT_LINE = "straight-line"
"""The kind of the warnings that A₀(1 + bP) misses the areas."""

_FLUIDS: dict[type, str] = {IdealGas: "an ideal gas", RealGas: "a real gas (CoolProp)", Liquid: "a liquid"}
_CREVICES = {"zero": "0", "half": "P/2", "full": "P", "linear": "a straight line from P to 0"}


def _mm(length: float) -> str:
    return f"{round(length * 1e3, 6) + 0:.5g}"


def _mpa(pressure: float) -> str:
    return f"{pressure / 1e6:.6g} MPa"


def describe(failure: Failure, design: Design) -> str:
    start, place = f"No result at {_mpa(failure.pressure)}", f"z = {_mm(round(failure.height, 5))} mm"
    if not failure.closed:
        return (
            f"{start}: the solution does not converge beyond {failure.closing_pressure / 1e6:.3g} MPa, "
            "where the gap is "
            f"{failure.gap * 1e9:.0f} nm at {place}. Lower the pressure, or try a finer accuracy."
        )
    jacket = f"{failure.closing_jacket / 1e6:.3g} MPa"
    when = f"at {failure.closing_pressure / 1e6:.3g} MPa" + (f" (jacket {jacket})" if failure.closing_jacket else "")
    if failure.closing_jacket and failure.closing_pressure == failure.pressure:
        when = f"once the jacket pressure reaches {jacket}"
    lower = "jacket pressure" if design.mounting.mode == "controlled-clearance" else "pressure"
    return (
        f"{start}: the gap closes to {CLOSED_GAP * 1e9:g} nm {when}, at {place}. Lower the {lower}, "
        "or widen the clearance."
    )


def _held(body: Body) -> str:
    edges = body.tagged(Tag.SUPPORT)
    radii = [end.real for edge in edges for end in (edge.start, edge.end)]
    return f"from ⌀{_mm(2 * min(radii))} to ⌀{_mm(2 * max(radii))} mm at z = {_mm(edges[0].start.imag)} mm"


def _mounting(design: Design) -> str:
    mounting, cylinder = design.mounting, design.assembly.cylinder
    wetted = cylinder.tagged(Tag.SYSTEM)
    seals = [edge.end for edge in wetted if not any(other.start == edge.end for other in wetted)]
    seal = seals[-1] if seals else complex(design.assembly.radius, design.assembly.low)
    text = (
        f"{mounting.mode.capitalize()} mounting: the pressure is sealed at ⌀{_mm(2 * seal.real)} mm, "
        f"z = {_mm(seal.imag)} mm"
    )
    if heights := [end.imag for edge in cylinder.tagged(Tag.JACKET) for end in (edge.start, edge.end)]:
        level = _mpa(mounting.jacket_at(0)) if mounting.jacket_ratio is None else f"{mounting.jacket_ratio:g} P"
        text += f"; the jacket has {level} from z = {_mm(min(heights))} to {_mm(max(heights))} mm"
    return text + (f". Not used in this mode: {', '.join(mounting.unused)}." if mounting.unused else ".")


def _flow(design: Design, crevice: str | None) -> str:
    operation, fluid = design.operation, design.fluid
    if crevice:
        return f"The pressure in the gap is prescribed as {_CREVICES[crevice]}; no flow is solved."
    kind = _FLUIDS.get(type(fluid), "a tabulated liquid")
    name = operation.fluid if isinstance(operation.fluid, str) else getattr(fluid, "real_gas", None)
    nominal = " The sebacate's viscosity law is nominal." if name == "sebacate" else ""
    return (
        f"{operation.flow.capitalize()}, isothermal flow of {f'{name} as ' if name else ''}{kind}, "
        f"at {operation.temperature - 273.15:.4g} °C, in {operation.reference} mode.{nominal}"
    )


def assumptions(design: Design, crevice: str | None) -> tuple[str, ...]:
    assembly, form = design.assembly, design.assembly.form
    lines = [
        "Linear, isotropic, axisymmetric elasticity; frictionless supports; no self-weight, heating or spin."
        + (" The sleeve is bonded to the core." if design.cylinder.sleeve else ""),
        f"The piston is {design.piston.orientation}, its top {_mm(abs(assembly.protrusion))} mm "
        f"{'below' if assembly.protrusion < -1e-9 else 'above'} the cylinder's; "
        f"engaged from z = {_mm(assembly.low)} to {_mm(assembly.high)} mm.",
        f"The weights bear on the piston {_held(assembly.piston)}. The cylinder is held {_held(assembly.cylinder)}.",
        _mounting(design),
        _flow(design, crevice),
        "Piston and bore are perfectly straight, round and coaxial."
        if form.is_perfect
        else "The gap has the given form"
        + ("." if form.is_round else ", averaged over the piston's rotation; the distortion stays axisymmetric."),
    ]
    for name in sorted(material_names(design.file) & BUILT_IN_MATERIALS.keys()):
        material = design.file.materials[name]
        if material.youngs_modulus.u == read_quantity(BUILT_IN_MATERIALS[name]["youngs_modulus"], MODULUS).u:
            lines.append(
                f"{name.capitalize()} has nominal constants, not those of your parts: "
                f"E = {material.youngs_modulus / 1e9:g} GPa, ν = {material.poisson_ratio:g}."
            )
    for origin in ORIGINS[2:]:
        if keys := [key for key, text in design.file.provenance.items() if text.lower().startswith(origin)]:
            lines.append(f"{origin.capitalize()} inputs: {', '.join(keys)}.")
    return tuple(lines)


def _rarefaction_shift(model: Model, state: State) -> float:
    """The relative change of area if the flow through this same gap were rarefied, with the parts following it."""
    gap, stream, assembly = state.gap, state.stream, model.design.assembly
    if stream is None or model.fluid.free_path is None:
        return 0.0
    slip = float(model.fluid.free_path(np.array(state.pressure))) / stream.gap.min()
    terms = gap.area_terms(state.displacement)
    if assembly.form.is_round and np.ptp(terms, axis=1).sum() * min(1, 6 * slip) < NOTICEABLE * model.a0:
        return 0.0
    potential = model.potential(state.pressure, rarefied=True)
    rarefied = flow(gap.grid, potential, stream.gap, assembly.radius, tolerance=1e-4)
    displacement = (state.nodal + gap.compliance @ (rarefied.pressure - stream.pressure)) @ gap.basis.T
    shift = gap.area_terms(displacement).sum(axis=0) @ rarefied.drop() - terms.sum(axis=0) @ state.drop
    if not assembly.form.is_round:
        surfaces = gap.form + state.displacement
        areas = [
            cage.correction(assembly, one, gap.grid.points, surfaces, 0).area for one in (stream.potential, potential)
        ]
        shift += areas[1] - areas[0]
    return float(shift / model.a0)


def flow_warnings(model: Model, states: Sequence[State]) -> list[str]:
    design, warnings = model.design, []
    operation, fluid, highest = design.operation, design.fluid, max(design.operation.pressures)
    if model.crevice:
        return [
            f"The pressure in the gap is prescribed ({model.crevice}), not solved. Use this result for comparison only."
        ]
    if isinstance(fluid, IdealGas):
        alike = [gas.ideal_up_to for gas in GASES.values() if abs(gas.molar_mass / fluid.molar_mass - 1) < 0.003]
        if highest > (limit := min(alike, default=0.5e6)):
            warnings.append(
                f"Above {_mpa(limit)} the ideal law {'is' if alike else 'may be'} over 3 % off in density "
                "over viscosity, "
                'which shows in the fall rate and less in λ. For the real gas, use fluid = { real_gas = "NAME" }.'
            )
    if operation.fluid == "sebacate" and highest > SEBACATE_MEASURED_UP_TO:
        warnings.append(
            f"The built-in sebacate's density is extrapolated above {_mpa(SEBACATE_MEASURED_UP_TO)}, and its viscosity "
            "is nominal. Give your own oil's properties for a certificate."
        )
    if operation.fluid == "sebacate" and not -3.5 < operation.temperature - ROOM_TEMPERATURE < 2.5:
        warnings.append("The built-in sebacate's viscosity is for 20 to 25 °C, and is not corrected for temperature.")
    if isinstance(fluid, Liquid) and not fluid.given("viscosity_coefficient") and highest > 20e6:
        warnings.append(
            f"The viscosity is taken as constant up to {_mpa(highest)}, though an oil's doubles within about 40 MPa. "
            "Give operation.fluid.viscosity_coefficient."
        )
    thickened = [s for s in states if np.divide(*model.fluid.viscosity(np.array([s.pressure, 0.0]))) > 100]
    if turning := [state.pressure for state in thickened if state.firmness < 0.25]:
        warnings.append(
            f"At {', '.join(map(_mpa, turning))} the gap is near or past a point where it snaps to another shape. "
            "λ there is very sensitive to the oil and the seal, and may differ between rising and falling pressure."
        )
    if operation.flow == "viscous" and states:
        shift, pressure = max(
            ((_rarefaction_shift(model, s), s.pressure) for s in states), key=lambda pair: abs(pair[0])
        )
        if abs(shift) > NOTICEABLE:
            warnings.append(
                f"Rarefaction would move the area by about {shift * 1e6:+.2g} ppm at {_mpa(pressure)}. "
                'Set operation.flow = "rarefied" to include it.'
            )
    return warnings
