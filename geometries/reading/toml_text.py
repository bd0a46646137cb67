"""Between the text of a TOML file and its values."""

import json
import os
import re
import tomllib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from pydantic import BaseModel

from geometries.errors import InputError
from geometries.reading.quantities import Quantity
from geometries.results import FrozenDict, FrozenList

_DEEPEST_NESTING = 20


def parse_toml(text: str) -> dict[str, Any]:
    """The values of a TOML text, as `file_value` gives them."""
    try:
        values = tomllib.loads(text.replace("\u00a0", " "))  # text pasted from a page has no-break spaces
    except (RecursionError, ValueError) as error:
        place = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip()[:100] if place else ""
        shown = f" The line reads: {line}." if line else ""
        raise InputError(f"this is not valid TOML: {str(error)[:200]}.{shown} {_remedy(str(error), line)}") from None
    return file_value(values)


def _remedy(error: str, line: str) -> str:
    if re.search(r"[^\x00-\x7f]\\", line):
        # In these encodings the second byte of a letter can be that of a backslash.
        return "If the file is in Shift-JIS, GBK or Big5, save it as UTF-8. In a file's path, write / in place of \\."
    if line.startswith("```"):
        return "Delete the lines of ``` that were copied with the text."
    if re.search("[“”„‘’]", line):
        return 'Use straight quotation marks: ".'
    if "\\" in line:
        return "Write a file's path with / in place of \\."
    if "\u3000" in line:
        return "Replace the full-width spaces in it by plain ones."
    if "overwrite" in error or "twice" in error:
        return "Give each key and each table once."
    return 'Each line is a [table] or key = value, and a value with a unit needs quotes: "16 mm".'


def file_value(value: Any, depth: int = 0) -> Any:
    """A frozen copy in the types of a TOML file, with its keys in lower case. Quantities stay as they are."""
    if depth > _DEEPEST_NESTING:
        raise InputError(f"tables or lists are nested over {_DEEPEST_NESTING} deep. Check the brackets.")
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str | float | int):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, list | tuple | range | Iterator):
        return FrozenList(file_value(item, depth + 1) for item in value)
    if isinstance(value, BaseModel):
        value = {key: item for key, item in value if key in value.model_fields_set and item is not None}
    if not isinstance(value, Mapping):
        return value
    lowered = FrozenDict({str(key).lower(): file_value(item, depth + 1) for key, item in value.items()})
    if len(lowered) < len(value):
        raise InputError(f"two of the keys {', '.join(map(str, value))} differ in letter case alone. Keep one.")
    return lowered


def write_value(value: Any) -> str:
    """A value as it stands after `key =`."""
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_assignments(value)) + " }"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(write_value, value)) + "]"
    if isinstance(value, Quantity):
        value = value.full_text
    if isinstance(value, str):
        return f"'{value}'" if value.isprintable() and "'" not in value else json.dumps(value, ensure_ascii=False)
    return str(value).lower()


def write_toml(values: Mapping[str, Any]) -> str:
    """A file that reads back as these values."""
    tables = {name: table for name, table in values.items() if isinstance(table, Mapping)}
    lines = _assignments({key: value for key, value in values.items() if key not in tables})
    for name, table in tables.items():
        lines += ["", f"[{_write_key(name)}]", *_assignments(table)]
    return "\n".join(lines).lstrip("\n") + "\n"


def _assignments(table: Mapping[str, Any]) -> list[str]:
    return [f"{_write_key(key)} = {write_value(value)}" for key, value in table.items() if value is not None]


def _write_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else write_value(key)
