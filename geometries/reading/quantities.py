"""The one reader of quantities: a number, its unit and, if it has one, its uncertainty."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import NoReturn, Self

from geometries import limits
from geometries.errors import InputError
from geometries.reading.coverage import split_coverage_factor
from geometries.reading.numbers import DIGITS, POWER, SPREADSHEET_ERROR, plain_digits, tidy, to_float
from geometries.reading.units import NUMBER, Kind, find_unit

_RECTANGULAR_DIVISOR = math.sqrt(3)
"""The half-width of a rectangular distribution over its standard deviation."""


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
        vars(self).update(kind=kind, unit=kind.si if unit is None else unit, u=u, rectangular=rectangular)
        return self

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"A quantity cannot be changed. Give the design another {name} with replace().")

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
        """The value with its unit."""
        return f"{self.number:.10g} {self.unit}".strip()

    @property
    def full_text(self) -> str:
        """The value with its uncertainty and its unit, as a file would give it."""
        if not self.u:
            return f"{self.number:.15g} {self.unit}".strip()
        width = self.u * _RECTANGULAR_DIVISOR if self.rectangular else self.u
        text = f"({self.number:.15g} ± {width / self.scale:.12g}) {self.unit}".strip()
        return f"{text} rectangular" if self.rectangular else text


def read_quantity(written: object, kind: Kind, mark: str | None = None) -> Quantity:
    """Read `16mm`, `0,3 µm`, `630(15) GPa`, `550 ± 50 nm`, `600 GPa ± 5 %` or `3 ± 1 mm rectangular`.

    A stated uncertainty is a standard one. With `(k = 2)` it is an expanded one, and with the word `rectangular` it is
    the half-width. `mark` is the decimal mark of the table in which the text stands.
    """
    return _read(written, kind, mark, is_uncertainty=False)


def read_uncertainty(written: object, kind: Kind, mark: str | None = None) -> Quantity:
    """Read a value that is itself an uncertainty, such as `2 ppm` or `4 ppm, k = 2`, as a standard uncertainty."""
    return _read(written, kind, mark, is_uncertainty=True)


def _read(written: object, kind: Kind, mark: str | None, is_uncertainty: bool) -> Quantity:
    if isinstance(written, Quantity):
        if written.kind.si == kind.si:
            return written
        written = written.full_text
    if isinstance(written, bool) or not isinstance(written, str | int | float):
        raise InputError(f'must be one {kind.name}, such as "{kind.example}".')
    text = repr(float(written)) if isinstance(written, float) else str(written)
    if len(text) > limits.QUANTITY_CHARACTERS:
        raise InputError(f'is over {limits.QUANTITY_CHARACTERS} characters long. Write it like "{kind.example}".')
    try:
        return _parse_uncertainty(text, kind, mark) if is_uncertainty else _parse_quantity(text, kind, mark)
    except InputError as error:
        raise InputError(f'"{text}" {error}') from None


@dataclass(frozen=True)
class _Spread:
    """What the words after a value say of its uncertainty."""

    divisor: float = 1.0
    """Takes the width as written to a standard uncertainty."""
    rectangular: bool = False
    stated: bool = False


@dataclass(frozen=True)
class _Term:
    """A number, the uncertainty in its brackets if it has one, and its unit as written."""

    number: float
    concise_u: float | None
    unit: str


_CONCISE = re.compile(rf"({DIGITS}) ?(?:\(([0-9]+(?:[.,][0-9]+)?)\))?({POWER})(.*)", re.DOTALL)
_BRACKETED = re.compile(rf"\( *({DIGITS}{POWER}) *± *({DIGITS}{POWER}) *\)({POWER})(.*)", re.DOTALL)
_DISTRIBUTION = re.compile(r"[ ,;]+\(?(rectangular|rect|uniform|normal)\)?$", re.IGNORECASE)
_NAMED_UNCERTAINTY = re.compile(r"(?:^|[ ,;]+)([uU]) *= *±?")
_CONFIDENCE = re.compile(r"(?:[,;(]|\bat) *(?:95|99)(?:[.,][0-9]+)? *%[a-z ]*\)?$")


def _split_spread(text: str) -> tuple[str, _Spread]:
    """The text without its coverage factor and its distribution, with `U =` written as ±, and what those say."""
    text, coverage_factor = split_coverage_factor(tidy(text))
    distribution = _DISTRIBUTION.search(text)
    if distribution:
        text = text[: distribution.start()]
    rectangular = distribution is not None and distribution[1].lower() != "normal"
    named = _NAMED_UNCERTAINTY.search(text)
    if coverage_factor is None and (_CONFIDENCE.search(text) or (named and named[1] == "U")):
        raise InputError(
            'has an expanded uncertainty and no coverage factor. End it with the certificate\'s "(k = 2)".'
        )
    if rectangular and coverage_factor:
        raise InputError("has both a coverage factor and a rectangular half-width. Keep the one that applies.")
    divisor = _RECTANGULAR_DIVISOR if rectangular else coverage_factor or 1.0
    stated = distribution is not None or coverage_factor is not None
    return _NAMED_UNCERTAINTY.sub(" ± ", text).strip(), _Spread(divisor, rectangular, stated)


@lru_cache(maxsize=512)
def _parse_quantity(text: str, kind: Kind, mark: str | None) -> Quantity:
    text, spread = _split_spread(text)
    if bracketed := _BRACKETED.fullmatch(text):
        text = "{0}{2} ± {1}{2} {3}".format(*bracketed.groups())
    before, plus_minus, after = text.partition("±")
    value = _term(before, kind, mark)
    if plus_minus:
        unit, width = _unit_and_width(value, _term(after, kind, mark), kind)
    else:
        unit = find_unit(value.unit, kind)
        width = (value.concise_u or 0.0) * kind.units[unit]
    if spread.stated and not width:
        number, _, example_unit = kind.example.partition(" ")
        example = f"{number} ± 0.1 {example_unit}" if example_unit else f"{number} ± 1 %"
        raise InputError(
            f'names a distribution or a coverage factor but no width. Put an uncertainty before it: "{example}".'
        )
    return Quantity(_in_si(value.number, unit, kind), kind, unit, width / spread.divisor, spread.rectangular)


def _unit_and_width(value: _Term, width: _Term, kind: Kind) -> tuple[str, float]:
    """The unit of `value ± width`, which either may carry, and the width in SI."""
    if value.concise_u is not None or width.concise_u is not None or width.number < 0:
        raise InputError("must have one positive uncertainty, written as 630(15) or as 630 ± 15.")
    could_be_relative = width.unit in ("%", "ppm") and width.unit != value.unit
    if could_be_relative and (value.unit or kind == NUMBER):
        unit = find_unit(value.unit, kind)
        return unit, abs(_in_si(value.number, unit, kind)) * width.number * NUMBER.units[width.unit]
    unit = find_unit(value.unit or width.unit, kind)
    width_unit = find_unit(width.unit, kind) if width.unit else unit
    return unit, width.number * kind.units[width_unit]


def _parse_uncertainty(text: str, kind: Kind, mark: str | None) -> Quantity:
    text, spread = _split_spread(text)
    text = text.removeprefix("±")
    width = _term(text, kind, mark)
    if "±" in text or width.concise_u is not None:
        raise InputError(
            "is an uncertainty, and cannot have one of its own. Give one number, with its k if it has one."
        )
    unit = find_unit(width.unit, kind)
    size = _in_si(width.number, unit, kind) - kind.offset(unit)
    # An uncertainty is a difference, and a difference of temperatures has no zero to count from.
    return Quantity(size / spread.divisor, kind, kind.si if kind.offset(unit) else unit)


def _in_si(number: float, unit: str, kind: Kind) -> float:
    # Decimal arithmetic makes "16 mm" and "1.6 cm" the same float, so that equal dimensions compare equal.
    return float(Decimal(repr(number)) * Decimal(repr(kind.units[unit]))) + kind.offset(unit)


def _term(text: str, kind: Kind, mark: str | None) -> _Term:
    found = _CONCISE.fullmatch(text.strip())
    if SPREADSHEET_ERROR.match(text.strip()):
        raise InputError("is a spreadsheet's error, and no value. Mend the formula that it came from.")
    if not found:
        raise InputError(f'is not a number. Write it like "{kind.example}".')
    digits, brackets, power, unit = found.groups()
    plain = plain_digits(digits, mark)
    concise_u = None
    if brackets:
        decimals = len(plain.partition(".")[2])
        last_place = 1.0 if re.search("[.,]", brackets) else 10.0**-decimals
        concise_u = to_float(brackets.replace(",", ".") + power) * last_place
    return _Term(to_float(plain + power), concise_u, unit.strip())


def read_range(written: str, kind: Kind, example: str = "") -> tuple[Quantity, Quantity]:
    """Read `40 mm..60 mm` or `40..60 mm`. Errors offer `example`, a whole range, in place of the kind's."""
    first, dots, second = written.replace("…", "..").replace("...", "..").partition("..")
    if not dots:
        raise InputError(
            f'"{written}" is not a range. Write both ends with two dots between them: '
            f'"{example or kind.range_example}".'
        )
    kind = kind.with_example(example.partition("..")[2])
    high = read_quantity(second, kind)
    has_no_unit = re.fullmatch(DIGITS + POWER, tidy(first))
    low = read_quantity(f"{first} {high.unit}" if has_no_unit else first, kind)
    if low == high:
        raise InputError(f'"{written}" has equal ends. Give two different values.')
    return low, high
