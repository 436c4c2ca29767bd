import os
import unicodedata
from pathlib import Path

import pytest

from tests.conftest import EXAMPLES, run_python

ESTATE = (EXAMPLES / "estate.json").read_bytes()


@pytest.fixture
def disk_that_ignores_case(monkeypatch):
    """Looks names up as macOS does, whatever their case and the spelling of their accents."""
    stat = os.stat

    def plain(name):
        return unicodedata.normalize("NFC", name).lower()

    def lenient_stat(path, **options):
        if not isinstance(path, int) and not os.path.lexists(path):
            folder, name = os.path.split(os.path.abspath(path))
            twins = [twin for twin in os.listdir(folder) if plain(twin) == plain(name)]
            path = os.path.join(folder, twins[0]) if twins else path
        return stat(path, **options)

    monkeypatch.setattr(os, "stat", lenient_stat)


def is_refused(outcome):
    return outcome.status == 2 and "already uses that file" in outcome.err


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_is_safe_under_another_name(cli, write, link):
    link(write("a.json", ESTATE), "b.json")
    assert is_refused(cli("solve", "a.json", "-o", "b.json"))


def test_two_new_outputs_are_one_file_through_a_linked_folder(cli, write):
    os.symlink(write("a.json", ESTATE).parent, "here")
    assert is_refused(cli("solve", "a.json", "-o", "x", "--payments-csv", "here/x"))
    os.mkdir("there")
    assert cli("solve", "a.json", "-o", "x", "--payments-csv", "there/x").status == 0


@pytest.mark.usefixtures("disk_that_ignores_case")
@pytest.mark.parametrize(
    "outputs",
    [["-o", "A.JSON"], ["-o", "out", "--payments-csv", "OUT"], ["-o", "caf\xe9", "--payments-csv", "cafe\u0301"]],
)
def test_names_that_the_disk_confuses_are_one_file(cli, write, outputs):
    path = write("a.json", ESTATE)
    assert is_refused(cli("solve", "a.json", *outputs))
    assert (os.listdir(), path.read_bytes()) == (["a.json"], ESTATE)


def test_names_that_the_disk_tells_apart_are_two_files(cli, write):
    write("a.json", ESTATE)
    if Path("A.JSON").exists():
        pytest.skip("this disk ignores case")
    assert cli("solve", "a.json", "-o", "A.JSON", "--allocation-csv", "out", "--payments-csv", "OUT").status == 0
    assert sorted(os.listdir()) == ["A.JSON", "OUT", "a.json", "out"]


def test_the_file_behind_standard_input_is_safe(write):
    with (path := write("a.json", ESTATE)).open() as file:
        assert is_refused(run_python("-m", "bcap", "solve", "-", "-o", path, stdin=file))
