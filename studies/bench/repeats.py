"""What readings repeated at one load tell: their scatter, the differences between series, and the hysteresis.

All values are relative to the area. Variances between series come from an analysis of variance by fitted constants.
"""

from dataclasses import dataclass, replace

import numpy as np

from geometries.arrays import Array
from geometries.results import Frozen
from studies.bench.candidates import RESOLUTION, Candidates, log_likelihood, solve_candidates
from studies.bench.intervals import Interval, Part, interval
from studies.bench.sequence import Layout

_TILT_CHANCE = 0.01
"""Series are given slopes of their own where chance alone would make them differ as much less often than this."""


@dataclass(frozen=True, eq=False)
class SeriesEffect(Frozen):
    """Errors that shift several readings at once: each column of `shifts` is one standard deviation of one of them."""

    name: str
    """"offset" or "tilt"."""
    shifts: Array
    dof: float
    is_resolved: bool = False
    """Whether the readings tell how each series differs from the mean of them all."""

    @property
    def unknown_shifts(self) -> Array:
        """As `shifts`, for what the readings cannot tell. Of resolved series that is the error of their mean."""
        if not self.is_resolved:
            return self.shifts
        return self.shifts.sum(axis=1, keepdims=True) / np.sqrt(self.shifts.shape[1])


@dataclass(frozen=True, eq=False)
class Repeats:
    fits: Candidates
    """Of the readings about the means of their loads, with series and direction taken off."""
    effects: list[SeriesEffect]
    hysteresis: Interval | None
    of_series: Array
    """For each reading, how far its series lies from the mean of all series."""


def _independent(columns: Array) -> Array:
    """Orthonormal columns that span the same space."""
    vectors, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return vectors[:, sizes > 1e-8]


def _beyond(known: Array, columns: Array) -> Array:
    """What the columns hold that the known ones cannot explain."""
    span = _independent(known)
    return columns - span @ (span.T @ columns)


def _variance_between(explained: Array, values: Array, noise: float) -> tuple[float, int]:
    """The variance of random coefficients of these columns, from how much they explain beyond the noise."""
    span = _independent(explained)
    dof = span.shape[1]
    if not dof:
        return 0.0, 0
    return max(0.0, float(np.sum((span.T @ values) ** 2) - dof * noise) / float(np.sum(explained**2))), dof


def _slopes_differ(level: Candidates, tilted: Candidates, best: int) -> bool:
    from scipy.special import fdtrc

    added = level.dof - tilted.dof
    if added < 1 or tilted.dof < 1:
        return False
    noise = max(tilted.squares[best] / tilted.dof, RESOLUTION**2 / tilted.variances[best].min())
    ratio = max(level.squares[best] - tilted.squares[best], 0.0) / added / noise
    return fdtrc(added, tilted.dof, ratio) < _TILT_CHANCE


def _most_likely(fits: Candidates, log_prior: Array) -> int:
    return int(np.argmax(log_prior + log_likelihood(fits.log_determinant, fits.squares, fits.dof)))


def _hysteresis(
    direction: Array, series: Array, values: Array, noise: Part, effects: list[SeriesEffect], roots: Array
) -> Interval | None:
    """Down less up: within each series where they go both ways, else between series. The arrays are weighted."""
    contrast = _beyond(series, direction)
    if np.abs(contrast).max() < 1e-8:
        contrast = direction
    if np.abs(contrast).max() < 1e-8:
        return None
    weights = contrast[:, 0] / np.sum(contrast**2)
    size = float(np.linalg.norm(weights))
    parts = [Part(size * noise.u, size * noise.half_width)]
    parts += [Part.of(float(np.linalg.norm(weights / roots @ effect.shifts)), effect.dof) for effect in effects]
    return interval(float(weights @ values), parts)


def _series_departures(effects: list[SeriesEffect], weighted_shifts: list[Array], values: Array, noise: float) -> Array:
    """Their most probable sizes, reading by reading: the less that series differ, the more of it counts as noise."""
    columns = np.hstack(weighted_shifts)
    count = columns.shape[1]
    sizes = np.linalg.lstsq(np.vstack([columns, np.sqrt(noise) * np.eye(count)]), np.append(values, np.zeros(count)))[0]
    by_effect = np.split(sizes, len(effects))
    return np.sum([effect.shifts @ (own - own.mean()) for effect, own in zip(effects, by_effect, strict=True)], axis=0)


def analyse_repeats(
    residuals: Array, basis: Array, pressures: Array, layout: Layout, variances: Array, log_prior: Array
) -> Repeats:
    """`residuals` are about the curve whose `basis` is given. `variances` has a candidate in each row, by load."""

    def centred(columns: Array) -> Array:
        return columns - layout.means(columns)[layout.loads]

    def fitted(*columns: Array) -> Candidates:
        freedom = 1 - 1 / layout.counts[layout.loads]
        span = _independent(centred(np.hstack(columns)))
        return solve_candidates(span, centred(residuals), variances[:, layout.loads], freedom)

    in_series = np.eye(layout.series.max() + 1)[layout.series]
    descending = np.zeros((len(residuals), 1)) if layout.descending is None else 1.0 * layout.descending[:, None]
    slopes = in_series * (pressures / pressures.max())[:, None]
    fits, tilted = fitted(in_series, descending), fitted(in_series, descending, slopes)
    has_tilts = _slopes_differ(fits, tilted, _most_likely(fits, log_prior)) and _slopes_differ(
        fits, tilted, _most_likely(tilted, log_prior)
    )
    if has_tilts:
        fits = tilted
    best = _most_likely(fits, log_prior)
    noise = float(fits.squares[best]) / fits.dof if fits.dof else 0.0
    roots = np.sqrt(fits.variances[best])

    def weighted(columns: Array) -> Array:
        return centred(columns) / roots[:, None]

    values = centred(residuals) / roots
    variance, dof = _variance_between(_beyond(weighted(descending), weighted(in_series)), values, noise)
    if not dof:  # one series up and one down: their difference may as well be that of any two series
        variance, dof = _variance_between(weighted(in_series), values, noise)
    if not dof and layout.series.any():  # no two series share a load, so the curve has to join them
        apart = _beyond(basis, in_series)
        left = _beyond(apart, _beyond(basis, residuals[:, None]))
        left_dof = len(residuals) - basis.shape[1] - _independent(apart).shape[1]
        variance, dof = _variance_between(apart, residuals, float(np.sum(left**2)) / max(left_dof, 1))
    effects = [SeriesEffect("offset", np.sqrt(variance) * in_series, dof)] if dof else []
    if has_tilts:
        pivot = np.average(pressures, weights=roots**-2)
        tilts = in_series * (pressures / pivot - 1)[:, None]
        level = weighted(np.hstack([in_series, descending]))
        variance, dof = _variance_between(_beyond(level, weighted(tilts)), values, noise)
        effects.append(SeriesEffect("tilt", np.sqrt(variance) * tilts, dof))
    # Where a series has skipped some loads, its offset would otherwise pass for an error of the other loads.
    of_series = np.zeros(len(residuals))
    if effects and _independent(weighted(in_series)).shape[1] == in_series.shape[1] - 1:
        effects = [replace(effect, is_resolved=True) for effect in effects]
        of_series = _series_departures(effects, [weighted(effect.shifts) for effect in effects], values, noise)
    hysteresis = None
    if fits.dof:
        scatter = Part.of(np.sqrt(noise), fits.dof)
        hysteresis = _hysteresis(weighted(descending), weighted(in_series), values, scatter, effects, roots)
    return Repeats(fits, effects, hysteresis, of_series)
