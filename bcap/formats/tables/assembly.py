"""Gathering an auction's tables from its sheets, its other files and Python's objects."""

import os
import re
from collections import Counter
from collections.abc import Sequence

from bcap.formats.files import FilePath, display_name, within
from bcap.formats.noting import note
from bcap.formats.tables.auction import Queries, auction_from_tables, known_names
from bcap.formats.tables.finding import given_side_table, main_table, names_beside, require_named_columns, side_sheet
from bcap.formats.tables.frames import Labelled, side_sheet_of
from bcap.formats.tables.headers import BIDS, BUDGETS, STOCK, Layout, TableOptions
from bcap.formats.tables.names import cell_name
from bcap.formats.tables.sheets import Sheet
from bcap.formats.tables.sources import Text, content_of, sheets_of
from bcap.formats.tables.table import Table
from reference.auction import Auction
from reference.errors import InputError


def auction_from_sheets(
    sheets: Sequence[Sheet],
    source: str,
    options: TableOptions,
    *,
    budgets: FilePath | Labelled | None = None,
    stock: FilePath | Labelled | None = None,
    queries: FilePath | None = None,
    sheet: str | None = None,
    is_matrix: bool = False,
) -> Auction:
    given = {BUDGETS.required[0]: (BUDGETS, budgets), STOCK.required[0]: (STOCK, stock)}
    sides = {
        owner: side_table(values, layout, options, (source, sheets))
        for owner, (layout, values) in given.items()
        if values is not None
    }
    own_options = options.without_positions(*(side.layout.required[1] for side in sides.values()))
    with within(source):
        known = {**names_beside(sheets), **known_names(sides)}
        bids = main_table(_named(sheets, sheet), BIDS, own_options, source, known, is_matrix)
        for owner, (layout, _) in given.items():
            is_wanted = owner not in sides and not (queries and layout is STOCK)
            if is_wanted and (beside := side_sheet(sheets, layout, bids, options)) is not None:
                sides[owner] = beside
        used = [table.origin.sheet for table in (bids, *sides.values())]
        if unused := [repr(other.name) for other in sheets if other.rows and other not in used]:
            note(f"{source}: sheets not used: {', '.join(unused)}")
        require_named_columns(options, [bids, *sides.values()])
    return auction_from_tables(bids, sides, None if queries is None else _queries(queries, options.encoding))


def side_table(
    values: FilePath | Labelled, layout: Layout, options: TableOptions, opened: tuple[str, Sequence[Sheet]] = ("", ())
) -> Table:
    """The budgets or the stock that the user gave. `opened` is a workbook that need not be read again."""
    if not isinstance(values, str | os.PathLike):
        with within(layout.title):
            return given_side_table([side_sheet_of(values, layout, options)], layout, options, layout.title)
    source, sheets = display_name(values), opened[1]
    with within(source):
        if source != opened[0] or not any(sheet.name for sheet in sheets):
            sheets = sheets_of(content_of(values, options.encoding), layout, options)
        return given_side_table(sheets, layout, options, source)


def _named(sheets: Sequence[Sheet], name: str | None) -> list[Sheet]:
    chosen = [sheet for sheet in sheets if name is None or sheet.name.casefold() == name.casefold()]
    if name is not None and not chosen:
        raise InputError(f"no sheet is named {name!r}")
    return chosen


def _queries(path: FilePath, encoding: str | None) -> Queries:
    lines: Counter[str] = Counter()
    with within(source := display_name(path)):
        if not isinstance(text := content_of(path, encoding), Text):
            raise InputError("this is a workbook; queries are lines of text")
        for block in text.blocks():
            lines.update(re.split(r"[\r\n]+", block))
        if not (named := {line: count for line, count in lines.items() if cell_name(line)}):
            raise InputError("the file is empty")
    return Queries(source, named)
