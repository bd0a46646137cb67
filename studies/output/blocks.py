"""What a study hands over. The same blocks go to the terminal, to HTML and to PDF."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from geometries.display_units import STANDARD_UNITS, DisplayUnits, formatted, significant

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from geometries.reading.documents import Document


@dataclass(frozen=True)
class Headline:
    text: str


@dataclass(frozen=True)
class Text:
    text: str


@dataclass(frozen=True)
class Facts:
    rows: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Notes:
    lines: Sequence[str]


@dataclass(frozen=True)
class Listing:
    text: str


TWO_DIGITS, SIGNED_TWO_DIGITS = "two digits", "signed two digits"
"""Formats of a Series for errors and uncertainties: 0.10 and 0.000071, where ".2g" gives 0.1 and 7.1e-05."""


@dataclass(frozen=True)
class Series:
    """A table's column: text, or numbers in SI that are shown as multiples of `scale`."""

    name: str
    values: Sequence[Any]
    unit: str = ""
    scale: float = 1.0
    format: str = ".6g"

    @property
    def header(self) -> str:
        return label(self.name, self.unit)

    @property
    def is_text(self) -> bool:
        return any(isinstance(value, str) for value in self.values)

    @property
    def scaled(self) -> list[str | float | None]:
        """In the column's unit. None stands for whatever is missing or not finite."""
        return [self._scaled(value) for value in self.values]

    @property
    def cells(self) -> list[str]:
        return [self._cell(value) for value in self.scaled]

    def _scaled(self, value: Any) -> str | float | None:
        if value is None or isinstance(value, str):
            return value
        return value / self.scale if math.isfinite(value) else None

    def _cell(self, value: str | float | None) -> str:
        if value is None or isinstance(value, str):
            return "–" if value is None else value
        if self.format in (TWO_DIGITS, SIGNED_TWO_DIGITS):
            return significant(value, signed=self.format == SIGNED_TWO_DIGITS)
        text = formatted(value, self.format)
        is_zero = not text.strip("+-0.")
        return text.lstrip("+-") if is_zero else text


@dataclass(frozen=True)
class Table:
    """Pages number a table and print its caption above it. The terminal and CSV files leave the caption out."""

    series: Sequence[Series]
    caption: str = ""

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(series.cells for series in self.series), strict=True))


@dataclass(frozen=True)
class Picture:
    """`draw` fills an empty figure. `aspect` is its height over its width on a page, unless `draw` sets the height."""

    caption: str
    draw: Callable[["Figure"], object]
    aspect: float = 0.55


Block = Headline | Text | Facts | Notes | Listing | Table | Picture


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    detail: bool = False
    """Whether the terminal keeps it for `--details`. Pages always show it."""
    appendix: bool = False


@dataclass(frozen=True)
class Outcome:
    """A study's whole result: `data` for --json, `table` for --csv, `picture` for --plot, `sections` for reading."""

    title: str
    data: dict[str, Any]
    sections: Sequence[Section]
    warnings: Sequence[str] = ()
    table: Table | None = None
    picture: Picture | None = None
    documents: Sequence["Document"] = field(default=(), repr=False)
    status: int = 0
    errors: Sequence[str] = ()
    units: DisplayUnits = STANDARD_UNITS
    """Those in which the text was written, and in which the pictures must be drawn."""
    covered_warnings: Sequence[str] = ()
    """Warnings whose effect is small beside the stated uncertainty. The terminal keeps them for `--details`."""
    front_page: bool = False
    """Whether the first section and the warnings make a page that stands alone. If no section follows, nothing does."""
    subtitle: str = ""


def label(quantity: str, unit: str) -> str:
    """`quantity / unit`, with a compound unit in brackets."""
    return quantity if not unit else f"{quantity} / ({unit})" if "/" in unit or " " in unit else f"{quantity} / {unit}"
