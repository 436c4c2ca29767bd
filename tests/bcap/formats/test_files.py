"""Auction files, certificate files, and the reading and writing under them."""

import bz2
import contextlib
import gzip
import json
import lzma
import sys
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import bcap
from bcap.formats import auction_json, files
from bcap.formats.auction_json import auction_text, parse_auction
from bcap.formats.certificate_json import certificate_text, parse_certificate
from bcap.formats.numbers import percent, read_money, readable
from tests.conftest import EXAMPLES
from tests.strategies import auctions
from verification.campaign.cases import auction_of

GOOD = (
    '{"bidders": [{"name": "zoë", "budget": "10"}], "items": [{"name": "north", "stock": 2}],'
    ' "bids": [{"bidder": "zoë", "item": "north", "price": 3.5}]}'
)
BID = '{"bidder": "zoë", "item": "north", "price": 3.5}'


def test_defaults_are_a_stock_of_one_and_a_cap_of_the_stock():
    assert parse_auction(GOOD).caps == (2,)
    assert parse_auction(GOOD.replace(', "stock": 2', "")).stock == (1,)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.1", Fraction(1, 10)),
        ('"0.10"', Fraction(1, 10)),
        ('"1/3"', Fraction(1, 3)),
        ("41.900000000000006", Fraction(41900000000000006, 10**15)),
        ("1E+30", 10**30),
        ("25e-31", Fraction(25, 10**31)),
        ("9" * 1000, 10**1000 - 1),
        ("-0", 0),
    ],
)
def test_money_is_read_exactly_as_written(text, value):
    assert parse_auction(GOOD.replace("3.5", text)).prices == (value,)


BAD = [
    ("3.5", "-1", "bids[0].price: -1 is negative"),
    ("3.5", "NaN", "bids[0].price: 'nan' is not a number"),
    ("3.5", "Infinity", "bids[0].price: 'inf' is not a number"),
    ("3.5", '"1/0"', "divides by zero"),
    ("3.5", '"3,5"', "'3,5' is not a number"),
    ("3.5", '"1_0"', "is not a number"),
    ("3.5", "true", "bids[0].price: expected a number, found true"),
    ("3.5", "null", "found null"),
    ("3.5", '"1e999999999"', "bids[0].price: 1e999999999 is over the limit of 1,000 digits"),
    ("3.5", "1e-999999999", "over the limit of 1,000 digits"),
    ("3.5", "1e" + "9" * 5000, "over the limit of 1,000 digits"),
    ("3.5", "1" * 1001, "over the limit of 1,000 digits"),
    ("3.5", "1" * 100_000, "over the limit of 1,000 digits"),
    ("3.5", "[[1]]", "bids[0].price: expected a number, found a list: the nesting is deeper"),
    ("3.5", "[" * 100_000, "nesting is deeper"),
    ("3.5", '3.5, "price": 4', "bids[0]: the key 'price' is repeated"),
    ("3.5", '3.5, "quantity": 0.5', "bids[0].quantity: 0.5 is not a whole number"),
    ('"stock": 2', '"stock": 2.5', "items[0].stock: 2.5 is not a whole number"),
    ('"stock"', '"stok"', "items[0]: unknown key 'stok'; did you mean 'stock'?"),
    (', "budget": "10"', "", "bidders[0]: the key 'budget' is missing"),
    ('"item": "north"', '"item": "south"', "bids[0].item: unknown item 'south'"),
    ('"bidder": "zoë"', '"bidder": "eve"', "bids[0].bidder: unknown bidder 'eve'"),
    ('"name": "zoë"', '"name": ""', "bidders[0].name: the name is empty"),
    ('"name": "zoë"', '"name": "\\ud800"', "surrogate"),
    ('"stock": 2}', '"stock": 2}, {"name": "north"}', "items[1]: the name 'north' repeats items[0]"),
    (BID, f"{BID}, {BID}", "bids[1]: the bid of 'zoë' on 'north' repeats bids[0]"),
    (BID, "7", "bids[0]: expected an object"),
    ('{"bidders"', '{"format": "bcap-auction/3", "bidders"', "format: expected 'bcap-auction/1'"),
    ('{"bidders"', '{"bids": [], "bidders"', "the key 'bids' is repeated"),
    ("]}", "]", "line 1, column 148: not valid JSON"),
    (GOOD, "[]", "expected an object, found a list"),
    (GOOD, " \n", "the file is empty"),
]


@pytest.mark.parametrize(("old", "new", "message"), BAD, ids=[message for _, _, message in BAD])
def test_a_bad_auction_gets_status_2_and_one_message(cli, write, old, new, message):
    status, out, err = cli("solve", write("a.json", GOOD.replace(old, new)).name)
    assert (status, out) == (2, "")
    assert err.startswith("bcap: error: a.json: ")
    assert message in err
    assert (err.count("\n"), len(err) < 300) == (1, True)


def test_too_many_bids_are_refused_before_the_file_is_parsed(monkeypatch):
    monkeypatch.setattr(auction_json, "MAX_BIDS", 2)
    with pytest.raises(bcap.InputError, match="3 is over the limit of 2 bids"):
        parse_auction(f"not even JSON {BID * 3}")
    with pytest.raises(bcap.InputError, match="3 is over the limit of 2 bids"):
        bcap.auction_from_dict({"bidders": [], "items": [], "bids": [{}] * 3})
    assert parse_auction(GOOD.replace("zoë", "price").replace("north", "price")).items == ("price",)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, bz2.compress, lzma.compress])
