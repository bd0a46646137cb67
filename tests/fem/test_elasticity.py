import numpy as np
import pytest
from numpy.polynomial import polynomial
from scipy.sparse import block_array, coo_array
from scipy.sparse.linalg import spsolve
from skfem import Basis, BilinearForm, Functional, LinearForm, MeshTri1

from fem import solve
from fem.solid.compliance import compliance_of, on_bearing
from fem.solid.dissection import eliminate
from fem.solid.elasticity import displacement
from fem.solid.lame import Layer, tube_strains
from fem.solid.shrink_fit import shrink_fit
from fem.solid.space import make_space
from fem.solid.stiffness import element_stiffness, lame_constants
from fem.solid.stress import sample
from fem.solid.trace import gap_trace
from geometries import load_design
from geometries.meshes.meshing import Mesh, mesh_body
from geometries.shapes.assembly import Bearing
from geometries.shapes.contours import bonded, draw
from geometries.shapes.outline import Body, Edge, Region, Tag
from tests.samples import NU, E, near, reference, within

STEEL = 210e9, 0.29
SLIDING = Bearing("sliding", 0.0)


def summed(space):
    """The body's matrix from the triangles' own."""
    rows, columns = np.broadcast_arrays(space.by_element[:, :, None], space.by_element[:, None, :])
    return coo_array((element_stiffness(space).ravel(), (rows.ravel(), columns.ravel()))).tocsr()


def tube(inner, outer, tags, length=0.03):
    """`tags` are those of the lower face, the outside, the top and the inside."""
    loop = draw([complex(inner), complex(outer), complex(outer, length), complex(inner, length)])
    return tuple(edge.tagged(tag) for edge, tag in zip(loop, tags, strict=True))


def loaded(body, order, **pressures):
    space = make_space(mesh_body(body, 2), order)
    load = sum(size * space.pressure_load(Tag(tag)) for tag, size in pressures.items())
    return sample(space, displacement(space, load, SLIDING))


def lame(r, a, b, inside, outside, axial):
    """u_r and the hoop stress of a thick tube, by Lamé's solution."""
    mean, swing = (a**2 * inside - b**2 * outside) / (b**2 - a**2), a**2 * b**2 * (inside - outside) / (b**2 - a**2)
    radial, hoop = mean - swing / r**2, mean + swing / r**2
    return r * (hoop - NU * (radial + axial)) / E, hoop


@pytest.mark.parametrize(("inside", "outside", "face"), [(1e6, 0, 0), (0, 1e6, 0), (0.5e6, 0.2e6, 1e6)])
def test_a_tube_under_even_pressures_follows_lame_to_a_part_in_a_million(inside, outside, face):
    a, b = 0.015, 0.02
    body = Body("cylinder", (Region(tube(a, b, (Tag.SYSTEM, Tag.JACKET, Tag.SUPPORT, Tag.GAP)), E, NU),))
    field = loaded(body, 4, gap=inside, jacket=outside, system=face)
    radial, hoop = lame(field.points.real, a, b, inside, outside, -face)
    assert field.displacement.real == near(radial, 1e-6)
    assert field.stress[2] == near(hoop, 1e-3)


@pytest.mark.parametrize("order", [2, 3, 4])
def test_a_solid_piston_under_even_pressures_follows_lame(order):
    body = Body("piston", (Region(tube(0, 0.004, (Tag.SYSTEM, Tag.GAP, Tag.SUPPORT, Tag.AXIS)), E, NU),))
    field = loaded(body, order, gap=0.5e6, system=1e6)
    assert field.displacement.real == within(field.points.real * 1e6 * (3 * NU - 1) / (2 * E), 1e-9 * 1e-9)


