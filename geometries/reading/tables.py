"""The one reader of tables: CSV, TSV, text in columns and workbooks."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from geometries import limits
from geometries.arrays import Array
from geometries.errors import InputError
from geometries.reading.cells import PROBLEMS_SHOWN, ColumnReader, table_mark
from geometries.reading.expanded import coverage_factors
from geometries.reading.header_search import Header, find_header, is_another_header
from geometries.reading.headers import COVERAGE_FACTOR, Column, Heading, Vocabulary
from geometries.reading.headings import read_headings
from geometries.reading.numbers import starts_as_number
from geometries.reading.rows import Body, PassedOver, second_table
from geometries.reading.sheets.delimited import text_sheets, too_many_rows
from geometries.reading.sheets.sheet import Row
from geometries.reading.sheets.workbooks import is_workbook, workbook_sheets
from geometries.reading.summaries import summaries_among, unlabelled_summary
from geometries.reading.table_warnings import column_warnings, row_warnings, sheet_warnings
from geometries.reading.units import Kind, reference_problem
from geometries.remarks import Remark
from geometries.results import Frozen

_ROWS_IN_A_BATCH = 20_000


@dataclass(frozen=True, eq=False)
class Table(Frozen):
    """Columns in SI, by name. Uncertainties are standard ones. `warnings` tells what was passed over."""

    source: str
    sheet: str | None
    columns: dict[str, Array]
    kinds: dict[str, Kind | None]
    headers: dict[str, str]
    """As written."""
    cell_units: dict[str, tuple[str, ...]]
    """The units in which each column of numbers was written, the commonest first."""
    expanded: tuple[str, ...]
    """The columns that were divided by a coverage factor."""
    rows: Array
    """Each entry's row in the file."""
    warnings: tuple[str, ...]

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    @property
    def units(self) -> dict[str, str]:
        """The unit in which each column was written; none for text."""
        return {name: written[0] if written else "" for name, written in self.cell_units.items()}

    @property
    def description(self) -> str:
        """One line that says what was read."""
        place = self.source if self.sheet is None else f'{self.source}, sheet "{self.sheet}"'
        first, last = self.rows[[0, -1]]
        read = f"1 row read (row {first})" if first == last else f"{len(self.rows)} rows read ({first} to {last})"
        return "; ".join([f"{place}: {read}", *(f'"{self.headers[name]}" divided by k' for name in self.expanded)])

    @property
    def record(self) -> dict[str, str | int | None]:
        """The same, for JSON."""
        return {
            "file": self.source,
            "sheet": self.sheet,
            "rows_read": len(self.rows),
            "first_row": int(self.rows[0]),
            "last_row": int(self.rows[-1]),
        }

    def require(self, good: Array, column: str, complaint: str) -> None:
        """Refuse the table, naming the rows, unless `good` holds in all of them."""
        bad = self.rows[~good][:PROBLEMS_SHOWN]
        if bad.size:
            raise InputError(*(f"{self.source}: row {row}, column {column}: {complaint}" for row in bad))

    def require_reference(self, column: str, reference: str) -> None:
        """Refuse the table if it has this column in a unit, such as psig, that contradicts "gauge" or "absolute"."""
        for unit in self.cell_units.get(column, ()):
            if problem := reference_problem(unit, reference):
                raise InputError(f"{self.source}: the column {column} {problem}")


def read_table(content: bytes, source: str, columns: Sequence[Column], most_rows: int = limits.TABLE_ROWS) -> Table:
    """Find the header among the first rows, and read every row beneath it. `source` names the file in messages."""
    try:
        return _read_table(content, source, Vocabulary(columns), most_rows)
    except InputError as error:
        raise error.within(source) from None


