"""The stiffness matrices of a mesh's triangles. They are per radian: the factor 2π is left out.

Each is ∫ [first div u div v + 2 shear ε(u):ε(v)] r dr dz, with Lamé's two constants and the hoop strain u_r/r.

A strain is a sum of a shape function's slopes and value on the reference triangle, times factors that depend on the
triangle alone. So the products of shape functions are tabulated once, and one matrix product with the products of those
factors gives the matrices of many triangles at a time.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from fem.solid.space import Space, mapping, quadrature, shape_tables
from geometries.arrays import Array, Indices
from geometries.meshes.meshing import Mesh
from geometries.results import frozen
from geometries.shapes.outline import Tag

_THREE_PLACES = np.array([[1, 4, 1], [1, 1, 4]]) / 6
"""Inside the reference triangle, and so never on the axis."""
_BATCH = 64
"""Triangles whose matrices are made together. Larger batches fall out of the processor's cache."""


def lame_constants(mesh: Mesh) -> tuple[Array, Array]:
    """The first constant and the shear modulus of each triangle."""
    modulus, ratio = np.array([(r.youngs_modulus, r.poisson_ratio) for r in mesh.body.regions])[mesh.regions].T
    shear = modulus / (2 * (1 + ratio))
    return 2 * shear * ratio / (1 - 2 * ratio), shear


@dataclass(frozen=True, eq=False)
class _Products:
    """Tables that take the factors at some `places` to the integrals. A column is for a pair of shape functions.

    A row is for a pair out of (first slope, second slope, value) at one place. No strain has the value of u_z, so its
    tables have the slopes alone. The factor of two values goes as 1/r, and always needs every place of the quadrature.
    """

    places: Array
    onto_quadrature: Array
    """From values at the `places` to those at the quadrature's own."""
    radial: Array
    mixed: Array
    axial: Array


def _barycentric(places: Array) -> Array:
    return np.vstack([places, 1 - places.sum(axis=0)])


@cache
def _products(order: int, is_curved: bool) -> _Products:
    """In a straight triangle the other factors are linear, so three places are enough for them."""
    all_places, weights = quadrature(order)
    if is_curved:
        places, shares = all_places, np.eye(len(weights))
    else:
        places, shares = _THREE_PLACES, np.linalg.solve(_barycentric(_THREE_PLACES), _barycentric(all_places))
    tables = shape_tables(order, all_places)
    pairs = tables.shape[2] ** 2
    at_all_places = np.einsum("p,api,bpj->abpij", weights, tables, tables).reshape(3, 3, -1, pairs)
    products = shares @ at_all_places
    radial = np.vstack([*products.reshape(9, -1, pairs)[:-1], at_all_places[2, 2]])
    mixed, axial = products[:2].reshape(-1, pairs), products[:2, :2].reshape(-1, pairs)
    return _Products(*frozen((places, shares.T, radial, mixed, axial)))


def _outer(test: Array, trial: Array) -> Array:
    return test[:, None] * trial


def _factors(space: Space, products: _Products) -> tuple[Array, Array, Array]:
    """For the radial, the mixed and the axial table: a row for each triangle."""
    mapped = mapping(space.layout, products.places)
    radius, by_r, by_z = mapped.points.real, mapped.by_r, mapped.by_z
    first, shear = (constant * mapped.scale * radius for constant in lame_constants(space.mesh))
    spread = np.concatenate([by_r, [1 / radius]])  # what u_r adds to div u
    shear_along_r, shear_along_z = _outer(shear * by_r, by_r), _outer(shear * by_z, by_z)

    radial = _outer(first * spread, spread)
    radial[:2, :2] += 2 * shear_along_r + shear_along_z
    hoop = (products.onto_quadrature @ (first + 2 * shear)) / (products.onto_quadrature @ radius) ** 2
    axial = _outer(first * by_z, by_z) + 2 * shear_along_z + shear_along_r
    mixed = _outer(first * by_z, spread)
    mixed[:, :2] += _outer(shear * by_r, by_z)

    count = radius.shape[1]
    radial_rows = np.vstack([radial.reshape(-1, count)[: -len(radius)], hoop])
    return radial_rows.T, mixed.reshape(-1, count).T, axial.reshape(-1, count).T


def _batches(space: Space) -> Iterator[tuple[slice, Array]]:
    """Some triangles at a time, with their matrices."""
    products, nodes = _products(space.order, space.layout.is_curved), len(space.dofs.element_dofs)
    radial, mixed, axial = _factors(space, products)
    for start in range(0, len(radial), _BATCH):
        batch = slice(start, start + _BATCH)
        matrices = np.empty((len(radial[batch]), 2 * nodes, 2 * nodes))
        matrices[:, 0::2, 0::2] = (radial[batch] @ products.radial).reshape(-1, nodes, nodes)
        matrices[:, 1::2, 1::2] = (axial[batch] @ products.axial).reshape(-1, nodes, nodes)
        matrices[:, 1::2, 0::2] = axial_by_radial = (mixed[batch] @ products.mixed).reshape(-1, nodes, nodes)
        matrices[:, 0::2, 1::2] = axial_by_radial.mT
        yield batch, matrices


def element_stiffness(space: Space) -> Array:
    """A matrix for each triangle, among its unknowns in the order of `Space.by_element`."""
    return np.concatenate([matrices for _, matrices in _batches(space)])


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
    for batch, whole in _batches(space):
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
