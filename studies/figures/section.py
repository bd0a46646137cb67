"""The section of both parts: distorted, or with its mesh."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fem import Solution
from fem.solid.stress import Field
from geometries.arrays import Array
from geometries.display_units import formatted
from geometries.meshes.meshing import mesh_body
from geometries.reading.fields import choose
from geometries.shapes.outline import polygon
from studies.figures import layout
from studies.figures.frame import Frame
from studies.figures.magnifying import Exaggeration
from studies.figures.magnifying import exaggeration as exaggeration
from studies.figures.part_names import name_parts
from studies.figures.profiles import draw_gap_pressure, draw_width
from studies.figures.style import (
    BLUE,
    COLOUR_MAP,
    SIGNED_COLOUR_MAP,
    VERMILION,
    axes,
    axis_label,
    check_solved,
    literal,
)
from studies.output import notation as n
from studies.output.lettering import wrap

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Colouring:
    """A field by which a section can be coloured."""

    name: str
    values: Callable[[Field], Array]
    is_stress: bool = True
    is_signed: bool = True


COLOURS = {
    "displacement": Colouring("radial displacement", lambda field: field.displacement.real, is_stress=False),
    "von-mises": Colouring("von Mises stress", lambda field: field.von_mises, is_signed=False),
    "principal": Colouring("largest principal stress", lambda field: field.principal),
    "hoop": Colouring("hoop stress", lambda field: field.stress[2]),
    "radial": Colouring("radial stress", lambda field: field.stress[0]),
    "axial": Colouring("axial stress", lambda field: field.stress[1]),
}
_ASPECTS = {"page": (0.36, 0.6), "column": (0.55, 0.9)}
"""The least and the greatest height of a lying section, over its width."""


def _aspect_limits(figure: Figure) -> tuple[float, float]:
    return _ASPECTS["column" if layout.is_narrow(figure) else "page"]


def _colour_range(colouring: Colouring, fields: Sequence[Field]) -> tuple[float, float, str]:
    """The ends of the scale, and those that values pass. Stress at a sharp corner depends on the mesh, so may pass."""
    everywhere = np.concatenate([colouring.values(field) for field in fields])
    trusted = everywhere
    if colouring.is_stress:
        trusted = everywhere[np.concatenate([field.clear_of_corners()[0] for field in fields])]
    high = float(np.abs(trusted).max())
    low = -high if colouring.is_signed else 0.0
    if everywhere.min() < low:
        return low, high, "both" if everywhere.max() > high else "min"
    return low, high, "max" if everywhere.max() > high else "neither"


def _statement(scale: Exaggeration) -> list[str]:
    """How the section departs from the truth, in clauses."""
    radial, axial = (formatted(factor, ".3g") for factor in (scale.radial, scale.axial))
    factors = f"distortion × {radial}" if axial == radial else f"distortion: Δr × {radial}, Δz × {axial}"
    way = "outward" if scale.shifted == "cylinder" else "inward"
    moved = f"{scale.shifted} set {way} by {n.length(scale.shift, '.3g')}"
    return [factors, "dashed: undistorted", moved]


def _entitle(ax: Axes, *paragraphs: Sequence[str]) -> None:
    """Each paragraph is a list of clauses, between which its lines are broken."""
    letters = max(int(layout.inches(ax)[0] / layout.em() / 0.46), 16)
    lines: list[str] = []
    for clauses in paragraphs:
        lines.append(clauses[0])
        for clause in clauses[1:]:
            if len(lines[-1]) + len(clause) + 2 <= letters:
                lines[-1] += f"; {clause}"
            else:
                lines.append(clause)
    wrapped = "\n".join(wrap(line, letters) for line in lines)
    ax.set_title(literal(wrapped), loc="left", fontsize="small", y=1, pad=4)


def _draw_sections(
    pairs: Sequence[tuple[Field, Field]], frames: Sequence[Frame], colour: str, bar: Axes | None = None
) -> list[str]:
    """Each pair in its frame, with one magnification and one colour scale. Returns the magnification in words.

    The colour scale lies in `bar`, or else stands beside the last frame.
    """
    colouring = COLOURS[choose("colour", colour, COLOURS)]
    unit = n.units().stress if colouring.is_stress else n.units().gap
    scale = exaggeration(pairs, n.units().length.scale)
    low, high, passed = _colour_range(colouring, [field for pair in pairs for field in pair])
    outlines = []
    for pair, frame in zip(pairs, frames, strict=True):
        for field in pair:
            colours = frame.ax.tripcolor(
                *frame.xy(scale.placed(field, field.points, field.displacement)), unit.of(colouring.values(field)),
                triangles=field.triangles, shading="gouraud", vmin=low / unit.scale, vmax=high / unit.scale,
                cmap=SIGNED_COLOUR_MAP if colouring.is_signed else COLOUR_MAP, rasterized=True,
            )  # fmt: skip
            name_parts(frame, field, scale, colours.to_rgba(unit.of(colouring.values(field))))
            outlines.append(scale.surface(field))
            frame.outline(outlines[-1], color="black", linewidth=0.7)
            for region in field.mesh.body.regions:
                outlines.append(scale.placed(field, polygon(region.loop), np.zeros(1)))
                frame.outline(outlines[-1], color="black", linewidth=0.6, linestyle=(0, (3, 2)), gapcolor="white")
    for frame in frames:
        frame.enclose(np.concatenate(outlines))
    frames[-1].ax.figure.colorbar(
        colours,
        cax=bar or frames[-1].ax.inset_axes(layout.COLOUR_BAR),
        orientation="horizontal" if bar else "vertical",
        extend=passed,
        label=axis_label(colouring.name, unit),
    ).ax.locator_params(nbins=6)
    return _statement(scale)


def _draw_section(
    solution: Solution, frame: Frame, pressure: float | None, colour: str, bar: Axes | None = None
) -> None:
    point = solution.point_at(pressure)
    statement = _draw_sections([solution.fields(point.pressure)], [frame], colour, bar)
    _entitle(frame.ax, [f"P = {n.pressure(point.pressure)}", *statement])


def section_figure(
    solution: Solution,
    figure: Figure,
    pressure: float | None = None,
    colour: str = "displacement",
    beneath: Sequence[str] = ("width",),
) -> Axes:
    """The section lying down. `beneath` names the gap's profiles that are aligned with it: width, pressure."""
    rows = layout.grid(figure, 1 + len(beneath), share_x=True)
    frame, point, narrow = Frame(rows[0][0], lying=True), solution.point_at(pressure), layout.is_narrow(figure)
    bar = figure.add_axes((0, 0, 1, 1)) if narrow else None
    _draw_section(solution, frame, pressure, colour, bar)
    for name, (ax,) in zip(beneath, rows[1:], strict=True):
        {"width": draw_width, "pressure": draw_gap_pressure}[name](solution, point, ax)
    profile_aspects = [0.25 if narrow else 0.15] * len(beneath)
    _stack(rows, [frame.aspect_within(_aspect_limits(figure)), *profile_aspects], bar)
    return frame.ax


