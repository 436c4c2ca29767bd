"""Allocations from bundles: rounding a mixture at once, or diving, which settles a few bidders at a time."""

from collections.abc import Iterable, Mapping
from math import floor
from typing import NamedTuple

from bcap.search.bundles.market import Bundle, Column, Market
from bcap.search.bundles.master import improve_prices, repriced
from bcap.search.bundles.mixture import NEGLIGIBLE, Mixture
from bcap.search.bundles.pricing import Pricer

DIVE_SHARE = 0.15  # of the bidders are settled in each step
DIVE_ROUNDS = 8  # of column generation after each step of a dive; the prices need not be perfect


class Allocation(NamedTuple):
    revenue: int  # in grid steps
    quantities: Mapping[int, int]  # by bid, lows included


def filled(market: Market, columns: Iterable[Column]) -> Allocation:
    """Each bidder in turn gets as much of its first bundle as there is. Then those with money left buy what is."""
    item, price, left = market.program.item, market.price, dict(market.supply)
    unspent = {i: bidder.budget for i, bidder in market.live.items()}
    units: dict[int, int] = {}
    revenue, served = market.paid, set()

    def award(i: int, bid: int, wanted: int) -> int:
        if (more := min(wanted, left[item[bid]], market.useful(unspent[i], price[bid]))) <= 0:
            return 0
        units[bid] = units.get(bid, 0) + more
        left[item[bid]] -= more
        payment = min(unspent[i], more * price[bid])
        unspent[i] -= payment
        return payment

    for i, bundle in columns:
        if i not in served:
            served.add(i)
            revenue += sum([award(i, bid, floor(wanted)) for bid, wanted in bundle])
    offers = [
        (i, offer) for i, bidder in market.live.items() if unspent[i] for offer in bidder.offers if left[offer.item]
    ]
    for i, offer in sorted(offers, key=lambda pair: -min(pair[1].price, unspent[pair[0]])):
        revenue += award(i, offer.bid, offer.units - units.get(offer.bid, 0))
    return Allocation(revenue, {**market.won, **{bid: market.won.get(bid, 0) + n for bid, n in units.items()}})


def rounded(market: Market, mixture: Mixture) -> Allocation:
    """The heaviest bundles first, or else the mixture's whole units, which is as good as it if they are all."""
    amounts = mixture.amounts()
    whole = [
        (i, tuple([(o.bid, floor(amounts[o.bid] + 10 * NEGLIGIBLE)) for o in bidder.offers if o.bid in amounts]))
        for i, bidder in market.live.items()
    ]
    return max(
        filled(market, mixture.heaviest_first()), filled(market, whole), key=lambda allocation: allocation.revenue
    )


def dive(market: Market, pricer: Pricer, mixture: Mixture, to_beat: int) -> Allocation:
    """Settle the surest bidders, price the rest again, and so on, while that might earn more than `to_beat`."""
    best = rounded(market, mixture)
    while mixture.quote.steps > (least := max(to_beat, best.revenue)) and pricer.limit.go_on():
        rest = _settled(market, mixture.heaviest_first(), max(1, int(DIVE_SHARE * len(market.live))))
        if not 0 < len(rest.live) < len(market.live):
            break
        market, mixture = (
            rest,
            improve_prices(rest, pricer, repriced(rest, pricer, market, mixture), least, DIVE_ROUNDS),
        )
        best = max(best, rounded(market, mixture), key=lambda allocation: allocation.revenue)
    return best


def _settled(market: Market, columns: Iterable[Column], most: int) -> Market:
    """The market after up to `most` bidders have taken their first bundle that is still there."""
    item, left = market.program.item, dict(market.supply)
    taken: dict[int, Bundle] = {}
    for i, bundle in columns:
        whole = tuple([(bid, floor(units)) for bid, units in bundle])
        if i not in taken and all(units <= left[item[bid]] for bid, units in whole):
            taken[i] = whole
            for bid, units in whole:
                left[item[bid]] -= units
            if len(taken) == most:
                break
    return market.narrowed({bid: ends for i in taken for bid, ends in market.settling(i, taken[i]).items()}) or market
