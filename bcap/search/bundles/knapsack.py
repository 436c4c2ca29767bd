"""One bidder's best bundle at given prices, in integers.

The method is that of Proposition H, which the checker has in code of its own. This one also remembers the bundle.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from bcap.search.bundles.market import Bundle, Offer

SCALE = 10**6  # prices are whole millionths of a grid step, and a linear bound's 1 - a whole millionths of 1
OVERHEAD, PER_OFFER = 10, 2  # what starting costs, counted in steps; a step takes about a microsecond


class Choice(NamedTuple):
    surplus: int  # payment less cost, in millionths
    bundle: Bundle
    steps: int
    keep: int  # the pivot's cost over its price, which is 1 - a, in millionths


def best_bundle(
    budget: int,
    offers: Sequence[Offer],
    prices: Mapping[int, int],
    discounts: bool,
    most_steps: int,
    reach: int | None = None,
) -> Choice | None:
    """None if finding it would take more than `most_steps`.

    With `reach`, no bid moves further than that from the greedy bundle: quicker, but it proves nothing.
    """
    bits = 2 * budget.bit_length() + 64
    gainful = sorted(
        [
            ((charge << bits) // price, bid, price, charge, units)
            for bid, item, price, units, _ in offers
            if (charge := prices[item]) < price * SCALE
        ]
    )
    spend, cost, steps = 0, 0, OVERHEAD + PER_OFFER * len(offers)
    for pivot, (_, _, price, charge, units) in enumerate(gainful):
        if spend + price * units > budget:
            return _around(budget, spend, cost, gainful, pivot, discounts, steps, most_steps, reach)
        spend += price * units
        cost += charge * units
    return Choice(spend * SCALE - cost, tuple(sorted([(entry[1], entry[4]) for entry in gainful])), steps, SCALE)


def _around(
    budget: int,
    spend: int,
    cost: int,
    gainful: Sequence[tuple[int, ...]],
    pivot: int,
    discounts: bool,
    steps: int,
    most_steps: int,
    reach: int | None,
) -> Choice | None:
    _, pivot_bid, price, charge, units = gainful[pivot]
    margin, full = price * SCALE - charge, budget * SCALE
    best, best_count, best_mask = -1, 0, 0
    changes = _changes(gainful, pivot, reach)
    bundles: dict[int, tuple[int, int]] = {}  # spend -> (cost, the changes made, as bits)
    fresh = {spend: (cost, 0)}
    for k in range(len(changes) + 1):
        for spend, (cost, mask) in fresh.items():
            fit = (budget - spend) // price
            if fit >= 0:
                count = fit if fit < units else units
                if (surplus := spend * SCALE + count * margin - cost) > best:
                    best, best_count, best_mask = surplus, count, mask
            if discounts and fit < units:
                count = fit + 1 if fit >= 0 else 0
                if (surplus := full - cost - charge * count) > best:
                    best, best_count, best_mask = surplus, count, mask
        if k == len(changes):
            break
        loss, more_spend, more_cost, _, _ = changes[k]
        bundles.update(fresh)
        needed = price * (best - full) + charge * budget + loss
        bundles = {spend: state for spend, state in bundles.items() if charge * spend - price * state[0] > needed}
        if not bundles:
            break
        if (steps := steps + len(bundles)) > most_steps:
            return None
        fresh, bit = {}, 1 << k
        for spend, (cost, mask) in bundles.items():
            known = bundles.get(spend + more_spend)
            if known is None or known[0] > cost + more_cost:
                fresh[spend + more_spend] = cost + more_cost, mask | bit
    counts = {entry[1]: entry[4] for entry in gainful[:pivot]}
    counts[pivot_bid] = best_count
    for k in range(best_mask.bit_length()):
        if best_mask >> k & 1:
            counts[changes[k][3]] = counts.get(changes[k][3], 0) + changes[k][4]
    return Choice(best, tuple(sorted([pair for pair in counts.items() if pair[1]])), steps, charge // price)


def _changes(gainful: Sequence[tuple[int, ...]], pivot: int, reach: int | None) -> list[tuple[int, int, int, int, int]]:
    """(loss, spend, cost, bid, units) of each lot that could be given back or taken, the least loss first."""
    _, _, pivot_price, pivot_charge, _ = gainful[pivot]
    changes = []
    for k, (_, bid, price, charge, units) in enumerate(gainful):
        if k != pivot:
            sign, lot, loss = 1 if k > pivot else -1, 1, charge * pivot_price - price * pivot_charge
            units = reach if reach and units > reach else units
            while units:
                count = sign * (lot if lot < units else units)
                changes.append((count * loss, count * price, count * charge, bid, count))
                units -= count * sign
                lot *= 2
    changes.sort()
    return changes
