"""A solved design, solved again with some of its keys changed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from fem import Solution, SolveError, solve
from fem.nearby import results_of
from geometries import InputError
from geometries.arrays import Array
from geometries.errors import NoGapError

CLOSED, IMPOSSIBLE, UNSOLVED = "closed the gap", "gave an impossible design", "did not converge"


@dataclass(frozen=True)
class NoResult:
    """`reason` is CLOSED, IMPOSSIBLE or UNSOLVED. `pressure` is where the gap closes, if it does."""

    reason: str
    pressure: float | None = None
    message: str = ""


def change_with(solution: Solution, changes: Mapping[str, Any]) -> Array | NoResult:
    """How the vector of results moves when these keys change."""
    try:
        other = solve(solution.design.replace(changes), solution.numerics.tolerance, solution.numerics.model.crevice)
    except NoGapError:
        return NoResult(CLOSED, pressure=0.0)
    except InputError as error:
        return NoResult(IMPOSSIBLE, message=error.problems[0].removeprefix(f"{solution.design.document.label}: "))
    except SolveError as error:
        assert error.partial is not None
        closing = [failure.closing_pressure for failure in error.partial.failures if failure.closed]
        return NoResult(CLOSED, pressure=min(closing)) if closing else NoResult(UNSOLVED)
    return results_of(other) - results_of(solution)
