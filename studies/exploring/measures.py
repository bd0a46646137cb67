"""The single numbers that a sweep tabulates and that `tune` aims at."""

from dataclasses import dataclass

from fem import solve
from geometries import Design
from geometries.reading import units
from geometries.reading.fields import choose
from geometries.reading.units import Kind
from studies.distortion.comparison import compare
from studies.output.notation import COEFFICIENT, COEFFICIENT_SCALE, MM_PER_MINUTE
from studies.uncertainty.budget import propagate


@dataclass(frozen=True)
class Measure:
    symbol: str
    json: str
    kind: Kind
    unit: str = COEFFICIENT
    scale: float = COEFFICIENT_SCALE
    format: str = ".4f"


MEASURES = {
    "lambda": Measure("λ", "lambda_per_pa", units.PER_PRESSURE),
    "error": Measure("error", "lambda_error_per_pa", units.PER_PRESSURE, format=".1g"),
    "b": Measure("b", "b_per_pa", units.PER_PRESSURE),
    "lame": Measure("Lamé", "lame_per_pa", units.PER_PRESSURE),
    "a0": Measure("A₀", "a0_m2", units.AREA, "mm²", 1e-6, ".9g"),
    "min_gap": Measure("least gap", "min_gap_m", units.LENGTH, "nm", 1e-9, ".0f"),
    "fall_rate": Measure("fall rate", "fall_rate_m_per_s", units.SPEED, "mm/min", MM_PER_MINUTE, ".3g"),
    "delta_b": Measure("Δb", "delta_b_per_pa", units.PER_PRESSURE),
    "u_lambda": Measure("u(λ)", "u_lambda_per_pa", units.PER_PRESSURE),
}


def find_measure(name: str) -> str:
    aliases = {"λ": "lambda", "δb": "delta_b", "gap": "min_gap"}
    return choose("the result", aliases.get(name.strip().lower(), name), MEASURES)


def measure(design: Design, wanted: str, accuracy: str | float) -> tuple[dict[str, float], tuple[str, ...]]:
    """The measures and the warnings. Δb and u(λ) cost more solves, and come only when `wanted`.

    λ and the fall rate are those at the highest pressure; the least gap is over all of them.
    """
    extra = {}
    if wanted == "delta_b":
        both = compare(design, accuracy=accuracy)
        solution, extra["delta_b"] = both.first if design.piston.orientation == "upright" else both.second, both.delta_b
    else:
        solution = solve(design, accuracy)
    if wanted == "u_lambda":
        extra["u_lambda"] = propagate([solution])[1].u_lambda
    top = solution.highest
    values = {
        "lambda": top.lambda_,
        "error": top.lambda_error,
        "b": solution.b,
        "lame": solution.lame,
        "a0": solution.a0,
    }
    return values | {
        "min_gap": min(p.min_gap for p in solution.points),
        "fall_rate": top.fall_rate or 0.0,
    } | extra, solution.warnings
