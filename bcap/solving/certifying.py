"""Putting the solver's numbers into a certificate, under the auction's names."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from bcap.search.branch import BranchAndBound, Split
from bcap.search.tidy import without_gifts
from reference.auction import Auction
from reference.lp.simplex import Optimum
from reference.program import Program
from reference.rational import to_fraction, to_fractions, total
from verification.certificate import Award, Better, Branch, Certificate, Duals, Node, Number, digest


class Proof(NamedTuple):
    bound: fmpq
    tree: Sequence[Node]


def branching_proof(auction: Auction, optimum: Optimum, search: BranchAndBound) -> Proof:
    return Proof(search.bound, [_node(auction, optimum.duals, node) for node in search.proof()])


def build_certificate(
    auction: Auction,
    program: Program,
    optimum: Optimum,
    method: str,
    quantities: Mapping[int, int],
    proof: Proof | None = None,
    best: Mapping[int, int] | None = None,
) -> Certificate:
    """`best` is reported as a better allocation, if it is one."""
    payments, grid = program.payments(quantities), program.grid
    revenue = total(payments)
    better = None
    if best is not None and best is not quantities and (most := program.revenue(best)) > revenue:
        better = Better(_awards(auction, without_gifts(program, best).items()), to_fraction(most))
    amounts = ((bid, _plain(amount)) for bid, amount in optimum.amounts.items())
    return Certificate(
        auction_digest=digest(auction),
        method=method,
        allocation=_awards(auction, quantities.items()),
        payments=dict(zip(auction.bidders, to_fractions(payments), strict=True)),
        revenue=to_fraction(revenue),
        lp_bound=to_fraction(optimum.value),
        upper_bound=to_fraction(proof.bound if proof else program.round_down(optimum.value)),
        duals=_duals(auction, dict(enumerate(optimum.duals))),
        lp_solution=_awards(auction, amounts),
        grid=None if grid is None else to_fraction(grid),
        tree=tuple(proof.tree) if proof else (),
        better=better,
        discounts=auction.discounts,
    )


def named_split(auction: Auction, split: Split) -> Branch:
    bid = auction.bid(split.bid)
    return Branch(bid.bidder, bid.item, split.at_most, split.at_most + 1)


def _plain(amount: fmpq) -> Number:
    top, bottom = int(amount.p), int(amount.q)
    return top if bottom == 1 else Fraction(top, bottom)


def _awards(auction: Auction, quantities: Iterable[tuple[int, Number]]) -> tuple[Award, ...]:
    return tuple(
        Award(auction.bidders[auction.bid_bidder[bid]], auction.items[auction.bid_item[bid]], quantity)
        for bid, quantity in sorted(quantities)
        if quantity
    )


def _duals(auction: Auction, by_vertex: Mapping[int, fmpq | None]) -> Duals:
    count = len(auction.bidders)
    known = {v: dual for v, dual in by_vertex.items() if dual is not None}
    values = dict(zip(known, to_fractions(known.values()), strict=True))
    return Duals(
        {auction.bidders[v]: values.get(v) for v in by_vertex if v < count},
        {auction.items[v - count]: dual for v, dual in values.items() if v >= count},
    )


def _node(auction: Auction, root: Sequence[fmpq], node: Split | Sequence[fmpq | None]) -> Branch | Duals:
    if isinstance(node, Split):
        return named_split(auction, node)
    return _duals(auction, {v: dual for v, dual in enumerate(node) if dual != root[v]})
