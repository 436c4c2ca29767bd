"""OpenDocument workbooks. Each cell stores its value beside the text that it shows."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from fractions import Fraction
from functools import lru_cache
from zipfile import ZipFile

from bcap.formats.tables.cell_numbers import interpret
from bcap.formats.tables.sheets import Formatted, Sheet, Unreadable
from bcap.formats.tables.workbooks.grid import UNCALCULATED, Block, Grid
from bcap.formats.tables.workbooks.number_formats import looks_like_a_label, truth_value
from bcap.formats.tables.workbooks.xml_stream import Attributes, local, stream
from reference.errors import InputError

_ASIDES = ("annotation", "frame", "shapes", "custom-shape", "tracked-changes", "dde-links")  # their text is no cell's
_MAX_SPACES = 1000  # in one run, which the file gives as a count
_MAX_COLUMNS = 2**14  # in any spreadsheet
_MAX_COPIES = 5_000_000  # filled cells that the file only counts as repeats, which a few bytes can ask for


def ods_sheets(archive: ZipFile) -> list[Sheet]:
    manifest = "META-INF/manifest.xml"
    if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
        raise InputError("the workbook needs a password; save it without one")
    reader = _Reader()
    stream(archive, "content.xml", reader.start, reader.end, reader.add)
    if not reader.is_spreadsheet:
        raise InputError("this document is not a spreadsheet")
    return reader.sheets


class _Reader:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.is_spreadsheet = False
        self.grid = Grid("")
        self.style = ""
        self.hidden_styles: set[str] = set()
        self.number, self.column, self.columns_declared = 1, 0, 0
        self.row: Attributes = {}
        self.cell: Attributes = {}
        self.cells: dict[int, object] = {}
        self.paragraphs: list[list[str]] = []
        self.in_paragraph = False
        self.aside_depth = self.copies = 0

    def start(self, tag: str, prefixed: Attributes) -> None:
        name = local(tag)
        if self.aside_depth or name in _ASIDES:
            self.aside_depth += 1
            return
        attributes = {local(key): value for key, value in prefixed.items()}
        if name in ("table-cell", "covered-table-cell"):
            self.cell, self.paragraphs = attributes, []
            if prefixed.get("calcext:value-type") == "error":
                self.cell["value-type"] = "error"
        elif name == "p":
            self.paragraphs.append([])
            self.in_paragraph = True
        elif name in ("s", "tab", "line-break"):
            self.add({"tab": "\t", "line-break": "\n"}.get(name, " ") * min(_count(attributes, "c"), _MAX_SPACES))
        elif name == "table-row":
            self.row, self.column, self.cells = attributes, 0, {}
        else:
            self._start_outer(name, attributes)

    def _start_outer(self, name: str, attributes: Attributes) -> None:
        if name == "table-column":
            first = self.columns_declared
            self.columns_declared += _count(attributes, "number-columns-repeated")
            if attributes.get("visibility", "visible") != "visible":
                self.grid.hidden_columns.append(range(first, self.columns_declared))
        elif name == "table":
            self.grid = Grid(attributes.get("name", "Sheet"), attributes.get("style-name") in self.hidden_styles)
            self.number, self.columns_declared = 1, 0
        elif name == "style":
            self.style = attributes.get("name", "")
        elif name == "table-properties" and attributes.get("display") == "false":
            self.hidden_styles.add(self.style)
        elif name == "spreadsheet":
            self.is_spreadsheet = True

    def add(self, piece: str) -> None:
        if self.in_paragraph and not self.aside_depth:
            self.paragraphs[-1].append(piece)

    def end(self, tag: str) -> None:
        name = local(tag)
        if self.aside_depth:
            self.aside_depth -= 1
        elif name == "p":
            self.in_paragraph = False
        elif name in ("table-cell", "covered-table-cell"):
            self._end_cell()
        elif name == "table-row":
            repeats = _count(self.row, "number-rows-repeated")
            self._count_copies(len(self.cells) * (repeats - 1))
            self.grid.add_row(self.number, self.cells, repeats)
            if self.row.get("visibility", "visible") != "visible":
                self.grid.hidden_rows.append(range(self.number, self.number + repeats))
            self.number += repeats
        elif name == "table":
            self.sheets.append(self.grid.sheet())

    def _count_copies(self, count: int) -> None:
        self.copies += count
        if self.copies > _MAX_COPIES:
            raise InputError(f"the workbook repeats filled cells over {_MAX_COPIES:,} times; save it as CSV")

    def _end_cell(self) -> None:
        stop = self.column + _count(self.cell, "number-columns-repeated")
        if (value := _value(self.cell, self.paragraphs)) != "":
            if stop > _MAX_COLUMNS:
                raise InputError(f"sheet {self.grid.name!r} is over the limit of {_MAX_COLUMNS:,} columns")
            self._count_copies(stop - self.column - 1)
            self.cells.update(dict.fromkeys(range(self.column, stop), value))
            if "formula" in self.cell:
                self.grid.add_formula_result(value)
        down, across = _count(self.cell, "number-rows-spanned"), _count(self.cell, "number-columns-spanned")
        if down > 1 or across > 1:
            self.grid.merged.append(Block(self.number, self.column, self.number + down - 1, self.column + across - 1))
        self.column = stop


def _count(attributes: Attributes, key: str) -> int:
    return max(1, int(attributes[key])) if key in attributes else 1


def _value(cell: Attributes, paragraphs: list[list[str]]) -> object:
    kind, shown = cell.get("value-type"), "\n".join(map("".join, paragraphs))
    if kind == "error" or ("formula" in cell and re.fullmatch(r"#[A-Z/0]+[!?]|#N/A|Err:\d+", shown)):
        return Unreadable(f"it shows the error {shown}")
    if kind in ("float", "currency", "percentage") and "value" in cell:
        text = cell["value"]
        value = int(text) if text.lstrip("-").isdigit() else float(text)
        if "formula" in cell and not value and not shown:  # a spreadsheet writes the text of what it calculates
            return UNCALCULATED
        return _number(value, shown.strip(), cell.get("currency", "%" if kind == "percentage" else ""))
    if kind == "boolean":
        return truth_value(cell.get("boolean-value") == "true")
    if kind == "date":
        return Formatted(str(datetime.fromisoformat(cell["date-value"])), shown or cell["date-value"])
    if kind == "time":
        hours, minutes, seconds = map(float, re.findall(r"[\d.]+", cell["time-value"])[-3:])
        span = timedelta(hours=hours, minutes=minutes, seconds=seconds)
        return Formatted(str(span).zfill(len("00:00:00")), shown or str(span))
    text = cell.get("string-value") or shown
    if "formula" in cell and not text and kind != "string" and not paragraphs:
        return UNCALCULATED
    return text if text.strip() else ""


@lru_cache(maxsize=2**16, typed=True)
def _number(value: int | float, shown: str, unit: str) -> object:
    plain = str(value).removesuffix(".0")
    if shown in ("", plain) and not unit:
        return value
    shown = shown or (f"{value * 100:g}%" if unit == "%" else plain)
    figure = re.search(r"\d([\d.,'\s]*\d)?([eE][+-]?\d+)?", shown)
    added = shown.replace(figure[0], " ").strip() if figure else ""
    divisor = _divisor(value, figure[0]) if figure and "%" not in shown else 1
    return Formatted(value, shown, looks_like_a_label(value, shown), f"{unit} {added}".strip(), divisor)


def _divisor(value: int | float, figure: str) -> int:
    """The power of 1000 by which the figure shown is smaller than the value, rounding apart."""
    with suppress(InputError, ValueError, OverflowError):
        readings = [Fraction(text) for text in interpret(figure).readings.values() if "e" not in text.lower()]
        for divisor in 1, 10**3, 10**6, 10**9:
            if any(abs(abs(Fraction(value)) / divisor - reading) < 1 for reading in readings):
                return divisor
    return 1
