"""Running an outside solver so that a time limit, or Ctrl-C, really stops it."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from fractions import Fraction
from typing import TypeVar

T = TypeVar("T")
A_MONTH = Fraction(30 * 24 * 3600)  # every platform can wait that long


def run_interruptibly(solve: Callable[[], T], interrupt: Callable[[], object], time_limit: Fraction | None) -> T:
    """Python handles signals only on the main thread, and only between calls, so the solver gets another."""
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(solve)
        try:
            wait([answer], None if time_limit is None else float(min(time_limit, A_MONTH)))
        finally:
            while not answer.done():  # a request made between two of the solver's searches can be lost
                interrupt()
                wait([answer], 0.05)
        return answer.result()
