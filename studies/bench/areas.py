"""A table of areas against pressure, and its fit."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from geometries import InputError, limits
from geometries.arrays import Array
from geometries.reading import units
from geometries.reading.documents import Document
from geometries.reading.headers import Column
from geometries.reading.tables import Table
from studies.bench.fitting import Fit, fit_areas
from studies.form.descriptions import FileName, as_path
from studies.uncertainty.sources import error_source

PRESSURE = Column("pressure", (units.PRESSURE,), ("p",))
_EITHER = (units.AREA, units.FRACTION)
_COLUMNS = (
    PRESSURE,
    Column("area", (units.AREA,), ("a", "a_p", "ap,av", "effective area", "a_eff", "mean area")),
    Column(
        "u",
        _EITHER,
        ("uncertainty", "standard uncertainty", "u(a)", "u(area)", "u(a)/a", "u_c", "u(a_p)"),
        required=False,
    ),
    Column("u_A", _EITHER, ("type a", "u independent"), required=False),
    Column("u_B", _EITHER, ("type b", "u shared"), required=False),
)


@dataclass(frozen=True, eq=False)
class Areas:
    """Standard uncertainties are in m². `independent` is None where the table does not split them."""

    document: Document
    rows: Array
    pressures: Array
    areas: Array
    shared: Array
    independent: Array | None
    warnings: tuple[str, ...]

    @property
    def u(self) -> Array:
        return self.shared if self.independent is None else np.hypot(self.shared, self.independent)


def _uncertainty(table: Table, name: str) -> Array | None:
    if name not in table:
        return None
    u = table[name] * (table["area"] if table.kinds[name] == units.FRACTION else 1)
    table.require(
        (u >= 0) & (u < 0.02 * table["area"]),
        name,
        "is negative, or over 2 % of the area. Name its unit in the header: u (ppm).",
    )
    return u


def read_areas(path: Path, shared: float | None = None) -> Areas:
    """A column u counts as shared by all points, unless it is split or `shared` gives that part, in relative terms."""
    document = Document(str(path), Path(), "", {})
    table = document.table(str(path), _COLUMNS, limits.READINGS)
    table.require(table["pressure"] > 0, "pressure", "must be above zero.")
    typical = np.median(table["area"])
    table.require(
        (table["area"] > 0) & (np.abs(table["area"] - typical) < 0.05 * typical),
        "area",
        "is over 5 % from the others. Check it.",
    )
    total, alone, common = (_uncertainty(table, name) for name in ("u", "u_A", "u_B"))
    if shared is not None:
        if common is not None:
            raise InputError(f"{path}: the column u_B and --shared both give the shared uncertainty. Leave one out.")
        common = shared * table["area"]
    part = alone if common is None else common
    if total is not None and part is not None and (alone is None or common is None):
        table.require(
            total >= part * (1 - 1e-6), "u", "is less than the part of it that is given on its own. Check both."
        )
        rest = np.sqrt(np.maximum(total**2 - part**2, 0))
        alone, common = (alone, rest) if common is None else (rest, common)
    common = total if common is None else common
    warnings = table.warnings
    if common is None:
        warnings += (
            f'{path} gives no shared uncertainty, so u holds the scatter alone. Add a column u, or --shared "20 ppm".',
        )
    return Areas(
        document,
        table.rows,
        table["pressure"],
        table["area"],
        0 * table["area"] if common is None else common,
        alone,
        warnings,
    )


def as_areas(table: FileName | Areas, shared: float | None = None) -> Areas:
    return table if isinstance(table, Areas) else read_areas(as_path("table", table, "the path of a table"), shared)


def fit_table(table: Areas, form: str = "linear", weighted: bool = False) -> Fit:
    error = error_source("shared").number
    weights = table.shared if table.independent is None else table.independent
    try:
        if weighted and not weights.all():
            raise InputError(
                "a weighted fit needs an uncertainty above zero in every row, beyond what the rows share. "
                "Add a column u or u_A."
            )
        areas = [float(area) + float(u) * error for area, u in zip(table.areas, table.shared, strict=True)]
        return fit_areas(table.pressures, areas, form, weights if weighted else None, table.independent)
    except InputError as problem:
        raise problem.within(table.document.label) from None


def pressure_groups(pressures: Array, within: float = 0.01) -> list[Array]:
    """The places of readings at one nominal pressure: those within 1 % of the lowest among them."""
    groups: list[list[int]] = []
    for index in np.argsort(pressures, kind="stable").tolist():
        if not groups or pressures[index] > (1 + within) * pressures[groups[-1][0]]:
            groups.append([])
        groups[-1].append(index)
    return [np.array(group) for group in groups]
