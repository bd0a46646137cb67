"""Synthetic traces of a bore, as tables may hold them."""

import pytest

from tests.geometries.sketches import sketched, told

UP = [(height, 100 - 4 * height) for height in range(0, 37, 4)]
OTHER_SIDE = [(height + 1, deviation - 150) for height, deviation in UP]


@pytest.mark.parametrize(
    ("rows", "is_told"),
    [(UP[::-1], False), (UP[::2] + UP[1::2], False), (UP + OTHER_SIDE, True), (UP + OTHER_SIDE[::-1], True)],
    ids=["downward", "one trace out of order", "two traces", "there and back"],
)
def test_two_traces_are_not_sorted_into_one_unannounced(tmp_path, rows, is_told):
    table = tmp_path / "bore.csv"
    table.write_text("\n".join(["height (mm),deviation (nm)", *(f"{z},{deviation}" for z, deviation in rows)]))
    assert bool(told(sketched(changes={"cylinder.profile": table}), "profile-order")) == is_told


@pytest.mark.parametrize(("diameter", "is_told"), [(10.0011, False), (10.0030, True)])
def test_a_measured_bore_that_contradicts_the_clearance_is_told(tmp_path, diameter, is_told):
    table = tmp_path / "bore.csv"
    table.write_text(f"height (mm),diameter (mm)\n0,{diameter + 2e-4:.4f}\n36,{diameter}")
    said = told(sketched(changes={"cylinder.profile": table}), "profile-size")
    assert "at least 1000 nm" in said if is_told else not said
