"""The sheets of a workbook in any format."""

import io
import zlib
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile, ZipFile

from geometries import limits
from geometries.errors import InputError
from geometries.reading.sheets.formats import DATE, PLAIN, number_format
from geometries.reading.sheets.ods import ods_sheets
from geometries.reading.sheets.sheet import Cells, Merged, Sheet
from geometries.reading.sheets.xlsx import xlsx_sheets

_ZIP_ARCHIVE = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_DAMAGE = (BadZipFile, ParseError, zlib.error, EOFError, OSError, LookupError, ValueError, RuntimeError, StopIteration)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP_ARCHIVE, _COMPOUND_FILE))


def workbook_sheets(content: bytes) -> list[Sheet]:
    if content.startswith(_COMPOUND_FILE):
        return _xls_sheets(content)
    try:
        archive = ZipFile(io.BytesIO(content))
        if sum(member.file_size for member in archive.infolist()) > limits.TABLE_BYTES:
            raise InputError(f"the workbook unpacks to over {limits.TABLE_BYTES / 1e6:g} MB. Save the table as CSV.")
        if "content.xml" in archive.namelist():
            return ods_sheets(archive)
        return _xlsb_sheets(content) if "xl/workbook.bin" in archive.namelist() else xlsx_sheets(archive)
    except InputError:
        raise
    except _DAMAGE as error:
        raise _unreadable(error) from None


def _unreadable(error: Exception) -> InputError:
    return InputError(f"the workbook cannot be read ({error}). Save it again as .xlsx with no password, or as CSV.")


def _xls_sheets(content: bytes) -> list[Sheet]:
    """Excel 97 to 2003."""
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except Exception as error:  # xlrd meets damage with whatever exception arises
        raise _unreadable(error) from None
    codes = {key: entry.format_str or "" for key, entry in book.format_map.items()}
    formats = {style.xf_index: number_format(codes.get(style.format_key, "")) for style in book.xf_list}
    struck_fonts = {font.font_index for font in book.font_list if font.struck_out}
    struck_styles = {style.xf_index for style in book.xf_list if style.font_index in struck_fonts}

    def shown(cell: xlrd.sheet.Cell) -> str:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return formats.get(cell.xf_index, PLAIN).text(float(cell.value))
        if cell.ctype == xlrd.XL_CELL_DATE:
            return DATE.text(float(cell.value))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        return str(cell.value)

    sheets = []
    for source in book.sheets():
        cells = Cells(source.name, hidden=bool(source.visibility))
        for row in range(source.nrows):
            for column, cell in enumerate(source.row(row)):
                cells.put(row + 1, column, shown(cell))
                if cell.xf_index in struck_styles:
                    cells.sheet.struck_cells.add((row + 1, column))
        cells.sheet.hidden_rows.update(row + 1 for row, info in source.rowinfo_map.items() if info.hidden)
        cells.sheet.hidden_columns.update(column for column, info in source.colinfo_map.items() if info.hidden)
        for first_row, row_after, first_column, column_after in source.merged_cells:
            merged = Merged(top=first_row + 1, bottom=row_after, left=first_column, right=column_after - 1)
            cells.sheet.merged.append(merged)
        sheets.append(cells.sheet)
    return sheets


def _xlsb_sheets(content: bytes) -> list[Sheet]:
    """Excel's binary format, of which only the values can be had."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    sheets = []
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for entry in book.sheets_metadata:
            cells = Cells(entry.name, hidden=entry.visible != SheetVisibleEnum.Visible)
            cells.sheet.shows_all = False
            for row, values in enumerate(book.get_sheet_by_name(entry.name).to_python(skip_empty_area=False), 1):
                for column, value in enumerate(values):
                    cells.put(row, column, PLAIN.text(value) if isinstance(value, float) else str(value))
            sheets.append(cells.sheet)
    except CalamineError as error:
        raise _unreadable(error) from None
    return sheets
