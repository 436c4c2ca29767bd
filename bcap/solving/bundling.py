"""The search on bundles as a stage of a run: where it pays, how long it goes on, and what it leaves behind."""

from collections.abc import Callable
from fractions import Fraction
from time import monotonic_ns

from bcap.outcome import FULL_TREE
from bcap.search.bundles.pricing import Limit
from bcap.search.bundles.search import BundleSearch
from bcap.solving.certifying import Proof
from bcap.solving.certifying_bundles import bundle_proof
from bcap.solving.clock import SECOND
from bcap.solving.stages import Stages
from reference.rational import to_fraction

WORK_PER_SECOND = 700_000  # roughly
ROUNDS_NEEDED = 50  # of pricing every bidder, before bundles are of use
MOST_WORK_PER_ROUND = 200_000  # without a time limit, and for bids of many units
SECONDS_PER_TIED_BIDDER = 0.1  # with less, where bids tie, the improvement earns more than dives do
WORTHWHILE = Fraction(1, 3)  # for bids of many units, bundles must close this share of LP1's gap at the root
IMPROVING = {False: 10, True: 0.3}  # the work for neighbourhoods, over that for the tree, by whether a proof is wanted
PARTNER_AFTER, PARTNER_NEEDS = SECOND // 2, 2  # a second process starts after so long, if so many seconds are left
LARGEST_FLOAT = 10**100  # sums of money in grid steps, and units, must stay far from overflow
SLOWER_TO_CHECK = 2  # a unit of the checker's work, with writing the proof down, against one of the search's
CHECKING_PER_OFFER = 4  # what the root's prices alone will cost it
NOT_LOADED = "OR-Tools or NumPy did not load, as happens after `import highspy`, so the search went on without bundles"
FLOATS = "bundles: floating point suggested prices, and every bound was worked out exactly"


class Bundling:
    def __init__(self, run: Stages) -> None:
        self.run, self.is_started = run, False
        self.pace = SECOND // WORK_PER_SECOND  # for a unit of work; it is measured once the search is under way
        self.search = BundleSearch(run.program, run.optimum, run.quantities, Limit(self._go_on, self._seconds_left))

    def attempt(self, how: "Callable[[Bundling], bool]") -> bool:
        run, search = self.run, self.search
        if not search.market.live or search.magnitude() > LARGEST_FLOAT:
            return False
        try:
            return how(self)
        except ImportError:
            run.note(NOT_LOADED)
            return False
        finally:
            search.close()
            if self.is_started:
                run.note(FLOATS)
                self._report()
                run.offer("bundles", search.tree.best.quantities)

    def briefly(self) -> bool:
        """In about the time of the improvement, which leaves none for a proof. False if that does better."""
        if not self.search.suits_smoothing():
            return False
        self.run.offer("bundles", self.search.hasty_allocation().quantities)
        self.run.note(FLOATS)
        return self.run.stages["bundles"] == to_fraction(self.run.revenue)

    def at_length(self, prove: bool) -> bool:
        """False, at once or after the root, if the searches on LP1 promise more."""
        search, seconds = self.search, self._seconds_left()
        is_promising = search.market.is_lumpy or 2 * search.largest_group <= len(search.market.live)
        affordable = MOST_WORK_PER_ROUND if seconds is None else seconds * WORK_PER_SECOND / ROUNDS_NEEDED
        if not search.market.is_lumpy and search.work_per_round() > affordable:
            return False
        if seconds is not None and seconds < SECONDS_PER_TIED_BIDDER * len(search.market.live) and search.is_tied():
            return False
        search.start()
        self.is_started = True
        self._report()
        search.combine()
        tree = search.tree
        if not is_promising and search.lp_bound - tree.bound < WORTHWHILE * (search.lp_bound - tree.best.revenue):
            return False
        started, worked, is_alone = monotonic_ns(), search.work, seconds is not None
        while tree.gap and self._go_on():
            if search.is_full:
                self.run.note(FULL_TREE)
                if seconds is None:
                    break
            if is_alone and monotonic_ns() - started > PARTNER_AFTER and (self._seconds_left() or 0) > PARTNER_NEEDS:
                is_alone = False
                search.call_partner()
            search.step(IMPROVING[prove], self._can_afford_tree())
            if search.work - worked > WORK_PER_SECOND:
                self.pace = (monotonic_ns() - started) // (search.work - worked)
            self._report()
        return True

    def proof(self) -> Proof | None:
        return bundle_proof(self.run.auction, self.search.tree) if self.is_started else None

    def reserve(self) -> int:
        checking = self.search.checking if self.is_started else 0
        return SLOWER_TO_CHECK * self.pace * max(checking, CHECKING_PER_OFFER * self.search.offers)

    def _can_afford_tree(self) -> bool:
        return self.run.clock.has_time(SLOWER_TO_CHECK * self.pace * self.search.shop.checking)

    def _report(self) -> None:
        search = self.search
        self.run.reached(search.tree.best.revenue * search.grid, search.tree.bound * search.grid, search.shop.nodes)

    def _go_on(self) -> bool:
        self.run.show_progress()
        return self.run.has_time()

    def _seconds_left(self) -> float | None:
        return None if self.run.clock.deadline is None else (self.run.end_of(Fraction(1)) - monotonic_ns()) / SECOND
