"""A generated pressure and its budget, for reading, as a plot and as JSON."""

from dataclasses import replace
from functools import partial

from geometries.display_units import PPM, STANDARD_UNITS, Unit
from studies.bench.pressure import Generated
from studies.figures.style import single
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Notes, Outcome, Section, Text
from studies.uncertainty.sources import estimate, standard
from studies.views.measured import common_data, left_out_text, relative_to, tables_read
from studies.views.terms import TERMS_KEY, plot_terms, terms_data, terms_table


def outcome(result: Generated) -> Outcome:
    value, u = estimate(result.pressure), standard(result.pressure)
    unit = Unit("Pa", 1.0) if n.units().pressure == STANDARD_UNITS.pressure else n.units().pressure
    share = relative_to(value)
    facts = [
        ("u(p)/p", PPM.error(u / value)),
        ("At the gauge's own level", n.known_to(estimate(result.at_gauge), u, unit)),
    ]
    if result.mode == "gauge":
        facts.append(("Air density", f"{result.air_density:.5f} kg/m³"))
    picture = single(
        "The largest contributions to u(p)/p.",
        partial(plot_terms, result.budget, unit=share.name, scale=share.scale),
        0.45,
    )
    blocks: list[Block] = [
        Headline(f"p = {n.expanded(value, u, 2, unit) if u else unit.text(value, '.10g')} ({result.mode})"),
        Facts([*facts, *tables_read(result).rows]),
        Notes([n.worded(note) for note in result.notes]),
    ]
    if result.budget:
        table = replace(terms_table(result.budget, share.name, share.scale), caption="The budget of the pressure.")
        blocks += [table, Text(TERMS_KEY), picture]
    data = common_data(result) | {
        "mode": result.mode,
        "pressure_pa": value,
        "u_pressure_pa": u,
        "coverage_factor": 2.0,
        "expanded_pressure_pa": result.expanded_pressure,
        "gauge_level_pressure_pa": estimate(result.at_gauge),
        "air_density_kg_per_m3": result.air_density,
        "budget": terms_data(result.budget, "pa"),
        "left_out": [*result.exact, *result.unused],
        "notes": result.notes,
    }
    return Outcome(
        title=f"{result.name}: generated pressure",
        data=data,
        sections=[Section("", [*blocks, left_out_text(result.exact)])],
        warnings=result.warnings,
        table=terms_table(result.budget, share.name, share.scale, for_csv=True),
        picture=picture,
        documents=result.documents,
    )
