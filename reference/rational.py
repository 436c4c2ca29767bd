"""The border between `Fraction`, which users see, and FLINT's faster `fmpq`, which the algorithms use."""

from collections.abc import Iterable, Sequence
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


def to_fractions(values: Iterable[fmpq]) -> list[Fraction]:
    """Convert a column. As in `to_fmpq`, equal values share one object."""
    ratios = [(int(value.p), int(value.q)) for value in values]
    shared = {ratio: Fraction(*ratio) for ratio in set(ratios)}
    return [shared[ratio] for ratio in ratios]


def is_negative(value: fmpq) -> bool:
    """`value < 0`, at a third of the cost: python-flint orders rationals much more slowly than it equates."""
    return value != abs(value)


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


def to_ratios(values: Sequence[fmpq]) -> list[tuple[int, int]]:
    """Each value as (numerator, denominator). A shared object is converted once."""
    distinct = dict(zip(map(id, values), values, strict=True))
    ratios = {key: (int(value.p), int(value.q)) for key, value in distinct.items()}
    return [ratios[key] for key in map(id, values)]
