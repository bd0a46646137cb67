"""A table file as rows of cells, before anything is known of their meaning."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Iterator

from geometries import limits
from geometries.errors import InputError
from geometries.reading.text import decode

Rows = Iterator[list[str]]
Layout = Callable[[], Rows]
"""One way of cutting a file into cells. Each call starts again from the first row."""


def layouts(content: bytes, most_rows: int) -> list[Layout]:
    """The ways in which the file might be a table: each sheet of a workbook, or each separator of a text."""
    if is_workbook(content):
        return _sheets(content)
    text = decode(content)
    # A spreadsheet may add many blank rows, so the exact count comes once the rows are read.
    if text.count("\n") > max(most_rows, 100_000) + 1000:
        raise too_many_rows(most_rows)
    reach = limits.LINE_CHARACTERS
    if any(text.find("\n", end - reach, end) < 0 for end in range(reach, len(text), reach // 2)):
        raise InputError(f"a line is over the limit of {reach} characters. Is it a table, with a line for each row?")
    head = text[:50_000]
    separated = [_separated(text, separator) for separator in "\t;,|" if separator in head]
    return [*separated, lambda: (_words(line) for line in _lines(text))]


def too_many_rows(most_rows: int) -> InputError:
    return InputError(f"the table is over the limit of {most_rows} rows. Thin it out, or average its rows.")


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _lines(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + 1_000_000) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def _separated(text: str, separator: str) -> Layout:
    def rows() -> Rows:
        reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)
        try:
            yield from reader
        except csv.Error as error:
            raise InputError(f"row {reader.line_num} cannot be read ({error}). Is a quotation mark open?") from None

    return rows


def _words(line: str) -> list[str]:
    """Cells set apart by spaces. A unit in brackets, or after a stroke, stays with the name before it."""
    if re.match(r"\s*[-+−.,\d]|\s*[(\[]", line):
        return line.split()
    if len(wide := re.split(r"\s{2,}", line.strip())) > 1 and not any(re.search(r"[)\]] \w", cell) for cell in wide):
        return wide
    return re.findall(r"[^\s(\[/]+(?:\s*(?:\([^)]*\)|\[[^\]]*\]|/\s*\S+))*", line[:10_000])


def _sheets(content: bytes) -> list[Layout]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if content.startswith(b"PK"):
            _check_size(zipfile.ZipFile(io.BytesIO(content)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names]
    except (CalamineError, zipfile.BadZipFile, OSError) as error:
        raise InputError(f"the workbook cannot be read ({error}). Save it again as .xlsx or as CSV.") from None

    def layout(sheet: list) -> Layout:
        return lambda: ([_cell(value) for value in row] for row in sheet)

    return [layout(sheet) for sheet in sheets]


def _cell(value: object) -> str:
    return str(int(value)) if isinstance(value, float) and value.is_integer() else str(value)


def _check_size(archive: zipfile.ZipFile) -> None:
    """A sheet is loaded as a full rectangle, so one stray far cell would take gigabytes."""
    if sum(member.file_size for member in archive.infolist()) > limits.TABLE_BYTES:
        raise InputError(f"the workbook unpacks to over {limits.TABLE_BYTES / 1e6:g} MB. Save the table as CSV.")
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]*\.xml", name):
            rows = columns = 0
            for cell in re.finditer(rb'<c r="([A-Z]+)(\d+)"[^>]*[^/>]?(?<!/)>', archive.read(name)):
                column = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(cell[1])))
                rows, columns = max(rows, int(cell[2])), max(columns, column)
                if rows * columns > limits.WORKBOOK_CELLS:
                    raise InputError(
                        f"a sheet reaches cell {cell[1].decode()}{cell[2].decode()}, over the limit of "
                        f"{limits.WORKBOOK_CELLS} cells. Delete stray cells, or save the table as CSV."
                    )
