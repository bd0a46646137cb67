"""The figures of a fit: the curve, the residuals by series, and the model beside the measurement."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from geometries.display_units import PPM
from studies.bench.against import Verdict
from studies.bench.fitting import Fit
from studies.figures.layout import is_narrow
from studies.figures.style import (
    BLUE,
    GREY,
    MOST_IN_LEGEND,
    PALE,
    VERMILION,
    dots,
    finish,
    literal,
    look,
    panels,
    single,
)
from studies.output import notation as n
from studies.output.blocks import Picture
from studies.uncertainty.sources import estimate

if TYPE_CHECKING:
    from matplotlib.axes import Axes

AREA_CHANGE, RATIO_CHANGE = "(A/A₀ − 1)", "change of area ratio"
_BARS: dict[str, Any] = {"capsize": 2.5, "elinewidth": 0.8, "markersize": 4}


def _plot_fit(fit: Fit, name: str, ax: Axes) -> Axes:
    unit, level, layout = n.units().pressure, estimate(fit.a0), fit.readings.layout
    pressures = np.linspace(fit.pressures.min(), fit.pressures.max(), 40)
    curve, u = PPM.of(fit.curve(pressures) / level - 1), PPM.of(fit.u_of_shape(pressures) / level)
    ax.fill_between(unit.of(pressures), curve - u, curve + u, color=PALE, linewidth=0, label="u of the shape")
    ax.plot(unit.of(pressures), curve, color="black", linewidth=0.8, label="fit")
    loads, means = layout.means(fit.readings.pressures), layout.means(fit.readings.estimates) / level - 1
    ax.errorbar(unit.of(loads), PPM.of(means), PPM.of(fit.u_of_means), **dots(0), **_BARS, label="measured ± u")
    return finish(ax, ("P", unit), (name, PPM))


def _plot_residuals(fit: Fit, ax: Axes) -> Axes:
    """Each series has a mark of its own, which is open on the way down."""
    layout, unit = fit.readings.layout, n.units().pressure
    pressures, residuals = unit.of(fit.readings.pressures), PPM.of(fit.reading_residuals / estimate(fit.a0))
    down = np.zeros(len(residuals), bool) if layout.descending is None else layout.descending
    ax.axhline(0, color=GREY, linewidth=0.6)
    is_named = 1 < len(layout.series_names) <= MOST_IN_LEGEND
    for number, name in enumerate(layout.series_names):
        own, style = layout.series == number, look(number, marked=True, linestyle="none", markersize=4)
        label = literal(f"series {name}" if name.isdigit() or len(name) < 3 else name[:20]) if is_named else None
        if is_named:
            ax.plot(pressures[own], residuals[own], color=style["color"], linewidth=0.4, alpha=0.6)
        ax.plot(pressures[own & ~down], residuals[own & ~down], **style, label=label)
        ax.plot(pressures[own & down], residuals[own & down], **style, markerfacecolor="white")
    if down.any():
        ax.plot([], [], "o", color=GREY, markerfacecolor="white", markersize=4, label="way down")
    if (wild := fit.wild_readings).any():
        ax.plot(
            pressures[wild],
            residuals[wild],
            "o",
            color="black",
            markersize=10,
            markerfacecolor="none",
            label="outlier, kept",
        )
    return finish(ax, ("P", unit), ("residual", PPM))


def fit_picture(fit: Fit, name: str = AREA_CHANGE) -> Picture:
    what = "area" if name == AREA_CHANGE else "ratio of the areas"
    by_series = ", by series" if len(fit.readings.layout.series_names) > 1 else ""
    caption = (
        f"The {what} with its fit, and the residual of each reading{by_series}. "
        "Bars and band leave out what moves all points alike."
    )
    return panels(caption, [partial(_plot_fit, fit, name), partial(_plot_residuals, fit)])


def _state_slopes(verdict: Verdict, ax: Axes, is_rising: bool) -> None:
    """In the upper corner that the curve leaves free."""
    unit = n.units().coefficient
    lines = [
        f"measured {verdict.symbol} = {n.plus_minus(estimate(verdict.measured), verdict.expanded_measured, unit)}",
        f"model {verdict.symbol} = {n.plus_minus(estimate(verdict.computed), verdict.expanded_computed, unit)}",
        f"normalised error {verdict.normalised_error:+.2f}",
    ]
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + (0.4 if is_narrow(ax.figure) else 0.12) * (high - low))
    ax.text(
        0.02 if is_rising else 0.98,
        0.97,
        "\n".join(lines).replace("-", "−"),
        transform=ax.transAxes,
        ha="left" if is_rising else "right",
        va="top",
        fontsize="small",
        linespacing=1.4,
        bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 1},
    )


def _plot_curves(verdict: Verdict, ax: Axes) -> Axes:
    curves, unit = verdict.curves, n.units().pressure
    pressures, model, band = unit.of(curves.pressures), PPM.of(curves.computed), PPM.of(curves.expanded_computed)
    ax.fill_between(
        pressures, model - band, model + band, color=VERMILION, alpha=0.22, linewidth=0, label="model's 95 % band"
    )
    ax.plot(pressures, model, color=VERMILION, linewidth=1.1, label="model")
    ax.errorbar(
        pressures, PPM.of(curves.measured), PPM.of(curves.expanded_measured), **dots(0), **_BARS, label="measured, 95 %"
    )
    _state_slopes(verdict, ax, is_rising=model[-1] >= model[0])
    return finish(ax, ("P", unit), (RATIO_CHANGE if verdict.symbol == "Δb" else AREA_CHANGE, PPM))


def _plot_slopes(verdict: Verdict, ax: Axes) -> Axes:
    unit = n.units().coefficient
    for place, (number, expanded, colour, marker) in enumerate(
        [
            (verdict.measured, verdict.expanded_measured, BLUE, "o"),
            (verdict.computed, verdict.expanded_computed, VERMILION, "s"),
        ]
    ):
        ax.errorbar(unit.of(estimate(number)), -place, xerr=unit.of(expanded), marker=marker, color=colour, capsize=4)
    ax.set_yticks([0, -1], ["measured", "computed"])
    ax.set_ylim(-1.6, 0.6)
    return finish(ax, (verdict.symbol, unit), ("", ""))


def curves_picture(verdict: Verdict) -> Picture:
    caption = (
        "The measured means and the model's curve, which is shifted to their mean, since only the slopes are compared. "
        "The band holds the design's inputs and the model's assumptions."
    )
    return single(caption, partial(_plot_curves, verdict), 0.55)


def slopes_picture(verdict: Verdict) -> Picture:
    return single(
        f"Measured and computed {verdict.symbol}, with their 95 % intervals.", partial(_plot_slopes, verdict), 0.22
    )
