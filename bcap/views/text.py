"""Laying out plain text."""

from collections.abc import Sequence

from bcap.views.names import width


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def columns(rows: Sequence[Sequence[str]], numeric: Sequence[int] = ()) -> list[str]:
    """Lines in which the cells are aligned: to the right in the `numeric` columns, and otherwise to the left."""
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            " " * (cells - width(cell)) + cell if k in numeric else cell + " " * (cells - width(cell))
            for k, (cell, cells) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def filled(parts: Sequence[str], most: int) -> list[str]:
    """The parts in order, on as few lines of `most` cells as hold them. A part is never broken."""
    lines: list[str] = []
    for part in parts:
        if lines and width(lines[-1]) + 1 + width(part) <= most:
            lines[-1] += " " + part
        else:
            lines.append(part)
    return lines
