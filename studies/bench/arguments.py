"""Checks of the arguments that several studies of measurements take."""

import numpy as np

from geometries import InputError
from geometries.errors import wrong_argument
from geometries.reading import units
from geometries.reading.options import read_option


def relative_uncertainty(given: object, option: str) -> float:
    """A relative standard uncertainty, from text such as "5 ppm" or "10 ppm, k = 2", or from a plain fraction."""
    value = read_option(option, given, units.FRACTION, uncertainty=True, example="5 ppm")
    if not 0 <= value < 0.02:
        raise InputError(f'{option} is {given}; it is a relative uncertainty, under 2 %. Write it like "5 ppm".')
    return float(value)


def check_switch(name: str, given: object) -> None:
    """Any text would count as true, "no" included."""
    if not isinstance(given, bool | np.bool_):
        raise wrong_argument(name, given, "True or False")


def needs_design(against: object, option: str, given: object) -> None:
    if given and against is None:
        raise InputError(f"{option} works on a design. Name one with --against.")
