"""A record of one run of Fig. 1, for `--explain` and the report. Vertices are the bidders, then the items."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from flint import fmpq

from reference.program import Program
from reference.rational import ZERO, fractional_part, is_whole, to_fraction, total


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


class Recorder:
    """The observer that builds a `Trace`."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.moves: list[Move] = []
        self.first_moves: list[Move] = []
        self.amounts: dict[int, fmpq] = {}
        self.residual: dict[int, Fraction] = {}
        self.spend: list[fmpq] = []
        self.marked = self.gross = ZERO
        self.iterations: list[Iteration] = []

    def transformed(self, name: str, path: Sequence[int], money: fmpq) -> None:
        self.moves.append(Move(name, path, to_fraction(money)))

    def started(self, amounts: Mapping[int, fmpq]) -> None:
        self.amounts, self.spend = dict(amounts), self.program.spend(amounts)
        self.gross = total(self.spend)
        self.residual = {bid: to_fraction(amount) for bid, amount in amounts.items() if not is_whole(amount)}
        self.first_moves, self.moves = self.moves, []

    def iterated(self, path: Sequence[int], case: int, changes: Mapping[int, fmpq]) -> None:
        program = self.program
        first = next(bid for bid in program.bids_at[path[0]] if program.item[bid] == path[1])
        at_stake = program.price[first] * fractional_part(self.amounts[first])
        for bid, amount in changes.items():
            money = program.price[bid] * (amount - self.amounts[bid])
            self.spend[program.bidder[bid]] += money
            self.gross += money
            self.amounts[bid] = amount
        if case == 1:
            self.marked += self.spend[path[0]]
        potential = Potential(to_fraction(self.marked), to_fraction(self.gross - self.marked))
        amounts = {bid: to_fraction(amount) for bid, amount in changes.items()}
        self.iterations.append(Iteration(path, case, to_fraction(at_stake), self.moves, amounts, potential))
        self.moves = []

    def finished(self, quantities: Mapping[int, int]) -> None:
        """The last iteration has said it all."""

    def trace(self) -> Trace:
        return Trace(self.first_moves, self.residual, self.iterations)
