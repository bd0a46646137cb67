"""One state of the design that is being edited."""

import os
import uuid
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from geometries import limits
from geometries.design.loading import SHIPPED, Design, design_from_document, load_design, shipped_designs
from geometries.errors import InputError
from geometries.reading.documents import Document, document_from_text, texts_in
from geometries.reading.text import decode, read_bytes


@dataclass(frozen=True)
class Draft:
    """A design's text, right or wrong, and the only folders in which the files that it names are looked for."""

    text: str
    label: str
    """What leads its errors: a file's name, or that of a shipped design."""
    folders: tuple[Path, ...]
    opening: str = field(default_factory=lambda: uuid.uuid4().hex)
    """Shared by all the drafts that come from opening a design once."""
    revision: int = 0
    """Goes up when a file that the text names changes on disk, so that earlier results are out of date."""

    @property
    def stem(self) -> str:
        return Path(self.label).stem

    def document(self) -> Document:
        return document_from_text(self.text, self.folders[0], self.label, allowed_folders=self.folders)

    def design(self) -> Design:
        try:
            return design_from_document(self.document())
        except InputError as error:
            if len(self.folders) == 1:
                raise
            # The user has never seen the folder of a dropped or shipped design, so its path would not help.
            problems = [problem.replace(f"{self.folders[0]}{os.sep}", "") for problem in error.problems]
            raise InputError(*problems) from None

    def data(self) -> dict[str, Any] | None:
        """The text as tables and values, or None if it is not TOML."""
        try:
            return self.document().data
        except InputError:
            return None

    def names(self) -> set[PurePosixPath]:
        """Each text value that could name a file in the design's folder, or in one below it."""
        paths = {PurePosixPath(text.replace("\\", "/")) for text in texts_in(self.data())}
        return {path for path in paths if path.name and not (path.is_absolute() or ".." in path.parts)}

    def named_files(self) -> dict[PurePosixPath, Path]:
        """The files that the text names, and where each is found."""
        found = {}
        for name in sorted(self.names()):
            for folder in self.folders:
                if os.path.isfile(folder / name) and lies_in(folder, folder / name):  # noqa: PTH113 (any text may come)
                    found[name] = folder / name
                    break
        return found

    def file_stamps(self) -> dict[Path, tuple[int, int]]:
        """When each named file was last written, and its size."""
        stamps = {}
        for path in self.named_files().values():
            with suppress(OSError):  # it has just been removed
                status = path.stat()
                stamps[path] = (status.st_mtime_ns, status.st_size)
        return stamps


def lies_in(folder: Path, path: Path) -> bool:
    """Whether a path stays within a folder when links are followed."""
    return path.resolve().is_relative_to(folder.resolve())


def design_text(content: bytes, label: str) -> str:
    try:
        return decode(content)
    except InputError as error:
        raise error.within(label) from None


def shipped_draft(name: str, home: Path) -> Draft:
    if name.lower() not in shipped_designs():
        load_design(name)  # raises the command line's error, which suggests a name
    content = read_bytes(SHIPPED / f"{name.lower()}.toml", limits.TOML_BYTES)
    return Draft(design_text(content, name), name.lower(), (SHIPPED, home))
