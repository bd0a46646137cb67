"""A report as a PDF on A4, with no browser."""

import io
import textwrap
from collections.abc import Sequence
from datetime import date
from html import escape
from pathlib import Path
from typing import Any

import matplotlib
from reportlab import platypus
from reportlab.lib.colors import HexColor, black
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from studies.output.blocks import Block, Facts, Headline, Listing, Notes, Picture, Section, Table
from studies.output.images import render

_WIDTH = 170 * mm
_PLAIN, _BOLD, _MONO = "DejaVuSans", "DejaVuSans-Bold", "DejaVuSansMono"


def _style(size: float, font: str = _PLAIN, **more: Any) -> ParagraphStyle:
    return ParagraphStyle(
        f"{font} {size}", fontName=font, bulletFontName=font, fontSize=size, leading=1.35 * size, **more
    )


def _paragraph(text: str, size: float = 9, font: str = _PLAIN, **more: Any) -> Any:
    return platypus.Paragraph(escape(text, quote=False).replace("\n", "<br/>"), _style(size, font, **more))


def _table(table: Table) -> Any:
    """Numbers keep their width, text columns share what is left, and the type shrinks if they still do not fit."""
    texts = [series.is_text for series in table.series]

    def widest(words: list[str], font: str) -> float:
        return max((pdfmetrics.stringWidth(word, font, 1) for word in words), default=0)

    heads = [widest([*s.name.split(), s.unit], _BOLD) for s in table.series]
    full = [max(head, widest(s.cells, _PLAIN)) + 1.2 for head, s in zip(heads, table.series, strict=True)]
    words = [
        max(head, widest(" ".join(s.cells).split(), _PLAIN)) + 1.2 for head, s in zip(heads, table.series, strict=True)
    ]
    size = min(7.5, _WIDTH / sum(words))
    spare = min(1.0, (_WIDTH / size - sum(words)) / (sum(full) - sum(words) or 1))
    widths = [size * (least + spare * (most - least)) for least, most in zip(words, full, strict=True)]
    header = [f"{series.name}\n{series.unit}".strip() for series in table.series]
    rows = [
        [
            _paragraph(cell, size, _PLAIN if index else _BOLD, alignment=0 if text else 2)
            for cell, text in zip(row, texts, strict=True)
        ]
        for index, row in enumerate([header, *table.rows])
    ]
    rules = [("LINEABOVE", (0, row), (-1, row), 0.5, black) for row in (0, 1)] + [
        ("LINEBELOW", (0, -1), (-1, -1), 0.5, black)
    ]
    padding = [
        (f"{side}PADDING", (0, 0), (-1, -1), size / 2 if side in ("LEFT", "RIGHT") else 1)
        for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")
    ]
    return platypus.Table(
        rows,
        widths,
        style=[*rules, *padding, ("VALIGN", (0, 0), (-1, -1), "TOP")],
        repeatRows=1,
        hAlign="LEFT",
        spaceBefore=4,
        spaceAfter=8,
    )


def _flowables(block: Block) -> list[Any]:
    if isinstance(block, Headline):
        return [
            _paragraph(
                block.text,
                10,
                _BOLD,
                backColor=HexColor("#eef3f8"),
                borderPadding=5,
                spaceBefore=8,
                spaceAfter=12,
            )
        ]
    if isinstance(block, Notes):
        return [_paragraph(line, leftIndent=12, bulletText="•", spaceAfter=2) for line in block.lines]
    if isinstance(block, Listing):
        lines = [
            piece
            for line in block.text.split("\n")
            for piece in textwrap.wrap(line, 112, drop_whitespace=False) or [""]
        ]
        return [platypus.Preformatted("\n".join(lines), _style(7, _MONO, spaceAfter=8))]
    if isinstance(block, Facts):
        rows = [
            [_paragraph(name, 8.5, textColor=HexColor("#555555")), _paragraph(value, 8.5)] for name, value in block.rows
        ]
        style = [
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("LEFTPADDING", (0, 0), (-1, -1), 0),
            ("TOPPADDING", (0, 0), (-1, -1), 0),
        ]
        return [
            platypus.Table(rows, [0.25 * _WIDTH, 0.75 * _WIDTH], style=style, hAlign="LEFT", spaceAfter=6, splitInRow=1)
        ]
    if isinstance(block, Table):
        return [_table(block)]
    if isinstance(block, Picture):
        image = platypus.Image(io.BytesIO(render(block, "png", dpi=250)), _WIDTH, _WIDTH * block.aspect)
        return [
            platypus.Table(
                [[image], [_paragraph(block.caption, 8, textColor=HexColor("#555555"))]],
                [_WIDTH],
                style=[("LEFTPADDING", (0, 0), (-1, -1), 0), ("NOSPLIT", (0, 0), (-1, -1))],
                spaceAfter=6,
            )
        ]
    return [_paragraph(block.text, spaceAfter=6)]


def _number_page(canvas: Any, document: Any) -> None:
    canvas.setFont(_PLAIN, 8)
    canvas.drawRightString(A4[0] - 20 * mm, 12 * mm, str(document.page))


def pdf(title: str, warnings: Sequence[str], sections: Sequence[Section]) -> bytes:
    for font in (_PLAIN, _BOLD, _MONO):  # matplotlib's own, which have Greek and superscripts on every system
        pdfmetrics.registerFont(TTFont(font, Path(matplotlib.get_data_path()) / "fonts" / "ttf" / f"{font}.ttf"))
    story = [_paragraph(title, 15, _BOLD), _paragraph(f"pistonfem, {date.today()}", 8)]
    boxed = {
        "borderColor": HexColor("#d55e00"),
        "borderWidth": 0.8,
        "borderPadding": 4,
        "spaceBefore": 10,
        "spaceAfter": 10,
    }
    for index, section in enumerate(sections):
        first = next(iter(section.blocks), None)
        story.append(platypus.CondPageBreak(25 * mm + (_WIDTH * first.aspect if isinstance(first, Picture) else 0)))
        story.append(_paragraph(section.title, 11.5, _BOLD, spaceBefore=12, spaceAfter=4))
        story += [flowable for block in section.blocks for flowable in _flowables(block)]
        story += [_paragraph(f"Warning. {warning}", **boxed) for warning in warnings if not index]
    content = io.BytesIO()
    side = (A4[0] - _WIDTH) / 2 - 6  # the frame pads itself by 6 points
    document = platypus.SimpleDocTemplate(
        content,
        pagesize=A4,
        title=title,
        creator="pistonfem",
        leftMargin=side,
        rightMargin=side,
        topMargin=16 * mm,
        bottomMargin=18 * mm,
    )
    document.build(story, onFirstPage=_number_page, onLaterPages=_number_page)
    return content.getvalue()
