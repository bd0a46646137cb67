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
    read_design,
    read_option,
)

if TYPE_CHECKING:
    from studies.output.blocks import Outcome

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
                "overview, section, orientations, gap, pressure, area, lambda, fall-rate, mesh, convergence or design."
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
) -> tuple["Outcome", Outputs]:
    """Draw one figure."""
    from studies.views.plot import figure_outcome

    out = replace(out, plot=output)
    out.check()
    if pressure:
        settings = [*(settings or ()), f"operation.pressures={read_option('--pressure', pressure, 'PRESSURE')!r} Pa"]
    return figure_outcome(read_design(design, settings), figure, colour, accuracy), out


@command(JOB, "report pg39 -o pg39.html", outputs=("json", "unit", "si"))
def report(
    out: Outputs,
    design: DesignArgument,
    output: Annotated[
        Path, Option("-o", "--output", metavar="FILE", help="The report: .html or .pdf.", show_default=False)
    ],
    other: Other = None,
    orientations: Annotated[bool, Option("--orientations", help="Compare with the piston the other way up.")] = False,
    settings: Settings = None,
    accuracy: Accuracy = "standard",
    trials: Trials = 0,
    seed: Seed = 1,
    workers: Workers = None,
) -> None:
    """Write a design's full report."""
    from geometries import InputError
    from studies.distortion.comparison import turned_over
    from studies.output.blocks import Section
    from studies.reporting import design_report

    out = replace(out, report=output)
    out.check()
    if other and orientations:
        raise InputError("--orientations and OTHER both name a second design. Give one of them.")
    first = read_design(design, settings)
    second = read_design(other, settings) if other else turned_over(first) if orientations else None
    outcome = design_report(first, second, accuracy, trials, seed, workers)
    out.write(outcome)
    replace(out, report=None).deliver(replace(outcome, sections=[Section("", outcome.sections[0].blocks)]))
