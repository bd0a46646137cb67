"""Fits, cross-floats and verdicts, for reading, as plots and as JSON."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from geometries.arrays import Array
from studies.bench.against import Verdict
from studies.bench.areas import Areas
from studies.bench.crossfloat import Crossfloat, Means
from studies.bench.fitting import Fit
from studies.figures.curves import PRESSURE
from studies.figures.style import GREY, PALE, dots, finish, look, panels, single
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Notes, Outcome, Picture, Section, Series, Table, Text
from studies.uncertainty.sources import (
    Term,
    Uncertain,
    coverage_factor,
    estimate,
    standard,
    terms,
    terms_data,
    terms_table,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_EQUATIONS = {"linear": "A₀(1 + λp)", "constant": "A₀", "quadratic": "A₀(1 + λp + cp²)", "tare": "A₀(1 + λp) + F/p"}


def stated(number: Uncertain, unit: str = n.COEFFICIENT, scale: float = n.COEFFICIENT_SCALE) -> str:
    return n.expanded(estimate(number), standard(number), coverage_factor(number), unit, scale)


def _covariance(fit: Fit) -> Array:
    from GTC import get_covariance

    numbers = list(fit.parameters.values())
    return np.array([[get_covariance(one, other) for other in numbers] for one in numbers])


def _plot_fit(fit: Fit, name: str, ax: Axes) -> Axes:
    """The band is one standard uncertainty of the fitted curve about its own value at mid-range."""
    level, pressures = estimate(fit.a0), np.linspace(fit.pressures.min(), fit.pressures.max(), 40)
    curve, pivot = [fit.at(float(p)) for p in pressures], fit.at(float(fit.pressures.mean()))
    middle, u = (
        (np.array([estimate(value) for value in curve]) / level - 1) * 1e6,
        np.array([standard(value - pivot) for value in curve]) / level * 1e6,
    )
    ax.fill_between(pressures / 1e6, middle - u, middle + u, color=PALE, linewidth=0, label="u of the shape")
    ax.plot(pressures / 1e6, middle, color="black", linewidth=0.8, label="fit")
    ax.plot(fit.pressures / 1e6, (fit.areas / level - 1) * 1e6, **dots(0), label="measured")
    return finish(ax, PRESSURE, (name, "ppm"))


def _plot_residuals(fit: Fit, ax: Axes) -> Axes:
    residuals = fit.residuals / estimate(fit.a0) * 1e6
    ax.axhline(0, color=GREY, linewidth=0.6)
    ax.plot(fit.pressures / 1e6, residuals, **dots(0))
    if fit.outliers:
        ax.plot(
            fit.pressures[fit.outliers] / 1e6,
            residuals[fit.outliers],
            **dots(1),
            markersize=10,
            markerfacecolor="none",
            label="outlier, kept",
        )
    return finish(ax, PRESSURE, ("residual", "ppm"))


def fit_picture(fit: Fit, name: str = "(A/A₀ − 1)") -> Picture:
    return panels("The fit and its residuals.", [partial(_plot_fit, fit, name), partial(_plot_residuals, fit)])


def _fit_blocks(fit: Fit, u: float) -> list[Block]:
    """`u` is the mean standard uncertainty of the points."""
    a0, facts = estimate(fit.a0), [("A₀", stated(fit.a0, "mm²", 1e-6))]
    named = (
        ("λ", fit.lambda_, n.COEFFICIENT, n.COEFFICIENT_SCALE),
        ("c", fit.quadratic, "10⁻⁹/MPa²", 1e-21),
        ("F", fit.tare, "mN", 1e-3),
    )
    facts += [(name, stated(number, unit, scale)) for name, number, unit, scale in named if number is not None]
    covariance = _covariance(fit)
    if fit.lambda_ is not None and covariance[0, 0] * covariance[1, 1]:
        facts.append(
            ("Correlation of A₀ and λ", f"{covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1]):+.3f}")
        )
    facts.append(("Scatter about the fit", f"{fit.scatter / a0 * 1e6:.2g} ppm, with {fit.dof} degrees of freedom"))
    facts.append(
        (
            "u of a fitted area",
            f"{np.hypot(fit.scatter, u) / a0 * 1e6:.3g} ppm: the scatter and the points' own u, in quadrature",
        )
    )
    return [Headline(f"A = {_EQUATIONS[fit.form]}, {'weighted' if fit.weighted else 'unweighted'}"), Facts(facts)]


def _fit_data(fit: Fit, u: float) -> dict[str, Any]:
    data: dict[str, Any] = {"form": fit.form, "weighted": fit.weighted, "lambda_per_pa": None}
    for key, number in fit.parameters.items():
        data |= {key: estimate(number), f"u_{key}": standard(number)}
    return data | {
        "parameters": list(fit.parameters),
        "covariance": _covariance(fit),
        "coverage_factors": [coverage_factor(number) for number in fit.parameters.values()],
        "degrees_of_freedom": fit.dof,
        "scatter_m2": fit.scatter,
        "u_fitted_area_m2": np.hypot(fit.scatter, u),
        "points": n.records(
            pressure_pa=fit.pressures,
            area_m2=fit.areas,
            residual_m2=fit.residuals,
            outlier=(i in fit.outliers for i in range(len(fit.areas))),
        ),
    }


def _outlier_warnings(fit: Fit) -> list[str]:
    return [
        f"The point at {n.mpa(fit.pressures[i])} lies {fit.residuals[i] / estimate(fit.a0) * 1e6:+.1f} ppm from "
        "the fit, far beyond the others. It is kept; check it."
        for i in fit.outliers
    ] + fit.warnings


def fit_outcome(table: Areas, fit: Fit) -> Outcome:
    u, picture = float(table.u.mean()), fit_picture(fit)
    rows = Table(
        [
            n.pressures(fit.pressures, "pressure", ".7g"),
            n.areas(fit.areas, "area"),
            n.ppm("u", table.u / fit.areas, ".3g"),
            n.ppm("residual", fit.residuals / estimate(fit.a0), "+.2f"),
        ]
    )
    note = [Text("The column u is taken as shared by all points, so it does not average away.")] * bool(
        table.independent is None and u
    )
    sections = [Section("", [*_fit_blocks(fit, u), *note, rows, picture])]
    return Outcome(
        f"{table.document.label}: fit",
        _fit_data(fit, u),
        sections,
        [*table.warnings, *_outlier_warnings(fit)],
        rows,
        picture,
        [table.document],
    )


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


def crossfloat_outcome(run: Crossfloat) -> Outcome:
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
    data = {"name": name} | _fit_data(fit, combined.mean()) | {"a0_budget": terms_data(_budget(run, fit.a0), "m2")}
    data["means"] = n.records(
        pressure_pa=means.pressures,
        area_m2=values,
        u_a_m2=means.type_a,
        u_b_m2=type_b,
        u_m2=combined,
        readings=means.counts,
    )
    data["readings"] = n.records(row=run.rows, pressure_pa=run.pressures, area_m2=run.areas)
    sections = [Section("", [*_fit_blocks(fit, combined.mean()), table, picture])]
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
        [*run.warnings, *_outlier_warnings(fit)],
        table,
        picture,
        [run.session.document],
    )


def _plot_verdict(verdict: Verdict, ax: Axes) -> Axes:
    for index, number in enumerate((verdict.measured, verdict.computed)):
        half = coverage_factor(number) * standard(number) / n.COEFFICIENT_SCALE
        ax.errorbar(
            estimate(number) / n.COEFFICIENT_SCALE,
            -index,
            xerr=half,
            marker="os"[index],
            color=look(index)["color"],
            capsize=4,
        )
    ax.set_yticks([0, -1], ["measured", "computed"])
    ax.set_ylim(-1.6, 0.6)
    return finish(ax, (verdict.symbol, n.COEFFICIENT), ("", ""))


def with_verdict(outcome: Outcome, verdict: Verdict) -> Outcome:
    """A measurement's outcome, led by its comparison with the model."""
    symbol, found, warnings = verdict.symbol, verdict.inference, list(verdict.warnings)
    facts = [
        ("Design", verdict.design.name),
        (f"Measured {symbol}", stated(verdict.measured)),
        (f"Computed {symbol}", stated(verdict.computed)),
    ]
    key = "delta_b" if symbol == "Δb" else "b"
    data: dict[str, Any] = {
        "design": verdict.design.name,
        "quantity": key,
        "normalised_error": verdict.normalised_error,
        "agrees": verdict.agrees,
    }
    for name, number in (("measured", verdict.measured), ("computed", verdict.computed)):
        data |= {f"{name}_per_pa": estimate(number), f"u_{name}_per_pa": standard(number)}
    if coverage_factor(verdict.measured) * standard(verdict.measured) > abs(estimate(verdict.computed)) > 0:
        warnings.append(
            f"The measurement's expanded uncertainty exceeds the computed {symbol} itself, so agreement says little."
        )
    if found:
        value = found.value
        data["inferred"] = {
            "key": found.key,
            "value": value,
            "u": None if value is None else value.u,
            "unit": found.given.kind.si,
        }
        implied = f"no value from {found.span[0].text} to {found.span[1].text} gives the measured {symbol}"
        if value is not None:
            implied = (
                f"{n.expanded(value.number, value.u / value.scale, 2, value.unit)}; the design has {found.given.text}"
            )
        facts += [("Inferred input", found.key), ("Implied value", implied)]
    agreement = "Model and measurement agree" if verdict.agrees else "Model and measurement do not agree"
    picture = single(
        f"Measured and computed {symbol}, with their expanded uncertainties.", partial(_plot_verdict, verdict), 0.22
    )
    first = Section(
        "",
        [
            Headline(f"{agreement}: the normalised error is {verdict.normalised_error:+.2f}, and the limit is 1."),
            Facts(facts),
            picture,
        ],
    )
    measured, *rest = outcome.sections
    return replace(
        outcome,
        data=outcome.data | {"against": data},
        sections=[
            first,
            replace(measured, title="Measurement"),
            *rest,
            Section("The model's assumptions", [Notes(verdict.assumptions)]),
        ],
        warnings=[*outcome.warnings, *warnings],
        documents=[*outcome.documents, verdict.design.document],
        status=0 if verdict.agrees else 1,
    )
