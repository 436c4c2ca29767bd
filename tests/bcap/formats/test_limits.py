"""A small file cannot ask for minutes or gigabytes, and a true certificate opens however long its numbers are."""

import json
import re
import sys
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest

import bcap
from bcap.formats import digit_limits, numbers
from bcap.formats.certificate_json import certificate_text, parse_certificate
from tests.conftest import EXAMPLES
from verification.campaign.cases import auction_of
from verification.certificate import Award, Branch, Certificate, Duals, digest
from verification.numerals import exact

ESTATE, GIVEN = EXAMPLES / "estate.json", (EXAMPLES / "estate-certificate.json").read_text()
MILLION = "1234567891" * 100_000


@pytest.fixture
def no_long_arithmetic(monkeypatch):
    """In place of a stopwatch: the test fails if a long run of digits is so much as turned into a number."""
    integer = numbers._integer

    def short_integer(digits):
        assert len(digits) < 1000
        return integer(digits)

    monkeypatch.setattr(numbers, "_integer", short_integer)


@pytest.mark.usefixtures("no_long_arithmetic")
@pytest.mark.parametrize(
    "place",
    [
        *(["revenue"], ["lp_bound"], ["upper_bound"], ["grid"], ["payments", "ann"], ["better", "revenue"]),
        *(["allocation", 0, "quantity"], ["lp_solution", 0, "quantity"], ["better", "allocation", 0, "quantity"]),
        *(["duals", "bidders", "ann"], ["duals", "items", "mill"]),
        *(["tree", 0, "at_most"], ["tree", 0, "at_least"], ["tree", -1, "items", "mill"]),
    ],
    ids=lambda place: ".".join(map(str, place)),
)
def test_a_million_digits_are_refused_unread_anywhere_in_a_certificate(place):
    for number, has_grid in (f"{MILLION}/{MILLION}3", True), (f"1/{MILLION}", False), (f"0.{MILLION}", True):
        holder = certificate = {key: value for key, value in json.loads(GIVEN).items() if has_grid or key != "grid"}
        for key in place[:-1]:
            holder = holder[key]
        holder[place[-1]] = number
        with pytest.raises(bcap.InputError, match=rf"^{place[0]}.* characters\) is over the limit of [\d,]+ digits"):
            parse_certificate(json.dumps(certificate))


@pytest.mark.usefixtures("no_long_arithmetic")
def test_long_fractions_do_not_vouch_for_each_other_nor_pass_as_an_allocation(cli, write):
    certificate = json.loads(GIVEN)
    for k, award in enumerate(certificate["lp_solution"][:2]):
        award["quantity"] = f"1/{MILLION}{k}"
    status, _, err = cli("check", ESTATE, write("c.json", json.dumps(certificate)))
    assert (status, "c.json: lp_solution[0].quantity: 1/1234" in err) == (2, True)
    status, _, err = cli("certify", ESTATE, write("a.json", json.dumps(certificate["lp_solution"])))
    assert (status, "over the limit of 20,000 digits" in err) == (2, True)


@pytest.mark.usefixtures("no_long_arithmetic")
def test_a_long_exponent_is_refused_unread(cli, write):
    assert numbers.read_money("1e-" + "0" * len(MILLION) + "2") == Fraction(1, 100)
    for path in (
        write("a.json", ESTATE.read_text().replace("100", f"1e{MILLION}", 1)),
        write("c.json", GIVEN.replace('"269"', f'"1e-{MILLION}"', 1)),
    ):
        status, _, err = cli("check", *([path, "c.json"] if path.name == "a.json" else [ESTATE, path]))
        assert (status, "over the limit of 1,000 digits" in err) == (2, True)


