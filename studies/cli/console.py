"""Printing an outcome, on any console."""

import codecs
import io
import json
import re
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from studies.output.blocks import Block, Facts, Headline, Listing, Notes, Outcome, Table, Text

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


def _console(error: bool = False) -> "Console":
    from rich.console import Console

    console = Console(stderr=error, markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 100
    return console


def _fitted(text: str, console: "Console") -> str:
    """Spelt out before the layout is made, so that columns stay aligned. Control codes in a user's text are blanked."""
    text = re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)
    if console.encoding.startswith("utf"):
        return text
    return re.sub(
        r"10⁻[⁰¹²³⁴⁵⁶⁷⁸⁹]+|[^\x00-\x7f]",
        lambda found: _spell(found[0]) if "⁻" in found[0] or not found[0].isalpha() or found[0] in _SPELT else found[0],
        text,
    )


def _print_block(block: Block, console: "Console", clean: Callable[[str], str]) -> None:
    from rich import box
    from rich.table import Table as Grid

    if isinstance(block, Headline | Listing):
        console.print(clean(block.text), style="bold" if isinstance(block, Headline) else None, soft_wrap=True)
    elif isinstance(block, Text):
        _print_trimmed(console, clean(block.text))
    elif isinstance(block, Facts | Notes):
        grid = Grid.grid(padding=(0, 2 if isinstance(block, Facts) else 1))
        grid.add_column(no_wrap=True)
        grid.add_column(overflow="fold")
        for row in block.rows if isinstance(block, Facts) else [("-", line) for line in block.lines]:
            grid.add_row(*map(clean, row))
        _print_trimmed(console, grid)
    elif isinstance(block, Table):
        grid = Grid(
            box=box.SIMPLE_HEAD if console.encoding.startswith("utf") else None,
            show_edge=False,
            pad_edge=False,
            padding=(0, 1),
            collapse_padding=console.encoding.startswith("utf"),
        )
        least = 0
        for series in block.series:
            header = clean(f"{series.name}\n{series.unit}".rstrip())
            least += 2 + max(map(len, [*header.split("\n"), *" ".join(series.cells).split()]))
            grid.add_column(
                header, justify="left" if series.is_text else "right", overflow="fold", no_wrap=not series.is_text
            )
        for cells in block.rows:
            grid.add_row(*map(clean, cells))
        # A number is never cut to fit: a table that needs more room runs on.
        _print_trimmed(console, grid, max(console.width, least))


def _print_trimmed(console: "Console", grid: Any, width: int | None = None) -> None:
    from rich.text import Text as Line

    for segments in console.render_lines(grid, console.options.update(width=width or console.width), pad=False):
        line = Line.assemble(*((segment.text, segment.style or "") for segment in segments))
        line.rstrip()
        console.print(line, soft_wrap=True)


def _is_printed(block: Block) -> bool:
    if isinstance(block, Facts):
        return bool(block.rows)
    if isinstance(block, Notes):
        return bool(block.lines)
    return isinstance(block, Headline | Text | Listing | Table)


def _what_details_add(outcome: Outcome) -> str:
    additions = [section.title[0].lower() + section.title[1:] for section in outcome.sections if section.detail]
    if count := len(outcome.covered_warnings):
        additions.append(f"{count} small effect{'s' if count > 1 else ''} within the uncertainty")
    return f"--details adds: {'; '.join(additions)}." if additions else ""


def print_outcome(outcome: Outcome, details: bool = True) -> None:
    console = _console()

    def clean(text: str) -> str:
        return _fitted(text, console)

    console.print(clean(outcome.title), style="bold", soft_wrap=True)
    for section in outcome.sections:
        if section.detail and not details:
            continue
        for index, block in enumerate(filter(_is_printed, section.blocks)):
            console.print()
            if section.title and index == 0:
                console.print(clean(section.title), style="bold")
            _print_block(block, console, clean)
    closing = [(f"Warning: {warning}", "yellow") for warning in outcome.warnings]
    if details:
        closing += [(f"Within the uncertainty: {warning}", "none") for warning in outcome.covered_warnings]
    elif hint := _what_details_add(outcome):
        closing.append((hint, "dim"))
    if closing:
        console.print()
    for line, style in closing:
        console.print(clean(line), style=style, soft_wrap=True)


def print_json(data: Any) -> None:
    sys.stdout.write(json.dumps(data, indent=2) + "\n")


def tell(text: str, style: str | None = None) -> None:
    """On standard error, which leaves standard output to the result."""
    console = _console(error=True)
    console.print(_fitted(text, console), style=style, soft_wrap=True)


@contextmanager
def progress_bar(what: str) -> Iterator[Callable[[int, int], None]]:
    from rich.progress import MofNCompleteColumn, Progress

    console = _console(error=True)
    with Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=console,
        transient=True,
        disable=not console.is_terminal,
    ) as bar:
        task = bar.add_task(what, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
