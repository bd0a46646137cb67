"""One figure of a design, by its name."""

from dataclasses import dataclass, field

from fem import Solution, solve
from geometries import Design
from geometries.design.loading import DesignSource, as_design, at_pressures
from geometries.errors import wrong_argument
from geometries.reading import units
from geometries.reading.documents import Settings
from geometries.reading.fields import check_reference, choose
from geometries.reading.options import Amount, read_option
from geometries.results import Result
from studies.distortion.comparison import Comparison, compare
from studies.figures.section import COLOURS
from studies.output.blocks import Outcome
from studies.views.catalogue import FIGURES, design_picture, picture, sections_picture

_OTHER_NAMES = {"compare": "orientations", "comparison": "orientations", "loads": "design"}


@dataclass(frozen=True, eq=False)
class ChosenFigure(Result):
    """A figure's name, with the result that it shows."""

    command = "plot"

    name: str
    colour: str
    design: Design = field(repr=False)
    subject: Design | Solution | Comparison = field(repr=False)


def _at_one_pressure(design: Design, pressure: Amount) -> Design:
    """The design's own unit of pressure stays, so that the figure is still drawn in it."""
    asked = read_option("--pressure", pressure, units.PRESSURE, positive=True)
    check_reference([("--pressure", asked)], design.operation.reference)
    return at_pressures(design, [float(asked)])


def chosen_figure(
    design: DesignSource | Solution,
    figure: str = "section",
    colour: str = "displacement",
    pressure: Amount | None = None,
    set: Settings = None,
    accuracy: str | float = "standard",
) -> ChosenFigure:
    """The `plot` command: check the names, and call the study whose result the figure shows."""
    for option, value in (("figure", figure), ("colour", colour)):
        if not isinstance(value, str):
            raise wrong_argument(option, value, "a name")
    name = choose("--figure", _OTHER_NAMES.get(figure.lower(), figure), FIGURES)
    colour = choose("--colour", colour, COLOURS)
    solution = None
    if isinstance(design, Solution):
        solution, accuracy, design = design, design.numerics.tolerance, design.design
    design = as_design(design, set)
    if pressure is not None:
        design = _at_one_pressure(design, pressure)
    if name == "design":
        return ChosenFigure(name, colour, design, design)
    if name == "orientations":
        return ChosenFigure(name, colour, design, compare(design, accuracy=accuracy))
    return ChosenFigure(name, colour, design, solution or solve(design, accuracy))


def outcome(chosen: ChosenFigure) -> Outcome:
    design, subject = chosen.design, chosen.subject
    if isinstance(subject, Design):
        drawn = design_picture(subject)
    elif isinstance(subject, Comparison):
        drawn = sections_picture(subject, chosen.colour)
    else:
        drawn = picture(chosen.name, subject, chosen.colour)
    data = {"name": design.name, "figure": chosen.name}
    return Outcome(design.name, data, [], subject.warnings, picture=drawn, documents=[design.document])
