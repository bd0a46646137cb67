"""The GUM budget of λ, b, A₀ and A(P)."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from fem import Solution, SolveError, solve
from fem.nearby import A0, FIRST_LAMBDA, B, Neighbourhood, results_of
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.reading.quantities import Quantity, read_range
from studies.distortion.comparison import turned_over
from studies.exploring.keys import kind_of
from studies.uncertainty.sources import Source, Term, Uncertain, error_source, sources_of, standard, terms

NUMERICAL = "numerical error"
CHOICE_NODES = np.linspace(0, 1, 5)
_BOOLE = np.array([7, 32, 12, 32, 7]) / 90


@dataclass(frozen=True, eq=False)
class Budget:
    """`a0`, `b`, `lambdas`, `areas` and `delta_b` are GTC uncertain numbers; the lists go by the design's pressures.

    `delta_b` is upright less inverted, for a hollow piston. `left_out` names the inputs that have no uncertainty.
    """

    solution: Solution
    a0: Uncertain
    b: Uncertain
    lambdas: list[Uncertain]
    areas: list[Uncertain]
    delta_b: Uncertain | None
    left_out: list[str]
    warnings: list[str]
    _sources: list[Source] = field(repr=False)
    _added: list[Array] = field(repr=False)
    """What one standard deviation of each numerical or form error adds to the results."""
    _choices: list[Array] = field(repr=False)
    """What each unknown choice adds to the results, at CHOICE_NODES along its range."""

    @property
    def lambda_(self) -> Uncertain:
        """At the highest pressure."""
        return self.lambdas[self.solution.points.index(self.solution.highest)]

    @property
    def u_lambda(self) -> float:
        return standard(self.lambda_)

    def terms(self, result: Uncertain) -> list[Term]:
        """The rows of one result's budget."""
        return terms(result, self._sources)


def uncertain_inputs(design: Design) -> dict[str, Quantity]:
    """The pressures are where the result is asked for, and a key of another mounting has no effect."""
    idle = ("operation.pressures.", *(f"mounting.{key}." for key in design.mounting.unused))
    return {
        key: q
        for key, q in design.inputs.items()
        if not (key + ".").startswith(idle) and "profile_uncertainty" not in key
    }


def _choice_range(design: Design, key: str, written: str) -> tuple[Quantity, Quantity]:
    try:
        if key in design.inputs and design.inputs[key].u:
            raise InputError("has an uncertainty as well, which would count twice. Keep one of the two.")
        return read_range(written, kind_of(design, key, written))
    except InputError as error:
        raise InputError(
            *(
                p if design.document.label in p else f"{design.document.label}: unknown.{key} {p}"
                for p in error.problems
            )
        ) from None


def _choice_effect(solution: Solution, key: str, low: Quantity, high: Quantity) -> Array:
    """By full solves, since a range is wide and its effect seldom straight."""
    designs = (solution.design.replace({key: low.at(low + node * (high - low))}) for node in CHOICE_NODES)
    return np.array([results_of(solve(design, solution.numerics.tolerance)) for design in designs]) - results_of(
        solution
    )


def _numerical(solution: Solution) -> Array:
    errors = np.array([point.lambda_error for point in solution.points])
    areas = errors * [point.pressure * solution.a0 for point in solution.points] + solution.a0_error
    return np.concatenate([[solution.a0_error, solution.b_error], errors, areas])


def _form_effect(solution: Solution, u: float) -> Array:
    """A radius in error by u all along one part."""
    values, count = results_of(solution), len(solution.points)
    values[B : FIRST_LAMBDA + count] = 0
    return values * u / solution.design.assembly.radius


