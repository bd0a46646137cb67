"""The one reader of quantities: a number, its unit and, if it has one, its uncertainty."""

import math
import re
from decimal import Decimal
from functools import lru_cache
from typing import Self

from geometries import limits
from geometries.errors import InputError
from geometries.reading.numbers import DIGITS, POWER, plain_digits, tidy, to_float
from geometries.reading.units import NUMBER, Kind, find_unit


class Quantity(float):
    """A value in SI that remembers its kind, the unit it was written in, and its standard uncertainty `u`."""

    kind: Kind
    unit: str
    u: float
    rectangular: bool

    def __new__(
        cls, value: float, kind: Kind = NUMBER, unit: str | None = None, u: float = 0.0, rectangular: bool = False
    ) -> Self:
        self = super().__new__(cls, value)
        self.kind, self.unit, self.u, self.rectangular = kind, kind.si if unit is None else unit, u, rectangular
        return self

    def at(self, value: float) -> "Quantity":
        """The same quantity with another value."""
        return Quantity(value, self.kind, self.unit, self.u, self.rectangular)

    @property
    def scale(self) -> float:
        """The size in SI of the unit it was written in."""
        return self.kind.units[self.unit]

    @property
    def number(self) -> float:
        """The value in the unit it was written in."""
        return (self - self.kind.offset(self.unit)) / self.scale

    @property
    def text(self) -> str:
        return f"{self.number:.10g} {self.unit}".strip()


_CONCISE = re.compile(rf"({DIGITS}) ?(?:\(([0-9]+(?:[.,][0-9]+)?)\))?({POWER})(.*)", re.DOTALL)
_BRACKETED = re.compile(rf"\( *({DIGITS}) *± *({DIGITS}) *\)({POWER})(.*)", re.DOTALL)
_DISTRIBUTION = re.compile(r"[ ,;]+\(?(rectangular|rect|uniform|normal)\)?$", re.IGNORECASE)


def read_quantity(written: object, kind: Kind, mark: str | None = None) -> Quantity:
    """Read `16mm`, `0,3 µm`, `630(15) GPa`, `550 ± 50 nm`, `600 GPa ± 5 %` or `3 ± 1 mm rectangular`.

    A stated uncertainty is a standard one; with the word `rectangular` it is the half-width.
    """
    if isinstance(written, Quantity) and written.kind.si == kind.si:
        return written
    if isinstance(written, bool) or not isinstance(written, str | int | float):
        raise InputError(f'must be one {kind.name}, such as "{kind.example}".')
    text = repr(float(written)) if isinstance(written, float) else str(written)
    if len(text) > limits.QUANTITY_CHARACTERS:
        raise InputError(f'is over {limits.QUANTITY_CHARACTERS} characters long. Write it like "{kind.example}".')
    try:
        return _parse(text, kind, mark)
    except InputError as error:
        raise InputError(f'"{text}" {error}') from None


@lru_cache(maxsize=512)
def _parse(text: str, kind: Kind, mark: str | None) -> Quantity:
    text = tidy(text)
    shape = _DISTRIBUTION.search(text)
    rectangular = shape is not None and shape[1].lower() != "normal"
    text = text[: shape.start()] if shape else text
    if bracketed := _BRACKETED.fullmatch(text):
        text = "{0}{2} ± {1}{2} {3}".format(*bracketed.groups())
    first, sign, second = text.partition("±")
    value, u, written_unit = _term(first, kind, mark)
    spread, nested, spread_unit = _term(second, kind, mark) if sign else (0.0, None, "")
    if nested is not None or (sign and u is not None) or spread < 0:
        raise InputError("must have one positive uncertainty, written as 630(15) or as 630 ± 15.")
    relative = spread_unit in ("%", "ppm") and spread_unit != written_unit and (bool(written_unit) or kind == NUMBER)
    unit = find_unit(written_unit if relative else written_unit or spread_unit, kind)
    # Decimal arithmetic makes "16 mm" and "1.6 cm" the same float, so that equal dimensions compare equal.
    si = float(Decimal(repr(value)) * Decimal(repr(kind.units[unit]))) + kind.offset(unit)
    if relative:
        width = abs(si) * spread * NUMBER.units[spread_unit]
    elif sign:
        width = spread * kind.units[find_unit(spread_unit, kind) if spread_unit else unit]
    else:
        width = (u or 0.0) * kind.units[unit]
    if shape and not width:
        raise InputError('names a distribution but no width. Write it like "550 ± 50 nm rectangular".')
    return Quantity(si, kind, unit, width / math.sqrt(3) if rectangular else width, rectangular)


def _term(text: str, kind: Kind, mark: str | None) -> tuple[float, float | None, str]:
    """The number, the uncertainty in its brackets, and the unit as written."""
    found = _CONCISE.fullmatch(text.strip())
    if not found:
        raise InputError(f'is not a number. Write it like "{kind.example}".')
    digits, brackets, power, unit = found.groups()
    plain = plain_digits(digits, mark)
    u = None
    if brackets:
        last_place = 1.0 if re.search("[.,]", brackets) else 10.0 ** -len(plain.partition(".")[2])
        u = to_float(brackets.replace(",", ".") + power) * last_place
    return to_float(plain + power), u, unit.strip()


def read_range(written: str, kind: Kind) -> tuple[Quantity, Quantity]:
    """Read `40 mm..60 mm` or `40..60 mm`."""
    first, dots, second = written.replace("…", "..").replace("...", "..").partition("..")
    if not dots:
        raise InputError(f'"{written}" is not a range. Write both ends with two dots between them: "40 mm..60 mm".')
    high = read_quantity(second, kind)
    bare = re.fullmatch(DIGITS + POWER, tidy(first))
    low = read_quantity(f"{first} {high.unit}" if bare else first, kind)
    if low == high:
        raise InputError(f'"{written}" has equal ends. Give two different values.')
    return low, high
