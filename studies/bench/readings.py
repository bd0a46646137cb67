"""The sheet of a cross-float: its columns, and each row as the keys that they stand for."""

from dataclasses import replace

import numpy as np

from geometries import InputError, limits
from geometries.reading import units
from geometries.reading.documents import Document, measured_at
from geometries.reading.headers import Column
from geometries.reading.quantities import read_quantity
from geometries.reading.tables import Table
from geometries.remarks import Remark
from studies.bench.files import CrossfloatFile, reference_of
from studies.bench.inputs import Row
from studies.bench.masses import MassSet
from studies.bench.sequence import DIRECTION, SERIES
from studies.bench.session import Session


def _optional(name: str, kind: units.Kind, *aliases: str) -> Column:
    return Column(name, (kind,), aliases, required=False)


def _of_gauge(side: str, short: str) -> dict[str, Column]:
    def column(kinds: tuple[units.Kind, ...], *names: str, alone: tuple[str, ...] = ()) -> Column:
        """`alone` are headers that name no gauge, and so mean the test gauge."""
        spellings = [text for name in names for who in (side, short) for text in (f"{who} {name}", f"{name} {who}")]
        return Column(spellings[0], kinds, (*spellings[1:], *(alone if side == "test" else ())), required=False)

    columns = {
        "mass": column((units.MASS,), "mass"),
        "load": column((), "load", "pieces", "weights", alone=("load", "pieces", "weights")),
        "trim_mass": replace(column((units.MASS,), "trim mass", "trim", alone=("trim mass", "trim")), blank=0.0),
        "temperature": column((units.TEMPERATURE,), "temperature"),
        "height": column((units.LENGTH,), "height", alone=("height",)),
        "residual_pressure": column((units.SMALL_PRESSURE,), "residual pressure"),
        "controlled_clearance.jacket_pressure": column((units.PRESSURE,), "jacket pressure"),
    }
    return {f"{side}.{key}": value for key, value in columns.items()}


COLUMNS = {
    "manometer.pressure": _optional("manometer pressure", units.PRESSURE, "manometer", "pressure", "p"),
    "manometer.height": _optional("manometer height", units.LENGTH),
    "site.cell": _optional("cell", units.SMALL_PRESSURE, "dp", "Δp", "cell reading", "differential pressure"),
    "site.residual_pressure": _optional("residual pressure", units.SMALL_PRESSURE, "residual"),
    "site.air_density": _optional("air density", units.DENSITY),
    "site.air_pressure": _optional("air pressure", units.PRESSURE, "barometric pressure", "ambient pressure"),
    "site.air_temperature": _optional("air temperature", units.TEMPERATURE, "ambient temperature"),
    "site.humidity": _optional("humidity", units.FRACTION, "rh", "relative humidity"),
    **_of_gauge("test", "dut"),
    **_of_gauge("reference", "ref"),
}
"""By the key of the description that each stands for."""


def load_key(side: str, sets: dict[str, MassSet]) -> str:
    return f"{side}.load" if side in sets else f"{side}.mass"


def read_sheet(file: CrossfloatFile, document: Document, sets: dict[str, MassSet]) -> Table:
    columns = [replace(column, required=key == load_key("test", sets)) for key, column in COLUMNS.items()]
    try:
        table = document.table(file.readings, (*columns, SERIES, DIRECTION), limits.READINGS)
    except InputError as error:
        if "no column named test mass" not in str(error):
            raise
        raise InputError(*error.problems, "Loads that are written as pieces need test.mass_set.") from None
    needed = COLUMNS["manometer.pressure" if file.manometer else load_key("reference", sets)]
    if needed.name not in table:
        raise InputError(f"{table.source}: there is no column named {needed.name}. Add one: {needed.header}")
    return table


def _check_column(file: CrossfloatFile, table: Table, key: str) -> None:
    """A column is held to the same bounds as the key that it stands for."""
    name, values, owner = COLUMNS[key].name, table[COLUMNS[key].name], key.partition(".")[0]
    if owner == ("reference" if file.manometer else "manometer"):
        raise InputError(f"{table.source}: the column {name} has no [{owner}] table to go with it. Remove it.")
    if "residual" in key and file.site.mode == "gauge":
        raise InputError(
            'the readings have a residual pressure, and site.mode is gauge. Make it "absolute", or remove the column.'
        )
    if "jacket" in key and not file.gauges[owner].controlled_clearance:
        raise InputError(
            f"the readings have a jacket pressure, and there is no [{owner}.controlled_clearance] table. Add it."
        )
    if key.endswith("pressure"):
        table.require_reference(name, reference_of(key, file.site.mode))
    if bounds := measured_at(CrossfloatFile, "site.residual_pressure" if "residual" in key else key):
        low, high = (read_quantity(bound, bounds.kind) for bound in (bounds.low, bounds.high))
        complaint = f"must be from {bounds.low} to {bounds.high}. Check it, and the header's unit."
        table.require((values >= low) & (values <= high), name, complaint)
    elif not key.endswith("load"):
        table.require(values > 0, name, "must be above zero.")


def _pieces(table: Table, column: str, mass_set: MassSet) -> list[list[int]]:
    loads, problems = [], []
    for row, text in zip(table.rows, table[column], strict=True):
        try:
            loads.append(mass_set.pieces(text))
        except InputError as error:
            problems.append(f"{table.source}: row {row}, column {column}: {error}")
    if problems:
        raise InputError(*problems[:10])
    return loads


def rows_of(file: CrossfloatFile, table: Table, sets: dict[str, MassSet]) -> list[Row]:
    columns = {}
    for key, column in COLUMNS.items():
        side, _, name = key.partition(".")
        if column.name not in table or (name == "load" and side not in sets):
            continue
        _check_column(file, table, key)
        columns[key] = _pieces(table, column.name, sets[side]) if name == "load" else table[column.name].tolist()
    rows = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    if len(sets) == 2 and sets["test"].table is sets["reference"].table:
        apart = np.array([set(row["test.load"]).isdisjoint(row["reference.load"]) for row in rows])
        table.require(apart, "test load", "has a piece that is on the reference as well. Check both loads.")
    return rows


def column_warnings(session: Session, table: Table, sets: dict[str, MassSet]) -> list[str]:
    """Of columns that were passed over, and of keys that stand in for a column that may have been lost."""
    inputs, warnings = session.inputs, []
    for key, column in COLUMNS.items():
        side, _, name = key.partition(".")
        is_used = side in sets if name == "load" else key in inputs.columns_used
        if column.name in table and not is_used:
            reason = f"{side}.mass_set is not given" if name == "load" else session.why_unused(key)
            warnings.append(Remark("unused-column", f"{table.source}: the column {column.name} is not used: {reason}."))
    for key in ("test.temperature", "reference.temperature", "site.residual_pressure"):
        alike = [other for other in COLUMNS if other == key or ("residual" in key and "residual" in other)]
        if key in inputs.given and not any(COLUMNS[other].name in table for other in alike):
            text = (
                f"The readings have no column {COLUMNS[key].name}, "
                f"so {key} = {inputs.given[key].text} is used in every row."
            )
            warnings.append(Remark("held-constant", text))
    return list(warnings)
