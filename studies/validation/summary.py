"""All the papers' checks together."""

from functools import cached_property
from typing import Any, NoReturn

from geometries.results import FrozenList, Result
from studies.validation import driver, jain, sabuga, schmidt, welch
from studies.validation.checks import Check

_PAPERS = (schmidt, jain, driver, welch, sabuga)
SOURCES = tuple(paper.SOURCE for paper in _PAPERS)
"""Each check's source begins with one of these."""


class Validation(FrozenList[Check], Result):
    """A list of checks. The two studies of PG38 and PG39 take many more solves, and are made when first read."""

    command = "validate"

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("This is a result, which cannot be changed.")

    def __reduce__(self) -> tuple[Any, ...]:
        return Validation, (list(self),), vars(self)

    @property
    def checks(self) -> tuple[Check, ...]:
        return tuple(self)

    @property
    def passed(self) -> bool:
        return not any(check.passed is False for check in self)

    @cached_property
    def cross_floats(self) -> tuple[schmidt.CrossFloat, ...]:
        """The four Δb with their model uncertainty, beside the measurements."""
        return tuple(schmidt.cross_floats())

    @cached_property
    def predictions(self) -> tuple[schmidt.Prediction, ...]:
        """PG39 on other plausible dimensions."""
        return tuple(schmidt.predictions())


def validate() -> Validation:
    """Every published figure, recomputed. A check's `passed` is None if it was fitted or is only shown."""
    return Validation(check for paper in _PAPERS for check in paper.checks())
