"""Flow along a round gap."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.flow.potential import Potential
from fem.polynomials import gauss, running_integral
from geometries.arrays import Array

CREVICES = {"zero": (0.0, 0.0), "half": (0.5, 0.5), "full": (1.0, 1.0), "linear": (1.0, 0.0)}
"""Prescribed pressures in the gap, as shares of P just inside the inlet and the outlet."""

_END_RATIO, _END_PANEL = 6.0, 3e-7


@dataclass(frozen=True, eq=False)
class Grid:
    """Gauss points in panels, from x = 0 to 1. The two ends are points too, with no weight."""

    breaks: Array
    count: int

    @cached_property
    def points(self) -> Array:
        inner = self.breaks[:-1, None] + np.diff(self.breaks)[:, None] * gauss(self.count)[0]
        return np.concatenate([[0.0], inner.ravel(), [1.0]])

    @cached_property
    def widths(self) -> Array:
        return np.diff(self.breaks)

    @cached_property
    def weights(self) -> Array:
        return np.concatenate([[0.0], np.outer(self.widths, gauss(self.count)[1]).ravel(), [0.0]])

    def integrate(self, values: Array) -> tuple[Array, Array]:
        """The integral of each column from the inlet to each point, and to each break."""
        panels = values[1:-1].reshape(len(self.widths), self.count, -1) * self.widths[:, None, None]
        at_breaks = np.zeros((len(self.breaks), panels.shape[2]))
        np.cumsum(gauss(self.count)[1] @ panels, axis=0, out=at_breaks[1:])
        inner = (at_breaks[:-1, None] + running_integral(self.count) @ panels).reshape(-1, panels.shape[2])
        at_points = np.concatenate([at_breaks[:1], inner, at_breaks[-1:]])
        return at_points.reshape(values.shape), at_breaks.reshape(-1, *values.shape[1:])


def graded_grid(breaks: Array, count: int) -> Grid:
    """Panels shrink toward both ends: into vacuum, and at 1 GPa, the pressure falls very steeply at one of them."""

    def toward_end(first: float) -> Array:
        return first / _END_RATIO ** np.arange(1, np.log(first / _END_PANEL) / np.log(_END_RATIO))

    return Grid(np.unique(np.concatenate([breaks, toward_end(breaks[1]), 1 - toward_end(1 - breaks[-2])])), count)


@dataclass(frozen=True, eq=False)
class Stream:
    """The flow through one gap. `share` is the part of the whole resistance that lies below each point."""

    grid: Grid
    potential: Potential
    gap: Array
    pressure: Array
    mobility: Array
    share: Array
    share_at_breaks: Array
    density: Array
    """Of the resistance: the slope of `share`."""
    resistance: float
    """The mean of 6/(π m h³) along the gap, so that the mass flow is Φ(P) over this and the length."""

    def drop(self) -> Array:
        """Weights that average over the pressure drop. Each panel's add up to its own exact drop."""
        falls = (self.grid.weights * self.density / self.mobility)[1:-1].reshape(-1, self.grid.count)
        panels = -np.diff(self.potential.at(self.share_at_breaks)[0])
        weights = falls * (panels / falls.sum(axis=1))[:, None]
        return np.concatenate([[0.0], weights.ravel(), [0.0]]) / panels.sum()

    def response(self, openings: Array) -> Array:
        """The change of pressure at each point for a unit of each column of `openings`.

        Exact for viscous flow, whose resistance goes as 1/h³; for rarefied flow near enough for Newton's method.
        """
        passed = self.grid.integrate((-3 * self.density / self.gap)[:, None] * openings)[0]
        return (-self.potential.total / self.mobility)[:, None] * (passed - self.share[:, None] * passed[-1])


def flow(grid: Grid, potential: Potential, gap: Array, radius: Array | float, tolerance: float = 1e-10) -> Stream:
    """`gap` and the mean `radius` are given at the grid's points."""
    viscous = 6 / (np.pi * radius * gap**3)
    local, before = viscous, 0.0
    for _ in range(200):
        passed, at_breaks = grid.integrate(local)
        share = passed / passed[-1]
        pressure, mobility = potential.at(share)
        if potential.typical_gap is None or np.abs(share - before).max() < tolerance:
            break
        local, before = viscous / potential.rarefaction(gap, pressure), share
    else:
        raise FloatingPointError("the rarefied flow did not settle")
    return Stream(
        grid, potential, gap, pressure, mobility, share, at_breaks / passed[-1], local / passed[-1], passed[-1]
    )


def prescribed(grid: Grid, crevice: str) -> tuple[Array, Array]:
    """The pressure as a share of P, and the weights of its drop, some of which is in steps at the two ends."""
    inlet, outlet = CREVICES[crevice]
    drop = grid.weights * (inlet - outlet)
    drop[[0, -1]] = 1 - inlet, outlet
    return inlet + (outlet - inlet) * grid.points, drop
