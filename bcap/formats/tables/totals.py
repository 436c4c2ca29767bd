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
    closing = (
        {len(names) - 1} if names and names[-1] in names[:-1] and total_label(names[-1])[0] >= Label.WORD else set()
    )
    return {*_adding_up(side, closing)} | {
        k
        for k in suspects
        for label in [strangers[names[k]] or label_in_row(side, k)]
        if label is Label.CERTAIN
        or summands.get(k, 0) > (label < Label.PHRASE)
        or (
            label >= Label.PHRASE
            and not is_everyday(names[k])
            and (len(names) - k <= len(suspects) or ":" in names[k] or is_filler(names[k]))
        )
    }


def award_totals(table: Table, known: Known) -> set[int]:
    """The auction says which names are real."""
    names = {role: seen_names(table, role) for role in NAME_ROLES}
    phrases = {phrase_of(name) for role in known for name in known[role]} if _has_strangers(names, known) else set()
    totals, suspects = set(), set()
    for k, pair in enumerate(zip(names["bidder"], names["item"], strict=True)):
        real = [
            name in known[role] if known else not is_filler(name) for role, name in zip(NAME_ROLES, pair, strict=True)
        ]
        if not all(real):
            is_partial = any(map(is_filler, pair))
            labels = [
                total_label(name, phrases)[0]
                for name, is_real in zip(pair, real, strict=True)
                if is_partial or not is_real
            ]
            if max(labels) >= Label.PHRASE or (not any(real) and label_in_row(table, k) >= Label.PHRASE):
                totals.add(k)
            elif is_partial and not (known and any(real)):
                suspects.add(k)
    if suspects:
        values = amounts(table, table.cells("quantity"))
        sums = Sums(values, totals | suspects, {})
        totals |= {k for k in suspects if sums.summands(k, values[k], None) > 1}
    return totals


def _has_strangers(names: dict[str, list[str]], known: Known) -> bool:
    return any(name not in known[role] for role in known for name in {*names[role]})


def _labelled(names: Sequence[str]) -> set[int]:
    labels = {name for name in labelled_among({*names}) if total_label(name)[0] >= Label.PHRASE}
    return {k for k, name in enumerate(names) if name in labels} if labels else set()


def _adding_up(side: Table, suspects: set[int]) -> dict[int, int]:
    if not suspects:
        return {}
    values = amounts(side, side.cells(side.layout.required[1]))
    sums = Sums(values, suspects, {})
    return {k: count for k in suspects if (count := sums.summands(k, values[k], None))}
