"""Writing a draft, and the files that it names, into the design's folder."""

import codecs
import filecmp
import os
import re
import shutil
from pathlib import Path

from geometries import limits
from geometries.errors import InputError
from geometries.reading.text import read_bytes
from studies.designer.editing.draft import Draft, lies_in
from studies.output.files import replacing

_NOT_IN_A_NAME = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
"""What Windows refuses in a file's name, which includes all that leads to another folder."""


class ConflictError(Exception):
    """Saving would replace something that the user has not seen. `changed_on_disk` if that is the design's own file."""

    def __init__(self, message: str, changed_on_disk: bool) -> None:
        super().__init__(message)
        self.changed_on_disk = changed_on_disk


def is_plain_name(name: str) -> bool:
    return bool(name.strip(". ")) and len(name.encode(errors="replace")) <= 200 and not _NOT_IN_A_NAME.search(name)


def checked(folder: Path, path: Path) -> Path:
    if not lies_in(folder, path):
        raise InputError(f"{path.name} leads out of {folder}, and the designer uses no other folder.")
    return path


def target_in(folder: Path, name: str) -> Path:
    name = name.strip()
    if not is_plain_name(name):
        raise InputError(f'"{name[:80]}" is not a plain file name. The design is saved in {folder}; give a name alone.')
    return folder / (name if name.lower().endswith(".toml") else f"{name}.toml")


def files_to_copy(draft: Draft, folder: Path) -> dict[Path, Path]:
    """For each dropped or shipped file that the draft names and the folder lacks: its place there, and its source."""
    places = {folder / name: source for name, source in draft.named_files().items()}
    return {
        place: source
        for place, source in places.items()
        if place != source and not (place.is_file() and lies_in(folder, place) and filecmp.cmp(place, source, False))
    }


def save(draft: Draft, target: Path, seen: bytes | None, overwrite: bool) -> bytes:
    """Write the draft, and return the bytes written. `seen` is what the target held when last read or written."""
    folder = target.parent
    copies = files_to_copy(draft, folder)
    for path in (target, *copies):
        checked(folder, path)
    if not overwrite:
        _refuse_conflicts(target, seen, list(copies))
    for place, source in copies.items():
        _write(place, source.read_bytes())
    content = _encoded(draft.text, like=seen or b"")
    _write(target, content)
    return content


def _refuse_conflicts(target: Path, seen: bytes | None, copies: list[Path]) -> None:
    sentences = []
    changed = seen is not None and target.exists() and read_bytes(target, limits.TOML_BYTES) != seen
    if changed:
        sentences.append(f"{target.name} has changed on disk since the designer last read or saved it.")
    elif seen is not None and not target.exists():
        sentences.append(f"{target.name} has been moved or deleted since the designer last read or saved it.")
    elif seen is None and target.exists():
        sentences.append(f"{target.name} is already in {target.parent}.")
    sentences += [f"Another file named {place.name} is already there." for place in copies if place.exists()]
    if sentences:
        raise ConflictError(" ".join(sentences), changed)


def _encoded(text: str, like: bytes) -> bytes:
    """In UTF-8, with the line ends and the byte-order mark that the file had."""
    if b"\r\n" in like or b"\r\0\n" in like:
        text = text.replace("\n", "\r\n")
    return text.encode("utf-8-sig" if like.startswith(codecs.BOM_UTF8) else "utf-8", "replace")


def _write(path: Path, content: bytes) -> None:
    path = path.resolve()
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"{path.name} is read-only. Save under another name.")
    with replacing(path) as scratch:
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch.write_bytes(content)
        if path.exists():
            shutil.copymode(path, scratch)
