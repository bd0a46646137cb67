"""The values to try for one of a design's keys, as `[unknown]` and `--vary` write them."""

import re

from geometries import Design, InputError
from geometries.design.schema import DesignFile
from geometries.reading.documents import measured_at, split_list
from geometries.reading.quantities import Quantity, read_quantity
from geometries.reading.units import Kind

Value = Quantity | str
"""A quantity, or a word, or a file's name."""


def quantity_kind(design: Design, key: str) -> Kind | None:
    """The kind of quantity that a key takes, whether or not the design gives it; None if it takes none."""
    known = design.inputs.get(key, measured_at(DesignFile, key))
    return None if known is None else known.kind


def is_range(written: str) -> bool:
    """Whether the text has the two dots of a range, and not just those of a path such as ../bore.csv."""
    return re.search(r"\.\.(?![/\\])|…", written) is not None


def range_kind(design: Design, key: str, written: str) -> Kind:
    """The kind of the ends of a range. Raises InputError if the key can have none."""
    kind = quantity_kind(design, key)
    if kind is None:
        design.replace({key: written.partition("..")[0].strip()})  # raises for an unknown key, and suggests one
        raise InputError(f"{key} does not take a quantity, so it has no range. List its values with ; between them.")
    return kind


def _takes_text(design: Design, key: str, text: str) -> bool:
    try:
        design.document.changed({key: text}).parse(DesignFile)
    except InputError:
        return False
    return True


def read_value(design: Design, key: str, written: str) -> Value:
    """Some keys take a quantity or else text: a seal's diameter may be "outer", and a profile may be a file."""
    kind = quantity_kind(design, key)
    if kind is None:
        return written
    try:
        return read_quantity(written, kind)
    except InputError:
        if _takes_text(design, key, written):
            return written
        raise


def read_values(design: Design, key: str, written: str) -> list[Value]:
    """Read `a; b; c`."""
    return [read_value(design, key, item) for item in split_list(written)]
