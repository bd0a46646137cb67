"""Linear axisymmetric elasticity. A displacement is u_r at every node, then u_z; the factor 2π is left out."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import block_array, csr_array
from scipy.sparse.linalg import SuperLU, splu
from skfem import BilinearForm

from fem.solid.space import Space
from geometries.arrays import Array, Indices
from geometries.meshes.meshing import Mesh
from geometries.shapes.outline import Tag


def lame_constants(mesh: Mesh) -> tuple[Array, Array]:
    """The first constant and the shear modulus, as a column with a row for each triangle."""
    modulus, ratio = np.array([(r.youngs_modulus, r.poisson_ratio) for r in mesh.body.regions])[mesh.regions].T
    shear = modulus / (2 * (1 + ratio))
    return (2 * shear * ratio / (1 - 2 * ratio))[:, None], shear[:, None]


@BilinearForm
def _radial(u: Any, v: Any, w: Any) -> Array:
    (u_r, u_z), (v_r, v_z), hoop_u, hoop_v = u.grad, v.grad, u.value / w.r, v.value / w.r
    return w.first * (u_r + hoop_u) * (v_r + hoop_v) + w.shear * (2 * (u_r * v_r + hoop_u * hoop_v) + u_z * v_z)


@BilinearForm
def _axial(u: Any, v: Any, w: Any) -> Array:
    (u_r, u_z), (v_r, v_z) = u.grad, v.grad
    return (w.first + 2 * w.shear) * u_z * v_z + w.shear * u_r * v_r


@BilinearForm
def _axial_on_radial(u: Any, v: Any, w: Any) -> Array:
    (u_r, u_z), (v_r, v_z) = u.grad, v.grad
    return w.first * u_z * (v_r + v.value / w.r) + w.shear * u_r * v_z


def stiffness(space: Space, region: int | None = None) -> csr_array:
    """Of the whole body, or of one region."""
    r = space.basis.global_coordinates().value[0]
    weight = r if region is None else r * (space.mesh.regions == region)[:, None]
    first, shear = (constant * weight for constant in lame_constants(space.mesh))
    radial, axial, mixed = (
        form.assemble(space.basis, r=r, first=first, shear=shear) for form in (_radial, _axial, _axial_on_radial)
    )
    return block_array([[radial, mixed], [mixed.T, axial]], format="csr")


def factorise(matrix: csr_array) -> SuperLU:
    """For a symmetric positive matrix, which needs no pivoting."""
    return splu(matrix.tocsc(), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})


@dataclass(frozen=True, eq=False)
class Elastic:
    """A supported body, factored once for any number of loads."""

    space: Space
    free: Indices
    factors: SuperLU

    def displacement(self, loads: Array) -> Array:
        result = np.zeros(loads.shape)
        result[self.free] = self.factors.solve(loads[self.free])
        return result


def supported(space: Space) -> Elastic:
    """u_r = 0 on the axis; u_z = 0 on the supports, which are frictionless."""
    held = np.concatenate([space.unknowns_on(Tag.AXIS), space.size + space.unknowns_on(Tag.SUPPORT)])
    free = np.setdiff1d(np.arange(2 * space.size), held)
    return Elastic(space, free, factorise(stiffness(space)[free][:, free]))


def shrink_fit(space: Space, overlap: float) -> tuple[Array, Array]:
    """The displacements of core and sleeve that take up a radial overlap, sliding freely along their joint."""
    size = space.size
    shifted = np.concatenate([np.full(size, overlap), np.zeros(size)])
    core, sleeve = stiffness(space, 0), stiffness(space, 1)
    # The unknowns are u_r, which both share, and a u_z for each.
    places = [np.concatenate([np.arange(size), np.arange(size) + size * part]) for part in (1, 2)]
    to_core, to_sleeve = (
        csr_array((np.ones(2 * size), (np.arange(2 * size), p)), (2 * size, 3 * size)) for p in places
    )
    matrix = (to_core.T @ core @ to_core + to_sleeve.T @ sleeve @ to_sleeve).tocsr()
    used = np.flatnonzero(matrix.diagonal())
    free = np.setdiff1d(used, [used[used >= size][0], used[used >= 2 * size][0]])
    solution = np.zeros(3 * size)
    solution[free] = factorise(matrix[free][:, free]).solve(-(to_sleeve.T @ sleeve @ shifted)[free])
    return to_core @ solution, to_sleeve @ solution + shifted
