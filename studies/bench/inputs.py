"""The uncertain inputs of one description, made once so that every reading shares them.

A column of the readings gives a value row by row. The same key in the description then lends it an uncertainty that
all rows share, as a thermometer's calibration is shared. Whatever is asked for is noted, so that the rest can be named.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from geometries import InputError
from geometries.reading.fields import quantities_in
from geometries.reading.quantities import Quantity
from studies.bench.files import BenchFile
from studies.bench.intervals import Part
from studies.bench.names import input_name
from studies.uncertainty.sources import Source, Term, Uncertain, error_source, estimate, sources_of, standard, terms

Row = dict[str, Any]
"""One reading, by the dotted key that each column stands for. A load is a list of places in a mass set."""


class Inputs:
    def __init__(self, file: BenchFile) -> None:
        self.given = {key: value for key, value in quantities_in(file) if not key.startswith("correlations")}
        self._stated = sources_of(self.given, file.correlations)
        self._added: dict[str, Source] = {}
        self._groups: dict[str, str] = {}
        self.keys_used: set[str] = set()
        self.uncertainties_used: set[str] = set()
        self.columns_used: set[str] = set()

    def has(self, key: str, row: Row) -> bool:
        return key in row or key in self.given

    def value(self, key: str, row: Row, default: float | None = 0.0) -> Uncertain:
        """From the row, else from the description. With no `default`, it is an error for both to lack it."""
        level = row.get(key, self.given.get(key, default))
        if level is None:
            where = ", or as a column of the readings" if row else ""
            raise InputError(f"{key} is missing. Add it to the description{where}.")
        (self.columns_used if key in row else self.keys_used).add(key)
        if key not in self._stated:
            return float(level)
        self.uncertainties_used.add(key)
        number = self._stated[key].number
        return float(level) + (number - estimate(number))

    def plain(self, key: str, default: float) -> float:
        """The value of a key whose own uncertainty cannot count, such as a correlation's."""
        self.keys_used.add(key)
        return float(self.given.get(key, default))

    def error(self, key: str) -> Uncertain:
        """The error whose standard uncertainty is the value of this key."""
        if not self.plain(key, 0.0):
            return 0.0
        size = self.given[key]
        return self.shared_error(key, float(size), Quantity(0.0, size.kind, size.unit, float(size)))

    def shared_error(self, key: str, u: float, quantity: Quantity | None = None, group: str = "") -> Uncertain:
        """An error that no key holds. Those of one `group` make one row of the budget."""
        if key not in self._added:
            self.add(error_source(key, u, quantity), group)
        return self._added[key].number

    def add(self, source: Source, group: str = "") -> None:
        self._added[source.key] = source
        if group:
            self._groups[source.key] = group

    @property
    def unused(self) -> list[str]:
        """Keys whose value, or whose uncertainty if they have one, was never asked for."""
        return [
            key
            for key, value in self.given.items()
            if key not in (self.uncertainties_used if value.u else self.keys_used)
        ]

    @property
    def exact(self) -> list[str]:
        """Keys that were used, and have no uncertainty."""
        by_definition = ("reference_temperature", "correlation", "uncertainty")
        return [
            key
            for key, value in self.given.items()
            if not value.u and key in self.keys_used and not key.endswith(by_definition)
        ]

    def budget(self, shared: Uncertain, type_a: Mapping[str, Part] | None = None) -> list[Term]:
        """The rows of a result that has the type B uncertainty of `shared`, and these parts besides. Largest first."""
        sources = [source for key, source in self._stated.items() if key in self.uncertainties_used]
        rows, grouped = [], dict.fromkeys(self._groups.values(), 0.0)
        for row in terms(shared, [*sources, *self._added.values()]):
            if row.input in self._groups:
                grouped[self._groups[row.input]] += row.contribution**2
            else:
                rows.append(row)
        unsigned = {name: math.sqrt(variance) for name, variance in grouped.items()}
        unsigned |= {name: part.u for name, part in (type_a or {}).items()}
        rows += [Term(name, None, "normal", None, u, 0.0) for name, u in unsigned.items()]
        variance = standard(shared) ** 2 + sum(part.u**2 for part in (type_a or {}).values())
        return sorted((_with_share(row, variance) for row in rows), key=lambda row: (not row.distribution, -row.share))


def _with_share(row: Term, variance: float) -> Term:
    """The row for the correlations has no distribution, and is the one whose share can be negative."""
    share = row.contribution**2 / variance if variance else 0.0
    return replace(
        row, share=share if row.distribution else math.copysign(share, row.contribution), title=input_name(row.input)
    )
