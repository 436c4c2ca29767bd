"""Better prices by column generation: GLOP mixes the bundles met so far, and its duals are the next prices.

The duals are held in a box round the best prices so far, which grows after a good step and shrinks after a bad one.
That takes a few dozen rounds where plain column generation takes hundreds.
"""

from collections.abc import Iterable
from typing import Any

from bcap.search.bundles.knapsack import SCALE
from bcap.search.bundles.market import Column, Market
from bcap.search.bundles.mixture import NEGLIGIBLE, Mixture, loss, unmixed
from bcap.search.bundles.pricing import Pricer, Quote

# Preprocessing would forget the basis. The limit on pivots is far above any need, and ends a run that stalls.
GLOP_OPTIONS = "use_preprocessing: false max_number_of_iterations: 1000000"
GROWTH, SHRINKAGE = 2.0, 0.8  # of the box
GOOD_STEP = 0.5  # the share of the promised fall in the bound that a step must deliver for the box to grow
CLOSE_ENOUGH = 0.01  # grid steps between the bound and the mixture's value ...
FLOAT_NOISE = 1e-9  # ... or this share of the largest price, where the grid is finer than floats can see
PATIENCE = 60  # rounds without a better bound
MOST_ROUNDS = 2000
A_DAY = 86_400  # a solver's time limit must fit in 64 bits
WORK_PER_ROUND = 300
WORK_PER_COLUMN = 6  # what a column adds to solving, in steps of a knapsack


def milliseconds(seconds: float) -> int:
    return max(1, int(min(seconds, A_DAY) * 1000))


class Master:
    """Money is in units of the largest price, so that floats see numbers near 1."""

    def __init__(self, market: Market) -> None:
        from ortools.linear_solver import pywraplp  # slow to load, and a large market may never need it

        self.market = market
        self.unit = max(offer.price for bidder in market.live.values() for offer in bidder.offers)
        self.solver = solver = pywraplp.Solver.CreateSolver("GLOP")
        solver.SetSolverSpecificParametersAsString(GLOP_OPTIONS)
        self.objective = solver.Objective()
        self.objective.SetMaximization()
        self.stock = {j: solver.Constraint(-solver.infinity(), float(market.supply[j])) for j in market.items}
        self.choice = {i: solver.Constraint(-solver.infinity(), 1) for i in market.live}
        # Buying a unit in at the top of its box, or selling one off at the bottom, is what holds a dual inside.
        self.trades = {j: (self._variable({row: -1}), self._variable({row: 1})) for j, row in self.stock.items()}
        self.columns: dict[Column, Any] = {}

    def add(self, columns: Iterable[Column]) -> None:
        market = self.market
        for column in columns:
            i, bundle = column
            if bundle and column not in self.columns:
                entries = {self.stock[market.program.item[bid]]: units for bid, units in bundle}
                self.columns[column] = variable = self._variable({self.choice[i]: 1, **entries})
                self.objective.SetCoefficient(variable, market.pays(column) / self.unit)

    def solve(self, centre: Quote, box: float, seconds: float | None) -> tuple[float, dict[int, int]] | None:
        """The mixture's value in grid steps, without what is paid already, and its prices."""
        unit, width, set_cost = self.unit * SCALE, box / self.unit, self.objective.SetCoefficient
        for j, (buy, sell) in self.trades.items():
            set_cost(buy, -(price := centre.prices[j] / unit) - width)
            set_cost(sell, price - width)
        if seconds is not None:
            self.solver.SetTimeLimit(milliseconds(seconds))
        if self.solver.Solve() != self.solver.OPTIMAL:
            return None
        prices = {j: max(0, round(row.dual_value() * unit)) for j, row in self.stock.items()}
        return self.objective.Value() * self.unit, prices

    def weights(self) -> dict[Column, float]:
        return {column: w for column, variable in self.columns.items() if (w := variable.solution_value()) > NEGLIGIBLE}

    def buys_in(self) -> bool:
        return any(buy.solution_value() > NEGLIGIBLE for buy, _ in self.trades.values())

    def _variable(self, entries: dict[Any, float]) -> Any:
        variable = self.solver.NumVar(0, self.solver.infinity(), "")
        for row, coefficient in entries.items():
            row.SetCoefficient(variable, float(coefficient))
        return variable


def improve_prices(market: Market, pricer: Pricer, start: Mixture, to_beat: int, rounds: int = MOST_ROUNDS) -> Mixture:
    """Until the prices are about the best there are, or prove that no allocation earns more than `to_beat`."""
    master, best, box, weights = Master(market), start.quote, start.box, None
    master.add([*start.columns, *best.columns()])
    tolerance, stalled = max(CLOSE_ENOUGH, FLOAT_NOISE * master.unit), 0
    while best.steps > to_beat and (solved := master.solve(best, box, pricer.limit.seconds_left())):
        pricer.work += WORK_PER_COLUMN * (len(master.columns) + 2 * len(master.stock)) + WORK_PER_ROUND
        quote, promised = pricer.quote(market, solved[1]), best.bound / SCALE - market.paid - solved[0]
        fall = (best.bound - quote.bound) / SCALE
        best = quote if fall > 0 else best
        stalled, rounds = 0 if fall * PATIENCE > tolerance else stalled + 1, rounds - 1
        is_done = promised < tolerance and not master.buys_in()
        if is_done or stalled >= PATIENCE or not rounds or best.steps <= to_beat or not pricer.limit.go_on():
            weights = master.weights()
            break
        box *= GROWTH if fall >= GOOD_STEP * promised or promised < tolerance else SHRINKAGE if fall < 0 else 1
        box = min(box, master.unit)
        master.add(quote.columns())
    if weights is None:
        return unmixed(best, start.box)
    near = [column for column in master.columns if column in weights or loss(market, best, column) < start.box * SCALE]
    return Mixture(best, weights, near, start.box)


def repriced(market: Market, pricer: Pricer, wider: Market, mixture: Mixture) -> Mixture:
    """A start for `market`, from what is known of a wider one."""
    return Mixture(
        pricer.quote(market, mixture.quote.prices), {}, market.adopt(mixture.columns, wider.won), mixture.box
    )
