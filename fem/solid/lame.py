"""Lamé's thick-wall formulas, applied to the section at the middle of the engagement.

Each part is taken as a long tube with the axial force that statics gives it. A pressure on any of the cylinder's
outside beside the engagement is taken to act on all of it, as in the textbook formulas.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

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

    In each layer u = A r + B/r, and all share one axial strain. The unknowns are each A and B, and that strain.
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
    is_solid = not layers[0].inner
    # At the axis B is zero; elsewhere the radial stress is given. Layers meet in strain and in stress.
    rows = [np.eye(len(force))[1] if is_solid else stress[0, 0], stress[-1, 1], force]
    rows += [*(strain[:-1, 1] - strain[1:, 0]), *(stress[:-1, 1] - stress[1:, 0])]
    loads = np.array(np.broadcast_arrays(0.0 if is_solid else -inside, -outside, tension / (np.pi * size**2)))
    return np.array([strain[0, 0], strain[-1, 1]]) @ np.linalg.inv(rows)[:, :3] @ loads


def _pressure_on(tag: Tag) -> Array:
    """The pressure on an edge, in units of the gap's, the system's and the jacket's."""
    return np.array([tag == Tag.GAP, tag == Tag.SYSTEM, tag == Tag.JACKET], dtype=float)


def _chords(edges: Sequence[Edge]) -> list[tuple[complex, complex, Tag]]:
    """The edges as straight pieces."""
    return [(start, end, edge.tag) for edge in edges for start, end in pairwise([*edge.points(), edge.end])]


def _crossing(start: complex, end: complex, height: float) -> complex | None:
    if (start.imag < height) == (end.imag < height):
        return None
    return start + (end - start) * (height - start.imag) / (end.imag - start.imag)


def _tension(body: Body, height: float) -> Array:
    """From the pressures on the piece, above or below the section, that has no support."""
    free_below = any(edge.start.imag > height for edge in body.tagged(Tag.SUPPORT))
    areas: dict[Tag, float] = defaultdict(float)  # as seen from below
    for first, last, tag in _chords(body.edges):
        middle = _crossing(first, last, height) or first
        for start, end in ((first, middle), (middle, last)):
            if ((start + end).imag / 2 < height) == free_below:
                areas[tag] += np.pi * (end.real**2 - start.real**2)
    upward = np.array([areas[Tag.GAP], areas[Tag.SYSTEM], areas[Tag.JACKET]])
    return -upward if free_below else upward


@dataclass(frozen=True)
class _Wall:
    """A stretch of one material along a level line through a part, and what its two ends are."""

    layer: Layer
    inner_tag: Tag
    outer_tag: Tag


def _walls(body: Body, height: float) -> list[_Wall]:
    """From the axis outward."""
    walls = []
    for region in body.regions:
        crossings = [(_crossing(start, end, height), tag) for start, end, tag in _chords(region.loop)]
        ends = sorted((point.real, tag) for point, tag in crossings if point is not None)
        for (inner, inner_tag), (outer, outer_tag) in zip(ends[::2], ends[1::2], strict=True):
            walls.append(_Wall(Layer(inner, outer, region.youngs_modulus, region.poisson_ratio), inner_tag, outer_tag))
    return sorted(walls, key=lambda wall: wall.layer.inner)


def _section_height(assembly: Assembly) -> float:
    """The middle of the engagement, or that of the longest land if a groove is there."""
    middle = (assembly.low + assembly.high) / 2
    if not any(low - TOLERANCE <= middle <= high + TOLERANCE for low, high in assembly.grooves):
        return middle
    ends = [assembly.low, *(height for groove in assembly.grooves for height in groove), assembly.high]
    return sum(max(zip(ends[::2], ends[1::2], strict=True), key=lambda land: land[1] - land[0])) / 2


def _strains(body: Body, assembly: Assembly, widening: float) -> Array:
    """u/r inside and outside the wall behind the working surface, whose inner radius is larger by `widening`."""
    height = _section_height(assembly)
    walls = _walls(body, height)
    first = last = next(index for index, wall in enumerate(walls) if Tag.GAP in (wall.inner_tag, wall.outer_tag))
    while walls[last].outer_tag == Tag.BOND:
        last += 1
    outside_tags = [walls[last].outer_tag] + [
        edge.tag
        for edge in body.edges
        if edge.end.imag > max(edge.start.imag, assembly.low) + TOLERANCE
        and edge.start.imag < assembly.high - TOLERANCE
    ]
    outside = next((tag for tag in outside_tags if tag in (Tag.GAP, Tag.SYSTEM, Tag.JACKET)), Tag.FREE)
    innermost, *others = (wall.layer for wall in walls[first : last + 1])
    layers = [replace(innermost, inner=innermost.inner + widening), *others]
    return tube_strains(layers, _pressure_on(walls[first].inner_tag), _pressure_on(outside), _tension(body, height))


def lame_strains(assembly: Assembly) -> Array:
    """u/r of the piston (first row) and of the bore, for a unit of gap, system and jacket pressure (columns)."""
    flank = _strains(assembly.piston, assembly, 0.0)[1]
    bore = _strains(assembly.cylinder, assembly, assembly.clearance)[0]
    return np.array([flank, bore])
