"""NGSolve in the place of pistonfem's assembly and elimination, with the same mesh and the same coupling."""

import ngsolve as ng
import numpy as np
from netgen import meshing

from benchmarks.calculix import true_points
from fem.coupling import TOLERANCE, State
from fem.gap import make_gap
from fem.levels import LADDER, Model
from fem.solid.compliance import Compliance
from geometries import Design
from geometries.arrays import Array, Indices
from geometries.meshes.meshing import Mesh, mesh_body
from geometries.shapes.outline import Tag

ng.SetNumThreads(1)

_NEWTON_TOLERANCES = (1e-6, TOLERANCE)
"""As in a solve: the lower order serves the error estimate alone."""


def _netgen(mesh: Mesh, design: Design) -> ng.Mesh:
    points, grid = true_points(mesh, design), meshing.Mesh(dim=2)
    grid.AddPoints(np.column_stack([points.real, points.imag, 0 * points.real]))
    for index in range(len(mesh.body.regions)):
        grid.AddElements(2, grid.AddRegion(str(index), dim=2), mesh.triangles[mesh.regions == index], base=0)
    for tag in (Tag.GAP, Tag.SYSTEM, Tag.JACKET, Tag.SUPPORT, Tag.AXIS):
        sides = mesh.sides[mesh.sides_tagged(tag)].astype(np.int32)
        grid.AddElements(1, grid.AddRegion(tag.value, dim=1), sides, base=0)
    return ng.Mesh(grid)


def _stiffness(mesh: Mesh, space: ng.FESpace) -> ng.BaseMatrix:
    """With the unknowns inside each triangle condensed."""
    (u, v), r = space.TnT(), ng.x
    modulus, ratio = np.array([(region.youngs_modulus, region.poisson_ratio) for region in mesh.body.regions]).T
    shear = modulus / (2 * (1 + ratio))
    first, shear = (ng.CF(list(values)) for values in (2 * shear * ratio / (1 - 2 * ratio), shear))
    (du, dv), (hoop_u, hoop_v) = (ng.Grad(u), ng.Grad(v)), (u[0] / r, v[0] / r)
    energy = first * (ng.Trace(du) + hoop_u) * (ng.Trace(dv) + hoop_v) + 2 * shear * (
        ng.InnerProduct(ng.Sym(du), ng.Sym(dv)) + hoop_u * hoop_v
    )
    form = ng.BilinearForm(space, symmetric=True, condense=True, keep_internal=False)
    form += (energy * r).Compile() * ng.dx
    return form.Assemble().mat


def _pressure_load(space: ng.FESpace, tag: Tag) -> ng.BaseVector:
    load = ng.LinearForm(space)
    load += -space.TestFunction() * ng.specialcf.normal(2) * ng.x * ng.ds(tag.value)
    return load.Assemble().vec


def _free_below_top_order(grid: ng.Mesh, space: ng.FESpace, order: int) -> ng.BitArray:
    """NGSolve's basis is hierarchical: without the last unknown of each side, it is that of one order lower."""
    free, per_side = ng.BitArray(space.FreeDofs(True)), order - 1
    for first in (0, space.components[0].ndof):
        sides_start = first + grid.nv
        free[sides_start + per_side - 1 : sides_start + per_side * grid.nedge : per_side] = False
    return free


def _trace(sides: Indices, places: Indices, is_bore: bool, space: ng.FESpace, order: int) -> tuple[Indices, Array]:
    """The unknowns on the gap, and the matrix from them to u_r at equally spaced nodes, counted upward."""
    radial, along = space.components[0], np.linspace(0, 1, order + 1)[:: 1 if is_bore else -1]
    elements = [ng.ElementId(ng.BND, index) for index in range(len(sides))]
    used, columns = np.unique([radial.GetDofNrs(element)[: order + 1] for element in elements], return_inverse=True)
    shapes, trace = {}, np.zeros((len(sides) * order + 1, len(used)))
    for element, ascends, place, own in zip(elements, sides[:, 0] < sides[:, 1], places, columns, strict=True):
        if ascends not in shapes:
            functions = radial.GetFE(element)
            shapes[ascends] = np.array([functions.CalcShape(x).NumPy()[: order + 1] for x in along])
        trace[place * order : (place + 1) * order + 1, own] = shapes[ascends]
    return used, trace


def _compliances(mesh: Mesh, grid: ng.Mesh, order: int) -> list[Compliance]:
    """At one order lower and at this one, from one assembly."""
    space = ng.VectorH1(grid, order=order, dirichletx="axis", dirichlety="support")
    stiffness = _stiffness(mesh, space)
    pressed = [tag for tag in (Tag.SYSTEM, Tag.JACKET) if mesh.sides_tagged(tag).any()]
    pressure_loads = [_pressure_load(space, tag) for tag in pressed]
    sides = mesh.sides[mesh.sides_tagged(Tag.GAP)]
    ends = mesh.points[sides].imag
    heights, is_bore = np.unique(ends), ends[0, 0] > ends[0, 1]
    places, length = np.argsort(np.argsort(ends[:, 0])), heights[-1] - heights[0]
    force_per_moment = (1 if is_bore else -1) * grid.vertices[sides[0, 0]].point[0] * length
    found = []
    for degree, free in ((order - 1, _free_below_top_order(grid, space, order)), (order, space.FreeDofs(True))):
        used, trace = _trace(sides, places, is_bore, space, degree)
        loads, results = (ng.MultiVector(stiffness.CreateColVector(), len(used) + len(pressed)) for _ in range(2))
        for column, unknown in enumerate(used):
            loads[column] = 0.0
            loads[column][int(unknown)] = 1
        for column, load in enumerate(pressure_loads, len(used)):
            loads[column] = load
        results[:] = stiffness.Inverse(free, inverse="sparsecholesky") * loads
        moved = trace @ np.array([results[column].FV().NumPy()[used] for column in range(len(results))]).T
        columns = np.zeros((len(trace), len(trace) + 2))
        columns[:, :-2] = force_per_moment * moved[:, : len(used)] @ trace.T
        for tag, movement in zip(pressed, moved[:, len(used) :].T, strict=True):
            columns[:, -2 if tag == Tag.SYSTEM else -1] = movement
        found.append(Compliance(np.round((heights - heights[0]) / length, 11), degree, columns, 0.0))
    return found


def lambdas(design: Design, order: int) -> tuple[list[float], float]:
    """λ at each pressure, and its largest change from one order lower: the same error estimate as ours."""
    meshes = [mesh_body(body) for body in design.assembly.bodies]
    piston, cylinder = (_compliances(mesh, _netgen(mesh, design), order) for mesh in meshes)
    states, found = None, []
    levels = zip(LADDER[order - 3 : order - 1], piston, cylinder, _NEWTON_TOLERANCES, strict=True)
    for level, *parts, tolerance in levels:
        model = Model(design, level, make_gap(design.assembly, *parts), tolerance=tolerance)
        states = model.states(states)
        found.append([float(model.shares(s).sum() / s.pressure) for s in states if isinstance(s, State)])
    return found[1], float(np.abs(np.subtract(*found)).max())
