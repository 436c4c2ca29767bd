"""Auctions from Python's own containers. Money may be an int, Fraction, Decimal, string, fmpq or float."""

from collections.abc import Iterable, Mapping
from typing import Any

from bcap.api.labels import Axis, by_name, grid_of
from bcap.formats.auction_json import auction_from_dict
from bcap.formats.files import within
from bcap.formats.loading import LimitsLike
from bcap.formats.noting import reading
from bcap.formats.numbers import read_count, read_money
from bcap.formats.records import mapping
from bcap.formats.tables.frames import Frame, Labelled, records_sheet
from bcap.formats.tables.headers import BIDS, BUDGETS, STOCK, TableOptions
from bcap.formats.tables.sheets import is_blank
from reference.auction import Auction


def make_auction(
    budgets: Labelled,
    bids: Mapping[Any, Mapping[Any, Any]],
    stock: Labelled | None = None,
    *,
    discounts: bool | None = None,
    strict: bool = False,
) -> Auction:
    """`bids[bidder][item]` is a price, or (price, cap). An item that `stock` does not list has one unit.

    >>> make_auction({"ann": 10}, {"ann": {"north": ("7/2", 1), "south": 4}}, stock={"north": 2})
    <Auction: 1 bidder, 2 items, 2 bids>
    """
    with reading(strict):
        amounts = by_name(budgets, BUDGETS, bids)
        supply = (
            {} if stock is None else by_name(stock, STOCK, (item for row in bids.values() for item in mapping(row)))
        )
    entries = []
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
    return _auction(amounts.items(), supply.items(), entries, discounts)


def auction_from_matrix(
    prices: Iterable[Iterable[Any]],
    budgets: Iterable[Any],
    stock: Iterable[Any] | None = None,
    *,
    caps: Iterable[Iterable[Any]] | None = None,
    bidders: Iterable[Any] | None = None,
    items: Iterable[Any] | None = None,
    discounts: bool | None = None,
    strict: bool = False,
) -> Auction:
    """A row of prices for each bidder, and a column for each item. None or NaN is no bid.

    The labels of `prices` name the bidders and items; without any, they are numbered from 0. Every argument that
    has labels (a DataFrame, a Series or a dict) is matched by them, on both axes, and any other by position.
    """
    offers = grid_of("prices", prices)
    width = len(offers.columns) if offers.columns is not None else len(offers.cells[0]) if offers.cells else 0
    down, across = Axis("bidders", bidders, offers.rows, len(offers.cells)), Axis("items", items, offers.columns, width)
    with reading(strict):
        rows = offers.aligned(down, across, is_source=True)
        limits = (
            [[None] * len(across.names)] * len(rows) if caps is None else grid_of("caps", caps).aligned(down, across)
        )
        amounts = down.values(budgets, BUDGETS)
        supply = [1] * len(across.names) if stock is None else across.values(stock, STOCK)
    entries = []
    for i, bidder in enumerate(down.names):
        for j, (price, cap) in enumerate(zip(rows[i], limits[i], strict=True)):
            if not is_blank(price):
                with within(f"row {i}, column {j}"):
                    quantity = {} if is_blank(cap) else {"quantity": read_count(cap)}
                    entries.append({"bidder": bidder, "item": across.names[j], "price": read_money(price), **quantity})
    return _auction(zip(down.names, amounts, strict=True), zip(across.names, supply, strict=True), entries, discounts)


def auction_from_records(
    records: Iterable[Mapping[str, Any]] | Frame,
    *,
    budgets: LimitsLike | None = None,
    stock: LimitsLike | None = None,
    columns: Mapping[str, str] | None = None,
    matrix: bool = False,
    discounts: bool | None = None,
    strict: bool = False,
) -> Auction:
    """A data frame, or its rows as from `frame.to_dict("records")`, read by the rules of a table in a file."""
    from bcap.formats.tables.assembly import auction_from_sheets

    options = TableOptions(columns or {})
    with within("records"):
        sheet = records_sheet(records, BIDS, options)
    with reading(strict):
        auction = auction_from_sheets([sheet], "records", options, budgets=budgets, stock=stock, is_matrix=matrix)
    return auction.with_discounts(discounts)


def _auction(
    budgets: Iterable[tuple[Any, Any]], stock: Iterable[tuple[Any, Any]], bids: list[Any], discounts: bool | None
) -> Auction:
    bidders = [{"name": name, "budget": budget} for name, budget in budgets]
    items = [{"name": name, "stock": units} for name, units in stock]
    return auction_from_dict({"bidders": bidders, "items": items, "bids": bids}, discounts=discounts)
