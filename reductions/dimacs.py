"""DIMACS CNF: lenient about layout, strict about anything that could change the formula."""

import re
from collections.abc import Iterable, Iterator

from reductions.formula import Formula
from reference.errors import InputError

_HEADER = re.compile(r"p\s+cnf\s+(\d{1,18})\s+(\d{1,18})\s*(?:c.*)?", re.ASCII)
_LITERAL = re.compile(r"[+-]?\d+", re.ASCII)
_COMMENT = re.compile(r"(?:^|(?<=[\s\d]))c")


def parse_dimacs(text: str) -> Formula:
    lines = _content_lines(text)
    header_line, variables, declared = _read_header(lines)
    clauses: list[tuple[int, ...]] = []
    clause: list[int] = []
    opened = 0
    has_stray_zero = False
    for number, line in lines:
        if line == "%":  # SATLIB's trailer, which a lone 0 follows
            _require_nothing_after_trailer(lines)
            break
        if line.startswith("p"):
            raise InputError(f"line {number}: a second header; the first is on line {header_line}")
        for word in _COMMENT.split(line, maxsplit=1)[0].split():
            literal = _read_literal(word, variables, number)
            if len(clauses) == declared:
                if literal or has_stray_zero:
                    raise InputError(f"line {number}: more clauses than the {declared} that the header declares")
                has_stray_zero = True
            elif literal:
                opened = opened if clause else number
                clause.append(literal)
            else:
                clauses.append(tuple(clause))
                clause.clear()
    if clause:
        raise InputError(f"line {opened}: the file is cut short: the clause that starts here has no closing 0")
    if len(clauses) < declared:
        raise InputError(
            f"line {header_line}: {declared} clauses are declared, but {len(clauses)} are closed by a 0; "
            "the file is cut short, or some clauses lack their 0"
        )
    return Formula(variables, tuple(clauses))


def _content_lines(text: str) -> Iterator[tuple[int, str]]:
    # Not splitlines(), which would also end a comment at a form feed or a Unicode separator.
    for number, line in enumerate(re.split(r"\r\n|\r|\n", text.removesuffix("\x1a")), 1):
        if (line := line.strip()) and not line.startswith("c"):
            yield number, line


def _read_header(lines: Iterator[tuple[int, str]]) -> tuple[int, int, int]:
    number, line = next(lines, (0, ""))
    if not line:
        raise InputError("not DIMACS CNF: there is no header 'p cnf VARIABLES CLAUSES'")
    if not (header := _HEADER.fullmatch(line)):
        raise InputError(f"line {number}: not DIMACS CNF: expected 'p cnf VARIABLES CLAUSES', found {line[:40]!r}")
    return number, int(header[1]), int(header[2])


def _read_literal(word: str, variables: int, number: int) -> int:
    if not _LITERAL.fullmatch(word) or word == "-0":
        raise InputError(f"line {number}: {word[:40]!r} is not a literal")
    if len(word) > 40 or abs(int(word)) > variables:
        raise InputError(f"line {number}: the literal {word[:40]} is out of range: {variables} variables are declared")
    return int(word)


def _require_nothing_after_trailer(lines: Iterable[tuple[int, str]]) -> None:
    for number, line in lines:
        if line != "0":
            raise InputError(f"line {number}: {line[:40]!r} follows the closing '%'")


def dimacs_text(formula: Formula, comments: Iterable[str] = ()) -> Iterator[str]:
    yield from (f"c {line}\n" for comment in comments for line in comment.splitlines())
    yield f"p cnf {formula.variables} {len(formula.clauses)}\n"
    yield from (" ".join(map(str, (*clause, 0))) + "\n" for clause in formula.clauses)
