"""A certificate as a VIPR 1.0 proof that the optimum lies between its revenue and its upper bound.

The model has an integer x for each bid, and y_i for what bidder i pays, in grid steps:
y_i <= D_i and y_i <= sum_j b_ij x_ij, with prices clipped. Every revenue lies on the grid, so y is an
integer too, and that is what lets VIPR's `rnd` rule round a bound down.
"""

from collections.abc import Iterable, Iterator, Mapping

from bcap.formats.exports.model import bid_variables, legend
from reference.auction import Auction
from verification.certificate import Branch, Certificate, Duals, Number
from verification.checker import Ledger
from verification.numerals import exact

Ranges = Mapping[int, tuple[int, int]]  # bid -> the rows that now hold it from below and above


def vipr_text(auction: Auction, certificate: Certificate) -> Iterator[str]:
    """The certificate must have been checked."""
    proof = _Proof(auction, certificate)
    bids, bidders = len(auction.prices), range(len(auction.bidders))
    integers = range(bids + len(bidders) if certificate.grid else bids)
    yield "% A budget-constrained auction, with prices clipped to budgets.\n"
    yield "% x_i_j is the quantity of item j that bidder i wins.\n"
    yield f"% y_i is what bidder i pays, in units of {exact(proof.unit)}.\n"
    yield from (f"% {line}\n" for line in legend(auction))
    yield f"VER 1.0\nVAR {bids + len(bidders)}\n"
    yield from (f"{name}\n" for name in (*bid_variables(auction), *(f"y_{i}" for i in bidders)))
    yield f"INT {len(integers)}\n{' '.join(map(str, integers))}\n"
    yield f"OBJ max\n{_sparse((bids + i, proof.unit) for i in bidders)}\n"
    yield f"CON {proof.constraints} {proof.first_value_row}\n"
    yield from proof.rows[: proof.constraints]
    yield f"RTP range {exact(certificate.revenue)} {exact(certificate.upper_bound)}\n"
    won = [(proof.bids_by[bidder][item], quantity) for bidder, item, quantity in certificate.allocation]
    paid = [(bids + i, certificate.payments[auction.bidders[i]] / proof.unit) for i in bidders]
    yield f"SOL 1\nallocation {_sparse(won + paid)}\n"
    yield f"DER {len(proof.rows) - proof.constraints}\n"
    yield from proof.rows[proof.constraints :]


class _Proof:
    def __init__(self, auction: Auction, certificate: Certificate) -> None:
        self.auction, self.certificate = auction, certificate
        ledger = Ledger(auction, certificate.grid)
        self.unit, self.prices, self.bids_by = ledger.unit, ledger.prices, ledger.bids_by
        self.rows: list[str] = []
        bids = len(self.prices)
        self.ranges = [
            (self._bound(f"low_{k}", k, "G", 0), self._bound(f"cap_{k}", k, "L", cap))
            for k, cap in enumerate(auction.caps)
        ]
        self.first_budget_row = len(self.rows)
        for i, budget in enumerate(ledger.budgets):
            self._bound(f"budget_{i}", bids + i, "L", budget)
        self.first_value_row = len(self.rows)
        value: list[list[tuple[int, Number]]] = [[(bids + i, 1)] for i in range(len(auction.bidders))]
        sold: list[list[tuple[int, Number]]] = [[] for _ in auction.items]
        for k, (i, j) in enumerate(zip(auction.bid_bidder, auction.bid_item, strict=True)):
            value[i].append((k, -self.prices[k]))
            sold[j].append((k, 1))
        for i, terms in enumerate(value):
            self._add(f"value_{i} L 0 {_sparse(terms)}")
        for j, terms in enumerate(sold):
            self._add(f"stock_{j} L {exact(auction.stock[j])} {_sparse(terms)}")
        self.constraints = len(self.rows)
        all_payments = _sparse((bids + i, 1) for i in range(len(auction.bidders)))
        self.claim = f"L {exact(certificate.upper_bound / self.unit)} {all_payments}"
        goal = _sparse([(self._derive_tree(), self.unit)])
        self._add(f"goal L {exact(certificate.upper_bound)} OBJ {{ lin {goal} }} -1")

    def _derive_tree(self) -> int:
        """Derive the claim at each leaf, and join the two sides of each split once both are done."""
        uncovered: list[Ranges] = [{}]
        splits: list[tuple[int, int, list[int]]] = []  # the two assumptions, and the sides that are done
        for node in self.certificate.tree or [self.certificate.duals]:
            ranges = uncovered.pop()
            if isinstance(node, Branch):
                bid = self.bids_by[node.bidder][node.item]
                low, high = ranges.get(bid, self.ranges[bid])
                at_most = self._bound(f"assume_{len(self.rows)}", bid, "L", node.at_most, " { asm } -1")
                at_least = self._bound(f"assume_{len(self.rows)}", bid, "G", node.at_least, " { asm } -1")
                uncovered += [{**ranges, bid: (at_least, high)}, {**ranges, bid: (low, at_most)}]
                splits.append((at_most, at_least, []))
                continue
            row = self._derive_leaf(node, ranges)
            while splits and splits[-1][2]:
                left, right, done = splits.pop()
                row = self._add(f"join_{len(self.rows)} {self.claim} {{ uns {done[0]} {left} {row} {right} }} -1")
            if splits:
                splits[-1][2].append(row)
        return row

    def _derive_leaf(self, leaf: Duals, ranges: Ranges) -> int:
        auction, root = self.auction, self.certificate.duals
        a = [leaf.bidders.get(name, root.bidders[name]) for name in auction.bidders]
        r = [leaf.items.get(name, root.items[name]) / self.unit for name in auction.items]
        multipliers = list(enumerate([*a, *(1 - share for share in a), *r], self.first_budget_row))
        for k, (i, j) in enumerate(zip(auction.bid_bidder, auction.bid_item, strict=True)):
            gain = self.prices[k] * (1 - a[i]) - r[j]
            multipliers.append((ranges.get(k, self.ranges[k])[gain > 0], gain))
        rule = "rnd" if self.certificate.grid and any(value for _, value in multipliers) else "lin"
        return self._add(f"leaf_{len(self.rows)} {self.claim} {{ {rule} {_sparse(multipliers)} }} -1")

    def _bound(self, name: str, variable: int, sense: str, value: Number, reason: str = "") -> int:
        return self._add(f"{name} {sense} {exact(value)} 1 {variable} 1{reason}")

    def _add(self, row: str) -> int:
        self.rows.append(row + "\n")
        return len(self.rows) - 1


def _sparse(terms: Iterable[tuple[int, Number]]) -> str:
    pairs = [f"{index} {exact(value)}" for index, value in terms if value]
    return " ".join([str(len(pairs)), *pairs])
