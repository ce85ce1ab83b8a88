"""Doubtful names are pointed out, and never merged unasked."""

from tempfair_core.intake.people.suspects import suspects
from tests.intake.helpers import cases, read


@cases(
    {
        "accent": ("Chloé", "Chloe"),
        "slip": ("Wojtek", "Wotjek"),
        "short form": ("Thandiwe", "Thandi"),
        "surname": ("Ife Okafor", "Ife"),
        "initial": ("Ife Okafor", "I. Okafor"),
        "surname first": ("Ife Okafor", "Okafor, Ife"),
        "address": ("Ife Okafor", "ife.okafor@example.org"),
        "question mark": ("Wojtek", "Wojtek?"),
    }
)
def test_a_second_spelling_is_suggested_and_stays_a_person(case):
    usual, rare = case
    assert [found[:2] for found in suspects({usual: 8, "Zubair": 8, rare: 1})] == [(rare, usual)]
    text = f"Week\tWho\n1\t{usual}\n2\t{rare}\n3\tZubair\n"
    assert set(read(text).instance.people) == {usual, rare, "Zubair"}


@cases(
    {
        "numbered": ("Anon1", "Anon2"),
        "one letter apart, both busy": ("Dan", "Jan"),
        "namesakes": ("Ife Okafor", "Ife Bello"),
        "relatives": ("Ife Okafor", "Uzo Okafor"),
        "namesakes in two teams": ("Sam (Ops)", "Sam (Dev)"),
    }
)
def test_different_people_raise_no_doubt(case):
    assert suspects(dict.fromkeys(case, 8)) == []


def test_a_false_name_is_pointed_out_until_it_is_confirmed():
    counts = {"Ife": 9, "Oz": 9, "see the list on the fridge": 2, "Zubair": 1}
    assert [found.name for found in suspects(counts)] == ["see the list on the fridge", "Zubair"]
    assert len(suspects(counts, ["Zubair"])) == 1


def test_a_department_inside_a_name_does_not_hide_a_second_spelling():
    (found,) = suspects({"Aigul (HR) Sadykova": 3, "Aigul Sadykova": 2, "Timur Bekov": 3})
    assert (found.name, found.same_as) == ("Aigul Sadykova", "Aigul (HR) Sadykova")
