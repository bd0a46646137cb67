"""The coverage factor k of an expanded uncertainty, as certificates write it."""

import re

from geometries.errors import InputError

LOWEST_FACTOR = 1.0
HIGHEST_FACTOR = 15.0
"""Student's t for 95.45 % and one degree of freedom is 13.97."""

_PROBABILITY = r"(?:p *= *|[≈~] *)?(?:68|9[059])(?:[.,][0-9]+)? *%"
_FACTOR = re.compile(
    rf"(?:{_PROBABILITY} *[,;]? *)?(?:(?:with|at|for) +)?(?:coverage factor +)?"
    rf"(?<![a-z/°])k *[=≈] *([-+]?[0-9]+(?:[.,][0-9]+)?)(?: *[,;] *(?:{_PROBABILITY}|normal))*",
    re.IGNORECASE,
)
_OTHER_SPELLINGS = re.compile(
    r"(?:(?<![a-z/°])(?<![0-9] )(?<![0-9])(?-i:k)|coverage factor(?: of| is)?)[ :]*"
    r"([1-9](?:[.,][0-9]+)?)(?![0-9.,]*[0-9]| *[%a-z/])"
    r"|(?<![\w.,])([1-3]) ?-?(?:σ|sigma)",
    re.IGNORECASE,
)


def with_k_written_out(text: str) -> str:
    """A header or a note with `k = 2` in place of `k: 2`, `k2`, `coverage factor 2` or `2σ`."""
    return _OTHER_SPELLINGS.sub(lambda found: f"k = {found[1] or found[2]}", text)


def split_coverage_factor(text: str) -> tuple[str, float | None]:
    """The text without its `k = 2`, wherever that stands, and the factor. The text stays whole if it names none."""
    found = _FACTOR.search(text) if "=" in text or "≈" in text else None
    if not found:
        return text, None
    factor = float(found[1].replace(",", "."))
    if not LOWEST_FACTOR <= factor <= HIGHEST_FACTOR:
        raise InputError(
            f"has k = {factor:g}. A coverage factor is from {LOWEST_FACTOR:g} to {HIGHEST_FACTOR:g}, and usually 2."
        )
    before, after = text[: found.start()].rstrip(" ,;_"), text[found.end() :].lstrip(" ,;")
    if before.endswith(("(", "[")) and after.startswith((")", "]")):
        before, after = before[:-1].rstrip(" ,;"), after[1:].lstrip(" ,;")
    inside_brackets = before.endswith(("(", "[")) or after.startswith((")", "]"))
    return (before + after if inside_brackets else f"{before} {after}").strip(), factor
