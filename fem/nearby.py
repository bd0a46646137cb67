"""Designs close to a solved one, on its own mesh with the nodes moved, so that differences carry no mesh noise."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem import Solution
from fem.coupling import Failure, State
from fem.gap import make_gap
from fem.levels import Level, Model, model_on
from fem.solid.compliance import Compliance, compliance_of, condense, factored
from fem.solid.space import make_space
from fem.solution import coefficient
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.design.loading import shifted
from geometries.meshes.meshing import mesh_body, moved_onto
from geometries.reading.units import LENGTH
from geometries.shapes.outline import Body

A0, B, FIRST_LAMBDA = 0, 1, 2
"""Places in a vector of results. λ at each pressure follows, then the area at each."""


def results(model: Model, states: Sequence[State]) -> Array:
    pressures, strains = (
        np.array([state.pressure for state in states]),
        np.array([model.shares(s).sum() for s in states]),
    )
    return np.concatenate([[model.a0, coefficient(pressures, strains)], strains / pressures, model.a0 * (1 + strains)])


def results_of(solution: Solution) -> Array:
    return results(solution.numerics.model, solution.numerics.states)


def results_for(solution: Solution, design: Design) -> Array | Failure:
    """The results of a design that differs from the solved one in bearings, joint, form, flow or loads."""
    solved = solution.numerics.model
    model = model_on(design, solved.level, solved.crevice)
    same_pressures = design.operation.pressures == solution.design.operation.pressures
    states = []
    for state in model.states(solution.numerics.states if same_pressures else None):
        if isinstance(state, Failure):
            return state
        states.append(state)
    return results(model, states)


def moved_compliance(base: Body, body: Body, level: Level) -> Compliance | None:
    """None where the base's mesh does not fit the body."""
    if body == base:
        return compliance_of(base, level.order, level.refinement, False)
    mesh = moved_onto(mesh_body(base, level.refinement), body)
    return condense(factored(make_space(mesh, level.order))) if mesh else None


@dataclass(frozen=True)
class Neighbourhood:
    solution: Solution

    def _at(self, key: str, value: float, base: Design | None = None) -> Array | None:
        """The results with one input changed, on the mesh of `base`; None if there is no such design or solution."""
        solution, level = self.solution, self.solution.numerics.model.level
        try:
            design = shifted(solution.design, {key: value})
        except InputError:
            return None
        bodies = zip((base or solution.design).assembly.bodies, design.assembly.bodies, strict=True)
        piston, cylinder = (moved_compliance(*both, level) for both in bodies)
        if piston is None or cylinder is None:
            return None
        model = Model(design, level, make_gap(design.assembly, piston, cylinder))
        states = [state for state in model.states(solution.numerics.states) if isinstance(state, State)]
        return results(model, states) if len(states) == len(solution.points) else None

    def slope(self, key: str) -> tuple[Array, bool]:
        """The derivative of the results by one input, and whether it could be taken on both sides."""
        design = self.solution.design
        value, length = design.inputs[key], design.assembly.high - design.assembly.low
        step = min(value.u or np.inf, 1e-3 * abs(value) or (1e-3 * length if value.kind == LENGTH else np.inf))
        above, below = self._at(key, value + step), self._at(key, value - step)
        if above is not None and below is not None:
            return (above - below) / (2 * step), True
        for sign, side in ((1, above), (-1, below)):
            if side is not None:
                return sign * (side - results_of(self.solution)) / step, False
        # Two features coincide, as when the piston is flush, and any step changes the outline. Look just beside it.
        slopes = []
        for offset in np.array([1, -1]) * max(step, 2e-3 * length) if value.kind == LENGTH else ():
            try:
                base = shifted(design, {key: value + offset})
            except InputError:
                continue
            near, far = self._at(key, value + offset, base), self._at(key, value + 1.5 * offset, base)
            slopes += [(far - near) / (0.5 * offset)] if near is not None and far is not None else []
        if not slopes:
            raise InputError(
                f"{design.document.label}: {key} cannot be varied about {value.text}: "
                "the design becomes impossible, or "
                "the gap closes, on both sides. Remove its uncertainty, or move it off the limit."
            )
        return max(slopes, key=lambda slope: abs(slope[B])), False
