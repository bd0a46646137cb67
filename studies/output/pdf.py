"""A document as a PDF on A4, with no browser."""

import io
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from reportlab import platypus, rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from studies.output.blocks import Block, Facts, Headline, Listing, Notes, Picture, Table, Text
from studies.output.document import SHORT_TABLE, Numbered, Pages, Part
from studies.output.lettering import missing_font, unusual_letters
from studies.output.typesetting import BOLD, GREY, PLAIN, WIDTH, Typesetter

_LEFT, _TOP, _BOTTOM = (A4[0] - WIDTH) / 2, 20 * mm, 18 * mm
_HEIGHT = A4[1] - _TOP - _BOTTOM
_FIRST_LINES = 40 * mm
"""The room that a long table or a listing needs to start on a page."""
_LETTERS_OF_SHORT_FACTS = 600
"""Facts that say more than this are paragraphs, and a page may end between them."""


def _texts(pages: Pages) -> Iterator[str]:
    yield from (pages.title, pages.byline, *pages.warnings)
    for part in pages.parts:
        yield part.title
        for entry in part.blocks:
            block = entry.block if isinstance(entry, Numbered) else entry
            if isinstance(block, Table):
                yield from (block.caption, *(series.header for series in block.series), *map("".join, block.rows))
            elif isinstance(block, Facts):
                yield from map("".join, block.rows)
            elif isinstance(block, Notes):
                yield from block.lines
            else:
                yield block.caption if isinstance(block, Picture) else block.text


class _Bookmark(platypus.Flowable):
    """An entry in the reader's list of contents."""

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = title

    def draw(self) -> None:
        self.canv.bookmarkHorizontal(self.title, 0, 30)
        self.canv.addOutlineEntry(self.title, self.title)


def _pieces(block: Block | Numbered, setter: Typesetter) -> list[Any]:
    if isinstance(block, Numbered):
        if isinstance(block.block, Picture):
            return [setter.figure(block.label, block.block, above=[])]
        caption = setter.caption(block.label, block.block.caption, spaceBefore=4, spaceAfter=3)
        return [caption, setter.table(block.block)]
    if isinstance(block, Headline):
        return [setter.headline(block)]
    if isinstance(block, Facts):
        return [setter.facts(block)]
    if isinstance(block, Notes):
        return setter.notes(block)
    if isinstance(block, Listing):
        return [setter.listing(block)]
    assert isinstance(block, Text)
    return [setter.paragraph(block.text, spaceAfter=6, allowWidows=0)]


def _may_split(block: Block | Numbered) -> bool:
    if isinstance(block, Numbered):
        return isinstance(block.block, Table) and len(block.block.rows) > SHORT_TABLE
    if isinstance(block, Facts):
        return sum(len(value) for _, value in block.rows) > _LETTERS_OF_SHORT_FACTS
    return isinstance(block, Listing | Notes)


def _heading(part: Part, setter: Typesetter) -> list[Any]:
    if not part.title:
        return []
    return [setter.paragraph(part.heading, 11, BOLD, spaceBefore=10, spaceAfter=5), _Bookmark(part.heading)]


def _kept_together(pieces: list[Any]) -> list[Any]:
    """reportlab's KeepTogether forgets the space above a heading, and so can leave a table's last row behind."""
    height = sum(piece.getSpaceBefore() + piece.wrap(WIDTH, _HEIGHT)[1] + piece.getSpaceAfter() for piece in pieces)
    needed = height - pieces[-1].getSpaceAfter()
    return [platypus.CondPageBreak(needed if needed < _HEIGHT else _FIRST_LINES), *pieces]


def _flowing(part: Part, setter: Typesetter) -> list[Any]:
    """A heading, and any words that open its part, stay with the next block. A caption stays with its table."""
    story, opening, blocks = [], _heading(part, setter), list(part.blocks)
    if len(blocks) > 1 and isinstance(blocks[0], Text | Headline):
        opening += _pieces(blocks.pop(0), setter)
    for block in blocks:
        if isinstance(block, Numbered) and isinstance(block.block, Picture):
            story.append(setter.figure(block.label, block.block, above=opening))
        elif _may_split(block):
            story += [platypus.CondPageBreak(_FIRST_LINES), *opening, *_pieces(block, setter)]
        else:
            story += _kept_together([*opening, *_pieces(block, setter)])
        opening = []
    return story


def _story(pages: Pages, setter: Typesetter) -> list[Any]:
    first, *others = pages.parts
    title = [setter.paragraph(pages.title, 15, BOLD), setter.paragraph(pages.byline, 8, textColor=GREY, spaceAfter=4)]
    warned = [setter.warnings(pages.warnings)] if pages.warnings else []
    if pages.front_page:
        pieces = [piece for block in first.blocks for piece in _pieces(block, setter)]
        page = [*title, *_heading(first, setter), *pieces, *warned]
        story = [platypus.KeepInFrame(WIDTH, _HEIGHT, page, mode="shrink"), platypus.PageBreakIfNotEmpty()]
    else:
        story = [*title, *_flowing(first, setter), *warned]
    return story + [piece for part in others for piece in _flowing(part, setter)]


class _CountingCanvas(Canvas):
    """Each page names a form for its number, and the forms are filled in once the pages have been counted."""

    def showPage(self) -> None:
        self.doForm(f"page{self.getPageNumber()}")
        super().showPage()

    def save(self) -> None:
        total = self.getPageNumber() - 1
        for number in range(1, total + 1):
            self.beginForm(f"page{number}")
            self.setFont(PLAIN, 7.5)
            self.setFillColor(GREY)
            self.drawRightString(_LEFT + WIDTH, 10 * mm, f"page {number} of {total}")
            self.endForm()
        super().save()


def as_pdf(pages: Pages) -> bytes:
    text = "".join(_texts(pages))
    setter = Typesetter(text)
    if missing := [letter for letter in unusual_letters(text) if letter not in setter.borrowed]:
        pages = replace(pages, warnings=[*pages.warnings, missing_font(missing)])

    def running_header(canvas: Canvas, document: Any) -> None:
        if document.page == 1:
            return
        baseline = A4[1] - 12 * mm
        header = setter.paragraph(pages.running_title, 7.5, textColor=GREY)
        _, height = header.wrap(0.85 * WIDTH, _TOP)
        header.drawOn(canvas, _LEFT, baseline + 7.5 - height)
        canvas.saveState()
        canvas.setFont(PLAIN, 7.5)
        canvas.setFillColor(GREY)
        canvas.drawRightString(_LEFT + WIDTH, baseline, "pistonfem")
        canvas.restoreState()

    content = io.BytesIO()
    frame = platypus.Frame(_LEFT, _BOTTOM, WIDTH, _HEIGHT, leftPadding=0, bottomPadding=0, rightPadding=0, topPadding=0)
    template = platypus.PageTemplate(frames=[frame], onPage=running_header)
    document = platypus.BaseDocTemplate(
        content, pagesize=A4, pageTemplates=[template], title=pages.title, creator="pistonfem", initialFontName=PLAIN
    )
    as_ascii, rl_config.useA85 = rl_config.useA85, 0  # which takes longer than the rest of the page
    try:
        document.build(_story(pages, setter), canvasmaker=_CountingCanvas)
    finally:
        rl_config.useA85 = as_ascii
    return content.getvalue()
