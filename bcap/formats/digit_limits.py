"""How long a certificate's numbers may be.

Putting a fraction in lowest terms takes quadratic time, so one of a million digits must be refused unread. But no
fixed limit will do, because true numbers grow with the auction. They cannot grow unseen, though: LP1's basis is a
forest with at most one cycle in each tree, and a long number leaves the numbers that it was made from in the file.
"""

import re
from fractions import Fraction
from functools import cached_property
from math import isqrt, lcm

from bcap.formats.numbers import MAX_DIGITS, read_number

# Enough for a grid, a whole quantity, or a sum of money on the grid, many times over. It is read in milliseconds.
FREE_DIGITS = 20 * MAX_DIGITS
_LONG = 10**FREE_DIGITS


class DigitLimits:
    """Readers for the numbers of the certificate in `text`.

    Without a grid, each budget and price may bring a denominator of its own. The certificate's bidders and awards
    stand for `listed` of them, and the auction can have `possible` more. With a grid, both are 0.
    """

    def __init__(self, text: str, listed: int, possible: int) -> None:
        self.text, self.listed, self.possible = text, listed, possible
        # Along a path or round a cycle, a number gains at most 2 * MAX_DIGITS digits from one vertex to the next.
        # So one of n digits has neighbours that fill n^2 / (4 * MAX_DIGITS) characters. This allows twice that.
        self.by_steps = FREE_DIGITS + isqrt(8 * MAX_DIGITS * len(text))

    def dual(self, value: object) -> Fraction:
        """A product of ratios of prices, along a path."""
        return read_number(value, self.by_steps)

    def sum(self, value: object) -> Fraction:
        """An amount in LP1, or a sum of money, whose denominator is made of those of its terms."""
        return read_number(value, self._limit(value))

    def leaf_bound(self, value: object) -> Fraction:
        """Its terms include bids that are listed nowhere."""
        return read_number(value, self._limit(value) + MAX_DIGITS * self.possible)

    def _limit(self, value: object) -> int:
        return self._by_terms if isinstance(value, str) and len(value) > self.by_steps else self.by_steps

    @cached_property
    def _by_terms(self) -> int:
        """Each denominator that is within the limit raises it, by what it adds to the common denominator."""
        common = 1  # of the short ones, for which the limit has FREE_DIGITS more from the start
        limit = self.by_steps + MAX_DIGITS * self.listed + FREE_DIGITS
        for digits in sorted(set(re.findall(r"/\s*([1-9][0-9]*)", self.text)), key=lambda d: (len(d), d)):
            if len(digits) > limit:
                break
            if len(digits) <= FREE_DIGITS and (wider := lcm(common, read_number(digits).numerator)) < _LONG:
                common = wider
            else:  # too long to work out quickly, so it counts in full
                limit += len(digits)
        return limit
