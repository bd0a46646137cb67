"""No row of a table vanishes, or joins it, unannounced. All tables are synthetic."""

import math
import pickle
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from geometries import InputError
from geometries.reading import units
from geometries.reading.headers import Column
from geometries.remarks import kind_of
from tests.geometries.reading.area_table import HEADER, READINGS, kinds, read
from tests.samples import ROOT, near, refusal

PRESSURES = [4e6, 7e6, 10e6]


def labelled(*labels):
    return [f"run,{HEADER}", *(f"{label},{row}" for label, row in zip(labels, READINGS, strict=True))]


def remarked(*remarks):
    return [f"{HEADER},remark", *(f"{row},{remark}" for remark, row in zip(remarks, READINGS, strict=True))]


WHOLE = {
    "ditto marks": remarked("AB", '"', '"'),
    "ditto marks in the first column": labelled("AB", '"', '"'),
    "two ditto marks in a row": [f"by,on,{HEADER},remark", "AB,May,4,49.0237,1", '",",7,49.0238,2', '",",10,49.0241,3'],
    "an open quotation mark": remarked('"leak', "ok", "ok"),
    "one that closes two rows on": remarked('"leak', "ok", 'mended"'),
    "an open quotation mark in the title": ['"Run 4', HEADER, *READINGS],
    "inch marks": remarked('1/2" tube', "ok", '1/4" tube'),
    "a remark of two lines": remarked('"leak,\nmended"', "ok", ""),
    "a wrapped header": ['"pressure\n(MPa)","effective\narea (mm²)"', *READINGS],
    "a header in three rows": [",effective", "pressure,area", "(MPa),(mm²)", *READINGS],
    "a group above the header": ["pressure (MPa),Test gauge", ",area (mm²)", *READINGS],
    "labels with #": labelled("#1", "#2", "#3"),
    "some labels with #": labelled("first", "#2", "#3"),
    "a column headed #": ["# p/MPa A/mm2", "1 4 49.0237", "2 7 49.0238", "3 10 49.0241"],
    "numpy's header": ["# p/MPa A/mm2", *(row.replace(",", " ") for row in READINGS)],
    "numpy's header with commas": ["# p/MPa,A/mm2", *READINGS],
    "numpy's header with tabs": ["#\tp/MPa\tA/mm2", *(row.replace(",", "\t") for row in READINGS)],
    "numpy's header with a title and units": [
        "# Run of 4 May",
        "# pressure area",
        "# MPa mm2",
        *(row.replace(",", " ") for row in READINGS),
    ],
    "a title that mentions the columns": ["# pressure and area", "# p/MPa A/mm2", "4 49.1", "7 49.2", "10 49.4"],
    "every row a mean": labelled("mean", "mean", "mean"),
    "double spacing": [HEADER, "", READINGS[0], "", READINGS[1], "", READINGS[2]],
    "a remark of two lines with numbers": remarked('"at 20.1,20.2 and\n20.4,20.3"', "", ""),
    "a quotation mark that closes a row on, among units": [
        "pressure,area,remark",
        *('4 MPa,49.1 mm2,"a', '7 MPa,49.2 mm2,b"', "10 MPa,49.4 mm2,"),
    ],
    "a header with commas over spaces": ["# p (MPa), A (mm2)", *(row.replace(",", " ") for row in READINGS)],
    "a header with spaces over commas": ["# p/MPa A/mm2", *READINGS],
    "a header after a word": ["## columns: p/MPa A/mm2", *(row.replace(",", " ") for row in READINGS)],
    "a header after a per-cent sign": ["%p/MPa,A/mm2", *READINGS],
    "most rows a mean": remarked("mean", "single", "mean"),
    "a note that repeats a name of the header": [f"{HEADER},,Pressure,gauge", *READINGS],
    "a power of ten as the only unit beneath": [f"{HEADER},u", ",,10⁻⁶", *(f"{row},10" for row in READINGS)],
    "a remark that names a person": remarked("Sumner", "Meaney", "Avery"),
}


@pytest.mark.parametrize("way", WHOLE)
def test_every_reading_is_read_and_nothing_needs_telling(way):
    table = read(*WHOLE[way])
    assert table["pressure"].tolist() == PRESSURES
    assert kinds(table) == set()


