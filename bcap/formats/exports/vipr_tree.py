"""A certificate's tree in VIPR. Each node derives a bound on what its bidders pay together.

A row that holds for a bidder still holds after more splits. So a leaf starts from the rows that it has, and derives
new ones, latest change first, only until its bound is low enough.
"""

from collections.abc import Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from bcap.formats.exports.vipr_bidder import Bidder
from bcap.formats.exports.vipr_model import Claim, End, Rows, unwound
from verification.certificate import Branch, Duals, Node, Number, Parts, Prices
from verification.checker import Ledger

Derivation = Generator[Any, Claim, Claim]


@dataclass
class _Part:
    """Some bidders, the duals in force for them, and what has been derived at those duals."""

    goal: Number
    duals: Mapping[int, Number | None]
    cost: Mapping[int, Number]
    claims: Mapping[int, dict[int, Claim]]  # by bidder, and then by the last change that it reflects
    sales: Claim | None = None


def derive_tree(rows: Rows, tree: Sequence[Node], root: Duals, goal: Number) -> Claim:
    """A bound on all payments, in grid steps: at most `goal`, if the tree proves that and no bidder is cut short."""
    walk, bidders = _Walk(rows, tree, root), range(len(rows.auction.bidders))
    everyone = _Part(goal, dict.fromkeys(bidders), {}, {i: {} for i in bidders})
    return unwound(walk.subtree(walk.repriced(everyone, root)))


