"""The values as the searches want them: each person's in her own smallest whole units.

Fairness compares a person's values only with each other, so dividing her column changes no
verdict, and one person's large units cannot drown another's.
"""

import numpy as np
from numpy.typing import NDArray

from tempfair_core.model.instance import Instance
from tempfair_core.model.values import Integers, integer_type, ratios


def column_unit(instance: Instance, person: int) -> int:
    """The largest integer that divides all of a person's scaled values."""
    column = instance.values.scaled[:, person]
    if np.gcd.reduce(column[:32]) == 1:
        return 1
    return abs(int(np.gcd.reduce(column))) or 1


def own_units(instance: Instance) -> tuple[Integers, list[int]]:
    """The reduced values, in a dtype that holds every gap, and what each column was divided by."""
    values = instance.values
    units = [column_unit(instance, person) for person in range(len(instance.people))]
    largest = max(int(top) // unit for top, unit in zip(values.largest, units, strict=True))
    dtype = integer_type(max(1, largest) * len(instance.items) * max(instance.multipliers))
    table = values.scaled
    if max(units) > 1:
        table = table // np.array(units, dtype=table.dtype)
    return table.astype(dtype, copy=False), units


def relative_values(instance: Instance) -> NDArray[np.float64]:
    """Each value over its person's largest, from -1 to 1. For guidance only."""
    return ratios(instance.values.scaled, np.maximum(instance.values.largest, 1))


def pair_steps(instance: Instance, column: Integers, person: int, other: int) -> Integers:
    """Two rows: how each item moves the pair's gap if `person` gets it, and if `other` does."""
    multipliers = instance.multipliers
    steps = np.stack((-column * multipliers[person], column * multipliers[other]))
    if instance.away is not None:
        steps[:, instance.away[:, person] | instance.away[:, other]] = 0
    return steps


class CapBook:
    """The caps as tables: which apply to each item, and the room that locked items leave."""

    def __init__(self, instance: Instance) -> None:
        self.room = np.zeros((len(instance.caps), len(instance.people)), dtype=np.int64)
        self.of_item: dict[int, list[int]] = {}
        self.free_items: list[list[int]] = []
        locked, assigned = instance.locked, instance.assigned or ()
        for index, cap in enumerate(instance.caps):
            self.room[index] = cap.limit
            self.free_items.append([])
            for item in cap.items:
                if locked is not None and locked[item]:
                    self.room[index, assigned[item]] -= 1
                else:
                    self.of_item.setdefault(item, []).append(index)
                    self.free_items[index].append(item)
        np.maximum(self.room, 0, out=self.room)
