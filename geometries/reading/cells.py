"""The cells of one column, as numbers in SI or as text."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geometries import limits
from geometries.arrays import Array
from geometries.errors import InputError
from geometries.reading.coverage import split_coverage_factor
from geometries.reading.headers import COVERAGE_FACTOR, Heading
from geometries.reading.numbers import DIGITS, POWER, SPREADSHEET_ERROR, decimal_mark, tidy
from geometries.reading.quantities import read_quantity
from geometries.reading.summaries import Label, label_of
from geometries.reading.units import MASS, Kind

PROBLEMS_SHOWN = 10
BLANKS = ("", "-", "–", "—")
"""What leaves a cell empty, in a column that allows it."""

_PLACEHOLDER = re.compile(r"n\.?/?[ad]\.?|[-+]?(?:nan|inf)|none|null|[-–—?]+", re.IGNORECASE)
_DITTO = re.compile(r'-? ?["”〃„] ?-?|ditto|idem', re.IGNORECASE)
_DATE = re.compile(r"\d{4}-\d\d-\d\d.*|\d\d?:\d\d(?::\d\d)?")
_NOMINAL_AND_CORRECTION = re.compile(r"(?P<nominal>[0-9][^+-]*[gb]) ?(?P<sign>[+-]) ?(?P<correction>[0-9.,][^+-]*)")


def is_missing_value(cell: str) -> bool:
    """Whether a cell stands where a number should be, such as #REF!, n/a or a formula with no value."""
    cell = cell.strip()
    return cell.startswith("=") or any(kind.fullmatch(cell) for kind in (SPREADSHEET_ERROR, _PLACEHOLDER, _DITTO))


def table_mark(columns: Sequence[list[str]]) -> str | None:
    """The decimal mark of columns of numbers, where the cells that leave no doubt all agree."""
    cells = (cell for column in columns for cell in column[:2000])
    digits = (re.match(DIGITS, cell.strip().lstrip("−")[: limits.QUANTITY_CHARACTERS]) for cell in cells)
    marks = {decimal_mark(found[0]) for found in digits if found} - {None}
    return marks.pop() if len(marks) == 1 else None


