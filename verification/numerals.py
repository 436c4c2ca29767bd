"""Exact text for numbers of any length. `str(int)` refuses long ones; `Decimal` has no such limit."""

from decimal import Decimal
from fractions import Fraction


def exact(value: Fraction | int) -> str:
    """
    >>> exact(Fraction(16, 3)), exact(13)
    ('16/3', '13')
    """
    numerator, denominator = value.as_integer_ratio()
    return _digits(numerator) if denominator == 1 else f"{_digits(numerator)}/{_digits(denominator)}"


def brief(value: object) -> str:
    """A number for a message: exact, with the middle left out if it is very long."""
    text = exact(value) if isinstance(value, Fraction | int) else str(value)
    return text if len(text) <= 80 else f"{text[:30]}...{text[-30:]} ({len(text):,} characters)"


def _digits(number: int) -> str:
    # 2,000 bits are fewer digits than the lowest limit that the interpreter can be given.
    return str(number) if number.bit_length() < 2000 else str(Decimal(number))
