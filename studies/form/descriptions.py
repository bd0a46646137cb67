"""The TOML file that describes a measurement, from the argument that names it."""

import os
from pathlib import Path

from geometries import InputError
from geometries.errors import wrong_argument
from geometries.reading.documents import Document, Settings, read_document, read_settings

FileName = str | os.PathLike[str]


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
