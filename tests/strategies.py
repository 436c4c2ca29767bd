"""Hypothesis strategies that reach the hard places."""

from fractions import Fraction

from flint import fmpq
from hypothesis import strategies as st

from reference.program import Program
from verification.campaign.cases import auction_of

MONEY = [
    st.integers(0, 3),  # ties and zeros
    st.integers(1, 40),
    st.fractions(0, 20, max_denominator=9),
    st.integers(0, 3).map(lambda k: 10**30 + k),
    st.integers(0, 3).map(lambda k: 1 + Fraction(k, 10**30)),
    st.sampled_from([Fraction(1, 10**30), 1, 10**30]),
]


@st.composite
def auctions(draw, max_bidders=4, max_items=5):
    """Budgets are either drawn like prices, so that bids exceed them, or near a fair share, so that they bind."""
    money = draw(st.sampled_from(MONEY))
    bidders = draw(st.integers(1, max_bidders))
    stock = draw(st.lists(st.sampled_from([1, 1, 1, 2, 3, 0]), min_size=1, max_size=max_items))
    bids, share = [], [0] * bidders
    for j, units in enumerate(stock):
        rivals = draw(st.lists(st.integers(0, bidders - 1), unique=True, min_size=min(2, bidders), max_size=3))
        for i in rivals:
            bids.append((i, j, price := draw(money), draw(st.sampled_from([units, units, units, 1, 0, 5]))))
            share[i] += Fraction(price * units, len(rivals))
    fair = st.sampled_from([1, Fraction(2, 3), Fraction(5, 4), Fraction(3, 2)])
    return auction_of([draw(st.one_of(fair.map(lambda f, s=s: s * f), money)) for s in share], stock, bids)


@st.composite
def chains(draw):
    """Each bidder competes with its neighbours, so the residual graph tends to be one long path."""
    length = draw(st.integers(5, 25))
    prices = draw(st.lists(st.integers(8, 10), min_size=2 * length, max_size=2 * length))
    bids = [(k // 2 + k % 2, k // 2, price) for k, price in enumerate(prices)]
    return auction_of([Fraction(25, 2), *[10] * length], [1] * (length + 1), [*bids, (0, length, 8)])


@st.composite
def fractional_solutions(draw):
    """An auction and a feasible solution of its LP1 that is no vertex, and usually has cycles."""
    auction = draw(auctions())
    program = Program.of(auction)
    left, amounts = list(program.limit), {}
    for bid, (i, j, price) in enumerate(zip(program.bidder, program.item, program.price, strict=True)):
        most = min(fmpq(program.cap[bid]), left[j], left[i] / price if price else left[j])
        amounts[bid] = most * draw(st.sampled_from([fmpq(1, 2), fmpq(1, 3), fmpq(3, 4), fmpq(1)]))
        left[i] -= price * amounts[bid]
        left[j] -= amounts[bid]
    return auction, amounts


any_auctions = st.one_of(auctions(), auctions(), chains())
