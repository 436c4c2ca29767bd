"""The symbolic lemmas, the errata and the oracles."""

import json
from fractions import Fraction

import pytest
import sympy
from hypothesis import given, settings

import bcap
from benchmarks.make_auction import make_auction
from tests.strategies import auctions
from verification.campaign import oracles
from verification.campaign.cases import auction_of
from verification.paper import symbolic
from verification.paper.errata import ERRATA


@pytest.mark.parametrize("group", symbolic.GROUPS)
def test_every_lemma_holds_on_symbols(group):
    lemmas = list(group())
    assert lemmas
    assert [lemma.claim for lemma in lemmas if not lemma.holds()] == []


def test_a_false_identity_or_a_term_of_unknown_sign_is_rejected():
    x = sympy.Symbol("x", positive=True)
    assert not symbolic.Identity("", (x + 1) ** 2, x**2 + 1).holds()
    assert not symbolic.Inequality("", x - 1, [x, -1]).holds()
    assert not symbolic.Inequality("", x - 1, [x]).holds()


def test_the_lemmas_fail_for_a_nearby_p_or_wrong_rates(cli, monkeypatch):
    assert cli("lemmas").status == 0
    monkeypatch.setattr(symbolic, "P", sympy.Rational(381966, 10**6))
    monkeypatch.setattr(symbolic, "purchase_rates", lambda prices: [(-1) ** k / b for k, b in enumerate(prices)])
    status, out, _ = cli("lemmas", "--json")
    failing = {group for group, verdicts in json.loads(out).items() if not all(verdicts.values())}
    assert (status, failing) == (1, {"identities_of_p", "conservation", "theorem_2", "theorem_3"})


@pytest.mark.parametrize("erratum", ERRATA)
def test_the_printed_rule_fails_and_the_repaired_one_holds(erratum):
    found = erratum()
    assert (found.printed.claim_holds, found.repaired.claim_holds) == (False, True)


def test_a_user_can_run_one_erratum(cli):
    status, out, _ = cli("errata", 8)
    assert (status, out.count("FAILS"), "is 1 + 1/55" in out) == (0, 1, True)


@settings(max_examples=100)
@given(auctions())
def test_the_oracles_agree_with_bcap_or_say_why_they_cannot(auction):
    result = bcap.solve(auction, "optimal")
    figures = [money for money in auction.budgets + auction.prices if money]
    if all(money < 10**6 and money.denominator < 10**4 for money in figures):
        assert oracles.glop(auction) == pytest.approx(result.lp_bound)
        assert oracles.cp_sat(auction, None, workers=1).against(result.revenue, result.upper_bound) == "agrees"
    elif max(auction.budgets) > 10**20:
        for oracle in oracles.glop, oracles.cp_sat:
            with pytest.raises(oracles.NoOpinion, match="cannot represent"):
                oracle(auction)


def test_cp_sat_never_refutes_a_proof_where_sums_pass_two_to_the_31():
    for case in range(25):
        bids = [(i, j, 2**33 + (case * 7919 * (i + 1) * (j + 3)) ** 2 % 2**32) for i in range(3) for j in range(5)]
        result = bcap.solve(auction_of([2**34 + i for i in range(3)], [1] * 5, bids), "optimal")
        assert result.revenue == oracles.brute_force(result.auction)
        opinion = oracles.cp_sat(result.auction, None, workers=1)
        assert opinion.against(result.revenue, result.upper_bound) in ("agrees", "is wrong")


def test_a_disagreement_is_settled_by_the_allocations():
    opinion = oracles.Opinion([], Fraction(10), claims_optimal=True)
    verdicts = [opinion.against(Fraction(reached), Fraction(bound)) for reached, bound in [(9, 9), (9, 11), (11, 11)]]
    assert verdicts == ["refutes", "agrees", "is wrong"]


def test_an_oracle_out_of_time_or_room_says_so():
    auction = bcap.auction_from_dict(make_auction("lots", 10_000))
    with pytest.raises(oracles.NoOpinion, match="ran out of time"):
        oracles.cp_sat(auction, Fraction(0))
    with pytest.raises(oracles.NoOpinion, match="ran out of time"):
        oracles.glop(auction, Fraction(0))
    with pytest.raises(oracles.NoOpinion, match="too many"):
        oracles.brute_force(auction)
