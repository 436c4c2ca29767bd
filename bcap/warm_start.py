"""A guess at LP1's optimal basis, from floating point. The exact simplex believes none of it.

A primal-dual hybrid gradient method, with Halpern steps and restarts, comes close to the optimum in a few
hundred vectorised steps. The bids and slacks that end up furthest from their bounds are the guess.
Each item is measured in money at its highest price, so that every entry and every dual lies in [0, 1].
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from flint import fmpq
from numpy.typing import NDArray

from reference.basis import Start
from reference.disjoint import DisjointSets
from reference.program import Program
from reference.rational import to_ratios

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

# For each restart: the steps, their primal weight, and the reduced cost beyond which a bid at a bound rests.
OPENING = [(40, 1.0, 1.0), (40, 3.0, 0.1), (60, 5.0, 0.03)] + [(100, 5.0, 0.01)] * 5
# Further restarts, while more columns are off their bounds than a basis has room for.
SEQUEL = [(100, 10.0, 0.003)] * 8
# Equal bids make whole faces optimal, and the method would stop in the middle of one. Noise picks a corner.
NOISE = 0.01


@dataclass(frozen=True)
class Scaled:
    bidder: Indices
    item: Indices
    price: Floats
    objective: Floats
    cap: Floats  # infinite where the stock enforces it
    size: Floats  # the most that a bid could take
    budget: Floats
    stock: Floats


@dataclass
class Point:
    amount: Floats
    a: Floats
    r: Floats


def suggest_start(program: Program) -> Start | None:
    """None if the auction's numbers do not fit in floats."""
    with np.errstate(all="ignore"):
        try:
            lp = _scaled(program)
        except OverflowError:
            return None
        point = Point(np.zeros_like(lp.price), np.zeros_like(lp.budget), np.zeros_like(lp.stock))
        for restart in OPENING:
            _descend(lp, point, *restart)
        for restart in SEQUEL:
            if np.count_nonzero(_leeway(lp, point) > 0) <= 1.02 * len(program.limit):
                break
            _descend(lp, point, *restart)
        return _nearest_basis(lp, point) if np.isfinite(point.amount).all() else None


def _floats(values: Sequence[fmpq]) -> Floats:
    return np.array([top / bottom for top, bottom in to_ratios(values)])


def _scaled(program: Program) -> Scaled:
    price, limit = _floats(program.price), _floats(program.limit)
    bidder, item = np.array(program.bidder), np.array(program.item) - program.bidder_count
    budget, stock = limit[: program.bidder_count], limit[program.bidder_count :]
    cap = np.array(program.cap, dtype=np.float64)
    highest = np.full(len(stock), np.finfo(np.float64).tiny)
    np.maximum.at(highest, item, price)
    share = price / highest[item]
    tied = np.mean(np.bincount(item, share == 1, len(stock)) > 1)
    objective = share - NOISE * tied * np.random.default_rng(0).random(len(share))
    size = np.fmin(np.minimum(cap, stock[item]) * highest[item], budget[bidder] / share)
    cap = np.where(cap < stock[item], cap * highest[item], np.inf)
    return Scaled(bidder, item, share, objective, cap, np.where(price > 0, size, 0), budget, stock * highest)


def _add_up(index: Indices, terms: Floats, like: Floats) -> Floats:
    return np.asarray(np.bincount(index, terms, len(like)), dtype=np.float64)


def _slacks(lp: Scaled, amount: Floats) -> tuple[Floats, Floats]:
    return lp.budget - _add_up(lp.bidder, lp.price * amount, lp.budget), lp.stock - _add_up(
        lp.item, amount, lp.stock
    )


def _descend(lp: Scaled, point: Point, steps: int, weight: float, margin: float) -> None:
    """One restart, on the bids that are not clearly settled."""
    gain = lp.objective - lp.price * point.a[lp.bidder] - point.r[lp.item]
    is_open = ((point.amount > 0) | (gain > -margin)) & ((point.amount < lp.cap) | (gain < margin))
    budget, stock = _slacks(lp, np.where(is_open, 0, point.amount))
    i, j, price, cap = lp.bidder[is_open], lp.item[is_open], lp.price[is_open], lp.cap[is_open]
    objective, stride = lp.objective[is_open], weight * lp.size[is_open]
    # The diagonal step sizes of Pock and Chambolle, for columns with two entries.
    a_stride = 0.49 / (_add_up(i, stride * price**2, budget) + 0.05 * weight * lp.budget + 1e-300)
    r_stride = 0.49 / (_add_up(j, stride, stock) + 0.05 * weight * lp.stock + 1e-300)
    x, a, r = anchor = point.amount[is_open], point.a, point.r
    next_x = x
    for step in range(steps):
        next_x = x + stride * (objective - price * a.take(i) - r.take(j))
        np.minimum(np.maximum(next_x, 0, out=next_x), cap, out=next_x)
        reflected = 2 * next_x - x
        point.a = np.clip(a + a_stride * (_add_up(i, price * reflected, budget) - budget), 0, 1)
        point.r = np.maximum(r + r_stride * (_add_up(j, reflected, stock) - stock), 0)
        pull = 1 / (step + 2)
        x, a, r = (
            (1 - pull) * new + pull * old
            for new, old in zip((reflected, 2 * point.a - a, 2 * point.r - r), anchor, strict=True)
        )
    point.amount[is_open] = next_x


def _leeway(lp: Scaled, point: Point) -> Floats:
    """How far each column, the bids and then the slacks, is from its nearest bound."""
    unspent, unsold = _slacks(lp, point.amount)
    bids = np.minimum(point.amount, lp.cap - point.amount)
    return np.concatenate([bids, np.where(point.a > 0, 0, unspent), np.where(point.r > 0, 0, unsold)])


def _nearest_basis(lp: Scaled, point: Point) -> Start:
    """Kruskal's method by leeway. A slack counts as an edge to one extra vertex, so a tree gets one root."""
    bids, vertices = len(lp.price), len(lp.budget) + len(lp.stock)
    leeway = _leeway(lp, point)
    columns = np.flatnonzero(leeway > 0)
    columns = columns[np.argsort(-leeway[columns], kind="stable")]
    tails = np.concatenate([lp.bidder, np.arange(vertices)])[columns]
    heads = np.concatenate([lp.item + len(lp.budget), np.full(vertices, vertices)])[columns]
    joined = np.array(list(map(DisjointSets(vertices + 1).join, tails.tolist(), heads.tolist())), dtype=bool)
    chosen = columns[joined]
    basic = chosen[chosen < bids]
    at_cap = point.amount > lp.cap / 2
    at_cap[basic] = False
    return Start((chosen[chosen >= bids] - bids).tolist(), basic.tolist(), np.flatnonzero(at_cap).tolist())
