"""Commands for designing a new assembly."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from studies.cli import console
from studies.cli.options import Accuracy, DesignArgument, Outputs, Settings, Workers, command, read_design

if TYPE_CHECKING:
    from studies.output.blocks import Outcome

JOB = "Design a new assembly"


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
    result: Annotated[
        str, Option(metavar="NAME", help="What to plot: lambda, b, delta_b, u_lambda, fall_rate or min_gap.")
    ] = "lambda",
    output: Annotated[
        Path | None,
        Option("-o", "--output", "--csv", metavar="FILE", help="The table: .csv; named after the design if not given."),
    ] = None,
    settings: Settings = None,
    accuracy: Accuracy = "standard",
    workers: Workers = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")] = None,
) -> "Outcome":
    """Solve over a grid of values; the same command resumes it."""
    from studies.exploring.sweep import plan_sweep, run_sweep
    from studies.output.files import refuse_inputs
    from studies.views.sweep import sweep_outcome

    plan = plan_sweep(read_design(design, settings), vary, points, result, accuracy)
    table = output or plan.default_output()
    saving, journal = replace(out, plot=None, report=None, csv=table), plan.journal(table)
    saving.check()
    refuse_inputs([table], [plan.design.document])
    try:
        with console.progress_bar("Points") as progress:
            rows, resumed = run_sweep(plan, journal, workers, scheduler, progress)
    except KeyboardInterrupt:
        console.tell(f"The finished points are in {journal}. Run the same command to go on.")
        raise
    outcome = sweep_outcome(plan, rows, resumed, str(table))
    saving.write(outcome)
    journal.unlink(missing_ok=True)
    return outcome


@command(JOB, 'tune reentrant --vary "mounting.seal_height=0..36 mm" --target lambda=0')
def tune(
    design: DesignArgument,
    vary: Annotated[str, Option(metavar="KEY=RANGE", help="The key, and the range to search.", show_default=False)],
    target: Annotated[
        str,
        Option(
            metavar="RESULT=VALUE",
            help="lambda, b, delta_b, u_lambda, fall_rate or min_gap, and its wanted value.",
            show_default=False,
        ),
    ],
    points: Annotated[int, Option(metavar="N", help="Values in the first scan of the range.")] = 9,
    settings: Settings = None,
    accuracy: Accuracy = "standard",
) -> "Outcome":
    """Find the value of a key that gives a wanted result."""
    from studies.exploring.tune import tune
    from studies.views.sweep import tuning_outcome

    return tuning_outcome(tune(read_design(design, settings), vary, target, points, accuracy))
