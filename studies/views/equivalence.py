"""The degree of equivalence, for reading, as a plot and as JSON."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from studies.bench.equivalence import Equivalence
from studies.figures.curves import PRESSURE
from studies.figures.style import BLUE, GREY, finish, single
from studies.output import notation as n
from studies.output.blocks import Headline, Outcome, Section, Table, Text

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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


def outcome(found: Equivalence) -> Outcome:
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
