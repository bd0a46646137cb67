"""What a study hands over. The same blocks go to the terminal, to HTML and to PDF."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from geometries.display_units import STANDARD_UNITS, DisplayUnits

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
        return [
            v if v is None or isinstance(v, str) else v / self.scale if math.isfinite(v) else None for v in self.values
        ]

    @property
    def cells(self) -> list[str]:
        texts = ["–" if v is None else v if isinstance(v, str) else format(v, self.format) for v in self.scaled]
        return texts if self.is_text else [text.lstrip("+-") if not text.strip("+-0.") else text for text in texts]


@dataclass(frozen=True)
class Table:
    series: Sequence[Series]

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(series.cells for series in self.series), strict=True))


@dataclass(frozen=True)
class Picture:
    """`draw` fills an empty figure. `aspect` is its height over its width at a page's width."""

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


def label(quantity: str, unit: str) -> str:
    """`quantity / unit`, with a compound unit in brackets."""
    return quantity if not unit else f"{quantity} / ({unit})" if "/" in unit or " " in unit else f"{quantity} / {unit}"
