"""A measured b or Δb against the model's, and the value of one input that would make them equal."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from fem import Solution, SolveError, solve
from fem.nearby import FIRST_LAMBDA, results_of
from fem.remarks import STRAIGHT_LINE
from geometries import Design, InputError
from geometries.design.loading import shifted
from geometries.reading import units
from geometries.reading.fields import suggestion
from geometries.reading.quantities import Quantity
from geometries.remarks import kind_of
from studies.bench.areas import pressure_groups
from studies.bench.fitting import Fit
from studies.exploring.tune import crossings
from studies.uncertainty.budget import propagate, uncertain_inputs
from studies.uncertainty.sources import Uncertain, coverage_factor, estimate, standard

_SEARCH = 1.25 ** np.arange(-6, 7)


@dataclass(frozen=True)
class Inference:
    """`value` is None where no value within `span` gives the measured result."""

    key: str
    given: Quantity
    span: tuple[Quantity, Quantity]
    value: Quantity | None


@dataclass(frozen=True, eq=False)
class Verdict:
    design: Design
    symbol: str
    measured: Uncertain
    computed: Uncertain
    inference: Inference | None
    assumptions: tuple[str, ...]
    warnings: list[str]

    @property
    def normalised_error(self) -> float:
        """The difference over its expanded uncertainty."""
        difference = self.computed - self.measured
        return estimate(difference) / (coverage_factor(difference) * standard(difference))

    @property
    def agrees(self) -> bool:
        return abs(self.normalised_error) <= 1


@dataclass(frozen=True, eq=False)
class _Experiment:
    """The model put through the same fit as the measurement. Twins have an orientation each."""

    fit: Fit
    orientations: tuple[str, ...]
    accuracy: str | float

    def solutions(self, design: Design) -> list[Solution]:
        return [
            solve(design.replace({"piston.orientation": way}), self.accuracy)
            for way in dict.fromkeys(self.orientations)
        ]

    def slope(self, outputs: list[list[Uncertain]]) -> Uncertain:
        groups = pressure_groups(self.fit.pressures, 1e-3)
        nominal = np.array([self.fit.pressures[group].mean() for group in groups])
        nearest = np.abs(self.fit.pressures[:, None] - nominal).argmin(axis=1)
        test, reference = (
            [
                1 + output[FIRST_LAMBDA + place] * float(pressure)
                for place, pressure in zip(nearest, self.fit.pressures, strict=True)
            ]
            for output in (outputs[0], outputs[-1])
        )
        intercept, slope, *_ = self.fit.applied_to(
            [a / b for a, b in zip(test, reference, strict=True)] if self.orientations[1:] else test
        )
        return slope / intercept

    def uncertain(self, design: Design) -> tuple[Uncertain, list[Solution], list[str], dict[str, Uncertain]]:
        solutions = self.solutions(design)
        outputs, budget = propagate(solutions)
        return (
            self.slope(outputs),
            solutions,
            budget.warnings,
            {source.key: source.number for source in budget._sources},
        )


def _infer(experiment: _Experiment, design: Design, key: str) -> Inference:
    from GTC import reporting

    inputs, measured = uncertain_inputs(design), experiment.fit.lambda_
    if not inputs.get(key):
        raise InputError(
            f'--infer "{key}" is not an input to which {design.document.label} gives a value other than zero. '
            f"{suggestion(key, inputs)}"
        )
    given, reached = inputs[key], []

    @cache
    def miss(value: float) -> float:
        try:
            outputs = [
                results_of(solution).tolist() for solution in experiment.solutions(shifted(design, {key: value}))
            ]
        except (InputError, SolveError):
            return np.nan
        reached.append(value)
        return estimate(experiment.slope(outputs)) - estimate(measured)

    roots: list[float] = []
    for reach in range(1, len(_SEARCH) // 2 + 1):  # outward from the design's value, so the nearest answer is found
        values = sorted(given * _SEARCH[len(_SEARCH) // 2 - reach : len(_SEARCH) // 2 + reach + 1])
        if roots := crossings(miss, values, 1e-6 * abs(given)):
            break
    span = given.at(min(reached)), given.at(max(reached))
    if not roots:
        return Inference(key, given, span, None)
    root = min(roots, key=lambda value: abs(value - given))
    # The input's own stated uncertainty, range and correlations are what the measurement replaces.
    others = [dict(vars(c)) for c in design.file.correlations if key not in map(str.lower, c.between)]
    probe = {key: Quantity(root, given.kind, given.unit, 1e-3 * abs(root)), "correlations": others}
    unknown = {name: text for name, text in design.file.unknown.items() if name != key}
    computed, _, _, numbers = experiment.uncertain(design.replace(probe | {"unknown": unknown}))
    slope = reporting.sensitivity(computed, numbers[key])
    u = standard(measured - (computed - slope * numbers[key])) / abs(slope) if slope else np.inf
    return Inference(key, given, span, Quantity(root, given.kind, given.unit, u))


def hold_against(
    fit: Fit,
    design: Design,
    orientations: tuple[str | None, ...] = (None,),
    mode: str | None = None,
    infer: str | None = None,
    accuracy: str | float = "standard",
) -> Verdict:
    """With two orientations the fit is that of an area ratio, and its slope is Δb."""
    if fit.lambda_ is None:
        raise InputError("--against compares slopes, and a constant fit has none. Choose another --form.")
    pressures = [
        Quantity(fit.pressures[group].mean(), units.PRESSURE, "MPa") for group in pressure_groups(fit.pressures, 1e-3)
    ]
    design = design.replace(
        {"operation.pressures": pressures}
        | ({"operation.reference": mode} if mode and mode != design.operation.reference else {})
    )
    experiment = _Experiment(fit, tuple(way or design.piston.orientation for way in orientations), accuracy)
    computed, solutions, warnings, _ = experiment.uncertain(design)
    # The model goes through the measurement's own fit, so how far it bends from a line is no concern here.
    warnings = [text for text in warnings if kind_of(text) != STRAIGHT_LINE]
    if len(orientations) == 1 and abs(estimate(fit.a0) / solutions[0].a0 - 1) > 0.01:
        warnings.append(
            f"The measured A₀ is {estimate(fit.a0) / solutions[0].a0:.3g} times the design's. Is it the right design?"
        )
    if not standard(computed - fit.lambda_):
        raise InputError(
            "neither the measurement nor the design has any uncertainty, so they cannot be compared. State some."
        )
    inference = _infer(experiment, design, infer.strip().lower()) if infer else None
    return Verdict(
        design, "Δb" if orientations[1:] else "b", fit.lambda_, computed, inference, solutions[0].assumptions, warnings
    )


def needs_design(against: object, option: str, given: object) -> None:
    if given and against is None:
        raise InputError(f"{option} works on a design. Name one with --against.")
