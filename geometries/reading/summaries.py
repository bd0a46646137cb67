"""Rows that sum up other rows, such as their mean, and are no readings."""

import re
import unicodedata
from enum import IntEnum
from functools import lru_cache

import numpy as np

from geometries.arrays import Array


class Label(IntEnum):
    """How surely a cell marks its row as a summary."""

    NONE = 0
    BESIDE_A_SUMMARY = 1
    """Such as "s" or "n", which mean nothing on their own."""
    PERHAPS = 2
    """Such as "max", which may also label the reading at the highest pressure."""
    BEGINS_SO = 3
    """Such as "mean of 3 runs", which may be a remark on one reading."""
    SURELY = 4


_SUMMARIES = (
    "means?|averages?|averaged|avg|ave|av|aver|median|sums?|(?:sub ?)?totals?|summary|variance|rms|"
    "st(?:an)?d?(?:ard)? ?(?:dev(?:iation|n)?|err(?:or)?)s?(?: ?[sp])?|std|s ?d|rsd|sem|esdm|sigma|σ|∑|x̄|x ?bar|"
    "mittel(?:wert)?e?|mw|durchschnitt|summe|gesamt|st(?:an)?d(?:ard)? ?abw(?:eichung|n)?|stabw|"
    "moyennes?|moy|somme|[ée]cart ?type|m[ée]dia|promedio|suma|soma|somma|totale|"
    "desviaci[óo]n (?:est[áa]ndar|t[íi]pica)|desvio padr[ãa]o|deviazione standard|dev ?st|gemiddelde|"
    "medel(?:värde)?|keskiarvo|średnia|průměr|átlag|ortalama|среднее|сумма|итого|ско|"
    "平均[値值]?|合[計计]|標準偏差|标准偏?差|평균|합계|표준 ?편차"
)
_QUALIFIER = r"(?:overall|grand|weighted|arithmetic|arith|sample|experimental|relative|rel|series|run|valeur|valor)"
_SUMMARY = re.compile(rf"(?:{_QUALIFIER} (?:\w{{1,2}} )?)*(?:{_SUMMARIES})(?: (?:values?|of (?:the )?mean))?(?= |$)")
_EXTREME = re.compile(r"(?:min|max)(?:imum)?|range|spread|count|ø|⌀")


@lru_cache(maxsize=4096)
def label_of(cell: str) -> Label:
    folded = unicodedata.normalize("NFKC", cell[:80]).casefold()
    words = " ".join(re.sub(r"\([^)]*\)|[-_.:=*#/,]", " ", folded).split())
    if summary := _SUMMARY.match(words):
        return Label.SURELY if summary.end() == len(words) else Label.BEGINS_SO
    if _EXTREME.fullmatch(words):
        return Label.PERHAPS
    return Label.BESIDE_A_SUMMARY if words in ("s", "n", "u") else Label.NONE


def ends_in_a_summary(columns: list[Array]) -> str | None:
    """ "mean" or "sum", if the last row is that of the others in every column that varies, and two columns vary."""
    varying = [column for column in columns if len(column) > 3 and np.ptp(column[:-1]) > 0]
    if len(varying) < 2:
        return None
    repeats_a_reading = any(column[-1] in column[:-1] for column in varying)
    # A mean is rounded to the digits of the readings, which show at least a thousandth of their range.
    share_of_range = 1e-9 if repeats_a_reading else 2e-3
    for name, summary in (("mean", np.mean), ("sum", np.sum)):
        if all(abs(column[-1] - summary(column[:-1])) <= share_of_range * np.ptp(column[:-1]) for column in varying):
            return name
    return None