def _read_table(content: bytes, source: str, vocabulary: Vocabulary, most_rows: int) -> Table:
    sheets = workbook_sheets(content) if is_workbook(content) else text_sheets(content, most_rows)
    header, hidden_rivals = find_header(sheets, vocabulary)
    headings, last_header_row = read_headings(header)
    numbers_above = _numbers_above(header, headings, vocabulary)
    body = Body(header, last_header_row, headings, vocabulary)
    readers = [ColumnReader(heading) for heading in headings]
    rows = _read_rows(body, header, readers, most_rows)

    texts = [" ".join(cells) for _, cells in header.above] + body.passed_over.texts
    texts += [cell for index, cell in enumerate(header.cells) if index not in header.namings]
    division = coverage_factors(readers, list(header.namings.values()), rows, texts)
    wanted = {reader.heading.column.name: reader for reader in readers if reader.heading.column != COVERAGE_FACTOR}
    values = {name: reader.values for name, reader in wanted.items()}
    values |= {name: values[name] / factors for name, factors in division.factors.items()}
    uncertain = {column.name for column in vocabulary.columns if column.uncertainty}
    measured = [name for name, reader in wanted.items() if reader.heading.kind and name not in uncertain]
    if body.passed_over.doubtfully_labelled:
        kept = _sort_out_summaries(body.passed_over, rows, [values[name] for name in measured])
        rows, values = rows[kept], {name: column[kept] for name, column in values.items()}
    summary = unlabelled_summary([values[name] for name in measured]) if len(rows) <= limits.READINGS else None
    warnings = chain(
        column_warnings(header, headings, vocabulary.columns),
        row_warnings(body.passed_over, rows, numbers_above, summary),
        sheet_warnings(header, headings, rows, hidden_rivals),
        (("coverage-factor", text) for text in division.warnings),
    )
    return Table(
        source=source,
        sheet=header.sheet.name,
        columns=values,
        kinds={name: reader.heading.kind for name, reader in wanted.items()},
        headers={name: reader.heading.text for name, reader in wanted.items()},
        cell_units={name: tuple(unit for unit, _ in reader.units.most_common()) for name, reader in wanted.items()},
        expanded=tuple(name for name, factors in division.factors.items() if np.any(factors != 1)),
        rows=rows,
        warnings=tuple(Remark(kind, f"{source}: {text}") for kind, text in warnings),
    )


def _sort_out_summaries(passed_over: PassedOver, rows: Array, columns: Sequence[Array]) -> Array:
    """Which rows to keep. Those with a doubtful label and the numbers of a summary join the other summaries."""
    is_summary = summaries_among(np.isin(rows, passed_over.doubtfully_labelled), columns)
    left_out = rows[is_summary].tolist()
    passed_over.summaries += left_out
    passed_over.perhaps_summaries = sorted(set(passed_over.perhaps_summaries) - set(left_out))
    return ~is_summary


def _numbers_above(header: Header, headings: Sequence[Heading], vocabulary: Vocabulary) -> list[int]:
    """The rows above the header that look like readings. Beneath a header of their own, they are another table."""
    enough = max(2, sum(heading.column.required and bool(heading.kind) for heading in headings))
    rows = [
        number
        for number, cells in header.above
        if sum(map(starts_as_number, cells)) >= enough and _is_mostly_numbers(cells)
    ]
    for number, cells in header.above:
        if rows and number < rows[-1] and is_another_header(cells, header, vocabulary):
            raise second_table(number, header.row)
    return rows


def _is_mostly_numbers(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell.strip()]
    return sum(map(starts_as_number, filled)) > len(filled) / 2


def _read_rows(body: Body, header: Header, readers: Sequence[ColumnReader], most_rows: int) -> Array:
    """Hand the readings to the readers of the columns, and give the numbers of their rows."""
    mark = None if header.sheet.separator else "."
    batches = []
    for rows, columns in _batches(body.readings(), header.width):
        mark = mark or table_mark([columns[reader.heading.index] for reader in readers if reader.heading.kind])
        for reader in readers:
            reader.read(rows, columns[reader.heading.index], mark)
        if problems := [problem for reader in readers for problem in reader.problems]:
            raise InputError(*problems[:PROBLEMS_SHOWN])
        batches.append(np.array(rows))
        if sum(map(len, batches)) > most_rows:
            raise too_many_rows(most_rows)
    if not batches:
        raise InputError(f"there are no rows of numbers beneath the header in row {header.row}. Add the data.")
    return np.concatenate(batches)


def _batches(readings: Iterator[Row], width: int) -> Iterator[tuple[list[int], list[list[str]]]]:
    """The numbers of some rows, and their cells by column.

    Cells are kept in one flat list, since a list for each row would keep the garbage collector busy.
    """
    rows: list[int] = []
    kept: list[str] = []
    for number, cells in readings:
        rows.append(number)
        kept += cells
        if len(rows) == _ROWS_IN_A_BATCH:
            yield rows, [kept[index::width] for index in range(width)]
            rows, kept = [], []
    if rows:
        yield rows, [kept[index::width] for index in range(width)]
