"""A certificate passes when the proved checker and the Python checker both accept it.

The proved checker starts first, and its rejection is the one that is reported. The Python checker runs beside it, for
what only it checks: the digest, the payment rule's name, `better`, the guarantee, and the limit on work.
"""

from collections.abc import Callable
from time import monotonic

from verification import checker
from verification.certificate import AuctionData, Certificate
from verification.checker import Rejected, TooMuchWork
from verification.proved.building import built_program
from verification.proved.program import ACCEPTED, FAULTS, Run, running

# Once Python has rejected a certificate, nothing measures the work that the rest of it asks for. So the proved
# checker then gets a limited time, which is many times what it needs for a certificate within the limit.
LEAST_SECONDS = 10
BYTES_PER_SECOND = 100_000
TIMES_PYTHON = 10


def check(auction: AuctionData, certificate: Certificate, announce: Callable[[str], object]) -> None:
    """Return if both accept. Otherwise raise `Rejected`, `TooMuchWork` or `NoVerdict`."""
    with running(built_program(announce), auction, certificate) as run:
        started = monotonic()
        try:
            checker.check(auction, certificate)
        except Rejected as reason:
            word = run.verdict(_patience(run, monotonic() - started))
            if word in FAULTS:
                raise Rejected(f"the proved checker finds that {FAULTS[word]}. The Python checker: {reason}") from None
            raise
        word = run.verdict()
    if word in FAULTS:
        raise Rejected(f"the proved checker finds that {FAULTS[word]}. The Python checker accepts it, which is a bug")
    if word != ACCEPTED:
        raise TooMuchWork("one bidder's bundles take the proved checker more steps than its limit")


def _patience(run: Run, python_seconds: float) -> float:
    return LEAST_SECONDS + run.size / BYTES_PER_SECOND + TIMES_PYTHON * python_seconds
