"""Branch and price. A node gets better prices, and then is cut by cost, divided into parts, or split in two."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from bcap.search.branch import Ranges, Split
from bcap.search.bundles.fixing import Cut, cuts_by_cost
from bcap.search.bundles.knapsack import SCALE
from bcap.search.bundles.market import Column, Market, Offer
from bcap.search.bundles.master import MOST_ROUNDS, improve_prices
from bcap.search.bundles.mixture import NEGLIGIBLE, Mixture
from bcap.search.bundles.packing import packed, suits_packing
from bcap.search.bundles.pricing import Pricer, Prices, Quote
from bcap.search.bundles.rounding import Allocation, filled, rounded

LARGE = 300  # bidders. So many are cut first at the prices they inherit, since better ones are slow to find.
BIDDERS_PER_CUT = 4  # about how many bidders' terms the checker works out again for one
PACKING_PAUSE = 4  # SCIP is asked again once the nodes are this many times as many
OFFERS_PER_CUT = 10  # at most. Fewer cuts than that are not worth the node that they make.
REFIX = 2  # fixing is tried again once the gap is this many times smaller than at the last try


class Change(NamedTuple):
    """How a node's duals differ from those in force above it. A `keep` of None goes back to bundles."""

    keeps: Mapping[int, int | None]
    prices: Prices


UNCHANGED = Change({}, {})


@dataclass(slots=True)
class Node:
    """What the proof needs. With `cuts` it has one child, with a `split` two, and with `parts` none."""

    bound: int  # of this node as a leaf
    change: Change
    cuts: Sequence[Cut] = ()
    split: Split | None = None
    children: Sequence["Node"] = ()
    parts: Sequence["BranchAndPrice"] = ()


class Setting(NamedTuple):
    """What an open node inherits. Its siblings share it."""

    keeps: Mapping[int, int]
    prices: Prices
    market: Market
    columns: Sequence[Column]
    fixed_at: int | None  # the gap when fixing was last tried


class Open(NamedTuple):
    priority: tuple[int, int]  # the weakest bound first, then the newest
    node: Node
    ranges: Ranges  # within the market of `above`
    above: Setting


@dataclass
class Workshop:
    """What all the parts of one search share."""

    pricer: Pricer
    box: float
    rounds: int = MOST_ROUNDS  # of column generation at a node
    nodes: int = 0
    work: int = 0
    next_packing: int = 0  # the count of nodes at which it is due
    size: int = 0  # the entries that the proof holds
    held: int = 0  # the bidders in the markets of the open nodes
    checking: int = 0  # about the work that the checker will have
    ages: Iterator[int] = field(default_factory=count)


