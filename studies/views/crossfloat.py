"""A cross-float, for reading and as JSON."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from geometries.arrays import Array
from studies.bench.crossfloat import Crossfloat, Means
from studies.output import notation as n
from studies.output.blocks import Facts, Headline, Outcome, Section, Series, Table, Text
from studies.uncertainty.sources import (
    Term,
    Uncertain,
    estimate,
    standard,
    terms,
    terms_data,
    terms_table,
)
from studies.views.fit import fit_blocks, fit_data, fit_picture, outlier_warnings, stated
from studies.views.verdict import with_verdict


def _uncertainties(means: Means) -> tuple[Array, Array, Array]:
    """The means, and their type B and combined standard uncertainties."""
    type_b = np.array([standard(value) for value in means.values])
    return np.array([estimate(value) for value in means.values]), type_b, np.hypot(np.nan_to_num(means.type_a), type_b)


def _budget(run: Crossfloat, number: Uncertain) -> list[Term]:
    """What the inputs leave unexplained is the scatter about the fit."""
    rows = [row for row in terms(number, run.session.sources.values()) if row.distribution]
    own = number - sum(
        row.sensitivity * source.number
        if row.sensitivity is not None
        else row.contribution * source.number / standard(source.number)
        for row in rows
        if standard((source := run.session.sources[row.input]).number)
    )
    scatter = Term(
        "scatter about the fit", None, "normal", None, standard(own), standard(own) ** 2 / (standard(number) ** 2 or 1)
    )
    return sorted([scatter, *(row for row in rows if row.share > 5e-4)], key=lambda row: -row.share)


def _outcome(run: Crossfloat) -> Outcome:
    fit, means, name = run.fit, run.means, run.file.name or run.session.document.label
    values, type_b, combined = _uncertainties(means)
    table = Table(
        [
            n.pressures(means.pressures, "pressure", ".7g"),
            n.areas(values, "area"),
            n.ppm("u_A", np.nan_to_num(means.type_a) / values),
            n.ppm("u_B", type_b / values),
            n.ppm("u", combined / values),
            Series("readings", means.counts.tolist()),
        ]
    )
    picture, a0 = fit_picture(fit), estimate(fit.a0)
    data = {"name": name} | fit_data(fit, combined.mean()) | {"a0_budget": terms_data(_budget(run, fit.a0), "m2")}
    data["means"] = n.records(
        pressure_pa=means.pressures,
        area_m2=values,
        u_a_m2=means.type_a,
        u_b_m2=type_b,
        u_m2=combined,
        readings=means.counts,
    )
    data["readings"] = n.records(row=run.rows, pressure_pa=run.pressures, area_m2=run.areas)
    sections = [Section("", [*fit_blocks(fit, combined.mean()), table, picture])]
    if run.ratio and run.ratio_means:
        ratios, _, u = _uncertainties(run.ratio_means)
        picture = fit_picture(run.ratio, "change of area ratio")
        facts = [("Area ratio at P = 0, less 1", stated(run.ratio.a0 - 1, "ppm", 1e-6))]
        slope = [] if run.ratio.lambda_ is None else [Headline(f"Δb, test − reference = {stated(run.ratio.lambda_)}")]
        rows = Table(
            [
                n.pressures(means.pressures, "pressure", ".7g"),
                n.ppm("area ratio − 1", ratios - 1, "+.2f"),
                n.ppm("u", u),
            ]
        )
        sections.insert(0, Section("", [*slope, Facts(facts), rows, picture]))
        sections[1] = replace(sections[1], title="The test gauge, taking the reference's area and λ as known")
        data |= {
            "area_ratio": estimate(run.ratio.a0),
            "u_area_ratio": standard(run.ratio.a0),
            "ratios": n.records(pressure_pa=means.pressures, ratio=ratios, u=u),
        }
        data |= (
            {}
            if run.ratio.lambda_ is None
            else {"delta_b_per_pa": estimate(run.ratio.lambda_), "u_delta_b_per_pa": standard(run.ratio.lambda_)}
        )
    left_out = Text(
        "Rows under 0.05 % are not shown. Left out, having no uncertainty: "
        f"{', '.join(run.session.left_out) or 'nothing'}."
    )
    sections.append(Section("Budget of A₀", [terms_table(_budget(run, fit.a0), "ppm", 1e-6 * a0, "+.2f"), left_out]))
    sections.append(
        Section(
            "Readings",
            [
                Table(
                    [
                        Series("row", run.rows.tolist()),
                        n.pressures(run.pressures, "pressure", ".8g"),
                        n.areas(run.areas, "area"),
                    ]
                )
            ],
        )
    )
    return Outcome(
        f"{name}: cross-float",
        data,
        sections,
        [*run.warnings, *outlier_warnings(fit)],
        table,
        picture,
        [run.session.document],
    )


def outcome(run: Crossfloat) -> Outcome:
    return with_verdict(_outcome(run), run.verdict) if run.verdict else _outcome(run)
