"""Whether a row's figure is the sum of other rows. This only sorts rows; no figure in the auction comes from it."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import accumulate

from bcap.formats.numbers import read_money
from bcap.formats.tables.sheets import as_stored
from bcap.formats.tables.table import Table
from reference.errors import InputError

STEPS = 10**9  # in one unit: finer than any price, and coarser than a float's noise
_CENT = STEPS // 100
Amounts = Sequence[int | None]


def amounts(table: Table, cells: Sequence[object]) -> list[int | None]:
    """Each cell in whole steps, or None if it is no number. Nothing is refused here."""
    distinct = dict.fromkeys(cells)
    typed = {cell: number.readings for cell in distinct if isinstance(cell, str) and (number := table.typed(cell))}
    mark = table.options.decimal or next((min(readings) for readings in typed.values() if len(readings) == 1), "point")
    steps: dict[object, int] = {}
    for cell in distinct:
        value = typed.get(cell, {}).get(mark) if isinstance(cell, str) else cell
        with suppress(InputError):
            steps[cell] = round(read_money(as_stored(value)) * STEPS)
    return list(map(steps.get, cells))


def is_sum(value: int, total: int, count: int) -> bool:
    """A sum of money is often rounded to cents. So may its parts be, which counts up to a 500th of the sum."""
    slack = max(_CENT // 2, min((count + 1) * _CENT // 2, total // 500))
    is_rounded = value % _CENT == 0 and total > 10 * _CENT and abs(total - value) <= slack
    return count > 0 and (abs(total - value) <= count or is_rounded)


class Sums:
    """The sums of one column, over the rows that are not themselves suspected of being totals."""

    def __init__(self, values: Amounts, suspects: Collection[int], names: dict[str, Sequence[str]]) -> None:
        self._suspects = sorted(suspects)
        self._values = [None if k in suspects else value for k, value in enumerate(values)]
        self._totals = [0, *accumulate(value or 0 for value in self._values)]
        self._counts = [0, *accumulate(value is not None for value in self._values)]
        self._names = names
        self._by_name: dict[str, tuple[Counter[str], Counter[str]]] = {}

    def summands(self, k: int, value: int | None, group: tuple[str, str] | None, is_mean: bool = False) -> int:
        """How many rows add up to `value`, or 0: those with the (role, name) of `group`, or else those around k."""
        if value is None:
            return 0
        sums = [self._of_name(*group)] if group else self._around(k)
        if is_mean:
            sums = [(total // count, count) for total, count in sums if count]
        return max((count for total, count in sums if is_sum(value, total, count)), default=0)

    def _of_name(self, role: str, name: str) -> tuple[int, int]:
        if role not in self._by_name:
            totals, counts = self._by_name[role] = Counter(), Counter()
            for owner, value in zip(self._names[role], self._values, strict=True):
                if value is not None:
                    totals[owner] += value
                    counts[owner] += 1
        totals, counts = self._by_name[role]
        return totals[name], counts[name]

    def _around(self, k: int) -> Iterator[tuple[int, int]]:
        """The whole column, all that is above, the block above and the block below."""
        at, end = bisect_left(self._suspects, k), len(self._values)
        before = self._suspects[at - 1] if at else 0
        after = self._suspects[at + 1] if at + 1 < len(self._suspects) else end
        for start, stop in (0, end), (0, k), (before, k), (k, after):
            yield self._totals[stop] - self._totals[start], self._counts[stop] - self._counts[start]
