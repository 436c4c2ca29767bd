"""The monitor's own residual graph. It shares no code with the solver's, so they cannot share a bug."""

from collections.abc import Iterable, Iterator
from heapq import heapify, heappop

from flint import fmpq


class Component:
    def __init__(self, members: list[int]) -> None:
        self.members = members  # some may since have split off
        self.ranking: list[tuple[fmpq, int]] = []  # (-weight, bidder), as a heap, from when it is first needed
        self.with_room: set[int] = set()  # unsatisfied bidders and partly sold items


class ResidualGraph:
    """A forest that only loses edges. The exchange ratio e(i, l) is weight[i] / weight[l]."""

    def __init__(self, bidder_count: int) -> None:
        self.bidder_count = bidder_count
        self.neighbours: dict[int, dict[int, fmpq]] = {}  # vertex -> neighbour -> price
        self.weight: dict[int, fmpq] = {}
        self.component: dict[int, Component] = {}

    def build(self, edges: Iterable[tuple[int, int, fmpq]]) -> list[int] | None:
        """Take the (bidder, item, price) edges. Returns a cycle if they hold one."""
        for bidder, item, price in edges:
            self.neighbours.setdefault(bidder, {})[item] = price
            self.neighbours.setdefault(item, {})[bidder] = price
        for root in self.neighbours:
            if root in self.weight:
                continue
            self.weight[root] = fmpq(1)
            members = [root]
            for here, there in self._steps_from(root):
                price = self.neighbours[here][there]
                if there in self.weight:
                    del self.neighbours[here][there], self.neighbours[there][here]
                    return self.path(here, there)
                self.weight[there] = self.weight[here] * (price if here < self.bidder_count else 1 / price)
                members.append(there)
            self._found(members)
        return None

    def remove(self, bidder: int, item: int) -> None:
        """Delete an edge. The smaller side moves out."""
        del self.neighbours[bidder][item], self.neighbours[item][bidder]
        old, members = self.component[bidder], self._smaller_side(bidder, item)
        moved = old.with_room.intersection(members)
        old.with_room -= moved
        self._found(members).with_room = moved

    def heaviest_bidder(self, component: Component) -> int:
        if not component.ranking:
            bidders = (v for v in component.members if v < self.bidder_count and self.component[v] is component)
            component.ranking = [(-self.weight[v], v) for v in bidders]
            heapify(component.ranking)
        while self.component[component.ranking[0][1]] is not component:
            heappop(component.ranking)
        return component.ranking[0][1]

    def path(self, start: int, end: int) -> list[int]:
        towards_end = {end: end}
        queue = [end]
        for here in queue:
            for there in self.neighbours[here]:
                if there not in towards_end:
                    towards_end[there] = here
                    queue.append(there)
        path = [start]
        while path[-1] != end:
            path.append(towards_end[path[-1]])
        return path

    def _smaller_side(self, bidder: int, item: int) -> list[int]:
        """The two sides are searched in step until one ends, unless one is a lone vertex."""
        if not (self.neighbours[bidder] and self.neighbours[item]):
            return [item if self.neighbours[bidder] else bidder]
        sides = ([bidder], self._steps_from(bidder)), ([item], self._steps_from(item))
        turn = 0
        while step := next(sides[turn][1], None):
            sides[turn][0].append(step[1])
            turn = 1 - turn
        return sides[turn][0]

    def _found(self, members: list[int]) -> Component:
        component = Component(members)
        self.component.update(dict.fromkeys(members, component))
        return component

    def _steps_from(self, root: int) -> Iterator[tuple[int, int]]:
        """Every step away from `root` that does not turn straight back."""
        queue = [(root, root)]
        for previous, here in queue:
            for there in self.neighbours[here]:
                if there != previous:
                    yield here, there
                    queue.append((here, there))
