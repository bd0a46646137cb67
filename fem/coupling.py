"""Distortion and flow brought into agreement: damped Newton on the opening of the gap, continued in the load."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np

from fem.flow import cage
from fem.flow.cage import ROUND, Correction
from fem.flow.line import Stream, flow, prescribed
from fem.flow.potential import Potential
from fem.gap import Gap
from geometries.arrays import Array
from geometries.shapes.form import CLOSED_GAP

_ITERATIONS = 30
_TOLERANCE = 1e-8
"""On the opening, as a share of the distortion."""


@dataclass(frozen=True)
class Failure:
    """A pressure that has no result.

    If the gap closes, it does so at `height` once the pressures have reached `closing_pressure` and `closing_jacket`.
    """

    pressure: float
    closed: bool
    closing_pressure: float
    closing_jacket: float
    height: float
    gap: float


@dataclass(frozen=True, eq=False)
class State:
    """The gap in equilibrium. `nodal` is the radial displacement of piston and bore."""

    gap: Gap
    pressure: float
    jacket: float
    crevice: Array
    drop: Array
    nodal: Array
    stream: Stream | None
    correction: Correction = ROUND

    @property
    def opening(self) -> Array:
        return self.nodal[1] - self.nodal[0]

    @cached_property
    def narrowest(self) -> tuple[float, float]:
        """The least gap, and its height."""
        return self.gap.narrowest(self.opening)

    @cached_property
    def displacement(self) -> Array:
        return self.nodal @ self.gap.basis.T

    @cached_property
    def area_parts(self) -> Array:
        """The effective area less the nominal one: the piston's, the cylinder's and the form's part."""
        return self.gap.area_terms(self.displacement) @ self.drop + [0, 0, self.correction.area]

    @property
    def firmness(self) -> float:
        """The least eigenvalue of Newton's matrix: 1 for stiff parts, and 0 where the equilibrium turns back."""
        if self.stream is None:
            return 1.0
        feedback = (self.gap.compliance[1] - self.gap.compliance[0]) @ self.stream.response(self.gap.basis)
        return float(1 - np.linalg.eigvals(feedback).real.max())

    @property
    def mass_flow(self) -> float | None:
        if self.stream is None:
            return None
        conductance = self.correction.flow_factor / (self.stream.resistance * self.gap.length)
        return float(conductance * self.stream.potential.total)


@dataclass(frozen=True)
class Problem:
    """`potential` gives the flow potential for a system pressure; `detail` sets the mesh of a bird cage."""

    gap: Gap
    potential: Callable[[float], Potential]
    detail: int = 1


def _prescribed(gap: Gap, pressure: float, jacket: float, crevice: str) -> State:
    share, drop = prescribed(gap.grid, crevice)
    nodal = gap.compliance @ (pressure * share) + gap.system * pressure + gap.jacket * jacket
    return State(gap, pressure, jacket, pressure * share, drop, nodal, None)


def prescribed_state(gap: Gap, pressure: float, jacket: float, crevice: str, fixed_jacket: bool) -> State | Failure:
    """With the pressure in the gap given, everything is linear in the load."""
    state = _prescribed(gap, pressure, jacket, crevice)
    if state.narrowest[0] >= CLOSED_GAP:
        return state
    jacket_last = fixed_jacket and _prescribed(gap, pressure, 0.0, crevice).narrowest[0] >= CLOSED_GAP

    def along(share: float) -> State:
        return _prescribed(gap, pressure if jacket_last else share * pressure, share * jacket, crevice)

    steps = 4096
    closing = along(bisect_left(range(steps), True, key=lambda n: along(n / steps).narrowest[0] < CLOSED_GAP) / steps)
    return Failure(pressure, True, closing.pressure, closing.jacket, closing.narrowest[1], closing.narrowest[0])


def _newton(gap: Gap, potential: Potential, jacket: float, start: Array, correction: Correction) -> State | None:
    pressure, basis = float(potential.pressures[0]), gap.basis
    outer = gap.system * pressure + gap.jacket * jacket
    extra = np.interp(gap.grid.points, correction.x, correction.pressure)
    rigid = gap.assembly.clearance + gap.form[1] - gap.form[0]
    compliance, identity = gap.compliance[1] - gap.compliance[0], np.eye(len(start))
    # The mean radius matters to a part in a thousand at most, so the piston's share of it may lag by one iteration.
    flank = gap.assembly.radius + gap.form[0] + basis @ outer[0]

    def evaluate(opening: Array) -> tuple[Stream, Array, Array]:
        width = rigid + basis @ opening
        stream = flow(gap.grid, potential, width, flank + width / 2)
        nodal = gap.compliance @ (stream.pressure + extra) + outer
        return stream, nodal, nodal[1] - nodal[0] - opening

    opening = start if (rigid + basis @ start).min() > 0 else np.zeros(len(start))
    stream, nodal, residual = evaluate(opening)
    for _ in range(_ITERATIONS):
        size, scale = np.abs(residual).max(), np.abs(nodal).max()
        if size <= _TOLERANCE * scale:
            return State(gap, pressure, jacket, stream.pressure + extra, stream.drop(), nodal, stream, correction)
        step = np.linalg.solve(identity - compliance @ stream.response(basis), residual)
        damping = 0.6 / max(0.6, (-(basis @ step) / stream.gap).max())
        flank = gap.assembly.radius + gap.form[0] + basis @ nodal[0]
        for _ in range(4):
            stream, nodal, residual = evaluate(opening + damping * step)
            if np.abs(residual).max() < max(size, 1e-3 * scale):
                break
            damping /= 3
        else:
            return None
        opening = opening + damping * step
        if stream.gap.min() < CLOSED_GAP / 20:
            return None
    return None


