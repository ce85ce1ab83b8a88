"""The least number of removals that closes one pair's gap, after each step of its history."""

from heapq import heappop, heappush, heappushpop

import numpy as np
from numpy.typing import NDArray

from tempfair_core.fairness.ledger import PairHistory


def final_level(history: PairHistory) -> int:
    """After the last step alone: the largest removals go first."""
    gap = history.steps.sum()
    if gap <= 0:
        return 0
    sizes = np.sort(history.steps[history.steps > 0])[::-1]
    return int(np.count_nonzero(sizes.cumsum() < gap)) + 1


def pair_levels(history: PairHistory) -> NDArray[np.int32]:
    gaps = history.gaps
    if (gaps <= history.reliefs).all():
        return (gaps > 0).astype(np.int32)
    sizes = history.steps[history.steps > 0]
    if (sizes == sizes[0]).all():
        return np.asarray(np.maximum(-(-gaps // sizes[0]), 0), dtype=np.int32)
    return np.array(_levels_by_heap(history.steps.tolist()), dtype=np.int32)


def _levels_by_heap(steps: list[int]) -> list[int]:
    """Keep the fewest, largest removals that cover the gap.

    A step that widens the gap brings a removal of its own size, so the level rises by at most
    one per step and the heap work is constant on average.
    """
    removed: list[int] = []  # smallest on top
    spare: list[int] = []  # negated, so the largest is on top
    uncovered = 0
    levels = []
    for step in steps:
        uncovered += step
        if step > 0:
            smallest = heappushpop(removed, step)
            uncovered -= step - smallest
            if uncovered > 0:
                largest = -heappushpop(spare, -smallest)
                heappush(removed, largest)
                uncovered -= largest
            else:
                heappush(spare, -smallest)
        while removed and uncovered + removed[0] <= 0:
            smallest = heappop(removed)
            uncovered += smallest
            heappush(spare, -smallest)
        levels.append(len(removed))
    return levels
