"""One bidder's term of a bound, in VIPR: y_i - sum_j r_j x_ij is at most so much.

VIPR has no rule for a knapsack, so the bound of a bidder's bundles is derived by branching on its own bids.
"""

from collections.abc import Generator, Mapping
from fractions import Fraction
from math import lcm
from typing import Any

from bcap.formats.exports.vipr_model import Claim, End, Rows, unwound
from verification.certificate import Number
from verification.checker import TooMuchWork
from verification.rules.bundles import best_surplus

# `lots` needs about one for each bid, and `ads` some hundreds. Where ratios tie, no number is enough.
SPLITS_PER_BIDDER = 2_000


class Bidder:
    def __init__(self, rows: Rows, number: int, cost: Mapping[int, Number]) -> None:
        """`cost` has r_j, in grid steps, for the items that have a price."""
        self.rows, self.number, self.budget = rows, number, rows.ledger.budgets[number]
        self.ranges = {bid: rows.ranges[bid] for bid in rows.ledger.bids_of[number]}
        self.cost = {bid: cost.get(rows.auction.bid_item[bid], 0) for bid in self.ranges}
        self.terms = [(rows.payment(number), 1), *((bid, -charge) for bid, charge in self.cost.items() if charge)]
        self.splits_left = SPLITS_PER_BIDDER

    def by_dual(self, a: Number) -> Claim:
        """Proposition B."""
        rows, bound = self.rows, self.budget * a
        reasons = [(rows.budget[self.number], a), (rows.value[self.number], kept := 1 - a)]
        for bid, ends in self.ranges.items():
            gain = rows.prices[bid] * kept - self.cost[bid]
            end = ends[gain > 0]
            reasons.append((end.row, gain))
            if end.value:
                bound += gain * end.value
        return Claim(self.terms, bound, reasons)

    def by_bundles(self) -> Claim:
        """Proposition H, or the best that one dual proves if that takes too many splits."""
        if clash := self._limit_to_stock():
            return clash
        prices = self.rows.prices
        gainful = (bid for bid in self.ranges if self.cost[bid] < prices[bid])
        order = sorted(gainful, key=lambda bid: Fraction(self.cost[bid], prices[bid]))
        weak, split = self._relaxed(order)
        if split is None:
            return weak
        first_line = len(self.rows.lines)
        try:
            return unwound(self._branch(order, self._best_surplus()))
        except TooMuchWork:
            del self.rows.lines[first_line:]
            return weak

    def _limit_to_stock(self) -> Claim | None:
        """A bundle takes no unit that another bid holds. Returns a contradiction if the stock is overdrawn."""
        rows = self.rows
        for bid, (low, high) in self.ranges.items():
            j = rows.auction.bid_item[bid]
            held = [rows.ranges[rival][0] for rival in rows.bids_on[j] if rival != bid]
            if (left := rows.auction.stock[j] - sum(end.value for end in held)) < high.value:
                reasons = [(rows.stock[j], 1), *((end.row, -1) for end in held)]
                if left < low.value:
                    return Claim([], left - low.value, [*reasons, (low.row, -1)])
                self.ranges[bid] = low, End(left, rows.row_of(Claim([(bid, 1)], left, reasons)))
        return None

    def _branch(self, order: list[int], target: Number) -> Generator[Any, Claim, Claim]:
        claim, split = self._relaxed(order)
        if split is None or claim.bound <= target:
            return claim
        if not self.splits_left:
            raise TooMuchWork
        self.splits_left -= 1
        bid, units = split
        low, high = self.ranges[bid]
        at_most, at_least = self.rows.assume(bid, "L", units), self.rows.assume(bid, "G", units + 1)
        self.ranges[bid] = low, at_most
        fewer = yield self._branch(order, target)
        self.ranges[bid] = at_least, high
        more = yield self._branch(order, target)
        self.ranges[bid] = low, high
        return self.rows.join(fewer, at_most, more, at_least)

    def _relaxed(self, order: list[int]) -> tuple[Claim, tuple[int, int] | None]:
        """The best bound of one dual, and the bid that the greedy bundle takes a fraction of, with its whole units."""
        rows = self.rows
        left = self.budget - sum(rows.prices[bid] * low.value for bid, (low, _) in self.ranges.items())
        if left < 0:
            if rows.auction.discounts:
                return self.by_dual(1), None
            forced = ((low.row, -rows.prices[bid]) for bid, (low, _) in self.ranges.items())
            return Claim([], left, [(rows.budget[self.number], 1), (rows.value[self.number], -1), *forced]), None
        for bid in order:
            (low, high), price = self.ranges[bid], rows.prices[bid]
            if price * (high.value - low.value) > left:
                split = (bid, low.value + left // price) if left % price else None
                return self.by_dual(1 - Fraction(self.cost[bid], price)), split
            left -= price * (high.value - low.value)
        return self.by_dual(0), None

    def _best_surplus(self) -> Fraction:
        """The checker's figure, which tells the branching where it may stop."""
        ledger, prices = self.rows.ledger, self.rows.prices
        money = self.budget, *self.cost.values(), *(prices[bid] for bid in self.ranges)
        scale = lcm(*(amount.denominator for amount in money))
        spend = paid = 0
        offers = []
        for bid, (low, high) in self.ranges.items():
            price, charge = int(prices[bid] * scale), int(self.cost[bid] * scale)
            spend, paid = spend + price * low.value, paid + charge * low.value
            if high.value > low.value:
                offers.append((price, charge, high.value - low.value))
        surplus = best_surplus(ledger.rule, int(self.budget * scale), spend, offers, ledger.allowance)
        return Fraction((surplus or 0) - paid, scale)
