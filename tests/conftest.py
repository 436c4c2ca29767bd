import io
import os
import signal
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from bcap.cli import main

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
DATA = ROOT.parent / "shared" / "data"

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=150, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

needs_public_data = pytest.mark.skipif(not DATA.is_dir(), reason="the public data sets are not beside this checkout")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


def run_python(*words, first_on_path=(), **options):
    """Runs a new interpreter that can import this checkout."""
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, [*first_on_path, ROOT]))}
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": environment, **options}
    done = subprocess.run([sys.executable, *map(str, words)], text=True, timeout=600, **options)
    return Outcome(done.returncode, done.stdout, done.stderr)


@pytest.fixture(autouse=True, scope="session")
def default_ctrl_c():
    """A test runner's worker, or a background job, may have been started with Ctrl-C ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs a bcap command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file
