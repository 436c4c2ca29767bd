"""The values x_k + delta * rate_k along a path, each worked out from the one before.

On a path of thousands of edges these are fractions of thousands of bits. Adding or multiplying two such at
random takes a long gcd. But neighbours on a path share nearly all their factors, and then the gcd ends at once.
"""

from collections.abc import Sequence

from flint import fmpq

from reference.rational import ONE, ZERO


class Line:
    """Whatever delta is, value k is offset + slope * (value k - 1). Delta itself comes before value 0.

    This is exact for any numbers, with no rate 0; only its speed depends on their being neighbours.
    """

    def __init__(self, start: Sequence[fmpq], rates: Sequence[fmpq]) -> None:
        self.start, self.rates = start, rates
        self.links: list[tuple[fmpq, fmpq]] = []  # (offset, slope)
        last_value, last_rate = ZERO, ONE
        for value, rate in zip(start, rates, strict=True):
            slope = rate / last_rate
            self.links.append((value - slope * last_value, slope))
            last_value, last_rate = value, rate

    def at(self, delta: fmpq) -> list[fmpq]:
        value = delta
        return [value := offset + slope * value for offset, slope in self.links]

    def reaching(self, position: int, value: fmpq) -> fmpq:
        """The delta at which one of the values is `value`."""
        return (value - self.start[position]) / self.rates[position]

    def until_whole(self, limit: fmpq) -> fmpq:
        """The largest delta, up to `limit`, that takes no value past a whole number.

        A value that would pass one is held there. That lowers delta, so those before it stay in range.
        """
        value, stop = limit, None
        for position, (offset, slope) in enumerate(self.links):
            value = offset + slope * value
            floor, reached = self.start[position].floor(), value.floor()
            if reached != floor:
                value = fmpq(floor + 1 if reached > floor else floor)
                stop = position, value
        return limit if stop is None else self.reaching(*stop)
