"""Runs of the Python Fig. 1 are runs of the Fig. 1 that Coq proves correct, and runs of wrong solvers are not."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import count, islice, pairwise
from random import Random

import pytest
from flint import fmpq

from reference import figure1, forest, program, simplify, solution, transformations
from reference.lp.simplex import solve_lp
from reference.program import Program
from reference.ratios import exchange_ratio
from tests.verification.coq_build import coqc
from verification.campaign.cases import auction_of, random_auction
from verification.paper.replay import ACCEPTED, AtLoop, Discounted, Marked, Move, record, replay_text, verdicts

pytestmark = pytest.mark.coq
EACH = 150  # auctions in each of the four families
TRANSFORMATIONS = ("indirect purchase", "cycle elimination", "item exchange", "bidder exchange")


def crowded(random):
    """Budgets of one or two prices, so that stakes are large and the residual graph is well connected."""
    bidders, stock = random.randint(3, 6), [random.choice([1, 1, 2]) for _ in range(random.randint(3, 6))]
    top = random.choice([5, 6, 12])
    rivals = [random.sample(range(bidders), random.randint(2, 3)) for _ in stock]
    bids = [(i, j, random.randint(4, top)) for j, some in enumerate(rivals) for i in some]
    return auction_of([Fraction(random.randint(2 * top, 3 * top), 2) for _ in range(bidders)], stock, bids)


def optimum(auction, _):
    return solve_lp(Program.of(auction)).amounts


def no_vertex(auction, random):
    """A feasible solution that usually has cycles. An optimum from the simplex seldom does."""
    lp = Program.of(auction)
    left, amounts = list(lp.limit), {}
    for bid, (i, j, price) in enumerate(zip(lp.bidder, lp.item, lp.price, strict=True)):
        most = min(fmpq(lp.cap[bid]), left[j], left[i] / price if price else left[j])
        amounts[bid] = most * random.choice([fmpq(1, 3), fmpq(1, 2), fmpq(3, 4), fmpq(1)])
        left[i] -= price * amounts[bid]
        left[j] -= amounts[bid]
    return amounts


@cache
def cases():
    """(auction, start), with a fractional start, and the families by turns."""
    random, numbers = Random(14), count()

    def family(draw, start):
        drawn = ((auction, start(auction, random)) for auction in iter(draw, None))
        return islice((case for case in drawn if any(amount.q != 1 for amount in case[1].values())), EACH)

    draws = lambda: crowded(random), lambda: random_auction(14, next(numbers))
    families = [family(draw, start) for draw in draws for start in (optimum, no_vertex)]
    return [case for four in zip(*families, strict=True) for case in four]


@cache
def right_runs():
    return [record(*case) for case in cases()]


def judged(folder, runs):
    run = coqc(folder, "Runs", replay_text(runs))
    assert (run.returncode, run.stderr) == (0, "")
    assert len(verdicts(run.stdout)) == len(runs)
    return verdicts(run.stdout)


def sights(run):
    """What the run passes through."""
    lp, discounted, holder = Program.of(run.auction), set(), None
    bid = {frozenset(ends): k for k, ends in enumerate(zip(lp.bidder, lp.item, strict=True))}
    if any(amount and not lp.price[k] for k, amount in run.start.items()):
        yield "a bid of price 0"
    for event in run.events:
        if isinstance(event, Move):
            yield event.name
            if holder is not None:
                yield "a transformation within s3.2"
        elif isinstance(event, AtLoop):
            holder = None
        else:
            path, case = event.path, "case 1" if isinstance(event, Marked) else "case 2"
            yield f"{case} to {'a bidder' if lp.is_bidder(path[-1]) else 'an item'}"
            prices = [lp.price[bid[frozenset(ends)]] for ends in pairwise(path)]
            if lp.is_bidder(path[-1]) and exchange_ratio(prices) == 1:
                yield "a tie"
            if path[0] in discounted:
                yield "a bidder chosen again after its discount"
            if isinstance(event, Discounted):
                discounted.add(holder := path[0])


def test_every_run_of_the_solver_is_made_of_the_proved_steps(tmp_path):
    assert judged(tmp_path, right_runs()) == [ACCEPTED] * (4 * EACH)


def test_those_runs_reach_all_four_transformations_and_both_cases():
    seen = Counter(sight for run in right_runs() for sight in set(sights(run)))
    both_cases = [f"case {case} to {end}" for case in (1, 2) for end in ("a bidder", "an item")]
    assert min(seen[sight] for sight in (*TRANSFORMATIONS, *both_cases)) >= 30, seen
    rare = "a tie", "a bid of price 0", "a transformation within s3.2", "a bidder chosen again after its discount"
    assert min(seen[sight] for sight in rare) >= 5, seen


def test_auctions_with_nothing_to_round_are_replayed_too(tmp_path):
    auctions = auction_of([], [], []), auction_of([5], [3], []), auction_of([0, 2], [1], [(0, 0, 9), (1, 0, 1)])
    assert judged(tmp_path, [record(auction, optimum(auction, None)) for auction in auctions]) == [ACCEPTED] * 3


def instead(wrong):
    return lambda _: wrong


def nothing(*_):
    return None


def backwards(on_a_tie):
    def wrong(right):
        def orient(state, path):
            path = right(state, path)
            if state.program.is_bidder(path[-1]) and (exchange_ratio(state.prices_on(path)) == 1) == on_a_tie:
                return path[::-1]
            return path

        return orient

    return wrong


def in_two_parts(right):
    def push(state, name, path, rates, limits):
        right(state, name, path, rates, [*limits, fmpq(1, 10**40)])
        if all(there in state.edges[here] for here, there in pairwise(path)):
            right(state, name, path, rates, [None if limit is None else limit - fmpq(1, 10**40) for limit in limits])

    return push


def first_edge_only(right):
    return lambda state, path: right(state, path)[:2]


# name: (owner, attribute, the wrong version given the right one, the event at which Coq must stop it)
WRONG_SOLVERS = {
    "never simplify": (figure1, "simplify", instead(nothing), AtLoop),
    "no indirect purchase": (simplify, "indirect_purchase", instead(nothing), AtLoop),
    "no item exchange": (simplify, "item_exchange", instead(nothing), AtLoop),
    "no bidder exchange": (simplify, "bidder_exchange", instead(nothing), AtLoop),
    "p = 1/2": (figure1, "at_most_p_of", instead(lambda value, budget: 2 * value <= budget), Marked),
    "p = 1/4": (figure1, "at_most_p_of", instead(lambda value, budget: 4 * value <= budget), Discounted),
    "reverse the path when e(P) < 1": (figure1, "orient", backwards(on_a_tie=False), Marked),
    "start a tie at the unsatisfied end": (figure1, "orient", backwards(on_a_tie=True), Marked),
    "case 2 does nothing, for ever": (figure1, "push_along", instead(lambda s, _: s.set_discounted(None)), Discounted),
    "the wasteful way round": (transformations, "thrifty_direction", lambda right: lambda *a: right(*a)[::-1], Move),
    "ignore the budget in (9)": (solution.Solution, "money_left", instead(nothing), Move),
    "no clipping": (program, "clip", instead(lambda prices, _: list(prices)), Move),
    "hide the changes": (solution.Solution, "take_changes", instead(lambda _: {}), AtLoop),
    # These break the form of a step, even in runs where the invariants survive.
    "push in two parts": (transformations, "push", in_two_parts, Move),
    "take a path that is not maximal": (figure1, "orient", first_edge_only, Marked),
    "skip the push along P": (figure1, "push_along", instead(nothing), Discounted),
}


def refused_at(run, verdict):
    return type(run.events[int(verdict.split()[1])]) if verdict.startswith("Wrong_event") else verdict


@pytest.mark.parametrize("name", WRONG_SOLVERS)
def test_a_wrong_solver_fails_the_replay(monkeypatch, tmp_path, name):
    owner, attribute, spoil, event = WRONG_SOLVERS[name]
    right = right_runs()
    monkeypatch.setattr(owner, attribute, spoil(getattr(owner, attribute)))

    def unlike_the_right_ones():
        for run in right:
            with suppress(ArithmeticError, LookupError):  # a crash needs no replay to be noticed
                if (wrong := record(run.auction, run.start)) != run:
                    yield wrong

    # Not each of these must fail: on a tie, a run can differ from the solver's and still be one of Fig. 1.
    runs = sorted(islice(unlike_the_right_ones(), 24), key=lambda run: len(run.events))[:8]
    assert event in map(refused_at, runs, judged(tmp_path, runs))


def test_an_exchange_must_go_to_the_heaviest_bidder_and_not_just_a_heavier_one(monkeypatch, tmp_path):
    auction = auction_of([9, Fraction(8, 3), Fraction(4, 3)], [4], [(0, 0, 4), (1, 0, 2), (2, 0, 1)])
    right = record(auction, dict.fromkeys(range(3), fmpq(4, 3)))
    heaviest = forest.Forest.heaviest_bidder
    monkeypatch.setattr(
        forest.Forest, "heaviest_bidder", lambda self, tree: 1 if self.tree_of[1] is tree else heaviest(self, tree)
    )
    assert judged(tmp_path, [right, record(auction, right.start)]) == [ACCEPTED, "Wrong_event 0"]


def test_a_record_that_was_tampered_with_is_refused_where_it_goes_wrong(tmp_path):
    run = next(run for run in right_runs() if {*TRANSFORMATIONS, "case 2 to an item"} <= set(sights(run)))
    tampered = [
        (replace(run, start={**run.start, 0: fmpq(9)}), "Wrong_input"),
        (replace(run, quantities={**run.quantities, 0: run.quantities.get(0, 0) + 1}), "Wrong_end"),
        (replace(run, events=run.events[:-1]), "Wrong_end"),
    ]
    for k, event in enumerate(run.events):
        if isinstance(event, Move):
            forged = [event._replace(money=event.money * factor) for factor in (0, fmpq(1, 2), 2)]
            forged += [event._replace(name=name) for name in TRANSFORMATIONS if name != event.name]
        elif isinstance(event, AtLoop):
            forged = [AtLoop({**event.amounts, 0: event.amounts.get(0, 0) + fmpq(1, 10**30)})]
        elif isinstance(event, Marked):
            forged = [Discounted(event.path, None)]
        else:
            forged = [Marked(event.path), event._replace(first=event.first._replace(money=event.first.money / 2))]
        tampered += [(replace(run, events=(*run.events[:k], false)), f"Wrong_event {k}") for false in forged]
    assert judged(tmp_path, [run for run, _ in tampered]) == [verdict for _, verdict in tampered]


def test_simplify_may_not_return_with_a_cycle_even_where_no_vertex_has_room(tmp_path):
    auction = auction_of([1, 1], [1, 1], [(i, j, 1) for i in range(2) for j in range(2)])
    run = record(auction, dict.fromkeys(range(4), fmpq(1, 2)))
    assert judged(tmp_path, [run, replace(run, events=[AtLoop(run.start)])]) == [ACCEPTED, "Wrong_event 0"]
