"""What `fit` and `crossfloat` have in common: the attributes of their results, and what a fit should warn of."""

from dataclasses import dataclass, field

import numpy as np

from geometries.arrays import Array
from geometries.display_units import PPM, DisplayUnits
from geometries.remarks import Remark
from studies.bench.against import Verdict
from studies.bench.doubts import doubts_of_fit
from studies.bench.fitting import A0, LAMBDA, Fit
from studies.bench.intervals import Interval
from studies.form.descriptions import Measurement
from studies.uncertainty.sources import Uncertain, estimate


@dataclass(frozen=True, eq=False, repr=False)
class Fitted(Measurement):
    """`a0` and `lambda_` are GTC numbers. Take their 95 % half-widths from `expanded_a0` and `expanded_lambda`."""

    fit: Fit
    rows: Array = field(repr=False)
    """Each reading's row in its file."""
    u_fitted_area: float = field(repr=False)
    """Driver's figure for one fitted area: the scatter and the points' mean uncertainty, in quadrature."""
    notes: list[str] = field(repr=False)
    verdict: Verdict | None = field(repr=False)

    def __repr__(self) -> str:
        shown = ("name", "a0", "expanded_a0", "lambda_", "expanded_lambda", "warnings")
        return f"{type(self).__name__}({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

    @property
    def a0(self) -> Uncertain:
        return self.fit.a0

    @property
    def lambda_(self) -> Uncertain | None:
        return self.fit.lambda_

    @property
    def expanded_a0(self) -> float:
        return self.fit.parameters[A0].interval.expanded

    @property
    def expanded_lambda(self) -> float | None:
        return None if self.lambda_ is None else self.fit.parameters[LAMBDA].interval.expanded

    @property
    def pressures(self) -> Array:
        """Of each reading, as are `areas`, `residuals` and `series`."""
        return self.fit.readings.pressures

    @property
    def areas(self) -> Array:
        return self.fit.readings.estimates

    @property
    def residuals(self) -> Array:
        return self.fit.reading_residuals

    @property
    def series(self) -> list[str]:
        layout = self.fit.readings.layout
        return [layout.series_names[number] for number in layout.series]

    @property
    def directions(self) -> list[str] | None:
        descending = self.fit.readings.layout.descending
        return None if descending is None else ["down" if down else "up" for down in descending]

    @property
    def reproducibility(self) -> float | None:
        """The relative standard deviation between series, beyond the scatter within them."""
        return self.fit.model.components.between_series

    @property
    def hysteresis(self) -> Interval | None:
        """The relative area on the way down less that on the way up."""
        return self.fit.model.hysteresis


def _outlier_warnings(fit: Fit, rows: Array, units: DisplayUnits) -> list[str]:
    layout, pressures = fit.readings.layout, fit.readings.pressures
    residuals = fit.reading_residuals / estimate(fit.a0)

    def far_off(pressure: float, residual: float, row: int | None) -> Remark:
        def wording(shown: DisplayUnits) -> str:
            place = shown.pressure.text(pressure)
            subject, at = (f"The point at {place}", "") if row is None else (f"Row {row}", f" at {place}")
            size = PPM.error(residual, signed=True)
            return f"{subject} lies {size} from the fit{at}, far beyond the others. It is kept; check it."

        return Remark("outlier", wording, units)

    loads, mean_residuals = layout.means(pressures), layout.means(residuals)
    return [
        *(far_off(pressures[index], residuals[index], int(rows[index])) for index in fit.model.wild_readings),
        *(far_off(loads[load], mean_residuals[load], None) for load in fit.model.wild_loads),
    ]


def fit_warnings(fit: Fit, rows: Array, units: DisplayUnits) -> list[str]:
    layout, warnings = fit.readings.layout, [*_outlier_warnings(fit, rows, units), *doubts_of_fit(fit)]
    if fit.birge_ratio and fit.birge_ratio > 1.5:
        text = (
            f"The scatter is {fit.birge_ratio:.1f} times what the stated uncertainties allow, so the scatter is used."
        )
        warnings.append(Remark("scatter-beyond-stated", text))
    if layout.series_source != "column" and len(layout.series_names) > 1:
        each = ", each up and down" if layout.series_source == "cycles" else ""
        starts = [str(rows[np.argmax(layout.series == number)]) for number in range(len(layout.series_names))]
        listed = ", ".join(starts[:8]) + (", ..." if len(starts) > 8 else "")
        text = (
            f"From the order of the loads, the readings are taken as {len(starts)} series{each}, starting at rows "
            f"{listed}. If that is wrong, add a column named series."
        )
        warnings.append(Remark("series-recognised", text))
    if len(layout.counts) == len(fit.parameters):
        text = (
            "The curve passes through the mean of every load, so an error in a load cannot show, and is not in the "
            "uncertainty. Add more loads."
        )
        warnings.append(Remark("too-few-loads", text))
    if fit.model.chance_of_closeness < 0.005 and not fit.uses_stated:
        text = (
            "The means of the loads lie much closer to the curve than their repeats explain, so the uncertainty "
            "from the scatter may be too small. Add more loads."
        )
        warnings.append(Remark("closer-than-repeats", text))
    if layout.descending is not None and fit.model.hysteresis is None:
        text = "The column direction gives no hysteresis. That needs several loads, each read on the way up and down."
        warnings.append(Remark("unused-column", text))
    return warnings


def fit_notes(fit: Fit) -> list[str]:
    """What the reader should know of how the uncertainty was found."""
    notes: list[str] = []
    if fit.readings.layout.series_column_unused:
        text = "The column of series only numbers the rows or the loads, so it is not used to group them."
        notes.append(Remark("series-are-labels", text))
    if not fit.model.effects and not fit.readings.effects:
        text = "The readings are one series, so what changes from one series to the next is not in the uncertainty."
        notes.append(Remark("one-series", text))
    if fit.model.hysteresis is not None:
        notes.append(Remark("both-directions", "The fit is to both directions together; hysteresis is not added to u."))
    components = fit.model.components
    if (
        not fit.weighted
        and components.in_force / fit.readings.pressures.min() > 2 * components.relative
        and fit.model.is_uneven
    ):
        notes.append(
            Remark("scatter-in-force", "The low loads scatter most. --weighted would make better use of the rest.")
        )
    return notes
