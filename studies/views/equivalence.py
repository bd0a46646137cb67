"""The degree of equivalence, for reading, as a plot and as JSON."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from geometries.display_units import PPM
from studies.bench.equivalence import Equivalence
from studies.figures.style import BLUE, GREY, finish, single
from studies.output import notation as n
from studies.output.blocks import Block, Headline, Outcome, Section, Series, Table, Text
from studies.views.measured import common_data, tables_read

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _plot(found: Equivalence, ax: Axes) -> Axes:
    unit = n.units().pressure
    pressures, d, u = unit.of(found.pressures), PPM.of(found.d), PPM.of(found.u)
    ax.axhline(0, color=GREY, linewidth=0.6)
    ax.errorbar(pressures, d, 2 * u, fmt="none", ecolor=GREY, elinewidth=0.6, capsize=3, label="2 u(D)")
    ax.errorbar(pressures, d, u, fmt="o", color=BLUE, elinewidth=1.8, label="D ± u(D)")
    return finish(ax, ("P", unit), ("D", PPM))


def outcome(found: Equivalence) -> Outcome:
    errors = found.normalised_errors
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
            n.errors("u(D)", found.u, PPM),
            Series("D / 2u(D)", errors.tolist(), format="+.2f"),
        ],
        caption="The degree of equivalence at each pressure.",
    )
    picture = single("The degree of equivalence, with its standard and expanded uncertainties.", partial(_plot, found))
    method = (
        f"D is ({found.first.document.label} − {found.second.document.label}) over their mean. u(D) holds both, taken "
        f"as independent, and {PPM.error(found.transfer)} for the transfer standard."
    )
    if largest := np.abs(found.reduction).max():
        method += (
            " The second's area is moved along its own curve to the first's pressure, which changes D by up to "
            f"{PPM.error(largest)}."
        )
    blocks: list[Block] = [
        Headline(f"{verdict} (k = 2); the largest |D| is {PPM.text(np.abs(found.d).max(), '.1f')}."),
        table,
        Text(method),
        tables_read(found),
        picture,
    ]
    points = n.records(
        pressure_pa=found.pressures, d=found.d, u_d=found.u, normalised_error=errors, reduction=found.reduction
    )
    return Outcome(
        title=found.name,
        data=common_data(found) | {"equivalent": found.equivalent, "u_transfer": found.transfer, "points": points},
        sections=[Section("", blocks)],
        warnings=found.warnings,
        table=table,
        picture=picture,
        documents=found.documents,
        status=0 if found.equivalent else 1,
    )
