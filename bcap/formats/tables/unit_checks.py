"""An auction has one currency, and its prices, budgets and counts have matching scales. bcap converts neither."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from bcap.formats.noting import note
from bcap.formats.tables.headers import NAME_ROLES, key
from bcap.formats.tables.sheets import Formatted, as_shown, cell_at
from bcap.formats.tables.table import COUNT_ROLES, Table
from bcap.formats.tables.units import Unit, bracketed, header_unit, is_only_a_unit, unit_beside, unit_of, units_in_prose
from bcap.formats.tables.words import folded, is_no_value, phrase_of
from reference.errors import InputError
from verification.numerals import brief

_MONEY_ROLES = ("price", "budget")
_CURRENCY_HEADER = re.compile(
    r"(bid|price|budget|account)?(currency(code|iso)?|ccy|curr?|wahrung|devise|moneda|moeda|valuta|waluta|валюта|通貨|币种)"
)
_RATE = re.compile(r"/|\bper\b")
_ABOUT = {"price": r"\b(bid|price)s?\b", "budget": r"\bbudgets?\b", "stock": r"\b(stock|supply|inventory)\b"}


class Claim(NamedTuple):
    """What one place says about the unit of a role's figures."""

    role: str
    unit: Unit
    text: str
    table: Table
    where: tuple[int, str] | str  # a cell's position and role, or a place in words

    def place(self) -> str:
        return self.where if isinstance(self.where, str) else self.table.place(*self.where)

    def cited(self, beside: "Claim") -> str:
        source = "" if self.table.source == beside.table.source else f"{self.table.source}, "
        return f"{brief(self.text)!r} ({source}{self.place()})"

    def against(self, other: "Claim", verdict: str) -> str:
        return f"{self.table.source}: {self.place()}: {brief(self.text)!r} {verdict} {other.cited(self)}"


def require_one_unit(tables: Sequence[Table], has_queries: bool = False) -> None:
    claims = [claim for table in tables for role in table.number_roles for claim in _column_claims(table, role)]
    stated = [claim for table in tables for claim in _currency_claims(table)]
    if named := list(_name_claims(tables[0])):
        stated += [claim for claim in claims if claim.role == "price"]
        if any(_scale(claim) != 1 for claim in named):  # they say what the bare figures are in
            claims = [claim for claim in claims if claim.role != "price"] + named
        stated += named
    _require_one_currency([claim for claim in claims + stated if claim.role in _MONEY_ROLES])
    first = _require_one_scale_each(claims)
    _require_matching_scales(first, has_queries)
    for one, other in ("price", "budget"), ("quantity", "stock"):
        if one in first and other in first:
            _note_other_units(first[one], first[other])
    if "price" in first and "stock" in first and _RATE.search(first["price"].text):
        _note_other_units(first["price"], first["stock"])
    for table in tables:
        _note_stated_scales(table)
        _note_scale_columns(table)


def note_scaled(table: Table, role: str) -> None:
    """For a table that has no other to agree with."""
    for claim in _column_claims(table, role) if role in table.column_of else ():
        if claim.unit.scale not in (None, 1):
            table.note(f"{claim.place()}: {claim.text!r} gives a unit, but the figures were read as they stand")
            return


def currency_columns(table: Table) -> list[int]:
    if not any(role in table.column_of for role in _MONEY_ROLES):
        return []
    headers = enumerate(table.headers)
    return [k for k, cell in headers if isinstance(cell, str) and _CURRENCY_HEADER.fullmatch(folded(key(cell)))]


def _column_claims(table: Table, role: str) -> Iterator[Claim]:
    """What the header says, and then each way in which the cells are written. A blank column says nothing."""
    column, cells = table.column_of[role], table.cells(role)
    header, below = as_shown(cell_at(table.headers, column)), as_shown(cell_at(table.unit_row, column))
    header += f" ({below})" if below not in ("", header) else ""
    stated, at_header = header_unit(header), table.rows_named([table.header])
    filled = [cell for cell in table.of(role).distinct if cell != ""][: 1 if table.of(role).has_plain_numbers else None]
    ways = {_way_written(table, cell): cell for cell in reversed(filled)}
    if ways:
        yield Claim(role, Unit(stated.currencies), header, table, at_header)
    for (added, divisor), cell in reversed(ways.items()):
        own, at_cell = unit_of(added), (cells.index(cell), role)
        yield Claim(role, Unit(own.currencies), as_shown(cell), table, at_cell)
        scale = own.scale or stated.scale  # a format that shows thousands leaves the stored figure in ones
        if scale and scale < 1 and role in COUNT_ROLES:  # `ct` is a count or a carat here
            scale = None
        unit = Unit((), scale / divisor if scale else Fraction(1), max(own.per, stated.per), stated.other)
        if own.scale or own.per > 1:
            yield Claim(role, unit, as_shown(cell), table, at_cell)
        else:
            yield Claim(role, unit, header, table, at_header)


def _way_written(table: Table, cell: object) -> tuple[str, int]:
    """What is shown beside the figure, and by how much the figure shown is smaller than the one stored."""
    if isinstance(cell, Formatted):
        return cell.unit, cell.divisor
    typed = table.typed(cell) if isinstance(cell, str) else None
    return (typed.currency or "" if typed else ""), 1