class _Walk:
    def __init__(self, rows: Rows, tree: Sequence[Node], root: Duals) -> None:
        self.rows, self.auction = rows, rows.auction
        self.nodes, self.part_bounds = enumerate(tree), _part_bounds(Ledger(rows.auction, rows.ledger.grid), tree, root)
        self.bidder = {name: i for i, name in enumerate(rows.auction.bidders)}
        self.item = {name: j for j, name in enumerate(rows.auction.items)}
        self.changes = [[0] for _ in self.bidder]  # by bidder, the splits above here that concern it, by number
        self.numbers: Iterator[int] = count(1)

    def subtree(self, part: _Part) -> Derivation:
        k, node = next(self.nodes)
        if isinstance(node, Duals):
            return self._leaf(self.repriced(part, node))
        if isinstance(node, Prices):
            return (yield self.subtree(self.repriced(part, node.prices)))
        if isinstance(node, Branch):
            return (yield self._split(part, node))
        claims = []
        for names, goal in zip(node.parts, self.part_bounds[k], strict=True):
            duals = {i: part.duals[i] for i in map(self.bidder.__getitem__, names)}
            claims.append((yield self.subtree(_Part(goal, duals, {}, {i: {} for i in duals}))))
        return self._sum(part, claims)

    def repriced(self, part: _Part, node: Duals) -> _Part:
        if not (node.bidders or node.items):
            return part
        duals = {self.bidder[name]: a for name, a in node.bidders.items()}
        cost = {self.item[name]: price / self.rows.ledger.unit for name, price in node.items.items()}
        rivals = (self.auction.bid_bidder[bid] for j in cost for bid in self.rows.bids_on[j])
        claims = {**part.claims, **{i: {} for i in (*duals, *rivals) if i in part.duals}}
        return _Part(part.goal, {**part.duals, **duals}, {**part.cost, **cost}, claims)

    def _split(self, part: _Part, node: Branch) -> Derivation:
        rows = self.rows
        low, high = rows.ranges[bid := rows.ledger.bids_by[node.bidder][node.item]]
        at_most, at_least = rows.assume(bid, "L", int(node.at_most)), rows.assume(bid, "G", int(node.at_least))
        rivals = [other for other in rows.bids_on[self.auction.bid_item[bid]] if other != bid]
        fewer = yield self._side(part, bid, (low, at_most), [])
        more = yield self._side(part, bid, (at_least, high), rivals)
        return rows.join(fewer, at_most, more, at_least)

    def _side(self, part: _Part, bid: int, ends: tuple[End, End], rivals: list[int]) -> Derivation:
        before, self.rows.ranges[bid] = self.rows.ranges[bid], ends
        concerned = [self.changes[self.auction.bid_bidder[k]] for k in (*rivals, bid)]
        for changes in concerned:
            changes.append(next(self.numbers))
        claim = yield self.subtree(part)
        for changes in concerned:
            changes.pop()
        self.rows.ranges[bid] = before
        return claim

    def _leaf(self, part: _Part) -> Claim:
        part.sales = self._sales(part) if part.sales is None else self.rows.stated(part.sales)
        claims = {i: self._latest(part, i) for i in part.duals}
        bound = part.sales.bound + sum(claim.bound for claim in claims.values())
        is_absurd = any(claim.is_absurd for claim in claims.values())
        for i in sorted(part.duals, key=lambda i: -self.changes[i][-1]):
            if is_absurd or self.rows.ledger.round_down(bound) <= part.goal:
                break
            if self.changes[i][-1] not in part.claims[i]:
                claim = self._derive(part, i)
                bound, claims[i], is_absurd = bound + claim.bound - claims[i].bound, claim, claim.is_absurd
        return self._sum(part, [part.sales, *claims.values()])

    def _latest(self, part: _Part, i: int) -> Claim:
        """A claim that is used a second time gets a row of its own."""
        known = part.claims[i]
        for change in reversed(self.changes[i]):
            if change in known:
                known[change] = self.rows.stated(known[change])
                return known[change]
        return self._derive(part, i)

    def _derive(self, part: _Part, i: int) -> Claim:
        bidder, a = Bidder(self.rows, i, part.cost), part.duals[i]
        claim = part.claims[i][self.changes[i][-1]] = bidder.by_bundles() if a is None else bidder.by_dual(a)
        return claim

    def _sales(self, part: _Part) -> Claim:
        """The part buys no more than the others leave, at the prices in force."""
        rows = self.rows
        terms, reasons = list[tuple[int, Number]](), list[tuple[int, Number]]()
        bound: Number = 0
        for j, price in part.cost.items():
            if price:
                terms += [(bid, price) for bid in rows.bids_on[j] if self.auction.bid_bidder[bid] in part.duals]
                held = [
                    rows.ranges[bid][0] for bid in rows.bids_on[j] if self.auction.bid_bidder[bid] not in part.duals
                ]
                reasons += [(rows.stock[j], price), *((end.row, -price) for end in held)]
                bound += price * (self.auction.stock[j] - sum(end.value for end in held))
        return Claim(terms, bound, reasons)

    def _sum(self, part: _Part, claims: Sequence[Claim]) -> Claim:
        """The claims add up to a bound on the part's payments, unless one of them says that nothing is here."""
        for claim in claims:
            if claim.is_absurd:
                return self.rows.stated(claim)
        payments = [(self.rows.payment(i), 1) for i in part.duals]
        reasons: dict[int, Number] = {}
        for claim in claims:
            for row, multiplier in claim.reasons:
                reasons[row] = reasons[row] + multiplier if row in reasons else multiplier
        return self.rows.rounded(Claim(payments, sum(claim.bound for claim in claims), list(reasons.items())))


def _part_bounds(ledger: Ledger, tree: Sequence[Node], root: Duals) -> dict[int, list[Number]]:
    """For each node that makes parts, the checker's bound on each of them, in grid steps."""
    if not any(isinstance(node, Parts) for node in tree):
        return {}
    leaves = [ledger.round_down(bound / ledger.unit) for bound, _ in ledger.leaf_bounds(tree, root)]
    below: list[Number] = []
    found = {}
    for k, node in reversed(list(enumerate(tree))):
        if isinstance(node, Duals):
            below.append(leaves.pop())
        elif isinstance(node, Branch):
            below.append(max(below.pop(), below.pop()))
        elif isinstance(node, Parts):
            found[k] = [below.pop() for _ in node.parts]
            below.append(sum(found[k]))
    return found
