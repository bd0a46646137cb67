"""Building blocks for the pydantic models of input files."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict
from pydantic_core import core_schema

from geometries.errors import InputError, about
from geometries.reading import units
from geometries.reading.hints import fold, suggestion
from geometries.reading.quantities import Quantity, read_quantity, read_uncertainty
from geometries.reading.units import Kind
from geometries.results import frozen


class Model(BaseModel):
    """A table of an input file: frozen, and with no keys but its own."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def model_post_init(self, _context: Any, /) -> None:
        values = vars(self)
        values.update({key: frozen(value) for key, value in values.items() if type(value) in (dict, list)})

    def given(self, *keys: str) -> list[str]:
        """Those of the keys that have a value. Zero is a value; false and an empty list are not."""
        values = {key: getattr(self, key) for key in keys}
        return [key for key, value in values.items() if isinstance(value, float) or value not in (None, (), False)]


@dataclass(frozen=True)
class Measured:
    """Annotation for a quantity that is a slip outside `low` to `high`."""

    kind: Kind
    low: str
    high: str
    question: str = ""
    """Asked of a value outside the bounds. One of the form "Did you mean UNIT?" is asked only if that would mend it."""
    uncertainty: bool = False
    """The value is itself an uncertainty, and may be written with a coverage factor."""
    example: str = ""
    """Offered in errors, in place of the kind's own."""
    alternative: "Measured | None" = None
    """Another kind of quantity that the key also takes. The unit decides."""

    @cached_property
    def bounds(self) -> tuple[Quantity, Quantity]:
        return read_quantity(self.low, self.kind), read_quantity(self.high, self.kind)

    @cached_property
    def kind_with_example(self) -> Kind:
        """The kind, with an example that this key would accept."""
        low, high = self.bounds
        if self.example or low <= read_quantity(self.kind.example, self.kind) <= high:
            return self.kind.with_example(self.example)
        middle = (low * high) ** 0.5 if low > 0 else high / 100
        written_like = low if low > 0 else high
        rounded = float(f"{written_like.at(middle).number:.2g}")
        return self.kind.with_example(f"{rounded:g} {written_like.unit}".strip())

    def read(self, written: object) -> Quantity:
        if self.alternative and _is_of_kind(written, self.alternative.kind):
            return self.alternative.read(written)
        reader = read_uncertainty if self.uncertainty else read_quantity
        value = reader(written, self.kind_with_example)
        low, high = self.bounds
        if not low <= value <= high:
            raise InputError(f"is {value.text}; it can be from {self.low} to {self.high}. {self._question_for(value)}")
        return value

    def _question_for(self, value: Quantity) -> str:
        low, high = self.bounds
        if value < 0 and low >= 0:
            return "Are its unit and sign right?"
        if value == 0:
            return "Zero is not possible here."
        offered = re.fullmatch(r"Did you mean ([^\s,]+)(?: or ([^\s,]+))?(?:, as in .*)?\?", self.question)
        offered_units = [unit for unit in offered.groups() if unit] if offered else []
        if self.kind == units.TEMPERATURE and not self.question:
            offered_units = ["°C", "K", "°F"]
        elif offered and value.unit in units.CUSTOMARY:
            offered_units = list(units.CUSTOMARY)
        mending = [
            unit
            for unit in offered_units
            if unit in self.kind.units and low <= value.number * self.kind.units[unit] + self.kind.offset(unit) <= high
        ]
        if mending and offered and mending[0] in offered.groups() and value.unit not in offered_units:
            return self.question
        if mending:
            return f"Did you mean {' or '.join(mending)}?"
        if self.question and not offered:
            return self.question
        return "Check its digits and its unit." if value.unit else "Check its digits."

    def __get_pydantic_core_schema__(self, *_: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)

    def __get_pydantic_json_schema__(self, *_: Any) -> dict[str, Any]:
        return {
            "type": ["string", "number"] if self.kind == units.NUMBER else "string",
            "examples": [self.kind_with_example.example],
        }


def _is_of_kind(written: object, kind: Kind) -> bool:
    try:
        read_quantity(written, kind)
    except InputError:
        return False
    return True


def match_keyword(written: object, choices: Iterable[str], otherwise: str = "") -> str:
    """The choice that was written, in any letter case and with any hyphens. `otherwise` ends the error."""
    choices = list(choices)
    for choice in choices:
        if isinstance(written, str) and fold(written) == fold(choice):
            return choice
    raise InputError(
        f'"{str(written)[:80]}" is not known here. {suggestion(str(written), choices)} {otherwise}'.strip()
    )


def choose(option: str, written: object, choices: Iterable[str]) -> str:
    """`match_keyword`, for an option that is named in the error."""
    with about(option):
        return match_keyword(written, choices)


class Keyword:
    """Annotation for a word that may be written in any letter case."""

    def __init__(self, *choices: str, otherwise: str = "") -> None:
        self.choices, self.otherwise = choices, otherwise

    def __get_pydantic_core_schema__(self, *_: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(
            lambda written: match_keyword(written, self.choices, self.otherwise)
        )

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


def check_reference(quantities: Iterable[tuple[str, Quantity]], reference: str) -> None:
    """Refuse those of the quantities, given with their keys, whose unit contradicts "gauge" or "absolute"."""
    problems = {key: units.reference_problem(quantity.unit, reference) for key, quantity in quantities}
    if any(problems.values()):
        raise InputError(*(f"{key} {problem}" for key, problem in problems.items() if problem))


Size = Annotated[Quantity, Measured(units.LENGTH, "1 µm", "2 m")]
Position = Annotated[Quantity, Measured(units.LENGTH, "-2 m", "2 m")]
Angle = Annotated[Quantity, Measured(units.ANGLE, "-360 deg", "360 deg")]
Temperature = Annotated[Quantity, Measured(units.TEMPERATURE, "200 K", "500 K")]
Pressure = Annotated[Quantity, Measured(units.PRESSURE, "1 Pa", "3 GPa")]
Density = Annotated[Quantity, Measured(units.DENSITY, "0.01 kg/m³", "25000 kg/m³")]
Reference = Annotated[str, Keyword("gauge", "absolute")]
Expansion = Annotated[Quantity, Measured(units.PER_TEMPERATURE, "0/K", "1e-4/K", "Is a power of ten missing?")]
