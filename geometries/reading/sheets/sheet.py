"""One grid of cells as text, with what a spreadsheet knows of it and does not show."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import dropwhile

from geometries import limits
from geometries.errors import InputError

Row = tuple[int, list[str]]
"""A row's number in the file, counted from 1, and its cells."""


@dataclass(frozen=True)
class Merged:
    """Cells that are shown as one. Rows count from 1, columns from 0, and both ends belong to it."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass(eq=False)
class Sheet:
    """A sheet of a workbook, or a text cut at one separator.

    Cells are as a reader sees them: "45 %" in a per-cent format, "#REF!" for an error, and "=..." for a formula that
    has no value. Each call of `rows` starts from the first row again, and may leave out the empty ones.
    """

    rows: Callable[[], Iterator[Row]]
    name: str | None = None
    separator: str | None = None
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    merged: list[Merged] = field(default_factory=list)
    summary_cells: set[tuple[int, int]] = field(default_factory=set)
    """Row and column of formulas that take the mean, the sum or the like of their own column."""
    struck_cells: set[tuple[int, int]] = field(default_factory=set)
    """Row and column of cells that are struck through."""
    doubtful_zeros: set[tuple[int, int]] = field(default_factory=set)
    """Row and column of formulas whose stored 0 may never have been calculated."""
    far_cells: list[str] = field(default_factory=list)
    """The names of filled cells beyond the last column that is read."""
    shows_all: bool = True
    """False where the format's reader cannot tell errors, per-cent formats or hidden rows."""

    def rows_beneath(self, header_row: int, width: int) -> Iterator[Row]:
        """In the first `width` columns, a cell that is merged with those beneath it counts in each of their rows."""
        rows = dropwhile(lambda row: row[0] <= header_row, self.rows())
        bottoms = {(merged.top, merged.left): merged.bottom for merged in self.merged if merged.bottom > merged.top}
        return _filled_down(rows, bottoms, width) if bottoms else rows


def _filled_down(rows: Iterator[Row], bottoms: dict[tuple[int, int], int], width: int) -> Iterator[Row]:
    """`bottoms` gives the last row of each merged cell, by its first row and its column."""
    carried: dict[int, tuple[int, str]] = {}
    for number, cells in rows:
        cells = cells + [""] * (width - len(cells))
        for column, (bottom, text) in carried.items():
            if number <= bottom:
                cells[column] = text
        for column in range(width):
            if (number, column) in bottoms:
                carried[column] = bottoms[number, column], cells[column]
        yield number, cells


class Cells:
    """The filled cells of a sheet as they are read. Nothing is kept for empty rows, so a far cell costs no memory."""

    def __init__(self, name: str, hidden: bool) -> None:
        self._rows: dict[int, list[str]] = {}
        self._count = 0
        self.sheet = Sheet(lambda: iter(sorted(self._rows.items())), name=name, hidden=hidden)

    def put(self, row: int, column: int, text: str) -> None:
        if not text:
            return
        if column >= limits.TABLE_COLUMNS:
            self.sheet.far_cells.append(cell_name(row, column))
            self._count += 1
        else:
            cells = self._rows.setdefault(row, [])
            missing = max(column + 1 - len(cells), 0)
            cells += [""] * missing
            cells[column] = text
            self._count += missing
        if self._count > limits.WORKBOOK_CELLS:
            raise InputError(
                f'the sheet "{self.sheet.name}" is over the limit of {limits.WORKBOOK_CELLS} cells. '
                "Save the table as CSV."
            )


def column_name(column: int) -> str:
    """A for 0, and AA for 26."""
    before, letter = divmod(column, 26)
    return (column_name(before - 1) if before else "") + chr(ord("A") + letter)


def cell_name(row: int, column: int) -> str:
    return f"{column_name(column)}{row}"
