"""Writing files so that an interruption leaves the old one, or none, and never half of one."""

import csv
import io
import os
import re
import uuid
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from geometries.errors import InputError, wrong_argument
from geometries.reading.documents import Document
from studies.output.blocks import Table

IMAGES, PAGES = (".png", ".svg", ".pdf"), (".html", ".pdf")


def check_target(path: Path, suffixes: Collection[str]) -> None:
    """Called before the work, so that a wrong name does not cost the result."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in {' or '.join(suffixes)}, which sets the format.")
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on a long name)
        raise InputError(f"{path}: this is a folder. Name a file.")
    if not os.path.isdir(path.parent):  # noqa: PTH112
        raise InputError(f"{path}: there is no folder {path.parent}. Make it first.")


def as_target(path: str | os.PathLike[str], suffixes: Collection[str]) -> Path:
    """The checked path of a file that a Python caller wants written."""
    if not isinstance(path, str | os.PathLike):
        ending = f", ending in {' or '.join(suffixes)}" if suffixes else ""
        raise wrong_argument("path", path, f"the name of the file to write{ending}")
    check_target(Path(path), suffixes)
    return Path(path)


def refuse_inputs(paths: Iterable[Path], documents: Iterable[Document]) -> None:
    """No output may replace a table that was read."""
    inputs = {document.path(name).resolve() for document in documents for name in document.attachments}
    for path in paths:
        if path.resolve() in inputs:
            raise InputError(f"{path}: this file is an input, and is left as it is. Choose another name.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file beside the target, which takes the target's place once it is whole."""
    scratch = path.with_name(f".{uuid.uuid4().hex[:12]}{path.suffix}")
    try:
        yield scratch
        scratch.replace(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Close it in other programs, or choose another place."
        ) from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_bytes(path: Path, content: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(content)


def _cell(value: str | float | None) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if isinstance(value, str):
        return "'" + value if re.match(r"\s*[=+\-@＝＋－＠]|[\t\r\n]", value) else value
    return "" if value is None else f"{value:.13g}"


def write_csv(path: Path, table: Table) -> None:
    """In UTF-8 with a byte-order mark, without which Excel garbles the units."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_cell(series.header) for series in table.series)
    writer.writerows(map(_cell, row) for row in zip(*(series.scaled for series in table.series), strict=True))
    write_bytes(path, text.getvalue().encode("utf-8-sig", "replace"))
