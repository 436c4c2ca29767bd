"""A matrix without its totals, laid out again as one row for each bid or award."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from bcap.formats.tables.headers import BIDS, LIMIT_OF, Layout, TableOptions
from bcap.formats.tables.inspection import note_formats, note_unseen
from bcap.formats.tables.matrix_grid import MatrixGrid
from bcap.formats.tables.sheets import Row, as_shown, cell_at
from bcap.formats.tables.shifts import note_split_numbers
from bcap.formats.tables.strays import seen_name, skipped_as_totals
from bcap.formats.tables.sums import Amounts, amounts, is_sum
from bcap.formats.tables.table import Table
from bcap.formats.tables.units import bracketed
from bcap.formats.tables.words import AVERAGES, Label, is_no_value, phrase_of, total_label, words_of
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
        remarks = [*grid.remarks, *grid.footers]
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
    suspects = [k for k, label in enumerate(labels) if label >= Label.PHRASE or not names[k]]
    plain, totals = sorted({*range(len(names))} - {*suspects}), []
    for before, k, after in zip([-1, *suspects], suspects, [*suspects[1:], len(names)], strict=False):
        blocks, is_mean = (
            (plain, range(before + 1, k), range(k + 1, after)),
            not AVERAGES.isdisjoint(words_of(names[k])),
        )
        adds_up = any(_adds_up(lines, k, block, is_mean) for block in blocks)
        has_own_limit = limits[k] != [None] and not any(_adds_up(limits, k, block, is_mean) for block in blocks)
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
    elif len(plain) > 2 and len(lines[0]) > 1 and _adds_up(lines, plain[-1], plain[:-1], least=2):
        grid.note(f"{grid.line_names(role, plain[-1:])} adds up like a total, but was read as a real {role}")
    return {*totals}


def _adds_up(lines: Sequence[Amounts], k: int, block: Sequence[int], is_mean: bool = False, least: int = 1) -> bool:
    """Whether line k has at least `least` figures, and each is the sum or the mean of the block's."""
    figures = [(at, value) for at, value in enumerate(lines[k]) if value is not None]
    for at, value in figures:
        parts = [part for other in block if (part := lines[other][at]) is not None]
        if not is_sum(value, sum(parts) // (len(parts) if is_mean and parts else 1), len(block)):
            return False
    return len(figures) >= least
