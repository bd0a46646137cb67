"""The area ladder and a linked cage, for reading, as plots and as JSON."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from geometries import Design
from geometries.shapes.form import Surface
from studies.figures.curves import HEIGHT
from studies.figures.style import COLOUR_MAP, GREY, MOST_IN_LEGEND, axes, finish, look, panels, single
from studies.form.ladder import Ladder
from studies.form.traces import Trace
from studies.output import notation as n
from studies.output.blocks import Block, Facts, Headline, Outcome, Picture, Section, Series, Table, Text, label
from studies.uncertainty.sources import standard, terms_data, terms_table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ANGLE = ("θ", "deg")


def plot_gap_map(design: Design, ax: Axes | None = None) -> Axes:
    """The undistorted gap, unrolled, with the piston at its angle 0."""
    ax, assembly = axes(ax), design.assembly
    form, angles, heights = assembly.form, np.linspace(0, 2 * np.pi, 361), np.linspace(assembly.low, assembly.high, 201)
    lean = (np.exp(-1j * angles)[:, None] * form.lean(heights, heights.mean())).real
    gap = assembly.clearance + form.bore.at(angles, heights) - form.piston.at(angles, heights) - lean
    image = ax.pcolormesh(
        np.degrees(angles), heights * 1e3, gap.T * 1e9, cmap=COLOUR_MAP, shading="gouraud", rasterized=True
    )
    ax.figure.colorbar(image, ax=ax, label=label("gap", "nm"))
    ax.set_xticks(range(0, 361, 90))
    return finish(ax, _ANGLE, HEIGHT)


def plot_traces(traces: Sequence[Trace], round_: bool, name: str, ax: Axes) -> Axes:
    """Up to six get a line of their own and a name; the others lie behind in grey."""
    every = -(-len(traces) // MOST_IN_LEGEND)
    for index, trace in enumerate(traces):
        place = f"{trace.place * 1e3:.4g} mm" if round_ else f"{np.degrees(trace.place) % 360:.4g}°"
        style = (
            look(index // every) | {"label": place if traces[1:] else None}
            if index % every == 0
            else {"color": GREY, "linewidth": 0.3, "zorder": 1}
        )
        ax.plot(np.degrees(trace.along) if round_ else trace.along * 1e3, trace.deviation * 1e9, **style)
    if round_:
        ax.set_xticks(range(0, 361, 90))
    return finish(ax, _ANGLE if round_ else HEIGHT, (name, "nm"))


def _surface_picture(name: str, surface: Surface, low: float, high: float) -> Picture:
    heights = np.concatenate([[low], surface.heights[(surface.heights > low) & (surface.heights < high)], [high]])
    meridians, angles, levels = (
        np.arange(1 if surface.is_round else 4) * np.pi / 2,
        np.linspace(0, 2 * np.pi, 721),
        np.linspace(low, high, 5),
    )
    lines = [Trace(angle, heights, row) for angle, row in zip(meridians, surface.at(meridians, heights), strict=True)]
    circles = [Trace(level, angles, row) for level, row in zip(levels, surface.at(angles, levels).T, strict=True)]
    plots = [partial(plot_traces, traces, traces is circles, f"{name}'s deviation") for traces in (lines, circles)]
    return panels(f"The {name}'s form within the engagement.", plots[: 1 if surface.is_round else 2], 0.42)


def _plot_ladder(ladder: Ladder, ax: Axes) -> Axes:
    places, offsets = (
        -np.arange(len(ladder.rungs)),
        np.array(list(ladder.rungs.values())) / ladder.mid_range * 1e6 - 1e6,
    )
    ax.plot(
        ladder.generatrices / ladder.mid_range * 1e6 - 1e6,
        np.full(len(ladder.generatrices), -2),
        "|",
        color=GREY,
        markeredgewidth=0.4,
        markersize=9,
    )
    ax.plot(offsets, places, "o", color=look(0)["color"], markersize=5)
    ax.set_yticks(
        places,
        [name.replace(" along", "\nalong").replace(" between", "\nbetween") for name in ladder.rungs],
        fontsize="small",
    )
    ax.margins(y=0.12)
    return finish(ax, ("from mid-range", "ppm"), ("", ""))


def _plot_floats(ladder: Ladder, ax: Axes) -> Axes:
    protrusions, areas = np.array(ladder.floats).T
    ax.plot(protrusions * 1e3, (areas / ladder.by_pressure[ladder.pressure] - 1) * 1e6, **look(0, marked=True))
    return finish(ax, ("protrusion", "mm"), ("change of area", "ppm"))


def _rungs_table(ladder: Ladder) -> Table:
    areas = list(ladder.rungs.values())
    return Table(
        [
            Series("model", list(ladder.rungs)),
            n.areas(areas),
            n.ppm("from mid-range", (a / ladder.mid_range - 1 for a in areas), "+.2f"),
        ]
    )


def ladder_picture(ladder: Ladder) -> Picture:
    return panels(
        "The unrolled gap, and the area by each model; ticks mark single generatrices.",
        [partial(plot_gap_map, ladder.design), partial(_plot_ladder, ladder)],
    )


def ladder_section(ladder: Ladder, title: str = "Area from the measured form") -> Section:
    assembly, middle, own = ladder.design.assembly, ladder.mid_range, ladder.by_pressure[ladder.pressure]
    facts = [
        ("Half-spread", f"{ladder.half_spread / middle * 1e6:.2f} ppm"),
        (
            "Single generatrices",
            f"standard deviation {ladder.generatrices.std() / middle * 1e6:.2f} ppm, "
            f"range {np.ptp(ladder.generatrices) / middle * 1e6:.2f} ppm",
        ),
        ("A₀, viscous, P → 0", n.mm2(ladder.a0)),
        ("Combined uncertainty", f"{standard(ladder.area) / middle * 1e6:.2g} ppm (k = 1)"),
    ]
    budget = terms_table(ladder.budget, "ppm", 1e-6 * middle, "+.2f")
    surfaces = [
        (name, s) for name, s in (("piston", assembly.form.piston), ("bore", assembly.form.bore)) if s.deviation.any()
    ]
    blocks: list[Block] = [
        Headline(f"Undistorted area at {n.mpa(ladder.pressure)}, mid-range of the models: {n.mm2(middle)}"),
        _rungs_table(ladder),
        Facts(facts),
        ladder_picture(ladder),
        Table([budget.series[index] for index in (0, 1, 2, 4, 5)]),
        *(_surface_picture(name, surface, assembly.low, assembly.high) for name, surface in surfaces),
    ]
    if ladder.floats:
        protrusions, areas = zip(*ladder.floats, strict=True)
        floats = Table(
            [
                n.millimetres("protrusion", protrusions),
                n.ppm("change of area", (area / own - 1 for area in areas), "+.3f"),
            ]
        )
        blocks += [
            Text("As the piston floats higher or lower:"),
            floats,
            single("The area against the float position.", partial(_plot_floats, ladder), 0.35),
        ]
    return Section(title, blocks)


def outcome(ladder: Ladder) -> Outcome:
    data = {
        "name": ladder.design.name,
        "pressure_pa": ladder.pressure,
        "a0_m2": ladder.a0,
        "models": n.records(model=ladder.rungs, area_m2=ladder.rungs.values()),
        "generatrix_standard_deviation_m2": ladder.generatrices.std(),
        "generatrix_range_m2": np.ptp(ladder.generatrices),
        "mid_range_m2": ladder.mid_range,
        "half_spread_m2": ladder.half_spread,
        "u_area_m2": standard(ladder.area),
        "budget": terms_data(ladder.budget, "m2"),
        "by_pressure": n.records(pressure_pa=ladder.by_pressure, area_m2=ladder.by_pressure.values()),
        "float_positions": [{"protrusion_m": protrusion, "area_m2": area} for protrusion, area in ladder.floats],
    }
    title = f"{ladder.design.name}: area from form"
    return Outcome(
        title,
        data,
        [ladder_section(ladder, "")],
        ladder.warnings,
        _rungs_table(ladder),
        ladder_picture(ladder),
        [ladder.design.document],
    )
