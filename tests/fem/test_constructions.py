"""Grooves, the floating cylinder and a jacket pressure for each point, against closed forms."""

import meshio
import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from fem import solve
from geometries import load_design
from studies import write_vtu
from tests.samples import NU, E, near, reference, within, write_table

OIL = {"density": "900 kg/m³", "viscosity": "20 mPa·s"}
GROOVES = {
    "cylinder.grooves": [{"diameter": "19 mm", "heights": ["8 mm", "14 mm"]}],
    "piston.grooves": [{"diameter": "14 mm", "heights": ["36 mm", "40 mm"]}],
}
"""In the starter they interrupt 6 and 4 mm of the 40 mm."""
FLUIDS = {
    "liquid": {"operation.fluid": OIL},
    "sebacate": {"operation.fluid": "sebacate"},
    "ideal gas": {"operation.fluid": "nitrogen"},
    "real gas": {"operation.fluid": {"real_gas": "nitrogen"}},
    "into vacuum": {"operation.fluid": "helium", "operation.reference": "absolute"},
    "rarefied": {"operation.fluid": "helium", "operation.reference": "absolute", "operation.flow": "rarefied"},
}


def grooved(changes):
    return load_design("starter", GROOVES | {"operation.pressures": ["10 kPa"]} | changes)


def length_of_lands(height, grooves):
    """From the lower end of the bore up to each height."""
    return height - sum(np.clip(height - low, 0, high - low) for low, high in grooves)


@pytest.mark.parametrize("fluid", [*FLUIDS, "table"])
def test_grooves_leak_as_their_lands_would_if_put_end_to_end(tmp_path, fluid):
    rows = [(0, 900, 20), (1, 901, 21), (2, 902, 22)]
    table = write_table(tmp_path / "oil.csv", "pressure (MPa),density (kg/m³),viscosity (mPa·s)", rows)
    changes = FLUIDS.get(fluid, {"operation.fluid": {"table": table}})
    solution = solve(grooved(changes))
    plain = solve(grooved(changes | dict.fromkeys(GROOVES) | {"cylinder.length": "30 mm"})).highest
    point, grooves = solution.highest, solution.design.assembly.grooves
    assert point.fall_rate == near(plain.fall_rate, 1e-3)
    expected = np.interp(length_of_lands(point.height, grooves), plain.height, plain.gap_pressure)
    assert point.gap_pressure == within(expected, 2e-3 * point.pressure)
    for low, high in grooves:
        assert np.ptp(point.gap_pressure[(point.height > low) & (point.height < high)]) < 1e-9 * point.pressure


def area_over_the_drop(radius, height, gap, lands, gas_into_vacuum):
    """Dadson's area of a straight piston in a bore that leaves this gap. The heights run from the inlet."""
    resistance = np.abs(cumulative_trapezoid(lands / gap**3, height, initial=0))
    pressure = (1 - resistance / resistance[-1]) ** (0.5 if gas_into_vacuum else 1)
    return np.pi * radius * (radius - (gap[1:] + gap[:-1]) / 2 @ np.diff(pressure))


@pytest.mark.parametrize("fluid", ["liquid", "into vacuum"])
def test_a_profile_counts_on_the_lands_alone(fluid):
    taper = {"cylinder.profile": [["0 mm", "300 nm"], ["40 mm", "-100 nm"]]}
    solution, height = solve(grooved(FLUIDS[fluid] | taper)), np.linspace(0, 0.04, 40001)
    lands = np.gradient(length_of_lands(height, solution.design.assembly.grooves), height)
    area = area_over_the_drop(8e-3, height, 800e-9 - 1e-5 * height, lands, fluid == "into vacuum")
    assert solution.a0 == near(area, 3e-9)


def test_an_offset_piston_with_grooves_leaks_as_the_eccentric_annulus_does():
    centred, offset = (solve(grooved(FLUIDS["liquid"] | {"piston.offset": e})) for e in (None, "300 nm"))
    assert offset.highest.fall_rate / centred.highest.fall_rate == near(1 + 1.5 * 0.6**2, 1e-3)


def test_the_least_gap_is_sought_on_the_lands():
    bulge = [["0 mm", "0 nm"], ["9 mm", "0 nm"], ["11 mm", "-400 nm"], ["13 mm", "0 nm"], ["40 mm", "0 nm"]]
    with_bulge, straight = (solve(grooved({"cylinder.profile": profile})) for profile in (bulge, None))
    assert with_bulge.highest.min_gap == near(straight.highest.min_gap, 1e-4)
    assert with_bulge.a0 == near(straight.a0, 1e-12)


def cup(changes=None):
    return reference("floating-cylinder", changes)


def test_the_pressure_of_a_floating_cylinder_falls_downward():
    point = solve(cup({"operation.pressures": ["1 kPa"]})).highest
    assert point.gap_pressure == within(1e3 * np.sqrt(point.height / point.height[-1]), 0.1)


