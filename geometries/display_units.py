"""The units in which results are shown to a reader. Values stay in SI until they are printed or drawn."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from geometries.arrays import Array
from geometries.errors import InputError, wrong_argument
from geometries.reading import units


def last_place(number: float, digits: int = 2) -> int:
    """The decimal place of the last of a number's significant digits: 3 for 0.012, and −1 for 120."""
    return digits - 1 - int(f"{number:.{digits - 1}e}".partition("e")[2])


def significant(number: float, digits: int = 2, signed: bool = False) -> str:
    """A number to so many significant digits, with its trailing zeros: 0.10, 0.000071, 4200."""
    if not number or not math.isfinite(number):
        return "0" if number == 0 else "–"
    sign, places = "+" if signed else "", last_place(number, digits)
    if not 1e-6 <= abs(number) < 1e9:
        return f"{number:{sign}.{digits - 1}e}"
    return f"{round(number, places):{sign}.{max(places, 0)}f}"


def formatted(number: float, format: str) -> str:
    """As `format` does, but 145000 where ".4g" gives 1.45e+05: pressures in psi or Pa are often that large."""
    text = f"{number + 0:{format}}"
    if "e+" in text and format.endswith("g") and abs(number) < 1e10:
        return f"{float(text):{'+' if '+' in format else ''}.0f}"
    return text.removesuffix(".")


@dataclass(frozen=True)
class Unit:
    """A unit's name as it is printed, and its size in SI."""

    name: str
    scale: float

    def attach(self, number: str) -> str:
        """A number that is already in this unit, followed by the unit."""
        return f"{number} × {self.name}" if self.name.startswith("10") else f"{number} {self.name}".strip()

    def number(self, value: float, format: str = ".6g") -> str:
        """A value in SI as a bare number in this unit."""
        return formatted(value / self.scale, format)

    def text(self, value: float, format: str = ".6g") -> str:
        """A value in SI as a number with this unit."""
        return self.attach(self.number(value, format))

    def error(self, value: float, signed: bool = False) -> str:
        """An error or an uncertainty in SI, as it is always printed: two digits and the unit."""
        return self.attach(significant(value / self.scale, signed=signed))

    def of(self, values: ArrayLike) -> Array:
        """Values in SI as multiples of this unit, for plotting. None becomes nan."""
        return np.asarray(values, dtype=float) / self.scale


PPM = Unit("ppm", 1e-6)
PER_CENT = Unit("%", 1e-2)


@dataclass(frozen=True)
class DisplayUnits:
    """One unit for each kind of result. `gap` is for clearances, displacements and form errors."""

    pressure: Unit = Unit("MPa", 1e6)
    stress: Unit = Unit("MPa", 1e6)
    coefficient: Unit = Unit("10⁻⁶/MPa", 1e-12)
    length: Unit = Unit("mm", 1e-3)
    gap: Unit = Unit("nm", 1e-9)
    area: Unit = Unit("mm²", 1e-6)
    fall_rate: Unit = Unit("mm/min", 1e-3 / 60)


STANDARD_UNITS = DisplayUnits()

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_PARTS_PER = {"ppm": 1e-6, "ppb": 1e-9}
_COEFFICIENT = re.compile(
    r"(?:(?P<parts>ppm|ppb)|(?:1e|10)(?P<power>-[0-9]{1,2})|1)?(?:/|per)?(?P<pressure>[^-]+?)(?:-1)?", re.IGNORECASE
)


def _per_pressure(pressure: str, power: int | None = None) -> Unit:
    """A power of ten per unit of pressure. If none is given, the one that makes a usual coefficient about one."""
    size = units.PRESSURE.units[pressure]
    if power is None:
        power = 3 * round(math.log10(STANDARD_UNITS.coefficient.scale * size) / 3)
    name = f"({pressure})" if "/" in pressure else pressure
    return Unit(f"10{str(power).translate(_SUPERSCRIPTS)}/{name}", 10.0**power / size)


def coefficient_unit(written: str) -> Unit:
    """The unit of distortion coefficients that someone typed, such as 1e-6/MPa, 1/psi, ppm/bar or 10⁻⁷ bar⁻¹."""
    if not isinstance(written, str):
        raise wrong_argument("unit", written, 'text such as "1e-6/MPa", "1/psi" or "ppm/bar"')
    plain = re.sub(r"[\s^*×·()]", "", unicodedata.normalize("NFKC", written).replace("−", "-"))
    known = {unicodedata.normalize("NFKC", name).lower(): name for name in units.PRESSURE.units}
    found = _COEFFICIENT.fullmatch(plain)
    if not found or found["pressure"].lower() not in known:
        raise InputError(
            f'unit "{written}" is not known. Use 1e-6/MPa or 1e-12/Pa, or 1 or ppm per any pressure, '
            "such as 1/psi, 1/bar or ppm/kPa."
        )
    pressure = units.without_reference(known[found["pressure"].lower()])
    if not found["parts"]:
        return _per_pressure(pressure, int(found["power"]) if found["power"] else None)
    parts, name = found["parts"].lower(), f"({pressure})" if "/" in pressure else pressure
    return Unit(f"{parts}/{name}", _PARTS_PER[parts] / units.PRESSURE.units[pressure])


def most_used(written: Iterable[str]) -> str | None:
    """The unit that most values were written in; between equals, the last."""
    counts = Counter(reversed(list(written)))
    return counts.most_common(1)[0][0] if counts else None


def display_units(pressure: str | None = None, length: str | None = None) -> DisplayUnits:
    """The units that go with pressures and lengths written in these. Metric lengths are all shown in mm and nm."""
    chosen = STANDARD_UNITS
    if pressure and pressure not in ("MPa", "GPa"):  # a gauge for 1 GPa is read in MPa
        name = units.without_reference(pressure)
        chosen = replace(chosen, pressure=Unit(name, units.PRESSURE.units[name]), coefficient=_per_pressure(name))
        if name in ("psi", "ksi"):
            chosen = replace(chosen, stress=Unit("ksi", units.PRESSURE.units["ksi"]))
    if length in ("in", "µin"):
        inch = units.LENGTH.units["in"]
        chosen = replace(
            chosen,
            length=Unit("in", inch),
            gap=Unit("µin", 1e-6 * inch),
            area=Unit("in²", inch**2),
            fall_rate=Unit("in/min", inch / 60),
        )
    return chosen
