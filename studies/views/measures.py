"""The results of a sweep or a tuning, in the units in force."""

from collections.abc import Iterable, Mapping

from geometries.display_units import Unit
from studies.exploring.measures import MEASURES
from studies.output import notation as n
from studies.output.blocks import Series

_UNCERTAINTIES = ("error", "u_lambda", "u_model", "u_total")


def measure_unit(name: str) -> Unit:
    units = n.units()
    return {"a0": units.area, "min_gap": units.gap, "fall_rate": units.fall_rate}.get(name, units.coefficient)


def measure_series(name: str, values: Iterable[float | None]) -> Series:
    symbol = MEASURES[name].symbol
    if name in _UNCERTAINTIES:
        return n.errors(symbol, values, measure_unit(name))
    if name == "a0":
        return n.series(symbol, values, measure_unit(name), ".9g")
    if name == "min_gap":
        return n.gaps(symbol, values)
    return n.fall_rates(values) if name == "fall_rate" else n.coefficients(symbol, values)


def measures_data(values: Mapping[str, float]) -> dict[str, float]:
    return {MEASURES[name].json: value for name, value in values.items()}
