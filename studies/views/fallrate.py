"""Measured fall rates, for reading, as plots and as JSON."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from geometries.display_units import Unit
from studies.bench.fallrate import FallRates
from studies.bench.jacket_lines import Line
from studies.figures.style import dots, finish, panels, single
from studies.output import notation as n
from studies.output.blocks import Facts, Headline, Outcome, Picture, Section, Table, Text
from studies.uncertainty.sources import Uncertain, estimate, standard
from studies.views.measured import (
    budget_tables,
    common_data,
    left_out_text,
    per_pressure_squared,
    small_rows_text,
    stated,
    tables_read,
)
from studies.views.stall import plot_runs, plot_stall_curve
from studies.views.terms import terms_data

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _plot_clearances(found: FallRates, ax: Axes) -> Axes:
    units = n.units()
    ax.plot(units.pressure.of(found.pressures), units.gap.of(found.clearances), **dots(0), label="each reading")
    at_rest, u = units.gap.of([estimate(found.clearance), standard(found.clearance)])
    ax.errorbar(0, at_rest, u, **dots(1), capsize=3, label="at rest, ± u")
    return finish(ax, ("P", units.pressure), ("clearance", units.gap))


def _stall_picture(found: FallRates) -> Picture:
    plots = [partial(plot_runs, found.runs), partial(plot_stall_curve, found.runs)]
    return panels("The cube root of the fall rate, and the stall curve.", plots)


def _stall_section(found: FallRates, curve: Line) -> Section:
    unit = n.units().pressure
    facts = (
        [("P_z0", stated(curve.intercept, unit)), ("σ", stated(curve.slope, Unit("", 1.0)))] if found.runs[1:] else []
    )
    columns = [
        n.pressures([run.pressure for run in found.runs], "pressure"),
        n.pressures(map(estimate, found.stalls), "P_z", ".4g"),
        n.errors("u", map(standard, found.stalls), unit),
    ]
    table = Table(columns, caption="The jacket pressure at which the piston would stall.")
    return Section("Stall curve, P_z = P_z0 + σP", [Facts(facts), table, _stall_picture(found)])


def _coefficient_section(found: FallRates, line: Line) -> Section:
    unit = n.units().coefficient
    facts = [("D", stated(line.intercept, unit))]
    if len(found.d) > 1:
        facts.append(("ε", stated(line.slope, per_pressure_squared())))
    columns = [
        n.pressures(found.d, "pressure"),
        n.coefficients("d", map(estimate, found.d.values())),
        n.errors("u", map(standard, found.d.values()), unit),
    ]
    table = Table(columns, caption="The jacket coefficient from the changes of load.")
    return Section("Jacket coefficient, d = D + εP", [Facts(facts), table])


def _with_u(key: str, number: Uncertain) -> dict[str, float]:
    return {key: estimate(number), f"u_{key}": standard(number)}


def _data(found: FallRates) -> dict[str, Any]:
    data = common_data(found) | _with_u("clearance_m", found.clearance)
    data |= {
        "expanded_clearance_m": found.expanded_clearance,
        "budget": terms_data(found.budget, "m"),
        "left_out": [*found.exact, *found.unused],
        "readings": n.records(
            row=found.rows,
            pressure_pa=found.pressures,
            jacket_pressure_pa=found.jacket_pressures,
            fall_rate_m_per_s=found.fall_rates,
            clearance_m=found.clearances,
        ),
    }
    if curve := found.stall_curve:
        data |= _with_u("stall_intercept_pa", curve.intercept) | _with_u("stall_slope", curve.slope)
        data["stalls"] = [
            {"pressure_pa": run.pressure} | _with_u("stall_pressure_pa", stall)
            for run, stall in zip(found.runs, found.stalls, strict=True)
        ]
    if line := found.d_line:
        data |= _with_u("d_per_pa", line.intercept) | _with_u("d_slope_per_pa2", line.slope)
        data["jacket_coefficients"] = [{"pressure_pa": p} | _with_u("d_per_pa", d) for p, d in found.d.items()]
    return data


def outcome(found: FallRates) -> Outcome:
    gap = n.units().gap
    readings = Table(
        [
            n.pressures(found.pressures, "pressure"),
            n.pressures(found.jacket_pressures, "jacket pressure"),
            n.fall_rates(found.fall_rates),
            n.gaps("clearance", found.clearances),
        ],
        caption="Each fall rate, and the clearance that it gives.",
    )
    picture = single("The clearance that each fall rate gives.", partial(_plot_clearances, found))
    headline = Headline(f"Radial clearance = {stated(found.clearance, gap, found.expanded_clearance)}")
    method = Text(
        "The clearance is that of a uniform, concentric gap with no other leak. "
        "A fully eccentric piston falls 2.5 times as fast."
    )
    budget = budget_tables(found.budget, gap, "The contributions to the standard uncertainty of the clearance.")
    budget += [*small_rows_text(found.budget), left_out_text(found.exact)]
    sections = [Section("", [headline, method, tables_read(found), picture, *budget])]
    if found.stall_curve:
        sections.append(_stall_section(found, found.stall_curve))
    if found.d_line:
        sections.append(_coefficient_section(found, found.d_line))
    return Outcome(
        title=f"{found.name}: fall rates",
        data=_data(found),
        sections=[*sections, Section("Readings", [readings])],
        warnings=found.warnings,
        table=readings,
        picture=_stall_picture(found) if found.stall_curve else picture,
        documents=found.documents,
    )
