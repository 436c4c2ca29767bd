"""CBC, GLPK and CPLEX: the models that they solve, and their solution files coming back."""

import json
import shutil
import subprocess

import pytest

import bcap
from tests.conftest import EXAMPLES
from verification.campaign.cases import auction_of
from verification.campaign.oracles import brute_force

ESTATE = bcap.load_auction(EXAMPLES / "estate.json")
LARGE = auction_of([9 * 10**9], [1_234_564, 123_456_789], [(0, 0, 1), (0, 1, 1)])


def needs(program, package):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed (Debian: {package})")


needs_cbc, needs_glpsol = needs("cbc", "coinor-cbc"), needs("glpsol", "glpk-utils")


def run(*words):
    subprocess.run(words, capture_output=True, check=True, timeout=60)


def cbc(model):
    run("cbc", model, "solve", "solution", "some.sol", "printingOptions", "all", "solution", "all.sol")
    return "some.sol", "all.sol"


def glpsol(model):
    run("glpsol", "--lp" if model.endswith(".lp") else "--freemps", model, "-o", "report.sol", "-w", "raw.sol")
    return "report.sol", "raw.sol"


SOLVERS = [pytest.param(cbc, marks=needs_cbc), pytest.param(glpsol, marks=needs_glpsol)]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(("form", "minimize"), [("lp", False), ("lp", True), ("mps", True)])
@pytest.mark.parametrize("discounts", [True, False])
def test_a_real_solver_finds_the_optimum_and_each_of_its_files_certifies(solver, form, minimize, discounts):
    auction = ESTATE.with_discounts(discounts)
    bcap.export(auction, form, f"m.{form}", minimize=minimize)
    assert {bcap.certify(auction, path).revenue for path in solver(f"m.{form}")} == {brute_force(auction)}


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_real_solvers_solution_of_lp1_is_no_allocation(solver):
    bcap.export(ESTATE, "mps", "m.mps", relaxed=True, minimize=True)
    for path in solver("m.mps"):
        with pytest.raises(bcap.Rejected, match="not a whole number"):
            bcap.certify(ESTATE, path)


@needs_cbc
def test_cbcs_answer_to_a_maximising_mps_file_points_to_the_flag():
    bcap.export(ESTATE, "mps", "m.mps")
    with pytest.raises(bcap.InputError, match=r"found no solution.*minimize=True"):
        bcap.certify(ESTATE, cbc("m.mps")[0])


@needs_cbc
@needs_glpsol
def test_real_files_that_lose_digits_are_refused_and_one_that_keeps_them_is_read():
    bcap.export(LARGE, "lp", "m.lp")
    (some, _), (report, raw) = cbc("m.lp"), glpsol("m.lp")
    assert bcap.certify(LARGE, raw).revenue == sum(LARGE.stock)
    for path, message in (some, r"1.2345679e\+08 .* only 8 digits"), (report, r"1.23456e\+06 .* \(glpsol -w\)"):
        with pytest.raises(bcap.InputError, match=message):
            bcap.certify(LARGE, path)


# b1 has no bid, so the model has no d_1.
SMALL = auction_of([20, 1, 20], [1, 2_000_000], [(0, 0, 6), (0, 1, 4), (2, 0, 5), (2, 1, 5)])
CBC = (
    "Optimal - objective value 16.00000000\n      0 x_0_0     1     6\n      3 x_2_1     2     5\n      4 d_0  0  -1\n"
)
REPORT = """Problem:    auction
Rows:       4
Columns:    6 (4 integer, 2 binary)
Non-zeros:  10
Status:     INTEGER OPTIMAL
Objective:  revenue = 16 (MAXimum)

   No.   Row name        Activity     Lower bound   Upper bound
------ ------------    ------------- ------------- -------------
     1 budget_0                    6                          20

   No. Column name       Activity     Lower bound   Upper bound
------ ------------    ------------- ------------- -------------
     1 x_0_0        *              1             0             1
     4 x_2_1
                    *              2             0         2e+06

Integer feasibility conditions:
"""
RAW = "c Problem:\nc\ns mip 4 6 o 16\ni 1 6\nj 1 1\nj 2 0\nj 3 0\nj 4 2\nj 5 0\nj 6 7\ne o f\n"
CPLEX = """<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header problemName="m.lp" objectiveValue="16" solutionStatusString="integer optimal solution" primalFeasible="1"/>
 <linearConstraints>
  <constraint name="budget_0" index="0" slack="14"/>
 </linearConstraints>
 <variables>
  <variable name="x_0_0" index="0" value="1"/>
  <variable name="x_0_1" index="1" value="-0"/>
  <variable name="x_2_1" index="3" value="2"/>
 </variables>
</CPLEXSolution>
"""
PRETTY = """Columns
    Index Status        Lower        Upper       Primal         Dual  Type        Name
        0                   0            1            1               Integer     x_0_0
        3                   0        2e+06            2               Integer     x_2_1
Rows
"""
ONE = CPLEX.partition("\n")[2]
FILES = {
    "CBC": CBC,
    "CBC, stopped early": CBC.replace("Optimal", "Stopped on time").replace("      3", "**    3"),
    "GLPK's report": REPORT,
    "GLPK's report, stopped early": REPORT.replace("OPTIMAL", "NON-OPTIMAL"),
    "GLPK's raw form": RAW,
    "GLPK's raw form of a basis": "s bas 4 4 f f 16\nj 1 u 1 6\nj 2 l 0 0\nj 3 l 0 0\nj 4 b 2 0\ne o f\n",
    "CPLEX": CPLEX,
    "CPLEX, in a list of one": f'<CPLEXSolutions version="1.2">\n{ONE}</CPLEXSolutions>',
    "HiGHS's pretty form": PRETTY,
}


