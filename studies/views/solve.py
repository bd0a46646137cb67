"""One solution on one screen: the result, the table by pressure and the warnings. The rest is detail."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from fem import Solution
from fem.flow_warnings import NOTICEABLE_AREA
from fem.neglected import NOTICEABLE_FALL_RATE
from geometries.display_units import PER_CENT, PPM
from geometries.remarks import Remark, kind_of, split_by_size
from studies.distortion.attempt import failure_messages
from studies.distortion.stresses import stresses
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Notes, Outcome, Section, Series, Table, Text
from studies.views.catalogue import picture
from studies.views.solution_data import solution_data
from studies.views.stresses import stress_section

if TYPE_CHECKING:
    from studies.uncertainty.audit import Audit

_LEFT_OUT = {
    "rarefaction": "Rarefaction",
    "ideal-gas": "The real gas's law",
    "constant-viscosity": "The liquid's thickening",
    "incompressible": "The liquid's compression",
}


def with_model_uncertainty(value: float, numerical_error: float, u_model: float | None) -> str:
    """A coefficient, rounded to what is known of it, and what that knowledge leaves out."""
    if u_model is None:
        return f"{n.to_its_error(value, numerical_error)}, without the uncertainty of the assumptions"
    if u_model <= numerical_error:
        return f"{n.to_its_error(value, numerical_error)}; the assumptions add less than the numerical error"
    return f"{n.plus_minus(value, u_model, n.units().coefficient)}, k = 1, from the assumptions alone"


def numerical_error(error: float, value: float, symbol: str) -> str:
    """As a share of the value, unless that is so near zero that a share would say nothing."""
    if error > 0.1 * abs(value):
        return n.units().coefficient.error(error)
    return f"{PER_CENT.error(error / abs(value))} of {symbol}"


def lame_miss(solution: Solution) -> str:
    miss = solution.lame - solution.b
    side = "above" if miss > 0 else "below"
    if abs(miss) > 5 * abs(solution.b):
        return f"{n.coefficient(abs(miss), '.3g')} {side} b"
    return f"{abs(miss / solution.b) * 100:.1f} % {side} b"


def next_steps(audit: Audit | None) -> tuple[str, str]:
    """Where to find what the headline's uncertainty is made of, and what it lacks."""
    if audit is None:
        return "Uncertainty", "see the commands audit (the assumptions) and uncertainty (the total)"
    if not audit.rows:
        return "Uncertainty", "no choice is left unstated; the command uncertainty adds the inputs'"
    return "Uncertainty", "the command audit lists the assumptions, and uncertainty adds the inputs'"


def _u_area(solution: Solution, u_model: float | None) -> float:
    """The relative uncertainty that `u_model` of b gives the area at the highest pressure."""
    return (u_model or 0.0) * max(solution.design.operation.pressures)


def _area_facts(solution: Solution, u_model: float | None) -> list[tuple[str, str]]:
    a0 = n.area(solution.a0)
    if solution.a0_error > 1e-9 * solution.a0:
        a0 += f" (numerical error {PPM.error(solution.a0_error / solution.a0)})"
    facts = [("A₀", a0)]
    if abs(solution.intercept / solution.a0 - 1) > max(NOTICEABLE_AREA, _u_area(solution, u_model)):
        facts.append(("Line at P = 0", f"{n.area(solution.intercept)}, to be used with b"))
    if solution.vacuum_shift:
        larger = PPM.text(solution.vacuum_shift, ".2f")
        facts.append(("In vacuum", f"the area is {larger} larger than in air; this is not included"))
    facts.append(("Radial clearance", n.gap(solution.design.assembly.clearance)))
    return facts + [("Table", table.description) for table in solution.design.document.tables]


def _result(solution: Solution, audit: Audit | None) -> list[Block]:
    u_model = audit.u_model_b if audit else None
    if solution.failures:
        return [Facts([*_area_facts(solution, u_model), ("b", "none, since not every pressure has a result")])]
    b = with_model_uncertainty(solution.b, solution.b_error, u_model)
    facts = [
        *_area_facts(solution, u_model),
        ("Lamé", f"{n.coefficient(solution.lame, '.3g')}, {lame_miss(solution)}"),
        ("Numerical error", numerical_error(solution.b_error, solution.b, "b")),
        next_steps(audit),
    ]
    return [Headline(f"b = {b}"), Facts(facts)]


