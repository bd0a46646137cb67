"""Gaussian elimination by nested dissection, down to a few unknowns that are kept.

The mesh is halved again and again into small patches. Each patch loses the unknowns inside it; two neighbouring
patches are then joined and lose the unknowns between them; and so on, until the whole body has only the kept ones.
Every step is a dense Cholesky factorisation. scipy's sparse solvers cannot stop part way like this, and take about
three times as long.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, lapack

from geometries.arrays import Array, Indices

_PATCH_TRIANGLES = 16


def dissect(centres: Array, sides: Indices) -> Indices:
    """The patch of each triangle, given its centre and the numbers of its three sides.

    Each halving adds a binary digit to the patch's number. It cuts across r or across z, whichever crosses fewer sides.
    """
    by_side = np.argsort(sides.ravel(), kind="stable")
    shared = np.flatnonzero(np.diff(sides.ravel()[by_side]) == 0)
    one, other = by_side[shared] // 3, by_side[shared + 1] // 3
    patches, count = np.zeros(len(centres), dtype=int), 1
    while len(centres) > _PATCH_TRIANGLES * count:
        sizes = np.bincount(patches)
        middles = np.cumsum(sizes) - sizes // 2
        halves, crossed = [], []
        for coordinate in (centres.real, centres.imag):
            ranks = np.empty(len(centres), dtype=int)
            ranks[np.lexsort((coordinate, patches))] = np.arange(len(centres))
            upper = ranks >= middles[patches]
            cut = (patches[one] == patches[other]) & (upper[one] != upper[other])
            halves.append(upper)
            crossed.append(np.bincount(patches[one[cut]], minlength=count))
        patches = 2 * patches + np.where((crossed[0] < crossed[1])[patches], *halves)
        count *= 2
    return patches


@dataclass(frozen=True, eq=False)
class _Step:
    """One elimination: `factor` @ u[gone] = `loads` − `coupling` @ u[left]."""

    gone: Indices
    left: Indices
    factor: Array
    coupling: Array
    loads: Array


@dataclass(frozen=True, eq=False)
class Reduced:
    """The stiffness among the kept unknowns, of which only the lower triangle is filled in, and the loads on them."""

    stiffness: Array
    loads: Array
    _ranks: Indices
    _steps: list[_Step]

    def recovered(self, kept_values: Array) -> Array:
        """All unknowns, for each load, from the kept ones. It needs an elimination that was `recoverable`."""
        values = np.zeros((len(self._ranks), kept_values.shape[1]))
        values[len(values) - len(kept_values) :] = kept_values
        for step in reversed(self._steps):
            values[step.gone] = blas.dtrsm(1.0, step.factor, step.loads - step.coupling @ values[step.left])
        return values[self._ranks]


def _joins_needed(unknowns: Indices, patches: Indices, count: int) -> Indices:
    """For each unknown, how often patches must be joined before one of them holds all of its triangles."""
    first, last = np.full(count, patches.max()), np.zeros(count, dtype=int)
    patch_of_entry = np.repeat(patches, unknowns.shape[1])
    np.minimum.at(first, unknowns.ravel(), patch_of_entry)
    np.maximum.at(last, unknowns.ravel(), patch_of_entry)
    return np.frexp(first ^ last)[1]


def _assembled(matrices: Array, unknowns: Indices) -> tuple[Indices, Array]:
    present = _distinct(unknowns.ravel())
    places, size = present.searchsorted(unknowns), len(present)
    entries = (places * size)[:, :, None] + places[:, None, :]
    return present, np.bincount(entries.ravel(), matrices.ravel(), size * size).reshape(size, size)


def _joined(halves: list[tuple[Indices, Array]]) -> tuple[Indices, Array]:
    present = _distinct(np.concatenate([unknowns for unknowns, _ in halves]))
    size = len(present)
    matrix = np.zeros(size * size)
    while halves:
        unknowns, half = halves.pop()
        places = present.searchsorted(unknowns)
        np.add.at(matrix, ((places * size)[:, None] + places).ravel(), half.ravel())
    return present, matrix.reshape(size, size)


def _distinct(values: Indices) -> Indices:
    """As np.unique, at a fraction of its cost for short arrays."""
    ordered = np.sort(values)
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])


def _eliminated(present: Indices, matrix: Array, count: int, loads: Array) -> tuple[_Step, Array]:
    """Eliminate the first `count` unknowns of a patch, and pass their loads on to the others."""
    gone, left = present[:count], present[count:]
    upper = matrix.T  # LAPACK counts by columns, so our lower triangle is its upper one
    factor, fault = lapack.dpotrf(upper[:count, :count], clean=False)
    if fault:
        raise np.linalg.LinAlgError("the stiffness is not positive")
    coupling = blas.dtrsm(1.0, factor, upper[:count, count:], trans_a=True)
    own_loads = blas.dtrsm(1.0, factor, loads[gone], trans_a=True)
    loads[left] -= coupling.T @ own_loads
    rest = blas.dsyrk(-1.0, coupling, 1.0, upper[count:, count:], trans=True).T
    return _Step(gone, left, factor, coupling, own_loads), rest


def eliminate(
    matrices: Array, unknowns: Indices, patches: Indices, kept: Indices, loads: Array, recoverable: bool = False
) -> Reduced:
    """From each triangle's matrix and unknowns. `kept` ascend, and `loads` has a row for each unknown."""
    depth = int(patches.max()).bit_length()
    stage = _joins_needed(unknowns, patches, len(loads))
    stage[kept] = depth + 1
    # Renumbered in the order of their elimination, those that go are always the first of a patch's unknowns.
    order = np.argsort(stage, kind="stable")
    ranks = np.empty(len(order), dtype=int)
    ranks[order] = np.arange(len(order))
    gone_after = np.cumsum(np.bincount(stage))
    unknowns, loads = ranks[unknowns], loads[order]
    by_patch = np.argsort(patches, kind="stable")
    starts = np.searchsorted(patches[by_patch], np.arange(2**depth + 1))
    steps: list[_Step] = []
    waiting: list[tuple[Indices, Array]] = []  # first halves, until their second is ready
    for patch in range(2**depth):
        triangles = by_patch[starts[patch] : starts[patch + 1]]
        present, matrix = _assembled(matrices[triangles], unknowns[triangles])
        for joins in range(depth + 1):
            if count := present.searchsorted(gone_after[joins]):
                step, matrix = _eliminated(present, matrix, count, loads)
                present = step.left
                if recoverable:
                    steps.append(step)
            is_second_half = patch >> joins & 1
            if not is_second_half:
                break
            present, matrix = _joined([waiting.pop(), (present, matrix)])
        waiting.append((present, matrix))
    return Reduced(matrix, loads[present], ranks, steps)
