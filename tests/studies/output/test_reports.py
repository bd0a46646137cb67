import csv
import hashlib
import re
from importlib.metadata import version
from pathlib import Path

import pypdf
import pytest

import studies
from fem import solve
from geometries import load_design
from geometries.design.loading import SHIPPED
from studies.output import notation
from studies.output.blocks import Series, Table
from studies.output.files import write_csv

NAME = "<script>x</script> & $a$ {{ 1 }}"


def test_the_page_is_whole_small_and_in_order_and_a_name_stays_text(run):
    run(f"report pg39 --orientations --monte-carlo 200 --workers 1 -o page.html --set 'name={NAME}'")
    page = Path("page.html").read_text("utf-8")
    assert Path("page.html").stat().st_size < 3e6
    assert all(source.startswith(("data:", "#")) for source in re.findall(r'(?:src|href)="([^"]*)', page))
    assert "<script" not in page and "&lt;script&gt;x&lt;/script&gt; &amp; $a$ {{ 1 }}" in page
    wanted = ["Result", "Comparison", "Loads and supports", "Distortion", "By pressure"]
    wanted += ["Comparison with Lamé", "Numerical error", "Uncertainty", "Monte Carlo", "Assumptions"]
    wanted += ["Inputs", "To repeat this"]
    assert [title for title in re.findall("<h2>(.*?)</h2>", page) if title in wanted] == wanted
    assert page.index("A = A₀(1 + bP)") < page.index("Warning.") < page.index("<h2>Comparison")
    assert hashlib.sha256((SHIPPED / "pg39.toml").read_text("utf-8").encode()).hexdigest() in page
    assert f"scikit-fem {version('scikit-fem')}" in page and "inner_diameter = &#34;29.62 mm&#34;" in page


def test_the_pdf_is_on_a4_with_the_area_ladder_and_needs_no_browser(folder, monkeypatch):
    monkeypatch.setenv("PATH", "")
    studies.write_report(load_design("profiled", {"name": NAME}), "report.pdf")
    pages = pypdf.PdfReader("report.pdf").pages
    assert [round(float(side) / 72 * 25.4) for side in pages[0].mediabox[2:]] == [210, 297]
    assert NAME in pages[0].extract_text() and "A = A₀(1 + bP)" in pages[0].extract_text()
    assert any("Area from the measured form" in page.extract_text() for page in pages)


def test_a_measurement_has_its_own_page_with_the_hash_of_its_readings(run):
    run("new my --from crossfloat")
    run("crossfloat my.toml --report page.html")
    assert hashlib.sha256(Path("my-readings.csv").read_bytes()).hexdigest() in Path("page.html").read_text("utf-8")


def test_no_cell_is_one_that_a_spreadsheet_would_run(tmp_path):
    texts = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "\t=1"]
    write_csv(tmp_path / "t.csv", Table([Series("=name", texts), Series("x", [-1.5] * 6, "mm")]))
    header, *rows = csv.reader((tmp_path / "t.csv").read_text("utf-8-sig").splitlines())
    assert header == ["'=name", "x / mm"]
    assert rows == [[f"'{text}", "-1.5"] for text in texts]


def test_a_solution_is_a_table_in_jupyter():
    shown = solve(load_design("oil", {"name": NAME}))._repr_html_()
    assert shown.count("<tr>") == 5 and "<script" not in shown


@pytest.mark.parametrize(
    ("value", "u", "written"),
    [
        (100.021473, 0.000354, "(100.02147 ± 0.00035) g"),
        (1.2345, 0.0996, "(1.23 ± 0.10) g"),
        (19988243, 417, "(19988240 ± 420) g"),
        (-0.0001, 0.05, "(0.000 ± 0.050) g"),
    ],
)
def test_a_result_is_rounded_to_two_digits_of_its_uncertainty(value, u, written):
    assert notation.plus_minus(value, u, "g") == written
