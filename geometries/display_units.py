"""The units in which results are shown to a reader. Values stay in SI until they are printed or drawn."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from geometries.reading import units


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
        return f"{value / self.scale + 0:{format}}"

    def text(self, value: float, format: str = ".6g") -> str:
        """A value in SI as a number with this unit."""
        return self.attach(self.number(value, format))


PPM = Unit("ppm", 1e-6)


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

_COEFFICIENTS = {
    "Pa": ("10⁻¹²", 1e-12), "hPa": ("10⁻⁹", 1e-9), "kPa": ("10⁻⁹", 1e-9), "mbar": ("10⁻⁹", 1e-9),
    "bar": ("10⁻⁶", 1e-6), "kbar": ("10⁻⁶", 1e-6), "psi": ("10⁻⁹", 1e-9), "ksi": ("10⁻⁶", 1e-6),
}  # fmt: skip
"""For each unit of pressure, the power of ten that makes a usual distortion coefficient a number near one."""


def most_used(written: Iterable[str]) -> str | None:
    """The unit that most values were written in; between equals, the last."""
    counts = Counter(reversed(list(written)))
    return counts.most_common(1)[0][0] if counts else None


def display_units(pressure: str | None = None, length: str | None = None) -> DisplayUnits:
    """The units that go with pressures and lengths written in these. Metric lengths are all shown in mm and nm."""
    chosen = STANDARD_UNITS
    if pressure and pressure != "GPa":  # a gauge for 1 GPa is read in MPa
        size = units.PRESSURE.units[pressure]
        chosen = replace(chosen, pressure=Unit(pressure, size))
        if pressure in _COEFFICIENTS:
            power, factor = _COEFFICIENTS[pressure]
            chosen = replace(chosen, coefficient=Unit(f"{power}/{pressure}", factor / size))
        if pressure in ("psi", "ksi"):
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
