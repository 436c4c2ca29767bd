"""The two ways in which a check can fail."""


class Rejected(Exception):
    """The certificate does not prove what it claims, or the allocation is infeasible."""

    __module__ = "verification.checker"  # where users import it from


class TooMuchWork(Exception):
    """The certificate is refused unread, which says nothing of its truth."""
