"""A generated pressure and its budget, for reading, as a plot and as JSON."""

from functools import partial

from studies.bench.pressure import Generated
from studies.figures.style import single
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Outcome, Section, Text
from studies.uncertainty.sources import (
    TERMS_KEY,
    coverage_factor,
    estimate,
    standard,
    terms_data,
    terms_table,
)
from studies.views.uncertainty import plot_terms


def outcome(generated: Generated) -> Outcome:
    session, value, u = generated.session, estimate(generated.pressure), standard(generated.pressure)
    mode, k, name = (
        session.file.site.mode,
        coverage_factor(generated.pressure),
        session.file.name or session.document.label,
    )
    table = terms_table(generated.budget, "ppm", 1e-6 * value, "+.3f")
    picture = single(
        "The largest contributions to u(p)/p.",
        partial(plot_terms, generated.budget, unit="ppm", scale=1e-6 * value),
        0.45,
    )
    facts = [
        ("u(p)/p", f"{u / value * 1e6:.2g} ppm"),
        ("At the gauge's own level", f"{n.rounded(estimate(generated.at_gauge), u)} Pa"),
    ]
    facts += [("Air density", f"{generated.air_density:.5f} kg/m³")] * (mode == "gauge")
    blocks: list[Block] = [
        Headline(f"p = {n.expanded(value, u, k, 'Pa') if u else f'{value:.10g} Pa'} ({mode})"),
        Facts(facts),
        table,
        Text(TERMS_KEY),
    ]
    blocks += [Text(f"Left out, having no uncertainty: {', '.join(session.left_out) or 'nothing'}."), picture]
    data = {
        "name": name,
        "mode": mode,
        "pressure_pa": value,
        "u_pressure_pa": u,
        "coverage_factor": k,
        "gauge_level_pressure_pa": estimate(generated.at_gauge),
    }
    data |= {
        "air_density_kg_per_m3": generated.air_density,
        "budget": terms_data(generated.budget, "pa"),
        "left_out": session.left_out,
    }
    return Outcome(
        f"{name}: generated pressure",
        data,
        [Section("", blocks)],
        list(session.warnings),
        table,
        picture,
        [session.document],
    )
