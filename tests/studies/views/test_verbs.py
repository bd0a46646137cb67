"""`to_dict`, `plot`, `write_report` and Jupyter's table take every result."""

import json

import pytest

import pistonfem as pf

OIL = {"operation.pressures": "7 MPa; 28 MPa", "name": "<b>unit"}


@pytest.mark.parametrize(
    "make",
    [
        lambda oil: oil,
        pf.solve,
        pf.stresses,
        pf.audit,
        pf.budget,
        pf.jacket,
        pf.area,
        lambda oil: pf.compare(oil, oil.replace({"mounting.mode": "reentrant"})),
        lambda oil: pf.report(oil, summary=True),
        lambda oil: pf.tune(oil, "cylinder.clearance=300..900 nm", "min_gap=600 nm", points=3),
    ],
    ids=["design", "solve", "stresses", "audit", "budget", "jacket", "area", "compare", "report", "tune"],
)
def test_a_result_is_plain_data_a_table_a_figure_and_a_page(make, tmp_path, monkeypatch):
    monkeypatch.setattr("studies.output.html.encoded", lambda *_, **__: b"")  # drawing takes most of the time
    result = make(pf.load_design("oil", OIL))
    data = pf.to_dict(result)
    assert json.loads(json.dumps(data, allow_nan=False)) == data and "warnings" in data
    assert "<table>" in result._repr_html_() and "<b>unit" not in result._repr_html_()
    assert pf.plot(result).axes
    pf.write_report(result, tmp_path / "page.html")
    assert "&lt;b&gt;unit" in (tmp_path / "page.html").read_text("utf-8")


@pytest.mark.parametrize(
    "call",
    [
        lambda: pf.to_dict("pg39"),
        lambda: pf.write_vtu("oil", "oil.vtu"),
        lambda: pf.write_profiles("oil", "oil.csv"),
        lambda: pf.plot_comparison("pg39"),
    ],
)
def test_a_name_in_place_of_a_result_is_told_which_function_makes_one(call, folder):
    with pytest.raises(TypeError, match=r'such as (solve|compare)\("pg39"\)'):
        call()
