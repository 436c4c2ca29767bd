"""The solution files of HiGHS, SCIP and Gurobi, for a model that `bcap export` wrote."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from bcap.formats.exports.model import bid_variables, discount_variable
from bcap.formats.files import notes, within
from bcap.formats.numbers import MAX_DIGITS, read_number
from reference.auction import Auction
from reference.errors import InputError
from verification.certificate import Award
from verification.numerals import brief

# This only chooses which allocation to certify. Whatever is chosen is then checked exactly.
NEARLY_WHOLE = Fraction(1, 10**6)
_OPENING = re.compile(
    r"\s*(Model status|Columns\s+Index|solution status:|objective value:|no solution|# (Objective|Solution)"
    r"|(#.*\s+)*[xd]_[\d_]+[ \t]+[-+.\d])"
)
Line = tuple[int, list[str]]  # its number, and its words


def is_solution_file(text: str) -> bool:
    return bool(_OPENING.match(text))


def parse_solution(auction: Auction, text: str, source: str) -> Sequence[Award]:
    bids = {name: bid for bid, name in enumerate(bid_variables(auction))}
    discounts = set(map(discount_variable, range(len(auction.bidders))))
    awards, rounded = [], 0
    for number, words in _assignments(
        [(n, line.split()) for n, line in enumerate(text.splitlines(), 1) if line.strip()]
    ):
        with within(f"line {number}"):
            if len(words) < 2:
                raise InputError(f"expected a variable and its value, found {brief(' '.join(words))!r}")
            if words[0] in discounts:
                continue
            if words[0] not in bids:
                raise InputError(f"{brief(words[0])!r} is no variable of this auction's exported model")
            value = read_number(words[1], MAX_DIGITS)
        if is_near := abs(value - round(value)) <= NEARLY_WHOLE:
            rounded += value != round(value)
        bidder, item, _, _ = auction.bid(bids[words[0]])
        awards.append(Award(bidder, item, round(value) if is_near else value))
    if rounded:
        notes.warning("%s: values within 1e-6 of an integer were rounded to it (%d of them)", source, rounded)
    return [award for award in awards if award.quantity]


def _assignments(lines: list[Line]) -> Iterator[Line]:
    """The lines that give variables their values, as [name, value, ...]."""
    if lines[0][1] == ["Model", "status"]:
        yield from _highs_raw(lines)
    elif lines[0][1] == ["Columns"]:
        yield from _highs_pretty(lines)
    else:
        for number, words in lines:
            if words[:2] == ["no", "solution"]:
                raise InputError(f"line {number}: the solver found no solution")
            if not words[0].startswith("#") and words[:2] not in (
                ["solution", "status:"],
                ["objective", "value:"],
            ):
                yield number, words


def _highs_raw(lines: list[Line]) -> list[Line]:
    """The first block of columns is the primal solution; the duals and the basis reuse the names."""
    for k, (number, words) in enumerate(lines):
        if words[:2] == ["#", "Dual"]:
            break
        if found := re.fullmatch(r"# Columns -?(\d{1,9})( sparse)?", " ".join(words), re.ASCII):
            block = lines[k + 1 : k + 1 + int(found[1])]
            if len(block) < int(found[1]):
                raise InputError(f"line {number}: {found[1]} values are declared, but the file ends after {len(block)}")
            return block
    raise InputError("the solver found no solution")


def _highs_pretty(lines: list[Line]) -> Iterator[Line]:
    """Index, status (blank for an integer program), lower, upper, primal, ..., name."""
    for number, words in lines[2:]:
        if words == ["Rows"]:
            return
        figures = [word for word in words[1:-1] if word[-1].isdigit() or word.endswith("inf")]
        yield number, [words[-1], *figures[2:3]]
    raise InputError("the file is cut short: the table of rows is missing")
