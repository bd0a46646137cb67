"""A body condensed to its gap. After this, no pressure, fluid or clearance needs another finite-element solve."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from fem.solid.elasticity import Elastic, supported
from fem.solid.space import Space, make_space
from fem.solid.widening import bore_sides, widening
from geometries.arrays import Array, Indices
from geometries.meshes.meshing import mesh_body
from geometries.shapes.outline import Body, Tag

_COLUMNS_AT_ONCE = 32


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


def condense(elastic: Elastic) -> Compliance:
    space = elastic.space
    breaks, unknowns, load = gap_trace(space)
    bore = space.along[bore_sides(space)]
    kept = np.concatenate([unknowns, bore.ravel(), space.size + bore.ravel()])
    blocks = []
    for first in range(0, len(unknowns), _COLUMNS_AT_ONCE):
        chosen = unknowns[first : first + _COLUMNS_AT_ONCE]
        loads = np.zeros((2 * space.size, len(chosen)))
        loads[chosen, np.arange(len(chosen))] = load
        blocks.append(elastic.displacement(loads)[kept])
    outer = np.column_stack([space.pressure_load(Tag.SYSTEM), space.pressure_load(Tag.JACKET)])
    columns, on_bore = np.split(np.hstack([*blocks, elastic.displacement(outer)[kept]]), [len(unknowns)])
    per_clearance = widening(space, breaks, *on_bore.reshape(2, *bore.shape, -1)) if load > 0 else 0.0
    return Compliance(breaks, space.order, columns, per_clearance)


@lru_cache(maxsize=2)
def elastic_of(body: Body, order: int, refinement: float) -> Elastic:
    """The latest two are kept, since stresses are usually asked for right after the solution."""
    return supported(make_space(mesh_body(body, refinement), order))


@lru_cache(maxsize=32)
def compliance_of(body: Body, order: int, refinement: float) -> Compliance:
    return condense(elastic_of(body, order, refinement))
