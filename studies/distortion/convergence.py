"""How λ settles as the mesh is refined."""

from dataclasses import dataclass

from fem import Solution
from fem.coupling import State
from fem.levels import LADDER, Level, model_on
from geometries import Design, InputError
from geometries.meshes.meshing import mesh_body


@dataclass(frozen=True)
class Refinement:
    """λ at the highest pressure on one mesh. `used` marks the mesh of the solution itself."""

    unknowns: int
    lambda_: float
    used: bool


def _unknowns(design: Design, level: Level) -> int:
    """Two displacements at each node. Euler's formula gives the number of sides."""
    meshes = [mesh_body(body, level.refinement) for body in design.assembly.bodies]
    vertices = sum(len(mesh.points) for mesh in meshes)
    triangles = sum(len(mesh.triangles) for mesh in meshes)
    sides = vertices + triangles - len(meshes)
    on_each_side = level.order - 1
    in_each_triangle = on_each_side * (on_each_side - 1) // 2
    return 2 * (vertices + on_each_side * sides + in_each_triangle * triangles)


def convergence(solution: Solution, levels_beyond: int = 2) -> list[Refinement]:
    """From the coarsest mesh to some levels beyond the solution's own, as far as the limit on meshes allows."""
    own, top = solution.numerics.model, solution.highest
    start = solution.numerics.states[solution.points.index(top)]
    refinements = []
    for level in LADDER[: LADDER.index(own.level) + levels_beyond + 1]:
        try:
            model = model_on(solution.design, level, own.crevice)
        except InputError:  # this mesh is over the limit, and so are the finer ones
            break
        state = model.state(top.pressure, near=start)
        if isinstance(state, State):
            lambda_ = float(model.shares(state).sum() / top.pressure)
            refinements.append(Refinement(_unknowns(solution.design, level), lambda_, used=level == own.level))
    return refinements
