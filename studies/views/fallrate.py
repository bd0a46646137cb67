"""Measured fall rates, for reading, as plots and as JSON."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from studies.bench.fallrate import FallRates
from studies.figures.curves import PRESSURE
from studies.figures.style import dots, finish, panels, single
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Outcome, Section, Table, Text
from studies.uncertainty.sources import Uncertain, estimate, standard
from studies.views.fit import stated
from studies.views.stall import plot_runs, plot_stall_curve

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _plot_clearances(found: FallRates, ax: Axes) -> Axes:
    ax.plot(found.table["pressure"] / 1e6, found.clearances * 1e9, **dots(0), label="each reading")
    ax.errorbar(
        0, estimate(found.clearance) * 1e9, standard(found.clearance) * 1e9, **dots(1), capsize=3, label="at rest, ± u"
    )
    return finish(ax, PRESSURE, ("clearance", "nm"))


def _both(key: str, number: Uncertain) -> dict[str, float]:
    return {key: estimate(number), f"u_{key}": standard(number)}


def outcome(found: FallRates) -> Outcome:
    table, name = found.table, found.file.name or found.document.label
    jackets = table.columns.get("jacket pressure", 0 * table["pressure"])
    rows = Table(
        [
            n.pressures(table["pressure"], "pressure"),
            n.pressures(jackets, "jacket pressure"),
            n.fall_rates(table["fall rate"]),
            n.nanometres("clearance", found.clearances),
        ]
    )
    picture = single("The clearance that each fall rate gives.", partial(_plot_clearances, found))
    note = Text(
        "The clearance is that of a uniform, concentric gap with no other leak. "
        "A fully eccentric piston falls 2.5 times as fast."
    )
    sections = [Section("", [Headline(f"Radial clearance = {stated(found.clearance, 'nm', 1e-9)}"), note, picture])]
    data: dict[str, Any] = {"name": name, **_both("clearance_m", found.clearance)}
    data["readings"] = n.records(
        row=table.rows,
        pressure_pa=table["pressure"],
        jacket_pressure_pa=jackets,
        fall_rate_m_per_s=table["fall rate"],
        clearance_m=found.clearances,
    )
    if found.stall_curve:
        (intercept, slope), pressures = found.stall_curve, [run.pressure for run in found.runs]
        picture = panels(
            "The cube root of the fall rate, and the stall curve.",
            [partial(plot_runs, found.runs), partial(plot_stall_curve, found.runs)],
        )
        facts = [("P_z0", stated(intercept, "MPa", 1e6)), ("σ", stated(slope, "", 1))] if pressures[1:] else []
        stalls = Table(
            [
                n.pressures(pressures, "pressure"),
                n.pressures(map(estimate, found.stalls), "P_z", ".4g"),
                n.pressures(map(standard, found.stalls), "u", ".2g"),
            ]
        )
        sections.append(Section("Stall curve, P_z = P_z0 + σP", [Facts(facts), stalls, picture]))
        data |= _both("stall_intercept_pa", intercept) | _both("stall_slope", slope)
        data["stalls"] = [
            {"pressure_pa": p} | _both("stall_pressure_pa", stall)
            for p, stall in zip(pressures, found.stalls, strict=True)
        ]
    if found.d_line:
        loaded, ds = zip(*found.d, strict=True)
        facts = [
            ("D", stated(found.d_line[0])),
            *([("ε", stated(found.d_line[1], "10⁻⁹/MPa²", 1e-21))] if ds[1:] else []),
        ]
        blocks: list[Block] = [
            Facts(facts),
            Table(
                [
                    n.pressures(loaded, "pressure"),
                    n.coefficients("d", map(estimate, ds)),
                    n.coefficients("u", map(standard, ds), ".2g"),
                ]
            ),
        ]
        sections.append(Section("Jacket coefficient, d = D + εP", blocks))
        data |= _both("d_per_pa", found.d_line[0]) | _both("d_slope_per_pa2", found.d_line[1])
        data["jacket_coefficients"] = [{"pressure_pa": p} | _both("d_per_pa", d) for p, d in found.d]
    return Outcome(
        f"{name}: fall rates",
        data,
        [*sections, Section("Readings", [rows])],
        found.warnings,
        rows,
        picture,
        [found.document],
    )
