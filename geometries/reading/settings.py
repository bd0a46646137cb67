"""Changes to a file's keys, as `--set key=value` writes them."""

import re
import tomllib
from collections.abc import Mapping, Sequence
from typing import Any

from geometries.errors import InputError, wrong_argument
from geometries.reading.quantities import Quantity
from geometries.reading.toml_text import file_value, write_value
from geometries.results import FrozenDict, FrozenList

Settings = Mapping[str, Any] | Sequence[str] | None
"""Changes to a file: values by dotted key, or one or more texts `key=value` as `--set` takes them."""


def read_setting(setting: str) -> tuple[str, Any]:
    """Read `key=value`. The value is TOML, or text that needs no quotes; an empty one removes the key."""
    key, equals, text = (part.strip() for part in setting.partition("="))
    if not equals or not key:
        raise InputError(f'--set "{setting}" is not key=value. Write it like --set "cylinder.length=40 mm".')
    if not text:
        return key.lower(), None
    try:
        return key.lower(), file_value(tomllib.loads(f"value = {text}")["value"])
    except (RecursionError, ValueError):
        listed = re.fullmatch(r"\[([^\[\]]*)\]", text)
        return key.lower(), split_list(listed[1]) if listed else text


def read_settings(settings: Settings) -> dict[str, Any]:
    """The changes by dotted key."""
    if settings is None:
        return {}
    if isinstance(settings, Mapping):
        return dict(settings)
    texts = [settings] if isinstance(settings, str) else settings
    if not isinstance(texts, Sequence) or not all(isinstance(text, str) for text in texts):
        raise wrong_argument("set", settings, 'a dict of dotted keys, such as {"cylinder.length": "40 mm"}')
    return dict(map(read_setting, texts))


def split_list(text: str) -> list[str]:
    """Items set apart by semicolons, or by commas that do not stand between two digits.

    What follows a comma stays with its item where it is that item's coverage factor or is inside its brackets.
    """
    separator = r"(?:;|(?<![0-9]),|,(?![0-9]))(?! *[kU] *=)(?![^(]*\))"
    return [item.strip() for item in re.split(separator, text) if item.strip()]


def write_setting(key: str, value: Any) -> str:
    """The text of `--set` that makes this change."""
    if value is None:
        return f"{key}="
    if isinstance(value, Quantity):
        return f"{key}={value.full_text}"
    return f"{key}={value if isinstance(value, str) else write_value(value)}"


def with_value(values: Any, path: list[str], value: Any) -> Any:
    """A frozen copy of nested tables and lists, with another value at the end of a path. None removes the key.

    Raises IndexError, TypeError or ValueError where the path leads through something that cannot hold it.
    """
    if not path:
        return value
    if not isinstance(values, dict | list):
        raise TypeError
    copy: Any = list(values) if isinstance(values, list) else dict(values)
    place = int(path[0]) if isinstance(values, list) else path[0]
    child = copy[place] if isinstance(values, list) else copy.get(place)
    if value is None and child is None:
        return values
    if value is None and len(path) == 1:
        del copy[place]
    else:
        copy[place] = with_value({} if child is None else child, path[1:], value)
    return FrozenList(copy) if isinstance(values, list) else FrozenDict(copy)
