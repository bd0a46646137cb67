"""Which column is which, and in what unit."""

import difflib
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from geometries.errors import InputError
from geometries.reading.numbers import tidy
from geometries.reading.units import Kind, find_unit


@dataclass(frozen=True)
class Column:
    """A column that a reader looks for. With no kinds it holds text; with several, its unit decides."""

    name: str
    kinds: tuple[Kind, ...] = ()
    aliases: tuple[str, ...] = ()
    required: bool = True
    uncertainty: bool = False
    blank: float | None = None

    @property
    def header(self) -> str:
        """A header that would do."""
        unit = self.kinds[0].example.partition(" ")[2] if self.kinds else ""
        return f"{self.name} ({unit})" if unit else self.name


@dataclass(frozen=True)
class Heading:
    """A column as found. With no `unit`, each cell carries its own."""

    column: Column
    index: int
    text: str
    kind: Kind | None = None
    unit: str | None = None
    power: float = 1.0


def _key(name: str) -> str:
    return re.sub(r"[\s_.#:*-]", "", unicodedata.normalize("NFKC", name).casefold())


def _readings(cell: str) -> list[tuple[str, str]]:
    """Every way of taking a header as a name and a unit, the longest name first."""
    cell = cell.strip().strip("'")[:200]
    cuts = [cut for cut in re.finditer(r"[(\[/,_ ]| in ", cell) if cut.start()]
    pairs = [(cell[: cut.start()], cell[cut.start() :]) for cut in reversed(cuts)]
    return [(cell, ""), *((name, re.sub(r"^(?:[\s/,_]|in (?=\S))+", "", unit)) for name, unit in pairs)]


def _with_unit(column: Column, index: int, text: str, written: str) -> Heading:
    unit = tidy(written.strip().strip("[]()"))
    power = re.match(r"1e[+-]?[0-9]{1,2}(?![0-9])", unit)
    if not column.kinds or not (unit or "" in column.kinds[0].units):
        return Heading(column, index, text, column.kinds[0] if column.kinds else None)
    errors = []
    for kind in column.kinds:
        try:
            found = find_unit(unit[power.end() :] if power else unit, kind)
            return Heading(column, index, text, kind, found, float(power[0]) if power else 1.0)
        except InputError as error:
            errors.append(error)
    raise InputError(f'the header "{text}" {errors[0]}')


def name_columns(cells: Sequence[str], columns: Sequence[Column]) -> list[tuple[Column, int, str]]:
    """The columns that a row names, each with its place and its unit as written."""
    known = {_key(name): column for column in columns for name in (column.name, *column.aliases)}
    found = []
    for index, cell in enumerate(cells):
        for name, unit in _readings(cell):
            column = known.get(_key(name))
            if column and (
                not unit or _is_unit(unit, column) or re.fullmatch(r"[(\[][^(\[]*|/.*", cell[len(name) :].strip())
            ):
                found.append((column, index, unit))
                break
    return found


def _is_unit(written: str, column: Column) -> bool:
    try:
        return _with_unit(column, 0, "", written).unit is not None
    except InputError:
        return False


def is_row_of_units(cells: Sequence[str], named: Sequence[tuple[Column, int, str]]) -> bool:
    """No cell is a number, and some cell is a unit, or stands beneath a header that needs one."""
    filled = [(c, tidy(cells[i]), unit) for c, i, unit in named if c.kinds and i < len(cells) and cells[i].strip()]
    if any(re.match(r"[-+]?[.,]?[0-9]", cell) and not re.match(r"1/|1e\S+ \D", cell) for _, cell, _ in filled):
        return False
    return any(not unit or _is_unit(cell, column) for column, cell, unit in filled)


def read_headings(
    cells: Sequence[str], named: Sequence[tuple[Column, int, str]], units: Sequence[str]
) -> tuple[list[Heading], list[str]]:
    """The headings with their units, and the headers that name nothing known."""
    headings: dict[str, Heading] = {}
    for column, index, unit in named:
        if column.name in headings:
            raise InputError(
                f'"{headings[column.name].text}" and "{cells[index]}" both name the column {column.name}. '
                "Rename or remove one."
            )
        beneath, text = units[index].strip() if index < len(units) else "", cells[index].strip()
        headings[column.name] = _with_unit(column, index, text, unit or beneath)
        if unit and beneath.strip("-") and _with_unit(column, index, text, beneath) != headings[column.name]:
            raise InputError(f'the header "{text}" has another unit, "{beneath}", beneath it. Remove the wrong one.')
    used = {index for _, index, _ in named}
    return list(headings.values()), [
        cell.strip() for index, cell in enumerate(cells) if cell.strip() and index not in used
    ]


def nearest_column(header: str, columns: Sequence[Column]) -> str | None:
    name = re.split(r"[(\[/]", header)[0].strip().casefold()
    return next(iter(difflib.get_close_matches(name, [column.name for column in columns], n=1, cutoff=0.75)), None)
