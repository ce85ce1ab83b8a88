"""The definitions, computed the slow and obvious way. Nothing here uses the ledger."""

from collections import Counter
from fractions import Fraction
from itertools import combinations, permutations, product


def share(instance, person):
    return instance.shares[person] if instance.shares else Fraction(1)


def is_away(instance, item, person):
    return instance.away is not None and bool(instance.away[item, person])


def is_locked(instance, item):
    return instance.locked is not None and bool(instance.locked[item])


def compared(instance, allocation, i, j, arrived, without=()):
    """What i thinks of her own bundle and of j's, per unit of share."""
    own = theirs = Fraction(0)
    for item in range(arrived):
        if item in without or is_away(instance, item, i) or is_away(instance, item, j):
            continue
        if allocation[item] == i:
            own += instance.values.at(item, i)
        elif allocation[item] == j:
            theirs += instance.values.at(item, i)
    return own / share(instance, i), theirs / share(instance, j)


def pair_level(instance, allocation, i, j, arrived):
    removable = [
        item
        for item in range(arrived)
        if (allocation[item] == i and instance.values.at(item, i) <= 0)
        or (allocation[item] == j and instance.values.at(item, i) >= 0)
    ]
    for size in range(len(removable) + 1):
        for removed in combinations(removable, size):
            own, theirs = compared(instance, allocation, i, j, arrived, removed)
            if own >= theirs:
                return size
    raise AssertionError("removing everything removable always closes the gap")


def level(instance, allocation, arrived):
    pairs = permutations(range(len(instance.people)), 2)
    return max((pair_level(instance, allocation, i, j, arrived) for i, j in pairs), default=0)


def round_levels(instance, allocation):
    return [level(instance, allocation, end) for end in instance.round_ends]


def is_tef(instance, allocation, ell=1):
    return all(level(instance, allocation, end) <= ell for end in instance.round_ends)


def obeys_rules(instance, allocation):
    """Locks win over the other rules; everything that is not locked must obey them all."""
    free = []
    for item, who in enumerate(allocation):
        if is_locked(instance, item):
            if who != instance.assigned[item]:
                return False
        elif is_away(instance, item, who):
            return False
        elif instance.cannot is not None and instance.cannot[item, who]:
            return False
        else:
            free.append(item)
    limits = []
    if instance.max_per_round is not None:
        limits.append((list(instance.round_of), instance.max_per_round))
    if instance.one_per_day and instance.dates:
        limits.append((instance.dates, 1))
    for groups, limit in limits:
        held = Counter(zip(groups, allocation, strict=False))
        if any(groups[k] is not None and held[groups[k], allocation[k]] > limit for k in free):
            return False
    return True


def allocations(instance):
    """Every full allocation that obeys the team rules."""
    everything = product(range(len(instance.people)), repeat=len(instance.items))
    return [allocation for allocation in everything if obeys_rules(instance, allocation)]


def own_values(instance, allocation, arrived=None):
    totals = [Fraction(0)] * len(instance.people)
    for item, who in enumerate(allocation[:arrived]):
        if who is not None:
            totals[who] += instance.values.at(item, who)
    return totals
