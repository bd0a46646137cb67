"""What can be done with any result: turn it into plain data, draw it, and write it to files."""

import math
from pathlib import Path
from typing import Any

from studies.output import files
from studies.output.notation import showing
from studies.views import Presentable, outcome_of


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

            write_picture(plot, outcome.picture, size.lower(), title=outcome.title if title else "")
            written.append(plot)
        if report:
            from studies.output.report import write_outcome

            write_outcome(report, outcome, command=command_line)
            written.append(report)
    if csv and (table := outcome_of(result, si=True, unit=unit).table):
        files.write_csv(csv, table)
        written.append(csv)
    return written
