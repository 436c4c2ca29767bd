"""The DRUP checker, and the encoding of "at most k clauses hold"."""

from collections import Counter
from itertools import product
from random import Random

import pytest
from pysat.solvers import Glucose4

import bcap
from bcap import Formula
from reductions import sat
from tests.test_architecture import imports
from verification.cardinality import more_than
from verification.drup import WrongProof, check_refutation

CUBE = [[a, 2 * b, 3 * c] for a, b, c in product((1, -1), repeat=3)]  # all 8 clauses on 3 variables
PROOF = ["1 2 0", "d 1 2 3 0", "1 0", "2 0", "0"]


def test_the_checker_and_the_encoding_need_only_the_standard_library():
    assert imports("verification/drup.py", "verification/cardinality.py") == set()


@pytest.mark.parametrize(
    ("clauses", "proof", "lemmas"),
    [
        (CUBE, PROOF, 3),
        (CUBE, ["  2\t1 1  0\r\n", "3 -3 0", "d 3 0", "1 0", "d 1 0", "2 0"], 4),
        ([*CUBE, CUBE[0]], ["d 3 2 1 0", *PROOF], 3),
        ([[1], []], [], 0),
        ([[1, 1], [-1, 2], [-2, -2]], ["0"], 0),
    ],
)
def test_a_right_proof_is_accepted(clauses, proof, lemmas):
    assert check_refutation(3, clauses, proof) == lemmas


@pytest.mark.parametrize(
    ("clauses", "proof", "reason"),
    [
        (CUBE, [], "ends without a conflict"),
        (CUBE, PROOF[:3], "ends without a conflict"),
        (CUBE, ["0"], "line 1 does not follow"),
        (CUBE, PROOF[1:], "line 2 does not follow"),
        (CUBE, ["d 3 2 1 0", *PROOF], "line 2 does not follow"),
        (CUBE[:-1], PROOF, "line 5 does not follow"),
        ([], ["1 0", "-1 0"], "line 1 does not follow"),
        ([[1]], ["d 1 0", "-1 0"], "line 2 does not follow"),
        ([[1, -1]], ["1 0"], "line 1 does not follow"),
        (CUBE, ["4 0"], "line 1 names a variable outside 1 to 3"),
        ([[3], [4]], [], "clause 2 names a variable outside"),  # as an index, 4 would be -3
        ([[0]], [], "clause 1 names a variable outside"),
        *((CUBE, [line], "line 1 is not a list") for line in ("1 2", "10", "1 0 2 0", "", "a 0", "9" * 5000 + " 0")),
    ],
)
def test_a_wrong_proof_is_rejected_with_its_reason(clauses, proof, reason):
    with pytest.raises(WrongProof, match=reason):
        check_refutation(3, clauses, proof)


def accepts(variables, clauses, proof):
    try:
        check_refutation(variables, clauses, proof)
    except WrongProof:
        return False
    return True


def plainly_conflicts(clauses, true):
    """Unit propagation as it is defined, with no watches."""
    while not any(-literal in true for literal in true):
        left = [{literal for literal in clause if -literal not in true} for clause in clauses if not true & {*clause}]
        if not all(left):
            return True
        if not (units := {literal for clause in left if len(clause) == 1 for literal in clause}):
            return False
        true = true | units
    return True


def plainly_accepts(clauses, lemmas):
    for lemma in lemmas:
        if not plainly_conflicts(clauses, {-literal for literal in lemma}):
            break
        clauses = [*clauses, lemma]
    return plainly_conflicts(clauses, set())


def spoiled(random, clauses):
    """One clause is gone, or has a literal fewer, or a sign changed."""
    place = random.choice([place for place, clause in enumerate(clauses) if clause])
    first, *rest = clauses[place]
    return [*clauses[:place], *random.choice([[], [rest], [[-first, *rest]]]), *clauses[place + 1 :]]


def test_the_checker_gives_the_plain_verdict_on_spoiled_proofs_and_formulas():
    verdicts = Counter()
    for seed in range(40):
        random, clauses = Random(seed), bcap.random_formula(12, 70, seed=seed).clauses
        if (proof := sat.refutation(clauses, None)) is None:
            continue
        assert accepts(12, clauses, proof)
        lemmas = [[int(word) for word in line.split()[:-1]] for line in proof if line[0] != "d"]
        for _ in range(6):
            for given, claimed in (spoiled(random, clauses), lemmas), (clauses, spoiled(random, lemmas)):
                verdict = accepts(12, given, [" ".join(map(str, [*lemma, 0])) for lemma in claimed])
                assert verdict == plainly_accepts(given, claimed)
                verdicts[verdict] += 1
    assert min(verdicts[True], verdicts[False]) > 50


def test_a_long_proof_with_deletions_holds_only_for_its_own_formula():
    clauses = bcap.random_formula(60, 280, seed=1).clauses
    proof = sat.refutation(clauses, None)
    assert any(line[0] == "d" for line in proof)
    assert accepts(60, clauses, proof)
    satisfiable = next(clauses[:m] for m in reversed(range(280)) if sat.refutation(clauses[:m], None) is None)
    assert not accepts(60, satisfiable, proof)


def odd_formula(seed):
    random = Random(seed)
    widths = [random.randint(0, 3) for _ in range(random.randint(1, 11))]
    return Formula(3, [[random.choice((1, -1)) * random.randint(1, 3) for _ in range(width)] for width in widths])


def test_the_encoding_admits_exactly_the_assignments_that_satisfy_more_than_k_clauses():
    for formula in map(odd_formula, range(200)):
        for most in range(len(formula.clauses)):
            with Glucose4(bootstrap_with=more_than(most, 3, formula.clauses)) as solver:
                for assignment in product((False, True), repeat=3):
                    admitted = solver.solve([v if value else -v for v, value in enumerate(assignment, 1)])
                    assert admitted == (formula.count_satisfied(assignment) > most)


@pytest.mark.parametrize("most", [-1, 8])
def test_the_encoding_refuses_a_count_out_of_range(most):
    with pytest.raises(ValueError, match="below the number of clauses, 8"):
        list(more_than(most, 3, CUBE))
