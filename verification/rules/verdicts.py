"""The two ways in which a check can fail, and the limit on the work that a certificate may ask for."""

# Work is counted in steps, of which Python does a few million a second. docs/formats.md states these limits.
FREE_STEPS = 10_000_000
STEPS_PER_BID = 200
STEPS_PER_ENTRY = 5_000  # for each node of the tree that has been read, and each dual or name that it lists
STEPS_PER_BUNDLE = 1_000_000
WORD_BITS = 1024  # a step on longer numbers counts as several


class Rejected(Exception):
    """The certificate does not prove what it claims, or the allocation is infeasible."""

    __module__ = "verification.checker"  # where users import it from


class TooMuchWork(Exception):
    """The certificate is refused unread, which says nothing of its truth."""


class Allowance:
    """It grows as the tree is read, so a certificate that asks too much is stopped soon after it begins to."""

    def __init__(self, bids: int) -> None:
        self.is_enforced = True
        self.left = FREE_STEPS + STEPS_PER_BID * bids

    def earn(self, entries: int) -> None:
        self.left += STEPS_PER_ENTRY * entries

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0 and self.is_enforced:
            raise TooMuchWork("the tree asks for more work than the limit for a certificate of its length")
