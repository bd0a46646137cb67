"""Starter files: a copy of a shipped design, or of an input for a study of measurements."""

import tomllib
from pathlib import Path

from geometries import InputError, shipped_designs
from geometries.design.loading import SHIPPED
from geometries.reading.fields import choose
from studies.output.files import check_target, write_bytes

STARTERS = Path(__file__).parent / "starters"
STUDIES = {
    "pressure": "pressure",
    "crossfloat": "crossfloat",
    "twins": "crossfloat",
    "masses": "crossfloat",
    "manometer": "crossfloat",
    "fit": "fit",
    "equivalence": "equivalence",
    "fallrate": "fallrate",
    "link": "link",
}
"""Each starter, and the command that reads it."""


def titles() -> dict[str, str]:
    return {name: tomllib.loads((SHIPPED / f"{name}.toml").read_text("utf-8"))["name"] for name in shipped_designs()}


def write_starter(kind: str, target: Path | None) -> tuple[list[Path], str]:
    """The files written, the main one first, and the command that reads them. No file is ever overwritten."""
    kind = choose("--from", kind, [*shipped_designs(), *STUDIES])
    folder, others = STARTERS if kind in STUDIES else SHIPPED, {*shipped_designs(), *STUDIES} - {kind}
    # A starter's tables are named after it, and are renamed after the user's file.
    sources = [
        *folder.glob(f"{kind}.*"),
        *sorted(path for path in folder.glob(f"{kind}-*") if path.suffix != ".toml" and path.stem not in others),
    ]
    sources.sort(key=lambda path: path.suffix != ".toml")
    target = target or Path(f"my-{kind}".replace("starter", "design"))
    stem = target.stem if target.suffix.lower() in (".toml", ".csv") else target.name
    if not stem or any(letter in stem for letter in '"\\'):
        raise InputError(f"{target}: this cannot be a file's name. Choose another, such as my-design.toml.")
    copies = {target.with_name(stem + source.name.removeprefix(kind)): source.read_bytes() for source in sources}
    for path in copies:
        check_target(path, ())
        if path.exists():
            raise InputError(f"{path}: this file exists, and is left as it is. Choose another name.")
    for path, content in reversed(copies.items()):
        write_bytes(
            path, content.replace(f'"{kind}-'.encode(), f'"{stem}-'.encode()) if path.suffix == ".toml" else content
        )
    return list(copies), STUDIES.get(kind, "solve")
