"""Plain numbers from Python, which are in SI, turned into quantities with the unit that a reader would expect."""

import math
import re
from collections.abc import Mapping
from typing import Any

from geometries.design.fluids import IdealGas, Liquid
from geometries.design.schema import DesignFile
from geometries.errors import InputError
from geometries.reading import units
from geometries.reading.fields import Measured
from geometries.reading.keys import measured_at
from geometries.reading.quantities import Quantity, read_quantity
from geometries.reading.toml_text import file_value

_OUTLINE_OF = re.compile(r"(piston|cylinder|cylinder\.sleeve)\.outline")
_VISCOSITY = "operation.fluid.viscosity"


def measured(key: str) -> Measured | None:
    """The kind and the bounds of the quantity under a design's dotted key, if it takes one."""
    return measured_at(DesignFile, key)


def value_at(data: Any, key: str) -> Any:
    """What nested tables and lists hold under a dotted key, or None."""
    for name in key.split("."):
        if isinstance(data, list) and name.isdecimal():
            data = data[int(name)] if int(name) < len(data) else None
        else:
            data = data.get(name) if isinstance(data, dict) else None
    return data


def with_units(key: str, value: Any, present: Mapping[str, Any], outlines_with_unit: frozenset[str]) -> Any:
    """A copy of the value for a dotted key, with each plain number in it made a Quantity.

    `present` is the design as it stands, whose units are kept. The numbers of a whole outline that names its own unit
    are in that unit, and stay as they are.
    """

    def converted(key: str, value: Any) -> Any:
        if (outline := _OUTLINE_OF.fullmatch(key)) and outline[1] in outlines_with_unit:
            return value
        if key.startswith("unknown.") and isinstance(value, list):
            return _range_text(key.removeprefix("unknown."), value, present)
        if isinstance(value, dict):
            return {name: converted(f"{key}.{name}".lstrip("."), item) for name, item in value.items()}
        if isinstance(value, list):
            return [converted(f"{key}.{index}", item) for index, item in enumerate(value)]
        return _quantity(key, value, present) if _is_plain_number(value) else value

    return converted(key, file_value(value))


def _is_plain_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool | Quantity)


def _quantity(key: str, number: float, present: Mapping[str, Any]) -> Any:
    takes = _viscosity(number, present) if key == _VISCOSITY else measured(key)
    if takes is None or takes.kind == units.NUMBER or (isinstance(number, float) and not math.isfinite(number)):
        return number
    low, high = takes.bounds
    is_negative_pressure = number < 0 and takes.kind == units.PRESSURE  # which has an explanation of its own
    if not low <= number <= high and not (is_negative_pressure and number > -high):
        raise InputError(
            f"{key} is {str(number)[:30]}, which has no unit and so is in {takes.kind.si}; it can be from {takes.low} "
            f'to {takes.high}. Give it in SI, or as text with its unit, such as "{takes.kind_with_example.example}".'
        )
    return Quantity(number, takes.kind, _unit_for(key, number, takes, present))


def _viscosity(number: float, present: Mapping[str, Any]) -> Measured:
    """A gas and a liquid share this key. A liquid's viscosity that was written in cSt stays kinematic."""
    gas, liquid = measured_at(IdealGas, "viscosity"), measured_at(Liquid, "viscosity")
    assert gas is not None and liquid is not None and liquid.alternative is not None
    if _written_unit(value_at(present, _VISCOSITY), liquid.alternative.kind):
        return liquid.alternative
    return liquid if number >= liquid.bounds[0] else gas


def _unit_for(key: str, number: float, takes: Measured, present: Mapping[str, Any]) -> str:
    """The unit that the key has now, or that the first item of its list has, or else one that suits the value."""
    in_first_item = re.sub(r"\.[0-9]+", ".0", key, count=1)
    for place in (key, in_first_item, f"{key}.0"):
        if unit := _written_unit(value_at(present, place), takes.kind):
            return unit
    if takes.kind != units.LENGTH:
        return read_quantity(takes.kind_with_example.example, takes.kind).unit
    is_small = takes.bounds[1] <= 1e-3
    if _written_unit(value_at(present, "piston.diameter"), units.LENGTH) == "in":
        return "µin" if is_small else "in"
    if is_small:
        return "nm" if abs(number) < 1e-6 else "µm"
    return "mm"


def _written_unit(written: Any, kind: units.Kind) -> str | None:
    try:
        return read_quantity(written, kind).unit if isinstance(written, str | Quantity) else None
    except InputError:
        return None


def _range_text(key: str, ends: list[Any], present: Mapping[str, Any]) -> Any:
    """A pair of numbers under [unknown], written as a file writes a range."""
    if len(ends) != 2 or not all(isinstance(end, int | float) for end in ends):
        return ends
    quantities = [_quantity(key, end, present) if _is_plain_number(end) else end for end in ends]
    return "..".join(end.text if isinstance(end, Quantity) else str(end) for end in quantities)
