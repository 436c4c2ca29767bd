"""The border between `Fraction`, which users see, and FLINT's faster `fmpq`, which the algorithms use."""

from collections.abc import Iterable
from fractions import Fraction

from flint import fmpq

ZERO = fmpq(0)
ONE = fmpq(1)


def to_fmpq(values: Iterable[Fraction | int]) -> list[fmpq]:
    """Convert a column. Equal values share one object, which saves most of the time and memory."""
    ratios = [value.as_integer_ratio() for value in values]
    shared = {ratio: fmpq(*ratio) for ratio in set(ratios)}
    return [shared[ratio] for ratio in ratios]


def to_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def is_whole(value: fmpq) -> bool:
    return value.q == 1


def fractional_part(value: fmpq) -> fmpq:
    return value - value.floor()


def total(values: Iterable[fmpq]) -> fmpq:
    """Add in pairs, so that the long common denominator appears in only the last few additions."""
    terms = list(values)
    while len(terms) > 1:
        odd = terms[-1:] if len(terms) % 2 else []
        terms = [a + b for a, b in zip(terms[::2], terms[1::2], strict=False)] + odd
    return terms[0] if terms else ZERO
