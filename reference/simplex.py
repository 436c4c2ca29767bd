"""LP1, solved exactly by a bounded-variable generalized network simplex."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq

from reference.basis import NO_PARENT, Basis, Start
from reference.pricing import Pricing
from reference.program import Program
from reference.rational import ONE

# After this many pivots in a row that move nothing, Bland's rule chooses until one does. It cannot cycle.
PATIENCE = 200


@dataclass(frozen=True)
class Optimum:
    """Primal and dual optima of LP1. `duals[v]` is a_i for a bidder and r_j for an item."""

    value: fmpq
    amounts: Mapping[int, fmpq]  # by bid; those not listed are 0
    duals: Sequence[fmpq]
    basis: Start
    pivots: int


def solve_lp(
    program: Program, start: Start | None = None, on_pivot: Callable[[], object] | None = None
) -> Optimum:
    basis = Basis(program, start or Start())
    pricing = Pricing(basis)
    pivots = stalled = 0
    while (entering := pricing.steepest() if stalled < PATIENCE else pricing.lowest()) is not None:
        rates, walks = direction(basis, entering)
        step, owner = ratio_test(basis, entering, rates)
        move(basis, entering, rates, step)
        if owner is None:
            basis.at_cap[entering] = not basis.at_cap[entering]
        else:
            pricing.revisit(exchange(basis, entering, owner, rates[owner] > 0, walks))
        stalled = 0 if step else stalled + 1
        pivots += 1
        if on_pivot:
            on_pivot()
    amounts = {bid: amount for bid, amount in enumerate(basis.value[: basis.first_slack]) if amount}
    duals = [ONE - u for u in basis.dual[: program.bidder_count]] + basis.dual[program.bidder_count :]
    return Optimum(program.revenue(amounts), amounts, duals, basis.as_start(), pivots)


def direction(basis: Basis, entering: int) -> tuple[dict[int, fmpq], list[list[int]]]:
    """How each vertex's column changes as `entering` moves one unit off its bound, and the walks taken."""
    program = basis.program
    rates: dict[int, fmpq] = {}
    if entering >= basis.first_slack:
        return rates, [basis.walk(entering - basis.first_slack, -ONE, rates)]
    need = ONE if basis.at_cap[entering] else -ONE
    from_bidder = basis.walk(program.bidder[entering], need * program.price[entering], rates)
    from_item = basis.walk(program.item[entering], need, rates)
    return rates, [from_bidder, from_item]


def ratio_test(basis: Basis, entering: int, rates: Mapping[int, fmpq]) -> tuple[fmpq, int | None]:
    """The longest feasible step, and the owner of the column that ends it (None: `entering` itself).

    Ties go to the lowest column, as Bland's rule requires.
    """
    value, caps, columns = basis.value, basis.cap, basis.column
    own_cap = caps[entering]
    step, blocking, owner = None if own_cap is None else fmpq(own_cap), entering, None
    for vertex, rate in rates.items():
        column = columns[vertex]
        if rate < 0:
            room = -value[column] / rate
        elif (cap := caps[column]) is not None and rate:
            room = (cap - value[column]) / rate
        else:
            continue
        if step is None or (room <= step and (room < step or column < blocking)):
            step, blocking, owner = room, column, vertex
    if step is None:
        raise ArithmeticError("LP1 is bounded, yet no column ends this step")
    return step, owner


def move(basis: Basis, entering: int, rates: Mapping[int, fmpq], step: fmpq) -> None:
    if step:
        value, columns = basis.value, basis.column
        value[entering] += -step if basis.at_cap[entering] else step
        for vertex, rate in rates.items():
            value[columns[vertex]] += rate * step


def exchange(basis: Basis, entering: int, owner: int, to_cap: bool, walks: Sequence[list[int]]) -> list[int]:
    """Replace the column of `owner` by `entering`. Returns the vertices whose duals changed."""
    basis.at_cap[entering] = False
    basis.at_cap[basis.column[owner]] = to_cap
    through_owner = [walk for walk in walks if owner in walk]
    walk = through_owner[0]
    parent = next((other[0] for other in walks if other is not walk), NO_PARENT)
    basis.rehang(walk[: walk.index(owner) + 1], entering, parent)
    # If both ends of the entering bid led to the leaving column, each now leads to the other.
    return basis.reprice(walk[0], on_cycle=len(through_owner) == 2)