def test_a_bonded_compound_cylinder_follows_its_closed_form():
    # With one Poisson's ratio and no axial strain, the contact pressure q follows from equal u_r at the joint.
    a, c, b, soft = 0.004, 0.008, 0.014, E / 3
    held = (Tag.SUPPORT, Tag.FREE, Tag.SUPPORT)
    core, sleeve = bonded(tube(a, c, (*held, Tag.GAP), 0.003), tube(c, b, (*held, Tag.FREE), 0.003))

    def plane(r, a, b, inside, outside):
        return lame(r, a, b, inside, outside, 2 * NU * (a**2 * inside - b**2 * outside) / (b**2 - a**2))[0]

    q = plane(c, a, c, 1e6, 0) / (plane(c, c, b, 1, 0) * E / soft - plane(c, a, c, 0, 1))
    space = make_space(mesh_body(Body("cylinder", (Region(core, E, NU), Region(sleeve, soft, NU))), 2), 4)
    moved = displacement(space, 1e6 * space.pressure_load(Tag.GAP), SLIDING)
    assert moved[gap_trace(space).unknowns] == near(plane(a, a, c, 1e6, q), 1e-6)


def test_lames_formula_for_layers_agrees_with_the_middle_of_a_long_sleeved_tube():
    a, c, b, free = 0.002, 0.004, 0.006, (Tag.FREE, Tag.FREE, Tag.SUPPORT)
    core, sleeve = bonded(tube(a, c, (*free, Tag.GAP), 0.08), tube(c, b, (*free, Tag.FREE), 0.08))
    field = loaded(Body("cylinder", (Region(core, E, NU), Region(sleeve, *STEEL))), 4, gap=1.0)
    middle = np.abs(field.points - complex(a, 0.04)).argmin()
    strain = tube_strains([Layer(a, c, E, NU), Layer(c, b, *STEEL)], 1.0, 0.0, 0.0)[0]
    assert field.displacement[middle].real / a == near(strain, 1e-4)


def test_a_shrink_fit_has_the_textbook_contact_pressure():
    body, (a, c, b), overlap = load_design("sleeved").assembly.cylinder, (1.25e-3, 6.25e-3, 13e-3), 20e-6
    core, sleeve = body.regions
    give = ((c**2 + a**2) / (c**2 - a**2) - core.poisson_ratio) / core.youngs_modulus
    give += ((b**2 + c**2) / (b**2 - c**2) + sleeve.poisson_ratio) / sleeve.youngs_modulus
    contact, space = overlap / (c * give), make_space(mesh_body(body, 3), 4)
    field = sample(space, np.zeros(2 * space.size), shrink_fit(space, overlap))
    at_bore, at_joint = (np.abs(field.points.real - r) < 1e-9 for r in (a, c))
    assert field.stress[2, at_bore] == near(-2 * contact * c**2 / (c**2 - a**2), 2e-3)
    assert field.stress[0, at_joint] == near(-contact, 2e-3)


def test_an_interference_adds_stress_and_leaves_the_gap_as_it_is():
    shrunk, loose = (solve(load_design("sleeved", {"cylinder.sleeve.interference": i})) for i in ("40 µm", None))
    assert shrunk.b == loose.b
    tight, slack = (solution.fields(solution.points[0].pressure)[1] for solution in (shrunk, loose))
    assert np.all((tight.stress[2] - slack.stress[2]) * np.where(tight.regions, 1, -1) > 1e8)