def _stack(rows: Sequence[Sequence[Axes]], aspects: Sequence[float], bar: Axes | None) -> None:
    """One label of z serves them all. A colour bar lies beneath, where it takes none of their width."""
    for (ax,) in rows[:-1]:
        ax.set_xlabel("")
    if bar is None:
        layout.arrange(rows, aspects)
    else:
        layout.arrange([*rows, [bar]], [*aspects, 0.9 * layout.em() / layout.inches(rows[0][0])[0]])


def plot_section(
    solution: Solution, ax: Axes | None = None, pressure: float | None = None, colour: str = "displacement"
) -> Axes:
    """Both parts, distorted, over their undistorted outlines, at one of the solution's pressures (the highest).

    `colour` is displacement, von-mises, principal, hoop, radial or axial. The section lies along the longer side of
    `ax`. On a figure of its own it has the gap's width beneath it.
    """
    check_solved(solution)
    with n.units_of(solution):
        if ax is None:
            return section_figure(solution, layout.sheet(), pressure, colour)
        _draw_section(solution, Frame(axes(ax)), pressure, colour)
    return ax


def _draw_both(
    solutions: Sequence[Solution],
    names: Sequence[str],
    frames: Sequence[Frame],
    pressure: float | None,
    colour: str,
    bar: Axes | None = None,
) -> None:
    statement = _draw_sections([solution.fields(pressure) for solution in solutions], frames, colour, bar)
    for solution, name, frame in zip(solutions, names, frames, strict=True):
        heading = [name, f"P = {n.pressure(solution.point_at(pressure).pressure)}"]
        _entitle(
            frame.ax,
            *([[statement[0][0].upper() + statement[0][1:], *statement[1:]]] if frame is frames[0] else []),
            heading,
        )


