"""Solve a design on finer and finer levels, until two successive results agree."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.coupling import Failure, State
from fem.levels import LADDER, Model, model_on
from geometries import Design, InputError
from geometries.arrays import Array

SAFETY = 2.0
"""Where a singular corner rules the error, one more level removes little more than half of it."""
FLOOR = 2e-6
"""Of the shares: what no level removes, such as the second order in the clearance."""
_LEAST_ON_FIRST_MESH = 8e-5
"""Of the shares. Two orders on the first mesh can agree by chance, where errors of opposite sign cancel."""
_BEYOND_FIRST_MESH = 1e-4
"""From this tolerance down, the first mesh is never the last."""
_LEFT_BY_FIRST_REFINEMENT = 1 / 8
"""Of the step from order 3 to 4. The second mesh is finer at corners and in the bulk, and much the same between them.

So its step from the first cannot show the error that lies there, which is about what one more order would remove.
"""


@dataclass(frozen=True)
class Refined:
    """The finer of two levels, at the pressures that solved on both. Rows are pressures; columns the three shares."""

    model: Model
    tolerance: float
    states: list[State]
    failures: list[Failure]
    shares: Array
    change: Array
    """From the coarser level."""
    unseen: Array
    """At each pressure, the error in A/A₀ − 1 that this change cannot show."""
    a0_change: float
    gaps_agree: bool
    """Whether both levels give the same least gaps, and close the gap at the same loads."""

    @property
    def pressures(self) -> Array:
        return np.array([state.pressure for state in self.states])

    @property
    def errors(self) -> Array:
        """In A/A₀ − 1. The shares' changes are added without sign, so that they cannot hide one another."""
        sizes = np.abs(self.shares).sum(axis=1)
        estimate = SAFETY * np.abs(self.change).sum(axis=1) + self.unseen + FLOOR * sizes
        return estimate if self.model.level.refinement else np.maximum(estimate, _LEAST_ON_FIRST_MESH * sizes)

    @property
    def is_accurate(self) -> bool:
        """Where piston and cylinder cancel, a tenth of their shares stands in for λ.

        The area of a cage is held to 0.01 ppm at a tolerance of 1e-3.
        """
        size = np.maximum(np.abs(self.shares.sum(axis=1)), 0.1 * np.abs(self.shares).sum(axis=1))
        cage_floor = 0.0 if self.model.design.assembly.form.is_round else 1e-5
        return bool(np.all(self.errors <= self.tolerance * (size + cage_floor)))


def _same_gap(coarse: State | Failure, fine: State | Failure, tolerance: float) -> bool:
    if isinstance(coarse, State) and isinstance(fine, State):
        return abs(fine.narrowest[0] - coarse.narrowest[0]) < 30 * tolerance * fine.narrowest[0] + 1e-9
    if isinstance(coarse, Failure) and isinstance(fine, Failure) and coarse.closed and fine.closed:
        coarse_load, fine_load = (failure.closing_pressure + failure.closing_jacket for failure in (coarse, fine))
        return abs(coarse_load - fine_load) <= 10 * tolerance * fine_load
    return False


def _unconfirmed(state: State) -> Failure:
    """A pressure that only the finer level solves has no error estimate, and so is no result."""
    width, height = state.narrowest
    return Failure(
        state.pressure,
        closed=False,
        closing_pressure=state.pressure,
        closing_jacket=state.jacket,
        height=height,
        gap=width,
    )


def compare_levels(
    coarse: Model,
    before: Sequence[State | Failure],
    fine: Model,
    after: Sequence[State | Failure],
    tolerance: float,
    previous: Refined | None,
) -> Refined:
    """`previous` is the comparison of the coarse level with the one before it."""
    unseen = {}
    if previous and fine.level.refinement == 1:
        left = _LEFT_BY_FIRST_REFINEMENT * np.abs(previous.change).sum(axis=1)
        unseen = dict(zip(previous.pressures, left, strict=True))
    states, failures, shares, coarse_shares = [], [], [], []
    for old, new in zip(before, after, strict=True):
        if isinstance(new, Failure):
            failures.append(new)
        elif isinstance(old, Failure):
            failures.append(_unconfirmed(new))
        else:
            states.append(new)
            shares.append(fine.shares(new))
            coarse_shares.append(coarse.shares(old))
    return Refined(
        model=fine,
        tolerance=tolerance,
        states=states,
        failures=failures,
        shares=np.reshape(shares, (-1, 3)),
        change=np.reshape(np.subtract(shares, coarse_shares), (-1, 3)),
        unseen=np.array([unseen.get(state.pressure, 0.0) for state in states]),
        a0_change=fine.a0_excess - coarse.a0_excess,
        gaps_agree=all(_same_gap(old, new, tolerance) for old, new in zip(before, after, strict=True)),
    )


def refine_until_converged(design: Design, tolerance: float, crevice: str | None) -> Refined:
    """If no two levels agree to the tolerance, the finest two stand, with the error that they have."""
    first, *finer = LADDER[0 if tolerance >= 1e-2 else 1 :]
    coarse = model_on(design, first, crevice, tolerance=1e-3 * tolerance)  # it serves the error estimate alone
    before, refined = coarse.states(), None
    for level in finer:
        try:
            fine = model_on(design, level, crevice)
        except InputError:  # its mesh is over the limit
            if refined is None:
                raise
            break
        after = fine.states(before)
        refined = compare_levels(coarse, before, fine, after, tolerance, refined)
        is_fine_enough = level.refinement > 0 or tolerance > _BEYOND_FIRST_MESH
        if is_fine_enough and refined.gaps_agree and refined.is_accurate:
            break
        coarse, before = fine, after
    assert refined is not None
    return refined
