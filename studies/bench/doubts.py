"""Inputs and results that are within their bounds, and that no real measurement has."""

from collections.abc import Sequence

import numpy as np

from geometries.remarks import Remark
from studies.bench.files import BenchFile
from studies.bench.fitting import LAMBDA, Fit
from studies.bench.inputs import Inputs, Row
from studies.bench.room import Extent
from studies.uncertainty.sources import estimate

_FAR_FROM_REFERENCE = 15.0
"""In kelvin. A room's temperature that is read in the wrong one of °C and °F is off by over 20."""
_DRIEST_ROOM = 0.01
_COULD_ADD = ("height", ".mass", "trim_mass", "cell")
"""Keys that a user may expect to be added to their column, as a level is to a float position."""
_WIDEST_SPREAD = 0.005
"""Of the areas of one run, relative. A steel unit distorts by about 0.3 % at 1 GPa."""
_LARGEST_LAMBDA = 2e-10
"""In 1/Pa: the most that a known gauge's key `distortion` takes."""
_LIGHTEST_LIQUID = 500.0
_LIGHTEST_GAS, _DENSE_HYDROGEN = 4e-7, 30.0
"""Half of ideal hydrogen's kg/m³ for each Pa, up to a density that the real gas exceeds."""


def _values(inputs: Inputs, key: str, rows: Sequence[Row]) -> list[float]:
    """Those that were used, from the column or else from the key."""
    if key in inputs.columns_used:
        return [row[key] for row in rows]
    return [float(inputs.given[key])] if key in inputs.keys_used and key in inputs.given else []


def _temperatures(file: BenchFile, inputs: Inputs, rows: Sequence[Row]) -> list[str]:
    warnings: list[str] = []
    for side in file.gauges:
        reference = inputs.given[f"{side}.reference_temperature"]
        farthest = max((abs(value - reference) for value in _values(inputs, f"{side}.temperature", rows)), default=0)
        if farthest > _FAR_FROM_REFERENCE:
            text = (
                f"{side}.temperature is up to {farthest:.0f} K from {side}.reference_temperature, {reference.text}. "
                "Check both, and whether they are in °C or °F."
            )
            warnings.append(Remark("implausible-reading", text))
    return warnings


def _humidity(inputs: Inputs, rows: Sequence[Row]) -> list[str]:
    highest = max(_values(inputs, "site.humidity", rows), default=0)
    if not 0 < highest <= _DRIEST_ROOM:
        return []
    text = f"The humidity is at most {100 * highest:.3g} %, which no room has. Did you mean {1e4 * highest:.3g} %?"
    return [Remark("implausible-reading", text)]


def _replaced_values(inputs: Inputs, rows: Sequence[Row]) -> list[str]:
    """Of keys that lend a column their uncertainty, and whose value is neither zero nor like the column's."""
    warnings: list[str] = []
    for key, value in inputs.given.items():
        if not (key.endswith(_COULD_ADD) and key in inputs.columns_used and value and value.u):
            continue
        column = np.array(_values(inputs, key, rows))
        if not column.min() - 3 * value.u <= value <= column.max() + 3 * value.u:
            text = (
                f"Of {key} = {value.text} only the uncertainty is used: a column of the readings replaces its value, "
                "and is not added to it. Give the whole value in the column."
            )
            warnings.append(Remark("unused-key", text))
    return warnings


def _fluid_density(inputs: Inputs, extent: Extent) -> list[str]:
    """A gas's density follows the pressure, and the key holds one value."""
    density = inputs.given.get("site.fluid_density")
    if density is None or not extent.column or density >= _LIGHTEST_LIQUID:
        return []
    remedy = 'Name a gas, as in site.fluid = "nitrogen"; for a liquid, check the unit.'
    if density < min(_LIGHTEST_GAS * extent.lowest, _DENSE_HYDROGEN):
        text = f"site.fluid_density is {density.text}, and no fluid is so light at the pressure in the line. {remedy}"
    elif extent.highest > 1.2 * extent.lowest:
        text = f"site.fluid_density is {density.text}, which is a gas's, and is used at every pressure. {remedy}"
    else:
        return []
    return [Remark("implausible-reading", text)]


def _stalled(file: BenchFile, inputs: Inputs, rows: Sequence[Row], extent: Extent) -> list[str]:
    warnings: list[str] = []
    for side in file.gauges:
        jacket, stall, slope = (
            max(_values(inputs, f"{side}.controlled_clearance.{key}", rows), default=0)
            for key in ("jacket_pressure", "stall_pressure", "stall_slope")
        )
        if 0 < stall + max(slope, 0) * extent.highest < jacket:
            text = (
                f"{side}.controlled_clearance.jacket_pressure is above the stall pressure, at which the piston stops "
                "floating. Check both, and their units."
            )
            warnings.append(Remark("implausible-reading", text))
    return warnings


def doubts(file: BenchFile, inputs: Inputs, rows: Sequence[Row], extent: Extent) -> list[str]:
    """To be asked once the rows have been reduced, when it is known which inputs count."""
    return [
        *_temperatures(file, inputs, rows),
        *_humidity(inputs, rows),
        *_fluid_density(inputs, extent),
        *_stalled(file, inputs, rows, extent),
        *_replaced_values(inputs, rows),
    ]


def doubts_of_fit(fit: Fit) -> list[str]:
    """A slip that is the same in every row leaves no outlier, and shows only in the size of the result."""
    areas, slope = fit.readings.estimates, fit.parameters.get(LAMBDA)
    remedy = "Check the units, the residual pressure, and that every piece that floats is counted."
    if (spread := areas.max() / areas.min() - 1) > _WIDEST_SPREAD:
        text = f"The areas differ among themselves by {100 * spread:.2g} %, which is more than a gauge distorts."
    elif slope and fit.lambda_ is not None and abs(estimate(fit.lambda_)) - slope.interval.expanded > _LARGEST_LAMBDA:
        text = "The area changes with pressure far faster than a gauge distorts."
    else:
        return []
    return [Remark("implausible-reading", f"{text} {remedy}")]
