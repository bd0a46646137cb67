"""The four bearings and the sliding sleeve: the laws of contact, statics, and the limits in which two of them meet."""

import numpy as np
import pytest
from scipy.sparse import coo_array

from benchmarks.random_designs import trial
from fem import solve
from fem.solid.elasticity import displacement
from fem.solid.space import make_space
from fem.solid.stiffness import element_stiffness
from fem.solid.trace import gap_trace
from geometries import load_design
from geometries.meshes.meshing import mesh_body
from geometries.shapes.assembly import Bearing
from geometries.shapes.contours import bonded, draw
from geometries.shapes.outline import Body, Region, Tag
from tests.fem.test_drawn_parts import CARBIDE, CYLINDER, NAMES, meshed, write_mesh
from tests.samples import NU, E, near, points, reference, refusal, within

KINDS = ["sliding", "soft", "stuck", "contact"]
ROUNDING = 1e-7
"""Of the largest force or movement."""


def held(kind, friction=None, floating="piston"):
    """The same bearing for the seat and for the weights."""
    keys = {"bearing": kind, "friction": friction}
    return {f"{table}.{key}": value for table in ("mounting", floating) for key, value in keys.items()}


IN_CONTACT = {
    "lifts": lambda friction: reference("gas-contact", held("contact", friction)),
    "sticks": lambda friction: load_design("reentrant", held("contact", friction)),
    "hollow": lambda friction: reference("hollow-soft", held("contact", friction)),
    "cup": lambda friction: reference("floating-cylinder", held("contact", friction, "cylinder")),
    "across a sliding joint": lambda friction: reference(
        "sleeve-sliding", held("contact", friction) | {"mounting.support_diameter": None}
    ),
}


@pytest.mark.parametrize("friction", [0, 0.15, 0.6])
@pytest.mark.parametrize("case", IN_CONTACT)
def test_a_converged_contact_has_no_tension_no_penetration_and_no_shear_beyond_friction(case, friction):
    for point in solve(IN_CONTACT[case](friction)).points:
        for seat in point.seats:
            push, shear = seat.pressure * seat.area, seat.shear * seat.area
            no_force, no_length = ROUNDING * push.max(), ROUNDING * np.abs(point.bore_displacement).max()
            lifted, stuck, slipping = (seat.state == state for state in ("lifted", "stuck", "slipping"))
            slipping &= seat.radius > 0
            assert push.min() >= -no_force
            assert seat.lift.min() >= -no_length
            assert np.all(np.abs(shear) <= friction * push + no_force)
            assert push[lifted] == within(0, no_force)
            assert seat.lift[~lifted & (seat.radius > 0)] == within(0, no_length)
            assert seat.slip[stuck] == within(0, no_length)
            sliding = slipping & (np.abs(seat.slip) > no_length)
            assert shear[sliding] == within(-friction * (push * np.sign(seat.slip))[sliding], no_force)


def test_those_cases_lift_stick_and_slip_both_ways():
    lifting, sticking = (solve(IN_CONTACT[case](0.15)).highest.seats[1] for case in ("lifts", "sticks"))
    assert set(lifting.state) == {"lifted", "slipping"}
    assert set(sticking.state) == {"stuck", "slipping"}
    assert sticking.slip.min() < 0 < sticking.slip.max()


@pytest.mark.parametrize("kind", KINDS)
def test_each_support_carries_the_force_that_statics_gives(kind):
    point = solve(reference("gas-contact", held(kind))).highest
    piston, bore, seal = 8e-3, 8e-3 + 300e-9, 11e-3
    thrusts = np.pi * point.pressure * np.array([piston**2, seal**2 - bore**2])
    assert [seat.force for seat in point.seats] == near(thrusts, 1e-7)
    assert [seat.pressure @ seat.area for seat in point.seats] == near(thrusts, 1e-6)


