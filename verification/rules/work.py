"""The limits on the work that a certificate may ask for. docs/formats.md states them. None changes a bound."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm

from verification.certificate import AuctionData, Number
from verification.rules.verdicts import TooMuchWork

# Work is counted in steps, of which Python does about a million a second.
FREE_STEPS = 5_000_000
STEPS_PER_BID = 200
STEPS_PER_ENTRY = 5_000  # for each node of the tree that has been read, and each dual or name that it lists
STEPS_PER_BUNDLE = 1_000_000
STEPS_TO_COPY = 5  # for each bid of a part, which also takes memory for as long as the part is open
WORD_BITS = 512  # an operation on numbers of m and n words counts as m * n steps
FREE_BITS = 2**18  # reducing a fraction this long takes a tenth of a second, and the time grows as the square
GRID_BITS = 2**13  # the grid lengthens every price at once. bcap's own is never finer than 10^-2000

Term = tuple[Number, int]  # top / bottom, which is much faster than a Fraction


def words(number: int) -> int:
    return 1 + number.bit_length() // WORD_BITS


class Allowance:
    """Steps are earned as the tree is read, so a certificate that asks too much is stopped soon after it begins to."""

    def __init__(self, auction: AuctionData) -> None:
        self.auction = auction
        self.left: int | None = None  # outside a tree, only the length of numbers is limited

    def start(self) -> None:
        self.left = FREE_STEPS + STEPS_PER_BID * len(self.auction.prices)

    def earn(self, entries: int) -> None:
        self.spend(-STEPS_PER_ENTRY * entries)

    def spend(self, steps: int) -> None:
        if self.left is not None:
            self.left -= steps
            if self.left < 0:
                raise TooMuchWork("the tree asks for more work than the limit for a certificate of its length")

    def pay_for(self, one: int, other: int) -> None:
        """Comes before an operation on these numbers."""
        if (bits := (abs(one) | abs(other)).bit_length()) >= WORD_BITS:
            if bits > FREE_BITS and bits > self._longest:
                raise TooMuchWork(f"it leads to a number longer than this auction's limit of {self._longest:,} bits")
            self.spend(words(one) * words(other))

    def add(self, one: Term, other: Term) -> Term:
        """Over the least common bottom. Reducing the result is left to the end of a sum."""
        (top, bottom), (other_top, other_bottom) = one, other
        if bottom == other_bottom:
            return top + other_top, bottom
        self.pay_for(bottom, other_bottom)
        shared = gcd(bottom, other_bottom)
        factor, other_factor = other_bottom // shared, bottom // shared
        return top * factor + other_top * other_factor, bottom * factor

    def total(self, terms: Iterable[Term]) -> Fraction:
        """Adding in pairs leaves the long common bottom to the last few additions."""
        tops: defaultdict[int, Number] = defaultdict(int)
        for top, bottom in terms:
            tops[bottom] += top
        sums = [(top, bottom) for bottom, top in tops.items() if top] or [(0, 1)]
        while len(sums) > 1:
            sums = [*map(self.add, sums[::2], sums[1::2]), *sums[len(sums) // 2 * 2 :]]
        top, bottom = sums[0]
        self.pay_for(top.numerator, bottom)
        return Fraction(top, bottom)

    def plus(self, one: Number, other: Number) -> Number:
        self.pay_for(one.denominator, other.denominator)
        return one + other

    @cached_property
    def _longest(self) -> int:
        """Room for any vertex of LP1 and its duals, whose denominators take at most a price from each bidder."""
        auction = self.auction
        scales = [budget.denominator for budget in auction.budgets]
        for i, price in zip(auction.bid_bidder, auction.prices, strict=True):
            scales[i] = lcm(scales[i], price.denominator)
        own = (budget.numerator * scale**2 for budget, scale in zip(auction.budgets, scales, strict=True))
        return FREE_BITS + 4 * sum(map(int.bit_length, own))
