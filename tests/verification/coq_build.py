"""Builds every file of the Coq development, once for all the tests that need it.

The build is kept in build/coq. A file is compiled again when it, a file that it rests on, or Coq has changed.
"""

import fcntl
import re
import subprocess
from functools import cache
from hashlib import sha256
from pathlib import Path

from tests.conftest import ROOT

SOURCES = ROOT / "verification" / "coq"
BUILD = ROOT / "build" / "coq"
CLOSED = "Closed under the global context"
PATIENCE = 900  # seconds for one file: a proof search that runs away fails the test instead of hanging it


def output_of(folder, *command):
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=PATIENCE)
    assert run.returncode == 0, f"{' '.join(command)}\n{run.stdout}{run.stderr}"
    return run.stdout


def modules(sources=SOURCES):
    """Every module, each after those that it requires."""
    files = sorted(path.name for path in sources.glob("*.v"))
    return [Path(name).stem for name in output_of(sources, "coqdep", "-Q", ".", "Bcap", "-sort", *files).split()]


def build(sources, folder):
    """Bring `folder` up to date with `sources`, and return the modules that had to be compiled."""
    order, version = modules(sources), output_of(sources, "coqc", "--version")
    for path in folder.glob("*.vo"):
        if path.stem not in order:
            path.unlink()
    digests, compiled = {}, []
    for module in order:
        text = (sources / f"{module}.v").read_bytes()
        required = re.findall(r"(\w+)\.vo\b", output_of(sources, "coqdep", "-Q", ".", "Bcap", f"{module}.v"))
        digests[module] = sha256(repr((version, text, [digests.get(name) for name in required])).encode()).hexdigest()
        stamp = folder / f"{module}.digest"
        if not (stamp.exists() and stamp.read_text() == digests[module] and (folder / f"{module}.vo").exists()):
            stamp.unlink(missing_ok=True)
            (folder / f"{module}.v").write_bytes(text)
            output_of(folder, "coqc", "-Q", ".", "Bcap", f"{module}.v")
            stamp.write_text(digests[module])
            compiled.append(module)
    return compiled


@cache
def built():
    """The folder that holds the compiled development."""
    BUILD.mkdir(parents=True, exist_ok=True)
    with (BUILD / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        build(SOURCES, BUILD)
    return BUILD


def coqc(folder, name, text=None, library=None):
    """Compile `folder`/`name`.v, first writing `text` to it if given. It may say `From Bcap Require`."""
    if text is not None:
        (folder / f"{name}.v").write_text(text)
    command = ["coqc", "-Q", library or built(), "Bcap", f"{name}.v"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=PATIENCE)


def assumptions(folder, names, library=None):
    """All that the modules `names` declare, as Coq lists it, and Coq's account of what any of that assumes."""
    header = f"From Bcap Require {' '.join(names)}.\n"
    inside = " ".join(f"Bcap.{name}" for name in names)
    listing = coqc(folder, "Listing", f"{header}Set Search Output Name Only.\nSearch _ inside {inside}.\n", library)
    assert listing.returncode == 0, listing.stderr
    declared = listing.stdout.split()
    # One term that mentions everything, so that Coq walks each proof once.
    mentions = "".join(f"  let _ := @{name} in\n" for name in declared)
    run = coqc(folder, "Assumed", f"{header}Definition all :=\n{mentions}  tt.\nPrint Assumptions all.\n", library)
    assert run.returncode == 0, run.stderr
    return declared, run.stdout.strip()
