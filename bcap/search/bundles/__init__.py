"""The search on the bundle bound (Proposition H). Floats propose prices; every bound is worked out in integers."""

from reference.program import Program

FEW_UNITS = 2


def are_lots(program: Program) -> bool:
    """Is a bid, on average, for a unit or two? Then a few whole units fill a budget, and LP1 is at its weakest."""
    stock = {j: int(program.limit[j].p) for j in program.items}
    return sum(map(min, program.cap, map(stock.__getitem__, program.item))) <= FEW_UNITS * len(program.cap)
