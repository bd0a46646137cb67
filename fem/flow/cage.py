"""Flow in two dimensions (z, θ), through a gap that is out of round, offset or tilted.

What is computed is the difference from the round gap of the same mean form, with both on one mesh. The mesh's own
error then largely cancels, and a round cage gives the one-dimensional result exactly.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from skfem import Basis, BilinearForm, ElementQuad1, MeshQuad

from fem.flow.potential import Potential
from fem.sparse import factorise
from geometries.arrays import Array
from geometries.shapes.assembly import Assembly
from geometries.shapes.form import Surface

_TURNS = (5, 7, 11)
"""Positions of the piston over one turn. Primes, so that no common lobing keeps step with them."""


@dataclass(frozen=True, eq=False)
class Correction:
    """What the departure from roundness adds to the round gap's results."""

    x: Array
    pressure: Array
    """To the mean pressure round the gap, at each x."""
    area: float
    flow_factor: float


ROUND = Correction(np.array([0.0, 1.0]), np.zeros(2), 0.0, 1.0)


@dataclass(frozen=True, eq=False)
class _Sheet:
    """The unrolled gap, θ across and x along. `wrap` joins its two long edges."""

    angles: Array
    x: Array
    basis: Basis
    wrap: csr_array


@lru_cache(maxsize=6)
def _sheet(around: int, along: int) -> _Sheet:
    even = np.linspace(0, 1, along + 1)
    angles, x = np.linspace(0, 2 * np.pi, around + 1), (even + (1 - np.cos(np.pi * even)) / 2) / 2
    mesh = MeshQuad.init_tensor(angles, x)
    place = np.searchsorted(x, mesh.p[1]) * around + np.searchsorted(angles, mesh.p[0]) % around
    wrap = csr_array((np.ones(len(place)), (np.arange(len(place)), place)))
    return _Sheet(angles[:-1], x, Basis(mesh, ElementQuad1(), intorder=2), wrap)


@BilinearForm
def _reynolds(u: Any, v: Any, w: Any) -> Array:
    return w.conductance * (w.slenderness * u.grad[0] * v.grad[0] + u.grad[1] * v.grad[1])


def _solve(sheet: _Sheet, potential: Potential, gap: Array, slenderness: float) -> tuple[Array, float]:
    """The pressure, by height (rows) and angle, and the conductance, for a gap given at the same nodes."""
    around = len(sheet.angles)

    def at_points(nodal: Array) -> Array:
        return np.asarray(sheet.basis.interpolate(sheet.wrap @ nodal.ravel()))

    share, inner, height = np.repeat(sheet.x, around), slice(around, -around), at_points(gap)
    for _ in range(100):
        rarefaction = (
            1.0 if potential.typical_gap is None else potential.rarefaction(height, potential.at(at_points(share))[0])
        )
        conductance = (height / gap.mean()) ** 3 * rarefaction
        matrix = (
            sheet.wrap.T
            @ _reynolds.assemble(sheet.basis, conductance=conductance, slenderness=slenderness)
            @ sheet.wrap
        )
        step = factorise(matrix.tocsr()[inner, inner]).solve((matrix @ share)[inner])
        share[inner] -= step
        if potential.typical_gap is None or np.abs(step).max() < 1e-5:
            return potential.at(share)[0].reshape(gap.shape), float(share @ (matrix @ share)) * gap.mean() ** 3
    raise FloatingPointError("the rarefied flow did not settle")


def _blocks(values: Array, most: int) -> Array:
    """Means of neighbouring rows, so that at most this many are left."""
    starts = np.arange(0, len(values), -(-len(values) // most))
    return (np.add.reduceat(values, starts).T / np.diff(starts, append=len(values))).T


@lru_cache(maxsize=8)
def _out_of_round(surface: Surface, around: int, along: int) -> Surface:
    """The surface less its mean round the axis, averaged to about the mesh's size so that noise is not aliased."""
    lobes = _blocks(surface.deviation - surface.weights @ surface.deviation, around)
    return Surface(_blocks(surface.heights, 2 * along), _blocks(surface.angles, around), _blocks(lobes.T, 2 * along).T)


def _mesh_size(detail: int) -> tuple[int, int]:
    return 36 * (detail + 1), 24 * (detail + 1)


def unresolved_area(assembly: Assembly, detail: int) -> float:
    """A bound on the relative change of area that form finer than the mesh would make: 3σ²/(h r) to second order."""
    variance = 0.0
    for surface in (assembly.form.piston, assembly.form.bore):
        if not surface.is_round:
            smooth = _out_of_round(surface, *_mesh_size(detail)).at(surface.angles, surface.heights)
            variance += float((surface.deviation - smooth).var(axis=0).mean())
    return 3 * variance / (assembly.clearance * assembly.radius)


def correction(assembly: Assembly, potential: Potential, x: Array, surfaces: Array, detail: int) -> Correction:
    """Averaged over the piston's rotation. `surfaces` are the mean deviations of piston and bore at x."""
    form, length, size = assembly.form, assembly.high - assembly.low, _mesh_size(detail)
    sheet = _sheet(*size)
    heights = assembly.low + length * sheet.x
    piston, bore = (np.interp(sheet.x, x, mean)[:, None] for mean in surfaces)

    def lobes(surface: Surface, turn: float) -> Array:
        sampled = _out_of_round(surface, *size).at(sheet.angles - turn, heights).T
        return sampled - sampled.mean(axis=1, keepdims=True)

    def results(sheet: _Sheet, piston: Array, bore: Array) -> Array:
        gap = assembly.clearance + bore - piston
        if gap.min() <= 0:
            raise FloatingPointError("the parts touch")
        pressure, conductance = _solve(sheet, potential, gap, (length / assembly.radius) ** 2)
        excess = np.pi * (assembly.radius * bore + (assembly.radius + assembly.clearance + bore) * piston)
        area = -((excess[1:] + excess[:-1]) / 2 * np.diff(pressure, axis=0)).sum(axis=0).mean() / pressure[0, 0]
        return np.append(pressure.mean(axis=1), [area, conductance])

    lean = (form.lean(heights, assembly.low + length / 2)[:, None] * np.exp(-1j * sheet.angles)).real
    still = form.piston.is_round or (form.bore.is_round and not lean.any())
    turns = np.linspace(0, 2 * np.pi, 1 if still else _TURNS[min(detail, 2)], endpoint=False)
    real_bore = bore + lobes(form.bore, 0.0)
    real = np.mean([results(sheet, piston + lean + lobes(form.piston, turn), real_bore) for turn in turns], axis=0)
    even = results(_sheet(3, size[1]), np.tile(piston, 3), np.tile(bore, 3))
    return Correction(sheet.x, real[:-2] - even[:-2], real[-2] - even[-2], real[-1] / even[-1])
