"""Loading by path. A file's kind is told by its content, and `-` is standard input."""

import os
from collections.abc import Mapping, Sequence

from bcap.formats.allocation import (
    ALLOCATION,
    awards_from_table,
    parse_allocation,
)
from bcap.formats.auction_json import parse_auction
from bcap.formats.certificate_json import parse_certificate
from bcap.formats.files import FilePath, decode_text, display_name, notes, read_bytes, read_text, within
from bcap.formats.noting import reading
from bcap.formats.solution_file import is_solution_file, parse_solution
from bcap.formats.tables.auction import BIDS, BUDGETS, STOCK, auction_from_tables
from bcap.formats.tables.sheets import Sheet, is_workbook, workbook_sheets
from bcap.formats.tables.table import Layout, Table, TableOptions, lines_of
from reference.auction import Auction
from reference.errors import InputError
from verification.certificate import Award, Certificate


def load_auction(
    path: FilePath,
    *,
    budgets: FilePath | None = None,
    stock: FilePath | None = None,
    queries: FilePath | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    discounts: bool | None = None,
    strict: bool = False,
) -> Auction:
    """Read an auction file, or a table of bids in CSV or xlsx. The options are those of the command line."""
    with reading(strict):
        return _load_auction(path, budgets, stock, queries, columns, sheet, decimal, encoding).with_discounts(discounts)


def _load_auction(
    path: FilePath,
    budgets: FilePath | None,
    stock: FilePath | None,
    queries: FilePath | None,
    columns: Mapping[str, str] | None,
    sheet: str | None,
    decimal: str | None,
    encoding: str | None,
) -> Auction:
    options, source = TableOptions(columns or {}, decimal, encoding), display_name(path)
    with within(source):
        content = _content(path, encoding)
        if isinstance(content, str) and _is_json(path, content):
            if budgets or stock or queries or sheet:
                raise InputError(
                    "an auction file is complete; --budgets, --stock, --queries and --sheet go with tables"
                )
            return parse_auction(content)
        sheets = [options.text_sheet(content, BIDS)] if isinstance(content, str) else content
        bids = options.find(_named(sheets, sheet), BIDS, source)
    others = [other for other in sheets if options.header_row(other, BIDS) is None]
    budget_table = _side_table(budgets, others, BUDGETS, options, source)
    stock_table = _side_table(stock, [] if queries else others, STOCK, options, source)
    tables = [table for table in (bids, budget_table, stock_table) if table is not None]
    if unused := [s.name for s in sheets if s.rows and not any(s is table.sheet for table in tables)]:
        notes.warning("%s: sheets not used: %s", source, ", ".join(map(repr, unused)))
    with within(source):
        options.require_used(tables)
    if queries is None:
        return auction_from_tables(bids, budget_table, stock_table, None)
    with within(display_name(queries)):
        lines = list(lines_of(read_text(queries, encoding)))
    return auction_from_tables(bids, budget_table, stock_table, (display_name(queries), lines))


def load_allocation(
    auction: Auction,
    path: FilePath,
    *,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    strict: bool = False,
) -> Sequence[Award]:
    """Read an allocation from JSON, a table, or the solution file of HiGHS, SCIP or Gurobi."""
    options, source = TableOptions(columns or {}, decimal, encoding), display_name(path)
    with reading(strict), within(source):
        content = _content(path, encoding)
        if isinstance(content, str):
            if _is_json(path, content):
                return parse_allocation(content)
            if is_solution_file(content):
                return parse_solution(auction, content, source)
            content = [options.text_sheet(content, ALLOCATION)]
        return awards_from_table(auction, options.find(content, ALLOCATION, source))


def load_certificate(path: FilePath) -> Certificate:
    """Read a certificate. Nothing in it is verified until it is given to `check`."""
    with within(display_name(path)):
        return parse_certificate(read_text(path))


def _content(path: FilePath, encoding: str | None) -> str | list[Sheet]:
    data = read_bytes(path)
    return workbook_sheets(data) if is_workbook(data) else decode_text(data, encoding, display_name(path))


def _is_json(path: FilePath, text: str) -> bool:
    suffix, opening = os.path.splitext(path)[1].lower(), text[:10_000].lstrip()[:1]
    return suffix == ".json" or opening == "{" or (opening == "[" and suffix not in (".csv", ".tsv"))


def _named(sheets: list[Sheet], name: str | None) -> list[Sheet]:
    chosen = [sheet for sheet in sheets if name is None or sheet.name.casefold() == name.casefold()]
    if not chosen:
        raise InputError(f"no sheet is named {name!r}")
    return chosen


def _side_table(
    path: FilePath | None, sheets: Sequence[Sheet], layout: Layout, options: TableOptions, source: str
) -> Table | None:
    """The table of budgets or stock: in its own file, or else on another sheet of the bids' workbook."""
    if path is not None:
        source = display_name(path)
    elif all(options.header_row(sheet, layout) is None for sheet in sheets):
        return None
    with within(source):
        content = sheets if path is None else _content(path, options.encoding)
        return options.find(
            [options.text_sheet(content, layout)] if isinstance(content, str) else content, layout, source
        )