TOLD = {
    "a note beneath": ([HEADER, *READINGS, "Measured by AB"], "note-rows", "row 5"),
    "a note with commas": ([HEADER, *READINGS, "", "Checked, signed, and filed on 4 May"], "note-rows", "row 6"),
    "a note in spaced text": (["p/MPa A/mm2", "4 49.1", "7 49.2", "10 49.4", "Run 4 of May 2019"], "note-rows", "5"),
    "a result beneath": ([HEADER, *READINGS, "", "A0 =,49.0235"], "note-rows", "row 6"),
    "a labelled result beneath": ([*labelled(1, 2, 3), "", "A0,49.0235,"], "note-rows", "row 6"),
    "a mean after a blank row": ([HEADER, *READINGS, "", "mean,49.0239"], "note-rows", "row 6"),
    "a note beside": ([HEADER, READINGS[0] + ",,checked", *READINGS[1:]], "cells-beside", "row 2"),
    "a note right beside": ([HEADER, READINGS[0] + ",checked", *READINGS[1:]], "cells-beside", "row 2"),
    "a column with no header": (["," + HEADER, *("0," + row for row in READINGS)], "cells-beside", "rows 2 to 4"),
    "a row commented out": ([*labelled(1, 2, 4), "#3,13,49.03"], "comment-rows", "5"),
    "a comment with numbers": ([*labelled("a", "b", "c"), "# bad run,13,49.03"], "comment-rows", "5"),
    "two blocks": ([HEADER, *READINGS[:2], "", READINGS[2]], "joined-blocks", "2 to 3, 5"),
    "two blocks under titles": (
        [HEADER, "Gauge A", *READINGS[:2], "Gauge B", READINGS[2]],
        "joined-blocks",
        "3 to 4, 6",
    ),
    "numpy's header again": (["# p/MPa A/mm2", "4 49.1", "7 49.2", "# p/MPa A/mm2", "10 49.4"], "comment-rows", "4"),
    "numbers above the header": (["1,49.0", "2,49.1", HEADER, *READINGS], "rows-above-header", "rows 1 to 2"),
    "a block of statistics": (
        [*labelled(1, 2, 3), "Min,4,49.0237", "Max,10,49.0241", "Mean,7,49.0239", "s,3,0.0002", "n,3,3"],
        "summary-rows",
        "rows 5 to 9",
    ),
    "a mean labelled on the right": ([*remarked("", "", ""), "7,49.0239,mean"], "summary-rows", "row 5"),
    "a mean after readings labelled u": ([*labelled("d", "u", "u"), "Mean,7,49.0239"], "summary-rows", "row 5."),
    "statistics beside the table": (
        [HEADER, READINGS[0] + ",,Mean,49.0239", READINGS[1] + ",,Std dev,0.0002", READINGS[2]],
        "cells-beside",
        "rows 2 to 3",
    ),
    "initials that look like a summary": (remarked("AB", "MW", "SD"), "possible-summary", "rows 3 to 4"),
    "the same letters on a summary": ([*labelled(1, 2, 3), "MW,7,49.0239", "SD,3,0.0002"], "summary-rows", "5 to 6"),
    "a row commented out among # labels": ([*labelled("#1", "#2", "#3"), "##4,13,49.03"], "comment-rows", "5"),
    "a row commented out by strokes": ([*labelled(1, 2, 3), "//4,13,49.03"], "comment-rows", "// are taken"),
    "a row that lacks a cell": (
        [f"{HEADER},t", "4,49.0237,20", "7,49.0238,20", "10,20"],
        "short-rows",
        "row 4",
    ),
    "a mean at the end of its label": ([*labelled(1, 2, 3), "1-3 mean,7,49.0239"], "summary-rows", "row 5"),
    "a mean labelled far to the right": ([HEADER, *READINGS, "7,49.0239,,<- mean"], "summary-rows", "row 5"),
    "a heading of statistics beside a reading": (
        [HEADER, READINGS[0] + ",,Mean", READINGS[1] + ",,49.0239", READINGS[2]],
        "cells-beside",
        "rows 2 to 3",
    ),
    "a reading labelled max": (labelled("low", "mid", "max"), "possible-summary", "row 4"),
    "a remark that speaks of a mean": (remarked("", "mean of 3 runs", ""), "possible-summary", "row 3"),
}