@pytest.mark.parametrize("text", FILES.values(), ids=FILES)
def test_a_solution_file_is_read_however_it_was_saved(write, text):
    for content in text.encode(), text.replace("\n", "\r\n").encode("utf-8-sig"), f"\n{text}\n".encode("utf-16"):
        assert bcap.load_allocation(SMALL, write("answer", content)) == [("b0", "i0", 1), ("b2", "i1", 2)]


BAD = [
    (CBC.replace("Optimal", "Integer infeasible"), "line 1: the solver found no solution: 'Integer infeasible'"),
    (CBC.replace("Optimal", "Stopped on time (no integer solution - continuous used)"), "found no solution"),
    (CBC[: CBC.index("2     5") + 1], "line 3: expected an index, a name, a value and a cost"),
    (CBC.replace("x_2_1", "x_1_1"), "line 3: 'x_1_1' is no variable"),
    (REPORT.replace("OPTIMAL", "UNDEFINED"), "line 5: the solver found no solution"),
    (REPORT[: REPORT.index("     4 x")], "cut short"),
    (REPORT[: REPORT.index("   No. Column")], "cut short"),
    (RAW.replace(" o 16", " n 0"), "line 3: the solver found no solution"),
    (RAW.replace("4 6", "4 7"), "line 3: this auction's exported model does not have 7 columns"),
    (RAW.replace("j 4 2", "j 9 2"), "line 8: '9' is no variable"),
    (RAW.replace("j 4 2", "j"), "line 8: expected a variable and its value"),
    (RAW.removesuffix("e o f\n"), "cut short"),
    (CPLEX[:-30], "damaged or cut short"),
    (CPLEX.replace('primalFeasible="1"', 'primalFeasible="0"'), "line 3: the solver found no solution"),
    (CPLEX.replace(' value="2"', ""), "line 10: expected a variable and its value"),
    ('<CPLEXSolution version="1.2"/>', "found no solution"),
    (f'<CPLEXSolutions version="1.2">\n{ONE}{ONE}</CPLEXSolutions>', "line 13: a second solution begins"),
    (PRETTY.replace("            2   ", "  1.23456e+06   "), "line 4: 1.23456e+06 may have been rounded"),
    (PRETTY.replace("            2   ", "        1e+06   "), "keeps only 6 digits; use its raw form"),
]


@pytest.mark.parametrize(("text", "message"), BAD, ids=range(len(BAD)))
def test_a_file_without_a_whole_solution_is_refused_with_the_cause(write, text, message):
    with pytest.raises(bcap.InputError) as refusal:
        bcap.load_allocation(SMALL, write("answer.sol", text))
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "quantity"), [("999999", 999_999), ("1234564", 1_234_564), ("1.234564e+06", 1_234_564)]
)
def test_a_value_that_shows_its_last_digit_is_read(write, text, quantity):
    path = write("answer.sol", PRETTY.replace("            2   ", f" {text} "))
    assert bcap.load_allocation(SMALL, path)[1].quantity == quantity


def test_cbcs_file_certifies_against_a_table_of_bids(cli, write):
    bids = write("bids.csv", "Bidder,Item,Bid,Budget\nann,tent,6,20\nann,stove,4,20\nbob,tent,5,20\nbob,stove,5,20\n")
    answer = write("bids.cbc", "Optimal - objective value 11.0\n  0 x_0_0  1  6\n  1 x_0_1  0  4\n  3 x_1_1  1  5\n")
    assert json.loads(cli("certify", bids, answer, "--json").out)["revenue"] == "11"


def test_a_table_under_a_title_like_a_solvers_is_still_a_table(write):
    path = write("awards.csv", "Problem: who gets the tent\nbidder,item,quantity\nb0,i0,1\n")
    assert list(bcap.load_allocation(SMALL, path)) == [("b0", "i0", 1)]
