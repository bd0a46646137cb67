"""What can be done with any result: turn it into plain data, draw it, and write it to files."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fem import Solution
from geometries import Design, InputError
from geometries.design.loading import DesignSource
from geometries.errors import ArgumentError
from geometries.reading.documents import Settings
from studies.output import files
from studies.output.notation import showing
from studies.views import Presentable, outcome_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def _plain(value: Any) -> Any:
    """JSON has no nan, and knows nothing of numpy or of our own kinds of string and number."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return str(value) if isinstance(value, str) else value


def to_dict(result: Presentable) -> dict[str, Any]:
    """What `--json` prints: plain lists, dicts, numbers and strings, in SI."""
    outcome = outcome_of(result, si=True)
    warnings = outcome.data.get("warnings", [*outcome.errors, *outcome.warnings])
    return _plain(outcome.data | {"warnings": warnings})


def _is_design(given: object) -> bool:
    return isinstance(given, Design | str | os.PathLike | Mapping)


def _refuse_options(verb: str, result: object, options: Mapping[str, Any]) -> None:
    """Options that say how to compute come too late for a result."""
    if options:
        raise ArgumentError(
            f"{verb} takes {' and '.join(options)} only with a design, and was given a result "
            f"({type(result).__name__}), which is already computed. Give it the design, or leave that out."
        )


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def plot(
    result: Presentable | DesignSource,
    path: str | os.PathLike[str] | None = None,
    *,
    figure: str | None = None,
    colour: str | None = None,
    pressure: str | float | None = None,
    set: Settings = None,
    accuracy: str | float | None = None,
    unit: str | None = None,
    si: bool = False,
    size: str = "page",
    title: bool = True,
) -> Figure:
    """The figure that `--plot` draws of a result. With a `path` it is also written, as .png, .svg or .pdf.

    Given a design, its path or its name, this is the `plot` command: `figure` names what to draw (the section),
    `colour` the field on a section, and `pressure` the one pressure to solve at. A Solution takes `figure` and
    `colour` too. `size` is page or column, `unit` that of coefficients, and `si` shows MPa and mm.
    """
    from studies.output.images import write_picture
    from studies.views.plot import chosen_figure

    target = None if path is None else files.as_target(path, files.IMAGES)
    drawing, solving = _given(figure=figure, colour=colour), _given(pressure=pressure, set=set, accuracy=accuracy)
    shown: Any = result
    if _is_design(result):
        shown = chosen_figure(shown, **drawing, **solving)
    elif isinstance(result, Solution) and drawing:
        _refuse_options("plot", result, solving)
        shown = chosen_figure(result, **drawing)
    else:
        _refuse_options("plot", result, drawing | solving)
    outcome = outcome_of(shown, si, unit)
    if outcome.picture is None:
        raise InputError(f"{outcome.title}: this result has no figure. Its numbers are in to_dict(result).")
    with showing(outcome.units):
        return write_picture(target, outcome.picture, size, outcome.title if title else "")


def write_report(
    result: Presentable | DesignSource | None = None,
    path: str | os.PathLike[str] | None = None,
    other: DesignSource | None = None,
    accuracy: str | float | None = None,
    unit: str | None = None,
    *,
    si: bool = False,
    design: DesignSource | None = None,
    **options: Any,
) -> None:
    """Write the page that `--report` writes of a result, as one self-contained .html or .pdf file.

    Given a design, its path or its name, this is the `report` command, which gives A₀ and b with their uncertainty:
    `other`, `accuracy` and further options are those of `report`. A Solution gets the page of `solve`.
    """
    from studies.output.report import write_outcome
    from studies.reporting import report

    target = files.as_target(path, files.PAGES)  # type: ignore[arg-type]
    shown: Any = design if result is None else result
    options = _given(other=other, accuracy=accuracy) | options
    if _is_design(shown):
        shown = report(shown, **options)
    else:
        _refuse_options("write_report", shown, options)
    outcome = outcome_of(shown, si, unit)
    files.refuse_inputs([target], outcome.documents)
    with showing(outcome.units):
        write_outcome(target, outcome)


def write_files(
    result: Presentable,
    *,
    plot: Path | None,
    csv: Path | None,
    report: Path | None,
    si: bool,
    unit: str | None,
    size: str,
    title: bool,
    command_line: str,
) -> list[Path]:
    """Write the main figure, the main table and the page, where a path is given. Returns those that were written."""
    outcome = outcome_of(result, si, unit)
    files.refuse_inputs([path for path in (plot, csv, report) if path], outcome.documents)
    written = []
    with showing(outcome.units):
        if plot and outcome.picture:
            from studies.output.images import write_picture

            write_picture(plot, outcome.picture, size, outcome.title if title else "")
            written.append(plot)
        if report:
            from studies.output.report import write_outcome

            write_outcome(report, outcome, command_line)
            written.append(report)
    if csv and (table := outcome_of(result, si=True, unit=unit).table):
        files.write_csv(csv, table)
        written.append(csv)
    return written
