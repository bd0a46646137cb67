"""The table of a mass certificate: its columns, and the masses that they give."""

from dataclasses import dataclass

import numpy as np

from geometries import InputError, limits
from geometries.arrays import Array
from geometries.reading import units
from geometries.reading.documents import Document
from geometries.reading.headers import Column
from geometries.reading.tables import Table, read_table
from geometries.remarks import Remark

_MOST_PIECES = 500
_MASS_COLUMNS = {"true mass": "true", "conventional mass": "conventional", "mass": None}
_CORRECTIONS = {"true mass correction": "true", "conventional mass correction": "conventional", "correction": None}
_LARGEST_CORRECTION = 0.02
"""Of the nominal mass. A correction in mg that is read as one in g mostly exceeds it."""
_COLUMNS = (
    Column(
        "piece",
        (),
        (
            "name",
            "piece name",
            "id",
            "marking",
            "label",
            "designation",
            "identification",
            "weight id",
            "weight no",
            "no",
        ),
    ),
    Column("true mass", (units.MASS,), ("mass in vacuum",), required=False),
    Column("conventional mass", (units.MASS,), ("conventional value", "m_c"), required=False),
    Column("mass", (units.MASS,), ("m",), required=False),
    Column(
        "u",
        (units.MASS, units.FRACTION),
        ("uncertainty", "u(mass)", "u(m)", "standard uncertainty"),
        required=False,
        uncertainty=True,
    ),
    Column("density", (units.DENSITY,), ("rho", "ρ"), required=False),
    Column("u(density)", (units.DENSITY,), ("density uncertainty", "u(rho)", "u(ρ)"), required=False, uncertainty=True),
)


def _correction(name: str, *masses: str) -> Column:
    """Under each header that says that it is the mass less the nominal one."""
    spellings = [
        text
        for mass in masses
        for word in ("correction", "deviation", "deviation from nominal")
        for text in (f"{mass} {word}", f"{word} {mass}")
    ]
    return Column(name, (units.MASS,), tuple(spellings), required=False)


_NOMINAL_COLUMNS = (
    Column("nominal mass", (units.MASS,), ("nominal", "nominal value", "denomination"), required=False),
    _correction("true mass correction", "true mass", "true"),
    _correction("conventional mass correction", "conventional mass", "conventional"),
    _correction("correction", "", "mass"),
)


@dataclass(frozen=True)
class Certificate:
    """`convention` is "true" or "conventional"."""

    table: Table
    convention: str
    masses: Array
    warnings: list[str]


def _chosen(table: Table, columns: dict[str, str | None], side: str, stated: str | None) -> tuple[str, str]:
    """Which of the columns to use, and its convention."""
    present = [name for name in columns if name in table]
    for name in present:
        convention = columns[name] or stated
        if convention and stated in (None, convention):
            return name, convention
    if stated is None:
        true, conventional, _ = columns
        raise InputError(
            f"{side}.masses is missing, and {table.source} does not say whether its masses are true or conventional. "
            f'Add it, or name the column "{true}" or "{conventional}".'
        )
    raise InputError(
        f'{side}.masses is "{stated}", and {table.source} lists the {present[0]}. Correct one, or remove the key.'
    )


def read_certificate(document: Document, name: str, side: str, stated: str | None) -> Certificate:
    """The masses stand whole in a column, or else as nominal values with corrections. `stated` is the key `masses`."""
    # Beside whole masses a nominal value is a mere label, such as "2 kg*", which need not be a quantity.
    first_look = read_table(document.attachment(name, limits.TABLE_BYTES), name, _COLUMNS, _MOST_PIECES)
    is_whole = any(column in first_look for column in _MASS_COLUMNS)
    table = document.table(name, _COLUMNS if is_whole else _COLUMNS + _NOMINAL_COLUMNS, _MOST_PIECES)
    if not is_whole and not ("nominal mass" in table and any(column in table for column in _CORRECTIONS)):
        raise InputError(
            f"{table.source}: there is no column of masses. Add one: true mass (kg), or conventional mass (kg). "
            "Or add two: nominal mass (kg), and correction (mg)."
        )
    rivals = _MASS_COLUMNS if is_whole else _CORRECTIONS
    column, convention = _chosen(table, rivals, side, stated)
    main_column = column if is_whole else "nominal mass"
    masses = table[main_column]
    table.require((masses > 0) & (masses < 1e4), main_column, "must be above zero, and under 10000 kg. Check the unit.")
    if not is_whole:
        table.require(
            np.abs(table[column]) <= _LARGEST_CORRECTION * masses,
            column,
            f"is over {100 * _LARGEST_CORRECTION:g} % of the nominal mass. Check both units, or give the whole mass.",
        )
        masses = masses + table[column]
    warnings: list[str] = [
        Remark("unused-column", f"{name}: the column {other} is not used, since {column} is.")
        for other in rivals
        if other in table and other != column
    ]
    return Certificate(table, convention, masses, warnings)
