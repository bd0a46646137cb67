"""Gaussian elimination by nested dissection, which gives the flexibility among a few watched unknowns.

The mesh is halved again and again into small patches. Each patch loses the unknowns inside it; neighbouring
patches are then joined and lose the unknowns between them; and so on, until none is left. Every step is a dense
Cholesky factorisation. A unit force on each watched unknown is passed along, and adds its part to the flexibility.
It reaches only the patches that hold it, which scipy's sparse solvers cannot make use of.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.linalg import blas, lapack

from geometries.arrays import Array, Indices

_PATCH_TRIANGLES = 16
_FOURS_UP_TO = 4
"""Up to so many halvings, patches are joined four at a time, which saves calls. Above, pairs save arithmetic."""
_ROWS_AT_ONCE = 96
"""A large symmetric matrix is worked on in strips, which skip most of one triangle and need little memory."""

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
    """One elimination: `factor`ᵀ @ u[gone] = `loads` + `unit_forces` @ forces[`watched`] − `coupling` @ u[left]."""

    gone: Indices
    left: Indices
    factor: Array
    coupling: Array
    loads: Array
    watched: slice
    unit_forces: Array


@dataclass(frozen=True, eq=False)
class Eliminated:
    """The `watched` unknowns, in the order in which they went, and how they move."""

    watched: Indices
    flexibility: Array
    """Their displacement for a unit force on each."""
    displacements: Array
    """Their displacement under each load."""
    _ranks: Indices
    _steps: list[_Step]

    def recovered(self, forces: Array) -> Array:
        """All unknowns under each load, with a column of `forces` on the watched ones added. Needs `recoverable`."""
        values = np.zeros((len(self._ranks), forces.shape[1]))
        for step in reversed(self._steps):
            loads = step.loads + step.unit_forces @ forces[step.watched] - step.coupling @ values[step.left]
            values[step.gone] = blas.dtrsm(1.0, step.factor, loads, lower=True, trans_a=True)
        return values[self._ranks]


def _halvings_spanned(unknowns: Indices, patches: Indices, count: int) -> Indices:
    """For each unknown, how many halvings must be undone before one patch holds all of its triangles."""
    first, last = np.full(count, patches.max()), np.zeros(count, dtype=int)
    patch_of_entry = np.repeat(patches, unknowns.shape[1])
    np.minimum.at(first, unknowns.ravel(), patch_of_entry)
    np.maximum.at(last, unknowns.ravel(), patch_of_entry)
    return np.frexp(first ^ last)[1]  # the highest binary digit in which their patches differ


class _Front(NamedTuple):
    """What is left of some patches."""

    unknowns: Indices
    """Ascending."""
    stiffness: Array
    """Only the upper triangle is filled in."""
    passed: Array
    """The loads on them, from a unit force on each watched unknown that these patches have lost."""


def _distinct(values: Indices) -> Indices:
    """As np.unique, at a fraction of its cost for short arrays."""
    ordered = np.sort(values, axis=None)
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])


@dataclass(frozen=True, eq=False)
class _Patches:
    """The triangles and the ascending unknowns of one patch after another, and where each patch starts among them."""

    triangles: Indices
    triangle_starts: list[int]
    unknowns: Indices
    unknown_starts: list[int]
    places: Indices
    """Of each triangle's unknowns among those of its patch."""

    def assembled(self, patch: int, matrices: Array) -> _Front:
        own = slice(*self.triangle_starts[patch : patch + 2])
        unknowns, places = self.unknowns[slice(*self.unknown_starts[patch : patch + 2])], self.places[own]
        size = len(unknowns)
        entries = (places * size)[:, :, None] + places[:, None, :]
        stiffness = np.bincount(entries.ravel(), matrices.take(self.triangles[own], axis=0).ravel(), size * size)
        return _Front(unknowns, stiffness.reshape(size, size), np.empty((size, 0)))


def _numbered(unknowns: Indices, patches: Indices, count: int) -> _Patches:
    """For so many patches."""
    triangles, stride = np.argsort(patches, kind="stable"), unknowns.max() + 1
    patches, every_patch = patches[triangles], np.arange(count + 1)
    keys, places = np.unique(patches[:, None] * stride + unknowns[triangles], return_inverse=True)
    starts = keys.searchsorted(every_patch * stride)
    return _Patches(
        triangles,
        patches.searchsorted(every_patch).tolist(),
        keys % stride,
        starts.tolist(),
        places - starts[patches, None],
    )


def _joined(pieces: list[_Front]) -> _Front:
    present = _distinct(np.concatenate([piece.unknowns for piece in pieces]))
    size, column = len(present), 0
    stiffness, passed = np.zeros(size * size), np.zeros((size, sum(piece.passed.shape[1] for piece in pieces)))
    for piece in pieces:
        places = present.searchsorted(piece.unknowns)
        for start in range(0, len(places), _ROWS_AT_ONCE):
            end = start + _ROWS_AT_ONCE
            entries = (places[start:end] * size)[:, None] + places[start:]
            np.add.at(stiffness, entries.ravel(), piece.stiffness[start:end, start:].ravel())
        if width := piece.passed.shape[1]:
            passed[places, column : column + width] = piece.passed
            column += width
    return _Front(present, stiffness.reshape(size, size), passed)


def _add_products(matrix: Array, columns: Array) -> None:
    """Add the columns' products with one another to a matrix's lower triangle. The upper one is spoilt."""
    for start in range(0, len(matrix), _ROWS_AT_ONCE):
        end = start + _ROWS_AT_ONCE
        matrix[start:end, :end] += columns[:, start:end].T @ columns[:, :end]


