"""The arithmetic of a path: equations (6) to (8), effective bids and exchange ratios.

Each function takes the prices on the path's edges, in order. They use field operations only, so that the
symbolic checks can run this very code on symbols.
"""

from collections.abc import Sequence
from math import prod

from flint import fmpq


def purchase_rates(prices: Sequence[fmpq]) -> list[fmpq]:
    """The change in each edge's amount when the bidder at the start of the path spends 1 more."""
    rates = [1 / prices[0]]
    for position in range(1, len(prices)):
        if position % 2:  # bidder l + 1 gives up what bidder l bought, which frees e_(l+1) of its money ...
            rates.append(-rates[-1])
        else:  # ... to spend on the next item
            rates.append(rates[-1] * (-prices[position - 1] / prices[position]))
    return rates


def substitution_rates(prices: Sequence[fmpq]) -> list[fmpq]:
    """The same for a path that starts at an item: its first bidder takes 1 off that item to spend onwards."""
    return [-1 / prices[0], *purchase_rates(prices[1:])]


def effective_bid(prices: Sequence[fmpq]) -> fmpq:
    """From a bidder to an item: what the bidder pays for each unit of it, b_kk / e_k (repair 6)."""
    return prod(prices[2::2], start=prices[0]) / prod(prices[1::2])


def exchange_ratio(prices: Sequence[fmpq]) -> fmpq:
    """e(P), from a bidder to a bidder: what the last stops spending when the first spends 1 more."""
    return prices[-1] / effective_bid(prices[:-1])
