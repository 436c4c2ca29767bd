"""The four transformations of section 3."""

from collections.abc import Sequence

from flint import fmpq

from reference.line import Line
from reference.ratios import effective_bid, purchase_rates, substitution_rates
from reference.solution import Path, Solution


def indirect_purchase(solution: Solution, path: Path) -> None:
    """3.1. An unsatisfied bidder buys, through the bidders between, more of an item that is not sold out."""
    rates = purchase_rates(solution.prices_on(path))
    limits = [solution.money_left(path[0]), solution.slack[path[-1]] / rates[-1]]
    push(solution, "indirect purchase", path, rates, limits)


def cycle_elimination(solution: Solution, cycle: Path) -> None:
    """3.2. A bidder buys an item the long way round instead of directly. `cycle` starts at that item."""
    path = thrifty_direction(solution, [*cycle, cycle[0]])
    push(solution, "cycle elimination", path, substitution_rates(solution.prices_on(path)), [])


def item_exchange(solution: Solution, path: Path) -> None:
    """3.3. A bidder moves its money from the partly sold item at one end to the one at the other."""
    path = thrifty_direction(solution, path)
    rates = substitution_rates(solution.prices_on(path))
    push(solution, "item exchange", path, rates, [solution.slack[path[-1]] / rates[-1]])


def bidder_exchange(solution: Solution, path: Path) -> None:
    """3.4. An unsatisfied bidder takes over spending from the bidder at the far end; e(P) <= 1."""
    rates = purchase_rates(solution.prices_on(path))
    push(solution, "bidder exchange", path, rates, [solution.money_left(path[0])])


def thrifty_direction(solution: Solution, path: Path) -> Path:
    """Orient a path between items so that its last item gains no more units than its first gives up."""
    direct, *onwards = solution.prices_on(path)
    return path if effective_bid(onwards) >= direct else path[::-1]


def push(solution: Solution, name: str, path: Path, rates: Sequence[fmpq], limits: Sequence[fmpq | None]) -> None:
    """Equation (9): send money along the path until an amount is whole or one of the `limits` is reached.

    The `rates` are those of `reference.ratios`, which leave each inner vertex's spend or sales as they are.
    """
    line = Line([solution.amounts[bid] for bid in solution.bids_on(path)], rates)
    stops = [limit for limit in limits if limit is not None]
    # With no limit, a whole unit on the first edge is more than can be sent.
    delta = line.until_whole(min(stops) if stops else 1 / abs(rates[0]))
    solution.move_along(path, line.at(delta))
    for observer in solution.observers:
        observer.transformed(name, tuple(path), delta)
