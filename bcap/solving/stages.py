"""The stages that a run can go through. `pipeline.py` puts them in order."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from itertools import chain, count
from math import ceil
from time import monotonic_ns

from flint import fmpq

from bcap.formats.numbers import readable
from bcap.outcome import FULL_TREE, Sample
from bcap.search.branch import BranchAndBound
from bcap.search.improve import FULL_HEAT, Improver
from bcap.solving.clock import Clock
from bcap.solving.recorder import Recorder
from bcap.solving.watching import TimedMonitor, Timekeeper
from bcap.trace import Trace
from reference.auction import Auction
from reference.chord import chord_rounding
from reference.figure1 import budget_constrained_auction
from reference.lp.basis import Start
from reference.lp.simplex import solve_lp
from reference.observer import Observer
from reference.program import Program
from reference.rational import ZERO, to_fraction
from reference.shmoys_tardos import shmoys_tardos_rounding

WARM_START_BIDS = 5000  # below this, importing NumPy takes longer than the pivots that it saves

# Without a time limit, the improvement does a fixed amount of work: about what starting up and Fig. 1 take.
LEAST_SWEEPS = 12
MOST_SWEEPS_PER_BID = 12  # a tiny auction has few neighbourhoods
BIDS_SWEPT = 40_000  # the further work, which takes about as long as starting Python
SWEEP_OVERHEAD = 50  # what a sweep costs apart from its bids, counted in bids
SHORT_RUN = 50  # so few sweeps leave no time to recover from full heat ...
SHORT_RUN_DAMPING = 4  # ... and get this fraction of it
SETUPS_RESERVED = 15  # the certificate and its check take about this many times as long as the setup
CHECKING_A_TREE = 5  # writing out and checking the tree takes at most this fraction of the time of growing it
MOST_DUALS = 4_000_000  # in the tree of branch and bound, which keeps its memory to some hundreds of MB
MOST_SAMPLES = 400


class Stages:
    """One auction, with LP1 solved. Each stage keeps the best allocation so far in `quantities`."""

    def __init__(self, auction: Auction, clock: Clock, warm_start: bool) -> None:
        self.auction, self.clock = auction, clock
        with clock.phase("setup"):
            self.program = Program.of(auction)
        self.notes: list[str] = []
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
        self.history: list[Sample] = []
        self._nodes = 0
        self._sampled: tuple[fmpq, fmpq] | None = None
        self.revenue, self.bound = ZERO, self.program.round_down(self.optimum.value)

    def figure1(self, monitor: bool, explain: bool, has_time: Callable[[], bool] | None = None) -> Mapping[int, int]:
        """Raises `TooLate` once `has_time` says no."""
        with self.clock.phase("Fig. 1"):
            observers: list[Observer] = [Timekeeper(has_time)] if has_time else []
            if monitor:
                observers.append(timed := TimedMonitor(self.auction, to_fraction(self.optimum.value), self.clock))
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

    def improve(self, until_deadline: bool, share: Fraction = Fraction(1)) -> None:
        """`share` is of the time that is left, if it goes on until the deadline, and otherwise of its fixed work."""
        with self.clock.phase("improvement"):
            improver = Improver(self.program, self.optimum, self.quantities)
            if until_deadline and self.clock.deadline is not None:
                heats = chain(self._counted_heats(Fraction(1)), self._timed_heats(self.end_of(share)))
            else:
                heats = chain(self._counted_heats(share))
            for heat in heats:
                if improver.is_finished() or not self.has_time():
                    break
                improver.sweep(heat)
                self.reached(improver.revenue(), self.bound)
            self.offer("improved", improver.allocation())

    def branch(self, most_nodes: int | None = None, share: Fraction = Fraction(1)) -> None:
        """Grow the exact tree on LP1, for at most `share` of the time that is left."""
        with self.clock.phase("branch and bound"):
            search = self.search = self.search or BranchAndBound(self.program, self.optimum, self.quantities)
            search.offer(self.quantities)
            end = None if self.clock.deadline is None else self.end_of(share)
            while search.bound > search.revenue and self.has_time() and (end is None or monotonic_ns() < end):
                if most_nodes is not None and search.nodes >= most_nodes:
                    break
                if search.nodes * len(self.program.limit) > MOST_DUALS:
                    self.note(FULL_TREE)
                    break
                search.step()
                self.reached(search.revenue, search.bound, search.nodes)
            self.bound = min(self.bound, search.bound)
            self.offer("branch and bound", search.best)

    def offer(self, stage: str, quantities: Mapping[int, int]) -> None:
        revenue = self.program.revenue(quantities)
        if revenue > self.revenue or not self.stages:
            self.quantities, self.revenue = quantities, revenue
        self.stages[stage] = to_fraction(revenue)
        self._sample(self.revenue, self.bound)

    def reached(self, revenue: fmpq, bound: fmpq, nodes: int = 0) -> None:
        """Where a search stands, for the progress line and the history."""
        self.bound, self._nodes = min(bound, self.bound), nodes
        self._sample(max(revenue, self.revenue), self.bound)
        self.show_progress()

    def show_progress(self) -> None:
        def progress() -> str:
            _, revenue, bound = self.history[-1]
            gap = readable(Fraction(ceil((1 - revenue / bound) * 10**6), 10**4) if bound else 0)
            nodes = f", {self._nodes:,} nodes" if self._nodes else ""
            return f"revenue {readable(revenue)}, bound {readable(bound, round_up=True)}, gap {gap}%{nodes}"

        if self.history:
            self.clock.report(progress)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def has_time(self) -> bool:
        return self.clock.has_time(self.reserve())

    def end_of(self, share: Fraction) -> int:
        """The moment at which this share of the time that is left for searching will be gone."""
        now = monotonic_ns()
        return now + int(((self.clock.deadline or now) - self.reserve() - now) * share)

    def reserve(self) -> int:
        """The time kept back for the certificate and its check."""
        return SETUPS_RESERVED * self.clock.spent["setup"] + self.clock.spent_on("branch and bound") // CHECKING_A_TREE

    def _sample(self, revenue: fmpq, bound: fmpq) -> None:
        if (revenue, bound) != self._sampled:
            self._sampled = revenue, bound
            if len(self.history) >= MOST_SAMPLES:
                del self.history[1:-1:2]
            self.history.append(Sample(self.clock.seconds(), to_fraction(revenue), to_fraction(bound)))

    def _counted_heats(self, share: Fraction) -> Iterator[int]:
        bids = len(self.auction.prices)
        sweeps = min(MOST_SWEEPS_PER_BID * bids, LEAST_SWEEPS + BIDS_SWEPT // (bids + SWEEP_OVERHEAD))
        sweeps = int(sweeps * share)
        damping = 1 if sweeps > SHORT_RUN else SHORT_RUN_DAMPING
        return (_cooling(sweep, sweeps) // damping for sweep in range(sweeps))

    def _timed_heats(self, deadline: int) -> Iterator[int]:
        started = monotonic_ns()
        while (now := monotonic_ns()) < deadline:
            yield _cooling(now - started, deadline - started)

    def _report_count(self, what: str, number: int) -> None:
        self.clock.report(lambda: f"{what} {number:,}")


def _cooling(done: int, whole: int) -> int:
    """From full heat down to none, with the last tenth of the way cold."""
    return max(0, FULL_HEAT - FULL_HEAT * done * 10 // (9 * whole))
