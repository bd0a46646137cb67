import numpy as np
import pytest

from fem import solve
from geometries import load_design
from tests.samples import expected, near, reference, within, write_table

OIL = {"operation.fluid": {"density": "900 kg/m³", "viscosity": "20 mPa·s"}, "operation.pressures": ["1 kPa"]}
ANGLES, HEIGHTS = np.meshgrid(np.arange(0, 360, 5.0), np.linspace(0, 40, 21), indexing="ij")
RADIUS, CLEARANCE = 8e-3, 500e-9


def cage(tmp_path, deviation, heights=HEIGHTS, name="cage.csv"):
    rows = zip(ANGLES.ravel(), heights.ravel(), deviation.ravel(), strict=True)
    return write_table(tmp_path / name, "angle (deg),height (mm),deviation (nm)", rows)


def test_a_linear_taper_has_its_closed_form_area():
    # With h linear in z, the mean of h over the pressure drop is the harmonic mean of its two ends.
    design = load_design("starter", OIL | {"cylinder.profile": [["0 mm", "300 nm"], ["40 mm", "-100 nm"]]})
    assert solve(design).a0 == near(np.pi * RADIUS * (RADIUS + 2 / (1 / 800e-9 + 1 / 400e-9)), 1e-9)


@pytest.mark.parametrize("flow", ["viscous", "rarefied"])
@pytest.mark.parametrize("mode", ["gauge", "absolute"])
def test_a_round_cage_equals_the_one_dimensional_result(tmp_path, flow, mode):
    design = load_design(
        "starter", {"operation.flow": flow, "operation.reference": mode, "operation.pressures": "1 MPa"}
    )
    line = solve(design.replace({"cylinder.profile": [["0 mm", "120 nm"], ["40 mm", "-40 nm"]]}))
    round_cage = solve(design.replace({"cylinder.profile": cage(tmp_path, 120 - 4 * HEIGHTS)}))
    assert not round_cage.design.assembly.form.is_round
    assert round_cage.points[0].effective_area == near(line.points[0].effective_area, 1e-10)
    assert round_cage.points[0].fall_rate == near(line.points[0].fall_rate, 1e-5)


def test_the_bird_cage_meets_the_independent_solver():
    solution, known = solve(reference("birdcage")), expected("birdcage")
    assert solution.a0 == near(known["a0_m2"], known["area_tolerance"])
    assert solution.points[0].rigid_area == near(known["points"][0]["rigid_area_m2"], known["area_tolerance"])


def test_an_offset_piston_leaks_as_the_eccentric_annulus_does_and_keeps_its_area():
    centred, offset = (solve(load_design("starter", OIL | {"piston.offset": e})) for e in (None, "300 nm"))
    assert offset.points[0].fall_rate / centred.points[0].fall_rate == near(1 + 1.5 * 0.6**2, 1e-3)
    assert offset.points[0].min_gap == within(200e-9, 1e-10)
    assert offset.a0 == near(centred.a0, 1e-8)


def test_a_rarefied_cage_of_straight_lobes_leaks_as_its_generatrices_do(tmp_path):
    # Nearly free-molecular gas flows as h² G(δ), which differs from h³ by several percent on these lobes.
    design = load_design("starter", {"operation.flow": "rarefied", "operation.reference": "absolute"})
    design = design.replace({"operation.pressures": ["2 kPa"]})
    lobed = solve(design.replace({"cylinder.profile": cage(tmp_path, 200 * np.cos(np.radians(2 * ANGLES)))}))
    gaps = 500 + 200 * np.cos(np.pi * (np.arange(6) + 0.5) / 6)
    strips = [solve(design.replace({"cylinder.clearance": f"{gap} nm"})).points[0].leak_rate for gap in gaps]
    assert lobed.points[0].leak_rate == near(np.mean(strips), 3e-3)


def test_the_area_does_not_depend_on_the_angle_at_which_a_turning_piston_was_measured(tmp_path):
    def area(turn):
        lobes = 60 * np.cos(np.radians(2 * (ANGLES - turn)) + HEIGHTS / 10)
        return solve(load_design("birdcage", OIL | {"piston.profile": cage(tmp_path, lobes, 1.5 * HEIGHTS)})).a0

    assert area(0) == near(area(40), 1e-8)


def test_a_tilt_either_way_gives_one_area():
    left, right = (
        solve(load_design("starter", {"piston.tilt": "15 µrad", "piston.tilt_direction": way, **OIL}))
        for way in ("0 deg", "180 deg")
    )
    assert left.a0 == near(right.a0, 1e-11)
    assert left.points[0].min_gap == within(CLEARANCE - 15e-6 * 0.02, 1e-10)


def test_viscous_flow_warns_of_about_what_rarefaction_would_change():
    viscous = load_design("profiled", {"operation.flow": "viscous", "operation.pressures": ["0.1 MPa"]})
    plain, rarefied = solve(viscous), solve(viscous.replace({"operation.flow": "rarefied"}))
    (warning,) = [text for text in plain.warnings if text.startswith("Rarefaction")]
    shift = rarefied.points[0].effective_area / plain.points[0].effective_area - 1
    assert float(warning.split("about ")[1].split()[0]) == near(shift * 1e6, 0.1)
    assert rarefied.warnings == ()
