"""The undistorted area from measured form, for reading and as JSON."""

from functools import partial

import numpy as np

from geometries.design.names import plain_name
from geometries.display_units import PPM
from studies.figures.style import single
from studies.form.ladder import Ladder
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Outcome, Section, Series, Table, Text
from studies.views.form_figures import ladder_picture, plot_floats, surface_picture
from studies.views.form_figures import plot_gap_map as plot_gap_map
from studies.views.measured import relative_to
from studies.views.terms import terms_data, terms_table

_UNSEEN = 1e-9
"""A relative change of area that the table of float positions would print as zero."""


def _models_table(ladder: Ladder) -> Table:
    areas = list(ladder.rungs.values())
    columns = [
        Series("model", list(ladder.rungs)),
        n.areas(areas),
        n.ppm("from mid-range", (area / ladder.mid_range - 1 for area in areas), "+.2f"),
        n.ppm("from the result", ladder.residuals.values(), "+.2f"),
    ]
    return Table(columns, caption="The area by each model, from the crudest to the fullest.")


def _budget_blocks(ladder: Ladder) -> list[Block]:
    share = relative_to(ladder.area)
    columns = [
        column for column in terms_table(ladder.budget, share.name, share.scale).series if column.name != "sensitivity"
    ]
    blocks: list[Block] = [Table(columns, caption="The budget of the undistorted area.")]
    if ladder.unused:
        names = "; ".join(map(plain_name, ladder.unused))
        blocks.append(Text(f"Left out of this budget: {names}."))
    return blocks


def _float_blocks(ladder: Ladder) -> list[Block]:
    if not ladder.floats:
        return []
    positions, areas = np.array(ladder.floats).T
    if np.ptp(areas) < _UNSEEN * ladder.area:
        ends = f"{n.length(positions.min(), '.4g')} to {n.length(positions.max(), '.4g')}"
        return [Text(f"The area changes by less than 0.001 ppm for a {ladder.float_position} of {ends}.")]
    columns = [n.lengths(ladder.float_position, positions), n.ppm("change of area", areas / ladder.area - 1, "+.3f")]
    return [
        Table(columns, caption="The area as the floating part rides higher or lower."),
        single("The area against the float position.", partial(plot_floats, ladder), 0.3),
    ]


def ladder_section(ladder: Ladder, title: str = "Area from the measured form") -> Section:
    assembly, area = ladder.design.assembly, ladder.area
    singles = ladder.generatrices / area
    facts = [
        ("Combined uncertainty", f"{PPM.error(ladder.u_area / area)} (k = 1)"),
        ("A₀, viscous, P → 0", n.area(ladder.a0)),
        (
            "Mid-range of the models",
            f"{n.area(ladder.mid_range)}, with a half-spread of {PPM.error(ladder.half_spread / area)}",
        ),
    ]
    if len(singles) > 1:
        facts.append(
            (
                "Single generatrices",
                f"standard deviation {PPM.error(singles.std())}, range {PPM.error(np.ptp(singles))}",
            )
        )
    surfaces = {"piston": assembly.form.piston, "bore": assembly.form.bore}
    blocks: list[Block] = [
        Headline(f"Undistorted area at {n.pressure(ladder.pressure)} ({ladder.model}): {n.area(area)}"),
        Facts(facts),
        _models_table(ladder),
        ladder_picture(ladder),
        *_budget_blocks(ladder),
        *(surface_picture(name, s, assembly.low, assembly.high) for name, s in surfaces.items() if s.deviation.any()),
        *_float_blocks(ladder),
    ]
    return Section(title, blocks)


def outcome(ladder: Ladder) -> Outcome:
    tables = ladder.design.document.tables
    data = {
        "name": ladder.design.name,
        "tables": [table.record for table in tables],
        "pressure_pa": ladder.pressure,
        "area_m2": ladder.area,
        "model": ladder.model,
        "u_area_m2": ladder.u_area,
        "a0_m2": ladder.a0,
        "models": n.records(model=ladder.rungs, area_m2=ladder.rungs.values()),
        "generatrix_standard_deviation_m2": ladder.generatrices.std(),
        "generatrix_range_m2": np.ptp(ladder.generatrices),
        "mid_range_m2": ladder.mid_range,
        "half_spread_m2": ladder.half_spread,
        "budget": terms_data(ladder.budget, "m2"),
        "left_out": ladder.unused,
        "by_pressure": n.records(pressure_pa=ladder.by_pressure, area_m2=ladder.by_pressure.values()),
        "float_positions": [{f"{ladder.float_position}_m": place, "area_m2": area} for place, area in ladder.floats],
    }
    return Outcome(
        title=f"{ladder.design.name}: area from form",
        data=data,
        sections=[ladder_section(ladder, ""), Section("", [Facts([("Table", table.description) for table in tables])])],
        warnings=ladder.warnings,
        table=_models_table(ladder),
        picture=ladder_picture(ladder),
        documents=[ladder.design.document],
    )
