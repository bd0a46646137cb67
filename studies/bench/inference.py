"""The value of one input of a design that makes the model's slope equal the measured one."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from fem import SolveError
from geometries import Design, InputError
from geometries.design.loading import shifted
from geometries.errors import wrong_argument
from geometries.reading.fields import suggestion
from geometries.reading.quantities import Quantity
from geometries.remarks import Remark
from geometries.results import Frozen
from studies.bench.experiment import Experiment
from studies.bench.fitting import LAMBDA
from studies.bench.intervals import Part, interval
from studies.exploring.tune import crossings
from studies.uncertainty.budget import uncertain_inputs
from studies.uncertainty.sources import standard

_STEP, _STEPS = 1.25, 6
_FRICTIONS = (0.0, 0.025, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1.0)
_FRICTION_KEYS = ("mounting.friction", "piston.friction", "cylinder.friction")


@dataclass(frozen=True)
class Inference(Frozen):
    """`value` is None where no value within `span` gives the measured result.

    `value.u` is from the measurement and the design's other inputs. `u_total` adds the model's assumptions, and
    `expanded` is its half-width at 95 %.
    """

    key: str
    given: Quantity
    span: tuple[Quantity, Quantity]
    value: Quantity | None
    u_total: float | None
    expanded: float | None
    warnings: list[str]


def _freed(design: Design, key: str) -> tuple[Design, list[str]]:
    """The design without the input's range and correlations, which the measurement replaces."""
    changes: dict[str, object] = {
        "correlations": [dict(vars(c)) for c in design.file.correlations if key not in map(str.lower, c.between)],
        "unknown": {name: text for name, text in design.file.unknown.items() if name != key},
    }
    warnings: list[str] = []
    part = key.partition(".")[0]
    if key in _FRICTION_KEYS and getattr(design, part).bearing != "contact":
        changes[f"{part}.bearing"] = "contact"
        warnings.append(Remark("bearing-for-inference", f'To infer {key}, {part}.bearing is taken as "contact".'))
    return design.replace(changes), warnings


def _searches(key: str, given: float) -> list[list[float]]:
    """Ever wider sets of values about the design's, so that the nearest answer is found."""
    if key in _FRICTION_KEYS:
        nearest_first = sorted({given, *_FRICTIONS}, key=lambda friction: abs(friction - given))
        return [sorted(nearest_first[:count]) for count in range(2, len(nearest_first) + 1)]
    return [sorted(given * _STEP ** np.arange(-reach, reach + 1)) for reach in range(1, _STEPS + 1)]


def infer_input(experiment: Experiment, design: Design, key: object) -> Inference:
    from GTC import reporting

    if not isinstance(key, str):
        raise wrong_argument("infer", key, 'a key of the design, such as "cylinder.clearance"')
    key = key.strip().lower()
    design, warnings = _freed(design, key)
    designs, measured = experiment.designs(design), experiment.fit.parameters[LAMBDA]
    inputs = uncertain_inputs(designs[0])
    if key not in inputs or not (inputs[key] or key in _FRICTION_KEYS):
        raise InputError(
            f'--infer "{key}" is not an input to which {design.document.label} gives a value other than zero. '
            f"{suggestion(key, inputs)}"
        )
    given, reached = inputs[key], [float(inputs[key])]

    @cache
    def miss(value: float) -> float:
        try:
            slope = experiment.plain_slope([shifted(one, {key: value}) for one in designs])
        except (InputError, SolveError):
            return np.nan
        reached.append(value)
        return slope - measured.interval.value

    size = 0.1 if key in _FRICTION_KEYS else abs(given)
    roots = next((found for values in _searches(key, given) if (found := crossings(miss, values, 1e-5 * size))), [])
    span = given.at(min(reached)), given.at(max(reached))
    if not roots:
        return Inference(key, given, span, value=None, u_total=None, expanded=None, warnings=warnings)

    root = min(roots, key=lambda value: abs(value - given))
    probe = Quantity(root, given.kind, given.unit, 1e-3 * max(abs(root), size))
    prediction = experiment.predict([one.replace({key: probe}) for one in designs])
    number = next(source.number for source in prediction.budget.sources if source.key == key)
    sensitivity = float(reporting.sensitivity(prediction.slope, number))
    all_else = standard(measured.shared - (prediction.slope - sensitivity * number))
    slope = interval(0.0, [Part.of(all_else), *measured.type_a.values()])
    widths = math.sqrt(max(slope.u**2 - prediction.u_model**2, 0)), slope.u, slope.expanded
    u, u_total, expanded = (width / abs(sensitivity) if sensitivity else math.inf for width in widths)
    if expanded > max(abs(root), size):
        text = f"The measurement says little about {key}: the uncertainty exceeds the value, and is only a rough one."
        warnings.append(Remark("weak-inference", text))
    value = Quantity(root, given.kind, given.unit, u)
    return Inference(key, given, span, value=value, u_total=u_total, expanded=expanded, warnings=warnings)
