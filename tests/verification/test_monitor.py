"""The incremental monitor, against the plain one, on true runs and on spoiled ones."""

from collections import Counter
from fractions import Fraction
from functools import cache
from random import Random

import pytest
from flint import fmpq

from reference.figure1 import budget_constrained_auction
from reference.lp.simplex import solve_lp
from reference.program import Program
from reference.rational import to_fraction
from tests.plain import Log, State, first_violations
from verification.campaign.cases import auction_of, random_auction
from verification.monitor import Monitor
from verification.violation import InvariantViolation


def replay(auction, lp_bound, start, iterations, quantities=None):
    monitor = Monitor(auction, Fraction(lp_bound))
    try:
        monitor.started(start)
        for iteration in iterations:
            monitor.iterated(*iteration)
        if quantities is not None:
            monitor.finished(quantities)
    except InvariantViolation as violation:
        return violation
    return None


def tree_auction(random):
    """Bidders and items in a random tree, with budgets that an even split fills, so that R(A) is large."""
    bidders, items, bids = 1, 0, []
    for _ in range(random.randint(2, 6)):
        rivals = [random.randrange(bidders), *range(bidders, bidders + random.choice([1, 1, 2]))]
        bidders, worth = rivals[-1] + 1, random.randint(2, 9)
        bids += [(i, items, worth * random.choice([1, 1, 2]), len(rivals)) for i in rivals]
        items += 1
    budgets = [9 + sum(Fraction(price, rivals) for i, _, price, rivals in bids if i == b) for b in range(bidders)]
    own = [(i, items + i, 9) for i in range(bidders)]
    return auction_of(budgets, [1] * (items + bidders), [bid[:3] for bid in bids] + own)


@cache
def true_runs():
    runs = []
    for case in range(400):
        auction = random_auction(3, case) if case % 2 else tree_auction(Random(case))
        program, log = Program.of(auction), Log()
        optimum = solve_lp(program)
        budget_constrained_auction(program, optimum.amounts, [log])
        if log.iterations:
            runs.append((auction, to_fraction(optimum.value), log))
    return runs


def test_true_runs_pass():
    assert all(
        replay(auction, bound, log.start, log.iterations, log.quantities) is None for auction, bound, log in true_runs()
    )


def spoiled(random, auction, bound, log):
    """One mistake, in the start or in one iteration. Some are harmless, and then must pass."""
    start, iterations = dict(log.start), [[path, case, dict(changes)] for path, case, changes in log.iterations]
    iterations = iterations[: random.randint(0, len(iterations))]
    changes = iterations[-1][2] if iterations else start
    bid = random.choice([*changes, *changes, random.randrange(len(auction.prices))])
    old = changes.get(bid, start.get(bid, fmpq(0)))
    mistake = random.randrange(8 if iterations else 4)
    if mistake < 2:
        changes[bid] = random.choice(
            [fmpq(old.floor()), fmpq(old.ceil()), old + 1, old - 1, old * fmpq(9, 10), old / 2]
        )
    elif mistake == 2:
        changes.pop(bid, None)
    elif mistake == 3:
        bound *= random.choice([Fraction(1, 2), 1 + Fraction(1, 10**40)])
    elif mistake == 4:
        iterations[-1][1] = 3 - iterations[-1][1]
    elif mistake == 5:
        path = iterations[-1][0]
        iterations[-1][0] = random.choice([path[::-1], path[:-1], path[1:], path[::2], path + path[-2::-1]])
    else:  # round the first edge, whichever the case, and do nothing else
        path = iterations[-1][0]
        ends = list(zip(auction.bid_bidder, auction.bid_item, strict=True))
        first = ends.index((path[0], path[1] - len(auction.bidders)))
        iterations[-1][1:] = (
            (1, {first: fmpq(start[first].floor())}) if mistake == 6 else (2, {first: fmpq(start[first].ceil())})
        )
    return auction, bound * random.choice([1, 1, Fraction(1, 2)]), start, iterations


def random_state(random):
    """Any halves and thirds, with budgets that they fill or nearly fill: cycles and every kind of path."""
    pairs = random.sample([(i, j) for i in range(3) for j in range(3)], random.randint(2, 6))
    bids = [(i, j, random.randint(1, 2)) for i, j in pairs]
    amounts = {bid: fmpq(1, sum(j == other for _, other in pairs) + (j == 0)) for bid, (_, j) in enumerate(pairs)}
    spend = State(auction_of([9] * 3, [1] * 3, bids), amounts).used
    auction = auction_of(
        [spend[i] + 2 + (random.random() < 0.4) for i in range(3)], [1] * 6, bids + [(i, 3 + i, 2) for i in range(3)]
    )
    return auction, 0, {**amounts, **{len(bids) + i: fmpq(1) for i in range(3)}}, []


