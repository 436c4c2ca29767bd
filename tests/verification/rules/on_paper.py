"""Certificates for each rule of version 2, with bounds worked out on paper."""

from dataclasses import replace
from fractions import Fraction as F

from verification.campaign.cases import auction_of
from verification.certificate import Award, Branch, Certificate, Duals, Parts, Prices, digest

# b0 and b1, with budgets of 2, each bid 1 on an item of their own and 2 on i2. b2 and b3 do the same with i5.
# For each pair, LP1 halves the shared item and earns 4, and the optimum is 3.
TWINS = auction_of(
    [2] * 4, [1] * 6, [(0, 0, 1), (1, 1, 1), (0, 2, 2), (1, 2, 2), (2, 3, 1), (3, 4, 1), (2, 5, 2), (3, 5, 2)]
)
OWN = Award("b0", "i0", 1), Award("b1", "i1", 1), Award("b2", "i3", 1), Award("b3", "i4", 1)
SHARED = ("b0", "i2"), ("b1", "i2"), ("b2", "i5"), ("b3", "i5")
TWINS_BY_LP = Certificate(
    auction_digest=digest(TWINS),
    method="optimal",
    allocation=(*OWN, Award("b0", "i2", 1), Award("b2", "i5", 1)),
    payments={"b0": F(2), "b1": F(1), "b2": F(2), "b3": F(1)},
    revenue=F(6),
    lp_bound=F(8),
    upper_bound=F(8),
    duals=Duals(dict.fromkeys(TWINS.bidders, F(1)), dict.fromkeys(TWINS.items, F(0))),
    lp_solution=(*OWN, *(Award(*bid, F(1, 2)) for bid in SHARED)),
    grid=F(1),
)

# Without discounts, a budget of 5 buys one unit at 3, or 5/3 of them in LP1. The bid of 15/2 is dropped.
STRICT = auction_of([5], [2, 1], [(0, 0, 3), (0, 1, F(15, 2))], discounts=False)
STRICT_BY_LP = Certificate(
    auction_digest=digest(STRICT),
    method="optimal",
    allocation=(Award("b0", "i0", 1),),
    payments={"b0": F(3)},
    revenue=F(3),
    lp_bound=F(5),
    upper_bound=F(5),
    duals=Duals({"b0": F(1)}, {"i0": F(0), "i1": F(0)}),
    lp_solution=(Award("b0", "i0", F(5, 3)),),
    grid=F(1),
    discounts=False,
)


def leaf(**duals):
    values = {name: None if value is None else F(value) for name, value in duals.items()}
    return Duals(*({name: v for name, v in values.items() if name[0] == kind} for kind in "bi"))


def twins(bound, *tree, **changes):
    return TWINS, replace(TWINS_BY_LP, upper_bound=F(bound), tree=tree, **changes)


def strict(bound, *tree, **changes):
    return STRICT, replace(STRICT_BY_LP, upper_bound=F(bound), tree=tree, **changes)


BUNDLES = dict.fromkeys(TWINS.bidders)
EMPTY = leaf()
PAIRS = Parts((("b0", "b1"), ("b2", "b3")))
SPLIT, OTHER_SPLIT, TWO_UNITS = Branch("b0", "i2", 0, 1), Branch("b2", "i5", 0, 1), Branch("b0", "i0", 1, 2)
FIRST = SPLIT, leaf(b0=0), leaf(b1=0, i2=2)  # 1 + 2 on the left, and (2 - 2) + 1 + 2 on the right
SECOND = OTHER_SPLIT, leaf(b2=0), leaf(b3=0, i5=2)
HALVES = PAIRS, SPLIT, leaf(b0="1/2"), FIRST[2], OTHER_SPLIT, leaf(b2="1/2"), SECOND[2]  # 7/2 for each pair

VERSION_2 = {
    # At a price of 1 for the shared item, no bundle gains more than 1.
    "bundles": twins(6, leaf(**BUNDLES, i2=1, i5=1)),
    "bundles that are free": twins(8, leaf(**BUNDLES)),
    "bundles beside duals": twins(7, leaf(b0=None, b1=None, i2=1)),
    "bundles at prices that are too low": twins(F(41, 6), leaf(**BUNDLES, i2="1/2", i5="2/3"), grid=None),
    "bundles rounded down": twins(6, leaf(**BUNDLES, i2="1/2", i5="2/3")),
    "prices for an empty leaf": twins(6, Prices(leaf(**BUNDLES, i2=1, i5=1)), EMPTY),
    "a leaf overrides prices": twins(7, Prices(leaf(**BUNDLES, i2=1, i5=1)), leaf(b2=1, b3=1, i5=0)),
    "prices end with their subtree": twins(8, SPLIT, Prices(leaf(**BUNDLES, i5=1)), EMPTY, EMPTY),
    "no bundle takes a unit that a rival holds": twins(6, Prices(leaf(**BUNDLES, i5=1)), SPLIT, EMPTY, EMPTY),
    "parts": twins(6, PAIRS, *FIRST, *SECOND),
    "parts in another order": twins(6, Parts((("b3", "b2"), (), ("b0", "b1"))), *SECOND, EMPTY, *FIRST),
    "each part rounds down": twins(6, *HALVES),
    "parts without a grid": twins(7, *HALVES, grid=None),
    "parts keep the bidders' duals and drop the prices": twins(
        6, Prices(leaf(**BUNDLES, i0=9)), PAIRS, leaf(i2=1), leaf(i5=1)
    ),
    "parts that compete count an item twice": twins(
        7, Prices(leaf(**BUNDLES)), Parts((("b0",), ("b1",), ("b2", "b3"))), EMPTY, EMPTY, leaf(i5=1)
    ),
    # On the right b0 holds i2, so b1's part pays nothing for it at any price: 2 + 1 + 3.
    "a part is left the units that others do not hold": twins(
        6, SPLIT, PAIRS, leaf(b0=0), *SECOND, Parts((("b0",), ("b1",), ("b2", "b3"))), EMPTY, leaf(b1=0, i2=7), *SECOND
    ),
    "no discounts": strict(5),
    "a knapsack": strict(3, leaf(b0=None)),
    # Two units cost 6, so the right leaf is 5a + 6(1 - a).
    "a dual above 1": strict(4, TWO_UNITS, leaf(b0=0), leaf(b0=2)),
    "a dual far above 1": strict(3, TWO_UNITS, leaf(b0=0), leaf(b0=100)),
    "a range with no allocation": strict(3, Prices(leaf(b0=None)), TWO_UNITS, EMPTY, leaf(i1=50)),
}
