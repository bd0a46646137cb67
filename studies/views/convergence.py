"""λ on each level of discretisation."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from fem import Solution
from fem.coupling import State
from fem.levels import LADDER, Level, model_on
from geometries import InputError
from geometries.meshes.meshing import mesh_body
from studies.figures.style import axes, dots, finish, look, relabel_figure
from studies.output.notation import COEFFICIENT, COEFFICIENT_SCALE, coefficient_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _unknowns(solution: Solution, level: Level) -> int:
    """Two at each node. Euler's formula gives the number of sides."""
    meshes = [mesh_body(body, level.refinement) for body in solution.design.assembly.bodies]
    points, cells, inner = sum(len(m.points) for m in meshes), sum(len(m.triangles) for m in meshes), level.order - 1
    return 2 * points + 2 * inner * (points + cells - len(meshes)) + inner * (inner - 1) * cells


def plot_convergence(solution: Solution, ax: Axes | None = None, unit: str = "1e-6/MPa") -> Axes:
    """How far λ at the highest pressure lies from a much finer model's, beside the error that the solution states."""
    ax, point, used = axes(ax), solution.highest, solution.numerics.model.level
    found = {}
    for level in LADDER[: LADDER.index(used) + 3]:
        try:
            model = model_on(solution.design, level, solution.numerics.model.crevice)
        except InputError:  # its mesh is over the limit
            break
        if isinstance(
            state := model.state(point.pressure, near=solution.numerics.states[solution.points.index(point)]), State
        ):
            found[_unknowns(solution, level)] = model.shares(state).sum() / point.pressure
    counts, values = np.array(list(found.items())).T
    ax.loglog(
        counts[:-1],
        np.abs(values[:-1] - values[-1]) / COEFFICIENT_SCALE,
        **look(0, marked=True),
        label="distance from the finest",
    )
    ax.loglog(_unknowns(solution, used), point.lambda_error / COEFFICIENT_SCALE, **dots(1), label="stated error")
    ax.set_xlim(10 ** np.floor(np.log10(counts[0])), 10 ** np.ceil(np.log10(counts[-2])))
    finish(ax, ("number of unknowns", ""), ("error in λ", COEFFICIENT))
    relabel_figure(ax.figure, coefficient_unit(unit))
    return ax
