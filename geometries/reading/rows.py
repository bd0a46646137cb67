"""Which rows beneath a header are readings, and which are comments, notes or summaries."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from geometries.errors import InputError
from geometries.reading.cells import BLANKS, is_missing_value
from geometries.reading.header_search import Header, is_another_header
from geometries.reading.headers import Heading, Vocabulary, is_unit
from geometries.reading.labels import COMMENT_SIGNS, NUMBERED_LABEL, Labels
from geometries.reading.numbers import starts_as_number
from geometries.reading.sheets.sheet import Row
from geometries.reading.summaries import Label

_RULE = re.compile(r"[-=_+:\s]{3,}|")
_SAMPLED_ROWS = 1000


@dataclass
class PassedOver:
    """The numbers of the rows of which the user must be told."""

    comments: list[int] = field(default_factory=list)
    comment_signs: set[str] = field(default_factory=set)
    notes: list[int] = field(default_factory=list)
    summaries: list[int] = field(default_factory=list)
    perhaps_summaries: list[int] = field(default_factory=list)
    """These are read."""
    doubtfully_labelled: list[int] = field(default_factory=list)
    """Those of them whose label is such as "SD"."""
    short_rows: list[int] = field(default_factory=list)
    """Readings that lack a number which the others have, so that their cells may have shifted."""
    with_notes_beside: list[int] = field(default_factory=list)
    block_starts: list[int] = field(default_factory=list)
    """Readings that a blank row or a note parts from those before."""
    texts: list[str] = field(default_factory=list)
    """Of the comments and the notes."""


class Body:
    """The rows beneath a header. `readings` sorts them as it goes, and fills in `passed_over`."""

    def __init__(self, header: Header, last_header_row: int, headings: Sequence[Heading], vocabulary: Vocabulary):
        self.passed_over = PassedOver()
        self._header, self._last_header_row, self._vocabulary = header, last_header_row, vocabulary
        self._width = header.width
        self._numeric = [heading for heading in headings if heading.kind]
        self._text_places = [heading.index for heading in headings if not heading.kind]
        numeric_places = {heading.index for heading in self._numeric}
        self._label_places = [index for index in range(self._width) if index not in numeric_places]
        self._first_numeric_place = min(numeric_places, default=0)
        self._unheaded_places = [index for index in range(self._width) if not header.cells[index].strip()]
        self._has_unknown_words = any(index not in header.namings for index in range(max(header.namings)))
        self._formula_summaries = {row for row, column in header.sheet.summary_cells if column in numeric_places}
        first_rows = (self._padded(cells) for _, cells in islice(self._rows(), _SAMPLED_ROWS))
        sample = [cells for cells in first_rows if self._has_a_number(cells)]
        self._labels = Labels(header, numeric_places, sample)
        self._ends_in_numbers = sum(starts_as_number(cells[self._width - 1]) for cells in sample) > len(sample) / 2
        self._foreign_header = 0
        """A row since the last reading that has words above every column of numbers."""
        self._last_reading = 0
        self._after_gap = self._after_summary = False
        self._undecided: list[Row] = []
        """Rows that are readings if a reading follows them."""

    def readings(self) -> Iterator[Row]:
        """The rows to read, each as wide as the header."""
        width, first_numeric = self._width, self._first_numeric_place
        has_plain_layout = not self._unheaded_places and not self._formula_summaries
        previous = self._last_header_row
        for number, cells in self._rows():
            # A long table has millions of rows like the one before, which need no closer look.
            if (
                has_plain_layout
                and number - 1 == self._last_reading
                and len(cells) == width
                and cells[first_numeric].lstrip("- ")[:1].isdigit()
                and (not self._label_places or self._labels.are_plain(cells, self._label_places))
            ):
                self._last_reading = number
                yield number, cells
            else:
                self._after_gap |= number > previous + 1
                if self._is_reading(number, cells):
                    yield from self._accept([*self._undecided, (number, cells)])
            previous = number
        yield from self._settle_last_rows()

    def _rows(self) -> Iterator[Row]:
        return self._header.sheet.rows_beneath(self._last_header_row, self._width)

    def _accept(self, rows: list[Row]) -> Iterator[Row]:
        if self._foreign_header and self._last_reading:
            raise second_table(self._header.row, self._foreign_header)
        if self._after_gap and self._last_reading:
            self.passed_over.block_starts.append(rows[0][0])
        self._undecided, self._foreign_header = [], 0
        self._after_gap = self._after_summary = False
        for number, cells in rows:
            self._last_reading = number
            label = self._labels.of(cells)
            if label >= Label.PERHAPS:
                self.passed_over.perhaps_summaries.append(number)
            if label == Label.DOUBTFUL:
                self.passed_over.doubtfully_labelled.append(number)
            yield number, self._fitted(number, cells)

    def _settle_last_rows(self) -> Iterator[Row]:
        if not self._last_reading and not self._undecided:
            # A table whose every row is labelled as a mean is a table of means.
            means, self.passed_over.summaries = set(self.passed_over.summaries), []
            yield from ((number, self._fitted(number, cells)) for number, cells in self._rows() if number in means)
            return
        readings = list(self._undecided)
        while readings and not self._is_complete(self._padded(readings[-1][1])):
            self._note(*readings.pop())
        if readings:
            yield from self._accept(readings)

    def _is_reading(self, number: int, cells: list[str]) -> bool:
        """If not, the row has been noted, or awaits the rows that follow."""
        text = "".join(cells).strip()
        if _RULE.fullmatch(text):
            self._after_gap = True
            return False
        padded = self._padded(cells)
        is_complete = self._is_complete(padded)
        first_cell = next(cell for cell in cells if cell.strip())
        is_label = self._labels.is_numbered(first_cell) and self._has_a_number(padded)
        is_comment = text.startswith(COMMENT_SIGNS) and not is_missing_value(first_cell) and not is_label
        if not (is_complete and self._numeric) and is_another_header(cells, self._header, self._vocabulary):
            repeats_the_header = "".join("".join(self._header.cells).split()).lstrip("#") == "".join(text[1:].split())
            if not (is_comment and repeats_the_header):
                raise second_table(self._header.row, number)
        if is_comment:
            self.passed_over.comments.append(number)
            self.passed_over.comment_signs.update(filter(text.startswith, COMMENT_SIGNS))
            self.passed_over.texts.append(" ".join(cells))
            return False
        if self._is_summary(number, cells, is_complete):
            self.passed_over.summaries += [*(undecided for undecided, _ in self._undecided), number]
            self._undecided = []
            self._after_summary = True
            return False
        if is_complete and Label.NONE < self._labels.of(cells) <= Label.PERHAPS:
            self._undecided.append((number, cells))
            return False
        return is_complete or self._is_faulty_reading(number, cells, first_cell)

    def _is_faulty_reading(self, number: int, cells: list[str], first_cell: str) -> bool:
        """A row that lacks a value is a reading, and will be refused, unless it is clearly a note."""
        padded = self._padded(cells)
        values = [padded[heading.index].strip() for heading in self._numeric]
        if any(map(is_missing_value, values)):
            return True
        has_values = any(map(starts_as_number, values)) or any(padded[index].strip() for index in self._text_places)
        is_set_apart = self._after_gap or self._after_summary
        has_many_words = len(first_cell.split()) > 2 or len(cells) > self._width + 1
        if not has_values and (not all(values) or is_set_apart or has_many_words):
            if self._may_head_a_table(values):
                self._foreign_header = number
            self._note(number, cells)
            return False
        is_sentence = has_many_words and not any(map(starts_as_number, values[:1]))
        if starts_as_number(first_cell) or not (is_set_apart or is_sentence):
            return True
        if cells.index(first_cell) in self._label_places:  # a result beneath the table, or the label of a reading
            self._undecided.append((number, cells))
        else:
            self._note(number, cells)
        return False

    def _may_head_a_table(self, values: list[str]) -> bool:
        """Any sentence fills the columns of a text that is cut at its spaces, so there it takes a unit to tell."""
        cells = zip(values, self._numeric, strict=True)
        has_a_unit = any(value and (is_unit(value, heading.column) or value[-1] in ")]") for value, heading in cells)
        fills_columns = sum(map(bool, values)) > 1
        return fills_columns and (has_a_unit or (all(values) and self._header.sheet.separator != " "))

    def _note(self, number: int, cells: list[str]) -> None:
        self.passed_over.notes.append(number)
        self.passed_over.texts.append(" ".join(cells))
        self._after_gap = True

    def _is_summary(self, number: int, cells: list[str], is_complete: bool) -> bool:
        label = self._labels.of(cells)
        is_labelled = label == Label.SURELY or (label == Label.DOUBTFUL and not is_complete)
        continues_a_summary = self._after_summary and label > Label.NONE
        is_formula = number in self._formula_summaries
        return is_labelled or continues_a_summary or is_formula or self._labels.begins_as_a_summary(cells)

    def _padded(self, cells: list[str]) -> list[str]:
        return cells + [""] * (self._width - len(cells))

    def _has_a_number(self, padded: list[str]) -> bool:
        """A comment that a separator cuts up may have one too, but it does not start with a short label."""
        has_number = any(starts_as_number(padded[heading.index]) for heading in self._numeric)
        return self._is_complete(padded) or (has_number and bool(NUMBERED_LABEL.fullmatch(padded[0].strip())))

    def _is_complete(self, padded: list[str]) -> bool:
        """Whether every column of numbers has one, or may be empty."""
        numbers = 0
        for heading in self._numeric:
            cell = padded[heading.index]
            if starts_as_number(cell):
                numbers += 1
            elif cell.strip() not in BLANKS or heading.column.blank is None:
                return False
        return numbers > 0 or (bool(self._text_places) and all(padded[index].strip() for index in self._text_places))

    def _fitted(self, number: int, cells: list[str]) -> list[str]:
        """As wide as the header. Cells beyond it are notes, unless a separator may have cut a number in two."""
        beyond = cells[self._width :]
        has_cells_beyond = bool("".join(beyond).strip())
        separator = self._header.sheet.separator
        if has_cells_beyond and separator and beyond[0].strip():
            may_have_decimal_commas = separator == "," and not any(re.search(r"\d\.\d", cell) for cell in cells)
            if starts_as_number(beyond[0]) or may_have_decimal_commas:
                raise InputError(
                    f"row {number} has more cells than the header's {self._width}. Give each column a header; "
                    "with decimal commas, separate the cells by semicolons."
                )
        if separator == " " and len(cells) < self._width and self._has_unknown_words:
            raise InputError(
                f"row {number} has fewer cells than the header has words, so its columns are in doubt. Set the "
                "columns apart by tabs or semicolons, or write each header as one word and its unit."
            )
        if separator and len(cells) < self._width and self._ends_in_numbers and self._width - 1 in self._label_places:
            self.passed_over.short_rows.append(number)
        fitted = self._padded(cells)[: self._width]
        if has_cells_beyond or any(fitted[index].strip() for index in self._unheaded_places):
            self.passed_over.with_notes_beside.append(number)
            self.passed_over.texts.append(" ".join(beyond))
        return fitted


def second_table(first_row: int, second_row: int) -> InputError:
    return InputError(
        f"rows {first_row} and {second_row} are both headers, so the file holds two tables. Give each a file of its "
        "own, or, if they are one series in the same units, delete the second header."
    )
