"""The figures of one solution, by name."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fem import Solution
from geometries import Design
from studies.figures.curves import plot_area, plot_fall_rate, plot_gap, plot_lambda, plot_pressure
from studies.figures.drawing import plot_design
from studies.figures.section import plot_mesh, plot_section
from studies.figures.style import single
from studies.output.blocks import Picture
from studies.views.convergence import plot_convergence

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_CURVES: dict[str, tuple[str, Callable[[Solution, Axes], object], float]] = {
    "gap": (
        "The piston's flank and the bore, from the piston's nominal radius r₀. "
        "The gap at the highest pressure is shaded.",
        plot_gap,
        0.5,
    ),
    "pressure": ("The pressure along the gap, beside two common assumptions.", plot_pressure, 0.5),
    "area": ("The change of effective area with pressure.", plot_area, 0.5),
    "lambda": ("The distortion coefficient at each pressure.", plot_lambda, 0.5),
    "fall-rate": ("The piston's fall rate.", plot_fall_rate, 0.5),
    "mesh": ("The mesh.", plot_mesh, 0.8),
    "convergence": ("The error of λ at the highest pressure as the model is refined.", plot_convergence, 0.5),
}
FIGURES = ("overview", "section", "orientations", *_CURVES, "design")


def design_picture(design: Design) -> Picture:
    return single("Half of the section, with its loads and supports.", partial(plot_design, design), 0.8)


def picture(name: str, solution: Solution, colour: str = "displacement") -> Picture:
    """`colour` is that of the section."""
    section = partial(plot_section, solution, colour=colour)

    def overview(figure: Figure) -> None:
        figure.set_layout_engine("constrained")
        width = figure.get_size_inches()[0]
        if width < 5:
            figure.set_size_inches(width, 2.4 * width)
            parts = np.ravel(figure.subfigures(2, 1, squeeze=False))
        else:
            parts = np.ravel(figure.subfigures(1, 2, squeeze=False, width_ratios=(1, 1.1)))
        section(parts[0].add_subplot())
        upper, lower = parts[1].subplots(2, 1)
        plot_gap(solution, upper)
        plot_pressure(solution, lower)

    if name == "overview":
        return Picture("The distorted section, the gap, and the pressure along it.", overview, 0.72)
    if name == "section":
        return single("The distorted section over the undistorted outline.", section, 0.8)
    caption, plot, aspect = _CURVES[name]
    return single(caption, partial(plot, solution), aspect)
