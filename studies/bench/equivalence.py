"""The degree of equivalence between two laboratories' areas for one transfer standard (Driver, equations 6 and 7)."""

from dataclasses import dataclass, field

import numpy as np

from geometries import InputError
from geometries.arrays import Array
from geometries.reading.options import Amount
from geometries.remarks import Remark, kind_of
from studies.bench.areas import POOLED, SERIES_DOF, SERIES_ERRORS, Areas, as_areas
from studies.bench.arguments import relative_uncertainty
from studies.bench.sequence import DIRECTION, SERIES, pressure_groups
from studies.form.descriptions import FileName, Measurement

_SAME_PRESSURE = 0.05
_ENOUGH_FOR_A_BEND = 5
_NEGLIGIBLE = 0.01
"""Of the uncertainty. If no area would move by more, the areas are compared as they stand."""
_ONLY_FOR_FITS = (SERIES.name, DIRECTION.name, POOLED, SERIES_DOF, *SERIES_ERRORS.values())


@dataclass(frozen=True, eq=False)
class Equivalence(Measurement):
    """`d` is the first's area less the second's, over their mean, at the first's `pressures`."""

    command = "equivalence"

    first: Areas = field(repr=False)
    second: Areas = field(repr=False)
    transfer: float
    pressures: Array
    d: Array
    u: Array
    reduction: Array = field(repr=False)
    """What bringing the second's area to that pressure added to `d`."""

    @property
    def normalised_errors(self) -> Array:
        return self.d / (2 * self.u)

    @property
    def equivalent(self) -> bool:
        return bool((np.abs(self.normalised_errors) <= 1).all())


def _check(first: Areas, second: Areas) -> None:
    for table in (first, second):
        label = table.document.label
        if not table.u.all():
            raise InputError(f"{label}: a comparison needs an uncertainty in every row. Add a column: u (ppm)")
        if repeated := [group for group in pressure_groups(table.pressures, 1e-3) if len(group) > 1]:
            rows = " and ".join(map(str, table.rows[repeated[0]]))
            raise InputError(f"{label}: rows {rows} are at one pressure. Give one mean for each pressure.")
    both = f"{first.document.label} and {second.document.label}"
    if abs(np.median(first.areas) / np.median(second.areas) - 1) > 0.01:
        raise InputError(f"{both} differ by over 1 % in area. Are they of one standard, in the stated units?")
    if first.mode and second.mode and first.mode != second.mode:
        raise InputError(f"{both} are in {first.mode} and in {second.mode} pressure. Compare areas of one mode.")


def _pairs(first: Areas, second: Areas) -> tuple[Array, Array]:
    """The places of rows that are each other's nearest in pressure, from the lowest up."""
    apart = np.abs(np.log(first.pressures[:, None] / second.pressures))
    partners = apart.argmin(axis=1)
    paired = [
        i
        for i in np.argsort(first.pressures)
        if apart[:, partners[i]].argmin() == i and apart[i, partners[i]] < _SAME_PRESSURE
    ]
    if not paired:
        raise InputError(
            f"{first.document.label} and {second.document.label} have no pressure in common, to within 5 %. "
            "Check the units."
        )
    return np.array(paired), partners[paired]


def _change_of_area(table: Areas, start: Array, end: Array) -> tuple[Array, Array]:
    """From one pressure to another along the table's straight line, with its uncertainty.

    A parabola is taken where it changes the answer by more than a tenth of the table's own uncertainty.
    """
    count, areas = len(table.pressures), table.areas - table.areas[0]

    def along(terms: int) -> tuple[Array, Array]:
        basis, at_start, at_end = (np.vander(p / table.pressures.max(), terms) for p in (table.pressures, start, end))
        solver = np.linalg.pinv(basis)
        residuals = areas - basis @ (solver @ areas)
        scatter = np.sqrt(residuals @ residuals / (count - terms)) if count > terms else table.u.max()
        weights = (at_end - at_start) @ solver
        return weights @ areas, scatter * np.linalg.norm(weights, axis=1)

    straight = along(min(count, 2))
    if count < _ENOUGH_FOR_A_BEND:
        return straight
    bent = along(3)
    return bent if np.abs(bent[0] - straight[0]).max() > 0.1 * table.u.min() else straight


def _warnings(tables: tuple[Areas, Areas], places: tuple[Array, Array], transfer: float) -> list[str]:
    warnings: list[str] = []
    for table, paired in zip(tables, places, strict=True):
        label = table.document.label
        warnings += [warning for warning in table.warnings if kind_of(warning) != "no-uncertainty"]
        if lone := np.delete(table.rows, paired).tolist():
            text = f"{label}: no partner within 5 % in pressure, and so not compared: rows {', '.join(map(str, lone))}."
            warnings.append(Remark("no-partner", text))
        if idle := [name for name in _ONLY_FOR_FITS if name in table.table]:
            warnings.append(Remark("unused-column", f"{label}: a comparison uses u alone, and not: {', '.join(idle)}."))
    if all(len(table.pressures) == 1 for table in tables) and tables[0].pressures[0] != tables[1].pressures[0]:
        text = "One row each gives no slope, so D holds λ times the difference of the two pressures."
        warnings.append(Remark("not-reduced", text))
    if not transfer:
        text = (
            'The transfer standard is taken as perfectly stable. Give its instability with --transfer, such as "4 ppm".'
        )
        warnings.append(Remark("no-uncertainty", text))
    return warnings


def equivalence(first: FileName | Areas, second: FileName | Areas, transfer: Amount = 0.0) -> Equivalence:
    """Two laboratories' degree of equivalence. `transfer` is the relative instability of the standard."""
    tables = as_areas(first), as_areas(second)
    instability = relative_uncertainty(transfer, "--transfer")
    _check(*tables)
    places = _pairs(*tables)
    one, other = tables
    own, partners = places
    pressures = one.pressures[own]
    change, u_change = _change_of_area(other if len(other.pressures) > 1 else one, other.pressures[partners], pressures)
    if (np.abs(change) < _NEGLIGIBLE * other.u[partners]).all():
        change = 0 * change
    reduced = other.areas[partners] + change
    mean = (one.areas[own] + reduced) / 2
    variance = one.u[own] ** 2 + other.u[partners] ** 2 + u_change**2
    return Equivalence(
        name=" against ".join(table.document.label for table in tables),
        documents=tuple(table.document for table in tables),
        tables=tuple(table.table for table in tables),
        units=tables[0].written_units,
        warnings=_warnings(tables, places, instability),
        first=tables[0],
        second=tables[1],
        transfer=instability,
        pressures=pressures,
        d=(one.areas[own] - reduced) / mean,
        u=np.sqrt(variance / mean**2 + instability**2),
        reduction=-change / mean,
    )
