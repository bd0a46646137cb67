"""From the uncertainty of a design's inputs to that of its results, to first order."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem import Solution
from fem.nearby import FIRST_LAMBDA, B, Neighbourhood, results_of
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.design.names import plain_name
from geometries.reading.quantities import Quantity
from geometries.remarks import Remark
from studies.uncertainty.effects import Effect, Normal
from studies.uncertainty.sources import Source, Uncertain, error_source, sources_of
from studies.uncertainty.unknown import choice_warning, unknown_choices

NUMERICAL = "numerical error"


@dataclass(frozen=True, eq=False)
class Influence:
    """One row of the budget. `slopes` has, for each solution, the change of its results per unit of the source.

    Monte Carlo draws an input and solves again. Any other row has an `effect`, which it adds to the first solution.
    """

    source: Source
    slopes: list[Array]
    effect: Effect | None = None


def uncertain_inputs(design: Design) -> dict[str, Quantity]:
    """The pressures are where the result is asked for, and a key of another mounting has no effect."""
    idle = ("operation.pressures.", *(f"mounting.{key}." for key in design.mounting.unused))
    return {
        key: quantity
        for key, quantity in design.inputs.items()
        if not f"{key}.".startswith(idle) and "profile_uncertainty" not in key
    }


def exact_inputs(design: Design) -> list[str]:
    """Those that have neither an uncertainty nor a range."""
    return [key for key, value in uncertain_inputs(design).items() if not value.u and key not in design.file.unknown]


def _of_inputs(solutions: Sequence[Solution]) -> tuple[list[Influence], list[Remark]]:
    design = solutions[0].design
    try:
        sources = sources_of(uncertain_inputs(design), design.file.correlations)
    except InputError as error:
        raise error.within(design.document.label) from None
    neighbourhoods = [Neighbourhood(solution) for solution in solutions]
    influences, one_sided = [], []
    for key, source in sources.items():
        slopes, centred = zip(*(neighbourhood.slope(key) for neighbourhood in neighbourhoods), strict=True)
        influences.append(Influence(source, list(slopes)))
        if not all(centred):
            one_sided.append(key)
    warnings = []
    if any(pressure.u for pressure in design.operation.pressures):
        text = "The uncertainty of operation.pressures is not used, because they only say where the results are wanted."
        warnings.append(Remark("unused-key", text))
    if one_sided:
        text = f"At a limit or a kink of the design, so the slope is taken on one side: {', '.join(one_sided)}."
        warnings.append(Remark("one-sided-slope", f"{text} Check it by Monte Carlo."))
    if elastic := [key for key in exact_inputs(design) if key.endswith(("youngs_modulus", "poisson_ratio"))]:
        names = ", ".join(map(plain_name, elastic))
        text = f"No uncertainty is given for {names}, though the elastic constants usually rule the budget."
        warnings.append(Remark("exact-elastic-constants", f'{text} Write them like "630(15) GPa" and "0.218(5)".'))
    return influences, warnings


def _of_unknown_choices(solutions: Sequence[Solution]) -> tuple[list[Influence], list[Remark]]:
    influences, warnings = [], []
    for choice in unknown_choices(solutions[0].design):
        source = choice.source()
        effects = [choice.effect(solution) for solution in solutions]
        influences.append(Influence(source, [effect.standard / source.number.u for effect in effects], effects[0]))
        if warning := choice_warning(choice, effects[0], solutions[0]):
            warnings.append(warning)
    return influences, warnings


def _of_form(solutions: Sequence[Solution]) -> list[Influence]:
    """A radius in error all along one part moves the areas, and neither λ nor b."""

    def slope(solution: Solution) -> Array:
        values = np.array(results_of(solution))
        values[B : FIRST_LAMBDA + len(solution.points)] = 0
        return values / solution.design.assembly.radius

    influences = []
    for part in ("piston", "cylinder"):
        if u := getattr(solutions[0].design, part).profile_uncertainty:
            source = error_source(f"{part}.profile_uncertainty", u, Quantity(0, u.kind, u.unit, float(u)))
            slopes = [slope(solution) for solution in solutions]
            influences.append(Influence(source, slopes, Normal(slopes[0] * float(u))))
    return influences


def _of_numerics(solutions: Sequence[Solution]) -> Influence:
    """Two orientations have meshes of their own, so their errors are given opposite signs: the worst case for Δb."""

    def errors(solution: Solution) -> Array:
        of_lambda = np.array([point.lambda_error for point in solution.points])
        of_areas = of_lambda * [point.pressure * solution.a0 for point in solution.points] + solution.a0_error
        return np.concatenate([[solution.a0_error, solution.b_error], of_lambda, of_areas])

    slopes = [(-1) ** index * errors(solution) for index, solution in enumerate(solutions)]
    source = error_source(NUMERICAL)
    return Influence(Source(source.key, source.number, title="Numerical error"), slopes, Normal(slopes[0]))


def influences_on(solutions: Sequence[Solution]) -> tuple[list[Influence], list[Remark]]:
    """The rows of a budget, and its warnings, for solutions of designs that share their inputs."""
    of_inputs, input_warnings = _of_inputs(solutions)
    of_choices, choice_warnings = _of_unknown_choices(solutions)
    return [*of_inputs, *of_choices, *_of_form(solutions), _of_numerics(solutions)], input_warnings + choice_warnings


def uncertain_results(solutions: Sequence[Solution], influences: Sequence[Influence]) -> list[list[Uncertain]]:
    """Each solution's vector of results, as GTC numbers."""
    errors = [influence.source.number - influence.source.number.x for influence in influences]
    outputs = []
    for index, solution in enumerate(solutions):
        slopes_by_result = np.array([influence.slopes[index] for influence in influences]).T.tolist()
        outputs.append(
            [
                value + sum(slope * error for slope, error in zip(slopes, errors, strict=True))
                for value, slopes in zip(results_of(solution).tolist(), slopes_by_result, strict=True)
            ]
        )
    return outputs
