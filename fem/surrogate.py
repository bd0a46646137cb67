"""Monte Carlo trials without finite elements: each part's compliance is a quadratic in the uncertain inputs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import combinations

import numpy as np

from fem.coupling import Failure, Guess, State
from fem.gap import make_gap
from fem.levels import Level, Model
from fem.nearby import moved_compliance, results, results_of
from fem.solid.compliance import Compliance, compliance_of, with_bearing_included
from fem.solution import Solution, SolveError
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.design.loading import shifted
from geometries.design.parts import CLEARANCE_RANGE
from geometries.errors import NoGapError
from geometries.meshes.meshing import same_layout
from geometries.shapes.outline import Body, Tag

_REACH = 1.7
"""The fit passes through points this many standard deviations out, which suits a normal and a rectangular input."""
_TRIAL_TOLERANCE = 1e-7
"""Of Newton's method."""

Deviations = dict[int, float]
"""How many standard deviations out some of the uncertain inputs lie, by their place among all."""


def _terms(point: Array) -> Array:
    """The terms of a quadratic at one point."""
    return np.concatenate([[1.0], point, np.outer(point, point)[np.tri(len(point), dtype=bool)]])


def _with_unit_modulus(body: Body) -> Body:
    scale = body.regions[0].youngs_modulus
    regions = tuple(replace(region, youngs_modulus=region.youngs_modulus / scale) for region in body.regions)
    return replace(body, regions=regions)


def _stiffened(part: Compliance, columns: Array | float, factor: float) -> Array | float:
    """A part's columns, with its moduli multiplied by a factor. Movements go exactly as 1/E, and so need no fit."""
    scaled = np.divide(columns, factor)
    if part.seat is not None and np.ndim(columns):
        scaled[-1] *= factor  # the thrust is no movement
    return scaled


def _land_ends(body: Body) -> Array:
    """Where the working surface's edges end, from 0 at the bottom of the engagement to 1 at its top."""
    heights = np.sort([end.imag for edge in body.tagged(Tag.GAP) for end in (edge.start, edge.end)])
    return np.round((heights - heights[0]) / (heights[-1] - heights[0]), 11)


def _with_lands_moved(part: Compliance, old: Body, new: Body) -> Compliance:
    """A moved mesh keeps each node at its share of its own land, so the nodes travel with the lips of a groove."""
    old_ends, new_ends = _land_ends(old), _land_ends(new)
    if np.array_equal(old_ends, new_ends):
        return part
    breaks, grooves = (np.round(np.interp(x, old_ends, new_ends), 11) for x in (part.breaks, np.ravel(part.grooves)))
    return replace(part, breaks=breaks, grooves=tuple(map(tuple, grooves.reshape(-1, 2).tolist())))


@dataclass(frozen=True, eq=False)
class Surrogate:
    """`inputs` are the places, among the uncertain inputs, of those that shape this body."""

    body: Body
    nominal: Compliance
    inputs: list[int]
    coefficients: Array
    """By term of the quadratic, the columns at the nominal modulus, flattened."""

    def compliance(self, body: Body, deviations: Array) -> Compliance | None:
        """For inputs that lie so many standard deviations out; None if they give the body another outline."""
        if not same_layout(self.body, body):
            return None
        nominal, factor = self.nominal, body.regions[0].youngs_modulus / self.body.regions[0].youngs_modulus
        columns = (_terms(deviations[self.inputs]) @ self.coefficients).reshape(nominal.columns.shape)
        per_clearance = _stiffened(nominal, nominal.per_clearance, factor)
        part = replace(nominal, columns=np.asarray(_stiffened(nominal, columns, factor)), per_clearance=per_clearance)
        return _with_lands_moved(part, self.body, body) if self.inputs else part


def _drawn_values(design: Design, keys: Sequence[str], deviations: Deviations) -> dict[str, float]:
    inputs = design.inputs
    return {keys[place]: inputs[keys[place]] + far * inputs[keys[place]].u for place, far in deviations.items()}


def _varied(design: Design, keys: Sequence[str], deviations: Deviations) -> Design | None:
    try:
        return shifted(design, _drawn_values(design, keys, deviations))
    except InputError:
        return None


