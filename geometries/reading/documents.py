"""TOML files: read, changed by `--set`, and checked against a model with every error reported at once."""

import copy
import difflib
import hashlib
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from geometries import limits
from geometries.errors import InputError, wrong_argument
from geometries.reading.fields import Measured, suggestion
from geometries.reading.headers import Column
from geometries.reading.quantities import Quantity
from geometries.reading.tables import Table, read_table
from geometries.reading.text import decode, read_bytes

FORMAT = 1
"""The newest version of the file format."""

M = TypeVar("M", bound=BaseModel)


@dataclass(frozen=True)
class Document:
    """An input file, the changes made to it, and the files that it names, which are read once and kept.

    Those lie in `folder`. One that a change names lies in `changes_folder`, if that is given.
    """

    label: str
    folder: Path
    text: str
    data: dict[str, Any]
    changes: tuple[tuple[str, Any], ...] = ()
    changes_folder: Path | None = None
    attachments: dict[str, bytes] = field(default_factory=dict, repr=False)
    _tables: dict[str, Table] = field(default_factory=dict, repr=False)

    @property
    def sha256(self) -> str:
        """Of the text as UTF-8 with Unix line ends."""
        return hashlib.sha256(self.text.encode()).hexdigest()

    @property
    def attachment_hashes(self) -> dict[str, str]:
        return {name: hashlib.sha256(content).hexdigest() for name, content in self.attachments.items()}

    def path(self, name: str) -> Path:
        values = [
            item for _, value in self.changes for item in (value.values() if isinstance(value, dict) else [value])
        ]
        folder = self.changes_folder if self.changes_folder and name in values else self.folder
        return folder / name.replace("\\", "/")

    def attachment(self, name: str, limit: int) -> bytes:
        if name not in self.attachments:
            self.attachments[name] = read_bytes(self.path(name), limit)
        return self.attachments[name]

    def table(self, name: str, columns: Sequence[Column], most_rows: int = limits.TABLE_ROWS) -> Table:
        key = f"{name}:{columns}"
        if key not in self._tables:
            self._tables[key] = read_table(self.attachment(name, limits.TABLE_BYTES), name, columns, most_rows)
        return self._tables[key]

    def changed(self, changes: Mapping[str, Any]) -> "Document":
        """With a new value under each dotted key. None removes the key."""
        data = self.data
        for key, value in changes.items():
            try:
                data = _with_value(data, key.strip().lower().split("."), value)
            except (IndexError, TypeError, ValueError):
                raise InputError(
                    f"{self.label}: {key} cannot be set: no table or list holds it. "
                    "Check the key; the items of a list count from 0."
                ) from None
        return replace(self, data=data, changes=(*self.changes, *changes.items()))

    def parse(self, model: type[M]) -> M:
        version = self.data.get("format", FORMAT)
        if type(version) is not int or version < 1:
            raise InputError(f"{self.label}: format must be a whole number. Write format = {FORMAT}.")
        if version > FORMAT:
            raise InputError(
                f"{self.label}: format is {version}, and this release reads up to {FORMAT}. Upgrade pistonfem."
            )
        try:
            return model.model_validate(self.data)
        except ValidationError as error:
            raise InputError(*_problems(model, error.errors())).within(self.label) from None


def read_document(path: Path, label: str | None = None) -> Document:
    content = read_bytes(path, limits.TOML_BYTES)
    label = label or str(path)
    try:
        text = decode(content)
        return Document(label, path.resolve().parent, text, _lower_keys(_parse_toml(text)))
    except InputError as error:
        raise error.within(label) from None


def _parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text.replace("\u00a0", " "))  # text pasted from a page has no-break spaces
    except (RecursionError, ValueError) as error:
        place = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip()[:100] if place else ""
        if re.search("[“”„‘’]", line):
            remedy = 'Use straight quotation marks: ".'
        elif "\\" in line:
            remedy = "Write a file's path with / in place of \\."
        elif "overwrite" in str(error) or "twice" in str(error):
            remedy = "Give each key and each table once."
        else:
            remedy = 'Each line is a [table] or key = value, and a value with a unit needs quotes: "16 mm".'
        shown = f" The line reads: {line}." if line else ""
        raise InputError(f"this is not valid TOML: {str(error)[:200]}.{shown} {remedy}") from None


def _lower_keys(value: Any, depth: int = 0) -> Any:
    if depth > 20:
        raise InputError("tables or lists are nested over 20 deep. Check the brackets.")
    if isinstance(value, list):
        return [_lower_keys(item, depth + 1) for item in value]
    if not isinstance(value, dict):
        return value
    lowered = {key.lower(): _lower_keys(item, depth + 1) for key, item in value.items()}
    if len(lowered) < len(value):
        raise InputError(f"two of the keys {', '.join(value)} differ in letter case alone. Keep one.")
    return lowered


def read_setting(setting: str) -> tuple[str, Any]:
    """Read `key=value`. The value is TOML, or text that needs no quotes; an empty one removes the key."""
    key, equals, text = (part.strip() for part in setting.partition("="))
    if not equals or not key:
        raise InputError(f'--set "{setting}" is not key=value. Write it like --set "cylinder.length=40 mm".')
    try:
        return key.lower(), _lower_keys(tomllib.loads(f"value = {text}")["value"]) if text else None
    except (RecursionError, ValueError):
        listed = re.fullmatch(r"\[([^\[\]]*)\]", text)
        return key.lower(), split_list(listed[1]) if listed else text


