"""Commands that find b."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from studies.cli import console
from studies.cli.options import (
    Accuracy,
    DesignArgument,
    Other,
    Settings,
    command,
    read_design,
)

if TYPE_CHECKING:
    from studies.output.blocks import Outcome

JOB = "Estimate b and its uncertainty"
Crevice = Annotated[
    str | None, Option(metavar="SHAPE", help="Prescribe the pressure in the gap: zero, half, full or linear.")
]


@command(JOB, "solve pg39 --plot pg39.png")
def solve(
    design: DesignArgument,
    settings: Settings = None,
    accuracy: Accuracy = "standard",
    crevice: Crevice = None,
    profiles: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write pressure and gap against height: .csv.", rich_help_panel="Output"),
    ] = None,
    vtu: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write displacement and stress for ParaView: .vtu.", rich_help_panel="Output"),
    ] = None,
) -> "Outcome":
    """Find A0 and b, beside Lamé's estimate."""
    from studies.output.files import check_target, refuse_inputs
    from studies.views.exports import write_profiles, write_vtu
    from studies.views.solve import attempt, solution_outcome

    read = read_design(design, settings)
    exports = [
        (path, suffix, write)
        for path, suffix, write in ((profiles, ".csv", write_profiles), (vtu, ".vtu", write_vtu))
        if path
    ]
    for path, suffix, _ in exports:
        check_target(path, (suffix,))
        refuse_inputs([path], [read.document])
    solution, errors = attempt(read, accuracy, crevice)
    for path, _, write in exports if solution.points else ():
        write(solution, path)
        console.tell(f"Wrote {path}")
    return solution_outcome(solution, errors)


@command(JOB, "compare pg39")
def compare(
    design: DesignArgument,
    other: Other = None,
    settings: Settings = None,
    accuracy: Accuracy = "standard",
    crevice: Crevice = None,
) -> "Outcome":
    """Compare upright with inverted, or two designs."""
    from studies.distortion.comparison import Comparison, pair
    from studies.views.compare import comparison_outcome
    from studies.views.solve import attempt

    one, two, labels = pair(read_design(design, settings), read_design(other, settings) if other else None)
    (first, errors), (second, more) = attempt(one, accuracy, crevice), attempt(two, accuracy, crevice)
    told = [
        f"{label.capitalize()}: {error}" for label, found in zip(labels, (errors, more), strict=True) for error in found
    ]
    return comparison_outcome(Comparison(first, second, labels), told)


@command(JOB, "jacket controlled-clearance")
def jacket(
    design: DesignArgument,
    settings: Settings = None,
    accuracy: Accuracy = "standard",
    between: Annotated[
        str | None,
        Option(
            metavar="RANGE",
            help='Jacket pressures to fit, such as "0..15 MPa"; else up to half of what closes the gap.',
        ),
    ] = None,
) -> "Outcome":
    """Characterise a controlled clearance as on the bench."""
    from studies.distortion.jacket import characterise
    from studies.views.jacket import jacket_outcome

    return jacket_outcome(characterise(read_design(design, settings), accuracy, between))
