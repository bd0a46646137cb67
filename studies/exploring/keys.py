"""A key and the values to try for it, as `--vary` writes them."""

import re
from dataclasses import dataclass

import numpy as np

from geometries import Design, InputError
from geometries.design.schema import DesignFile
from geometries.errors import about
from geometries.reading.documents import measured_at, split_list
from geometries.reading.quantities import Quantity, read_quantity, read_range
from geometries.reading.units import Kind

MOST_POINTS = 100_000


@dataclass(frozen=True)
class Variation:
    key: str
    values: tuple[Quantity | str, ...]


def kind_of(design: Design, key: str, written: str) -> Kind:
    """The kind of quantity that a key takes, whether or not the design gives it."""
    known = design.inputs.get(key, measured_at(DesignFile, key))
    if known is None:
        design.replace({key: written.partition("..")[0]})  # raises if the key is unknown, and suggests the right one
        raise InputError(f"{key} does not take a quantity, so it has no range. List its values with ; between them.")
    return known.kind


def read_variation(design: Design, text: str, points: int) -> Variation:
    """Read `key=low..high`, `key=low..high:count` or `key=a; b; c`."""
    key, equals, written = (part.strip() for part in text.partition("="))
    key = key.lower()
    if not (key and equals and written):
        raise InputError(f'--vary "{text}" is not key=range. Write it like "cylinder.outer_diameter=40 mm..60 mm".')
    ranged = re.search(r"\.\.|…", written)
    if not ranged and key not in design.inputs and measured_at(DesignFile, key) is None:
        design.replace({key: split_list(written)[0]} if split_list(written) else {})
        return Variation(key, tuple(dict.fromkeys(split_list(written))))
    kind = kind_of(design, key, written)
    with about(f"--vary {key}:"):
        if not ranged:
            return Variation(key, tuple(dict.fromkeys(read_quantity(item, kind) for item in split_list(written))))
        if counted := re.fullmatch(r"(.*):\s*([0-9]{1,9})", written):
            written, points = counted[1], int(counted[2])
        if not 2 <= points <= MOST_POINTS:
            raise InputError(f"has {points} points. Ask for 2 to {MOST_POINTS}.")
        low, high = read_range(written, kind)
    return Variation(key, tuple(low.at(float(f"{value:.12g}")) for value in np.linspace(low, high, points)))
