"""Numbers and units as a reader sees them. Every value is given in SI."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import replace
from typing import Any

from geometries import display_units
from geometries.display_units import PPM, STANDARD_UNITS, DisplayUnits, Unit, last_place
from geometries.remarks import Remark
from geometries.results import Result
from studies.output.blocks import SIGNED_TWO_DIGITS, TWO_DIGITS, Series

# The units in force

_shown_in: ContextVar[DisplayUnits | None] = ContextVar("shown_in", default=None)


def units() -> DisplayUnits:
    """The units in which results are being shown just now."""
    return _shown_in.get() or STANDARD_UNITS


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
    return chosen if unit is None else replace(chosen, coefficient=display_units.coefficient_unit(unit))


def units_of(result: Result, unit: str | None = None) -> AbstractContextManager[None]:
    """For a plot function that users call directly: the result's own units, unless a caller has chosen some."""
    return showing(chosen_units(_shown_in.get() or result.written_units, unit=unit))


def worded(remark: str) -> str:
    """A warning or an assumption in the units in force."""
    shown, standard = units(), STANDARD_UNITS.coefficient
    if isinstance(remark, Remark) and (reworded := remark.in_units(shown)) is not None:
        return reworded
    # A remark that has come from another process has its two fixed wordings alone.
    if isinstance(remark, Remark) and replace(shown, coefficient=standard) != STANDARD_UNITS:
        remark = remark.in_written_units
    if math.isclose(shown.coefficient.scale, standard.scale) and shown.coefficient.name.startswith("10"):
        return remark.replace(standard.name, shown.coefficient.name)  # two names of one unit
    return remark


# Single values


def rounded(value: float, u: float, digits: int = 2) -> str:
    """A value to the last place that its uncertainty shows (JCGM 100, 7.2.6). Both are in the same unit."""
    if not u > 0 or not math.isfinite(u):
        return f"{value:.10g}"
    places = min(last_place(u, digits), 16)
    return f"{round(value, places) + 0:.{max(places, 0)}f}"


def concise(value: float, u: float) -> tuple[str, str]:
    """A value and its uncertainty, both rounded; very small ones share a power of ten."""
    size = max(abs(value), u)
    if not 0 < size < 1e-3:
        return rounded(value, u), rounded(u, u)
    power = math.floor(math.log10(size))
    value, u = value / 10.0**power, u / 10.0**power
    return f"{rounded(value, u)}e{power}", f"{rounded(u, u)}e{power}"


def _unit(unit: Unit | str, scale: float) -> Unit:
    return unit if isinstance(unit, Unit) else Unit(unit, scale)


def with_unit(number: str, unit: str) -> str:
    return Unit(unit, 1.0).attach(number)


def known_to(value: float, u: float, unit: Unit) -> str:
    """A value alone, rounded to the second digit of its uncertainty: 0.128 × 10⁻⁶/MPa."""
    return unit.attach(rounded(value / unit.scale, u / unit.scale))


def plus_minus(value: float, u: float, unit: Unit | str, scale: float = 1.0) -> str:
    """(0.128 ± 0.049) × 10⁻⁶/MPa. `scale` is the size of a unit that is given by its name."""
    unit = _unit(unit, scale)
    value, u = value / unit.scale, u / unit.scale
    return unit.attach(f"({rounded(value, u)} ± {rounded(u, u)})")


def stated(value: float, u: float, unit: Unit, k: float = 2) -> str:
    """As on a certificate, with U = k u: (0.128 ± 0.099) × 10⁻⁶/MPa, k = 2."""
    return f"{plus_minus(value, k * u, unit)}, k = {k:.3g}"


def expanded(value: float, u: float, k: float, unit: Unit | str, scale: float = 1.0) -> str:
    """As `stated`, followed by the standard uncertainty."""
    unit = _unit(unit, scale)
    return f"{stated(value, u, unit, k)}; u = {unit.error(u)}"


def _in_decimals_of(unit: Unit, standard: Unit, format: str) -> str:
    """A format such as ".4f", meant for the standard unit, with the decimals that show as much in another."""
    flags, _, precision = format.partition(".")
    if not precision.endswith("f"):
        return format
    more = math.ceil(math.log10(unit.scale / standard.scale) - 0.5)
    return f"{flags}.{max(int(precision[:-1]) + more, 0)}f"


def coefficient(value: float, format: str = ".4g") -> str:
    unit = units().coefficient
    return unit.text(value, _in_decimals_of(unit, STANDARD_UNITS.coefficient, format))


def to_its_error(value: float, error: float) -> str:
    """A computed coefficient with no more digits than its numerical error allows."""
    error = max(error, 1e-5 * abs(value))
    unit = units().coefficient
    return unit.attach(rounded(value / unit.scale, error / unit.scale, 1))


def pressure(value: float, format: str = ".6g") -> str:
    unit = units().pressure
    return unit.text(value, _in_decimals_of(unit, STANDARD_UNITS.pressure, format))


def area(value: float) -> str:
    return units().area.text(value, ".9g")


def length(value: float, format: str = ".6g") -> str:
    unit = units().length
    return unit.text(value, _in_decimals_of(unit, STANDARD_UNITS.length, format))


def gap(value: float, format: str = ".4g") -> str:
    """A clearance, a displacement or a form error."""
    unit = units().gap
    return unit.text(value, _in_decimals_of(unit, STANDARD_UNITS.gap, format))


def span(values: Sequence[float]) -> str:
    """A range of pressures: 0.1 to 1 MPa."""
    low, high = min(values), max(values)
    if low == high:
        return pressure(high)
    return f"{units().pressure.number(low)} to {pressure(high)}"


# Columns of tables. A format with decimals is meant for the standard unit, and is adapted to the one in force.


def series(name: str, values: Iterable[Any], unit: Unit, format: str = ".6g") -> Series:
    return Series(name, list(values), unit.name, unit.scale, format)


def errors(name: str, values: Iterable[Any], unit: Unit, signed: bool = False) -> Series:
    """Errors, uncertainties or contributions, each to two digits."""
    return series(name, values, unit, SIGNED_TWO_DIGITS if signed else TWO_DIGITS)


def pressures(values: Iterable[Any], name: str = "P", format: str = ".6g") -> Series:
    unit = units().pressure
    return series(name, values, unit, _in_decimals_of(unit, STANDARD_UNITS.pressure, format))


def areas(values: Iterable[Any], name: str = "A") -> Series:
    return series(name, values, units().area, "#.10g")


def coefficients(name: str, values: Iterable[Any], format: str = ".4f") -> Series:
    unit = units().coefficient
    return series(name, values, unit, _in_decimals_of(unit, STANDARD_UNITS.coefficient, format))


def ppm(name: str, values: Iterable[Any], format: str = ".2f") -> Series:
    return series(name, values, PPM, format)


def fall_rates(values: Iterable[Any]) -> Series:
    return series("fall rate", values, units().fall_rate, ".3g")


def gaps(name: str, values: Iterable[Any], format: str = ".0f") -> Series:
    """Clearances, displacements and form errors."""
    return series(name, values, units().gap, _in_decimals_of(units().gap, STANDARD_UNITS.gap, format))


def lengths(name: str, values: Iterable[Any], decimals_in_mm: int = 2) -> Series:
    unit = units().length
    return series(name, values, unit, _in_decimals_of(unit, STANDARD_UNITS.length, f".{decimals_in_mm}f"))


def records(**columns: Iterable[Any]) -> list[dict[str, Any]]:
    """Columns as a list of rows, for JSON."""
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
