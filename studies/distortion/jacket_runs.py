"""The model's gauge taken through a range of jacket pressures at one system pressure, as on the bench."""

from dataclasses import dataclass

import numpy as np

from fem import Solution
from fem.coupling import Failure
from fem.solution import Loaded
from studies.distortion.stall import Run, trend

FEWEST_FITTED = 3
_FITTED = 6
_SHOWN_BEYOND = 4
"""Points between the fitted range and the closing of the gap, which show where the line stops being straight."""
_FIRST_TRY, _LAST_TRY = 10e6, 20e9


@dataclass(frozen=True)
class JacketRun:
    """`d` is −(1/A) ∂A/∂P_j over the fitted jacket pressures. `unsolved` counts those of them that had no result."""

    run: Run
    d: float
    unsolved: int


def jacket_limit(solution: Solution, pressure: float) -> Failure | None:
    """Where the solution ends as the jacket pressure rises, by closing or not converging; None if it never does."""
    jacket = max(pressure, _FIRST_TRY)
    while jacket < 3 * _LAST_TRY:
        loaded = solution.at_load(pressure, jacket)
        if isinstance(loaded, Failure):
            return loaded
        jacket *= 3
    return None


def _solved(solution: Solution, pressure: float, jackets: list[float]) -> list[Loaded]:
    attempts = (solution.at_load(pressure, jacket) for jacket in jackets)
    return [loaded for loaded in attempts if isinstance(loaded, Loaded)]


def jacket_run(solution: Solution, pressure: float, low: float, high: float, limit: float | None) -> JacketRun | None:
    """Fitted from `low` to `high`, and shown onward toward the `limit`. None if too few jacket pressures solve."""
    fitted = _solved(solution, pressure, np.linspace(low, high, _FITTED).tolist())
    if len(fitted) < FEWEST_FITTED:
        return None
    beyond = []
    if limit is not None and 0.95 * limit > high:
        beyond = _solved(solution, pressure, np.linspace(high, 0.95 * limit, _SHOWN_BEYOND + 1)[1:].tolist())
    area, slope = trend([loaded.jacket_pressure for loaded in fitted], [loaded.effective_area for loaded in fitted])
    everything = fitted + beyond
    run = Run(
        pressure=pressure,
        jacket=np.array([loaded.jacket_pressure for loaded in everything]),
        fall_rate=np.array([loaded.fall_rate for loaded in everything]),
        used=np.arange(len(everything)) < len(fitted),
    )
    return JacketRun(run, d=-slope / area, unsolved=_FITTED - len(fitted))
