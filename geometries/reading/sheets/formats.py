"""A stored number as its cell shows it, with all its digits."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta

from geometries.reading.units import is_any_unit

_DAYS_TO_THE_YEAR_9999 = 2_958_000


@dataclass(frozen=True)
class NumberFormat:
    """What a format does to a number's meaning. A cell that shows 45 % stores 0.45: its `factor` is 100."""

    factor: float = 1.0
    unit: str = ""
    is_date: bool = False

    def text(self, value: float) -> str:
        if self.is_date:
            return _date_text(value)
        if self.factor != 1 or self.unit:
            return f"{value * self.factor:.15g} {self.unit}".strip()
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else repr(value)


PLAIN = NumberFormat()
PER_CENT = NumberFormat(100, "%")
DATE = NumberFormat(is_date=True)


def number_format(code: str) -> NumberFormat:
    """From a spreadsheet's code, such as 0.0% or 0.0" MPa". Each comma after the digits divides by a thousand."""
    without_padding = re.sub(r'("[^"]*"|\\.)|[_*].|\[[^\]]*\]', r"\1", code)
    signs = re.sub(r'"[^"]*"|\\.', "", without_padding)
    if "%" in signs:
        return PER_CENT
    if re.fullmatch(r"[^0#?]*(?:yy|dd?|mm?|hh?|ss)[^#?]*", signs.lower()):
        return DATE
    for_positive_numbers = without_padding.partition(";")[0]
    found = re.fullmatch(r"(?:General|[0#?.,]*[0#?](?:E[-+]0+)?)(,*)(.*)", for_positive_numbers, re.IGNORECASE)
    if not found:
        return PLAIN
    unit = re.sub(r'["\\]', "", found[2]).strip()
    return NumberFormat(1000.0 ** -len(found[1]), unit) if not unit or is_any_unit(unit) else PLAIN


def _date_text(days: float) -> str:
    """A date or a time, which a spreadsheet stores as days since 1900. As text it cannot pass for a measured value."""
    if not 0 <= days < _DAYS_TO_THE_YEAR_9999:
        return "####"
    moment = datetime(1899, 12, 30) + timedelta(seconds=round(days * 86400))
    return moment.time().isoformat() if days < 1 else moment.isoformat(" ").removesuffix(" 00:00:00")
