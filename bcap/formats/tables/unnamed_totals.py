"""Totals whose bidder and item give no sign of it: the label is in another column, or in an unknown language."""

from collections.abc import Sequence
from itertools import pairwise

from bcap.formats.tables.column import Column
from bcap.formats.tables.headers import NAME_ROLES
from bcap.formats.tables.sheets import as_shown
from bcap.formats.tables.strays import seen_names
from bcap.formats.tables.sums import STEPS, Sums, amounts, is_sum
from bcap.formats.tables.table import Table
from bcap.formats.tables.words import Label, is_everyday, labelled_among, total_label

_GLANCE = 50  # rows: their sum nearly always passes a figure that is no total, and then the rest need no look


def totals_labelled_aside(table: Table) -> set[int]:
    """`Subtotal,ann,2 items,10`. Such a row has a name that no bid has, and adds up; a kind of budget does not."""
    rows: set[int] = set()
    for at in {*range(max(table.column_of[role] for role in NAME_ROLES))} - {*table.column_of.values()}:
        column = Column(table.column(at))
        labels = {
            text
            for text in labelled_among(column.texts)
            if total_label(text)[0] >= Label.PHRASE and not is_everyday(text)
        }
        rows.update(k for k, cell in enumerate(column.cells if labels else ()) if cell in labels)
    if not rows:
        return rows
    names: dict[str, Sequence[str]] = {role: seen_names(table, role) for role in NAME_ROLES}
    in_bids = {role: {name for k, name in enumerate(names[role]) if k not in rows} for role in NAME_ROLES}
    prices, budgets = amounts(table, table.cells("price")), amounts(table, table.cells("budget"))
    largest = max((budget or 0 for k, budget in enumerate(budgets) if k not in rows), default=0)
    if any(0 < (budgets[k] or 0) < largest and names["bidder"][k] not in in_bids["bidder"] for k in rows):
        return set()  # a budget of its own, too small to be the sum of the others
    sums, summands = Sums(prices, rows, names), []
    for k in rows:
        groups = [(role, names[role][k]) for role in NAME_ROLES if names[role][k] in in_bids[role]]
        summands.append(sums.summands(k, prices[k], groups[0] if groups else None) if len(groups) < 2 else 0)
    return rows if all(summands) and max(summands) > 1 else set()


def note_unlabelled_totals(table: Table) -> None:
    """In a language that bcap does not know, a total still closes its block, and still adds up."""
    bidders, items, prices = table.cells("bidder"), table.cells("item"), table.cells("price")
    size = len(table)
    first_end = next((k for k in range(size) if bidders[k] != bidders[0]), size)
    if _closes_with_its_sum(table, prices[:first_end]):
        closing = [k for k, item in enumerate(items) if item == items[first_end - 1]]
        blocks = [prices[a + 1 : b + 1] for a, b in pairwise([-1, *closing]) if b > a + 1]  # not a total of totals
        if len(blocks) > 1 and all(_closes_with_its_sum(table, block, 1) for block in blocks):
            name = as_shown(items[closing[0]])
            table.note(f"{table.places(closing)}: {name!r} adds up like a total; it was read as a real item")
    is_alone = size and bidders.count(bidders[-1]) == items.count(items[-1]) == 1
    if is_alone and _closes_with_its_sum(table, prices, 3):  # two bids add up to a third by chance
        budgets = table.cells("budget")
        once_each = {bidder: budget for bidder, budget in zip(bidders, budgets, strict=True) if budget != ""}
        if _closes_with_its_sum(table, budgets) or _closes_with_its_sum(table, list(once_each.values())):
            name = as_shown(bidders[-1])
            table.note(f"{table.place(size - 1)}: {name!r} adds up like a total; it was read as a real bidder")


def _closes_with_its_sum(table: Table, cells: Sequence[object], least: int = 2) -> bool:
    if len(cells) <= least:
        return False
    *firsts, closing = amounts(table, [*cells[:-1][:_GLANCE], cells[-1]])
    if sum(part or 0 for part in firsts) > (closing or 0) + STEPS:
        return False
    *parts, last = amounts(table, cells)
    return bool(last) and is_sum(last or 0, sum(part or 0 for part in parts), len(parts))
