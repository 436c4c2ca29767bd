"""IP1 or LP1 for other solvers, as an LP or a free MPS file.

Names are made of numbers alone, and the user's own appear only in comments, escaped. Every figure is an
exact decimal: if some amount of money has none, all money is multiplied by the least factor that gives it one.
"""

import json
from collections.abc import Iterator, Sequence
from functools import cache
from math import gcd, lcm
from typing import NamedTuple

from bcap.formats.numbers import decimal_text
from reference.auction import Auction
from verification.checker import Ledger
from verification.numerals import exact


class Column(NamedTuple):
    name: str
    objective: str
    entries: Sequence[tuple[str, str]]  # (row, coefficient)
    cap: str | None
    is_integer: bool


def bid_variables(auction: Auction) -> list[str]:
    return [f"x_{i}_{j}" for i, j in zip(auction.bid_bidder, auction.bid_item, strict=True)]


def discount_variable(bidder: int) -> str:
    return f"d_{bidder}"


def rule_in_words(auction: Auction) -> str:
    if auction.discounts:
        return "with prices clipped to budgets"
    return "without discounts; a bid above its budget has a cap of 0"


def legend(auction: Auction) -> Iterator[str]:
    """Lines for comments. They are ASCII, and short enough for readers with a line buffer."""
    for kind, names in ("bidder", auction.bidders), ("item", auction.items):
        for number, name in enumerate(names):
            text = json.dumps(name)
            yield f"{kind} {number}: {text if len(text) <= 120 else text[:120] + '...'}"


class Model:
    def __init__(self, auction: Auction, relaxed: bool, minimize: bool = False) -> None:
        ledger = Ledger(auction)
        dropped = (ledger.prices[k] > auction.budgets[i] for k, i in enumerate(auction.bid_bidder))
        prices = [0 if is_dropped else price for price, is_dropped in zip(ledger.prices, dropped, strict=True)]
        denominator = lcm(*{money.denominator for money in (*prices, *auction.budgets)})
        places = denominator.bit_length()
        self.scale = denominator // gcd(denominator, 10**places)
        self.minimize, sign, has_discounts = minimize, -1 if minimize else 1, auction.discounts and not relaxed
        self.dearest = max(prices, default=0) * self.scale
        money = cache(lambda amount: str(decimal_text(amount * self.scale, places)))
        self.comments = [
            f"{'LP1' if relaxed else 'IP1'} of a budget-constrained auction, {rule_in_words(auction)}.",
            f"The objective is the revenue times {exact(sign * self.scale)}.",
            "x_i_j is the quantity of item j that bidder i wins"
            + (", and d_i its discount." if has_discounts else "."),
            *legend(auction),
        ]
        self.columns = [
            Column(
                name,
                money(sign * price),
                [(f"budget_{i}", money(price)), (f"stock_{j}", "1")],
                exact(cap),
                not relaxed,
            )
            for name, i, j, price, cap in zip(
                bid_variables(auction),
                auction.bid_bidder,
                auction.bid_item,
                prices,
                ledger.caps,
                strict=True,
            )
        ]
        bidders, items = sorted(set(auction.bid_bidder)), sorted(set(auction.bid_item))
        if has_discounts:
            self.columns += [
                Column(discount_variable(i), str(-sign), [(f"budget_{i}", "-1")], None, False) for i in bidders
            ]
        self.limits = {f"budget_{i}": money(auction.budgets[i]) for i in bidders}
        self.limits.update((f"stock_{j}", exact(auction.stock[j])) for j in items)


def lp_text(model: Model) -> Iterator[str]:
    def term(coefficient: str, name: str) -> str:
        return f"  - {coefficient[1:]} {name}\n" if coefficient.startswith("-") else f"  + {coefficient} {name}\n"

    yield from (f"\\ {comment}\n" for comment in model.comments)
    yield "Minimize\n minus_revenue:\n" if model.minimize else "Maximize\n revenue:\n"
    rows: dict[str, list[str]] = {row: [] for row in model.limits}
    for column in model.columns:
        yield term(column.objective, column.name)
        for row, coefficient in column.entries:
            rows[row].append(term(coefficient, column.name))
    yield "Subject To\n"
    yield from (f" {row}:\n{''.join(terms)}  <= {model.limits[row]}\n" for row, terms in rows.items())
    yield "Bounds\n"
    yield from (f" 0 <= {column.name} <= {column.cap}\n" for column in model.columns if column.cap)
    if integers := [f" {column.name}\n" for column in model.columns if column.is_integer]:
        yield from ("General\n", *integers)
    yield "End\n"


def mps_text(model: Model) -> Iterator[str]:
    yield from (f"* {comment}\n" for comment in model.comments)
    objective = "minus_revenue" if model.minimize else "revenue"
    # MPS itself only minimises. FREE tells CBC not to guess at fixed columns.
    yield "NAME auction FREE\n" if model.minimize else "NAME auction\nOBJSENSE\n    MAX\n"
    yield f"ROWS\n N  {objective}\n"
    yield from (f" L  {row}\n" for row in model.limits)
    yield "COLUMNS\n"
    for is_integer in True, False:
        columns = [column for column in model.columns if column.is_integer == is_integer]
        if is_integer and columns:
            yield "    first  'MARKER'  'INTORG'\n"
        for column in columns:
            for row, coefficient in (objective, column.objective), *column.entries:
                yield f"    {column.name}  {row}  {coefficient}\n"
        if is_integer and columns:
            yield "    last  'MARKER'  'INTEND'\n"
    yield "RHS\n"
    yield from (f"    limit  {row}  {limit}\n" for row, limit in model.limits.items())
    yield "BOUNDS\n"
    yield from (f" UP cap  {column.name}  {column.cap}\n" for column in model.columns if column.cap)
    yield "ENDATA\n"
