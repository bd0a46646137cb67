"""The stiffness matrices of a mesh's triangles. They are per radian: the factor 2π is left out.

Each is ∫ [first div u div v + 2 shear ε(u):ε(v)] r dr dz, with Lamé's two constants and the hoop strain u_r/r.

A strain is a sum of a shape function's slopes and value on the reference triangle, times factors that depend on the
triangle alone. So the products of shape functions are tabulated once, and one matrix product with the products of those
factors gives the matrices of many triangles at a time.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from fem.solid.space import Space, mapping, quadrature, shape_tables
from geometries.arrays import Array, Indices
from geometries.meshes.meshing import Mesh
from geometries.results import frozen
from geometries.shapes.outline import Tag

_BATCH = 128
"""Triangles whose matrices are made together. Larger batches fall out of the processor's cache."""


def lame_constants(mesh: Mesh) -> tuple[Array, Array]:
    """The first constant and the shear modulus of each triangle."""
    modulus, ratio = np.array([(r.youngs_modulus, r.poisson_ratio) for r in mesh.body.regions])[mesh.regions].T
    shear = modulus / (2 * (1 + ratio))
    return 2 * shear * ratio / (1 - 2 * ratio), shear


@dataclass(frozen=True, eq=False)
class _Products:
    """The quadrature's places, and its weights times the products of two shape functions' slopes or values there.

    A row is for a pair of (first slope, second slope, value) at one place, and a column for a pair of functions.
    No strain has the value of u_z, so its tables have the slopes alone.
    """

    places: Array
    radial: Array
    mixed: Array
    axial: Array


@cache
def _products(order: int) -> _Products:
    places, weights = quadrature(order)
    tables = shape_tables(order, places)
    products = np.einsum("p,api,bpj->abpij", weights, tables, tables)
    pairs = tables.shape[2] ** 2
    blocks = (block.reshape(-1, pairs) for block in (products, products[:2], products[:2, :2]))
    return _Products(*frozen((places, *blocks)))


def _outer(test: Array, trial: Array) -> Array:
    return test[:, None] * trial


def element_stiffness(space: Space, triangles: slice = slice(None)) -> Array:
    """A matrix for each triangle, among its unknowns in the order of `Space.by_element`."""
    products = _products(space.order)
    mapped = mapping(space.layout, products.places, triangles)
    radius, by_r, by_z = mapped.points.real, mapped.by_r, mapped.by_z
    first, shear = (constant[triangles] * mapped.scale * radius for constant in lame_constants(space.mesh))
    spread = np.concatenate([by_r, [1 / radius]])  # what u_r adds to div u
    shear_along_r, shear_along_z = _outer(shear * by_r, by_r), _outer(shear * by_z, by_z)

    radial = _outer(first * spread, spread)
    radial[:2, :2] += 2 * shear_along_r + shear_along_z
    radial[2, 2] += 2 * shear / radius**2
    axial = _outer(first * by_z, by_z) + 2 * shear_along_z + shear_along_r
    mixed = _outer(first * by_z, spread)
    mixed[:, :2] += _outer(shear * by_r, by_z)

    count, nodes = radius.shape[1], len(space.dofs.element_dofs)

    def integrated(factors: Array, table: Array) -> Array:
        return (factors.reshape(-1, count).T @ table).reshape(count, nodes, nodes)

    matrices = np.empty((count, 2 * nodes, 2 * nodes))
    matrices[:, 0::2, 0::2] = integrated(radial, products.radial)
    matrices[:, 1::2, 1::2] = integrated(axial, products.axial)
    matrices[:, 1::2, 0::2] = axial_by_radial = integrated(mixed, products.mixed)
    matrices[:, 0::2, 1::2] = axial_by_radial.mT
    return matrices


@dataclass(frozen=True, eq=False)
class Rims:
    """Each triangle's matrix among the `unknowns` on its rim. Those `inside` are `interior` @ those on the rim."""

    matrices: Array
    unknowns: Indices
    inside: Indices
    interior: Array


def rim_stiffness(space: Space) -> Rims:
    """Loads act on the outline alone, so the unknowns inside each triangle are eliminated at once.

    u_r on the axis is cut off from all other unknowns, so that it stays at zero.
    """
    rim, inside = slice(6 * space.order), slice(6 * space.order, None)
    on_rim, on_inside = space.by_element[:, rim], space.by_element[:, inside]
    matrices = np.empty((*on_rim.shape, on_rim.shape[1]))
    interior = np.empty((*on_inside.shape, on_rim.shape[1]))
    for start in range(0, len(on_rim), _BATCH):
        batch = slice(start, start + _BATCH)
        whole = element_stiffness(space, batch)
        np.matmul(-np.linalg.inv(whole[:, inside, inside]), whole[:, inside, rim], out=interior[batch])
        np.matmul(whole[:, rim, inside], interior[batch], out=matrices[batch])
        matrices[batch] += whole[:, rim, rim]
    on_axis = np.zeros(space.unknown_count, dtype=bool)
    on_axis[space.along[space.mesh.sides_tagged(Tag.AXIS)]] = True
    triangle, place = np.nonzero(on_axis[on_rim])
    diagonal = matrices[triangle, place, place]
    matrices[triangle, place, :] = matrices[triangle, :, place] = 0
    matrices[triangle, place, place] = diagonal
    return Rims(matrices, on_rim, on_inside, interior)
