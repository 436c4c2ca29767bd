"""An auction from tables: one of bids, and perhaps others of budgets and stock."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Generic, TypeVar

from bcap.formats.auction_json import require_bid_count
from bcap.formats.files import notes, within
from bcap.formats.numbers import money_text, read_count, read_money
from bcap.formats.tables.table import Layout, Table
from reference.auction import Auction
from reference.errors import InputError

N = TypeVar("N", Fraction, int)

BIDS = Layout("bids", ["bidder", "item", "price"], ["quantity", "budget", "stock"])
BUDGETS = Layout("budgets", ["bidder", "budget"], extra_headers={"name": "bidder"})
STOCK = Layout("stock", ["item", "stock"], extra_headers={"name": "item", "quantity": "stock", "count": "stock"})


class Limits(Generic[N]):
    """The budgets or the stock, gathered from any number of rows, which must agree."""

    def __init__(self, owner: str, role: str, read: Callable[[object], N]) -> None:
        self.owner, self.role = owner, role
        self.read: Callable[[object], N] = read
        self.values: dict[str, N] = {}
        self.origin: dict[str, str] = {}  # where each value stands
        self.first_seen: dict[str, str] = {}  # where each name first stands

    def gather(self, table: Table) -> None:
        for k, (name, value) in enumerate(
            zip(table.names(self.owner), table.numbers(self.role, self.read), strict=True)
        ):
            if not name and value is not None:
                raise InputError(f"{table.place(k, self.owner)}: the {self.owner} name is missing")
            if name and name not in self.first_seen:
                self.first_seen[name] = f"{table.source}: {table.place(k)}"
            if value is not None and not (name in self.values and self.values[name] == value):
                with within(table.place(k, self.role)):
                    self.set(name, value, f"{table.source}, {table.place(k)}")

    def set(self, name: str, value: N, origin: str) -> None:
        if self.values.setdefault(name, value) != value:
            raise InputError(
                f"conflicting {self.role} for {name!r}: {money_text(value)} here, "
                f"but {money_text(self.values[name])} in {self.origin[name]}"
            )
        self.origin.setdefault(name, origin)
        self.first_seen.setdefault(name, origin)

    def column(self, default: N | None, advice: str) -> tuple[N, ...]:
        column = []
        for name, place in self.first_seen.items():
            if (value := self.values.get(name, default)) is None:
                raise InputError(f"{place}: the {self.owner} {name!r} has no {self.role}; {advice}")
            column.append(value)
        return tuple(column)


def auction_from_tables(
    bids: Table,
    budget_table: Table | None,
    stock_table: Table | None,
    queries: tuple[str, Iterable[str]] | None,
) -> Auction:
    """`queries` is the name of a file and its lines, each of which is one unit of an item."""
    budgets, stock = Limits("bidder", "budget", read_money), Limits("item", "stock", read_count)
    with within(bids.source):
        require_bid_count(len(bids))
        if not len(bids):
            raise InputError("the table has headers, but no rows")
        rows = _bid_rows(bids)
    for table, limits in (bids, budgets), (bids, stock), (budget_table, budgets), (stock_table, stock):
        if table is not None:
            with within(table.source):
                limits.gather(table)
    if queries:
        _count_queries(stock, *queries)
    supply = stock.column(1 if stock_table is None else None, "add it to the table of stock")
    if not stock.values and any(cap and cap > 1 for _, _, _, cap in rows):
        notes.warning("%s: some bids ask for several units, but no stock is given, so each item has one", bids.source)
    bidder_number = {name: i for i, name in enumerate(budgets.first_seen)}
    item_number = {name: j for j, name in enumerate(stock.first_seen)}
    return Auction(
        bidders=tuple(bidder_number),
        budgets=budgets.column(None, "give one in a budget column, or with --budgets"),
        items=tuple(item_number),
        stock=supply,
        bid_bidder=tuple(bidder_number[bidder] for bidder, _, _, _ in rows),
        bid_item=tuple(item_number[item] for _, item, _, _ in rows),
        prices=tuple(price for _, _, price, _ in rows),
        caps=tuple(supply[item_number[item]] if cap is None else cap for _, item, _, cap in rows),
    )


def _bid_rows(table: Table) -> Sequence[tuple[str, str, Fraction, int | None]]:
    columns = table.names("bidder"), table.names("item"), table.numbers("price", read_money)
    budgets, stock = table.cells("budget"), table.cells("stock")
    rows = []
    seen: dict[tuple[str, str], int] = {}
    for k, (bidder, item, price, cap) in enumerate(zip(*columns, table.numbers("quantity", read_count), strict=True)):
        only_a_limit = (not item and budgets[k] != "") or (not bidder and stock[k] != "")
        if price is None and cap is None and only_a_limit:
            continue
        if not bidder or not item:
            role = "item" if bidder else "bidder"
            raise InputError(f"{table.place(k, role)}: the {role} name is missing")
        if price is None:
            raise InputError(f"{table.place(k, 'price')}: the price is missing")
        if seen.setdefault((bidder, item), k) != k:
            raise InputError(
                f"{table.place(k)}: the bid of {bidder!r} on {item!r} repeats {table.place(seen[bidder, item])}"
            )
        rows.append((bidder, item, price, cap))
    return rows


def _count_queries(stock: Limits[int], source: str, lines: Iterable[str]) -> None:
    counts = Counter(lines)
    with within(source):
        if not counts:
            raise InputError("the file is empty")
        for name in list(stock.first_seen):
            stock.set(name, counts.pop(name, 0), source)
    if counts:
        notes.warning("%s: nobody bids on %d of the lines, such as %r", source, counts.total(), next(iter(counts)))
