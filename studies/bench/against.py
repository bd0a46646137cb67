"""A measured b or Δb against the model's."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from fem.straight_line import STRAIGHT_LINE
from geometries import Design, InputError
from geometries.arrays import Array
from geometries.remarks import Remark, kind_of
from geometries.results import Frozen
from studies.bench.experiment import Experiment, GaugeInUse, Outputs, Prediction
from studies.bench.fitting import LAMBDA, Fit
from studies.bench.inference import Inference, infer_input
from studies.bench.intervals import Interval, Part, interval, student_factor
from studies.uncertainty.sources import Uncertain, estimate, standard


@dataclass(frozen=True, eq=False)
class Curves(Frozen):
    """By load, relative to the measured value at no pressure, with half-widths at 95 %.

    Only the shapes are compared: the model's curve is shifted to the measured mean, and neither half-width holds what
    moves a whole curve.
    """

    pressures: Array
    measured: Array
    expanded_measured: Array
    computed: Array
    expanded_computed: Array


@dataclass(frozen=True, eq=False)
class Verdict(Frozen):
    """`measured` and `computed` are GTC numbers. The second holds the design's inputs and the audit's `u_model`."""

    design: Design = field(repr=False)
    symbol: str
    measured: Uncertain
    computed: Uncertain
    expanded_measured: float
    u_model: float
    difference: Interval
    """Computed less measured."""
    curves: Curves = field(repr=False)
    inference: Inference | None
    assumptions: tuple[str, ...] = field(repr=False)
    warnings: list[str]

    @property
    def expanded_computed(self) -> float:
        return 2 * standard(self.computed)

    @property
    def normalised_error(self) -> float:
        """The difference over its expanded uncertainty."""
        return self.difference.value / self.difference.expanded

    @property
    def agrees(self) -> bool:
        return abs(self.normalised_error) <= 1


def _about_their_mean(values: Sequence[Uncertain], members: Sequence[Array]) -> list[Uncertain]:
    """The mean of each load over that of all loads, less one."""
    means = [sum(values[index] for index in group) / len(group) for group in members]
    overall = sum(means) / len(means)
    return [mean / overall - 1 for mean in means]


def _curves(experiment: Experiment, prediction: Prediction) -> Curves:
    fit = experiment.fit
    layout, members = fit.readings.layout, fit.readings.layout.members()
    measured = layout.means(fit.readings.estimates) / estimate(fit.a0) - 1
    shared = np.array([standard(value) for value in _about_their_mean(fit.readings.values, members)])
    own = (2 if fit.uses_stated else student_factor(fit.dof)) * fit.u_of_means

    computed = _about_their_mean(experiment.values(prediction.outputs, prediction.factors), members)
    plain_factors = [[estimate(factor) for factor in factors] for factors in prediction.factors]

    def modelled(load: int, outputs: Outputs) -> float:
        means = layout.means(np.array(experiment.values(outputs, plain_factors)))
        return float(means[load] / means.mean())

    assumed = [prediction.audit.u_of(partial(modelled, load)) for load in range(len(members))]
    return Curves(
        pressures=experiment.pressures,
        measured=measured,
        expanded_measured=np.hypot(own, 2 * shared),
        computed=measured.mean() + np.array([estimate(value) for value in computed]),
        expanded_computed=2 * np.hypot([standard(value) for value in computed], assumed),
    )


def _mismatches(experiment: Experiment, measured_a0: float, design: Design, prediction: Prediction) -> list[str]:
    """Signs that the design is not the gauge that was measured, or not as it was run."""
    warnings: list[str] = []
    ratio = measured_a0 / prediction.solutions[0].a0
    if abs(ratio - 1) > 0.01:
        warnings.append(
            Remark("other-area", f"The measured A₀ is {ratio:.3g} times the design's. Is it the right design?")
        )
    has_jacket = design.mounting.mode == "controlled-clearance"
    if not has_jacket and any(gauge.jacket_pressures is not None for gauge in experiment.gauges):
        text = (
            f"The gauge was run with a jacket, and the design's mounting is {design.mounting.mode}, so the model does "
            'not feel that pressure. Add --set "mounting.mode=controlled-clearance".'
        )
        warnings.append(Remark("other-mounting", text))
    if has_jacket and any(gauge.jacket_pressures is None for gauge in experiment.gauges):
        text = (
            "The measurement gives no jacket pressure. Its areas are taken as those at the design's own jacket "
            "pressure, with no d(P_z − P_j) divided out."
        )
        warnings.append(Remark("jacket-from-design", text))
    return warnings


def _twins_alike(prediction: Prediction, design: Design) -> list[str]:
    audit = prediction.audit
    apart = float(np.hypot(audit.u_model_b, audit.second.u_model_b)) if audit.second else 0.0
    if apart <= 1.1 * prediction.u_model:
        return []
    return [
        Remark(
            "twins-alike",
            lambda shown: (
                "The two gauges are taken to be held and made alike. If their seats, bearings and tapers are "
                f"unrelated, the assumptions give u(Δb) = {shown.coefficient.error(apart)}."
            ),
            design.written_units,
        )
    ]


def hold_against(
    fit: Fit,
    measured_a0: float,
    design: Design,
    gauges: Sequence[GaugeInUse],
    *,
    mode: str | None = None,
    infer: str | None = None,
    accuracy: str | float = "standard",
) -> Verdict:
    """With two gauges the fit is that of an area ratio, and its slope is Δb."""
    if fit.lambda_ is None:
        raise InputError("--against compares slopes, and a constant fit has none. Choose another --form.")
    experiment, measured = Experiment(fit, gauges, mode, accuracy), fit.parameters[LAMBDA]
    prediction = experiment.predict(experiment.designs(design))
    # An input that both sides use, such as d, cancels here.
    type_b = prediction.slope - measured.shared
    difference = interval(estimate(type_b), [Part.of(standard(type_b)), *measured.type_a.values()])
    if not difference.u:
        raise InputError(
            "neither the measurement nor the design has any uncertainty, so they cannot be compared. State some."
        )
    symbol = "Δb" if len(gauges) > 1 else "b"
    # The model goes through the measurement's own fit, so how far it bends from a line is no concern here.
    warnings = [text for text in prediction.budget.warnings if kind_of(text) != STRAIGHT_LINE]
    warnings += [*prediction.audit.warnings, *_mismatches(experiment, measured_a0, design, prediction)]
    if difference.expanded > abs(estimate(prediction.slope)) > 0 and abs(difference.value) <= difference.expanded:
        text = f"U of the difference exceeds the computed {symbol} itself, so agreement says little."
        warnings.append(Remark("weak-agreement", text))
    inference = infer_input(experiment, design, infer) if infer else None
    return Verdict(
        design=design,
        symbol=symbol,
        measured=measured.number,
        computed=prediction.slope,
        expanded_measured=measured.interval.expanded,
        u_model=prediction.u_model,
        difference=difference,
        curves=_curves(experiment, prediction),
        inference=inference,
        assumptions=(*prediction.solutions[0].assumptions, *_twins_alike(prediction, design)),
        warnings=list(dict.fromkeys([*warnings, *(inference.warnings if inference else ())])),
    )
