"""How a command ends: its exit status, and one line that says why."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from bcap.installation import what_to_install
from reference.errors import InputError

FALSE = 1  # a certificate, an allocation or an invariant; never anything else
BAD_INPUT = 2  # or bad usage, or a missing dependency
FAILED = 3  # bcap or the machine, which says nothing about the input
INTERRUPTED, READER_LEFT, TERMINATED = 130, 141, 143  # as a shell reports SIGINT, SIGPIPE and SIGTERM

TRACEBACK = "BCAP_TRACEBACK"
_OF_WRITING = errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EBADF
_OF_THE_MACHINE = errno.ENOMEM, errno.EMFILE, errno.ENFILE, errno.EAGAIN


def ended_by(error: BaseException) -> int:
    """Report an error that is no verdict, and return the status for it."""
    if os.environ.get(TRACEBACK, "0") not in ("", "0"):
        sys.excepthook(type(error), error, error.__traceback__)
    # The frames hold whatever filled the memory.
    error.__traceback__ = error.__context__ = error.__cause__ = None
    if isinstance(error, InputError):
        return say(BAD_INPUT, f"error: {error}")
    if isinstance(error, KeyboardInterrupt):
        return say(INTERRUPTED, "interrupted")
    if isinstance(error, BrokenPipeError):  # the reader, such as `head`, has had enough
        _discard(sys.stdout)
        _discard(sys.stderr)
        return READER_LEFT
    if isinstance(error, OSError) and error.filename and error.errno not in _OF_THE_MACHINE:
        return say(BAD_INPUT, f"error: {error.filename}: {error.strerror}")
    if isinstance(error, OSError) and error.errno in _OF_WRITING:
        _discard(sys.stdout)
        return say(BAD_INPUT, f"error: standard output: {error.strerror}")
    if remedy := what_to_install(error):
        return say(BAD_INPUT, f"error: {remedy}")
    advice = f"This is no verdict on the input. For a bug report, {TRACEBACK}=1 shows the traceback."
    return say(FAILED, f"failed: {_cause(error)}. {advice}")


def _cause(error: BaseException) -> str:
    if isinstance(error, MemoryError):
        return "out of memory"
    # Libraries put pages of advice into an ImportError, with the cause last.
    detail = str(error).strip().rpartition("\n")[2].rstrip(".")[:300]
    return f"{type(error).__name__}: {detail}" if detail else type(error).__name__


@contextmanager
def catching_native_exit() -> Iterator[None]:
    """When OpenBLAS finds no memory as NumPy loads, it calls C's exit(1), which Python never sees.

    So hook that exit. Only glibc is known to let the hook be removed, as it must be before Python shuts down.
    """
    try:
        import ctypes

        libc = ctypes.CDLL("libc.so.6")
        add, run_and_remove = libc["__cxa_atexit"], libc["__cxa_finalize"]
        libc["gnu_get_libc_version"]
    except (ImportError, OSError, AttributeError):
        libc = None
    if libc is None:
        yield
        return

    def on_exit(_: object) -> None:
        if is_running:
            os._exit(say(FAILED, "failed: a library ended the run. This is no verdict on the input."))

    is_running, hook = True, ctypes.CFUNCTYPE(None, ctypes.c_void_p)(on_exit)
    add(hook, None, hook)  # the last is the key under which it is removed
    try:
        yield
    finally:
        is_running = False
        run_and_remove(hook)


def say(status: int, message: str) -> int:
    """The status stands even where the message cannot be written."""
    try:
        print(f"bcap: {message}", file=sys.stderr, flush=True)
    except (OSError, MemoryError):
        _discard(sys.stderr)
    return status


def _discard(stream: TextIO) -> None:
    """Python flushes once more as it exits, and if that failed it would complain and change the status."""
    with suppress(OSError):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
