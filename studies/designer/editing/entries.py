"""Between a value in the file and what its field shows."""

import math
import re
from dataclasses import dataclass
from typing import Any

from geometries.errors import InputError
from geometries.reading import units
from geometries.reading.documents import split_list
from geometries.reading.quantities import Quantity, read_quantity
from studies.designer.editing.inputs import Input

_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]{1,15})?")
_HAS_UNCERTAINTY = re.compile(r"±|\+/?-|[0-9] ?\(")
_FINER_UNIT = {"m": "mm", "mm": "µm", "µm": "nm", "in": "µin"}
_NESTED_DIAMETERS = (
    "piston.inner_diameter",
    "piston.diameter",
    "cylinder.outer_diameter",
    "cylinder.sleeve.outer_diameter",
)
"""From the axis outward."""


def as_text(value: Any) -> str:
    if isinstance(value, list):
        items = [as_text(item) for item in value]
        return ("; " if any("," in item for item in items) else ", ").join(items)
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value)


def quantity_of(field: Input) -> Quantity | None:
    """The field's value, if it is one that can be read."""
    if field.measured is None or field.form != "quantity":
        return None
    try:
        return read_quantity(field.value, field.measured.kind)
    except InputError:
        return None


def value_and_uncertainty(field: Input) -> tuple[str, str]:
    """What the two boxes of a quantity show: "600 GPa" and "30 GPa" for "600(30) GPa"."""
    value, _, uncertainty = (part.strip() for part in as_text(field.value).partition("±"))
    quantity = quantity_of(field)
    if quantity is None or not quantity.u:
        return value, uncertainty
    try:
        if uncertainty and read_quantity(value, quantity.kind) == quantity:
            return value, uncertainty
    except InputError:
        pass  # the unit stands after the uncertainty alone
    width, unit = quantity.u * (math.sqrt(3) if quantity.rectangular else 1) / quantity.scale, quantity.unit
    while width < 0.01 and unit in _FINER_UNIT:  # "0.00002 mm" would not fit its box
        width *= quantity.kind.units[unit] / quantity.kind.units[_FINER_UNIT[unit]]
        unit = _FINER_UNIT[unit]
    digits = f"{float(f'{width:.10g}'):.15f}".rstrip("0").rstrip(".") if 1e-7 < width < 1e6 else f"{width:.10g}"
    words = [digits, unit, "rectangular" if quantity.rectangular else ""]
    return f"{quantity.number:.13g} {quantity.unit}".strip(), " ".join(word for word in words if word)


def entered(field: Input, text: str, uncertainty: str = "") -> Any:
    """The value to write for what the user has typed; None for nothing. It is judged when the design is read."""
    text, uncertainty = text.strip(), uncertainty.strip().removeprefix("±").strip()
    if not text:
        return None
    if field.form == "list":  # the help's examples are TOML, and may be typed as they stand
        return [item.strip('"') for item in split_list(text.removeprefix("[").removesuffix("]"))] or None
    if field.form == "quantity":
        text = text.strip('"')
    if field.form == "choice":
        return next((choice for choice in field.choices if as_text(choice) == text), text)
    if uncertainty and not _HAS_UNCERTAINTY.search(text):
        return f"{text} ± {uncertainty}"
    if field.measured and field.measured.kind == units.NUMBER and _PLAIN_NUMBER.fullmatch(text):
        return float(text) if "." in text else int(text)
    return text


@dataclass(frozen=True)
class Travel:
    """A slider's range, in the unit in which the value is written."""

    low: float
    high: float
    step: float
    unit: str

    def text(self, number: float) -> str:
        return f"{round(number / self.step) * self.step:.10g} {self.unit}".strip()


def has_slider(field: Input, stated: dict[str, Input]) -> bool:
    """The main dimensions: lengths that stand directly in a part's or the mounting's table, and the jacket's load."""
    table, _, name = field.key.rpartition(".")
    if table not in ("piston", "cylinder", "cylinder.sleeve", "mounting") or field.form != "quantity":
        return False
    if field.key in ("piston.diameter", "cylinder.diameter") and "cylinder.diameter" in stated:
        return False  # the clearance is their difference, which one step of a slider would wipe out
    is_length = field.measured is not None and field.measured.kind == units.LENGTH
    return name.startswith("jacket") or (is_length and "uncertainty" not in name)


def travel_of(field: Input, stated: dict[str, Input]) -> Travel | None:
    """From half to one and a half times the value; a wall's diameters stop short of one another."""
    value = quantity_of(field)
    if not value or not has_slider(field, stated):
        return None
    low, high = sorted((0.5 * value, 1.5 * value))
    if field.key in _NESTED_DIAMETERS:
        position = _NESTED_DIAMETERS.index(field.key)
        for index, key in enumerate(_NESTED_DIAMETERS):
            other = quantity_of(stated[key]) if key in stated else None
            if other and index < position and other < value:
                low = max(low, other + 0.1 * (value - other))
            elif other and index > position and other > value:
                high = min(high, other - 0.1 * (other - value))
    step = 10.0 ** math.floor(math.log10((high - low) / value.scale / 50))
    first, last = math.ceil(low / value.scale / step), math.floor(high / value.scale / step)
    return Travel(low=round(first * step, 12), high=round(last * step, 12), step=step, unit=value.unit)


def key_at_fault(problem: str, keys: set[str]) -> str | None:
    """The first of these keys that a problem names; for an item of a list that is one field, that list."""
    for word in re.findall(r"[a-z_][\w-]*(?:\.[\w-]+)*", problem):
        if "." not in word and not problem.startswith(word):
            continue
        while word not in keys and re.search(r"\.[0-9]+$", word):
            word = word.rpartition(".")[0]
        if word in keys:
            return word
    return None
