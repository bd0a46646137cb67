"""The first page of a report, which stands alone."""

import numpy as np

from geometries import Design
from geometries.design.fluids import IdealGas, RealGas
from geometries.display_units import PER_CENT, PPM, Unit
from studies.distortion.comparison import TWO_DESIGNS
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Section, Series, Table
from studies.reporting import Report
from studies.reporting.estimates import COVERAGE_FACTOR, Estimate
from studies.uncertainty.montecarlo import COVERAGE, MonteCarlo
from studies.views.catalogue import design_picture
from studies.views.terms import term_name

_MODES = {"simple": "simple", "reentrant": "re-entrant", "controlled-clearance": "controlled clearance"}
_LARGEST = 3
_NEGLIGIBLE = 1e-4
"""A contribution of less than this share of u is rounding."""


def _coefficient(found: Estimate) -> str:
    return n.stated(found.value, found.u, n.units().coefficient, COVERAGE_FACTOR)


def _is_uncertain(design: Design, *keys: str) -> bool:
    return any(key in design.file.unknown or (key in design.inputs and design.inputs[key].u) for key in keys)


def _area(found: Estimate, design: Design) -> str:
    """The diameters nearly always rule U(A₀), so one that lacks them is not passed off as whole."""
    temperature = design.file.reference_temperature
    at = f" at {temperature.text}" if temperature is not None else ""
    stated = f"{n.plus_minus(found.value, COVERAGE_FACTOR * found.u, n.units().area)}{at}, k = {COVERAGE_FACTOR}"
    if _is_uncertain(design, "piston.diameter") or design.piston.profile_uncertainty:
        return stated
    if _is_uncertain(design, "cylinder.diameter", "cylinder.clearance") or design.cylinder.profile_uncertainty:
        return f"{stated}, taking the piston's diameter as exact"
    if found.u > PPM.scale * found.value:
        return f"{stated}, taking the diameters as exact"
    return f"{n.area(found.value)}{at}; no U, since none is stated for the diameters"


def _headline(report: Report) -> Headline:
    design, lines = report.design, []
    if report.comparison and report.difference:
        first, second = report.comparison.labels
        lines.append(f"Δb = b({first}) − b({second}) = {_coefficient(report.difference.delta_b)}")
        lines.append("A = A₀(1 + bP), with")
        lines.append(f"b({first}) = {_coefficient(report.b)}")
        lines.append(f"b({second}) = {_coefficient(report.difference.second_b)}")
        if report.comparison.labels != TWO_DESIGNS:
            return Headline("\n".join([*lines, f"A₀ = {_area(report.a0, design)}"]))
        lines.append(f"A₀({first}) = {_area(report.a0, design)}")
        lines.append(f"A₀({second}) = {_area(report.difference.second_a0, report.comparison.second.design)}")
        return Headline("\n".join(lines))
    if report.intercept:
        lines = [
            "A = A₀(1 + bP), with the line's intercept A₀′ in place of A₀",
            f"A₀′ = {_area(report.intercept, design)}",
        ]
    else:
        lines = ["A = A₀(1 + bP), with", f"A₀ = {_area(report.a0, design)}"]
    return Headline("\n".join([*lines, f"b = {_coefficient(report.b)}"]))


def _grooves(count: int) -> list[str]:
    return [f"{count} groove{'s' if count > 1 else ''}"] if count else []


def _gauge(design: Design) -> str:
    assembly = design.assembly
    hollow = design.piston.inner_diameter and assembly.floating == "piston"
    turned = hollow or design.piston.orientation == "inverted"
    piston = f"{design.piston.orientation} piston" if turned else "piston"
    made_of: dict[str, list[str]] = {}
    for name, part in (("piston", design.piston), ("cylinder", design.cylinder), ("sleeve", design.cylinder.sleeve)):
        if part and isinstance(part.material, str):
            made_of.setdefault(part.material, []).append(name)
    words = [
        f"{piston} ⌀{n.length(2 * assembly.radius)}, engaged over {n.length(assembly.high - assembly.low, '.4g')}",
        f"radial clearance {n.gap(assembly.clearance)}",
        *_grooves(len(assembly.grooves)),
        *(f"{' and '.join(parts)} of {material}" for material, parts in made_of.items()),
    ]
    return "; ".join(words)


def _provenance(design: Design) -> list[tuple[str, str]]:
    origins = [text.lower() for text in design.file.provenance.values()]
    counts = {word: sum(text.startswith(word) for text in origins) for word in ("inferred", "assumed", "synthetic")}
    listed = ", ".join(f"{count} {word}" for word, count in counts.items() if count)
    return [("Inputs not measured", listed)] if listed else []


def _fluid(design: Design) -> str:
    operation, fluid = design.operation, design.fluid
    if isinstance(operation.fluid, str):
        name = operation.fluid
    elif isinstance(fluid, RealGas):
        name = fluid.real_gas
    elif isinstance(fluid, IdealGas):
        name = f"an ideal gas of {fluid.molar_mass.text}"
    else:
        viscosity = design.inputs.get("operation.fluid.viscosity")
        name = "a tabulated liquid" if viscosity is None else f"a liquid of {viscosity.text}"
    return f"{name} at {operation.temperature.text}, in {operation.flow} flow"


