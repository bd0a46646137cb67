"""Text, tables and figures as the pieces that reportlab lays out."""

import hashlib
import io
import re
import textwrap
from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np
from reportlab import platypus
from reportlab.lib.colors import HexColor, black
from reportlab.lib.enums import TA_LEFT, TA_RIGHT
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from studies.output.blocks import Facts, Headline, Listing, Notes, Picture, Series, Table
from studies.output.images import drawn, pixels
from studies.output.lettering import families_for, truetype_of, unusual_letters, usual_font_file

WIDTH = 170 * mm
PLAIN, BOLD, MONO = "DejaVuSans", "DejaVuSans-Bold", "DejaVuSansMono"
GREY = HexColor("#555555")
_BLUE, _PALE_BLUE, _VERMILION = HexColor("#0072b2"), HexColor("#eef3f8"), HexColor("#d55e00")
_TEXT_SIZE, _TABLE_SIZE, _SMALL_TABLE_SIZE, _LISTING_SIZE = 8.5, 7.5, 6.6, 6.3
_LETTERS_IN_A_LISTING = 124
_DOTS_PER_INCH = 300


def _padding(sideways: float, upward: float) -> list[tuple[Any, ...]]:
    sides = {"LEFT": sideways, "RIGHT": sideways, "TOP": upward, "BOTTOM": upward}
    return [(f"{side}PADDING", (0, 0), (-1, -1), amount) for side, amount in sides.items()]


def _shared_out(room: float, least: Sequence[float], most: Sequence[float]) -> list[float]:
    """Widths that fill the room at most. Narrow columns get all that they can use before wide ones get more."""
    levels = np.unique([*least, *most])
    totals = [np.clip(level, least, most).sum() for level in levels]
    return np.clip(np.interp(room, totals, levels), least, most).tolist()


