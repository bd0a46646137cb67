"""What workbooks hide, in .xlsx, .xls and .ods. All tables are synthetic."""

import datetime
import io
import re
import zipfile
from dataclasses import dataclass, field

import openpyxl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from geometries import InputError
from geometries.reading import units
from geometries.reading.headers import Column
from geometries.reading.tables import read_table
from geometries.remarks import kind_of
from tests.samples import near, refusal

COLUMNS = (
    Column("pressure", (units.PRESSURE,)),
    Column("area", (units.AREA,)),
    Column("u", (units.AREA, units.FRACTION), required=False, uncertainty=True),
)
HEADER = ["pressure (MPa)", "area (mm²)", "u (ppm)"]
READINGS = [[4, 49.0237, 10], [7, 49.0238, 10], [10, 49.0241, 10]]
PRESSURES = [4e6, 7e6, 10e6]


class PerCent(float):
    """Stored as it is, and shown a hundred times as large."""


@dataclass
class Page:
    """Rows count from 1 and columns from 0. A merged range is top, bottom, left and right."""

    rows: list
    name: str = "Run"
    hidden: bool = False
    hidden_rows: list = field(default_factory=list)
    hidden_columns: list = field(default_factory=list)
    merged: list = field(default_factory=list)
    first_column_format: str = "General"
    struck_rows: list = field(default_factory=list)


def xlsx(*pages):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for page in pages:
        sheet = book.create_sheet(page.name)
        sheet.sheet_state = "hidden" if page.hidden else "visible"
        for row, values in enumerate(page.rows, 1):
            for column, value in enumerate(values, 1):
                cell = sheet.cell(row, column, value)
                if isinstance(value, PerCent):
                    cell.number_format = "0.0000%"
                elif column == 1 and isinstance(value, int | float):
                    cell.number_format = page.first_column_format
                if row in page.struck_rows:
                    cell.font = openpyxl.styles.Font(strike=True)
        for row in page.hidden_rows:
            sheet.row_dimensions[row].hidden = True
        for column in page.hidden_columns:
            sheet.column_dimensions["ABCD"[column]].hidden = True
        for top, bottom, left, right in page.merged:
            sheet.merge_cells(start_row=top, end_row=bottom, start_column=left + 1, end_column=right + 1)
    book.save(content)
    return content.getvalue()


def xls(*pages):
    book, content = xlwt.Workbook(), io.BytesIO()
    for page in pages:
        sheet = book.add_sheet(page.name, cell_overwrite_ok=True)
        sheet.visibility = int(page.hidden)
        for top, bottom, left, right in page.merged:
            sheet.merge(top - 1, bottom - 1, left, right)
        for row, values in enumerate(page.rows):
            for column, value in enumerate(values):
                if value == "#DIV/0!":
                    sheet.row(row).set_cell_error(column, value)
                else:
                    usual_format = "General" if column else page.first_column_format
                    font = f"font: struck_out {int(row + 1 in page.struck_rows)}"
                    style = xlwt.easyxf(font, "0.0000%" if isinstance(value, PerCent) else usual_format)
                    sheet.write(row, column, value, style)
        for row in page.hidden_rows:
            sheet.row(row - 1).hidden = True
        for column in page.hidden_columns:
            sheet.col(column).hidden = True
    book.save(content)
    return content.getvalue()


def ods_cell(value, spans):
    if value is None:
        return "<table:table-cell/>"
    if str(value).startswith("="):
        return f'<table:table-cell table:formula="of:{value}"/>'
    if isinstance(value, str):
        paragraphs = "".join(f"<text:p>{line}</text:p>" for line in value.split("\n"))
        return f'<table:table-cell office:value-type="string" {spans}>{paragraphs}</table:table-cell>'
    kind = "percentage" if isinstance(value, PerCent) else "float"
    return f'<table:table-cell office:value-type="{kind}" office:value="{value}" {spans}/>'


