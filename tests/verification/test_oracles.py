"""The oracles under both payment rules, against the definition of an allocation."""

import builtins
from itertools import product
from math import prod

import pytest

from verification.campaign import oracles
from verification.campaign.cases import auction_of, random_auction, shrink


def optimum_by_definition(auction):
    best = 0
    for quantities in product(*(range(cap + 1) for cap in auction.caps)):
        spend, left = [0] * len(auction.bidders), list(auction.stock)
        for i, j, price, quantity in zip(auction.bid_bidder, auction.bid_item, auction.prices, quantities, strict=True):
            spend[i] += price * quantity
            left[j] -= quantity
        paid = list(map(min, spend, auction.budgets))
        if min(left) >= 0 and (auction.discounts or paid == spend):
            best = max(best, sum(paid))
    return best


@pytest.mark.parametrize("discounts", [True, False])
def test_brute_force_and_cp_sat_find_the_optimum_and_glop_bounds_it(discounts):
    auctions = [random_auction(5, case).with_discounts(discounts) for case in range(150)]
    small = [auction for auction in auctions if prod(cap + 1 for cap in auction.caps) <= 200]
    assert len(small) > 50
    for auction in small:
        assert oracles.brute_force(auction) == (optimum := optimum_by_definition(auction))
        if all(money < 10**6 and money.denominator < 10**4 for money in auction.budgets + auction.prices):
            assert oracles.cp_sat(auction, None, workers=1).revenue == optimum
            assert oracles.glop(auction) > optimum - 1e-6


def test_without_discounts_a_unit_is_kept_back_and_a_bid_above_its_budget_is_dropped():
    auction = auction_of([5, 7], [2, 1], [(0, 0, 3), (1, 1, 10**30)])
    for rule, optimum, lp_bound in (True, 12, 12), (False, 3, 5):
        ruled = auction.with_discounts(rule)
        assert oracles.brute_force(ruled) == oracles.cp_sat(ruled, None, workers=1).revenue == optimum
        assert oracles.glop(ruled) == pytest.approx(lp_bound)


def test_shrinking_keeps_the_payment_rule():
    auction = auction_of([5, 7], [2, 1], [(0, 0, 3), (1, 1, 6)], discounts=False)
    shrunk = shrink(auction, lambda smaller: oracles.brute_force(smaller) > 0)
    assert shrunk == auction_of([1], [1], [(0, 0, 1)], discounts=False)


@pytest.mark.parametrize("oracle", [oracles.glop, oracles.cp_sat])
@pytest.mark.parametrize("failure", [ImportError, OSError])
def test_an_oracle_has_no_opinion_if_or_tools_fails_to_load(monkeypatch, oracle, failure):
    def load(name, *rest, real=builtins.__import__):
        if name.startswith("ortools"):
            raise failure("undefined symbol")
        return real(name, *rest)

    monkeypatch.setattr(builtins, "__import__", load)
    with pytest.raises(oracles.NoOpinion, match="OR-Tools failed to load: undefined symbol"):
        oracle(auction_of([1], [1], [(0, 0, 1)]))
