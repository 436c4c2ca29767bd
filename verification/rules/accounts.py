"""Feasibility and revenue: what an allocation, or a solution of LP1, is worth."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import compress

from verification.certificate import AuctionData, Award, Number, has_discounts
from verification.numerals import brief
from verification.rules.payment import PaymentRule
from verification.rules.verdicts import Rejected, TooMuchWork
from verification.rules.work import GRID_BITS, Allowance, Term


class Accounts:
    """The auction, with no bid above its budget. Money is counted in grid steps, where it is whole and quick to add."""

    def __init__(self, auction: AuctionData, grid: Fraction | None = None) -> None:
        self.auction, self.grid, self.rule = auction, grid, PaymentRule(has_discounts(auction))
        self.allowance = Allowance(auction)
        self.unit = Fraction(1) if grid is None else grid
        if max(map(int.bit_length, self.unit.as_integer_ratio())) > GRID_BITS:
            raise TooMuchWork(f"its grid is longer than the limit of {GRID_BITS:,} bits")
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
        for name, (spent, _), budget in zip(self.auction.bidders, spend, self.budgets, strict=True):
            if (payment := self.rule.payment(spent, budget)) is None:
                raise Rejected(
                    f"{where}: {name!r} spends {brief(spent * self.unit)}, over its budget of "
                    f"{brief(budget * self.unit)}, and this auction has no discounts"
                )
            paid.append(payment)
        return paid

    def lp_value(self, solution: Sequence[Award]) -> Fraction:
        spend = self._spend(solution, self.caps, "lp_solution")
        for name, (top, bottom), budget in zip(self.auction.bidders, spend, self.budgets, strict=True):
            if top > budget * bottom:
                raise Rejected(f"lp_solution: {name!r} spends more than its budget")
        return self.allowance.total(spend) * self.unit

    def money(self, steps: Sequence[Number]) -> Fraction:
        """The sum of these amounts, in the auction's own money."""
        return self.allowance.total(amount.as_integer_ratio() for amount in steps) * self.unit

    def _spend(self, awards: Sequence[Award], caps: Sequence[int], where: str) -> list[Term]:
        auction = self.auction
        listed: dict[int, tuple[int, int]] = {}
        for k, (bidder, item, quantity) in enumerate(awards):
            bid = self.bid_number(bidder, item, where)
            if bid in listed:
                raise Rejected(f"{where}[{k}]: the award of {item!r} to {bidder!r} is listed twice")
            top, _ = listed[bid] = quantity.as_integer_ratio()
            if top < 0:
                raise Rejected(f"{where}[{k}]: the quantity {brief(quantity)} is negative")
        sold = self._sums(len(auction.items), map(auction.bid_item.__getitem__, listed), listed.values())
        for item, (units, bottom), stock in zip(auction.items, sold, auction.stock, strict=True):
            if units > stock * bottom:
                count = brief(Fraction(units, bottom))
                raise Rejected(f"{where}: {item!r} is oversold: {count} from a stock of {brief(stock)}")
        for k, (bid, (top, bottom)) in enumerate(listed.items()):
            if top > (cap := caps[bid]) * bottom:
                bidder, item, quantity = awards[k]
                raise Rejected(f"{where}[{k}]: {bidder!r} gets {brief(quantity)} of {item!r}; its cap is {brief(cap)}")
        values = [(self.prices[bid] * top, bottom) for bid, (top, bottom) in listed.items()]
        return self._sums(len(auction.bidders), map(auction.bid_bidder.__getitem__, listed), values)

    def _sums(self, count: int, owners: Iterable[int], terms: Iterable[Term]) -> list[Term]:
        sums: list[Term] = [(0, 1)] * count
        for owner, term in zip(owners, terms, strict=True):
            sums[owner] = self.allowance.add(sums[owner], term)
        return sums

    def round_down(self, steps: Number) -> Number:
        """Proposition C: what any set of bidders pays is a whole number of grid steps."""
        return steps if self.grid is None else steps // 1

    def beta(self) -> Fraction:
        """The largest share of its bidder's budget that one clipped price takes."""
        return max(self.shares(), default=Fraction(0))

    def shares(self) -> Iterator[Fraction]:
        """For each bidder with a budget, the share of it that its dearest clipped price takes."""
        for bids, budget in zip(self.bids_of, self.budgets, strict=True):
            if budget:
                yield Fraction(max(map(self.prices.__getitem__, bids), default=0), budget)


def _counted_in(unit: Fraction, column: Sequence[Fraction]) -> list[Number]:
    """Each value divided by `unit`: an int where that is whole. Shared objects are divided once."""
    unit_top, unit_bottom = unit.as_integer_ratio()
    keys = list(map(id, column))
    counts: dict[int, Number] = {}
    for key, value in dict(zip(keys, column, strict=True)).items():
        top, bottom = value.as_integer_ratio()
        whole, rest = divmod(top * unit_bottom, bottom * unit_top)
        counts[key] = value / unit if rest else whole
    return list(map(counts.__getitem__, keys))
