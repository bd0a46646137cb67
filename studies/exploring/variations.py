"""A key and the values to try for it, as `--vary` writes them or as Python gives them."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np

from geometries import Design, InputError
from geometries.errors import about, wrong_argument
from geometries.reading.options import read_option
from geometries.reading.quantities import Quantity, read_quantity, read_range
from studies.uncertainty.keys import Value, is_range, quantity_kind, range_kind, read_value, read_values

MOST_POINTS = 100_000

Vary = str | Sequence[str] | Mapping[str, Any]
"""Texts `key=range`; or, by key, the text of a range, or a list or array of values. A bare number is in SI."""


@dataclass(frozen=True)
class Variation:
    key: str
    values: tuple[Value, ...]

    @property
    def is_numeric(self) -> bool:
        return all(isinstance(value, Quantity) for value in self.values)

    @property
    def has_uncertainties(self) -> bool:
        return any(isinstance(value, Quantity) and value.u for value in self.values)

    @property
    def identity(self) -> list[object]:
        return [self.key, *map(_identity, self.values)]


def _identity(value: Value) -> object:
    """Quantities compare as floats, so this tells apart those that differ in uncertainty alone."""
    return (float(value), value.u, value.rectangular) if isinstance(value, Quantity) else value


def _spaced(design: Design, key: str, written: str, points: int) -> list[Value]:
    """Read `low..high` or `low..high:count`. An uncertainty at both ends runs from the one to the other."""
    kind = range_kind(design, key, written)
    if counted := re.fullmatch(r"(.*):\s*([0-9]{1,9})", written):
        written, points = counted[1], int(counted[2])
    with about(f"--vary {key}:"):
        if not 2 <= points <= MOST_POINTS:
            raise InputError(f"has {points} points. Ask for 2 to {MOST_POINTS}.")
        low, high = read_range(written, kind)
        if low.u and high.u and low.rectangular != high.rectangular:
            raise InputError("has ends with two kinds of distribution. Give both the same, or list the values.")
    spaced = np.linspace((low, low.u or high.u), (high, high.u or low.u), points).tolist()
    rectangular = low.rectangular or high.rectangular
    return [Quantity(float(f"{value:.12g}"), kind, low.unit, u, rectangular) for value, u in spaced]


def _given_value(design: Design, key: str, item: object) -> Value:
    """One item of a Python list. A bare number is shown in the unit that the design uses."""
    if isinstance(item, str | os.PathLike):
        with about(f"vary {key}:"):
            return read_value(design, key, str(item))
    kind = quantity_kind(design, key)
    if kind is None:
        design.replace({key: item})  # raises for an unknown key, and suggests one
        raise wrong_argument(f"each value of {key}", item, "text")
    value = read_option(f"vary {key}:", item, kind)
    if isinstance(item, Quantity):
        return value
    like = design.inputs.get(key, read_quantity(kind.example, kind))
    return Quantity(value, kind, like.unit)


def _check_words(design: Design, key: str, words: list[str]) -> None:
    """A word that the design refuses becomes a row with its reason. If it refuses them all, the key is at fault."""
    errors = []
    for word in words:
        try:
            design.replace({key: word})
        except InputError as error:
            errors.append(error)
        else:
            return
    raise errors[0]


def _variation(design: Design, key: str, given: object, points: int) -> Variation:
    if isinstance(given, str) and is_range(given):
        values = _spaced(design, key, given.strip(), points)
    elif isinstance(given, str):
        with about(f"--vary {key}:"):
            values = read_values(design, key, given)
    elif isinstance(given, Iterable) and not isinstance(given, Mapping) and getattr(given, "ndim", 1) == 1:
        values = [_given_value(design, key, item) for item in given]
    else:
        raise wrong_argument(f"vary {key}", given, 'a range such as "40 mm..60 mm", or a list or array of values')
    if not values:
        raise InputError(f"--vary {key} has no values. Give a range, or a list with ; between its items.")
    words = [value for value in values if isinstance(value, str)]
    if len(words) == len(values):
        _check_words(design, key, words)
    return Variation(key, tuple({_identity(value): value for value in values}.values()))


def _split(text: str) -> tuple[str, str]:
    key, equals, written = (part.strip() for part in text.partition("="))
    if not (key and equals and written):
        raise InputError(f'--vary "{text}" is not key=range. Write it like "cylinder.outer_diameter=40 mm..60 mm".')
    return key, written


def read_variations(design: Design, vary: Vary, points: int) -> tuple[Variation, ...]:
    """A range is `low..high`, with `points` values; `low..high:count`; or `a; b; c`."""
    if not isinstance(points, Integral):
        raise wrong_argument("points", points, "a whole number")
    texts = [vary] if isinstance(vary, str) else vary
    if not isinstance(texts, Mapping | Sequence) or not all(isinstance(text, str) for text in texts):
        raise wrong_argument("vary", vary, 'a dict such as {"cylinder.outer_diameter": "40 mm..60 mm"}')
    pairs = texts.items() if isinstance(texts, Mapping) else map(_split, texts)
    variations = tuple(_variation(design, key.strip().lower(), given, points) for key, given in pairs)
    if not variations:
        raise InputError('--vary names no key. Give one, like "cylinder.outer_diameter=40 mm..60 mm".')
    if len({variation.key for variation in variations}) < len(variations):
        raise InputError("--vary names one key twice. Give each key once.")
    return variations


def with_values(design: Design, values: Mapping[str, Value]) -> Design:
    """The design at one point. A value with no uncertainty of its own keeps the one that the design gives its key."""
    inputs = design.inputs
    changes = dict(values)
    for key, value in values.items():
        if key in inputs and isinstance(value, Quantity) and not value.u:
            changes[key] = inputs[key].at(value)
    return design.replace(changes)
