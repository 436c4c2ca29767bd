"""Chord rounding: an allocation that earns at least (1 - beta/4) of LP1, where beta = max price/budget.

The fractional parts of the optimum become a circulation: from a hub to each bidder, down a chain that
sheds its bids from the cheapest to the dearest, to the items and back to the hub. An arc of the chain
carries the count won among the bidder's dearest bids. Every arc is rounded to its floor or its ceiling.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, count, pairwise

from flint import fmpq

from reference.cycles import cycles
from reference.program import Program
from reference.rational import ZERO, fractional_part, is_whole

HUB = -1


@dataclass(slots=True)
class Arc:
    tail: int
    flow: fmpq
    gain: fmpq  # in the sum of the chords, per unit of flow


Network = dict[int, dict[int, Arc]]  # node -> neighbour -> arc, for the arcs whose flow is not whole
Slope = Callable[[Sequence[fmpq], Sequence[fmpq], fmpq, fmpq], fmpq]  # with the arguments of `chord_slope`


def chord_rounding(program: Program, optimum: Mapping[int, fmpq]) -> dict[int, int]:
    return round_circulation(program, optimum, chord_slope)


def round_circulation(program: Program, optimum: Mapping[int, fmpq], slope_of: Slope) -> dict[int, int]:
    """Round every arc, without lowering the sum over the bidders of slope * spend."""
    quantities = {bid: int(amount.floor()) for bid, amount in optimum.items()}
    parts = {bid: fractional_part(amount) for bid, amount in optimum.items() if not is_whole(amount)}
    network, arc_of = _circulation(program, parts, program.spend(quantities), slope_of)
    for cycle in cycles(network):
        _push_round(network, cycle)
    for bid, arc in arc_of.items():
        quantities[bid] += int(arc.flow.floor())
    return {bid: quantity for bid, quantity in sorted(quantities.items()) if quantity}


def chord_slope(prices: Sequence[fmpq], counts: Sequence[fmpq], spent: fmpq, budget: fmpq) -> fmpq:
    """The slope of min(value, budget) from L, with every count at its floor, to H, at its ceiling."""
    low = high = spent
    for (price, next_price), won in zip(pairwise([*prices, ZERO]), counts, strict=True):
        low += (price - next_price) * won.floor()
        high += (price - next_price) * won.ceil()
    return (min(high, budget) - min(low, budget)) / (high - low) if high > low else ZERO


def _circulation(
    program: Program, parts: Mapping[int, fmpq], spent: Sequence[fmpq], slope_of: Slope
) -> tuple[Network, dict[int, Arc]]:
    network: Network = {HUB: {}}

    def connect(tail: int, head: int, flow: fmpq, gain: fmpq = ZERO) -> Arc:
        arc = Arc(tail, flow, gain)
        if not is_whole(flow):
            network.setdefault(tail, {})[head] = network.setdefault(head, {})[tail] = arc
        return arc

    bids_of: dict[int, list[int]] = {}
    sold: dict[int, fmpq] = {}
    for bid, part in parts.items():
        bids_of.setdefault(program.bidder[bid], []).append(bid)
        sold[program.item[bid]] = sold.get(program.item[bid], ZERO) + part
    arc_of = {}
    fresh_nodes = count(len(program.limit))
    for bidder, bids in bids_of.items():
        bids.sort(key=program.price.__getitem__, reverse=True)
        prices = [program.price[bid] for bid in bids]
        counts = list(accumulate(parts[bid] for bid in bids))
        slope = slope_of(prices, counts, spent[bidder], program.limit[bidder])
        chain = [next(fresh_nodes) for _ in bids]
        for bid, won, (node, feeder) in zip(bids, counts, pairwise([*chain, HUB]), strict=True):
            connect(feeder, node, won)
            arc_of[bid] = connect(node, program.item[bid], parts[bid], slope * program.price[bid])
    for item, flow in sold.items():
        connect(item, HUB, flow)
    return network, arc_of


def _push_round(network: Network, cycle: Sequence[int]) -> None:
    """Send flow round the cycle, the way that does not lower the sum of the chords, until an arc is whole."""
    steps = [(here, there, network[here][there]) for here, there in pairwise([*cycle, cycle[0]])]
    if sum((arc.gain if arc.tail == here else -arc.gain for here, _, arc in steps), ZERO) < 0:
        steps = [(there, here, arc) for here, there, arc in steps]
    amount = min(fractional_part(-arc.flow if arc.tail == here else arc.flow) for here, _, arc in steps)
    for here, there, arc in steps:
        arc.flow += amount if arc.tail == here else -amount
        if is_whole(arc.flow):
            del network[here][there], network[there][here]
