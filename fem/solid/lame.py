"""Lamé's thick-wall formulas, applied to the section at the middle of the engagement.

Each part is taken as a long tube with the axial force that statics gives it. A pressure on any of the cylinder's
outside beside the engagement is taken to act on all of it, as in the textbook formulas.
"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from geometries.arrays import Array
from geometries.shapes.assembly import Assembly
from geometries.shapes.outline import TOLERANCE, Body, Edge, Tag


@dataclass(frozen=True)
class Layer:
    inner: float
    outer: float
    youngs_modulus: float
    poisson_ratio: float


def tube_strains(
    layers: Sequence[Layer], inside: Array | float, outside: Array | float, tension: Array | float
) -> Array:
    """u/r at the inner and at the outer surface of bonded layers, under two pressures and an axial force.

    In each layer u = A r + B/r, and all share one axial strain.
    """
    count, size = len(layers), layers[-1].outer
    strain, stress = np.zeros((2, count, 2, 2 * count + 1))
    force = np.zeros(2 * count + 1)
    for i, layer in enumerate(layers):
        shear = layer.youngs_modulus / (2 * (1 + layer.poisson_ratio))
        first = 2 * shear * layer.poisson_ratio / (1 - 2 * layer.poisson_ratio)
        for side, radius in enumerate((layer.inner, layer.outer)):
            decay = (size / radius) ** 2 if radius else 0.0
            strain[i, side, 2 * i : 2 * i + 2] = 1, decay
            stress[i, side, [2 * i, 2 * i + 1, -1]] = 2 * (first + shear), -2 * shear * decay, first
        force[[2 * i, -1]] += np.array([2 * first, first + 2 * shear]) * (layer.outer**2 - layer.inner**2) / size**2
    solid = not layers[0].inner
    rows = [np.eye(len(force))[1] if solid else stress[0, 0], stress[-1, 1], force]
    rows += [*(strain[:-1, 1] - strain[1:, 0]), *(stress[:-1, 1] - stress[1:, 0])]
    loads = np.array(np.broadcast_arrays(-inside * (not solid), -outside, tension / (np.pi * size**2)))
    return np.array([strain[0, 0], strain[-1, 1]]) @ np.linalg.inv(rows)[:, :3] @ loads


def _loads(tag: Tag) -> Array:
    """The pressure on an edge, in units of the gap's, the system's and the jacket's."""
    return np.array([tag == Tag.GAP, tag == Tag.SYSTEM, tag == Tag.JACKET], dtype=float)


def _chords(edges: Sequence[Edge]) -> list[tuple[complex, complex, Tag]]:
    lines = [([*edge.points(), edge.end], edge.tag) for edge in edges]
    return [(a, b, tag) for points, tag in lines for a, b in itertools.pairwise(points)]


def _cut(a: complex, b: complex, height: float) -> complex | None:
    return a + (b - a) * (height - a.imag) / (b.imag - a.imag) if (a.imag < height) != (b.imag < height) else None


def _tension(body: Body, height: float) -> Array:
    """From the pressures on the piece, above or below the section, that has no support."""
    below = any(edge.start.imag > height for edge in body.tagged(Tag.SUPPORT))
    upward = np.zeros(3)
    for a, b, tag in _chords(body.edges):
        middle = _cut(a, b, height) or a
        for start, end in ((a, middle), (middle, b)):
            if ((start + end).imag / 2 < height) == below:
                upward += np.pi * (end.real**2 - start.real**2) * _loads(tag)
    return -upward if below else upward


@lru_cache(maxsize=16)
def _section(body: Body, low: float, high: float) -> tuple[list[Layer], Array, Array, Array]:
    """The wall behind the working surface, the pressures inside and outside it, and its axial force."""
    height, walls = (low + high) / 2, []
    for region in body.regions:
        cuts = sorted(
            (point.real, tag) for a, b, tag in _chords(region.loop) if (point := _cut(a, b, height)) is not None
        )
        walls += [(*inner, *outer, region) for inner, outer in zip(cuts[::2], cuts[1::2], strict=True)]
    wall = [next(piece for piece in walls if Tag.GAP in (piece[1], piece[3]))]
    while wall[-1][3] == Tag.BOND:
        wall.append(min((piece for piece in walls if piece[0] > wall[-1][0]), key=lambda piece: piece[0]))
    outside = _loads(wall[-1][3])
    if not outside.any():
        beside = [
            e for e in body.edges if e.end.imag > max(e.start.imag, low) + TOLERANCE and e.start.imag < high - TOLERANCE
        ]
        outside = next((_loads(edge.tag) for edge in beside if _loads(edge.tag).any()), outside)
    layers = [Layer(inner, outer, region.youngs_modulus, region.poisson_ratio) for inner, _, outer, _, region in wall]
    return layers, _loads(wall[0][1]), outside, _tension(body, height)


def lame_strains(assembly: Assembly) -> Array:
    """u/r of the piston (first row) and of the bore, for a unit of gap, system and jacket pressure (columns)."""
    piston, cylinder = (_section(body, assembly.low, assembly.high) for body in assembly.bodies)
    core, *sleeve = cylinder[0]
    core = Layer(core.inner + assembly.clearance, core.outer, core.youngs_modulus, core.poisson_ratio)
    return np.array([tube_strains(*piston)[1], tube_strains([core, *sleeve], *cylinder[1:])[0]])
