import ast
import subprocess
import sys

import pytest

from tests.conftest import EXAMPLES, ROOT

PACKAGES = {"bcap", "reductions", "reference", "verification"}


def nodes(*patterns):
    paths = [path for pattern in patterns for path in ROOT.glob(pattern)]
    assert paths
    return [node for path in paths for node in ast.walk(ast.parse(path.read_text()))]


def imports(*patterns):
    """What the files import, apart from the standard library."""
    modules = {node.module for node in nodes(*patterns) if isinstance(node, ast.ImportFrom)}
    modules |= {alias.name for node in nodes(*patterns) if isinstance(node, ast.Import) for alias in node.names}
    return {module for module in modules if module.split(".")[0] not in sys.stdlib_module_names}


def packages(modules):
    return {module.split(".")[0] for module in modules}


def test_reference_imports_only_itself_and_flint():
    assert packages(imports("reference/**/*.py")) == {"reference", "flint"}


def test_nothing_imports_bcap():
    assert "bcap" not in packages(imports("reference/**/*.py", "verification/**/*.py", "reductions/*.py"))


def test_the_checker_needs_only_the_standard_library():
    files = "verification/checker.py", "verification/certificate.py", "verification/numerals.py"
    outside = {name for name in imports(*files, "verification/rules/*.py") if not name.startswith("verification.rules")}
    assert outside == {"verification.certificate", "verification.numerals"}


def test_the_monitor_shares_no_code_with_the_solver():
    assert packages(imports("verification/monitor.py", "verification/residual.py")) == {"verification", "flint"}


@pytest.mark.parametrize("pattern", ["reference/**/*.py", "verification/checker.py", "verification/monitor.py"])
def test_the_exact_code_holds_no_float(pattern):
    for node in nodes(pattern):
        assert not (isinstance(node, ast.Constant) and isinstance(node.value, float))
        assert not (isinstance(node, ast.Name) and node.id in ("float", "sqrt", "inf"))


def test_no_check_is_an_assert_that_optimisation_would_remove():
    assert not any(isinstance(node, ast.Assert) for node in nodes(*(f"{package}/**/*.py" for package in PACKAGES)))


def loaded_by(*words):
    script = "import sys; from bcap.cli import main; main(sys.argv[1:]); print(*sys.modules, file=sys.stderr)"
    run = subprocess.run([sys.executable, "-c", script, *words], capture_output=True, text=True, check=True, cwd=ROOT)
    return set(run.stderr.split())


def test_a_small_solve_loads_no_slow_library_and_a_check_loads_no_solver(tmp_path):
    solving = loaded_by("solve", EXAMPLES / "estate.json", "-o", tmp_path / "c.json")
    assert "reference.lp.simplex" in solving
    assert not solving & {"numpy", "ortools", "sympy", "pysat", "jinja2", "openpyxl"}
    checking = loaded_by("check", EXAMPLES / "estate.json", tmp_path / "c.json")
    assert "verification.checker" in checking
    assert not checking & {"flint", "reference.program", "reference.lp.simplex"}
