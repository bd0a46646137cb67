"""The plane Poiseuille coefficient G(δ) of the BGK equation with diffuse walls, by discrete ordinates.

With x in mean free paths from the middle of a gap 2a = δ, the even part ψ of the distribution at speed ξ obeys
−ξ² ψ'' + ψ − u = 1/2, where u is the Maxwellian mean of ψ, and ψ + ξ ψ' = 0 at the wall. Its solution is a parabola
plus one wall layer cosh(x/ν) for each root ν of Σ w ξ²/(ν² − ξ²) = 0, and G = 2 ū/δ.
"""

from functools import cache

import numpy as np

from geometries.arrays import Array

_RANGE = np.log([1e-4, 1e4])


def _ordinates() -> tuple[Array, Array, Array]:
    """Speeds, evenly spaced in their logarithm; their weights; and the roots, one between each two speeds."""
    speeds = np.exp(np.arange(-15, 1.6, 0.35))
    weights = speeds * np.exp(-(speeds**2))
    low, high = speeds[:-1], speeds[1:]
    for _ in range(52):
        roots = (low + high) / 2
        above = (weights * speeds**2 / (roots[:, None] ** 2 - speeds**2)).sum(axis=1) > 0
        low, high = np.where(above, roots, low), np.where(above, high, roots)
    return speeds, weights / weights.sum(), roots


def _beyond_viscous(delta: Array) -> Array:
    """G − δ/6. The parabola's own mean is that δ/6."""
    speeds, weights, roots = _ordinates()
    half, xi = delta[:, None] / 2, speeds[:, None]
    curvature = 1 / (4 * weights @ speeds**2)
    layers = roots**2 / (roots**2 - xi**2) * (1 + xi / roots * np.tanh(half / roots)[:, None, :])
    matrix = np.concatenate([np.ones((*layers.shape[:2], 1)), layers], axis=2)
    amplitudes = np.linalg.solve(matrix, (2 * curvature * speeds * (speeds + half))[..., None])[..., 0]
    in_layers = (amplitudes[:, 1:] * np.tanh(half / roots) * roots / half).sum(axis=1)
    return 2 * (amplitudes[:, 0] - 0.5 + in_layers) / delta


@cache
def _table() -> tuple[Array, Array]:
    smooth = np.polynomial.Chebyshev.interpolate(lambda x: _beyond_viscous(np.exp(x)), 39, _RANGE)
    grid = np.linspace(_RANGE[0], _RANGE[1], 4000)
    return grid, smooth(grid)


def poiseuille_coefficient(delta: Array) -> Array:
    """G for a rarefaction parameter δ above zero. Beyond the table it follows its two asymptotes."""
    logarithm = np.log(delta)
    return delta / 6 + np.interp(logarithm, *_table()) + np.maximum(_RANGE[0] - logarithm, 0) / np.sqrt(np.pi)


def enhancement(delta: Array) -> Array:
    """The rarefied flow over the viscous one."""
    return 6 * poiseuille_coefficient(delta) / delta
