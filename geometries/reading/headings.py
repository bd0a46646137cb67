"""From a header that has been found, to the columns that are read and their units."""

import re
from dataclasses import replace

from geometries.errors import InputError
from geometries.reading.coverage import split_coverage_factor
from geometries.reading.header_search import Header, without_comment_sign
from geometries.reading.headers import COVERAGE_FACTOR, Expansion, Heading, Naming, heading_with_unit, is_unit
from geometries.reading.numbers import starts_as_number, tidy
from geometries.reading.sheets.sheet import column_name

_UNIT_WITH_DIGITS = re.compile(r"1/|1[eE]\S+ \D|1[)\]]?$|10(?:\^|\*\*|[⁻⁺⁰¹²³⁴-⁹])\S*(?:$| \D)")


def read_headings(header: Header) -> tuple[list[Heading], int]:
    """The columns with their units, and the last row of the header, which may be a row of units."""
    last_row, beneath = header.row, []
    if header.below:
        number, cells = header.below[0]
        cells = without_comment_sign(cells, header.below[1:])
        cells = [cells[0].lstrip("# "), *cells[1:]] if cells else []
        if _is_row_of_units(cells, header):
            last_row, beneath = number, cells
    headings = [
        _heading(naming, index, beneath[index].strip() if index < len(beneath) else "")
        for index, naming in _one_for_each_column(header).items()
    ]
    for heading in headings:
        _check_heads_one_column(heading, header)
    return [heading for heading in headings if not _is_left_empty(heading, header, last_row)], last_row


def _is_left_empty(heading: Heading, header: Header, last_header_row: int) -> bool:
    """An optional column of numbers that nobody has filled in counts as absent."""
    column = heading.column
    if column.required or not heading.kind or column.blank is not None:
        return False
    rows = header.sheet.rows_beneath(last_header_row, header.width)
    return not any(heading.index < len(cells) and cells[heading.index].strip() for _, cells in rows)


def _check_heads_one_column(heading: Heading, header: Header) -> None:
    """A name that is merged over two columns of numbers, such as rising and falling, does not say which to read."""
    for merged in header.sheet.merged:
        if merged.left != heading.index or merged.top != header.row or not heading.kind:
            continue
        others = [index for index in range(merged.left + 1, merged.right + 1) if index not in header.namings]
        for _, cells in header.below:
            if filled := [index for index in others if index < len(cells) and starts_as_number(cells[index])]:
                names = f"{column_name(merged.left)} and {column_name(filled[0])}"
                raise InputError(
                    f'"{heading.text}" stands over the columns {names}. '
                    "Give each its own header; if both hold readings, put one beneath the other."
                )


def _is_row_of_units(cells: list[str], header: Header) -> bool:
    """No cell is a number, and some cell is a unit, or stands in brackets beneath a header that needs one."""
    filled = [
        (naming, cells[index])
        for index, naming in header.namings.items()
        if naming.column.kinds and index < len(cells) and cells[index].strip()
    ]
    if any(starts_as_number(cell) and not _UNIT_WITH_DIGITS.match(cell.strip(" ([")) for _, cell in filled):
        return False
    texts = [(naming, tidy(cell)) for naming, cell in filled if cell.strip() != "1"]
    return any(is_unit(cell, naming.column) or (not naming.written_unit and len(cell) < 20) for naming, cell in texts)


def _heading(naming: Naming, index: int, beneath: str) -> Heading:
    if naming.column.uncertainty:
        beneath, coverage_factor = split_coverage_factor(beneath)
        naming = replace(naming, coverage_factor=naming.coverage_factor or coverage_factor)
    heading = heading_with_unit(naming, index, naming.written_unit or beneath)
    if naming.written_unit and beneath.strip("-") and heading_with_unit(naming, index, beneath) != heading:
        raise InputError(f'the header "{naming.text}" has another unit, "{beneath}", beneath it. Remove the wrong one.')
    return heading


def _places_beside(header: Header) -> set[int]:
    """The places that an empty column parts from the one block of columns which has all that are required."""
    blocks: dict[int, list[int]] = {}
    for index in header.namings:
        gaps_before = sum(not cell.strip() for cell in header.cells[:index])
        blocks.setdefault(gaps_before, []).append(index)
    required = {naming.column for naming in header.namings.values() if naming.column.required}
    whole = [block for block in blocks.values() if required <= {header.namings[index].column for index in block}]
    return set(header.namings) - set(whole[0]) if len(whole) == 1 and len(required) > 1 else set()


def _one_for_each_column(header: Header) -> dict[int, Naming]:
    """Of two columns of one name, one in the table goes before one beside it, a visible one before a hidden one, and
    u before U. A u needs no k.
    """
    beside = _places_beside(header)

    def rank(index: int) -> tuple[bool, bool, bool]:
        naming = header.namings[index]
        is_standard = naming.expansion == Expansion.STANDARD and naming.coverage_factor in (None, 1)
        return index not in beside, index not in header.sheet.hidden_columns, is_standard

    places: dict[str, int] = {}
    for index in sorted(header.namings, key=rank, reverse=True):
        naming = header.namings[index]
        first = places.setdefault(naming.column.name, index)
        if first != index and rank(first) == rank(index):
            raise InputError(
                f'"{header.namings[first].text}" and "{naming.text}" both name the column {naming.column.name}. '
                "Rename or remove one; if two tables stand side by side, give each a file of its own."
            )
    namings = {index: header.namings[index] for index in sorted(places.values())}
    if all(naming.expansion == Expansion.STANDARD for naming in namings.values()):
        return {index: naming for index, naming in namings.items() if naming.column is not COVERAGE_FACTOR}
    return namings
