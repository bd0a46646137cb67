"""Inputs that can be computed with, and that no real measurement has."""

from collections.abc import Sequence

import numpy as np

from geometries.remarks import Remark
from studies.bench.files import BenchFile
from studies.bench.inputs import Inputs, Row

_FAR_FROM_REFERENCE = 15.0
"""In kelvin. A room's temperature that is read in the wrong one of °C and °F is off by over 20."""
_DRIEST_ROOM = 0.01
_COULD_ADD = ("height", ".mass", "trim_mass", "cell")
"""Keys that a user may expect to be added to their column, as a level is to a float position."""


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


def doubts(file: BenchFile, inputs: Inputs, rows: Sequence[Row]) -> list[str]:
    """To be asked once the rows have been reduced, when it is known which inputs count."""
    return [*_temperatures(file, inputs, rows), *_humidity(inputs, rows), *_replaced_values(inputs, rows)]
