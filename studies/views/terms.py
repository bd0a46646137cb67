"""The rows of any uncertainty budget as a table, a bar chart and JSON."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from geometries.design.names import plain_name
from geometries.display_units import significant
from studies.figures.style import BLUE, VERMILION, finish, literal
from studies.output import notation as n
from studies.output.blocks import SIGNED_TWO_DIGITS, Series, Table
from studies.uncertainty.sources import Term

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TERMS_KEY = (
    "An R after u stands for a rectangular distribution. A contribution under a ten-thousandth of the largest is "
    "shown as 0."
)
_MOST_BARS = 10
_NEGLIGIBLE = 1e-4
"""Of the largest contribution. Below this a row adds 1e-8 of the variance, and its digits may be rounding alone."""


def term_name(row: Term) -> str:
    """A row's input in words."""
    return row.title or plain_name(row.input)


def negligible_as_zero(contributions: Iterable[float], floor: float = 0.0) -> list[float]:
    """For a table that is read, and not for data. Whatever is under `floor` is negligible too."""
    values = list(contributions)
    least = max(floor, _NEGLIGIBLE * max(map(abs, values), default=0.0))
    return [value if abs(value) >= least else 0.0 for value in values]


def terms_data(rows: Iterable[Term], suffix: str) -> list[dict[str, Any]]:
    """`suffix` is the result's unit, as JSON keys spell it."""
    return [
        {
            "input": row.input,
            "value": row.quantity,
            "u": None if row.quantity is None else row.quantity.u,
            "unit": None if row.quantity is None else row.quantity.kind.si,
            "distribution": row.distribution,
            "sensitivity": row.sensitivity,
            f"contribution_{suffix}": row.contribution,
            "share": row.share,
        }
        for row in rows
    ]


def _value_and_u(row: Term, unit_with_u: bool) -> tuple[str, str]:
    """Both in the unit that the input was written in."""
    quantity = row.quantity
    mark = " R" if row.distribution == "rectangular" else ""
    if quantity is None:
        return "", "rectangular" if mark and unit_with_u else mark.strip()
    value, u = n.concise(quantity.number, quantity.u / quantity.scale)
    if unit_with_u:
        u = f"{u} {quantity.unit}".strip()
    return f"{value} {quantity.unit}".strip(), u + mark if quantity.u else ""


def _sensitivity(row: Term, scale: float) -> float | None:
    if row.sensitivity is None or row.quantity is None:
        return None
    return row.sensitivity * row.quantity.scale / scale


def _sensitivity_text(row: Term, scale: float) -> str:
    """For each unit that the input was written in."""
    sensitivity = _sensitivity(row, scale)
    if sensitivity is None or row.quantity is None:
        return ""
    per_unit = f" per {row.quantity.unit}" if row.quantity.unit else ""
    return significant(sensitivity, signed=True) + per_unit


def terms_table(
    rows: Sequence[Term],
    unit: str,
    scale: float,
    format: str = SIGNED_TWO_DIGITS,
    *,
    for_csv: bool = False,
    caption: str = "",
) -> Table:
    """Contributions are shown in `unit`, whose size in SI is `scale`. A CSV file names the inputs by their keys."""
    cells = [_value_and_u(row, unit_with_u=not for_csv) for row in rows]
    contributions = [row.contribution for row in rows]
    if for_csv:
        sensitivities = Series("sensitivity", [_sensitivity(row, scale) for row in rows])
    else:
        contributions = negligible_as_zero(contributions)
        texts = [_sensitivity_text(row, scale) if shown else "" for row, shown in zip(rows, contributions, strict=True)]
        sensitivities = Series("sensitivity", texts, unit)
    return Table(
        [
            Series("input", [row.input if for_csv else term_name(row) for row in rows]),
            Series("value", [value for value, _ in cells]),
            Series("u", [u for _, u in cells]),
            sensitivities,
            Series("contribution", contributions, unit, scale, format),
            Series("share", [row.share for row in rows], "%", 0.01, ".1f"),
        ],
        caption,
    )


def name_bars(ax: Axes, names: Sequence[str]) -> None:
    """Label horizontal bars from the top down. Where the axes are narrow, long names take two lines."""
    inches = ax.get_position(original=True).width * ax.figure.bbox.width / ax.figure.dpi
    width = 24 if inches < 3.5 else 48
    labels = [textwrap.fill(literal(name), width, break_long_words=False, break_on_hyphens=False) for name in names]
    ax.set_yticks(range(len(names)), labels, fontsize="small", linespacing=0.9)
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.axvline(0, color="black", linewidth=0.6)
    ax.locator_params(axis="x", nbins=5)
    ax.use_sticky_edges = False


def visible_terms(rows: Sequence[Term]) -> list[Term]:
    """Those that get a bar: the largest, down to a hundredth of the first."""
    largest = max((abs(row.contribution) for row in rows), default=0.0)
    return [row for row in rows if row.distribution and abs(row.contribution) >= 0.01 * largest][:_MOST_BARS]


def plot_terms(rows: Sequence[Term], ax: Axes, unit: str, scale: float) -> Axes:
    """The largest signed contributions, as bars."""
    rows = visible_terms(rows)
    sizes = [row.contribution / scale for row in rows]
    ax.barh(range(len(rows)), sizes, color=[BLUE if size > 0 else VERMILION for size in sizes], height=0.6)
    name_bars(ax, [term_name(row) for row in rows])
    return finish(ax, ("contribution", unit), ("", ""))
