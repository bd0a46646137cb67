import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geometries import InputError, limits
from geometries.reading import units
from geometries.reading.headers import Column
from geometries.reading.tables import read_table
from tests.samples import near, refusal

COLUMNS = (Column("pressure", (units.PRESSURE,), ("p",)), Column("area", (units.AREA,)))
CLEAN = "pressure (MPa),area (mm²)\n0.5,8.392583\n1.25,8.392447\n"


def read(content):
    return read_table(content.encode() if isinstance(content, str) else content, "t.csv", COLUMNS)


def workbook(*sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


ROWS = [["Run 4"], [], ["p / MPa", "Area [mm2]"], [0.5, 8.392583], [1.25, "8.392447"]]
SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp850")},
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": 'pressure (MPa),area (mm²)\n"0,5","8,392583"\n"1,250","8,392447"\n',
    "columns of text": "p / MPa    Area [mm2]\n-------    ----------\n   0.5      8.392583\n   1.25     8.392447\n",
    "single spaces": "pressure (MPa) area (mm²)\n0.5 8.392583\n1.25 8.392447\n",
    "titles, blanks, trailing commas": "Run 4, May,,\n\np (MPa),area (mm²),\n0.5,8.392583,\n,,\n1.25,8.392447,\n\n",
    "other order and units": "AREA / cm^2,Pressure in bar\n0.08392583,5\n0.08392447,12.5\n",
    "a row of units": "pressure,area\nMPa,[mm²]\n0.5,8.392583\n1.25,8.392447\n",
    "units twice": "pressure (MPa),area (mm2)\nMPa,mm²\n0.5,8.392583\n1.25,8.392447\n",
    "full-width digits": CLEAN.replace("1.25", "１．２５"),
    "a stray byte in a title": b"Caf\xe9\n" + CLEAN.encode(),
    "units in the cells": "pressure,area\n0.5 MPa,8.392583 mm²\n1250 kPa,8.392447 mm²\n",
    "a power of ten in the header": "pressure (MPa),area (10⁻⁶ m²)\n0.5,8.392583\n1.25,8.392447\n",
    "workbook": workbook([["Notes"]], ROWS),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(way):
    table = read(SAVED[way])
    assert table["pressure"] == near([0.5e6, 1.25e6], 1e-14)
    assert table["area"] == near([8.392583e-6, 8.392447e-6], 1e-14)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (CLEAN + "2,8.39x\n", 'row 4, column "area (mm²)"'),
        (CLEAN + "2,\n", 'row 4, column "area (mm²)": the cell is empty'),
        (CLEAN + "#N/A,8.39\n", 'row 4, column "pressure (MPa)"'),
        (CLEAN + "nan,8.39\n", 'row 4, column "pressure (MPa)"'),
        (CLEAN + "mean,8.39\n", 'row 4, column "pressure (MPa)"'),
        (CLEAN + "2,5,8,39\n", "row 4 has more cells"),
        ("pressure (kPa);area (mm²)\n7,000;8\n", "could be 7 or 7000"),
        ("pressure,area\n1,2\n", "has no unit"),
        ("pressure (MPa),area (mm²)\nbar,mm²\n1,2\n", 'another unit, "bar"'),
        ("pressure (MPa),area (mm²)\nn/a,n/a\n1,2\n", "row 2"),
        ("pressure (mm),area (mm²)\n1,2\n", "a unit of length"),
        ("pressure (MPa),p (bar),area (mm²)\n1,10,2\n", "both name the column pressure"),
        ("pressure (MPa),aera (mm²)\n1,2\n", "no column named area"),
        ("pressure (MPa),area (mm²)\n", "no rows"),
        ("1,2\n", "no header row"),
        (b"\x00\x01\x02\x89PNG", "not a text file"),
        (b"PK\x03\x04 broken", "workbook cannot be read"),
        (workbook(ROWS, ROWS), "several sheets"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_fault_is_named_with_its_place(content, said):
    message = refusal(read, content)
    assert message.startswith("t.csv: ") and said in message


def test_nothing_is_passed_over_in_silence():
    table = read("pressure (MPa),area (mm²),operator\n1,8,A\n#2,9,B\n3,8,C\n")
    assert table.rows.tolist() == [2, 4]
    assert table.warnings == (
        't.csv: the column "operator" is not used.',
        "t.csv: rows that start with # are taken as comments: 3.",
    )


def test_too_many_rows_and_endless_lines_are_refused():
    assert "over the limit" in refusal(read, CLEAN + "1,8\n" * (limits.TABLE_ROWS + 1000))
    assert "limit of 2 rows" in refusal(read_table, (CLEAN + "2,8\n").encode(), "t.csv", COLUMNS, 2)
    assert "a line is over the limit" in refusal(read, CLEAN + "1," * limits.LINE_CHARACTERS)


def test_a_stray_far_cell_is_refused_before_the_sheet_is_loaded():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD1000000"] = "pressure", 1
    book.save(content)
    assert "XFD1000000" in refusal(read, content.getvalue())


PIECES = st.sampled_from(["pressure", "area", " (MPa)", "[mm2]", *'\n\n,,;\t "#', "1", "0.5", "2,5", "1e3", "-", "mm²"])
SOUP = st.lists(PIECES, max_size=30).map("".join)


@given(st.binary() | st.text().map(str.encode) | SOUP | SOUP.map(lambda text: CLEAN + text))
def test_any_content_gives_finite_columns_or_our_own_error(content):
    try:
        table = read(content)
    except InputError:
        return
    assert all(len(column) == len(table.rows) and np.isfinite(column).all() for column in table.columns.values())


@given(
    st.lists(st.tuples(st.floats(-1e6, 1e6), st.floats(1e-6, 1e6)), min_size=1, max_size=8),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("   ", ".")]),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
)
def test_every_row_comes_back(rows, marks, encoding):
    lines = [("pressure (Pa)", "area (m²)"), *([f"{cell:.9e}".replace(".", marks[1]) for cell in row] for row in rows)]
    table = read("\r\n".join(map(marks[0].join, lines)).encode(encoding))
    assert np.column_stack([table["pressure"], table["area"]]) == pytest.approx(np.array(rows), rel=1e-9, abs=1e-300)
