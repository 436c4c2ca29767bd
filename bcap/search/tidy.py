"""Rounding by the auction's payment rule, and taking back the units that earn nothing."""

from collections.abc import Mapping

from flint import fmpq

from reference.chord import chord_rounding
from reference.program import Program
from reference.shmoys_tardos import shmoys_tardos_rounding


def rounded(program: Program, optimum: Mapping[int, fmpq]) -> dict[int, int]:
    return (chord_rounding if program.discounts else shmoys_tardos_rounding)(program, optimum)


def without_gifts(program: Program, quantities: Mapping[int, int]) -> dict[int, int]:
    """The same payments, from an allocation in which taking any one unit back lowers the revenue."""
    kept = {bid: quantity for bid, quantity in quantities.items() if quantity and program.price[bid]}
    for bidder, spent in enumerate(program.spend(kept)):
        if spent > program.limit[bidder]:
            discount = spent - program.limit[bidder]
            won = [bid for bid in program.bids_at[bidder] if bid in kept]
            for bid in sorted(won, key=program.price.__getitem__):  # the bidder keeps what it bid most for
                spare = min(kept[bid], int((discount / program.price[bid]).floor()))
                kept[bid] -= spare
                discount -= spare * program.price[bid]
    return {bid: quantity for bid, quantity in kept.items() if quantity}
