"""A guess at LP1's optimal basis, from floating point. The exact simplex believes none of it."""

from contextlib import suppress

import numpy as np

from bcap.search.disjoint import DisjointSets
from bcap.search.warm_start.glop import basis_by_glop, has_long_chains
from bcap.search.warm_start.gradient import approach_optimum
from bcap.search.warm_start.max_flow import flow_on_top_bids
from bcap.search.warm_start.scaled import Point, Scaled
from reference.lp.basis import Start
from reference.program import Program

# If this share of the bids are the highest on their item, LP1 is nearly a maximum flow.
MOSTLY_TIES = 0.8


def suggest_start(program: Program) -> Start | None:
    """None if the auction's numbers do not fit in floats."""
    with np.errstate(all="ignore"):
        try:
            lp = Scaled.of(program)
        except OverflowError:
            return None
        if not 0 < lp.stock.sum() + lp.budget.sum() < np.inf:
            return None
        with suppress(ImportError):  # OR-Tools cannot load beside some other libraries, such as highspy 1.15
            if np.mean(lp.price == 1) >= MOSTLY_TIES:
                return _nearest_basis(lp, flow_on_top_bids(lp))
            if has_long_chains(program) and (start := basis_by_glop(lp)):
                return start
        return _nearest_basis(lp, approach_optimum(lp))


def _nearest_basis(lp: Scaled, point: Point) -> Start | None:
    """The columns furthest from their bounds, by Kruskal's method.

    A slack counts as an edge to one extra vertex, so that each tree gets one root.
    """
    if not np.isfinite(point.amount).all():
        return None
    bids, vertices = len(lp.price), len(lp.budget) + len(lp.stock)
    leeway = lp.leeway(point)
    columns = np.flatnonzero(leeway > 0)
    columns = columns[np.argsort(-leeway[columns], kind="stable")]
    tails = np.concatenate([lp.bidder, np.arange(vertices)])[columns]
    heads = np.concatenate([lp.item + len(lp.budget), np.full(vertices, vertices)])[columns]
    joined = list(map(DisjointSets(vertices + 1).join, tails.tolist(), heads.tolist()))
    chosen = columns[np.array(joined, dtype=bool)]
    basic = chosen[chosen < bids]
    at_cap = point.amount > lp.cap / 2
    at_cap[basic] = False
    return Start((chosen[chosen >= bids] - bids).tolist(), basic.tolist(), np.flatnonzero(at_cap).tolist())
