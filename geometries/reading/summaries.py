"""Rows that sum up other rows, such as their mean, and are no readings."""

import re
import unicodedata
from collections.abc import Sequence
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
    DOUBTFUL = 3
    """Such as "SD" or "MW", which may be someone's initials, or "gauge mean". The row's numbers decide."""
    BEGINS_SO = 4
    """Such as "mean of 3 runs", which may be a remark on one reading."""
    SURELY = 5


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
_SHORT = re.compile("av|ave|sd|sem|mw|moy|m[ée]dia|soma|suma")
_MENTION = re.compile(r"(?<![^\W\d_])(?:means?|averages?|avg|median|stdev|mittelwert|moyenne)(?![^\W\d_])")
_EXTREME = re.compile(r"(?:min|max)(?:imum)?|range|spread|count|overall|all|results?|fit|a0|ø|⌀")


@lru_cache(maxsize=4096)
def label_of(cell: str) -> Label:
    folded = unicodedata.normalize("NFKC", cell[:80]).casefold()
    words = " ".join(re.sub(r"\([^)]*\)|[-_.:=*#/,]", " ", folded).split())
    if _SHORT.fullmatch(words):
        return Label.DOUBTFUL
    if summary := _SUMMARY.match(words):
        return Label.SURELY if summary.end() == len(words) else Label.BEGINS_SO
    if _MENTION.search(folded):
        return Label.DOUBTFUL
    if _EXTREME.fullmatch(words):
        return Label.PERHAPS
    return Label.BESIDE_A_SUMMARY if words in ("s", "n", "u") else Label.NONE


_SUMMARIES_IN_A_FOOT = 4
_ROUNDING = 2e-3
"""A mean is rounded to the digits of the readings, which show at least a thousandth of their range."""


def summaries_among(doubtful: Array, columns: Sequence[Array]) -> Array:
    """Which of the rows that are marked `doubtful` have the numbers of a summary.

    Those are the mean of the rows since the last summary, or lie far from all readings, as a sum or a standard
    deviation does.
    """
    found = np.zeros(len(doubtful), dtype=bool)
    if doubtful.all() or not columns:
        return found
    numbers = np.column_stack(columns)
    lowest, highest = numbers[~doubtful].min(axis=0), numbers[~doubtful].max(axis=0)
    span = highest - lowest
    varies, block_start = span > 0, 0
    for index in np.flatnonzero(doubtful).tolist():
        is_far = np.maximum(lowest - numbers[index], numbers[index] - highest) > 100 * span
        block = numbers[block_start:index]
        is_near = np.abs(block.mean(axis=0) - numbers[index]) <= span / 10 if len(block) > 1 else ~varies
        is_mean = varies.any() and is_near[varies].all()
        if is_mean or is_far[varies].any():
            found[index], block_start = True, index + 1
    return found


def unlabelled_summary(columns: Sequence[Array]) -> tuple[int, str] | None:
    """The place of one of the last rows, with "mean" or "sum", if it is that of the rows above in two columns."""
    count = len(columns[0]) if columns else 0
    for index in range(count - 1, max(count - 1 - _SUMMARIES_IN_A_FOOT, 2), -1):
        varying = [(column[:index], column[index]) for column in columns if np.ptp(column[:index]) > 0]
        share_of_range = 1e-9 if any(value in above for above, value in varying) else _ROUNDING
        for name, summary in (("mean", np.mean), ("sum", np.sum)):
            equals = [abs(value - summary(above)) <= share_of_range * np.ptp(above) for above, value in varying]
            if len(equals) > 1 and all(equals):
                return index, name
    return None
