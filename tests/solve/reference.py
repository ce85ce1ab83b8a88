"""Objectives and answers by enumeration, sharing no code with the solver."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import permutations, product

from hypothesis import strategies as st

from tempfair_core.model.instance import Instance
from tempfair_core.model.values import Values
from tests import brute, strategies

OF_FINAL_VALUES = ("total", "worst-off", "nash", "least-envy")
levels = st.sampled_from([1, 1, 1, 2, 3, None])


def fairness(level):
    return "none" if level is None else f"tef{level}"


def is_within(instance, allocation, level, arrived):
    """EF`level` by sorting, which is quicker than `brute.level` and tested against it."""
    for i, j in permutations(range(len(instance.people)), 2):
        steps = [
            (1 if who == j else -1) * instance.values.at(item, i) / brute.share(instance, who)
            for item, who in enumerate(allocation[:arrived])
            if who in (i, j)
            and not (brute.is_away(instance, item, i) or brute.is_away(instance, item, j))
        ]
        if sum(steps) > sum(max(step, 0) for step in sorted(steps)[-level:]):
            return False
    return True


def is_fair(instance, allocation, level):
    ends = () if level is None else instance.round_ends
    return all(is_within(instance, allocation, level, end) for end in ends)


def fair_plans(instance, level):
    return [plan for plan in brute.allocations(instance) if is_fair(instance, plan, level)]


def blocked_round(instance, level):
    """The first round that no plan gets through, with later locked items kept in place."""
    for index, end in enumerate(instance.round_ends):
        kept = [k for k in range(len(instance.items)) if k < end or brute.is_locked(instance, k)]
        part, later = instance.take(kept), tuple(instance.assigned[k] for k in kept[end:])
        if not any(
            brute.obeys_rules(part, plan + later)
            and (
                level is None
                or all(is_within(part, plan, level, e) for e in instance.round_ends[: index + 1])
            )
            for plan in product(range(len(instance.people)), repeat=end)
        ):
            return instance.rounds[index]
    return None


def factors(instance, same_scale):
    tops = [
        max(abs(instance.values.at(item, who)) for item in range(len(instance.items)))
        for who in range(len(instance.people))
    ]
    return [100 / top if same_scale and top else Fraction(1) for top in tops]


def merit(instance, plan, objective, same_scale=False):
    """A key that is higher for a better plan."""
    scale, people = factors(instance, same_scale), range(len(instance.people))
    own = [a * b for a, b in zip(scale, brute.own_values(instance, plan), strict=True)]
    if objective == "total":
        return (0, sum(own))
    if objective == "worst-off":
        return (0, min(own[who] / brute.share(instance, who) for who in people))
    if objective == "nash":
        served = [value for value in own if value > 0]
        return (len(served), math.prod(served))
    if objective == "least-envy":
        gaps = [0]
        for i, j in permutations(people, 2):
            mine, theirs = brute.compared(instance, plan, i, j, len(plan))
            gaps.append(scale[i] * (theirs - mine))
        return (0, -max(gaps))
    if objective == "fewest-changes":
        return (0, -sum(a not in (None, b) for a, b in zip(instance.assigned, plan, strict=True)))
    return (0, 0)


def reported(instance, key, objective):
    if objective == "any":
        return None
    if objective == "nash":
        return key[1] if key[0] == len(instance.people) else 0
    return -key[1] if objective in ("least-envy", "fewest-changes") else key[1]


HUGE_GOODS = strategies.HUGE.map(abs)
DECIMALS = st.sampled_from(["0.333333333333333", "0.666666666666667", "1", "0.1", "0.2", "0.3"])


@st.composite
def problems(draw, objective, people=(1, 3), items=(1, 5)):
    """An instance that suits the objective, with or without team rules."""
    if objective == "nash":
        values = draw(st.sampled_from([strategies.GOODS, st.integers(0, 1), HUGE_GOODS, DECIMALS]))
    else:
        values = draw(strategies.ANY_KIND | st.just(DECIMALS))
    sizes = {"values": values, "people": people, "items": items}
    if objective == "fewest-changes" or draw(st.booleans()):
        instance = draw(strategies.team_instances(**sizes))
    else:
        instance = draw(strategies.instances(**sizes))
    if draw(st.integers(0, 4)) == 4:
        column = instance.values.scaled[:, :1].repeat(len(instance.people), axis=1)
        instance = replace(instance, values=Values.from_scaled(column, instance.values.denominator))
    return instance


def chores(people, items, **rules):
    """Equal duties, as a log gives."""
    return Instance.from_rows(strategies.names(people), [[-1] * people] * items, **rules)
