"""A run, told in the paper's terms."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from bcap.formats.numbers import readable
from bcap.outcome import Outcome
from bcap.trace import Iteration, Move, Potential, Trace
from bcap.views.summary import counted, shown
from reference.auction import Auction
from verification.numerals import exact

_STAGES = {
    "chord": "Chord rounding, which keeps each bidder's count of its dearest items within one of LP1's,",
    "improved": "Selling what is left, and moving and swapping units,",
    "branch and bound": "Branch and bound",
}


def explanation(result: Outcome) -> str:
    """Fig. 1 is told step by step if the result was solved with `explain=True`."""
    auction = result.auction
    lines = []
    clipped = sum(price > auction.budgets[i] for i, price in zip(auction.bid_bidder, auction.prices, strict=True))
    if clipped:
        lines.append(f"Clipping: {counted(clipped, 'price')} above the bidder's budget, lowered to it.")
    lines.append(f"LP1 has the optimum OPT = {short(result.lp_bound)}. No allocation earns more.")
    if result.trace:
        lines += Narrator(auction).tell(result.trace)
        lines += [
            "",
            f"R(A) has no edge left. Fig. 1 earns {short(result.stages['Fig. 1'])}, at least OPT/phi.",
        ]
    lines += [f"{_STAGES[stage]} earns {short(money)}." for stage, money in result.stages.items() if stage in _STAGES]
    return "\n".join(lines)


def short(value: Fraction) -> str:
    """Exact where that is short enough to read."""
    decimal = readable(value)
    return exact(value) if decimal.startswith("~") and len(exact(value)) <= 11 else decimal


class Narrator:
    def __init__(self, auction: Auction) -> None:
        self.auction = auction
        self.names = [shown(name) for name in auction.bidders + auction.items]

    def tell(self, trace: Trace) -> Iterator[str]:
        yield from (f"  simplify: {self.move(move)}" for move in trace.first_moves)
        yield f"A is an optimal simple solution. R(A) has {counted(len(trace.residual), 'edge')}, and f(A) = OPT."
        yield from (f"  {self.amount(bid, amount)}" for bid, amount in trace.residual.items())
        for number, iteration in enumerate(trace.iterations, 1):
            yield f"\nIteration {number}"
            yield from (f"  {label:5} {text}" for label, text in self.steps(iteration))

    def steps(self, iteration: Iteration) -> Iterator[tuple[str, str]]:
        """(label in Fig. 1, what happened)."""
        bidder, budget = self.names[iteration.path[0]], short(self.auction.budgets[iteration.path[0]])
        yield "s1", f"P = {self.path(iteration.path)}"
        stake = f"{bidder} spends {short(iteration.at_stake)} on a fraction of {self.names[iteration.path[1]]}"
        if iteration.case == 1:
            yield "", f"{stake}: at most p * {budget}, so case 1"
            yield "s2.1", f"mark {bidder}"
            yield "s2.2", "round that bid down"
            yield from (("s2.3", self.move(move)) for move in iteration.moves)
        else:
            yield "", f"{stake}: more than p * {budget}, so case 2"
            yield "s3.1", f"give {bidder} the discount (1 - p) * {budget}"
            yield from (("s3.2", self.move(move)) for move in iteration.moves)
            yield "s3.3", "cut the discount back to what is spent"
        yield "now", ", ".join(self.amount(bid, amount) for bid, amount in iteration.changes.items())
        yield "", f"f(A) = {self.potential(iteration.potential)} >= OPT"

    def path(self, path: Sequence[int]) -> str:
        return " - ".join(self.names[vertex] for vertex in path)

    def move(self, move: Move) -> str:
        return f"{move.name} of {short(move.money)} along {self.path(move.path)}"

    def amount(self, bid: int, amount: Fraction) -> str:
        bidder, item, _, _ = self.auction.bid(bid)
        return f"x({shown(bidder)}, {shown(item)}) = {short(amount)}"

    @staticmethod
    def potential(potential: Potential) -> str:
        if not potential.marked:
            return short(potential.unmarked)
        return f"phi * {short(potential.marked)} + {short(potential.unmarked)} = {readable(potential.rounded_down())}"
