"""Rows that hold no data: repeated headers, rules, headings and footers. Totals with figures need more care."""

from collections.abc import Collection, Mapping

from bcap.formats.tables.headers import NAME_ROLES
from bcap.formats.tables.names import cell_name, visible
from bcap.formats.tables.sheets import Unreadable, as_shown, cell_at, is_blank
from bcap.formats.tables.table import Table
from bcap.formats.tables.units import is_only_a_unit
from bcap.formats.tables.words import Label, is_filler, opens_a_remark, total_label
from reference.errors import InputError
from verification.numerals import brief

Known = Mapping[str, Collection[str]]  # role -> names that other tables vouch for, as they are seen


def seen_names(table: Table, role: str) -> list[str]:
    """Each name as it is seen. Nothing is refused here, since the row may yet be skipped."""
    column = table.of(role)
    seen = map(str.strip, column.texts) if column.is_plain else map(seen_name, column.distinct)
    return list(map(dict(zip(column.distinct, seen, strict=True)).__getitem__, column.cells))


def seen_name(cell: object) -> str:
    if isinstance(cell, str):
        return visible(cell)
    try:
        return as_shown(cell) if isinstance(cell, Unreadable) else visible(cell_name(cell))
    except InputError:
        return as_shown(cell)


def skip_strays(table: Table, known: Known, with_budgets: Collection[str] = ()) -> None:
    """`known` are the names that have bids elsewhere, and `with_budgets` the bidders that have a budget elsewhere."""
    _take_unit_row(table)
    bare = _without_numbers(table) | _dated_footer(table, with_budgets)
    if not bare:
        return
    names = {role: seen_names(table, role) for role in NAME_ROLES if role in table.column_of}
    in_use = {role: {*known.get(role, ())} for role in names}
    if table.number_roles:
        for role, column in names.items():
            in_use[role].update(name for k, name in enumerate(column) if k not in bare)
    # A row that names a known bidder or item has lost its figures, perhaps because the file was cut short.
    unknown = {k for k in bare if not any(column[k] and column[k] in in_use[role] for role, column in names.items())}
    repeats = [k for k in sorted(bare) if _repeats_the_headers(table, k)]
    footer = _footer(table, unknown)
    remarks = sorted({k for k in unknown if k >= footer or _is_remark(table, k)} - {*repeats})
    totals = {k for k in remarks if total_label(_first_text(table, k))[0] >= Label.PHRASE}
    remarks = [k for k in remarks if k not in totals]
    if totals:
        table.note(f"{table.places(sorted(totals))} {skipped_as_totals(len(totals))}")
    if repeats:
        table.note(f"{table.places(repeats)}: the headers are repeated, and were skipped")
    if remarks:
        text = brief(_first_text(table, remarks[0]))
        table.note(f"{table.places(remarks)}: skipped as a heading, remark or footer ({text!r})")
    table.remarks += [table.indices[k] for k in remarks]
    table.skip({*totals, *repeats, *remarks})


def _first_text(table: Table, k: int) -> str:
    return next(filter(None, map(as_shown, table.row(k))), "")


def skip_totals(table: Table, positions: Collection[int]) -> None:
    if positions:
        table.note(f"{table.places(sorted(positions))} {skipped_as_totals(len(positions))}")
        table.skip(positions)


def skipped_as_totals(count: int) -> str:
    return "is a total, and was skipped" if count == 1 else "are totals, and were skipped"


def label_in_row(table: Table, k: int) -> Label:
    """Reports put the label in their first column, whatever that holds."""
    return max((total_label(as_shown(cell))[0] for cell in table.row(k)), default=Label.NONE)


def _take_unit_row(table: Table) -> None:
    """A second line of headers that holds units, such as `,,USD,$000`."""
    if not len(table):
        return
    own = {
        role: "" if (text := as_shown(table.cell(0, role))) == as_shown(cell_at(table.headers, column)) else text
        for role, column in table.column_of.items()
    }
    units = [own[role] for role in table.number_roles if own[role]]
    has_data = any(map(own.get, NAME_ROLES)) or any(
        table.is_number(text) and not is_only_a_unit(text) for text in units
    )
    if not has_data and any(map(is_only_a_unit, units)):
        table.unit_row = table.row(0)
        table.note(f"{table.place(0)} was read as the units of the columns")
        table.skip({0})


def _without_numbers(table: Table) -> set[int]:
    positions: Collection[int] = range(len(table))
    for role in table.number_roles:
        column, cells = table.of(role), table.cells(role)
        if column.has_plain_numbers:
            others: Collection[object] = {""} & column.distinct.keys()
        else:
            others = {cell for cell in set(map(cells.__getitem__, positions)) if not table.is_number(cell)}
        positions = [k for k in positions if cells[k] in others] if others else []
    return {k for k in positions if not any(isinstance(table.cell(k, role), Unreadable) for role in table.column_of)}


def _dated_footer(table: Table, with_budgets: Collection[str]) -> set[int]:
    """`Generated May 9, 2026`, after an empty row: its commas may put a number under the prices."""
    rows, k = set(), len(table)
    while "price" in table.column_of and (k := k - 1) > 0 and opens_a_remark(_first_text(table, k)):
        bidder, price, budget = (table.cell(k, role) for role in ("bidder", "price", "budget"))
        if (table.is_number(budget) or seen_name(bidder) in with_budgets) and (
            is_blank(price) or table.is_number(price)
        ):
            break
        rows.add(k)
        if table.sheet.follows_a_gap(table.indices[k]):
            return rows
    return set()


def _repeats_the_headers(table: Table, k: int) -> bool:
    return all(
        visible(as_shown(table.cell(k, role))).casefold() == visible(as_shown(cell_at(table.headers, at))).casefold()
        for role, at in table.column_of.items()
    )


def _footer(table: Table, unknown: set[int]) -> int:
    """Where the closing rows begin: those after an empty row, or after a remark, that hold no data."""
    start = k = len(table)
    while (k := k - 1) in unknown:
        if _is_remark(table, k) or (table.number_roles and table.sheet.follows_a_gap(table.indices[k])):
            start = k
    return start


def _is_remark(table: Table, k: int) -> bool:
    texts = [text for text in map(as_shown, table.row(k)) if not is_filler(visible(text))]
    used = [role for role in table.column_of if not is_filler(visible(as_shown(table.cell(k, role))))]
    is_complete = len(used) == len(table.column_of) and not table.number_roles
    return len(texts) <= 1 or not used or (opens_a_remark(texts[0]) and not is_complete)
