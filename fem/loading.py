"""The way to a load: in one step if that works, or else gradually, until it is reached or the gap closes."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from fem.coupling import Failure, Guess, Problem, State, settle
from fem.flow.line import prescribed
from fem.gap import NO_GRIPS, Gap, Grips
from geometries.shapes.form import CLOSED_GAP

Path = Callable[[float], tuple[float, float]]
"""The system pressure and the jacket pressure, at each share of the way to a load."""


@dataclass(frozen=True)
class Load:
    """`jacket_rising` is the part of the jacket pressure that rises with P.

    The rest is applied last, since it may shut the gap at low pressure and yet leave it open at this one.
    """

    pressure: float
    jacket: float
    jacket_rising: float

    def raising_pressure(self, share: float) -> tuple[float, float]:
        return share * self.pressure, share * self.jacket_rising

    def raising_jacket(self, share: float) -> tuple[float, float]:
        return self.pressure, self.jacket - (1 - share) * (self.jacket - self.jacket_rising)


def _failure(load: Load, reached: tuple[float, float], narrowest: tuple[float, float]) -> Failure:
    (pressure, jacket), (width, height) = reached, narrowest
    closed = width < 1.2 * CLOSED_GAP
    return Failure(load.pressure, closed, closing_pressure=pressure, closing_jacket=jacket, height=height, gap=width)


def _prescribed(gap: Gap, pressure: float, jacket: float, crevice: str, grips: Grips = NO_GRIPS) -> State:
    share, drop = prescribed(gap.grid, crevice)
    nodal, grips = gap.displaced(pressure * share, pressure, jacket, grips)
    return State(gap, pressure, jacket, pressure * share, drop, nodal, grips, stream=None)


def prescribed_state(gap: Gap, load: Load, crevice: str) -> State | Failure:
    """With the pressure in the gap given, there is nothing to iterate."""
    state = _prescribed(gap, load.pressure, load.jacket, crevice)
    if state.is_open:
        return state
    open_before_jacket = _prescribed(gap, *load.raising_pressure(1.0), crevice, state.grips).is_open
    path, steps = load.raising_jacket if open_before_jacket else load.raising_pressure, 4096

    def after(step: int) -> State:
        return _prescribed(gap, *path(step / steps), crevice, state.grips)

    closing = after(bisect_left(range(steps), True, key=lambda step: not after(step).is_open))
    return _failure(load, (closing.pressure, closing.jacket), closing.narrowest)


def _beyond_snap(problem: Problem, path: Path, reached: float, last: Guess) -> tuple[float, State] | None:
    """The equilibrium has turned back, as where a thick oil lets the inlet pinch. Seek the one that it snaps to."""
    for further, scale in product((1.003, 1.01, 1.03), (0.8, 0.6, 0.4, 0.2)):
        goal = min(further * reached, 1.0)
        state = settle(problem, *path(goal), replace(last, nodal=scale * last.nodal))
        if state and state.is_open:
            return goal, state
    return None


def _follow(problem: Problem, load: Load, path: Path, last: Guess) -> State | Failure:
    """Raise the load along a path in steps, which shrink on the way to a closing gap."""
    reached, step, too_narrow = 0.0, 0.25, False

    def narrowest() -> tuple[float, float]:
        return problem.gap.narrowest(last.nodal[1] - last.nodal[0])

    for _ in range(400):
        goal = min(reached + step, 1.0)
        state = settle(problem, *path(goal), last)
        if state and state.is_open:
            if goal == 1.0:
                return state
            last, reached = state.as_guess(), goal
            step *= 0.5 if too_narrow else 1.5
        else:
            too_narrow = too_narrow or state is not None
            step = (goal - reached) / 2
        if step < 2e-4 * max(reached, 1e-3):
            if narrowest()[0] < 1.2 * CLOSED_GAP:
                break
            if not too_narrow:
                beyond = _beyond_snap(problem, path, reached, last) if last.nodal.any() else None
                if beyond is None:
                    break
                reached, last, step = beyond[0], beyond[1].as_guess(), 0.01
            too_narrow = False
    return _failure(load, path(reached), narrowest())


def _first_guess(gap: Gap, load: Load, grips: Grips) -> Guess:
    """A linear drop is a fair guess, as far as it does not pinch the gap."""
    linear = _prescribed(gap, load.pressure, load.jacket, "linear", grips)
    flank = linear.nodal[0]
    opening = np.maximum(linear.opening, -0.5 * gap.narrowest(0 * flank)[0])
    return Guess(gap, np.array([flank, flank + opening]), grips=linear.grips)


def equilibrium(problem: Problem, load: Load, guess: Guess | None = None, grips: Grips = NO_GRIPS) -> State | Failure:
    """The state at one load. The `guess` may be on this gap's nodes or on another's.

    With no guess, the seats in contact start from their `grips` under another load.
    """
    gap = problem.gap
    state = settle(problem, load.pressure, load.jacket, guess or _first_guess(gap, load, grips))
    if state and state.is_open:
        return state
    if load.jacket == load.jacket_rising:
        return _follow(problem, load, load.raising_pressure, Guess(gap, np.zeros(gap.system.shape)))
    before_jacket = equilibrium(problem, replace(load, jacket=load.jacket_rising))
    if isinstance(before_jacket, Failure):
        return before_jacket
    return _follow(problem, load, load.raising_jacket, before_jacket.as_guess())
