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
    """The inverse among these unknowns, with no solve: the factors' trailing block is that of a Schur complement."""
    places = factors.perm_c[unknowns]
    first = places.min()
    upper = factors.U[:, first:][first:].toarray()
    inverse = lapack.dpotri(upper / np.sqrt(upper.diagonal())[:, None])[0]
    return (inverse + np.triu(inverse, 1).T)[np.ix_(places - first, places - first)]
