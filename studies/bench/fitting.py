"""A₀ and λ fitted to areas against pressure.

What all readings share, such as the reference's area, is carried through the fit by GTC, and so does not average away.
What differs between readings, loads and series is judged from the readings themselves: see `scatter`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from geometries import InputError
from geometries.arrays import Array
from geometries.reading.fields import choose
from geometries.results import Frozen
from studies.bench.intervals import Interval, Part, interval
from studies.bench.repeats import SeriesEffect
from studies.bench.scatter import Scatter, estimate_scatter
from studies.bench.sequence import Layout, layout_of, pressure_groups
from studies.uncertainty.sources import Uncertain, estimate, standard

FORMS = {"linear": (0, 1), "constant": (0,), "quadratic": (0, 1, 2), "tare": (0, 1, -1)}
"""The powers of the pressure in each form."""
A0, LAMBDA, QUADRATIC, TARE = "a0_m2", "lambda_per_pa", "quadratic_per_pa2", "tare_force_n"
_PARAMETERS = {0: A0, 1: LAMBDA, 2: QUADRATIC, -1: TARE}
SCATTER = "scatter about the fit"


@dataclass(frozen=True, eq=False)
class Readings(Frozen):
    """Areas, or ratios of areas, to be fitted. The `values` carry the uncertainty that readings share."""

    pressures: Array
    values: list[Uncertain]
    layout: Layout
    stated: Array | None = None
    """The standard uncertainty that each is said to have alone. The larger of this and the scatter counts."""
    expected: Array | None = None
    """What the scatter of each is thought to go as. A weighted fit goes by this, or else by the error model."""
    effects: list[SeriesEffect] = field(default_factory=list)
    """Differences between series that are known from elsewhere."""

    @property
    def estimates(self) -> Array:
        return np.array([estimate(value) for value in self.values])


@dataclass(frozen=True, eq=False)
class Parameter(Frozen):
    """One fitted parameter. `number` is a GTC number with its whole uncertainty, and `shared` has the type B alone."""

    number: Uncertain
    shared: Uncertain
    type_a: dict[str, Part]
    interval: Interval


@dataclass(frozen=True, eq=False)
class Fit(Frozen):
    """A = A₀(1 + λp + cp²) + F/p. `pressures` and `areas` are the points that were fitted: readings, or their means."""

    form: str
    weighted: bool
    readings: Readings = field(repr=False)
    on_means: bool
    parameters: dict[str, Parameter] = field(repr=False)
    """By their JSON keys."""
    model: Scatter = field(repr=False)
    estimator: Array = field(repr=False)
    """Takes the readings to the coefficient of each power of the pressure."""
    birge_ratio: float | None
    """The scatter over what the stated uncertainties allow."""

    def _number(self, key: str) -> Uncertain | None:
        return self.parameters[key].number if key in self.parameters else None

    @property
    def a0(self) -> Uncertain:
        return self._number(A0)

    @property
    def lambda_(self) -> Uncertain | None:
        return self._number(LAMBDA)

    def _points(self, of_readings: Array) -> Array:
        return self.readings.layout.means(of_readings) if self.on_means else of_readings

    @property
    def pressures(self) -> Array:
        return self._points(self.readings.pressures)

    @property
    def areas(self) -> Array:
        return self._points(self.readings.estimates)

    @property
    def residuals(self) -> Array:
        return self.areas - self.curve(self.pressures)

    @property
    def reading_residuals(self) -> Array:
        return self.readings.estimates - self.curve(self.readings.pressures)

    @property
    def dof(self) -> int:
        """Of the scatter about the curve. Repeats at one load add none."""
        return self.model.dof

    @property
    def scatter(self) -> float:
        """The standard deviation of the points' residuals."""
        return float(np.sqrt(np.sum(self.residuals**2) / (len(self.pressures) - len(self.parameters))))

    @property
    def uses_stated(self) -> bool:
        """Whether the stated uncertainties exceed the scatter, and so stand for it."""
        return self.birge_ratio is not None and self.birge_ratio <= 1

    @property
    def u_of_means(self) -> Array:
        """For each load, the relative uncertainty of its mean that it shares with no other."""
        layout, stated = self.readings.layout, self.readings.stated
        if stated is not None and self.uses_stated:
            return np.sqrt(layout.means(stated**2) / layout.counts) / estimate(self.a0)
        return np.sqrt(self.model.variances)

    @property
    def wild_readings(self) -> Array:
        """Whether each reading is an outlier, or belongs to a load that is."""
        loads = self.readings.layout.loads
        return np.isin(np.arange(len(loads)), self.model.wild_readings) | np.isin(loads, self.model.wild_loads)

    @property
    def outliers(self) -> Array:
        """Whether each point is an outlier, or the mean of one."""
        return self._points(1.0 * self.wild_readings) > 0

    @property
    def correlation(self) -> float | None:
        """Of A₀ and λ."""
        covariance = self.covariance
        if self.lambda_ is None or not covariance[0, 0] * covariance[1, 1]:
            return None
        return float(covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1]))

    @property
    def covariance(self) -> Array:
        from GTC import get_covariance

        numbers = [parameter.number for parameter in self.parameters.values()]
        return np.array([[get_covariance(one, other) for other in numbers] for one in numbers])

    def at(self, pressure: float) -> Uncertain:
        """The fitted area at a pressure, as a GTC number."""
        linear, square, tare = (
            self.parameters[key].number if key in self.parameters else 0.0 for key in (LAMBDA, QUADRATIC, TARE)
        )
        return self.a0 * (1 + linear * pressure + square * pressure**2) + tare / pressure

    def curve(self, pressures: Array) -> Array:
        """The fitted areas, without uncertainty."""
        linear, square, tare = (
            estimate(self._number(key)) if key in self.parameters else 0.0 for key in (LAMBDA, QUADRATIC, TARE)
        )
        return estimate(self.a0) * (1 + linear * pressures + square * pressures**2) + tare / pressures

    def u_of_shape(self, pressures: Array) -> Array:
        """The standard uncertainty of the curve, less what shifts it as a whole."""
        pivot = self.at(float(self.pressures.mean()))
        return np.array([standard(self.at(float(pressure)) - pivot) for pressure in pressures])

    def applied_to(self, values: Sequence[Uncertain]) -> list[Uncertain]:
        """The coefficients that the same fit gives for other values, one for each reading."""
        return _combine(self.estimator, values)


