import numpy as np
import pytest

from geometries.errors import ArgumentError
from geometries.reading import units
from geometries.reading.options import read_option, read_range_option
from tests.samples import refusal


@pytest.mark.parametrize("value", ["7 MPa", "70 bar", 7e6, 7_000_000, np.float32(7e6), np.int64(7e6), np.array(7e6)])
def test_an_option_is_text_with_a_unit_or_a_number_in_si(value):
    assert read_option("at", value, units.PRESSURE, positive=True) == 7e6
    assert read_range_option("between", ("1 MPa", value), units.PRESSURE) == (1e6, 7e6)


def test_a_bad_option_is_named_with_its_own_example():
    assert refusal(read_option, "at", "7", units.PRESSURE).startswith('at "7" has no unit')
    assert "finite" in refusal(read_option, "at", np.nan, units.PRESSURE)
    assert "above zero" in refusal(lambda: read_option("at", 0, units.PRESSURE, positive=True))
    assert '"20 ppm"' in refusal(lambda: read_option("shared", "x", units.FRACTION, example="20 ppm"))
    assert '"1 bar..2 bar"' in refusal(
        lambda: read_range_option("between", "x", units.PRESSURE, example="1 bar..2 bar")
    )
    for wrong in (True, None, [1.0], 1j):
        with pytest.raises(ArgumentError, match="a number in Pa"):
            read_option("at", wrong, units.PRESSURE)
