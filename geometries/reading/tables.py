"""The one reader of tables: CSV, TSV, text in columns and workbooks."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from geometries import limits
from geometries.arrays import Array
from geometries.errors import InputError
from geometries.reading.grids import Layout, is_workbook, layouts, too_many_rows
from geometries.reading.headers import Column, Heading, is_row_of_units, name_columns, nearest_column, read_headings
from geometries.reading.numbers import DIGITS, POWER, decimal_mark, tidy
from geometries.reading.quantities import read_quantity
from geometries.reading.units import Kind, reference_problem

_TITLE_ROWS = 100
_BATCH = 20_000
_PROBLEMS_SHOWN = 10


@dataclass(frozen=True)
class Table:
    """Columns in SI. `rows` gives each entry's row in the file; `warnings` tells what was passed over."""

    source: str
    columns: dict[str, Array]
    kinds: dict[str, Kind | None]
    rows: Array
    warnings: tuple[str, ...]
    units: dict[str, str]
    headers: dict[str, str]
    sheet: str | None = None

    @property
    def description(self) -> str:
        return f"{self.source}: {len(self.rows)} rows read"

    @property
    def record(self) -> dict[str, object]:
        first, last = self.rows[[0, -1]].tolist()
        return {
            "file": self.source,
            "sheet": self.sheet,
            "rows_read": len(self.rows),
            "first_row": first,
            "last_row": last,
        }

    def require_reference(self, column: str, reference: str) -> None:
        if problem := reference_problem(self.units.get(column, ""), reference):
            raise InputError(f"{self.source}: the column {column} {problem}")

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def require(self, good: Array, column: str, complaint: str) -> None:
        """Refuse the table, naming the rows, unless `good` holds in all of them."""
        bad = self.rows[~good][:_PROBLEMS_SHOWN]
        if bad.size:
            raise InputError(*(f"{self.source}: row {row}, column {column}: {complaint}" for row in bad))


@dataclass(frozen=True)
class _Header:
    layout: Layout
    row: int
    cells: list[str]
    named: list[tuple[Column, int, str]]


def read_table(content: bytes, source: str, columns: Sequence[Column], most_rows: int = limits.TABLE_ROWS) -> Table:
    """Find the header among the first rows, and read every row beneath it. `source` names the file in errors."""
    try:
        header = _find_header(content, columns, most_rows)
        below = list(islice(header.layout(), header.row + 1, header.row + 2))
        units = below[0] if below and is_row_of_units(below[0], header.named) else []
        headings, unknown = read_headings(header.cells, header.named, units)
        values, rows, comments = _read_body(header, header.row + 1 + bool(units), headings, is_workbook(content))
        if len(rows) > most_rows:
            raise too_many_rows(most_rows)
    except InputError as error:
        raise error.within(source) from None
    warnings = []
    for text in unknown:
        near = nearest_column(text, columns)
        warnings.append(f'{source}: the column "{text}" is not used.' + (f' Did you mean "{near}"?' if near else ""))
    if comments:
        listed = ", ".join(map(str, comments[:_PROBLEMS_SHOWN])) + ", ..." * (len(comments) > _PROBLEMS_SHOWN)
        warnings.append(f"{source}: rows that start with # are taken as comments: {listed}.")
    return Table(
        source,
        values,
        {h.column.name: h.kind for h in headings},
        rows,
        tuple(warnings),
        {h.column.name: h.unit or "" for h in headings},
        {h.column.name: h.text for h in headings},
    )


def _find_header(content: bytes, columns: Sequence[Column], most_rows: int) -> _Header:
    required = {column.name for column in columns if column.required}

    def merit(header: _Header) -> tuple[int, int]:
        names = {column.name for column, _, _ in header.named}
        return len(names & required), len(names)

    best = []
    for layout in layouts(content, most_rows):
        rows = [cells[: limits.TABLE_COLUMNS] for cells in _first_rows(layout)]
        headers = [_Header(layout, i, cells, name_columns(cells, columns)) for i, cells in enumerate(rows)]
        best += [max(headers, key=merit)] if headers else []
    example = ", ".join(column.header for column in columns if column.required)
    header = max(best, key=merit, default=None)
    if header is None or not header.named:
        raise InputError(f"no header row was found. Put one above the numbers, such as: {example}")
    if missing := required - {column.name for column, _, _ in header.named}:
        raise InputError(
            f"row {header.row + 1} has no column named {' or '.join(sorted(missing))}. "
            f"The header should read like: {example}"
        )
    if is_workbook(content) and sum(merit(other)[0] == len(required) for other in best) > 1:
        raise InputError("several sheets hold such a table. Save the one that you mean as a file of its own.")
    return header


def _first_rows(layout: Layout) -> list[list[str]]:
    """The rows that may hold the header. A wrong separator can make them unreadable, which is no fault of the file."""
    try:
        return list(islice(layout(), _TITLE_ROWS))
    except InputError:
        return []


