"""Coordinates for the report's pictures: the residual graph at each iteration, and the potential."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from bcap.formats.numbers import readable
from bcap.trace import Trace
from bcap.views.explanation import Narrator, short
from reference.auction import Auction

ROW = 48
PLOT_LEFT, PLOT_RIGHT, PLOT_TOP, PLOT_BOTTOM = 90, 620, 20, 170


class Vertex(NamedTuple):
    name: str
    is_bidder: bool
    y: int
    is_first: bool  # of the chosen path


class Edge(NamedTuple):
    bidder_y: int
    item_y: int
    amount: str
    on_path: bool


class Frame(NamedTuple):
    height: int
    vertices: Sequence[Vertex]
    edges: Sequence[Edge]
    steps: Sequence[tuple[str, str]]


class Plot(NamedTuple):
    points: Sequence[tuple[int, int, str]]  # x, y and the value, after each iteration from 0
    top: str
    bound: str


def frames(auction: Auction, trace: Trace) -> Iterator[Frame]:
    """Each shows R(A) at s1, before the iteration changes it. Vertices keep their order from frame to frame."""
    count, names = len(auction.bidders), auction.bidders + auction.items
    ends = {bid: (auction.bid_bidder[bid], count + auction.bid_item[bid]) for bid in trace.residual}
    order = _tree_by_tree(ends)
    residual = dict(trace.residual)
    for iteration in trace.iterations:
        live = {end for bid in residual for end in ends[bid]}
        sides = [[v for v in order if v in live and (v < count) == left] for left in (True, False)]
        rows = max(map(len, sides))
        y = {v: ROW * rows * (2 * k + 1) // (2 * len(side)) for side in sides for k, v in enumerate(side)}
        path = {tuple(sorted(step)) for step in pairwise(iteration.path)}
        yield Frame(
            ROW * rows,
            [Vertex(names[v], v < count, y[v], v == iteration.path[0]) for v in y],
            [Edge(y[ends[bid][0]], y[ends[bid][1]], short(x), ends[bid] in path) for bid, x in residual.items()],
            list(Narrator(auction).steps(iteration)),
        )
        residual = {bid: x for bid, x in {**residual, **iteration.changes}.items() if x.denominator != 1}


def potential_plot(trace: Trace, lp_bound: Fraction) -> Plot:
    values = [lp_bound, *(iteration.potential.rounded_down() for iteration in trace.iterations)]
    rise = max(values) - lp_bound
    points = [
        (
            PLOT_LEFT + (PLOT_RIGHT - PLOT_LEFT) * k // max(1, len(values) - 1),
            PLOT_BOTTOM - (round((PLOT_BOTTOM - PLOT_TOP) * (value - lp_bound) / rise) if rise else 0),
            readable(value),
        )
        for k, value in enumerate(values)
    ]
    return Plot(points, readable(max(values)) if rise else "", readable(lp_bound))


def _tree_by_tree(ends: Mapping[int, tuple[int, int]]) -> list[int]:
    """Depth first from a leaf of each tree, which keeps crossings few."""
    around: dict[int, list[int]] = {}
    for bidder, item in ends.values():
        around.setdefault(bidder, []).append(item)
        around.setdefault(item, []).append(bidder)
    order: dict[int, None] = {}
    stack = [vertex for vertex in reversed(around) if len(around[vertex]) == 1]
    while stack:
        if (vertex := stack.pop()) not in order:
            order[vertex] = None
            stack += around[vertex]
    return list(order)
