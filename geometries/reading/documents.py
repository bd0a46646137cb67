"""An input file with the changes made to it, and the files that it names."""

import hashlib
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from geometries import limits
from geometries.errors import InputError, wrong_argument
from geometries.reading.headers import Column
from geometries.reading.keys import measured_at, problems_of
from geometries.reading.settings import Settings, read_setting, read_settings, split_list, with_value, write_setting
from geometries.reading.tables import Table, read_table
from geometries.reading.text import decode, read_bytes, unix_lines
from geometries.reading.toml_text import file_value, parse_toml, write_toml
from geometries.results import FrozenDict, frozen

__all__ = [
    "FORMAT", "Document", "Settings", "document_from_data", "document_from_text", "measured_at", "read_document",
    "read_setting", "read_settings", "split_list", "table_document", "write_setting",
]  # fmt: skip

FORMAT = 1
"""The newest version of the file format."""

FileModel = TypeVar("FileModel", bound=BaseModel)
Folders = Iterable[str | os.PathLike[str]] | None


@dataclass(frozen=True)
class _NamedFile:
    """A file as it was when it was first read, and what has been made of it."""

    content: bytes
    tables: dict[tuple[tuple[Column, ...], int], Table] = field(default_factory=dict)
    document: "Document | None" = None


@dataclass(frozen=True)
class Document:
    """An input file, the changes made to it, and the files that it names, which are read once and kept.

    Those lie in `folder`. One that a change names lies in `changes_folder`, if that is given. With `allowed_folders`,
    a file that is not there is looked for in each of these in turn, and none is read from anywhere else.
    """

    label: str
    folder: Path
    text: str
    data: dict[str, Any]
    changes: tuple[tuple[str, Any], ...] = ()
    changes_folder: Path | None = None
    allowed_folders: tuple[Path, ...] | None = None
    _files: dict[str, _NamedFile] = field(default_factory=dict, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "data", frozen(self.data))

    @property
    def sha256(self) -> str:
        """Of the text as UTF-8 with Unix line ends."""
        return hashlib.sha256(self.text.encode()).hexdigest()

    @property
    def attachments(self) -> Mapping[str, bytes]:
        """The content of each named file that has been read."""
        return FrozenDict({name: file.content for name, file in self._files.items()})

    @property
    def attachment_hashes(self) -> dict[str, str]:
        return {name: hashlib.sha256(content).hexdigest() for name, content in self.attachments.items()}

    @property
    def tables(self) -> tuple[Table, ...]:
        """Every table that has been read, those of linked documents included."""
        tables: list[Table] = []
        for file in self._files.values():
            tables += [*file.tables.values(), *(file.document.tables if file.document else ())]
        return tuple(tables)

    def path(self, name: str) -> Path:
        """Where a named file lies."""
        named_by_change = name in texts_in([value for _, value in self.changes])
        folder = self.changes_folder if self.changes_folder and named_by_change else self.folder
        relative = name.replace("\\", "/")
        if self.allowed_folders is None:
            return folder / relative
        return _confined(relative, folder, self.allowed_folders)

    def attachment(self, name: str, limit: int) -> bytes:
        """The content of a named file, which may be `limit` bytes long."""
        if name not in self._files:
            self._files[name] = _NamedFile(read_bytes(self.path(name), limit))
        return self._files[name].content

    def table(self, name: str, columns: Sequence[Column], most_rows: int = limits.TABLE_ROWS) -> Table:
        """The table in a named file."""
        content = self.attachment(name, limits.TABLE_BYTES)
        tables = self._files[name].tables
        request = (tuple(columns), most_rows)
        if request not in tables:
            tables[request] = read_table(content, name, columns, most_rows)
        return tables[request]

    def linked(self, name: str) -> "Document":
        """A named file that is itself TOML. The files that it names lie beside it."""
        content = self.attachment(name, limits.TOML_BYTES)
        document = self._files[name].document
        if document is None:
            document = _from_content(content, self.path(name).resolve().parent, name, self.allowed_folders)
            self._files[name] = _NamedFile(content, document=document)
        return document

    def changed(self, changes: Mapping[str, Any]) -> "Document":
        """With a copy of a new value under each dotted key. None removes the key.

        A file that a change names is read afresh. The other files stay as they were read, while a key names them.
        """
        data, copies = self.data, []
        for key, value in changes.items():
            if not isinstance(key, str):
                raise wrong_argument("A key", key, 'text with dots, such as "cylinder.length"')
            copies.append((key, file_value(value)))
            try:
                data = with_value(data, key.strip().lower().split("."), copies[-1][1])
            except (IndexError, TypeError, ValueError):
                raise InputError(
                    f"{self.label}: {key} cannot be set: no table or list holds it. "
                    "Check the key; the items of a list count from 0."
                ) from None
        files = {}
        if self._files:
            still_named = set(texts_in(data)) - set(texts_in([value for _, value in copies]))
            files = {name: file for name, file in self._files.items() if name in still_named}
        return replace(self, data=data, changes=(*self.changes, *copies), _files=files)

    def parse(self, model: type[FileModel]) -> FileModel:
        """The values, checked against a model. Every error is reported at once."""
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
            raise InputError(*problems_of(model, error.errors())).within(self.label) from None


