"""A whole sweep: planned, solved and, if asked, saved as a table that an interrupted run can take up."""

import os
from dataclasses import replace
from pathlib import Path

from geometries import InputError
from geometries.design.loading import DesignSource, as_design
from geometries.display_units import STANDARD_UNITS
from geometries.errors import wrong_argument
from geometries.reading.documents import Settings
from studies.exploring.plan import Plan, plan_sweep
from studies.exploring.sweep import Sweep, run_sweep
from studies.exploring.variations import Vary
from studies.output.files import check_target, refuse_inputs, write_csv
from studies.output.notation import showing
from studies.views.sweep import csv_table
from studies.workers import Progress


def _table_path(plan: Plan, output: object) -> Path:
    if output is not True and not isinstance(output, str | os.PathLike):
        raise wrong_argument("output", output, "the path of a .csv file, or True to name it after the design")
    path = plan.default_output() if output is True else Path(output)
    check_target(path, (".csv",))
    refuse_inputs([path], [plan.design.document])
    if path.resolve() in [swept.resolve() for swept in plan.files]:
        raise InputError(f"{path}: this file is an input, and is left as it is. Choose another name.")
    return path


def sweep(
    design: DesignSource,
    vary: Vary,
    points: int = 11,
    result: str = "lambda",
    accuracy: str | float = "standard",
    *,
    output: str | os.PathLike[str] | bool | None = None,
    set: Settings = None,
    workers: int | None = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Sweep:
    """Solve a design over a grid, as in `sweep("oil", {"cylinder.outer_diameter": "20 mm..40 mm"})`.

    `vary` gives each key a range, which has `points` values, or a list or array; bare numbers are in SI. `result` is
    what to plot, and makes the sweep compute delta_b, u_lambda, u_model or u_total if it is one of them.
    Only with `output` is a file written: the table, as CSV. The same call then takes up an interrupted run.
    `workers=None` uses all cores; a script that does so needs the `if __name__ == "__main__":` guard.
    `progress(done, total)` may raise to stop.
    """
    plan = plan_sweep(as_design(design, set), vary, points, result, accuracy)
    if output is None or output is False:
        return run_sweep(plan, None, workers, scheduler, progress)
    table = _table_path(plan, output)
    journal = plan.journal(table)
    try:
        found = replace(run_sweep(plan, journal, workers, scheduler, progress), table=table)
    except KeyboardInterrupt as interruption:
        interruption.add_note(f"The finished points are in {journal}. Run the same command to go on.")
        raise
    with showing(STANDARD_UNITS):
        write_csv(table, csv_table(found))
    journal.unlink(missing_ok=True)
    return found
