"""The straight lines by which a controlled-clearance gauge is characterised from measurements."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from geometries import InputError
from geometries.arrays import Array
from geometries.reading import units
from geometries.reading.headers import Column
from geometries.reading.tables import Table
from studies.bench.sequence import pressure_groups
from studies.bench.stray_rows import stray_row
from studies.distortion.stall import Run
from studies.uncertainty.sources import Uncertain, estimate

JACKET = Column("jacket pressure", (units.PRESSURE,), ("p_j", "jacket"))


class Line(NamedTuple):
    intercept: Uncertain
    slope: Uncertain


def line_through(x: Sequence[float], y: Sequence[Uncertain]) -> Line:
    """With the scatter's uncertainty; with under three points, with the points' own."""
    from GTC import type_a

    if len(x) == 1:
        return Line(y[0], 0.0)
    if len(x) == 2:
        slope = (y[1] - y[0]) / (x[1] - x[0])
        return Line(y[0] - slope * x[0], slope)
    width, level = max(map(abs, x)), estimate(y[0])
    size = max(abs(estimate(value)) for value in y) or 1.0
    scaled = type_a.line_fit([value / width for value in x], [(estimate(value) - level) / size for value in y])
    return Line(level + size * scaled.intercept, size * scaled.slope / width)


def _falling_groups(table: Table, column: str) -> list[Array]:
    """The rows at each pressure, in all of which the column must fall as the jacket pressure rises."""
    groups = pressure_groups(table["pressure"])
    for group in groups:
        jackets, values = table[JACKET.name][group], table[column][group]
        if len(np.unique(jackets)) < 3 or (jackets - jackets.mean()) @ (values - values[0]) >= 0:
            raise InputError(
                f"{table.source}: at the pressure of row {table.rows[group[0]]} the {column} must fall as the jacket "
                "pressure rises, over three jacket pressures or more. Check or complete those rows."
            )
    return groups


def stall_pressures(table: Table) -> tuple[list[Run], list[Uncertain]]:
    """The runs and the P_z of each; none where no pressure has several jacket pressures."""
    if JACKET.name not in table:
        return [], []
    jackets = table[JACKET.name]
    if not any(np.ptp(jackets[group]) for group in pressure_groups(table["pressure"])):
        return [], []
    runs = [
        Run(
            float(table["pressure"][group].mean()), jackets[group], table["fall rate"][group], np.ones(len(group), bool)
        )
        for group in _falling_groups(table, "fall rate")
    ]
    return runs, [line_through(np.cbrt(run.fall_rate).tolist(), run.jacket.tolist()).intercept for run in runs]


def jacket_coefficients(table: Table) -> dict[float, Uncertain]:
    """d = −(ΔF/F)/ΔP_j at each pressure."""
    table.require(table["load"] > 0, "load", "must be the whole mass that floats, not its change.")
    found = {}
    for group in _falling_groups(table, "load"):
        load = line_through(table[JACKET.name][group].tolist(), table["load"][group].tolist())
        found[float(table["pressure"][group].mean())] = -load.slope / load.intercept
    return found


def stray_load(table: Table) -> list[str]:
    """Each load is judged by the line at its own pressure, and by the relative scatter about all the lines."""
    groups = pressure_groups(table["pressure"])
    shares, basis = np.zeros(len(table.rows)), np.zeros((len(table.rows), 2 * len(groups)))
    for number, group in enumerate(groups):
        loads, jackets = table["load"][group], table[JACKET.name][group]
        shares[group] = loads / loads.mean() - 1
        basis[group, 2 * number] = 1
        basis[group, 2 * number + 1] = jackets / np.abs(jackets).max()
    return stray_row(table, "load", shares, basis, least=2e-6)
