"""Auctions from Python's own containers. Money may be an int, Fraction, Decimal, string, fmpq or float."""

from collections.abc import Iterable, Mapping
from typing import Any

from bcap.formats.auction_json import auction_from_dict
from bcap.formats.files import within
from bcap.formats.numbers import read_count, read_money
from bcap.formats.records import mapping
from bcap.formats.tables.auction import BIDS, BUDGETS, STOCK, auction_from_tables
from bcap.formats.tables.sheets import Sheet
from bcap.formats.tables.table import Layout, Table, TableOptions, is_blank
from reference.auction import Auction
from reference.errors import InputError


def make_auction(
    budgets: Mapping[Any, Any], bids: Mapping[Any, Mapping[Any, Any]], stock: Mapping[Any, Any] | None = None
) -> Auction:
    """`bids[bidder][item]` is a price, or (price, cap). An item that `stock` does not list has one unit.

    >>> make_auction({"ann": 10}, {"ann": {"north": ("7/2", 1), "south": 4}}, stock={"north": 2})
    <Auction: 1 bidder, 2 items, 2 bids>
    """
    supply, entries = dict(stock or {}), []
    for bidder, offers in bids.items():
        with within(f"bids[{bidder!r}]"):
            mapping(offers)
        for item, offer in offers.items():
            entry = {"bidder": bidder, "item": item}
            with within(f"bids[{bidder!r}][{item!r}]"):
                if isinstance(offer, tuple | list) and len(offer) == 2:
                    offer, entry["quantity"] = offer[0], read_count(offer[1])
                entries.append({**entry, "price": read_money(offer)})
            supply.setdefault(item, 1)
    return auction_from_dict(
        {
            "bidders": [{"name": name, "budget": budget} for name, budget in budgets.items()],
            "items": [{"name": name, "stock": units} for name, units in supply.items()],
            "bids": entries,
        }
    )


def auction_from_matrix(
    prices: Iterable[Iterable[Any]],
    budgets: Iterable[Any],
    stock: Iterable[Any] | None = None,
    *,
    caps: Iterable[Iterable[Any]] | None = None,
    bidders: Iterable[Any] | None = None,
    items: Iterable[Any] | None = None,
) -> Auction:
    """A row of prices for each bidder, and a column for each item. None or NaN is no bid.

    A data frame's index and columns name the bidders and items; otherwise they are numbered from 0.
    """
    if hasattr(prices, "columns") and hasattr(prices, "index"):
        bidders, items = (
            prices.index if bidders is None else bidders,
            prices.columns if items is None else items,
        )
    rows = _rows(prices)
    height, width = len(rows), len(rows[0]) if rows else 0
    bidders = _sized("bidders", range(height) if bidders is None else bidders, height)
    items = _sized("items", range(width) if items is None else items, width)
    limits = [[None] * width] * height if caps is None else _sized("caps", _rows(caps), height)
    entries = []
    for i, bidder in enumerate(bidders):
        cells = zip(_sized(f"prices[{i}]", rows[i], width), _sized(f"caps[{i}]", limits[i], width), strict=True)
        for j, (price, cap) in enumerate(cells):
            if not is_blank(price):
                with within(f"row {i}, column {j}"):
                    quantity = {} if is_blank(cap) else {"quantity": read_count(cap)}
                    entries.append({"bidder": bidder, "item": items[j], "price": read_money(price), **quantity})
    budgets = _in_order("budgets", budgets, bidders)
    stock = _in_order("stock", [1] * width if stock is None else stock, items)
    return auction_from_dict(
        {
            "bidders": [{"name": name, "budget": budget} for name, budget in zip(bidders, budgets, strict=True)],
            "items": [{"name": name, "stock": units} for name, units in zip(items, stock, strict=True)],
            "bids": entries,
        }
    )


def auction_from_records(
    records: Iterable[Mapping[str, Any]],
    *,
    budgets: Mapping[Any, Any] | None = None,
    stock: Mapping[Any, Any] | None = None,
    columns: Mapping[str, str] | None = None,
) -> Auction:
    """The rows of a table of bids, as from `frame.to_dict("records")`, or the data frame itself."""
    options = TableOptions(columns or {})
    rows = [mapping(row) for row in (records.to_dict("records") if hasattr(records, "to_dict") else records)]
    headers = list(dict.fromkeys(key for row in rows for key in row))

    def table(source: str, layout: Layout, grid: list[Any]) -> Table:
        with within(source):
            return options.find([Sheet(grid, separator=",", first_number=-1)], layout, source)

    bids = table("records", BIDS, [headers, *([row.get(key) for key in headers] for row in rows)])
    options.require_used([bids])
    return auction_from_tables(
        bids,
        None if budgets is None else table("budgets", BUDGETS, [BUDGETS.required, *budgets.items()]),
        None if stock is None else table("stock", STOCK, [STOCK.required, *stock.items()]),
        None,
    )


def _rows(matrix: Any) -> list[list[Any]]:
    rows = matrix.itertuples(index=False) if hasattr(matrix, "itertuples") else matrix
    return [list(row) for row in rows]


def _in_order(what: str, values: Any, names: list[Any]) -> list[Any]:
    """A dict or a pandas Series is matched by its labels, and anything else by position."""
    if not hasattr(values, "keys"):
        return _sized(what, values, len(names))
    if missing := [name for name in names if name not in values]:
        raise InputError(f"{what}: no value is labelled {missing[0]!r}")
    return [values[name] for name in names]


def _sized(what: str, values: Iterable[Any], size: int) -> list[Any]:
    if len(listed := list(values)) != size:
        raise InputError(f"{what}: expected {size} values, found {len(listed)}")
    return listed
