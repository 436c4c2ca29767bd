"""Someone's allocation, from JSON, a table or Python objects; and allocations and payments as CSV."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from bcap.formats.certificate_json import read_awards, read_quantity
from bcap.formats.files import within
from bcap.formats.numbers import money_text
from bcap.formats.records import mapping, parse_json, read_name
from bcap.formats.tables.table import Layout, Table, cell_name
from reference.auction import Auction
from reference.errors import InputError
from verification.certificate import Award, Certificate, Number
from verification.numerals import brief

ALLOCATION = Layout(
    "awards", ["bidder", "item"], ["quantity"], {"count": "quantity", "allocated": "quantity"}, "--allocation-column"
)


def parse_allocation(text: str) -> Sequence[Award]:
    """Any JSON object with an `allocation`, so a certificate will do; or just the list."""
    data = parse_json(text)
    if isinstance(data, list):
        return read_awards("allocation", data)
    if "allocation" not in mapping(data):
        raise InputError("the key 'allocation' is missing")
    return read_awards("allocation", data["allocation"])


def awards_from_objects(allocation: Mapping[Any, Any] | Iterable[Any]) -> Sequence[Award]:
    """{(bidder, item): quantity}, or (bidder, item, quantity) triples, or the shapes of the JSON file."""
    if isinstance(allocation, Mapping):
        if "allocation" in allocation:
            return read_awards("allocation", allocation["allocation"])
        allocation = [(*key, count) if isinstance(key, tuple) else key for key, count in allocation.items()]
    entries = list(allocation)
    if all(isinstance(entry, Mapping) for entry in entries):
        return read_awards("allocation", entries)
    awards = []
    for k, entry in enumerate(entries):
        with within(f"allocation[{k}]"):
            if not isinstance(entry, tuple | list) or len(entry) != 3:
                raise InputError(f"expected (bidder, item, quantity), found {brief(entry)!r}")
            awards.append(Award(read_name(entry[0]), read_name(entry[1]), read_quantity(entry[2])))
    return awards


def awards_from_table(auction: Auction, table: Table) -> Sequence[Award]:
    """In a table of only bidders and items, each row awards one unit."""
    if table.unused and "quantity" not in table.column_of:
        raise InputError(f"no quantity column among {table.unused}; name it with {ALLOCATION.flag} quantity=HEADER")
    quantities = table.numbers("quantity", read_quantity) if "quantity" in table.column_of else [1] * len(table)
    bidders, items = _names(table, "bidder", auction.bidders), _names(table, "item", auction.items)
    awards = []
    for k, quantity in enumerate(quantities):
        if quantity is None:
            raise InputError(f"{table.place(k, 'quantity')}: the quantity is missing")
        awards.append(Award(bidders[k], items[k], quantity))
    return awards


def _names(table: Table, role: str, known: Sequence[str]) -> list[str]:
    """The auction's spelling of each name: as bcap writes it in CSV, as it is, or as a table tidies it."""
    spelling: dict[object, str] = {}
    for form in cell_name, str, as_text:
        spelling.update((form(name), name) for name in known)
    names = []
    for k, (cell, name) in enumerate(zip(table.cells(role), table.names(role), strict=True)):
        if not name:
            raise InputError(f"{table.place(k, role)}: the {role} name is missing")
        names.append(spelling.get(cell) or spelling.get(name, name))
    return names


def as_text(name: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running a name as a formula."""
    return f"'{name}" if name[:1].isspace() or name.startswith(tuple("=+-@'\0\uff1d\uff0b\uff0d\uff20")) else name


def allocation_csv(certificate: Certificate) -> str:
    rows = [(as_text(bidder), as_text(item), _cell(quantity)) for bidder, item, quantity in certificate.allocation]
    return _csv([("bidder", "item", "quantity"), *rows])


def payments_csv(auction: Auction, certificate: Certificate) -> str:
    rows = [
        (as_text(name), _cell(certificate.payments[name]), _cell(budget))
        for name, budget in zip(auction.bidders, auction.budgets, strict=True)
    ]
    return _csv([("bidder", "pays", "budget"), *rows])


def _cell(number: Number) -> str:
    """A spreadsheet would take 1/3 for a date."""
    text = money_text(number)
    return f"'{text}" if "/" in text else text


def _csv(rows: Iterable[Sequence[str]]) -> str:
    """Every cell is quoted, so that no locale's separator can split a name. The mark tells Excel it is UTF-8."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(rows)
    return "\ufeff" + text.getvalue() if not text.getvalue().isascii() else text.getvalue()
