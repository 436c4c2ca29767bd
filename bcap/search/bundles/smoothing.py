"""Prices for a large market of small bundles, by a gradient method in NumPy.

Each bidder gets a menu of the best few bundles near its present choice, and picks among them at random, favouring
surplus the more the colder it is. Expected demand is then smooth in the prices, which follow it. Menus are drawn up
again as the temperature falls, each time round bundles that are exactly the best.

Money is counted in units of what a bidder loses, on average, between LP1 and an improved rounding of it.
"""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bcap.search.bundles.knapsack import SCALE
from bcap.search.bundles.market import Column, Market
from bcap.search.bundles.mixture import Mixture
from bcap.search.bundles.pricing import Pricer, Quote

MOVES = 14  # the cheapest ways for a bidder to take one unit more or less
COMBINATIONS = 1024  # of them are tried: those of the fewest and cheapest moves ...
RANK_OFFSET = 5  # ... where a move weighs its rank plus this
DISHES = 24  # of those make the menu
CHUNK = 256  # bidders at a time, so that their combinations stay in the cache
TRUST = 1.0  # how far a price may move on one menu, which knows nothing of the bundles further off
STEP, MOMENTUM, BRAKE = 0.15, 0.9, 0.5  # the brake replaces the momentum where a price has overshot
LEAST_VARIANCE = 0.05  # keeps Newton's step finite where no bidder is in doubt
LEAST_EXPONENT = -40  # below it, exp gives denormal numbers, which are very slow
ROUNDING = 1e-5  # of single precision, within which a bundle counts as fitting its budget
STRAINED = 0.02  # if this share of the prices went as far as they may, the temperature is held for another round
NEAR = 0.03  # the temperature at which a dish must be likely, to be worth trying again
LIKELY = 0.01  # the least chance at which a dish is reported
Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]


class Schedule(NamedTuple):
    temperatures: Sequence[float]
    iterations: int  # at each
    repeats: int  # the most rounds in all for which a temperature is held
    wants_bound: bool  # or only an allocation, for which the last prices need no quote


@cache
def _combinations() -> Floats:
    every = (np.arange(2**MOVES)[:, None] >> np.arange(MOVES) & 1).astype(np.float32)
    weights = every @ (np.arange(MOVES) + RANK_OFFSET)
    chosen: Floats = every[np.argsort(weights, kind="stable")[:COMBINATIONS]]
    return chosen


