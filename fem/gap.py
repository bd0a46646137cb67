"""The gap as a small dense problem: both compliances on one set of nodes, and the undistorted form."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fem.flow.line import Grid, graded_grid
from fem.polynomials import nodes, piecewise
from fem.solid.compliance import Compliance
from geometries.arrays import Array
from geometries.shapes.assembly import Assembly
from geometries.shapes.form import least_room

_MOST_KINKS = 2000
Places = tuple[float, ...]


@dataclass(frozen=True, eq=False)
class Gap:
    """`basis` takes nodal values to the grid's points. The other arrays have the piston first and the bore second."""

    assembly: Assembly
    breaks: Array
    order: int
    grid: Grid
    basis: Array
    compliance: Array
    """Nodal displacement for a unit pressure at each of the grid's points."""
    system: Array
    jacket: Array
    form: Array
    """Mean deviation from nominal at the grid's points."""

    @property
    def length(self) -> float:
        return self.assembly.high - self.assembly.low

    def height(self, x: Array) -> Array:
        return self.assembly.low + self.length * x

    def area_terms(self, displacement: Array) -> Array:
        """π r R less its nominal value at each point, as the piston's, the cylinder's and the form's part."""
        piston, bore = self.assembly.radius, self.assembly.radius + self.assembly.clearance
        (a, b), (u, v) = self.form, displacement
        return np.pi * np.array([u * (bore + b + v / 2), v * (piston + a + u / 2), piston * b + (bore + b) * a])

    def carried(self, other: "Gap", nodal: Array) -> Array:
        """Another gap's nodal values on this one's nodes."""
        if other.order == self.order and np.array_equal(other.breaks, self.breaks):
            return nodal
        return piecewise(other.breaks, other.order, nodes(self.breaks, self.order)) @ nodal

    def narrowest(self, opening: Array) -> tuple[float, float]:
        """The least gap, over all angles and rotations, for a nodal opening; and its height."""
        x, basis, room = _probes(self)
        width = room + basis @ opening
        return float(width.min()), float(self.height(x[width.argmin()]))


@lru_cache(maxsize=4)
def _probes(gap: Gap) -> tuple[Array, Array, Array]:
    assembly, x = gap.assembly, np.concatenate([gap.grid.points, gap.grid.breaks])
    room = assembly.clearance + np.interp(gap.height(x), *least_room(assembly.form, assembly.low, assembly.high)[:2])
    return x, np.vstack([gap.basis, piecewise(gap.breaks, gap.order, gap.grid.breaks)]), room


def _joined(breaks: Sequence[Array | Places]) -> Array:
    together = np.unique(np.concatenate(breaks))
    return together[np.diff(together, append=2) > 1e-9]


@lru_cache(maxsize=4)
def _layout(order: int, kinks: Places, *parts: Places) -> tuple[Array, Grid, Array, list[tuple[Array, Array]]]:
    """The breaks of both parts together, a grid whose panels also end at the form's kinks, and its basis.

    For each part: the matrix from its nodes to the joint ones, and that from the grid's pressures to its ∫ p N dx.
    """
    breaks = _joined(parts)
    grid = graded_grid(_joined([breaks, kinks]), order + 1)
    basis = piecewise(breaks, order, grid.points)
    onto = [piecewise(np.array(part), order, nodes(breaks, order)) for part in parts]
    return breaks, grid, basis, [(matrix, (basis @ matrix).T * grid.weights) for matrix in onto]


def make_gap(assembly: Assembly, piston: Compliance, cylinder: Compliance) -> Gap:
    length = assembly.high - assembly.low
    kinks = (assembly.form.kinks(assembly.low, assembly.high) - assembly.low) / length
    places = (kinks[1 : -1 : 1 + len(kinks) // _MOST_KINKS], piston.breaks, cylinder.breaks)
    breaks, grid, basis, matrices = _layout(piston.order, *(tuple(some.tolist()) for some in places))
    compliance, outer = [], []
    for part, (onto, moments) in zip((piston, cylinder), matrices, strict=True):
        columns = onto @ (part.columns + assembly.clearance * part.per_clearance)
        compliance.append(columns[:, :-2] @ moments)
        outer.append(columns[:, -2:].T)
    system, jacket = np.swapaxes(outer, 0, 1)
    heights = assembly.low + length * grid.points
    form = np.array([assembly.form.piston.mean(heights), assembly.form.bore.mean(heights)])
    return Gap(assembly, breaks, piston.order, grid, basis, np.array(compliance), system, jacket, form)