def test_the_monitor_gives_the_plain_verdict_on_spoiled_runs():
    random, seen = Random(0), Counter()
    runs = [spoiled(random, *run) for run in true_runs() for _ in range(8)]
    for run in runs + [random_state(random) for _ in range(500)]:
        if any(x.q != 1 and not Program.of(run[0]).price[bid] for bid, x in run[2].items()):
            continue  # the paper's ratios are not defined; see the test of that below
        violation, expected = replay(*run), first_violations(*run)
        assert (violation is None) == (expected is None)
        if violation:
            assert violation.iteration == expected[0]
            assert violation.invariant in expected[1]
            assert "None" not in str(violation)
        seen[violation and (violation.invariant, violation.iteration > 0)] += 1
    later = ["Invariant 1", "Invariant 2", "feasibility", "simplicity", "d <= (1-p)D", "Lemma 5", "the choice of path"]
    assert {None, *((name, True) for name in later), *((name, False) for name in later[:4])} <= seen.keys()


HALF = fmpq(1, 2)
SHARED = auction_of([4, 4], [1], [(0, 0, 2), (1, 0, 2)])


def test_a_violation_names_the_invariant_the_iteration_and_the_path():
    assert str(replay(SHARED, 2, {0: HALF, 1: HALF}, [])) == (
        "Invariant 1 is violated on the first visit to s1: "
        "'b0' - 'i0' - 'b1' is maximal, and neither end is a satisfied bidder"
    )
    assert str(replay(auction_of([5], [2], [(0, 0, 3)]), 5, {0: fmpq(5, 3)}, [((0, 1), 1, {0: fmpq(1)})])) == (
        "Invariant 2 is violated after iteration 1: f(A) = phi * 3 + 0 is below OPT = 5"
    )


def test_a_cycle_is_spelt_out():
    auction = auction_of([1, 1], [1, 1], [(i, j, 1) for i in (0, 1) for j in (0, 1)])
    violation = replay(auction, 2, dict.fromkeys(range(4), HALF), [])
    assert (violation.invariant, violation.detail.count(" - ")) == ("simplicity", 3)


def test_an_edge_without_a_price_is_not_simple():
    assert replay(auction_of([1], [1], [(0, 0, 0)]), 0, {0: HALF}, []).invariant == "simplicity"


@pytest.mark.parametrize(("budget", "price", "invariant"), [(89, 72, None), (144, Fraction(233, 2), "d <= (1-p)D")])
def test_the_discount_is_held_to_the_irrational_bound(budget, price, invariant):
    """144/89 is just below phi, and 233/144 just above."""
    start = {0: fmpq(*Fraction(budget, price).as_integer_ratio())}
    violation = replay(auction_of([budget], [2], [(0, 0, price)]), budget, start, [((0, 1), 2, {0: fmpq(2)})])
    assert (violation and violation.invariant) == invariant


@pytest.mark.parametrize(("budget", "price", "invariant"), [(144, 89, None), (233, 144, "Invariant 2")])
def test_the_potential_is_held_to_the_irrational_bound(budget, price, invariant):
    start = {0: fmpq(budget, price)}
    violation = replay(auction_of([budget], [2], [(0, 0, price)]), budget, start, [((0, 1), 1, {0: fmpq(1)})])
    assert (violation and violation.invariant) == invariant


@pytest.mark.parametrize("quantities", [{}, {0: 1, 1: 1}, {1: 1}])
def test_the_final_allocation_must_be_the_one_that_was_watched(quantities):
    assert replay(SHARED, 2, {0: fmpq(1), 1: fmpq(0)}, [], {0: 1}) is None
    assert replay(SHARED, 2, {0: fmpq(1)}, [], {0: 1, 1: 0}) is None
    assert replay(SHARED, 2, {0: fmpq(1)}, [], quantities).invariant == "the final allocation"


def test_a_path_through_a_vertex_without_edges_is_no_path():
    auction = auction_of([5, 1], [2], [(0, 0, 3)])
    assert replay(auction, 5, {0: fmpq(5, 3)}, [((1, 2), 1, {})]).invariant == "the choice of path"


def test_units_sold_cannot_make_up_for_money_lost():
    auction = auction_of(
        [Fraction(5, 100), Fraction(3, 1000)], [2, 2], [(0, 1, Fraction(3, 100)), (1, 0, Fraction(2, 1000))]
    )
    iteration = (1, 2), 2, {0: fmpq(1), 1: fmpq(2)}
    violation = replay(auction, Fraction(53, 1000), {0: fmpq(5, 3), 1: fmpq(3, 2)}, [iteration])
    assert (violation.invariant, violation.iteration) == ("Invariant 2", 1)
