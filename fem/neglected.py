"""What a solution would be with a law of flow or of the fluid that it leaves out.

This runs in every solve. So the effect is first estimated to first order in the change of the gap, at a few pressures,
and the coupled problem is solved again only where that change is too large for it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fem.coupling import Failure, State
from fem.flow import cage
from fem.flow.line import flow
from fem.levels import Model
from fem.solution import coefficient
from geometries import Design
from geometries.arrays import Array

NOTICEABLE_B = 0.01
NOTICEABLE_FALL_RATE = 0.1
"""Relative changes of which the user must be told."""

_MARGIN = 0.95
"""An estimate may fall this far short of the true change."""
_FIRST_PRESSURES, _MOST_PRESSURES = 4, 24
_LINEAR_UP_TO = 0.02
"""The estimate stands while the other law changes the gap's width by less than this share of it."""
_ESTIMATED_UP_TO = 0.2
"""An estimate may be off by a hundredth of the change, which would show in b if that changes by more than this."""


@dataclass(frozen=True, eq=False)
class Effect:
    """The results as solved, and with the other law. The arrays go with `pressures`."""

    pressures: Array
    area_changes: Array
    """Relative."""
    b: float
    other_b: float
    fall_rates: Array
    other_fall_rates: Array
    failure: Failure | None = None
    """Where the other law gives no result. The other values are then estimates."""

    @property
    def b_change(self) -> float:
        return self.other_b - self.b

    @property
    def fall_rate_changes(self) -> Array:
        """Relative to the lesser of the two rates, so that it does not matter which law is taken as the right one."""
        return np.abs(self.other_fall_rates - self.fall_rates) / np.minimum(self.other_fall_rates, self.fall_rates)

    @property
    def moves_b(self) -> bool:
        return abs(self.b_change) >= _MARGIN * NOTICEABLE_B * min(abs(self.b), abs(self.other_b))

    @property
    def moves_fall_rate(self) -> bool:
        return bool(self.fall_rate_changes.max() >= _MARGIN * NOTICEABLE_FALL_RATE)

    @property
    def matters(self) -> bool:
        return self.moves_b or self.moves_fall_rate or self.failure is not None


@dataclass(frozen=True)
class _Estimate:
    """Relative changes at one pressure."""

    area: float
    fall_rate_factor: float
    gap: float


def effect_of(other_design: Design, model: Model, states: Sequence[State]) -> Effect:
    """The effect of a design that differs from the model's in its fluid or its flow alone."""
    other = replace(model, design=other_design)
    states = sorted(states, key=lambda state: state.pressure)
    pressures = np.array([state.pressure for state in states])
    strains = np.array([model.shares(state).sum() for state in states])
    fall_rates = np.array([model.fall_rate(state) for state in states])

    def effect(area_changes: Array, other_fall_rates: Array) -> Effect:
        return Effect(
            pressures=pressures,
            area_changes=area_changes,
            b=float(coefficient(pressures, strains)),
            other_b=float(coefficient(pressures, strains + area_changes)),
            fall_rates=fall_rates,
            other_fall_rates=other_fall_rates,
        )

    estimates: dict[int, _Estimate] = {}

    def estimated_from(places: Array) -> Effect:
        sampled = np.unique(places.round().astype(int)).tolist()
        estimates.update({index: _estimate(model, other, states[index]) for index in sampled if index not in estimates})
        known = sorted(estimates)
        area_changes = np.interp(pressures, pressures[known], [estimates[index].area for index in known])
        known_factors = [estimates[index].fall_rate_factor for index in known]
        return effect(area_changes, fall_rates * np.interp(np.log(pressures), np.log(pressures[known]), known_factors))

    estimated = estimated_from(np.linspace(0, len(states) - 1, _FIRST_PRESSURES))
    b_may_matter = abs(estimated.b_change) > NOTICEABLE_B / 2 * abs(estimated.b)
    if b_may_matter:  # rarefaction changes fastest at the lowest pressures
        estimated = estimated_from(np.geomspace(1, len(states), _MOST_PRESSURES) - 1)
    is_linear = max(estimate.gap for estimate in estimates.values()) < _LINEAR_UP_TO
    # A thickened oil is less linear than its gap shows, and solving again is cheap for a liquid.
    oil_may_matter = model.fluid.free_path is None and b_may_matter
    is_small = abs(estimated.b_change) < _ESTIMATED_UP_TO * abs(estimated.other_b)
    if is_linear and is_small and not oil_may_matter:
        return estimated

    other_states = []
    for state in states:
        solved = other.state(state.pressure, near=state)
        if isinstance(solved, Failure):
            return replace(estimated, failure=solved)
        other_states.append(solved)
    growth = [new.area_parts.sum() - old.area_parts.sum() for old, new in zip(states, other_states, strict=True)]
    return effect(np.array(growth) / model.a0, np.array([other.fall_rate(state) for state in other_states]))


def _estimate(model: Model, other: Model, state: State) -> _Estimate:
    """The other law's flow through this same gap, and one step of Newton's method for the parts that follow it."""
    gap, stream, assembly = state.gap, state.stream, model.design.assembly
    assert stream is not None  # a prescribed pressure has no law of flow to change
    potential = other.potential(state.pressure)
    other_stream = flow(gap.grid, potential, stream.gap, assembly.radius, tolerance=1e-3)
    pressure_change = other_stream.pressure - stream.pressure

    opening_per_pressure = gap.compliance[1] - gap.compliance[0]
    pressure_per_opening = stream.response(gap.basis)
    feedback = opening_per_pressure @ pressure_per_opening
    opening = np.linalg.solve(np.eye(len(feedback)) - feedback, opening_per_pressure @ pressure_change)
    movement = (gap.compliance @ (pressure_change + pressure_per_opening @ opening)) @ gap.basis.T
    widening = (movement[1] - movement[0]) / stream.gap
    # To first order, that widening does to the other flow what it does to the solved one.
    widened = flow(gap.grid, stream.potential, stream.gap * np.exp(widening), assembly.radius, tolerance=1e-3)
    other_drop = other_stream.drop() + widened.drop() - state.drop

    area = gap.area_terms(state.displacement).sum(axis=0) @ state.drop
    other_area = gap.area_terms(state.displacement + movement).sum(axis=0) @ other_drop
    if not assembly.form.is_round:
        surfaces = gap.form + state.displacement
        area += cage.correction(assembly, stream.potential, gap.grid.points, surfaces, 0).area
        other_area += cage.correction(assembly, potential, gap.grid.points, surfaces, 0).area

    inlet = np.array(state.pressure)
    mass_flow_factor = (potential.total / other_stream.resistance) / (stream.potential.total / stream.resistance)
    density_factor = other.fluid.density(inlet) / model.fluid.density(inlet)
    return _Estimate(
        area=float((other_area - area) / model.a0),
        fall_rate_factor=float(mass_flow_factor / density_factor * stream.resistance / widened.resistance),
        gap=float(np.abs(widening) @ state.drop),
    )
