"""Values that lie outside the range which [unknown] gives for them."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from geometries.errors import InputError
from geometries.reading.quantities import Quantity, read_range

if TYPE_CHECKING:
    from geometries.design.loading import Design


def outside_their_ranges(unknown: Mapping[str, str], inputs: Mapping[str, Quantity]) -> Iterator[str]:
    """A sentence for each. An entry that is no range of numbers, or whose key has no value, is passed over."""
    for key, written in unknown.items():
        if key not in inputs:
            continue
        value = inputs[key]
        try:
            low, high = sorted(read_range(written, value.kind))
        except InputError:
            continue
        rounding = 1e-9 * (high - low)
        if not low - rounding <= value <= high + rounding:
            yield (
                f"{key} is {value.text}, outside its own range under [unknown], {low.text} to {high.text}. "
                "Move the value into the range, or the range round the value."
            )


def check_unknown(design: "Design") -> None:
    """Refuse a design whose ranges no budget could rest on. Loading only warns, since a sweep may leave a range."""
    if problems := list(outside_their_ranges(design.file.unknown, design.inputs)):
        raise InputError(*problems).within(design.document.label)
