"""OpenDocument's .ods, read from its XML, for the same reason as .xlsx."""

from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from geometries import limits
from geometries.reading.sheets.formats import PER_CENT, PLAIN
from geometries.reading.sheets.sheet import Cells, Merged, Sheet

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"


def ods_sheets(archive: ZipFile) -> list[Sheet]:
    """Raises what the archive and the XML parser raise, if the file is damaged."""
    content = fromstring(archive.read("content.xml"))
    hidden_styles = {
        style.get(f"{_STYLE}name")
        for style in content.iter(f"{_STYLE}style")
        if any(properties.get(f"{_TABLE}display") == "false" for properties in style)
    }
    sheets = []
    for table in content.iter(f"{_TABLE}table"):
        cells = Cells(table.get(f"{_TABLE}name", ""), hidden=table.get(f"{_TABLE}style-name", "") in hidden_styles)
        for columns, element in _repeated(table.iter(f"{_TABLE}table-column"), "columns", first=0):
            if _is_hidden(element):
                cells.sheet.hidden_columns.update(columns[: limits.TABLE_COLUMNS])
        for rows, element in _repeated(table.iter(f"{_TABLE}table-row"), "rows", first=1):
            _read_rows(element, rows, cells)
        sheets.append(cells.sheet)
    return sheets


def _repeated(elements: Iterator[Element], what: str, first: int) -> Iterator[tuple[range, Element]]:
    """Each element with the rows or the columns for which it stands."""
    for element in elements:
        count = int(element.get(f"{_TABLE}number-{what}-repeated", 1))
        yield range(first, first + count), element
        first += count


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"


def _read_rows(element: Element, rows: range, cells: Cells) -> None:
    for columns, cell in _repeated(iter(element), "columns", first=0):
        text = _shown(cell)
        if not text or cell.tag != f"{_TABLE}table-cell" or not rows or not columns:
            continue
        for row, column in product(rows[: limits.WORKBOOK_CELLS + 1], columns[: limits.TABLE_COLUMNS + 1]):
            cells.put(row, column, text)
        if _is_hidden(element):
            cells.sheet.hidden_rows.update(rows)
        height, width = (int(cell.get(f"{_TABLE}number-{what}-spanned", 1)) for what in ("rows", "columns"))
        if height > 1 or width > 1:
            top, left = rows[0], columns[0]
            cells.sheet.merged.append(Merged(top=top, bottom=top + height - 1, left=left, right=left + width - 1))


def _shown(cell: Element) -> str:
    kind, stored = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    text = " ".join(map(_paragraph, cell.iterfind(f"{_TEXT}p")))
    is_error = text.startswith("Err:") or (text.startswith("#") and text.strip("#") != "")
    if kind in ("float", "percentage", "currency") and stored and not is_error:
        return (PER_CENT if kind == "percentage" else PLAIN).text(float(stored))
    formula = cell.get(f"{_TABLE}formula")
    if formula and kind is None and cell.find(f"{_TEXT}p") is None:
        return "=" + formula.partition("=")[2]
    return text or cell.get(f"{_OFFICE}string-value") or cell.get(f"{_OFFICE}date-value", "")


def _paragraph(element: Element) -> str:
    """Spaces, tabs and line breaks are elements of their own."""
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_paragraph(child) + (child.tail or "") for child in element)
