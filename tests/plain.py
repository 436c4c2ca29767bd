"""The paper's definitions, recomputed from scratch in the plainest way. The fast code is tested against them."""

from fractions import Fraction
from itertools import pairwise


class State:
    def __init__(self, auction, amounts):
        self.auction, self.count = auction, len(auction.bidders)
        self.amounts = {bid: Fraction(int(x.p), int(x.q)) for bid, x in amounts.items()}
        self.limit = [*auction.budgets, *auction.stock]
        self.used = [Fraction(0)] * len(self.limit)
        self.around = {vertex: {} for vertex in range(len(self.limit))}
        for bid, x in self.amounts.items():
            i, j = auction.bid_bidder[bid], self.count + auction.bid_item[bid]
            price = min(auction.prices[bid], auction.budgets[i])
            self.used[i] += price * x
            self.used[j] += x
            if x.denominator != 1:
                self.around[i][j] = self.around[j][i] = price
        self.edges = {bid for bid, x in self.amounts.items() if x.denominator != 1}

    def has_room(self, vertex):
        return self.used[vertex] < self.limit[vertex]

    def is_satisfied_bidder(self, vertex):
        return vertex < self.count and not self.has_room(vertex)

    def paths(self):
        paths = [[vertex] for vertex in self.around]
        for path in paths:
            paths += [[*path, there] for there in self.around[path[-1]] if there not in path]
        return [path for path in paths if len(path) > 1]

    def is_maximal(self, path):
        return len(self.around[path[0]]) == len(self.around[path[-1]]) == 1

    def exchange_ratio(self, path):
        ratio = Fraction(1)
        for here, there in pairwise(path):
            ratio *= 1 / self.around[here][there] if here < self.count else self.around[here][there]
        return ratio

    def is_simple(self):
        for path in self.paths():
            first, last = path[0], path[-1]
            if len(path) > 2 and first in self.around[last]:
                return False
            is_alike = (first < self.count) == (last < self.count)
            gains = first < self.count and self.exchange_ratio(path) < 1
            if is_alike and self.has_room(first) and (self.has_room(last) or gains):
                return False
        return True

    def allows_purchase(self):
        return any(p[0] < self.count <= p[-1] and self.has_room(p[0]) and self.has_room(p[-1]) for p in self.paths())

    def within_caps_and_stock(self):
        in_caps = all(0 <= x <= self.auction.caps[bid] for bid, x in self.amounts.items())
        return in_caps and all(self.used[j] <= self.limit[j] for j in range(self.count, len(self.limit)))

    def spend(self):
        return sum(self.used[: self.count])


def at_most_phi_times(a, b):
    """a <= phi * b, for b >= 0, by phi^2 = phi + 1."""
    return a <= b or a * a <= a * b + b * b


def violations(state, lp_bound, marked, discounted):
    found = set()
    over = {i for i in range(state.count) if state.used[i] > state.limit[i]}
    if not state.within_caps_and_stock() or over - (discounted - marked):
        found.add("feasibility")
    if not all(at_most_phi_times(state.used[i], state.limit[i]) for i in over):
        found.add("d <= (1-p)D")
    if not state.is_simple():
        found.add("simplicity")
    for path in filter(state.is_maximal, state.paths()):
        if not (state.is_satisfied_bidder(path[0]) or state.is_satisfied_bidder(path[-1])):
            found.add("Invariant 1")
    of_marked = sum(state.used[i] for i in marked)
    if not at_most_phi_times(lp_bound - (state.spend() - of_marked), of_marked):
        found.add("Invariant 2")
    return found


def first_violations(auction, lp_bound, start, iterations):
    """(iteration, the invariants that it breaks) for the first one that breaks any, or None."""
    amounts, marked, discounted = dict(start), set(), set()
    state = State(auction, amounts)
    if found := violations(state, lp_bound, marked, discounted):
        return 0, found
    for number, (path, case, changes) in enumerate(iterations, 1):
        if list(path) not in state.paths() or not state.is_maximal(path) or not state.is_satisfied_bidder(path[0]):
            return number, {"the choice of path"}
        (marked if case == 1 else discounted).add(path[0])
        amounts.update(changes)
        before, state = state, State(auction, amounts)
        found = violations(state, lp_bound, marked, discounted)
        if not (changes.keys() <= before.edges and state.edges < before.edges) or any(state.around[i] for i in marked):
            found.add("Lemma 5")
        if found:
            return number, found
    return None


class Log:
    """An observer that only remembers."""

    def __init__(self):
        self.moves, self.start, self.iterations = [], None, []

    def transformed(self, name, path, money):
        self.moves.append((name, path, money))

    def started(self, amounts):
        self.start = dict(amounts)

    def iterated(self, path, case, changes):
        self.iterations.append((path, case, dict(changes)))

    def finished(self, quantities):
        self.quantities = quantities