def shares_table(solution: Solution) -> Table:
    rows: list[tuple[str, float, float | None]] = [
        ("piston", solution.piston_share, solution.lame_piston_share),
        ("cylinder", solution.cylinder_share, solution.lame_cylinder_share),
    ]
    if not solution.design.assembly.form.is_perfect:
        rows.append(("form errors", solution.form_share, None))
    rows.append(("b", solution.b, solution.lame))
    names, coupled, lame = zip(*rows, strict=True)
    return Table(
        [Series("share of b", names), n.coefficients("coupled", coupled), n.coefficients("Lamé", lame)],
        caption="How much of b comes from each part, by the coupled model and by Lamé's formulas.",
    )


def _columns(solution: Solution) -> dict[str, Series]:
    """Everything that is known by pressure, under its heading, in the order of the CSV file."""
    points = solution.points
    columns = [
        n.pressures(point.pressure for point in points),
        n.areas(point.effective_area for point in points),
        n.coefficients("λ", (point.lambda_ for point in points), ".3f"),
        n.errors("error", (point.lambda_error for point in points), n.units().coefficient),
        n.gaps("least gap", (point.min_gap for point in points)),
        n.lengths("at z", (point.min_gap_height for point in points), 1),
        n.fall_rates(point.fall_rate for point in points),
        Series("leak rate", [point.leak_rate for point in points], "µg/s", 1e-9, ".3g"),
        n.pressures((point.jacket_pressure for point in points), "jacket pressure"),
        n.areas((point.rigid_area for point in points), "rigid area"),
        n.coefficients("piston's share", (point.piston_share for point in points)),
        n.coefficients("cylinder's share", (point.cylinder_share for point in points)),
        n.coefficients("Lamé", (point.lame for point in points)),
    ]
    return {column.name: column for column in columns}


def pressure_table(solution: Solution) -> Table:
    """The columns that fit a screen or a page."""
    names = ["P", "jacket pressure", "A", "λ", "least gap", "at z", "fall rate", "leak rate"]
    if not any(point.jacket_pressure for point in solution.points):
        names.remove("jacket pressure")
    columns = _columns(solution)
    return Table(
        [columns[name] for name in names],
        caption="The effective area, λ, the narrowest gap and the flow at each pressure.",
    )


def sorted_warnings(warnings: Sequence[str], solution: Solution, u_model: float | None) -> tuple[list[str], list[str]]:
    """Those that matter, and those that `u_model` of b covers, on b itself or on the area at the highest pressure."""
    return split_by_size(warnings, u_model or 0.0, _u_area(solution, u_model))


def fall_rate_notes(covered: Sequence[str]) -> list[Text]:
    """The uncertainty of b says nothing of the fall rate, so what a covered warning does to that is said here."""
    notes = []
    for warning in covered:
        change = (warning.fall_rate_effect or 0.0) if isinstance(warning, Remark) else 0.0
        if abs(change) >= NOTICEABLE_FALL_RATE:
            cause, way = _LEFT_OUT.get(kind_of(warning), "An effect"), "raise" if change > 0 else "lower"
            size = PER_CENT.error(abs(change))
            notes.append(Text(f"{cause}, which is left out, would {way} the fall rate by up to {size}."))
    return notes


def outcome(solution: Solution, audit: Audit | None = None) -> Outcome:
    everything = [*solution.warnings, *(audit.warnings if audit else ())]
    warnings, covered = sorted_warnings(everything, solution, audit.u_model_b if audit else None)
    sections = [Section("", _result(solution, audit))]
    overview, peaks = None, []
    if solution.points:
        overview, stressed = picture("overview", solution), stresses(solution)
        peaks = stressed.peaks
        sections.append(Section("By pressure", [pressure_table(solution), *fall_rate_notes(covered), overview]))
        if not solution.failures:
            sections.append(Section("Shares of b", [shares_table(solution)], detail=True))
        sections.append(replace(stress_section(stressed), detail=True))
    sections.append(Section("Assumptions", [Notes([n.worded(line) for line in solution.assumptions])], detail=True))
    return Outcome(
        title=solution.design.name,
        data=solution_data(solution, peaks, audit),
        sections=sections,
        warnings=warnings,
        covered_warnings=covered,
        table=Table(list(_columns(solution).values())),
        picture=overview,
        documents=[solution.design.document],
        status=3 if solution.failures else 0,
        errors=failure_messages(solution),
    )
