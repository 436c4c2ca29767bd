"""The pipeline: auction -> LP1 optimum -> rounding -> improvement -> certificate -> checker."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain, count
from time import monotonic_ns

from flint import fmpq

from bcap.formats.numbers import readable
from bcap.result import Result
from bcap.search.branch import BranchAndBound
from bcap.search.improve import FULL_HEAT, Improver
from bcap.search.tidy import without_gifts
from bcap.solving.certifying import build_certificate
from bcap.solving.clock import Clock
from bcap.solving.recorder import Recorder
from bcap.trace import Trace
from reference.auction import Auction
from reference.chord import chord_rounding
from reference.figure1 import budget_constrained_auction
from reference.lp.basis import Start
from reference.lp.simplex import solve_lp
from reference.observer import Observer
from reference.program import Program
from reference.rational import to_fraction
from reference.shmoys_tardos import shmoys_tardos_rounding
from verification.checker import check
from verification.monitor import Monitor

WARM_START_BIDS = 5000  # below this, importing NumPy takes longer than the pivots that it saves

# Without a time limit, the improvement does a fixed amount of work: about what starting up and Fig. 1 take.
LEAST_SWEEPS = 12
MOST_SWEEPS_PER_BID = 12  # a tiny auction has few neighbourhoods
BIDS_SWEPT = 40_000  # the further work, which takes about as long as starting Python
SWEEP_OVERHEAD = 50  # what a sweep costs apart from its bids, counted in bids
SHORT_RUN = 50  # so few sweeps leave no time to recover from full heat ...
SHORT_RUN_DAMPING = 4  # ... and get this fraction of it
SETUPS_RESERVED = 15  # the certificate and its check take about this many times as long as the setup


class Run:
    """One auction on its way to a certificate. Each stage keeps the best allocation so far in `quantities`."""

    def __init__(self, auction: Auction, clock: Clock, warm_start: bool) -> None:
        self.auction, self.clock = auction, clock
        with clock.phase("setup"):
            self.program = Program.of(auction)
        self.start: Start | None = None
        if warm_start and len(auction.prices) >= WARM_START_BIDS:
            with clock.phase("warm start"):
                from bcap.search.warm_start import suggest_start

                self.start = suggest_start(self.program)
        with clock.phase("simplex"):
            pivots = count(1)
            self.optimum = solve_lp(self.program, self.start, lambda: self._report_count("pivot", next(pivots)))
        self.quantities: Mapping[int, int] = {}
        self.stages: dict[str, Fraction] = {}
        self.monitored_iterations: int | None = None
        self.trace: Trace | None = None
        self.search: BranchAndBound | None = None

    def allocate(self, method: str, monitor: bool, explain: bool) -> None:
        if method in ("chord", "shmoys-tardos"):
            self.chord() if method == "chord" else self.shmoys_tardos()
            return
        if self.program.discounts:
            self.figure1(monitor, explain)
        if method != "paper":
            self.search_further(prove=method == "optimal")

    def search_further(self, prove: bool) -> None:
        """Time goes to the tree if there is to be a proof, and otherwise to the improvement."""
        with self.clock.catching_interrupt():
            self.chord() if self.program.discounts else self.shmoys_tardos()
            self.improve(until_deadline=not prove)
            if prove:
                self.branch()

    def figure1(self, monitor: bool, explain: bool) -> Mapping[int, int]:
        with self.clock.phase("Fig. 1"):
            observers: list[Observer] = []
            if monitor:
                observers.append(timed := _TimedMonitor(self.auction, to_fraction(self.optimum.value), self.clock))
            if explain:
                observers.append(recorder := Recorder(self.program))
            quantities = budget_constrained_auction(self.program, self.optimum.amounts, observers)
            self.offer("Fig. 1", quantities)
        self.monitored_iterations = timed.iteration if monitor else None
        self.trace = recorder.trace() if explain else None
        return quantities

    def chord(self) -> Mapping[int, int]:
        with self.clock.phase("chord"):
            quantities = chord_rounding(self.program, self.optimum.amounts)
            self.offer("chord", quantities)
        return quantities

    def shmoys_tardos(self) -> Mapping[int, int]:
        with self.clock.phase("Shmoys-Tardos"):
            quantities = shmoys_tardos_rounding(self.program, self.optimum.amounts)
            self.offer("Shmoys-Tardos", quantities)
        return quantities

    def improve(self, until_deadline: bool) -> None:
        with self.clock.phase("improvement"):
            improver = Improver(self.program, self.optimum, self.quantities)
            heats = self._counted_heats()
            if until_deadline and self.clock.deadline is not None:
                heats = chain(heats, self._timed_heats(self.clock.deadline - self._reserve()))
            for sweep, heat in enumerate(heats, 1):
                if improver.is_finished() or not self.clock.has_time(self._reserve()):
                    break
                improver.sweep(heat)
                self._report_count("neighbourhood", sweep)
            self.offer("improved", improver.allocation())

    def branch(self) -> None:
        with self.clock.phase("branch and bound"):
            started = monotonic_ns()
            self.search = search = BranchAndBound(self.program, self.optimum, self.quantities)

            def progress() -> str:
                revenue, bound = to_fraction(search.revenue), to_fraction(search.bound)
                return f"{search.nodes:,} nodes, revenue {readable(revenue)}, bound {readable(bound, round_up=True)}"

            # Writing out and checking the tree takes about a quarter as long as growing it.
            while search.bound > search.revenue and self.clock.has_time(
                self._reserve() + (monotonic_ns() - started) // 4
            ):
                search.step()
                self.clock.report(progress)
            self.offer("branch and bound", search.best)

    def offer(self, stage: str, quantities: Mapping[int, int]) -> None:
        revenue = to_fraction(self.program.revenue(quantities))
        if all(revenue > earlier for earlier in self.stages.values()):
            self.quantities = quantities
        self.stages[stage] = revenue

    def certified(self, method: str, quantities: Mapping[int, int]) -> Result:
        with self.clock.phase("certificate"):
            if method not in ("paper", "given"):
                quantities = without_gifts(self.program, quantities)
            certificate = build_certificate(self.auction, self.program, self.optimum, method, quantities, self.search)
        with self.clock.phase("checker"):
            check(self.auction, certificate)
        return Result(
            self.auction,
            certificate,
            stages=self.stages,
            monitored_iterations=self.monitored_iterations,
            warm_started=self.start is not None,
            interrupted=self.clock.interrupted,
            trace=self.trace,
            timings=self.clock.timings(),
        )

    def _counted_heats(self) -> Iterator[int]:
        bids = len(self.auction.prices)
        sweeps = min(MOST_SWEEPS_PER_BID * bids, LEAST_SWEEPS + BIDS_SWEPT // (bids + SWEEP_OVERHEAD))
        damping = 1 if sweeps > SHORT_RUN else SHORT_RUN_DAMPING
        return (_cooling(sweep, sweeps) // damping for sweep in range(sweeps))

    def _timed_heats(self, deadline: int) -> Iterator[int]:
        started = monotonic_ns()
        while (now := monotonic_ns()) < deadline:
            yield _cooling(now - started, deadline - started)

    def _reserve(self) -> int:
        """The time kept back for the certificate and its check, which grows as that for the setup does."""
        return SETUPS_RESERVED * self.clock.spent["setup"]

    def _report_count(self, what: str, number: int) -> None:
        self.clock.report(lambda: f"{what} {number:,}")


def _cooling(done: int, whole: int) -> int:
    """From full heat down to none, with the last tenth of the way cold."""
    return max(0, FULL_HEAT - FULL_HEAT * done * 10 // (9 * whole))


class _TimedMonitor(Monitor):
    def __init__(self, auction: Auction, lp_bound: Fraction, clock: Clock) -> None:
        self.clock = clock
        with clock.phase("monitor"):
            super().__init__(auction, lp_bound)

    def started(self, amounts: Mapping[int, fmpq]) -> None:
        with self.clock.phase("monitor"):
            super().started(amounts)

    def iterated(self, path: Sequence[int], case: int, changes: Mapping[int, fmpq]) -> None:
        with self.clock.phase("monitor"):
            super().iterated(path, case, changes)
        self.clock.report(lambda: f"iteration {self.iteration:,}")

    def finished(self, quantities: Mapping[int, int]) -> None:
        with self.clock.phase("monitor"):
            super().finished(quantities)
