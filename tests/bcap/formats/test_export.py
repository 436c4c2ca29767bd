"""Models and proofs for other programs, and their solutions coming back."""

import json
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest

import bcap
from tests.conftest import EXAMPLES

ESTATE = EXAMPLES / "estate.json"
HOSTILE = "a\nEnd\r* \\ % é" + "x" * 500
THIRDS = bcap.make_auction(
    {HOSTILE: "5/3", "idle": 1}, {HOSTILE: {"Bounds": "2/3", "e1": "0.75"}}, {"Bounds": 2, "unwanted": 1}
)

HIGHS = """
import highspy, sys
solver = highspy.Highs()
solver.setOptionValue("output_flag", False)
assert solver.readModel(sys.argv[1]) == highspy.HighsStatus.kOk
solver.run()
for style in range(5):
    solver.writeSolution(f"style{style}.sol", style)
print(solver.getObjectiveValue())
"""


def highs(model):
    """HiGHS and OR-Tools cannot share a process."""
    return float(subprocess.run([sys.executable, "-c", HIGHS, model], capture_output=True, check=True).stdout)


@pytest.mark.parametrize("form", ["lp", "mps"])
def test_real_highs_solves_the_model_and_each_of_its_solution_files_certifies(cli, form):
    assert cli("export", ESTATE, "--to", form, "-o", f"m.{form}").status == 0
    assert highs(f"m.{form}") == pytest.approx(269)
    for style in range(5):
        assert json.loads(cli("certify", ESTATE, f"style{style}.sol", "--json").out)["revenue"] == "269"


@pytest.mark.parametrize("form", ["lp", "mps"])
def test_the_relaxation_has_lp1s_value_and_its_solution_is_no_allocation(cli, form):
    cli("export", ESTATE, "--to", form, "--relaxed", "-o", f"m.{form}")
    assert highs(f"m.{form}") == pytest.approx(38407 / 140)
    for style in 0, 1:
        status, _, err = cli("certify", ESTATE, f"style{style}.sol")
        assert (status, "not a whole number" in err) == (1, True)


@pytest.mark.parametrize("form", ["lp", "mps"])
def test_thirds_are_scaled_away_and_names_cannot_break_the_model(tmp_path, monkeypatch, form):
    monkeypatch.chdir(tmp_path)
    bcap.export(THIRDS, form, f"m.{form}")
    text = (tmp_path / f"m.{form}").read_text("ascii")
    assert "revenue times 3." in text
    assert max(map(len, text.splitlines())) < 200
    assert highs(f"m.{form}") == pytest.approx(5)


@pytest.mark.parametrize(
    ("form", "flags", "value"), [("lp", [], 3), ("mps", ["--minimize"], -3), ("lp", ["--relaxed"], 5)]
)
def test_without_discounts_no_budget_is_exceeded_and_a_bid_above_it_is_dropped(cli, form, flags, value):
    bcap.save_auction(bcap.make_auction({"a": 5}, {"a": {"x": 3, "y": f"{10**30}/7"}}, {"x": 2}), "a.json")
    status, _, err = cli("export", "a.json", "--no-discounts", "--to", form, *flags, "-o", f"m.{form}")
    assert (status, err) == (0, "")
    assert highs(f"m.{form}") == pytest.approx(value)


def test_a_coefficient_that_highs_refuses_gets_a_note(cli):
    for top, is_refused in (10**15 - 3, False), (10**15, True):
        bcap.save_auction(bcap.make_auction({"a": 10**15}, {"a": {"x": f"{top}/3"}}), "a.json")
        status, _, err = cli("export", "a.json", "--to", "lp", "-o", "m.lp")
        assert (status, f"coefficient of {top}, once money is multiplied by 3" in err) == (0, is_refused)
    with pytest.raises(subprocess.CalledProcessError):
        highs("m.lp")


def test_an_mps_file_that_maximises_says_which_solvers_need_the_other_kind(cli):
    _, text, err = cli("export", ESTATE, "--to", "mps")
    assert ("OBJSENSE\n    MAX\n" in text, "for them, add --minimize" in err) == (True, True)
    _, text, err = cli("export", ESTATE, "--to", "mps", "--minimize")
    assert ("OBJSENSE" in text, "the revenue times -1." in text, err) == (False, True, "")
    status, _, err = cli("export", ESTATE, "--to", "vipr", "--minimize")
    assert (status, "--minimize goes with lp and mps" in err) == (2, True)


