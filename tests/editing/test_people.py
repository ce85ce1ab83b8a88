import pytest

from tempfair_core.editing.people import with_people
from tempfair_core.model.errors import InputError
from tempfair_core.model.instance import Instance

TEAM = Instance.from_rows(
    ["Ana", "Ben"],
    [[-1, -1], ["1/2", 3]],
    assigned_to=["Ana", "Ben"],
    locked=[True, True],
    away=[["Ben"], []],
    shares={"Ben": "0.5"},
)


def test_everything_follows_a_person_through_removal_renaming_and_a_newcomer():
    assert with_people(TEAM, [(1, " Benoît "), (None, "Cy")]) == Instance.from_rows(
        ["Benoît", "Cy"],
        [[-1, -1], [3, 0]],
        assigned_to=[None, "Benoît"],
        locked=[False, True],
        away=[["Benoît"], []],
        shares={"Benoît": "0.5"},
    )


@pytest.mark.parametrize(
    ("roster", "message"),
    [
        ([(0, "Ana"), (1, "Ana")], 'Row 2, column "Name": "Ana" is already in row 1'),
        ([(0, "Ana"), (1, " ")], "Row 2.*needs a name"),
        ([], "at least one person"),
    ],
)
def test_a_bad_roster_is_refused(roster, message):
    with pytest.raises(InputError, match=message):
        with_people(TEAM, roster)
