"""The gallery: made-up stories and the paper's examples."""

from tempfair_core.model.errors import InputError
from tempfair_core.model.instance import Instance
from tempfair_core.model.project import Project

DEFAULT = "on-call"


def load(key: str) -> Project:
    if key != DEFAULT:
        raise InputError(f'There is no example called "{key}".')
    people = ["Ana", "Ben", "Chloé", "Dev"]
    who = [people[int(k)] for k in "012300100201003123123231"]
    weeks = [f"Week {k // 4 + 1}" for k in range(len(who))]
    base = Instance.from_rows(people, [[-1] * 4] * len(who), rounds=weeks, assigned_to=who)
    return Project("On-call rota", base, example=key)