def growing(shape, size, digits):
    """An auction whose certificate has numbers of about size * digits digits, where its own have `digits`."""
    random, one = Random(1), 10 ** (digits - 2)

    def near(value):
        return value * one + random.randrange(one // size)

    if shape == "star":  # each bidder spends its budget on the one item, and the last gets what is left
        budgets = [near(3) for _ in range(size)] + [near(99)]
        return auction_of(budgets, [2 * size], [(i, 0, near(2)) for i in range(size)] + [(size, 0, 1)])
    if shape == "no grid":  # no item sells out, so no dual shows a price
        return auction_of([9 * size], [2] * size, [(0, j, Fraction(near(1), near(1)), 1) for j in range(size)])
    items = size + (shape == "path")  # each bidder's budget buys half of each of its two items
    prices = [(near(2) + one // size, near(2)) for _ in range(size)]
    bids = [(i, (i + side) % items, prices[i][side]) for i in range(size) for side in (0, 1)]
    budgets = [5 * sum(pair) // 2 for pair in prices]
    if shape == "path":  # the first has money left, and the duals of all the others follow from its own
        budgets[0] *= 3
    return auction_of(budgets, [5] * items, bids)


def round_the_cycle(auction):
    """The optimum of LP1 that spends every budget and sells every item, which the simplex may or may not choose."""

    def firsts(amount):
        for i, budget in enumerate(auction.budgets):
            yield amount
            amount = 5 - (budget - auction.prices[2 * i] * amount) / auction.prices[2 * i + 1]
        yield amount

    (*_, from_0), (*_, from_1) = firsts(0), firsts(1)
    amounts = [part for pair in pairwise(firsts(from_0 / (1 - from_1 + from_0))) for part in (pair[0], 5 - pair[1])]
    return tuple(Award(bid.bidder, bid.item, amount) for bid, amount in zip(auction.bids(), amounts, strict=True))


@pytest.mark.parametrize(("shape", "size"), [("star", 400), ("no grid", 400), ("path", 40), ("cycle", 40)])
def test_a_true_certificate_opens_though_its_numbers_grow_with_the_auction(monkeypatch, shape, size):
    # The same rules, scaled down to auctions whose numbers have 20 digits.
    for name, value in {"MAX_DIGITS": 20, "FREE_DIGITS": 100, "_LONG": 10**100}.items():
        monkeypatch.setattr(digit_limits, name, value)
    monkeypatch.setattr("reference.program.FINEST_GRID", 10**40)
    auction = growing(shape, size, 20)
    certificate = bcap.solve(auction, "chord").certificate
    if shape == "cycle":
        certificate = replace(certificate, lp_solution=round_the_cycle(auction))
    text = "".join(certificate_text(certificate))
    assert max(map(len, re.findall("[0-9]+", text))) > 10 * size
    assert bcap.check(auction, parse_certificate(text)).certificate == certificate


def deep_tree(shape, depth):
    """Every bid is split in turn, and the branch in which it wins nothing is split again."""
    bidders, items = (1 if shape == "one bidder" else depth), (1 if shape == "one item" else depth)
    bids = [(k % bidders, k % items, 1, 1) for k in range(depth)]
    auction = auction_of([depth // bidders] * bidders, [depth // items] * items, bids)
    awards = [Award(bid.bidder, bid.item, 1) for bid in auction.bids()]
    return auction, Certificate(
        digest(auction),
        "optimal",
        awards,
        dict(zip(auction.bidders, auction.budgets, strict=True)),
        *[Fraction(depth)] * 3,
        Duals(dict.fromkeys(auction.bidders, Fraction(0)), dict.fromkeys(auction.items, Fraction(0))),
        awards,
        Fraction(1),
        [Branch(bidder, item, 0, 1) for bidder, item, _ in awards] + [Duals({}, {})] * (depth + 1),
    )


@pytest.mark.parametrize("shape", ["apart", "one bidder", "one item"])
def test_a_tree_far_deeper_than_the_call_stack_is_read_and_verified(shape):
    auction, certificate = deep_tree(shape, depth := 2 * sys.getrecursionlimit())
    assert bcap.check(auction, parse_certificate("".join(certificate_text(certificate)))).upper_bound == depth


@pytest.mark.parametrize("bits", [1999, 2000, 7999, 8000, 8001, 50_001])
def test_a_long_number_is_written_digit_for_digit(bits):
    for number in Random(bits).getrandbits(bits), 2**bits, 2**bits - 1, 10 ** (bits // 3):
        assert (exact(number), exact(-number)) == (str(Decimal(number)), str(Decimal(-number)))
