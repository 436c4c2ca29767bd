"""An auction and a certificate as the `listing` and the `certificate` of Certificate.v, in some notation.

Both routes to the proved checker trust this file. Bidders and items are numbered from 1, in the auction's order. A
name that is not in the auction gets the next number, so that the proved checker is the one to reject it.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

from verification.certificate import (
    AuctionData,
    Award,
    Branch,
    Certificate,
    Duals,
    Node,
    Number,
    Prices,
    has_discounts,
)


class Notation(Protocol):
    def integer(self, value: int) -> str: ...
    def rational(self, value: Number) -> str: ...
    def listed(self, entries: Sequence[str]) -> str: ...
    def applied(self, constructor: str, *arguments: str) -> str: ...


class Terms:
    def __init__(self, auction: AuctionData, notation: Notation) -> None:
        self.auction, self.write = auction, notation
        self.bidder, self.item = self._numbered(auction.bidders), self._numbered(auction.items)

    def listing(self) -> dict[str, str]:
        """The fields of the record, in order."""
        auction, write, items = self.auction, self.write, [self.item[name] for name in self.auction.items]
        rows: list[list[str]] = [[] for _ in auction.bidders]
        for i, j, price, cap in zip(auction.bid_bidder, auction.bid_item, auction.prices, auction.caps, strict=True):
            rows[i].append(write.applied("bid_on", items[j], write.rational(price), write.integer(cap)))
        stock = zip(items, map(write.integer, auction.stock), strict=True)
        bids = zip(map(self.bidder.__getitem__, auction.bidders), map(write.listed, rows), strict=True)
        return {
            "budgets": self._figures(self.bidder, zip(auction.bidders, auction.budgets, strict=True)),
            "stocks": write.listed([write.applied("stock_of", *entry) for entry in stock]),
            "bids": write.listed([write.applied("row_of", *entry) for entry in bids]),
        }

    def certificate(self, certificate: Certificate) -> dict[str, str]:
        """The payment rule is the auction's own, whichever the certificate names."""
        write = self.write
        return {
            "discounts": write.applied("true" if has_discounts(self.auction) else "false"),
            "quantities": self._awards(certificate.allocation),
            "payments": self._figures(self.bidder, certificate.payments.items()),
            "earned": write.rational(certificate.revenue),
            "lp_bound": write.rational(certificate.lp_bound),
            "upper_bound": write.rational(certificate.upper_bound),
            "lp_duals": self._duals(certificate.duals),
            "lp_solution": self._awards(certificate.lp_solution),
            "grid": self._optional(certificate.grid),
            "tree": write.listed(list(map(self._node, certificate.tree))),
        }

    def _node(self, node: Node) -> str:
        write = self.write
        if isinstance(node, Duals):
            return write.applied("Leaf", self._duals(node))
        if isinstance(node, Prices):
            return write.applied("Prices", self._duals(node.prices))
        if isinstance(node, Branch):
            ends = write.rational(node.at_most), write.rational(node.at_least)
            return write.applied("split_on", self.bidder[node.bidder], self.item[node.item], *ends)
        parts = [write.listed([write.applied("numbered", self.bidder[name]) for name in part]) for part in node.parts]
        return write.applied("Parts", write.listed(parts))

    def _duals(self, duals: Duals) -> str:
        write = self.write
        bidders = [write.applied("dual_for", self.bidder[name], self._optional(a)) for name, a in duals.bidders.items()]
        return write.applied("Duals", write.listed(bidders), self._figures(self.item, duals.items.items()))

    def _awards(self, awards: Sequence[Award]) -> str:
        rows = defaultdict(list)
        for bidder, item, quantity in awards:
            rows[self.bidder[bidder]].append((item, quantity))
        return self.write.listed(
            [self.write.applied("row_of", i, self._figures(self.item, row)) for i, row in rows.items()]
        )

    def _figures(self, ids: Mapping[str, str], figures: Iterable[tuple[str, Number]]) -> str:
        write = self.write
        return write.listed([write.applied("figure", ids[name], write.rational(value)) for name, value in figures])

    def _optional(self, value: Number | None) -> str:
        return self.write.applied("None") if value is None else self.write.applied("Some", self.write.rational(value))

    def _numbered(self, names: Sequence[str]) -> Mapping[str, str]:
        stranger = self.write.integer(len(names) + 1)
        return defaultdict(lambda: stranger, {name: self.write.integer(k) for k, name in enumerate(names, 1)})
