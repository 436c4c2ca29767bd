"""Running an outside solver so that a time limit, or Ctrl-C, really stops it."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from fractions import Fraction
from typing import TypeVar

T = TypeVar("T")


def run_interruptibly(
    solve: Callable[[], T], interrupt: Callable[[], object], time_limit: Fraction | None
) -> T:
    """Python handles signals only on the main thread, and only between calls, so the solver gets another."""
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(solve)
        try:
            wait([answer], None if time_limit is None else float(min(time_limit, threading.TIMEOUT_MAX / 2)))
        finally:
            while not answer.done():  # a request made between two of the solver's searches can be lost
                interrupt()
                wait([answer], 0.05)
        return answer.result()
