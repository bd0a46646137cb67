"""A picture as a matplotlib figure, or as PNG, SVG or PDF, at a page's or a journal column's width."""

import io
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure

from geometries.reading.fields import choose
from studies.output.blocks import Picture
from studies.output.files import write_bytes
from studies.output.lettering import literal

WIDTHS = {"page": 170 / 25.4, "column": 85 / 25.4}


class Sheet(Figure):
    """A figure that pyplot does not know of. Jupyter shows it all the same."""

    def _repr_png_(self) -> bytes:
        content = io.BytesIO()
        self.savefig(content, format="png", dpi=130)
        return content.getvalue()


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
def drawn(picture: Picture, size: str = "page", title: str = "") -> Iterator[Figure]:
    """The figure, under our own settings and not the user's matplotlibrc."""
    size = choose("size", size, WIDTHS)
    width, narrow = WIDTHS[size], size == "column"
    settings: dict[Any, Any] = {
        "font.size": 7 if narrow else 8.5, "axes.titlesize": "medium", "lines.linewidth": 1.2, "lines.markersize": 4,
        "pdf.fonttype": 42, "svg.hashsalt": "pistonfem", "axes.formatter.useoffset": False,
    }  # fmt: skip
    with matplotlib.style.context(["default", settings]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Sheet(figsize=(width, width * picture.aspect * (1.6 if narrow else 1)), layout="compressed")
        picture.draw(figure)
        if title:
            figure.suptitle(literal(textwrap.fill(title, 45 if narrow else 80)), fontsize="medium", fontweight="bold")
        _settle(figure)
        yield figure


def encoded(figure: Figure, format: str, dpi: int = 300) -> bytes:
    """The same figure gives the same bytes, since they hold no date."""
    content = io.BytesIO()
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(format)
    figure.savefig(content, format=format, dpi=dpi, metadata=undated)
    return content.getvalue()


def render(picture: Picture, format: str, size: str = "page", title: str = "", dpi: int = 300) -> bytes:
    with drawn(picture, size, title) as figure:
        return encoded(figure, format, dpi)


def write_picture(path: Path | None, picture: Picture, size: str = "page", title: str = "") -> Figure:
    """Returns the figure, which without a path is only drawn."""
    with drawn(picture, size, title) as figure:
        if path:
            write_bytes(path, encoded(figure, path.suffix[1:].lower()))
    return figure
