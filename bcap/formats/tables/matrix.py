"""A matrix without its totals, laid out again as one row for each bid or award."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

from bcap.formats.tables.headers import BIDS, LIMIT_OF, Layout, TableOptions
from bcap.formats.tables.inspection import note_formats, note_unseen
from bcap.formats.tables.matrix_grid import MatrixGrid
from bcap.formats.tables.sheets import Row, as_shown, cell_at
from bcap.formats.tables.shifts import note_split_numbers
from bcap.formats.tables.strays import seen_name, skipped_as_totals
from bcap.formats.tables.sums import Amounts, amounts, is_sum
from bcap.formats.tables.table import Table
from bcap.formats.tables.units import bracketed
from bcap.formats.tables.words import Label, is_everyday, is_no_value, phrase_of, total_label
from reference.errors import InputError

Origin = tuple[int, int]  # the index of a row of the matrix, and a column


class Matrix(Table):
    """Each row of this table comes from one cell, row or column of the matrix, and is named after that."""

    lists_names = True

    def __init__(self, grid: MatrixGrid, layout: Layout) -> None:
        self.grid = grid
        _skip_all_but_bids(grid)
        grid.require_whole()
        limits = grid.limit_titles()
        roles = [grid.down, grid.across, "price" if layout is BIDS else "quantity", *limits]
        self.origins: list[Origin] = [(grid.header, grid.corner.column)]
        rows: list[Row] = [[*roles[:3], *limits.values()]]
        for origin, cells in _entries(grid):
            self.origins.append(origin)
            rows.append([cells.get(role, "") for role in roles])
        remarks = [index for index in (*grid.remarks, *grid.footers) if index not in grid.limit_rows]
        sheet = replace(
            grid.sheet,
            rows=[*rows, *(grid.sheet.rows[index] for index in remarks)],
            numbers=[grid.sheet.numbers[index] for index in (*(index for index, _ in self.origins), *remarks)],
        )
        super().__init__(sheet, 0, Layout(layout.title, []), TableOptions(decimal=grid.options.decimal), grid.source)
        self.column_of, self.number_roles = {role: k for k, role in enumerate(roles)}, roles[2:]
        self.indices, self.remarks = range(1, len(rows)), list(range(len(rows), len(sheet.rows)))
        self.unit_row = ["", "", bracketed(as_shown(cell_at(grid.headers, grid.corner.column)))]
        note_unseen(grid, [*grid.indices, *grid.limit_rows], [*grid.column_of.values(), *grid.lines])
        note_formats(self)
        note_split_numbers(grid)

    @property
    def origin(self) -> Table:
        return self.grid

    def place(self, k: int, role: str | None = None) -> str:
        return f"{self.places([k])}, column {self.grid.title(self.origins[self.indices[k]][1])}"

    def address(self, k: int, role: str) -> str:
        return self.grid.sheet.address(*self.origins[self.indices[k]])


def _entries(grid: MatrixGrid) -> Iterator[tuple[Origin, dict[str, object]]]:
    """Where each entry stands, and its cells by role. The names come first, to keep the order of the matrix."""
    down, across, limit = grid.down, grid.across, LIMIT_OF[grid.down]
    for column in grid.lines if grid.holds_bids else ():
        origin = (*grid.limit_rows, grid.header)[0], column
        yield origin, {across: grid.headers[column], LIMIT_OF[across]: grid.limit_of(column)}
    for k, index in enumerate(grid.indices):
        name, row = grid.cell(k, down), grid.row(k)
        if grid.holds_bids:
            yield (index, grid.column_of.get(limit, grid.corner.column)), {down: name, limit: grid.cell(k, limit)}
        for column in grid.lines:
            if (cell := cell_at(row, column)) != "" and not (isinstance(cell, str) and is_no_value(cell)):
                yield (index, column), {down: name, across: grid.headers[column], "price": cell, "quantity": cell}


def _skip_all_but_bids(grid: MatrixGrid) -> None:
    if grid.asides:
        grid.note(f"columns not used: {', '.join(map(grid.title, grid.asides))}")
    if grid.footers:
        grid.note(f"{grid.rows_named(grid.footers)}: skipped as a heading, remark or footer")
    width = len(grid.lines)
    figures = amounts(grid, [cell_at(row, column) for row in map(grid.row, range(len(grid))) for column in grid.lines])
    rows = [figures[k * width : (k + 1) * width] for k in range(len(grid))]
    columns, headers = [figures[k::width] for k in range(width)], [grid.headers[column] for column in grid.lines]
    down = _totals(grid, grid.down, grid.cells(grid.down), rows, grid.cells(LIMIT_OF[grid.down]))
    across = _totals(grid, grid.across, headers, columns, list(map(grid.limit_of, grid.lines)))
    grid.skip(down)
    grid.lines = [column for k, column in enumerate(grid.lines) if k not in across]


def _totals(
    grid: MatrixGrid, role: str, cells: Sequence[object], lines: Sequence[Amounts], limit_cells: Sequence[object]
) -> set[int]:
    """The rows, or the columns, that are totals of the others."""
    names, limits = list(map(seen_name, cells)), [[limit] for limit in amounts(grid, limit_cells)]
    subjects, real = set(map(phrase_of, names)), grid.known.get(role, ())
    labels = [Label.NONE if name in real else total_label(name, subjects)[0] for name in names]
    for k, blocks in _blocks([k for k, label in enumerate(labels) if label or not names[k]], len(names)):
        if labels[k] is Label.MENTION and any(_is_subtotal(names[k], lines, k, block) for block in blocks):
            labels[k] = Label.PHRASE
    suspects = [k for k, label in enumerate(labels) if label >= Label.PHRASE or not names[k]]
    totals = []
    for k, blocks in _blocks(suspects, len(names)):
        # `All` is pandas' name for a margin, which is a mean unless the user asks for a sum.
        ways = list(product(blocks, (False, True) if is_everyday(names[k]) else (False,)))
        adds_up = any(_adds_up(lines, k, *way) for way in ways)
        has_own_limit = limits[k] != [None] and not any(_adds_up(limits, k, *way) for way in ways)
        if labels[k] is Label.CERTAIN or (not has_own_limit and (adds_up or (names[k] and not any(lines[k])))):
            totals.append(k)
        elif names[k] and has_own_limit:
            grid.note(f"{grid.line_names(role, [k])}: {names[k]!r} may be a total, but was read as a real {role}")
        elif names[k]:
            raise InputError(
                f"{grid.line_names(role, [k])}: {names[k]!r} is named like a total, but does not add up; "
                f"delete it, or give it a {LIMIT_OF[role]} if it is a real {role}"
            )
    if totals:
        grid.note(f"{grid.line_names(role, totals)} {skipped_as_totals(len(totals))}")
    elif _plainly_adds_up(lines, last := len(lines) - 1, range(last)) and _adds_up(limits, last, range(last), least=0):
        grid.note(f"{grid.line_names(role, [last])} adds up like a total, but was read as a real {role}")
    return {*totals}


def _blocks(marked: Sequence[int], count: int) -> Iterator[tuple[int, list[Sequence[int]]]]:
    """Each marked line, and the lines that it may sum: all that are not marked, those before it, or those after it."""
    plain = sorted({*range(count)} - {*marked})
    for before, k, after in zip([-1, *marked], marked, [*marked[1:], count], strict=False):
        yield k, [plain, range(before + 1, k), range(k + 1, after)]


def _is_subtotal(name: str, lines: Sequence[Amounts], k: int, block: Sequence[int]) -> bool:
    """`North total` may repeat a single line. `Total Wine` must do more than that."""
    ends_like_one = total_label(name.split()[-1])[0] >= Label.WORD and not is_everyday(name)
    return _adds_up(lines, k, block, least=2) if ends_like_one else _plainly_adds_up(lines, k, block)


def _plainly_adds_up(lines: Sequence[Amounts], k: int, block: Sequence[int]) -> bool:
    """With no label to go by, it takes two sums of several figures."""
    if len(block) < 2 or not _adds_up(lines, k, block):
        return False
    return sum(bool(total) and sum(bool(lines[j][at]) for j in block) > 1 for at, total in enumerate(lines[k])) > 1


def _adds_up(lines: Sequence[Amounts], k: int, block: Sequence[int], is_mean: bool = False, least: int = 1) -> bool:
    """Whether line k has at least `least` figures, and each is the sum or the mean of the block's."""
    figures = [(at, value) for at, value in enumerate(lines[k]) if value is not None]
    for at, value in figures:
        parts = [part for other in block if (part := lines[other][at]) is not None]
        if not is_sum(value, sum(parts) // (len(parts) if is_mean and parts else 1), len(block)):
            return False
    return len(figures) >= least
