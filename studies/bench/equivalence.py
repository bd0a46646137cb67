"""The degree of equivalence between two laboratories' areas for one transfer standard (Driver, equations 6 and 7)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geometries import InputError
from geometries.arrays import Array
from geometries.results import Result
from studies.bench.areas import Areas, as_areas, pressure_groups
from studies.bench.arguments import relative_uncertainty
from studies.form.descriptions import FileName
from studies.uncertainty.sources import error_source, estimate, standard

_SAME_PRESSURE = 0.05


@dataclass(frozen=True, eq=False)
class Equivalence(Result):
    """D is the first's area less the second's, over their mean."""

    command = "equivalence"

    first: Areas
    second: Areas
    transfer: float
    pressures: Array
    d: Array
    u: Array
    warnings: list[str]


def equivalence(first: FileName | Areas, second: FileName | Areas, transfer: str | float = 0.0) -> Equivalence:
    """`transfer` is the relative standard uncertainty from the standard's instability."""
    first, second = as_areas(first), as_areas(second)
    transfer = relative_uncertainty(transfer, "--transfer")
    for table in (first, second):
        if not table.u.all():
            raise InputError(
                f"{table.document.label}: a comparison needs an uncertainty in every row. Add a column: u (ppm)"
            )
        if repeated := [group for group in pressure_groups(table.pressures, 1e-3) if len(group) > 1]:
            rows = " and ".join(map(str, table.rows[repeated[0]]))
            raise InputError(
                f"{table.document.label}: rows {rows} are at one pressure. Give one mean for each pressure."
            )
    if abs(np.median(first.areas) / np.median(second.areas) - 1) > 0.01:
        raise InputError(
            f"{first.document.label} and {second.document.label} differ by over 1 % in area. "
            "Are they of one standard, in the stated units?"
        )
    apart = np.abs(np.log(first.pressures[:, None] / second.pressures))
    pairs = [
        (i, j) for i, j in enumerate(apart.argmin(axis=1)) if apart[:, j].argmin() == i and apart[i, j] < _SAME_PRESSURE
    ]
    if not pairs:
        raise InputError(
            f"{first.document.label} and {second.document.label} have no pressure in common, to within 5 %. "
            "Check the units."
        )
    pairs.sort(key=lambda pair: first.pressures[pair[0]])
    degrees = []
    for i, j in pairs:
        one, other = (
            float(t.areas[k]) + error_source("area", float(t.u[k])).number for t, k in ((first, i), (second, j))
        )
        degrees.append(
            (one - other) / ((estimate(one) + estimate(other)) / 2) + error_source("transfer", transfer).number
        )
    warnings = [*first.warnings, *second.warnings]
    for table, matched in zip((first, second), zip(*pairs, strict=True), strict=True):
        if lone := np.delete(table.rows, matched).tolist():
            warnings.append(
                f"{table.document.label}: no partner within 5 % in pressure, and so not compared: "
                f"rows {', '.join(map(str, lone))}."
            )
    if not transfer:
        warnings.append(
            'The transfer standard is taken as perfectly stable. Give its instability with --transfer, such as "4 ppm".'
        )
    pressures = np.array([(first.pressures[i] + second.pressures[j]) / 2 for i, j in pairs])
    return Equivalence(
        first,
        second,
        transfer,
        pressures,
        np.array([estimate(d) for d in degrees]),
        np.array([standard(d) for d in degrees]),
        warnings,
    )
