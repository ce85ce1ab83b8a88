"""An instance from typed names and chores, and how each person feels about each chore."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace

from tempfair_core.model.errors import InputError
from tempfair_core.model.instance import Instance
from tempfair_core.model.limits import check_size

FEELINGS = {"Like": 1, "Don't mind": -1, "Hate": -3}
USUAL_FEELING = "Don't mind"

_SEPARATORS = re.compile("[\n,;\N{FULLWIDTH COMMA}\N{IDEOGRAPHIC COMMA}\N{ARABIC COMMA}]")
_TIMES = re.compile(r"(?P<chore>.+?)(?: [x*]| ?×) ?(?P<times>\d{1,6})", re.IGNORECASE)


def _entries(typed: str) -> list[str]:
    return [" ".join(words) for part in _SEPARATORS.split(typed) if (words := part.split())]


def typed_names(typed: str) -> list[str]:
    names = _entries(typed)
    seen = Counter(name.casefold() for name in names)
    for name in names:
        if seen[name.casefold()] > 1:
            raise InputError(f'"{name}" is in the list twice. Add an initial to tell them apart.')
    return names


def typed_chores(typed: str) -> Counter[str]:
    """How often each chore comes up in a round.

    >>> dict(typed_chores("Cook x3, Bins\\nBins"))
    {'Cook': 3, 'Bins': 2}
    """
    chores: Counter[str] = Counter()
    for entry in _entries(typed):
        match = _TIMES.fullmatch(entry)
        if match and not int(match["times"]):
            raise InputError(f'"{entry}" never comes up. Remove it, or use x1 or more.')
        chores[match["chore"] if match else entry] += int(match["times"]) if match else 1
    return chores


def from_tastes(
    people: Sequence[str],
    chores: Counter[str],
    feelings: Mapping[tuple[str, str], str],
    weeks: int,
) -> Instance:
    """`feelings` maps a person and a chore to a key of `FEELINGS`."""
    check_size(len(people), chores.total() * weeks)
    rows = {
        chore: [FEELINGS[feelings.get((name, chore), USUAL_FEELING)] for name in people]
        for chore in chores
    }
    week = list(chores.elements())
    instance = Instance.from_rows(
        people,
        [rows[chore] for chore in week] * weeks,
        items=week * weeks,
        rounds=[f"Week {number}" for number in range(1, weeks + 1) for _ in week],
    )
    return replace(instance, item_noun="chore", round_noun="week")