Settings = Mapping[str, Any] | Sequence[str] | None
"""Changes to a file: values by dotted key, or one or more texts `key=value` as `--set` takes them."""


def read_settings(settings: Settings) -> dict[str, Any]:
    if isinstance(settings, Mapping):
        return dict(settings)
    texts = [settings] if isinstance(settings, str) else () if settings is None else settings
    if not isinstance(texts, Sequence) or not all(isinstance(text, str) for text in texts):
        raise wrong_argument("set", settings, 'a dict of dotted keys, such as {"cylinder.length": "40 mm"}')
    return dict(map(read_setting, texts))


def split_list(text: str) -> list[str]:
    """Items set apart by semicolons, or by commas that do not stand between two digits."""
    return [item.strip() for item in re.split(r";|(?<![0-9]),|,(?![0-9])", text) if item.strip()]


def write_setting(key: str, value: Any) -> str:
    """The text of `--set` that makes this change."""

    def toml(value: Any) -> str:
        if isinstance(value, Mapping):
            return "{ " + ", ".join(f"{name} = {toml(item)}" for name, item in value.items()) + " }"
        if isinstance(value, list | tuple):
            return "[" + ", ".join(map(toml, value)) + "]"
        if isinstance(value, Quantity | str):
            return f"'{value.text if isinstance(value, Quantity) else value}'"
        return str(value).lower()

    text = "" if value is None else toml(value)
    return f"{key}={text[1:-1] if isinstance(value, Quantity | str) else text}"


def _with_value(data: Any, path: list[str], value: Any) -> Any:
    if not path:
        return value
    if not isinstance(data, dict | list):
        raise TypeError
    name: Any = int(path[0]) if isinstance(data, list) else path[0]
    data = copy.copy(data)
    child = data[name] if isinstance(data, list) else data.get(name)
    if value is None and (len(path) == 1 or child is None):
        if child is not None:
            del data[name]
    else:
        data[name] = _with_value({} if child is None else child, path[1:], value)
    return data


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _models_at(model: type[BaseModel], place: Sequence[int | str]) -> list[type[BaseModel]]:
    models = [model]
    for name in map(str, place):
        fields = [m.model_fields[name] for m in models if name in m.model_fields]
        models = [inner for info in fields for inner in _models_in(info.annotation)] or models
    return models


def measured_at(model: type[BaseModel], key: str) -> Measured | None:
    """The kind and the bounds of the quantity under a dotted key, if it takes one."""

    def kinds(annotation: Any) -> Iterator[Measured]:
        if isinstance(annotation, Measured):
            yield annotation
        for argument in get_args(annotation):
            yield from kinds(argument)

    *parent, last = [name for name in key.split(".") if not name.isdigit()] or [""]
    fields = [m.model_fields[last] for m in _models_at(model, parent) if last in m.model_fields]
    return next((kind for info in fields for part in (*info.metadata, info.annotation) for kind in kinds(part)), None)


def _dotted(place: Sequence[int | str]) -> str:
    """Names in angle brackets mark the branches of a union, and are not in the file."""
    return ".".join(str(name) for name in place if not str(name).startswith("<"))


_SHAPES = {
    "string_type": "must be text in quotation marks.",
    "bool_type": "must be true or false.",
    "bool_parsing": "must be true or false.",
    "tuple_type": "must be a list in square brackets.",
    "model_type": "must be a table of keys, such as { key = value }.",
    "dict_type": "must be a table of keys, such as { key = value }.",
}


def _problems(model: type[BaseModel], errors: list[ErrorDetails]) -> list[str]:
    problems, explained = [], set()
    for error in sorted(errors, key=lambda error: error["type"] == "missing"):
        key, (*parent, last) = _dotted(error["loc"]), error["loc"] or ("",)
        fields = {name: info for m in _models_at(model, parent) for name, info in m.model_fields.items()}
        cause = error.get("ctx", {}).get("error")
        if error["type"] == "extra_forbidden":
            near = difflib.get_close_matches(str(last)[:80], fields, n=1)
            explained |= {_dotted([*parent, name]) for name in near}
            homes = [
                name for name in model.model_fields if any(last in m.model_fields for m in _models_at(model, [name]))
            ]
            moved = f"Does it belong under [{homes[0]}]?" if len(homes) == 1 and homes != parent[:1] else ""
            problems.append(f"{key} is not a known key. {moved or suggestion(str(last), fields)}")
        elif error["type"] == "missing":
            about = fields[str(last)].description if last in fields else None
            problems += [] if key in explained else [f"{key} is missing. Add it" + (f": {about}" if about else ".")]
        elif isinstance(cause, InputError):
            # A model's own check starts with a dot and the key within it.
            problems += [f"{key}{'' if text[0] == '.' else ' '}{text}".lstrip(". ") for text in cause.problems]
        elif error["type"] == "too_long":
            problems.append(f"{key} is over the limit of {error['ctx']['max_length']} items. Give fewer.")
        elif not (error["type"] == "too_short" and any(_dotted(e["loc"]).startswith(key + ".") for e in errors)):
            problems.append(f"{key} {_SHAPES.get(error['type'], 'is not right: ' + error['msg'].lower() + '.')}")
    return problems[:50]
