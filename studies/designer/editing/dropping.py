"""Files that the user drops on the page: kept in the temporary folder, and sorted by what they are."""

import shutil
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from geometries import limits
from geometries.errors import InputError
from studies.designer.editing.draft import Draft, design_text, lies_in
from studies.designer.editing.saving import is_plain_name

UPLOAD_BYTES = 50_000_000
"""Of the files that are dropped together."""
UPLOAD_FILES = 20
KEPT_BYTES = 500_000_000
"""Of all the files that are dropped while the server runs."""


@dataclass(frozen=True)
class Dropped:
    draft: Draft
    """The dropped design, or else the one that was open. Either can now name the dropped files."""
    folder: Path
    unnamed: list[Path]
    """The files that the draft does not name: drawings to start from, or measured areas."""


def keep_dropped(files: Mapping[str, bytes], draft: Draft, home: Path, scratch: Path) -> Dropped:
    _check(files, scratch)
    designs = [name for name in files if name.lower().endswith(".toml")]
    if len(designs) > 1:
        raise InputError(f"{designs[0]} and {designs[1]} are both designs. Drop one at a time, with its tables.")
    folder = Path(tempfile.mkdtemp(prefix="dropped-", dir=scratch))
    if designs:
        label = designs[0]
        if len(files[label]) > limits.TOML_BYTES:
            raise InputError(f"{label}: the file is over the limit of {limits.TOML_BYTES / 1e6:g} MB for a design.")
        draft = Draft(design_text(files[label], label), label, (folder, home))
    else:
        draft = replace(draft, folders=(folder, *draft.folders))
    named, unnamed = draft.names(), []
    for name, content in files.items():
        if name in designs:
            continue
        # A browser gives a file's name alone, while the design may name it as tables/bore.csv.
        places = [folder / path for path in named if path.name == name and lies_in(folder, folder / path)]
        if len(places) > 1:
            raise InputError(f"{name}: the design names two files so, in different folders. Rename one of them.")
        _write(places[0] if places else folder / name, content, folder)
        if not places:
            unnamed.append(folder / name)
    return Dropped(draft, folder, unnamed)


def _check(files: Mapping[str, bytes], scratch: Path) -> None:
    size = sum(map(len, files.values()))
    if len(files) > UPLOAD_FILES or size > UPLOAD_BYTES:
        raise InputError(f"Drop at most {UPLOAD_FILES} files at a time, of {UPLOAD_BYTES / 1e6:g} MB in all.")
    for name in files:
        if not is_plain_name(name):
            raise InputError(f'"{name[:80]}" cannot be a file\'s name on every system. Rename the file.')
    kept = sum(path.stat().st_size for path in scratch.glob("dropped-*/**/*") if path.is_file())
    if kept + size > KEPT_BYTES:
        raise InputError(f"The designer keeps {KEPT_BYTES / 1e6:g} MB of dropped files. Save, and start it again.")


def _write(path: Path, content: bytes, folder: Path) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        shutil.rmtree(folder, ignore_errors=True)
        raise InputError(f"{path.name}: cannot be kept in the temporary folder ({error.strerror}).") from None
