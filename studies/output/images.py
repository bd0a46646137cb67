"""A picture as PNG, SVG or PDF, at a page's or a journal column's width."""

import io
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib.style
from matplotlib.figure import Figure

from studies.figures.style import literal, relabel_figure
from studies.output.blocks import Picture
from studies.output.files import write_bytes
from studies.output.notation import COEFFICIENT

WIDTHS = {"page": 170 / 25.4, "column": 85 / 25.4}


@contextmanager
def drawn(picture: Picture, size: str = "page", unit: str = COEFFICIENT, title: str = "") -> Iterator[Figure]:
    """The figure, under our own settings and not the user's matplotlibrc."""
    width, narrow = WIDTHS[size], size == "column"
    settings = {
        "font.size": 7 if narrow else 8.5, "axes.titlesize": "medium", "lines.linewidth": 1.2, "lines.markersize": 4,
        "pdf.fonttype": 42, "svg.hashsalt": "pistonfem", "axes.formatter.useoffset": False,
    }  # fmt: skip
    with matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(width, width * picture.aspect * (1.6 if narrow else 1)), layout="constrained")
        picture.draw(figure)
        if title:
            figure.suptitle(literal(textwrap.fill(title, 45 if narrow else 80)), fontsize="medium", fontweight="bold")
        relabel_figure(figure, unit)
        yield figure


def render(
    picture: Picture, format: str, size: str = "page", unit: str = COEFFICIENT, title: str = "", dpi: int = 300
) -> bytes:
    content = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(format)
    with drawn(picture, size, unit, title) as figure:
        figure.savefig(content, format=format, dpi=dpi, metadata=undated)
    return content.getvalue()


def write_picture(path: Path, picture: Picture, size: str = "page", unit: str = COEFFICIENT, title: str = "") -> None:
    write_bytes(path, render(picture, path.suffix[1:].lower(), size, unit, title))