@pytest.mark.parametrize("way", TOLD)
def test_what_is_passed_over_or_doubtful_is_told(way):
    lines, kind, rows = TOLD[way]
    table = read(*lines)
    assert table["pressure"].tolist() == PRESSURES
    assert [warning for warning in table.warnings if kind_of(warning) == kind and rows in warning], table.warnings


@pytest.mark.parametrize(
    "label",
    [
        *("Mean", "MEAN:", "mean value", "Average", "avg.", "Weighted mean", "Mean (n = 3)", "Mean of runs 1-3"),
        *("Sum", "Total", "Σ", "Std. dev.", "STDEV.S", "SD", "s.d.", "Standard deviation", "σ", "median"),
        *("Mittelwert", "Standardabweichung", "Moyenne", "Écart-type", "Media", "Promedio", "平均", "Среднее"),
    ],
)
def test_a_summary_is_left_out_in_any_spelling(label):
    table = read(*labelled(1, 2, 3), f"{label},7,49.0239")
    assert table["pressure"].tolist() == PRESSURES and kinds(table) == {"summary-rows"}


def test_a_row_commented_out_far_down_a_long_table_is_a_comment():
    table = read(f"run,{HEADER}", *(f"{run},{run},49.1" for run in range(1, 1200)), "#1200,1200,49.1")
    assert len(table.rows) == 1199 and kinds(table) == {"comment-rows"}


def test_a_word_beneath_the_numbers_of_the_rows_is_pointed_out_in_any_language():
    table = read(*labelled(1, 2, 3), "Snitt,6,49.0239")
    assert len(table.rows) == 4 and kinds(table) == {"possible-summary"}


def test_an_unlabelled_mean_is_pointed_out_and_an_ordinary_last_row_is_not():
    rows = ["4,49.0237", "7,49.0238", "10,49.0241", "13,49.0244"]
    assert kinds(read(HEADER, *rows, "8.5,49.0240")) == {"possible-summary"}
    assert kinds(read(HEADER, *rows, "8.5,49.0239")) == set()
    assert kinds(read(HEADER, *rows, "8.5,49.0240", "3.9,0.0003")) == {"possible-summary"}


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        ([HEADER, *READINGS, "", HEADER, *READINGS], "rows 1 and 6 are both headers"),
        ([HEADER, *READINGS, "", HEADER + ",u (ppm)", "4,49.1,10"], "rows 1 and 6 are both headers"),
        (["# p/MPa A/mm2", "4 49.1", "# p/bar A/mm2", "70 49.2"], "rows 1 and 3 are both headers"),
        ([HEADER, *READINGS, "", "bar,mm²", "40,49.1"], "rows 1 and 6 are both headers"),
        ([HEADER, *READINGS, "", "temperature,humidity", "20,45"], "rows 1 and 6 are both headers"),
        ([f"{HEADER},,{HEADER}", "4,49.1,,4,8.3"], "side by side"),
        ([HEADER, *READINGS, "Mean,49.0239"], '"Mean" marks a summary'),
        ([HEADER, *READINGS, "13,#DIV/0!"], "#DIV/0! is a spreadsheet's error"),
        ([HEADER, *READINGS, "", "#WERT!,#WERT!"], "#WERT! is a spreadsheet's error"),
        ([HEADER, *READINGS, "13,49.0242(3)"], "carries an uncertainty"),
        ([HEADER, *READINGS, "13,49.0242-"], "write -49.0242"),
        ([HEADER, *READINGS, "13,=B4+1"], "never been calculated"),
        ([HEADER, *READINGS, '",49.0242'], "ditto mark"),
        ([HEADER, *READINGS, "2024-05-04,49.0242"], "a date"),
        ([*labelled(1, 2, 3), "", "second run,13,", "again,16,49.03"], 'row 6, column "area (mm²)": the cell is empty'),
        ([*labelled("#1", "#2", "#3"), "#4,13,n/a"], 'row 5, column "area (mm²)"'),
        ([HEADER, "4,5,49,ok"], "more cells"),
        (["nominal pressure (MPa)\tarea (mm²)\trun", "4\t49.1\t1"], "no column named pressure"),
        (["nominal pressure (MPa) area (mm²) run", "4 49.1 1"], "fewer cells than the header has words"),
        ([HEADER + ",remark", "4,5,49,ok"], "more cells"),
    ],
)
def test_what_cannot_be_told_apart_is_refused(lines, said):
    assert said in refusal(read, *lines)


