"""Improving an allocation by solving again for a few bidders, while all others keep what they have."""

from collections.abc import Mapping
from heapq import heappop, heappush
from random import Random

from bcap.search.bundles.adjusting import adjusted
from bcap.search.bundles.knapsack import SCALE
from bcap.search.bundles.market import Bundle, Column, Market
from bcap.search.bundles.master import improve_prices
from bcap.search.bundles.mixture import Mixture, loss
from bcap.search.bundles.pricing import Limit, Pricer
from bcap.search.bundles.rounding import Allocation, dive, filled
from bcap.search.bundles.scip import LARGEST_COEFFICIENT
from bcap.search.disjoint import DisjointSets

DIVED = 10, 40  # the fewest and most bidders in a neighbourhood for a dive, at first
GROWTH = 1.02  # of those numbers, after each neighbourhood that had nothing better
MOST_GROWTH = 8
ADJUSTED = 18, 32  # the same for SCIP, whose time rises steeply with more
ADJUSTING_SHARE = 0.85  # of the neighbourhoods, where bids are for many units
ROUNDS = 25  # of column generation, before the dive
REACH = 5  # units that a bid may move from the greedy bundle; further moves seldom help, and cost most of the time
CANDIDATES = 30  # bidders are drawn, and one of them, by its share of the gap, is the neighbourhood's centre
Bundles = Mapping[int, Bundle]  # by bidder


class Neighbourhoods:
    """`market` is the whole auction, and `root` its best prices."""

    def __init__(self, market: Market, root: Mixture, limit: Limit, seed: int) -> None:
        self.market, self.root, self.random, self.pricer = market, root, Random(seed), Pricer(limit, REACH)
        self.bidders, self.scale = list(market.live), 1.0
        self.may_adjust = not market.is_lumpy and all(b.budget <= LARGEST_COEFFICIENT for b in market.live.values())
        self.columns: dict[int, list[Column]] = {i: [] for i in market.live}
        for column in root.columns:
            self.columns[column[0]].append(column)
        self.bundles: dict[int, Bundle] = dict.fromkeys(market.live, ())
        self.unsold, self.revenue = dict(market.supply), 0

    def allocation(self) -> Allocation:
        return Allocation(self.revenue, {bid: units for bundle in self.bundles.values() for bid, units in bundle})

    def step(self) -> None:
        is_adjusting = self.may_adjust and self.random.random() < ADJUSTING_SHARE
        size = self.random.randint(*ADJUSTED) if is_adjusting else int(self.random.randint(*DIVED) * self.scale)
        group = self._group(size)
        part = self.market.among(group, self.unsold, [pair for i in group for pair in self.bundles[i]])
        if part.live:
            found = self._adjust(part) if is_adjusting else self._dive(part)
            self.merge(dict.fromkeys(group, ()) | dict(part.columns_of(found.quantities)))

    def _adjust(self, part: Market) -> Allocation:
        stake = 1 + (self.root.quote.bound / SCALE - self.revenue) / len(self.bidders)
        return filled(part, adjusted(part, self.pricer, self.root.quote, self.bundles, stake))

    def _dive(self, part: Market) -> Allocation:
        pricer, root, held = self.pricer, self.root, [(i, self.bundles[i]) for i in part.bidders]
        earned, columns = sum(map(part.pays, held)), held + [c for i in part.bidders for c in self.columns[i]]
        start = Mixture(pricer.quote(part, root.quote.prices), {}, part.adopt(columns, {}), root.box)
        mixture = improve_prices(part, pricer, start, earned, ROUNDS)
        found = dive(part, pricer, mixture, earned)
        if found.revenue <= earned:
            # Too small a neighbourhood is seen to be at its best. In too large a one, the dive goes astray.
            self.scale *= GROWTH if mixture.quote.steps <= earned else 1 / GROWTH
            self.scale = min(max(self.scale, 1), MOST_GROWTH)
        return found

    def merge(self, others: Bundles) -> None:
        """Take over whatever is no worse in another allocation.

        The bidders who differ fall into groups that trade units only among themselves, and each is judged alone.
        """
        market, item = self.market, self.market.program.item
        changed = [i for i, bundle in others.items() if bundle != self.bundles[i]]
        sets, first = DisjointSets(len(changed)), dict[int, int]()
        for k, i in enumerate(changed):
            for bid, _ in set(others[i]) ^ set(self.bundles[i]):
                sets.join(k, first.setdefault(item[bid], k))
        for group in sets.groups(changed):
            gain = sum(market.pays((i, others[i])) - market.pays((i, self.bundles[i])) for i in group)
            if gain >= 0:
                self.revenue += gain
                for i in group:
                    for sign, bundle in (1, self.bundles[i]), (-1, others[i]):
                        for bid, units in bundle:
                            self.unsold[item[bid]] += sign * units
                    self.bundles[i] = others[i]

    def _group(self, size: int) -> list[int]:
        """The bidders nearest to a centre, by noisy lengths that are short for the bids that could go either way."""
        market, quote, random = self.market, self.root.quote, self.random
        bidder_of, box = market.program.bidder, self.root.box * SCALE

        def length(bid: int, price: int) -> int:
            return abs(price - quote.choices[bidder_of[bid]].keep * market.price[bid])

        candidates = random.choices(self.bidders, k=CANDIDATES)
        frontier = [(0.0, random.choices(candidates, list(map(self._blame, candidates)))[0])]
        group, opened = dict[int, None](), set[int]()
        while frontier and len(group) < size:
            far, i = heappop(frontier)
            if i not in group:
                group[i] = None
                for offer in market.live[i].offers:
                    if offer.item not in opened:
                        opened.add(offer.item)
                        price = quote.prices[offer.item]
                        near = length(offer.bid, price) + box
                        for bid in market.program.bids_at[offer.item]:
                            if bidder_of[bid] not in group:
                                heappush(
                                    frontier, (far + (near + length(bid, price)) * random.random(), bidder_of[bid])
                                )
        self.pricer.work += len(frontier) + len(opened)
        return list(group)

    def _blame(self, i: int) -> float:
        """The bidder's share of the gap: what its bundle lacks, and the price of what is unsold within its reach."""
        market, quote = self.market, self.root.quote
        items = (offer.item for offer in market.live[i].offers)
        unsold = sum(quote.prices[j] * self.unsold[j] / len(market.program.bids_at[j]) for j in items)
        return 1 + max(0, loss(market, quote, (i, self.bundles[i]))) + unsold
