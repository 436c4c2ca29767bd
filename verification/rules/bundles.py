"""Proposition H: the most that one bidder's payment can exceed the cost of a bundle of whole units.

This is a knapsack problem. The units that cost least for their price are taken while they fit the budget; the first
offer that does not fit is the *pivot*. With t its cost over its price, a bundle of spend S and cost C is worth at
most its *ceiling*, D + t (S - D) - C. The greedy bundle has the highest ceiling, the pivot's units do not change it,
and any other change lowers it by a known loss. So only bundles whose ceiling beats the best so far are kept.
"""

from collections.abc import Iterator, Sequence
from math import gcd

from verification.certificate import Number
from verification.rules.payment import PaymentRule
from verification.rules.verdicts import TooMuchWork
from verification.rules.work import STEPS_PER_BUNDLE, Allowance, words

Offer = tuple[int, int, int]  # a unit's price and its cost, and how many may be taken


def best_surplus(
    rule: PaymentRule, budget: int, spend: int, offers: Sequence[Offer], allowance: Allowance
) -> Number | None:
    """The most of payment less cost, on top of `spend` that is already won. None if no bundle is allowed."""
    if spend > budget:
        return rule.payment(spend, budget)
    gainful = [offer for offer in offers if offer[1] < offer[0]]
    bits = 2 * max(gainful, default=(0,))[0].bit_length()  # enough to tell any two ratios apart
    gainful.sort(key=lambda offer: (offer[1] << bits) // offer[0])
    cost = 0
    for pivot, (price, charge, units) in enumerate(gainful):
        if spend + price * units > budget:
            return _around(rule, budget, spend, cost, gainful, pivot, allowance)
        spend, cost = spend + price * units, cost + charge * units
    return spend - cost


def _around(
    rule: PaymentRule, budget: int, spend: int, cost: int, offers: Sequence[Offer], pivot: int, allowance: Allowance
) -> Number:
    """Starts from the greedy bundle's spend and cost, without the pivot's units. Ceilings are times its price."""
    price, charge, units = offers[pivot]
    # The least cost of each spend, in coins. Else a dual's denominator could give every spend the same hash.
    coin = gcd(spend, *(offer[0] for offer in offers))
    bundles = {spend // coin: cost}

    def best_of(found: dict[int, int], best: Number) -> Number:
        """Surplus rises with the pivot's units while they fit, and falls after the first that does not."""
        for coins, cost in found.items():
            spend = coins * coin
            fit = (budget - spend) // price
            for count in (0,) if fit < 0 else (units,) if fit >= units else (fit, fit + 1):
                paid = rule.payment(spend + price * count, budget)
                if paid is not None and paid - cost - charge * count > best:
                    best = paid - cost - charge * count
        return best

    best, steps, weight = best_of(bundles, 0), 0, words(budget) ** 2
    allowance.spend(weight * sum(offer[2].bit_length() for offer in offers))  # for listing the changes
    for loss, more_spend, more_cost in sorted(_changes(offers, pivot)):
        needed = price * (best - budget) + charge * budget + loss  # every later change loses at least as much
        bundles = {coins: cost for coins, cost in bundles.items() if charge * coin * coins - price * cost > needed}
        if not bundles:
            break
        allowance.spend(weight * len(bundles))
        if (steps := steps + weight * len(bundles)) > STEPS_PER_BUNDLE:
            raise TooMuchWork(f"one bidder's bundles take more than the limit of {STEPS_PER_BUNDLE:,} steps")
        changed = {coins + more_spend // coin: cost + more_cost for coins, cost in bundles.items()}
        changed = {coins: cost for coins, cost in changed.items() if bundles.get(coins, cost + 1) > cost}
        best = best_of(changed, best)
        bundles.update(changed)
    return best


def _changes(offers: Sequence[Offer], pivot: int) -> Iterator[tuple[int, int, int]]:
    """(loss, spend, cost) of giving back units before the pivot, or taking units after it.

    They come in lots of 1, 2, 4, ... and a rest, from which any number can be made up.
    """
    pivot_price, pivot_charge, _ = offers[pivot]
    for k, (price, charge, units) in enumerate(offers):
        sign, lot = (k > pivot) - (k < pivot), 1
        while sign and units:
            count = sign * min(lot, units)
            yield count * (charge * pivot_price - price * pivot_charge), count * price, count * charge
            units, lot = units - abs(count), 2 * lot
