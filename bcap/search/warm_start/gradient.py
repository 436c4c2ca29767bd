"""Close to LP1's optimum in a few hundred vectorised steps: primal-dual hybrid gradient, with Halpern restarts."""

import numpy as np

from bcap.search.warm_start.scaled import Floats, Point, Scaled, add_up

# For each restart: the steps, their primal weight, and the reduced cost beyond which a bid at a bound rests.
OPENING = [(40, 1.0, 1.0), (40, 3.0, 0.1), (60, 5.0, 0.03)] + [(100, 5.0, 0.01)] * 5
# Further restarts, while more columns are off their bounds than a basis has room for.
SEQUEL = [(100, 10.0, 0.003)] * 8
# Equal bids make whole faces optimal, and the method would stop in the middle of one. Noise picks a corner.
NOISE = 0.01
# A small charge for stock. Where there is more than enough, it leaves some unsold for the rounding to use.
THRIFT = 0.02


def approach_optimum(lp: Scaled) -> Point:
    tied = np.mean(np.bincount(lp.item, lp.price == 1, len(lp.stock)) > 1)
    objective = lp.price - THRIFT - NOISE * tied * np.random.default_rng(0).random(len(lp.price))
    point = lp.origin()
    for restart in OPENING:
        _descend(lp, objective, point, *restart)
    for restart in SEQUEL:
        if np.count_nonzero(lp.leeway(point) > 0) <= 1.02 * (len(lp.budget) + len(lp.stock)):
            break
        _descend(lp, objective, point, *restart)
    return point


def _descend(lp: Scaled, objective: Floats, point: Point, steps: int, weight: float, margin: float) -> None:
    """One restart, on the bids that are not clearly settled."""
    gain = objective - lp.price * point.a[lp.bidder] - point.r[lp.item]
    is_open = ((point.amount > 0) | (gain > -margin)) & ((point.amount < lp.cap) | (gain < margin))
    budget, stock = lp.slacks(np.where(is_open, 0, point.amount))
    i, j, price, cap = lp.bidder[is_open], lp.item[is_open], lp.price[is_open], lp.cap[is_open]
    objective, stride = objective[is_open], weight * lp.size[is_open]
    # Diagonal step sizes, which converge because every column has two entries.
    a_stride = 0.49 / (add_up(i, stride * price**2, budget) + 0.05 * weight * lp.budget + 1e-300)
    r_stride = 0.49 / (add_up(j, stride, stock) + 0.05 * weight * lp.stock + 1e-300)
    x, a, r = anchor = point.amount[is_open], point.a, point.r
    next_x = x
    for step in range(steps):
        next_x = x + stride * (objective - price * a.take(i) - r.take(j))
        np.minimum(np.maximum(next_x, 0, out=next_x), cap, out=next_x)
        reflected = 2 * next_x - x
        point.a = np.clip(a + a_stride * (add_up(i, price * reflected, budget) - budget), 0, 1)
        point.r = np.maximum(r + r_stride * (add_up(j, reflected, stock) - stock), 0)
        pull = 1 / (step + 2)
        x, a, r = (
            (1 - pull) * new + pull * old
            for new, old in zip((reflected, 2 * point.a - a, 2 * point.r - r), anchor, strict=True)
        )
    point.amount[is_open] = next_x
