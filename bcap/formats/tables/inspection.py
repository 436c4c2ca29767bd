"""What is refused or noted about a table once its rows are settled: shifted, unused, hidden and odd cells."""

import re
from collections.abc import Sequence

from bcap.formats.noting import listed
from bcap.formats.tables.headers import NAME_ROLES, is_unnamed
from bcap.formats.tables.names import cell_name
from bcap.formats.tables.sheets import Formatted, Row, as_shown, as_stored, cell_at, is_blank
from bcap.formats.tables.shifts import require_aligned
from bcap.formats.tables.table import Table
from bcap.formats.tables.unit_checks import currency_columns
from reference.errors import InputError


def inspect(table: Table) -> None:
    require_aligned(table)
    _note_header_row(table)
    if unused := unused_columns(table):
        table.note(f"columns not used: {', '.join(map(table.title, unused))}")
    if table.sheet.columns:
        note_unseen(table, table.indices, list(table.column_of.values()))
        note_formats(table)
    else:
        _note_shortened_names(table)


def unused_columns(table: Table) -> list[int]:
    used = {*table.column_of.values(), *currency_columns(table)}
    columns = range(len(table.sheet.columns or table.headers))
    if any(is_unnamed(table.headers, k) for k in columns):
        filled = {
            k for row in map(table.row, range(len(table))) for k, cell in enumerate(row) if cell and not is_blank(cell)
        }
        return [k for k in columns if k not in used and (k in filled or not is_unnamed(table.headers, k))]
    return [k for k in columns if k not in used]


def _note_header_row(table: Table) -> None:
    """A header that is not the first line may have data above it, and one chosen by position may be data."""
    for role in table.number_roles:
        header = cell_at(table.headers, table.column_of[role])
        if table.is_number(header) and not table.options.names(role, header) and not table.sheet.is_from_python:
            raise InputError(f"{table.rows_named([table.header])} holds figures and no headers; add a row of headers")
    if all(map(table.options.position, table.layout.required)) and not table.number_roles:
        table.note(f"{table.rows_named([table.header])} was read as the headers")
    if above := [index for index in range(table.header) if _looks_like_data(table, table.sheet.rows[index])]:
        table.note(f"{table.rows_named(above)}: what stands above the headers looks like data, but was skipped")


def _looks_like_data(table: Table, row: Row) -> bool:
    cells = {role: cell_at(row, table.column_of[role]) for role in (*table.layout.required, *table.number_roles[:1])}
    return all(not is_blank(cell) and (role in NAME_ROLES or table.is_number(cell)) for role, cell in cells.items())


def note_unseen(table: Table, indices: Sequence[int], columns: Sequence[int]) -> None:
    sheet = table.sheet
    for doubt in sheet.doubts:
        table.note(f"sheet {sheet.name!r} {doubt}")
    if rows := [index for index in indices if sheet.numbers[index] in sheet.hidden_rows]:
        table.note(f"{table.rows_named(rows)}: hidden or filtered out, but read all the same")
    if titles := [table.title(column) for column in columns if column in sheet.hidden_columns]:
        table.note(f"{sheet.row_names(f'column {listed(titles)}')}: hidden, but read all the same")


def note_formats(table: Table) -> None:
    """A cell is read as it is stored. Where its format shows another figure, that may not be what was meant."""
    for role in table.number_roles:
        cells = table.cells(role)
        odd = {cell for cell in table.of(role).distinct if isinstance(cell, Formatted) and _shows_another_figure(cell)}
        if positions := [k for k, cell in enumerate(cells) if cell in odd] if odd else []:
            first, addresses = next(cell for cell in cells if cell in odd), [table.address(k, role) for k in positions]
            stored = cell_name(as_stored(first))
            table.note(
                f"{table.place(positions[0], role)}: cell {addresses[0]} shows {as_shown(first)!r}, and was read as "
                f"the {stored} that it stores{f'; likewise {listed(addresses[1:])}' if addresses[1:] else ''}"
            )


def _shows_another_figure(cell: Formatted) -> bool:
    is_number = not isinstance(cell.stored, str)
    return is_number and (
        "%" in cell.unit or cell.divisor > 1 or bool(cell.stored and not re.search(r"\d", cell.shown))
    )


def _note_shortened_names(table: Table) -> None:
    """A spreadsheet writes a long id to CSV as 1.23457E+11, and so makes one name of several."""
    for role in NAME_ROLES:
        cells = table.cells(role)
        short = {text for text in table.of(role).texts if "E+" in text and table.typed(text)}
        if short:
            rows = table.places([k for k, cell in enumerate(cells) if cell in short])
            table.note(f"{rows}: the {role} {min(short)!r} looks like a long id that has lost digits")
