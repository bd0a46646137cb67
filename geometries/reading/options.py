"""Options of commands and arguments of functions: text with a unit, or a number in SI."""

import math
from collections.abc import Sequence
from numbers import Real

import numpy as np

from geometries.errors import InputError, about, wrong_argument
from geometries.reading.quantities import Quantity, read_quantity, read_range, read_uncertainty
from geometries.reading.units import Kind

Amount = str | float
"""Text with its unit, such as "7 MPa", or a number in SI, such as 7e6. A numpy scalar counts as a number."""
Range = str | Sequence[Amount]
"""Text such as "40 mm..60 mm", or the two ends."""


def read_option(
    name: str, value: object, kind: Kind, *, positive: bool = False, uncertainty: bool = False, example: str = ""
) -> Quantity:
    """One quantity. Errors begin with `name`, and offer `example` in place of the kind's own.

    With `uncertainty` the value is itself an uncertainty: "4 ppm, k = 2" gives the standard one, 2 ppm.
    """
    kind = kind.with_example(example)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, str | Quantity):
        with about(name):
            quantity = read_uncertainty(value, kind) if uncertainty else read_quantity(value, kind)
    elif isinstance(value, Real) and not isinstance(value, bool):
        if not math.isfinite(value):
            raise InputError(f'{name} is {value}. Give a finite number, or text such as "{kind.example}".')
        quantity = Quantity(float(value), kind)
    else:
        number = f"a number in {kind.si}" if kind.si else "a number"
        raise wrong_argument(name, value, f'text such as "{kind.example}" or {number}')
    if positive and quantity <= 0:
        raise InputError(f"{name} is {quantity.text}, and must be above zero.")
    return quantity


def read_range_option(name: str, value: object, kind: Kind, *, example: str = "") -> tuple[Quantity, Quantity]:
    """The two ends of a range, in the order given. Errors offer `example`, a whole range, in place of the kind's."""
    if isinstance(value, str):
        with about(name):
            return read_range(value, kind, example)
    ends = value.tolist() if isinstance(value, np.ndarray) else value
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise wrong_argument(name, value, f'text such as "{example or kind.range_example}" or a pair of values')
    first, second = (read_option(name, end, kind) for end in ends)
    if first == second:
        raise InputError(f"{name} has equal ends, {first.text}. Give two different values.")
    return first, second
