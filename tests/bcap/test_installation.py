import json
import re
import tomllib

import pytest

from bcap.installation import LIBRARIES, SIBLINGS, what_to_install
from tests.conftest import EXAMPLES, ROOT, run_python

ESTATE, CERTIFICATE = EXAMPLES / "estate.json", EXAMPLES / "estate-certificate.json"
LEAVES_A_MARK = "open(__file__ + '.ran', 'w')"
BARE = "-S"  # without site-packages, so with nothing but the standard library and this checkout


@pytest.mark.parametrize("mine", [*(f"{name}.py" for name in SIBLINGS), "verification/__init__.py"])
def test_a_users_file_that_hides_a_package_is_named_and_not_run(tmp_path, write, mine):
    (tmp_path / mine).parent.mkdir(exist_ok=True)
    write(mine, LEAVES_A_MARK)
    culprit = mine.split("/")[0]
    status, out, err = run_python("-m", "bcap", "solve", ESTATE, cwd=tmp_path)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert err.startswith(f"bcap: error: {tmp_path / culprit} hides bcap's own package")
    assert f"rename it, for instance to my_{culprit}" in err
    assert list(tmp_path.rglob("*.ran")) == []


def test_the_installed_command_exits_with_2_and_a_program_gets_an_import_error(tmp_path, write):
    hider = write("reference.py", LEAVES_A_MARK)
    (tmp_path / "bin").mkdir()
    command = write("bin/bcap", "import sys\nfrom bcap.cli import main\nsys.exit(main())")
    assert run_python(command, "--version", first_on_path=[tmp_path]).status == 2
    assert run_python("-mbcap", cwd=tmp_path).err.startswith(f"bcap: error: {hider} hides")
    (tmp_path / "my_bcap").mkdir()
    write("my_bcap/__main__.py", "")
    write("my_bcap/__init__.py", "try:\n    import bcap\nexcept ImportError as error:\n    print(error.path)")
    assert run_python("-m", "my_bcap", "bcap", cwd=tmp_path) == (0, f"{hider}\n", "")
    assert list(tmp_path.rglob("*.ran")) == []


def test_a_plain_folder_with_such_a_name_hides_nothing(tmp_path, write):
    (tmp_path / "reference").mkdir()
    write("reference/notes.py", LEAVES_A_MARK)
    assert run_python("-m", "bcap", "check", ESTATE, CERTIFICATE, cwd=tmp_path).status == 0


def test_checking_needs_no_dependency_from_the_command_line_or_the_api(write):
    assert run_python(BARE, "-m", "bcap", "check", ESTATE, CERTIFICATE).out.startswith("The certificate is verified.")
    false = write("false.json", json.dumps({**json.loads(CERTIFICATE.read_text()), "upper_bound": "268"}))
    program = """
import sys
from bcap import *
auction, true, false = sys.argv[1:]
result = check(load_auction(auction), load_certificate(true))
print(result.upper_bound, "upper bound" in repr(result))
try:
    check(auction, false)
except Rejected:
    print("rejected")
"""
    assert run_python(BARE, "-c", program, ESTATE, CERTIFICATE, false) == (0, "269 True\nrejected\n", "")


@pytest.mark.parametrize(
    ("words", "library"),
    [
        (["solve", ESTATE], "python-flint"),
        (["stress", "--jobs", 1], "tqdm"),
        (["lemmas"], "sympy"),
        (["report", ESTATE, "--certificate", CERTIFICATE, "-o", "r.html"], "jinja2|python-flint"),
    ],
)
def test_a_command_says_what_to_install(tmp_path, words, library):
    status, out, err = run_python(BARE, "-m", "bcap", *words, cwd=tmp_path)
    assert (status, out, err.count("\n"), list(tmp_path.iterdir())) == (2, "", 1, [])
    assert re.search(f"run pip install ({library}),", err)


def test_only_a_library_that_bcap_depends_on_is_named_to_pip():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert set(LIBRARIES.values()) <= {requirement.partition(">=")[0] for requirement in declared}
    assert what_to_install(ModuleNotFoundError(name="google.protobuf")).endswith("run pip install . in a clone of bcap")
    assert what_to_install(ModuleNotFoundError(name="bcap.gone")) is None
