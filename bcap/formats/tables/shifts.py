"""Cells that an unquoted separator has shifted, as in `ann,tent,5,1,000`."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise

from bcap.formats.tables.headers import NAME_ROLES, is_unnamed
from bcap.formats.tables.sheets import Row, as_shown, cell_at, is_blank
from bcap.formats.tables.sums import STEPS, amounts
from bcap.formats.tables.table import Table
from reference.errors import InputError

_HEAD = re.compile(r"\D{0,4}([1-9]\d{0,2})")  # what may stand before the comma, a currency included
_THOUSANDS = re.compile(r"\d{3}(\.\d+)?\D{0,4}")
_TAIL = re.compile(r"(\d{1,2}|\d{3}(\.\d+)?)\D{0,4}")  # thousands, or decimals
_TWO_CELLS = "was read as two cells; if it is one number, it needs quotes"


def require_aligned(table: Table) -> None:
    if not table.sheet.is_text:
        return
    rows = list(map(table.sheet.rows.__getitem__, table.indices))
    width, lengths = len(table.headers), set(map(len, rows))
    for k, row in enumerate(rows if max(lengths, default=0) > width else ()):
        if not all(map(is_blank, row[width:])) or (len(row) > width and len(lengths) > 1):
            raise InputError(
                f"{table.place(k)}: {len(row)} cells under {width} headers; "
                f"a name or number that holds {table.sheet.separator!r} needs quotes"
            )
    names = [table.column_of.get(role) for role in NAME_ROLES]
    for role in table.number_roles if table.sheet.separator == "," else ():
        if (column := table.column_of[role] + 1) < width and column not in names:
            _find_split_numbers(table, role, rows, min([width, *lengths]), max(lengths, default=0))


def _find_split_numbers(table: Table, role: str, rows: Sequence[Row], shortest: int, longest: int) -> None:
    """A split also fits under the headers, if rows leave their last cell out.

    Its signs are a row longer than others, a leading zero, a number in a column of words, or a tiny budget.
    """
    column = table.column_of[role] + 1
    used_as = next((other for other, at in table.column_of.items() if at == column), None)
    is_used, lefts = used_as is not None, table.cells(role)
    rights = table.column(column) if used_as is None else table.cells(used_as)
    texts = {str(cell).strip() for cell in set(rights)} - {""}
    is_spare = not is_used and (is_unnamed(table.headers, column) or not all(map(table.is_number, texts)))
    may_be_anywhere = is_spare or longest > shortest
    tails = {text for text in texts - {"0"} if (may_be_anywhere or text[0] == "0") and _TAIL.fullmatch(text)}
    is_padded = len(set(map(len, texts))) == 1 and any(text.strip("0") for text in texts)
    suspects = []
    for k, (left, right) in enumerate(zip(lefts, rights, strict=True) if tails else ()):
        if (tail := as_shown(right)) not in tails or not _HEAD.fullmatch(as_shown(left)):
            continue
        is_longer, has_zero = len(rows[k]) > shortest, bool(re.match(r"0\d", tail))
        if has_zero and (is_longer or (not is_padded and (is_spare or tail.startswith("000")))):
            raise InputError(
                f"{table.place(k, role)}: '{left},{tail}' looks like one number that its comma split in two; "
                "put it in quotes, or drop the leading zeros if they are two"
            )
        if (
            is_spare
            or (has_zero and is_used)
            or (is_longer and _THOUSANDS.fullmatch(tail) and _could_be_one(table, role, rows[k]))
        ):
            suspects.append(k)
    if suspects := suspects or (_below_their_bids(table, rights, texts) if role == "budget" else []):
        text = f"{lefts[suspects[0]]},{rights[suspects[0]]}"
        table.note(f"{table.places(suspects)}: {text!r} {_TWO_CELLS}")


def _below_their_bids(table: Table, rights: Sequence[object], texts: Iterable[str]) -> list[int]:
    """The rows with three digits after the budget, if each bids more than that budget, as in `ann,tent,5,1,500`."""
    tails, found = set(filter(_THOUSANDS.fullmatch, texts)), []
    for k, right in enumerate(rights if tails else ()):
        if as_shown(right) in tails:
            price, budget = amounts(table, [table.cell(k, "price"), left := table.cell(k, "budget")])
            if not (_HEAD.fullmatch(as_shown(left)) and (budget or 0) < (price or 0)):
                return []
            found.append(k)
    return found


def _could_be_one(table: Table, role: str, row: Row) -> bool:
    """A price of 5 beside a budget of 100 is no 5,100, unless the next cell could be the budget for that."""
    column = table.column_of[role]
    if role != "price" or table.column_of.get("budget") != column + 1:
        return True
    thousands, budget = amounts(table, [row[column], cell_at(row, column + 2)])
    return (budget or 0) >= 1000 * (thousands or STEPS)


def note_split_numbers(matrix: Table) -> None:
    """Any two neighbours in a matrix could be one number."""
    if not matrix.sheet.is_text or matrix.sheet.separator != ",":
        return
    shortest = min([len(matrix.headers), *(len(matrix.row(k)) for k in range(len(matrix)))])
    for k in range(len(matrix)):
        cells = list(map(as_shown, matrix.row(k)))
        for left, right in pairwise(cells):
            is_doubtful = right.startswith("0") or len(cells) > shortest
            if is_doubtful and _THOUSANDS.fullmatch(right) and _HEAD.fullmatch(left) and matrix.typed(left):
                matrix.note(f"{matrix.place(k)}: '{left},{right}' {_TWO_CELLS}")
                return
