"""Finding a table's header: on which sheet or with which separator, in which rows, and what stands above it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from geometries import limits
from geometries.errors import InputError
from geometries.reading.headers import (
    Naming,
    Vocabulary,
)
from geometries.reading.numbers import starts_as_number
from geometries.reading.sheets.delimited import words
from geometries.reading.sheets.sheet import Row, Sheet

_TITLE_ROWS = 100
_ROWS_IN_A_HEADER = 3
_BEFORE_A_HEADER = re.compile(r"[#%!;/]+|#? ?(?:columns?|fields?):", re.IGNORECASE)
_VALUE = re.compile(r"^value\b ?", re.IGNORECASE)
"""Beneath a name that spans a value and its uncertainty."""


@dataclass(frozen=True)
class Header:
    """A header that ends in `row`. `namings` holds the columns that it names, by their place."""

    sheet: Sheet
    row: int
    cells: list[str]
    namings: dict[int, Naming]
    above: list[Row]
    below: list[Row]
    """The first few rows beneath it that are not empty."""

    @property
    def names(self) -> set[str]:
        return {naming.column.name for naming in self.namings.values()}

    @property
    def width(self) -> int:
        return max(index for index, cell in enumerate(self.cells) if cell.strip()) + 1

    def merit(self, vocabulary: Vocabulary) -> tuple[int, int, bool, bool, bool]:
        """Units break a tie, since a title may mention every column too."""
        has_units = any(naming.written_unit for naming in self.namings.values())
        is_over_numbers = any(starts_as_number(cell) for _, cells in self.below[:2] for cell in cells)
        is_over_columns = any(len(cells) > 1 for _, cells in self.below)
        return len(self.names & vocabulary.required), len(self.names), has_units, is_over_numbers, is_over_columns


def find_header(sheets: Sequence[Sheet], vocabulary: Vocabulary) -> tuple[Header, list[str]]:
    """The header that names most of the columns, and the names of the hidden sheets that also have one."""
    headers = [header for sheet in sheets if (header := _best_header(sheet, vocabulary))]
    headers = [header for header in headers if not _cuts_cells_apart(header, headers)]
    visible = [header for header in headers if not header.sheet.hidden]
    example = ", ".join(column.header for column in vocabulary.columns if column.required)
    example = example or ", ".join(column.header for column in vocabulary.columns[:3])
    if not headers:
        raise InputError(f"no header row was found. Put one above the numbers, such as: {example}")
    chosen = max(visible or headers, key=lambda header: header.merit(vocabulary))
    rivals = [
        header
        for header in headers
        if header is not chosen and header.sheet.name is not None and _is_rival(header.names, chosen, vocabulary)
    ]
    hidden_rivals = [str(header.sheet.name) for header in rivals if header.sheet.hidden]
    if missing := vocabulary.required - chosen.names:
        problem = f"{_row_of(chosen)} has no column named {' or '.join(sorted(missing))}."
        if hidden_rivals:
            problem += f' The hidden sheet "{hidden_rivals[0]}" has such a table, and is not read in its place.'
        if chosen.sheet.far_cells:
            problem += (
                f" Cell {chosen.sheet.far_cells[0]} lies beyond the {limits.TABLE_COLUMNS} columns that are read."
            )
        raise InputError(f"{problem} The header should read like: {example}")
    if equals := [header for header in rivals if header.sheet.hidden == chosen.sheet.hidden]:
        names = ", ".join(f'"{header.sheet.name}"' for header in (chosen, *equals))
        raise InputError(
            f"several sheets hold such a table: {names}. Hide the others, or save one as a file of its own."
        )
    return chosen, hidden_rivals


def _cuts_cells_apart(header: Header, others: Sequence[Header]) -> bool:
    """Cut at its spaces, "nominal pressure" would name the pressure, and would shift the columns that follow."""
    return header.sheet.separator == " " and any(
        other.sheet.separator != " " and other.row == header.row and _has_columns(other) for other in others
    )


def _has_columns(header: Header) -> bool:
    are_brackets_whole = all(cell.count("(") == cell.count(")") for cell in header.cells)
    return header.width > 1 and are_brackets_whole and any(len(cells) > 1 for _, cells in header.below)


def _row_of(header: Header) -> str:
    return f"row {header.row}" + (f' of the sheet "{header.sheet.name}"' if header.sheet.name else "")


def _is_rival(names: set[str], header: Header, vocabulary: Vocabulary) -> bool:
    return vocabulary.required <= names and len(names) >= min(2, len(header.names))


def is_another_header(cells: Sequence[str], header: Header, vocabulary: Vocabulary) -> bool:
    """Whether a row could head a table of the same kind. A sentence that mentions the columns could not."""
    filled = [cell for cell in cells[: limits.TABLE_COLUMNS] if cell.strip("# ")]
    names = {naming.column.name for cell in filled if (naming := vocabulary.naming(cell))}
    has_numbers = any(map(starts_as_number, filled))
    return _is_rival(names, header, vocabulary) and not has_numbers and len(filled) <= header.width + len(names) // 2


def _best_header(sheet: Sheet, vocabulary: Vocabulary) -> Header | None:
    try:
        first_rows = list(islice(sheet.rows(), _TITLE_ROWS))
    except InputError:  # a wrong separator can make rows unreadable, which is no fault of the file
        return None
    rows = [(number, cells[: limits.TABLE_COLUMNS]) for number, cells in first_rows if "".join(cells).strip()]
    candidates = []
    for height in range(1, _ROWS_IN_A_HEADER + 1):
        for top in range(len(rows) - height + 1):
            stack, below = rows[top : top + height], rows[top + height : top + height + 4]
            if height > 1 and not _may_be_one_header(stack, sheet):
                continue
            cells, namings = _read_stack(stack, below, sheet, vocabulary)
            if namings:
                candidates.append(Header(sheet, stack[-1][0], cells, namings, above=rows[:top], below=below))
    return max(candidates, key=lambda header: header.merit(vocabulary), default=None)


def _may_be_one_header(stack: list[Row], sheet: Sheet) -> bool:
    """Words that are set apart by spaces alone cannot be told to stand above one another."""
    are_adjacent = stack[-1][0] - stack[0][0] == len(stack) - 1
    has_numbers = any(starts_as_number(cell) for _, cells in stack for cell in cells)
    return are_adjacent and not has_numbers and sheet.separator != " "


def without_comment_sign(cells: list[str], below: list[Row]) -> list[str]:
    """numpy and gnuplot write "#" before a header. It heads a column only if the rows have a cell for it."""
    widths = [len(row) for _, row in below if not row[0].lstrip().startswith("#")]
    if len(cells) == 1 and cells[0].startswith("#") and min(widths, default=0) > 1:
        cells = words(cells[0])  # the header has spaces, and the rows have another separator
    while len(cells) > min(widths, default=len(cells)) and _BEFORE_A_HEADER.fullmatch(cells[0].strip()):
        cells = cells[1:]
    return cells


def _read_stack(
    stack: list[Row], below: list[Row], sheet: Sheet, vocabulary: Vocabulary
) -> tuple[list[str], dict[int, Naming]]:
    """One header for each column, from the cells that stand above one another."""
    if len(stack) == 1:
        cells = without_comment_sign(stack[0][1], below) if sheet.separator else stack[0][1]
        return cells, {index: naming for index, cell in enumerate(cells) if (naming := vocabulary.naming(cell))}
    width = max(len(cells) for _, cells in stack)
    own = [cells + [""] * (width - len(cells)) for _, cells in stack]
    if sheet.merged:  # a unit may span several columns too
        own[-1] = [
            cell or (spanning if above.strip() else "")
            for cell, spanning, above in zip(own[-1], _spread(stack[-1][0], own[-1], sheet), own[-2], strict=True)
        ]
    spread = [_spread(number, cells, sheet) for (number, _), cells in zip(stack[:-1], own, strict=False)] + own[-1:]
    headers, namings = [], {}
    for index in range(width):
        parts = [cells[index].strip() for cells in own if cells[index].strip()]
        with_groups = [cells[index].strip() for cells in spread if cells[index].strip()] if parts else []
        stacks = ([_VALUE.sub("", cell) for cell in with_groups], parts)
        readings = [" ".join(texts[start:]) for texts in stacks for start in range(len(texts))]
        if naming := next(filter(None, map(vocabulary.naming, readings)), None):
            namings[index] = naming
        headers.append(naming.text if naming else " ".join(parts))
    return headers, namings


def _spread(row: int, cells: list[str], sheet: Sheet) -> list[str]:
    """A group's name over each of its columns. Text files keep no merged cells: there it reaches to the next name."""
    spread = list(cells)
    for merged in sheet.merged:
        if merged.top == row and merged.left < len(cells):
            count = min(merged.right + 1, len(cells)) - merged.left
            spread[merged.left : merged.left + count] = [cells[merged.left]] * count
    if not sheet.merged and sum(bool(cell.strip()) for cell in cells) > 1:
        for index in range(1, len(spread)):
            spread[index] = spread[index].strip() or spread[index - 1]
    return spread
