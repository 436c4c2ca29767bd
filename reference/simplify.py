"""The procedure `simplify` of Theorem 1, repaired."""

from itertools import islice

from reference.cycles import cycles
from reference.forest import Forest, Tree
from reference.solution import Solution
from reference.transformations import bidder_exchange, cycle_elimination, indirect_purchase, item_exchange


def simplify(solution: Solution) -> None:
    """Make any feasible solution simple, with no indirect purchase left, and total spend no lower.

    Afterwards each tree of R(A) has at most one vertex with room, and if that is a bidder then no bidder
    of the tree is heavier. Only the trees touched since the last call are looked at.
    """
    if solution.forest is None:
        for cycle in cycles(solution.edges):
            cycle_elimination(solution, cycle[1:] + cycle[:1] if solution.program.is_bidder(cycle[0]) else cycle)
        solution.forest = Forest(solution.program, solution.edges)
    forest = solution.forest
    trees: dict[Tree, None] = {}
    while solution.unsettled or trees:
        for vertex in solution.unsettled:
            if solution.edges.get(vertex):
                forest.record(vertex, solution.has_room(vertex))
                trees[forest.tree_of[vertex]] = None
        solution.unsettled.clear()
        if trees:
            transform_once(solution, forest, trees.popitem()[0])


def transform_once(solution: Solution, forest: Forest, tree: Tree) -> None:
    """Apply the first transformation that this tree allows, if any."""
    items = list(islice(tree.partly_sold, 2))
    bidders = sorted(islice(tree.unsatisfied, 2), key=forest.weight.__getitem__)
    if len(items) == 2:
        item_exchange(solution, forest.path(*items))
    elif len(bidders) == 2:
        # Repair 2: e(P) = 1 is allowed here only, where no satisfied bidder is made unsatisfied.
        bidder_exchange(solution, forest.path(*bidders))
    elif bidders:
        heaviest = forest.heaviest_bidder(tree)
        if forest.weight[bidders[0]] < forest.weight[heaviest]:  # e(P) < 1
            bidder_exchange(solution, forest.path(bidders[0], heaviest))
        elif items:
            indirect_purchase(solution, forest.path(bidders[0], items[0]))
