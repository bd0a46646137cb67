"""The arguments of the studies of measurements, as a caller may give them."""

from geometries import InputError
from geometries.errors import about, wrong_argument
from geometries.reading import units
from geometries.reading.quantities import read_quantity


def relative_uncertainty(given: object, option: str) -> float:
    """A relative standard uncertainty, from text such as "20 ppm" or from a plain fraction."""
    if isinstance(given, bool) or not isinstance(given, str | int | float):
        raise wrong_argument(option.lstrip("-"), given, 'a relative uncertainty, such as "20 ppm" or 20e-6')
    with about(option):
        value = read_quantity(given, units.FRACTION)
    if not 0 <= value < 0.02:
        raise InputError(f'{option} is {given}; it is a relative uncertainty, under 2 %. Write it like "20 ppm".')
    return float(value)
