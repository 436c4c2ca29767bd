"""Propositions B and H: a bound on what some bidders pay, while each bid's quantity lies in a range.

For any prices r_j >= 0, they pay at most  sum_j r_j (the units of j that others leave)  plus a term for each of them:

    with a dual a_i:  D_i a_i + sum_j max(low_ij g_ij, high_ij g_ij),  where g_ij = b_ij (1 - a_i) - r_j;
    with none:        the most of its payment less sum_j r_j x_ij, over its bundles x_i of whole units.

Terms are kept from one leaf to the next, and only those that a change has made stale are worked out again.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import cached_property
from itertools import chain
from math import lcm

from verification.certificate import Number
from verification.rules.accounts import Accounts
from verification.rules.bundles import best_surplus
from verification.rules.work import WORD_BITS, Term, words

Ratio = tuple[int, int]  # top and bottom, which is much faster than a Fraction
Keep = Ratio | None  # 1 - a_i, or None for a bidder that is bounded by its bundles
FREE = 0, 1
LONG = 2**WORD_BITS


class Ranges:
    """The range of each bid, and the units of each item that no bid's `low` has taken."""

    def __init__(self, accounts: Accounts) -> None:
        self.low, self.high = [0] * len(accounts.caps), list(accounts.caps)
        self.spare = list(accounts.auction.stock)


