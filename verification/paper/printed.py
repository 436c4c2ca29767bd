"""Rules exactly as the paper prints them, to be run beside the repaired ones. The solver uses none of this."""

from collections.abc import Sequence
from itertools import permutations
from typing import Any

from flint import fmpq
from sympy import Rational, expand, floor, sqrt

from reference.forest import Forest
from reference.rational import ONE, ZERO
from reference.ratios import exchange_ratio, purchase_rates
from reference.solution import Path, Solution
from reference.transformations import bidder_exchange, push

STEP_LIMIT = 100
P = (3 - sqrt(5)) / 2


def simplify_by_bidder_exchanges(solution: Solution) -> int:
    """Exchange along any path from an unsatisfied bidder with e(P) <= 1. Returns the steps taken."""
    for step in range(STEP_LIMIT):
        forest = Forest(solution.program, solution.edges)
        paths = [
            forest.path(one, other)
            for one, other in permutations(filter(solution.program.is_bidder, solution.edges), 2)
            if solution.has_room(one) and forest.tree_of[one] is forest.tree_of[other]
        ]
        allowed = [path for path in paths if exchange_ratio(solution.prices_on(path)) <= 1]
        if not allowed:
            return step
        bidder_exchange(solution, allowed[0])
    return STEP_LIMIT


def unmarked_potential(spend: Sequence[fmpq], budgets: Sequence[fmpq]) -> fmpq:
    """(11) with no bidder marked, and each discount as s3.3 leaves it if it is positive."""
    return sum((spent - max(ZERO, spent - budget) for spent, budget in zip(spend, budgets, strict=False)), ZERO)


def figure1_on_one_bid(budget: int, price: int, cap: int) -> tuple[int, Any]:
    """Fig. 1 testing b*x, on an auction of one bid. Returns the iterations and the last x, in Q(sqrt 5)."""
    amount = Rational(min(budget, price * cap), price)
    for iteration in range(STEP_LIMIT):
        if amount.is_integer:
            return iteration, amount
        if price * amount <= P * budget:
            amount = Rational(0)
        else:  # an indirect purchase, until the edge goes or the discount is spent
            amount = min(floor(amount) + 1, expand((2 - P) * budget / price))
    return STEP_LIMIT, amount


def effective_bid(prices: Sequence[fmpq]) -> fmpq:
    """b_kk times the product of (b_(l-1,l-1) / b_(l,l-1)) to the power e_k, where e_k is whole."""
    e_k = purchase_rates(prices)[-1] * prices[-1]
    product = prices[-1]
    for own, rival in zip(prices[:-1:2], prices[1::2], strict=True):
        product *= (own / rival) ** int(e_k)
    return product


def purchase_without_discount(solution: Solution, path: Path) -> int:
    """Indirect purchases limited by D - spend, as in (9), until the first edge goes. Returns the steps taken."""
    for step in range(STEP_LIMIT):
        if path[1] not in solution.edges[path[0]]:
            return step
        rates = purchase_rates(solution.prices_on(path))
        push(
            solution,
            "indirect purchase",
            path,
            rates,
            [solution.slack[path[0]], solution.slack[path[-1]] / rates[-1]],
        )
    return STEP_LIMIT


def e_of_next_bidder(own: fmpq, rival: fmpq) -> fmpq:
    """Equation (6), for l = 1."""
    return ONE * rival / own
