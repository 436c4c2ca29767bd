"""The checker, mostly on certificates worked out on paper, which do not depend on the solver."""

import re
from dataclasses import replace
from fractions import Fraction as F

import pytest

import bcap
from benchmarks.make_auction import make_auction
from verification.campaign.cases import auction_of
from verification.certificate import Award, Better, Branch, Certificate, Duals, digest
from verification.checker import Ledger, Rejected, check

# Each bidder has an item of its own, and they share i2. Nobody can afford i3 twice.
AUCTION = auction_of(
    [2, 2, 0, 3],
    [1, 1, 1, 3],
    [(0, 0, 1), (1, 1, 1), (0, 2, 2), (1, 2, 7), (2, 2, 5), (3, 3, F(1, 2), 2)],
)
OWN = Award("b0", "i0", 1), Award("b1", "i1", 1)
CAPPED = Award("b3", "i3", 2)
ZEROS = dict.fromkeys(AUCTION.items, F(0))
PLAIN = Certificate(
    auction_digest=digest(AUCTION),
    method="given",
    allocation=(*OWN, Award("b0", "i2", 1), CAPPED),
    payments={"b0": F(2), "b1": F(1), "b2": F(0), "b3": F(1)},
    revenue=F(4),
    lp_bound=F(5),
    upper_bound=F(5),
    duals=Duals({"b0": F(1), "b1": F(1), "b2": F(0), "b3": F(0)}, ZEROS),
    lp_solution=(*OWN, Award("b0", "i2", F(1, 2)), Award("b1", "i2", F(1, 2)), CAPPED),
    grid=F(1, 2),
)
SPLIT = Branch("b0", "i2", 0, 1)
LEFT = Duals({"b0": F(0)}, {})
RIGHT = Duals({"b1": F(0)}, {"i2": F(2)})
TREE = replace(PLAIN, upper_bound=F(4), tree=(SPLIT, LEFT, RIGHT))
POOR = replace(TREE, allocation=OWN, payments={**PLAIN.payments, "b0": F(1), "b3": F(0)}, revenue=F(2))


def duals(**changes):
    bidders = {name: F(changes.get(name, dual)) for name, dual in PLAIN.duals.bidders.items()}
    return Duals(bidders, {name: F(changes.get(name, 0)) for name in ZEROS})


def with_award(award):
    return replace(PLAIN, allocation=(*PLAIN.allocation[:3], award))


VALID = {
    "plain": PLAIN,
    "no grid": replace(PLAIN, grid=None),
    "a finer grid": replace(PLAIN, grid=F(1, 6)),
    "other optimal duals": replace(PLAIN, duals=duals(b0=F(1, 3), b1=F(1, 3), i0=F(1, 5), i2=F(4, 3))),
    "the same without a grid": replace(PLAIN, grid=None, duals=duals(b0=F(1, 3), b1=F(1, 3), i2=F(4, 3))),
    "an award of nothing": replace(PLAIN, allocation=(*PLAIN.allocation, Award("b2", "i2", 0))),
    "a tree": TREE,
    "a leaf that rounds down": replace(TREE, tree=(SPLIT, Duals({"b0": F(1, 3)}, {}), RIGHT)),
    "a weak leaf, without a grid": replace(
        TREE, grid=None, upper_bound=F(13, 3), tree=(SPLIT, Duals({"b0": F(1, 3)}, {}), RIGHT)
    ),
    "nested splits": replace(
        TREE, tree=(SPLIT, Branch("b3", "i3", 0, 1), LEFT, Branch("b3", "i3", 1, 2), LEFT, LEFT, RIGHT)
    ),
    "a leaf that needs a split further up": replace(
        TREE, tree=(SPLIT, LEFT, Branch("b3", "i3", 1, 2), Branch("b3", "i3", 0, 1), duals(), RIGHT, RIGHT)
    ),
    "a better allocation": replace(POOR, better=Better(PLAIN.allocation, F(4))),
    **{method: replace(PLAIN, method=method) for method in ("paper", "chord", "best", "optimal")},
}


@pytest.mark.parametrize("certificate", VALID.values(), ids=VALID)
def test_a_true_certificate_is_accepted(certificate):
    assert check(AUCTION, certificate) is None