def test_size_is_limited_after_decompression(monkeypatch, write, pack):
    path = write("a.json", pack(GOOD.encode() + b" " * 10_000))
    assert bcap.load_auction(path) == parse_auction(GOOD)
    monkeypatch.setattr(files, "MAX_BYTES", 5000)
    with pytest.raises(bcap.InputError, match="over the limit of 1 GiB"):
        bcap.load_auction(path)


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress])
def test_a_compressed_file_cut_short_is_refused(write, pack):
    with pytest.raises(bcap.InputError, match="damaged or cut short"):
        bcap.load_auction(write("a.json", pack(GOOD.encode())[:-9]))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_every_usual_encoding_gives_the_same_auction(write, encoding):
    assert bcap.load_auction(write("a.json", GOOD.encode(encoding))) == parse_auction(GOOD)


def test_a_file_of_mixed_encodings_is_refused_at_its_line(write):
    with pytest.raises(bcap.InputError, match=r"line 2: .*mixes"):
        bcap.load_auction(write("a.csv", b"bidder,item,bid,budget\n" + b"zo\xeb,a,1,2\n" + "zoë,b,1,2\n".encode()))


@given(auctions(), st.lists(st.text(min_size=1), min_size=5, max_size=5, unique=True))
def test_auctions_and_certificates_survive_their_files_under_any_names(auction, names):
    renamed = {"bidders": tuple(names[: len(auction.bidders)]), "items": tuple(names[: len(auction.items)])}
    auction = bcap.Auction(**{**vars(auction), **renamed})
    assert parse_auction("".join(auction_text(auction))) == auction
    certificate = bcap.certify(auction, [], prove=True).certificate
    assert parse_certificate("".join(certificate_text(certificate))) == certificate


JSON = st.recursive(
    st.none() | st.booleans() | st.integers(-2, 3) | st.floats() | st.text("1/-.e", max_size=4),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["name", "bidders", "x"]), inner),
    max_leaves=4,
)


def replace_somewhere(data, value, draw):
    keys = list(data) if isinstance(data, dict) else range(len(data)) if isinstance(data, list) else []
    if not keys or not draw(st.integers(0, 5)):
        return value
    key = draw(st.sampled_from(keys))
    data[key] = replace_somewhere(data[key], value, draw)
    return data


@given(JSON, st.data())
def test_a_damaged_auction_is_refused_or_solved(value, data):
    text = json.dumps(replace_somewhere(json.loads(GOOD), value, data.draw))
    with contextlib.suppress(bcap.InputError):
        result = bcap.solve(parse_auction(text))
        assert 0 <= result.revenue <= sum(result.auction.budgets)


PROVED = bcap.certify(EXAMPLES / "estate.json", [], prove=True)


@given(JSON, st.data())
def test_a_damaged_certificate_is_refused_or_still_true(value, data):
    damaged = replace_somewhere(json.loads("".join(certificate_text(PROVED.certificate))), value, data.draw)
    with contextlib.suppress(bcap.InputError, bcap.Rejected):
        result = bcap.check(PROVED.auction, parse_certificate(json.dumps(damaged)))
        assert (result.revenue, result.lp_bound, result.upper_bound) == (0, PROVED.lp_bound, 269)


@given(st.fractions(min_value=0))
def test_a_readable_figure_is_exact_or_marked_and_errs_on_the_safe_side(value):
    low, high = readable(value), readable(value, round_up=True)
    assert read_money(low.lstrip("~")) <= value <= read_money(high.lstrip("~"))
    assert low.startswith("~") == high.startswith("~") == (read_money(low.lstrip("~")) != value)


def test_a_share_just_short_of_all_is_not_shown_as_all():
    assert (percent(1 - Fraction(1, 10**9)), percent(Fraction(1))) == ("~99.99%", "100%")


def test_results_beyond_the_interpreters_digit_limit_print_and_load(cli, write):
    limit = sys.get_int_max_str_digits()
    prices = [1 + Fraction(1, 10**900 + k) for k in range(1, 14, 2)]
    auction = auction_of([100], [1] * 7, [(0, j, price) for j, price in enumerate(prices)])
    bcap.save_auction(auction, "a.json")
    assert cli("solve", "a.json", "--explain", "-o", "c.json").status == 0
    assert len(json.loads(cli("check", "a.json", "c.json", "--json").out)["revenue"]) > 10_000
    certificate = bcap.load_certificate("c.json")
    assert certificate.revenue == sum(prices)
    assert "characters" in repr(certificate)
    for words in ["report"], *(["export", "--to", to] for to in ("lp", "mps", "vipr", "coq")):
        assert cli(*words, "a.json", "-o", "Out.v").status == 0
    assert sys.get_int_max_str_digits() == limit


def test_a_write_that_fails_midway_leaves_the_old_file_and_nothing_else(write, tmp_path):
    def pieces():
        yield from ["new"] * 10_000
        raise OSError(28, "No space left on device")

    path = write("kept.txt", "old")
    with pytest.raises(bcap.InputError, match=r"kept\.txt: cannot be written: No space left"):
        files.write_text(path, pieces())
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_write_keeps_the_files_permissions_and_links(write, tmp_path):
    (path := write("private.txt", "old")).chmod(0o600)
    (link := tmp_path / "link").symlink_to(path)
    files.write_text(link, "new")
    assert (path.read_text(), path.stat().st_mode & 0o777, link.is_symlink()) == ("new", 0o600, True)


def test_a_stored_certificate_of_format_1_still_verifies():
    """This file stands for those that users keep. It is never regenerated."""
    result = bcap.check(EXAMPLES / "estate.json", EXAMPLES / "estate-certificate.json")
    assert (result.revenue, result.upper_bound, result.certificate.better.revenue) == (234, 269, 269)
