"""The certificate checker. It solves nothing, trusts nothing, and uses only the standard library.

For any 0 <= a_i <= 1 and r_j >= 0, with prices b clipped to budgets, no allocation with
low <= x <= high earns more than

    sum_i D_i a_i + sum_j Q_j r_j + sum_ij max(low_ij g_ij, high_ij g_ij),   g_ij = b_ij (1 - a_i) - r_j.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction

from verification.certificate import AuctionData, Award, Branch, Certificate, Duals, Number, digest
from verification.numerals import brief

Ranges = Mapping[int, tuple[int, int]]  # bid -> (low, high), for the bids that have been branched on


class Rejected(Exception):
    """The certificate does not prove what it claims, or the allocation is infeasible."""


def check(auction: AuctionData, certificate: Certificate) -> None:
    """Verify every figure in the certificate, or raise `Rejected` with the first reason found."""
    if certificate.auction_digest != digest(auction):
        raise Rejected("auction_digest: the certificate belongs to another auction")
    ledger = Ledger(auction, certificate.grid)

    paid = ledger.payments(certificate.allocation, "allocation")
    for name, claimed, payment in zip(
        auction.bidders, _in_order(certificate.payments, auction.bidders, "payments"), paid, strict=True
    ):
        _require_equal(f"payment of {name!r}", claimed, payment * ledger.unit)
    _require_equal("revenue", certificate.revenue, _total(paid) * ledger.unit)

    _require_equal("lp_bound, by the duals", certificate.lp_bound, ledger.bound(certificate.duals, {}, "duals"))
    _require_equal("lp_bound, by lp_solution", certificate.lp_bound, ledger.lp_value(certificate.lp_solution))

    bounds = ledger.leaf_bounds(certificate.tree, certificate.duals) if certificate.tree else []
    weakest, where = max(bounds, default=(certificate.lp_bound, "the duals"))
    proved = weakest if certificate.grid is None else weakest // certificate.grid * certificate.grid
    _require_equal(f"upper_bound, by {where}", certificate.upper_bound, proved)
    if certificate.upper_bound > certificate.lp_bound:
        raise Rejected(f"upper_bound: {where} proves less than lp_bound does")

    if certificate.better is not None:
        earned = _total(ledger.payments(certificate.better.allocation, "better.allocation")) * ledger.unit
        _require_equal("better.revenue", certificate.better.revenue, earned)
        if earned <= certificate.revenue:
            raise Rejected("better: this allocation earns no more than the certified one")
    _check_guarantee(ledger, certificate)


def _check_guarantee(ledger: "Ledger", certificate: Certificate) -> None:
    """Naming a method claims its guarantee."""
    revenue, bound = certificate.revenue, certificate.lp_bound
    if certificate.method == "paper":
        # revenue * phi >= bound, that is, revenue * sqrt 5 >= 2 * bound - revenue, which is not negative.
        if 5 * revenue**2 < (2 * bound - revenue) ** 2:
            raise Rejected("guarantee: revenue is below lp_bound/phi, which Theorem 3 promises")
    elif certificate.method in ("chord", "best", "optimal"):
        if revenue < (1 - ledger.beta() / 4) * bound:
            raise Rejected("guarantee: revenue is below (1 - beta/4) * lp_bound, which chord rounding promises")
    elif certificate.method != "given":
        raise Rejected(f"method: {certificate.method!r} is not paper, chord, best, optimal or given")


class Ledger:
    """The auction with clipped prices. Money is counted in grid steps, where it is whole and quick to add."""

    def __init__(self, auction: AuctionData, grid: Fraction | None = None) -> None:
        self.auction = auction
        self.unit = Fraction(1) if grid is None else grid
        if self.unit <= 0:
            raise Rejected(f"grid: {brief(self.unit)} is not positive")
        self.budgets = _counted_in(self.unit, auction.budgets)
        prices = zip(_counted_in(self.unit, auction.prices), auction.bid_bidder, strict=True)
        self.prices = [price if price <= self.budgets[i] else self.budgets[i] for price, i in prices]
        if grid is not None and Fraction in set(map(type, self.budgets + self.prices)):
            raise Rejected(f"grid: {brief(grid)} does not divide every budget and clipped price")
        self.bids_by: dict[str, dict[str, int]] = {name: {} for name in auction.bidders}
        rows, items = list(self.bids_by.values()), auction.items
        for bid, (i, j) in enumerate(zip(auction.bid_bidder, auction.bid_item, strict=True)):
            rows[i][items[j]] = bid

    def bid_number(self, bidder: str, item: str, where: str) -> int:
        try:
            return self.bids_by[bidder][item]
        except KeyError:
            raise Rejected(f"{where}: {bidder!r} has no bid on {item!r}") from None

    def payments(self, allocation: Sequence[Award], where: str) -> list[Number]:
        """What each bidder pays for a feasible allocation, in grid steps."""
        for k, award in enumerate(allocation):
            if award.quantity.denominator != 1:
                raise Rejected(f"{where}[{k}]: the quantity {brief(award.quantity)} is not a whole number")
        return list(map(min, self._spend(allocation, where), self.budgets))

    def lp_value(self, solution: Sequence[Award]) -> Fraction:
        spend = self._spend(solution, "lp_solution")
        for name, spent, budget in zip(self.auction.bidders, spend, self.budgets, strict=True):
            if spent > budget:
                raise Rejected(f"lp_solution: {name!r} spends more than its budget")
        return _total(spend) * self.unit

    def _spend(self, awards: Sequence[Award], where: str) -> list[Number]:
        auction = self.auction
        spend: list[Number] = [0] * len(auction.bidders)
        sold: list[Number] = [0] * len(auction.items)
        listed: dict[int, Number] = {}
        for k, (bidder, item, quantity) in enumerate(awards):
            bid = self.bid_number(bidder, item, where)
            if bid in listed:
                raise Rejected(f"{where}[{k}]: the award of {item!r} to {bidder!r} is listed twice")
            if quantity.numerator < 0:
                raise Rejected(f"{where}[{k}]: the quantity {brief(quantity)} is negative")
            listed[bid] = quantity
            spend[auction.bid_bidder[bid]] += quantity * self.prices[bid]
            sold[auction.bid_item[bid]] += quantity
        for item, count, stock in zip(auction.items, sold, auction.stock, strict=True):
            if count > stock:
                raise Rejected(f"{where}: {item!r} is oversold: {brief(count)} from a stock of {brief(stock)}")
        for k, (bid, quantity) in enumerate(listed.items()):
            if quantity > (cap := auction.caps[bid]):
                bidder, item, _ = awards[k]
                raise Rejected(f"{where}[{k}]: {bidder!r} gets {brief(quantity)} of {item!r}; its cap is {brief(cap)}")
        return spend

    def bound(self, duals: Duals, ranges: Ranges, where: str) -> Fraction:
        """The formula at the top of this file, with its terms gathered by dual value."""
        auction = self.auction
        a = [value.as_integer_ratio() for value in _in_order(duals.bidders, auction.bidders, where)]
        r = [value.as_integer_ratio() for value in _in_order(duals.items, auction.items, where)]
        for name, (top, bottom) in zip(auction.bidders, a, strict=True):
            if not 0 <= top <= bottom:
                raise Rejected(f"{where}: the dual of bidder {name!r} is out of range: not between 0 and 1")
        for name, (top, _) in zip(auction.items, r, strict=True):
            if top < 0:
                raise Rejected(f"{where}: the dual of item {name!r} is out of range: negative")
        # Each is a pair (top, bottom) of integers: 1 - a_i, and r_j in grid steps.
        keep = [(bottom - top, bottom) for top, bottom in a]
        step_top, step_bottom = self.unit.as_integer_ratio()
        cost = [(top * step_bottom, bottom * step_top) for top, bottom in r]

        value: list[Number] = [0] * len(keep)
        unsold = list(auction.stock)
        lows, highs = [0] * len(self.prices), list(auction.caps)
        for bid, (low, high) in ranges.items():
            lows[bid], highs[bid] = low, high
        for i, j, price, low, high in zip(auction.bid_bidder, auction.bid_item, self.prices, lows, highs, strict=True):
            (keep_top, keep_bottom), (cost_top, cost_bottom) = keep[i], cost[j]
            if count := high if price * keep_top * cost_bottom > cost_top * keep_bottom else low:
                value[i] += price * count
                unsold[j] -= count
        # D a + value (1 - a) = D + (value - D)(1 - a)
        weights = [won - budget for won, budget in zip(value, self.budgets, strict=True)] + unsold
        tops: dict[int, Number] = {1: _total(self.budgets)}
        for weight, (top, bottom) in zip(weights, keep + cost, strict=True):
            tops[bottom] = tops.get(bottom, 0) + weight * top
        return _total(Fraction(top, bottom) for bottom, top in tops.items()) * self.unit

    def leaf_bounds(self, tree: Sequence[Branch | Duals], root: Duals) -> Iterator[tuple[Fraction, str]]:
        """The bound at each leaf, provided that the leaves together cover every allocation."""
        uncovered: list[Ranges] = [{}]
        for k, node in enumerate(tree):
            where = f"tree[{k}]"
            if not uncovered:
                raise Rejected(f"{where}: this node follows the end of the tree")
            ranges = uncovered.pop()
            if isinstance(node, Branch):
                uncovered += self._split(node, ranges, where)[::-1]
            else:
                duals = Duals({**root.bidders, **node.bidders}, {**root.items, **node.items})
                yield self.bound(duals, ranges, where), f"the leaf {where}"
        if uncovered:
            raise Rejected("tree: a branch is missing, so some allocations are not covered")

    def _split(self, node: Branch, ranges: Ranges, where: str) -> list[Ranges]:
        bid = self.bid_number(node.bidder, node.item, where)
        if node.at_most.denominator != 1 or node.at_least.denominator != 1:
            raise Rejected(f"{where}: the split is fractional")
        if node.at_least != node.at_most + 1:
            raise Rejected(f"{where}: the branches leave a gap or overlap; at_least must be at_most + 1")
        low, high = ranges.get(bid, (0, self.auction.caps[bid]))
        if not low <= node.at_most < high:
            raise Rejected(f"{where}: the split lies outside the bid's range, {brief(low)} to {brief(high)}")
        return [{**ranges, bid: (low, int(node.at_most))}, {**ranges, bid: (int(node.at_least), high)}]

    def beta(self) -> Fraction:
        """The largest share of its bidder's budget that one clipped price takes."""
        dearest: list[Number] = [0] * len(self.budgets)
        for i, price in zip(self.auction.bid_bidder, self.prices, strict=True):
            dearest[i] = max(dearest[i], price)
        shares = (Fraction(price, budget) for price, budget in zip(dearest, self.budgets, strict=True) if budget)
        return max(shares, default=Fraction(0))


def _require_equal(what: str, claimed: Number, found: Number) -> None:
    if claimed != found:
        raise Rejected(f"{what}: the certificate says {brief(claimed)}, but it is {brief(found)}")


def _in_order(values: Mapping[str, Fraction], names: Sequence[str], where: str) -> list[Fraction]:
    if odd := values.keys() ^ names:
        name = min(odd)
        raise Rejected(f"{where}: {name!r} is {'not in the auction' if name in values else 'missing'}")
    return [values[name] for name in names]


def _counted_in(unit: Fraction, column: Sequence[Fraction]) -> list[Number]:
    """Each value divided by `unit`: an int where that is whole. Shared objects are divided once."""
    counts = {key: value / unit for key, value in dict(zip(map(id, column), column, strict=True)).items()}
    whole = {key: count.numerator if count.denominator == 1 else count for key, count in counts.items()}
    return list(map(whole.__getitem__, map(id, column)))


def _total(values: Iterable[Number]) -> Number:
    """Add in groups, so that the long common denominator appears in only the last few additions."""
    terms = list(values)
    while len(terms) > 4:
        terms = [sum(terms[k : k + 4]) for k in range(0, len(terms), 4)]
    return sum(terms)
