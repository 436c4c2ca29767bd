"""simplify, Fig. 1 and chord rounding."""

import os
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from random import Random

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import bcap
from benchmarks.make_auction import make_auction
from reference.chord import chord_rounding
from reference.figure1 import at_most_p_of, budget_constrained_auction
from reference.lp.simplex import solve_lp
from reference.program import Program
from reference.rational import to_fraction
from reference.simplify import simplify
from reference.solution import Solution
from tests.conftest import ROOT
from tests.plain import Log, State, at_most_phi_times, first_violations
from tests.strategies import any_auctions, auctions, fractional_solutions
from verification.campaign.cases import auction_of
from verification.campaign.oracles import brute_force
from verification.monitor import Monitor

TRANSFORMATIONS = {"indirect purchase", "cycle elimination", "item exchange", "bidder exchange"}


def test_simplify_makes_any_feasible_solution_simple_and_uses_all_four_transformations():
    seen = Counter()

    @settings(max_examples=400)
    @given(fractional_solutions())
    def simplifies(case):
        auction, amounts = case
        solution = Solution(Program.of(auction), amounts, [log := Log()])
        simplify(solution)
        before, after = State(auction, amounts), State(auction, solution.amounts)
        assert after.is_simple()
        assert not after.allows_purchase()
        assert after.within_caps_and_stock()
        assert all(after.used[i] <= budget for i, budget in enumerate(auction.budgets))
        assert after.spend() >= before.spend()
        assert all(money > 0 for _, _, money in log.moves)
        assert len(log.moves) <= 3 * len(before.edges) + 2 * len(auction.bidders) + len(auction.items)
        seen.update(name for name, _, _ in log.moves)

    simplifies()
    assert all(seen[name] >= 20 for name in TRANSFORMATIONS), seen


def test_figure1_keeps_the_plain_invariants_and_reaches_both_cases():
    seen = Counter()

    @settings(max_examples=400)
    @given(any_auctions)
    def rounds(auction):
        program = Program.of(auction)
        optimum, log = solve_lp(program), Log()
        bound = to_fraction(optimum.value)
        quantities = budget_constrained_auction(program, optimum.amounts, [log, Monitor(auction, bound)])
        assert first_violations(auction, bound, log.start, log.iterations) is None
        assert at_most_phi_times(bound, to_fraction(program.revenue(quantities)))
        seen.update([name for name, _, _ in log.moves] + [case for _, case, _ in log.iterations])
        seen["long path"] += any(len(path) > 10 for path, _, _ in log.iterations)

    rounds()
    assert all(seen[name] >= 5 for name in (1, 2, "long path", *TRANSFORMATIONS - {"cycle elimination"})), seen


@given(fractional_solutions())
def test_chord_rounding_keeps_its_share_of_any_feasible_solution(case):
    auction, amounts = case
    program = Program.of(auction)
    quantities = chord_rounding(program, amounts)
    assert State(auction, {bid: fmpq(units) for bid, units in quantities.items()}).within_caps_and_stock()
    shares = [price / program.limit[i] for price, i in zip(program.price, program.bidder, strict=True) if price]
    assert program.revenue(quantities) >= (1 - max(shares, default=fmpq(0)) / 4) * program.revenue(amounts)


def test_no_rounding_can_promise_more_than_three_quarters():
    auction = auction_of([2, 2], [1, 1, 1], [(0, 0, 1), (1, 1, 1), (0, 2, 2), (1, 2, 2)])
    result = bcap.solve(auction, "chord")
    assert (result.lp_bound, result.revenue, brute_force(auction)) == (4, 3, 3)


def fibonacci(n):
    a, b = 0, 1
    for _ in range(n):
        a, b = b, a + b
    return a


def test_the_comparison_with_p_separates_neighbours_that_floats_cannot():
    below, above = (fmpq(fibonacci(n), fibonacci(n + 2)) for n in (200, 201))
    assert float(below) == float(above)
    assert at_most_p_of(below, fmpq(1))
    assert not at_most_p_of(above, fmpq(1))
    assert not at_most_p_of(fmpq(3), fmpq(1))


@pytest.mark.parametrize("n", [5, 15, 101])
def test_figure1_comes_as_close_to_one_over_phi_as_one_likes(n):
    auction = auction_of([fibonacci(n + 1)], [2], [(0, 0, fibonacci(n))])
    assert bcap.solve(auction, "paper").revenue / brute_force(auction) == Fraction(fibonacci(n), fibonacci(n + 1))


