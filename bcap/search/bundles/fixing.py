"""Fixing by cost: cutting off the quantities that would bring the bound down to what is earned already."""

from collections.abc import Iterator
from typing import NamedTuple

from bcap.search.branch import Ranges
from bcap.search.bundles.knapsack import SCALE
from bcap.search.bundles.market import Bidder, Market, Offer
from bcap.search.bundles.pricing import Pricer, Quote

MOST_STEPS = 3000  # for one side. The checker will repeat them, and allows 5,000 for each node.
LEAP = 4  # each try at cutting a long range starts this many times further from the best bundle


class Cut(NamedTuple):
    """A split of which one side is closed at once, by the prices in force."""

    bid: int
    at_most: int
    keeps_more: bool  # the side above `at_most` stays open


def cuts_by_cost(market: Market, pricer: Pricer, quote: Quote, revenue: int) -> tuple[list[Cut], Ranges]:
    """The cuts, and the ranges that they leave. Lows go first, since one that takes an item closes its rivals."""
    slack = quote.bound - (revenue + 1) * SCALE  # a side whose surplus falls by more than this is closed
    left, cuts, ranges = dict(market.supply), list[Cut](), dict[int, tuple[int, int]]()
    for keeps_more in True, False:
        for i, bidder in market.live.items():
            if i in quote.keeps or quote.choices[i].steps > MOST_STEPS or not pricer.limit.go_on():
                continue
            held, needed = dict(quote.choices[i].bundle), quote.choices[i].surplus - slack
            for offer in bidder.offers:
                units, base = held.get(offer.bid, 0), market.won.get(offer.bid, 0)
                low, high = ranges.get(offer.bid, (base, base + offer.room))
                most = min(offer.units, low - base + left[offer.item])
                for edge in _edges(units, -1, -1) if keeps_more else _edges(units, 1, most + 1):
                    if keeps_more and edge + 1 > most:
                        continue
                    side = (0, edge) if keeps_more else (edge, offer.units)
                    if _falls_short(market, pricer, quote, bidder, offer, side, needed):
                        cuts.append(Cut(offer.bid, base + edge - (not keeps_more), keeps_more))
                        ranges[offer.bid] = (base + edge + 1, high) if keeps_more else (low, base + edge - 1)
                        left[offer.item] -= ranges[offer.bid][0] - low
                        break
    return cuts, ranges


def _edges(start: int, direction: int, stop: int) -> Iterator[int]:
    """Quantities ever further from `start` and short of `stop`, where a side might begin."""
    distance = 1
    while distance < (stop - start) * direction:
        yield start + distance * direction
        distance *= LEAP


def _falls_short(
    market: Market, pricer: Pricer, quote: Quote, bidder: Bidder, offer: Offer, side: tuple[int, int], needed: int
) -> bool:
    """Is the surplus of every bundle with the offer's units in `side` below `needed`?"""
    low, high = side
    if (payment := market.payment(low * offer.price, bidder.budget)) is None:
        return True
    offers = [other for other in bidder.offers if other is not offer]
    if high > low:
        offers.append(Offer(offer.bid, offer.item, offer.price, high - low, high - low))
    needed -= payment * SCALE - low * quote.prices[offer.item]
    choice = pricer.search(bidder.budget - payment, offers, quote.prices, market.program.discounts, MOST_STEPS)
    return choice is not None and choice.surplus < needed
