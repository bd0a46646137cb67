"""Text files: cells set apart by a separator or by spaces."""

import csv
import io
import re
from collections import deque
from collections.abc import Iterator
from functools import partial
from itertools import combinations, islice

from geometries import limits
from geometries.errors import InputError
from geometries.reading.numbers import starts_as_number
from geometries.reading.sheets.sheet import Row, Sheet
from geometries.reading.text import decode

_SEPARATORS = "\t;,|"
_LINES_IN_A_CELL = 50


def text_sheets(content: bytes, most_rows: int) -> list[Sheet]:
    """One sheet for each separator that the text might use."""
    text = decode(content)
    # A spreadsheet may add many blank rows, so the exact count comes once the rows are read.
    if text.count("\n") > max(most_rows, 100_000) + 1000:
        raise too_many_rows(most_rows)
    reach = limits.LINE_CHARACTERS
    if any(text.find("\n", end - reach, end) < 0 for end in range(reach, len(text), reach // 2)):
        raise InputError(f"a line is over the limit of {reach} characters. Is it a table, with a line for each row?")
    separators = [separator for separator in _SEPARATORS if separator in text[:50_000]]
    sheets = [Sheet(partial(_separated_rows, text, separator), separator=separator) for separator in separators]
    return [*sheets, Sheet(lambda: enumerate(map(words, _lines(text)), 1), separator=" ")]


def too_many_rows(most_rows: int) -> InputError:
    return InputError(f"the table is over the limit of {most_rows} rows. Thin it out, or average its rows.")


def _lines(text: str) -> Iterator[str]:
    """A megabyte at a time, so that a look at the first rows does not copy the whole text."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 1_000_000) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def _separated_rows(text: str, separator: str) -> Iterator[Row]:
    lines = _lines(text)
    try:
        if '"' in text:
            yield from enumerate(_quoted_records(lines, separator), 1)
        else:
            yield from enumerate(csv.reader(lines, delimiter=separator, skipinitialspace=True), 1)
    except csv.Error as error:
        raise InputError(f"a row cannot be read ({error}). Is it a table, with a line for each row?") from None


def _quoted_records(lines: Iterator[str], separator: str) -> Iterator[list[str]]:
    """As `csv.reader`, but a ditto mark or a stray quotation mark stays in its cell, and swallows no other."""
    ahead: deque[str] = deque()
    while line := ahead.popleft() if ahead else next(lines, ""):
        unquoted = line.rstrip("\n").split(separator)
        if all(cell.strip(" -") == '"' for cell in unquoted if '"' in cell):
            yield unquoted
            continue
        cells = next(csv.reader([line.rstrip("\n") + "\n"], delimiter=separator, skipinitialspace=True))
        if not cells[-1].endswith("\n"):
            yield cells
            continue
        # A quotation mark is open at the end of the line: a cell of several lines, or a stray mark.
        ahead.extend(islice(lines, _LINES_IN_A_CELL - len(ahead)))
        reader = csv.reader([line, *ahead], delimiter=separator, skipinitialspace=True, strict=True)
        try:
            wrapped = next(reader)
        except csv.Error:
            wrapped = []
        if wrapped and not _are_rows([line, *islice(ahead, reader.line_num - 1)], separator):
            for _ in range(reader.line_num - 1):
                ahead.popleft()
            yield wrapped
        else:
            yield cells[:-1] + ('"' + cells[-1].rstrip("\n")).split(separator)


def _are_rows(lines: list[str], separator: str) -> bool:
    """Whether the lines that a quoted cell spans are rather rows of the table, with numbers above one another."""
    rows = [line.rstrip("\n").split(separator) for line in lines]
    places = [{index for index, cell in enumerate(row) if starts_as_number(cell) and '"' not in cell} for row in rows]
    for (upper, upper_places), (lower, lower_places) in combinations(zip(rows, places, strict=True), 2):
        shared = len(upper_places & lower_places)
        if shared > 1 or (len(upper) == len(lower) > 1 and (shared or len(lower_places) > 1)):
            return True
    return False


def words(line: str) -> list[str]:
    """Cells set apart by spaces. A unit in brackets, or after a stroke, stays with the name before it."""
    if line.startswith("#"):  # numpy writes a header as it was typed, which is often with commas
        line = re.sub(r", *(?![^(\[]*[)\]])", " ", line)
    if re.match(r"\s*[-+−.,\d]|\s*[(\[]", line):
        return line.split()
    widely_spaced = re.split(r"\s{2,}", line.strip())
    if len(widely_spaced) > 1 and not any(re.search(r"[)\]] \w", cell) for cell in widely_spaced):
        return widely_spaced
    return re.findall(r"[^\s(\[/]+(?:\s*(?:\([^)]*\)|\[[^\]]*\]|/\s*\S+))*", line[:10_000])
