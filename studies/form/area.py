"""The undistorted area from measured form."""

from geometries.design.loading import DesignSource, as_design
from geometries.errors import InputError, about
from geometries.reading import units
from geometries.reading.documents import Settings
from geometries.reading.quantities import read_quantity
from studies.form.ladder import Ladder, area_ladder


def _positive(option: str, given: str | float, kind: units.Kind) -> float:
    with about(option):
        value = float(read_quantity(given, kind)) if isinstance(given, str) else float(given)
    if value <= 0:
        raise InputError(f"{option} is {given}, and must be above zero.")
    return value


def area(
    design: DesignSource,
    *,
    set: Settings = None,
    accuracy: str | float = "standard",
    pressure: str | float | None = None,
    levels: int = 5,
    travel: str | float = "2 mm",
) -> Ladder:
    """The undistorted area of a design with measured form, by five models."""
    at = None if pressure is None else _positive("--pressure", pressure, units.PRESSURE)
    return area_ladder(as_design(design, set), at, levels, _positive("--travel", travel, units.LENGTH), accuracy)
