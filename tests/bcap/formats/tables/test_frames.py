"""DataFrames, Series and dicts, wherever the API takes a table."""

import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import bcap
from bcap.api.checking import as_auction
from tests.bcap.formats.tables.books import BARE, BASE, BASE_TEXT, HEADER, PRICES, ROWS
from tests.conftest import ROOT

LONG = pd.DataFrame(ROWS, columns=HEADER)
WIDE = pd.DataFrame.from_dict(PRICES, orient="index")
BUDGETS, STOCK = {"bob": 9, "ann": 8}, {"stove": 7, "tent": 6}
LIMITED = bcap.make_auction({"ann": 8, "bob": 9}, PRICES, {"tent": 6, "stove": 7})


def shapes(values, owner, role):
    series = pd.Series(values)
    frame = pd.DataFrame({owner: list(values), role: list(values.values())})
    return [values, series, series.to_frame(), frame, frame.set_index(owner), frame.set_index(owner).assign(n="x")]


def limits(auction):
    return dict(zip(auction.bidders + auction.items, auction.budgets + auction.stock, strict=True)), {*auction.bids()}


FRAMES = [
    LONG,
    LONG.convert_dtypes(),
    LONG.astype({"Bidder": "category", "Bid": "float32"}),
    LONG.set_index(["Bidder", "Item"]),
    LONG.set_index("Bidder", drop=False),
    LONG.set_axis([9, 3, 5, 1]),
    WIDE.assign(Budget=20),
    WIDE.assign(Budget=20).rename_axis("Bidder"),
    WIDE.assign(Budget=20).rename_axis("Bidder").reset_index(),
]


@pytest.mark.parametrize("frame", FRAMES, ids=range(len(FRAMES)))
def test_a_frame_is_an_auction(frame):
    assert as_auction(frame, strict=True) == BASE


def test_solve_certify_and_check_take_frames():
    result = bcap.solve(LONG)
    won = pd.DataFrame({"Buyer": ["ann", "bob"], "Lot": ["tent", "stove"], "Quantity": [1.0, 1.0]})
    indexed = won.set_index(["Buyer", "Lot"])
    for allocation in won, won[["Buyer", "Lot"]], indexed, indexed["Quantity"], indexed["Quantity"].unstack():
        assert bcap.certify(LONG, allocation).allocation == result.allocation
    assert bcap.check(WIDE, result, budgets={"ann": 20, "bob": 20}, strict=True).revenue == 11
    with pytest.raises(bcap.Rejected):
        bcap.certify(LONG, won.assign(Lot="tent"))
    assert bcap.certify(LONG, won.iloc[:0]).revenue == 0


def test_a_frame_of_awards_loses_its_total_unless_strict():
    won = pd.DataFrame([["ann", "tent", 1], ["Total", None, 1]], columns=["bidder", "item", "quantity"])
    assert bcap.certify(BASE, won).allocation == {("ann", "tent"): 1}
    with pytest.raises(bcap.InputError, match="allocation: row 1 is a total"):
        bcap.certify(BASE, won, strict=True)


@pytest.mark.parametrize("k", range(6))
def test_budgets_and_stock_take_any_labelled_shape_everywhere(write, k):
    given = {"budgets": shapes(BUDGETS, "bidder", "budget")[k], "stock": shapes(STOCK, "item", "stock")[k]}
    for auction in (
        as_auction(LONG[HEADER[:3]], **given),
        as_auction(WIDE, **given),
        as_auction(WIDE.T, **given),
        bcap.load_auction(write("b.csv", BARE), **given),
        bcap.make_auction(bids=PRICES, **given),
        bcap.auction_from_matrix(WIDE, **given),
    ):
        assert limits(auction) == limits(LIMITED)


def test_frames_follow_the_rules_of_tables():
    assert as_auction(LONG.assign(Budget=np.inf)).budgets == (10, 10)
    assert as_auction(LONG.assign(Bid=np.float32(0.1))).prices[0] == Fraction(1, 10)
    assert (
        as_auction(LONG.pivot_table("Bid", "Bidder", "Item", "sum", margins=True), budgets=BUDGETS).size()
        == BASE.size()
    )
    for frame, given, cause in (
        (LONG[HEADER[:3]], {"budgets": pd.Series(BUDGETS, name="Budget ($000)")}, "another unit"),
        (LONG[HEADER[:3]], {"budgets": [1, 2]}, "budgets: expected a dict, a Series"),
        (LONG.assign(Bid=[1, [2], 3, 4]), {}, "row 1, column 'Bid': expected a number"),
        (LONG.assign(Bid=True), {}, "row 0, column 'Bid': expected a number"),
        (LONG.assign(clicks=1), {"strict": True}, "columns not used: 'clicks'"),
        (pd.concat([LONG, LONG["Bid"]], axis=1), {}, "could each be the price"),
        (BASE, {"budgets": BUDGETS}, "budgets= and stock= go with tables"),
    ):
        with pytest.raises(bcap.InputError, match=cause):
            as_auction(frame, **given)


