"""The published figures beside ours, for reading and as JSON. Each is shown in its paper's own unit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from geometries.display_units import PPM
from studies.figures.style import PALE, finish, look
from studies.output import notation as n
from studies.output.blocks import Headline, Notes, Outcome, Picture, Section, Series, Table, Text
from studies.validation import schmidt
from studies.validation.checks import CALCULATION, FITTED, MEASUREMENT, SHOWN, Check
from studies.validation.schmidt import CrossFloat, Prediction
from studies.validation.summary import SOURCES, Validation

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MODEL_UNCERTAINTY = (
    "The model's u is the audit's: from the bearings, the taper, the flow and the seat's width, none of which the "
    'paper gives. "Alike" gives both gauges the same choices, and "separate" gives each its own. It leaves out the '
    "modulus and the inferred dimensions. Nothing was refitted, and the verdicts above do not count it."
)
_OTHER_DIMENSIONS = (
    "The paper gives no lengths or wall thicknesses, so these are results on inferred and assumed dimensions. "
    "This is how far they move. A contact has a friction of 0.15."
)


def _figure(check: Check, value: float, more_decimals: int = 0) -> str:
    return f"{value / check.unit.scale:z.{check.decimals + more_decimals}f}"


def _published(check: Check) -> str:
    text = _figure(check, check.published)
    if check.kind == MEASUREMENT and check.tolerance:
        text += f" ± {_figure(check, check.tolerance / 2)}"
    if check.printed:
        text += f" (printed {check.printed / check.unit.scale:g})"
    return text


def _checks_table(checks: Sequence[Check], caption: str = "") -> tuple[Table, Notes]:
    notes = list(dict.fromkeys(check.note for check in checks if check.note))
    names = [f"{check.name} [{notes.index(check.note) + 1}]" if check.note else check.name for check in checks]
    series = [
        Series("figure", names),
        Series("computed", [_figure(check, check.computed, 1) for check in checks]),
        Series("published", [_published(check) for check in checks]),
        Series("unit", [check.unit.shown for check in checks]),
        Series("verdict", [{True: "agrees", False: "FAILS", None: check.kind}[check.passed] for check in checks]),
    ]
    return Table(series, caption), Notes([f"[{number}] {note}" for number, note in enumerate(notes, 1)])


def _plot_ratio(run: CrossFloat, ax: Axes) -> None:
    """Only the slopes were compared, so each measured band passes through the model's ratio at mid-range."""
    unit, middle = n.units().pressure, np.mean(run.pressures)
    pressures = np.linspace(min(run.pressures), max(run.pressures), 41)
    line = PPM.of(np.mean(run.ratios) + run.measured * (pressures - middle))
    apart = PPM.of(run.u_measured * np.abs(pressures - middle))
    for k, colour in ((2, PALE), (1, "#aaaaaa")):
        band = line - k * apart, line + k * apart
        ax.fill_between(unit.of(pressures), *band, color=colour, linewidth=0, label=f"measured slope ± {k}u")
    ax.plot(unit.of(run.pressures), PPM.of(run.ratios), **look(0, marked=True), label="model")
    ax.set_title("PG38 {},\nPG39 {}".format(*run.orientations), fontsize="small")
    finish(ax, ("P", unit), ("(A₃₈/A₃₉ − 1)", PPM), legend=False)


def _draw_ratios(runs: Sequence[CrossFloat], figure: Figure) -> None:
    is_narrow = figure.get_figwidth() < 5
    grid = figure.subplots(2, 2, sharex=True, sharey=True).ravel()
    for run, ax in zip(runs, grid, strict=True):
        _plot_ratio(run, ax)
        ax.label_outer()
        if not is_narrow:
            ax.set_title(ax.get_title().replace("\n", " "), fontsize="small")
    handles, names = grid[0].get_legend_handles_labels()
    figure.legend(
        handles, names, loc="outside lower center", ncols=2 if is_narrow else 3, frameon=False, fontsize="small"
    )


def ratios_picture(runs: Sequence[CrossFloat]) -> Picture:
    caption = "The four area ratios of PG38 and PG39: the model on inferred dimensions, and the measured slopes."
    return Picture(caption, partial(_draw_ratios, runs), 0.65)


