"""One figure of a design, by its name."""

from fem import solve
from geometries import Design
from geometries.reading.fields import choose
from studies.distortion.comparison import compare
from studies.figures.section import COLOURS
from studies.output.blocks import Outcome
from studies.views.catalogue import FIGURES, design_picture, picture
from studies.views.compare import comparison_warnings, sections_picture


def figure_outcome(design: Design, name: str, colour: str, accuracy: str | float) -> Outcome:
    name = choose(
        "--figure", {"compare": "orientations", "comparison": "orientations"}.get(name.lower(), name), FIGURES
    )
    colour = choose("--colour", colour, COLOURS)
    if name == "design":
        drawn, warnings = design_picture(design), list(design.warnings)
    elif name == "orientations":
        both = compare(design, accuracy=accuracy)
        drawn, warnings = sections_picture(both, colour=colour), comparison_warnings(both)
    else:
        solution = solve(design, accuracy)
        drawn, warnings = picture(name, solution, colour), list(solution.warnings)
    return Outcome(
        design.name, {"name": design.name, "figure": name}, [], warnings, picture=drawn, documents=[design.document]
    )
