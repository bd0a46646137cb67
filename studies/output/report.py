"""A report: any study's sections, then its warnings' place and what is needed to repeat it."""

import base64
import platform
import sys
from collections.abc import Sequence
from datetime import date
from importlib.metadata import version
from pathlib import Path

from geometries.reading.documents import Document, write_setting
from studies.output.blocks import Block, Facts, Listing, Outcome, Picture, Section, Text
from studies.output.files import write_bytes
from studies.output.images import render

_LIBRARIES = ("scikit-fem", "gmsh", "numpy", "scipy", "matplotlib", "meshio", "pydantic", "GTC", "CoolProp")


def _record(documents: Sequence[Document], command: str) -> Section:
    software = ", ".join(f"{name} {version(name)}" for name in ("pistonfem", *_LIBRARIES))
    system = f"Python {platform.python_version()} on {sys.platform}"
    blocks: list[Block] = [Facts([("Software", f"{software}; {system}"), *([("Command", command)] if command else [])])]
    shown = set()
    if documents:
        blocks.append(Text("The hash of a file listed here is that of its text in UTF-8, with Unix line ends."))
    for document in documents:
        rows = [("File", Path(document.label).name), ("SHA-256", document.sha256)]
        rows += [(f"SHA-256 of {name}", digest) for name, digest in document.attachment_hashes.items()]
        rows += [("Changed", write_setting(key, value)) for key, value in document.changes]
        blocks += [
            Facts(rows),
            *([Listing(document.text.strip("\n"))] if document.sha256 not in shown and document.text else []),
        ]
        shown.add(document.sha256)
    return Section("To repeat this", blocks)


def _html(title: str, warnings: Sequence[str], sections: Sequence[Section]) -> bytes:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    def image(picture: Picture) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(render(picture, "svg", dpi=150)).decode()

    environment = Environment(
        loader=PackageLoader("studies.output"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters |= {
        "image": image,
        "kind": lambda block: type(block).__name__,
    }
    page = environment.get_template("report.html").render(
        title=title, warnings=warnings, sections=sections, date=date.today()
    )
    return page.encode("utf-8", "replace")


def write_outcome(path: Path, outcome: Outcome, command: str = "") -> None:
    """As one self-contained HTML page, or as a PDF if the name ends so."""
    sections = [*outcome.sections, _record(outcome.documents, command)]
    warnings = [*outcome.errors, *outcome.warnings]
    if path.suffix.lower() == ".pdf":
        from studies.output.pdf import pdf

        write_bytes(path, pdf(outcome.title, warnings, sections))
    else:
        write_bytes(path, _html(outcome.title, warnings, sections))
