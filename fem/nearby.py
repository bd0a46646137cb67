"""The results of designs close to a solved one, as cheaply as they can be had.

Both ends of a difference are taken one level coarser than the solution, and where possible on its own mesh with the
nodes moved, so that the difference carries no noise from a new mesh.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.coupling import Failure, State
from fem.gap import make_gap
from fem.levels import Level, Model, model_on
from fem.solid.compliance import Compliance, compliance_of, condense, layout_of
from fem.solid.space import make_space
from fem.solution import Numerics, Solution, coefficient
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.design.loading import shifted
from geometries.meshes.meshing import moved_onto, same_layout
from geometries.reading.units import LENGTH
from geometries.shapes.outline import Body

A0, B, FIRST_LAMBDA = 0, 1, 2
"""Places in a vector of results. λ at each pressure follows, then the area at each."""

_SMALL_CHANGE = 0.1
"""Of an edge's length. A mesh that is stretched by more than this is worse than a new one."""
_DIFFERENCE_TOLERANCE = 1e-7
"""Of Newton's method, for a design that differs by more than a derivative's step."""


def results(model: Model, states: Sequence[State]) -> Array:
    pressures = np.array([state.pressure for state in states])
    strains = np.array([model.shares(state).sum() for state in states])
    return np.concatenate([[model.a0, coefficient(pressures, strains)], strains / pressures, model.a0 * (1 + strains)])


def results_of(solution: Solution) -> Array:
    return results(solution.numerics.model, solution.numerics.states)


def moved_compliance(base: Body, body: Body, level: Level) -> Compliance | None:
    """On the mesh of `base`; None where that does not fit the body."""
    if body == base:
        return compliance_of(base, level.order, level.refinement)
    mesh = moved_onto(layout_of(base, level.refinement).mesh, body)
    return condense(make_space(mesh, level.order)) if mesh else None


def _is_slightly_moved(base: Body, body: Body) -> bool:
    return same_layout(base, body) and all(
        abs((new.end - new.start) / (old.end - old.start) - 1) < _SMALL_CHANGE
        for old, new in zip(base.edges, body.edges, strict=True)
    )


def _results_on(model: Model, near: Numerics) -> Array | Failure:
    """Starting from the states of `near`, if they are at as many pressures."""
    as_many = len(near.states) == len(model.design.operation.pressures)
    states = []
    for state in model.states(near.states if as_many else None):
        if isinstance(state, Failure):
            return state
        states.append(state)
    return results(model, states)


def _model_near(base: Model, design: Design) -> Model:
    level, parts = base.level, []
    for old, new in zip(base.design.assembly.bodies, design.assembly.bodies, strict=True):
        moved = moved_compliance(old, new, level) if _is_slightly_moved(old, new) else None
        parts.append(moved or compliance_of(new, level.order, level.refinement))
    return Model(design, level, make_gap(design.assembly, *parts), base.crevice, _DIFFERENCE_TOLERANCE)


def results_for(solution: Solution, design: Design) -> Array | Failure:
    """The results of any other design, to be set against `results_of(solution)`; or its first Failure.

    Raises LiftedError, an InputError, if the pressures pull a part off a seat in contact.
    """
    numerics, cheaper = solution.numerics, solution.numerics.cheaper
    if len(design.operation.pressures) == len(numerics.states):
        found = _results_on(_model_near(cheaper.model, design), cheaper)
        if not isinstance(found, Failure):
            return results_of(solution) + (found - results(cheaper.model, cheaper.states))
        if found.closed:
            return found
    return _results_on(model_on(design, numerics.model.level, numerics.model.crevice), numerics)


@dataclass(frozen=True)
class Neighbourhood:
    """The derivatives of a solution's results by its inputs."""

    solution: Solution

    def _at(self, key: str, value: float, base: Design | None = None) -> Array | None:
        """The results with one input changed, on the mesh of `base`; None if there is no such design or solution."""
        cheaper = self.solution.numerics.cheaper
        level, base = cheaper.model.level, base or self.solution.design
        try:
            design = shifted(self.solution.design, {key: value})
            bodies = zip(base.assembly.bodies, design.assembly.bodies, strict=True)
            piston, cylinder = (moved_compliance(old, new, level) for old, new in bodies)
            if piston is None or cylinder is None:
                return None
            gap = make_gap(design.assembly, piston, cylinder)
            found = _results_on(Model(design, level, gap, cheaper.model.crevice), cheaper)
        except InputError:
            return None
        return None if isinstance(found, Failure) else found

    def slope(self, key: str) -> tuple[Array, bool]:
        """The derivative of the results by one input, and whether it could be taken on both sides."""
        design, cheaper = self.solution.design, self.solution.numerics.cheaper
        value, step = design.inputs[key], self._step(key)
        above, below = self._at(key, value + step), self._at(key, value - step)
        if above is not None and below is not None:
            return (above - below) / (2 * step), True
        for sign, side in ((1, above), (-1, below)):
            if side is not None:
                return sign * (side - results(cheaper.model, cheaper.states)) / step, False
        slopes = self._slopes_beside(key, step) if value.kind == LENGTH else []
        if not slopes:
            raise InputError(
                f"{design.document.label}: {key} cannot be varied about {value.text}: the design becomes impossible, "
                "or the gap closes, on both sides. Remove its uncertainty, or move it off the limit."
            )
        return max(slopes, key=lambda slope: abs(slope[B])), False

    def _step(self, key: str) -> float:
        """A thousandth of the value, or its uncertainty if that is less."""
        design = self.solution.design
        value = design.inputs[key]
        if key.endswith(".friction"):  # λ is linear in it only piece by piece, as one node after another sticks
            return min(value.u or np.inf, 0.02)
        if value:
            size = abs(value)
        elif value.kind == LENGTH:
            size = design.assembly.high - design.assembly.low
        else:
            return value.u or 1e-3
        return min(value.u or np.inf, 1e-3 * size)

    def _slopes_beside(self, key: str, step: float) -> list[Array]:
        """Two features coincide, as when the piston is flush, and any step changes the outline. Look just beside it."""
        design, slopes = self.solution.design, []
        value, distance = design.inputs[key], max(step, 2e-3 * (design.assembly.high - design.assembly.low))
        for offset in (distance, -distance):
            try:
                base = shifted(design, {key: value + offset})
            except InputError:
                continue
            near, far = self._at(key, value + offset, base), self._at(key, value + 1.5 * offset, base)
            if near is not None and far is not None:
                slopes.append((far - near) / (0.5 * offset))
        return slopes
