"""A body condensed to its gap. After this, no pressure, fluid or clearance needs another finite-element solve."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fem.solid.elasticity import Elastic, element_stiffness, supported
from fem.solid.space import Space, embedding, make_space
from fem.solid.widening import bore_sides, widening
from fem.sparse import inverse_block
from geometries.arrays import Array, Indices
from geometries.meshes.meshing import mesh_body
from geometries.shapes.outline import Body, Tag


@dataclass(frozen=True, eq=False)
class Compliance:
    """Radial displacement at the gap's nodes: `columns` @ (∫ p N dx for each N, P, P_j).

    x runs from 0 at the inlet to 1 at the outlet, and N are piecewise polynomials between the `breaks`.
    """

    breaks: Array
    order: int
    columns: Array
    per_clearance: Array | float
    """How the columns change as the bore widens."""


def gap_trace(space: Space) -> tuple[Array, Indices, float]:
    """The breaks, the unknowns from inlet to outlet, and the load on each for a unit of ∫ p N dx."""
    on_gap = space.mesh.sides_tagged(Tag.GAP)
    ends, along = space.mesh.points[space.mesh.sides[on_gap]], space.along[on_gap]
    is_bore = ends[0, 0].imag > ends[0, 1].imag
    if is_bore:
        ends, along = ends[:, ::-1], along[:, ::-1]
    upward = np.argsort(ends[:, 0].imag)
    heights = np.append(ends[upward, 0].imag, ends[upward[-1], 1].imag)
    length = heights[-1] - heights[0]
    unknowns = np.append(along[upward, :-1], along[upward[-1], -1])
    return np.round((heights - heights[0]) / length, 11), unknowns, (1 if is_bore else -1) * ends[0, 0].real * length


def _watched(space: Space) -> Indices:
    """The unknowns that the compliance needs: u_r in the gap, then u_r and u_z all along a bore."""
    bore = space.along[bore_sides(space)].ravel()
    return np.concatenate([gap_trace(space)[1], bore, space.size + bore])


def factored(space: Space, elements: Array | None = None) -> Elastic:
    return supported(space, element_stiffness(space) if elements is None else elements, np.unique(_watched(space)))


def condense(elastic: Elastic) -> Compliance:
    space, watched = elastic.space, _watched(elastic.space)
    breaks, unknowns, load = gap_trace(space)
    moving = np.isin(watched, elastic.free)
    response = np.zeros((len(watched), len(unknowns) + 2))
    response[moving, :-2] = (
        load * inverse_block(elastic.factors, np.searchsorted(elastic.free, watched[moving]))[:, : len(unknowns)]
    )
    for column, tag in ((-2, Tag.SYSTEM), (-1, Tag.JACKET)):
        if space.mesh.body.tagged(tag):
            response[:, column] = elastic.displacement(space.pressure_load(tag))[watched]
    columns, on_bore = np.split(response, [len(unknowns)])
    by_side = on_bore.reshape(2, -1, space.order + 1, response.shape[1])
    return Compliance(breaks, space.order, columns, widening(space, breaks, *by_side) if load > 0 else 0.0)


@lru_cache(maxsize=2)
def _assembled(body: Body, order: int, refinement: float) -> tuple[Space, Array]:
    space = make_space(mesh_body(body, refinement), order)
    return space, element_stiffness(space)


@lru_cache(maxsize=2)
def elastic_of(body: Body, order: int, refinement: float) -> Elastic:
    """The latest two are kept, since stresses are usually asked for right after the solution."""
    return factored(*_assembled(body, order, refinement))


@lru_cache(maxsize=32)
def compliance_of(body: Body, order: int, refinement: float, nested: bool) -> Compliance:
    """With `nested`, the stiffness is taken from that of the next order, which then needs no assembly of its own."""
    if not nested:
        return condense(elastic_of(body, order, refinement))
    (finer, elements), onto = _assembled(body, order + 1, refinement), embedding(order, order + 1)
    return condense(factored(make_space(finer.mesh, order), onto.T @ elements @ onto))
