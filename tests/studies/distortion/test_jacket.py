import numpy as np

from fem import solve
from geometries import load_design
from tests.samples import near, within

LONG = {
    "cylinder.length": "600 mm",
    "piston.length": "620 mm",
    "mounting.jacket": None,
    "mounting.seal_diameter": None,
    "operation.pressures": "0.1 MPa; 0.2 MPa",
}


def test_a_long_jacket_at_low_pressure_has_lames_d_and_stall_pressure(ask):
    found = ask("jacket oil " + " ".join(f'--set "{key}={value or ""}"' for key, value in LONG.items()))
    ratio = (29.5 / 7.9011) ** 2
    d = 2 * ratio / (ratio - 1) / 620e9
    assert found["d_per_pa"] == near(d, 1e-3)
    assert found["stall_intercept_pa"] == near(550e-9 / 3.95e-3 / d, 2e-3)
    misses = [point[f"equation_{number}_over_model"] for point in found["points"] for number in range(2, 8)]
    assert misses == within([0] * 12, 0.2e-6)


def test_the_heydemann_welch_area_is_held_against_the_models_own(ask):
    found = ask("jacket controlled-clearance")
    point, own = found["points"][-1], solve(load_design("controlled-clearance")).points[-1]
    d = found["d_per_pa"] + found["d_slope_per_pa2"] * 28e6
    stall = found["stall_intercept_pa"] + found["stall_slope"] * 28e6
    area = np.pi * 3.95e-3**2 * (1 + (3 * 0.218 - 1) / 620e9 * 28e6) * (1 + d * (stall - 14e6))
    assert point["equation_2_over_model"] == within(area / own.effective_area - 1, 1e-8)
    assert point["closing_jacket_pressure_pa"] < point["stall_pressure_pa"]
