"""Random instances to explore with. The same choices always give the same instance."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from tempfair_core.model.errors import InputError
from tempfair_core.model.instance import Instance, group_rounds
from tempfair_core.model.limits import check_size
from tempfair_core.model.values import Integers, Values


@dataclass(frozen=True)
class Family:
    title: str
    draw: Callable[[Generator, int, int], Integers]  # items by people


def _uniform(low: int, high: int) -> Callable[[Generator, int, int], Integers]:
    return lambda random, items, people: random.integers(low, high + 1, (items, people))


def _similar(random: Generator, items: int, people: int) -> Integers:
    sizes = random.integers(2, 11, (items, 1)) * random.choice([-1, -1, 1], (items, 1))
    return np.rint(sizes * random.uniform(0.6, 1.4, (items, people))).astype(np.int64)


def _types(types: int) -> Callable[[Generator, int, int], Integers]:
    def draw(random: Generator, items: int, people: int) -> Integers:
        return random.integers(-9, 10, (types, people))[random.integers(types, size=items)]

    return draw


def _scaled(random: Generator, items: int, people: int) -> Integers:
    sizes = random.integers(1, 10, (items, 1)) * random.choice([-1, 1], (items, 1))
    unwanted = (sizes > 0) & (random.random((items, people)) < 0.3)
    unwanted[np.arange(items), random.integers(people, size=items)] = False
    return np.where(unwanted, -1, sizes) * random.choice([1, 2, 5, 10], people)


def _common_ranking(random: Generator, items: int, people: int) -> Integers:
    burdens = -np.sort(random.integers(0, 21, (items // 2, people)), axis=0)
    wanted = -np.sort(-random.integers(0, 21, (items - items // 2, people)), axis=0)
    return np.vstack((burdens, wanted))


FAMILIES = {
    "mixed": Family("Some wanted, some a burden", _uniform(-10, 10)),
    "chores": Family("All burdens", _uniform(-10, -1)),
    "goods": Family("All wanted", _uniform(0, 10)),
    "equal": Family("Every duty counts the same", _uniform(-1, -1)),
    "similar": Family("People mostly agree", _similar),
    "two-types": Family("Two types of item", _types(2)),
    "four-types": Family("Four types of item", _types(4)),
    "scaled": Family("People agree, in different units", _scaled),
    "common-ranking": Family("Burdens, then perks, each from best to worst", _common_ranking),
}


def generate(
    family: str, people: int, items: int, per_round: int = 1, seed: int = 0, assign: bool = True
) -> Instance:
    """With `assign`, each item goes to somebody at random, so that there is something to audit."""
    if family not in FAMILIES:
        raise InputError(f'"{family}" is not one of {", ".join(FAMILIES)}.')
    if min(people, items, per_round) < 1 or seed < 0:
        raise InputError("People, items and items per round must each be at least 1.")
    check_size(people, items)
    random = np.random.default_rng(seed)
    rounds, round_ends = group_rounds([str(item // per_round + 1) for item in range(items)])
    return Instance(
        people=tuple(f"Person {number + 1}" for number in range(people)),
        items=tuple(f"Item {number + 1}" for number in range(items)),
        values=Values.from_scaled(FAMILIES[family].draw(random, items, people)),
        rounds=rounds,
        round_ends=round_ends,
        assigned=tuple(random.integers(people, size=items).tolist()) if assign else None,
    )
