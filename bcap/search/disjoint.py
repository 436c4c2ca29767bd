"""Disjoint sets, for growing a forest one edge at a time."""

from collections.abc import Sequence


class DisjointSets:
    def __init__(self, size: int) -> None:
        self.leader = list(range(size))

    def join(self, one: int, other: int) -> bool:
        """Merge two sets. False if they were one already, so that an edge would close a cycle."""
        one, other = self.find(one), self.find(other)
        self.leader[one] = other
        return one != other

    def groups(self, members: Sequence[int]) -> list[list[int]]:
        """`members[k]` for each k, a list for each set."""
        groups: dict[int, list[int]] = {}
        for k, member in enumerate(members):
            groups.setdefault(self.find(k), []).append(member)
        return list(groups.values())

    def find(self, member: int) -> int:
        leader = self.leader
        while leader[member] != member:
            leader[member] = leader[leader[member]]
            member = leader[member]
        return member