def manufactured_error(order, count):
    """The L2 error for u = (r³z³, r⁴z²) on 1 ≤ r ≤ 2, 0 ≤ z ≤ 1, with both of Lamé's constants equal to 1."""
    body = Body("cylinder", (Region((Edge(1, 2),), 2.5, 0.25),))
    r, z = np.meshgrid(np.linspace(1, 2, count + 1), np.linspace(0, 1, count + 1))
    corner = (np.arange(count)[:, None] * (count + 1) + np.arange(count)).ravel()[:, None]
    triangles = np.vstack([corner + np.array([count + 2, 0, 1]), corner + np.array([0, count + 2, count + 1])])
    none = np.zeros((0, 2), int)
    space = make_space(Mesh(body, (r + 1j * z).ravel(), triangles, 0 * triangles[:, 0], none, none[:, 0], none), order)

    def exact(r, z):
        return r**3 * z**3, r**4 * z**2

    def force(r, z):
        """−div σ = −(2 ∇ div u + Δu), with the vector Laplacian."""
        return (
            -(2 * (8 * r * z**3 + 8 * r**3 * z) + 8 * r * z**3 + 6 * r**3 * z),
            -(2 * (12 * r**2 * z**2 + 2 * r**4) + 16 * r**2 * z**2 + 2 * r**4),
        )

    basis = Basis(space.layout.grid, space.dofs.element, intorder=12)
    load = np.concatenate([LinearForm(lambda v, w, i=i: force(*w.x)[i] * v * w.x[0]).assemble(basis) for i in (0, 1)])
    matrix = summed(space)
    free = np.tile(~np.isin(np.arange(space.size), basis.get_dofs().all()), 2)
    u = np.concatenate(exact(*basis.doflocs)) * ~free
    u[free] = spsolve(matrix[free][:, free].tocsc(), (load - matrix @ u)[free])
    u_r, u_z = map(basis.interpolate, u.reshape(2, -1))
    squared = Functional(lambda w: (w.u_r - exact(*w.x)[0]) ** 2 + (w.u_z - exact(*w.x)[1]) ** 2)
    return np.sqrt(squared.assemble(basis, u_r=u_r, u_z=u_z))


@pytest.mark.parametrize("order", [2, 3, 4])
def test_a_manufactured_solution_converges_at_the_theoretical_rate(order):
    counts = [4, 8, 16]
    slope = polynomial.polyfit(np.log(counts), np.log([manufactured_error(order, count) for count in counts]), 1)[1]
    assert -slope == within(order + 1, 0.15)


@pytest.mark.parametrize("name", ["pg39", "hollow", "stepped", "outline"])
def test_the_support_bears_the_whole_thrust_of_the_pressure(name):
    assembly = load_design(name).assembly
    space = make_space(mesh_body(assembly.piston), 3)
    load = space.pressure_load(Tag.SYSTEM) + space.pressure_load(Tag.GAP) / 2
    reaction = summed(space) @ displacement(space, load, SLIDING) - load
    held = space.size + space.nodes_on(Tag.SUPPORT)
    assert -2 * np.pi * reaction[held].sum() == near(np.pi * assembly.radius**2, 1e-8)


@pytest.mark.parametrize("order", [2, 3, 4])
@pytest.mark.parametrize(("name", "changes"), [("sleeved", {}), ("hollow", {"piston.fillet": "2 mm"})])
def test_the_batched_element_matrices_are_those_of_the_plain_form(name, changes, order):
    for body in load_design(name, changes).assembly.bodies:
        space = make_space(mesh_body(body), order)
        first, shear = (constant[:, None] for constant in lame_constants(space.mesh))
        basis = Basis(space.layout.grid, space.dofs.element, intorder=2 * order)

        def strains(u, direction, r):
            """Radial, axial, hoop and shear, of a displacement along r (0) or z (1)."""
            by_r, by_z = u.grad
            return (0, by_z, 0, by_r / 2) if direction else (by_r, 0, np.asarray(u) / r, by_z / 2)

        def block(test, trial, first=first, shear=shear, basis=basis):
            @BilinearForm
            def work(u, v, w):
                of_u, of_v = strains(u, trial, w.x[0]), strains(v, test, w.x[0])
                product = sum(weight * a * b for weight, a, b in zip((1, 1, 1, 2), of_u, of_v, strict=True))
                return (first * sum(of_u[:3]) * sum(of_v[:3]) + 2 * shear * product) * w.x[0]

            return work.assemble(basis)

        plain = block_array([[block(test, trial) for trial in (0, 1)] for test in (0, 1)])
        assert abs(summed(space) - plain).max() < 1e-10 * abs(plain).max()


