"""A picture as a matplotlib figure, or as PNG, SVG or PDF, at a page's or a journal column's width."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from geometries.errors import wrong_argument
from geometries.reading.fields import choose
from studies.output.blocks import Picture
from studies.output.files import write_bytes
from studies.output.lettering import borrow_letters, literal, wrap

WIDTHS = {"page": 170 / 25.4, "column": 85 / 25.4}
_SETTINGS: dict[Any, Any] = {
    "axes.titlesize": "medium",
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-7, 9),
    "lines.linewidth": 1.2,
    "lines.markersize": 4,
    "hatch.linewidth": 0.6,
    "text.hinting": "no_hinting",  # so that a text is as wide at every resolution
    "pdf.fonttype": 42,
    "svg.hashsalt": "pistonfem",
}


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
    figure.set_layout_engine(None)


def _entitle(figure: Figure, title: str) -> None:
    """A picture that has placed its own axes is made taller, and they keep their size."""
    style: dict[str, Any] = {"fontsize": "medium", "fontweight": "bold"}
    if figure.get_layout_engine():
        figure.suptitle(literal(title), **style)
        return
    line = matplotlib.rcParams["font.size"] / 72 * 1.3
    before = figure.get_figheight()
    after = before + line * (title.count("\n") + 1.6)
    figure.set_figheight(after)
    for ax in figure.axes:
        left, bottom, width, height = ax.get_position(original=True).bounds
        ax.set_position((left, bottom * before / after, width, height * before / after))
    figure.suptitle(literal(title), y=1 - 0.35 * line / after, **style)


@contextmanager
def drawn(picture: Picture, size: str = "page", title: str = "") -> Iterator[Figure]:
    """The figure, under our own settings and not the user's matplotlibrc."""
    if not isinstance(size, str):
        raise wrong_argument("size", size, "page or column")
    size = choose("size", size, WIDTHS)
    width, narrow = WIDTHS[size], size == "column"
    with (
        matplotlib.style.context(["default", _SETTINGS, {"font.size": 7 if narrow else 8.5}]),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing")  # borrow_letters says it once, with the remedy
        figure = Sheet(figsize=(width, width * picture.aspect * (1.6 if narrow else 1)), layout="compressed")
        picture.draw(figure)
        if title:
            _entitle(figure, wrap(title, 45 if narrow else 80))
        if borrow_letters(figure):
            matplotlib.rcParams["pdf.fonttype"] = 3  # type 42 cannot hold the PostScript outlines of most such fonts
        if figure.get_layout_engine():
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


def pixels(figure: Figure, dpi: int) -> Image.Image:
    figure.set_dpi(dpi)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
