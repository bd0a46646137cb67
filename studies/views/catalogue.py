"""The figures of a design and of its solution, by name, each with its own caption."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from fem import Solution
from geometries import Design
from studies.distortion.comparison import TWO_DESIGNS, Comparison
from studies.figures.curves import area_figure, plot_fall_rate, plot_lambda
from studies.figures.drawing import design_figure
from studies.figures.layout import side_by_side
from studies.figures.profiles import gap_figure, plot_pressure
from studies.figures.seat import seats_figure
from studies.figures.section import COLOURS, mesh_figure, section_figure, sections_figure
from studies.output import notation as n
from studies.output.blocks import Picture
from studies.views.convergence import plot_convergence

if TYPE_CHECKING:
    from matplotlib.axes import Axes

CURVES: dict[str, tuple[str, Callable[[Solution, Axes], object]]] = {
    "pressure": ("the pressure along the gap, beside two common assumptions", plot_pressure),
    "lambda": ("the distortion coefficient λ at each pressure", plot_lambda),
    "fall-rate": ("the fall rate against pressure", plot_fall_rate),
    "convergence": ("the error of λ at the highest pressure as the mesh is refined", plot_convergence),
}
"""The figures that need one pair of axes."""
FIGURES = ("overview", "section", "orientations", "gap", "seat", "area", *CURVES, "mesh", "design")


def design_picture(design: Design, tallest: float = 0.8, whose: str = "the gauge") -> Picture:
    """`tallest` is the drawing's greatest height over its width, on a page."""
    caption = f"The section of {whose}, with its dimensions, loads and bearings."
    return Picture(caption, partial(design_figure, design, tallest=tallest))


def section_picture(
    solution: Solution, colour: str = "displacement", pressure: float | None = None, beneath: Sequence[str] = ("width",)
) -> Picture:
    """`beneath` names the gap's profiles that stand under the section: width, pressure."""
    at = n.pressure(solution.point_at(pressure).pressure)
    caption = f"The distorted section at {at}, coloured by the {COLOURS[colour].name}."
    if beneath:
        profiles = {"width": "the gap's true width, dashed where undistorted", "pressure": "the pressure in the gap"}
        caption += f" Beneath it: {', and '.join(profiles[name] for name in beneath)}."
    return Picture(caption, partial(section_figure, solution, pressure=pressure, colour=colour, beneath=beneath))


def compared_names(comparison: Comparison) -> list[str]:
    if comparison.labels == TWO_DESIGNS:
        return [solution.design.name for solution in comparison.solutions]
    return [label.capitalize() for label in comparison.labels]


def sections_picture(comparison: Comparison, colour: str = "displacement") -> Picture:
    caption = f"Both distorted sections, with one magnification and one scale of the {COLOURS[colour].name}."
    return Picture(caption, partial(sections_figure, comparison.solutions, compared_names(comparison), colour=colour))


def curves_picture(solution: Solution, *names: str) -> Picture:
    """One curve, or two side by side."""
    words, plots = zip(*(CURVES[name] for name in names), strict=True)
    caption = words[0][0].upper() + words[0][1:] if len(names) == 1 else f"Left: {words[0]}. Right: {words[1]}"
    return Picture(f"{caption}.", partial(side_by_side, [partial(plot, solution) for plot in plots]))


def picture(name: str, solution: Solution, colour: str = "displacement") -> Picture:
    """`colour` is that of the section."""
    if name == "overview":
        return section_picture(solution, colour, beneath=("width", "pressure"))
    if name == "section":
        return section_picture(solution, colour)
    if name == "gap":
        caption = (
            "The radial displacement ΔR of the bore and Δr of the piston's flank, and the gap's width h, each on "
            "its own scale. The metal is shaded at the highest pressure."
        )
        return Picture(caption, partial(gap_figure, solution))
    if name == "seat":
        caption = (
            f"The pressure and shear on the seat and under the weights at {n.pressure(solution.highest.pressure)}, "
            "and where the faces lift, stick and slip. At a sharp edge the pressure runs off the scale."
        )
        return Picture(caption, partial(seats_figure, solution))
    if name == "area":
        residuals = ", and its residuals from the line of slope b" if len(solution.points) > 2 else ""
        return Picture(f"The change of effective area with pressure{residuals}.", partial(area_figure, solution))
    if name == "mesh":
        return Picture("The meshes on which the solution was found.", partial(mesh_figure, solution))
    return curves_picture(solution, name)
