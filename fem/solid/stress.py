"""Displacement and stress throughout a body, and where the stress is greatest."""

from dataclasses import dataclass, fields, replace

import numpy as np

from fem.coupling import State
from fem.solid.bearings import bears_shear
from fem.solid.elasticity import displacement
from fem.solid.shrink_fit import shrink_fit
from fem.solid.space import Space, mapping, shape_tables
from fem.solid.stiffness import lame_constants
from fem.solid.trace import gap_trace
from geometries.arrays import Array, Indices
from geometries.meshes.corners import corners
from geometries.meshes.meshing import Mesh
from geometries.results import Frozen, frozen
from geometries.shapes.outline import TOLERANCE

_DIVISIONS = 4
CORNER_ZONE = 0.1
"""Stress within this share of the wall's thickness of a singular corner is set apart."""


@dataclass(frozen=True)
class Peak:
    """`corner` says why the value will not converge; `clear` is then the peak away from all such corners."""

    value: float
    point: complex
    corner: str | None = None
    clear: "Peak | None" = None


@dataclass(frozen=True, eq=False)
class Field(Frozen):
    """Values on a lattice in each element, so that stress may jump between materials. Vectors are r + iz."""

    mesh: Mesh
    points: Array
    triangles: Indices
    regions: Indices
    """Of each point."""
    displacement: Array
    stress: Array
    """The radial, axial, hoop and shear components."""
    gripped: bool = False
    """Whether the support bears shear."""

    @property
    def von_mises(self) -> Array:
        radial, axial, hoop, shear = self.stress
        return np.sqrt(((radial - axial) ** 2 + (axial - hoop) ** 2 + (hoop - radial) ** 2) / 2 + 3 * shear**2)

    @property
    def principal(self) -> Array:
        """The most tensile principal stress."""
        radial, axial, hoop, shear = self.stress
        return np.maximum((radial + axial) / 2 + np.hypot((radial - axial) / 2, shear), hoop)

    def clear_of_corners(self) -> tuple[Array, list[tuple[Array, str]]]:
        """The points away from every singular corner, and those near each with its cause."""
        body = self.mesh.body
        reach = CORNER_ZONE * body.thickness
        zones = [(np.abs(self.points - c.point) < reach, c.cause) for c in corners(body, self.gripped) if c.cause]
        return ~np.any([np.zeros(len(self.points), bool), *(zone for zone, _ in zones)], axis=0), zones

    def peak(self, values: Array, region: int) -> Peak:
        values = np.where(self.regions == region, values, -np.inf)
        clear, zones = self.clear_of_corners()
        top, elsewhere = values.argmax(), np.where(clear, values, -np.inf).argmax()
        cause = next((cause for zone, cause in zones if zone[top]), None)
        away = Peak(float(values[elsewhere]), complex(self.points[elsewhere])) if cause else None
        return Peak(float(values[top]), complex(self.points[top]), cause, away)


def _lattice() -> tuple[Array, Indices]:
    """Places on the reference triangle, and the small triangles between them."""
    places = [(i, j) for i in range(_DIVISIONS + 1) for j in range(_DIVISIONS + 1 - i)]
    shapes = (((0, 0), (1, 0), (0, 1)), ((1, 0), (1, 1), (0, 1)))
    cells = [[(i + di, j + dj) for di, dj in shape] for i, j in places for shape in shapes]
    inside = [[places.index(corner) for corner in cell] for cell in cells if set(cell) <= set(places)]
    return np.array(places).T / _DIVISIONS, np.array(inside)


def sample(space: Space, unknowns: Array, prestrain: Array | float = 0.0, gripped: bool = False) -> Field:
    """The field of a displacement. `prestrain` holds each triangle's unknowns of one that adds to the stress alone."""
    places, cells = _lattice()
    mesh, mapped, tables = space.mesh, mapping(space.layout, places), shape_tables(space.order, places)
    slopes, values, radius = tables[:2], tables[2], mapped.points.real
    moved = unknowns[space.by_element].T
    strained = moved + np.transpose(prestrain)
    u_r, u_z = strained[0::2], strained[1::2]

    def derivative(factors: Array, component: Array) -> Array:
        return (factors * (slopes @ component)).sum(axis=0)

    radial, axial = derivative(mapped.by_r, u_r), derivative(mapped.by_z, u_z)
    sheared = derivative(mapped.by_z, u_r) + derivative(mapped.by_r, u_z)
    hoop = np.where(radius > TOLERANCE, values @ u_r / np.maximum(radius, TOLERANCE), radial)
    first, shear = lame_constants(mesh)
    normal = [first * (radial + axial + hoop) + 2 * shear * strain for strain in (radial, axial, hoop)]
    per_triangle = places.shape[1]
    return Field(
        mesh=replace(mesh, **{part.name: frozen(getattr(mesh, part.name)) for part in fields(mesh)}),
        points=mapped.points.T.ravel(),
        triangles=(cells + per_triangle * np.arange(len(mesh.triangles))[:, None, None]).reshape(-1, 3),
        regions=np.repeat(mesh.regions, per_triangle),
        displacement=(values @ (moved[0::2] + 1j * moved[1::2])).T.ravel(),
        stress=np.array([*normal, shear * sheared]).mT.reshape(4, -1),
        gripped=gripped,
    )


def field(space: Space, state: State, part: int) -> Field:
    """The piston (0) or the cylinder (1) under the pressures of a solved state, with any shrink fit."""
    assembly, trace = state.gap.assembly, gap_trace(space)
    moments, pressures = np.split(state.part_loads(part), [len(trace.unknowns)])
    load = pressures @ [space.load_on(sides) for sides in trace.pressed_sides]
    np.add.at(load, trace.unknowns, trace.force_per_moment * moments)
    is_shrunk = assembly.interference > 0 and len(space.mesh.body.regions) > 1
    prestrain = shrink_fit(space, assembly.interference / 2) if is_shrunk else 0.0
    bearing = assembly.bearings[part]
    return sample(space, displacement(space, load, bearing), prestrain, gripped=bears_shear(bearing))
