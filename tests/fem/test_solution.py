"""What a solution offers beside its figures: other loads, failures, and results that travel and cannot be changed."""

import pickle
from dataclasses import FrozenInstanceError

import numpy as np
import pytest

from fem import SolveError, solve
from fem.coupling import Failure
from tests.samples import near, reference, refusal

PROFILES = ["height", "in_groove", "gap_pressure", "flank_displacement", "bore_displacement", "flank", "bore"]


def test_another_load_gives_what_a_design_with_that_load_gives():
    loaded = solve(reference("oil-controlled")).at_load("40 MPa", "20 MPa")
    changes = {"operation.pressures": ["40 MPa"], "mounting.jacket_pressure": "20 MPa"}
    point = solve(reference("oil-controlled", changes)).highest
    assert loaded.effective_area == near(point.effective_area, 1e-9)
    assert (loaded.min_gap, loaded.fall_rate) == near((point.min_gap, point.fall_rate), 1e-4)


def test_a_load_that_closes_the_gap_is_a_failure_that_says_when():
    solution = solve(reference("oil-controlled"))
    failure = solution.at_load("7 MPa", "200 MPa")
    assert isinstance(failure, Failure) and failure.closed
    assert solution.at_load("7 MPa", failure.closing_jacket).min_gap == near(10e-9, 0.2)


def test_a_load_that_the_design_cannot_have_is_refused():
    solution = solve(reference("oil-simple"))
    assert "has no jacket" in refusal(solution.at_load, "7 MPa", "1 MPa")
    assert "not one of the solution's pressures" in refusal(solution.fields, "8 MPa")


@pytest.mark.parametrize("name", ["gas-contact", "grooved", "floating-cylinder", "profiled-rarefied"])
def test_a_solution_still_does_everything_after_pickling(name):
    solution = solve(reference(name))
    between = 0.7 * solution.highest.pressure
    loaded = solution.at_load(between)
    copy = pickle.loads(pickle.dumps(solution))
    assert (copy.b, copy.warnings, copy.assumptions) == (solution.b, solution.warnings, solution.assumptions)
    assert [warning.kind for warning in copy.warnings] == [warning.kind for warning in solution.warnings]
    assert copy.at_load(between).effective_area == near(loaded.effective_area, 1e-14)
    assert np.array_equal(copy.highest.seats[1].state, solution.highest.seats[1].state)
    assert copy.fields()[1].von_mises == near(solution.fields()[1].von_mises, 1e-9)


def test_an_error_keeps_its_partial_solution_after_pickling():
    with pytest.raises(SolveError) as caught:
        solve(reference("oil-controlled", {"mounting.jacket_pressure": ["5 MPa", "200 MPa"]}))
    copy = pickle.loads(pickle.dumps(caught.value))
    assert str(copy) == str(caught.value)
    assert [point.pressure for point in copy.partial.points] == [7e6]
    assert copy.partial.failures == caught.value.partial.failures


def test_changing_a_profile_changes_nothing_in_the_solution():
    solution = solve(reference("grooved"))
    point, stress = solution.highest, solution.fields()[1].stress
    before = {name: getattr(point, name) for name in PROFILES}
    with pytest.raises(FrozenInstanceError):
        point.gap_pressure /= 1e6
    for name in PROFILES:
        getattr(point, name)[:] = 0
    assert all(np.array_equal(getattr(point, name), before[name]) for name in PROFILES)
    assert np.array_equal(solution.fields()[1].stress, stress)


@pytest.mark.parametrize("pickled", [False, True])
def test_the_arrays_of_seats_and_fields_cannot_be_written(pickled):
    solution = solve(reference("gas-contact"))
    seat, field = solution.highest.seats[1], solution.fields()[1]
    if pickled:
        seat, field = pickle.loads(pickle.dumps((seat, field)))
    arrays = [
        value for item in (seat, field, field.mesh) for value in vars(item).values() if isinstance(value, np.ndarray)
    ]
    assert len(arrays) > 15 and not any(array.flags.writeable for array in arrays)