def settle(
    problem: Problem, pressure: float, jacket: float, start: Array, correction: Correction = ROUND
) -> State | None:
    """The equilibrium near a nodal opening, if Newton's method finds one. Its gap may be too narrow to use."""
    gap, potential = problem.gap, problem.potential(pressure)
    try:
        state = _newton(gap, potential, jacket, start, correction)
        if gap.assembly.form.is_round:
            return state
        # The two-dimensional flow corrects the round one, and the correction changes little with the distortion.
        for _ in range(_ITERATIONS):
            if state is None or state.narrowest[0] < CLOSED_GAP / 2:
                return state
            before = state
            correction = cage.correction(
                gap.assembly, potential, gap.grid.points, gap.form + state.displacement, problem.detail
            )
            state = _newton(gap, potential, jacket, state.opening, correction)
            if state and np.abs(state.nodal - before.nodal).max() < 1e-4 * np.abs(state.nodal).max():
                return state
    except (FloatingPointError, np.linalg.LinAlgError):
        pass
    return None


def _is_open(state: State | None) -> bool:
    return state is not None and state.narrowest[0] >= CLOSED_GAP


def _leap(
    problem: Problem, path: Callable[[float], tuple[float, float]], reached: float, last: State
) -> tuple[float, State] | None:
    """The equilibrium has turned back, as where a thick oil lets the inlet pinch. Seek the one that it snaps to."""
    for goal, scale in product((1.003, 1.01, 1.03), (0.8, 0.6, 0.4, 0.2)):
        goal = min(goal * reached, 1.0)
        state = settle(problem, *path(goal), scale * last.opening, last.correction)
        if state and _is_open(state):
            return goal, state
    return None


def _follow(problem: Problem, path: Callable[[float], tuple[float, float]], last: State | None) -> State | Failure:
    """Raise the load from path(0) to path(1) in steps, which shrink on the way to a closing gap."""
    gap, reached, step, too_narrow = problem.gap, 0.0, 0.25, False
    opening = last.opening if last else np.zeros(gap.basis.shape[1])
    for _ in range(400):
        goal = min(reached + step, 1.0)
        state = settle(problem, *path(goal), opening, last.correction if last else ROUND)
        if state and _is_open(state):
            if goal == 1.0:
                return state
            last, opening, reached, step = state, state.opening, goal, step * (0.5 if too_narrow else 1.5)
        else:
            too_narrow, step = too_narrow or state is not None, (goal - reached) / 2
        if step < 2e-4 * max(reached, 1e-3):
            if gap.narrowest(opening)[0] < 1.2 * CLOSED_GAP:
                break
            if not too_narrow:
                if not (last and (beyond := _leap(problem, path, reached, last))):
                    break
                (reached, last), step = beyond, 0.01
                opening = last.opening
            too_narrow = False
    width, height = gap.narrowest(opening)
    return Failure(path(1.0)[0], width < 1.2 * CLOSED_GAP, *path(reached), height, width)


def couple(
    problem: Problem, pressure: float, jacket: float, fixed_jacket: bool, near: State | None = None
) -> State | Failure:
    """The equilibrium at one pressure. `near` is a state to start from, on this gap's nodes or another's."""
    gap = problem.gap
    if near is None:
        # A linear drop is a fair guess, as far as it does not pinch the gap.
        start = _prescribed(gap, pressure, jacket, "linear").opening
        start = np.maximum(start, -0.5 * gap.narrowest(0 * start)[0])
    else:
        start = gap.carried(near.gap, near.opening)
    state = settle(problem, pressure, jacket, start, near.correction if near else ROUND)
    if state and _is_open(state):
        return state
    if not (fixed_jacket and jacket):
        return _follow(problem, lambda share: (share * pressure, share * jacket), None)
    # A fixed jacket may shut the gap at low pressure and yet leave it open at this one, so it is applied last.
    bare = couple(problem, pressure, 0.0, False)
    return bare if isinstance(bare, Failure) else _follow(problem, lambda share: (pressure, share * jacket), bare)