@pytest.mark.parametrize("name", ["gas-contact", "reentrant-contact"])
def test_the_whole_body_is_in_balance_with_the_forces_of_its_contact(name):
    """The seat's forces are taken from the assembled stiffness here, and not from the condensed seat."""
    space, friction = make_space(mesh_body(reference(name).assembly.cylinder), 3), 0.2
    rows, columns = np.broadcast_arrays(space.by_element[:, :, None], space.by_element[:, None, :])
    stiffness = coo_array((element_stiffness(space).ravel(), (rows.ravel(), columns.ravel()))).tocsr()
    load = 1e6 * (space.pressure_load(Tag.SYSTEM) + space.pressure_load(Tag.GAP) / 2)
    moved = displacement(space, load, Bearing("contact", friction))
    forces, seat = (stiffness @ moved - load).reshape(2, -1), space.nodes_on(Tag.SUPPORT)
    shear, push, depth = forces[0, seat], -forces[1, seat], moved[space.size + seat]
    no_force = ROUNDING * push.max()
    assert np.delete(forces, seat, axis=1) == within(0, no_force)
    assert push.sum() == near(load[space.size :].sum(), ROUNDING)
    assert push.min() >= -no_force and depth.max() <= ROUNDING * np.abs(moved).max()
    assert np.all(np.abs(shear) <= friction * push + no_force)


def test_a_sliding_seat_may_pull_a_soft_one_is_even_and_a_stuck_one_holds_still():
    sliding, soft, stuck = (solve(reference("gas-contact", held(kind))).highest.seats[1] for kind in KINDS[:3])
    assert sliding.pressure.min() < 0 and not sliding.shear.any()
    assert soft.pressure == near(soft.force / soft.area.sum(), 1e-9)
    assert np.concatenate([sliding.lift, stuck.lift, stuck.slip]) == within(0, ROUNDING * sliding.slip.max())


def test_contact_that_nowhere_lifts_is_sliding_without_friction_and_stuck_with_enough():
    def lambda_(kind, friction=None):
        return solve(reference("reentrant-contact", held(kind, friction))).highest.lambda_

    assert lambda_("contact", 0) == near(lambda_("sliding"), 1e-7)
    assert lambda_("contact", 2) == near(lambda_("stuck"), 1e-7)


@pytest.mark.parametrize("name", ["oil-simple", "oil-controlled", "grooved"])
def test_a_seat_that_carries_no_force_leaves_the_face_free(name):
    contact, soft = (
        solve(reference(name, {"mounting.seal_diameter": None, "mounting.bearing": kind}))
        for kind in ("contact", "soft")
    )
    seat = contact.highest.seats[1]
    assert seat.force == 0 and set(seat.state) == {"lifted"} and seat.lift.min() == 0
    assert contact.b == near(soft.b, 1e-7)
    assert np.isfinite(contact.fields()[1].displacement).all()


def test_a_vanishing_force_on_the_seat_tends_to_none():
    none, slight = (
        solve(reference("oil-simple", {"mounting.seal_diameter": seal, "mounting.bearing": "contact"}))
        for seal in (None, "7.93 mm")
    )
    assert slight.highest.seats[1].force > 0
    assert slight.b == near(none.b, 1e-3)


def test_pressures_that_pull_a_part_off_its_contact_are_refused():
    cylinder = {"clearance": "550 nm", "material": CARBIDE, "outline": points(*CYLINDER)}
    below = {"cylinder": cylinder, "mounting.support": points((10, 0), (14.75, 0))}
    said = refusal(solve, reference("oil-simple", below | {"mounting.bearing": "contact"}))
    assert "mounting.bearing is contact, which can only push" in said
    assert solve(reference("oil-simple", below)).highest.seats[1].force < 0


