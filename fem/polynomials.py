"""Polynomials on the interval from 0 to 1. The cached tables are constants, keyed on an order or a count."""

from functools import cache

import numpy as np

from geometries.arrays import Array
from geometries.results import frozen


@cache
def gauss(count: int) -> tuple[Array, Array]:
    """Points and weights."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return frozen(((points + 1) / 2, weights / 2))


@cache
def running_integral(count: int) -> Array:
    """The matrix that takes values at the Gauss points to the integral from 0 up to each."""
    points, powers = gauss(count)[0], np.arange(1, count + 1)
    return frozen((points[:, None] ** powers / powers) @ np.linalg.inv(np.vander(points, increasing=True)))


@cache
def _coefficients(order: int) -> Array:
    return np.linalg.inv(np.vander(np.linspace(0, 1, order + 1), increasing=True))


def lagrange(order: int, points: Array) -> Array:
    """Each equally spaced Lagrange polynomial (columns) at each point (rows): an element's trace on its side."""
    return np.vander(points, order + 1, increasing=True) @ _coefficients(order)


def lagrange_slopes(order: int, points: Array) -> Array:
    return (np.vander(points, order, increasing=True) * np.arange(1, order + 1)) @ _coefficients(order)[1:]


def nodes(breaks: Array, order: int) -> Array:
    """The nodes of continuous piecewise polynomials."""
    inner = breaks[:-1, None] + np.diff(breaks)[:, None] * np.arange(order) / order
    return np.append(inner, breaks[-1])


def piecewise(breaks: Array, order: int, points: Array) -> Array:
    """The matrix that takes values at `nodes` to values at the points."""
    piece = breaks[1:-1].searchsorted(points, side="right")
    start, end = breaks[piece], breaks[piece + 1]
    matrix = np.zeros((len(points), (len(breaks) - 1) * order + 1))
    columns = piece[:, None] * order + np.arange(order + 1)
    matrix[np.arange(len(points))[:, None], columns] = lagrange(order, (points - start) / (end - start))
    return matrix


Stretches = tuple[tuple[float, float], ...]
"""Parts of the interval, each as its start and its end."""


def within_any(stretches: Stretches, points: Array) -> Array:
    """Which points lie inside a stretch, and not at one of its ends."""
    inside = np.zeros(len(points), dtype=bool)
    for start, end in stretches:
        inside |= (points > start + 1e-9) & (points < end - 1e-9)
    return inside
