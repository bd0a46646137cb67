"""A cross-float, for reading and as JSON."""

from dataclasses import replace
from typing import Any

import numpy as np

from geometries.display_units import PPM
from studies.bench.areas import POOLED, SERIES_DOF, SERIES_ERRORS, SHARED_ERRORS
from studies.bench.crossfloat import Crossfloat
from studies.bench.fitting import A0, LAMBDA, Fit
from studies.bench.means import Means
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Outcome, Section, Series, Table
from studies.uncertainty.sources import estimate
from studies.views.fit import fit_blocks, fit_data
from studies.views.fit_figures import RATIO_CHANGE, fit_picture
from studies.views.measured import budget_tables, left_out_text, relative_to, small_rows_text, stated_interval
from studies.views.terms import terms_data
from studies.views.verdict import with_verdict


def _means_table(means: Means, lone: float = np.nan) -> Table:
    """`lone` stands for the u_A of a single reading."""
    return Table(
        [
            n.pressures(means.pressures, "pressure", ".7g"),
            n.areas(means.values, "area"),
            n.errors("u_A", np.nan_to_num(means.type_a, nan=lone) / means.values, PPM),
            n.errors("u_B", means.type_b / means.values, PPM),
            n.errors("u", means.u / means.values, PPM),
            Series("readings", means.counts.tolist()),
        ],
        caption="The mean area at each load. u_A is from that load's own repeats, and u_B from the inputs.",
    )


def _table_for_fit(means: Means) -> Table:
    """With the columns from which `fit` finds the same uncertainties again."""
    errors = {POOLED: means.pooled} | dict(zip(SHARED_ERRORS, means.shared_errors, strict=False))
    errors |= {SERIES_ERRORS[name]: shifts for name, shifts in means.series_errors.items()}
    added = [n.ppm(name, values / means.values) for name, values in errors.items()]
    if means.series_dof:
        added.append(Series(SERIES_DOF, [means.series_dof] * len(means.values)))
    return Table([*_means_table(means, lone=0.0).series, *added])


def _readings_table(run: Crossfloat) -> Table:
    columns = [Series("row", run.rows.tolist()), Series("series", run.series)]
    if run.directions:
        columns.append(Series("direction", run.directions))
    columns += [
        n.pressures(run.pressures, "pressure", ".8g"),
        n.areas(run.areas, "area"),
        n.ppm("residual", run.residuals / estimate(run.a0), "+.2f"),
    ]
    return Table(columns, caption="Each reading, reduced to an area at the reference temperature.")


def _twins_section(ratio: Fit, means: Means) -> Section:
    blocks: list[Block] = []
    if LAMBDA in ratio.parameters:
        slope = stated_interval(ratio.parameters[LAMBDA].interval, n.units().coefficient)
        blocks.append(Headline(f"Δb, test − reference = {slope}"))
    at_zero = ratio.parameters[A0].interval
    columns = [
        n.pressures(means.pressures, "pressure", ".7g"),
        n.ppm("area ratio − 1", means.values - 1, "+.2f"),
        n.errors("u", means.u, PPM),
    ]
    blocks += [
        Facts([("Ratio − 1 at P = 0", stated_interval(replace(at_zero, value=at_zero.value - 1), PPM))]),
        Table(columns, caption="The test gauge's area over the reference's, at each load."),
        fit_picture(ratio, RATIO_CHANGE),
    ]
    return Section("", blocks)


def _budget_sections(run: Crossfloat) -> list[Section]:
    coefficient = n.units().coefficient
    budgets = (
        ("Δb", run.delta_b_budget, coefficient),
        ("A₀", run.a0_budget, relative_to(estimate(run.a0))),
        ("λ", run.lambda_budget, coefficient),
    )
    sections = [
        Section(
            f"Budget of {name}", budget_tables(rows, unit, f"The contributions to the standard uncertainty of {name}.")
        )
        for name, rows, unit in budgets
        if rows
    ]
    small = small_rows_text(*(rows for _, rows, _ in budgets))
    return [*sections, Section("", [*small, left_out_text(run.exact)])]


def _data(run: Crossfloat) -> dict[str, Any]:
    means = run.means
    data = fit_data(run) | {
        "a0_budget": terms_data(run.a0_budget, "m2"),
        "lambda_budget": terms_data(run.lambda_budget, "per_pa"),
        "left_out": [*run.exact, *run.unused],
        "means": n.records(
            pressure_pa=means.pressures,
            area_m2=means.values,
            u_a_m2=means.type_a,
            u_b_m2=means.type_b,
            u_m2=means.u,
            readings=means.counts,
        ),
        "readings": n.records(
            row=run.rows,
            pressure_pa=run.pressures,
            area_m2=run.areas,
            residual_m2=run.residuals,
            series=run.series,
            direction=run.directions or [None] * len(run.rows),
            outlier=run.fit.wild_readings,
        ),
    }
    if run.ratio and run.ratio_means:
        names = {A0: "area_ratio", LAMBDA: "delta_b_per_pa"}
        for key in (key for key in names if key in run.ratio.parameters):
            found, name = run.ratio.parameters[key].interval, names[key]
            data |= {name: found.value, f"u_{name}": found.u, f"expanded_{name}": found.expanded}
        data["ratios"] = n.records(pressure_pa=means.pressures, ratio=run.ratio_means.values, u=run.ratio_means.u)
        data["delta_b_budget"] = terms_data(run.delta_b_budget, "per_pa")
    return data


def outcome(run: Crossfloat) -> Outcome:
    picture = fit_picture(run.fit)
    sections = [Section("", [*fit_blocks(run), _means_table(run.means), picture])]
    if run.ratio and run.ratio_means:
        title = "The test gauge, taking the reference's area and λ as known"
        sections = [_twins_section(run.ratio, run.ratio_means), replace(sections[0], title=title)]
        picture = fit_picture(run.ratio, RATIO_CHANGE)
    measured = Outcome(
        title=f"{run.name}: cross-float",
        data=_data(run),
        sections=[*sections, *_budget_sections(run), Section("Readings", [_readings_table(run)])],
        warnings=run.warnings,
        table=_table_for_fit(run.means),
        picture=picture,
        documents=run.documents,
    )
    return with_verdict(measured, run.verdict)
