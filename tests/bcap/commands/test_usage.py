"""First contact: help, its examples, guesses at what was meant, and the example files."""

import json
import shlex

import pytest

from bcap.cli import COMMANDS
from bcap.commands.usage import EXAMPLES as SHOWN
from tests.conftest import EXAMPLES


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_shows_examples_that_work_in_an_empty_folder(cli, monkeypatch, command):
    monkeypatch.setattr("bcap.commands.lemmas.GROUPS", [])  # they are slow, and have their own test
    status, out, _ = cli(*command.split(), "--help")
    assert (status, out.startswith(f"usage: bcap {command}")) == (0, True)
    assert SHOWN[command][-1].startswith(f"bcap {command}")
    if "'bcap examples' makes the files" in out:
        assert cli("examples").status == 0
    for line in SHOWN[command]:
        assert f"\n  {line}\n" in out
        assert cli(*shlex.split(line)[1:]).status == 0, line


def test_bcap_alone_prints_the_help_and_help_is_a_command(cli):
    assert cli() == (2, "", cli("--help").out)
    assert (cli("help"), cli("help", "check")) == (cli("--help"), cli("check", "--help"))


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        (["slove", "a.json"], "'slove' is not a command; did you mean 'solve'?"),
        (["Check"], "did you mean 'check'?"),
        (["verfy"], "did you mean 'check'?"),
        (["example"], "did you mean 'examples'?"),
        (["my bids.csv", "--json"], "did you mean: bcap solve 'my bids.csv' --json"),
        (["zzz"], "bcap --help lists them"),
        (["--json", "solve", "a.json"], "the command comes first, before --json"),
        (["solve", "a.json", "--metod=chord"], "did you mean --method?"),
        (["solve", "a.json", "b.json"], "unrecognized arguments: b.json"),
    ],
)
def test_a_slip_gets_advice(cli, write, words, advice):
    write("my bids.csv", "")
    status, out, err = cli(*words)
    assert (status, out, err.endswith(f"{advice}\n")) == (2, "", True), err


def test_a_formula_given_as_an_auction_is_sent_to_reduce(cli):
    status, _, err = cli("solve", EXAMPLES / "tiny.cnf")
    assert (status, "a DIMACS formula, not an auction; `reduce`" in err) == (2, True)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_examples_copies_every_file_and_overwrites_nothing(cli, tmp_path):
    folder = tmp_path / "my files" / "first"
    status, out, _ = cli("examples", "my files/first")
    assert (status, contents(folder)) == (0, contents(EXAMPLES))
    assert cli(*shlex.split(out.partition("Try: bcap")[2])).status == 0

    (folder / "estate.json").write_text("mine")
    (folder / "keywords.csv").unlink()
    (folder / "tiny.cnf").unlink()
    (folder / "tiny.cnf").symlink_to(tmp_path / "elsewhere")
    fates = json.loads(cli("examples", folder, "--json").out)["files"]
    names = "estate.json", "tiny.cnf", "keywords.csv", "estate-allocation.csv"
    assert [fates[str(folder / name)].split()[0] for name in names] == ["kept,", "kept,", "written", "already"]
    assert ((folder / "estate.json").read_text(), (tmp_path / "elsewhere").exists()) == ("mine", False)


def test_examples_refuses_a_file_for_a_folder(cli, write):
    path = write("examples", "mine")
    status, _, err = cli("examples")
    assert (status, "it is not a folder" in err, path.read_text()) == (2, True, "mine")
