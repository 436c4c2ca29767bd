"""The exact bound that a set of prices proves for a market: the same figure that the checker will find."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from bcap.search.bundles.knapsack import SCALE, Choice, best_bundle
from bcap.search.bundles.market import Bidder, Column, Market, Offer

Prices = Mapping[int, int]  # item -> millionths of a grid step
MOST_STEPS = 100_000  # for one bidder: a tenth of what the checker allows, and some 50 ms


class Limit(NamedTuple):
    """When a search must stop. It asks between steps, and tells GLOP how long one step may take."""

    go_on: Callable[[], bool] = lambda: True
    seconds_left: Callable[[], float | None] = lambda: None


class Quote(NamedTuple):
    bound: int  # in millionths
    prices: Prices
    keeps: Mapping[int, int]  # 1 - a in millionths, for the bidders whose bundles are too many to search
    choices: Mapping[int, Choice]

    @property
    def steps(self) -> int:
        """The bound, rounded down to the grid."""
        return self.bound // SCALE

    def columns(self) -> list[Column]:
        return [(i, choice.bundle) for i, choice in self.choices.items()]

    def work(self) -> int:
        """What working it out takes, for the checker as well."""
        return sum(choice.steps for choice in self.choices.values())


class Pricer:
    """It remembers each bidder's last choice, since most prices stay put from one call to the next."""

    def __init__(self, limit: Limit, reach: int | None = None, most_steps: int = MOST_STEPS) -> None:
        """With `reach`, quotes are quicker and prove nothing."""
        self.limit, self.reach, self.most_steps = limit, reach, most_steps
        self.hard: set[int] = set()
        self.last: dict[int, tuple[Bidder, list[int], Choice]] = {}
        self.work = 0  # in steps of a knapsack; budgets of work keep a run without a time limit repeatable

    def quote(self, market: Market, suggested: Prices) -> Quote:
        # A price costs nothing on an item that has run out, and is wasted on one that nobody can use.
        prices = {j: price for j, price in suggested.items() if price and market.supply.get(j) == 0}
        prices.update((j, suggested.get(j, 0)) for j in market.items)
        choices, keeps = {}, {}
        for i, bidder in market.live.items():
            if (choice := self.choose(i, bidder, prices, market.program.discounts)) is None:
                keeps[i], choice = _linear(market, bidder, prices)
            choices[i] = choice
        bound = market.paid * SCALE + sum(market.supply[j] * price for j, price in prices.items())
        return Quote(bound + sum(choice.surplus for choice in choices.values()), prices, keeps, choices)

    def choose(self, i: int, bidder: Bidder, prices: Prices, discounts: bool) -> Choice | None:
        if i in self.hard:
            return None
        charges, last = [prices[offer[1]] for offer in bidder.offers], self.last.get(i)
        self.work += 1
        if last and last[1] == charges and last[0] == bidder:
            return last[2]
        if (choice := self.search(bidder.budget, bidder.offers, prices, discounts, self.most_steps)) is None:
            self.hard.add(i)
            return None
        self.last[i] = bidder, charges, choice
        return choice

    def search(
        self, budget: int, offers: Sequence[Offer], prices: Prices, discounts: bool, most_steps: int
    ) -> Choice | None:
        choice = best_bundle(budget, offers, prices, discounts, most_steps, self.reach)
        self.work += most_steps if choice is None else choice.steps
        return choice


def _linear(market: Market, bidder: Bidder, prices: dict[int, int]) -> tuple[int, Choice]:
    """Proposition B's term, at about the best a, and the greedy bundle with its last unit cut to fit."""
    keep, left, bundle = SCALE, bidder.budget, list[tuple[int, float]]()
    for offer in sorted(bidder.offers, key=lambda offer: prices[offer.item] // offer.price):
        if prices[offer.item] >= offer.price * SCALE:
            break
        if offer.price * offer.room > left:
            keep = prices[offer.item] // offer.price
            bundle.append((offer.bid, left / offer.price))
            break
        left -= offer.price * offer.room
        bundle.append((offer.bid, offer.room))
    for offer in bidder.idle:  # a linear term does not know that an item has run out, so it is priced out of reach
        if not market.supply[offer.item]:
            prices[offer.item] = max(prices.get(offer.item, 0), offer.price * SCALE)
    gains = (
        offer.room * max(0, offer.price * keep - prices.get(offer.item, 0)) for offer in bidder.offers + bidder.idle
    )
    return keep, Choice(bidder.budget * (SCALE - keep) + sum(gains), tuple(sorted(bundle)), len(bidder.offers), keep)  # type: ignore[arg-type]
