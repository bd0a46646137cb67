"""The error model of a run, estimated from its readings. All values are relative to the area.

    reading = curve + error of its load + error of its series + relative scatter + scatter in force / p

Repeats share the error of their load, so the size of the curve's error is judged from the means of the loads alone.
How that error is spread over the pressures is seldom certain. So each of a range of candidates is tried, and counts by
how probable the readings make it.
"""

from dataclasses import dataclass

import numpy as np

from geometries.arrays import Array
from geometries.results import Frozen
from studies.bench.candidates import (
    RESOLUTION,
    Candidates,
    chance_of_residuals,
    log_likelihood,
    probabilities,
    solve_candidates,
)
from studies.bench.intervals import NORMAL_FACTOR, Interval, Part, mixture_half_width
from studies.bench.repeats import SeriesEffect, analyse_repeats
from studies.bench.sequence import Layout

_PRIOR_RELATIVE, _PRIOR_MIXED, _PRIOR_FORCE = 0.45, 0.22, 0.33
"""Before the readings are seen: that their scatter is all relative, of both kinds, or all in force."""
_MIXTURES = 6
_LOAD_RATIOS = np.array([0.3, 1, 3, 10, 30, 1e2, 1e3, 1e4, 1e6])
"""The candidates for the variance of a load's own error, over that which the scatter gives its mean."""
_PRIOR_NO_LOAD_ERROR, _PRIOR_LOAD_RELATIVE, _PRIOR_LOAD_FORCE = 0.3, 0.62, 0.08
_PLAIN_UNLESS_BELOW = 0.1
"""u is that of ordinary least squares unless the readings leave its assumption less probable than this."""
_FALSE_ALARMS = 0.05


@dataclass(frozen=True, eq=False)
class Components(Frozen):
    """Standard deviations, relative to the area. Those that the layout of the run cannot show are None."""

    relative: float
    in_force: float
    """In Pa: over a pressure, it is a relative scatter."""
    between_loads: float | None
    between_series: float | None


@dataclass(frozen=True, eq=False)
class Scatter(Frozen):
    """What each candidate says of the curve's coefficients. `shifts` take them from the trial curve to its best one."""

    probabilities: Array
    for_u: Array
    """The probabilities from which a standard uncertainty is stated."""
    is_uneven: bool
    """Whether the readings show a scatter that is not the same, in relative terms, at all loads."""
    shifts: Array
    covariances: Array
    dof: int
    variances: Array
    """Of the mean of each load."""
    effects: list[SeriesEffect]
    hysteresis: Interval | None
    components: Components
    wild_readings: list[int]
    wild_loads: list[int]
    chance_of_closeness: float
    """How often the means would lie this close to the curve, given the scatter of the repeats."""

    def part(self, shift: Array, gradient: Array) -> Part:
        """The error of one linear function of coefficients that lie `shift` from the trial curve's.

        u is its root mean square; or, where the error is mostly a known offset, that of the normal distribution with
        the same interval.
        """
        offsets = (shift - self.shifts) @ gradient
        scales = np.sqrt(np.maximum(self.covariances @ gradient @ gradient, 0))
        half_width = mixture_half_width(self.probabilities, offsets, scales, self.dof)
        return Part(min(float(np.sqrt(self.for_u @ (scales**2 + offsets**2))), half_width / NORMAL_FACTOR), half_width)

    def covariance(self, shift: Array) -> Array:
        """Of those coefficients."""
        offsets = shift - self.shifts
        squares = np.einsum("c,cij->ij", self.for_u, self.covariances + offsets[:, :, None] * offsets[:, None, :])
        u = np.array([self.part(shift, gradient).u for gradient in np.eye(len(shift))])
        scale = u / np.sqrt(np.maximum(squares.diagonal(), 1e-300))
        return squares * np.outer(scale, scale)


def _scatter_candidates(pressures: Array, expected: Array | None) -> tuple[Array, Array, Array]:
    """For each: the variance of a reading by load, its share that is in force at the lowest load, and its prior."""
    lowest = pressures.min()
    equal_at = np.geomspace(lowest, pressures.max(), _MIXTURES)
    in_force = np.array([0, *(equal_at**2 / (equal_at**2 + lowest**2)), 1])
    variances = 1 - in_force[:, None] + in_force[:, None] * (lowest / pressures) ** 2
    prior = np.array([_PRIOR_RELATIVE, *[_PRIOR_MIXED / _MIXTURES] * _MIXTURES, _PRIOR_FORCE])
    if expected is None or np.ptp(expected) < 1e-2 * expected.max():
        variances[0] = 1.0 if expected is None else expected / expected.max()
        return variances, in_force, prior
    return np.vstack([expected / expected.max(), variances]), np.append(0, in_force), np.append(0.7, 0.3 * prior)


def _load_candidates(of_means: Array, pressures: Array) -> tuple[Array, Array, Array]:
    """For each candidate of the scatter, those of the loads' own variances; their priors; and which are in force."""
    count, force_shape = len(_LOAD_RATIOS), pressures**-2.0 / np.exp(np.log(pressures**-2.0).mean())
    shapes = np.vstack([0 * pressures, np.outer(_LOAD_RATIOS, 1 + 0 * pressures), np.outer(_LOAD_RATIOS, force_shape)])
    prior = np.repeat(
        [_PRIOR_NO_LOAD_ERROR, _PRIOR_LOAD_RELATIVE / count, _PRIOR_LOAD_FORCE / count], [1, count, count]
    )
    typical = np.exp(np.log(of_means).mean(axis=1))
    return typical[:, None, None] * shapes, prior, np.arange(len(prior)) > count


