from dataclasses import replace
from datetime import date
from fractions import Fraction

import pytest
from hypothesis import given

from tempfair_core.editing.items import Edits, as_text, with_edits
from tempfair_core.model.errors import InputError
from tempfair_core.model.instance import Instance
from tests.strategies import team_instances

WEEKS = Instance.from_rows(
    ["Ana", "Ben"],
    [[-1, -2], [-3, -4], [5, 6]],
    rounds=["Week 1", "Week 2", "Week 10"],
    items=["a", "b", "c"],
    assigned_to=["Ana", "Ben", "Ana"],
    cannot=[[], ["Ana"], []],
    locked=[True, False, False],
)


@given(team_instances())
def test_typing_every_cell_again_changes_nothing(instance):
    items = range(len(instance.items))
    columns = as_text(instance, items, one_value=False)
    rows = {item: {column: cells[item] for column, cells in columns.items()} for item in items}
    assert with_edits(instance, Edits(rows)) == instance


def test_values_stay_exact():
    edited = with_edits(WEEKS, Edits({0: {"value 1": "1/3"}, 2: {"everyone": "0,1"}}))
    assert edited.values.row(0) == (-1, Fraction(1, 3))
    assert edited.values.row(2) == (Fraction(1, 10),) * 2


def test_a_new_round_takes_its_place_by_value_and_rules_move_with_their_item():
    edited = with_edits(WEEKS, Edits({0: {"round": "Week 3"}}))
    assert (edited.rounds, edited.items) == (("Week 2", "Week 3", "Week 10"), ("b", "a", "c"))
    assert edited.locked.tolist() == [False, True, False]
    assert edited.cannot[:, 0].tolist() == [True, False, False]


def test_a_moved_item_loses_its_old_date():
    dated = replace(WEEKS, dates=tuple(date(2026, 1, day) for day in (5, 12, 19)))
    assert with_edits(dated, Edits({0: {"round": "Week 2"}})).dates[:2] == (None, date(2026, 1, 12))


def test_rows_are_added_and_deleted():
    added = [{"item": "d", "value 0": "7", "assigned_to": "Ben"}, {"round": "Finals"}]
    edited = with_edits(WEEKS, Edits({1: {"value 0": "oops"}}, added, deleted=[1]))
    assert edited.items == ("a", "c", "d", "item 5")
    assert (edited.rounds, edited.round_ends) == (("Week 1", "Week 10", "Finals"), (1, 3, 4))
    assert (edited.assigned, edited.values.row(2)) == ((0, 0, 1, None), (7, 0))


def test_a_row_added_to_an_early_page_stays_there():
    assert with_edits(WEEKS, Edits(added=[{"item": "d"}], after=1)).items == ("a", "d", "b", "c")


def test_clearing_a_recipient_unlocks_the_item():
    edited = with_edits(WEEKS, Edits({0: {"assigned_to": None}}))
    assert (edited.assigned, edited.locked) == ((None, 1, 0), None)


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        (Edits({1: {"value 1": "lots"}}), 'Row 2, column "Ben": "lots" is not a number'),
        (Edits({1: {"value 0": None}}), 'Row 2, column "Ana": it is empty'),
        (Edits({1: {"value 0": "1e999999999"}}), 'Row 2, column "Ana".*too large'),
        (Edits({2: {"assigned_to": "Cy"}}), 'Row 3, column "Given to": "Cy"'),
        (Edits({0: {"round": " "}}), 'Row 1, column "Round"'),
        (Edits(deleted=[0, 1, 2]), "at least one item"),
    ],
)
def test_a_bad_cell_is_named(edits, message):
    with pytest.raises(InputError, match=message):
        with_edits(WEEKS, edits)
