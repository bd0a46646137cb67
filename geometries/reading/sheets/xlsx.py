"""Excel's .xlsx, read from its XML in one pass.

The libraries for it each hide something that matters here. calamine gives no formats, errors or hidden rows. openpyxl
gives either a formula or its value, and hidden rows only by loading every cell of the sheet's rectangle.
"""

import posixpath
import re
from dataclasses import dataclass, field
from functools import cache
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from geometries import limits
from geometries.reading.sheets.formats import PLAIN, NumberFormat, number_format
from geometries.reading.sheets.sheet import Cells, Merged, Sheet

_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"} | {str(code): "yyyy-mm-dd" for code in (*range(14, 23), 45, 46, 47)}
_TRUE = ("1", "true")
_SUMMARY_FORMULA = re.compile(
    r"(?:AVERAGE|MEDIAN|SUM|SUBTOTAL|STDEV|VAR|COUNT|MIN|MAX)[A-Z.]*\((?:\d+,)?\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)"
)


@dataclass
class _Book:
    """What the sheets share, and what has been seen of their formulas."""

    strings: list[str]
    formats: dict[str, NumberFormat]
    struck_styles: set[str]
    zero_formulas: list[tuple[Cells, int, int, str]] = field(default_factory=list)
    has_calculated_formulas: bool = False


def xlsx_sheets(archive: ZipFile) -> list[Sheet]:
    """Raises what the archive and the XML parser raise, if the file is damaged."""
    workbook_path = next(path for kind, path in _relations(archive, "").values() if kind == "officeDocument")
    workbook = fromstring(archive.read(workbook_path))
    relations = _relations(archive, workbook_path)
    paths = dict(relations.values())
    book = _Book(_shared_strings(archive, paths.get("sharedStrings")), *_styles(archive, paths.get("styles")))
    sheets = []
    for entry in workbook.iterfind("{*}sheets/{*}sheet"):
        kind, path = relations[next(value for name, value in entry.items() if name.endswith("}id"))]
        if kind == "worksheet":
            cells = Cells(entry.get("name", ""), hidden=entry.get("state", "visible") != "visible")
            _read_sheet(archive, path, book, cells)
            sheets.append(cells.sheet)
    asks_for_calculation = any(entry.get("fullCalcOnLoad") in _TRUE for entry in workbook.iterfind("{*}calcPr"))
    _judge_zero_formulas(book, asks_for_calculation)
    return sheets


def _judge_zero_formulas(book: _Book, asks_for_calculation: bool) -> None:
    """A program that cannot calculate stores 0 for every formula, and asks the spreadsheet to calculate on loading."""
    all_are_zero = not book.has_calculated_formulas
    for cells, row, column, formula in book.zero_formulas:
        if asks_for_calculation and all_are_zero:
            cells.put(row, column, f"={formula}")
        elif asks_for_calculation or all_are_zero:
            cells.sheet.doubtful_zeros.add((row, column))


def _relations(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that a part refers to, by its identifier."""
    folder, name = posixpath.split(part)
    relations = {}
    for relation in fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels"))):
        path = posixpath.normpath(posixpath.join(folder, relation.get("Target", ""))).lstrip("/")
        relations[relation.get("Id", "")] = relation.get("Type", "").rpartition("/")[2], path
    return relations


def _styles(archive: ZipFile, path: str | None) -> tuple[dict[str, NumberFormat], set[str]]:
    """The number format of each style, by the style's number, and the styles that strike a cell through."""
    if path not in archive.namelist():
        return {}, set()
    styles = fromstring(archive.read(path))
    own = {code.get("numFmtId"): code.get("formatCode", "") for code in styles.iterfind("{*}numFmts/{*}numFmt")}
    codes = _BUILT_IN_FORMATS | own
    struck_fonts = {
        str(number)
        for number, font in enumerate(styles.iterfind("{*}fonts/{*}font"))
        if any(strike.get("val", "1") in _TRUE for strike in font.iterfind("{*}strike"))
    }
    cell_styles = {str(number): style for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))}
    formats = {number: number_format(codes.get(style.get("numFmtId"), "")) for number, style in cell_styles.items()}
    return formats, {number for number, style in cell_styles.items() if style.get("fontId") in struck_fonts}


def _shared_strings(archive: ZipFile, path: str | None) -> list[str]:
    return [_text(item) for item in fromstring(archive.read(path))] if path in archive.namelist() else []


def _text(item: Element) -> str:
    """Plain or formatted text, without the phonetic guides of Japanese."""
    text = item.findtext("{*}t") or ""
    for run in item.iterfind("{*}r"):
        piece = run.findtext("{*}t") or ""
        is_raised = run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
        # Unmarked, the raised digits of 10⁶ would make it 106.
        text += "^" + piece if is_raised and text[-1:].isdigit() and not re.search(r"\^[-−]?\d*$", text) else piece
    return re.sub(r"_x000[9AD]_", " ", text)


@cache
def _column(letters: str) -> int:
    """0 for A."""
    return sum((ord(letter) - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _place(name: str) -> tuple[int, int]:
    """The row and the column of a cell such as B7."""
    letters = name.rstrip("0123456789")
    return int(name[len(letters) :]), _column(letters[:4])


def _read_sheet(archive: ZipFile, path: str, book: _Book, cells: Cells) -> None:
    sheet, row = cells.sheet, 0
    with archive.open(path) as file:
        for _, element in iterparse(file):
            namespace, _, tag = element.tag.rpartition("}")
            if tag == "row":
                row = int(element.get("r", row + 1))
                if element.get("hidden") in _TRUE or element.get("ht") == "0":
                    sheet.hidden_rows.add(row)
                _read_row(element, row, namespace + "}", book, cells)
                element.clear()
            elif tag == "col" and element.get("hidden") in _TRUE:
                last = min(int(element.get("max", 0)), limits.TABLE_COLUMNS)
                sheet.hidden_columns.update(range(max(int(element.get("min", 1)), 1) - 1, last))
            elif tag == "mergeCell" and ":" in element.get("ref", ""):
                (top, left), (bottom, right) = map(_place, element.get("ref", "").split(":"))
                sheet.merged.append(Merged(top=top, bottom=bottom, left=left, right=right))


def _read_row(element: Element, row: int, namespace: str, book: _Book, cells: Cells) -> None:
    column = -1
    for cell in element:
        name = cell.get("r")
        column = _place(name)[1] if name else column + 1
        stored = cell.findtext(namespace + "v")
        text = _shown(cell, stored, book)
        formula = cell.findtext(namespace + "f")
        if formula is not None:
            summary = _SUMMARY_FORMULA.search(formula.upper())
            if summary and _column(summary[1]) == column:
                cells.sheet.summary_cells.add((row, column))
            is_empty_text = cell.get("t") == "str" and stored is not None
            if not text and not is_empty_text:
                text = f"={formula}"
            elif stored in ("0", "0.0"):
                book.zero_formulas.append((cells, row, column, formula))
            elif text:
                book.has_calculated_formulas = True
        if cell.get("s") in book.struck_styles:
            cells.sheet.struck_cells.add((row, column))
        cells.put(row, column, text)


def _shown(cell: Element, stored: str | None, book: _Book) -> str:
    kind, style = cell.get("t", "n"), cell.get("s", "0")
    if kind == "inlineStr":
        return "".join(map(_text, cell.iterfind("{*}is")))
    if not stored:
        return ""
    if kind == "s":
        return book.strings[int(stored)]
    if kind == "b":
        return "TRUE" if stored in _TRUE else "FALSE"
    if kind != "n":
        return stored
    return book.formats.get(style, PLAIN).text(float(stored))
