"""The files that the page offers, made by the same functions as the command line's."""

import io
import tempfile
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from studies.bench.fit import fit
from studies.designer.editing.draft import Draft
from studies.distortion.comparison import compare
from studies.uncertainty.audit import audit
from studies.uncertainty.budget import budget
from studies.views.catalogue import FIGURES
from studies.views.verbs import plot, write_report

SWEEP, MEASURED = "sweep", "measured-areas"
_STUDIES: dict[str, Callable[..., Any]] = {"comparison": compare, "audit": audit, "budget": budget}
_TITLES = {
    "design": "Dimensions and loads",
    "lambda": "λ against pressure",
    "orientations": "Sections, upright and inverted",
    "comparison": "Results, upright and inverted",
    SWEEP: "The last sweep or tuning",
}


@dataclass(frozen=True)
class File:
    name: str
    content: bytes


def figure_titles() -> dict[str, str]:
    names = (*FIGURES, *_STUDIES, SWEEP, MEASURED)
    return {name: _TITLES.get(name, name.replace("-", " ").capitalize()) for name in names}


def archive(draft: Draft) -> File:
    """The design with the files that it names."""
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as packed:
        packed.writestr(f"{draft.stem}.toml", draft.text.encode(errors="replace"))
        for name, path in draft.named_files().items():
            packed.write(path, str(name))
    return File(f"{draft.stem}.zip", content.getvalue())


def report(draft: Draft, suffix: str) -> File:
    return _written(f"{draft.stem}-report.{suffix}", lambda path: write_report(draft.design(), path))


def figure(draft: Draft, name: str, suffix: str, subject: Any = None) -> File:
    """`subject` is the result of the sweep, or the path of the measured areas."""

    def draw(path: Path) -> None:
        if name == SWEEP:
            plot(subject, path)
        elif name == MEASURED:
            plot(fit(subject, against=draft.design()), path)
        elif name in _STUDIES:
            plot(_STUDIES[name](draft.design()), path)
        else:
            plot(draft.design(), path, figure=name)

    return _written(f"{draft.stem}-{name}.{suffix}", draw)


def _written(name: str, write: Callable[[Path], object]) -> File:
    """A worker's working folder is the designer's temporary one."""
    with tempfile.TemporaryDirectory(dir=Path.cwd()) as folder:
        path = Path(folder) / f"download{Path(name).suffix}"
        write(path)
        return File(name, path.read_bytes())
