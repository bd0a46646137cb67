import pickle
from dataclasses import dataclass

import numpy as np
import pytest

from geometries.display_units import display_units
from geometries.remarks import Remark, kind_of, prefixed, split_by_size
from geometries.results import Frozen


@dataclass(frozen=True)
class Sample(Frozen):
    values: np.ndarray
    names: list
    table: dict
    columns: dict


@pytest.mark.parametrize("pickled", [False, True])
def test_nothing_inside_a_frozen_result_can_be_changed(pickled):
    values, names = np.ones(3), ["a"]
    sample = Sample(values, names, {"rows": [1, 2]}, {"column": values})
    values[0], names[0] = 5, "b"
    if pickled:
        sample = pickle.loads(pickle.dumps(sample))
    assert sample.values.tolist() == [1, 1, 1] and sample.names == ["a"] and sample.table == {"rows": [1, 2]}
    for array in (sample.values, sample.columns["column"]):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 2
    for change in (sample.names.clear, sample.table.clear, sample.table["rows"].reverse):
        with pytest.raises(TypeError, match="Work on a copy"):
            change()


def test_a_remark_is_a_string_that_keeps_its_kind_and_its_wording_in_the_users_units():
    remark = Remark("high", lambda units: f"Above {units.pressure.text(2e6)}.", display_units("bar"), b_effect=1e-15)
    copy = pickle.loads(pickle.dumps(prefixed("Upright: ", remark)))
    assert copy == "Upright: Above 2 MPa." and copy.in_written_units == "Upright: Above 20 bar."
    assert (kind_of(copy), copy.b_effect, kind_of("plain")) == ("high", 1e-15, "")


def test_a_warning_is_covered_only_if_every_effect_that_it_states_is_within_the_uncertainty():
    small = Remark("a", "small", b_effect=-1e-14, area_effect=1e-7)
    large_in_area = Remark("a", "large", b_effect=1e-14, area_effect=-1e-5)
    unknown = Remark("a", "of unknown size")
    matter, covered = split_by_size([small, large_in_area, unknown, "plain"], u_b=1e-13, u_area=1e-6)
    assert (matter, covered) == ([large_in_area, unknown, "plain"], [small])
