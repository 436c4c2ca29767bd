"""Finding a table in a sheet by its headers, and reading its columns by role."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from numbers import Rational
from typing import TypeVar

from bcap.formats.files import notes
from bcap.formats.records import read_all, read_name
from bcap.formats.tables.cell_numbers import plain_numerals
from bcap.formats.tables.sheets import HEADER_ROWS, Row, Sheet, Unreadable, text_sheet
from reference.errors import InputError
from verification.numerals import brief

T = TypeVar("T")


def _spellings(*nouns: str) -> list[str]:
    return [noun + ending for noun in nouns for ending in ("", "s", "id", "name", "no", "number")]


HEADERS = {
    "bidder": _spellings("bidder", "advertiser", "agent", "buyer"),
    "item": _spellings("item", "keyword", "lot", "query", "slot", "product"),
    "price": [
        "price",
        "bid",
        "bidvalue",
        "bidprice",
        "bidamount",
        "maxbid",
        "unitprice",
        "value",
        "cpc",
        "maxcpc",
    ],
    "quantity": ["quantity", "qty", "cap", "maxquantity", "maxqty", "units"],
    "budget": ["budget", "budgets", "dailybudget", "totalbudget", "bidderbudget"],
    "stock": ["stock", "supply", "inventory", "available", "itemstock"],
}
_TOTAL = re.compile(r"(grand )?totals?:?|sum:?", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """A kind of table: the roles of its columns, and headers that have a role only in this kind."""

    title: str
    required: Sequence[str]
    optional: Sequence[str] = ()
    extra_headers: Mapping[str, str] = field(default_factory=dict)
    flag: str = "--column"  # the option that names its headers


@dataclass(frozen=True)
class TableOptions:
    columns: Mapping[str, str] = field(default_factory=dict)  # role -> header
    decimal: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for role in self.columns:
            if role not in HEADERS:
                raise InputError(f"the column role {role!r} is not one of {', '.join(HEADERS)}")
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f"--decimal: {self.decimal!r} is neither point nor comma")

    def roles_in(self, row: Row, layout: Layout) -> dict[str, list[int]]:
        """role -> the columns of `row` whose header suits it."""
        named = {_tidy(header).casefold(): role for role, header in self.columns.items()}
        found: dict[str, list[int]] = {}
        chosen: dict[str, list[int]] = {}
        for k, cell in enumerate(row):
            if isinstance(cell, str) and len(cell) < 200:
                if role := named.get(_tidy(cell).casefold()):
                    chosen.setdefault(role, []).append(k)
                elif role := layout.extra_headers.get(_key(cell)) or _roles().get(_key(cell)):
                    found.setdefault(role, []).append(k)
        roles = (*layout.required, *layout.optional)
        return {role: columns for role, columns in {**found, **chosen}.items() if role in roles}

    def header_row(self, sheet: Sheet, layout: Layout) -> int | None:
        rows = enumerate(sheet.rows[:HEADER_ROWS])
        return next((k for k, row in rows if self.roles_in(row, layout).keys() >= {*layout.required}), None)

    def require_used(self, tables: Sequence["Table"]) -> None:
        """A header that the user named must be there, even if a usual one could stand in for it."""
        for role, header in self.columns.items():
            found = [table.headers[table.column_of[role]] for table in tables if role in table.column_of]
            if _tidy(header).casefold() not in (_tidy(str(cell)).casefold() for cell in found):
                raise InputError(f"no table has the {role} column {header!r}")

    def text_sheet(self, text: str, layout: Layout) -> Sheet:
        return text_sheet(text, lambda row: len(self.roles_in(row, layout)))

    def find(self, sheets: Sequence[Sheet], layout: Layout, source: str) -> "Table":
        """The one table of this kind in the sheets of the file `source`."""
        found = [(sheet, k) for sheet in sheets if (k := self.header_row(sheet, layout)) is not None]
        if len(found) > 1:
            names = " and ".join(repr(sheet.name) for sheet, _ in found)
            raise InputError(f"the sheets {names} each hold {layout.title}; keep one, or choose the bids with --sheet")
        if found:
            return Table(*found[0], layout, self, source)
        rows = [row for sheet in sheets for row in sheet.rows[:HEADER_ROWS]]
        nearest = max(rows, key=lambda row: (len(self.roles_in(row, layout)), len(row)), default=())
        role = next(role for role in layout.required if role not in self.roles_in(nearest, layout))
        seen = ", ".join(repr(brief(cell)) for cell in nearest[:12] if not is_blank(cell)) or "none"
        raise InputError(
            f"no table of {layout.title}: no {role} column among the headers {seen}; "
            f"name it with {layout.flag} {role}=HEADER"
        )


class Table:
    """The rows under a header, without the empty ones and a closing row of totals."""

    def __init__(self, sheet: Sheet, header: int, layout: Layout, options: TableOptions, source: str) -> None:
        self.sheet, self.options, self.source = sheet, options, source
        self.headers = sheet.rows[header]
        self.column_of: dict[str, int] = {}
        for role, columns in options.roles_in(self.headers, layout).items():
            if len(columns) > 1:
                names = " and ".join(repr(self.headers[k]) for k in columns)
                raise InputError(
                    f"{self._row_name(header)}: {names} could each be the {role}; "
                    f"choose with {layout.flag} {role}=HEADER"
                )
            self.column_of[role] = columns[0]
        self.indices = [k for k in range(header + 1, len(sheet.rows)) if not all(map(is_blank, sheet.rows[k]))]
        if self.indices and self._is_total(sheet.rows[self.indices[-1]]):
            notes.warning("%s: %s is a total, and was skipped", source, self._row_name(self.indices.pop()))
        if sheet.separator:
            self._require_aligned()
        others = (cell for k, cell in enumerate(self.headers) if k not in self.column_of.values())
        self.unused = ", ".join(repr(brief(cell)) for cell in others if not is_blank(cell))
        if self.unused:
            notes.warning("%s: columns not used: %s", source, self.unused)
        self._numerals = self._read_numerals([role for role in self.column_of if role not in ("bidder", "item")])

    def __len__(self) -> int:
        return len(self.indices)

    def place(self, k: int, role: str | None = None) -> str:
        row = self._row_name(self.indices[k])
        return f"{row}, column {self.headers[self.column_of[role]]!r}" if role in self.column_of else row

    def cells(self, role: str) -> list[object]:
        """A column, with "" for each blank cell, and throughout if the table has no such column."""
        if role not in self.column_of:
            return [""] * len(self)
        column, rows = self.column_of[role], map(self.sheet.rows.__getitem__, self.indices)
        cells = ["" if column >= len(row) or is_blank(row[column]) else row[column] for row in rows]
        for k, cell in enumerate(cells):
            if isinstance(cell, Unreadable):
                raise InputError(f"{self.place(k, role)}: {cell.reason}")
        return cells

    def names(self, role: str) -> list[str]:
        """Tidied names, with "" for a blank."""
        return read_all(self.cells(role), cell_name, lambda k: self.place(k, role))

    def numbers(self, role: str, read: Callable[[object], T]) -> list[T | None]:
        def number(cell: object) -> T | None:
            if isinstance(cell, str):
                return read(self._numerals[cell]) if cell else None
            return read(cell)

        return read_all(self.cells(role), number, lambda k: self.place(k, role))

    def _read_numerals(self, roles: Collection[str]) -> dict[str, str]:
        places: dict[str, str] = {}
        for role in roles:
            for k, cell in enumerate(self.cells(role)):
                if isinstance(cell, str) and cell and cell not in places:
                    places[cell] = self.place(k, role)
        return plain_numerals(places, self.options.decimal, self.sheet.separator)

    def _row_name(self, index: int) -> str:
        row = f"row {index + self.sheet.first_number}"
        return f"sheet {self.sheet.name!r}, {row}" if self.sheet.name else row

    def _is_total(self, row: Row) -> bool:
        """A row that says Total, and names no bid."""
        labels = [cell for cell in row if isinstance(cell, str) and _TOTAL.fullmatch(cell.strip())]
        named = [row[k] for role in ("bidder", "item") if (k := self.column_of.get(role, len(row))) < len(row)]
        return bool(labels) and [cell for cell in named if not is_blank(cell)] in ([], labels[:1])

    def _require_aligned(self) -> None:
        """An unquoted separator inside a number or a name would shift the cells after it."""
        width = len(self.headers)
        lengths = {len(self.sheet.rows[index]) for index in self.indices}
        for k, row in enumerate(map(self.sheet.rows.__getitem__, self.indices)):
            if not all(map(is_blank, row[width:])) or (len(row) > width and len(lengths) > 1):
                raise InputError(
                    f"{self.place(k)}: {len(row)} cells under {width} headers; "
                    f"a name or number that holds {self.sheet.separator!r} needs quotes"
                )


def is_blank(cell: object) -> bool:
    """Empty, or NaN, which is how a data frame says so."""
    if isinstance(cell, str):
        return not cell.strip()
    return cell is None or (not isinstance(cell, Rational) and str(cell) in ("nan", "<NA>"))


def cell_name(cell: object) -> str:
    if isinstance(cell, str):
        return (name := _tidy(cell)) and read_name(name)
    return str(cell).removesuffix(".0") if isinstance(cell, float) else read_name(cell)


def lines_of(text: str) -> Iterator[str]:
    return filter(None, map(cell_name, re.split(r"\r\n|\r|\n", text)))


def _tidy(text: str) -> str:
    """Differences that nobody can see are removed: outer spaces, no-break spaces, decomposed accents."""
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").strip()


def _key(header: str) -> str:
    """Letters and digits only, without any unit in brackets: `Bid Value ($)` becomes `bidvalue`."""
    return re.sub(r"\(.*?\)|\[.*?\]|[\W_]+?", "", header.casefold())


@cache
def _roles() -> dict[str, str]:
    return {header: role for role, headers in HEADERS.items() for header in headers}
