"""The binary workbooks of Excel 97 to 2003, through xlrd."""

import io
from typing import Any

import xlrd

from bcap.formats.tables.sheets import Sheet, Unreadable
from bcap.formats.tables.workbooks.grid import Block, Grid
from bcap.formats.tables.workbooks.number_formats import formatted, truth_value

# xlrd gives a formula's result but not the formula, and a program that cannot calculate stores empty text.
_NO_RESULT = Unreadable("it holds empty text, as a formula with no stored result does; save the workbook as xlsx")


def xls_sheets(data: bytes) -> list[Sheet]:
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
    )
    codes = [getattr(book.format_map.get(style.format_key), "format_str", None) or "General" for style in book.xf_list]
    sheets = []
    for k in range(book.nsheets):
        sheets.append(_sheet(book.sheet_by_index(k), codes, bool(book.datemode)))
        book.unload_sheet(k)
    return sheets


def _sheet(sheet: Any, codes: list[str], from_1904: bool) -> Sheet:
    grid = Grid(sheet.name, bool(sheet.visibility))
    for row in range(sheet.nrows):
        cells = {
            column: _value(kind, value, codes[sheet.cell_xf_index(row, column)], from_1904)
            for column, (kind, value) in enumerate(zip(sheet.row_types(row), sheet.row_values(row), strict=True))
            if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK) and not str(value).isspace()
        }
        if any(cell is not _NO_RESULT for cell in cells.values()):
            grid.add_row(row + 1, cells)
        elif cells and not grid.doubts:
            grid.doubts.append(f"has rows of only empty text or uncalculated formulas, such as row {row + 1}")
    grid.hidden_rows = [range(k + 1, k + 2) for k, row in sheet.rowinfo_map.items() if row.hidden or not row.height]
    grid.hidden_columns = [range(k, k + 1) for k, column in sheet.colinfo_map.items() if column.hidden]
    grid.merged = [Block(top + 1, left, bottom, right - 1) for top, bottom, left, right in sheet.merged_cells]
    return grid.sheet()


def _value(kind: int, value: Any, code: str, from_1904: bool) -> object:
    if kind == xlrd.XL_CELL_TEXT:
        return value or _NO_RESULT
    if kind == xlrd.XL_CELL_ERROR:
        return Unreadable(f"it shows the error {xlrd.error_text_from_code.get(value, value)}")
    return truth_value(bool(value)) if kind == xlrd.XL_CELL_BOOLEAN else formatted(value, code, from_1904)