def test_a_floating_cylinder_takes_its_profile_from_its_own_lower_end():
    solution = solve(cup({"cylinder.profile": [["0 mm", "-100 nm"], ["50 mm", "400 nm"]]}))
    height = np.linspace(0.045, 0, 45001)
    assert solution.a0 == near(area_over_the_drop(17.65e-3, height, 500e-9 + 1e-5 * height, 1, True), 3e-9)


def test_lames_estimate_of_a_floating_cylinder_is_that_of_two_tubes():
    """The piston has P inside and on its top, and P/2 outside. The cup's wall has P/2 inside, and no axial force."""
    solution, (inner, middle, outer) = solve(cup()), np.array([18, 35.3, 52]) ** 2
    flank = (2 * inner - (middle + inner) / 2) / (middle - inner) + NU * (0.5 + 1)
    bore = ((outer + middle) / (outer - middle) + NU) / 2
    assert (solution.lame_piston_share, solution.lame_cylinder_share) == near((flank / E, bore / E), 2e-4)


def test_a_long_floating_cylinder_tends_to_lames_estimate():
    def miss(length):
        lengths = {"cylinder.length": f"{length + 13} mm", "piston.length": f"{length + 15} mm"}
        solution = solve(cup(lengths | {"operation.pressures": ["1 kPa"], "operation.reference": "gauge"}))
        return solution.b / solution.lame - 1

    assert (4 * miss(800) - miss(200)) / 3 == within(0, 1e-3)  # the ends' effect goes as 1/length


def written(solution, path):
    write_vtu(solution, path)
    mesh = meshio.read(path)
    part = np.empty(len(mesh.points), dtype=int)
    part[mesh.cells[0].data] = mesh.cell_data["part"][0][:, None]
    return *mesh.points[:, :2].T, part, mesh.point_data


def test_the_vtu_of_a_groove_has_its_pressure_on_its_floor(tmp_path):
    solution = solve(reference("grooved"), "fine")
    r, z, part, data = written(solution, tmp_path / "grooved.vtu")
    point = solution.highest
    on_floor = (part == 1) & (np.abs(r - 2.5e-3) < 1e-9) & (np.abs(z - 13.5e-3) < 1e-3)
    assert on_floor.any() and not ((part == 1) & (r < 2.499e-3) & (np.abs(z - 13.5e-3) < 1.499e-3)).any()
    assert data["stress_radial_pa"][on_floor] == near(-np.interp(13.5e-3, point.height, point.gap_pressure), 0.01)


def test_the_vtu_of_a_floating_cylinder_has_the_pressure_where_it_acts(tmp_path):
    solution = solve(cup(), "fine")
    r, z, part, data = written(solution, tmp_path / "cup.vtu")
    point = solution.highest
    in_pistons_bore = (part == 0) & (np.abs(r - 9e-3) < 1e-9) & (z > 0) & (z < 0.04)
    on_pistons_top = (part == 0) & (np.abs(z - 0.045) < 1e-9) & (np.abs(r - 13e-3) < 3e-3)
    on_ceiling = (part == 1) & (np.abs(z - 0.05) < 1e-9) & (r < 14e-3)
    for stress, where in (("radial", in_pistons_bore), ("axial", on_pistons_top), ("axial", on_ceiling)):
        assert where.any() and data[f"stress_{stress}_pa"][where] == near(-point.pressure, 0.02)
    for index, profile in enumerate((point.flank_displacement, point.bore_displacement)):
        engaged = (part == index) & (np.abs(r - 17.65e-3) < 1e-9) & (z >= 0) & (z <= 0.045)
        assert data["displacement_m"][engaged, 0] == within(
            np.interp(z[engaged], point.height, profile), 2e-3 * profile.max()
        )


def test_each_point_is_solved_with_its_own_jacket_pressure_whatever_their_order():
    loads = [("28 MPa", "9 MPa"), ("7 MPa", "12 MPa"), ("14 MPa", "0 MPa")]

    def solved(pressures, jacket):
        return solve(
            reference("oil-controlled", {"operation.pressures": pressures, "mounting.jacket_pressure": jacket})
        )

    listed = solved(*map(list, zip(*loads, strict=True)))
    for pressure, jacket in loads:
        point, alone = listed.point_at(pressure), solved([pressure], jacket).highest
        assert point.jacket_pressure == alone.jacket_pressure
        assert point.lambda_ == within(alone.lambda_, alone.lambda_error)


@pytest.mark.parametrize(("fixed", "listed"), [("2 MPa", ["5.5 MPa", "16 MPa"]), ("-2 MPa", ["1.5 MPa", "12 MPa"])])
def test_a_jacket_that_follows_a_line_equals_the_list_of_its_values(fixed, listed):
    by_line = solve(reference("oil-controlled", {"mounting.jacket_pressure": fixed, "mounting.jacket_ratio": 0.5}))
    by_list = solve(reference("oil-controlled", {"mounting.jacket_pressure": listed}))
    assert (by_line.b, by_line.intercept) == near((by_list.b, by_list.intercept), 1e-7)
    assert by_line.at_load("14 MPa").effective_area == near(by_list.at_load("14 MPa").effective_area, 1e-12)