def _currency_claims(table: Table) -> Iterator[Claim]:
    """From a column of currencies, and from titles and footers."""
    for column in currency_columns(table):
        cells = table.column(column)
        first: dict[tuple[frozenset[str], ...], object] = {}
        for cell in dict.fromkeys(cells):
            code = as_shown(cell).upper()
            is_code = re.fullmatch("[A-Z]{3}", code) and not is_no_value(code)
            first.setdefault(unit_of(code).currencies or ((frozenset([code]),) if is_code else ()), cell)
        for currencies, cell in first.items():
            if currencies:
                text = as_shown(cell)
                place = f"{table.place(cells.index(cell))}, column {table.title(column)}"
                yield Claim("price", Unit(currencies), text, table, place)
    for index, text, unit in _stated_units(table):
        yield Claim("price", Unit(unit.currencies), text, table, table.rows_named([index]))


def _name_claims(table: Table) -> Iterator[Claim]:
    """A matrix has no header for its prices, and so states their unit beside its names."""
    for role in NAME_ROLES if table.lists_names else ():
        for name in table.of(role).texts:
            if unit := unit_beside(name):
                unit = unit._replace(scale=unit.scale or Fraction(1))
                yield Claim("price", unit, name, table, (table.cells(role).index(name), role))


def _stated_units(table: Table) -> Iterator[tuple[int, str, Unit]]:
    for index in table.remarks:
        text = " ".join(filter(None, map(as_shown, table.sheet.rows[index])))[:1000]
        yield from ((index, text, unit) for unit in units_in_prose(text))


def _require_one_currency(claims: Sequence[Claim]) -> None:
    """A sign such as $ may mean several, and so agrees with any of them."""
    first: dict[frozenset[str], Claim] = {}
    for claim in claims:
        for currency in claim.unit.currencies:
            if currency not in first and (
                rival := next((first[other] for other in first if not other & currency), None)
            ):
                verdict = claim.against(rival, "is in another currency than")
                raise InputError(f"{verdict}; convert all prices and budgets to one")
            first.setdefault(currency, claim)


def _require_one_scale_each(claims: Sequence[Claim]) -> dict[str, Claim]:
    first: dict[str, Claim] = {}
    for claim in claims:
        if claim.unit.scale:
            rival = first.setdefault(claim.role, claim)
            if _scale(rival) != _scale(claim):
                raise _mismatch(claim, rival)
    return first


def _require_matching_scales(first: dict[str, Claim], has_queries: bool) -> None:
    """Price times count must be in the unit of the budgets. Thousands of units at a price per thousand are."""
    counts = [first[role] for role in COUNT_ROLES if role in first]
    for one, other in combinations(counts, 2):
        if _scale(one) != _scale(other):
            raise _mismatch(one, other)
    if "price" not in first or "budget" not in first:
        return
    price, budget = first["price"], first["budget"]
    count = _scale(counts[0]) if counts else Fraction(1 if has_queries else price.unit.per)
    if counts and _measure(price) == _measure(counts[0]) != "":  # whether `m` is a metre or a million
        count = Fraction(price.unit.per)
    if _scale(price) * count != budget.unit.scale:
        is_money = price.unit.scale != budget.unit.scale
        raise _mismatch(budget, price) if is_money or not counts else _mismatch(counts[-1], price)
    if price.unit.per > 1 and not counts:
        note(f"{price.table.source}: {price.place()}: {price.text!r} was read as the price of one whole item")


def _measure(claim: Claim) -> str:
    """What a count is in, or what a price is for."""
    _, *rates = _RATE.split(text := bracketed(claim.text))
    return phrase_of("".join(rates) if claim.role == "price" else text)


def _scale(claim: Claim) -> Fraction:
    return (claim.unit.scale or Fraction(1)) / (claim.unit.per if claim.role == "price" else 1)


def _mismatch(claim: Claim, rival: Claim) -> InputError:
    verdict = claim.against(rival, "is in another unit than")
    return InputError(f"{verdict}; write the figures in one unit, with no thousands or cents in a header or format")


def _note_other_units(one: Claim, other: Claim) -> None:
    ours, theirs = ({word.removesuffix("s") for word in claim.unit.other} for claim in (one, other))
    if one.role == "price" and other.role == "budget":  # a price per kg says nothing about its money
        ours = set() if _RATE.search(one.text) else ours
        differ = ours != theirs
    else:
        differ = bool(ours and theirs and ours != theirs)
    if differ:
        note(f"{other.against(one, 'may be in another unit than')}; the figures were read as they stand")


def _note_stated_scales(table: Table) -> None:
    """`Budgets in thousands`, in a title or a footnote."""
    for index, text, unit in _stated_units(table):
        if unit.scale:
            about = [role for role, words in _ABOUT.items() if re.search(words, text, re.IGNORECASE)]
            complaint = f"{table.source}: {table.rows_named([index])}: {brief(text)!r} gives a unit"
            if about == ["budget"] and not re.search(r"\b(all|amounts|figures)\b", text, re.IGNORECASE):
                column = table.column_of.get("budget")
                if column is not None and not header_unit(as_shown(table.headers[column])).scale:
                    raise InputError(f"{complaint} for the budgets alone; write them in the unit of the prices")
            note(f"{complaint}, but the figures were read as they stand")
            return


def _note_scale_columns(table: Table) -> None:
    """A column such as `Budget unit`, which says `thousands`."""
    for column, header in enumerate(table.headers):
        if column not in table.column_of.values() and re.search("unit|scale|currency", as_shown(header), re.IGNORECASE):
            cells = table.column(column)
            texts = (cell for cell in dict.fromkeys(cells) if isinstance(cell, str) and not table.typed(cell))
            if text := next((text for text in texts if is_only_a_unit(text) and unit_of(text).scale), None):
                place = f"{table.place(cells.index(text))}, column {table.title(column)}"
                table.note(f"{place}: {text!r} gives a unit, but the figures were read as they stand")
