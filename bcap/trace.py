"""A record of one run of Fig. 1, for `--explain` and the report. Vertices are the bidders, then the items."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt
from typing import NamedTuple


class Move(NamedTuple):
    name: str
    path: Sequence[int]
    money: Fraction


class Potential(NamedTuple):
    """f(A) = phi * marked + unmarked, from the gross spend of the two kinds of bidder."""

    marked: Fraction
    unmarked: Fraction

    def rounded_down(self) -> Fraction:
        """For display only, to some 30 digits."""
        return self.marked * Fraction(10**30 + isqrt(5 * 10**60), 2 * 10**30) + self.unmarked


class Iteration(NamedTuple):
    path: Sequence[int]
    case: int
    at_stake: Fraction  # the price times the fractional part of the path's first edge
    moves: Sequence[Move]
    changes: Mapping[int, Fraction]  # bid -> its new amount
    potential: Potential


@dataclass(frozen=True, repr=False)
class Trace:
    first_moves: Sequence[Move]  # those that make the optimum simple
    residual: Mapping[int, Fraction]  # bid -> amount, for the edges of R(A) on the first visit to s1
    iterations: Sequence[Iteration]
