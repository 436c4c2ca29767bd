"""Finding the cycles of a graph that loses edges as they are found."""

from collections.abc import Collection, Iterator, Mapping


def cycles(graph: Mapping[int, Collection[int]]) -> Iterator[list[int]]:
    """Yield cycles, as lists of vertices, until none is left.

    The caller must delete from `graph` at least one edge of each cycle, and may change nothing else.
    """
    untried = {vertex: list(around) for vertex, around in graph.items()}
    finished: set[int] = set()  # vertices that lie on no cycle
    for start in graph:
        if start not in finished:
            yield from _search_from(start, graph, untried, finished)


def _search_from(
    start: int, graph: Mapping[int, Collection[int]], untried: dict[int, list[int]], finished: set[int]
) -> Iterator[list[int]]:
    walk, position = [start], {start: 0}
    while walk:
        here = walk[-1]
        there = _way_on(untried[here], graph[here], finished, walk[-2] if len(walk) > 1 else None)
        if there is None:
            finished.add(here)
            del position[walk.pop()]
        elif there in position:
            yield walk[position[there] :]
            while walk[-1] != there:
                del position[walk.pop()]
        else:
            position[there] = len(walk)
            walk.append(there)


def _way_on(untried: list[int], around: Collection[int], finished: set[int], back: int | None) -> int | None:
    """A live neighbour other than `back`. Dead ones are dropped for good, so each is passed over once."""
    for offset in (1, 2):
        while len(untried) >= offset and (untried[-offset] in finished or untried[-offset] not in around):
            del untried[-offset]
        if len(untried) >= offset and untried[-offset] != back:
            return untried[-offset]
    return None