HUGE, TINY = 10**30, Fraction(1, 10**30)
# name: (auction, LP1, what Fig. 1 earns)
KNOWN = {
    "bids above budgets": (auction_of([1, 1], [1], [(0, 0, 2), (1, 0, 2)]), 1, 1),
    "a tie": (auction_of([10, 10], [1, 1, 1], [(0, 0, 3), (1, 1, 3), (0, 2, 10), (1, 2, 10)]), 16, 13),
    "a whole part": (auction_of([21], [2], [(0, 0, 20)]), 21, 20),
    "empty": (auction_of([], [], []), 0, 0),
    "no bids": (auction_of([5], [3], []), 0, 0),
    "zero budget": (auction_of([0, 2], [1], [(0, 0, 9), (1, 0, 1)]), 1, 1),
    "zero price": (auction_of([4], [1], [(0, 0, 0)]), 0, 0),
    "zero stock": (auction_of([4], [0, 1], [(0, 0, 3, 2), (0, 1, 1)]), 1, 1),
    "zero cap": (auction_of([4], [5], [(0, 0, 3, 0)]), 0, 0),
    "bystanders": (auction_of([4, 9], [1, 7], [(0, 0, 3)]), 3, 3),
    "equal bids": (auction_of([4] * 3, [1] * 6, [(i, j, 2) for i in range(3) for j in range(6)]), 12, 12),
    "huge and close": (auction_of([2 * HUGE] * 2, [1], [(0, 0, HUGE), (1, 0, HUGE + 1)]), HUGE + 1, HUGE + 1),
    "barely apart": (auction_of([2, 2], [1], [(0, 0, 1 + TINY), (1, 0, 1)]), 1 + TINY, 1 + TINY),
    "a vast stock": (auction_of([3 * HUGE + 1], [HUGE**2], [(0, 0, 3)]), 3 * HUGE + 1, 3 * HUGE),
}


@pytest.mark.parametrize(("auction", "lp_bound", "revenue"), KNOWN.values(), ids=KNOWN)
def test_known_auctions_get_their_known_results(auction, lp_bound, revenue):
    result = bcap.solve(auction, "paper")
    assert (result.lp_bound, result.revenue) == (lp_bound, revenue)
    assert bcap.solve(auction, "chord").revenue * 4 >= 3 * lp_bound
    assert bcap.solve(auction, "best").revenue >= revenue
    assert bcap.solve(auction, "optimal").optimal


@pytest.mark.parametrize("method", ["paper", "chord"])
def test_a_residual_path_of_5000_edges_needs_no_recursion(method):
    """The two end bidders each need half an item, so every item between them is shared."""
    length = 2500
    bids = [(j + side, j, 2) for j in range(length) for side in (0, 1)]
    auction = auction_of(
        [3, *[2] * (length - 1), 3], [1] * (length + 2), [*bids, (0, length, 2), (length, length + 1, 2)]
    )
    result = bcap.solve(auction, method, explain=True)
    assert result.lp_bound == 2 * length + 4
    assert result.revenue == 2 * length + {"paper": 2, "chord": 3}[method]  # Fig. 1 rounds both ends down
    assert method == "chord" or len(result.trace.iterations[0].path) == 5001


def test_the_output_does_not_depend_on_the_hash_seed(tmp_path):
    bcap.save_auction(bcap.auction_from_dict(make_auction("ties", 600)), tmp_path / "a.json")
    outputs = {
        subprocess.run(
            [sys.executable, "-m", "bcap", "solve", tmp_path / "a.json", "--explain", "--json"],
            env={**os.environ, "PYTHONHASHSEED": seed},
            capture_output=True,
            check=True,
            cwd=ROOT,
        ).stdout
        for seed in "123"
    }
    assert len(outputs) == 1


def rebuilt(auction, money=1, rename=str, shuffle=list):
    return bcap.auction_from_dict(
        {
            "bidders": shuffle(
                [
                    {"name": rename(n), "budget": b * money}
                    for n, b in zip(auction.bidders, auction.budgets, strict=True)
                ]
            ),
            "items": shuffle(
                [{"name": rename(n), "stock": s} for n, s in zip(auction.items, auction.stock, strict=True)]
            ),
            "bids": shuffle(
                [
                    {"bidder": rename(i), "item": rename(j), "price": p * money, "quantity": q}
                    for i, j, p, q in auction.bids()
                ]
            ),
        }
    )


@given(auctions(), st.sampled_from([3, Fraction(1, 7), 10**40]))
def test_scaling_money_scales_the_bound_and_the_optimum(auction, factor):
    plain, scaled = (bcap.solve(a, "optimal") for a in (auction, rebuilt(auction, money=factor)))
    assert (scaled.lp_bound, scaled.revenue) == (factor * plain.lp_bound, factor * plain.revenue)


@given(auctions())
def test_renaming_changes_only_the_names(auction):
    plain, renamed = (bcap.solve(a) for a in (auction, rebuilt(auction, rename=lambda name: name[::-1])))
    assert renamed.allocation == {(i[::-1], j[::-1]): units for (i, j), units in plain.allocation.items()}


@given(auctions(), st.integers())
def test_reordering_keeps_the_optimum_and_the_certificate(auction, seed):
    shuffled = rebuilt(auction, shuffle=lambda entries: Random(seed).sample(entries, len(entries)))
    result = bcap.solve(auction, "optimal")
    assert bcap.solve(shuffled, "optimal").revenue == bcap.check(shuffled, result).revenue == result.revenue