class ColumnReader:
    """Reads a column in batches of rows. It gathers its problems, so that several can be reported at once."""

    def __init__(self, heading: Heading) -> None:
        self.heading = heading
        self.problems: list[str] = []
        self.units: Counter[str] = Counter()
        """How many cells were in each unit."""
        self.coverage_factors: dict[int, float] = {}
        """Those that cells state themselves, by row."""
        self._batches: list[Array] = []

    @property
    def values(self) -> Array:
        return np.concatenate(self._batches)

    def read(self, rows: list[int], cells: list[str], mark: str | None) -> None:
        """`mark` is the table's decimal mark."""
        heading = self.heading
        if heading.kind and heading.unit is not None and (numbers := _plain_numbers(cells, mark)) is not None:
            self.units[heading.unit] += len(cells)
            self._batches.append(numbers * heading.power * heading.kind.units[heading.unit] + self._zero(heading.unit))
            return
        values = np.zeros(len(cells), dtype=float if heading.kind else object)
        for index, (row, cell) in enumerate(zip(rows, cells, strict=True)):
            if len(self.problems) >= PROBLEMS_SHOWN:
                break
            try:
                values[index] = self._number(row, cell.strip().lstrip("'"), mark) if heading.kind else _text(cell)
            except InputError as error:
                self.problems.append(f'row {row}, column "{heading.text}": {error}')
        self._batches.append(values)

    def _zero(self, unit: str) -> float:
        """An uncertainty is a difference, so one of 0.1 °C is 0.1 K."""
        return 0.0 if self.heading.column.uncertainty or not self.heading.kind else self.heading.kind.offset(unit)

    def _number(self, row: int, cell: str, mark: str | None) -> float:
        column = self.heading.column
        if column.blank is not None and cell in BLANKS:
            return column.blank
        _check_is_a_value(cell)
        if column is COVERAGE_FACTOR:
            cell = re.sub(r"^[kK] *= *", "", cell)
        if column.uncertainty:
            cell, coverage_factor = split_coverage_factor(tidy(cell).removeprefix("±").strip())
            if coverage_factor:
                self.coverage_factors[row] = coverage_factor
        elif self.heading.kind == MASS and (parts := _NOMINAL_AND_CORRECTION.fullmatch(tidy(cell[:100]))):
            return self._corrected_mass(parts, mark)
        is_bare = re.fullmatch(DIGITS + POWER, tidy(cell[: limits.QUANTITY_CHARACTERS]))
        if not is_bare and re.fullmatch(rf"{DIGITS} ?(?:\([0-9.,]+\)|± ?{DIGITS})", tidy(cell[:100])):
            raise _carries_an_uncertainty(cell)
        if is_bare and self.heading.unit is None:
            raise InputError(f"{cell} has no unit. Name the unit in the header, as in: {column.header}")
        written = f"{cell} {self.heading.unit}".strip() if is_bare else cell
        value = read_quantity(written, self._kind_of(written, mark), mark)
        if value.u:
            raise _carries_an_uncertainty(cell)
        self.units[value.unit] += 1
        if is_bare and self.heading.power != 1:
            return value * self.heading.power
        return value - value.kind.offset(value.unit) if column.uncertainty else value

    def _corrected_mass(self, parts: re.Match[str], mark: str | None) -> float:
        """As certificates write it: 5 kg - 1.2 mg."""
        nominal, correction = (read_quantity(parts[name], MASS, mark) for name in ("nominal", "correction"))
        if nominal.u or correction.u:
            raise _carries_an_uncertainty(parts[0])
        if parts["sign"] == "-" and correction >= nominal / 10:
            raise InputError(f'"{parts[0]}" could be a range, or a mass less its correction. Give the one mass.')
        self.units[nominal.unit] += 1
        return float(nominal) + float(correction) * (1 if parts["sign"] == "+" else -1)

    def _kind_of(self, written: str, mark: str | None) -> Kind:
        """Where the header has no unit and the column has several kinds, its first cell decides."""
        if self.heading.unit is None and not self.units:
            for kind in self.heading.column.kinds:
                try:
                    read_quantity(written, kind, mark)
                except InputError:
                    continue
                self.heading = replace(self.heading, kind=kind)
                break
        assert self.heading.kind is not None
        return self.heading.kind


def _carries_an_uncertainty(cell: str) -> InputError:
    return InputError(f'"{cell}" carries an uncertainty, which a cell cannot. Give the value alone.')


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


def _text(cell: str) -> str:
    cell = cell.strip()
    # In a column of text, #ABC may be a name.
    if cell.startswith("=") or _DITTO.fullmatch(cell) or cell == "#N/A" or cell.endswith(("!", "?")):
        _check_is_no_fault(cell)
    return cell


def _check_is_no_fault(cell: str) -> None:
    if SPREADSHEET_ERROR.fullmatch(cell):
        raise InputError(f"{cell} is a spreadsheet's error, and no value. Mend its formula, or delete the row.")
    if cell.startswith("="):
        raise InputError(
            f"the formula {cell[:60]} has never been calculated. Open the file in a spreadsheet, recalculate it "
            "(Ctrl+Shift+F9 in LibreOffice), and save it."
        )
    if _DITTO.fullmatch(cell):
        raise InputError(f"{cell} is a ditto mark. Write the value out.")


def _check_is_a_value(cell: str) -> None:
    if not cell:
        raise InputError("the cell is empty. Fill it in, or delete the row.")
    _check_is_no_fault(cell)
    if negative := re.fullmatch(r"\(([0-9.,]+)\)|([0-9.,]+)-", cell):
        raise InputError(f'"{cell}" is not a number. If it is negative, write -{negative[1] or negative[2]}.')
    if _DATE.fullmatch(cell):
        raise InputError(f"{cell} is a date or a time. Format the cell as a number, and type its value again.")
    if not cell[0].isdigit() and label_of(cell) >= Label.DOUBTFUL:
        raise InputError(f'"{cell[:60]}" marks a summary of other rows. Delete the row, or put a blank row above it.')