def ods_table(page):
    spans = {
        (top, left): f'table:number-rows-spanned="{bottom - top + 1}" table:number-columns-spanned="{right - left + 1}"'
        for top, bottom, left, right in page.merged
    }
    collapsed = 'table:visibility="collapse"'
    parts = [f"<table:table-column {collapsed if column in page.hidden_columns else ''}/>" for column in range(4)]
    for row, values in enumerate(page.rows, 1):
        cells = "".join(ods_cell(value, spans.get((row, column), "")) for column, value in enumerate(values))
        parts.append(f"<table:table-row {collapsed if row in page.hidden_rows else ''}>{cells}</table:table-row>")
    # LibreOffice fills a sheet up with a million empty rows.
    parts.append('<table:table-row table:number-rows-repeated="1048000">')
    parts.append('<table:table-cell table:number-columns-repeated="16384"/></table:table-row>')
    style = "off" if page.hidden else "on"
    return f'<table:table table:name="{page.name}" table:style-name="{style}">{"".join(parts)}</table:table>'


def ods(*pages):
    prefixes = ("office", "table", "text", "style")
    namespaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in prefixes)
    style = '<style:style style:name="off"><style:table-properties table:display="false"/></style:style>'
    body = f"<office:body><office:spreadsheet>{''.join(map(ods_table, pages))}</office:spreadsheet></office:body>"
    styles = f"<office:automatic-styles>{style}</office:automatic-styles>"
    return zipped({"content.xml": f"<office:document-content {namespaces}>{styles}{body}</office:document-content>"})


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def edited(content, *replacements):
    """The same archive, with patterns replaced in its XML."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    members = {name: archive.read(name).decode() for name in archive.namelist()}
    for pattern, new in replacements:
        assert any(re.search(pattern, member) for member in members.values())
        members = {name: re.sub(pattern, new, member) for name, member in members.items()}
    return zipped(members)


def read(content):
    return read_table(content, "book", COLUMNS)


def told(table):
    return {kind_of(warning): warning for warning in table.warnings}


every_format = pytest.mark.parametrize("save", [xlsx, xls, ods])


@every_format
@pytest.mark.parametrize("header", ["u (%)", "u (ppm)", "u"])
def test_a_cell_in_a_per_cent_format_is_read_as_it_is_shown(save, header):
    table = read(save(Page([[*HEADER[:2], header], [4, 49.0237, PerCent(1e-5)]])))
    assert table["u"] == near([1e-5], 1e-12) and table.kinds["u"] == units.FRACTION


def test_a_per_cent_sign_in_quotation_marks_does_not_scale():
    content = xlsx(Page([[*HEADER[:2], "u (%)"], [4, 49.0237, PerCent(0.001)]]))
    assert read(edited(content, ("0.0000%", "0.0000&quot;%&quot;")))["u"] == near([1e-5], 1e-12)


@pytest.mark.parametrize("save", [xlsx, xls])
@pytest.mark.parametrize(
    ("code", "stored"),
    [
        ("0.0,,", 4e6),
        ('#,##0.0,," MPa"', 4e6),
        ('0.0" bar"', 40),
        ("0\\ \\b\\a\\r", 40),
        ('0" (set)"', 4),
        ("#,##0", 4),
    ],
)
def test_a_format_that_scales_a_number_or_gives_it_a_unit_is_read_as_it_is_shown(save, code, stored):
    table = read(save(Page([HEADER, [stored, 49.0237, 10]], first_column_format=code)))
    assert table["pressure"] == near([4e6], 1e-12)


@pytest.mark.parametrize("save", [xlsx, xls])
def test_a_row_that_is_struck_through_is_read_and_told(save):
    table = read(save(Page([HEADER, *READINGS], struck_rows=[3])))
    assert table["pressure"].tolist() == PRESSURES and "row 3" in told(table)["struck-rows"]


def test_raised_digits_are_a_power_and_do_not_join_the_number():
    raised = InlineFont(vertAlign="superscript")
    header = [*HEADER[:2], CellRichText("u (10", TextBlock(raised, "-6"), ")")]
    assert read(xlsx(Page([header, *READINGS])))["u"] == near([1e-5] * 3, 1e-12)
    with_a_footnote = [CellRichText("4", TextBlock(raised, "1")), 49.0237, 10]
    assert "row 2" in refusal(read, xlsx(Page([HEADER, with_a_footnote])))


@every_format
def test_a_name_or_a_unit_may_span_a_value_and_its_uncertainty(save):
    one_name = Page([[HEADER[0], "area", None], [None, "value (mm²)", "u (mm²)"], [4, 49.0237, 0.0005]])
    one_name.merged = [(1, 2, 0, 0), (1, 1, 1, 2)]
    one_unit = Page([["pressure", "area", "u"], ["MPa", "mm²", None], [4, 49.0237, 0.0005]], merged=[(2, 2, 1, 2)])
    for page in (one_name, one_unit):
        table = read(save(page))
        assert table["area"] == near([49.0237e-6], 1e-12) and table["u"] == near([5e-10], 1e-12)


@every_format
def test_a_name_over_two_columns_of_readings_is_refused(save):
    rows = [[*HEADER[:2], None], [None, "rising", "falling"], [4, 49.0237, 49.0238]]
    assert "columns B and C" in refusal(read, save(Page(rows, merged=[(1, 1, 1, 2)])))


def test_a_sum_beside_the_table_takes_no_reading_with_it():
    content = xlsx(Page([HEADER, *READINGS[:2], [*READINGS[2], None, "=SUM(E1:E3)"]]))
    assert read(content)["pressure"].tolist() == PRESSURES


@every_format
def test_a_row_of_errors_is_refused_and_an_error_beside_the_table_is_not(save):
    message = refusal(read, save(Page([HEADER, *READINGS, ["#DIV/0!"] * 3])))
    assert 'row 5, column "pressure (MPa)": #DIV/0! is a spreadsheet\'s error' in message
    assert len(read(save(Page([HEADER, [*READINGS[0], None, "#DIV/0!"]]))).rows) == 1


FORMULAS = Page([HEADER, *READINGS, ["=A4+3", "=B4", "=C4"]])
NO_VALUE = r"<v ?/>|<v></v>"


@pytest.mark.parametrize(
    "content",
    [xlsx(FORMULAS), ods(FORMULAS), edited(xlsx(FORMULAS), (NO_VALUE, "<v>0</v>"))],
    ids=["xlsx", "ods", "stored as 0"],
)
def test_a_formula_that_was_never_calculated_is_refused(content):
    assert 'row 5, column "pressure (MPa)": the formula =A4+3 has never been calculated' in refusal(read, content)


def test_a_calculated_formula_is_read_and_one_that_may_not_be_is_told():
    saved_by_a_spreadsheet = ('fullCalcOnLoad="1"', "")
    first_is_13 = (rf"(A4\+3</f>)(?:{NO_VALUE})", r"\1<v>13</v>")
    calculated = read(edited(xlsx(FORMULAS), saved_by_a_spreadsheet, first_is_13, (NO_VALUE, "<v>0</v>")))
    assert calculated["pressure"][-1] == 13e6 and calculated.warnings == ()
    all_zero = read(edited(xlsx(FORMULAS), saved_by_a_spreadsheet, (NO_VALUE, "<v>0</v>")))
    assert "A5, B5, C5" in told(all_zero)["zero-formulas"]
    empty_text = edited(xlsx(FORMULAS), (r'<c r="(.5)"', r'<c r="\1" t="str"'))
    assert read(empty_text)["pressure"].tolist() == PRESSURES


def test_a_row_that_averages_its_own_column_is_left_out_without_a_label():
    content = xlsx(Page([HEADER, *READINGS, ["=AVERAGE(A2:A4)", "=AVERAGE(B$2:B$4)", 10]]))
    table = read(edited(content, (NO_VALUE, "<v>7</v>")))
    assert table["pressure"].tolist() == PRESSURES and "row 5" in told(table)["summary-rows"]


@every_format
def test_hidden_rows_and_columns_are_read_and_told(save):
    table = read(save(Page([HEADER, *READINGS], hidden_rows=[3], hidden_columns=[2])))
    assert table["pressure"].tolist() == PRESSURES
    assert ": 3." in told(table)["hidden-rows"] and "u (ppm)" in told(table)["hidden-column"]


@every_format
def test_a_visible_column_goes_before_a_hidden_one_of_its_name(save):
    table = read(save(Page([["area (mm²)", *HEADER], [1, *READINGS[0]]], hidden_columns=[0])))
    assert table["area"] == near([49.0237e-6], 1e-12) and set(told(table)) == {"unused-column"}


@every_format
def test_a_hidden_sheet_is_never_read_in_place_of_a_visible_one(save):
    old = Page([HEADER, [1, 2, 3]], "2019", hidden=True)
    table = read(save(old, Page([HEADER[:2], *(row[:2] for row in READINGS)])))
    assert table.description == 'book, sheet "Run": 3 rows read (2 to 4)' and '"2019"' in told(table)["hidden-sheet"]
    misnamed = Page([["nominal pressure (MPa)", *HEADER[1:]], *READINGS])
    assert 'hidden sheet "2019"' in refusal(read, save(misnamed, old))
    assert "is hidden" in told(read(save(Page([["Notes"]]), old)))["hidden-sheet"]
    assert '"Run", "Again"' in refusal(read, save(Page([HEADER, *READINGS]), Page([HEADER, *READINGS], "Again")))


@every_format
def test_merged_and_wrapped_headers_and_merged_readings_are_read_as_shown(save):
    rows = [
        ["Calibration of 4 May"],
        ["pressure\n(MPa)", "Test gauge", None],
        [None, "area\n(mm²)", "u (ppm)"],
        [4, 49.0237, 10],
        [None, 49.0238, None],
    ]
    table = read(save(Page(rows, merged=[(1, 1, 0, 2), (2, 3, 0, 0), (2, 2, 1, 2), (4, 5, 0, 0), (4, 5, 2, 2)])))
    assert table["pressure"].tolist() == [4e6, 4e6] and table["u"] == near([1e-5, 1e-5], 1e-12)
    assert table.warnings == ()


@every_format
def test_notes_beside_and_below_the_table_are_told(save):
    rows = [HEADER, [*READINGS[0], "checked", 7], *READINGS[1:], [None, None, None, None, "by AB"], [], ["Signed"]]
    table = read(save(Page(rows)))
    assert table["pressure"].tolist() == PRESSURES
    assert "row 2" in told(table)["cells-beside"] and "rows 5, 7" in told(table)["note-rows"]


def test_a_far_cell_costs_nothing_and_is_told():
    book, content = openpyxl.load_workbook(io.BytesIO(xlsx(Page([HEADER, *READINGS])))), io.BytesIO()
    book["Run"]["XFD1000000"] = book["Sheet"]["XFD1000000"] = "x"
    book.save(content)
    table = read(content.getvalue())
    assert table["pressure"].tolist() == PRESSURES and "XFD1000000" in told(table)["cells-beside"]


@pytest.mark.parametrize(("value", "said"), [(datetime.date(2024, 5, 4), "2024-05-04 is a date"), (True, "TRUE")])
def test_a_date_or_a_truth_value_does_not_pass_for_a_number(value, said):
    assert said in refusal(read, xlsx(Page([HEADER, [value, 49.0237, 10]])))


WHOLE = [save(Page([HEADER, *READINGS], merged=[(1, 1, 3, 4)])) for save in (xlsx, xls, ods)]


@settings(max_examples=60)
@given(st.sampled_from(WHOLE), st.floats(0, 1), st.binary(max_size=3))
def test_a_damaged_workbook_is_read_or_refused(content, share, damage):
    place = int(share * len(content))
    try:
        table = read(content[:place] + damage + content[place + len(damage) :] if damage else content[:place])
    except InputError:
        return
    assert 1 <= len(table.rows) <= len(READINGS)
