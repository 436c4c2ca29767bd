"""The short account of a result that a person reads."""

from collections.abc import Iterator, Sequence

from bcap.formats.numbers import percent, readable
from bcap.outcome import Outcome
from verification.certificate import Award, Duals
from verification.numerals import exact

MAX_BIDDERS = 20
MAX_ITEMS = 5


def summary(result: Outcome) -> str:
    lines = [result.auction.size(), "", *_bidder_table(result), "", *columns(verdict(result))]
    if better := result.certificate.better:
        lines += ["", f"A better allocation earns {readable(better.revenue)}:"]
        won = list(winnings(better.allocation).items())
        lines += columns([(shown(bidder), list_of(awards)) for bidder, awards in won[:MAX_BIDDERS]])
        lines += _more(len(won))
    if any("~" in line for line in lines):
        lines += ["", "~ marks a rounded figure; the certificate has them all exactly."]
    return "\n".join(lines)


def verdict(result: Outcome) -> list[tuple[str, str]]:
    """(heading, statement) for each thing that the result proves."""
    rows = [("stages", "; ".join(f"{name}: {readable(money)}" for name, money in result.stages.items()))]
    rows = rows if len(result.stages) > 1 else []
    bound = f"{readable(result.upper_bound, round_up=True)} (LP1: {readable(result.lp_bound, round_up=True)}"
    if leaves := sum(isinstance(node, Duals) for node in result.certificate.tree):
        bound += f"; a tree of {leaves:,} leaves proves the rest"
    share = f"at least {percent(result.proved_share)} of the best possible revenue"
    rows += [
        ("revenue", readable(result.revenue)),
        ("upper bound", bound + ")"),
        ("proved", "optimal: no allocation earns more" if result.optimal else share),
        ("checked", "the certificate, in exact arithmetic"),
    ]
    if result.monitored_iterations is not None:
        rows.append(("", f"the invariants of Fig. 1, through {counted(result.monitored_iterations, 'iteration')}"))
    return rows + [("note", note) for note in remarks(result)]


def remarks(result: Outcome) -> Iterator[str]:
    if result.warm_started:
        yield "warm start: floating point suggested a basis, and the exact simplex finished from it"
    yield from result.notes
    if result.interrupted:
        yield "interrupted: this is the best result reached"


def winnings(allocation: Sequence[Award]) -> dict[str, list[Award]]:
    won: dict[str, list[Award]] = {}
    for award in allocation:
        won.setdefault(award.bidder, []).append(award)
    return won


def list_of(awards: Sequence[Award], most: int = MAX_ITEMS) -> str:
    parts = [shown(item) if count == 1 else f"{exact(count)} x {shown(item)}" for _, item, count in awards[:most]]
    return ", ".join(parts) + (f" and {len(awards) - most:,} more" if len(awards) > most else "") or "-"


def shown(name: str) -> str:
    """A name that is safe to print: control characters could drive the terminal, so they are escaped."""
    return name if name.isprintable() else repr(name)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def columns(rows: Sequence[Sequence[str]], numeric: Sequence[int] = ()) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.rjust(width) if k in numeric else cell.ljust(width)
            for k, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def _bidder_table(result: Outcome) -> list[str]:
    auction, won = result.auction, winnings(result.certificate.allocation)
    rows = [
        (shown(name), readable(result.payments[name]), readable(budget), list_of(won.get(name, [])))
        for name, budget in zip(auction.bidders[:MAX_BIDDERS], auction.budgets, strict=False)
    ]
    return columns([("bidder", "pays", "budget", "wins"), *rows], numeric=(1, 2)) + _more(len(auction.bidders))


def _more(bidders: int) -> list[str]:
    hidden = bidders - MAX_BIDDERS
    return [f"... and {counted(hidden, 'more bidder')}, listed in the certificate"] if hidden > 0 else []
