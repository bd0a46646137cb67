"""Numbers as they are typed: either decimal mark, grouped digits, powers of ten."""

import math
import re

from geometries.errors import InputError

_MARKS = str.maketrans("−–‒‐‑\u00a0\u202f\u2009\u2007\t’", "-----     '")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
"""East Asian keyboards' forms of the ASCII characters."""
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")

DIGITS = (
    r"[+-]?(?=[.,]?[0-9])[0-9.,]*(?:(?<=[0-9])[ '][0-9]{3}(?![0-9])[0-9.,]*)*(?:(?<=[0-9]{3}) [0-9]{1,2}(?![0-9/]))?"
)
POWER = r"(?:[eE][+-]?[0-9]{1,3}(?![0-9]))?"
SPREADSHEET_ERROR = re.compile(r"#(?:[^\W\d_a-z]|[/¡¿_]|(?<=/)0){3,}[!?]?|#N[VBD]|#{3,}|Err:\d+")
"""Such as #DIV/0!, #N/A, #WERT! and #¡VALOR!, or the #### of a column that is too narrow."""


def tidy(text: str) -> str:
    """Typographic signs and spaces made plain, and 1.2×10⁻⁶ made 1.2e-6."""
    text = text.translate(_MARKS).translate(_FULL_WIDTH).strip()
    text = re.sub(r"(?<=10)[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda raised: "^" + raised[0].translate(_RAISED), text)
    power = r"10(?:\^|\*\*)\(?([+-]?[0-9]+)\)?"
    text = re.sub(rf"(?<=[0-9)]) *[×x*·⋅] *{power}", r"e\1", text)
    text = re.sub(rf"^(?:[×x] *)?{power}", r"1e\1", text)
    return re.sub(r"\+/-|\+-", "±", text)


def decimal_mark(digits: str) -> str | None:
    """The decimal mark that these digits show beyond doubt, if they show one."""
    marks = re.findall(r"[.,]", digits)
    if len(set(marks)) == 2:
        return marks[-1]
    if len(marks) > 1:
        return "." if marks[0] == "," else ","
    if marks and not re.fullmatch(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}", digits):
        return marks[0]
    return None


def plain_digits(digits: str, mark: str | None = None) -> str:
    """Digits with a decimal point and no grouping. `mark` is the decimal mark of the table around them."""
    own = decimal_mark(digits)
    if own is None and (("," in digits and mark != ",") or ("." in digits and mark == ",")):
        small, large = digits.replace(",", "."), re.sub("[.,]", "", digits)
        raise InputError(f"is ambiguous: {digits} could be {float(small):g} or {large}. Write the one that you mean.")
    point = own or mark or "."
    whole, _, fraction = digits.partition(point)
    grouped = r"[+-]?(?:[0-9]*|[1-9][0-9]{0,2}([ '.,])[0-9]{3}(?:\1[0-9]{3})*)"
    if not re.fullmatch(grouped, whole) or not re.fullmatch(r"[0-9]*|(?:[0-9]{3} )+[0-9]{1,3}", fraction):
        raise InputError(f"has digits that make no number: {digits}. Write it like 1234.5.")
    return re.sub("[ '.,]", "", whole) + "." + fraction.replace(" ", "")


def to_float(plain: str) -> float:
    value = float(plain)
    if not math.isfinite(value) or abs(value) > 1e100:
        raise InputError("is too large a number. Check its exponent.")
    return value


_START_OF_A_NUMBER = re.compile(r"[\s'(]*[-+−–±]? ?[.,]?\d")


def starts_as_number(cell: str) -> bool:
    """Whether a cell is meant as a number, be it a good one or not."""
    return _START_OF_A_NUMBER.match(cell) is not None
