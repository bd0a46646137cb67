"""The section of both parts: distorted, or with its mesh."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fem import Solution
from fem.solid.stress import Field
from geometries.arrays import Array
from geometries.meshes.meshing import mesh_body
from geometries.reading.fields import choose
from geometries.shapes.checks import crossing
from geometries.shapes.outline import Body, Tag, polygon
from studies.figures.style import BLUE, COLOUR_MAP, VERMILION, axes
from studies.output.blocks import label
from studies.output.notation import mpa

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLOURS: dict[str, tuple[str, Any]] = {
    "displacement": (label("radial displacement", "nm"), lambda field: field.displacement.real * 1e9),
    "von-mises": (label("von Mises stress", "MPa"), lambda field: field.von_mises / 1e6),
    "principal": (label("largest principal stress", "MPa"), lambda field: field.principal / 1e6),
    "hoop": (label("hoop stress", "MPa"), lambda field: field.stress[2] / 1e6),
    "radial": (label("radial stress", "MPa"), lambda field: field.stress[0] / 1e6),
    "axial": (label("axial stress", "MPa"), lambda field: field.stress[1] / 1e6),
}


@dataclass(frozen=True)
class Exaggeration:
    """Magnifications of the two displacements, and how far outward the cylinder is drawn."""

    radial: float
    axial: float
    shift: float

    def placed(self, field: Field, points: Array, displacement: Array) -> Array:
        moved = points + self.radial * displacement.real + 1j * self.axial * displacement.imag
        return moved + self.shift * (field.mesh.body.name == "cylinder")

    def surface(self, field: Field) -> Array:
        return self.placed(field, *_surface(field))


def _surface(field: Field) -> tuple[Array, Array]:
    """The lattice's points round the outside of a body, in order, with their displacement."""
    from scipy.spatial import KDTree

    mesh = field.mesh
    along = mesh.side_points(np.arange(4) / 4)
    sides = {int(mesh.sides[side, 0]): side for side in np.flatnonzero(~mesh.sides_tagged(Tag.BOND))}
    order = [next(iter(sides.values()))]
    while len(order) < len(sides):
        order.append(sides[int(mesh.sides[order[-1], 1])])
    points = along[order].ravel()
    tree = KDTree(np.column_stack([field.points.real, field.points.imag]))
    return points, field.displacement[tree.query(np.column_stack([points.real, points.imag]))[1]]


def _round_down(value: float) -> float:
    power = 10.0 ** math.floor(math.log10(value))
    return power * max(step for step in (1, 2, 5) if step * power <= value * (1 + 1e-9))


def exaggeration(pairs: Sequence[tuple[Field, Field]]) -> Exaggeration:
    """As large as shows well, and with the parts of every pair kept clear of one another."""
    everything = [field for pair in pairs for field in pair]
    width, height = (max(np.ptp(part(np.append(f.points, 0))) for f in everything) for part in (np.real, np.imag))
    reach = [min(0.6 * f.mesh.body.thickness, 0.1 * width) / np.abs(f.displacement.real).max() for f in everything]
    radial = _round_down(min(reach))
    axial = min(radial, _round_down(0.03 * height / max(np.abs(f.displacement.imag).max() for f in everything)))
    while True:
        inward = 0.0
        for piston, cylinder in pairs:
            radius = piston.mesh.body.tagged(Tag.GAP)[0].start.real
            flank, bore = (f.displacement.real[np.abs(f.points.real - radius) < 1e-7] for f in (piston, cylinder))
            inward = max(inward, flank.max() - bore.min())
        step = _round_down(0.02 * width)
        chosen = Exaggeration(radial, axial, step * math.ceil((radial * inward + 0.02 * width) / step))
        if radial <= 1 or all(crossing(*map(chosen.surface, pair)) is None for pair in pairs):
            return chosen
        radial, axial = _round_down(0.6 * radial), _round_down(0.6 * axial)