def _mounting(design: Design) -> str:
    mounting, pressures = design.mounting, sorted(design.operation.pressures)
    words = f"{_MODES[mounting.mode]}, with a floating {design.assembly.floating}"
    if mounting.mode != "controlled-clearance":
        return words
    lowest, highest = mounting.jacket_at(pressures[0]), mounting.jacket_at(pressures[-1])
    if lowest == highest:
        return f"{words}; b holds for a jacket pressure of {n.pressure(highest)}"
    return f"{words}; b holds for the jacket pressure as it is run, {n.span([lowest, highest])}"


def _per_degree(design: Design) -> Unit:
    temperature = design.file.reference_temperature
    if temperature is not None and temperature.unit == "°F":
        return Unit("10⁻⁶/°F", 1e-6 / temperature.scale)
    return Unit("10⁻⁶/K", 1e-6)


def _temperature(report: Report) -> str:
    temperature, alpha, unit = report.design.file.reference_temperature, report.expansion, _per_degree(report.design)
    start = "no reference temperature was stated" if temperature is None else f"A₀ holds at {temperature.text}"
    if alpha is None:
        if temperature is None:
            return f"{start}, nor any thermal expansion"
        return f"{start}; no thermal expansion was stated"
    value = n.stated(alpha.value, alpha.u, unit, COVERAGE_FACTOR) if alpha.u else unit.text(alpha.value, ".3g")
    return f"{start}; the area expands by α = {value}"


def _jacket(report: Report) -> list[tuple[str, str]]:
    if report.jacket is None:
        return []
    top = report.jacket.points[-1]
    values = f"d = {n.coefficient(top.d, '.3g')} and P_z = {n.pressure(top.stall_pressure, '.3g')}"
    return [("Jacket", f"{values} at {n.pressure(top.pressure)}; no uncertainty is evaluated for them")]


def _interval_of_b(run: MonteCarlo) -> str:
    unit = n.units().coefficient
    ends = unit.of(np.quantile(run.b, [(1 - COVERAGE) / 2, (1 + COVERAGE) / 2]))
    low, high = (n.rounded(end, unit.of(run.b).std()) for end in ends)
    return f"the {100 * COVERAGE:.0f} % interval of b is {unit.attach(f'[{low}, {high}]')}, from {len(run.b)} trials"


def _facts(report: Report) -> Facts:
    design, solution = report.design, report.solution
    facts = []
    if report.comparison and report.comparison.labels == TWO_DESIGNS:
        second = report.comparison.second.design.name
        facts.append(("Compared", f"with {second}; U(Δb) takes the two as independent. What follows is the first's."))
    facts += [
        ("Gauge", _gauge(design)),
        ("Range", f"{n.span(design.operation.pressures)}, {design.operation.reference} mode"),
        ("Fluid", _fluid(design)),
        ("Mounting", _mounting(design)),
        *_jacket(report),
        ("Temperature", _temperature(report)),
        *_provenance(design),
    ]
    if report.intercept and report.comparison:
        facts.append(
            ("Line's intercept", f"{_area(report.intercept, design)}; use it with b({report.comparison.labels[0]})")
        )
    elif report.intercept:
        facts.append(("Undistorted area", f"A₀ = {_area(report.a0, design)}"))
    if report.u_non_symmetry:
        size = PPM.error(report.u_non_symmetry / report.a0.value)
        facts.append(("Out of round", f"u(A₀) includes {size} for the axial non-symmetry of the measured form"))
    if report.monte_carlo:
        facts.append(("Monte Carlo", _interval_of_b(report.monte_carlo)))
    if solution.vacuum_shift:
        larger = PPM.text(solution.vacuum_shift, ".2f")
        facts.append(("In vacuum", f"the area is {larger} larger than in air; this is not included"))
    return Facts(facts)


def _largest_contributions(report: Report) -> Table:
    if report.difference:
        symbol, terms, u = "Δb", report.difference.terms, report.difference.delta_b.u
    else:
        symbol, terms, u = "b", report.budget.all_terms("b"), report.b.u
    noticeable = [term for term in terms if abs(term.contribution) > _NEGLIGIBLE * u]
    largest = sorted(noticeable, key=lambda term: -abs(term.share))[:_LARGEST]
    unit = n.units().coefficient
    return Table(
        [
            Series("source", [term_name(term) for term in largest]),
            n.errors("contribution", (abs(term.contribution) for term in largest), unit),
            n.series("share", (term.share for term in largest), PER_CENT, ".0f"),
        ],
        caption=f"The largest contributions to u({symbol}) = {unit.error(u)}, with their shares of its square. "
        f"Each ± above is U = {COVERAGE_FACTOR}u, from the inputs and the choices that the design leaves unstated.",
    )


def front_page(report: Report) -> Section:
    drawing = design_picture(report.design, tallest=0.52)
    blocks: list[Block] = [_headline(report), _facts(report), drawing, _largest_contributions(report)]
    return Section("Result", blocks)
