"""The reduction, tested end to end on one formula against PySAT and CP-SAT."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple

from bcap.api.hard_auctions import FormulaLike, as_formula
from bcap.api.refuting import NotVerified, verify_at_most
from bcap.api.solving import solve
from bcap.formats.numbers import readable
from bcap.solving.clock import Seconds, read_seconds
from bcap.views.text import counted
from reductions import reduction
from reductions.formula import Assignment, Formula
from reference.auction import Auction
from verification.campaign import oracles
from verification.certificate import Award
from verification.checker import Ledger, Rejected
from verification.drup import WrongProof

SECOND_OPINION_SECONDS = Fraction(10)
PROOF_SECONDS = Fraction(30)  # checking takes some 30 times as long as solving, so it always needs a limit
MAX_FULL_BIDS = 1_000_000  # above this, only the compact form is built


class Step(NamedTuple):
    name: str
    status: Literal["passed", "unconfirmed", "failed"]
    detail: str


@dataclass(frozen=True)
class Hardness:
    """None stands for what PySAT did not settle in time.

    What it did settle are the claims: "satisfiable" or "unsatisfiable", "most_satisfied" and "optimum". Each is in
    `verified`, if bcap checked an assignment or a proof for it, or else in `trusted`.
    """

    satisfiable: bool | None
    most_satisfied: int | None
    optimum: Fraction | None
    target_revenue: Fraction
    paper_revenue: Fraction
    steps: Sequence[Step]
    verified: tuple[str, ...] = ()  # a pickle that lacks it reads this default, and so trusts every claim

    @property
    def trusted(self) -> tuple[str, ...]:
        settled = {
            "satisfiable" if self.satisfiable else "unsatisfiable": self.satisfiable,
            "most_satisfied": self.most_satisfied,
            "optimum": self.optimum,
        }
        return tuple(claim for claim, value in settled.items() if value is not None and claim not in self.verified)

    @property
    def disagrees(self) -> bool:
        return any(step.status == "failed" for step in self.steps)


def hardness(formula: FormulaLike, *, time_limit: Seconds | None = None) -> Hardness:
    """`time_limit` is for each outside solver, and for finding and checking each proof.

    Without it PySAT runs to the end, CP-SAT for 10 seconds, and each proof for 30.
    """
    formula, limit = as_formula(formula), None if time_limit is None else read_seconds(time_limit)
    compact = reduction.formula_to_auction(formula, compact=True)
    steps: list[Step] = []
    satisfiable, assignment = _ask_pysat(formula, limit, steps)
    most = None if assignment is None else formula.count_satisfied(assignment)
    optimum = None if most is None else reduction.optimum(formula, most)
    verified = _verify(formula, satisfiable, most, PROOF_SECONDS if limit is None else limit, steps)
    if assignment is not None and optimum is not None:
        if reduction.bid_count(formula, compact=False) <= MAX_FULL_BIDS:
            steps += _round_trip(formula, assignment, reduction.formula_to_auction(formula), optimum)
        steps += _round_trip(formula, assignment, compact, optimum)
    steps.append(_second_opinion(compact, optimum, SECOND_OPINION_SECONDS if limit is None else limit))
    paper = solve(compact, "paper")
    fits = optimum is None or paper.revenue <= optimum <= paper.upper_bound
    detail = f"earns {readable(paper.revenue)}, and proves the bound {readable(paper.upper_bound, round_up=True)}"
    steps.append(_judged("Fig. 1, compact", fits, detail))
    # The optimum follows from k by the reduction's theorem, unless a step shows that the auction is not the theorem's.
    if "most_satisfied" in verified and all(step.status != "failed" for step in steps):
        verified += ("optimum",)
    return Hardness(satisfiable, most, optimum, reduction.target_revenue(formula), paper.revenue, steps, verified)


def _ask_pysat(formula: Formula, limit: Fraction | None, steps: list[Step]) -> tuple[bool | None, Assignment | None]:
    from reductions import sat

    m = len(formula.clauses)
    try:
        assignment = sat.satisfying_assignment(formula, limit)
    except TimeoutError:
        steps.append(Step("PySAT", "unconfirmed", "ran out of time"))
        return None, None
    if assignment is not None:
        steps.append(_judged("PySAT", formula.count_satisfied(assignment) == m, "finds it satisfiable"))
        return True, assignment
    steps.append(Step("PySAT", "passed", "finds it unsatisfiable"))
    try:
        assignment = sat.best_assignment(formula, limit)
    except TimeoutError:
        steps.append(Step("RC2", "unconfirmed", "ran out of time"))
        return False, None
    most = formula.count_satisfied(assignment)
    steps.append(_judged("RC2", most < m, f"finds that at most {most} of the {m} clauses hold at once"))
    return False, assignment


def _verify(
    formula: Formula, satisfiable: bool | None, most: int | None, limit: Fraction, steps: list[Step]
) -> tuple[str, ...]:
    """The claims about the formula that need no trust. `most` was counted on an assignment, so that many can hold."""
    m = len(formula.clauses)
    if satisfiable is None:
        return ()
    if satisfiable or most == m:
        return ("satisfiable", "most_satisfied") if satisfiable and most == m else ()
    steps.append(_proof("DRUP, unsatisfiable", formula, m - 1, limit))
    if steps[-1].status != "passed":
        return ()
    if most is not None and most < m - 1:
        steps.append(_proof(f"DRUP, at most {most}", formula, most, limit))
    if most is None or steps[-1].status != "passed":
        return ("unsatisfiable",)
    return "unsatisfiable", "most_satisfied"


def _proof(name: str, formula: Formula, most: int, limit: Fraction) -> Step:
    try:
        lemmas = verify_at_most(formula, most, limit)
    except NotVerified as reason:
        return Step(name, "unconfirmed", str(reason))
    except WrongProof as reason:
        return Step(name, "failed", str(reason))
    return Step(name, "passed", f"bcap checks PySAT's proof, of {counted(lemmas, 'lemma')}")


def _round_trip(formula: Formula, assignment: Assignment, auction: Auction, optimum: Fraction) -> Iterator[Step]:
    form = auction.meta["form"]
    allocation = reduction.assignment_to_allocation(formula, assignment, compact=form == "compact")
    try:
        awards = [Award(bidder, item, units) for (bidder, item), units in allocation.items()]
        revenue = sum(Ledger(auction).payments(awards, "the allocation"))
        yield _judged(f"Lemma 6, {form}", revenue == optimum, f"the assignment's allocation earns {revenue}")
    except Rejected as error:
        yield Step(f"Lemma 6, {form}", "failed", str(error))
    satisfied = formula.count_satisfied(reduction.allocation_to_assignment(formula, allocation))
    detail = f"decoded, it satisfies {satisfied} of {len(formula.clauses)} clauses"
    yield _judged(f"Lemma 7, {form}", satisfied == formula.count_satisfied(assignment), detail)


def _second_opinion(auction: Auction, optimum: Fraction | None, limit: Fraction) -> Step:
    name = "CP-SAT, compact"
    try:
        opinion = oracles.cp_sat(auction, limit)
    except oracles.NoOpinion as reason:
        return Step(name, "unconfirmed", str(reason))
    found = (
        f"finds the optimum {opinion.revenue}" if opinion.claims_optimal else f"ran out of time at {opinion.revenue}"
    )
    verdict = "unconfirmed" if optimum is None else opinion.against(optimum, optimum)
    if verdict == "unconfirmed":
        return Step(name, verdict, found)
    return _judged(name, verdict == "agrees", found if verdict == "agrees" else f"{found}, not {optimum}")


def _judged(name: str, holds: bool, detail: str) -> Step:
    return Step(name, "passed" if holds else "failed", detail)
