"""Which rows beneath a header are readings, and which are comments, notes or summaries."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from geometries.errors import InputError
from geometries.reading.cells import BLANKS, is_missing_value
from geometries.reading.header_search import Header, is_another_header
from geometries.reading.headers import Heading, Vocabulary
from geometries.reading.numbers import starts_as_number
from geometries.reading.sheets.sheet import Row
from geometries.reading.summaries import Label, label_of

_RULE = re.compile(r"[-=_+:\s]{3,}|")
_NUMBERED_LABEL = re.compile(r"# ?[A-Za-z]{0,3}[0-9]+[A-Za-z]?")


@dataclass
class PassedOver:
    """The numbers of the rows of which the user must be told."""

    comments: list[int] = field(default_factory=list)
    notes: list[int] = field(default_factory=list)
    summaries: list[int] = field(default_factory=list)
    perhaps_summaries: list[int] = field(default_factory=list)
    """These are read."""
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
        self._hash_starts_labels = self._has_hash_labels()
        self._last_reading = 0
        self._after_gap = self._after_summary = False
        self._undecided: list[Row] = []
        """Rows that are readings if a reading follows them."""

    def readings(self) -> Iterator[Row]:
        """The rows to read, each as wide as the header."""
        width, first_numeric = self._width, self._first_numeric_place
        has_plain_layout = not self._unheaded_places and not self._header.sheet.summary_rows
        previous = self._last_header_row
        for number, cells in self._rows():
            # A long table has millions of rows like the one before, which need no closer look.
            if (
                has_plain_layout
                and number - 1 == self._last_reading
                and len(cells) == width
                and cells[first_numeric].lstrip("- ")[:1].isdigit()
                and (not self._label_places or self._has_plain_labels(cells))
            ):
                self._last_reading = number
                yield number, cells
            else:
                self._after_gap |= number > previous + 1
                if self._is_reading(number, cells):
                    yield from self._accept([*self._undecided, (number, cells)])
            previous = number
        yield from self._settle_last_rows()

    def _has_plain_labels(self, cells: list[str]) -> bool:
        for index in self._label_places:
            label = cells[index]
            if not label[:1].isdigit() and (label.lstrip().startswith("#") or label_of(label)):
                return False
        return True

    def _rows(self) -> Iterator[Row]:
        return self._header.sheet.rows_beneath(self._last_header_row, self._width)

    def _accept(self, rows: list[Row]) -> Iterator[Row]:
        if self._after_gap and self._last_reading:
            self.passed_over.block_starts.append(rows[0][0])
        self._undecided = []
        self._after_gap = self._after_summary = False
        for number, cells in rows:
            self._last_reading = number
            if self._label(cells) >= Label.PERHAPS:
                self.passed_over.perhaps_summaries.append(number)
            yield number, self._fitted(number, cells)

    def _settle_last_rows(self) -> Iterator[Row]:
        if not self._last_reading and not self._undecided:
            # A table whose every row is labelled as a mean is a table of means.
            means, self.passed_over.summaries = set(self.passed_over.summaries), []
            yield from ((number, self._fitted(number, cells)) for number, cells in self._rows() if number in means)
            return
        complete = [row for row in self._undecided if self._is_complete(self._padded(row[1]))]
        for number, cells in self._undecided:
            if (number, cells) not in complete:
                self._note(number, cells)
        if complete:
            yield from self._accept(complete)

    def _is_reading(self, number: int, cells: list[str]) -> bool:
        """If not, the row has been noted, or awaits the rows that follow."""
        text = "".join(cells).strip()
        if _RULE.fullmatch(text):
            self._after_gap = True
            return False
        padded = self._padded(cells)
        is_complete = self._is_complete(padded)
        first_cell = next(cell for cell in cells if cell.strip())
        is_label = self._hash_starts_labels and self._has_a_number(padded)
        is_comment = text.startswith("#") and not is_missing_value(first_cell) and not is_label
        if not (is_complete and self._numeric) and is_another_header(cells, self._header, self._vocabulary):
            repeats_the_header = "".join("".join(self._header.cells).split()).lstrip("#") == "".join(text[1:].split())
            if not (is_comment and repeats_the_header):
                raise second_table(self._header.row, number)
        if is_comment:
            self.passed_over.comments.append(number)
            self.passed_over.texts.append(" ".join(cells))
            return False
        if self._is_summary(number, cells):
            self.passed_over.summaries += [*(undecided for undecided, _ in self._undecided), number]
            self._undecided = []
            self._after_summary = True
            return False
        if is_complete and self._label(cells) in (Label.BESIDE_A_SUMMARY, Label.PERHAPS):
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

    def _note(self, number: int, cells: list[str]) -> None:
        self.passed_over.notes.append(number)
        self.passed_over.texts.append(" ".join(cells))
        self._after_gap = True

    def _is_summary(self, number: int, cells: list[str]) -> bool:
        label = self._label(cells)
        leads_the_row = any(label_of(cell) == Label.BEGINS_SO for cell in cells[: self._first_numeric_place])
        continues_a_summary = self._after_summary and label > Label.NONE
        is_marked = number in self._header.sheet.summary_rows
        return label == Label.SURELY or leads_the_row or continues_a_summary or is_marked

    def _label(self, cells: list[str]) -> Label:
        labels = [cells[index] for index in self._label_places if index < len(cells)] + cells[self._width :]
        return max((label_of(cell) for cell in labels if cell[:1] and not cell[0].isdigit()), default=Label.NONE)

    def _padded(self, cells: list[str]) -> list[str]:
        return cells + [""] * (self._width - len(cells))

    def _has_a_number(self, padded: list[str]) -> bool:
        """A comment that a separator cuts up may have one too, but it does not start with a short label."""
        has_number = any(starts_as_number(padded[heading.index]) for heading in self._numeric)
        return self._is_complete(padded) or (has_number and bool(_NUMBERED_LABEL.fullmatch(padded[0].strip())))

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
        fitted = self._padded(cells)[: self._width]
        if has_cells_beyond or any(fitted[index].strip() for index in self._unheaded_places):
            self.passed_over.with_notes_beside.append(number)
            self.passed_over.texts.append(" ".join(beyond))
        return fitted

    def _has_hash_labels(self) -> bool:
        """Whether #1 and #2 are labels. Among labels such as 3 and 4 they are rows that someone has commented out."""
        if 0 not in self._label_places:
            return False
        rows = [self._padded(cells) for _, cells in islice(self._rows(), 1000)]
        labels = [cells[0].strip() for cells in rows if self._has_a_number(cells) and not self._label(cells)]
        hashed = [label for label in labels if label.startswith("#")]
        if not hashed:
            return False
        other_shapes = {_shape(label) for label in labels if not label.startswith("#")}
        return not other_shapes or all(
            _NUMBERED_LABEL.fullmatch(label) and _shape(label.lstrip("# ")) not in other_shapes for label in hashed
        )


def _shape(label: str) -> str:
    """The same for "run 7" and "day 12"."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", label))


def second_table(first_row: int, second_row: int) -> InputError:
    return InputError(
        f"rows {first_row} and {second_row} are both headers, so the file holds two tables. Give each a file of its "
        "own, or, if they are one series in the same units, delete the second header."
    )
