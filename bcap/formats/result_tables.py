"""A result as three tables, which the CSV files, the workbook and the DataFrames share.

The first three columns of the allocation and of the bidders are released formats. New columns go at the end.
"""

import csv
import io
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from bcap.formats.numbers import money_text, read_number, readable
from bcap.formats.tables.sheets import as_text
from bcap.outcome import Outcome

Cell = str | int | Fraction


class ResultTable(NamedTuple):
    title: str
    columns: dict[str, type[Cell]]  # str for a name, int for a count, Fraction for money
    rows: Sequence[Sequence[Cell]]


def allocation_table(result: Outcome) -> ResultTable:
    rows = [(bidder, item, int(quantity)) for bidder, item, quantity in result.certificate.allocation]
    return ResultTable("allocation", {"bidder": str, "item": str, "quantity": int}, rows)


def bidder_table(result: Outcome) -> ResultTable:
    auction, won = result.auction, result.value_won
    rows = [
        (name, result.payments[name], budget, won[name])
        for name, budget in zip(auction.bidders, auction.budgets, strict=True)
    ]
    return ResultTable("bidders", {"bidder": str, "pays": Fraction, "budget": Fraction, "value_won": Fraction}, rows)


def item_table(result: Outcome) -> ResultTable:
    rows = [
        (name, stock, sold, stock - sold, result.item_prices[name])
        for (name, sold), stock in zip(result.sold.items(), result.auction.stock, strict=True)
    ]
    return ResultTable("items", {"item": str, "stock": int, "sold": int, "left": int, "price_in_bound": Fraction}, rows)


def item_sheet(result: Outcome) -> ResultTable:
    """The items for a spreadsheet, which cannot compute with a price such as 1/3, and so gets it rounded down too."""
    title, columns, rows = item_table(result)
    rounded = [read_number(readable(result.item_prices[name]).lstrip("~")) for name in result.auction.items]
    return ResultTable(
        title,
        {**columns, "price_rounded": Fraction},
        [(*row, price) for row, price in zip(rows, rounded, strict=True)],
    )


def csv_text(table: ResultTable) -> str:
    """Every cell is quoted, so that no locale's separator can split a name. The mark tells Excel it is UTF-8."""
    buffer = io.StringIO()
    csv.writer(buffer, quoting=csv.QUOTE_ALL).writerows([table.columns, *(map(_csv_cell, row) for row in table.rows)])
    text = buffer.getvalue()
    return text if text.isascii() else "\ufeff" + text


def _csv_cell(cell: Cell) -> str:
    if isinstance(cell, str):
        return as_text(cell)
    text = money_text(cell)
    return f"'{text}" if "/" in text else text  # a spreadsheet would take 1/3 for a date
