"""Rows saved as they finish, so that an interrupted sweep can go on."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from geometries import InputError

Row = dict[str, Any]


def read_journal(path: Path) -> dict[int, Row]:
    """A line that a kill cut short is not a row, and its point is solved again."""
    rows = {}
    for line in path.read_bytes().splitlines() if path.is_file() else ():
        try:
            row = json.loads(line)
            rows[row["index"]] = row
        except (ValueError, KeyError, TypeError):
            continue
    return rows


@contextmanager
def appending(path: Path) -> Iterator[Callable[[Row], None]]:
    def save(row: Row) -> None:
        file.write("\n" + json.dumps(row))  # the leading break closes any line that was cut short
        file.flush()

    try:
        file = path.open("a", encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"{path}: the sweep's rows cannot be saved ({error.strerror}). Choose another place with -o."
        ) from None
    with file:
        yield save
