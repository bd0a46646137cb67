"""What the reader of a table passed over, or read though it may not belong."""

import re
from collections.abc import Iterable, Iterator, Sequence

from geometries import limits
from geometries.arrays import Array
from geometries.reading.header_search import Header
from geometries.reading.headers import Column, Heading
from geometries.reading.hints import key_hint
from geometries.reading.rows import PassedOver
from geometries.reading.sheets.sheet import cell_name

_LISTED = 10

Warnings = Iterator[tuple[str, str]]
"""The kind and the text of each."""


def row_ranges(rows: Iterable[int]) -> str:
    """Such as "3, 7 to 12, 15"."""
    runs: list[list[int]] = []
    for row in sorted(rows):
        if runs and row == runs[-1][1] + 1:
            runs[-1][1] = row
        else:
            runs.append([row, row])
    texts = [str(first) if first == last else f"{first} to {last}" for first, last in runs[:_LISTED]]
    return ", ".join(texts) + (", ..." if len(runs) > _LISTED else "")


def _rows(rows: Sequence[int]) -> str:
    return f"row {rows[0]}" if len(rows) == 1 else f"rows {row_ranges(rows)}"


def column_warnings(header: Header, headings: Sequence[Heading], columns: Sequence[Column]) -> Warnings:
    used = {heading.index for heading in headings}
    found = {heading.column.name for heading in headings}
    for index, cell in enumerate(header.cells):
        if index in used or not cell.strip():
            continue
        text = " ".join(cell.split())
        name = re.split(r"[(\[/]", text)[0].strip()
        meant, remedy = key_hint(name, {column.name: None for column in columns if column.name not in found})
        is_worth_a_hint = meant and len(name) > 2 and index not in header.namings
        yield "unused-column", f'the column "{text}" is not used.' + (f" {remedy}" if is_worth_a_hint else "")


def row_warnings(
    passed_over: PassedOver, rows: Array, numbers_above: Sequence[int], summary: tuple[int, str] | None
) -> Warnings:
    """`summary` is the place of an unlabelled row that sums up those above it, with "mean" or "sum"."""
    if numbers_above:
        yield "rows-above-header", f"numbers above the header are not read: {_rows(numbers_above)}."
    if passed_over.comments:
        signs = " or ".join(sorted(passed_over.comment_signs))
        yield "comment-rows", f"rows that start with {signs} are taken as comments: {row_ranges(passed_over.comments)}."
    if passed_over.notes:
        yield "note-rows", f"taken as notes, and not read: {_rows(passed_over.notes)}."
    if passed_over.with_notes_beside:
        yield "cells-beside", f"cells that have no header are not read, in {_rows(passed_over.with_notes_beside)}."
    if passed_over.short_rows:
        text = f"a cell is missing, so the others may be in the wrong columns, in {_rows(passed_over.short_rows)}."
        yield "short-rows", f"{text} Give each row all its cells."
    if passed_over.summaries:
        yield "summary-rows", f"left out as a mean or another summary of the readings: {_rows(passed_over.summaries)}."
    if passed_over.perhaps_summaries:
        text = f"read, though labelled like a summary of other rows: {_rows(passed_over.perhaps_summaries)}."
        yield "possible-summary", f"{text} Delete what is no reading."
    elif summary:
        text = f"row {rows[summary[0]]} is read, though it equals the {summary[1]} of the rows above."
        yield "possible-summary", f"{text} Delete it if it is no reading."
    is_double_spaced = len(passed_over.block_starts) == len(rows) - 1 > 1
    if passed_over.block_starts and not is_double_spaced:
        text = f"{len(passed_over.block_starts) + 1} blocks of rows are read as one table: {row_ranges(rows.tolist())}."
        yield "joined-blocks", f"{text} Delete any block that does not belong to it."


def sheet_warnings(header: Header, headings: Sequence[Heading], rows: Array, hidden_rivals: Sequence[str]) -> Warnings:
    sheet = header.sheet
    if sheet.name is None:
        return
    if sheet.hidden:
        yield "hidden-sheet", f'the sheet "{sheet.name}" is hidden, and is read because no other holds such a table.'
    for name in hidden_rivals:
        yield "hidden-sheet", f'the hidden sheet "{name}" also holds such a table. Only "{sheet.name}" is read.'
    read_rows = set(rows.tolist())
    if hidden_rows := sorted(sheet.hidden_rows & read_rows):
        text = f"hidden or filtered rows are read like the others: {row_ranges(hidden_rows)}."
        yield "hidden-rows", f"{text} Delete them to leave them out."
    for heading in headings:
        if heading.index in sheet.hidden_columns:
            yield "hidden-column", f'the column "{heading.text}" is hidden, and is read. Delete it to leave it out.'
    read_columns = {heading.index for heading in headings}
    if struck := sorted({row for row, column in sheet.struck_cells if row in read_rows and column in read_columns}):
        text = f"numbers that are struck through are read like the others, in {_rows(struck)}."
        yield "struck-rows", f"{text} Delete a row to leave it out."
    zeros = sorted((row, column) for row, column in sheet.doubtful_zeros if row in read_rows and column in read_columns)
    if zeros:
        names = ", ".join(cell_name(*place) for place in zeros[:_LISTED]) + (", ..." if len(zeros) > _LISTED else "")
        text = f"formulas that are stored as 0 may never have been calculated: {names}."
        yield "zero-formulas", f"{text} Recalculate the workbook, and save it."
    if sheet.far_cells:
        yield "cells-beside", f"cells beyond column {limits.TABLE_COLUMNS}, such as {sheet.far_cells[0]}, are not read."
    if not sheet.shows_all:
        text = "errors, per-cent formats and hidden rows cannot be seen in this kind of workbook."
        yield "workbook-format", f"{text} Save it as .xlsx to have them checked."
