"""A document as one HTML file that needs nothing else, and prints on A4."""

import base64
import math

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from studies.output.blocks import Facts, Headline, Notes, Picture, Table, Text
from studies.output.document import SHORT_TABLE, Numbered, Pages
from studies.output.images import drawn, encoded

_LINES_ON_A_PAGE, _LETTERS_IN_A_LINE, _LINES_IN_AN_INCH = 61, 100, 5.9


def _css_string(text: str) -> Markup:
    """Every sign is given by its code, so that a user's text can end neither the string nor the style sheet."""
    return Markup('"' + "".join(c if c.isalnum() else f"\\{ord(c):06x}" for c in text) + '"')


def _lines(text: str, share: float = 1.0) -> int:
    return sum(math.ceil(len(line) / (share * _LETTERS_IN_A_LINE)) or 1 for line in text.split("\n"))


def _front_page_zoom(pages: Pages, figure_heights: dict[str, float]) -> float:
    """A browser cannot fit a part to a page, so its length is estimated, and it is printed smaller if need be."""
    lines = 4 + 1.8 * _lines(pages.title, 0.55) + sum(_lines(warning, 0.9) + 0.4 for warning in pages.warnings)
    for block in pages.parts[0].blocks:
        if isinstance(block, Numbered):
            inner = block.block
            lines += _lines(inner.caption) + 1.5
            lines += (
                len(inner.rows) + 2 if isinstance(inner, Table) else figure_heights[block.label] * _LINES_IN_AN_INCH
            )
        elif isinstance(block, Facts):
            lines += sum(1.1 * _lines(value, 0.75) for _, value in block.rows) + 1
        elif isinstance(block, Headline):
            lines += 1.3 * _lines(block.text, 0.75) + 2
        elif isinstance(block, Text | Notes):
            lines += _lines(block.text if isinstance(block, Text) else "\n".join(block.lines)) + 0.7
    return round(min(1.0, _LINES_ON_A_PAGE / lines), 2)


def as_html(pages: Pages) -> bytes:
    images, heights = {}, {}
    for part in pages.parts:
        for block in part.blocks:
            if isinstance(block, Numbered) and isinstance(block.block, Picture):
                with drawn(block.block) as figure:
                    images[block.label] = base64.b64encode(encoded(figure, "svg", dpi=150)).decode()
                    heights[block.label] = figure.get_figheight()
    environment = Environment(
        loader=PackageLoader("studies.output"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters |= {"kind": lambda block: type(block).__name__, "css_string": _css_string}
    zoom = _front_page_zoom(pages, heights) if pages.front_page else 1
    page = environment.get_template("report.html").render(pages=pages, images=images, zoom=zoom, short=SHORT_TABLE)
    return page.encode("utf-8", "replace")
