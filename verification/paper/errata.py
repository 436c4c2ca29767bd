"""Where the printed paper fails: each with a counterexample, run under the printed rule and the repaired one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from flint import fmpq

from reductions.formula import Formula
from reductions.reduction import formula_to_auction, optimum, target_revenue
from reference.auction import Auction
from reference.figure1 import budget_constrained_auction
from reference.lp.simplex import solve_lp
from reference.program import Program
from reference.rational import to_fmpq, to_fraction, total
from reference.ratios import effective_bid
from reference.simplify import simplify
from reference.solution import Solution
from reference.transformations import bidder_exchange, indirect_purchase
from verification.campaign.cases import auction_of
from verification.campaign.oracles import brute_force
from verification.monitor import Monitor
from verification.paper import printed
from verification.paper.printed import STEP_LIMIT


class Outcome(NamedTuple):
    claim_holds: bool
    account: str


class Erratum(NamedTuple):
    title: str
    example: str
    printed: Outcome
    repaired: Outcome

    @property
    def is_confirmed(self) -> bool:
        return self.repaired.claim_holds and not self.printed.claim_holds


TIE = auction_of([3, 3], [1, 1, 1], [(0, 0, 1), (1, 1, 1), (0, 2, 3), (1, 2, 3)])
TIE_IN_WORDS = "budgets 3 and 3; each bids 1 on an item of its own and 3 on a shared one"
TIE_OPTIMUM = {0: fmpq(1), 1: fmpq(1), 2: fmpq(2, 3), 3: fmpq(1, 3)}


def clipping() -> Erratum:
    auction = auction_of([1, 1], [1], [(0, 0, 2), (1, 0, 2)])
    program, best = Program.of(auction), brute_force(auction)

    def outcome(lp: Program) -> Outcome:
        bound = to_fraction(solve_lp(lp).value)
        return Outcome(bound**2 <= bound * best + best**2, f"LP1 is {bound}, and the best allocation earns {best}")

    return Erratum(
        "Theorem 3 needs b <= D",
        "two bidders with budget 1 each bid 2 on one item",
        outcome(replace(program, price=to_fmpq(auction.prices))),
        outcome(program),
    )


def ties() -> Erratum:
    steps = printed.simplify_by_bidder_exchanges(Solution(Program.of(TIE), TIE_OPTIMUM))
    return Erratum(
        "Theorem 1: a simple solution need not exist",
        TIE_IN_WORDS,
        Outcome(steps < STEP_LIMIT, f"simplify is still exchanging after {steps} steps"),
        _monitored(TIE),
    )


def potential() -> Erratum:
    program = Program.of(TIE)
    bound, spend = solve_lp(program).value, program.spend(budget_constrained_auction(program, TIE_OPTIMUM))
    net, gross = printed.unmarked_potential(spend, program.limit), total(spend)
    return Erratum(
        "Invariant 2 fails if the potential (11) subtracts d",
        TIE_IN_WORDS,
        Outcome(net >= bound, f"f falls from {bound} to {net}"),
        Outcome(gross >= bound, f"on gross spend, f goes from {bound} to {gross}"),
    )


def whole_parts() -> Erratum:
    iterations, amount = printed.figure1_on_one_bid(6, 5, 2)
    return Erratum(
        "Lemma 5 fails if Fig. 1 tests b*x, and not the fractional part",
        "one bidder with budget 6 bids 5 on a stock of 2",
        Outcome(iterations <= 1, f"after {iterations} iterations the edge is still there, with x = {amount}"),
        _monitored(auction_of([6], [2], [(0, 0, 5)])),
    )


def negative_discount() -> Erratum:
    auction = auction_of([3, 4], [1, 1], [(0, 0, 1), (0, 1, 3), (1, 1, 3)])
    program = Program.of(auction)
    solution = Solution(program, {0: fmpq(1), 1: fmpq(2, 3), 2: fmpq(1, 3)})
    solution.set_discounted(0)
    bidder_exchange(solution, [1, 3, 0])  # one of the two exchanges that s3.2 may choose on this tie
    spend, bound = program.spend(solution.amounts), solve_lp(program).value

    def outcome(discount: fmpq) -> Outcome:
        objective = total(spend) - discount
        return Outcome(objective <= bound, f"d = {discount}, and the objective (1) is {objective}, with LP1 at {bound}")

    return Erratum(
        "s3.3 can make d negative, which IP1 does not forbid",
        "budgets 3 and 4; both bid 3 on one item, the first also 1 on another; s3.2 takes the item from the first",
        outcome(-solution.slack[0]),
        outcome(max(fmpq(0), -solution.slack[0])),
    )


def garbled_effective_bid() -> Erratum:
    program = Program.of(auction_of([2, 2], [1, 1], [(0, 0, 1), (1, 0, 2), (1, 1, 1)]))
    before = dict.fromkeys(range(3), fmpq(1, 2))
    solution = Solution(program, before)
    indirect_purchase(solution, [0, 2, 1, 3])
    paid = (solution.amounts[0] - before[0]) * program.price[0] / (solution.amounts[2] - before[2])

    def outcome(formula: fmpq) -> Outcome:
        return Outcome(formula == paid, f"the formula gives {formula}, and the purchase costs {paid} a unit")

    return Erratum(
        "The formula for the effective bid is garbled",
        "a path with the prices 1, 2, 1",
        outcome(printed.effective_bid(program.price)),
        outcome(effective_bid(program.price)),
    )


def termination() -> Erratum:
    solution = Solution(Program.of(auction_of([3], [2], [(0, 0, 2)])), {0: fmpq(5, 4)})

    def measures() -> tuple[int, int]:
        edges = len(solution.edges[0])
        return edges, 2 * edges + sum(map(solution.has_room, solution.edges))

    edges, measure = measures()
    indirect_purchase(solution, [0, 1])
    edges_after, measure_after = measures()
    return Erratum(
        "A step of simplify need not remove an edge",
        "one bidder with budget 3 bids 2 on a stock of 2, and holds 5/4",
        Outcome(edges_after < edges, f"the number of edges goes from {edges} to {edges_after}"),
        Outcome(measure_after < measure, f"the measure in proofs.md goes from {measure} to {measure_after}"),
    )


def hardness_gap() -> Erratum:
    formula = Formula(3, tuple(product((1, -1), (2, -2), (3, -3))))
    most = max(map(formula.count_satisfied, product((True, False), repeat=3)))
    gap, bidders = (
        target_revenue(formula) / optimum(formula, most) - 1,
        len(formula_to_auction(formula).bidders),
    )

    def outcome(claimed: Fraction) -> Outcome:
        return Outcome(gap >= claimed, f"the gap should be at least 1 + {claimed}, and is 1 + {gap}")

    return Erratum(
        "The reduction does not give Theorem 4's factor 1 + 1/(2n)",
        f"all 8 clauses on 3 variables, which makes {bidders} bidders",
        outcome(Fraction(1, 2 * bidders)),
        outcome(Fraction(1, len(formula.clauses) * (2 * formula.variables + 1) - 1)),
    )


def discount_in_step_size() -> Erratum:
    auction = auction_of([5], [2], [(0, 0, 3)])
    solution = Solution(Program.of(auction), {0: fmpq(5, 3)})
    solution.set_discounted(0)
    steps = printed.purchase_without_discount(solution, [0, 1])
    return Erratum(
        "The step (9) leaves out the discount, so s3.2 buys nothing",
        "one bidder with budget 5 bids 3 on a stock of 2",
        Outcome(steps < STEP_LIMIT, f"after {steps} purchases, x is still {solution.amounts[0]}"),
        _monitored(auction),
    )


def zero_prices() -> Erratum:
    program = Program.of(auction_of([1, 1], [1], [(0, 0, 0), (1, 0, 1)]))
    try:
        as_printed = Outcome(True, f"e_2 = {printed.e_of_next_bidder(*program.price)}")
    except ZeroDivisionError:
        as_printed = Outcome(False, "(6) divides by zero")
    solution = Solution(program, {0: fmpq(1, 2), 1: fmpq(1, 2)})
    simplify(solution)
    revenue = program.revenue(solution.amounts)
    return Erratum(
        "Section 3 needs positive prices",
        "two bidders with budget 1 bid 0 and 1 on one item, and hold half each",
        as_printed,
        Outcome(revenue >= fmpq(1, 2), f"the bid of 0 is dropped, and simplify raises the value 1/2 to {revenue}"),
    )


def strictness() -> Erratum:
    program = Program.of(auction_of([1], [], []))
    lp = solve_lp(program)
    revenue = program.revenue(budget_constrained_auction(program, lp.amounts))
    surplus = revenue**2 + revenue * lp.value - lp.value**2  # has the sign of phi * Obj - OPT
    account = f"Obj = {revenue} and OPT = {lp.value}"
    return Erratum(
        "The proof of Theorem 3 ends in Obj > (1 - p)OPT, where only >= holds",
        "one bidder and no bids",
        Outcome(surplus > 0, account),
        Outcome(surplus >= 0, account),
    )


def no_clauses() -> Erratum:
    formula = Formula(1, ())
    best = brute_force(formula_to_auction(formula))

    def outcome(target: Fraction | int) -> Outcome:
        return Outcome(best == target, f"the target is {target}, and the best allocation earns {best}")

    return Erratum(
        "Lemma 6 needs at least one clause",
        "one variable and no clauses",
        outcome(2 * formula.variables + 1),
        outcome(target_revenue(formula)),
    )


def _monitored(auction: Auction) -> Outcome:
    program = Program.of(auction)
    lp = solve_lp(program)
    monitor = Monitor(auction, to_fraction(lp.value))
    revenue = program.revenue(budget_constrained_auction(program, lp.amounts, [monitor]))
    account = f"one iteration keeps every invariant, and earns {revenue} of LP1's {lp.value}"
    return Outcome(monitor.iteration == 1, account)


ERRATA: Sequence[Callable[[], Erratum]] = (
    clipping,
    ties,
    potential,
    whole_parts,
    negative_discount,
    garbled_effective_bid,
    termination,
    hardness_gap,
    discount_in_step_size,
    zero_prices,
    strictness,
    no_clauses,
)
