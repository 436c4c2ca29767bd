"""The HTML report. Jinja escapes every value, so a name is only ever text."""

from collections import Counter
from fractions import Fraction
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from bcap.formats.numbers import percent, readable
from bcap.outcome import Outcome
from bcap.views import drawing
from bcap.views.summary import MAX_BIDDERS, list_of, verdict, winnings

MAX_ROWS = 200
MAX_ITEMS_IN_A_ROW = 12
MAX_DRAWN_BIDS = 300
MAX_DRAWN_EDGES = 40
_BANDS = ((100, "all of it"), (99, "99% or more"), (90, "90% to 99%"), (50, "50% to 90%"), (0, "under 50%"))

_templates = Environment(
    loader=PackageLoader("bcap.views"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters.update(readable=readable, percent=percent, width=lambda share: share * 1000 // 1 / 10)


class Row(NamedTuple):
    name: str
    pays: Fraction
    budget: Fraction
    wins: str

    @property
    def share(self) -> Fraction:
        return self.pays / self.budget if self.budget else Fraction(1)


def page(result: Outcome, figure1: Outcome | None) -> str:
    """`figure1` is a result with a trace of Fig. 1, if the auction is small enough to draw."""
    trace = figure1.trace if figure1 else None
    drawn: dict[str, Any] = {"frames": None}
    if trace and len(trace.residual) <= MAX_DRAWN_EDGES:
        frames = list(drawing.frames(result.auction, trace))
        drawn = {"frames": frames, "plot": drawing.potential_plot(trace, result.lp_bound), "figure1": figure1}
    return _templates.get_template("report.html").render(_overview(result, MAX_ROWS), drawing=drawing, **drawn)


def notebook_html(result: Outcome) -> str:
    return _templates.get_template("notebook.html").render(_overview(result, MAX_BIDDERS))


def _overview(result: Outcome, most: int) -> dict[str, Any]:
    auction, won = result.auction, winnings(result.certificate.allocation)
    rows = [
        Row(name, result.payments[name], budget, list_of(won.get(name, []), MAX_ITEMS_IN_A_ROW))
        for name, budget in zip(auction.bidders, auction.budgets, strict=True)
    ]
    bands = Counter(next(label for floor, label in _BANDS if row.share * 100 >= floor) for row in rows)
    return {
        "result": result,
        "size": auction.size(),
        "verdict": verdict(result),
        "rows": rows if len(rows) <= most else sorted(rows, key=lambda row: -row.pays)[:most],
        "bidders": len(rows),
        "bands": [(label, bands[label], Fraction(bands[label], len(rows) or 1)) for _, label in _BANDS],
    }
