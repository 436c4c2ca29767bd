"""The Coq development: it builds, rests on no axiom, and agrees with the Python checker. `make proofs` runs this."""

import re
import shutil
import subprocess
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

import bcap
from bcap.formats.exports.coq import LIBRARY, coq_definitions, coq_text
from tests.conftest import DATA, EXAMPLES, ROOT, needs_public_data
from verification.campaign.cases import random_auction
from verification.certificate import Branch, Duals

pytestmark = pytest.mark.coq
MODULES = (*LIBRARY, "Guarantees")
SOURCES = ROOT / "verification" / "coq"
CLOSED = "Closed under the global context"


def coqc(folder, name, text=None):
    if text is not None:
        (folder / f"{name}.v").write_text(text)
    return subprocess.run(["coqc", "-Q", ".", "Bcap", f"{name}.v"], cwd=folder, capture_output=True, text=True)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = shutil.copytree(SOURCES, tmp_path_factory.mktemp("coq") / "build")
    assert {path.stem for path in folder.glob("*.v")} == set(MODULES)
    for module in MODULES:
        run = coqc(folder, module)
        assert run.returncode == 0, run.stderr
    return folder


def unproved(folder, modules):
    """The statements in these modules that rest on an axiom or an admitted step, and how many were examined."""
    keywords = "Theorem|Lemma|Corollary|Fact|Axiom|Parameter|Conjecture"
    names = [
        f"{module}.{name}"
        for module in modules
        for name in re.findall(rf"^\s*(?:{keywords}) (\w+)", (folder / f"{module}.v").read_text(), re.MULTILINE)
    ]
    queries = "".join(f"Print Assumptions {name}.\n" for name in names)
    run = coqc(folder, "Assumptions", f"From Bcap Require {' '.join(modules)}.\n{queries}")
    answers = re.findall(f"{CLOSED}|Axioms:", run.stdout)
    return [name for name, answer in zip(names, answers, strict=True) if answer != CLOSED], len(names)


def test_no_theorem_rests_on_an_axiom_or_an_admitted_step(built):
    names, examined = unproved(built, MODULES)
    assert (names, examined > 30) == ([], True)


def test_an_admitted_step_would_be_noticed(built):
    coqc(built, "Cheat", "Lemma step : False. Admitted.\nTheorem result : 0 = 1. Proof. destruct step. Qed.\n")
    assert unproved(built, ["Cheat"]) == (["Cheat.step", "Cheat.result"], 2)


def assert_accepted_until_the_bound_is_lowered(folder, result):
    bcap.export(result.auction, "coq", folder / "Good.v", certificate=result)
    run = coqc(folder, "Good")
    assert (run.returncode, run.stdout.strip(), run.stderr) == (0, CLOSED, "")
    lowered = replace(result.certificate, upper_bound=result.upper_bound - result.certificate.grid)
    run = coqc(folder, "Lowered", "".join(coq_text(result.auction, lowered)))
    assert (run.returncode, "true = true" in run.stderr) == (1, True)


def test_an_exported_tree_stands_alone(tmp_path):
    assert_accepted_until_the_bound_is_lowered(tmp_path, bcap.solve(EXAMPLES / "estate.json", "optimal"))


@needs_public_data
def test_coq_accepts_adwords(tmp_path):
    assert_accepted_until_the_bound_is_lowered(tmp_path, bcap.solve(DATA / "auctions" / "adwords.json"))


def test_names_go_in_as_data_and_long_numbers_whole(tmp_path):
    names = ['"]. Axiom cheat : False. (*', "*) \\", "zoë\n\x00"]
    auction = bcap.make_auction(dict.fromkeys(names, 10**99), {name: {name: Fraction(1, 3**99)} for name in names})
    assert_accepted_until_the_bound_is_lowered(tmp_path, bcap.solve(auction))


def spoil(random, certificate):
    """Change one figure that both checkers look at. Some changes leave the certificate true."""
    step = random.choice([1, -1, Fraction(1, 2), Fraction(-1, 10**20), certificate.grid, -certificate.grid])

    def nudged(values):
        name = random.choice(list(values))
        return {**values, name: values[name] + step}

    def nudged_duals(duals):
        side = random.choice(Duals._fields)
        return duals._replace(**{side: nudged({**getattr(certificate.duals, side), **getattr(duals, side)})})

    def one_changed(entries, change):
        k = random.randrange(len(entries))
        return (*entries[:k], *change(entries[k]), *entries[k + 1 :])

    def node_changes(node):
        if not isinstance(node, Branch):
            return random.choice([[], [node, node], [nudged_duals(node)], [Duals({}, {})]])
        moved = node._replace(at_least=node.at_least + step)
        return random.choice([[], [moved], [moved._replace(at_most=node.at_most + step)]])

    fields = [
        "revenue",
        "lp_bound",
        "upper_bound",
        "grid",
        "payments",
        "duals",
        "allocation",
        "lp_solution",
        *["tree"] * 6,
    ]
    field = random.choice([field for field in fields if getattr(certificate, field) != ()])
    value = getattr(certificate, field)
    if field in ("allocation", "lp_solution"):
        value = one_changed(value, lambda award: [award._replace(quantity=award.quantity + step)])
    elif field == "tree":
        value = one_changed(value, node_changes)
    else:
        value = {"payments": nudged, "duals": nudged_duals}.get(field, lambda figure: figure + step)(value)
    return replace(certificate, **{field: value})


def python_accepts(auction, certificate):
    try:
        bcap.check(auction, certificate)
    except bcap.Rejected:
        return False
    return True


def test_the_two_checkers_agree_on_600_certificates(built):
    random, cases = Random(0), []
    for case in range(150):
        auction = random_auction(8, case)
        true = replace(bcap.solve(auction, random.choice(["paper", "optimal", "optimal"])).certificate, method="given")
        cases += [(auction, true), *((auction, spoil(random, true)) for _ in range(3))]
    script = "From Coq Require Import List QArith.\nFrom Bcap Require Import Auction Checker.\nImport ListNotations.\n"
    for k, case in enumerate(cases):
        script += f"Module C{k}.\n{''.join(coq_definitions(*case))}"
        script += f"Eval vm_compute in check the_auction the_certificate.\nEnd C{k}.\n"
    run = coqc(built, "Compare", script)
    verdicts = [word == "true" for word in re.findall(r"= (true|false)", run.stdout)]
    assert verdicts == [python_accepts(*case) for case in cases], run.stderr
    kinds = Counter(
        (verdict, bool(certificate.tree)) for verdict, (_, certificate) in zip(verdicts, cases, strict=True)
    )
    assert (len(kinds), min(kinds.values()) >= 10) == (4, True)
