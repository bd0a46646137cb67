"""A cross-float's areas by load, with all that a later fit of them needs."""

from dataclasses import dataclass

import numpy as np

from geometries.arrays import Array
from geometries.results import Frozen
from studies.bench.candidates import RESOLUTION
from studies.bench.fitting import Fit
from studies.uncertainty.sources import Uncertain, estimate, standard


@dataclass(frozen=True, eq=False)
class Means(Frozen):
    """Standard uncertainties are in the unit of the `values`. `type_a` is nan for a lone reading."""

    pressures: Array
    counts: Array
    values: Array
    type_a: Array
    type_b: Array
    pooled: Array
    """The scatter of each mean by the error model, which has all loads to judge from."""
    shared_errors: list[Array]
    """The type B as independent, signed errors, each of which moves all the means at once."""
    series_errors: dict[str, Array]
    """The same for the offsets and the tilts between series."""
    series_dof: float | None

    @property
    def u(self) -> Array:
        return np.hypot(np.nan_to_num(self.type_a), self.type_b)


def _shared_errors(pressures: Array, means: list[Uncertain]) -> list[Array]:
    """The principal components of the means' covariance, within the shapes that any form of fit can see."""
    from GTC import get_covariance

    shapes = np.linalg.qr((pressures[:, None] / pressures.max()) ** np.array([0, 1, 2, -1]))[0]
    amounts = [sum(weight * mean for weight, mean in zip(shape, means, strict=True)) for shape in shapes.T.tolist()]
    variances, axes = np.linalg.eigh([[get_covariance(one, other) for other in amounts] for one in amounts])
    errors = (shapes @ axes * np.sqrt(np.maximum(variances, 0))).T[::-1]
    return [
        error * np.sign(error[-1] or 1) for error in errors if np.abs(error).max() > RESOLUTION * estimate(means[0])
    ]


def means_of(fit: Fit) -> Means:
    readings, layout, level = fit.readings, fit.readings.layout, estimate(fit.a0)
    pressures, estimates, members = layout.means(readings.pressures), readings.estimates, layout.members()
    means = [sum(readings.values[index] for index in group) / len(group) for group in members]
    series_errors = {}
    for effect in fit.model.effects:
        shifts = layout.means(effect.unknown_shifts) * level
        series_errors[effect.name] = np.linalg.norm(shifts, axis=1) * np.sign(shifts.sum(axis=1))
    return Means(
        pressures=pressures,
        counts=layout.counts,
        values=layout.means(estimates),
        type_a=np.array([estimates[g].std(ddof=1) / np.sqrt(len(g)) if len(g) > 1 else np.nan for g in members]),
        type_b=np.array([standard(mean) for mean in means]),
        pooled=np.sqrt(fit.model.variances) * level,
        shared_errors=_shared_errors(pressures, means),
        series_errors=series_errors,
        series_dof=min((effect.dof for effect in fit.model.effects), default=None),
    )
