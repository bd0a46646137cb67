"""Gaussian elimination by nested dissection, down to a few unknowns that are kept.

The mesh is halved again and again into small patches. Each patch loses the unknowns inside it; four neighbouring
patches are then joined and lose the unknowns between them; and so on, until the whole body has only the kept ones.
Every step is a dense Cholesky factorisation. scipy's sparse solvers cannot stop part way like this, and take about
three times as long.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, lapack

from geometries.arrays import Array, Indices

_PATCH_TRIANGLES = 16
_HALVINGS_PER_JOIN = 2
_ROWS_AT_ONCE = 96
"""A large matrix is added to another in strips, which skip most of its unused upper triangle."""

# glibc returns the patches' memory to the system and fetches it again, which costs 5 % of a solve. It stops doing so
# once it has seen a larger block freed. This one is never touched, and so takes no memory.
np.empty(8 * 2**20, dtype=np.uint8)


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


def _halvings_spanned(unknowns: Indices, patches: Indices, count: int) -> Indices:
    """For each unknown, how many halvings must be undone before one patch holds all of its triangles."""
    first, last = np.full(count, patches.max()), np.zeros(count, dtype=int)
    patch_of_entry = np.repeat(patches, unknowns.shape[1])
    np.minimum.at(first, unknowns.ravel(), patch_of_entry)
    np.maximum.at(last, unknowns.ravel(), patch_of_entry)
    return np.frexp(first ^ last)[1]  # the highest binary digit in which their patches differ


Front = tuple[Indices, Array]
"""The ascending unknowns that a patch still has, and the stiffness among them."""


def _distinct(values: Indices) -> Indices:
    """As np.unique, at a fraction of its cost for short arrays."""
    ordered = np.sort(values, axis=None)
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])


def _assembled(matrices: Array, unknowns: Indices) -> Front:
    present = _distinct(unknowns)
    places, size = present.searchsorted(unknowns), len(present)
    entries = (places * size)[:, :, None] + places[:, None, :]
    return present, np.bincount(entries.ravel(), matrices.ravel(), size * size).reshape(size, size)


def _joined(pieces: list[Front]) -> Front:
    """It empties the list, so that each piece's memory is free as soon as it has been added."""
    present = _distinct(np.concatenate([unknowns for unknowns, _ in pieces]))
    size = len(present)
    matrix = np.zeros(size * size)
    while pieces:
        unknowns, piece = pieces.pop()
        places = present.searchsorted(unknowns)
        for start in range(0, len(places), _ROWS_AT_ONCE):
            end = start + _ROWS_AT_ONCE
            entries = (places[start:end] * size)[:, None] + places[:end]
            np.add.at(matrix, entries.ravel(), piece[start:end, :end].ravel())
    return present, matrix.reshape(size, size)


def _eliminated(front: Front, count: int, loads: Array) -> tuple[_Step, Front]:
    """Eliminate the first `count` unknowns of a patch, and pass their loads on to the others."""
    present, matrix = front
    gone, left = present[:count], present[count:]
    upper = matrix.T  # LAPACK counts by columns, so our lower triangle is its upper one
    factor, fault = lapack.dpotrf(upper[:count, :count], clean=False)
    if fault:
        raise np.linalg.LinAlgError("the stiffness is not positive")
    coupling = blas.dtrsm(1.0, factor, upper[:count, count:], trans_a=True)
    own_loads = loads.take(gone, axis=0)
    if own_loads.any():
        own_loads = blas.dtrsm(1.0, factor, own_loads, trans_a=True)
        loads[left] -= coupling.T @ own_loads
    rest = blas.dsyrk(-1.0, coupling, 1.0, upper[count:, count:], trans=True).T
    return _Step(gone, left, factor, coupling, own_loads), (left, rest)


def eliminate(
    matrices: Array, unknowns: Indices, patches: Indices, kept: Indices, loads: Array, recoverable: bool = False
) -> Reduced:
    """From each triangle's matrix and unknowns. `kept` ascend, and `loads` has a row for each unknown."""
    depth = int(patches.max()).bit_length()
    stage = _halvings_spanned(unknowns, patches, len(loads))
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
    present, stiffness = _Dissection(
        matrices, unknowns, loads, by_patch, starts, gone_after, steps if recoverable else None
    ).front(0, depth)
    return Reduced(stiffness, loads[present], ranks, steps)


@dataclass(frozen=True, eq=False)
class _Dissection:
    """An elimination under way. It passes the `loads` on in place, and notes its `steps` if given a list for them."""

    matrices: Array
    unknowns: Indices
    loads: Array
    by_patch: Indices
    starts: Indices
    """The triangles, sorted by patch, and where each patch starts among them."""
    gone_after: Indices
    """How many unknowns can go once so many halvings are undone."""
    steps: list[_Step] | None

    def front(self, first: int, halvings: int) -> Front:
        """What is left of the 2^halvings patches from the `first` on, once the unknowns within them have gone."""
        if halvings:
            below = max(halvings - _HALVINGS_PER_JOIN, 0)
            front = _joined([self.front(start, below) for start in range(first, first + 2**halvings, 2**below)])
        else:
            triangles = self.by_patch[self.starts[first] : self.starts[first + 1]]
            front = _assembled(self.matrices[triangles], self.unknowns[triangles])
        if count := int(front[0].searchsorted(self.gone_after[halvings])):
            step, front = _eliminated(front, count, self.loads)
            if self.steps is not None:
                self.steps.append(step)
        return front
