"""Linear axisymmetric elasticity. A displacement is u_r at every node, then u_z; the factor 2π is left out."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import SuperLU
from skfem import BilinearForm
from skfem.assembly.form.coo_data import COOData

from fem.solid.space import Space
from fem.sparse import factorise
from geometries.arrays import Array, Indices
from geometries.meshes.meshing import Mesh
from geometries.shapes.outline import Tag


def lame_constants(mesh: Mesh) -> tuple[Array, Array]:
    """The first constant and the shear modulus, as a column with a row for each triangle."""
    modulus, ratio = np.array([(r.youngs_modulus, r.poisson_ratio) for r in mesh.body.regions])[mesh.regions].T
    shear = modulus / (2 * (1 + ratio))
    return (2 * shear * ratio / (1 - 2 * ratio))[:, None], shear[:, None]


def element_stiffness(space: Space) -> Array:
    """Each triangle's matrix, from ∫ [first div u div v + 2 shear ε(u):ε(v)] r dr dz with the hoop strain u_r/r."""
    r = np.asarray(space.basis.global_coordinates())[0]
    first, shear = (constant * np.ones_like(r) for constant in lame_constants(space.mesh))
    normal_r, first_r, shear_r, hoop = (first + 2 * shear) * r, first * r, shear * r, (first + 2 * shear) / r
    twice_first = 2 * first

    @BilinearForm
    def radial(u: Any, v: Any, _: Any) -> Array:
        """Its symmetric part is the form of u_r on v_r."""
        (u_r, u_z), (v_r, v_z), u, v = u.grad, v.grad, np.asarray(u), np.asarray(v)
        return u_r * (normal_r * v_r + twice_first * v) + shear_r * u_z * v_z + hoop * u * v

    @BilinearForm
    def axial(u: Any, v: Any, _: Any) -> Array:
        return normal_r * u.grad[1] * v.grad[1] + shear_r * u.grad[0] * v.grad[0]

    @BilinearForm
    def axial_on_radial(u: Any, v: Any, _: Any) -> Array:
        return u.grad[1] * (first_r * v.grad[0] + first * np.asarray(v)) + shear_r * u.grad[0] * v.grad[1]

    rr, zz, zr = (form.elemental(space.basis).tolocal() for form in (radial, axial, axial_on_radial))
    return np.block([[(rr + rr.mT) / 2, zr.mT], [zr, zz]])


def summed(elements: Array, unknowns: Indices, size: int) -> csr_array:
    """The body's matrix from the triangles' own."""
    places = np.reshape(np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None, :]), (2, -1))
    return csr_array(COOData(places, elements.ravel(), (size, size), None).tocsr())


@dataclass(frozen=True, eq=False)
class Elastic:
    """A supported body, factored once for any number of loads on its outline.

    The unknowns `inside` each triangle follow from those `around` it, and are not among the factored, `free` ones.
    """

    space: Space
    free: Indices
    factors: SuperLU
    around: Indices
    inside: Indices
    interior: Array

    def displacement(self, load: Array) -> Array:
        result = np.zeros(len(load))
        result[self.free] = self.factors.solve(load[self.free])
        result[self.inside] = (self.interior @ result[self.around, None])[..., 0]
        return result


def supported(space: Space, elements: Array, last: Indices) -> Elastic:
    """u_r = 0 on the axis; u_z = 0 on the supports, which are frictionless. See `factorise` for `last`."""
    count, unknowns = elements.shape[1] // 2, space.by_element
    on_sides = np.arange(2 * count) % count < 3 * space.order
    rows, around = elements[:, on_sides], unknowns[:, on_sides]
    interior = -np.linalg.inv(elements[:, ~on_sides][:, :, ~on_sides]) @ rows[:, :, ~on_sides].mT
    matrix = summed(rows[:, :, on_sides] + rows[:, :, ~on_sides] @ interior, around, 2 * space.size)
    is_free = np.bincount(around.ravel(), minlength=2 * space.size) > 0
    is_free[space.unknowns_on(Tag.AXIS)] = is_free[space.size + space.unknowns_on(Tag.SUPPORT)] = False
    free = np.flatnonzero(is_free)
    factors = factorise(matrix[free][:, free], np.searchsorted(free, last[is_free[last]]))
    return Elastic(space, free, factors, around, unknowns[:, ~on_sides], interior)


def shrink_fit(space: Space, overlap: float) -> tuple[Array, Array]:
    """The displacements of core and sleeve that take up a radial overlap, sliding freely along their joint."""
    size = space.size
    shifted = np.concatenate([np.full(size, overlap), np.zeros(size)])
    elements = element_stiffness(space)
    core, sleeve = (summed(elements[own], space.by_element[own], 2 * size) for own in space.mesh.regions == [[0], [1]])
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
