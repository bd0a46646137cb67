"""A₀ and λ fitted to areas against pressure.

A point's uncertainty has two parts. What all points share, such as the reference's area, is carried through the fit by
GTC and so does not average away. What differs from point to point is judged from the scatter, or, in a weighted fit,
from the stated uncertainties, enlarged if the scatter exceeds them.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geometries import InputError
from geometries.arrays import Array
from geometries.reading.fields import choose
from studies.uncertainty.sources import Uncertain, estimate

FORMS = {"linear": (0, 1), "constant": (0,), "quadratic": (0, 1, 2), "tare": (0, 1, -1)}
"""The powers of the pressure in each form."""


@dataclass(frozen=True, eq=False)
class Fit:
    """A = A₀(1 + λp + cp²) + F/p. The coefficients are GTC uncertain numbers, or None where the form has none."""

    form: str
    weighted: bool
    pressures: Array
    areas: Array
    a0: Uncertain
    lambda_: Uncertain | None
    quadratic: Uncertain | None
    tare: Uncertain | None
    residuals: Array
    outliers: list[int]
    estimator: Array
    """Takes the areas to the coefficient of each power of the pressure."""
    warnings: list[str]

    @property
    def dof(self) -> int:
        return len(self.pressures) - len(FORMS[self.form])

    @property
    def scatter(self) -> float:
        """The standard deviation of the residuals."""
        return float(np.sqrt(self.residuals @ self.residuals / self.dof))

    @property
    def parameters(self) -> dict[str, Uncertain]:
        """By their JSON keys."""
        named = {
            "a0_m2": self.a0,
            "lambda_per_pa": self.lambda_,
            "quadratic_per_pa2": self.quadratic,
            "tare_force_n": self.tare,
        }
        return {key: value for key, value in named.items() if value is not None}

    def at(self, pressure: float) -> Uncertain:
        linear, square, tare = (0.0 if term is None else term for term in (self.lambda_, self.quadratic, self.tare))
        return self.a0 * (1 + linear * pressure + square * pressure**2) + tare / pressure

    def applied_to(self, areas: Sequence[Uncertain]) -> list[Uncertain]:
        """The coefficients that the same fit gives for other areas at the same pressures."""
        return _combine(self.estimator, areas)


def _combine(estimator: Array, areas: Sequence[Uncertain]) -> list[Uncertain]:
    """Differences from the first area keep the digits that λp of 1e-8 needs."""
    level = estimate(areas[0])
    sums = [sum(float(weight) * (area - level) for weight, area in zip(row, areas, strict=True)) for row in estimator]
    return [sums[0] + level, *sums[1:]]


def _outliers(residuals: Array, leverage: Array, dof: int, noise: float) -> list[int]:
    """Points whose externally studentised residual would be met by chance in under 5 % of such tables."""
    from scipy.special import stdtrit

    if dof < 2:
        return []
    own = residuals**2 / np.maximum(1 - leverage, 1e-12)
    others = np.maximum((residuals @ residuals - own) / (dof - 1), noise**2)
    return np.flatnonzero(np.sqrt(own / others) > stdtrit(dof - 1, 1 - 0.025 / len(residuals))).tolist()


def fit_areas(
    pressures: Array,
    areas: Sequence[Uncertain],
    form: str = "linear",
    weights_from: Array | None = None,
    independent: Array | None = None,
) -> Fit:
    """`areas` carry the shared uncertainty. With `weights_from`, each point weighs as 1/u².

    `independent` is the stated uncertainty that each point has alone. The larger of it and the scatter counts.
    """
    from GTC import multiple_ureal

    form = choose("form", form, FORMS)
    powers, values = np.array(FORMS[form]), np.array([estimate(area) for area in areas])
    dof, scale = len(values) - len(powers), pressures.max()
    if dof < 1 or len(np.unique(np.round(pressures / scale, 3))) < len(powers):
        raise InputError(
            f"a {form} fit needs {len(powers) + 1} points or more, at {len(powers)} different pressures or more. "
            "Add some, or choose a simpler form."
        )
    root = np.ones(len(values)) if weights_from is None else weights_from.min() / weights_from
    basis = (pressures[:, None] / scale) ** powers
    solver = np.linalg.pinv(basis * root[:, None]) * root
    residuals = values - values[0] - basis @ (solver @ (values - values[0]))
    from_scatter = (root * residuals) @ (root * residuals) / dof * (solver / root**2) @ solver.T
    stated = np.zeros_like(from_scatter) if independent is None else (solver * independent**2) @ solver.T
    birge = np.sqrt(np.trace(from_scatter) / np.trace(stated)) if stated.any() else np.inf
    warnings = [
        f"The scatter is {birge:.1f} times what the stated uncertainties allow, so the scatter is used."
    ] * bool(1.5 < birge < np.inf)
    # Independent errors along the principal axes of the covariance; as one ensemble they share the fit's dof.
    variances, axes = np.linalg.eigh(from_scatter if birge > 1 else stated)
    errors = multiple_ureal([0.0] * len(powers), [1.0] * len(powers), dof if birge > 1 else np.inf)
    spread = axes * np.sqrt(np.maximum(variances, 0)) / scale ** powers[:, None].astype(float)
    estimator = solver / scale ** powers[:, None].astype(float)
    found = {
        power: shared + sum(float(size) * error for size, error in zip(row, errors, strict=True))
        for power, shared, row in zip(powers.tolist(), _combine(estimator, areas), spread, strict=True)
    }
    relative = {power: found[power] / found[0] for power in (1, 2) if power in found}
    outliers = _outliers(root * residuals, np.einsum("ij,ji->i", basis, solver), dof, 1e-9 * values[0])
    return Fit(
        form,
        weights_from is not None,
        pressures,
        values,
        found[0],
        relative.get(1),
        relative.get(2),
        found.get(-1),
        residuals,
        outliers,
        estimator,
        warnings,
    )
