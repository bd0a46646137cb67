"""Commands for designing a new assembly."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from studies.cli import console
from studies.cli.options import Accuracy, DesignArgument, Outputs, Settings, Workers, command

if TYPE_CHECKING:
    from geometries.results import Result

JOB = "Design a new assembly"
_RESULTS = "lambda, b, delta_b, u_lambda, u_model, u_total, fall_rate or min_gap"


@command(
    JOB,
    'sweep starter --vary "cylinder.outer_diameter=40 mm..60 mm"',
    outputs=("json", "plot", "report", "unit", "si", "size", "title"),
)
def sweep(
    out: Outputs,
    design: DesignArgument,
    vary: Annotated[
        list[str],
        Option(
            metavar="KEY=RANGE",
            help="low..high, low..high:points, or a; b; c. Repeat it for a grid.",
            show_default=False,
        ),
    ],
    points: Annotated[int, Option(metavar="N", help="Values in each range.")] = 11,
    result: Annotated[str, Option(metavar="NAME", help=f"What to plot: {_RESULTS}.")] = "lambda",
    output: Annotated[
        Path | None,
        Option("-o", "--output", "--csv", metavar="FILE", help="The table: .csv; named after the design if not given."),
    ] = None,
    settings: Settings = None,
    accuracy: Accuracy = "standard",
    workers: Workers = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")] = None,
) -> tuple["Result", Outputs]:
    """Solve over a grid of values; the same command resumes it."""
    from studies.sweeping import sweep

    try:
        with console.progress_bar("Points") as progress:
            found = sweep(
                design, vary, points, result, accuracy,
                output=output or True, set=settings, workers=workers, scheduler=scheduler, progress=progress,
            )  # fmt: skip
    except KeyboardInterrupt as interruption:
        for note in getattr(interruption, "__notes__", ()):
            console.tell(note)
        raise
    if out.unit:  # the table is written again, with its coefficients in that unit
        return found, replace(out, csv=found.table)
    console.tell(f"Wrote {found.table}")
    return found, out


@command(JOB, 'tune reentrant --vary "mounting.seal_height=0..36 mm" --target lambda=0')
def tune(
    design: DesignArgument,
    vary: Annotated[str, Option(metavar="KEY=RANGE", help="The key, and the range to search.", show_default=False)],
    target: Annotated[
        str,
        Option(
            metavar="RESULT=VALUE",
            help=f"{_RESULTS}, and its wanted value.",
            show_default=False,
        ),
    ],
    points: Annotated[int, Option(metavar="N", help="Values in the first scan of the range.")] = 9,
    settings: Settings = None,
    accuracy: Accuracy = "standard",
) -> "Result":
    """Find the value of a key that gives a wanted result."""
    from studies.exploring.tune import tune

    return tune(design, vary, target, points, accuracy, set=settings)
