"""The search on the bundle bound (Proposition H). Floats propose prices; every bound is worked out in integers."""

from reference.program import Program

FEW_UNITS = 2
SAMPLE = 100  # items, from which it is judged whether bids tie


def are_distinct_lots(program: Program) -> bool:
    """A quick guess that bundles will pay at once: a bid is for a unit or two, and the bids on an item differ."""
    sample = program.items[:: max(1, len(program.items) // SAMPLE)]
    bids = [(j, k) for j in sample for k in program.bids_at[j]]
    units = sum(min(program.cap[k], int(program.limit[j].p)) for j, k in bids)
    return units <= FEW_UNITS * len(bids) and 2 * len({(j, program.price[k]) for j, k in bids}) > len(bids)
