"""Totals and subtotals, told from bidders and items that only have such a name.

A label alone settles a row that lacks a name or a price. A row that is a whole bid must also add up.
"""

from collections.abc import Sequence
from functools import cached_property

from bcap.formats.tables.headers import LIMIT_OF, NAME_ROLES, OTHER_ROLE
from bcap.formats.tables.strays import Known, label_in_row, seen_names
from bcap.formats.tables.sums import STEPS, Sums, amounts, is_sum
from bcap.formats.tables.table import Table
from bcap.formats.tables.words import (
    AVERAGES,
    Label,
    is_everyday,
    is_filler,
    labelled_among,
    phrase_of,
    total_label,
    words_of,
)
from reference.errors import InputError

_SIDE = {"bidder": "budgets", "item": "stock"}


class BidTotals:
    """The totals in a table of bids."""

    def __init__(self, table: Table, vouched: Known) -> None:
        self.table, self.vouched = table, vouched
        self.names: dict[str, Sequence[str]] = {role: seen_names(table, role) for role in NAME_ROLES}
        self.partial: set[int] = set()  # rows that lack a name
        self.rows: dict[tuple[str, str], list[int]] = {}  # of each labelled name
        for role, names in self.names.items():
            distinct = {*names}
            absent = {name for name in distinct if is_filler(name)} - {*vouched.get(role, ())}
            labelled = labelled_among(distinct)
            for k, name in enumerate(names if absent or labelled else ()):
                if name in absent:
                    self.partial.add(k)
                elif name in labelled:
                    self.rows.setdefault((role, name), []).append(k)
        # (role, name) -> its label, and whom it speaks of
        self.labels = {(role, name): total_label(name, self._subjects) for role, name in self.rows}
        self.doubted = {key for key in self.rows if self.labels[key][0] >= Label.PHRASE and not self._is_vouched(*key)}
        self.suspects = self.partial.union(*(self.rows[key] for key in self.doubted))
        self._sums: dict[str, Sums] = {}
        self._amounts: dict[str, list[int | None]] = {}

    def find(self) -> set[int]:
        totals: set[int] = set()
        real = {key for key in self.rows if self._is_vouched(*key)}
        for key, rows in self.rows.items():
            if key in real and len(rows) > 1:  # a side table's own total may be out of date, and so vouch for it
                self._note_if_adding_up(*key, rows, 1 if self.labels[key][0] >= Label.WORD else 2)
            elif key not in real and (whole := [k for k in rows if k not in self.partial and k not in totals]):
                found = self._among_whole_bids(*key, whole)
                totals.update(found)
                if len(found) < len(whole):
                    real.add(key)
        totals.update(k for k in self.partial if self._is_partial_total(k, real))
        self._judge_dashes(sorted(k for k in self.partial - totals if all(names[k] for names in self.names.values())))
        return totals

    def _judge_dashes(self, rows: list[int]) -> None:
        """Beside a name that has no other bid, a dash more likely marks some summary than names something."""
        for k in rows:
            role = "bidder" if is_filler(self.names["bidder"][k]) else "item"
            dash, other = self.names[role][k], OTHER_ROLE[role]
            if self.names[other][k] not in self._in_bids[other] and not self._is_vouched(other, self.names[other][k]):
                raise InputError(
                    f"{self.table.place(k, role)}: {dash!r} may mean no {role}; delete the row if it is not a bid, "
                    f"or list that name in a table of {_SIDE[role]}"
                )
        if rows:
            self.table.note(f"{self.table.places(rows)}: {dash!r} may mean no name, but was read as a name")

    def _among_whole_bids(self, role: str, name: str, rows: list[int]) -> list[int]:
        """Which of the rows of a labelled name are totals."""
        label, subject = self.labels[role, name]
        if label is Label.MENTION:
            self._note_if_adding_up(role, name, rows, 2)
            return []
        plain = {k for k in rows if label is Label.CERTAIN or self._is_plainly_a_total(k)}
        if not (rest := [k for k in rows if k not in plain]):
            return rows
        summands = [self._summands(k, role) for k in rest]
        adding = [k for k, count in zip(rest, summands, strict=True) if count]
        if is_everyday(name) and not subject:  # it needs a pattern: several rows, or a label for the other name too
            is_pattern = len(adding) > 1 or all(map(self._has_two_labels, rest))
            is_shown = max(summands) > 1 and is_pattern and len(adding) == len(rest)
        else:  # one bid that equals another is slight evidence, against a budget of its own or with no other total
            has_budget = role == "bidder" and not subject and any(self._of("budget")[k] for k in rest)
            is_alone = len(self.suspects) == 1 and (label is Label.PHRASE or len(self.table) > 2)
            is_shown = max(summands) > 1 or not (has_budget or is_alone)
        if is_shown and len(adding) == len(rest):
            return rows
        if is_shown and 2 * len(adding) >= len(rest) and max(summands) > 1:
            raise InputError(
                f"{name!r} adds up like a total in {self.table.places(adding)}, "
                f"but not in {self.table.places(sorted({*rest} - {*adding}))}; delete the totals, "
                f"or list it in a table of {_SIDE[role]} if it is a real {role}"
            )
        self._note_kept(role, name, rest, "may be a total, but the figures do not show it")
        return sorted(plain) if len(plain) > len(rest) else []

    def _is_plainly_a_total(self, k: int) -> bool:
        """It has no price, or is like `Total,All`."""
        names = [self.names[one][k] for one in NAME_ROLES]
        has_price = self.table.is_number(self.table.cell(k, "price"))
        return not has_price or (self._has_two_labels(k) and not all(map(is_everyday, names)))

    def _has_two_labels(self, k: int) -> bool:
        return all((role, self.names[role][k]) in self.doubted for role in NAME_ROLES)

    def _note_if_adding_up(self, role: str, name: str, rows: list[int], least: int) -> None:
        if all(self._summands(k, role, own=True) >= least for k in rows):
            self._note_kept(role, name, rows, "adds up like a total")

    def _note_kept(self, role: str, name: str, rows: list[int], doubt: str) -> None:
        self.table.note(f"{self.table.places(rows)}: {name!r} {doubt}; it was read as a real {role}")

    def _is_partial_total(self, k: int, real: set[tuple[str, str]]) -> bool:
        present = [(role, name) for role in NAME_ROLES if not is_filler(name := self.names[role][k])]
        has_price = self.table.is_number(self.table.cell(k, "price"))
        if not present:
            roles = ("price",) if has_price else self.table.number_roles
            return label_in_row(self.table, k) >= Label.PHRASE or any(self._count(k, r, None) > 1 for r in roles)
        (key,) = present
        label, subject = self.labels.get(key, (Label.NONE, ""))
        group = self._subjects.get(subject) or (key if key[1] in self._in_bids[key[0]] and key not in real else None)
        if label >= Label.PHRASE and (has_price or not (key in real or is_everyday(key[1]))):
            return True
        if label is Label.MENTION and key not in real and all(names[k] for names in self.names.values()):
            return key[1] not in self._in_bids[key[0]]  # as in `Total revenue,--`
        if has_price:
            return label_in_row(self.table, k) >= Label.WORD or self._count(k, "price", group) > (label is Label.NONE)
        # Without a price, the row only states a budget or a stock, unless it is like `North total` and adds up.
        is_stranger = label is Label.MENTION and key not in real and key[1] not in self._in_bids[key[0]]
        return is_stranger and self._count(k, LIMIT_OF[key[0]], None) > 1

    def _summands(self, k: int, role: str, own: bool = False) -> int:
        """How many rows a whole bid is the total of, if its label is in `role` and no figure speaks against it.

        `own` says that the row is counted in the sums, so that they hold it twice if it is their total.
        """
        other = OTHER_ROLE[role]
        name, partner = self.names[role][k], self.names[other][k]
        subject = self._subjects.get(self.labels[role, name][1])
        if partner not in self._in_bids[other] and partner in self._in_bids[role]:  # as in `Total,ann`
            subject = role, partner
        group = subject or ((other, partner) if partner in self._in_bids[other] else None)
        if own:
            price = self._of("price")[k]
            return self._sums_of("price").summands(k, price and 2 * price, group) - 1
        is_mean = not AVERAGES.isdisjoint(words_of(name))
        count = max(self._count(k, "price", group, is_mean), self._count(k, "worth", group))
        limit = LIMIT_OF[role]
        if not self._of(limit)[k] or subject or is_mean:
            return count
        of_limits = max(self._count(k, limit, group), self._count(k, limit, None), self._of_distinct(k, role))
        return of_limits if group is None and of_limits > 1 else count * bool(of_limits)

    def _count(self, k: int, role: str, group: tuple[str, str] | None, is_mean: bool = False) -> int:
        value = self._of("price" if role == "worth" else role)[k]
        return self._sums_of(role).summands(k, value, group, is_mean)

    def _of_distinct(self, k: int, role: str) -> int:
        """A budget that is repeated on each of its bidder's rows may be counted once."""
        total, count = self._distinct_limits[role]
        return count * is_sum(self._of(LIMIT_OF[role])[k] or 0, total, count)

    def _sums_of(self, role: str) -> Sums:
        if role not in self._sums:
            self._sums[role] = Sums(self._of(role), self.suspects, self.names)
        return self._sums[role]

    def _of(self, role: str) -> list[int | None]:
        """A column's amounts, or each bid's worth, which is its price times its quantity."""
        if role == "worth" and role not in self._amounts:
            pairs = zip(self._of("price"), self._of("quantity"), strict=True)
            self._amounts[role] = [price and price * (quantity or STEPS) // STEPS for price, quantity in pairs]
        elif role not in self._amounts:
            self._amounts[role] = amounts(self.table, self.table.cells(role))
        return self._amounts[role]

    def _is_vouched(self, role: str, name: str) -> bool:
        return name in self.vouched.get(role, ())

    @cached_property
    def _distinct_limits(self) -> dict[str, tuple[int, int]]:
        found = {}
        for role, limit in LIMIT_OF.items():
            rows = enumerate(zip(self.names[role], self._of(limit), strict=True))
            limits = {name: value for k, (name, value) in rows if value is not None and k not in self.suspects}
            found[role] = sum(limits.values()), len(limits)
        return found

    @cached_property
    def _in_bids(self) -> dict[str, set[str]]:
        return {
            role: {name for k, name in enumerate(names) if k not in self.suspects} for role, names in self.names.items()
        }

    @cached_property
    def _subjects(self) -> dict[str, tuple[str, str]]:
        """The names that a label such as `ann Total` may speak of."""
        return {
            phrase: (role, name)
            for role in reversed(NAME_ROLES)
            for name in dict.fromkeys(self.names[role])
            if (role, name) not in self.rows and (phrase := phrase_of(name))
        }
