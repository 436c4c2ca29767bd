"""The pipeline: auction -> LP1 optimum -> rounding -> search -> certificate -> checker."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from time import monotonic_ns
from typing import TYPE_CHECKING

from bcap.result import Result
from bcap.search.bundles import are_distinct_lots
from bcap.search.tidy import without_gifts
from bcap.solving.certifying import Proof, branching_proof, build_certificate
from bcap.solving.clock import Clock
from bcap.solving.stages import Stages
from bcap.solving.watching import TooLate
from reference.auction import Auction
from reference.rational import to_fraction
from verification.certificate import Certificate
from verification.checker import TooMuchWork, check

if TYPE_CHECKING:
    from bcap.solving.bundling import Bundling

FIGURE1_SHARE = Fraction(1, 4)  # of the time that is left; the search makes better use of the rest
FIRST_IMPROVEMENT = Fraction(1, 4)  # of its usual work, where a stronger search follows
TINY_AUCTION = 30  # bids, for which all of that work takes next to no time
FEWEST_NODES = 10  # for which the exact tree is worth a first try
TINY_TREE = 4000  # nodes times bids. An exact tree that small is done before OR-Tools could load.
MOST_BIDS_FOR_A_TREE = 2000  # above that, a tree on LP1 seldom ends, so it gets only what the improvement leaves:
HOPELESS_IMPROVEMENT = Fraction(9, 10)
FIRST_TREE = Fraction(3, 4)  # and below it, this share of the time comes first
LATE = "Fig. 1 was left out, to keep to the time limit; chord rounding has the stronger guarantee"


class Run(Stages):
    """One auction on its way to a certificate."""

    def __init__(self, auction: Auction, clock: Clock, warm_start: bool) -> None:
        super().__init__(auction, clock, warm_start)
        self.may_use_floats = warm_start
        self.bundling: Bundling | None = None

    def allocate(self, method: str, monitor: bool, explain: bool) -> None:
        if method == "paper":
            self.figure1(monitor, explain)
        elif method == "chord":
            self.chord()
        elif method == "shmoys-tardos":
            self.shmoys_tardos()
        else:
            self.search_further(method == "optimal", lambda: self._figure1_in_time(monitor, explain))

    def search_further(self, prove: bool, also: Callable[[], None] = lambda: None) -> None:
        """Round, do `also`, and search. With `prove` the search goes on until there is no gap."""
        with self.clock.catching_interrupt():
            if self.program.discounts:
                self.chord()
                also()
            else:
                self.shmoys_tardos()
            if prove or self.clock.deadline is not None:
                self._search_at_length(prove)
            else:
                self._search_briefly()

    def _figure1_in_time(self, monitor: bool, explain: bool) -> None:
        end = None if self.clock.deadline is None else self.end_of(FIGURE1_SHARE)
        try:
            self.figure1(monitor, explain, lambda: self.has_time() and (end is None or monotonic_ns() < end))
        except TooLate:
            if not self.clock.interrupted:
                self.note(LATE)
        else:
            self.stages["chord"] = self.stages.pop("chord")  # the paper's rounding is listed first

    def _search_briefly(self) -> None:
        """Bundles pay in so short a time only on a large auction, for which the warm start has loaded NumPy."""
        if not (self.start and are_distinct_lots(self.program) and self._bundles(lambda bundling: bundling.briefly())):
            self.improve(until_deadline=False)

    def _search_at_length(self, prove: bool) -> None:
        bids = len(self.auction.prices)
        self.improve(False, FIRST_IMPROVEMENT if self.may_use_floats and bids > TINY_AUCTION else Fraction(1))
        if bids <= TINY_TREE // FEWEST_NODES and (prove or self.revenue < self.bound):
            self.branch(most_nodes=TINY_TREE // max(1, bids))
        if self._bundles(lambda bundling: bundling.at_length(prove)) or self.revenue >= self.bound:
            return
        if not prove:
            self.improve(until_deadline=True)
            return
        if bids > MOST_BIDS_FOR_A_TREE:
            self.improve(True, HOPELESS_IMPROVEMENT)
        elif self.clock.deadline is not None:
            gap = self.bound - self.revenue
            self.branch(share=FIRST_TREE)
            if self.revenue < self.bound:  # the less of the gap is left, the less the improvement can gain
                self.improve(True, to_fraction((self.bound - self.revenue) / gap))
        self.branch()

    def _bundles(self, search: "Callable[[Bundling], bool]") -> bool:
        """False if bundles do not pay here, so that the searches on LP1 should go on."""
        if not (self.may_use_floats and self.program.grid and self.revenue < self.bound and self.has_time()):
            return False
        from bcap.solving.bundling import Bundling

        with self.clock.phase("bundles"):
            self.bundling = Bundling(self)
            return self.bundling.attempt(search)

    def reserve(self) -> int:
        return super().reserve() + (self.bundling.reserve() if self.bundling else 0)

    def certified(self, method: str, quantities: Mapping[int, int]) -> Result:
        try:
            certificate = self.checked(method, quantities, self._proof(with_bundles=True))
        except TooMuchWork:
            self.note("the proof from bundles was over the checker's limit on work, so a weaker one is given")
            certificate = self.checked(method, quantities, self._proof(with_bundles=False))
        return Result(
            self.auction,
            certificate,
            stages=self.stages,
            monitored_iterations=self.monitored_iterations,
            warm_started=self.start is not None,
            interrupted=self.clock.interrupted,
            trace=self.trace,
            timings=self.clock.timings(),
            history=tuple(self.history),
            notes=tuple(self.notes),
        )

    def _proof(self, with_bundles: bool) -> Proof | None:
        """The tightest, and of equals the plainest."""
        with self.clock.phase("certificate"):
            plain = self.program.round_down(self.optimum.value)
            branched = self.search.bound if self.search else plain
            if with_bundles and self.bundling and (proof := self.bundling.proof()) and proof.bound < branched:
                return proof
            return (
                branching_proof(self.auction, self.optimum, self.search) if self.search and branched < plain else None
            )

    def checked(self, method: str, quantities: Mapping[int, int], proof: Proof | None) -> Certificate:
        with self.clock.phase("certificate"):
            best = self.quantities if method == "given" and len(self.stages) > 1 else None
            if method not in ("paper", "given"):
                quantities = without_gifts(self.program, quantities)
            certificate = build_certificate(self.auction, self.program, self.optimum, method, quantities, proof, best)
        with self.clock.phase("checker"):
            check(self.auction, certificate)
        return certificate
