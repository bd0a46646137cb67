"""The closed table of units."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from types import MappingProxyType
from typing import Any

from scipy import constants

from geometries.errors import InputError


@dataclass(frozen=True)
class Kind:
    """A kind of quantity, and the factor that takes each of its units to SI. `example` is offered in errors."""

    name: str
    si: str
    example: str = field(compare=False)
    units: Mapping[str, float] = field(compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "units", MappingProxyType(dict(self.units)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Kind, (self.name, self.si, self.example, dict(self.units))

    def offset(self, unit: str) -> float:
        """The SI value of this unit's zero."""
        return _ZEROS.get(unit, 0.0) if self.si == "K" else 0.0

    def with_example(self, example: str) -> "Kind":
        """The same kind, with an example that suits one key or option better."""
        return replace(self, example=example) if example else self

    @property
    def range_example(self) -> str:
        """A range from half the example to the example."""
        half = re.sub(r"^[0-9.]+", lambda number: f"{float(number[0]) / 2:.4g}", self.example)
        return f"{half}..{self.example}"


_LENGTHS = {
    "m": 1.0, "cm": 1e-2, "mm": 1e-3, "µm": 1e-6, "nm": 1e-9,
    "in": constants.inch, "µin": constants.inch * 1e-6,
}  # fmt: skip
_PRESSURES = {
    "Pa": 1.0, "hPa": 1e2, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "N/m²": 1.0, "N/mm²": 1e6, "kN/mm²": 1e9,
    "mbar": 1e2, "bar": constants.bar, "kbar": 1e8, "psi": constants.psi, "ksi": 1e3 * constants.psi,
    "Mpsi": 1e6 * constants.psi, "atm": constants.atm, "Torr": constants.torr, "mmHg": 133.322387415,
}  # fmt: skip
_MARKED_PRESSURES = {
    unit + reference[0]: (unit, reference)
    for unit in ("psi", "bar", "mbar", "kPa", "MPa")
    for reference in ("gauge", "absolute")
}
"""Units that also say what the pressure counts from, such as psig and kPa(a)."""
CUSTOMARY = ("in", "µin", "psi", "ksi", "Mpsi")
"""Whoever writes one of these has not slipped for a metric unit."""
_SYSTEM_PRESSURES = _PRESSURES | {marked: _PRESSURES[unit] for marked, (unit, _) in _MARKED_PRESSURES.items()}
_DEGREES = {"K": 1.0, "mK": 1e-3, "°C": 1.0, "°F": constants.degree_Fahrenheit}
_ZEROS = {"°C": constants.zero_Celsius, "°F": constants.zero_Celsius - 32 * constants.degree_Fahrenheit}
_TIMES = {"s": 1.0, "min": constants.minute, "h": constants.hour}


def _per(units: Mapping[str, float], *names: str) -> dict[str, float]:
    """1 and ppm over each of the named units."""
    return {
        f"{top}/({name})" if "/" in name else f"{top}/{name}": size / units[name]
        for top, size in (("1", 1.0), ("ppm", 1e-6))
        for name in names
    }


NUMBER = Kind("number", "", "0.218", {"": 1.0, "%": 1e-2, "ppm": 1e-6})
FRACTION = Kind("fraction", "", "45 %", NUMBER.units)
"""Usually written in % or ppm, so that 45 ± 5 % is from 40 % to 50 %. For a NUMBER it is 5 % of 45."""
LENGTH = Kind("length", "m", "16 mm", _LENGTHS)
AREA = Kind("area", "m²", "8.3925 mm²", {f"{name}²": _LENGTHS[name] ** 2 for name in ("m", "cm", "mm", "in")})
VOLUME = Kind("volume", "m³", "0.2 cm³", {f"{name}³": _LENGTHS[name] ** 3 for name in ("m", "cm", "mm", "in")})
PRESSURE = Kind("pressure", "Pa", "7 MPa", _SYSTEM_PRESSURES)
SMALL_PRESSURE = Kind(
    "small pressure", "Pa", "0.5 Pa", _SYSTEM_PRESSURES | {"mPa": 1e-3, "mTorr": constants.torr / 1e3}
)
MODULUS = Kind("modulus", "Pa", "630 GPa", _PRESSURES)
PER_PRESSURE = Kind("pressure coefficient", "1/Pa", "1e-6/MPa", _per(_PRESSURES, *_PRESSURES))
TEMPERATURE = Kind("temperature", "K", "23 °C", _DEGREES)
PER_TEMPERATURE = Kind("expansion coefficient", "1/K", "4.5e-6/K", _per(_DEGREES, "K", "°C", "°F"))
DENSITY = Kind("density", "kg/m³", "912.7 kg/m³", {"kg/m³": 1.0, "g/cm³": 1e3, "g/ml": 1e3, "kg/l": 1e3, "g/l": 1.0})
VISCOSITY = Kind("viscosity", "Pa·s", "21 mPa·s", {"Pa·s": 1.0, "mPa·s": 1e-3, "µPa·s": 1e-6, "cP": 1e-3, "P": 0.1})
KINEMATIC_VISCOSITY = Kind(
    "kinematic viscosity", "m²/s", "23 cSt", {"m²/s": 1.0, "mm²/s": 1e-6, "cSt": 1e-6, "St": 1e-4}
)
MOLAR_MASS = Kind("molar mass", "kg/mol", "28.0134 g/mol", {"kg/mol": 1.0, "g/mol": 1e-3, "kg/kmol": 1e-3})
MASS = Kind("mass", "kg", "5 kg", {"kg": 1.0, "g": 1e-3, "mg": 1e-6, "µg": 1e-9, "lb": constants.pound})
ACCELERATION = Kind("acceleration", "m/s²", "9.80665 m/s²", {"m/s²": 1.0, "cm/s²": 1e-2, "N/kg": 1.0})
TENSION = Kind("surface tension", "N/m", "31 mN/m", {"N/m": 1.0, "mN/m": 1e-3, "dyn/cm": 1e-3})
ANGLE = Kind(
    "angle", "rad", "45 deg",
    {"rad": 1.0, "mrad": 1e-3, "µrad": 1e-6, "deg": constants.degree, "arcmin": constants.arcmin,
     "arcsec": constants.arcsec, "mm/m": 1e-3},
)  # fmt: skip
SPEED = Kind(
    "speed", "m/s", "0.3 mm/min",
    {f"{name}/{per}": _LENGTHS[name] / time for name in ("m", "mm", "µm", "nm", "in") for per, time in _TIMES.items()},
)  # fmt: skip

