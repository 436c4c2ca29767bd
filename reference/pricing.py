"""Choosing the column that enters the basis.

A reduced cost changes only when the dual at one of the column's ends does. So the vertices whose duals
changed wait in a queue, every improving column meets a waiting vertex, and an empty queue is optimality.
"""

from collections import deque
from collections.abc import Iterable

from flint import fmpq

from reference.basis import Basis
from reference.rational import ONE


class Pricing:
    def __init__(self, basis: Basis) -> None:
        self.basis = basis
        program = basis.program
        # Every bid meets an item, so a bidder needs a first visit only for its slack.
        self.queue = deque([*program.items, *(v for v in program.bidders if basis.dual[v] > 1)])
        self.waiting = set(self.queue)

    def revisit(self, vertices: Iterable[int]) -> None:
        fresh = [vertex for vertex in vertices if vertex not in self.waiting]
        self.waiting.update(fresh)
        self.queue.extend(fresh)

    def steepest(self) -> int | None:
        """The best column of the first waiting vertex that has an improving one."""
        while self.queue:
            if gains := self.improving(self.queue[0]):
                return max(gains)[1]
            self.waiting.remove(self.queue.popleft())
        return None

    def lowest(self) -> int | None:
        """Bland's rule: the improving column with the lowest number."""
        gains = {vertex: found for vertex in self.queue if (found := self.improving(vertex))}
        self.queue, self.waiting = deque(gains), set(gains)
        return min((column for found in gains.values() for _, column in found), default=None)

    def improving(self, vertex: int) -> list[tuple[fmpq, int]]:
        """(revenue gained per unit, column) for each column at `vertex` that gains by leaving its bound."""
        basis, program = self.basis, self.basis.program
        dual, at_cap = basis.dual, basis.at_cap
        price, bidder, item = program.price, program.bidder, program.item
        gains = []
        for bid in program.bids_at[vertex]:
            worth, cost = price[bid] * dual[bidder[bid]], dual[item[bid]]
            if at_cap[bid]:
                if worth < cost:
                    gains.append((cost - worth, bid))
            elif worth > cost:
                gains.append((worth - cost, bid))
        # No dual is ever negative, so an item's slack never improves.
        if vertex < program.bidder_count and dual[vertex] > ONE:
            gains.append(((dual[vertex] - ONE) * program.limit[vertex], basis.first_slack + vertex))
        return gains