FALSE = [
    ("another auction", replace(PLAIN, auction_digest=digest(auction_of([], [], [])))),
    ("'i2' is oversold: 2 from a stock of 1", replace(PLAIN, allocation=(*PLAIN.allocation, Award("b2", "i2", 1)))),
    (r"allocation\[3\]: 'b3' gets 3 of 'i3'; its cap is 2", with_award(Award("b3", "i3", 3))),
    (r"allocation\[3\]: the quantity 3/2 is not a whole", with_award(Award("b3", "i3", F(3, 2)))),
    (r"allocation\[3\]: the quantity -1 is negative", with_award(Award("b3", "i3", -1))),
    ("'b3' has no bid on 'i0'", with_award(Award("b3", "i0", 0))),
    ("listed twice", with_award(OWN[0])),
    ("payment of 'b0': the certificate says 3, but it is 2", replace(PLAIN, payments={**PLAIN.payments, "b0": F(3)})),
    ("payments: 'b2' is missing", replace(PLAIN, payments={n: p for n, p in PLAIN.payments.items() if n != "b2"})),
    ("payments: 'eve' is not in the auction", replace(PLAIN, payments={**PLAIN.payments, "eve": F(0)})),
    ("revenue: the certificate says 5", replace(PLAIN, revenue=F(5))),
    ("revenue: the certificate says 3", replace(PLAIN, revenue=F(3))),
    ("lp_bound, by the duals", replace(PLAIN, lp_bound=F(4), upper_bound=F(4))),
    ("lp_bound, by the duals", replace(PLAIN, lp_bound=5 + F(1, 10**50))),
    ("lp_bound, by lp_solution", replace(PLAIN, duals=duals(i0=1), lp_bound=F(6), upper_bound=F(6))),
    ("lp_solution: 'b0' spends more than its budget", replace(PLAIN, lp_solution=PLAIN.allocation)),
    ("lp_solution: 'i2' is oversold", replace(PLAIN, lp_solution=(*PLAIN.lp_solution, Award("b2", "i2", F(1, 9))))),
    ("lp_solution.*negative", replace(PLAIN, lp_solution=(*PLAIN.lp_solution, Award("b2", "i2", F(-1, 9))))),
    ("upper_bound, by the duals", replace(PLAIN, upper_bound=F(4))),
    ("upper_bound, by the duals", replace(PLAIN, upper_bound=F(6))),
    ("duals: the dual of bidder 'b2' is out of range", replace(PLAIN, duals=duals(b2=F(11, 10)))),
    ("duals: the dual of bidder 'b2' is out of range", replace(PLAIN, duals=duals(b2=F(-1, 10)))),
    ("duals: the dual of item 'i3' is out of range", replace(PLAIN, duals=duals(i3=F(-1, 10)))),
    ("duals: 'b0' is missing", replace(PLAIN, duals=Duals({}, ZEROS))),
    ("duals: 'i0' is missing", replace(PLAIN, duals=Duals(PLAIN.duals.bidders, {}))),
    ("grid: 1 does not divide", replace(PLAIN, grid=F(1))),
    ("grid: 0 is not positive", replace(PLAIN, grid=F(0))),
    ("grid: -1/2 is not positive", replace(PLAIN, grid=F(-1, 2))),
    ("a branch is missing", replace(TREE, tree=(SPLIT, LEFT))),
    ("a branch is missing", replace(TREE, tree=(SPLIT,))),
    (r"tree\[3\]: this node follows the end", replace(TREE, tree=(*TREE.tree, LEFT))),
    ("leave a gap", replace(TREE, tree=(SPLIT, Branch("b3", "i3", 0, 2), LEFT, LEFT, RIGHT))),
    ("gap or overlap", replace(TREE, tree=(SPLIT, Branch("b3", "i3", 1, 1), LEFT, LEFT, RIGHT))),
    ("fractional", replace(TREE, tree=(Branch("b0", "i2", F(1, 2), F(3, 2)), LEFT, RIGHT))),
    ("outside the bid's range, 0 to 1", replace(TREE, tree=(Branch("b0", "i2", 1, 2), LEFT, RIGHT))),
    ("outside the bid's range, 0 to 1", replace(TREE, tree=(Branch("b0", "i2", -1, 0), LEFT, RIGHT))),
    ("outside the bid's range, 1 to 1", replace(TREE, tree=(SPLIT, LEFT, SPLIT, RIGHT, RIGHT))),
    (r"tree\[0\]: 'b3' has no bid on 'i2'", replace(TREE, tree=(Branch("b3", "i2", 0, 1), LEFT, RIGHT))),
    (r"the leaf tree\[2\]: the certificate says 4, but it is 5", replace(TREE, tree=(SPLIT, LEFT, duals()))),
    (r"the leaf tree\[1\]", replace(TREE, tree=(SPLIT, Duals({"b0": F(1, 2)}, {}), RIGHT))),
    ("upper_bound, by the leaf", replace(TREE, tree=(SPLIT, RIGHT, LEFT))),
    (r"tree\[1\]: the dual of bidder 'b0'", replace(TREE, tree=(SPLIT, Duals({"b0": F(-1)}, {}), RIGHT))),
    ("proves less than lp_bound", replace(TREE, upper_bound=F(6), tree=(duals(i0=1),))),
    ("better.revenue", replace(POOR, better=Better(PLAIN.allocation, F(5)))),
    ("better.allocation", replace(POOR, better=Better((Award("b3", "i3", 3),), F(5)))),
    ("earns no more", replace(PLAIN, better=Better(PLAIN.allocation, F(4)))),
    ("method: 'magic'", replace(PLAIN, method="magic")),
    ("Theorem 3", replace(POOR, method="paper")),
    *(("chord rounding promises", replace(POOR, method=method)) for method in ("chord", "best", "optimal")),
]


