"""Building blocks for the pydantic models of input files."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict
from pydantic_core import core_schema

from geometries.errors import InputError, about
from geometries.reading import units
from geometries.reading.quantities import Quantity, read_quantity
from geometries.reading.units import Kind


class Model(BaseModel):
    """A table of an input file: frozen, and with no keys but its own."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def given(self, *keys: str) -> list[str]:
        """Those of the keys that have a value."""
        return [
            key for key in keys if getattr(self, key) not in (None, (), False) or isinstance(getattr(self, key), float)
        ]


@dataclass(frozen=True)
class Measured:
    """Annotation for a quantity that is a slip outside `low` to `high`."""

    kind: Kind
    low: str
    high: str
    question: str = ""

    def __get_pydantic_core_schema__(self, *_: Any) -> core_schema.CoreSchema:
        low, high = read_quantity(self.low, self.kind), read_quantity(self.high, self.kind)

        def read(written: object) -> Quantity:
            value = read_quantity(written, self.kind)
            if not low <= value <= high:
                ask = self.question if value > 0 else ""
                raise InputError(
                    f"is {value.text}; it can be from {self.low} to {self.high}. "
                    f"{ask or 'Are its unit and sign right?'}"
                )
            return value

        return core_schema.no_info_plain_validator_function(read)

    def __get_pydantic_json_schema__(self, *_: Any) -> dict[str, Any]:
        return {
            "type": ["string", "number"] if self.kind == units.NUMBER else "string",
            "examples": [self.kind.example],
        }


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


def choose(option: str, written: object, choices: Iterable[str]) -> str:
    """`match_keyword`, for an option that is named in the error."""
    with about(option):
        return match_keyword(written, choices)


class Keyword:
    """Annotation for a word that may be written in any letter case."""

    def __init__(self, *choices: str) -> None:
        self.choices = choices

    def __get_pydantic_core_schema__(self, *_: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(lambda written: match_keyword(written, self.choices))

    def __get_pydantic_json_schema__(self, *_: Any) -> dict[str, Any]:
        return {"type": "string", "examples": list(self.choices)}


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


Size = Annotated[Quantity, Measured(units.LENGTH, "1 µm", "2 m")]
Position = Annotated[Quantity, Measured(units.LENGTH, "-2 m", "2 m")]
Angle = Annotated[Quantity, Measured(units.ANGLE, "-360 deg", "360 deg")]
Temperature = Annotated[Quantity, Measured(units.TEMPERATURE, "200 K", "500 K", "Did you mean °C for K, or K for °C?")]
Pressure = Annotated[Quantity, Measured(units.PRESSURE, "1 Pa", "3 GPa")]
Density = Annotated[Quantity, Measured(units.DENSITY, "0.01 kg/m³", "25000 kg/m³")]
Reference = Annotated[str, Keyword("gauge", "absolute")]
Expansion = Annotated[Quantity, Measured(units.PER_TEMPERATURE, "0/K", "1e-4/K", "Is a power of ten missing?")]
