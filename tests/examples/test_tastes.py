import pytest

from tempfair_core.examples import tastes
from tempfair_core.model.errors import InputError


def test_names_are_split_at_lines_and_commas_of_any_script():
    assert tastes.typed_names(" Maya  Lee\n\nNoor; Omar,美咲、陽翔") == [
        *("Maya Lee", "Noor", "Omar", "美咲", "陽翔")
    ]


def test_a_name_typed_twice_is_pointed_out():
    with pytest.raises(InputError, match='"Maya" is in the list twice'):
        tastes.typed_names("Maya\nmaya")


def test_only_a_separate_x_and_number_repeats_a_chore():
    typed = tastes.typed_chores("Cook x 2\nBins×3\nEmpty box3\nRoom 12")
    assert typed == {"Cook": 2, "Bins": 3, "Empty box3": 1, "Room 12": 1}
    with pytest.raises(InputError, match="never comes up"):
        tastes.typed_chores("Cook x0")


def test_each_week_repeats_the_chores_with_each_persons_feeling():
    feelings = {("A", "Cook"): "Like", ("B", "Bins"): "Hate"}
    made = tastes.from_tastes(["A", "B"], tastes.typed_chores("Cook x2, Bins"), feelings, 2)
    assert made.rounds == ("Week 1", "Week 2")
    assert made.values.scaled.tolist() == [[1, -1], [1, -1], [-1, -3]] * 2
