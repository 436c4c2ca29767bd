import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from flint import fmpq, fmpz

import bcap
from tests.conftest import EXAMPLES

TENTH = Fraction(1, 10)


@pytest.mark.parametrize(
    ("given", "value"),
    [
        *(
            (tenth, TENTH)
            for tenth in (0.1, "0.1", Decimal("0.10"), TENTH, fmpq(1, 10), np.float64(0.1), np.float32(0.1))
        ),
        *((seven, 7) for seven in (7, fmpz(7), np.int8(7), np.uint64(7), 7.0)),
        (np.int64(2**62), 2**62),
    ],
)
def test_every_kind_of_number_becomes_a_plain_fraction(given, value):
    (price,) = bcap.make_auction({"a": 1}, {"a": {"x": given}}).prices
    assert (price, type(price), type(price.numerator)) == (value, Fraction, int)


@pytest.mark.parametrize(
    "given",
    [float("nan"), float("inf"), Decimal("NaN"), Decimal("1e999999999"), True, None, -1, 1j, 10**5000],
    ids=type,
)
def test_what_is_not_money_is_refused_by_place(given):
    with pytest.raises(bcap.InputError, match=r"bids\['a'\]\['x'\]: "):
        bcap.make_auction({"a": 1}, {"a": {"x": given}})


def test_dicts_a_matrix_and_a_data_frame_give_one_auction():
    expected = bcap.make_auction({"a": 5, "b": 3}, {"a": {"x": 0.1, "y": 2}, "b": {"y": 3}}, {"x": 1, "y": 2})
    matrix = np.array([[0.1, 2], [np.nan, 3]])
    assert bcap.auction_from_matrix(matrix, np.array([5, 3]), [1, 2], bidders="ab", items="xy") == expected
    assert bcap.auction_from_matrix(pd.DataFrame(matrix, ["a", "b"], ["x", "y"]), [5, 3], [1, 2]) == expected
    frame = pd.DataFrame({"Advertiser": list("aab"), "Lot": list("xyy"), "Bid": [0.1, 2, 3], "Budget": [5, None, 3]})
    for records in frame, frame.to_dict("records"):
        assert bcap.auction_from_records(records, stock={"x": 1, "y": 2}) == expected


def test_a_series_is_matched_to_a_frame_by_its_labels():
    frame = pd.DataFrame([[1], [2]], ["a", "b"], ["x"])
    assert bcap.auction_from_matrix(frame, pd.Series({"b": 3, "a": 5})).budgets == (5, 3)


def test_a_ragged_matrix_and_a_bad_record_are_refused_by_place():
    with pytest.raises(bcap.InputError, match=r"prices\[1\]: expected 2 values, found 1"):
        bcap.auction_from_matrix([[1, 2], [3]], [1, 1])
    with pytest.raises(bcap.InputError, match="records: row 1, column 'bid': -2 is negative"):
        bcap.auction_from_records([{"bidder": 1, "item": k, "bid": 2 - 4 * k, "budget": 9} for k in (0, 1)])


def test_an_auction_built_from_columns_is_validated_too():
    auction = bcap.make_auction({"a": 1}, {"a": {"x": 1}})
    for change in {"prices": (0.5,)}, {"stock": (-1,)}, {"bid_item": (1,)}, {"caps": ()}:
        with pytest.raises(bcap.InputError):
            bcap.Auction(**{**vars(auction), **change})


def test_an_allocation_may_take_any_of_its_shapes():
    awards = [{"bidder": "ann", "item": "garden plot", "quantity": 2}]
    for shape in awards, {"allocation": awards}, {("ann", "garden plot"): np.int64(2)}, [("ann", "garden plot", "2")]:
        assert bcap.certify(EXAMPLES / "estate.json", shape).revenue == 25


def test_results_and_errors_pickle_whatever_their_size():
    auction = bcap.make_auction({"a": 9}, {"a": {k: Fraction(1, 10**900 + k) for k in range(1, 14, 2)}})
    for result in bcap.solve(auction, explain=True), bcap.solve(EXAMPLES / "estate.json", "optimal", explain=True):
        copy = pickle.loads(pickle.dumps(result))
        assert (copy, bcap.explanation(copy)) == (result, bcap.explanation(result))
    violation = bcap.InvariantViolation("Lemma 5", 3, "why")
    assert str(pickle.loads(pickle.dumps(violation))) == str(violation)


def test_an_unknown_method_or_name_is_an_error():
    with pytest.raises(bcap.InputError, match="'greedy' is not one of paper"):
        bcap.solve(EXAMPLES / "estate.json", "greedy")
    assert not hasattr(bcap, "greedy")
    assert all(hasattr(bcap, name) for name in dir(bcap))