class Typesetter:
    """For one document. `text` is all that it says, so that letters beyond the usual font can be fetched at once."""

    def __init__(self, text: str) -> None:
        for font in (PLAIN, BOLD, MONO):
            if font not in pdfmetrics.getRegisteredFontNames():
                pdfmetrics.registerFont(TTFont(font, usual_font_file(font)))
        families = families_for(unusual_letters(text))
        self.borrowed = "".join(families)
        # reportlab keeps fonts by name for the life of the process, so the name must follow the content.
        self.borrowed_font = "Borrowed" + hashlib.sha256(repr(families).encode()).hexdigest()[:12]
        if families:
            content = truetype_of(families, self.borrowed_font)
            pdfmetrics.registerFont(TTFont(self.borrowed_font, io.BytesIO(content)))

    def _marked_up(self, text: str, font: str) -> str:
        """Escaped, with each letter that this font lacks set in one that has it."""
        text = escape(re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text), quote=False).replace("\n", "<br/>")
        text = re.sub(r"(?<=\d) %", "\N{NO-BREAK SPACE}%", text)
        lacking = unusual_letters(text, font)
        for name, letters in (
            (self.borrowed_font, "".join(letter for letter in lacking if letter in self.borrowed)),
            (PLAIN, "".join(letter for letter in lacking if letter not in self.borrowed)),
        ):
            if letters:
                text = re.sub(f"[{letters}]+", rf'<font name="{name}">\g<0></font>', text)
        return text

    def paragraph(self, text: str, size: float = _TEXT_SIZE, font: str = PLAIN, lead: str = "", **style: Any) -> Any:
        """`lead` comes first, in bold."""
        start = f'<font name="{BOLD}">{escape(lead)}</font> ' if lead else ""
        style = {"fontName": font, "bulletFontName": font, "fontSize": size, "leading": 1.35 * size} | style
        return platypus.Paragraph(start + self._marked_up(text, font), ParagraphStyle("", **style))

    def _width(self, text: str, font: str) -> float:
        """In ems. A borrowed letter is taken as a square."""
        usual = "".join(letter for letter in text if letter not in self.borrowed)
        return float(pdfmetrics.stringWidth(usual, font, 1)) + len(text) - len(usual)

    def _column_widths(self, series: Series, cells: Sequence[str]) -> tuple[float, ...]:
        """In ems, from the least to the most that a column can use.

        With all text broken into lines; with its heading and its longest cell broken; its heading alone; and nothing.
        """
        head = max([self._width(series.unit, PLAIN), *(self._width(word, BOLD) for word in series.name.split())])
        words = " ".join(cells).split() if series.is_text else cells
        least = max(head, min(max((self._width(word, PLAIN) for word in words), default=0), 22))
        second, longest = sorted([least, least, *(self._width(cell, PLAIN) for cell in cells)])[-2:]
        return tuple(width + 1.2 for width in (least, second, longest, max(longest, self._width(series.name, BOLD))))

    def table(self, table: Table) -> Any:
        """Numbers keep their width, text columns share what is left, and the type shrinks if they still do not fit."""
        columns = [series.cells for series in table.series]
        least, tight, easy, unbroken = zip(*map(self._column_widths, table.series, columns), strict=True)
        most = next((widths for widths in (unbroken, easy) if sum(widths) * _SMALL_TABLE_SIZE <= WIDTH), tight)
        size = min(max(WIDTH / sum(most), _SMALL_TABLE_SIZE), _TABLE_SIZE, WIDTH / sum(least))
        widths = [size * width for width in _shared_out(WIDTH / size, least, most)]
        style = [
            *_padding(size / 2, 1),
            ("FONT", (0, 0), (-1, -1), PLAIN, size, 1.35 * size),
            ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
            ("VALIGN", (0, 1), (-1, -1), "TOP"),
            ("ALIGN", (0, 0), (-1, -1), "RIGHT"),
            ("LINEABOVE", (0, 0), (-1, 0), 0.6, black),
            ("LINEBELOW", (0, 0), (-1, 0), 0.4, black),
            ("LINEBELOW", (0, -1), (-1, -1), 0.6, black),
        ]
        laid_out = []
        for series, cells in zip(table.series, columns, strict=True):
            side = TA_LEFT if series.is_text else TA_RIGHT
            head = [self.paragraph(series.name, size, BOLD, alignment=side)]
            if series.unit:
                head.append(self.paragraph(series.unit, size, alignment=side))
            laid_out.append([head, *(self._text_cell(cell, size) if series.is_text else cell for cell in cells)])
        rows = [list(row) for row in zip(*laid_out, strict=True)]
        return platypus.Table(rows, widths, style=style, repeatRows=1, hAlign="LEFT", spaceAfter=9)

    def _text_cell(self, text: str, size: float) -> Any:
        return self.paragraph(text, size, leftIndent=(len(text) - len(text.lstrip())) * 0.3 * size)

    def caption(self, label: str, text: str, **style: Any) -> Any:
        return self.paragraph(text, 7.8, lead=f"{label}.", **style)

    def figure(self, label: str, picture: Picture, above: Sequence[Any]) -> Any:
        """`above` is what must stay on the figure's page, such as a heading."""
        with drawn(picture) as figure:
            image = pixels(figure, _DOTS_PER_INCH)
        return _Figure(above, image, self.caption(label, picture.caption))

    def facts(self, facts: Facts) -> Any:
        rows = [[self.paragraph(name, textColor=GREY), self.paragraph(value)] for name, value in facts.rows]
        style = [*_padding(0, 1), ("RIGHTPADDING", (0, 0), (0, -1), 6), ("VALIGN", (0, 0), (-1, -1), "TOP")]
        return platypus.Table(rows, [0.23 * WIDTH, 0.77 * WIDTH], style=style, spaceAfter=7, splitInRow=1)

    def headline(self, headline: Headline) -> Any:
        style = [
            *_padding(8, 5),
            ("BACKGROUND", (0, 0), (-1, -1), _PALE_BLUE),
            ("LINEBEFORE", (0, 0), (0, -1), 3, _BLUE, "butt"),
        ]
        text = self.paragraph(headline.text, 9.5, BOLD, leading=14)
        return platypus.Table([[text]], [WIDTH], style=style, spaceBefore=3, spaceAfter=8)

    def warnings(self, warnings: Sequence[str]) -> Any:
        style = [
            *_padding(8, 2.5),
            ("BOX", (0, 0), (-1, -1), 0.6, _VERMILION),
            ("LINEBEFORE", (0, 0), (0, -1), 3, _VERMILION, "butt"),
        ]
        rows = [[self.paragraph(warning, 8, lead="Warning.")] for warning in warnings]
        return platypus.Table(rows, [WIDTH], style=style, spaceBefore=4, spaceAfter=6, splitInRow=1)

    def notes(self, notes: Notes) -> list[Any]:
        bullets: dict[str, Any] = {"leftIndent": 12, "bulletText": "•", "bulletFontSize": _TEXT_SIZE}
        last = len(notes.lines) - 1
        return [
            self.paragraph(line, spaceAfter=7 if index == last else 2, **bullets)
            for index, line in enumerate(notes.lines)
        ]

    def listing(self, listing: Listing) -> Any:
        lines = [
            self._marked_up(piece, MONO)
            for line in listing.text.split("\n")
            for piece in textwrap.wrap(line, _LETTERS_IN_A_LISTING, drop_whitespace=False) or [""]
        ]
        style = ParagraphStyle("", fontName=MONO, fontSize=_LISTING_SIZE, leading=1.25 * _LISTING_SIZE, spaceAfter=8)
        return platypus.XPreformatted("\n".join(lines), style)


class _Figure(platypus.Flowable):
    """An image and its caption. It shrinks a little rather than leave much of a page empty."""

    _LEAST_SCALE = 0.8

    def __init__(self, above: Sequence[Any], image: Any, caption: Any) -> None:
        super().__init__()
        self.above, self.image, self.caption = above, image, caption
        self.spaceBefore, self.spaceAfter = above[0].getSpaceBefore() if above else 0, 10

    def wrap(self, width: float, room: float) -> tuple[float, float]:
        self.heights = [piece.wrap(width, room)[1] + piece.getSpaceAfter() for piece in self.above]
        texts = sum(self.heights) + self.caption.wrap(width, room)[1] + 2
        whole = WIDTH * self.image.height / self.image.width
        self.image_height = min(whole, max(room - texts - 1, self._LEAST_SCALE * whole))
        self.width, self.height = width, texts + self.image_height
        return self.width, self.height

    def draw(self) -> None:
        top = self.height
        for piece, height in zip(self.above, self.heights, strict=True):
            top -= height
            piece.drawOn(self.canv, 0, top + piece.getSpaceAfter())
        width = self.image_height * self.image.width / self.image.height
        left, bottom = (self.width - width) / 2, top - self.image_height
        self.canv.drawImage(ImageReader(self.image), left, bottom, width, self.image_height)
        self.caption.drawOn(self.canv, 0, 0)
