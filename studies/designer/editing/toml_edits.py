"""Changing one value in a TOML text, and leaving its comments, order and layout as they are."""

from collections.abc import MutableMapping, MutableSequence
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from geometries.errors import InputError

Place = tuple[str | int, ...]
"""The way to a value: the names of tables and the numbers of list items, from the top of the file."""


def dotted(place: Place) -> str:
    return ".".join(map(str, place))


def value_at(data: Any, place: Place) -> Any:
    """The value in a file's data, or None."""
    for step in place:
        if isinstance(step, int):
            data = data[step] if isinstance(data, list) and step < len(data) else None
        else:
            data = data.get(step) if isinstance(data, dict) else None
    return data


def with_value(text: str, place: Place, value: Any) -> str:
    """The text with another value at this place. None removes it, with any inner table or list that is left empty."""
    document = _parse(text)
    if value is None:
        _remove(document, place, depth=0)
    else:
        _put(document, place, value)
    return tomlkit.dumps(document)


def _parse(text: str) -> tomlkit.TOMLDocument:
    for spelling in (text, text.replace("\u00a0", " ")):  # the reader takes no-break spaces for spaces
        try:
            return tomlkit.parse(spelling)
        except (TOMLKitError, RecursionError):
            continue
    raise InputError("The text is not valid TOML, so no input can be changed. Mend it under TOML, or undo.")


def _as_written(container: Any, step: str | int) -> str | int | None:
    """The name or number under which a container holds this step, if it does. Keys may be in any letter case."""
    if isinstance(step, int):
        return step if step < len(container) else None
    return next((name for name in container if name.lower() == step), None)


def _can_hold(container: Any, step: str | int) -> bool:
    return isinstance(container, MutableSequence if isinstance(step, int) else MutableMapping)


def _put(document: tomlkit.TOMLDocument, place: Place, value: Any) -> None:
    container: Any = document
    for depth, step in enumerate(place):
        name, rest = _as_written(container, step), place[depth + 1 :]
        if name is not None and rest and _can_hold(container[name], rest[0]):
            container = container[name]
            continue
        for inner in reversed(rest):
            value = [value] if isinstance(inner, int) else {inner: value}
        if name is not None:
            container[name] = _inline(value)
        elif isinstance(step, int):
            container.append(value if isinstance(container, tomlkit.items.AoT) else _inline(value))
        else:
            container[step] = value if _gets_a_heading(document, container, place[: depth + 1]) else _inline(value)
        return


def _gets_a_heading(document: tomlkit.TOMLDocument, container: Any, place: Place) -> bool:
    """Tables at the top and materials are written as [name]; any other new table stays on one line."""
    is_material = len(place) == 2 and place[0] == "materials"
    return container is document or (is_material and not isinstance(container, tomlkit.items.InlineTable))


def _inline(value: Any) -> Any:
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update({name: _inline(item) for name, item in value.items()})
        return table
    if isinstance(value, list):
        array = tomlkit.array()
        array.extend(map(_inline, value))
        return array
    return value


def _remove(container: Any, place: Place, depth: int) -> None:
    step = place[depth]
    name = _as_written(container, step) if _can_hold(container, step) else None
    if name is None:
        return
    if depth + 1 < len(place):
        inner = container[name]
        if not _can_hold(inner, place[depth + 1]):
            return
        _remove(inner, place, depth + 1)
        is_heading_at_top = depth == 0 and isinstance(inner, MutableMapping)
        if len(inner) or is_heading_at_top or _as_written(container, step) is None:
            return
    del container[name]