def _stencil(design: Design, keys: Sequence[str], part: int) -> tuple[list[int], list[Deviations]]:
    """The inputs that shape a part, and as many points as a quadratic in them has terms."""
    shape = _with_unit_modulus(design.assembly.bodies[part])
    inputs, first_steps, second_steps = [], [], []
    for place in range(len(keys)):
        sides = {far: side for far in (_REACH, -_REACH) if (side := _varied(design, keys, {place: far}))}
        if any(_with_unit_modulus(side.assembly.bodies[part]) != shape for side in sides.values()):
            first, *other = sides
            inputs.append(place)
            first_steps.append({place: first})
            second_steps.append({place: other[0] if other else first / 2})
    return inputs, [{}, *first_steps, *second_steps, *(one | other for one, other in combinations(first_steps, 2))]


def fit_surrogate(design: Design, keys: Sequence[str], part: int, level: Level) -> Surrogate | None:
    """For the piston (0) or the cylinder (1). None if the inputs' spread is more than one mesh can follow."""
    assembly, (inputs, stencil) = design.assembly, _stencil(design, keys, part)
    base, fitted, columns = assembly.bodies[part], [], []
    for point in stencil:
        varied = _varied(design, keys, point)
        compliance = moved_compliance(base, varied.assembly.bodies[part], level) if varied else None
        if varied is None or compliance is None:
            return None
        fitted.append(with_bearing_included(compliance, assembly.bearings[part], assembly.clearance))
        to_nominal = base.regions[0].youngs_modulus / varied.assembly.bodies[part].regions[0].youngs_modulus
        columns.append(np.ravel(_stiffened(fitted[-1], fitted[-1].columns, to_nominal)))
    terms = np.array([_terms(np.array([point.get(place, 0.0) for place in inputs])) for point in stencil])
    return Surrogate(base, fitted[0], inputs, np.linalg.inv(terms) @ np.array(columns))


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
    crevice: str | None = None
    offset: Array | float = 0.0
    """Added to every trial's results."""

    def drawn(self, deviations: Array) -> Design:
        """The design of one draw."""
        return shifted(self.design, self._values(deviations))

    def trials(self, draws: Array) -> list[Array | Lost]:
        """For each row of `draws`, the vector of results as in `fem.nearby`, or why there is none."""
        centre = self._model(np.zeros(len(self.keys))).states()
        near = [state.as_guess(with_factors=True) if isinstance(state, State) else None for state in centre]
        return [self._trial(deviations, near) for deviations in draws]

    def _values(self, deviations: Array) -> dict[str, float]:
        return _drawn_values(self.design, self.keys, dict(enumerate(deviations.tolist())))

    def _model(self, deviations: Array) -> Model:
        design, level, parts = self.drawn(deviations), self.level, []
        for surrogate, body in zip(self.surrogates, design.assembly.bodies, strict=True):
            fitted = surrogate.compliance(body, deviations) if surrogate else None
            parts.append(fitted or compliance_of(body, level.order, level.refinement))
        return Model(design, level, make_gap(design.assembly, *parts), self.crevice, tolerance=_TRIAL_TOLERANCE)

    def _trial(self, deviations: Array, near: list[Guess | None]) -> Array | Lost:
        try:
            model = self._model(deviations)
            states = model.states(near)
        except InputError as error:
            return Lost.CLOSED if isinstance(error, NoGapError) or self._has_no_gap(deviations) else Lost.IMPOSSIBLE
        if failures := [state for state in states if isinstance(state, Failure)]:
            return Lost.CLOSED if any(failure.closed for failure in failures) else Lost.UNSOLVED
        return results(model, [state for state in states if isinstance(state, State)]) + self.offset

    def _has_no_gap(self, deviations: Array) -> bool:
        """Of a draw that is no valid design."""
        drawn = {**self.design.inputs, **self._values(deviations)}
        if "cylinder.diameter" in drawn:
            return (drawn["cylinder.diameter"] - drawn["piston.diameter"]) / 2 < CLEARANCE_RANGE[0]
        return drawn.get("cylinder.clearance", self.design.assembly.clearance) < CLEARANCE_RANGE[0]


def make_sampler(solution: Solution, keys: Sequence[str]) -> Sampler:
    """The trials run one level coarser than the solution, and the step between the two is added back."""
    design, level = solution.design, solution.numerics.cheaper.model.level
    surrogates = [fit_surrogate(design, keys, part, level) for part in (0, 1)]
    sampler = Sampler(design, list(keys), level, surrogates, solution.numerics.model.crevice)
    (centre,) = sampler.trials(np.zeros((1, len(keys))))
    if isinstance(centre, Lost):
        raise SolveError(f"{design.document.label}: the gap all but closes at the nominal inputs. Lower the pressure.")
    return replace(sampler, offset=results_of(solution) - centre)
