"""Flow in two dimensions (z, θ), through a gap that is out of round, offset or tilted.

What is computed is the difference from the round gap of the same mean form, with both on one mesh. The mesh's own
error then largely cancels, and a round cage gives the one-dimensional result exactly.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import splu
from skfem import Basis, BilinearForm, ElementQuad1, MeshQuad

from fem.flow.potential import Potential
from fem.polynomials import Stretches, within_any
from geometries.arrays import Array, Indices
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


def groove_places(assembly: Assembly) -> Stretches:
    """Where the grooves lie along the gap, from x = 0 at the inlet to 1 at the outlet."""
    inlet, span = assembly.inlet, assembly.outlet - assembly.inlet
    ends = [sorted(round((height - inlet) / span, 11) for height in groove) for groove in assembly.grooves]
    return tuple(sorted((start, end) for start, end in ends))


@dataclass(frozen=True, eq=False)
class _Sheet:
    """The unrolled gap, θ across and x along. Values are held by row of x and by angle."""

    angles: Array
    x: Array
    basis: Basis
    places: Indices
    """The place among those values of each of the mesh's nodes, whose first and last angle are the same."""
    unknowns: Indices
    """The unknown of each place. All round a groove, and across it, there is only one."""
    gather: csr_array
    """From the unknowns to the mesh's nodes."""


def _rows(along: int, grooves: Stretches) -> Array:
    """The x of each row: closer toward the gap's ends, on each lip of a groove, and never inside one."""
    even = np.linspace(0, 1, along + 1)
    x = (even + (1 - np.cos(np.pi * even)) / 2) / 2
    margin = 0.2 / along
    crowded = within_any(tuple((start - margin, end + margin) for start, end in grooves), x) & (x > 0) & (x < 1)
    return np.sort(np.concatenate([x[~crowded], np.ravel(grooves)]))


@lru_cache(maxsize=6)
def _sheet(around: int, along: int, grooves: Stretches) -> _Sheet:
    angles, x = np.linspace(0, 2 * np.pi, around + 1), _rows(along, grooves)
    mesh = MeshQuad.init_tensor(angles, x)
    places = np.searchsorted(x, mesh.p[1]) * around + np.searchsorted(angles, mesh.p[0]) % around
    is_new = np.ones(len(x) * around, dtype=bool)
    for start, _ in grooves:
        first = np.searchsorted(x, start) * around
        is_new[first + 1 : first + 2 * around] = False
    unknowns = np.cumsum(is_new) - 1
    gather = csr_array((np.ones(len(places)), (np.arange(len(places)), unknowns[places])))
    return _Sheet(angles[:-1], x, Basis(mesh, ElementQuad1(), intorder=2), places, unknowns, gather)


@BilinearForm
def _reynolds(u: Any, v: Any, w: Any) -> Array:
    return w.conductance * (w.slenderness * u.grad[0] * v.grad[0] + u.grad[1] * v.grad[1])


def _solve(sheet: _Sheet, potential: Potential, gap: Array, slenderness: float) -> tuple[Array, float]:
    """The pressure, by row and angle, and the conductance, for a gap given at the same places."""
    around = len(sheet.angles)

    def at_points(values: Array) -> Array:
        return np.asarray(sheet.basis.interpolate(values.ravel()[sheet.places]))

    share, inner, height = np.zeros(sheet.unknowns[-1] + 1), slice(around, -around), at_points(gap)
    share[sheet.unknowns] = np.repeat(sheet.x, around)
    is_viscous = potential.typical_gap is None
    for _ in range(100):
        conductance = (height / gap.mean()) ** 3
        if not is_viscous:
            conductance *= potential.rarefaction(height, potential.at(at_points(share[sheet.unknowns]))[0])
        by_node = _reynolds.assemble(sheet.basis, conductance=conductance, slenderness=slenderness)
        matrix = (sheet.gather.T @ by_node @ sheet.gather).tocsc()
        factors = splu(matrix[inner, inner], "MMD_AT_PLUS_A", 0.0, 1, 4, {"SymmetricMode": True, "Equil": False})
        step = factors.solve((matrix @ share)[inner])
        share[inner] -= step
        if is_viscous or np.abs(step).max() < 1e-5:
            pressure = potential.at(share)[0][sheet.unknowns].reshape(gap.shape)
            return pressure, float(share @ (matrix @ share)) * gap.mean() ** 3
    raise FloatingPointError("the rarefied flow did not settle")


