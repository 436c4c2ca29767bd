"""Totals in tables of budgets, stock and awards, where another table says which names are real."""

from collections.abc import Collection, Sequence

from bcap.formats.tables.headers import NAME_ROLES
from bcap.formats.tables.strays import Known, label_in_row, seen_names
from bcap.formats.tables.sums import Sums, amounts
from bcap.formats.tables.table import Table
from bcap.formats.tables.words import Label, is_everyday, is_filler, labelled_among, phrase_of, total_label


def vouched_for(side: Table) -> set[str]:
    """The names in a table of budgets or stock, except those that look like its own totals."""
    names = seen_names(side, side.layout.required[0])
    labelled = _labelled(names)
    return {*names} - {names[k] for k, count in _adding_up(side, labelled).items() if count > 1} - {""}


def side_totals(side: Table, in_bids: Collection[str]) -> set[int]:
    """A name that bids is a total only on a second, closing row. Any other puts nothing at stake but a name."""
    names = seen_names(side, side.layout.required[0])
    strangers = {name: total_label(name)[0] for name in {*names} if name not in in_bids}
    suspects = {k for k, name in enumerate(names) if name in strangers and (strangers[name] or is_filler(name))}
    summands = _adding_up(side, suspects)
    totals = set()
    for k in suspects:
        label = strangers[names[k]] or label_in_row(side, k)
        is_placed_like_one = len(names) - k <= len(suspects) or ":" in names[k] or is_filler(names[k])
        adds_up = summands.get(k, 0) >= (1 if label >= Label.PHRASE else 2)
        if (
            label is Label.CERTAIN
            or adds_up
            or (label >= Label.PHRASE and is_placed_like_one and not is_everyday(names[k]))
        ):
            totals.add(k)
    if names and names[-1] in names[:-1] and total_label(names[-1])[0] >= Label.WORD:
        totals.update(_adding_up(side, {len(names) - 1}))
    return totals


def award_totals(table: Table, known: Known) -> set[int]:
    """The auction says which names are real. Without one, only a row that lacks a name can be a total."""
    names = {role: seen_names(table, role) for role in NAME_ROLES}
    strangers = {
        role: {name for name in {*column} if (name not in known[role] if known else is_filler(name))}
        for role, column in names.items()
    }
    odd = {k for role, column in names.items() for k, name in enumerate(column) if name in strangers[role]}
    subjects = {phrase_of(name) for real in known.values() for name in real} if odd else set()
    totals, unlabelled = set(), set()
    for k in odd:
        both = [names[role][k] for role in NAME_ROLES]
        strange = [names[role][k] for role in NAME_ROLES if names[role][k] in strangers[role]]
        is_partial, is_all_strange = any(map(is_filler, both)), len(strange) == len(both)
        label = max(total_label(name, subjects)[0] for name in (both if is_partial else strange))
        if label >= Label.PHRASE or (is_all_strange and label_in_row(table, k) >= Label.PHRASE):
            totals.add(k)
        elif is_partial and is_all_strange:
            unlabelled.add(k)
    if unlabelled:
        values = amounts(table, table.cells("quantity"))
        sums = Sums(values, totals | unlabelled, {})
        totals.update(k for k in unlabelled if sums.summands(k, values[k], None) > 1)
    return totals


def _labelled(names: Sequence[str]) -> set[int]:
    labels = {name for name in labelled_among({*names}) if total_label(name)[0] >= Label.PHRASE}
    return {k for k, name in enumerate(names) if name in labels} if labels else set()


def _adding_up(side: Table, suspects: set[int]) -> dict[int, int]:
    if not suspects:
        return {}
    values = amounts(side, side.cells(side.layout.required[1]))
    sums = Sums(values, suspects, {})
    return {k: count for k in suspects if (count := sums.summands(k, values[k], None))}
