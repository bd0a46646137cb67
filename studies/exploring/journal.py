"""A sweep's points, saved as they finish, so that an interrupted sweep can go on."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from geometries import InputError
from geometries.remarks import Remark, kind_of
from geometries.results import Frozen


@dataclass(frozen=True)
class Entry(Frozen):
    """What the point with this index gave: its measures by name, or the reason why it has none."""

    index: int
    values: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    failure: str | None = None


def _saved_warning(warning: str) -> dict[str, str]:
    return {"kind": kind_of(warning), "text": warning, "as_written": getattr(warning, "in_written_units", warning)}


def _restored_warning(saved: dict[str, str]) -> Remark:
    warning = Remark(saved["kind"], saved["text"])
    warning.in_written_units = saved["as_written"]
    return warning


def _restored(saved: dict[str, Any]) -> Entry:
    warnings: list[str] = [_restored_warning(warning) for warning in saved["warnings"]]
    return Entry(index=saved["index"], values=saved["values"], warnings=warnings, failure=saved["failure"])


def read_journal(path: Path) -> list[Entry]:
    """A line that a kill cut short is no entry, and its point is solved again."""
    entries = []
    for line in path.read_bytes().splitlines() if path.is_file() else ():
        try:
            entries.append(_restored(json.loads(line)))
        except (ValueError, KeyError, TypeError):
            continue
    return entries


@contextmanager
def appending(path: Path) -> Iterator[Callable[[Entry], None]]:
    def save(entry: Entry) -> None:
        saved = vars(entry) | {"warnings": [_saved_warning(warning) for warning in entry.warnings]}
        file.write("\n" + json.dumps(saved))  # the leading break closes any line that was cut short
        file.flush()

    try:
        file = path.open("a", encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"{path}: the sweep's rows cannot be saved ({error.strerror}). Choose another place with -o."
        ) from None
    with file:
        yield save
