"""A table of areas against pressure, with their uncertainties."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from geometries import InputError, limits
from geometries.arrays import Array
from geometries.display_units import DisplayUnits
from geometries.reading import units
from geometries.reading.documents import Document, table_document
from geometries.reading.headers import Column
from geometries.reading.tables import Table
from geometries.remarks import Remark
from geometries.results import Frozen
from studies.bench.fitting import Fit, Readings, fit_readings
from studies.bench.repeats import SeriesEffect
from studies.bench.sequence import DIRECTION, SERIES, layout_of
from studies.form.descriptions import FileName, as_path, units_as_written
from studies.uncertainty.sources import error_source

PRESSURE = Column("pressure", (units.PRESSURE,), ("p",))
SHARED_ERRORS = tuple(f"shared {number}" for number in range(1, 5))
POOLED, SERIES_DOF = "pooled u_A", "series dof"
SERIES_ERRORS = {"offset": "series offset", "tilt": "series tilt"}
_ENOUGH_REPEATS = 10
"""A standard deviation from fewer readings is too uncertain to weight by, or to stand in for the scatter."""

_EITHER = (units.AREA, units.FRACTION)
_NAMES_OF_U = ("uncertainty", "standard uncertainty", "u(a)", "u(area)", "u(a)/a", "u_c", "u(a_p)")
_COLUMNS = (
    PRESSURE,
    Column("area", (units.AREA,), ("a", "a_p", "ap,av", "effective area", "a_eff", "mean area")),
    Column("u", _EITHER, _NAMES_OF_U, required=False, uncertainty=True),
    Column("u_A", _EITHER, ("type a", "u independent"), required=False, uncertainty=True),
    Column("u_B", _EITHER, ("type b", "u shared"), required=False, uncertainty=True),
    Column("readings", (units.NUMBER,), ("repeats", "number of readings"), required=False),
    SERIES,
    DIRECTION,
    *(Column(name, _EITHER, required=False) for name in (POOLED, *SHARED_ERRORS, *SERIES_ERRORS.values())),
    Column(SERIES_DOF, (units.NUMBER,), required=False),
)


@dataclass(frozen=True, eq=False)
class Areas(Frozen):
    """Standard uncertainties are in m². `independent` is None where the table does not split them."""

    document: Document = field(repr=False)
    table: Table = field(repr=False)
    shared: Array
    independent: Array | None
    warnings: tuple[str, ...]

    @property
    def rows(self) -> Array:
        return self.table.rows

    @property
    def pressures(self) -> Array:
        return self.table["pressure"]

    @property
    def areas(self) -> Array:
        return self.table["area"]

    @property
    def u(self) -> Array:
        return self.shared if self.independent is None else np.hypot(self.shared, self.independent)

    @property
    def written_units(self) -> DisplayUnits:
        return units_as_written(self.table.units["pressure"], self.table.units["area"])

    @property
    def mode(self) -> str | None:
        """ "gauge" or "absolute", where the unit of pressure says so, as psig does."""
        fitting = [
            mode
            for mode in ("gauge", "absolute")
            if not units.reference_problem(self.table.units["pressure"] or "", mode)
        ]
        return fitting[0] if len(fitting) == 1 else None

    @property
    def has_few_repeats(self) -> bool:
        return "readings" in self.table and bool(self.table["readings"].min() < _ENOUGH_REPEATS)

    @property
    def shared_errors(self) -> list[Array]:
        """Independent errors, each of which moves all the areas at once."""
        listed = [_in_area(self.table, name) for name in SHARED_ERRORS if name in self.table]
        return listed or [self.shared]


def _in_area(table: Table, name: str) -> Array:
    return table[name] * (table["area"] if table.kinds[name] == units.FRACTION else 1)


def _uncertainty(table: Table, name: str) -> Array | None:
    if name not in table:
        return None
    u = _in_area(table, name)
    is_signed = name in SHARED_ERRORS or name in SERIES_ERRORS.values()
    table.require(
        (is_signed | (u >= 0)) & (np.abs(u) < 0.02 * table["area"]),
        name,
        f"is negative, or over 2 % of the area. Name its unit in the header: {name} (ppm).",
    )
    return u


def _split(table: Table, shared: float | None) -> tuple[Array | None, Array | None, list[str]]:
    """The uncertainty that each row has alone, and that which the rows share."""
    total, alone, common = (_uncertainty(table, name) for name in ("u", "u_A", "u_B"))
    listed = [error for name in SHARED_ERRORS if (error := _uncertainty(table, name)) is not None]
    if common is None and listed:
        common = np.linalg.norm(listed, axis=0)
    if shared is not None:
        if common is not None:
            column = "u_B" if "u_B" in table else "shared 1"
            raise InputError(
                f"{table.source}: the column {column} and --shared both give the shared uncertainty. Leave one out."
            )
        common = shared * table["area"]
    if total is None:
        return alone, common, []
    if alone is not None and common is not None:
        if np.allclose(np.hypot(alone, common), total, rtol=0.06, atol=0):
            return alone, common, []
        text = f"{table.source}: the column u is not used, and differs from its two parts in quadrature."
        return alone, common, [Remark("unused-column", text)]
    part = alone if common is None else common
    if part is None:
        return None, total, []
    table.require(total >= part * (1 - 1e-6), "u", "is less than the part of it that is given on its own. Check both.")
    rest = np.sqrt(np.maximum(total**2 - part**2, 0))
    return (alone, rest, []) if common is None else (rest, common, [])


def read_areas(path: Path, shared: float | None = None) -> Areas:
    """A column u counts as shared by all points, unless it is split or `shared` gives that part, in relative terms."""
    document = table_document(path)
    table = document.table(str(path), _COLUMNS, limits.READINGS)
    table.require(table["pressure"] > 0, "pressure", "must be above zero.")
    typical = np.median(table["area"])
    is_usual = (table["area"] > 0) & (np.abs(table["area"] - typical) < 0.05 * typical)
    table.require(is_usual, "area", "is over 5 % from the others. Check it.")
    alone, common, remarks = _split(table, shared)
    warnings = [*table.warnings, *remarks]
    if common is None:
        text = f'{path} gives no shared uncertainty, so u holds the scatter alone. Add a column u, or --shared "5 ppm".'
        warnings.append(Remark("no-uncertainty", text))
    return Areas(document, table, 0 * table["area"] if common is None else common, alone, tuple(warnings))


def as_areas(table: FileName | Areas, shared: float | None = None) -> Areas:
    if isinstance(table, Areas):
        return table
    path = as_path("table", table, 'the path of a table of pressure and area, such as "areas.csv"')
    if path.suffix.lower() == ".toml":
        raise InputError(f"{path}: this is a description. Name a table of pressure and area, or use crossfloat.")
    return read_areas(path, shared)


def _series_effects(table: Table) -> list[SeriesEffect]:
    """Those that `crossfloat --csv` wrote beside its means."""
    given = {
        name: shifts for name, column in SERIES_ERRORS.items() if (shifts := _uncertainty(table, column)) is not None
    }
    if not given:
        return []
    if SERIES_DOF not in table:
        raise InputError(f"the differences between series need their degrees of freedom. Add a column: {SERIES_DOF}")
    table.require(table[SERIES_DOF] >= 1, SERIES_DOF, "must be 1 or more.")
    dof = float(table[SERIES_DOF].min())
    return [SeriesEffect(name, (shifts / table["area"])[:, None], dof) for name, shifts in given.items()]


def fit_table(areas: Areas, form: str = "linear", weighted: bool = False) -> Fit:
    table = areas.table
    stated = None if areas.has_few_repeats else areas.independent
    expected = _uncertainty(table, POOLED) if POOLED in table else stated
    if weighted and expected is None and areas.independent is None and areas.shared.any():
        expected = areas.shared
    values = areas.areas.tolist()
    for sizes in areas.shared_errors:
        error = error_source("shared").number
        values = [value + size * error for value, size in zip(values, sizes.tolist(), strict=True)]
    try:
        if weighted and expected is not None and not expected.all() and POOLED not in table:
            raise InputError(
                "a weighted fit needs an uncertainty above zero in every row, beyond what the rows share. "
                "Add a column u or u_A."
            )
        layout = layout_of(areas.pressures, table)
        readings = Readings(
            areas.pressures, values, layout, stated=stated, expected=expected, effects=_series_effects(table)
        )
        return fit_readings(readings, form, weighted)
    except InputError as problem:
        raise problem.within(areas.document.label) from None