@pytest.mark.parametrize("kind", ["sliding", "stuck"])
def test_the_compliance_gives_what_a_sparse_solve_of_the_held_body_gives(kind):
    for body in reference("oil-controlled").assembly.bodies:
        space, bearing = make_space(mesh_body(body), 3), Bearing(kind, 0.0)
        trace, columns = gap_trace(space), on_bearing(compliance_of(body, 3, 0), bearing, 0.0)[0]
        gap, system, jacket = (space.pressure_load(tag) for tag in (Tag.GAP, Tag.SYSTEM, Tag.JACKET))
        load, seat, free = gap + 2 * system + 3 * jacket, space.nodes_on(Tag.SUPPORT), np.ones(2 * space.size, bool)
        free[seat] = kind == "sliding"
        free[space.size + seat] = free[space.nodes_on(Tag.AXIS)] = False
        full = np.zeros(len(load))
        full[free] = spsolve(summed(space)[free][:, free].tocsc(), load[free])
        agreement = 1e-9 * np.abs(full).max()
        assert displacement(space, load, bearing) == within(full, agreement)
        moments = gap[trace.unknowns] / trace.force_per_moment
        assert columns @ [*moments, 2, 3] == within(full[trace.unknowns], 1e-9 * np.abs(full[trace.unknowns]).max())


def test_the_bores_true_radius_is_taken_into_account_without_a_new_mesh():
    def bore(diameter, clearance):
        changes = {"piston.diameter": diameter, "cylinder.clearance": clearance, "operation.pressures": ["1 MPa"]}
        point = solve(reference("oil-simple", changes), "fine", "linear").points[0]
        return np.interp([0.002, 0.018, 0.03], point.height, point._state.displacement[1])

    # One bore of 7.94 mm, meshed as 7.9 mm and as itself. Uncorrected, the two would differ by 0.5 %.
    assert bore("7.9 mm", "20 µm") == near(bore("7.9398 mm", "0.1 µm"), 1e-4)


def test_very_small_curved_elements_carry_pressure():
    sharp, rounded = (solve(load_design("hollow", {"piston.fillet": size})) for size in (None, "5 µm"))
    assert rounded.b == near(sharp.b, 2e-3)


@pytest.mark.parametrize("kept", [np.arange(30), np.array([5, 200, 311]), np.arange(0, 400, 3)])
def test_elimination_gives_a_block_of_the_inverse_wherever_its_unknowns_lie(kept):
    space = make_space(mesh_body(load_design("oil").assembly.cylinder), 2)
    random, unknowns = np.random.default_rng(1), space.by_element
    roots = random.normal(size=(len(unknowns), 12, 20))
    matrices, loads = roots @ roots.mT, random.normal(size=(2 * space.size, 2))
    whole = np.zeros((2 * space.size, 2 * space.size))
    np.add.at(whole, (unknowns[:, :, None], unknowns[:, None, :]), matrices)
    found = eliminate(matrices, unknowns, space.layout.patches, kept, loads, recoverable=True)
    inverse, forces = np.linalg.inv(whole), random.normal(size=(len(kept), 2))
    assert sorted(found.watched) == sorted(kept)
    assert found.flexibility == within(inverse[np.ix_(found.watched, found.watched)], 1e-12)
    assert found.displacements == within((inverse @ loads)[found.watched], 1e-12)
    assert found.recovered(forces) == within(inverse @ loads + inverse[:, found.watched] @ forces, 1e-12)


def test_the_sides_are_numbered_as_scikit_fem_numbers_them():
    grid = make_space(mesh_body(load_design("sleeved").assembly.cylinder), 2).layout.grid
    plain = MeshTri1(grid.p, grid.t)
    assert np.array_equal(grid.facets, plain.facets)
    assert np.array_equal(grid.t2f, plain.t2f)
