"""The facts of a finished run, which the files and the views are made from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from bcap.trace import Trace
from reference.auction import Auction
from verification.certificate import Certificate


class Sample(NamedTuple):
    """Where a search stood, so many seconds into the run."""

    seconds: Fraction
    revenue: Fraction
    bound: Fraction


@dataclass(frozen=True, repr=False)
class Outcome:
    """A certificate that the checker has accepted, with notes on how it was reached."""

    auction: Auction
    certificate: Certificate
    stages: Mapping[str, Fraction] = field(default_factory=dict)  # the revenue after each
    monitored_iterations: int | None = None  # None if no run of Fig. 1 was monitored
    warm_started: bool = False
    interrupted: bool = False
    trace: Trace | None = field(default=None, compare=False)
    timings: Mapping[str, Fraction] = field(default_factory=dict, compare=False)  # seconds, by phase
    history: Sequence[Sample] = field(default=(), compare=False)  # at most a few hundred, in order
    notes: Sequence[str] = ()  # what the run left out, or used floating point for

    @property
    def allocation(self) -> dict[tuple[str, str], int]:
        """(bidder, item) -> quantity."""
        return {(bidder, item): int(quantity) for bidder, item, quantity in self.certificate.allocation}

    @property
    def payments(self) -> Mapping[str, Fraction]:
        return self.certificate.payments

    @property
    def revenue(self) -> Fraction:
        return self.certificate.revenue

    @property
    def lp_bound(self) -> Fraction:
        return self.certificate.lp_bound

    @property
    def upper_bound(self) -> Fraction:
        return self.certificate.upper_bound

    @property
    def optimal(self) -> bool:
        """Is it proved that no allocation earns more?"""
        return self.certificate.optimal

    @property
    def proved_share(self) -> Fraction:
        """The revenue is at least this share of the optimum."""
        return self.revenue / self.upper_bound if self.upper_bound else Fraction(1)
