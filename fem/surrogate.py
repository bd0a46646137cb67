"""A body's compliance as a quadratic in the uncertain inputs, so that a Monte Carlo trial needs no finite elements."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import combinations

import numpy as np

from fem.coupling import Failure, State
from fem.gap import make_gap
from fem.levels import LADDER, Level, Model
from fem.nearby import moved_compliance, results, results_of
from fem.solid.compliance import Compliance, compliance_of
from fem.solution import Solution, SolveError
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.design.loading import shifted
from geometries.design.parts import CLEARANCE_RANGE
from geometries.errors import NoGapError
from geometries.meshes.meshing import same_layout
from geometries.shapes.outline import Body

_REACH = 1.7
"""The fit passes through points this many standard deviations out, which suits a normal and a rectangular input."""


def _features(point: Array) -> Array:
    return np.concatenate([[1.0], point, np.outer(point, point)[np.triu_indices(len(point))]])


def _unit_modulus(body: Body) -> Body:
    """Compliance goes exactly as 1/E, which therefore needs no fit."""
    scale = body.regions[0].youngs_modulus
    return Body(
        body.name, tuple(replace(region, youngs_modulus=region.youngs_modulus / scale) for region in body.regions)
    )


@dataclass(frozen=True, eq=False)
class Surrogate:
    """`inputs` are the places, among the uncertain inputs, of those that shape this body."""

    body: Body
    nominal: Compliance
    inputs: list[int]
    coefficients: Array

    def compliance(self, body: Body, deviations: Array) -> Compliance | None:
        """For inputs that lie so many standard deviations out; None if they give the body another outline."""
        if not same_layout(self.body, body):
            return None
        modulus = body.regions[0].youngs_modulus
        columns = np.tensordot(_features(deviations[self.inputs]), self.coefficients, 1) / modulus
        widening = self.nominal.per_clearance * self.body.regions[0].youngs_modulus / modulus
        return replace(self.nominal, columns=columns, per_clearance=widening)


def _varied(design: Design, keys: list[str], deviations: dict[int, float]) -> Design | None:
    inputs = design.inputs
    try:
        return shifted(design, {keys[i]: inputs[keys[i]] + far * inputs[keys[i]].u for i, far in deviations.items()})
    except InputError:
        return None


def fit_surrogate(design: Design, keys: list[str], part: int, level: Level) -> Surrogate | None:
    """For the piston (0) or the cylinder (1). None if the inputs' spread is more than one mesh can follow."""
    base = design.assembly.bodies[part]
    stencil: list[dict[int, float]] = [{}]
    for index in range(len(keys)):
        sides = {far: _varied(design, keys, {index: far}) for far in (_REACH, -_REACH)}
        if any(side and _unit_modulus(side.assembly.bodies[part]) != _unit_modulus(base) for side in sides.values()):
            possible = [far for far, side in sides.items() if side]
            stencil += [{index: far} for far in (possible if possible[1:] else [possible[0], possible[0] / 2])]
    first_steps = stencil[1::2]
    inputs = [index for step in first_steps for index in step]
    stencil += [one | other for one, other in combinations(first_steps, 2)]
    found = []
    for step in stencil:
        varied = _varied(design, keys, step)
        compliance = moved_compliance(base, varied.assembly.bodies[part], level) if varied else None
        if varied is None or compliance is None:
            return None
        found.append((compliance, varied.assembly.bodies[part].regions[0].youngs_modulus))
    features = np.array([_features(np.array([step.get(index, 0.0) for index in inputs])) for step in stencil])
    columns = np.array([compliance.columns * modulus for compliance, modulus in found])
    return Surrogate(base, found[0][0], inputs, np.tensordot(np.linalg.inv(features), columns, 1))


class Lost(StrEnum):
    """Why a trial has no result. Each ends the sentence "So many trials ..."."""

    CLOSED = "closed the gap"
    IMPOSSIBLE = "gave an impossible design"
    UNSOLVED = "did not converge"


@dataclass(frozen=True, eq=False)
class Sampler:
    """Turns drawn inputs into results. A draw says how many standard deviations out each of the `keys` lies."""

    design: Design
    keys: list[str]
    level: Level
    surrogates: list[Surrogate | None]
    offset: Array | float = 0.0

    def drawn(self, deviations: Array) -> Design:
        """The design of one draw."""
        return shifted(self.design, self._values(deviations))

    def trials(self, draws: Array) -> list[Array | Lost]:
        """For each row of `draws`, the vector of results as in `fem.nearby`, or why there is none."""
        near = self._solved(np.zeros(len(self.keys)))[1]
        return [self._trial(deviations, near) for deviations in draws]

    def _values(self, deviations: Array) -> dict[str, float]:
        inputs = self.design.inputs
        return {key: inputs[key] + far * inputs[key].u for key, far in zip(self.keys, deviations, strict=True)}

    def _solved(
        self, deviations: Array, near: list[State | Failure] | None = None
    ) -> tuple[Model, list[State | Failure]]:
        design, level = self.drawn(deviations), self.level
        parts = [
            (surrogate and surrogate.compliance(body, deviations))
            or compliance_of(body, level.order, level.refinement, False)
            for surrogate, body in zip(self.surrogates, design.assembly.bodies, strict=True)
        ]
        model = Model(design, level, make_gap(design.assembly, *parts))
        return model, model.states(near)

    def _trial(self, deviations: Array, near: list[State | Failure]) -> Array | Lost:
        try:
            model, states = self._solved(deviations, near)
        except InputError as error:
            drawn = {**self.design.inputs, **self._values(deviations)}
            clearance = drawn.get("cylinder.clearance") or (drawn["cylinder.diameter"] - drawn["piston.diameter"]) / 2
            return Lost.CLOSED if isinstance(error, NoGapError) or clearance < CLEARANCE_RANGE[0] else Lost.IMPOSSIBLE
        if failures := [state for state in states if isinstance(state, Failure)]:
            return Lost.CLOSED if any(failure.closed for failure in failures) else Lost.UNSOLVED
        return results(model, [state for state in states if isinstance(state, State)]) + self.offset


def make_sampler(solution: Solution, keys: Sequence[str]) -> Sampler:
    """The trials run one level coarser than the solution, and the step between the two is added back."""
    design, keys = solution.design, list(keys)
    level = LADDER[max(LADDER.index(solution.numerics.model.level) - 1, 1)]
    sampler = Sampler(design, keys, level, [fit_surrogate(design, keys, part, level) for part in (0, 1)])
    (centre,) = sampler.trials(np.zeros((1, len(keys))))
    if isinstance(centre, Lost):
        raise SolveError(f"{design.document.label}: the gap all but closes at the nominal inputs. Lower the pressure.")
    return replace(sampler, offset=results_of(solution) - centre)
