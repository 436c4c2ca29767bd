"""LP1, solved exactly by a bounded-variable generalized network simplex."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from flint import fmpq

from reference.lp.basis import NO_PARENT, Basis, Start
from reference.lp.pricing import Pricing
from reference.program import Program
from reference.rational import ONE, is_negative, total


@dataclass(frozen=True)
class Optimum:
    """Primal and dual optima of LP1. `duals[v]` is a_i for a bidder and r_j for an item."""

    value: fmpq
    amounts: Mapping[int, fmpq]  # by bid; those not listed are 0
    duals: Sequence[fmpq]
    basis: Start
    pivots: int


def solve_lp(
    program: Program,
    start: Start | None = None,
    on_pivot: Callable[[], object] = lambda: None,
    patience: int | None = None,
) -> Optimum:
    """After `patience` pivots in a row that move nothing, Bland's rule chooses until one does.

    That rule cannot cycle, but it is slow, so by default it waits for as many pivots as there are columns.
    """
    basis = Basis(program, start or Start())
    pricing = Pricing(basis)
    limit = len(basis.value) if patience is None else patience
    pivots = stalled = 0

    def is_stalled() -> bool:
        return stalled >= limit

    for entering in pricing.entering_columns(is_stalled):
        rates, walks = direction(basis, entering)
        step, owner = ratio_test(basis, entering, rates)
        move(basis, entering, rates, step)
        if owner is None:
            basis.at_cap[entering] = not basis.at_cap[entering]
        else:
            pricing.moved.append(exchange(basis, entering, owner, rates[owner] > 0, walks))
        stalled = 0 if step else stalled + 1
        pivots += 1
        on_pivot()
    amounts = {bid: amount for bid, amount in enumerate(basis.value[: basis.first_slack]) if amount}
    value = total(program.limit[i] - basis.value[basis.first_slack + i] for i in program.bidders)
    return Optimum(value, amounts, pricing.duals.as_certified(), basis.as_start(), pivots)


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
        column, speed = columns[vertex], abs(rate)
        if speed != rate:
            room = value[column]
        elif (cap := caps[column]) is not None and rate:
            room = cap - value[column]
        else:
            continue
        if step is None or (is_negative(spare) if (spare := room - speed * step) else column < blocking):
            step, blocking, owner = room / speed, column, vertex
    if step is None:
        raise ArithmeticError("LP1 is bounded, yet no column ends this step")
    return step, owner


def move(basis: Basis, entering: int, rates: Mapping[int, fmpq], step: fmpq) -> None:
    if step:
        value, columns = basis.value, basis.column
        value[entering] += -step if basis.at_cap[entering] else step
        for vertex, rate in rates.items():
            value[columns[vertex]] += rate * step


def exchange(basis: Basis, entering: int, owner: int, to_cap: bool, walks: Sequence[list[int]]) -> int:
    """Replace the column of `owner` by `entering`. Returns the vertex that now owns `entering`."""
    basis.at_cap[entering] = False
    basis.at_cap[basis.column[owner]] = to_cap
    walk = next(walk for walk in walks if owner in walk)
    parent = next((other[0] for other in walks if other is not walk), NO_PARENT)
    basis.rehang(walk[: walk.index(owner) + 1], entering, parent)
    return walk[0]