def read_document(path: Path, label: str | None = None, *, allowed_folders: Folders = None) -> Document:
    """A TOML file. `label` names it in messages, and `allowed_folders` confines the files that it names."""
    content = read_bytes(path, limits.TOML_BYTES)
    return _from_content(content, path.resolve().parent, label or str(path), allowed_folders)


def document_from_text(text: str, folder: Path, label: str = "design", *, allowed_folders: Folders = None) -> Document:
    """TOML that is in no file. The files that it names lie in `folder`."""
    if len(text) > limits.TOML_BYTES:
        raise InputError(f"{label}: the text is over the limit of {limits.TOML_BYTES / 1e6:g} MB. Shorten it.")
    text = unix_lines(text)
    try:
        data = parse_toml(text)
    except InputError as error:
        raise error.within(label) from None
    return Document(label, Path(folder).resolve(), text, data, allowed_folders=_resolved(allowed_folders))


def document_from_data(data: Mapping[str, Any], folder: Path, label: str = "design") -> Document:
    """A copy of nested dicts with the keys of a file. Its text is the TOML that says the same."""
    try:
        values = file_value(data)
    except InputError as error:
        raise error.within(label) from None
    return Document(label, Path(folder).resolve(), write_toml(values), values)


def table_document(path: str | os.PathLike[str]) -> Document:
    """The document of a table that stands alone. Read it by `document.table(document.label, columns)`."""
    return Document(os.fspath(path), Path(), "", {})


def _from_content(content: bytes, folder: Path, label: str, allowed_folders: Folders) -> Document:
    try:
        text = decode(content)
    except InputError as error:
        raise error.within(label) from None
    return document_from_text(text, folder, label, allowed_folders=allowed_folders)


def _resolved(folders: Folders) -> tuple[Path, ...] | None:
    return None if folders is None else tuple(Path(folder).resolve() for folder in folders)


def texts_in(value: Any) -> Iterator[str]:
    """Every text among nested values; any of them may be a file's name."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from texts_in(item)


def _confined(name: str, folder: Path, allowed_folders: tuple[Path, ...]) -> Path:
    """The real path of a named file, after links and `..`, provided that it lies in one of the allowed folders."""
    # Windows would contact the server of a network path just to resolve it.
    starts = () if name.startswith("//") or "\0" in name else (folder, *allowed_folders)
    real_paths = [Path(os.path.realpath(start / name)) for start in starts]
    inside = [path for path in real_paths if any(path.is_relative_to(allowed) for allowed in allowed_folders)]
    found = [path for path in inside if os.path.exists(path)]  # noqa: PTH110 (Path.exists raises on a long name)
    if found:
        return found[0]
    if not real_paths or inside != real_paths:
        raise InputError(f"{name}: this file lies outside the design's folder, so it is not read. Copy it in there.")
    return inside[0]
