"""An outcome set out as a document, the same for HTML and PDF: numbered parts, figures and tables, and its record."""

import platform
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from importlib.metadata import version
from itertools import count
from pathlib import Path
from string import ascii_uppercase

from geometries.reading.documents import Document, write_setting
from studies.output.blocks import Block, Facts, Listing, Notes, Outcome, Picture, Section, Table, Text

_LIBRARIES = ("scikit-fem", "gmsh", "numpy", "scipy", "matplotlib", "meshio", "pydantic", "GTC", "CoolProp")
SHORT_TABLE = 30
"""A table of up to this many rows is never split between pages."""


@dataclass(frozen=True)
class Numbered:
    """A figure or a table, with the label that its caption starts with: Figure 2."""

    label: str
    block: Picture | Table


@dataclass(frozen=True)
class Part:
    """A section, with its number: 3, or Appendix A. One with no title has none."""

    number: str
    title: str
    blocks: Sequence[Block | Numbered]

    @property
    def heading(self) -> str:
        return f"{self.number}. {self.title}" if self.number else self.title


@dataclass(frozen=True)
class Pages:
    """The warnings follow the first part. With `front_page`, they end page 1."""

    title: str
    byline: str
    parts: Sequence[Part]
    warnings: Sequence[str]
    front_page: bool

    @property
    def running_title(self) -> str:
        title = " ".join(self.title.split())
        return title if len(title) <= 70 else title[:69] + "…"


def _record(documents: Sequence[Document], command: str) -> Section:
    software = ", ".join(f"{name} {version(name)}" for name in ("pistonfem", *_LIBRARIES))
    facts = [("Software", f"{software}; Python {platform.python_version()} on {sys.platform}")]
    if command:
        facts.append(("Command", command))
    blocks: list[Block] = [Facts(facts)]
    if documents:
        blocks.append(Text("The hash of a file listed here is that of its text in UTF-8, with Unix line ends."))
    listed = set()
    for document in documents:
        rows = [("File", Path(document.label).name), ("SHA-256", document.sha256)]
        rows += [(f"SHA-256 of {name}", digest) for name, digest in document.attachment_hashes.items()]
        rows += [("Table read", table.description) for table in document.tables]
        rows += [("Changed", write_setting(key, value)) for key, value in document.changes]
        blocks.append(Facts(rows))
        if document.text and document.sha256 not in listed:
            blocks.append(Listing(document.text.strip("\n")))
        listed.add(document.sha256)
    return Section("To repeat this", blocks, appendix=True)


def _is_empty(block: Block) -> bool:
    return (isinstance(block, Notes) and not block.lines) or (isinstance(block, Facts) and not block.rows)


def _numbered(sections: Sequence[Section], title: str) -> list[Part]:
    figures, tables, chapters, appendices = count(1), count(1), count(1), iter(ascii_uppercase)
    parts = []
    for section in sections:
        blocks: list[Block | Numbered] = []
        for block in section.blocks:
            if isinstance(block, Picture):
                blocks.append(Numbered(f"Figure {next(figures)}", block))
            elif isinstance(block, Table):
                captioned = replace(block, caption=block.caption or f"{section.title or title}.")
                blocks.append(Numbered(f"Table {next(tables)}", captioned))
            elif not _is_empty(block):
                blocks.append(block)
        if not blocks:
            continue
        number = ""
        if section.title:
            number = f"Appendix {next(appendices)}" if section.appendix else str(next(chapters))
        parts.append(Part(number, section.title, blocks))
    return parts


def _parted_at_first_picture(section: Section) -> list[Section]:
    """Warnings follow the first part, and a picture before them could push them off the page."""
    place = next((index for index, block in enumerate(section.blocks) if isinstance(block, Picture)), 0)
    if not place:
        return [section]
    return [replace(section, blocks=section.blocks[:place]), Section("", section.blocks[place:])]


def set_out(outcome: Outcome, command: str = "") -> Pages:
    """`command` is the command line that made it, if there was one."""
    sections = [section for section in outcome.sections if not section.appendix]
    if not outcome.front_page or len(outcome.sections) > 1:
        lead = Text("The effect of each of these lies within the stated uncertainty.")
        if outcome.covered_warnings:
            sections.append(Section("Smaller effects", [lead, Notes(outcome.covered_warnings)]))
        sections += [section for section in outcome.sections if section.appendix]
        sections.append(_record(outcome.documents, command))
    if not outcome.front_page:
        sections[:1] = _parted_at_first_picture(sections[0])
    byline = f"pistonfem {version('pistonfem')}, {date.today()}"
    return Pages(
        title=outcome.title,
        byline=f"{outcome.subtitle} · {byline}" if outcome.subtitle else byline,
        parts=_numbered(sections, outcome.title),
        warnings=[*outcome.errors, *outcome.warnings],
        front_page=outcome.front_page,
    )