_NAMED_IN_ERRORS = (
    LENGTH, PRESSURE, AREA, VOLUME, TEMPERATURE, DENSITY, VISCOSITY, KINEMATIC_VISCOSITY, MASS, ANGLE, SPEED,
    PER_PRESSURE,
)  # fmt: skip
_SPELLINGS = {
    "degc": "°C", "celsius": "°C", "oc": "°C", "c": "°C", "degf": "°F", "kelvin": "K", "°": "deg", "degree": "deg",
    "degrees": "deg", "micron": "um", "microns": "um", "inch": "in", "inches": "in", "1": "", "-": "", "%rh": "%",
    "1/degc": "1/°C", "ppm/degc": "ppm/°C", "msi": "Mpsi", "kpsi": "ksi", "centistokes": "cSt",
}  # fmt: skip


def without_reference(unit: str) -> str:
    """psi for psig and psia, kPa for kPa(g), and any other unit as it is."""
    return _MARKED_PRESSURES[unit][0] if unit in _MARKED_PRESSURES else unit


def reference_problem(unit: str, reference: str) -> str | None:
    """The complaint, to follow a key or a column, if a unit such as psig contradicts "gauge" or "absolute"."""
    plain_unit, implied = _MARKED_PRESSURES.get(unit, (unit, reference))
    if implied == reference:
        return None
    return (
        f"is in {unit}, which is {implied} pressure, and {reference} pressure is needed here. "
        f"Check the mode of operation, or give the {reference} pressure in {plain_unit}."
    )


def _plain(unit: str) -> str:
    """One spelling for the many ways of typing a unit: kg m⁻³, kg/m^3 and kg/m³ all become kg/m3."""
    text = unicodedata.normalize("NFKC", unit.replace("º", "°").replace("˚", "°"))
    text = re.sub(r"\^|\*\*|[()]", "", text.replace("μ", "u").replace("−", "-")).strip()
    text = re.sub(r"(?:^| )per ", "/", text)
    if inverse := re.fullmatch(r"(?:(.*?)[\s·⋅*.]+)?([^\s·⋅*.\d-]+)-([123])", text):
        numerator, denominator, power = inverse.groups(default="")
        text = f"{numerator}/{denominator}{'' if power == '1' else power}"
    text = re.sub(r"(?i)(?<=psi|bar|[km]pa)[ ,]*(?:(g)au?ge|(a)bs(?:olute)?)\.?$", r"\1\2", text)
    text = re.sub(r"[\s·⋅*.]", "", text)
    if text.startswith("/"):
        text = "1" + text
    return _SPELLINGS.get(text.lower(), text)


@cache
def _spellings(kind: Kind) -> dict[str, str]:
    return {_plain(unit): unit for unit in kind.units}


def is_any_unit(written: str) -> bool:
    """Whether this is the unit of a quantity that tables hold."""
    return bool(_plain(written)) and any(_plain(written) in _spellings(kind) for kind in (FRACTION, *_NAMED_IN_ERRORS))


def find_unit(written: str, kind: Kind) -> str:
    """The table's name for a unit as someone typed it."""
    plain, known = _plain(written), _spellings(kind)
    if plain in known:
        return known[plain]
    if not plain:
        raise InputError(f'has no unit. Write it with one, as in "{kind.example}".')
    alike = [unit for spelling, unit in known.items() if spelling.lower() == plain.lower()]
    # Letter case carries meaning only in the prefixes m and M, where it is worth a factor of 1e9. No fluid has MPa·s.
    prefix = None if kind == VISCOSITY else re.search(r"([mM])(?i:pa|bar|k)", plain)
    same_prefix = [unit for unit in alike if not prefix or prefix[1] in unit]
    if len(same_prefix) == 1 and not (prefix and prefix[0] == "mpa"):
        return same_prefix[0]
    if alike:
        raise InputError(f'has the unit "{written}", where m means milli and M mega. Did you mean {alike[0]}?')
    other = next((other for other in _NAMED_IN_ERRORS if plain in _spellings(other)), None)
    what = f"a unit of {other.name}" if other else "not a known unit"
    if plain in _MARKED_PRESSURES:
        what = f"a unit of {_MARKED_PRESSURES[plain][1]} pressure"
    choices = ", ".join(unit or "no unit" for unit in kind.units if unit not in _MARKED_PRESSURES or "psi" in unit)
    is_garbled = not plain.replace("°", "").isascii()
    encoding = " If the file shows another sign here, save it as UTF-8." if is_garbled else ""
    raise InputError(f'has "{written}", which is {what}. For this {kind.name} use one of: {choices}.{encoding}')
