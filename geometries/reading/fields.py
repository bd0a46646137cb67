"""Building blocks for the pydantic models of input files."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, GetPydanticSchema
from pydantic_core import core_schema

from geometries.errors import InputError
from geometries.reading import units
from geometries.reading.quantities import Quantity, read_quantity
from geometries.reading.units import Kind


class Model(BaseModel):
    """A table of an input file: frozen, and with no keys but its own."""

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=False, defer_build=True)

    def given(self, *keys: str) -> list[str]:
        """Those of the keys that have a value."""
        return [
            key for key in keys if getattr(self, key) not in (None, (), False) or isinstance(getattr(self, key), float)
        ]


def quantity(kind: Kind, low: str | None = None, high: str | None = None, question: str = "") -> GetPydanticSchema:
    """Annotation for a quantity that is a slip outside `low` to `high`."""
    bounds = (low and read_quantity(low, kind), high and read_quantity(high, kind))

    def read(written: object) -> Quantity:
        value = read_quantity(written, kind)
        if (low and value < float(bounds[0] or 0)) or (high and value > float(bounds[1] or 0)):
            span = f"from {low} to {high}" if low and high else f"from {low} up" if low else f"up to {high}"
            ask = question or ("Is the unit right?" if value > 0 else "Is the value right?")
            raise InputError(f"is {value.text}; it can be {span}. {ask}")
        return value

    json = {"type": ["string", "number"] if kind == units.NUMBER else "string", "examples": [kind.example]}
    return GetPydanticSchema(lambda *_: core_schema.no_info_plain_validator_function(read), lambda *_: dict(json))


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The remedy for a word that is not one of the choices."""
    choices = list(choices)
    near = difflib.get_close_matches(word.casefold()[:80], choices, n=1)
    return f'Did you mean "{near[0]}"?' if near else f"Choose from: {', '.join(choices)}."


def fold(word: str) -> str:
    """A keyword without its letter case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_-]", "", word.casefold())


def match_keyword(written: object, choices: Iterable[str]) -> str:
    choices = list(choices)
    for choice in choices:
        if isinstance(written, str) and fold(written) == fold(choice):
            return choice
    raise InputError(f'"{str(written)[:80]}" is not known here. {suggestion(str(written), choices)}')


def keyword(*choices: str) -> BeforeValidator:
    """Annotation for a word that may be written in any letter case."""
    return BeforeValidator(lambda written: match_keyword(written, choices))


def quantities_in(value: object, key: str = "") -> Iterator[tuple[str, Quantity]]:
    """Every quantity in a model, under its dotted key. The items of a list count from 0."""
    children: Iterable[tuple[Any, Any]] = ()
    if isinstance(value, Quantity):
        yield key, value
    elif isinstance(value, BaseModel):
        children = vars(value).items()
    elif isinstance(value, Mapping):
        children = value.items()
    elif isinstance(value, tuple):
        children = enumerate(value)
    for name, child in children:
        yield from quantities_in(child, f"{key}.{name}" if key else str(name))


Size = Annotated[Quantity, quantity(units.LENGTH, "1 µm", "2 m")]
Position = Annotated[Quantity, quantity(units.LENGTH, "-2 m", "2 m")]
Angle = Annotated[Quantity, quantity(units.ANGLE, "-360 deg", "360 deg")]
Temperature = Annotated[Quantity, quantity(units.TEMPERATURE, "200 K", "500 K", "Did you mean °C for K, or K for °C?")]
Pressure = Annotated[Quantity, quantity(units.PRESSURE, "1 Pa", "3 GPa")]
Density = Annotated[Quantity, quantity(units.DENSITY, "0.01 kg/m³", "25000 kg/m³")]
Viscosity = Annotated[Quantity, quantity(units.VISCOSITY, "1 µPa·s", "100 Pa·s")]
Reference = Annotated[str, keyword("gauge", "absolute")]