COQ_NAMES = {
    **dict.fromkeys(
        ["my-proof.v", "2024.v", "a.b.v", "a b.v", "proof", "proof.V", "p.txt", ".v", "'a.v", "a².v"], False
    ),
    **dict.fromkeys(["Estate.v", "_a1'.v", "é.v", "拍卖.v", "my-folder/a.v"], True),
}


@pytest.mark.parametrize(("name", "is_taken"), COQ_NAMES.items())
def test_a_name_that_coqc_will_not_take_is_refused(cli, tmp_path, name, is_taken):
    (tmp_path / "my-folder").mkdir()
    status, _, err = cli("export", EXAMPLES / "estate.json", "--to", "coq", "-o", name)
    assert (status, "coqc will not take" in err, (tmp_path / name).exists()) == (
        2 * (not is_taken),
        not is_taken,
        is_taken,
    )


@pytest.mark.coq
def test_coqc_takes_just_those_names(tmp_path):
    (tmp_path / "my-folder").mkdir()
    for name, is_taken in COQ_NAMES.items():
        (tmp_path / name).write_text("Definition one := 1.")
        assert (subprocess.run(["coqc", name], cwd=tmp_path, capture_output=True).returncode == 0) == is_taken, name


def test_no_digit_is_lost(cli):
    bcap.save_auction(bcap.make_auction({"a": "41.900000000000006"}, {"a": {"x": "1e-40"}}), "a.json")
    model = cli("export", "a.json", "--to", "lp").out
    assert "<= 41.900000000000006\n" in model
    assert f"+ 0.{'0' * 39}1 x_0_0" in model


SOLUTIONS = {
    "SCIP": "solution status: optimal solution found\nobjective value:   95\n"
    "x_0_0   1 \t(obj:70)\nx_0_4  1.9999999 \t(obj:12.5)\n",
    "Gurobi": "# Solution for model auction\r\n# Objective value = 95\r\n"
    "x_0_0 1\r\nx_0_1 -1e-09\r\nx_0_4 2\r\nd_0 0.5\r\n",
    "bare": "x_0_0 1.0000009\nx_0_4 2e0",
}


@pytest.mark.parametrize("text", SOLUTIONS.values(), ids=SOLUTIONS)
def test_nearly_whole_values_are_rounded_aloud_and_then_checked_exactly(cli, write, text):
    status, out, err = cli("certify", ESTATE, write("answer.sol", text), "--json")
    assert (status, json.loads(out)["revenue"]) == (0, "95")
    assert "within 1e-6 of an integer were rounded to it (1 of them)" in err


@pytest.mark.parametrize(
    ("text", "status", "message"),
    [
        ("x_0_0 0.99999", 1, "not a whole number"),
        ("x_0_0 1\nx_3_0 0.9999999", 1, "'orchard' is oversold"),
        ("x_0_0 1\nx_9_9 1", 2, "line 2: 'x_9_9' is no variable"),
        ("x_0_0 1\nx_0_1", 2, "line 2: expected a variable and its value"),
        ("solution status: infeasible\nno solution available", 2, "found no solution"),
        ("Model status\nInfeasible\n\n# Primal solution values\nNone\n", 2, "found no solution"),
        ("Model status\nOptimal\n# Columns 16\nx_0_0 1\n", 2, "16 values are declared, but the file ends after 1"),
    ],
)
def test_a_bad_solution_file_is_refused(cli, write, text, status, message):
    outcome = cli("certify", ESTATE, write("answer.sol", text))
    assert (outcome.status, message in outcome.err) == (status, True)


@pytest.mark.parametrize("words", [["export", "--to", "vipr"], ["export", "--to", "coq"], ["report"]])
def test_a_false_certificate_is_not_exported(cli, tmp_path, words):
    bcap.save_certificate(replace(bcap.solve(ESTATE).certificate, upper_bound=Fraction(269)), "c.json")
    assert cli(*words, ESTATE, "--certificate", "c.json", "-o", "out.v").status == 1
    assert not (tmp_path / "out.v").exists()