def _combine(estimator: Array, values: Sequence[Uncertain]) -> list[Uncertain]:
    """Differences from the first value keep the digits that λp of 1e-8 needs."""
    level = estimate(values[0])
    changes = [value - level for value in values]
    sums = [sum(weight * change for weight, change in zip(row, changes, strict=True)) for row in estimator.tolist()]
    return [sums[0] + level, *sums[1:]]


def _least_squares(basis: Array, spread: Array | None) -> Array:
    root = np.ones(len(basis)) if spread is None else spread.min() / spread
    return np.linalg.pinv(basis * root[:, None]) * root


def _errors(covariance: Array, dof: float) -> list[Uncertain]:
    """GTC errors with this covariance. As one ensemble they share the degrees of freedom."""
    from GTC import multiple_ureal

    variances, axes = np.linalg.eigh(covariance)
    independent = multiple_ureal([0.0] * len(axes), [1.0] * len(axes), dof)
    sizes = axes * np.sqrt(np.maximum(variances, 0))
    return [sum(size * error for size, error in zip(row, independent, strict=True)) for row in sizes.tolist()]


def _parameters(coefficients: Sequence[Uncertain], powers: Sequence[int]) -> list[Uncertain]:
    """λ and c are relative to A₀."""
    return [value / coefficients[0] if power > 0 else value for power, value in zip(powers, coefficients, strict=True)]


