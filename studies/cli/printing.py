"""A result's sections, tables and warnings on the terminal."""

from typing import Literal

from rich import box
from rich.console import Console, RenderableType
from rich.table import Table as Grid
from rich.text import Text as Line

from studies.cli.console import open_console, printable
from studies.output.blocks import Block, Facts, Headline, Listing, Notes, Outcome, Table, Text


def _print_line(console: Console, text: str, style: str | None = None) -> None:
    console.print(printable(text, console), style=style, soft_wrap=True)


def _print_wrapped(console: Console, content: RenderableType, width: int | None = None) -> None:
    """Wrapped to the console's width, with no spaces at the ends of the lines."""
    for segments in console.render_lines(content, console.options.update(width=width or console.width), pad=False):
        line = Line.assemble(*((segment.text, segment.style or "") for segment in segments))
        line.rstrip()
        console.print(line, soft_wrap=True)


def _print_pairs(console: Console, pairs: list[tuple[str, str]], space: int) -> None:
    grid = Grid.grid(padding=(0, space))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    for name, value in pairs:
        grid.add_row(printable(name, console), printable(value, console))
    _print_wrapped(console, grid)


def _print_table(console: Console, table: Table) -> None:
    can_draw_rules = console.encoding.startswith("utf")
    grid = Grid(
        box=box.SIMPLE_HEAD if can_draw_rules else None,
        show_edge=False,
        pad_edge=False,
        padding=(0, 1),
        collapse_padding=can_draw_rules,
    )
    least_width = 0
    for series in table.series:
        header = printable(f"{series.name}\n{series.unit}".rstrip(), console)
        unbreakable = [*header.split("\n"), *" ".join(series.cells).split()]
        least_width += 2 + max(map(len, unbreakable))
        justify: Literal["left", "right"] = "left" if series.is_text else "right"
        grid.add_column(header, justify=justify, overflow="fold", no_wrap=not series.is_text)
    for cells in table.rows:
        grid.add_row(*(printable(cell, console) for cell in cells))
    # A number is never cut to fit: a table that needs more room runs on.
    _print_wrapped(console, grid, max(console.width, least_width))


def _print_block(console: Console, block: Block) -> None:
    if isinstance(block, Headline):
        _print_line(console, block.text, "bold")
    elif isinstance(block, Listing):
        _print_line(console, block.text)
    elif isinstance(block, Text):
        _print_wrapped(console, printable(block.text, console))
    elif isinstance(block, Facts):
        _print_pairs(console, list(block.rows), space=2)
    elif isinstance(block, Notes):
        _print_pairs(console, [("-", line) for line in block.lines], space=1)
    elif isinstance(block, Table):
        _print_table(console, block)


def _is_printed(block: Block) -> bool:
    if isinstance(block, Facts):
        return bool(block.rows)
    if isinstance(block, Notes):
        return bool(block.lines)
    return isinstance(block, Headline | Text | Listing | Table)


def _what_details_add(outcome: Outcome) -> str:
    additions = [section.title[0].lower() + section.title[1:] for section in outcome.sections if section.detail]
    if count := len(outcome.covered_warnings):
        additions.append(f"{count} small effect{'s' if count > 1 else ''} on b")
    return f"--details adds: {'; '.join(additions)}." if additions else ""


def print_outcome(outcome: Outcome, details: bool = True) -> None:
    console = open_console()
    _print_line(console, outcome.title, "bold")
    for section in outcome.sections:
        if section.detail and not details:
            continue
        for index, block in enumerate(filter(_is_printed, section.blocks)):
            console.print()
            if section.title and index == 0:
                _print_line(console, section.title, "bold")
            _print_block(console, block)
    closing = [(f"Warning: {warning}", "yellow") for warning in outcome.warnings]
    if details:
        closing += [(f"Small beside the uncertainty of b: {warning}", "none") for warning in outcome.covered_warnings]
    elif hint := _what_details_add(outcome):
        closing.append((hint, "dim"))
    if closing:
        console.print()
    for line, style in closing:
        _print_line(console, line, style)