CAPS = {"ann": {"tent": 1, "stove": 2}, "bob": {"tent": 3, "stove": 4}}
CAP_FRAME = pd.DataFrame.from_dict(CAPS, orient="index")
CAP_SHAPES = [
    CAP_FRAME.iloc[::-1],
    CAP_FRAME.iloc[:, ::-1],
    CAP_FRAME.iloc[::-1, ::-1],
    CAP_FRAME.iloc[:, ::-1].reset_index(drop=True),
    pd.DataFrame(CAP_FRAME.to_numpy()),
    CAP_FRAME.to_numpy(),
    {"bob": {"stove": 4, "tent": 3}, "ann": {"stove": 2, "tent": 1}},
    {"bob": [3, 4], "ann": [1, 2]},
    [row[::-1] for _, row in CAP_FRAME.iterrows()],
]


@pytest.mark.parametrize("caps", CAP_SHAPES, ids=range(len(CAP_SHAPES)))
def test_a_matrix_matches_its_caps_by_label_on_both_axes(caps):
    for prices, names in (WIDE, {}), (PRICES, {}), (WIDE.to_numpy(), {"bidders": WIDE.index, "items": WIDE.columns}):
        assert bcap.auction_from_matrix(prices, BUDGETS, STOCK, caps=caps, **names).caps == (1, 2, 3, 4)


def test_numbers_are_labels_too():
    caps = pd.DataFrame([[1, 2], [3, 4]]).iloc[::-1, ::-1]
    auction = bcap.auction_from_matrix(pd.DataFrame([[5, 6], [7, 8]]), pd.Series({1: 9, 0: 8}), [9, 9], caps=caps)
    assert (auction.caps, auction.budgets) == ((1, 2, 3, 4), (8, 9))


def test_names_replace_a_frames_row_numbers_in_order_even_if_they_are_numbers():
    frame = pd.DataFrame([[5], [7]])
    auction = bcap.auction_from_matrix(frame, [9, 9], [9], caps=frame - 4, bidders=[1, 0])
    assert list(auction.bids()) == [("1", "0", 5, 1), ("0", "0", 7, 3)]


def test_positions_count_a_frames_columns_and_not_its_index():
    frame = LONG.set_axis(["a", "b", "Bid", "Budget"], axis=1).set_axis(list("wxyz"))
    assert bcap.auction_from_records(frame, columns={"bidder": "#1", "item": "#2"}) == BASE
    with pytest.raises(bcap.InputError, match="no bidder column"):
        as_auction(pd.DataFrame({"a": [1, 2], "b": [6, 5]}), budgets=BUDGETS)


def test_names_that_are_given_reorder_a_frames_labels_or_replace_them():
    reordered = bcap.auction_from_matrix(WIDE, BUDGETS, STOCK, bidders=["bob", "ann"], items=["stove", "tent"])
    assert (reordered.bidders, limits(reordered)) == (("bob", "ann"), limits(LIMITED))
    renamed = bcap.auction_from_matrix(WIDE, {"B": 2, "A": 1}, STOCK, caps=CAP_FRAME.iloc[::-1], bidders="AB")
    assert (renamed.budgets, renamed.caps, renamed.prices) == ((1, 2), (1, 2, 3, 4), BASE.prices)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"caps": CAP_FRAME.rename({"bob": "Bob"})}, "caps: no value is labelled 'bob'"),
        ({"caps": CAP_FRAME.T}, "caps: no value is labelled 'ann'"),
        ({"caps": CAP_FRAME.iloc[[0, 1, 1]]}, "caps: the label 'bob' is repeated"),
        ({"caps": {"ann": {"tnet": 1}}}, "caps: 'tnet' is none of the items"),
        ({"budgets": pd.Series([1, 2, 3], ["ann", "bob", "ann"])}, "budgets: the label 'ann' is repeated"),
        ({"budgets": {**BUDGETS, "cho": 1}, "strict": True}, "budgets: not among the bidders, and not used: 'cho'"),
        ({"bidders": ["bob", "cho"]}, "bidders: 'bob' labels another"),
    ],
)
def test_labels_that_do_not_match_are_refused(given, cause):
    with pytest.raises(bcap.InputError, match=cause):
        bcap.auction_from_matrix(WIDE, **{"budgets": BUDGETS, **given})


def test_every_loader_and_builder_takes_the_rule_on_discounts(write, tmp_path):
    budgets, options = {"ann": 20, "bob": 20}, {"discounts": False, "strict": True}
    bcap.save_auction(BASE, tmp_path / "a.json")
    for auction in (
        bcap.load_auction(write("b.csv", BASE_TEXT), **options),
        bcap.load_auction(tmp_path / "a.json", **options),
        bcap.make_auction(budgets, PRICES, **options),
        bcap.auction_from_matrix(WIDE, budgets, **options),
        bcap.auction_from_records(LONG, **options),
    ):
        assert auction == BASE.with_discounts(False)
    stated = {"bidders": [], "items": [], "bids": [], "discounts": False}
    assert [bcap.auction_from_dict(stated, discounts=rule).discounts for rule in (None, True)] == [False, True]


def test_checking_against_a_csv_file_needs_no_third_party_package(write, tmp_path):
    bcap.save_certificate(bcap.solve(BASE), tmp_path / "c.json")
    words = sys.executable, "-S", "-m", "bcap", "check", write("b.csv", BASE_TEXT + "Total,,20,40"), tmp_path / "c.json"
    assert "verified" in subprocess.run(words, cwd=ROOT, capture_output=True, text=True, check=True).stdout
