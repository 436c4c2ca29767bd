"""Feasibility and revenue: what an allocation, or a solution of LP1, is worth."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import compress

from verification.certificate import AuctionData, Award, Number, has_discounts
from verification.numerals import brief
from verification.rules.payment import PaymentRule
from verification.rules.verdicts import Rejected


class Accounts:
    """The auction, with no bid above its budget. Money is counted in grid steps, where it is whole and quick to add."""

    def __init__(self, auction: AuctionData, grid: Fraction | None = None) -> None:
        self.auction, self.grid, self.rule = auction, grid, PaymentRule(has_discounts(auction))
        self.unit = Fraction(1) if grid is None else grid
        if self.unit <= 0:
            raise Rejected(f"grid: {brief(self.unit)} is not positive")
        self.budgets = _counted_in(self.unit, auction.budgets)
        self.prices, self.caps = _counted_in(self.unit, auction.prices), list(auction.caps)
        self.bids_by: dict[str, dict[str, int]] = {name: {} for name in auction.bidders}
        rows, items, prices, budgets = list(self.bids_by.values()), auction.items, self.prices, self.budgets
        for bid, (i, j) in enumerate(zip(auction.bid_bidder, auction.bid_item, strict=True)):
            rows[i][items[j]] = bid
            if prices[bid] > budgets[i]:
                prices[bid], self.caps[bid] = self.rule.above_budget(prices[bid], self.caps[bid], budgets[i])
        self.bids_of = [row.values() for row in rows]
        if grid is not None and Fraction in set(map(type, [*budgets, *compress(prices, self.caps)])):
            raise Rejected(f"grid: {brief(grid)} does not divide every budget and clipped price")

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
        paid = []
        spend = self._spend(allocation, self.auction.caps, where)
        for name, spent, budget in zip(self.auction.bidders, spend, self.budgets, strict=True):
            if (payment := self.rule.payment(spent, budget)) is None:
                raise Rejected(
                    f"{where}: {name!r} spends {brief(spent * self.unit)}, over its budget of "
                    f"{brief(budget * self.unit)}, and this auction has no discounts"
                )
            paid.append(payment)
        return paid

    def lp_value(self, solution: Sequence[Award]) -> Fraction:
        spend = self._spend(solution, self.caps, "lp_solution")
        for name, spent, budget in zip(self.auction.bidders, spend, self.budgets, strict=True):
            if spent > budget:
                raise Rejected(f"lp_solution: {name!r} spends more than its budget")
        return total(spend) * self.unit

    def _spend(self, awards: Sequence[Award], caps: Sequence[int], where: str) -> list[Number]:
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
            if quantity > (cap := caps[bid]):
                bidder, item, _ = awards[k]
                raise Rejected(f"{where}[{k}]: {bidder!r} gets {brief(quantity)} of {item!r}; its cap is {brief(cap)}")
        return spend

    def round_down(self, steps: Number) -> Number:
        """Proposition C: what any set of bidders pays is a whole number of grid steps."""
        return steps if self.grid is None else steps // 1

    def beta(self) -> Fraction:
        """The largest share of its bidder's budget that one clipped price takes."""
        dearest: list[Number] = [0] * len(self.budgets)
        for i, price in zip(self.auction.bid_bidder, self.prices, strict=True):
            dearest[i] = max(dearest[i], price)
        shares = (Fraction(price, budget) for price, budget in zip(dearest, self.budgets, strict=True) if budget)
        return max(shares, default=Fraction(0))


def _counted_in(unit: Fraction, column: Sequence[Fraction]) -> list[Number]:
    """Each value divided by `unit`: an int where that is whole. Shared objects are divided once."""
    counts = {key: value / unit for key, value in dict(zip(map(id, column), column, strict=True)).items()}
    whole = {key: count.numerator if count.denominator == 1 else count for key, count in counts.items()}
    return list(map(whole.__getitem__, map(id, column)))


def total(values: Iterable[Number]) -> Number:
    """Add in groups, so that the long common denominator appears in only the last few additions."""
    terms = list(values)
    while len(terms) > 4:
        terms = [sum(terms[k : k + 4]) for k in range(0, len(terms), 4)]
    return sum(terms)
