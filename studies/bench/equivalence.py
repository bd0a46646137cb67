"""The degree of equivalence between two laboratories' areas for one transfer standard (Driver, equations 6 and 7)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from geometries import InputError
from geometries.arrays import Array
from studies.bench.areas import Areas, pressure_groups
from studies.figures.curves import PRESSURE
from studies.figures.style import BLUE, GREY, finish, single
from studies.output import notation as n
from studies.output.blocks import Headline, Outcome, Section, Table, Text
from studies.uncertainty.sources import error_source, estimate, standard

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SAME_PRESSURE = 0.05


@dataclass(frozen=True, eq=False)
class Equivalence:
    """D is the first's area less the second's, over their mean."""

    first: Areas
    second: Areas
    transfer: float
    pressures: Array
    d: Array
    u: Array
    warnings: list[str]


def equivalence(first: Areas, second: Areas, transfer: float = 0.0) -> Equivalence:
    """`transfer` is the relative standard uncertainty from the standard's instability."""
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


def _plot(found: Equivalence, ax: Axes) -> Axes:
    ax.axhline(0, color=GREY, linewidth=0.6)
    ax.errorbar(
        found.pressures / 1e6,
        found.d * 1e6,
        2 * found.u * 1e6,
        fmt="none",
        ecolor=GREY,
        elinewidth=0.6,
        capsize=3,
        label="2 u(D)",
    )
    ax.errorbar(
        found.pressures / 1e6, found.d * 1e6, found.u * 1e6, fmt="o", color=BLUE, elinewidth=1.8, label="D ± u(D)"
    )
    return finish(ax, PRESSURE, ("D", "ppm"))


def equivalence_outcome(found: Equivalence) -> Outcome:
    errors, names = found.d / (2 * found.u), (found.first.document.label, found.second.document.label)
    outside = int((np.abs(errors) > 1).sum())
    verdict = (
        f"Not equivalent at {outside} of {len(errors)} pressures"
        if outside
        else f"Equivalent at all {len(errors)} pressures"
    )
    table = Table(
        [
            n.pressures(found.pressures, "pressure", ".4g"),
            n.ppm("D", found.d, "+.1f"),
            n.ppm("u(D)", found.u, ".1f"),
            n.Series("D / 2u(D)", errors.tolist(), format="+.2f"),
        ]
    )
    picture = single("The degree of equivalence.", partial(_plot, found))
    note = Text(
        f"D is ({names[0]} − {names[1]}) over their mean. u(D) holds both, taken as independent, "
        f"and {found.transfer * 1e6:g} ppm for the transfer standard."
    )
    points = n.records(pressure_pa=found.pressures, d=found.d, u_d=found.u, normalised_error=errors)
    return Outcome(
        " against ".join(names),
        {"equivalent": not outside, "u_transfer": found.transfer, "points": points},
        [
            Section(
                "",
                [
                    Headline(f"{verdict} (k = 2); the largest |D| is {np.abs(found.d).max() * 1e6:.1f} ppm."),
                    table,
                    note,
                    picture,
                ],
            )
        ],
        found.warnings,
        table,
        picture,
        [found.first.document, found.second.document],
        1 if outside else 0,
    )
