"""What the views of all measurements share: the tables that were read, intervals, and what a budget leaves out."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from geometries.display_units import PPM, Unit
from studies.bench.intervals import Interval
from studies.bench.names import input_name
from studies.form.descriptions import Measurement
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Text
from studies.uncertainty.sources import Term, Uncertain, coverage_factor, estimate, standard
from studies.views.terms import term_name, terms_table

_SMALLEST_SHARE = 5e-4


def tables_read(result: Measurement) -> Facts:
    return Facts([("Table", table.description) for table in result.tables])


def common_data(result: Measurement) -> dict[str, Any]:
    return {"name": result.name, "tables": [table.record for table in result.tables]}


def stated(number: Uncertain, unit: Unit, expanded: float | None = None) -> str:
    """With Student's factor, unless the half-width is given."""
    u = standard(number)
    k = expanded / u if expanded and u else coverage_factor(number)
    return n.expanded(estimate(number), u, k, unit)


def stated_interval(found: Interval, unit: Unit) -> str:
    """The effective degrees of freedom are named where they are few enough to matter."""
    dof = f"; ν_eff = {found.dof:.2g}" if found.dof < 50 else ""
    return n.expanded(found.value, found.u, found.k, unit) + dof


def per_pressure_squared() -> Unit:
    """The unit of c and of ε: 10⁻⁹/MPa², or what goes with the unit of pressure."""
    pressure = n.units().pressure
    name = f"({pressure.name})" if "/" in pressure.name else pressure.name
    power, factor = (
        ("10⁻⁹", 1e-9) if pressure.scale >= 1e5 else ("10⁻¹⁵", 1e-15) if pressure.scale > 1 else ("10⁻²¹", 1e-21)
    )
    return Unit(f"{power}/{name}²", factor / pressure.scale**2)


def relative_to(value: float) -> Unit:
    """ppm of a value."""
    return Unit(PPM.name, PPM.scale * value)


def _listed(names: Sequence[str]) -> str:
    return "; ".join(name[:1].lower() + name[1:] if name[1:2].islower() else name for name in names)


def budget_tables(rows: Sequence[Term], unit: Unit, caption: str) -> list[Block]:
    """The table of the rows that count, if there are any."""
    shown = [row for row in rows if abs(row.share) > _SMALLEST_SHARE]
    return [replace(terms_table(shown, unit.name, unit.scale), caption=caption)] if shown else []


def small_rows_text(*budgets: Sequence[Term]) -> list[Block]:
    """Names the inputs that are in none of the tables."""
    rows = [row for budget in budgets for row in budget if row.distribution]
    shown = {row.input for row in rows if abs(row.share) > _SMALLEST_SHARE}
    small = list(dict.fromkeys(term_name(row) for row in rows if row.input not in shown))
    return [Text(f"Included, and under 0.05 % each: {_listed(small)}.")] if small else []


def left_out_text(exact: Sequence[str]) -> Text:
    return Text(f"Left out, having no uncertainty: {_listed([input_name(key) for key in exact]) or 'nothing'}.")
