"""The greatest stresses, for reading and as JSON."""

from collections.abc import Sequence
from typing import Any

from fem.solid.stress import Peak
from geometries.display_units import last_place
from studies.distortion.stresses import Stress, Stresses
from studies.output import notation as n
from studies.output.blocks import Block, Outcome, Section, Series, Table, Text
from studies.views.catalogue import section_picture


def _peak_data(peak: Peak) -> dict[str, Any]:
    return {"stress_pa": peak.value, "r_m": peak.point.real, "z_m": peak.point.imag}


def stresses_data(peaks: Sequence[Stress]) -> list[dict[str, Any]]:
    return [
        {
            "part": stress.part,
            "kind": stress.kind,
            **_peak_data(stress.peak),
            "converges": stress.converges,
            "away_from_corners": None if stress.peak.clear is None else _peak_data(stress.peak.clear),
        }
        for stress in peaks
    ]


def _table(peaks: Sequence[Stress]) -> Table:
    unit = n.units().stress
    decimals = max(last_place(max(abs(stress.value) for stress in peaks) / unit.scale, digits=3), 0)
    return Table(
        [
            Series("part", [stress.part for stress in peaks]),
            Series("stress", [stress.kind if stress.converges else f"{stress.kind} *" for stress in peaks]),
            n.series("peak", (stress.value for stress in peaks), unit, f".{decimals}f"),
            n.lengths("at r", (stress.r for stress in peaks)),
            n.lengths("at z", (stress.z for stress in peaks)),
        ],
        caption="The greatest stresses in each part, and where they lie.",
    )


def _corner_note(peaks: Sequence[Stress]) -> str:
    places: dict[str, complex] = {}
    for stress in peaks:
        if not stress.converges:
            places.setdefault(f"{stress.peak.corner} of the {stress.part}", stress.peak.point)
    corners = [
        f"{name} (r = {n.length(point.real, '.1f')}, z = {n.length(round(point.imag, 5), '.1f')})"
        for name, point in places.items()
    ]
    note = (
        f"* The stress is higher still at {', and at '.join(corners)}, where it will not converge. "
        "The table gives the peak at least a tenth of the wall's thickness away."
    )
    if any("inside corner" in corner for corner in corners):
        note += " A fillet gives an inside corner a true value."
    return note


def stress_section(found: Stresses) -> Section:
    blocks: list[Block] = [_table(found.peaks)]
    if not all(stress.converges for stress in found.peaks):
        blocks.append(Text(_corner_note(found.peaks)))
    return Section(f"Stresses at {n.units().pressure.text(found.pressure)}", blocks)


def outcome(found: Stresses) -> Outcome:
    design = found.design
    return Outcome(
        title=f"{design.name}: stresses",
        data={"name": design.name, "pressure_pa": found.pressure, "stresses": stresses_data(found.peaks)},
        sections=[stress_section(found)],
        warnings=found.solution.warnings,
        table=_table(found.peaks),
        picture=section_picture(found.solution, "von-mises", found.pressure, beneath=()),
        documents=[design.document],
    )
