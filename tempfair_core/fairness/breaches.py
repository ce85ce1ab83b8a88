"""Assignments that break a team rule."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Literal

import numpy as np

from tempfair_core.model.instance import Allocation, Instance


@dataclass(frozen=True)
class Breach:
    item: int
    rule: Literal["away", "cannot", "locked", "cap"]
    message: str
    forced: bool  # the locks leave no way to avoid it


def find_breaches(instance: Instance, allocation: Allocation) -> tuple[Breach, ...]:
    """Every breach, in arrival order.

    Locked items fill a cap first. Where they alone exceed it, the excess is forced and that
    person may take no more.
    """
    locked = np.zeros(len(allocation), dtype=bool) if instance.locked is None else instance.locked
    found = []
    for item, who in enumerate(allocation):
        kept = instance.assigned[item] if instance.assigned and locked[item] else None
        if kept is not None and who != kept:
            message = f"{instance.describe(item)} is locked to {instance.people[kept]}."
            found.append(Breach(item, "locked", message, forced=False))
        if who is None:
            continue
        if instance.away is not None and instance.away[item, who]:
            message = f"{instance.people[who]} has {instance.describe(item)} but was away."
            found.append(Breach(item, "away", message, forced=who == kept))
        if instance.cannot is not None and instance.cannot[item, who]:
            message = f"{instance.people[who]} has {instance.describe(item)} but cannot do it."
            found.append(Breach(item, "cannot", message, forced=who == kept))
    for cap in instance.caps:
        held = defaultdict(list)
        for item in sorted(cap.items, key=lambda item: not locked[item]):
            if (who := allocation[item]) is not None:
                held[who].append(item)
        for who, items in held.items():
            for item in items[cap.limit :]:
                message = (
                    f"{instance.people[who]} has {len(items)} {cap.where}, over the limit of "
                    f'{cap.limit}, with "{instance.items[item]}".'
                )
                found.append(Breach(item, "cap", message, forced=bool(locked[item])))
    return tuple(sorted(found, key=lambda breach: breach.item))
