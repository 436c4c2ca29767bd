"""An index of an acyclic residual graph, so that a step costs what it touches and not its whole tree."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from flint import fmpq

from reference.program import Program
from reference.rational import ONE

Graph = Mapping[int, Mapping[int, int]]


@dataclass(eq=False)
class Tree:
    vertices: list[int]  # some may since have split off
    by_weight: list[int] | None = None  # the bidders among them, the heaviest last
    unsatisfied: set[int] = field(default_factory=set)
    partly_sold: set[int] = field(default_factory=set)


class Forest:
    """Each vertex has a weight, with weight(item) = price * weight(bidder) on every edge.

    Equation (6) then telescopes: the exchange ratio e(i, l) is weight(i) / weight(l).
    """

    def __init__(self, program: Program, edges: Graph) -> None:
        self.program, self.edges = program, edges
        self.weight: dict[int, fmpq] = {}
        self.parent: dict[int, int] = {}
        self.depth: dict[int, int] = {}
        self.tree_of: dict[int, Tree] = {}
        for root in edges:
            if root not in self.tree_of:
                self._plant(self._weigh_from(root))

    def path(self, start: int, end: int) -> list[int]:
        """The path between two vertices of one tree."""
        up, down = [start], [end]
        while up[-1] != down[-1]:
            deeper = up if self.depth[up[-1]] >= self.depth[down[-1]] else down
            deeper.append(self.parent[deeper[-1]])
        return up + down[-2::-1]

    def heaviest_bidder(self, tree: Tree) -> int:
        if tree.by_weight is None:  # most trees are never asked, and long weights are slow to compare
            bidders = (v for v in tree.vertices if self.program.is_bidder(v) and self.tree_of[v] is tree)
            tree.by_weight = sorted(bidders, key=self.weight.__getitem__)
        while self.tree_of[tree.by_weight[-1]] is not tree:
            tree.by_weight.pop()
        return tree.by_weight[-1]

    def record(self, vertex: int, has_room: bool) -> None:
        """Note whether a bidder is unsatisfied, or an item partly sold."""
        tree = self.tree_of[vertex]
        members = tree.unsatisfied if self.program.is_bidder(vertex) else tree.partly_sold
        if has_room:
            members.add(vertex)
        else:
            members.discard(vertex)

    def split(self, one: int, other: int) -> None:
        """An edge has gone. Only the smaller side moves, so a vertex moves at most log2(n) times in all."""
        old, side = self.tree_of[one], self._smaller_side(one, other)
        new = self._plant(side)
        new.unsatisfied = old.unsatisfied.intersection(side)
        new.partly_sold = old.partly_sold.intersection(side)
        old.unsatisfied -= new.unsatisfied
        old.partly_sold -= new.partly_sold

    def _weigh_from(self, root: int) -> list[int]:
        self.weight[root], self.depth[root] = ONE, 0
        vertices = [root]
        for above in vertices:
            weight, is_bidder = self.weight[above], self.program.is_bidder(above)
            for vertex, bid in self.edges[above].items():
                if vertex not in self.weight:
                    price = self.program.price[bid]
                    self.weight[vertex] = weight * price if is_bidder else weight / price
                    self.parent[vertex], self.depth[vertex] = above, self.depth[above] + 1
                    vertices.append(vertex)
        return vertices

    def _plant(self, vertices: list[int]) -> Tree:
        tree = Tree(vertices)
        for vertex in vertices:
            self.tree_of[vertex] = tree
        return tree

    def _smaller_side(self, one: int, other: int) -> list[int]:
        for end in one, other:
            if not self.edges[end]:  # as after most steps, and setting up the searches costs more than the step
                return [end]
        sides = [(self._explore(start), [start]) for start in (one, other)]
        while True:
            for search, found in sides:
                if (vertex := next(search, None)) is None:
                    return found
                found.append(vertex)

    def _explore(self, start: int) -> Iterator[int]:
        stack = [(start, start)]
        while stack:
            here, came_from = stack.pop()
            for there in self.edges[here]:
                if there != came_from:
                    yield there
                    stack.append((there, here))
