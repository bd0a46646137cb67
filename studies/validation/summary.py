"""All the papers' checks together, for reading and as JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from studies.output.blocks import Headline, Notes, Outcome, Section, Series, Table
from studies.validation import driver, jain, sabuga, schmidt, welch
from studies.validation.checks import CALCULATION, FITTED, MEASUREMENT, SHOWN, Check

_PAPERS = (schmidt, jain, driver, welch, sabuga)


def validate() -> list[Check]:
    """Every published figure, recomputed. `passed` is None for one that was fitted or is only shown."""
    return [check for paper in _PAPERS for check in paper.checks()]


def _table(checks: Sequence[Check]) -> tuple[Table, Notes]:
    notes = list(dict.fromkeys(check.note for check in checks if check.note))

    def shown(check: Check, value: float, extra: int = 0) -> str:
        return f"{value / check.unit.scale:z.{check.decimals + extra}f}"

    def published(check: Check) -> str:
        limit = f" ± {shown(check, (check.tolerance or 0) / 2, 0)}" if check.kind == MEASUREMENT else ""
        return (
            shown(check, check.published)
            + limit
            + (f" (printed {check.printed / check.unit.scale:g})" if check.printed else "")
        )

    table = Table(
        [
            Series(
                "figure", [check.name + (f" [{notes.index(check.note) + 1}]" if check.note else "") for check in checks]
            ),
            Series("computed", [shown(check, check.computed, 1) for check in checks]),
            Series("published", [published(check) for check in checks]),
            Series("unit", [check.unit.shown for check in checks]),
            Series("verdict", [{True: "agrees", False: "FAILS", None: check.kind}[check.passed] for check in checks]),
        ]
    )
    return table, Notes([f"[{number}] {note}" for number, note in enumerate(notes, 1)])


def _data(check: Check) -> dict[str, Any]:
    return asdict(check) | {"unit": check.unit.si, "passed": check.passed}


def validation_outcome() -> Outcome:
    checks, predictions = validate(), schmidt.predictions()
    counts = {kind: [check.passed for check in checks if check.kind == kind] for kind in (MEASUREMENT, CALCULATION)}
    measured, calculated = (f"{results.count(True)} of {len(results)}" for results in counts.values())
    sections = [
        Section(
            "",
            [
                Headline(
                    f"The model meets {measured} measurements within two standard uncertainties. "
                    f"{calculated} published calculations are reproduced."
                )
            ],
        ),
        Section(
            f"Against measurement: {schmidt.SOURCE}", _table([check for check in checks if check.kind == MEASUREMENT])
        ),
        schmidt.predictions_section(predictions),
    ]
    for paper in _PAPERS:
        own = [check for check in checks if check.source.startswith(paper.SOURCE) and check.kind != MEASUREMENT]
        sections.append(Section(f"Calculations: {paper.SOURCE}", _table(own)))
    data = {
        "checks": [_data(check) for check in checks if check.passed is not None],
        **{kind: [_data(check) for check in checks if check.kind == kind] for kind in (FITTED, SHOWN)},
        "predictions": [
            {
                "assumed": p.variant,
                "end_thickness_m": p.end_thickness,
                "b_upright_per_pa": p.b_upright,
                "delta_b_per_pa": p.delta_b,
                "b_manometer_per_pa": p.b_manometer,
            }
            for p in predictions
        ],
    }
    table = Table(
        [
            *_table(checks)[0].series,
            Series("source", [check.source for check in checks]),
            Series("note", [check.note for check in checks]),
        ]
    )
    return Outcome(
        "Validation against published figures",
        data,
        sections,
        (),
        table,
        schmidt.RATIOS,
        status=int(any(check.passed is False for check in checks)),
    )
