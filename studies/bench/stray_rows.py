"""The row of a table that lies far from a straight fit to the others, as a mistyped one does."""

import numpy as np
from scipy.special import stdtr

from geometries.arrays import Array
from geometries.reading.tables import Table
from geometries.remarks import Remark

_CHANCE = 0.05


def stray_row(table: Table, column: str, values: Array, basis: Array, least: float) -> list[str]:
    """A warning, if chance would put one of the `values` so far from the rest in under 5 % of such tables.

    The columns of `basis` are the terms of the fit. A departure under `least` is let pass, since no line is exact.
    """
    dof = len(values) - basis.shape[1] - 1
    if dof < 1:
        return []
    solver = np.linalg.pinv(basis)
    residuals = values - basis @ (solver @ values)
    freedom = np.maximum(1 - np.einsum("ij,ji->i", basis, solver), 1e-9)
    squares = residuals**2 / freedom
    worst = int(np.argmax(squares))
    if abs(residuals[worst]) / freedom[worst] <= least:
        return []
    variance_of_rest = max(residuals @ residuals - squares[worst], 1e-12 * squares[worst]) / dof
    if 2 * len(values) * stdtr(dof, -np.sqrt(squares[worst] / variance_of_rest)) >= _CHANCE:
        return []
    text = f"{table.source}: the {column} in row {table.rows[worst]} lies far from the others. It is kept; check it."
    return [Remark("outlier", text)]
