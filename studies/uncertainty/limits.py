"""What the audit does not cover: effects that the model leaves out, and choices that have no row."""

from dataclasses import dataclass

from fem import Solution
from geometries import Design
from geometries.remarks import Remark
from studies.uncertainty.assumptions import is_stated

HIGH_PRESSURE = 200e6
NOT_ESTIMATED = "not estimated"
RANGES_IN_BUDGET = "ranges-in-budget"


@dataclass(frozen=True)
class Neglected:
    """An effect that the model leaves out. `size` is an estimate with its source, or NOT_ESTIMATED."""

    name: str
    description: str
    size: str = NOT_ESTIMATED


def neglected_effects(solution: Solution) -> list[Neglected]:
    if solution.highest.pressure <= HIGH_PRESSURE:
        return []
    return [
        Neglected("heating in the gap", "The leak warms the fluid and the walls, and the model has one temperature."),
        Neglected("finite strain", "The model's elasticity is linear, with constants that do not change under load."),
    ]


def choices_without_a_row(design: Design, crevice: str | None) -> list[str]:
    notes: list[str] = []
    if crevice:
        text = "The pressure in the gap is prescribed. That assumption has no row, and neither have taper and flow."
        notes.append(Remark("prescribed-crevice", text))
    if design.file.unknown:
        keys = ", ".join(design.file.unknown)
        text = f"The ranges under [unknown] are not counted here, but in the budget of `uncertainty`: {keys}."
        notes.append(Remark(RANGES_IN_BUDGET, text))
    straight = [name for name in ("piston", "cylinder") if getattr(design, name).profile is None]
    if len(straight) == 1:
        text = f"The {straight[0]} has no profile, so it is taken as straight. Its taper has no row."
        notes.append(Remark("one-profile", text))
    for table in ("mounting", design.mounting.floating):
        held, key = getattr(design, table), f"{table}.friction"
        if held.bearing == "contact" and not is_stated(design, key) and key not in design.file.unknown:
            text = f'{key} is not stated, so {held.friction:g} is taken as exact. Write it like "0.15(5)".'
            notes.append(Remark("usual-friction", text))
    return notes
