"""The most money that the highest bids alone can raise, by OR-Tools' maximum flow."""

import numpy as np

from bcap.search.warm_start.scaled import Point, Scaled


def flow_on_top_bids(lp: Scaled) -> Point:
    from ortools.graph.python.max_flow import SimpleMaxFlow

    top = np.flatnonzero(lp.price == 1)
    bidders, items = np.arange(len(lp.budget)), len(lp.budget) + np.arange(len(lp.stock))
    source, sink = len(bidders) + len(items), len(bidders) + len(items) + 1
    tails = np.concatenate([items[lp.item[top]], np.full(len(items), source), bidders])
    heads = np.concatenate([lp.bidder[top], items, np.full(len(bidders), sink)])
    whole = lp.stock.sum()
    shares = np.nan_to_num(np.concatenate([lp.size[top], lp.stock, lp.budget]) / whole).clip(0, 1)
    network = SimpleMaxFlow()
    arcs = network.add_arcs_with_capacity(tails, heads, (shares * 2**50).astype(np.int64))
    point = lp.origin()
    if network.solve(source, sink) == network.OPTIMAL:
        point.amount[top] = network.flows(arcs)[: len(top)] / 2**50 * whole
    return point
