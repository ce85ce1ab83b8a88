"""Small made-up rotas."""

from dataclasses import replace
from datetime import date, timedelta

from tempfair_core.model.instance import Instance

TEAM = ["Ana", "Ben", "Cy"]
MONDAY = date(2026, 1, 5)


def day(number):
    return MONDAY + timedelta(days=number)


def rota(initials, per_round=1, labels=("Desk",), dated=False, **rules):
    """Equal shifts, one per letter: A, B or C for who has it, a dot for nobody."""
    names = {name[0]: name for name in TEAM}
    items = range(len(initials))
    instance = Instance.from_rows(
        TEAM,
        [[-1] * 3] * len(items),
        rounds=[f"Week {1 + item // per_round}" for item in items],
        items=[labels[item % len(labels)] for item in items],
        assigned_to=[names.get(letter) for letter in initials],
        **rules,
    )
    days = tuple(day(7 * (item // per_round) + item % per_round) for item in items)
    return replace(instance, dates=days if dated else None, item_noun="shift", round_noun="week")


def initials(allocation):
    return "".join("." if who is None else TEAM[who][0] for who in allocation)
