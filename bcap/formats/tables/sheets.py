"""Grids of cells, from delimited text or an xlsx workbook."""

import csv
import io
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from bcap.formats.files import MAX_BYTES
from reference.auction import MAX_BIDS
from reference.errors import InputError

Row = Sequence[object]  # a cell is text as typed, a number as a program stored it, None, or Unreadable
SEPARATORS = ",;\t|"
HEADER_ROWS = 100  # how far down a header is looked for
_MAX_CELLS = 50_000_000


@dataclass(frozen=True)
class Unreadable:
    """A cell without a value. It is an error only if bcap needs it."""

    reason: str


@dataclass(frozen=True)
class Sheet:
    rows: Sequence[Row]
    name: str = ""  # of a workbook's sheet
    separator: str = ""  # of a text file
    first_number: int = 1  # what the user calls rows[0]


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or password-protected Excel file; save it as plain xlsx or CSV")
    return data.startswith(b"PK\x03\x04")


def text_sheet(text: str, known_headers: Callable[[Row], int]) -> Sheet:
    """The separator is the one under which some early line has the most headers that bcap knows."""
    if not text or text.isspace():
        raise InputError("the file is empty")
    if max(text.count("\n"), text.count("\r")) > MAX_BIDS + HEADER_ROWS:
        raise InputError(f"the table has more rows than the limit of {MAX_BIDS:,} bids")
    text = text.removesuffix("\x1a")
    lines = re.split(r"\r\n|\r|\n", text[:100_000])[:HEADER_ROWS]
    separator = max(
        SEPARATORS,
        key=lambda separator: max(
            (known_headers(line.replace('"', "").split(separator)), line.count(separator)) for line in lines
        ),
    )
    # Strict reading catches a quote that is never closed, but also minds spaces after a closing one.
    text = re.sub(rf'("(?:[^"]|"")*+") +(?=[{separator}\r\n]|\Z)|("(?:[^"]|"")*+")', r"\1\2", text)
    rows: list[Row] = []
    try:
        for row in csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True):
            rows.append(row)
    except csv.Error as error:
        raise InputError(f"row {len(rows) + 1}: the quotes do not pair up, or a cell is too long ({error})") from None
    return Sheet(rows, separator=separator)


def workbook_sheets(data: bytes) -> list[Sheet]:
    import zipfile

    from openpyxl import load_workbook

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_BYTES:
            raise InputError("the workbook is over the limit of 1 GiB after decompression")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no data
            typed = load_workbook(io.BytesIO(data))
            grids = [_cells(sheet) for sheet in typed.worksheets]
            has_formula = any(cell.data_type == "f" for grid in grids for row in grid for cell in row)
            stored = load_workbook(io.BytesIO(data), data_only=True) if has_formula else typed
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever its zip and XML readers raise
        raise InputError(f"not a readable xlsx workbook ({error})") from None
    return [_values(grid, sheet) for grid, sheet in zip(grids, stored.worksheets, strict=True)]


def _cells(sheet: Any) -> list[Any]:
    if sheet.max_row * sheet.max_column > _MAX_CELLS:
        raise InputError(f"sheet {sheet.title!r}: {sheet.dimensions} is over the limit of {_MAX_CELLS:,} cells")
    return list(sheet.iter_rows(min_row=1, min_col=1))


def _values(grid: list[Any], stored: Any) -> Sheet:
    rows = [[_value(cell, stored.cell(cell.row, cell.column)) for cell in row] for row in grid]
    for block in stored.merged_cells.ranges:  # a value merged down several rows belongs to each of them
        for row in rows[block.min_row : block.max_row]:
            row[block.min_col - 1] = rows[block.min_row - 1][block.min_col - 1]
    return Sheet(rows, name=stored.title)


def _value(typed: Any, stored: Any) -> object:
    if stored.data_type == "e":
        return Unreadable(f"the cell shows the error {stored.value}")
    if typed.data_type == "f" and stored.value is None and stored.data_type == "n":
        return Unreadable("the formula has no stored result; open the workbook in a spreadsheet and save it")
    value = stored.value
    return value if value is None or type(value) in (str, int, float) else str(value)
