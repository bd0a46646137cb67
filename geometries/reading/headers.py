"""Which column a header names, and in what unit."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

from geometries.errors import InputError
from geometries.reading.coverage import split_coverage_factor, with_k_written_out
from geometries.reading.numbers import tidy
from geometries.reading.units import NUMBER, Kind, find_unit

_LONGEST_HEADER = 200
_LEVEL = r"9[59][.,0-9]* *%(?: *(?:confidence|coverage|c\.?[il]\.?)(?: level)?)?"
_PROBABILITY = re.compile(rf"\( *{_LEVEL} *\)|(?<=u)_?95(?: ?%)?|[,;] *{_LEVEL}| +(?:at )?{_LEVEL}", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """A column that a reader looks for. With no kinds it holds text; with several, its unit decides."""

    name: str
    kinds: tuple[Kind, ...] = ()
    aliases: tuple[str, ...] = ()
    required: bool = True
    uncertainty: bool = False
    """It is read as a standard uncertainty, also where the table gives an expanded one with its k."""
    blank: float | None = None
    """The value of an empty cell, if cells may be empty."""

    @property
    def header(self) -> str:
        """A header that would do."""
        unit = self.kinds[0].example.partition(" ")[2] if self.kinds else ""
        return f"{self.name} ({unit})" if unit else self.name


COVERAGE_FACTOR = Column(
    "k",
    (NUMBER,),
    (
        *("coverage factor", "coverage factor k", "cov. factor", "coverage", "k factor", "k_p", "k95", "k (95 %)"),
        *("k-Faktor", "Erweiterungsfaktor"),
    ),
    required=False,
    blank=math.nan,
)
"""Looked for in every table that may have an uncertainty."""


class Expansion(Enum):
    """What a header's name says of an uncertainty."""

    STANDARD = "u"
    UNSAID = "uncertainty"
    BY_CONVENTION = "U"
    STATED = "expanded uncertainty"


@dataclass(frozen=True)
class Naming:
    """A header that names a column, with its unit as written."""

    column: Column
    text: str
    written_unit: str
    expansion: Expansion = Expansion.STANDARD
    coverage_factor: float | None = None


@dataclass(frozen=True)
class Heading:
    """A column as found. With no `unit`, each cell carries its own. `power` is a power of ten in the header."""

    naming: Naming
    index: int
    kind: Kind | None = None
    unit: str | None = None
    power: float = 1.0

    @property
    def column(self) -> Column:
        return self.naming.column

    @property
    def text(self) -> str:
        return self.naming.text


class Vocabulary:
    """The columns that a reader looks for, under all their names."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = tuple(columns)
        self.required = {column.name for column in columns if column.required}
        implied = [COVERAGE_FACTOR] if any(column.uncertainty for column in columns) else []
        self._known = {_key(name): column for column in (*implied, *columns) for name in (column.name, *column.aliases)}

    def naming(self, cell: str) -> Naming | None:
        """The column that a cell names, if it names one."""
        text = " ".join(cell[:_LONGEST_HEADER].split()).strip("'\"")
        if not text or text[0].isdigit():
            return None
        return self._uncertainty_naming(text) or self._plain_naming(text)

    def _plain_naming(self, text: str) -> Naming | None:
        for name, unit in _names_and_units(text):
            column = self._known.get(_key(name))
            is_set_apart_as_unit = re.fullmatch(r"[(\[][^(\[]*|/.*", text[len(name) :].strip())
            if column and (not unit or is_unit(unit, column) or is_set_apart_as_unit):
                return Naming(column, text, unit)
        return None

    def _uncertainty_naming(self, text: str) -> Naming | None:
        """Such as "U (ppm, k = 2)", "U95 / ppm" or "relative expanded uncertainty"."""
        try:
            rest, coverage_factor = split_coverage_factor(with_k_written_out(text.lstrip("± ")))
        except InputError:
            return None
        rest, probabilities = _PROBABILITY.subn("", re.sub(r"(?i)\b(u)nc\b\.?", r"\1ncertainty", rest))
        rest, expandeds = re.subn(r"(?i)(?<![a-z])exp(?:anded|\.|(?![a-z]))[ _]*", "", rest)
        absolute = re.sub(r"(?i)^rel(?:ative|\.)?[ _]+|(?<=u)[ _]?rel(?![a-z])", "", rest.lstrip("# "))
        found = self._plain_naming(rest) or self._plain_naming(absolute)
        if not found or not found.column.uncertainty:
            return None
        if probabilities or expandeds:
            expansion = Expansion.STATED
        elif absolute.lower().startswith("unc"):
            expansion = Expansion.UNSAID
        else:
            expansion = Expansion.BY_CONVENTION if absolute.startswith("U") else Expansion.STANDARD
        return Naming(found.column, text, found.written_unit, expansion, coverage_factor)


def _key(name: str) -> str:
    return re.sub(r"[\s_.#:*-]|^%|^//", "", unicodedata.normalize("NFKC", name).casefold())


def _names_and_units(text: str) -> list[tuple[str, str]]:
    """Every way of taking a header as a name and a unit, the longest name first."""
    cuts = [cut.start() for cut in re.finditer(r"[(\[/,_ ]| in ", text) if cut.start()]
    pairs = [(text[:cut], re.sub(r"^(?:[\s/,_]|in (?=\S))+", "", text[cut:])) for cut in reversed(cuts)]
    return [(text, ""), *pairs]


def heading_with_unit(naming: Naming, index: int, written_unit: str) -> Heading:
    """Raises InputError for a unit that suits none of the column's kinds."""
    kinds = naming.column.kinds
    unit = tidy(written_unit.strip().strip("[]()"))
    if not kinds:
        return Heading(naming, index)
    if not unit and "" not in kinds[0].units:
        return Heading(naming, index, kinds[0])
    power = re.match(r"1e[+-]?[0-9]{1,2}(?![0-9])", unit)
    errors = []
    for kind in kinds:
        try:
            found = find_unit(unit[power.end() :] if power else unit, kind)
            return Heading(naming, index, kind, found, float(power[0]) if power else 1.0)
        except InputError as error:
            errors.append(error)
    others = "".join(f' It may also be a {kind.name}, such as "{kind.example}".' for kind in kinds[1:])
    raise InputError(f'the header "{naming.text}" {errors[0]}{others}')


def is_unit(written: str, column: Column) -> bool:
    try:
        return heading_with_unit(Naming(column, "", written), 0, written).unit is not None
    except InputError:
        return False