def sections_figure(
    solutions: Sequence[Solution],
    names: Sequence[str],
    figure: Figure,
    pressure: float | None = None,
    colour: str = "displacement",
) -> list[Axes]:
    """The sections of several solutions, one beneath the other."""
    rows = layout.grid(figure, len(solutions), share_x=True)
    frames = [Frame(ax, lying=True) for (ax,) in rows]
    bar = figure.add_axes((0, 0, 1, 1))
    _draw_both(solutions, names, frames, pressure, colour, bar)
    least, most = _aspect_limits(figure)
    _stack(rows, [frames[0].aspect_within((0.85 * least, 0.65 * most))] * len(frames), bar)
    return [frame.ax for frame in frames]


def plot_sections(
    solutions: Sequence[Solution],
    names: Sequence[str],
    axs: Sequence[Axes] | None = None,
    pressure: float | None = None,
    colour: str = "displacement",
) -> Sequence[Axes]:
    """The sections of several solutions, each on its axes, with one magnification and one colour scale."""
    for solution in solutions:
        check_solved(solution)
    with n.units_of(solutions[0]):
        if axs is None:
            return sections_figure(solutions, names, layout.sheet(), pressure, colour)
        _draw_both(solutions, names, [Frame(axes(ax)) for ax in axs], pressure, colour)
    return axs


def _draw_mesh(solution: Solution, frame: Frame) -> None:
    level, counts, outlines = solution.numerics.model.level, [], []
    for body, colour in zip(solution.design.assembly.bodies, (BLUE, VERMILION), strict=True):
        mesh = mesh_body(body, level.refinement)
        frame.ax.triplot(*frame.xy(mesh.points), mesh.triangles, color=colour, linewidth=0.35)
        counts.append(f"{len(mesh.triangles)} in the {body.name}")
        outlines += [polygon(region.loop) for region in body.regions]
    for outline in outlines:
        frame.outline(outline, color="black", linewidth=0.7)
    frame.enclose(np.concatenate(outlines))
    _entitle(frame.ax, [f"Triangles of order {level.order}", ", ".join(counts)])


def mesh_figure(solution: Solution, figure: Figure) -> Axes:
    rows = layout.grid(figure, 1)
    frame = Frame(rows[0][0], lying=True)
    _draw_mesh(solution, frame)
    least, most = _aspect_limits(figure)
    layout.arrange(rows, [frame.aspect_within((0.9 * least, most))])
    return frame.ax


def plot_mesh(solution: Solution, ax: Axes | None = None) -> Axes:
    """The meshes on which the solution was found."""
    check_solved(solution)
    with n.units_of(solution):
        if ax is None:
            return mesh_figure(solution, layout.sheet())
        _draw_mesh(solution, Frame(axes(ax)))
    return ax
