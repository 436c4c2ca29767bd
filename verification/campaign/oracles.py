"""Second opinions: brute force, GLOP for LP1, and CP-SAT for IP1. None of them decides anything alone."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from math import isfinite, lcm, prod
from operator import add, le
from typing import Literal

from reductions.interruptible import run_interruptibly
from verification.certificate import AuctionData, Award, has_discounts
from verification.checker import Ledger


class NoOpinion(Exception):
    """The oracle cannot represent this auction, ran out of time, or failed to load. The message says which."""


@dataclass(frozen=True)
class Opinion:
    """An allocation, its revenue as recomputed exactly, and whether the oracle claims that it is the best."""

    allocation: Sequence[Award]
    revenue: Fraction
    claims_optimal: bool

    def against(self, reached: Fraction, bound: Fraction) -> Literal["agrees", "unconfirmed", "refutes", "is wrong"]:
        """Settle the opinion against a checked revenue and a claimed bound. Only allocations count as evidence."""
        if self.revenue > bound:
            return "refutes"
        if not self.claims_optimal:
            return "unconfirmed"
        return "agrees" if self.revenue >= reached else "is wrong"


def _spend_limits(auction: AuctionData) -> list[Fraction | None]:
    """The payment rule: the most that each bidder may win, if there is a most. It pays no more than its budget."""
    return [None if has_discounts(auction) else budget for budget in auction.budgets]


def brute_force(auction: AuctionData, max_allocations: int = 1_000_000) -> Fraction:
    """The optimum, with prices as bid, from every way to share out each item."""
    scale = lcm(*(money.denominator for money in (*auction.budgets, *auction.prices)))
    budgets = [int(budget * scale) for budget in auction.budgets]
    limits = [int(limit * scale) for limit in _spend_limits(auction) if limit is not None]  # for all, or for none
    bids_on = _grouped(auction.bid_item, len(auction.items))
    if prod(min(cap, auction.stock[j]) + 1 for cap, j in zip(auction.caps, auction.bid_item, strict=True)) > (
        max_allocations
    ):
        raise NoOpinion("there are too many allocations to try")
    payments = {(0,) * len(budgets)}
    for stock, bids in zip(auction.stock, bids_on, strict=True):
        gains = []
        for quantities in _shares(stock, [auction.caps[bid] for bid in bids], may_keep=bool(limits)):
            gain = [0] * len(budgets)
            for bid, quantity in zip(bids, quantities, strict=True):
                gain[auction.bid_bidder[bid]] = int(auction.prices[bid] * scale) * quantity
            gains.append(gain)
        payments = {
            tuple(map(min, spend, budgets))
            for before in payments
            for gain in gains
            if all(map(le, spend := tuple(map(add, before, gain)), limits))
        }
    return Fraction(max(map(sum, payments)), scale)


def _shares(stock: int, caps: Sequence[int], may_keep: bool) -> Iterator[tuple[int, ...]]:
    """Every way to hand out the stock. Keeping a unit back can help only where a bidder's spend has a limit."""
    if not caps:
        yield ()
        return
    most = min(stock, caps[0])
    for first in range(0 if may_keep else min(most, max(0, stock - sum(caps[1:]))), most + 1):
        yield from ((first, *rest) for rest in _shares(stock - first, caps[1:], may_keep))


@contextmanager
def _loading_or_tools() -> Iterator[None]:
    """It is missing from a bare install, and its shared libraries clash with those of highspy 1.15."""
    try:
        yield
    except (ImportError, OSError) as error:
        raise NoOpinion(f"OR-Tools failed to load: {error}") from None


def glop(auction: AuctionData, time_limit: Fraction = Fraction(60)) -> float:
    """LP1 in floating point."""
    with _loading_or_tools():
        from ortools.linear_solver import pywraplp

    solver = pywraplp.Solver.CreateSolver("GLOP")
    solver.SetTimeLimit(max(1, int(time_limit * 1000)))
    ledger = Ledger(auction)
    budget_rows = [solver.Constraint(0, _as_float(budget)) for budget in auction.budgets]
    stock_rows = [solver.Constraint(0, _as_float(stock)) for stock in auction.stock]
    objective = solver.Objective()
    for i, j, price, cap in zip(auction.bid_bidder, auction.bid_item, ledger.prices, ledger.caps, strict=True):
        amount, coefficient = solver.NumVar(0, _as_float(cap), ""), _as_float(price if cap else 0)
        objective.SetCoefficient(amount, coefficient)
        budget_rows[i].SetCoefficient(amount, coefficient)
        stock_rows[j].SetCoefficient(amount, 1)
    objective.SetMaximization()
    if solver.Solve() != solver.OPTIMAL or not isfinite(objective.Value()):
        raise NoOpinion("GLOP ran out of time or precision")
    return float(objective.Value())


def _as_float(value: Fraction | int) -> float:
    if value and not 10**-9 < value < 10**15:
        raise NoOpinion("GLOP cannot represent numbers so large or so small")
    return float(value)


def cp_sat(auction: AuctionData, time_limit: Fraction | None = Fraction(10), workers: int = 8) -> Opinion:
    """IP1 in 64-bit integers. CP-SAT has been reported to prove wrong optima once sums pass 2^31."""
    with _loading_or_tools():
        from ortools.sat.python import cp_model

    ledger = Ledger(auction)
    caps = [min(cap, auction.stock[j]) for cap, j in zip(ledger.caps, auction.bid_item, strict=True)]
    live_prices = [price if cap else 0 for price, cap in zip(ledger.prices, caps, strict=True)]
    scale = lcm(*(money.denominator for money in (*ledger.budgets, *live_prices)))
    budgets, prices = ([int(money * scale) for money in column] for column in (ledger.budgets, live_prices))
    if sum(budgets) + sum((price + 1) * (cap + 1) for price, cap in zip(prices, caps, strict=True)) >= 2**62:
        raise NoOpinion("CP-SAT cannot represent this auction: its sums overflow 64 bits")
    model = cp_model.CpModel()
    amounts = [model.new_int_var(0, cap, "") for cap in caps]
    payments = [model.new_int_var(0, budget, "") for budget in budgets]
    bids_of = _grouped(auction.bid_bidder, len(budgets))
    for pays, bids, limit in zip(payments, bids_of, _spend_limits(auction), strict=True):
        spend = sum(prices[bid] * amounts[bid] for bid in bids)
        model.add(pays <= spend)
        if limit is not None:
            model.add(spend <= int(limit * scale))
    for stock, bids in zip(auction.stock, _grouped(auction.bid_item, len(auction.items)), strict=True):
        if sum(caps[bid] for bid in bids) > stock:
            model.add(sum(amounts[bid] for bid in bids) <= stock)
    model.maximize(sum(payments))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.catch_sigint_signal = False
    status = run_interruptibly(lambda: solver.solve(model), solver.stop_search, time_limit)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise NoOpinion("CP-SAT ran out of time" if status == cp_model.UNKNOWN else "CP-SAT refused the model")
    won = zip(auction.bid_bidder, auction.bid_item, map(solver.value, amounts), strict=True)
    allocation = [Award(auction.bidders[i], auction.items[j], quantity) for i, j, quantity in won if quantity]
    revenue = Fraction(sum(ledger.payments(allocation, "CP-SAT's allocation")))
    return Opinion(allocation, revenue, status == cp_model.OPTIMAL)


def _grouped(owners: Sequence[int], count: int) -> list[list[int]]:
    groups: list[list[int]] = [[] for _ in range(count)]
    for bid, owner in enumerate(owners):
        groups[owner].append(bid)
    return groups
