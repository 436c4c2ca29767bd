"""Each rule of version 2 accepts what was worked out on paper, and rejects tampering."""

import re
from dataclasses import replace
from fractions import Fraction as F

import pytest

from tests.verification.rules.on_paper import (
    BUNDLES,
    EMPTY,
    FIRST,
    PAIRS,
    SECOND,
    SPLIT,
    STRICT,
    STRICT_BY_LP,
    TWINS,
    TWINS_BY_LP,
    TWO_UNITS,
    VERSION_2,
    leaf,
    strict,
    twins,
)
from verification.certificate import Award, Better, Branch, Duals, Parts, Prices, digest
from verification.checker import Rejected, check


@pytest.mark.parametrize(("auction", "certificate"), VERSION_2.values(), ids=VERSION_2)
def test_the_bound_worked_out_on_paper_is_accepted_and_no_other(auction, certificate):
    assert check(auction, certificate) is None
    for change in -1, F(-1, 10**40), 1:
        with pytest.raises(Rejected, match=r"^upper_bound, by the"):
            check(auction, replace(certificate, upper_bound=certificate.upper_bound + change))


@pytest.mark.parametrize(("auction", "certificate"), VERSION_2.values(), ids=VERSION_2)
def test_a_tree_can_neither_lose_a_node_at_its_end_nor_gain_one(auction, certificate):
    tree = tuple(certificate.tree) or (EMPTY,)
    for length in range(1, len(tree)):
        with pytest.raises(Rejected, match=r"^tree: a branch is missing"):
            check(auction, replace(certificate, tree=tree[:length]))
    for node in EMPTY, Prices(EMPTY), PAIRS:
        with pytest.raises(Rejected, match=rf"^tree\[{len(tree)}\]: this node follows the end"):
            check(auction, replace(certificate, tree=(*tree, node)))


def parts(*groups):
    return Parts(tuple(tuple(group.split()) for group in groups))