def _checked(readings: Readings, form: str) -> Readings:
    """Pressures too close to count as different loads are told apart more finely."""
    count = len(FORMS[form])
    if len(readings.pressures) <= count or len(pressure_groups(readings.pressures, 1e-3)) < count:
        raise InputError(
            f"a {form} fit needs {count + 1} points or more, at {count} different pressures or more. "
            "Add some, or choose a simpler form."
        )
    if len(readings.layout.counts) >= count:
        return readings
    return replace(readings, layout=replace(readings.layout, loads=layout_of(readings.pressures, within=1e-3).loads))


def fit_readings(readings: Readings, form: str = "linear", weighted: bool = False, on_means: bool = False) -> Fit:
    """With `on_means` each load counts once however often it was read, provided that there are enough loads."""
    form = choose("form", form, FORMS)
    readings = _checked(readings, form)
    powers, layout, pressures = np.array(FORMS[form]), readings.layout, readings.pressures
    on_means = on_means and len(layout.counts) > len(powers) + (0 if weighted else 1)
    # The arithmetic is done on relative values, against the pressure over its highest.
    level, highest = float(np.median(readings.estimates)), pressures.max()
    relative, basis = readings.estimates / level - 1, (pressures[:, None] / highest) ** powers
    to_si = level / highest ** powers.astype(float)

    def solver_for(spread: Array | None) -> Array:
        if not on_means:
            return _least_squares(basis, spread)
        basis_of_means = (layout.means(pressures)[:, None] / highest) ** powers
        of_means = _least_squares(basis_of_means, None if spread is None else layout.means(spread))
        return (of_means / layout.counts)[:, layout.loads]

    expected = readings.expected if readings.expected is not None and readings.expected.all() else None
    solver = solver_for(expected if weighted else None)
    residuals = relative - basis @ (solver @ relative)
    model = estimate_scatter(residuals, basis, pressures, layout, None if expected is None else expected**2)
    if weighted and expected is None and model.variances.all():
        variances = model.variances if on_means else model.variances * layout.counts
        solver = solver_for(np.sqrt(variances)[layout.loads])
    shift = solver @ residuals

    covariance, dof, birge_ratio = model.covariance(shift), float(model.dof), None
    if readings.stated is not None and readings.stated.any():
        stated = (solver * (readings.stated / level) ** 2) @ solver.T
        birge_ratio = float(np.sqrt(np.trace(covariance) / np.trace(stated)))
        if birge_ratio <= 1:
            covariance, dof = stated, np.inf
    effects = [(effect, solver @ effect.unknown_shifts) for effect in (*model.effects, *readings.effects)]
    errors = [_errors(covariance, dof), *(_errors(moves @ moves.T, effect.dof) for effect, moves in effects)]

    estimator = solver * (to_si / level)[:, None]
    shared = _combine(estimator, readings.values)
    whole = [value + float(scale) * sum(own) for value, scale, *own in zip(shared, to_si, *errors, strict=True)]
    parameters = {}
    for index, (power, number, type_b) in enumerate(
        zip(powers, _parameters(whole, FORMS[form]), _parameters(shared, FORMS[form]), strict=True)
    ):
        gradient = np.eye(len(powers))[index] * to_si
        if power > 0:
            gradient = (gradient - np.eye(len(powers))[0] * level * estimate(number)) / estimate(shared[0])
        scatter = (
            model.part(shift, gradient)
            if np.isfinite(dof)
            else Part.of(float(np.sqrt(gradient @ covariance @ gradient)))
        )
        type_a = {SCATTER: scatter}
        for effect, moves in effects:
            type_a[f"{effect.name} between series"] = Part.of(float(np.linalg.norm(gradient @ moves)), effect.dof)
        found = interval(estimate(number), [Part.of(standard(type_b)), *type_a.values()])
        parameters[_PARAMETERS[power]] = Parameter(number, type_b, type_a, found)
    return Fit(
        form=form,
        weighted=bool(weighted),
        readings=readings,
        on_means=on_means,
        parameters=parameters,
        model=model,
        estimator=estimator,
        birge_ratio=birge_ratio,
    )
