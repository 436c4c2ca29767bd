"""What splitting a fractional bid costs LP1 at least: one pivot of the dual simplex, looked at but not made.

Take the bid out of the basis, and the subtree below it can scale all its duals by one factor. That makes the bid gain,
or lose, and so lowers the bound of one side of the split. It can go on until a column across the cut would enter.
Duals are rounded to integers here, since the result only guides the search.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from flint import fmpq

from reference.lp.basis import Start, spanning_forest
from reference.program import Program

PLACES = 24  # binary places of a share
WHOLE = 1 << PLACES
OUTSIDE = -1  # the open end of a slack
Side = tuple[int, bool]  # a bid, and whether it is rounded up
# A column enters once the duals at one vertex have risen by a share, or those at another have fallen by it.
Stop = tuple[int, int, int, int]  # the share, the column, and the two vertices


class Pivot(NamedTuple):
    loss: int  # for each unit that the bid moves, as a share of its price
    entering: int  # a bid, or ~vertex for a slack

    def made(self, basis: Start, side: Side) -> Start:
        """The basis after this pivot, which is often the side's optimum."""
        bid, is_up = side
        roots, basic = list(basis.roots), [other for other in basis.basic if other != bid]
        if self.entering < 0:
            roots.append(~self.entering)
        else:
            basic.append(self.entering)
        at_cap = [other for other in basis.at_cap if other != self.entering]
        return Start(roots, basic, at_cap if is_up else [*at_cap, bid])


def first_pivots(program: Program, duals: Sequence[fmpq], basis: Start, bids: Collection[int]) -> dict[Side, Pivot]:
    """For these basic bids, except where the duals are all 0 and so cannot be scaled."""
    scale, _ = program.whole_prices
    one = WHOLE**2 << max(scale).bit_length()
    # For a bidder, 1 - a for each unit of its whole prices. For an item, r.
    worth = [int(((1 - a) * one).floor()) // by for a, by in zip(duals, scale, strict=False)]
    worth += [int((r * one).floor()) for r in duals[len(scale) :]]
    keep = [(worth[i] * scale[i] << PLACES) // one for i in program.bidders]

    cuts: list[tuple[int, bool]] = []  # a bid, and whether its bidder is the end below it
    above = [0] * (len(worth) + 1)  # the cuts between each vertex and its root, as bits
    for vertex, bid, parent in spanning_forest(program, basis.roots, basis.basic):
        above[vertex] = above[parent]
        if bid in bids and worth[vertex]:
            above[vertex] |= 1 << len(cuts)
            cuts.append((bid, program.is_bidder(vertex)))

    stops = _bid_stops(program, basis, worth, above)
    stops += [(WHOLE - keep[i], ~i, i, OUTSIDE) for i in program.bidders]
    pivots = {}
    for cut, is_falling, share, column in _first_stops(sorted(stops), above, len(cuts)):
        bid, is_bidder_below = cuts[cut]
        pivots[bid, is_bidder_below == is_falling] = Pivot(max(0, share) * keep[program.bidder[bid]] >> PLACES, column)
    return pivots


def _bid_stops(program: Program, basis: Start, worth: Sequence[int], above: Sequence[int]) -> list[Stop]:
    stops, at_cap, basic = [], set(basis.at_cap), set(basis.basic)
    ends = zip(program.bidder, program.item, program.whole_prices[1], program.cap, strict=True)
    for bid, (i, j, price, cap) in enumerate(ends):
        if cap and above[i] != above[j] and bid not in basic:
            offered, asked = price * worth[i], worth[j]
            if bid in at_cap:
                stops.append((WHOLE - (asked << PLACES) // (offered or 1), bid, j, i))
            else:
                stops.append((WHOLE - (offered << PLACES) // (asked or 1), bid, i, j))
    return stops


def _first_stops(stops: Sequence[Stop], above: Sequence[int], cuts: int) -> Iterator[tuple[int, bool, int, int]]:
    """(cut, whether the duals below it fall, share, column), for the first stop that crosses each cut each way."""
    waiting = [(1 << cuts) - 1] * 2
    for share, column, rising, falling in stops:
        for is_falling, inside, outside in (False, rising, falling), (True, falling, rising):
            crossed = above[inside] & ~above[outside] & waiting[is_falling]
            waiting[is_falling] ^= crossed
            while crossed:
                cut = crossed.bit_length() - 1
                crossed ^= 1 << cut
                yield cut, is_falling, share, column
        if not any(waiting):
            return
