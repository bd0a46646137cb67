"""What the cells beside a row's numbers say of the row: that it is a summary, or is commented out."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

from geometries import limits
from geometries.reading.header_search import Header
from geometries.reading.numbers import starts_as_number
from geometries.reading.summaries import Label, label_of

NUMBERED_LABEL = re.compile(r"# ?[A-Za-z]{0,3}[0-9]+[A-Za-z]?")
COMMENT_SIGNS = ("#", "//", "%")


class Labels:
    """The labels of one table. `sample` holds its first rows of numbers, from which its habits are learnt."""

    def __init__(self, header: Header, numeric_places: set[int], sample: Sequence[list[str]]) -> None:
        first, last = min(numeric_places, default=0), max(numeric_places, default=header.width - 1)
        # An empty column parts the table from the notes beside it. The column at either edge needs no header.
        left = max((index for index in range(first) if not header.cells[index].strip()), default=0)
        right = next((index for index in range(last, header.width) if not header.cells[index].strip()), header.width)
        self._within = range(left, right + 1)
        self._numeric_places, self._first_numeric = numeric_places, first
        self._counting_places = {index for index in range(left, first) if _counts_the_rows(sample, index)}
        self._ordinary: set[str] = set()
        self._ordinary = _ordinary_labels(sample, self._marks)
        first_cells = [cells[0].strip() for cells in sample if not self.of(cells)]
        self._hash_starts_labels = 0 not in numeric_places and _are_hashes_labels(first_cells)

    def of(self, cells: list[str]) -> Label:
        """How surely the row is a summary."""
        return max(self._marks(cells).values(), default=Label.NONE)

    def begins_as_a_summary(self, cells: list[str]) -> bool:
        """Such as "mean of runs 1 to 3" before the numbers. After them, that is a remark."""
        return Label.BEGINS_SO in self._marks(cells[: self._first_numeric]).values()

    def is_numbered(self, first_cell: str) -> bool:
        """Whether a cell such as #4 is a label. A second #, as in ##4, comments the row out."""
        return self._hash_starts_labels and bool(re.match(r"#(?! *#)", first_cell.strip()))

    def are_plain(self, cells: list[str], places: Sequence[int]) -> bool:
        """A quick test that the cells at these places say nothing of their row."""
        for index in places:
            cell = cells[index].strip()
            if cell.isdigit():
                continue
            if cell.startswith(COMMENT_SIGNS) or index in self._counting_places or label_of(cell):
                return False
        return True

    def _marks(self, cells: list[str]) -> dict[str, Label]:
        marks = {}
        for index, cell in enumerate(map(str.strip, cells[: limits.TABLE_COLUMNS])):
            if not cell or index in self._numeric_places or cell in self._ordinary:
                continue
            label = label_of(cell)
            if not label and index in self._counting_places and cell.replace(" ", "").isalpha():
                label = Label.PERHAPS
            is_in_the_table = index in self._within
            if label and (index == self._within[-1] or not is_in_the_table) and self._names_a_number(cells, index):
                continue
            if label:
                marks[cell] = label if is_in_the_table else min(label, Label.DOUBTFUL)
        return marks

    def _names_a_number(self, cells: list[str], index: int) -> bool:
        """As in statistics that stand beside the table."""
        return index + 1 < len(cells) and index + 1 not in self._numeric_places and starts_as_number(cells[index + 1])


def _counts_the_rows(sample: Sequence[list[str]], index: int) -> bool:
    """Whether a column holds numbers but for a row or two at the foot, where a word in any language stands out."""
    are_numbers = [cells[index].strip().isdigit() for cells in sample]
    return len(sample) > 3 and all(are_numbers[: max(len(sample) - 3, 3)])


def _ordinary_labels(sample: Sequence[list[str]], marks_of: Callable[[list[str]], dict[str, Label]]) -> set[str]:
    """Labels that look like a summary's, and are used as no summary's is.

    That is "mean" on most rows, as in a table of means, and a single letter on two rows running, such as u for up.
    """
    marks = [marks_of(cells) for cells in sample]
    counts = Counter(cell for row in marks for cell in row)
    on_most_rows = {cell for cell, count in counts.items() if count > max(len(sample) / 2, 1)}
    running = {cell for row, below in pairwise(marks) for cell in row if cell in below and row[cell] < Label.DOUBTFUL}
    return on_most_rows | running


def _are_hashes_labels(labels: Sequence[str]) -> bool:
    """Whether #1 and #2 are labels. Among labels such as 3 and 4 they are rows that someone has commented out."""
    hashed = [label for label in labels if re.match(r"#(?! *#)", label)]
    other_shapes = {_shape(label) for label in labels if not label.startswith(COMMENT_SIGNS)}
    if not hashed or not other_shapes:
        return bool(hashed)
    return all(NUMBERED_LABEL.fullmatch(label) and _shape(label.lstrip("# ")) not in other_shapes for label in hashed)


def _shape(label: str) -> str:
    """The same for "run 7" and "day 12"."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", label))
