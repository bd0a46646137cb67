"""Sparse, symmetric, positive matrices: their factors, and a block of their inverse."""

import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csr_array
from scipy.sparse.linalg import SuperLU, splu

from geometries.arrays import Array, Indices


def factorise(matrix: csr_array, last: Indices | None = None) -> SuperLU:
    """With no pivoting. The unknowns `last` are eliminated about last, which makes `inverse_block` cheap for them."""
    if last is not None:
        # Entries too small to count join them all to one another, so the minimum-degree ordering puts them off.
        places = np.repeat(last, len(last)), np.tile(last, len(last))
        matrix = matrix + csr_array((np.full(len(last) ** 2, 1e-100), places), shape=matrix.shape)
    return splu(matrix.T, "MMD_AT_PLUS_A", 0.0, 1, 4, options={"SymmetricMode": True, "Equil": False})


def inverse_block(factors: SuperLU, unknowns: Indices) -> Array:
    """The inverse among these unknowns. It needs no solve if they are in the factors' trailing, Schur block."""
    places, size = factors.perm_c[unknowns], factors.shape[0]
    first = places.min()
    if size - first > 2 * len(unknowns) + 300:  # in a finely detailed part, the ordering puts off others for longer
        batches = np.array_split(unknowns, -(-len(unknowns) // 16))
        return np.hstack([factors.solve(1.0 * (np.arange(size)[:, None] == batch))[unknowns] for batch in batches])
    upper = factors.U[:, first:][first:].toarray()
    inverse = lapack.dpotri(upper / np.sqrt(upper.diagonal())[:, None])[0]
    return (inverse + np.triu(inverse, 1).T)[np.ix_(places - first, places - first)]
