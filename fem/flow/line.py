"""Flow along a round gap. x runs from 0 at the inlet to 1 at the outlet."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.flow.potential import Potential
from fem.polynomials import Stretches, gauss, running_integral, within_any
from geometries.arrays import Array

CREVICES = {"zero": (0.0, 0.0), "half": (0.5, 0.5), "full": (1.0, 1.0), "linear": (1.0, 0.0)}
"""Prescribed pressures in the gap, as shares of P just inside the inlet and the outlet."""

_GROOVE_WIDTH = 1.0
"""The gap that the flow meets in a groove, in metres: so wide that it has no resistance to the last digit."""
_END_RATIO = 6.0
_END_PANEL = 3e-7
"""Toward each end of the gap, the panels shrink by this ratio down to this width."""
_FEW_POINTS = 300
"""Up to this many points, one matrix integrates faster than a sum over the panels."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Gauss points in panels, `count` in each. The two ends are points too, with no weight."""

    breaks: Array
    count: int
    grooves: Stretches = ()

    @cached_property
    def widths(self) -> Array:
        return np.diff(self.breaks)

    @cached_property
    def points(self) -> Array:
        inner = self.breaks[:-1, None] + self.widths[:, None] * gauss(self.count)[0]
        return np.concatenate([[0.0], inner.ravel(), [1.0]])

    @cached_property
    def weights(self) -> Array:
        return np.concatenate([[0.0], np.outer(self.widths, gauss(self.count)[1]).ravel(), [0.0]])

    @cached_property
    def lands(self) -> Array:
        """Which points lie between the working surfaces, and not in a groove."""
        return ~within_any(self.grooves, self.points)

    def as_flowed(self, gap: Array) -> Array:
        """The gap with its grooves opened."""
        return np.where(self.lands, gap, _GROOVE_WIDTH) if self.grooves else gap

    @cached_property
    def _integrator(self) -> Array:
        panels, count = len(self.widths), self.count
        matrix = np.tri(len(self.points), k=-1) * self.weights
        own = 1 + np.arange(panels * count).reshape(panels, count)
        matrix[own[:, :, None], own[:, None, :]] = self.widths[:, None, None] * running_integral(count)
        return matrix

    def integrate(self, values: Array) -> Array:
        """The integral from the inlet to each point, of one function or of each column."""
        if values.ndim == 1 and len(values) <= _FEW_POINTS:
            return self._integrator @ values
        panels = values[1:-1].reshape(len(self.widths), self.count, -1)
        whole = (gauss(self.count)[1] * self.widths[:, None])[:, None] @ panels
        passed = whole.cumsum(axis=0)
        inner = (running_integral(self.count) * self.widths[:, None, None]) @ panels
        inner[1:] += passed[:-1]
        at_points = np.concatenate([np.zeros_like(passed[0]), inner.reshape(-1, panels.shape[2]), passed[-1]])
        return at_points.reshape(values.shape)


def graded_grid(breaks: Array, count: int, grooves: Stretches = ()) -> Grid:
    """Panels shrink toward both ends: into vacuum, and at 1 GPa, the pressure falls very steeply at one of them."""

    def toward_end(first: float) -> Array:
        return first / _END_RATIO ** np.arange(1, np.log(first / _END_PANEL) / np.log(_END_RATIO))

    graded = np.concatenate([breaks, toward_end(breaks[1]), 1 - toward_end(1 - breaks[-2])])
    return Grid(np.unique(graded), count, grooves)


@dataclass(frozen=True, eq=False)
class Stream:
    """The flow through one gap. `share` is the part of the whole resistance that lies before each point."""

    grid: Grid
    potential: Potential
    gap: Array
    pressure: Array
    mobility: Array
    share: Array
    density: Array
    """Of the resistance: the slope of `share`."""
    resistance: float
    """The mean of 6/(π m h³) along the gap, so that the mass flow is Φ(P) over this and the length."""

    def drop(self) -> Array:
        """Weights that average over the pressure drop. Each panel's add up to its own exact drop."""
        spent = (self.grid.weights * self.density)[1:-1].reshape(-1, self.grid.count)
        share_at_breaks = np.zeros(len(spent) + 1)
        spent.sum(axis=1).cumsum(out=share_at_breaks[1:])
        pressure_at_breaks = self.potential.at(share_at_breaks / share_at_breaks[-1])[0]
        panel_drops = (pressure_at_breaks[:-1] - pressure_at_breaks[1:]) / pressure_at_breaks[0]
        falls = spent / self.mobility[1:-1].reshape(spent.shape)
        weights = np.zeros(len(self.share))
        weights[1:-1] = (falls * (panel_drops / falls.sum(axis=1))[:, None]).ravel()
        return weights

    def response(self, openings: Array) -> Array:
        """The change of pressure at each point for a unit of each column of `openings`.

        Exact for viscous flow, whose resistance goes as 1/h³; for rarefied flow near enough for Newton's method.
        """
        passed = self.grid.integrate((3 * self.density / self.gap)[:, None] * openings)
        passed -= self.share[:, None] * passed[-1]
        passed *= (self.potential.total / self.mobility)[:, None]
        return passed


def flow(
    grid: Grid,
    potential: Potential,
    gap: Array,
    radius: Array | float,
    tolerance: float = 1e-10,
    near: Array | None = None,
) -> Stream:
    """`gap` and the mean `radius` are given at the grid's points.

    Rarefied flow is iterated until its shares are within the `tolerance`, from the pressures `near` if there are any.
    """
    gap = grid.as_flowed(gap)
    viscous = (6 / np.pi) / (radius * gap * gap * gap)
    is_viscous = potential.typical_gap is None
    local = viscous if is_viscous or near is None else viscous / potential.rarefaction(gap, near)
    before = 0.0
    for _ in range(200):
        passed = grid.integrate(local)
        resistance = passed[-1]
        share = passed / resistance
        pressure, mobility = potential.at(share)
        if is_viscous or np.abs(share - before).max() < tolerance:
            return Stream(grid, potential, gap, pressure, mobility, share, local / resistance, resistance)
        local, before = viscous / potential.rarefaction(gap, pressure), share
    raise FloatingPointError("the rarefied flow did not settle")


def prescribed(grid: Grid, crevice: str) -> tuple[Array, Array]:
    """The pressure as a share of P, and the weights of its drop, some of which is in steps at the two ends.

    A linear drop is linear along the lands, and level in each groove.
    """
    inlet, outlet = CREVICES[crevice]
    passed = grid.integrate(grid.lands.astype(float))
    drop = grid.weights * grid.lands * ((inlet - outlet) / passed[-1])
    drop[0], drop[-1] = 1 - inlet, outlet
    return inlet + (outlet - inlet) * passed / passed[-1], drop
