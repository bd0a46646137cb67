"""NGSolve in the place of scikit-fem and SuperLU, on pistonfem's mesh, with the same condensation and coupling."""

import ngsolve as ng
import numpy as np
from netgen import meshing

from benchmarks.calculix import true_points
from fem.coupling import State
from fem.gap import make_gap
from fem.levels import LADDER, Model
from fem.solid.compliance import Compliance
from geometries import Design
from geometries.meshes.meshing import Mesh, mesh_body
from geometries.shapes.outline import Tag

ng.SetNumThreads(1)


def _netgen(mesh: Mesh, design: Design) -> ng.Mesh:
    points, grid = true_points(mesh, design), meshing.Mesh(dim=2)
    grid.AddPoints(np.column_stack([points.real, points.imag, 0 * points.real]))
    for index in range(len(mesh.body.regions)):
        grid.AddElements(2, grid.AddRegion(str(index), dim=2), mesh.triangles[mesh.regions == index], base=0)
    for tag in (Tag.GAP, Tag.SYSTEM, Tag.JACKET, Tag.SUPPORT, Tag.AXIS):
        sides = mesh.sides[mesh.sides_tagged(tag)].astype(np.int32)
        grid.AddElements(1, grid.AddRegion(tag.value, dim=1), sides, base=0)
    return ng.Mesh(grid)


def _compliance(mesh: Mesh, grid: ng.Mesh, order: int) -> Compliance:
    """Interior unknowns are condensed element by element, and the rest factored by NGSolve's own Cholesky."""
    space = ng.VectorH1(grid, order=order, dirichletx="axis", dirichlety="support")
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
    inverse = form.Assemble().mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky")

    # The trace on the gap, from NGSolve's hierarchical unknowns to values at equally spaced nodes.
    sides, radial = mesh.sides[mesh.sides_tagged(Tag.GAP)], space.components[0]
    ends = mesh.points[sides].imag
    heights, is_bore = np.unique(ends), ends[0, 0] > ends[0, 1]
    trace = np.zeros((len(sides) * order + 1, space.ndof))
    for index, place in enumerate(np.argsort(np.argsort(ends[:, 0]))):
        element = ng.ElementId(ng.BND, index)
        shape, unknowns = radial.GetFE(element), radial.GetDofNrs(element)
        for node in range(order + 1):
            trace[place * order + node, unknowns] = shape.CalcShape(
                node / order if is_bore else 1 - node / order
            ).NumPy()
    used = np.flatnonzero(np.abs(trace).max(axis=0) > 1e-12)
    trace = trace[:, used]

    load, result = (ng.GridFunction(space).vec for _ in range(2))
    columns = []
    for unknown in used:
        load[:] = 0
        load[int(unknown)] = 1
        inverse.Mult(load, result)
        columns.append(result.FV().NumPy()[used])
    for tag in (Tag.SYSTEM, Tag.JACKET):
        pressure = ng.LinearForm(space)
        pressure += -v * ng.specialcf.normal(2) * r * ng.ds(tag.value)
        inverse.Mult(pressure.Assemble().vec, result)
        columns.append(result.FV().NumPy()[used])
    nodal, length = trace @ np.array(columns).T, heights[-1] - heights[0]
    nodal[:, :-2] = nodal[:, :-2] @ trace.T * (1 if is_bore else -1) * grid.vertices[sides[0, 0]].point[0] * length
    return Compliance(np.round((heights - heights[0]) / length, 11), order, nodal, 0.0)


def lambdas(design: Design, order: int) -> tuple[list[float], float]:
    """λ at each pressure, and its largest change from one order lower: the same error estimate as ours."""
    meshes = [mesh_body(body) for body in design.assembly.bodies]
    grids, states, found = [_netgen(mesh, design) for mesh in meshes], None, []
    for level in LADDER[order - 3 : order - 1]:
        parts = [_compliance(mesh, grid, level.order) for mesh, grid in zip(meshes, grids, strict=True)]
        model = Model(design, level, make_gap(design.assembly, *parts))
        states = model.states(states)
        found.append([float(model.shares(s).sum() / s.pressure) for s in states if isinstance(s, State)])
    return found[1], float(np.abs(np.subtract(*found)).max())
