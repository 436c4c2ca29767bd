"""The model of a VIPR file, and the rows that are derived from it.

The model has an integer x for each bid, and y_i for what bidder i pays, in grid steps: y_i <= D_i, and
y_i <= sum_j b_ij x_ij, which is an equation without discounts. Every revenue lies on the grid, so y is an
integer too, and that is what lets VIPR's `rnd` rule round a bound down.
"""

from collections.abc import Generator, Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, TypeVar

from reference.auction import Auction
from verification.certificate import Number
from verification.checker import Ledger
from verification.numerals import exact

Terms = Sequence[tuple[int, Number]]  # variables with their coefficients, or rows with their multipliers
Result = TypeVar("Result")


class TooLong(Exception):
    """A derivation has passed its size limit."""


class End(NamedTuple):
    """One end of a bid's range, and the row that says so."""

    value: int
    row: int


class Claim(NamedTuple):
    """terms <= bound, as a sum of rows. With no terms and a negative bound, it says that the assumptions clash."""

    terms: Terms
    bound: Number
    reasons: Terms

    @property
    def is_absurd(self) -> bool:
        return not self.terms and self.bound < 0


class Rows:
    def __init__(self, auction: Auction, grid: Fraction | None) -> None:
        self.auction, self.ledger = auction, (ledger := Ledger(auction, grid))
        self.lines: list[str] = []
        self.room: int | None = None  # the characters that may still be derived, if there is a limit
        self.prices = [price if cap else 0 for price, cap in zip(ledger.prices, ledger.caps, strict=True)]
        self.bids_on: list[list[int]] = [[] for _ in auction.items]
        for bid, j in enumerate(auction.bid_item):
            self.bids_on[j].append(bid)
        self.ranges = [
            (End(0, self._add(f"low_{k} G 0 1 {k} 1")), End(cap, self._add(f"cap_{k} L {exact(cap)} 1 {k} 1")))
            for k, cap in enumerate(ledger.caps)
        ]
        self.budget = [
            self._add(f"budget_{i} L {exact(budget)} 1 {self.payment(i)} 1") for i, budget in enumerate(ledger.budgets)
        ]
        self.bounds, sense = len(self.lines), "L" if auction.discounts else "E"
        self.value = [
            self._add(f"value_{i} {sense} 0 {sparse([(self.payment(i), 1), *((k, -self.prices[k]) for k in bids)])}")
            for i, bids in enumerate(ledger.bids_of)
        ]
        self.stock = [
            self._add(f"stock_{j} L {exact(auction.stock[j])} {sparse((k, 1) for k in bids)}")
            for j, bids in enumerate(self.bids_on)
        ]
        self.constraints = len(self.lines)

    def payment(self, bidder: int) -> int:
        """The variable y_i."""
        return len(self.prices) + bidder

    def assume(self, bid: int, sense: str, value: int) -> End:
        return End(value, self._derive("assume", f"{sense} {exact(value)} 1 {bid} 1", "asm"))

    def row_of(self, claim: Claim) -> int:
        return self.stated(claim).reasons[0][0]

    def stated(self, claim: Claim) -> Claim:
        """The same claim, with one row as its reason."""
        if len(claim.reasons) == 1 and claim.reasons[0][1] == 1:
            return claim
        return self._claim("sum", claim.terms, claim.bound, f"lin {sparse(claim.reasons)}")

    def rounded(self, claim: Claim) -> Claim:
        """For a sum of payments."""
        if (bound := self.ledger.round_down(claim.bound)) == claim.bound:
            return self.stated(claim)
        return self._claim("round", claim.terms, bound, f"rnd {sparse(claim.reasons)}")

    def join(self, fewer: Claim, at_most: End, more: Claim, at_least: End) -> Claim:
        """What holds on both sides of a split."""
        weaker = max(fewer, more, key=lambda claim: (not claim.is_absurd, claim.bound))
        reason = f"uns {self.row_of(fewer)} {at_most.row} {self.row_of(more)} {at_least.row}"
        return self._claim("join", weaker.terms, weaker.bound, reason)

    def _claim(self, name: str, terms: Terms, bound: Number, reason: str) -> Claim:
        return Claim(terms, bound, [(self._derive(name, f"L {exact(bound)} {sparse(terms)}", reason), 1)])

    def _derive(self, name: str, constraint: str, reason: str) -> int:
        if self.room is not None:
            self.room -= len(constraint) + len(reason)
            if self.room < 0:
                raise TooLong
        return self._add(f"{name}_{len(self.lines)} {constraint} {{ {reason} }} -1")

    def _add(self, line: str) -> int:
        self.lines.append(line + "\n")
        return len(self.lines) - 1


def sparse(terms: Iterable[tuple[int, Number]]) -> str:
    pairs = [f"{index} {exact(value)}" for index, value in terms if value]
    return " ".join([str(len(pairs)), *pairs])


def unwound(call: Generator[Any, Any, Result]) -> Result:
    """Run a generator that yields its recursive calls and is sent their results, so that depth needs no stack."""
    waiting, result = [call], None
    while True:
        try:
            waiting.append(waiting[-1].send(result))
            result = None
        except StopIteration as finished:
            waiting.pop()
            if not waiting:
                return finished.value  # type: ignore[no-any-return]
            result = finished.value
