"""The observer of Fig. 1 that builds a `Trace`."""

from collections.abc import Mapping, Sequence
from fractions import Fraction

from flint import fmpq

from bcap.trace import Iteration, Move, Potential, Trace
from reference.program import Program
from reference.rational import ZERO, fractional_part, is_whole, to_fraction, total


class Recorder:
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