def _block_means(values: Array, most: int) -> Array:
    """Means of neighbouring rows, so that at most this many are left."""
    starts = np.arange(0, len(values), -(-len(values) // most))
    return (np.add.reduceat(values, starts).T / np.diff(starts, append=len(values))).T


@lru_cache(maxsize=8)
def _out_of_round(surface: Surface, around: int, along: int) -> Surface:
    """The surface less its mean round the axis, averaged to about the mesh's size so that noise is not aliased."""
    lobes = _block_means(surface.deviation - surface.weights @ surface.deviation, around)
    heights, angles = _block_means(surface.heights, 2 * along), _block_means(surface.angles, around)
    return Surface(heights, angles, _block_means(lobes.T, 2 * along).T)


def _mesh_size(detail: int) -> tuple[int, int]:
    """The cells round the gap and along it."""
    return 36 * (detail + 1), 24 * (detail + 1)


def unresolved_area(assembly: Assembly, detail: int) -> float:
    """A bound on the relative change of area that form finer than the mesh would make: 3σ²/(h r) to second order."""
    variance = 0.0
    for surface in (assembly.form.piston, assembly.form.bore):
        if not surface.is_round:
            smooth = _out_of_round(surface, *_mesh_size(detail)).at(surface.angles, surface.heights)
            variance += float((surface.deviation - smooth).var(axis=0).mean())
    return 3 * variance / (assembly.clearance * assembly.radius)


def _results(assembly: Assembly, sheet: _Sheet, potential: Potential, piston: Array, bore: Array) -> Array:
    """The mean pressure in each row, the area less its nominal value, and the conductance, for two surfaces."""
    gap = assembly.clearance + bore - piston
    if gap.min() <= 0:
        raise FloatingPointError("the parts touch")
    slenderness = ((assembly.high - assembly.low) / assembly.radius) ** 2
    pressure, conductance = _solve(sheet, potential, gap, slenderness)
    excess = np.pi * (assembly.radius * bore + (assembly.radius + assembly.clearance + bore) * piston)
    area = -((excess[1:] + excess[:-1]) / 2 * np.diff(pressure, axis=0)).sum(axis=0).mean() / pressure[0, 0]
    return np.append(pressure.mean(axis=1), [area, conductance])


def correction(assembly: Assembly, potential: Potential, x: Array, surfaces: Array, detail: int) -> Correction:
    """Averaged over the floating part's rotation. `surfaces` are the mean deviations of piston and bore at x."""
    form, grooves, (around, along) = assembly.form, groove_places(assembly), _mesh_size(detail)
    sheet = _sheet(around, along, grooves)
    heights = assembly.inlet + (assembly.outlet - assembly.inlet) * sheet.x
    on_lands = ~within_any(grooves, x)
    piston, bore = (np.interp(sheet.x, x[on_lands], mean[on_lands])[:, None] for mean in surfaces)

    def lobes(surface: Surface, turn: float) -> Array:
        sampled = _out_of_round(surface, around, along).at(sheet.angles - turn, heights).T
        return sampled - sampled.mean(axis=1, keepdims=True)

    lean = (form.lean(heights, (assembly.low + assembly.high) / 2)[:, None] * np.exp(-1j * sheet.angles)).real
    piston_turns = assembly.floating == "piston"
    turning, fixed = (form.piston, form.bore) if piston_turns else (form.bore, form.piston)
    same_at_every_turn = turning.is_round or (fixed.is_round and not lean.any())
    by_turn = []
    for turn in np.linspace(0, 2 * np.pi, 1 if same_at_every_turn else _TURNS[min(detail, 2)], endpoint=False):
        real_piston = piston + lean + lobes(form.piston, turn if piston_turns else 0.0)
        real_bore = bore + lobes(form.bore, 0.0 if piston_turns else turn)
        by_turn.append(_results(assembly, sheet, potential, real_piston, real_bore))
    real = np.mean(by_turn, axis=0)
    even = _results(assembly, _sheet(3, along, grooves), potential, np.tile(piston, 3), np.tile(bore, 3))
    return Correction(
        sheet.x, pressure=real[:-2] - even[:-2], area=real[-2] - even[-2], flow_factor=real[-1] / even[-1]
    )
