"""Commands that find b."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from studies.cli import console
from studies.cli.options import (
    Accuracy,
    DesignArgument,
    Other,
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
    from studies.distortion.export import write_profiles, write_vtu
    from studies.distortion.summary import attempt, solution_outcome
    from studies.output.files import check_target, refuse_inputs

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
    from studies.distortion.comparison import Comparison, comparison_outcome, pair
    from studies.distortion.summary import attempt

    one, two, labels = pair(read_design(design, settings), read_design(other, settings) if other else None)
    (first, errors), (second, more) = attempt(one, accuracy, crevice), attempt(two, accuracy, crevice)
    told = [
        f"{label.capitalize()}: {error}" for label, found in zip(labels, (errors, more), strict=True) for error in found
    ]
    return comparison_outcome(Comparison(first, second, labels), told)


@command(JOB, "uncertainty starter --monte-carlo 10000")
def uncertainty(
    design: DesignArgument,
    settings: Settings = None,
    accuracy: Accuracy = "standard",
    trials: Trials = 0,
    seed: Seed = 1,
    workers: Workers = None,
) -> "Outcome":
    """Give the GUM budget, and check it by Monte Carlo."""
    from studies.uncertainty.budget import budget
    from studies.uncertainty.montecarlo import monte_carlo
    from studies.uncertainty.view import budget_outcome

    found = budget(read_design(design, settings), accuracy)
    with console.progress_bar("Trials") as progress:
        run = monte_carlo(found, trials, seed, workers, progress) if trials else None
    return budget_outcome(found, run)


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
    from studies.distortion.jacket import characterise, jacket_outcome

    return jacket_outcome(characterise(read_design(design, settings), accuracy, between))


@command(JOB, "area birdcage")
def area(
    design: DesignArgument,
    settings: Settings = None,
    accuracy: Accuracy = "standard",
    pressure: Annotated[
        str | None, Option(metavar="VALUE", help="The pressure of the flow; the design's highest if not given.")
    ] = None,
    levels: Annotated[
        int, Option(min=2, max=1000, metavar="N", help="Heights at which the two simplest models take diameters.")
    ] = 5,
    travel: Annotated[str, Option(metavar="VALUE", help="How far the piston floats either way.")] = "2 mm",
) -> "Outcome":
    """Find the undistorted area from measured form, by five models."""
    from studies.form.ladder import area_ladder
    from studies.form.view import ladder_outcome

    at = read_option("--pressure", pressure, "PRESSURE") if pressure else None
    return ladder_outcome(
        area_ladder(read_design(design, settings), at, levels, read_option("--travel", travel, "LENGTH"), accuracy)
    )