def mirror(matrix: Array) -> None:
    """Copy a matrix's lower triangle onto its upper one."""
    for start in range(0, len(matrix), _ROWS_AT_ONCE):
        strip = slice(start, start + _ROWS_AT_ONCE)
        matrix[:start, strip] = matrix[strip, :start].T
        corner = matrix[strip, strip]
        corner[:] = np.where(np.tri(len(corner), dtype=bool), corner, corner.T)


@dataclass(frozen=True, eq=False)
class _Dissection:
    """An elimination under way. It changes its arrays in place, and notes its `steps` if given a list for them."""

    matrices: Array
    loads: Array
    patches: _Patches
    gone_after: Indices
    """How many unknowns can go once so many halvings are undone."""
    is_watched: Array
    flexibility: Array
    displacements: Array
    steps: list[_Step] | None
    watched: list[int] = field(default_factory=list)
    """Those that have gone so far. The ones of any group of patches are neighbours in this list."""

    def front(self, first: int, halvings: int) -> _Front:
        """What is left of the 2^halvings patches from the `first` on, once the unknowns within them have gone."""
        if halvings:
            below = max(halvings - (2 if halvings <= _FOURS_UP_TO else 1), 0)
            front = _joined([self.front(start, below) for start in range(first, first + 2**halvings, 2**below)])
        else:
            front = self.patches.assembled(first, self.matrices)
        count = int(front.unknowns.searchsorted(self.gone_after[halvings]))
        return self._without_first(count, front) if count else front

    def _without_first(self, count: int, front: _Front) -> _Front:
        """Eliminate so many of a front's unknowns, and pass their loads on to the others."""
        gone, left = front.unknowns[:count], front.unknowns[count:]
        lower = front.stiffness.T  # LAPACK counts by columns, so our upper triangle is its lower one
        factor, fault = lapack.dpotrf(lower[:count, :count], lower=True, clean=False)
        if fault:
            raise np.linalg.LinAlgError("the stiffness is not positive")
        (newly_watched,), earlier = self.is_watched[gone].nonzero(), front.passed.shape[1]
        self.watched.extend(gone[newly_watched].tolist())
        watched = slice(len(self.watched) - earlier - len(newly_watched), len(self.watched))

        # The stiffness toward the others, the loads and the unit forces all go through the factor at once.
        new_forces = np.zeros((count, len(newly_watched)))
        new_forces[newly_watched, np.arange(len(newly_watched))] = 1
        own_loads = self.loads.take(gone, axis=0)
        columns = np.concatenate([front.stiffness[:count, count:], own_loads, front.passed[:count], new_forces], axis=1)
        columns = blas.dtrsm(1.0, factor, columns.T, side=1, lower=True, trans_a=True, overwrite_b=True).T
        coupling, forces = columns[:, : len(left)], columns[:, len(left) :]
        load_count = self.loads.shape[1]
        loads, unit_forces = forces[:, :load_count], forces[:, load_count:]
        if self.steps is not None:
            self.steps.append(_Step(gone, left, factor, coupling, loads, watched, unit_forces))

        _add_products(self.flexibility[watched, watched], unit_forces)
        passed = coupling.T @ -forces
        if np.count_nonzero(own_loads):
            self.loads[left] += passed[:, :load_count]
            self.displacements[watched] += unit_forces.T @ loads
        passed = passed[:, load_count:]
        if earlier:
            passed[:, :earlier] += front.passed[count:]
        rest = lower[count:, count:]
        if len(left):
            rest = blas.dsyrk(-1.0, coupling.T, 1.0, rest, lower=True)
        return _Front(left, rest.T, passed)


def eliminate(
    matrices: Array, unknowns: Indices, patches: Indices, watched: Indices, loads: Array, recoverable: bool = False
) -> Eliminated:
    """From each triangle's matrix and unknowns, with the body tied down. `loads` has a row for each unknown."""
    depth = int(patches.max()).bit_length()
    stage = _halvings_spanned(unknowns, patches, len(loads))
    # Renumbered in the order of their elimination, those that go are always the first of a patch's unknowns.
    order = np.argsort(stage, kind="stable")
    ranks = np.empty(len(order), dtype=int)
    ranks[order] = np.arange(len(order))
    is_watched = np.zeros(len(order), dtype=bool)
    is_watched[ranks[watched]] = True
    count = int(is_watched.sum())
    dissection = _Dissection(
        matrices=matrices,
        loads=loads[order],
        patches=_numbered(ranks[unknowns], patches, 2**depth),
        gone_after=np.cumsum(np.bincount(stage, minlength=depth + 1)),
        is_watched=is_watched,
        flexibility=np.zeros((count, count)),
        displacements=np.zeros((count, loads.shape[1])),
        steps=[] if recoverable else None,
    )
    dissection.front(0, depth)
    mirror(dissection.flexibility)
    return Eliminated(
        order[dissection.watched], dissection.flexibility, dissection.displacements, ranks, dissection.steps or []
    )


def tie_down(matrices: Array, unknowns: Indices, tied: Indices) -> None:
    """Add a spring, as stiff as one triangle, to each of some unknowns. It carries nothing under balanced loads."""
    for unknown in tied:
        triangle, place = divmod(int((unknowns == unknown).argmax()), unknowns.shape[1])
        matrices[triangle, place, place] *= 2
