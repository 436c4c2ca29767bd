"""An option in a message is spelt as its reader would type it: `--decimal comma`, or `decimal='comma'`.

This lives beside `errors`, so that every package that refuses input can give advice.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_flags: ContextVar[dict[str, str] | None] = ContextVar("flags", default=None)


@contextmanager
def spelt_as_flags(**irregular: str) -> Iterator[None]:
    """For a command. `irregular` holds the flags that are not just their keyword with hyphens."""
    token = _flags.set({**(_flags.get() or {}), **irregular})
    try:
        yield
    finally:
        _flags.reset(token)


def option(keyword: str, value: str | bool | dict[str, str] | None = None) -> str:
    """
    >>> option("encoding"), option("strict", True), option("columns", {"price": "CPC"})
    ('encoding=', 'strict=True', "columns={'price': 'CPC'}")
    >>> with spelt_as_flags(columns="--column"):
    ...     option("time_limit"), option("strict", True), option("columns", {"price": "CPC"})
    ('--time-limit', '--strict', '--column price=CPC')
    """
    if (flags := _flags.get()) is None:
        return f"{keyword}={'' if value is None else repr(value)}"
    flag = flags.get(keyword) or f"--{'no-' if value is False else ''}{keyword.replace('_', '-')}"
    if isinstance(value, dict):
        return " ".join(f"{flag} {key}={text}" for key, text in value.items())
    return f"{flag} {value}" if isinstance(value, str) else flag
