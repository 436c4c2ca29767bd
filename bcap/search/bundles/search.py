"""The whole search on bundles: prices for the root, then neighbourhoods and the tree, by turns.

Turns are measured in work and not in time, so without a time limit the result is the same on every run.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from math import sqrt

from bcap.search.bundles.knapsack import SCALE
from bcap.search.bundles.market import Market, grid_of
from bcap.search.bundles.master import improve_prices
from bcap.search.bundles.mixture import Mixture, unmixed
from bcap.search.bundles.neighbourhoods import REACH, Neighbourhoods
from bcap.search.bundles.packing import FEWEST_BIDDERS, packed, suits_packing
from bcap.search.bundles.partner import Partner, has_spare_core
from bcap.search.bundles.pricing import Limit, Pricer
from bcap.search.bundles.rounding import Allocation, dive, filled, rounded
from bcap.search.bundles.tree import LARGE, BranchAndPrice, Setting, Workshop
from reference.lp.simplex import Optimum
from reference.program import Program

SAMPLE = 20  # bidders, from whom the work of pricing them all is estimated
FEW_OFFERS = 40  # with no more for a bidder, on average, a short menu holds its good bundles
MANY_BIDDERS = 150  # from here on, smoothing is quicker than column generation
TOO_MANY_FOR_GLOP = 2000  # bidders, for whom one round of column generation takes seconds
THOROUGH = (0.1, 0.05, 0.025, 0.012, 0.006, 0.003, 0.0015), 300, 4, True  # schedules for smoothing
HASTY = (0.06, 0.02), 100, 0, False
BOX = 0.25  # the first box round the prices, as a share of a bidder's loss; less where a bid is for many units
TIED = 0.05  # if bundles at LP1's prices close less of its gap than this, the gap is a matter of subset sums
FIRST_ROUNDS = 12  # neighbourhoods get the work of pricing everyone so many times, before the tree gets a turn
PERSISTENCE = 1.5  # neighbourhoods keep their turn until they have done this many times the work of their last gain
LONG_PERSISTENCE = 4  # the same, where the gap is still too wide for fixing by cost to shrink a large market
MOST_ENTRIES, MOST_HELD = 1_000_000, 1_000_000  # in the tree, which keeps its memory to some hundreds of MB


class BundleSearch:
    def __init__(self, program: Program, optimum: Optimum, quantities: Mapping[int, int], limit: Limit) -> None:
        self.market = market = Market.of(program)
        self.grid = grid_of(program)
        self.pricer, self.given = Pricer(limit), dict(market.columns_of(quantities))
        self.lp_prices = {j: int((optimum.duals[j] / self.grid * SCALE).floor()) for j in market.items}
        self.lp_bound = int((optimum.value / self.grid).floor())
        self.offers = sum(len(bidder.offers) for bidder in market.live.values())
        self.units = sum(offer.units for bidder in market.live.values() for offer in bidder.offers)
        self.loss = max(1, self.lp_bound - sum(map(market.pays, self.given.items()))) / max(1, len(market.live))
        self.partner: Partner | None = None
        self.worked_at_gain = 0

    @cached_property
    def largest_group(self) -> int:
        """The most bidders that competition ties together."""
        return max(map(len, self.market.groups()))

    def magnitude(self) -> int:
        """The largest number that floats will meet."""
        return max(*self.market.supply.values(), *self.market.price, *(b.budget for b in self.market.live.values()))

    def is_tied(self) -> bool:
        """Is the market large, and the bound unlikely to move?"""
        if self.largest_group <= LARGE:
            return False
        fall = self.lp_bound - self.pricer.quote(self.market, self.lp_prices).steps
        return fall < TIED * self.loss * len(self.market.live)

    def suits_smoothing(self) -> bool:
        return (
            self.market.is_lumpy
            and len(self.market.live) >= MANY_BIDDERS
            and self.offers <= FEW_OFFERS * len(self.market.live)
        )

    def work_per_round(self) -> int:
        live = list(self.market.live.items())
        sample, before = live[:: max(1, len(live) // SAMPLE)], self.pricer.work
        for i, bidder in sample:
            self.pricer.choose(i, bidder, self.lp_prices, self.market.program.discounts)
        return (self.pricer.work - before) * len(live) // max(1, len(sample))

    def hasty_allocation(self) -> Allocation:
        """From a short smoothing, with no proof. The market must suit smoothing."""
        return filled(self.market, self._root(HASTY).heaviest_first())

    def start(self) -> None:
        """Find the root's prices, and an allocation from them."""
        market, pricer = self.market, self.pricer
        self.root = root = self._root(THOROUGH)
        self.neighbourhoods = Neighbourhoods(market, root, pricer.limit, seed=0)
        self.neighbourhoods.merge(self.given)
        self._take(rounded(market, root))
        self.root_work = root.quote.work()
        self.shop = Workshop(pricer, root.box, checking=self.root_work)
        start = Setting({}, {}, market, root.columns, None)
        self.tree = BranchAndPrice(self.shop, market, start, root.quote.prices, self.neighbourhoods.allocation())

    def combine(self) -> None:
        """A better allocation from the root's bundles, by whichever way suits their number."""
        market, root, limit = self.market, self.root, self.pricer.limit
        if not self.tree.gap or not limit.go_on():
            return
        if len(market.live) < FEWEST_BIDDERS:
            self.offer(dive(market, Pricer(limit, REACH), root, self.tree.best.revenue))
        elif self.suits_smoothing() and suits_packing(market, root.columns):
            self.offer(packed(market, root.columns, limit))

    def _root(self, schedule: tuple[Sequence[float], int, int, bool]) -> Mixture:
        market, pricer = self.market, self.pricer
        quote, box = pricer.quote(market, self.lp_prices), BOX * self.loss * sqrt(self.offers / self.units)
        if self.suits_smoothing():
            from bcap.search.bundles.smoothing import Schedule, smooth_prices

            return smooth_prices(market, pricer, quote, self.loss, Schedule(*schedule))._replace(box=box)
        if len(market.live) > TOO_MANY_FOR_GLOP:
            return unmixed(quote, box)
        return improve_prices(market, pricer, unmixed(quote, box), sum(map(market.pays, self.given.items())))

    def offer(self, allocation: Allocation) -> None:
        self._take(allocation)
        self.tree.offer(self.neighbourhoods.allocation())

    def _take(self, allocation: Allocation) -> None:
        self.neighbourhoods.merge(dict(self.market.columns_of(allocation.quantities)))

    @property
    def work(self) -> int:
        return self.pricer.work + self.neighbourhoods.pricer.work

    @property
    def checking(self) -> int:
        """The checker's work on the proof as it stands. A tree that has not yet lowered the bound is left out."""
        return self.shop.checking if self.tree.bound < self.root.quote.steps else self.root_work

    @property
    def is_full(self) -> bool:
        return self.shop.size > MOST_ENTRIES or self.shop.held > MOST_HELD

    def step(self, improving: float, may_prove: bool = True) -> None:
        """A neighbourhood, or a node. Once the first bring no gain, they get `improving` times the work of the tree."""
        neighbourhoods, tree = self.neighbourhoods, self.tree
        before = neighbourhoods.revenue
        if may_prove and self._is_turn_of_tree(improving):
            started = self.pricer.work
            tree.step()
            self.shop.work += self.pricer.work - started
            if tree.best.revenue > before:
                self._take(tree.best)
        else:
            neighbourhoods.step()
            if neighbourhoods.revenue > before:
                self.worked_at_gain = neighbourhoods.pricer.work
        if self.partner:
            self.partner.channel.trade(neighbourhoods)
        if neighbourhoods.revenue > tree.best.revenue:
            tree.offer(neighbourhoods.allocation())

    def _is_turn_of_tree(self, improving: float) -> bool:
        is_wide = self.largest_group > LARGE and self.tree.gap > self.loss and self.shop.work == 0
        if self.is_full or (is_wide and self.largest_group > TOO_MANY_FOR_GLOP):
            return False
        earned = (LONG_PERSISTENCE if is_wide else PERSISTENCE) * self.worked_at_gain
        return self.neighbourhoods.pricer.work >= FIRST_ROUNDS * self.root_work + earned + improving * self.shop.work

    def call_partner(self) -> None:
        if has_spare_core():
            with suppress(OSError):
                self.partner = Partner(self.market, self.root)

    def close(self) -> None:
        if self.partner:
            self.partner.close()
            self.partner = None
