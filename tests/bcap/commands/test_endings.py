"""Status 1 is only for something false."""

import errno
import os
import platform
from functools import partial

import pytest

from tests.conftest import EXAMPLES, run_python

CHECK = "check", EXAMPLES / "estate.json", EXAMPLES / "estate-certificate.json"
needs_a_full_disk = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="this system has no /dev/full")


class Panic(BaseException):
    pass


def raising(error):
    def fail(*_):
        raise error

    return fail


@pytest.mark.parametrize("place", ["verification.checker.check", "bcap.commands.usage.import_module"])
@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (MemoryError(), "out of memory"),
        (KeyError("ann"), "KeyError: 'ann'"),
        (RecursionError(), "RecursionError"),
        (Panic("index out of bounds"), "Panic: index out of bounds"),
        (OSError(errno.EMFILE, "Too many open files", "a.so"), "Too many open files"),
        (ImportError("Much advice.\n\nfailed to map segment\n", name="numpy"), "ImportError: failed to map segment"),
        (ModuleNotFoundError("No module named '_lzma'", name="_lzma"), "_lzma"),
    ],
)
def test_a_failure_gets_status_3_and_one_line(cli, monkeypatch, place, error, cause):
    monkeypatch.delenv("BCAP_TRACEBACK", raising=False)
    monkeypatch.setattr(place, raising(error))
    status, out, err = cli(*CHECK, "--json")
    assert (status, out, err.count("\n"), cause in err, "BCAP_TRACEBACK=1" in err) == (3, "", 1, True, True)


def test_the_traceback_can_be_had_for_a_report(cli, monkeypatch):
    monkeypatch.setenv("BCAP_TRACEBACK", "1")
    monkeypatch.setattr("verification.checker.check", raising(KeyError("ann")))
    status, _, err = cli(*CHECK)
    assert (status, err.startswith("Traceback"), "in fail" in err) == (3, True, True)


@pytest.mark.skipif(not os.path.exists("/proc/self/status"), reason="only Linux enforces a cap on memory")
def test_really_running_out_of_memory_gets_status_3(write):
    import resource

    cap = partial(resource.setrlimit, resource.RLIMIT_AS, (2**27, 2**27))
    hungry = write("c.json", "[" + "[]," * 5_000_000 + "[]]")
    status, _, err = run_python("-m", "bcap", *CHECK[:2], hungry, preexec_fn=cap)
    assert (status, err.count("\n"), err.startswith("bcap: failed: out of memory")) == (3, 1, True)


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="only glibc's exit is hooked")
def test_a_library_that_exits_with_1_as_openblas_does_gets_status_3():
    program = """
import ctypes, sys, bcap.cli, verification.checker
verification.checker.check = lambda *_: ctypes.CDLL(None).exit(1)
sys.exit(bcap.cli.main())
"""
    status, _, err = run_python("-c", program, *CHECK)
    assert (status, err.startswith("bcap: failed: a library ended the run")) == (3, True)


@needs_a_full_disk
def test_a_stream_that_cannot_be_written_is_no_verdict():
    with open("/dev/full", "w") as full:
        status, _, err = run_python("-m", "bcap", *CHECK, stdout=full)
        assert (status, err) == (2, "bcap: error: standard output: No space left on device\n")
        assert run_python("-m", "bcap", *CHECK[:2], "absent.json", stderr=full).status == 2
    assert run_python("-m", "bcap", *CHECK, preexec_fn=partial(os.close, 1)) == (0, "", "")
