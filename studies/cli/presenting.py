"""Commands that make figures and reports."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from studies.cli.options import (
    Accuracy,
    DesignArgument,
    Other,
    Outputs,
    Seed,
    Settings,
    Trials,
    Workers,
    command,
)

if TYPE_CHECKING:
    from studies.reporting import Report
    from studies.views.plot import ChosenFigure

JOB = "Figures and reports"


@command(JOB, "plot pg39 --figure section -o section.pdf", outputs=("json", "unit", "si", "size", "title"))
def plot(
    out: Outputs,
    design: DesignArgument,
    output: Annotated[
        Path, Option("-o", "--output", metavar="FILE", help="The figure: .png, .svg or .pdf.", show_default=False)
    ],
    figure: Annotated[
        str,
        Option(
            metavar="NAME",
            help=(
                "overview, section, orientations, gap, seat, pressure, area, lambda, fall-rate, convergence, mesh "
                "or design."
            ),
        ),
    ] = "section",
    colour: Annotated[
        str,
        Option(
            "--colour",
            "--color",
            metavar="FIELD",
            help="Of a section: displacement, von-mises, principal, hoop, radial or axial.",
        ),
    ] = "displacement",
    pressure: Annotated[str | None, Option(metavar="VALUE", help="Solve at this pressure alone.")] = None,
    settings: Settings = None,
    accuracy: Accuracy = "standard",
) -> tuple["ChosenFigure", Outputs]:
    """Draw one figure."""
    from studies.views.plot import chosen_figure

    out = replace(out, plot=output)
    out.check()
    return chosen_figure(design, figure, colour, pressure, set=settings, accuracy=accuracy), out


@command(JOB, "report pg39 -o pg39.html", outputs=("json", "unit", "si", "details"), details=True)
def report(
    out: Outputs,
    design: DesignArgument,
    output: Annotated[
        Path, Option("-o", "--output", metavar="FILE", help="The report: .html or .pdf.", show_default=False)
    ],
    other: Other = None,
    orientations: Annotated[bool, Option("--orientations", help="Compare with the piston the other way up.")] = False,
    summary: Annotated[bool, Option("--summary", help="Write the first page alone.")] = False,
    settings: Settings = None,
    accuracy: Accuracy = "standard",
    trials: Trials = 0,
    seed: Seed = 1,
    workers: Workers = None,
) -> tuple["Report", Outputs]:
    """Write a design's report, with the uncertainty of A0 and b."""
    from studies import reporting

    out = replace(out, report=output)
    out.check()
    result = reporting.report(
        design,
        other,
        orientations=orientations,
        summary=summary,
        set=settings,
        accuracy=accuracy,
        monte_carlo=trials,
        seed=seed,
        workers=workers,
    )
    return result, out