def test_text_columns_and_empty_cells_are_read_where_a_column_allows_them():
    columns = (Column("piece"), Column("mass", (units.MASS,)), Column("trim", (units.MASS,), blank=math.nan))
    lines = ("piece,mass (kg),trim (mg)", "bell,0.5,", "#1,1,20", "#2,2,-")
    table = read(*lines, "Total,3.5,", columns=columns)
    assert table["piece"].tolist() == ["bell", "#1", "#2"]
    assert table["trim"] == pytest.approx([math.nan, 20e-6, math.nan], nan_ok=True)
    assert "the cell is empty" in refusal(lambda: read(*lines, "3,,", columns=columns))
    assert "ditto" in refusal(lambda: read(*lines, '",2,', columns=columns))


def test_an_optional_column_that_is_left_empty_is_not_used_and_one_with_a_gap_is_refused():
    table = read(f"{HEADER},u (ppm)", *(f"{row}," for row in READINGS))
    assert "u" not in table and table.warnings == ('t.csv: the column "u (ppm)" is not used.',)
    assert "row 2" in refusal(read, f"{HEADER},u (ppm)", "4,49.1,", "7,49.2,10")


def test_a_group_names_its_columns():
    names = ("reference mass", "reference temperature", "test mass", "test temperature")
    columns = [Column(name, (units.MASS if "mass" in name else units.TEMPERATURE,)) for name in names]
    table = read("Reference,,Test,", "mass (kg),temperature (K),mass (kg),temperature (K)", "1,2,3,4", columns=columns)
    assert [table[name][0] for name in names] == [1, 2, 3, 4]


def test_a_header_that_differs_by_a_factor_of_two_is_not_called_a_misspelling():
    columns = (Column("height", (units.LENGTH,)), Column("deviation", (units.LENGTH,), required=False))
    (warning,) = read("height (mm),diametral deviation (nm)", "1,2", columns=columns).warnings
    assert "half" in warning and "Did you mean" not in warning


def test_gauge_and_absolute_units_are_checked_in_the_header_and_in_every_cell():
    read("pressure (psig),area (mm²)", "4,49.1").require_reference("pressure", "gauge")
    mixed = read("pressure,area (mm²)", "4 psi,49.1", "7 psi,49.1", "9 psia,49.1")
    assert mixed.units == {"pressure": "psi", "area": "mm²"}
    assert "psia, which is absolute" in refusal(mixed.require_reference, "pressure", "gauge")


def test_a_table_says_what_was_read_and_stays_frozen_when_pickled():
    table = pickle.loads(pickle.dumps(read("Run 4", *remarked("", "", ""))))
    assert table.record == {"file": "t.csv", "sheet": None, "rows_read": 3, "first_row": 3, "last_row": 5}
    assert kind_of(table.warnings[0]) == "unused-column"
    with pytest.raises(ValueError, match="read-only"):
        table["area"][0] = 0
    with pytest.raises(TypeError):
        table.columns["area"] = None


REMARKS = st.lists(st.sampled_from(['"', '"', "a", " ", "#", "1/2", "'", "mean", "max"]), max_size=3).map("".join)


@given(st.lists(st.tuples(REMARKS, REMARKS), min_size=1, max_size=6))
def test_whatever_stands_beside_a_reading_it_is_read_rightly_or_told(remarks):
    lines = [f"{left},{number},49.{number},{right}" for number, (left, right) in enumerate(remarks, 2)]
    try:
        table = read(f"run,{HEADER},remark", *lines)
    except InputError:
        return
    assert table["area"] == near((49 + table["pressure"] / 1e7) * 1e-6, 1e-12)
    assert len(table.rows) == len(lines) or kinds(table)


def test_the_manuals_table_is_read_as_the_manual_says(run):
    blocks = dict(re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / "docs" / "input.md").read_text("utf-8"), re.M | re.S))
    Path("areas.csv").write_text(blocks["csv"], "utf-8")
    printed = " ".join(run("fit areas.csv").output.split())
    for line in blocks["text"].splitlines():
        assert " ".join(line.split()) in printed
