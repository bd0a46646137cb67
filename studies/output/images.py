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


def _settle(figure: Figure) -> None:
    """Ticks depend on the layout and the layout on them, so one pass can leave a label over the edge."""
    engine = figure.get_layout_engine()
    assert engine is not None
    for _ in range(8):
        engine.execute(figure)
        if all(figure.bbox_inches.contains(*corner) for corner in figure.get_tightbbox().get_points()):
            break
    figure.set_layout_engine("none")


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
        figure = Figure(figsize=(width, width * picture.aspect * (1.6 if narrow else 1)), layout="compressed")
        picture.draw(figure)
        if title:
            figure.suptitle(literal(textwrap.fill(title, 45 if narrow else 80)), fontsize="medium", fontweight="bold")
        relabel_figure(figure, unit)
        _settle(figure)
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
