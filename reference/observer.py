"""What the rounding reports. Everything is plain data: vertex numbers, bid numbers and amounts."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from flint import fmpq


class Observer(Protocol):
    def transformed(self, name: str, path: Sequence[int], money: fmpq) -> None:
        """A transformation of section 3 sent `money` along `path`."""

    def started(self, amounts: Mapping[int, fmpq]) -> None:
        """The first visit to s1, with the amount of each bid that is not 0."""

    def iterated(self, path: Sequence[int], case: int, changes: Mapping[int, fmpq]) -> None:
        """One pass of the loop: case 1 marked path[0], case 2 gave it a discount. `changes` has new amounts."""

    def finished(self, quantities: Mapping[int, int]) -> None:
        """The allocation that Fig. 1 returns."""
