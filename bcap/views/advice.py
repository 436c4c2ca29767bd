"""What to run next, when a result is not proved optimal."""

from fractions import Fraction
from typing import NamedTuple

from bcap.outcome import Outcome

FIRST_LIMIT = 60  # seconds; a search for a proof may not end by itself, so no advice is without a limit
GROWTH = 4  # a longer search should be long enough to make a difference


class Advice(NamedTuple):
    purpose: str
    certifies: bool  # prove the given allocation, as opposed to solving the auction
    time_limit: int

    @property
    def options(self) -> list[str]:
        return [*(["--prove"] if self.certifies else ["--method", "optimal"]), "--time-limit", str(self.time_limit)]

    @property
    def command(self) -> str:
        """For a reader whose files are not known."""
        return " ".join(["bcap certify AUCTION ALLOCATION" if self.certifies else "bcap solve AUCTION", *self.options])

    @property
    def call(self) -> str:
        start = "certify(result.auction, result, prove=True" if self.certifies else 'solve(result.auction, "optimal"'
        return f"bcap.{start}, time_limit={self.time_limit})"

    def rows(self, to_run: str) -> list[tuple[str, str]]:
        """For the verdict. What to run has a line of its own, to be copied."""
        return [("next", f"{self.purpose}:"), ("", to_run)]


def advise(result: Outcome, time_limit: Fraction | None = None) -> Advice | None:
    """`time_limit` is that of the run, if known. Otherwise the time that the run took stands in for it."""
    if result.optimal:
        return None
    certificate = result.certificate
    is_closed = certificate.better is not None and certificate.better.revenue == result.upper_bound
    spent = sum(result.timings.values(), Fraction(0))
    allowed = spent if result.interrupted or is_closed else max(spent, time_limit or 0)
    limit = FIRST_LIMIT * max(1, -(-GROWTH * allowed // FIRST_LIMIT))
    if certificate.better:
        return Advice(f"to {'get' if is_closed else 'look for'} an optimal allocation, with its proof", False, limit)
    is_given = certificate.method == "given"
    if result.interrupted:
        return Advice("to search again, without interruption", is_given, limit)
    if certificate.method == "optimal" or (is_given and (certificate.tree or len(result.stages) > 1)):
        return Advice("to search for longer", is_given, limit)
    return Advice("to prove it optimal, or find better", is_given, limit)
