"""A fractional allocation of bundles, with the prices that go with it."""

from collections.abc import Mapping
from typing import NamedTuple

from bcap.search.bundles.knapsack import SCALE
from bcap.search.bundles.market import Column, Market
from bcap.search.bundles.pricing import Quote

NEGLIGIBLE = 1e-6  # a weight


class Mixture(NamedTuple):
    quote: Quote  # at the best prices found
    weights: Mapping[Column, float]  # of the bundles in use
    columns: list[Column]  # these, and the others that are worth trying again
    box: float  # how far, in grid steps, a price may be expected to move from here

    def amounts(self) -> dict[int, float]:
        """The units of each bid."""
        amounts: dict[int, float] = {}
        for (_, bundle), weight in self.weights.items():
            for bid, units in bundle:
                amounts[bid] = amounts.get(bid, 0) + weight * units
        return amounts

    def heaviest_first(self) -> list[Column]:
        return sorted(self.weights, key=lambda column: -round(self.weights[column], 3))


def unmixed(quote: Quote, box: float) -> Mixture:
    """Each bidder's own choice, whatever the supply."""
    return Mixture(quote, dict.fromkeys(quote.columns(), 1.0), quote.columns(), box)


def loss(market: Market, quote: Quote, column: Column) -> float:
    """How much less the bundle is worth to its bidder than the best one, in millionths."""
    i, bundle = column
    cost = sum(quote.prices[market.program.item[bid]] * units for bid, units in bundle)
    return quote.choices[i].surplus - market.pays(column) * SCALE + cost