@pytest.mark.parametrize(("reason", "certificate"), FALSE, ids=[re.sub(r"\W+", "-", reason) for reason, _ in FALSE])
def test_a_false_claim_is_rejected_with_its_reason(reason, certificate):
    with pytest.raises(Rejected, match=reason):
        check(AUCTION, certificate)


def one_bidder(method, budget, price, won, cheap=F(1, 8), step=F(1, 8), discounts=True):
    """A bidder who can fill its budget with the item i1, and wins `won` of it. i0 sets beta."""
    auction = auction_of([budget, 0], [1, 10**9], [(0, 0, price), (0, 1, cheap)], discounts=discounts)
    certificate = Certificate(
        digest(auction),
        method,
        [Award("b0", "i1", won)],
        {"b0": won * cheap, "b1": F(0)},
        won * cheap,
        F(budget),
        F(budget),
        Duals({"b0": F(1), "b1": F(0)}, {"i0": F(0), "i1": F(0)}),
        [Award("b0", "i1", budget / cheap)],
        step,
        discounts=discounts,
    )
    return auction, certificate


@pytest.mark.parametrize(
    ("method", "budget", "price", "least", "unit"),
    [
        ("paper", 1000, 1, 4945, F(1, 8)),  # 8000 / phi = 4944.27
        ("chord", 100, 50, 700, F(1, 8)),  # beta = 1/2
        ("chord", 100, 900, 600, F(1, 8)),  # beta = 1, after clipping
        ("chord", 10, F(1, 2), 790, F(1, 80)),
    ],
)
@pytest.mark.parametrize("has_grid", [True, False])
def test_a_guarantee_is_held_to_the_last_unit(method, budget, price, least, unit, has_grid):
    step = unit if has_grid else None
    check(*one_bidder(method, budget, price, least, unit, step))
    with pytest.raises(Rejected, match="guarantee"):
        check(*one_bidder(method, budget, price, least - 1, unit, step))


@pytest.mark.parametrize(
    ("method", "discounts"), [("shmoys-tardos", True), ("shmoys-tardos", False), ("best", False), ("optimal", False)]
)
def test_the_guarantee_of_a_half_is_held_to_the_last_unit(method, discounts):
    check(*one_bidder(method, 100, 50, 400, discounts=discounts))
    check(*one_bidder("given", 100, 50, 0, discounts=discounts))
    with pytest.raises(Rejected, match="guarantee: revenue is below lp_bound/2"):
        check(*one_bidder(method, 100, 50, 399, discounts=discounts))


@pytest.mark.parametrize("method", ["paper", "chord"])
def test_a_method_that_needs_discounts_cannot_be_claimed_without_them(method):
    with pytest.raises(Rejected, match=f"method: '{method}' needs discounts"):
        check(*one_bidder(method, 100, 50, 800, discounts=False))


def test_beta_is_the_largest_share_of_any_bidder():
    auction = auction_of([10, 0, 4, 1, 8], [1, 1], [(0, 0, 1), (1, 0, 5), (2, 0, 1), (2, 1, 3), (4, 1, 2)])
    assert (Ledger(auction).beta(), Ledger(auction_of([], [], [])).beta()) == (F(3, 4), 0)


def test_the_ledger_gives_single_bounds():
    ledger = Ledger(AUCTION, PLAIN.grid)
    assert ledger.bound(PLAIN.duals, {}, "here") == 5
    assert ledger.bound(duals(b1=0, i2=2), {2: (1, 1), 5: (0, 1)}, "here") == F(7, 2)
    assert list(ledger.leaf_bounds(TREE.tree, PLAIN.duals)) == [(4, "the leaf tree[1]"), (4, "the leaf tree[2]")]
    with pytest.raises(Rejected, match="here: 'b0' is missing"):
        ledger.bound(Duals({}, ZEROS), {}, "here")


@pytest.mark.parametrize("method", ["paper", "chord"])
def test_the_empty_auction_has_a_certificate(method):
    auction = auction_of([], [], [])
    assert check(auction, Certificate(digest(auction), method, (), {}, F(0), F(0), F(0), Duals({}, {}), ())) is None


def test_the_grid_must_divide_the_budgets_too():
    auction, certificate = one_bidder("given", F(3, 2), 1, 1, cheap=F(1), step=F(1))
    with pytest.raises(Rejected, match="does not divide"):
        check(auction, replace(certificate, upper_bound=F(1)))


@pytest.mark.parametrize("field", ["bidders", "budgets", "items", "stock", "prices", "caps"])
def test_the_digest_covers_every_column(field):
    first, *rest = getattr(AUCTION, field)
    assert digest(replace(AUCTION, **{field: (first + first, *rest)})) != digest(AUCTION)


@pytest.mark.parametrize("family", ["ads", "lots", "ties"])
def test_a_larger_certificate_is_accepted_until_a_figure_moves_by_a_hair(family):
    result = bcap.solve(make_auction(family, 300), "chord")
    check(result.auction, result.certificate)
    for figure in "revenue", "lp_bound", "upper_bound":
        with pytest.raises(Rejected, match=figure):
            check(result.auction, replace(result.certificate, **{figure: getattr(result, figure) - F(1, 10**99)}))