ONCE = "the parts must name each bidder that is here exactly once"
TWO = (Award("b0", "i0", 2),)
FALSE = [
    ("duals: every bidder needs a dual here", twins(8, duals=Duals(BUNDLES, TWINS_BY_LP.duals.items))),
    ("tree[0]: the dual of item 'i0' is out of range: negative", twins(5, leaf(**BUNDLES, i0=-1))),
    ("tree[0]: the dual of item 'i0' is out of range: negative", twins(5, Prices(leaf(i0="-1/9")), EMPTY)),
    ("tree[0]: the dual of bidder 'b0' is out of range: not between 0 and 1", twins(8, Prices(leaf(b0=2)), EMPTY)),
    ("tree[0]: the dual of bidder 'b0' is out of range: negative", strict(3, leaf(b0="-1/9"))),
    ("tree[0]: 'b9' is not in the auction", twins(8, leaf(b9=None))),
    ("tree[0]: 'i9' is not in the auction", twins(8, Prices(leaf(i9=0)), EMPTY)),
    (f"tree[0]: {ONCE}", twins(3, parts("b0 b1"), *FIRST)),
    (f"tree[0]: {ONCE}", twins(6, parts("b0 b1", "b1 b2 b3"), *FIRST, *SECOND)),
    (f"tree[0]: {ONCE}", twins(6, parts("b0 b0", "b2 b3"), *FIRST, *SECOND)),
    *((f"tree[0]: {ONCE}", twins(8, parts(" ".join(TWINS.bidders).replace(name, "eve")), EMPTY)) for name in BUNDLES),
    (f"tree[0]: {ONCE}", twins(0, parts())),
    (f"tree[1]: {ONCE}", twins(8, parts("", "b0 b1 b2 b3"), parts(), EMPTY)),
    (f"tree[1]: {ONCE}", twins(8, PAIRS, PAIRS, EMPTY, EMPTY, EMPTY)),
    ("tree[1]: 'b2' is not in this part", twins(6, PAIRS, *SECOND, *FIRST)),
    ("tree[1]: 'b2' is not in this part", twins(6, PAIRS, leaf(b2=None), *SECOND)),
    ("tree[1]: 'b3' is not in this part", twins(6, PAIRS, Prices(leaf(b0=1, b3=0)), *FIRST, *SECOND)),
    ("tree[2]: the split lies outside the bid's range, 0 to 0", twins(6, SPLIT, PAIRS, *FIRST, *SECOND, EMPTY)),
    ("tree[0]: the split is fractional", strict(3, Branch("b0", "i0", 1, F(3, 2)), EMPTY, EMPTY)),
    ("tree[0]: the split is fractional", strict(3, Branch("b0", "i0", F(1, 2), 1), EMPTY, EMPTY)),
    ("upper_bound, by the parts at tree[0]: the certificate says 6, but it is 7", twins(6, PAIRS, *FIRST, EMPTY)),
    ("upper_bound: the parts at tree[0] proves less than lp_bound", twins(9, PAIRS, leaf(i0=1), EMPTY)),
    ("tree[0]: the split lies outside the bid's range, 0 to 0", strict(5, Branch("b0", "i1", 0, 1), EMPTY, EMPTY)),
    ("upper_bound, by the leaf tree[2]: the certificate says 3, but it is 5", strict(3, TWO_UNITS, leaf(b0=0), EMPTY)),
    ("allocation: 'b0' spends 6, over its budget of 5, and this auction has no discounts", strict(5, allocation=TWO)),
    ("allocation: 'b0' spends 6, over its budget of 5", strict(5, allocation=TWO, grid=F(1, 2))),
    ("allocation: 'b0' spends 15/2, over its budget of 5", strict(5, allocation=(Award("b0", "i1", 1),))),
    ("better.allocation: 'b0' spends 6", strict(5, better=Better(TWO, F(5)))),
    ("lp_solution[0]: 'b0' gets 2/3 of 'i1'; its cap is 0", strict(5, lp_solution=(Award("b0", "i1", F(2, 3)),))),
    ("lp_solution: 'b0' spends more", strict(5, lp_solution=(Award("b0", "i0", F(7, 4)),))),
    ("lp_solution: 'i0' is oversold: 7/3 from a stock of 2", strict(5, lp_solution=(Award("b0", "i0", F(7, 3)),))),
    ("grid: 5 does not divide", strict(5, grid=F(5))),
]


@pytest.mark.parametrize(("reason", "claim"), FALSE, ids=[re.sub(r"\W+", "-", reason) for reason, _ in FALSE])
def test_tampering_is_rejected_with_its_reason(reason, claim):
    with pytest.raises(Rejected, match="^" + re.escape(reason)):
        check(*claim)


@pytest.mark.parametrize(("auction", "certificate"), [(TWINS, TWINS_BY_LP), (STRICT, STRICT_BY_LP)])
def test_a_certificate_for_one_payment_rule_never_passes_for_the_other(auction, certificate):
    other = auction.with_discounts(not auction.discounts)
    kinds = "with discounts, and this one has none" if auction.discounts else "without discounts, and this one has them"
    for changed in certificate, replace(certificate, auction_digest=digest(other)):
        with pytest.raises(Rejected, match=f"^discounts: the certificate is for an auction {kinds}$"):
            check(other, changed)
    with pytest.raises(Rejected, match=r"^auction_digest"):
        check(other, replace(certificate, discounts=other.discounts))


def test_a_bound_that_holds_only_without_discounts_fails_even_when_it_is_relabelled():
    auction = replace(STRICT, prices=(F(3), F(0)), discounts=True)
    for tree, reason in ([leaf(b0=None)], "it is 5"), ([TWO_UNITS, leaf(b0=0), leaf(b0=3)], "not between 0 and 1"):
        _, certificate = strict(3, *tree, method="given", discounts=True, auction_digest=digest(auction))
        with pytest.raises(Rejected, match=reason):
            check(auction, certificate)
