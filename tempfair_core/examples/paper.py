"""The worked examples of Choi, Li and Teh, with names put to their agents."""

from tempfair_core.model.instance import Instance

_PEOPLE = ("Ana", "Ben", "Chloé")


def three_types() -> Instance:
    return Instance.from_rows(_PEOPLE, [[1, 1, 1], [0, 1, -1], [-1, -1, -1]], assigned_to=_PEOPLE)


def good_and_chore() -> Instance:
    return Instance.from_rows(
        _PEOPLE[:2], [[2, 2], [-2, -2]], items=["A treat", "A chore"], assigned_to=["Ben", "Ana"]
    )


def ranking_without_scales() -> Instance:
    return Instance.from_rows(_PEOPLE, [[4, 100, -1], [3, 1, -2]])


def scales_without_ranking() -> Instance:
    return Instance.from_rows(_PEOPLE[:2], [[1, -1], [-1, 1]])
