"""Raising an allocation's revenue: sell what is left, then move and swap units, a neighbourhood at a time.

The search only proposes. It counts money in integers, rounded if they would be very long, and whoever calls
it works out the exact revenue. Its random choices are seeded, so the same calls give the same result.
"""

from collections.abc import Mapping
from random import Random

from flint import fmpq

from bcap.search.disjoint import DisjointSets
from bcap.search.neighbourhood import NO_TRADE, Option, best_trades
from reference.lp.simplex import Optimum
from reference.program import Program
from reference.rational import ONE, is_whole, to_ratios

FULL_HEAT = 1000
LARGE_MARKET = 16  # bids on one item
MAX_COMBINATIONS = 24  # of the options on one bidder's links
REACH = 2  # a bid is contested if LP1 wins or loses it by at most this many times the average bidder's loss
PRECISION = 30  # bits of a dual, and of a random choice
NOISE_BITS = 10
STEPS_PER_GRID = 16  # money is counted finer than the grid, which leaves the noise room ...
PRICE_BITS = 60  # ... but never in more bits than this


class Improver:
    def __init__(self, program: Program, optimum: Optimum, quantities: Mapping[int, int]) -> None:
        self.program = program
        self.bidder, self.item, self.cap = list(program.bidder), list(program.item), list(program.cap)
        self.random = Random(0)
        self.unit = unit = _unit_of_money(program)
        unit_top, unit_bottom = int(unit.p), int(unit.q)
        bound = program.round_down(optimum.value)
        money = to_ratios([*program.price, *program.limit[: program.bidder_count], bound])
        counted = [top * unit_bottom // (bottom * unit_top) for top, bottom in money]
        self.price, self.budget = counted[: len(program.price)], counted[len(program.price) : -1]
        self.bound, self.is_exact = counted[-1], bool(program.grid and is_whole(program.grid / unit))
        if not program.discounts:  # a price that was rounded down could hide a broken budget
            self.price = [-(-top * unit_bottom // (bottom * unit_top)) for top, bottom in money[: len(self.price)]]
        self.unspent = list(self.budget)
        self.unsold = {j: int(program.limit[j].p) for j in program.items}
        self.quantity = [0] * len(program.price)
        for bid, quantity in quantities.items():
            if not program.discounts:  # in rounded money it may seem over a budget, and then no fine would deter more
                quantity = min(quantity, self.unspent[self.bidder[bid]] // (self.price[bid] or 1))
            self._award(bid, quantity)
        self.bids_on = {j: program.bids_at[j] for j in program.items}
        # Without discounts no trade is worth going over a budget, so the fine is more than all that is at stake.
        self.fine = 0 if program.discounts else (sum(self.budget) + 1) * (len(self.price) + 1)
        self._sell_leftovers()
        if not program.discounts:
            self._add_shelves()
        self.best, self.best_revenue = list(self.quantity), self._revenue()
        # What a bidder loses on average against LP1 sets the scale of everything that follows.
        self.loss = max(0, self.bound - self.best_revenue) // max(1, program.bidder_count) + 1
        self.markets = self._contested_bids(optimum, unit)

    def allocation(self) -> dict[int, int]:
        """The best one met so far."""
        return {bid: quantity for bid, quantity in enumerate(self.best[: len(self.program.price)]) if quantity}

    def revenue(self) -> fmpq:
        """Of that allocation, or a little less where money is rounded."""
        rounded_up = 0 if self.program.discounts or self.is_exact else sum(self.best)
        return (self.best_revenue - rounded_up) * self.unit

    def is_finished(self) -> bool:
        return self.best_revenue >= self.bound or not self.markets

    def sweep(self, heat: int) -> None:
        """Re-solve one random neighbourhood.

        With `heat` above 0, noise lets the search accept some losses, and so leave a local optimum.
        """
        noise = self.loss * heat // FULL_HEAT
        for giver, taker, units in best_trades(self._random_links(noise), self.unspent, self.fine):
            self._award(giver, -units)
            self._award(taker, units)
        self._sell_leftovers()
        if (revenue := self._revenue()) > self.best_revenue:
            self.best, self.best_revenue = list(self.quantity), revenue

    def _revenue(self) -> int:
        return sum(self.budget) - sum(unspent for unspent in self.unspent if unspent > 0)

    def _award(self, bid: int, units: int) -> None:
        self.quantity[bid] += units
        self.unspent[self.bidder[bid]] -= self.price[bid] * units
        self.unsold[self.item[bid]] -= units

    def _sell_leftovers(self) -> None:
        """One more unit never lowers a payment, so every unit is given out, first to those who pay most for it."""
        bidder, cap = self.bidder, self.cap
        for item in [item for item, unsold in self.unsold.items() if unsold]:
            takers = [bid for bid in self.bids_on[item] if self.quantity[bid] < cap[bid]]
            takers.sort(key=lambda bid: min(self.price[bid], self.unspent[bidder[bid]]), reverse=True)
            for bid in takers:  # first as many as each would pay for ...
                unspent, price = self.unspent[bidder[bid]], self.price[bid] or 1
                wanted = max(0, unspent // price if self.fine else -(-unspent // price))
                self._award(bid, min(self.unsold[item], cap[bid] - self.quantity[bid], wanted))
            for bid in () if self.fine else takers:  # ... and then the rest, so that trades can pass them on
                self._award(bid, min(self.unsold[item], cap[bid] - self.quantity[bid]))

    def _add_shelves(self) -> None:
        """Where nobody may take what is left, each item gets a bidder who pays nothing, to hold it for later trades."""
        for item, unsold in self.unsold.items():
            shelf = len(self.price)
            self.bids_on[item] = [*self.bids_on[item], shelf]
            self.bidder.append(len(self.budget))
            self.item.append(item)
            self.cap.append(int(self.program.limit[item].p))
            for column in self.price, self.quantity, self.budget, self.unspent:
                column.append(0)
            self._award(shelf, unsold)

    def _contested_bids(self, optimum: Optimum, unit: fmpq) -> list[list[int]]:
        """For each item, the bids worth trading: those that LP1 does not clearly win or clearly lose."""
        program, reach = self.program, REACH * self.loss
        keep = [int(((ONE - a) * 2**PRECISION).floor()) for a in optimum.duals[: program.bidder_count]]
        keep += [0] * (len(self.budget) - len(keep))
        markets = []
        for item in program.items:
            cost = int((optimum.duals[item] / unit).floor())
            market = []
            for bid in self.bids_on[item]:
                gain = (self.price[bid] * keep[self.bidder[bid]] >> PRECISION) - cost
                if (gain >= -reach or self.quantity[bid]) and (gain <= reach or self.quantity[bid] < self.cap[bid]):
                    market.append(bid)
            if len(market) > 1:
                markets.append(market)
        return markets

    def _random_links(self, noise: int) -> dict[int, dict[int, list[Option]]]:
        """A random forest of links. No bid is in two trades, so any combination of them is feasible."""
        links: dict[int, dict[int, list[Option]]] = {}
        forest = DisjointSets(len(self.budget))
        load = [1] * len(self.budget)
        for one, other in self._random_pairs():
            low, high = self.bidder[one], self.bidder[other]
            if load[low] * 2 > MAX_COMBINATIONS or load[high] * 2 > MAX_COMBINATIONS:
                continue
            known = links.get(low, {}).get(high)
            if known or forest.join(low, high):
                fresh = self._options(one, other, noise)
                load[low] *= len(fresh)
                load[high] *= len(fresh)
                options = [_both(a, b) for a in known for b in fresh] if known else fresh
                links.setdefault(low, {})[high] = links.setdefault(high, {})[low] = options
        return links

    def _random_pairs(self) -> list[tuple[int, int]]:
        """From each market, or each piece of a large one, a bid that holds units and a rival, in bidder order."""
        bidder, quantity, bits = self.bidder, self.quantity, self.random.getrandbits
        pairs = []
        for market in self.markets:
            pieces = len(market) // LARGE_MARKET + 1
            if pieces > 1:
                self.random.shuffle(market)
            for start in range(pieces):
                piece = market[start::pieces]
                if holders := [bid for bid in piece if quantity[bid]]:
                    one, other = holders[bits(PRECISION) % len(holders)], piece[bits(PRECISION) % (len(piece) - 1)]
                    other = piece[-1] if other == one else other
                    pairs.append((one, other) if bidder[one] < bidder[other] else (other, one))
        self.random.shuffle(pairs)
        return pairs

    def _options(self, one: int, other: int, noise: int) -> list[Option]:
        """Do nothing, or move some units either way between two bids on one item."""
        bits, quantity, cap = self.random.getrandbits, self.quantity, self.cap
        options = [NO_TRADE]
        for giver, taker, sign in (one, other, 1), (other, one, -1):
            if units := min(quantity[giver], cap[taker] - quantity[taker]):
                if units > 1:
                    units = min(units, self._few_units())
                changes = -sign * units * self.price[one], sign * units * self.price[other]
                bonus = noise * (bits(NOISE_BITS) - bits(NOISE_BITS)) >> NOISE_BITS
                options.append(Option(changes, bonus, ((giver, taker, units),)))
        return options

    def _few_units(self) -> int:
        """From 1 to 8, and 1 about half the time: small trades fit a budget most often."""
        extra, halvings = self.random.getrandbits(3), self.random.getrandbits(2)
        return 1 + (extra >> halvings)


def _both(a: Option, b: Option) -> Option:
    changes = a.changes[0] + b.changes[0], a.changes[1] + b.changes[1]
    return Option(changes, a.bonus + b.bonus, a.trades + b.trades)


def _unit_of_money(program: Program) -> fmpq:
    coarse = max(program.price, default=ONE) / 2**PRICE_BITS
    grid = program.grid
    return max(coarse, grid / STEPS_PER_GRID) if grid else coarse or ONE
