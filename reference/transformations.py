"""Section 3 of the paper: effective bids, exchange ratios and the four transformations."""

from collections.abc import Sequence

from flint import fmpq

from reference.rational import ONE, fractional_part
from reference.solution import Path, Solution

Rates = list[tuple[int, fmpq]]  # (bid, change in its amount per unit of money)


def purchase_rates(solution: Solution, path: Path) -> Rates:
    """Equations (6) to (8), for delta = 1. The path starts at a bidder."""
    price = solution.program.price
    rates: Rates = []
    e = units = ONE
    for position, bid in enumerate(solution.bids_on(path)):
        if position % 2 == 0:  # bidder l spends e_l on item l ...
            units = e / price[bid]
            rates.append((bid, units))
        else:  # ... which bidder l + 1 gives up, and so has e_(l+1) to spend
            e = units * price[bid]
            rates.append((bid, -units))
    return rates


def effective_bid(solution: Solution, path: Path) -> fmpq:
    """What the first bidder pays for each unit of the last item: b_kk / e_k."""
    _, units = purchase_rates(solution, path)[-1]
    return 1 / units


def exchange_ratio(solution: Solution, path: Path) -> fmpq:
    """e(P): what the last bidder stops spending for each unit that the first one spends."""
    last_bid, units = purchase_rates(solution, path)[-1]
    return -units * solution.program.price[last_bid]


def indirect_purchase(solution: Solution, path: Path) -> None:
    """3.1. An unsatisfied bidder buys, through the bidders between, more of an item that is not sold out."""
    rates = purchase_rates(solution, path)
    limits = [solution.money_left(path[0]), _cost_of_unsold(solution, path[-1], rates)]
    push(solution, "indirect purchase", path, rates, limits)


def cycle_elimination(solution: Solution, cycle: Path) -> None:
    """3.2. A bidder buys an item the long way round instead of directly. `cycle` starts at an item."""
    path = _thrifty_direction(solution, [*cycle, cycle[0]])
    push(solution, "cycle elimination", path, _substitution_rates(solution, path), [])


def item_exchange(solution: Solution, path: Path) -> None:
    """3.3. A bidder moves its money from the partly sold item at one end to the one at the other."""
    path = _thrifty_direction(solution, path)
    rates = _substitution_rates(solution, path)
    push(solution, "item exchange", path, rates, [_cost_of_unsold(solution, path[-1], rates)])


def bidder_exchange(solution: Solution, path: Path) -> None:
    """3.4. An unsatisfied bidder takes over spending from the bidder at the far end; e(P) <= 1."""
    push(solution, "bidder exchange", path, purchase_rates(solution, path), [solution.money_left(path[0])])


def push(solution: Solution, name: str, path: Path, rates: Rates, limits: Sequence[fmpq | None]) -> None:
    """Equation (9): send money until an amount is whole or one of the `limits` is reached."""
    stops = [limit for limit in limits if limit is not None]
    for bid, rate in rates:
        part = fractional_part(solution.amounts[bid])
        stops.append((1 - part if rate > 0 else -part) / rate)
    delta = min(stops)
    for bid, rate in rates:
        solution.shift(bid, rate * delta)
    for observer in solution.observers:
        observer.transformed(name, tuple(path), delta)


def _thrifty_direction(solution: Solution, path: Path) -> Path:
    """Orient a path between items so that its last item gains no more units than its first gives up."""
    direct = solution.program.price[solution.edges[path[0]][path[1]]]
    return path if effective_bid(solution, path[1:]) >= direct else path[::-1]


def _substitution_rates(solution: Solution, path: Path) -> Rates:
    """The bidder path[1] takes money off the item path[0] and spends it along the rest of the path."""
    direct = solution.edges[path[0]][path[1]]
    return [(direct, -1 / solution.program.price[direct]), *purchase_rates(solution, path[1:])]


def _cost_of_unsold(solution: Solution, item: int, rates: Rates) -> fmpq:
    _, units = rates[-1]
    return solution.slack[item] / units
