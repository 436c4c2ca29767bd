"""Auctions and results that the tests of the views share."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import bcap
from bcap.outcome import Sample
from tests.conftest import EXAMPLES
from verification.certificate import Duals

ESTATE = EXAMPLES / "estate.json"

NORTH = "Amalgamated Worldwide Garden Furniture Wholesalers (Europe) plc - North region - spring campaign 2031"
SOUTH = NORTH.replace("North", "South")
JAPANESE, ARABIC, HEBREW = "有限会社鈴木園芸資材センター", "متجر الحدائق", "גינה"
AWKWARD = {
    "ann": NORTH,
    "bob": JAPANESE,
    "cho": ARABIC,
    "dev": SOUTH,
    "orchard": "https://shop.example/placements/front_page/wide_banner_970x250_below_the_masthead",
    "meadow": "折りたたみ椅子・二脚セット",
    "mill": "folding teak bench with two cushions and a weatherproof cover",
    "barn": "مظلة واسعة",
    "garden plot": HEBREW,
}


@cache
def estate(method="best"):
    return bcap.solve(ESTATE, method)


def awkward_auction():
    """The estate, under long, wide and right-to-left names."""
    auction = bcap.load_auction(ESTATE)
    return replace(
        auction, bidders=tuple(map(AWKWARD.get, auction.bidders)), items=tuple(map(AWKWARD.get, auction.items))
    )


def searched():
    """The estate, with a known history."""
    steps = ("0", "259.5", "274.25"), ("1", "269", "274.25"), ("3", "269", "272"), ("4", "269", "269")
    return replace(estate("optimal"), history=[Sample(*map(Fraction, step)) for step in steps])


def rivals():
    """LP1 is 9, at 3 for each unit. Whole units earn only 5 + 3."""
    return bcap.make_auction({"a": 5, "b": 5}, {"a": {"x": 3}, "b": {"x": 3}}, {"x": 3})


BUNDLE_LEAF = Duals({"a": None, "b": None}, {"x": Fraction(2)})


def with_tree(tree, bound):
    """A checked result of `rivals` with this tree."""
    certificate = bcap.certify(rivals(), {("a", "x"): 2, ("b", "x"): 1}).certificate
    return bcap.check(rivals(), replace(certificate, tree=tree, upper_bound=Fraction(bound)))
