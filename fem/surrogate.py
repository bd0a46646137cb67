"""A body's compliance as a quadratic in the uncertain inputs, so that a Monte Carlo trial needs no finite elements."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from fem.levels import Level
from fem.nearby import moved_compliance
from fem.solid.compliance import Compliance
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.design.loading import shifted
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
