"""Distortion and flow brought into agreement at one load, by damped Newton on the opening of the gap."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from fem.flow import cage
from fem.flow.cage import ROUND, Correction
from fem.flow.line import Stream, flow
from fem.flow.potential import Potential
from fem.gap import NO_GRIPS, Gap, Grips
from geometries.arrays import Array, Indices
from geometries.shapes.form import CLOSED_GAP

TOLERANCE = 1e-8
"""On the opening, as a share of the distortion."""
_ITERATIONS = 40
_GOOD_STEP = 0.08
"""Newton's matrix serves again for as long as a step leaves less than this share of the misfit."""
_SLIGHT_DISTORTION = 0.05
"""Of the gap. Below it, flow and distortion hardly feed back, and Newton's matrix is nearly the identity."""

Factors = tuple[Array, Indices]
"""The LU factors of Newton's matrix."""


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
class Guess:
    """Where Newton's method starts. `nodal` is the radial displacement of piston and bore at the nodes of `gap`."""

    gap: Gap
    nodal: Array
    correction: Correction = ROUND
    grips: Grips = NO_GRIPS
    factors: Factors | None = None

    def carried_to(self, gap: Gap) -> "Guess":
        if gap.shares_nodes_with(self.gap):
            return self
        return Guess(gap, gap.carried(self.gap, self.nodal), self.correction, self.grips)


@dataclass(frozen=True, eq=False)
class State:
    """The gap in equilibrium. `nodal` is the radial displacement of piston and bore."""

    gap: Gap
    pressure: float
    jacket: float
    crevice: Array
    """The pressure at the grid's points."""
    drop: Array
    """Weights that average over the pressure drop."""
    nodal: Array
    grips: Grips
    stream: Stream | None
    correction: Correction = ROUND

    @property
    def opening(self) -> Array:
        return self.nodal[1] - self.nodal[0]

    @cached_property
    def narrowest(self) -> tuple[float, float]:
        """The least gap, and its height."""
        return self.gap.narrowest(self.opening)

    @property
    def is_open(self) -> bool:
        return self.narrowest[0] >= CLOSED_GAP

    @cached_property
    def displacement(self) -> Array:
        return self.nodal @ self.gap.basis.T

    @cached_property
    def area_parts(self) -> Array:
        """The effective area less the nominal one: the piston's, the cylinder's and the form's part."""
        parts = self.gap.area_terms(self.displacement) @ self.drop
        parts[2] += self.correction.area
        return parts

    @property
    def firmness(self) -> float:
        """The least eigenvalue of Newton's matrix: 1 for stiff parts, and 0 where the equilibrium turns back."""
        if self.stream is None:
            return 1.0
        return float(np.linalg.eigvals(_newton_matrix(self.gap, self.stream, self.grips)).real.min())

    @property
    def mass_flow(self) -> float | None:
        if self.stream is None:
            return None
        conductance = self.correction.flow_factor / (self.stream.resistance * self.gap.length)
        return float(conductance * self.stream.potential.total)

    def part_loads(self, part: int) -> Array:
        """The loads of the piston (0) or the cylinder (1), as its compliance takes them."""
        return self.gap.walls[part].loads(self.crevice, self.pressure, self.jacket)

    def as_guess(self, with_factors: bool = False) -> Guess:
        """Newton's matrix is worth bringing along if many neighbours will start from here."""
        factors = _factored(self.gap, self.stream, self.grips) if with_factors and self.stream else None
        return Guess(self.gap, self.nodal, self.correction, self.grips, factors)

    def towards(self, other: "State", share: float) -> Guess:
        """On the straight line from this state to another of the same gap, which lies at a share of 1."""
        return replace(self.as_guess(), nodal=self.nodal + share * (other.nodal - self.nodal))


@dataclass(frozen=True)
class Problem:
    """`potential` gives the flow potential for a system pressure; `detail` sets the mesh of a bird cage."""

    gap: Gap
    potential: Callable[[float], Potential]
    detail: int = 1
    tolerance: float = TOLERANCE


def _newton_matrix(gap: Gap, stream: Stream, grips: Grips) -> Array:
    return np.eye(gap.basis.shape[1]) - gap.opening_per_pressure(grips) @ stream.response(gap.basis)


def _factored(gap: Gap, stream: Stream, grips: Grips) -> Factors:
    """Of the transposed matrix, which LAPACK takes without a copy."""
    factors, pivots, fault = lapack.dgetrf(_newton_matrix(gap, stream, grips).T, overwrite_a=True)
    if fault:
        raise np.linalg.LinAlgError("Newton's matrix is singular")
    return factors, pivots


