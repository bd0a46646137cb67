import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from fem import Solution, SolveError, solve
from fem.coupling import Failure
from geometries import load_design
from geometries.remarks import kind_of
from studies.distortion.jacket import jacket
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


def test_a_unit_for_1_gpa_whose_gap_is_hard_to_close_is_still_characterised():
    found = jacket(Path(__file__).with_name("jacket-1gpa.toml"), set={"operation.pressures": ["200 MPa", "400 MPa"]})
    ratio = (1.0 / 0.08) ** 2
    assert [point.d for point in found.points] == near([2 * ratio / (ratio - 1) / 206e9] * 2, 0.2)  # Lamé's long tube
    assert all(point.stall_pressure > point.operating_jacket_pressure for point in found.points)
    assert not found.failures


def test_a_search_for_closure_that_does_not_converge_costs_the_closing_pressure_alone(monkeypatch):
    whole, at_load = jacket("controlled-clearance"), Solution.at_load

    def never_closing(solution, *load):
        loaded = at_load(solution, *load)
        return replace(loaded, closed=False) if isinstance(loaded, Failure) else loaded

    monkeypatch.setattr(Solution, "at_load", never_closing)
    found = jacket("controlled-clearance")
    assert (found.d, found.stall_intercept) == near((whole.d, whole.stall_intercept), 1e-9)
    assert [point.closing_jacket_pressure for point in found.points] == [None] * 4
    assert [kind_of(warning) for warning in found.warnings].count("closure-not-found") == 4


def test_jacket_pressures_that_close_the_gap_cost_their_own_pressure_and_the_advice_works(run, ask):
    line = 'jacket controlled-clearance --set "operation.pressures=7 MPa; 28 MPa"'
    found = ask(f'{line} --between "40..55 MPa"', 3)
    assert [point["pressure_pa"] for point in found["points"]] == [28e6]
    advice = re.search(r'use (--between "[^"]+")', found["warnings"][0])[1]
    assert len(ask(f"{line} {advice}")["points"]) == 2
    with pytest.raises(SolveError, match="--between"):
        jacket("controlled-clearance", between="100..200 MPa")