class Region:
    """The bidders in `keep`, with every price at 0 until it is set. Money is in grid steps."""

    def __init__(self, accounts: Accounts, ranges: Ranges, keep: dict[int, Keep]) -> None:
        self.accounts, self.ranges, self.keep, self.allowance = accounts, ranges, keep, accounts.allowance
        self.cost: defaultdict[int, Ratio] = defaultdict(lambda: FREE)
        self._bids = list(chain.from_iterable(accounts.bids_of[i] for i in keep))
        # A bid with a dual counts at the end of its range that gains more. Its share of the sum is filed under
        # its bidder and its item, as (1 - a_i) * value_i and r_j * unsold_j.
        self._count: dict[int, int] = {}
        self._value: dict[int, Number] = dict.fromkeys(keep, 0)
        self._held: defaultdict[int, int] = defaultdict(int)  # with the item's spare units, this makes unsold_j
        for bid in filter(ranges.low.__getitem__, self._bids):
            self._held[accounts.auction.bid_item[bid]] += ranges.low[bid]
        self._terms: dict[int, Term] = {}  # by bidder i, and by ~j for item j
        self._sum: Number = 0
        self._over_budget: set[int] = set()
        self._stale_bids, self._stale_bidders, self._stale_items = set(self._bids), set(keep), set[int]()

    def narrow(self, bid: int, low: int, high: int) -> None:
        ranges, j = self.ranges, self.accounts.auction.bid_item[bid]
        if raised := low - ranges.low[bid]:
            ranges.spare[j] -= raised
            self._held[j] += raised
            if rivals := self._bundled[j]:  # one that gains nothing by the item takes no spare unit of it anyway
                self.allowance.spend(len(rivals))
                self._stale_bids.update(filter(self._gains, rivals))
        ranges.low[bid], ranges.high[bid] = low, high
        self._stale_bids.add(bid)

    def reprice(self, keep: Mapping[int, Keep], cost: Mapping[int, Ratio]) -> None:
        item_of = self.accounts.auction.bid_item
        for i, ratio in keep.items():
            self._touch(bids := self.accounts.bids_of[i])
            if (ratio is None) != (self.keep[i] is None):
                for bid in bids:
                    self._bundled[item_of[bid]] ^= {bid}
            self.keep[i] = ratio
        if len(self._stale_bids) < len(self._bids):
            for j in cost:
                self._touch(self._bids_on[j])
        self.cost.update(cost)
        self._stale_bidders.update(keep)
        self._stale_items.update(cost)

    def bound(self) -> Number:
        """Ranges that force a bidder over its budget hold no allocation, so 0 bounds them as well as anything."""
        self._recount()
        terms = {i: self._bidder_term(i) for i in self._stale_bidders}
        for j in self._stale_items:
            top, bottom = self.cost[j]
            terms[~j] = top * (self.ranges.spare[j] + self._held[j]), bottom
        outdated = [(-top, bottom) for top, bottom in filter(None, map(self._terms.get, terms))]
        self._sum = self.allowance.plus(self._sum, self.allowance.total([*terms.values(), *outdated]))
        self._terms.update(terms)
        self._stale_bids, self._stale_bidders, self._stale_items = set(), set(), set()
        return 0 if self._over_budget else self._sum

    def _recount(self) -> None:
        auction, prices, keep, cost = self.accounts.auction, self.accounts.prices, self.keep, self.cost
        bidder_of, item_of, counts = auction.bid_bidder, auction.bid_item, self._count
        low, high = self.ranges.low, self.ranges.high
        for bid in self._stale_bids:
            i, j, count = bidder_of[bid], item_of[bid], 0
            if kept := keep[i]:
                top, bottom = cost[j]
                share, charge = kept[0] * bottom, top * kept[1]
                count = high[bid] if prices[bid] * share > charge else low[bid]
                if charge > LONG or abs(share) > LONG:
                    self.allowance.pay_for(share, charge)
            else:
                self._stale_bidders.add(i)
            if more := count - counts.get(bid, 0):
                counts[bid] = count
                self._value[i] += prices[bid] * more
                self._held[j] -= more
                self._stale_bidders.add(i)
                self._stale_items.add(j)

    def _bidder_term(self, i: int) -> Term:
        budget = self.accounts.budgets[i]
        self._over_budget.discard(i)
        if kept := self.keep[i]:  # D a + value (1 - a) = D + (value - D)(1 - a)
            return budget * kept[1] + (self._value[i] - budget) * kept[0], kept[1]
        return self._bundle_term(i, budget)

    def _bundle_term(self, i: int, budget: Number) -> Term:
        """In integers: all money is multiplied by `scale`. A bundle takes no unit that another bid's `low` holds."""
        prices, item_of, ranges = self.accounts.prices, self.accounts.auction.bid_item, self.ranges
        live = [(bid, self.cost[item_of[bid]]) for bid in self.accounts.bids_of[i] if ranges.high[bid]]
        scale = 1
        for bottom in {budget.denominator, *(cost[1] for _, cost in live), *(prices[k].denominator for k, _ in live)}:
            self.allowance.pay_for(scale, bottom)
            scale = lcm(scale, bottom)
        self.allowance.spend(len(self.accounts.bids_of[i]) * words(scale) ** 2)
        spend = paid = 0
        offers = []
        for bid, (top, bottom) in live:
            price, charge, low = int(prices[bid] * scale), top * (scale // bottom), ranges.low[bid]
            spend, paid = spend + price * low, paid + charge * low
            if (units := min(ranges.high[bid] - low, ranges.spare[item_of[bid]])) > 0:
                offers.append((price, charge, units))
        surplus = best_surplus(self.accounts.rule, int(budget * scale), spend, offers, self.allowance)
        if surplus is None:
            self._over_budget.add(i)
            return 0, 1
        return surplus - paid, scale

    def _gains(self, bid: int) -> bool:
        top, bottom = self.cost[self.accounts.auction.bid_item[bid]]
        self.allowance.pay_for(top, bottom)
        return self.accounts.prices[bid] * bottom > top

    def _touch(self, bids: Collection[int]) -> None:
        self.allowance.spend(len(bids))
        self._stale_bids.update(bids)

    @cached_property
    def _bids_on(self) -> defaultdict[int, list[int]]:
        grouped = defaultdict(list)
        for bid in self._bids:
            grouped[self.accounts.auction.bid_item[bid]].append(bid)
        return grouped

    @cached_property
    def _bundled(self) -> defaultdict[int, set[int]]:
        """By item, the bids whose bidder has no dual, and so depends on the item's spare units."""
        grouped = defaultdict(set)
        for i in (i for i, kept in self.keep.items() if kept is None):
            for bid in self.accounts.bids_of[i]:
                grouped[self.accounts.auction.bid_item[bid]].add(bid)
        return grouped