def _cross_floats_section(runs: Sequence[CrossFloat]) -> Section:
    unit = n.units().coefficient
    series = [
        Series("PG38 − PG39", [" − ".join(run.orientations) for run in runs]),
        n.coefficients("measured", (run.measured for run in runs), ".2f"),
        n.coefficients("u", (run.u_measured for run in runs), ".2f"),
        n.coefficients("model", (run.computed for run in runs), ".2f"),
        n.coefficients("u, alike", (run.u_model for run in runs), ".2f"),
        n.errors("u, separate", (run.u_model_separate for run in runs), unit),
    ]
    table = Table(series, "Δb of PG38 and PG39, with the standard uncertainties of measurement and model.")
    return Section("Δb with its model uncertainty", [table, Text(_MODEL_UNCERTAINTY), ratios_picture(runs)])


def _predictions_section(found: Sequence[Prediction]) -> Section:
    series = [
        Series("assumed", [row.variant for row in found]),
        n.lengths("end", (row.end_thickness for row in found)),
        n.coefficients("b upright", (row.b_upright for row in found), ".2f"),
        n.coefficients("Δb", (row.delta_b for row in found), ".2f"),
        n.coefficients("b on manometer", (row.b_manometer for row in found), ".2f"),
    ]
    table = Table(series, "The predictions for PG39 on other dimensions.")
    return Section("PG39 on other plausible dimensions", [Text(_OTHER_DIMENSIONS), table])


def _data(validation: Validation) -> dict[str, Any]:
    def check_data(check: Check) -> dict[str, Any]:
        return asdict(check) | {"unit": check.unit.si, "passed": check.passed}

    return {
        "checks": [check_data(check) for check in validation if check.passed is not None],
        **{kind: [check_data(check) for check in validation if check.kind == kind] for kind in (FITTED, SHOWN)},
        "cross_floats": [
            {
                "pg38": run.orientations[0],
                "pg39": run.orientations[1],
                "measured_delta_b_per_pa": run.measured,
                "u_measured_delta_b_per_pa": run.u_measured,
                "delta_b_per_pa": run.computed,
                "u_model_delta_b_per_pa": run.u_model,
                "u_model_separate_delta_b_per_pa": run.u_model_separate,
            }
            for run in validation.cross_floats
        ],
        "predictions": [
            {
                "assumed": row.variant,
                "end_thickness_m": row.end_thickness,
                "b_upright_per_pa": row.b_upright,
                "delta_b_per_pa": row.delta_b,
                "b_manometer_per_pa": row.b_manometer,
            }
            for row in validation.predictions
        ],
    }


def _headline(validation: Validation) -> Headline:
    def score(kind: str) -> str:
        verdicts = [check.passed for check in validation if check.kind == kind]
        return f"{verdicts.count(True)} of {len(verdicts)}"

    return Headline(
        f"The model meets {score(MEASUREMENT)} measurements within two standard uncertainties. "
        f"{score(CALCULATION)} published calculations are reproduced."
    )


def outcome(validation: Validation) -> Outcome:
    measurements = [check for check in validation if check.kind == MEASUREMENT]
    sections = [
        Section("", [_headline(validation)]),
        Section(f"Against measurement: {schmidt.SOURCE}", _checks_table(measurements, "The model against nature.")),
        _cross_floats_section(validation.cross_floats),
        _predictions_section(validation.predictions),
    ]
    for source in SOURCES:
        own = [check for check in validation if check.source.startswith(source) and check.kind != MEASUREMENT]
        sections.append(Section(f"Calculations: {source}", _checks_table(own, f"Our arithmetic against {source}.")))
    series = [
        *_checks_table(validation)[0].series,
        Series("source", [check.source for check in validation]),
        Series("note", [check.note for check in validation]),
    ]
    return Outcome(
        title="Validation against published figures",
        data=_data(validation),
        sections=sections,
        table=Table(series),
        picture=ratios_picture(validation.cross_floats),
        status=0 if validation.passed else 1,
    )
