"""A table of budgets or stock on the bids' own sheet, which would pass for a title, a footer or two more columns."""

from collections.abc import Container

from bcap.formats.tables.headers import BUDGETS, STOCK, Layout, is_unnamed, usual_role
from bcap.formats.tables.strays import seen_name, seen_names
from bcap.formats.tables.table import Table
from reference.errors import InputError

_ADVICE = "move it to a sheet or a file of its own"


def require_no_second_table(table: Table, with_sides: Container[str]) -> None:
    """One above or below is only noted if it may count something else, or if its figures also stand elsewhere."""
    for layout in BUDGETS, STOCK:
        owner, role = layout.required
        for index in table.remarks:
            row = table.sheet.rows[index]
            if len(table.options.roles_by_header(row, layout)) == len(layout.required):
                found = f"{table.rows_named([index])} heads a second table, of {layout.title}"
                if role in map(usual_role, row) and owner not in with_sides and role not in table.column_of:
                    raise InputError(f"{found}; {_ADVICE}")
                table.note(f"{found}, which was not read")
        if not table.lists_names and (column := _names_of_table_beside(table, layout)) is not None:
            raise InputError(f"column {table.title(column)} starts a second table, of {layout.title}; {_ADVICE}")


def _names_of_table_beside(table: Table, layout: Layout) -> int | None:
    """The column before the limits, if an empty one sets it off and it has the owners' names in rows of their own."""
    owner, role = layout.required
    column = table.column_of.get(role, 0) - 1
    if column < 0 or column in table.column_of.values():
        return None
    position = table.sheet.position
    is_set_off = not column or is_unnamed(table.headers, column - 1) or position(column) > position(column - 1) + 1
    if not is_set_off:
        return None
    owners = {*(names := seen_names(table, owner))} - {""}
    pairs = zip(map(seen_name, table.column(column)), names, strict=True)
    listed = [(own, name) for own, name in pairs if own]
    is_second = all(own in owners for own, _ in listed) and len({own for own, _ in listed}) == len(listed)
    return column if is_second and any(own != name for own, name in listed) else None
