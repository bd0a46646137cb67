"""Numbers and units as a reader sees them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

from geometries.display_units import STANDARD_UNITS, DisplayUnits, Unit
from geometries.errors import InputError
from geometries.reading.fields import fold
from studies.output.blocks import Series

COEFFICIENT = "10⁻⁶/MPa"
COEFFICIENT_SCALE = 1e-12
_OTHER_NAME = "10⁻¹²/Pa"
MM_PER_MINUTE = 1e-3 / 60


_shown_in = ContextVar("shown_in", default=STANDARD_UNITS)


def units() -> DisplayUnits:
    """The units in which results are being shown just now."""
    return _shown_in.get()


@contextmanager
def showing(chosen: DisplayUnits) -> Iterator[None]:
    """Text, tables and figures that are made within use these units. Other threads keep their own."""
    token = _shown_in.set(chosen)
    try:
        yield
    finally:
        _shown_in.reset(token)


def chosen_units(written: DisplayUnits, si: bool = False, unit: str | None = None) -> DisplayUnits:
    """The units of the user's own file, unless `--si` or `--unit` asks for others."""
    chosen = STANDARD_UNITS if si else written
    return chosen if unit is None else replace(chosen, coefficient=Unit(coefficient_unit(unit), COEFFICIENT_SCALE))


def series(name: str, values: Iterable[Any], unit: Unit, format: str = ".6g") -> Series:
    """A column of values in SI, shown in a unit."""
    return Series(name, list(values), unit.name, unit.scale, format)


def coefficient_unit(choice: str) -> str:
    """The user's pick of the two names for one unit."""
    if "mpa" in fold(choice):
        return COEFFICIENT
    if fold(choice).endswith("pa"):
        return _OTHER_NAME
    raise InputError(f'unit "{choice}" is not known. Use 1e-6/MPa or 1e-12/Pa.')


def relabel(text: str, unit: str) -> str:
    return text.replace(COEFFICIENT, unit)


def decimals(u: float, digits: int = 2) -> int:
    """The decimal place of the last of an uncertainty's significant digits."""
    return digits - 1 - int(f"{u:.{digits - 1}e}".partition("e")[2])


def rounded(value: float, u: float, digits: int = 2) -> str:
    """A value to the last place that its uncertainty shows (JCGM 100, 7.2.6)."""
    if not u > 0 or not math.isfinite(u):
        return f"{value:.10g}"
    places = min(decimals(u, digits), 14)
    return f"{round(value, places) + 0:.{max(places, 0)}f}"


def concise(value: float, u: float) -> tuple[str, str]:
    """A value and its uncertainty, both rounded; very small ones share a power of ten."""
    size = max(abs(value), u)
    power = math.floor(math.log10(size)) if 0 < size < 1e-3 else 0
    value, u, suffix = value / 10.0**power, u / 10.0**power, f"e{power}" * bool(power)
    return rounded(value, u) + suffix, rounded(u, u) + suffix


def with_unit(number: str, unit: str) -> str:
    return f"{number} × {unit}" if unit.startswith("10") else f"{number} {unit}".strip()


def plus_minus(value: float, u: float, unit: str, scale: float = 1.0) -> str:
    return with_unit(f"({rounded(value / scale, u / scale)} ± {rounded(u / scale, u / scale)})", unit)


def expanded(value: float, u: float, k: float, unit: str, scale: float = 1.0) -> str:
    """The value with its expanded uncertainty, the coverage factor and the standard uncertainty."""
    return f"{plus_minus(value, k * u, unit, scale)}, k = {k:.3g}; u = {with_unit(rounded(u / scale, u / scale), unit)}"


def coefficient(value: float, format: str = ".4g") -> str:
    return units().coefficient.text(value, format)


def to_its_error(value: float, error: float) -> str:
    """A computed coefficient with no more digits than its numerical error allows."""
    error = max(error, 1e-5 * abs(value))
    unit = units().coefficient
    return unit.attach(rounded(value / unit.scale, error / unit.scale, 1))


def mpa(pressure: float) -> str:
    return f"{pressure / 1e6:.6g} MPa"


def mm2(area: float) -> str:
    return f"{area * 1e6:.9g} mm²"


def pressures(values: Iterable[Any], name: str = "P", format: str = ".6g") -> Series:
    return series(name, values, units().pressure, format)


def areas(values: Iterable[Any], name: str = "A") -> Series:
    return series(name, values, units().area, "#.10g")


def coefficients(name: str, values: Iterable[Any], format: str = ".4f") -> Series:
    return series(name, values, units().coefficient, format)


def ppm(name: str, values: Iterable[Any], format: str = ".2f") -> Series:
    return Series(name, list(values), "ppm", 1e-6, format)


def nanometres(name: str, values: Iterable[Any], format: str = ".0f") -> Series:
    return Series(name, list(values), "nm", 1e-9, format)


def millimetres(name: str, values: Iterable[Any], format: str = ".2f") -> Series:
    return Series(name, list(values), "mm", 1e-3, format)


def fall_rates(values: Iterable[Any]) -> Series:
    return series("fall rate", values, units().fall_rate, ".3g")


def gaps(name: str, values: Iterable[Any]) -> Series:
    """Clearances, displacements and form errors, to about a nanometre."""
    return series(name, values, units().gap, ".0f" if units().gap.scale < 5e-9 else ".1f")


def lengths(name: str, values: Iterable[Any], decimals_in_mm: int = 2) -> Series:
    more_decimals = round(math.log10(units().length.scale / 1e-3))
    return series(name, values, units().length, f".{decimals_in_mm + more_decimals}f")


def records(**columns: Iterable[Any]) -> list[dict[str, Any]]:
    """Columns as a list of rows, for JSON."""
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def span(values: Sequence[float]) -> str:
    return mpa(values[0]) if len(values) == 1 else f"{min(values) / 1e6:.6g} to {mpa(max(values))}"