def _closed(points: Array) -> tuple[Array, Array]:
    points = np.append(points, points[0]) * 1e3
    return points.real, points.imag


def _frame(ax: Axes) -> Axes:
    ax.axvline(0, color="black", linewidth=0.5, linestyle=(0, (10, 2, 1, 2)))
    ax.set_aspect("equal")
    ax.set_xlabel(label("r", "mm"))
    ax.set_ylabel(label("z", "mm"))
    ax.use_sticky_edges = False
    ax.margins(0.03)
    return ax


def draw_sections(pairs: Sequence[tuple[Field, Field]], axs: Sequence[Axes], colour: str) -> str:
    """Each pair on its axes, all on one scale. Returns the statement of the magnification."""
    name, values = COLOURS[choose("colour", colour, COLOURS)]
    scale, everything = exaggeration(pairs), [field for pair in pairs for field in pair]
    # The scale ends at the peak away from sharp corners, whose stress depends on the mesh.
    clear = np.concatenate([values(f)[f.clear_of_corners()[0] | ("stress" not in name)] for f in everything])
    whole = np.concatenate([values(field) for field in everything])
    for pair, ax in zip(pairs, axs, strict=True):
        for field in pair:
            points = scale.placed(field, field.points, field.displacement) * 1e3
            colours = ax.tripcolor(
                points.real, points.imag, values(field), triangles=field.triangles, shading="gouraud", cmap=COLOUR_MAP,
                vmin=clear.min(), vmax=clear.max(), rasterized=True,
            )  # fmt: skip
            ax.plot(*_closed(scale.surface(field)), color="black", linewidth=0.6)
            for region in field.mesh.body.regions:
                still = scale.placed(field, polygon(region.loop), np.zeros(1))
                ax.plot(*_closed(still), color="white", linewidth=1.0)
                ax.plot(*_closed(still), color="black", linewidth=0.7, linestyle=(0, (3, 2)))
        _frame(ax)
    extend = ["neither", "min", "max", "both"][int(whole.min() < clear.min()) + 2 * int(whole.max() > clear.max())]
    axs[0].figure.colorbar(colours, ax=list(axs), label=name, extend=extend, aspect=30)
    factors = (
        f"× {scale.radial:g}" if scale.radial == scale.axial else f"× {scale.radial:g} in r, × {scale.axial:g} in z"
    )
    return f"distortion {factors}\ndashed: undistorted\ncylinder drawn {scale.shift * 1e3:.3g} mm further out"


def plot_section(
    solution: Solution, ax: Axes | None = None, pressure: float | None = None, colour: str = "displacement"
) -> Axes:
    """Both parts, distorted, over their undistorted outlines, at one of the solution's pressures (the highest).

    `colour` is displacement, von-mises, principal, hoop, radial or axial.
    """
    ax, point = axes(ax, 6.0), solution.point_at(pressure)
    statement = draw_sections([solution.fields(pressure)], [ax], colour)
    ax.set_title(f"{mpa(point.pressure)}; {statement}", fontsize="small")
    return ax


def _draw_mesh(ax: Axes, body: Body, refinement: int, colour: str) -> int:
    mesh = mesh_body(body, refinement)
    ax.triplot(mesh.points.real * 1e3, mesh.points.imag * 1e3, mesh.triangles, color=colour, linewidth=0.35)
    for region in body.regions:
        ax.plot(*_closed(polygon(region.loop)), color="black", linewidth=0.7)
    return len(mesh.triangles)


def plot_mesh(solution: Solution, ax: Axes | None = None) -> Axes:
    """The meshes on which the solution was found."""
    ax, level = axes(ax, 6.0), solution.numerics.model.level
    bodies = zip(solution.design.assembly.bodies, (BLUE, VERMILION), strict=True)
    piston, cylinder = (_draw_mesh(ax, body, level.refinement, colour) for body, colour in bodies)
    ax.set_title(f"Triangles of order {level.order}:\npiston {piston}, cylinder {cylinder}", fontsize="small")
    return _frame(ax)
