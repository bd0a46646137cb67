"""Displacement and stress throughout a body, and where the stress is greatest."""

from dataclasses import dataclass

import numpy as np
from skfem import Basis

from fem.coupling import State
from fem.polynomials import piecewise
from fem.solid.compliance import gap_trace
from fem.solid.elasticity import Elastic, lame_constants, shrink_fit
from fem.solid.space import Space
from geometries.arrays import Array, Indices
from geometries.meshes.corners import corners
from geometries.meshes.meshing import Mesh
from geometries.shapes.outline import TOLERANCE, Tag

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
class Field:
    """Values on a lattice in each element, so that stress may jump between materials. Vectors are r + iz."""

    mesh: Mesh
    points: Array
    triangles: Indices
    regions: Indices
    """Of each point."""
    displacement: Array
    stress: Array
    """The radial, axial, hoop and shear components."""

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
        zones = [
            (np.abs(self.points - c.point) < CORNER_ZONE * body.thickness, c.cause) for c in corners(body) if c.cause
        ]
        return ~np.any([np.zeros(len(self.points), bool), *(zone for zone, _ in zones)], axis=0), zones

    def peak(self, values: Array, region: int) -> Peak:
        values = np.where(self.regions == region, values, -np.inf)
        clear, zones = self.clear_of_corners()
        top, elsewhere = values.argmax(), np.where(clear, values, -np.inf).argmax()
        cause = next((cause for zone, cause in zones if zone[top]), None)
        away = Peak(float(values[elsewhere]), complex(self.points[elsewhere])) if cause else None
        return Peak(float(values[top]), complex(self.points[top]), cause, away)


def _lattice() -> tuple[Array, Indices]:
    places = [(i, j) for i in range(_DIVISIONS + 1) for j in range(_DIVISIONS + 1 - i)]
    shapes = (((0, 0), (1, 0), (0, 1)), ((1, 0), (1, 1), (0, 1)))
    cells = [[(i + di, j + dj) for di, dj in shape] for i, j in places for shape in shapes]
    return np.array(places).T / _DIVISIONS, np.array(
        [[places.index(p) for p in c] for c in cells if set(c) <= set(places)]
    )


def sample(space: Space, displacement: Array, prestrain: tuple[Array, Array] | None = None) -> Field:
    """`prestrain` holds displacements of core and sleeve that add to the stress alone."""
    places, cells = _lattice()
    basis = Basis(space.grid, space.dofs.element, quadrature=(places, np.ones(places.shape[1])), disable_doflocs=True)
    r, z = np.asarray(basis.global_coordinates())
    first, shear = lame_constants(space.mesh)

    def stress_of(u_r: Array, u_z: Array) -> Array:
        (rr, rz), (zr, zz) = u_r.grad, u_z.grad  # type: ignore[attr-defined]
        hoop = np.where(r > TOLERANCE, np.asarray(u_r) / np.maximum(r, TOLERANCE), rr)
        return np.array(
            [*(first * (rr + zz + hoop) + 2 * shear * strain for strain in (rr, zz, hoop)), shear * (rz + zr)]
        )

    u_r, u_z = map(basis.interpolate, displacement.reshape(2, -1))
    stress = stress_of(u_r, u_z)
    for region, fitted in enumerate(prestrain or ()):
        stress += stress_of(*map(basis.interpolate, fitted.reshape(2, -1))) * (space.mesh.regions == region)[:, None]
    return Field(
        space.mesh,
        (r + 1j * z).ravel(),
        (cells + places.shape[1] * np.arange(len(r))[:, None, None]).reshape(-1, 3),
        np.repeat(space.mesh.regions, places.shape[1]),
        (np.asarray(u_r) + 1j * np.asarray(u_z)).ravel(),
        stress.reshape(4, -1),
    )


def field(elastic: Elastic, state: State) -> Field:
    """One body under the pressures of a solved state, with any shrink fit."""
    space, grid, interference = elastic.space, state.gap.grid, state.gap.assembly.interference
    breaks, unknowns, load = gap_trace(space)
    loads = state.pressure * space.pressure_load(Tag.SYSTEM) + state.jacket * space.pressure_load(Tag.JACKET)
    loads[unknowns] += load * piecewise(breaks, space.order, grid.points).T @ (grid.weights * state.crevice)
    fitted = shrink_fit(space, interference / 2) if interference and len(space.mesh.body.regions) > 1 else None
    return sample(space, elastic.displacement(loads), fitted)
