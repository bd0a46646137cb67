"""A small synthetic table of areas, and how the tests read it."""

from geometries.reading import units
from geometries.reading.headers import Column
from geometries.reading.tables import read_table
from geometries.remarks import kind_of

COLUMNS = (
    Column("pressure", (units.PRESSURE,), ("p",)),
    Column("area", (units.AREA,), ("a", "effective area")),
    Column("u", (units.AREA, units.FRACTION), ("uncertainty", "u(a)"), required=False, uncertainty=True),
)
HEADER = "pressure (MPa),area (mm²)"
READINGS = ["4,49.0237", "7,49.0238", "10,49.0241"]


def read(*lines, columns=COLUMNS):
    return read_table("\n".join([*lines, ""]).encode(), "t.csv", columns)


def kinds(table):
    return {kind_of(warning) for warning in table.warnings} - {"unused-column"}
