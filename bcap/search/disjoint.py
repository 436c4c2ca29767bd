"""Disjoint sets, for growing a forest one edge at a time."""


class DisjointSets:
    def __init__(self, size: int) -> None:
        self.leader = list(range(size))

    def join(self, one: int, other: int) -> bool:
        """Merge two sets. False if they were one already, so that an edge would close a cycle."""
        leader = self.leader
        while leader[one] != one:
            leader[one] = leader[leader[one]]
            one = leader[one]
        while leader[other] != other:
            leader[other] = leader[leader[other]]
            other = leader[other]
        leader[one] = other
        return one != other
