"""Fig. 1 and its monitor where R(A) is one long path. Work is counted, not timed."""

from collections import Counter
from dataclasses import replace
from functools import cache

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

import bcap
from benchmarks.long_path import path_auction
from reference.figure1 import budget_constrained_auction
from reference.line import Line
from reference.lp.simplex import solve_lp
from reference.program import Program
from reference.rational import to_fraction
from reference.simplify import simplify
from reference.solution import Solution
from tests.plain import Log, State
from tests.strategies import fractional_solutions
from verification.monitor import Monitor
from verification.violation import InvariantViolation

WORD = 64
work = Counter()


def is_long_gcd(one, other):
    """Euclid's steps are in proportion to the bits that the shorter number does not share with the other."""
    return min(one.bit_length(), other.bit_length()) - one.gcd(other).bit_length() > WORD


class Counted(fmpq):
    """A rational that counts its operations, and those of them that need a long gcd. So do its results."""


def count(name, gcds):
    def operation(self, *others):
        work["operations"] += 1
        work["long"] += any(is_long_gcd(*pair) for other in others for pair in gcds(self, fmpq(other)))
        result = getattr(fmpq, name)(self, *others)
        return Counted(result) if isinstance(result, fmpq) else result

    setattr(Counted, name, operation)


for names, gcds in (
    ("add radd sub rsub lt le gt ge neg abs", lambda a, b: [(a.q, b.q)]),
    ("mul rmul", lambda a, b: [(a.p, b.q), (a.q, b.p)]),
    ("truediv rtruediv", lambda a, b: [(a.p, b.p), (a.q, b.q)]),
):
    for name in names.split():
        count(f"__{name}__", gcds)


@cache
def long_run():
    """Every bid at half the stock is optimal, since it fills every budget, and R(A) is then the whole path."""
    auction = bcap.auction_from_dict(path_auction(700))
    program = Program.of(auction)
    program = replace(program, price=list(map(Counted, program.price)))
    work.clear()
    budget_constrained_auction(program, dict.fromkeys(range(700), Counted(5, 2)), [log := Log()])
    return auction, log, work.copy()


def replay(auction, start, iterations):
    monitor = Monitor(auction, sum(auction.budgets))
    monitor.started(start)
    for iteration in iterations:
        monitor.iterated(*iteration)


def changed(log):
    return sum(len(changes) for _, _, changes in log.iterations)


def test_the_count_sees_the_long_gcds_of_subtracting_old_amounts_from_new():
    _, log, _ = long_run()
    amounts = dict(log.start)
    work.clear()
    for _, _, changes in log.iterations:
        assert any([amount - amounts[bid] for bid, amount in changes.items()])  # noqa: C419
        amounts.update(changes)
    assert work["long"] > changed(log) / 20


def test_figure1_takes_long_gcds_for_each_push_and_not_for_each_edge():
    _, log, counted = long_run()
    assert changed(log) > 20 * len(log.moves)
    assert counted["long"] < 2 * len(log.moves)
    assert changed(log) < counted["operations"] < 12 * changed(log)


def test_the_monitor_takes_long_gcds_for_each_iteration_and_not_for_each_edge():
    auction, log, _ = long_run()
    work.clear()
    replay(auction, log.start, log.iterations)
    assert work["long"] < len(log.iterations)
    assert changed(log) < work["operations"] < 8 * changed(log)


@pytest.mark.parametrize("error", [fmpq(1, 10**500), fmpq(-1, 10**500), None])
def test_the_monitor_sees_the_least_error_in_the_middle_of_a_long_push(error):
    """None: the change is not reported."""
    auction, log, _ = long_run()
    number, (path, case, changes) = max(enumerate(log.iterations), key=lambda entry: len(entry[1][2]))
    changes, middle = dict(changes), sorted(changes)[len(changes) // 2]
    if error is None:
        del changes[middle]
    else:
        changes[middle] += error
    with pytest.raises(InvariantViolation) as caught:
        replay(auction, log.start, [*log.iterations[:number], (path, case, changes)])
    assert caught.value.iteration == number + 1


def test_the_path_auction_has_an_optimum_that_fills_every_budget_along_long_paths():
    auction = bcap.auction_from_dict(path_auction(200))
    optimum = solve_lp(Program.of(auction))
    assert to_fraction(optimum.value) == sum(auction.budgets)
    assert len(State(auction, optimum.amounts).edges) > 150


@given(fractional_solutions())
def test_changing_only_the_slack_at_the_ends_of_a_path_keeps_every_slack_right(case):
    auction, amounts = case
    simplify(solution := Solution(Program.of(auction), amounts))
    state = State(auction, solution.amounts)
    assert list(map(to_fraction, solution.slack)) == [a - b for a, b in zip(state.limit, state.used, strict=True)]


rationals = st.builds(fmpq, st.integers(-12, 12), st.integers(1, 6))
edges = st.tuples(rationals.filter(lambda amount: amount.q != 1), rationals.filter(bool))


@given(st.lists(edges, min_size=1, max_size=6), rationals.map(abs))
def test_a_line_gives_the_delta_of_equation_9_and_the_amounts_of_7_and_8(edges, limit):
    line = Line(*zip(*edges, strict=True))
    delta = min(limit, *(((x.ceil() if rate > 0 else x.floor()) - x) / rate for x, rate in edges))
    assert line.until_whole(limit) == delta
    assert line.at(delta) == [x + delta * rate for x, rate in edges]