@dataclass(frozen=True, eq=False)
class _Trial:
    """The flow through a trial opening, and the displacement that its pressure would cause."""

    opening: Array
    stream: Stream
    crevice: Array
    nodal: Array
    grips: Grips
    misfit: Array
    largest_misfit: float


def _newton(problem: Problem, potential: Potential, jacket: float, guess: Guess) -> State | None:
    gap, correction = problem.gap, guess.correction
    pressure, basis = float(potential.pressures[0]), gap.basis
    out_of_round = 0.0 if correction is ROUND else np.interp(gap.grid.points, correction.x, correction.pressure)
    rigid_width = gap.assembly.clearance + gap.form[1] - gap.form[0]
    rigid_flank = gap.assembly.radius + gap.form[0]

    def attempt(opening: Array, width: Array, last: _Trial | None) -> _Trial:
        # The mean radius matters to a part in a thousand at most, so the piston's share of it may lag by one iteration.
        radius = rigid_flank + basis @ (last or guess).nodal[0] + width / 2
        near = last.stream.pressure if last else None
        stream = flow(gap.grid, potential, width, radius, problem.tolerance / 10, near)
        crevice = stream.pressure + out_of_round
        nodal, grips = gap.displaced(crevice, pressure, jacket, (last or guess).grips)
        misfit = nodal[1] - nodal[0] - opening
        return _Trial(opening, stream, crevice, nodal, grips, misfit, np.abs(misfit).max())

    def stepped(last: _Trial, step: Array, tries: int, good_enough: float) -> _Trial | None:
        """Part of the step, so that the gap keeps 40 % of its width and the misfit falls."""
        widening = basis @ step
        damping = 0.6 / max(0.6, -(widening / last.stream.gap).min())
        for _ in range(tries):
            trial = attempt(last.opening + damping * step, last.stream.gap + damping * widening, last)
            if trial.largest_misfit < max(last.largest_misfit, good_enough):
                return trial
            damping /= 3
        return None

    opening = guess.nodal[1] - guess.nodal[0]
    width = gap.grid.as_flowed(rigid_width + basis @ opening)
    trial = attempt(opening, width, None) if width.min() > 0 else attempt(0 * opening, rigid_width, None)
    factors, distortion = guess.factors, np.abs(trial.nodal).max()
    needs_matrix = factors is None and distortion > _SLIGHT_DISTORTION * trial.stream.gap.min()
    for _ in range(_ITERATIONS):
        if trial.largest_misfit <= problem.tolerance * distortion:
            stream = trial.stream
            return State(
                gap, pressure, jacket, trial.crevice, stream.drop(), trial.nodal, trial.grips, stream, correction
            )
        if needs_matrix:
            factors = _factored(gap, trial.stream, trial.grips)
        step = trial.misfit if factors is None else lapack.dgetrs(*factors, trial.misfit, trans=1)[0]
        following = stepped(trial, step, 4, 1e-3 * distortion) if needs_matrix else stepped(trial, step, 1, 0.0)
        if following is None:
            if needs_matrix:
                return None
            needs_matrix = True
            continue
        if following.stream.gap.min() < CLOSED_GAP / 20:
            return None
        needs_matrix = following.largest_misfit > _GOOD_STEP * trial.largest_misfit
        trial, distortion = following, np.abs(following.nodal).max()
    return None


def settle(problem: Problem, pressure: float, jacket: float, guess: Guess) -> State | None:
    """The equilibrium near a guess, if Newton's method finds one. Its gap may be too narrow to use."""
    gap, potential = problem.gap, problem.potential(pressure)
    try:
        state = _newton(problem, potential, jacket, guess.carried_to(gap))
        if gap.assembly.form.is_round:
            return state
        # The two-dimensional flow corrects the round one, and the correction changes little with the distortion.
        for _ in range(_ITERATIONS):
            if state is None or state.narrowest[0] < CLOSED_GAP / 2:
                return state
            before, surfaces = state, gap.form + state.displacement
            correction = cage.correction(gap.assembly, potential, gap.grid.points, surfaces, problem.detail)
            state = _newton(problem, potential, jacket, replace(state.as_guess(), correction=correction))
            if state and np.abs(state.nodal - before.nodal).max() < 1e-4 * np.abs(state.nodal).max():
                return state
    except (FloatingPointError, np.linalg.LinAlgError):
        pass
    return None