class BranchAndPrice:
    def __init__(self, shop: Workshop, market: Market, start: Setting, suggested: Prices, best: Allocation) -> None:
        self.shop, self.market, self.best = shop, market, best
        self.open: list[Open] = []
        self.cutoff = 0  # for a part: a bound so low that it would close the whole
        self.root = self._admit(start, {}, suggested)

    @property
    def target(self) -> int:
        """A node is closed once its bound is down to this."""
        return max(self.best.revenue, self.cutoff)

    @property
    def bound(self) -> int:
        """No allocation of this market earns more."""
        return max(self.target, -self.open[0].priority[0]) if self.open else self.target

    @property
    def gap(self) -> int:
        return self.bound - self.target

    def offer(self, allocation: Allocation) -> None:
        if allocation.revenue > self.best.revenue:
            self.best = allocation

    def step(self) -> None:
        """Work on the node with the weakest bound. There is one as long as there is a gap."""
        entry = heappop(self.open)
        self.shop.held -= len(entry.above.market.bidders)
        if entry.node.parts:
            self._step_parts(entry.node.parts)
            self._add_up(entry)
        elif market := entry.above.market.narrowed(entry.ranges):
            self._expand(entry, market)

    def _step_parts(self, parts: Sequence["BranchAndPrice"]) -> None:
        """One step in each. The small ones go first, as every bound that falls raises the others' cutoffs."""
        excess = sum(part.bound for part in parts) - self.target
        for part in sorted((part for part in parts if part.gap), key=lambda part: len(part.market.live)):
            before = part.bound
            part.cutoff = max(part.cutoff, before - excess)
            part.step()
            excess -= before - part.bound
            if excess <= 0 or not self.shop.pricer.limit.go_on():
                break

    def _expand(self, entry: Open, market: Market) -> None:
        shop, node, above = self.shop, entry.node, entry.above
        quote = shop.pricer.quote(market, {**above.prices, **node.change.prices})
        mixture = Mixture(quote, {}, market.adopt(above.columns, above.market.won), shop.box)
        groups = market.groups()
        if len(groups) > 1 or 2 * len(market.live) < len(market.bidders):
            self._divide(entry, market, mixture, groups)
            return
        if len(market.live) > LARGE and self._cut(entry, market, mixture):
            return
        mixture = improve_prices(market, shop.pricer, mixture, self.target, shop.rounds)
        shop.nodes += 1
        shop.checking += mixture.quote.work()
        self._price(node, above, mixture.quote)
        self.offer(rounded(market, mixture))
        if node.bound > self.target:
            self._pack(market, mixture)
        if node.bound > self.target and not self._cut(entry, market, mixture):
            bid, at_most, low, high = _branching(market, mixture)
            fixed_at = above.fixed_at if self._is_fixed(above, mixture.quote) else self._slack(mixture.quote)
            here = Setting(mixture.quote.keeps, mixture.quote.prices, market, mixture.columns, fixed_at)
            node.split = Split(bid, at_most)
            node.children = [
                self._admit(here, {bid: side}, here.prices) for side in ((low, at_most), (at_most + 1, high))
            ]

    def _pack(self, market: Market, mixture: Mixture) -> None:
        """A node's bundles often hold a better allocation than the root's. Trying is dear, so it gets ever rarer."""
        shop, limit = self.shop, self.shop.pricer.limit
        if shop.nodes >= shop.next_packing and suits_packing(market, mixture.columns) and limit.go_on():
            shop.next_packing = PACKING_PAUSE * shop.nodes
            self.offer(packed(market, mixture.columns, limit))

    def _cut(self, entry: Open, market: Market, mixture: Mixture) -> bool:
        """Fix by cost, unless that was tried at about this gap already. False if nothing is cut."""
        shop, node, quote = self.shop, entry.node, mixture.quote
        if self._is_fixed(entry.above, quote):
            return False
        cuts, ranges = cuts_by_cost(market, shop.pricer, quote, self.target)
        if OFFERS_PER_CUT * len(cuts) <= sum(len(bidder.offers) for bidder in market.live.values()):
            return False
        self._price(node, entry.above, quote)
        shop.size += len(cuts)
        shop.checking += len(cuts) * BIDDERS_PER_CUT * quote.work() // len(quote.choices)
        here = Setting(quote.keeps, quote.prices, market, mixture.columns, self._slack(quote))
        node.cuts, node.children = cuts, [self._admit(here, ranges, quote.prices)]
        return True

    def _slack(self, quote: Quote) -> int:
        return quote.bound - self.target * SCALE

    def _is_fixed(self, above: Setting, quote: Quote) -> bool:
        return above.fixed_at is not None and self._slack(quote) * REFIX >= above.fixed_at

    def _admit(self, above: Setting, ranges: Ranges, suggested: Prices) -> Node:
        """A leaf at the prices that it inherits. It gets its own if its turn comes."""
        node = Node(0, UNCHANGED)
        market = above.market.narrowed(ranges)
        if market is None:  # a split stays within an offer's units, and a cut keeps the bidder's best bundle
            raise ArithmeticError("a branch forces a bidder over its budget")
        self._price(node, above, quote := self.shop.pricer.quote(market, suggested))
        self.shop.checking += BIDDERS_PER_CUT * quote.work() // max(BIDDERS_PER_CUT, len(quote.choices))
        if not market.live:
            self.offer(filled(market, ()))
        self._push(node.bound, node, ranges, above)
        return node

    def _price(self, node: Node, above: Setting, quote: Quote) -> None:
        keeps = {
            i: quote.keeps.get(i) for i in (*above.keeps, *quote.keeps) if above.keeps.get(i) != quote.keeps.get(i)
        }
        prices = {j: price for j, price in quote.prices.items() if price != above.prices.get(j, 0)}
        prices.update((j, 0) for j, price in above.prices.items() if price and j not in quote.prices)
        self.shop.size += 1 + len(keeps) + len(prices)
        node.bound, node.change = quote.steps, Change(keeps, prices) if keeps or prices else UNCHANGED

    def _divide(self, entry: Open, market: Market, mixture: Mixture, groups: list[list[int]]) -> None:
        """Bidders with no choice left make one more part."""
        quote = mixture.quote
        if idle := [i for i in market.bidders if i not in market.live]:
            groups.append(idle)
        self._price(entry.node, entry.above, quote)
        bundles: dict[int, list[Column]] = {}
        for column in mixture.columns:
            bundles.setdefault(column[0], []).append(column)
        parts = []
        for group in groups:
            part = market.part(group)
            keeps = {i: quote.keeps[i] for i in group if i in quote.keeps}
            start = Setting(keeps, {}, part, [column for i in group for column in bundles.get(i, ())], None)
            prices = {j: quote.prices[j] for j in part.items}
            parts.append(
                BranchAndPrice(self.shop, part, start, prices, filled(part, part.columns_of(self.best.quantities)))
            )
        entry.node.parts = parts
        self.shop.size += len(market.bidders)
        self.shop.checking += quote.work()
        self._add_up(entry)

    def _add_up(self, entry: Open) -> None:
        parts = entry.node.parts
        if (revenue := sum(part.best.revenue for part in parts)) > self.best.revenue:
            self.best = Allocation(revenue, {bid: n for part in parts for bid, n in part.best.quantities.items()})
        self._push(min(entry.node.bound, sum(part.bound for part in parts)), *entry[1:])

    def _push(self, bound: int, node: Node, ranges: Ranges, above: Setting) -> None:
        if bound > self.target:
            self.shop.held += len(above.market.bidders)
            heappush(self.open, Open((-bound, -next(self.shop.ages)), node, ranges, above))


def _branching(market: Market, mixture: Mixture) -> tuple[int, int, int, int]:
    """(bid, at_most, low, high): the dearest fraction in the mixture, or where there is none, the dearest offer."""
    amounts = mixture.amounts()

    def promise(offer: Offer) -> tuple[float, int]:
        part = amounts.get(offer.bid, 0) % 1
        return part * (1 - part) * offer.price if NEGLIGIBLE < part < 1 - NEGLIGIBLE else 0, offer.price

    offer = max((offer for bidder in market.live.values() for offer in bidder.offers), key=promise)
    low = market.won.get(offer.bid, 0)
    return offer.bid, low + min(int(amounts.get(offer.bid, 0)), offer.units - 1), low, low + offer.room
