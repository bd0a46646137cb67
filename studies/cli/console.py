"""Writing to any console, also one that cannot show Greek letters."""

import codecs
import io
import json
import re
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rich.console import Console

_SPELT = {
    "λ": "lambda", "Δ": "delta ", "ν": "nu", "α": "alpha", "ε": "epsilon", "σ": "sigma", "ρ": "rho", "η": "eta",
    "γ": "gamma", "θ": "theta", "µ": "u", "−": "-", "–": "-", "×": "x", "±": "+/-", "°": "deg", "⌀": "dia ", "·": "*",
    "→": "->", "′": "'", "≥": ">=", "…": "...", "•": "-", "─": "-",
}  # fmt: skip


def _spell(text: str) -> str:
    text = re.sub(r"10⁻([⁰¹²³⁴⁵⁶⁷⁸⁹]+)", lambda found: "1e-" + unicodedata.normalize("NFKC", found[1]), text)
    return "".join(
        _SPELT.get(c) or unicodedata.normalize("NFKD", c).encode("ascii", "ignore").decode() or "?" for c in text
    )


def tolerate_any_text() -> None:
    """Whatever else reaches a console that cannot show it is spelt out, and raises nothing."""

    def spell_out(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        return _spell(error.object[error.start : error.end]), error.end

    codecs.register_error("pistonfem", spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="pistonfem")


def open_console(error: bool = False) -> "Console":
    from rich.console import Console

    console = Console(stderr=error, markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 100
    return console


def printable(text: str, console: "Console") -> str:
    """Spelt out before the layout is made, so that columns stay aligned. Control codes in a user's text are blanked."""
    text = re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)
    if console.encoding.startswith("utf"):
        return text
    return re.sub(
        r"10⁻[⁰¹²³⁴⁵⁶⁷⁸⁹]+|[^\x00-\x7f]",
        lambda found: _spell(found[0]) if "⁻" in found[0] or not found[0].isalpha() or found[0] in _SPELT else found[0],
        text,
    )


def print_json(data: Any) -> None:
    sys.stdout.write(json.dumps(data, indent=2) + "\n")


def tell(text: str, style: str | None = None) -> None:
    """On standard error, which leaves standard output to the result."""
    console = open_console(error=True)
    console.print(printable(text, console), style=style, soft_wrap=True)


@contextmanager
def progress_bar(what: str) -> Iterator[Callable[[int, int], None]]:
    from rich.progress import MofNCompleteColumn, Progress

    console = open_console(error=True)
    with Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    ) as bar:
        task = bar.add_task(what, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
