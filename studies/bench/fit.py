"""A₀ and λ from a table of areas."""

from dataclasses import dataclass, field

import numpy as np

from geometries.design.loading import DesignSource, as_design
from geometries.reading.documents import Settings
from geometries.reading.options import Amount
from geometries.remarks import Remark
from studies.bench.against import hold_against
from studies.bench.areas import POOLED, SHARED_ERRORS, Areas, as_areas, fit_table
from studies.bench.arguments import check_switch, needs_design, relative_uncertainty
from studies.bench.experiment import GaugeInUse
from studies.bench.fitted import Fitted, fit_notes, fit_warnings
from studies.form.descriptions import FileName
from studies.uncertainty.sources import estimate

_FINEST_AREA = 1e-9
"""A relative uncertainty hundreds of times below that of the best gauges."""


@dataclass(frozen=True, eq=False, repr=False)
class AreaFit(Fitted):
    """A table of areas, its fit, and with `against` the verdict on it."""

    command = "fit"

    table: Areas = field(repr=False)


def _on_uncertainties(areas: Areas) -> tuple[list[str], list[str]]:
    """Warnings and notes on how the table's own uncertainties were taken."""
    warnings: list[str] = []
    notes: list[str] = []
    table, relative = areas.table, areas.shared / areas.areas
    if areas.has_few_repeats and areas.independent is not None and POOLED not in table:
        text = (
            f"{table.source}: u_A comes from too few readings to weight by or to rely on, and is left out. "
            "The scatter about the fit stands for it."
        )
        warnings.append(Remark("unused-column", text))
    if 0 < (largest := (areas.u / areas.areas).max()) < _FINEST_AREA:
        text = (
            f"{table.source}: the uncertainties are at most {1e6 * largest:.2g} ppm, which no measured area has. "
            "Check the unit in their header."
        )
        warnings.append(Remark("implausible-reading", text))
    if SHARED_ERRORS[0] in table or not relative.any():
        return warnings, notes
    if np.ptp(relative) > 1e-4 * relative.max() and np.ptp(areas.shared) > 0:
        text = (
            f"{table.source}: the shared uncertainty changes with pressure, and is taken as one error common to all "
            "rows. If it has several causes, such as the reference's area and its λ, then u(λ) is too small. "
            'Give each a column: "shared 1", "shared 2", as crossfloat --csv does.'
        )
        warnings.append(Remark("shared-as-one-error", text))
    else:
        text = (
            "The shared uncertainty moves all points alike, so it does not average away, and adds nothing to u(λ). "
            "The uncertainty of the reference's own λ is not included."
        )
        notes.append(Remark("shared-as-one-error", text))
    return warnings, notes


def fit(
    table: FileName,
    *,
    form: str = "linear",
    weighted: bool = False,
    shared: Amount | None = None,
    against: DesignSource | None = None,
    infer: str | None = None,
    set: Settings = None,
    accuracy: str | float = "standard",
) -> AreaFit:
    """A₀ and λ fitted to a table of areas against pressure.

    `shared` is the relative uncertainty that all rows have in common. `against` holds the slope against a design's,
    which `set` changes; `infer` names an input of that design whose value the measurement is to give.
    """
    check_switch("weighted", weighted)
    needs_design(against, "--infer", infer)
    needs_design(against, "--set", set)
    areas = as_areas(table, None if shared is None else relative_uncertainty(shared, "--shared"))
    found, units = fit_table(areas, form, weighted), areas.written_units
    warnings, notes = _on_uncertainties(areas)
    verdict = None
    if against is not None:
        verdict = hold_against(
            found,
            estimate(found.a0),
            as_design(against, set),
            [GaugeInUse()],
            mode=areas.mode,
            infer=infer,
            accuracy=accuracy,
        )
    return AreaFit(
        name=areas.document.label,
        documents=(areas.document,),
        tables=(areas.table,),
        units=units,
        warnings=[
            *areas.warnings,
            *warnings,
            *fit_warnings(found, areas.rows, units),
            *(verdict.warnings if verdict else ()),
        ],
        fit=found,
        rows=areas.rows,
        u_fitted_area=float(np.hypot(found.scatter, areas.u.mean())),
        notes=[*notes, *fit_notes(found)],
        verdict=verdict,
        table=areas,
    )
