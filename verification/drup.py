"""Checks a DRUP proof that a formula is unsatisfiable. It needs only the standard library.

Each line of a proof adds a lemma, "1 -2 0", or drops a clause, "d 1 -2 0". A lemma is accepted only if, with all its
literals false, unit propagation reaches a conflict. So every clause held, and every literal fixed, follows from the
formula, whatever has been dropped. The proof is complete once propagation reaches a conflict with nothing assumed.
"""

import re
from collections.abc import Iterable, Sequence

LINE = re.compile(r"\s*(d\s+)?((?:-?[1-9][0-9]{0,17}\s+)*)0\s*")


class WrongProof(Exception):
    """The proof does not show that the formula is unsatisfiable."""


def check_refutation(variables: int, clauses: Iterable[Sequence[int]], proof: Iterable[str]) -> int:
    """The number of lemmas that it took to reach a conflict. Raises WrongProof.

    >>> check_refutation(2, [[1, 2], [1, -2], [-1, 2], [-1, -2]], ["1 0", "0"])
    1
    """
    known = Propagator(variables)
    for number, clause in enumerate(clauses, 1):
        known.add(_literals(clause, variables, f"clause {number}"))
    lemmas = 0
    for number, line in enumerate(proof, 1):
        if known.refuted:
            break
        if not (parts := LINE.fullmatch(line)):
            raise WrongProof(f"line {number} is not a list of literals that ends in 0")
        literals = _literals(map(int, parts[2].split()), variables, f"line {number}")
        if parts[1]:
            known.drop(literals)
        elif known.implies(literals):
            known.add(literals)
            lemmas += 1
        else:
            raise WrongProof(f"line {number} does not follow by unit propagation")
    if not known.refuted:
        raise WrongProof("the proof ends without a conflict")
    return lemmas


def _literals(clause: Iterable[int], variables: int, place: str) -> tuple[int, ...]:
    """Sorted and without repeats, so that equal clauses are equal tuples."""
    literals = tuple(sorted(set(clause)))
    if not all(0 < abs(literal) <= variables for literal in literals):
        raise WrongProof(f"{place} names a variable outside 1 to {variables}")
    return literals


class Propagator:
    """Clauses, and the literals that they force. Lists are indexed by literal, negative ones from the end.

    A clause is watched by its first two literals, and is looked at only when one of those becomes false.
    """

    def __init__(self, variables: int) -> None:
        self.refuted = False
        self.true = [False] * (2 * variables + 1)
        self.trail: list[int] = []  # the true literals, in the order that they became so
        self.watched_by: list[list[list[int]]] = [[] for _ in self.true]
        self.copies: dict[tuple[int, ...], list[list[int]]] = {}

    def add(self, literals: tuple[int, ...]) -> None:
        if self.refuted or any(self.true[literal] for literal in literals):
            return
        clause = [literal for literal in literals if not self.true[-literal]]
        if len(clause) < 2:
            self.refuted = not clause or self._conflicts(clause)
        else:
            self.copies.setdefault(literals, []).append(clause)
            self.watched_by[clause[0]].append(clause)
            self.watched_by[clause[1]].append(clause)

    def drop(self, literals: tuple[int, ...]) -> None:
        """Only to save time, so a clause that is not held is no error. Emptied, it leaves its watch lists later."""
        if copies := self.copies.get(literals):
            copies.pop().clear()
            if not copies:
                del self.copies[literals]

    def implies(self, literals: tuple[int, ...]) -> bool:
        fixed = len(self.trail)
        conflict = self._conflicts([-literal for literal in literals])
        while len(self.trail) > fixed:
            self.true[self.trail.pop()] = False
        return conflict

    def _conflicts(self, assumed: Iterable[int]) -> bool:
        """Make these literals true, and all that they force. Does that make a clause false?"""
        done = len(self.trail)
        for literal in assumed:
            if self.true[-literal]:
                return True
            if not self.true[literal]:
                self.true[literal] = True
                self.trail.append(literal)
        while done < len(self.trail):
            if self._falsifies(-self.trail[done]):
                return True
            done += 1
        return False

    def _falsifies(self, false: int) -> bool:
        """Visit the clauses that a newly false literal watches. Each finds another watch, forces, or is false."""
        true, watched_by = self.true, self.watched_by
        waiting = iter(watched_by[false])
        staying: list[list[int]] = []
        watched_by[false] = staying
        for clause in filter(None, waiting):
            other = clause[1] if clause[0] == false else clause[0]
            if true[other]:
                staying.append(clause)
                continue
            for place in range(2, len(clause)):
                if not true[-(watch := clause[place])]:
                    clause[0], clause[1], clause[place] = other, watch, false
                    watched_by[watch].append(clause)
                    break
            else:
                staying.append(clause)
                if true[-other]:
                    staying.extend(waiting)
                    return True
                true[other] = True
                self.trail.append(other)
        return False