@pytest.mark.parametrize("kind", KINDS)
def test_a_bearing_acts_alike_on_keys_on_an_outline_and_on_a_mesh(tmp_path, kind):
    outline = {
        "piston.length": None,
        "piston.outline": points((0, 0), (3.95, 0), (3.95, 56), (0, 56)),
        "cylinder": {"clearance": "550 nm", "material": CARBIDE, "outline": points(*CYLINDER)},
        "mounting.jacket": points((14.75, 3), (14.75, 33)),
    }
    by_keys = solve(reference("oil-controlled", held(kind)))
    mesh = meshed(write_mesh(tmp_path / "part.msh", CYLINDER, NAMES))
    for design in (reference("oil-controlled", outline), mesh):
        assert solve(design.replace(held(kind))).b == within(by_keys.b, by_keys.b_error)


def test_a_sliding_sleeve_follows_the_textbook_compound_cylinder():
    """With open ends neither layer has an axial stress, and the pressure between them follows from equal u_r."""
    a, c, b, length, (steel, steel_ratio) = 0.002, 0.005, 0.012, 0.01, (210e9, 0.29)

    def ring(inner, outer, inside):
        loop = draw([complex(inner), complex(outer), complex(outer, length), complex(inner, length)])
        return tuple(
            edge.tagged(tag) for edge, tag in zip(loop, (Tag.FREE, Tag.FREE, Tag.SUPPORT, inside), strict=True)
        )

    core, sleeve = bonded(ring(a, c, Tag.GAP), ring(c, b, Tag.FREE))
    body = Body("cylinder", (Region(core, E, NU), Region(sleeve, steel, steel_ratio)), sliding_joint=True)
    give = ((c**2 + a**2) / (c**2 - a**2) - NU) / E + ((b**2 + c**2) / (b**2 - c**2) + steel_ratio) / steel
    between = 2 * a**2 / (c**2 - a**2) / E / give
    bore = a / E * ((c**2 + a**2 - 2 * between * c**2) / (c**2 - a**2) + NU)
    space = make_space(mesh_body(body, 2), 4)
    moved = displacement(space, space.pressure_load(Tag.GAP), Bearing("soft", 0.0))
    assert moved[gap_trace(space).unknowns] == near(bore, 1e-5)


def test_an_axial_force_crosses_a_sliding_joint_as_a_uniform_shear():
    """The seat holds the sleeve alone, so the core's axial force falls in a straight line from its lower face."""
    solution = solve(reference("sleeve-sliding"))
    field, joint, length = solution.fields()[1], 6.25e-3, 20e-3
    thrust = np.pi * solution.highest.pressure * (2.5e-3**2 - 1.245e-3**2)
    away_from_ends = np.abs(field.points.imag / length - 0.5) < 0.3
    on_joint = (np.abs(field.points.real - joint) < 1e-9) & away_from_ends
    assert np.abs(field.stress[3, on_joint]) == near(thrust / (2 * np.pi * joint * length), 0.05)


def test_the_fields_of_a_contact_move_the_bore_as_the_solution_does():
    solution = solve(load_design("pg39", held("contact")))
    point, field = solution.highest, solution.fields()[1]
    on_bore = (field.points.real < solution.design.assembly.radius + 1e-9) & (field.points.imag > point.height[0])
    on_bore &= field.points.imag < point.height[-1]
    solved = np.interp(field.points.imag[on_bore], point.height, point.bore_displacement)
    assert field.displacement.real[on_bore] == within(solved, 2e-3 * solved.max())


def test_the_stated_error_covers_a_contact_whose_face_has_no_corner_that_asks_for_small_elements():
    """On a mesh that is graded toward corners alone, this design's error is over a hundred times the stated one."""
    assert trial(144).covered


def test_the_stress_at_the_square_edge_of_a_stuck_face_is_marked_as_one_that_grows_with_refinement():
    def peak(kind, accuracy):
        field = solve(reference("gas-contact", held(kind) | {"operation.pressures": ["7 MPa"]}), accuracy).fields()[0]
        return field.peak(field.von_mises, 0)

    coarse, fine = peak("stuck", "draft"), peak("stuck", "standard")
    assert fine.corner == "the edge of a support" and fine.value > 1.2 * coarse.value
    assert peak("sliding", "draft").corner is None
