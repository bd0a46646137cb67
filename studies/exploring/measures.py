"""The single numbers that a sweep tabulates and that `tune` aims at."""

from dataclasses import dataclass

from fem import SolveError, solve
from geometries import Design, InputError
from geometries.errors import wrong_argument
from geometries.reading import units
from geometries.reading.fields import choose
from geometries.reading.units import Kind
from studies.distortion.comparison import compare
from studies.uncertainty.audit import audit_solutions
from studies.uncertainty.budget import propagate, with_audit


@dataclass(frozen=True)
class Measure:
    symbol: str
    json: str
    kind: Kind = units.PER_PRESSURE


MEASURES = {
    "lambda": Measure("λ", "lambda_per_pa"),
    "error": Measure("error", "lambda_error_per_pa"),
    "b": Measure("b", "b_per_pa"),
    "lame": Measure("Lamé", "lame_per_pa"),
    "a0": Measure("A₀", "a0_m2", units.AREA),
    "min_gap": Measure("least gap", "min_gap_m", units.LENGTH),
    "fall_rate": Measure("fall rate", "fall_rate_m_per_s", units.SPEED),
    "delta_b": Measure("Δb", "delta_b_per_pa"),
    "u_lambda": Measure("u(λ)", "u_lambda_per_pa"),
    "u_model": Measure("model u(λ)", "u_model_per_pa"),
    "u_total": Measure("total u(λ)", "u_total_per_pa"),
}
_ALIASES = {"λ": "lambda", "lambda_": "lambda", "δb": "delta_b", "gap": "min_gap"}


def find_measure(name: str) -> str:
    if not isinstance(name, str):
        raise wrong_argument("result", name, 'a name such as "lambda" or "fall_rate"')
    return choose("the result", _ALIASES.get(name.strip().lower(), name), MEASURES)


def measure(design: Design, wanted: str, accuracy: str | float) -> tuple[dict[str, float], list[str]]:
    """The measures and the warnings. Δb and the uncertainties cost more solves, and come only when `wanted`.

    λ and the fall rate are those at the highest pressure; the least gap is over all of them.
    """
    costly = {}
    if wanted == "delta_b":
        both = compare(design, accuracy=accuracy)
        solution = both.first if design.piston.orientation == "upright" else both.second
        costly["delta_b"] = both.delta_b
    else:
        solution = solve(design, accuracy)
    warnings = list(solution.warnings)
    if wanted == "u_model":
        found = audit_solutions([solution])
        costly["u_model"] = found.u_model
        warnings += found.warnings
    elif wanted in ("u_lambda", "u_total"):
        budget = propagate([solution])[1]
        costly["u_lambda"] = budget.u_lambda
        if wanted == "u_total":
            budget = with_audit(budget, audit_solutions([solution]))
            costly |= {"u_model": budget.u_model, "u_total": budget.u_total}
        warnings = list(budget.warnings)
    values = {
        "lambda": solution.highest.lambda_,
        "error": solution.highest.lambda_error,
        "b": solution.b,
        "lame": solution.lame,
        "a0": solution.a0,
        "min_gap": min(point.min_gap for point in solution.points),
        "fall_rate": solution.highest.fall_rate or 0.0,
    }
    return values | costly, warnings


def reason_of(error: InputError | SolveError, design: Design) -> str:
    """Why a point has no result, in one line and without the file's name."""
    return str(error).split("\n")[0].removeprefix(f"{design.document.label}: ")