class Menus:
    """Arrays are by dish, by move and by bidder, in that order, so that NumPy's inner loops are long."""

    def __init__(self, market: Market, quote: Quote, unit: float) -> None:
        self.market, self.quote = market, quote
        self.prices = np.array([quote.prices[j] / SCALE / unit for j in market.items])
        self.excess = -np.array([float(market.supply[j]) for j in market.items])  # of demand, with no move made
        self.bid, self.sign = self._moves()
        place = np.zeros(len(market.program.bids_at), np.intp)
        place[market.items] = range(len(market.items))
        self.item = place[np.array(market.program.item)[self.bid]]
        held = np.array([pair for choice in quote.choices.values() for pair in choice.bundle]).reshape(-1, 2)
        self.excess += np.bincount(
            place[np.array(market.program.item)[held[:, 0].astype(np.intp)]], held[:, 1], len(self.excess)
        )
        spend = (self.sign * np.array(market.price, np.float64)[self.bid] / unit).astype(np.float32)
        slack = [(bidder.budget - market.spend(quote.choices[i].bundle)) / unit for i, bidder in market.live.items()]
        costs, unspent = self._costs(self.prices), np.array(slack, np.float32)
        chunks = [slice(start, start + CHUNK) for start in range(0, len(slack), CHUNK)]
        menus = [self._best(spend[:, k], costs[:, k], self.sign[:, k] == 0, unspent[k]) for k in chunks]
        self.pays = np.concatenate([pays for pays, _ in menus]).T.copy()
        self.made = _combinations()[np.concatenate([dishes for _, dishes in menus])].transpose(1, 2, 0).copy()

    def _moves(self) -> tuple[NDArray[np.intp], Floats]:
        """The bid of each move, and 1 for a unit more, -1 for a unit less, or 0 where a bidder has run out of moves."""
        prices, moves = self.quote.prices, []
        for i, bidder in self.market.live.items():
            choice = self.quote.choices[i]
            held, keep, mine = dict(choice.bundle), choice.keep, []
            for bid, item, price, units, _ in bidder.offers:
                loss, have = prices[item] - keep * price, held.get(bid, 0)
                if have >= 1:
                    mine.append((-loss, bid, -1))
                if have + 1 <= units:
                    mine.append((loss, bid, 1))
            mine.sort()
            moves += [number for _, bid, sign in mine[:MOVES] for number in (bid, sign)] + [0, 0] * (MOVES - len(mine))
        table = np.array(moves, np.intp).reshape(-1, MOVES, 2)
        return table[..., 0].T.copy(), table[..., 1].T.astype(np.float32, order="C")

    def _best(
        self, spend: Floats, costs: Floats, is_void: NDArray[np.bool_], unspent: Floats
    ) -> tuple[Floats, NDArray[np.intp]]:
        """By bidder, what its best combinations pay, less its budget, and which they are."""
        combinations = _combinations().T
        over = spend.T @ combinations - unspent[:, None]
        pays = np.minimum(over, 0) if self.market.program.discounts else np.where(over > ROUNDING, -np.inf, over)
        pays[is_void.T.astype(np.float32) @ combinations > 0] = -np.inf
        dishes = np.argpartition(costs.T @ combinations - pays, DISHES, axis=1)[:, :DISHES]
        return np.take_along_axis(pays, dishes, axis=1), dishes

    def _costs(self, prices: Doubles) -> Floats:
        costs: Floats = self.sign * prices.astype(np.float32)[self.item]
        return costs

    def _chances(self, prices: Doubles, temperature: float) -> Floats:
        surplus = self.pays - np.einsum("dmb,mb->db", self.made, self._costs(prices))
        odds: Floats = np.exp(np.maximum((surplus - surplus.max(axis=0)) / np.float32(temperature), LEAST_EXPONENT))
        odds /= odds.sum(axis=0)
        return odds

    def balanced(self, temperature: float, iterations: int, go_on: Callable[[], bool]) -> Doubles:
        """Prices at which expected demand about meets supply, by Newton's method on the diagonal, with momentum."""
        prices, velocity = self.prices, np.zeros_like(self.prices)
        lowest, highest = np.maximum(prices - TRUST, 0), prices + TRUST
        items, signs = self.item.ravel(), self.sign.ravel()
        for _ in range(iterations):
            if not go_on():
                break
            made = np.einsum("dmb,db->mb", self.made, self._chances(prices + MOMENTUM * velocity, temperature)).ravel()
            excess = self.excess + np.bincount(items, signs * made, len(prices))
            variance = np.bincount(items, made * (1 - made), len(prices)) + LEAST_VARIANCE
            velocity *= np.where(velocity * excess < 0, BRAKE, MOMENTUM)
            moved = np.clip(prices + velocity + STEP * temperature * np.clip(excess / variance, -1, 1), lowest, highest)
            prices, velocity = moved, moved - prices
        return prices

    def weights(self, prices: Doubles, temperature: float) -> dict[Column, float]:
        chances, bidders, weights = self._chances(prices, temperature), list(self.market.live), dict[Column, float]()
        bids, signs = self.bid.T.tolist(), self.sign.T.astype(int).tolist()
        dish, who = np.nonzero(chances > LIKELY)
        for k, made, chance in zip(
            who.tolist(), self.made[dish, :, who].tolist(), chances[dish, who].tolist(), strict=True
        ):
            units = dict(self.quote.choices[bidders[k]].bundle)
            for bid, sign, is_made in zip(bids[k], signs[k], made, strict=True):
                if is_made:
                    units[bid] = units.get(bid, 0) + sign
            column = bidders[k], tuple(sorted([pair for pair in units.items() if pair[1]]))
            if self.market.payment(self.market.spend(column[1]), self.market.bidders[column[0]].budget) is not None:
                weights[column] = weights.get(column, 0) + chance
        return weights


def smooth_prices(market: Market, pricer: Pricer, best: Quote, unit: float, schedule: Schedule) -> Mixture:
    """`unit` is in grid steps."""
    quote, temperatures, repeats = best, list(schedule.temperatures), schedule.repeats
    with np.errstate(all="ignore"):
        while True:
            menus, temperature = Menus(market, quote, unit), temperatures[0]
            prices = np.nan_to_num(menus.balanced(temperature, schedule.iterations, pricer.limit.go_on), posinf=0)
            if repeats and np.mean(np.isclose(abs(prices - menus.prices), TRUST)) > STRAINED:
                repeats -= 1
            else:
                del temperatures[0]
            if temperatures or schedule.wants_bound:
                scaled = map(round, (prices * (unit * SCALE)).tolist())
                quote = pricer.quote(market, dict(zip(market.items, scaled, strict=True)))
                best = min(best, quote, key=lambda quote: quote.bound)
            if not (temperatures and pricer.limit.go_on()):
                break
        weights = menus.weights(prices, temperature)
        near = menus.weights(prices, NEAR) if temperature < NEAR and schedule.wants_bound else {}
    return Mixture(best, weights, list(weights | near), unit)
