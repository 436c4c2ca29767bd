"""Better quantities near the present ones, for a few bidders whose bids are for many units, proposed by SCIP.

Such bidders have too many good bundles to list. So the model is IP1, with each quantity kept as near as its cost
asks, and with each bidder's bundle bound as a cut.
"""

from collections.abc import Mapping

from bcap.search.bundles.knapsack import SCALE
from bcap.search.bundles.market import Bundle, Column, Market
from bcap.search.bundles.pricing import Pricer, Quote
from bcap.search.bundles.scip import finds_solution, new_solver

FURTHEST = 30  # units that a quantity may move
CUT_ROUNDS = 5
LEEWAY = 1e-4  # in a cut, so that rounding never makes it cut off the bundle that it comes from
WORK, WORK_PER_PIVOT = 20_000, 30  # in steps of a knapsack


def adjusted(part: Market, pricer: Pricer, quote: Quote, bundles: Mapping[int, Bundle], stake: float) -> list[Column]:
    """No quantity moves by more units than would lose `stake` grid steps at the prices of `quote`."""
    solver = new_solver(CUT_ROUNDS)
    stock = {j: solver.Constraint(0, float(part.supply[j])) for j in part.items}
    amounts, hints = {}, []
    for i, bidder in part.live.items():
        choice, held = quote.choices[i], dict(bundles[i])
        pays = solver.IntVar(0, bidder.budget, "")
        solver.Objective().SetCoefficient(pays, 1)
        discount = solver.Constraint(0, solver.infinity() if part.program.discounts else 0)
        surplus = solver.Constraint(-solver.infinity(), choice.surplus / SCALE + LEEWAY)
        discount.SetCoefficient(pays, -1)
        surplus.SetCoefficient(pays, 1)
        hints.append((pays, part.pays((i, bundles[i]))))
        for bid, item, price, units, _ in bidder.offers:
            loss, have = abs(quote.prices[item] - choice.keep * price), min(units, held.get(bid, 0))
            reach = min(FURTHEST, int(stake * SCALE / (1 + loss)))
            amounts[bid] = amount = solver.IntVar(max(0, have - reach - 1), min(units, have + reach), "")
            discount.SetCoefficient(amount, price)
            surplus.SetCoefficient(amount, -quote.prices[item] / SCALE)
            stock[item].SetCoefficient(amount, 1)
            hints.append((amount, have))
    solver.SetHint([variable for variable, _ in hints], [float(value) for _, value in hints])
    is_found = finds_solution(solver, pricer.limit.seconds_left())
    pricer.work += WORK + WORK_PER_PIVOT * solver.iterations()
    return part.columns_of({bid: round(amount.solution_value()) for bid, amount in amounts.items()}) if is_found else []
