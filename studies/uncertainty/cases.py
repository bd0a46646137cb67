"""A solved design, solved again with some of its keys changed."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fem import Solution
from fem.nearby import FIRST_LAMBDA, results_for, results_of
from fem.surrogate import Lost
from geometries import InputError
from geometries.arrays import Array
from geometries.display_units import DisplayUnits
from geometries.errors import NoGapError


@dataclass(frozen=True)
class NoResult:
    """`pressure` is where the gap closes, if it does. `message` says why a design is impossible."""

    reason: Lost
    pressure: float | None = None
    message: str = ""

    def wording(self, units: DisplayUnits) -> str:
        """Ends the sentence "This case ..."."""
        if self.reason == Lost.IMPOSSIBLE:
            return f"cannot be modelled ({self.message.rstrip('.')})"
        if self.reason == Lost.UNSOLVED:
            return "does not converge"
        return f"closes the gap at {units.pressure.text(self.pressure, '.4g')}" if self.pressure else "closes the gap"


def change_with(solution: Solution, changes: Mapping[str, Any]) -> Array | NoResult:
    """How the vector of results moves when these keys change."""
    design = solution.design
    try:
        found = results_for(solution, design.replace(changes))
    except NoGapError:
        return NoResult(Lost.CLOSED, pressure=0.0)
    except InputError as error:
        return NoResult(Lost.IMPOSSIBLE, message=error.problems[0].removeprefix(f"{design.document.label}: "))
    if isinstance(found, np.ndarray):
        return found - results_of(solution)
    return NoResult(Lost.CLOSED, pressure=found.closing_pressure) if found.closed else NoResult(Lost.UNSOLVED)


def lambda_place(solution: Solution) -> int:
    """Of λ at the highest pressure, in the vector of results."""
    return FIRST_LAMBDA + solution.points.index(solution.highest)
