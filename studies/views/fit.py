"""A fit, for reading, as plots and as JSON."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from geometries.arrays import Array
from studies.bench.areas import Areas
from studies.bench.fit import AreaFit
from studies.bench.fitting import Fit
from studies.figures.curves import PRESSURE
from studies.figures.style import GREY, PALE, dots, finish, panels
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Outcome, Picture, Section, Table, Text
from studies.uncertainty.sources import (
    Uncertain,
    coverage_factor,
    estimate,
    standard,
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


def fit_blocks(fit: Fit, u: float) -> list[Block]:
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


def fit_data(fit: Fit, u: float) -> dict[str, Any]:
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


def outlier_warnings(fit: Fit) -> list[str]:
    return [
        f"The point at {n.mpa(fit.pressures[i])} lies {fit.residuals[i] / estimate(fit.a0) * 1e6:+.1f} ppm from "
        "the fit, far beyond the others. It is kept; check it."
        for i in fit.outliers
    ] + fit.warnings


def _outcome(table: Areas, fit: Fit) -> Outcome:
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
    sections = [Section("", [*fit_blocks(fit, u), *note, rows, picture])]
    return Outcome(
        f"{table.document.label}: fit",
        fit_data(fit, u),
        sections,
        [*table.warnings, *outlier_warnings(fit)],
        rows,
        picture,
        [table.document],
    )


def outcome(result: AreaFit) -> Outcome:
    from studies.views.verdict import with_verdict

    measured = _outcome(result.table, result.fit)
    return with_verdict(measured, result.verdict) if result.verdict else measured
