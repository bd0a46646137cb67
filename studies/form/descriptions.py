"""The files that describe a measurement, and what every result of one holds."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from geometries import InputError
from geometries.display_units import DisplayUnits, display_units
from geometries.errors import wrong_argument
from geometries.reading.documents import Document, Settings, read_document, read_settings
from geometries.reading.tables import Table
from geometries.reading.units import PRESSURE, without_reference
from geometries.remarks import Remark
from geometries.results import Result

FileName = str | os.PathLike[str]


@dataclass(frozen=True, eq=False)
class Measurement(Result):
    """`documents` are the files that were named, and `tables` those that were read."""

    name: str
    documents: tuple[Document, ...] = field(repr=False)
    tables: tuple[Table, ...] = field(repr=False)
    units: DisplayUnits = field(repr=False)
    warnings: list[str]

    @property
    def written_units(self) -> DisplayUnits:
        return self.units


def as_path(name: str, given: object, wanted: str) -> Path:
    if not isinstance(given, str | os.PathLike):
        raise wrong_argument(name, given, wanted)
    return Path(given)


def read_description(file: FileName, settings: Settings = None) -> Document:
    path = as_path("file", file, 'the path of a TOML description, such as "run.toml"')
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx"):
        raise InputError(
            f"{path}: this is a table. Name the TOML description that refers to it; "
            "`pistonfem new --help` lists the starters."
        )
    return read_document(path).changed(read_settings(settings))


def units_as_written(pressure: str | None, length_or_area: str | None) -> DisplayUnits:
    """The units to answer in, from the names of two that the user wrote."""
    pressure = without_reference(pressure or "")
    return display_units(pressure if pressure in PRESSURE.units else None, (length_or_area or "").removesuffix("²"))


def table_warnings(tables: Iterable[Table]) -> list[str]:
    return [warning for table in tables for warning in table.warnings]


def not_used(key: str, reason: str, has_uncertainty: bool) -> Remark:
    ending = " Its uncertainty is left out." if has_uncertainty else ""
    return Remark("unused-key", f"{key} is not used: {reason}.{ending}")