def _batches(header: _Header, start: int, comments: list[int]) -> Iterator[tuple[list[int], list[list[str]]]]:
    """The numbers of some rows of data, and their cells by column.

    Cells are kept in one flat list, since a list for each row would keep the garbage collector busy.
    """
    width = max(index for index, cell in enumerate(header.cells) if cell.strip()) + 1
    numbers: list[int] = []
    kept: list[str] = []
    for number, cells in enumerate(islice(header.layout(), start, None), start + 1):
        if len(cells) != width or not cells[0][:1].isdigit():
            joined = "".join(cells).strip()
            if re.fullmatch(r"[-=_+:\s]{3,}|", joined):
                continue
            if re.match(r"#(?![A-Z/0]{3})", joined):  # #N/A and #REF! are a spreadsheet's failures, not comments
                comments.append(number)
                continue
            if "".join(cells[width:]).strip():
                raise InputError(
                    f"row {number} has more cells than the header's {width}. Give each column a header; "
                    "with decimal commas, separate the cells by semicolons."
                )
            cells = (cells + [""] * width)[:width]
        numbers.append(number)
        kept += cells
        if len(numbers) == _BATCH:
            yield numbers, [kept[index::width] for index in range(width)]
            numbers, kept = [], []
    if numbers:
        yield numbers, [kept[index::width] for index in range(width)]


def _read_body(
    header: _Header, start: int, headings: list[Heading], workbook: bool
) -> tuple[dict[str, Array], Array, list[int]]:
    parts: dict[str, list[Array]] = {heading.column.name: [] for heading in headings}
    all_numbers, mark = [], "." if workbook else None
    problems: list[str] = []
    comments: list[int] = []
    for numbers, cells in _batches(header, start, comments):
        mark = mark or _table_mark(cells, headings)
        for heading in headings:
            parts[heading.column.name].append(_read_cells(cells[heading.index], numbers, heading, mark, problems))
        if problems:
            raise InputError(*problems)
        all_numbers.append(np.array(numbers))
    if not all_numbers:
        raise InputError(f"there are no rows beneath the header in row {header.row + 1}. Add the data.")
    return {name: np.concatenate(part) for name, part in parts.items()}, np.concatenate(all_numbers), comments


def _table_mark(columns: list[list[str]], headings: list[Heading]) -> str | None:
    """The decimal mark, where the cells that leave no doubt all agree."""
    cells = (cell for heading in headings if heading.kind for cell in columns[heading.index][:2000])
    digits = (re.match(DIGITS, cell.strip().lstrip("−")[: limits.QUANTITY_CHARACTERS]) for cell in cells)
    marks = {decimal_mark(found[0]) for found in digits if found} - {None}
    return marks.pop() if len(marks) == 1 else None


def _read_cells(cells: list[str], numbers: list[int], heading: Heading, mark: str | None, problems: list[str]) -> Array:
    if heading.kind is None:
        return np.array([cell.strip() for cell in cells], dtype=object)
    if heading.unit is not None and (plain := _plain_numbers(cells, mark)) is not None:
        return plain * heading.power * heading.kind.units[heading.unit] + heading.kind.offset(heading.unit)
    values = np.zeros(len(cells))
    for index, (cell, number) in enumerate(zip(cells, numbers, strict=True)):
        if len(problems) >= _PROBLEMS_SHOWN:
            break
        try:
            values[index] = _read_cell(cell.strip().lstrip("'"), heading, heading.kind, mark)
        except InputError as error:
            problems.append(f'row {number}, column "{heading.text}": {error}')
    return values


def _plain_numbers(cells: list[str], mark: str | None) -> Array | None:
    """The whole column at once, when it holds nothing but bare numbers."""
    joined = "\n".join(cells)
    if re.search(r"[^0-9eE+\-, \n]" if mark == "," else r"[^0-9eE+\-. \n]", joined):
        return None
    try:
        values = np.array(joined.replace(",", ".").split("\n") if mark == "," else cells, dtype=float)
    except ValueError:
        return None
    return values if len(values) == len(cells) and np.all(np.abs(values) < 1e100) else None


def _read_cell(cell: str, heading: Heading, kind: Kind, mark: str | None) -> float:
    if not cell:
        raise InputError("the cell is empty. Fill it in, or delete the row.")
    bare = re.fullmatch(DIGITS + POWER, tidy(cell[: limits.QUANTITY_CHARACTERS]))
    if bare and heading.unit is None:
        raise InputError(f"{cell} has no unit. Name the unit in the header, as in: {heading.column.header}")
    value = read_quantity(f"{cell} {heading.unit}".strip() if bare else cell, kind, mark)
    if value.u:
        raise InputError(f'"{cell}" carries an uncertainty, which a cell cannot. Give the value alone.')
    return value * heading.power if bare else value
