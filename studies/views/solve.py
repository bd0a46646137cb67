"""One solution, for reading and as JSON."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from fem import Solution, SolveError, solve
from fem.remarks import NOTICEABLE
from fem.solid.stress import Peak
from geometries import Design
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Notes, Outcome, Section, Series, Table, Text
from studies.views.catalogue import picture


@dataclass(frozen=True)
class Stress:
    part: str
    kind: str
    peak: Peak


def attempt(design: Design, accuracy: str | float, crevice: str | None = None) -> tuple[Solution, list[str]]:
    """The solution, or what there is of it with the reason for each missing pressure."""
    try:
        return solve(design, accuracy, crevice), []
    except SolveError as error:
        assert error.partial is not None
        return error.partial, str(error).split("\n")


def stresses(solution: Solution) -> list[Stress]:
    """At the highest pressure, for the piston, the cylinder and any sleeve."""
    found = []
    for field in solution.fields() if solution.points else ():
        body = field.mesh.body
        for region, part in enumerate(("core", "sleeve") if len(body.regions) > 1 else (body.name,)):
            for kind, values in (("largest principal", field.principal), ("von Mises", field.von_mises)):
                found.append(Stress(part, kind, field.peak(values, region)))
    return found


def _peak_data(peak: Peak) -> dict[str, Any]:
    return {"stress_pa": peak.value, "r_m": peak.point.real, "z_m": peak.point.imag}


def solution_data(solution: Solution, peaks: Sequence[Stress]) -> dict[str, Any]:
    points = [
        {
            "pressure_pa": point.pressure,
            "jacket_pressure_pa": point.jacket_pressure,
            "effective_area_m2": point.effective_area,
            "rigid_area_m2": point.rigid_area,
            "lambda_per_pa": point.lambda_,
            "lambda_error_per_pa": point.lambda_error,
            "lame_per_pa": point.lame,
            "min_gap_m": point.min_gap,
            "min_gap_height_m": point.min_gap_height,
            "fall_rate_m_per_s": point.fall_rate,
            "leak_rate_kg_per_s": point.leak_rate,
        }
        for point in solution.points
    ]
    failures = [
        {
            "pressure_pa": failure.pressure,
            "reason": "gap closed" if failure.closed else "not converged",
            "reached_pressure_pa": failure.closing_pressure,
            "reached_jacket_pressure_pa": failure.closing_jacket,
            "height_m": failure.height,
        }
        for failure in solution.failures
    ]
    return {
        "name": solution.design.name,
        "a0_m2": solution.a0,
        "a0_error_m2": solution.a0_error,
        "b_per_pa": solution.b,
        "b_error_per_pa": solution.b_error,
        "intercept_m2": solution.intercept,
        "quadratic_per_pa2": solution.quadratic,
        "piston_share_per_pa": solution.piston_share,
        "cylinder_share_per_pa": solution.cylinder_share,
        "form_share_per_pa": solution.form_share,
        "lame_per_pa": solution.lame,
        "lame_piston_share_per_pa": solution.lame_piston_share,
        "lame_cylinder_share_per_pa": solution.lame_cylinder_share,
        "vacuum_shift": solution.vacuum_shift,
        "points": points,
        "failures": failures,
        "stresses": [
            {"part": s.part, "kind": s.kind, **_peak_data(s.peak), "converges": s.peak.corner is None}
            | {"away_from_corners": s.peak.clear and _peak_data(s.peak.clear)}
            for s in peaks
        ],
        "assumptions": list(solution.assumptions),
        "warnings": list(solution.warnings),
    }


def lame_miss(solution: Solution) -> str:
    miss = solution.lame - solution.b
    if abs(miss) > 5 * abs(solution.b):
        return f"{n.coefficient(miss, '+.3g')} from b"
    return f"{abs(miss / solution.b) * 100:.1f} % {'above' if miss > 0 else 'below'} b"


def result_blocks(solution: Solution) -> list[Block]:
    if math.isnan(solution.b):
        return [Facts([("A₀", n.mm2(solution.a0)), ("b", "none, since not every pressure has a result")])]
    pressures = [point.pressure for point in solution.points]
    rows = [
        (
            "A₀",
            n.mm2(solution.a0)
            + (
                f" (numerical error {solution.a0_error / solution.a0 * 1e6:.1g} ppm)"
                if solution.a0_error > 1e-9 * solution.a0
                else ""
            ),
        )
    ]
    b = n.to_its_error(solution.b, solution.b_error)
    rows.append(
        (
            "b",
            f"{b} (numerical error {solution.b_error / n.COEFFICIENT_SCALE:.1g}), "
            f"{'over' if pressures[1:] else 'at'} {n.span(pressures)}",
        )
    )
    if abs(solution.intercept / solution.a0 - 1) > NOTICEABLE:
        rows.append(("Line at P = 0", f"{n.mm2(solution.intercept)}, to be used with b"))
    rows.append(("Lamé", f"{n.coefficient(solution.lame)}, {lame_miss(solution)}"))
    if solution.vacuum_shift:
        rows.append(
            ("In vacuum", f"the area is {solution.vacuum_shift * 1e6:.2f} ppm larger than in air; this is not included")
        )
    return [Facts(rows)]


def headline(solution: Solution) -> Headline:
    b = n.to_its_error(solution.b, solution.b_error)
    if abs(solution.intercept / solution.a0 - 1) > NOTICEABLE:
        line = f"the line's intercept, {n.mm2(solution.intercept)}, in place of A₀"
        return Headline(f"A = A₀(1 + bP), with b = {b} and {line}")
    return Headline(f"A = A₀(1 + bP), with A₀ = {n.mm2(solution.a0)} and b = {b}")


def shares_table(solution: Solution) -> Table:
    rows: list[tuple[str, float, float | None]] = [
        ("piston", solution.piston_share, solution.lame_piston_share),
        ("cylinder", solution.cylinder_share, solution.lame_cylinder_share),
        *([] if solution.design.assembly.form.is_perfect else [("form errors", solution.form_share, None)]),
        ("b", solution.b, solution.lame),
    ]
    names, coupled, lame = zip(*rows, strict=True)
    return Table([Series("share of b", names), n.coefficients("coupled", coupled), n.coefficients("Lamé", lame)])


def pressure_table(solution: Solution, everything: bool = False) -> Table:
    """`everything` adds the columns that would not fit a page."""
    points = solution.points
    series = [
        n.pressures(p.pressure for p in points),
        n.areas(p.effective_area for p in points),
        n.coefficients("λ", (p.lambda_ for p in points)),
        n.coefficients("error", (p.lambda_error for p in points), ".1g"),
        n.nanometres("least gap", (p.min_gap for p in points)),
        n.millimetres("at z", (p.min_gap_height for p in points), ".1f"),
        n.fall_rates(p.fall_rate for p in points),
        Series("leak rate", [p.leak_rate for p in points], "µg/s", 1e-9, ".3g"),
    ]
    more = [
        n.pressures((p.jacket_pressure for p in points), "jacket pressure"),
        n.areas((p.rigid_area for p in points), "rigid area"),
        n.coefficients("piston's share", (p.piston_share for p in points)),
        n.coefficients("cylinder's share", (p.cylinder_share for p in points)),
        n.coefficients("Lamé", (p.lame for p in points)),
    ]
    return Table(series + more * everything)


def stress_section(solution: Solution, found: Sequence[Stress]) -> Section:
    shown = [stress.peak.clear or stress.peak for stress in found]
    table = Table(
        [
            Series("part", [stress.part for stress in found]),
            Series("stress", [stress.kind + " *" * bool(stress.peak.corner) for stress in found]),
            Series("peak", [float(f"{peak.value:.3g}") for peak in shown], "MPa", 1e6),
            n.millimetres("at r", (peak.point.real for peak in shown)),
            n.millimetres("at z", (peak.point.imag for peak in shown)),
        ]
    )
    corners = dict.fromkeys(
        f"{s.peak.corner} of the {s.part} (r = {s.peak.point.real * 1e3:.1f} mm, z = {s.peak.point.imag * 1e3:.1f} mm)"
        for s in found
        if s.peak.corner
    )
    note = (
        f"* The stress is higher still at {', and at '.join(corners)}, where it will not converge. "
        "The table gives the peak at least a tenth of the wall's thickness away."
    ) + " A fillet gives an inside corner a true value." * any("inside corner" in corner for corner in corners)
    return Section(f"Stresses at {n.mpa(solution.highest.pressure)}", [table, *([Text(note)] if corners else [])])


def solution_outcome(solution: Solution, errors: Sequence[str] = ()) -> Outcome:
    peaks = stresses(solution)
    overview = picture("overview", solution) if solution.points else None
    sections = [Section("", [*result_blocks(solution), *([] if errors else [shares_table(solution)])])]
    if overview:
        sections += [Section("By pressure", [pressure_table(solution), overview]), stress_section(solution, peaks)]
    return Outcome(
        solution.design.name,
        solution_data(solution, peaks),
        [*sections, Section("Assumptions", [Notes(solution.assumptions)])],
        solution.warnings,
        pressure_table(solution, everything=True),
        overview,
        [solution.design.document],
        3 if errors else 0,
        errors,
    )


def outcome(solution: Solution) -> Outcome:
    return solution_outcome(solution)
