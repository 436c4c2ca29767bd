"""What is left of an auction once some bids' ranges are narrowed. Money is whole, in grid steps."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from flint import fmpq

from bcap.search.branch import Ranges
from bcap.search.bundles import FEW_UNITS
from bcap.search.disjoint import DisjointSets
from reference.program import Program
from reference.rational import to_ratios

Bundle = tuple[tuple[int, int], ...]  # (bid, units on top of its low), in the order of the bids
Column = tuple[int, Bundle]  # a bidder, and one of its bundles


class Offer(NamedTuple):
    bid: int
    item: int
    price: int
    units: int  # as many of `room` as a bundle could use
    room: int  # high - low


class Bidder(NamedTuple):
    paid: int  # for its lows
    budget: int  # what that leaves
    offers: tuple[Offer, ...]
    idle: tuple[Offer, ...]  # with room but no units; only a linear bound counts them


def grid_of(program: Program) -> fmpq:
    if program.grid is None:
        raise ValueError("bundles count money in grid steps, and this auction has no grid")
    return program.grid


@dataclass(frozen=True)
class Market:
    """Some bidders, with the lows that they have `won`, and the `supply` that all lows leave of their items."""

    program: Program
    price: list[int]
    bidders: dict[int, Bidder]
    supply: dict[int, int]
    won: dict[int, int]

    @classmethod
    def of(cls, program: Program) -> "Market":
        grid = grid_of(program)
        top, bottom = int(grid.p), int(grid.q)
        price = [p * bottom // (q * top) for p, q in to_ratios(program.price)]
        supply = {j: int(program.limit[j].p) for j in program.items}
        market = cls(program, price, {}, supply, {})
        for i in program.bidders:
            offers = [Offer(k, program.item[k], price[k], 0, program.cap[k]) for k in program.bids_at[i]]
            market._admit(i, 0, int((program.limit[i] / grid).p), offers)
        return market

    def narrowed(self, ranges: Ranges) -> "Market | None":
        """None if the lows put a bidder over its budget, where that is not allowed."""
        program, supply, won = self.program, dict(self.supply), dict(self.won)
        spend: dict[int, int] = {}
        taken = set()
        for bid, (low, _) in ranges.items():
            i, more = program.bidder[bid], low - won.get(bid, 0)
            spend[i] = spend.get(i, 0) + more * self.price[bid]
            if more:
                won[bid] = low
                supply[program.item[bid]] -= more
                taken.add(program.item[bid])
        market = Market(program, self.price, dict(self.bidders), supply, won)
        rivals = {program.bidder[bid] for j in taken for bid in program.bids_at[j]}
        for i in (rivals | spend.keys()) & self.bidders.keys():
            paid, budget, offers, idle = self.bidders[i]
            if (payment := self.payment(spend.get(i, 0), budget)) is None:
                return None
            rooms = (
                Offer(*offer[:4], ranges[offer.bid][1] - ranges[offer.bid][0]) if offer.bid in ranges else offer
                for offer in sorted(offers + idle)
            )
            market._admit(i, paid + payment, budget - payment, rooms)
        return market

    def payment(self, spend: int, budget: int) -> int | None:
        """The payment rule. None if the bidder may not win so much."""
        return spend if spend <= budget else budget if self.program.discounts else None

    def useful(self, budget: int, price: int) -> int:
        """The most units at this price that are allowed, and each add to the payment."""
        return -(-budget // price) if self.program.discounts else budget // price

    def _admit(self, i: int, paid: int, budget: int, rooms: Iterable[Offer]) -> None:
        offers, idle = [], []
        for bid, item, price, _, room in rooms:
            if units := min(room, self.supply[item], self.useful(budget, price)):
                offers.append(Offer(bid, item, price, units, room))
            elif room:
                idle.append(Offer(bid, item, price, 0, room))
        self.bidders[i] = Bidder(paid, budget, tuple(offers), tuple(idle))

    @cached_property
    def paid(self) -> int:
        return sum(bidder.paid for bidder in self.bidders.values())

    @cached_property
    def live(self) -> dict[int, Bidder]:
        """The bidders who still have a choice."""
        return {i: bidder for i, bidder in self.bidders.items() if bidder.offers}

    @cached_property
    def items(self) -> list[int]:
        """The items that are still on offer."""
        return sorted({offer.item for bidder in self.bidders.values() for offer in bidder.offers})

    @cached_property
    def is_lumpy(self) -> bool:
        """Is an offer, on average, for only a unit or two?"""
        units = [offer.units for bidder in self.live.values() for offer in bidder.offers]
        return sum(units) <= FEW_UNITS * len(units)

    def spend(self, bundle: Iterable[tuple[int, int]]) -> int:
        return sum([self.price[bid] * units for bid, units in bundle])

    def pays(self, column: Column) -> int:
        """For a bundle that is allowed."""
        return min(self.spend(column[1]), self.bidders[column[0]].budget)

    def adopt(self, columns: Iterable[Column], won: Mapping[int, int]) -> list[Column]:
        """The nearest bundles that are allowed here, to those of a wider market whose lows were `won`."""
        adopted = []
        for i, bundle in columns:
            if bidder := self.live.get(i):
                most = {offer[0]: offer[3] for offer in bidder.offers}
                wanted = [(k, min(most[k], n + won.get(k, 0) - self.won.get(k, 0))) for k, n in bundle if k in most]
                nearest = tuple([pair for pair in wanted if pair[1] > 0])
                if self.payment(self.spend(nearest), bidder.budget) is not None:
                    adopted.append((i, nearest))
        return adopted

    def columns_of(self, quantities: Mapping[int, int]) -> list[Column]:
        """Each live bidder's nearest bundle to what it has in an allocation."""
        columns = []
        for i, bidder in self.live.items():
            above = [(o, quantities[o.bid] - self.won.get(o.bid, 0)) for o in bidder.offers if o.bid in quantities]
            columns.append((i, tuple([(offer.bid, min(units, offer.units)) for offer, units in above if units > 0])))
        return columns

    def among(self, group: Iterable[int], unsold: Mapping[int, int], held: Iterable[tuple[int, int]]) -> "Market":
        """These bidders alone, with what is unsold and the units that they hold."""
        bidders = {i: self.bidders[i] for i in group}
        supply = {offer.item: unsold[offer.item] for bidder in bidders.values() for offer in bidder.offers}
        for bid, units in held:
            supply[self.program.item[bid]] += units
        market = Market(self.program, self.price, {}, supply, {})
        for i, bidder in bidders.items():
            market._admit(i, 0, bidder.budget, [offer for offer in bidder.offers if supply[offer.item]])
        return market

    def settling(self, i: int, bundle: Bundle) -> Ranges:
        """The ranges that give a bidder this bundle and nothing more."""
        units, bidder = dict(bundle), self.bidders[i]
        return {o.bid: (self.won.get(o.bid, 0) + units.get(o.bid, 0),) * 2 for o in bidder.offers + bidder.idle}

    def groups(self) -> list[list[int]]:
        """The live bidders, in groups of which no two compete for an item."""
        sets, first = DisjointSets(len(self.live)), dict[int, int]()
        for k, bidder in enumerate(self.live.values()):
            for offer in bidder.offers:
                sets.join(k, first.setdefault(offer.item, k))
        return sets.groups(list(self.live))

    def part(self, group: Iterable[int]) -> "Market":
        bidders = {i: self.bidders[i] for i in group}
        supply = {o.item: self.supply[o.item] for bidder in bidders.values() for o in bidder.offers + bidder.idle}
        won = {bid: self.won[bid] for i in bidders for bid in self.program.bids_at[i] if bid in self.won}
        return Market(self.program, self.price, bidders, supply, won)
