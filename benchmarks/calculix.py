"""λ as laboratories find it today: CalculiX (CAX6) rerun, with Anderson's method, until the gap's pressure settles.

It shares pistonfem's outlines, triangles and fluid laws. The elasticity, the flow and the area are its own.
"""

import os
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.integrate import cumulative_trapezoid

from fem.flow.fluids import properties
from geometries import Design
from geometries.arrays import Array
from geometries.meshes.meshing import Mesh, mesh_body
from geometries.shapes.assembly import Bearing
from geometries.shapes.outline import Tag

_RELAXATION, _MEMORY = 0.5, 5
_PENALTY = 10
"""The contact's stiffness, in Young's moduli per millimetre."""


@dataclass(frozen=True)
class Part:
    """Quadratic triangles, in mm. `sides` has each outline side's start, middle and end."""

    mesh: Mesh
    points: Array
    cells: Array
    sides: Array

    def nodes_on(self, tag: Tag) -> Array:
        return np.unique(self.sides[self.mesh.sides_tagged(tag)])

    def on_gap(self, z: Array) -> Array:
        """Each node's shape function (columns) at heights in the gap."""
        sides = self.sides[self.mesh.sides_tagged(Tag.GAP)]
        ends = self.points[sides[:, ::2]].imag
        order = np.argsort(ends.min(axis=1))
        which = order[np.maximum(np.searchsorted(ends.min(axis=1)[order], z) - 1, 0)]
        s = (z - ends[which, 0]) / (ends[which, 1] - ends[which, 0])
        matrix = np.zeros((len(z), len(self.points)))
        matrix[np.arange(len(z))[:, None], sides[which]] = np.array(
            [(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)]
        ).T
        return matrix

    def pressed(self, tag: Tag) -> Array:
        """Nodal forces, as F_r + iF_z over the whole circle, of a unit pressure. Simpson's rule is exact here."""
        forces, sides = np.zeros(len(self.points), complex), self.sides[self.mesh.sides_tagged(tag)]
        at = self.points[sides]
        np.add.at(forces, sides, 2j * np.pi * (at[:, 2:] - at[:, :1]) * at.real * [1 / 6, 2 / 3, 1 / 6])
        return forces


def true_points(mesh: Mesh, design: Design) -> Array:
    """pistonfem meshes the bore at the piston's radius; a peer gets it at its own."""
    on_bore = (mesh.body.name == "cylinder") & (np.abs(mesh.points.real - design.assembly.radius) < 1e-9)
    return mesh.points + design.assembly.clearance * on_bore


def _part(mesh: Mesh, design: Design) -> Part:
    points, corners = true_points(mesh, design) * 1e3, mesh.triangles
    a, b, c = points[corners.T]
    corners = np.where((((b - a).conj() * (c - a)).imag > 0)[:, None], corners, corners[:, ::-1])
    pairs = np.vstack([np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2), mesh.sides])
    edges, middle = np.unique(np.sort(pairs, axis=1), axis=0, return_inverse=True)
    inner, outer = np.split(middle.ravel() + len(points), [corners.size])
    return Part(
        mesh,
        np.append(points, points[edges].mean(axis=1)),
        np.hstack([corners, inner.reshape(-1, 3)]),
        np.column_stack([mesh.sides[:, 0], outer, mesh.sides[:, 1]]),
    )


def _rigid_seat(part: Part, friction: float, next_node: int, first_cell: int, next_cell: int) -> str:
    """A block whose nodes are all held, in contact with the part's support, which must be one face that looks up."""
    seat = part.points[part.nodes_on(Tag.SUPPORT)]
    # The block overlaps the part by a femtometre, so that the part is held from the first iteration on.
    inner, outer, face = 0.9 * seat.real.min(), 1.1 * seat.real.max(), seat.imag.max() - 1e-12
    corners = np.array([inner, outer, outer + 1j, inner + 1j]) + 1j * face
    nodes = np.append(corners, (corners + np.roll(corners, -1)) / 2)
    numbers = range(next_node, next_node + len(nodes))
    cells, sides = np.nonzero(np.isin(part.cells[:, 3:], part.sides[part.mesh.sides_tagged(Tag.SUPPORT), 1]))
    stiffness = _PENALTY * part.mesh.body.regions[0].youngs_modulus / 1e6
    lines = [
        "*NODE,NSET=BLOCK",
        *(f"{number},{node.real:.12f},{node.imag:.14f}" for number, node in zip(numbers, nodes, strict=True)),
        f"*ELEMENT,TYPE=CAX8,ELSET=BLOCK\n{next_cell},{','.join(map(str, numbers))}",
        f"*SOLID SECTION,ELSET=BLOCK,MATERIAL={part.mesh.body.name}0",
        f"*SURFACE,NAME=BLOCKFACE\n{next_cell},S1",
        "*SURFACE,NAME=SEATFACE",
        *(f"{first_cell + cell},S{side + 1}" for cell, side in zip(cells, sides, strict=True)),
        f"*SURFACE INTERACTION,NAME=SEAT\n*SURFACE BEHAVIOR,PRESSURE-OVERCLOSURE=LINEAR\n{stiffness:g}",
        f"*FRICTION\n{friction},{stiffness / 10:g}",
        "*CONTACT PAIR,INTERACTION=SEAT,TYPE=SURFACE TO SURFACE\nSEATFACE,BLOCKFACE",
        "*BOUNDARY\nBLOCK,1,2",
    ]
    return "\n".join(lines)