def propagate(solutions: Sequence[Solution]) -> tuple[list[list[Uncertain]], Budget]:
    """The results of designs that differ in orientation alone, and so share their inputs; and the first's budget."""
    first, design = solutions[0], solutions[0].design
    inputs = uncertain_inputs(design)
    try:
        sources = list(sources_of(inputs, design.file.correlations).values())
    except InputError as error:
        raise error.within(design.document.label) from None
    effects: list[list[Array]] = []
    one_sided = []
    for source in sources:
        slopes, centred = zip(*(Neighbourhood(solution).slope(source.key) for solution in solutions), strict=True)
        effects.append(list(slopes))
        one_sided += [] if all(centred) else [source.key]
    choices = []
    for key, written in design.file.unknown.items():
        low, high = _choice_range(design, key, written)
        curves = [_choice_effect(solution, key, low, high) for solution in solutions]
        middle = Quantity((low + high) / 2, low.kind, low.unit, abs(high - low) / 12**0.5, rectangular=True)
        sources.append(error_source(key, middle.u, middle, "rectangular"))
        # The spread is taken about the design's own result, so a nominal value off the middle is paid for.
        effects.append([np.copysign(np.sqrt(_BOOLE @ c**2), (c[-1] - c[0]) * (high - low)) / middle.u for c in curves])
        choices.append(curves[0])
    added = []
    for name, part in (("piston", design.piston), ("cylinder", design.cylinder)):
        if u := part.profile_uncertainty:
            sources.append(error_source(f"{name}.profile_uncertainty", u, Quantity(0, u.kind, u.unit, float(u))))
            effects.append([_form_effect(solution, 1.0) for solution in solutions])
            added.append(_form_effect(first, u))
    # The two orientations have meshes of their own, so their errors are given opposite signs: the worst case for Δb.
    sources.append(error_source(NUMERICAL))
    effects.append([(-1) ** index * _numerical(solution) for index, solution in enumerate(solutions)])

    errors = [source.number - source.number.x for source in sources]
    outputs = [
        [
            float(value)
            + sum(float(effect[index][place]) * error for effect, error in zip(effects, errors, strict=True))
            for place, value in enumerate(results_of(solution))
        ]
        for index, solution in enumerate(solutions)
    ]
    warnings = list(first.warnings)
    if one_sided:
        warnings.append(
            f"At a limit or a kink of the design, so the slope is taken on one side: {', '.join(one_sided)}. "
            "Check it by Monte Carlo."
        )
    exact = [key for key, value in inputs.items() if not value.u and key not in design.file.unknown]
    if elastic := [key for key in exact if key.endswith(("youngs_modulus", "poisson_ratio"))]:
        warnings.append(
            f"No uncertainty is given for {', '.join(elastic)}, though the elastic constants usually rule the budget. "
            'Write them like "630(15) GPa" and "0.218(5)".'
        )
    own, count = outputs[0], len(first.points)
    sign = 1 if design.piston.orientation == "upright" else -1
    return outputs, Budget(
        first, own[A0], own[B], own[FIRST_LAMBDA : FIRST_LAMBDA + count], own[FIRST_LAMBDA + count :],
        sign * (own[B] - outputs[1][B]) if outputs[1:] else None,
        list(dict.fromkeys(_collapsed(key) for key in exact)), warnings, sources, [*added, _numerical(first)], choices,
    )  # fmt: skip


def _collapsed(key: str) -> str:
    """An outline or a profile is named once, not point by point."""
    return next((key[: key.index(word) + len(word)] for word in (".outline", ".profile") if word in key), key)


def budget(design: Design, accuracy: str | float = "standard") -> Budget:
    """The uncertainty of a design's results, from that of its inputs, its unknown choices and the numerical error."""
    solution = solve(design, accuracy)
    if not design.piston.inner_diameter:
        return propagate([solution])[1]
    try:
        turned = solve(turned_over(design), accuracy)
        return propagate([solution, turned])[1]
    except (InputError, SolveError) as error:
        alone = propagate([solution])[1]
        alone.warnings.append(f"There is no Δb, since the other orientation has no result: {error}")
        return alone
