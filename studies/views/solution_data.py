"""One solution as JSON."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from fem import Point, Solution
from fem.coupling import Failure
from studies.distortion.stresses import Stress
from studies.views.stresses import stresses_data

if TYPE_CHECKING:
    from studies.uncertainty.audit import Audit


def _point_data(point: Point) -> dict[str, Any]:
    return {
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


def _failure_data(failure: Failure) -> dict[str, Any]:
    return {
        "pressure_pa": failure.pressure,
        "reason": "gap closed" if failure.closed else "not converged",
        "reached_pressure_pa": failure.closing_pressure,
        "reached_jacket_pressure_pa": failure.closing_jacket,
        "height_m": failure.height,
    }


def solution_data(solution: Solution, peaks: Sequence[Stress], audit: Audit | None = None) -> dict[str, Any]:
    from_audit = {"u_model_per_pa": audit.u_model, "u_model_b_per_pa": audit.u_model_b} if audit else {}
    return {
        "name": solution.design.name,
        "a0_m2": solution.a0,
        "a0_error_m2": solution.a0_error,
        "b_per_pa": solution.b,
        "b_error_per_pa": solution.b_error,
        **from_audit,
        "clearance_m": solution.design.assembly.clearance,
        "intercept_m2": solution.intercept,
        "quadratic_per_pa2": solution.quadratic,
        "piston_share_per_pa": solution.piston_share,
        "cylinder_share_per_pa": solution.cylinder_share,
        "form_share_per_pa": solution.form_share,
        "lame_per_pa": solution.lame,
        "lame_piston_share_per_pa": solution.lame_piston_share,
        "lame_cylinder_share_per_pa": solution.lame_cylinder_share,
        "vacuum_shift": solution.vacuum_shift,
        "points": [_point_data(point) for point in solution.points],
        "failures": [_failure_data(failure) for failure in solution.failures],
        "stresses": stresses_data(peaks),
        "tables": [table.record for table in solution.design.document.tables],
        "assumptions": list(solution.assumptions),
        "warnings": list(solution.warnings),
    }
