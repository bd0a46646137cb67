"""The ladder of areas, and the linking of traces. The surfaces are synthetic."""

from pathlib import Path

import numpy as np
import pytest

from geometries import load_design
from studies.form.ladder import area_ladder
from tests.samples import expected, near, reference, within, write_table

LINK = """
diameters = "diameters.csv"
roundness = "roundness.csv"
straightness = "straightness.csv"
measuring_temperature = "20 °C"
reference_temperature = "20 °C"
expansion = "4.5e-6/K"
"""


def test_independent_generatrices_miss_the_bird_cage_by_the_known_amount():
    ladder, known = area_ladder(reference("birdcage"), 1.0), expected("birdcage")["a0_m2"]
    assert ladder.rungs["bird cage, viscous"] == near(known, 5e-8)
    assert abs(ladder.rungs["Dadson along each generatrix"] / known - 1) == within(3.7e-6, 0.1e-6)
    areas = list(ladder.rungs.values())
    assert (ladder.mid_range - ladder.half_spread, ladder.mid_range + ladder.half_spread) == near(
        (min(areas), max(areas)), 1e-14
    )


def test_on_a_straight_taper_only_the_mean_diameters_differ():
    taper = {"cylinder.profile": [["0 mm", "300 nm"], ["40 mm", "-100 nm"]], "operation.pressures": ["1 kPa"]}
    mean, *others = area_ladder(load_design("starter", taper | {"operation.fluid": "sebacate"})).rungs.values()
    assert mean == near(np.pi * 8e-3 * (8e-3 + 600e-9), 1e-12)
    assert others == near([np.pi * 8e-3 * (8e-3 + 2 / (1 / 800e-9 + 1 / 400e-9))] * 3, 1e-9)


def test_a_tapered_piston_changes_the_area_as_it_floats(ask):
    found = ask("area starter --set \"piston.profile=[['0 mm', '0 nm'], ['60 mm', '6 nm']]\"")
    protrusions, areas = np.array([list(row.values()) for row in found["float_positions"]]).T
    assert np.polyfit(protrusions, areas, 1)[0] == near(-np.pi * 8e-3 * 6e-9 / 60e-3, 0.02)


def test_the_budget_takes_correlated_diameters_and_the_form(ask):
    found = ask("area profiled")
    terms = {row["input"]: row["contribution_m2"] / found["mid_range_m2"] for row in found["budget"]}
    assert terms["piston.diameter"] == near(20e-9 / 35.68e-3, 1e-4)
    assert terms["cylinder.profile_uncertainty"] == near(15e-9 / 17.84e-3, 1e-4)
    assert terms["correlations"] ** 2 == near(2 * 0.8 * terms["piston.diameter"] ** 2, 1e-4)


def surface(angle, z):
    """The deviation in nm. No shift or lean of the axis explains any of it; its lobes are linear between traces."""
    theta = np.radians(angle)
    return 0.1 * (z - 20) ** 2 - 2 * z + (40 + z) * np.cos(2 * theta + 0.4) + 4 * (abs(z - 20) - 10) * np.sin(3 * theta)


def write_survey(noise=0.0, sense=1):
    random, circles, lines = np.random.default_rng(5), [], []
    angles, heights = np.arange(0, 360, 5.0), np.linspace(0, 40, 41)
    for z in (0, 10, 20, 30, 40):
        offset, x, y = random.uniform(-2000, 2000, 3)
        trace = surface(sense * angles, z) + offset + x * np.cos(np.radians(angles)) + y * np.sin(np.radians(angles))
        circles += zip(angles, 0 * angles + z, trace + random.normal(0, noise, len(angles)), strict=True)
    for angle in range(0, 360, 45):
        trace = surface(angle, heights) + random.uniform(-2000, 2000) + random.uniform(-50, 50) * heights
        lines += zip(0 * heights + angle, heights, trace + random.normal(0, noise, len(heights)), strict=True)
    places = [(angle, z) for angle in (0, 90) for z in (5, 35)]
    diameters = [(a, z, 16 + (surface(a, z) + surface(a + 180, z)) / 1e6) for a, z in places]
    for name, rows in (("roundness", circles), ("straightness", lines)):
        write_table(f"{name}.csv", "angle (deg),height (mm),deviation (nm)", rows)
    write_table("diameters.csv", "angle (deg),height (mm),diameter (mm)", diameters)
    Path("link.toml").write_text(LINK, "utf-8")


def cage_error(growth=1.0):
    angle, z, radius = np.loadtxt("cage.csv", delimiter=",", skiprows=1, encoding="utf-8").T
    return (radius / growth - 8) * 1e6 - surface(angle, z)


def test_linking_recovers_a_surface_from_shifted_and_tilted_traces(ask):
    write_survey()
    found = ask("link link.toml -o cage.csv")
    assert np.abs(cage_error()).max() < 0.01
    assert found["crossing_misfit_max_m"] < 1e-11 and found["warnings"] == []
    changes = {"piston.diameter": "15.999 mm", "cylinder.profile": str(Path("cage.csv").resolve())}
    bore = load_design("starter", changes).assembly.form.bore
    assert bore.deviation[0] * 1e9 == within(surface(0, bore.heights * 1e3), 0.01)


def test_the_cage_grows_to_the_reference_temperature(run):
    write_survey()
    run('link link.toml -o cage.csv --set "reference_temperature=23 °C"')
    assert np.abs(cage_error(1 + 3 * 4.5e-6)).max() < 0.01


def test_the_misfit_shows_the_noise_of_the_traces(ask):
    write_survey(noise=5)
    assert 1e-9 < ask("link link.toml -o cage.csv")["crossing_misfit_rms_m"] < 7e-9
    assert cage_error().std() < 10


def test_traces_that_turn_the_wrong_way_are_warned_of(ask):
    write_survey(sense=-1)
    weights = " ".join(f"--set {kind}_uncertainty=3nm" for kind in ("diameter", "roundness", "straightness"))
    assert "sense of angle" in ask(f"link link.toml {weights}")["warnings"][0]


@pytest.mark.parametrize("kept", [2, 3])
def test_too_few_diameters_are_refused(run, kept):
    write_survey()
    lines = Path("diameters.csv").read_text().splitlines()
    Path("diameters.csv").write_text("\n".join([lines[0], *lines[1::2]][:kept]))
    assert "do not fix the surface" in run("link link.toml", 2).stderr


def test_the_area_is_the_fullest_models_and_the_others_are_its_residuals(ask):
    bell_mouth = "cylinder.profile=[['0 mm', '400 nm'], ['5 mm', '0 nm'], ['35 mm', '0 nm'], ['40 mm', '400 nm']]"
    found = ask(f'area starter --set "{bell_mouth}" --set operation.fluid=sebacate --set "operation.pressures=1 kPa"')
    # Dadson's area for an incompressible fluid: π r (r + ∫h⁻² dz / ∫h⁻³ dz).
    gap = np.interp(np.linspace(0, 40, 400_001), [0, 5, 35, 40], [900e-9, 500e-9, 500e-9, 900e-9])
    assert found["area_m2"] == near(np.pi * 8e-3 * (8e-3 + np.sum(gap**-2) / np.sum(gap**-3)), 1e-8)
    assert found["mid_range_m2"] / found["area_m2"] - 1 > 5e-6