def _deck(parts: list[Part], bearings: tuple[Bearing, Bearing]) -> str:
    """Both parts in one job, up to the loads. A support slides, unless it is in contact."""
    lines, held, shown, first, cell = [], [], [], 1, 1
    for part, bearing in zip(parts, bearings, strict=True):
        lines += ["*NODE", *(f"{i},{p.real:.12f},{p.imag:.12f}" for i, p in enumerate(part.points, first))]
        for index, region in enumerate(part.mesh.body.regions):
            name, inside = f"{part.mesh.body.name}{index}", np.flatnonzero(part.mesh.regions == index)
            lines += [f"*ELEMENT,TYPE=CAX6,ELSET={name}"]
            lines += [",".join(map(str, (cell + i, *(part.cells[i] + first)))) for i in inside]
            lines += [f"*MATERIAL,NAME={name}", "*ELASTIC", f"{region.youngs_modulus / 1e6},{region.poisson_ratio}"]
            lines += [f"*SOLID SECTION,ELSET={name},MATERIAL={name}"]
        held += [f"{node + first},1" for node in part.nodes_on(Tag.AXIS)]
        if bearing.kind == "contact":
            lines += [_rigid_seat(part, bearing.friction, first + len(part.points), cell, cell + len(part.cells))]
        else:
            held += [f"{node + first},2" for node in part.nodes_on(Tag.SUPPORT)]
        shown += [str(node + first) for node in part.nodes_on(Tag.GAP)]
        first, cell = first + len(part.points), cell + len(part.cells)
    return "\n".join([*lines, "*NSET,NSET=GAP", *shown, "*BOUNDARY", *held, "*STEP", "*STATIC", "*CLOAD", ""])


def _run(folder: Path, deck: str, forces: Array) -> Array:
    """The radial displacement of the gap's nodes, and zero for the others."""
    loads = [
        f"{node + 1},{way},{values[node]:.10e}"
        for way, values in ((1, forces.real), (2, forces.imag))
        for node in np.flatnonzero(values)
    ]
    (folder / "job.inp").write_text(deck + "\n".join([*loads, "*NODE PRINT,NSET=GAP", "U", "*END STEP", ""]))
    environment = os.environ | {"OMP_NUM_THREADS": "1"}
    subprocess.run(["ccx", "job"], cwd=folder, capture_output=True, check=True, env=environment)
    printed = np.loadtxt(folder / "job.dat", skiprows=2)
    displacement = np.zeros(len(forces))
    displacement[printed[:, 0].astype(int) - 1] = printed[:, 1]
    return displacement


def _next_profile(tried: list[tuple[Array, Array]]) -> Array:
    """Anderson's acceleration, from the last few profiles of the pressure and their residuals."""
    shares, residuals = np.array(tried[-_MEMORY:]).transpose(1, 2, 0)
    weights = np.linalg.lstsq(np.diff(residuals), residuals[:, -1], rcond=None)[0]
    relaxed = shares + _RELAXATION * residuals
    return relaxed[:, -1] - np.diff(relaxed) @ weights


def lambdas(design: Design, refinement: float, settled: float) -> tuple[list[float], int]:
    """λ at each pressure, each started from the profiles of the last two; and the number of runs of CalculiX.

    The loop ends when the gap's pressure changes by less than the share `settled` of P.
    """
    assembly, operation = design.assembly, design.operation
    parts = [_part(mesh_body(body, refinement), design) for body in assembly.bodies]
    z = 1e3 * (assembly.low + (assembly.high - assembly.low) * (1 - np.cos(np.linspace(0, np.pi, 601))) / 2)
    widths = (np.diff(z, prepend=z[0]) + np.diff(z, append=z[-1])) / 2
    radii = 1e3 * np.array([[assembly.radius], [assembly.radius + assembly.clearance]])
    flank, bore = (part.on_gap(z) for part in parts)
    per_pressure = 2 * np.pi * np.vstack([-radii[0] * flank.T, radii[1] * bore.T]) * widths
    system, jacket = (np.concatenate([part.pressed(tag) for part in parts]) for tag in (Tag.SYSTEM, Tag.JACKET))
    fluid = properties(design.fluid, operation.temperature, operation.reference_pressure, max(operation.pressures))
    deck, share, found, runs = _deck(parts, assembly.bearings), (z[-1] - z) / (z[-1] - z[0]), [], 0
    profiles: list[tuple[float, Array]] = []
    with tempfile.TemporaryDirectory() as folder:
        for pressure in operation.pressures:
            levels = np.linspace(1, 0, 4001)
            spent = cumulative_trapezoid(
                fluid.density(levels * pressure) / fluid.viscosity(levels * pressure), initial=0
            )
            outer, tried = system * pressure + jacket * design.mounting.jacket_at(pressure), []
            if len(profiles) > 1:
                (lower, lower_share), (last, last_share) = profiles[-2:]
                share = last_share + (last_share - lower_share) * (pressure - last) / (last - lower)
            for _ in range(200):
                moved = _run(Path(folder), deck, (outer + per_pressure @ share * pressure) / 1e6)
                r, big_r = radii + np.array([flank @ moved[: flank.shape[1]], bore @ moved[flank.shape[1] :]])
                gap, runs = np.maximum(big_r - r, 0.05 * np.ptp(radii)), runs + 1
                passed = cumulative_trapezoid(1 / ((r + big_r) * gap**3), z, initial=0)
                residual = np.interp(passed / passed[-1], spent / spent[-1], levels) - share
                if np.abs(residual).max() < settled:
                    break
                tried.append((share, residual))
                share = _next_profile(tried)
            else:
                raise RuntimeError(f"the CalculiX loop did not settle at {pressure.text}")
            strain = r * big_r / radii.prod() - 1
            found.append(float((strain[1:] + strain[:-1]) / 2 @ -np.diff(share + residual) / pressure))
            share = _next_profile([*tried, (share, residual)])
            profiles.append((pressure, share))
    return found, runs
