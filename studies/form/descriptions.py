"""The files that describe a measurement, and what every result of one holds."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path

from geometries import InputError
from geometries.display_units import DisplayUnits, display_units
from geometries.errors import wrong_argument
from geometries.reading.documents import Document, Settings, measured_at, read_document, read_settings
from geometries.reading.fields import Model
from geometries.reading.quantities import Quantity, read_quantity
from geometries.reading.tables import Table
from geometries.reading.units import NUMBER, PRESSURE, without_reference
from geometries.remarks import Remark
from geometries.results import Result

FileName = str | os.PathLike[str]
_KINDS_OF_FILE = {
    "test": ("a cross-float", "crossfloat"),
    "gauge": ("one loaded gauge", "pressure"),
    "engagement": ("fall rates", "fallrate"),
    "roundness": ("a part's traces", "link"),
    "piston": ("a design", "solve"),
}
"""By a key that only such a file has: what it describes, and the command that reads it."""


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


def _with_unit(model: type[Model], key: object, value: object) -> object:
    """A plain number from Python is in SI."""
    if not isinstance(key, str) or not isinstance(value, Real) or isinstance(value, bool | Quantity):
        return value
    takes = measured_at(model, key.strip().lower())
    if takes is None or takes.kind == NUMBER:
        return value
    low, high = takes.bounds
    example = takes.kind_with_example.example
    if not low <= float(value) <= high:
        raise InputError(
            f"{key} is {value}, which has no unit and so is in SI; it can be from {takes.low} to {takes.high}. "
            f'Give it in SI, or as text with its unit, such as "{example}".'
        )
    return Quantity(float(value), takes.kind, read_quantity(example, takes.kind).unit)


def _check_kind(document: Document, model: type[Model]) -> None:
    telling_keys = [key for key in _KINDS_OF_FILE if key in document.data]
    if telling_keys and not any(key in model.model_fields for key in telling_keys):
        subject, command = _KINDS_OF_FILE[telling_keys[0]]
        raise InputError(f"{document.label}: this file describes {subject}. Give it to `pistonfem {command}`.")


def read_description(file: FileName, model: type[Model], settings: Settings = None) -> Document:
    """A file with the keys of `model`. Numbers in a dict of `settings` are in SI; in a text they need their unit."""
    path = as_path("file", file, 'the path of a TOML description, such as "run.toml"')
    if path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls", ".ods"):
        raise InputError(
            f"{path}: this is a table. Name the TOML description that refers to it; "
            "`pistonfem new --help` lists the starters."
        )
    document, changes = read_document(path), read_settings(settings)
    _check_kind(document, model)
    if isinstance(settings, Mapping):
        changes = {key: _with_unit(model, key, value) for key, value in changes.items()}
    return document.changed(changes)


def units_as_written(pressure: str | None, length_or_area: str | None) -> DisplayUnits:
    """The units to answer in, from the names of two that the user wrote."""
    pressure = without_reference(pressure or "")
    return display_units(pressure if pressure in PRESSURE.units else None, (length_or_area or "").removesuffix("²"))


def table_warnings(tables: Iterable[Table]) -> list[str]:
    return [warning for table in tables for warning in table.warnings]


def not_used(key: str, reason: str, has_uncertainty: bool) -> Remark:
    ending = " Its uncertainty is left out." if has_uncertainty else ""
    return Remark("unused-key", f"{key} is not used: {reason}.{ending}")