def _median_root(variances: Array, chances: Array) -> float:
    """The standard deviation that is as likely to be too large as too small."""
    order = np.argsort(variances)
    return float(np.sqrt(variances[order][np.searchsorted(np.cumsum(chances[order]), 0.5)]))


def _wild(chances: Array, tests: int, false_alarms: float) -> list[int]:
    return np.flatnonzero(chances < false_alarms / max(tests, 1)).tolist()


def _outliers(
    residuals: Array, layout: Layout, within: Candidates, scatter_prior: Array, means: Candidates, prior: Array
) -> tuple[list[int], list[int]]:
    """Readings far from the others at their load, and loads far from the curve through the others."""
    false_alarms = _FALSE_ALARMS / 2 if min(within.dof, means.dof) >= 2 else _FALSE_ALARMS
    counts, readings = layout.counts, []
    # Two readings at a load differ from each other, which is one test; the one farther from the curve is named.
    tests = int(counts[counts > 2].sum() + (counts == 2).sum())
    for index in _wild(chance_of_residuals(within, scatter_prior), tests, false_alarms):
        at_load = np.abs(residuals[layout.loads == layout.loads[index]])
        if len(at_load) > 2 or abs(residuals[index]) == at_load.max():
            readings.append(index)
    loads = _wild(chance_of_residuals(means, prior), len(counts), false_alarms)
    readings += [int(np.flatnonzero(layout.loads == load)[0]) for load in loads if counts[load] == 1]
    return sorted(readings), [load for load in loads if load not in layout.loads[readings]]


def estimate_scatter(
    residuals: Array, basis: Array, pressures: Array, layout: Layout, expected: Array | None = None
) -> Scatter:
    """`residuals` are the readings' about a trial curve. `expected` is what their variances are thought to go as."""
    from scipy.special import fdtr

    nominal, counts = layout.means(pressures), layout.counts
    of_readings, in_force, prior = _scatter_candidates(nominal, None if expected is None else layout.means(expected))
    repeats = analyse_repeats(residuals, basis, pressures, layout, of_readings, np.log(prior))
    within = repeats.fits

    of_loads, load_prior, load_in_force = _load_candidates(of_readings / counts, nominal)
    if not within.dof:  # without repeats, a load's error is one more part of the scatter
        of_loads, load_prior, load_in_force = of_loads[:, :1], np.ones(1), load_in_force[:1]
    scatter_index, load_index = np.divmod(np.arange(len(prior) * len(load_prior)), len(load_prior))
    of_loads = of_loads[scatter_index, load_index]
    variances = of_readings[scatter_index] / counts + of_loads
    means = solve_candidates(layout.means(basis), layout.means(residuals - repeats.of_series), variances)

    log_prior = np.log(prior[scatter_index] * load_prior[load_index])
    determinant, squares = within.log_determinant[scatter_index], within.squares[scatter_index]
    log_support = log_likelihood(determinant + means.log_determinant, squares + means.squares, within.dof + means.dof)
    chances = probabilities(log_prior + log_support)
    plain = chances * ((scatter_index == 0) & ~load_in_force[load_index])
    is_rounding = np.abs(residuals).max() < RESOLUTION * 1e-3
    is_uneven = plain.sum() <= (0 if is_rounding else _PLAIN_UNLESS_BELOW)
    for_u = chances if is_uneven else plain / plain.sum()
    # With no more loads than coefficients the curve meets every mean, and only the repeats are left to judge by.
    factors = means.squares / means.dof if means.dof else squares / within.dof
    pooled = (squares + means.squares) / (within.dof + means.dof)

    offsets = [effect for effect in repeats.effects if effect.name == "offset"]
    share = in_force[scatter_index]
    relative_share = np.where(share, 1 - share, of_readings[scatter_index].mean(axis=1))
    # The prior leans to the two pure kinds, which would hide the lesser part of a mixed scatter.
    for_sizes = probabilities(log_support + np.log(load_prior[load_index])) if is_uneven else for_u
    between_loads = _median_root(pooled * of_loads.mean(axis=1), for_sizes)
    components = Components(
        relative=_median_root(pooled * relative_share, for_sizes),
        in_force=_median_root(pooled * share, for_sizes) * nominal.min(),
        between_loads=between_loads if within.dof and means.dof else None,
        between_series=float(offsets[0].shifts.max()) if offsets else None,
    )
    after_repeats = log_prior + log_likelihood(determinant, squares, within.dof)
    wild_readings, wild_loads = _outliers(residuals, layout, within, np.log(prior), means, after_repeats)
    chance_of_closeness = 1.0
    if within.dof and means.dof:
        best = int(np.argmax(np.where(load_index == 0, after_repeats, -np.inf)))
        if squares[best] > within.dof * RESOLUTION**2:
            chance_of_closeness = float(fdtr(means.dof, within.dof, factors[best] * within.dof / squares[best]))
    return Scatter(
        probabilities=chances,
        for_u=for_u,
        is_uneven=bool(is_uneven),
        shifts=means.coefficients,
        covariances=factors[:, None, None] * means.unit_covariance,
        dof=means.dof or within.dof,
        variances=(for_u * factors) @ variances,
        effects=repeats.effects,
        hysteresis=repeats.hysteresis,
        components=components,
        wild_readings=wild_readings,
        wild_loads=wild_loads,
        chance_of_closeness=chance_of_closeness,
    )
