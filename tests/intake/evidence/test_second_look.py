"""Made-up sheets that a layout misreads, where the cells' own content has to raise the doubt."""

import pytest

from tempfair_core.intake import ReadOptions, Role
from tempfair_core.intake.evidence.uncounted import cells_in, mistaken
from tempfair_core.intake.people.given_names import name_evidence
from tests.intake.helpers import read, refusal, story
from tests.intake.saving import as_xlsx

DAYS = [f"2027-03-{day:02}" for day in range(1, 15)]
TEAM = ["Thandi", "Wojtek", "Ife"]


def table(*rows):
    return "\n".join(",".join(row) for row in rows)


def settled(reading, key):
    [doubt] = (doubt for doubt in reading.doubts if doubt.key.startswith(key))
    return reading.document.read(reading.options.after(doubt.choices[0]))


@pytest.mark.parametrize(
    "names, words",
    [
        ("Kowalski Nowak Zielińska", "kuchnia łazienka śmieci"),
        ("Иванов Петрова Сидоренко", "Кухня Зал Склад"),
        ("Öztürk Şahin Kaya", "Acil Servis Poliklinik"),
        ("佐々木 長谷川 田中", "受付 掃除 電話"),
    ],
)
def test_surnames_are_told_from_words_in_any_script(names, words):
    assert name_evidence(names.split()) > 0.3 >= name_evidence(words.split())


def test_one_word_that_is_a_name_somewhere_is_no_evidence():
    assert name_evidence(["Mesa"]) == 0


def test_a_roster_of_days_off_asks_whether_an_empty_cell_is_work():
    rows = [[who, *("off" if k % 3 == n else "" for k in range(14))] for n, who in enumerate(TEAM)]
    rows[0][2] = "Early"
    whole = settled(read(table(["Name", *DAYS], *rows)), "codes:blank")
    assert [whole.instance.assigned.count(who) for who in range(3)] == [9, 9, 10]
    assert not whole.doubts


def test_a_letter_among_hours_is_doubted_however_common():
    rows = [
        [who, *("A" if (k + n) % 2 else "7.5" for k in range(14))] for n, who in enumerate(TEAM)
    ]
    reading = read(table(["Name", *DAYS], *rows))
    assert len(settled(reading, "codes:A").instance.items) == 21


def test_the_only_possible_day_off_in_a_full_roster_raises_no_doubt():
    people = [*TEAM, "Ana", "Ben"]
    rows = [[who, *("123W"[(k + n) % 4] for k in range(14))] for n, who in enumerate(people)]
    reading = read(table(["Name", *DAYS], *rows))
    assert (reading.found.codes["W"], reading.doubts) == ("off", ())


def test_several_unclear_codes_are_one_question():
    rows = [[who, *["Early", "Late"] * 6, "ZK", "QX"] for who in TEAM]
    reading = read(table(["Name", *DAYS], *rows))
    assert len(reading.doubts) == 1
    assert len(settled(reading, "codes").instance.items) == 36


def test_names_outside_the_marked_cells_are_not_taken_for_a_list():
    rows = [[role, *(TEAM[(k + n) % 3] for k in range(5))] for n, role in enumerate("ABC")]
    reading = read(table(["", *DAYS[:5]], *rows), marks=[{"meaning": "people", "cells": "B2:C4"}])
    assert len(settled(reading, "unexplained").instance.items) == 15


def test_a_second_column_of_lists_is_asked_about():
    rows = [
        [day, "Ana;Ben", "Zubbo;Quill;Oxa" if k % 2 else "Oxa;Vrek"] for k, day in enumerate(DAYS)
    ]
    rows[0][1] = "Ana;Cleo"
    whole = settled(read(table(["Date", "Col1", "Xyz"], *rows)), "columns")
    assert set(whole.instance.people) == {"Ana", "Ben", "Cleo", "Zubbo", "Quill", "Oxa", "Vrek"}


def test_a_name_twice_in_a_cell_is_asked_about():
    reading = read("Date,Who\n2027-03-01,Ana;Ben;Ana\n2027-03-02,Ben\n")
    assert story(reading) == "Ana Ben | Ben"
    assert story(settled(reading, "names:twice")) == "Ana Ben Ana | Ben"


def test_a_word_beside_yes_and_no_is_not_taken_for_present():
    rows = [[day, TEAM[k % 2], "Weekend" if k in (5, 6) else "Yes"] for k, day in enumerate(DAYS)]
    reading = read(table(["Date", "Name", "Present"], *rows))
    assert len(settled(reading, "status").instance.items) == 12


def test_a_tally_and_a_view_of_one_week_are_no_rivals_to_the_rota():
    log = [["Date", "Who"], *([day, TEAM[k % 3]] for k, day in enumerate(DAYS))]
    tally = [["Name", "B1", "B2"], *([who, "2", "3"] for who in TEAM)]
    reading = read(as_xlsx({"Tally": tally, "Rota": log, "This week": log[:6]}))
    assert (reading.found.sheet, len(reading.instance.items), reading.doubts) == ("Rota", 14, ())


def test_names_that_a_layout_took_for_dates_are_found_again():
    rows = [[role, *(TEAM[(k + n) % 3] for k in range(5))] for n, role in enumerate("ABC")]
    document = read(table(["", *DAYS[:5]], *rows)).document
    case = document._best(ReadOptions()).case
    assert not mistaken(case, case.roles).any()
    case.roles.set(Role.DATE, 4, [2, 3, 4, 5, 6])
    assert cells_in(case.roles, mistaken(case, case.roles)) == [("", 4, c) for c in range(2, 7)]


def test_a_full_column_of_the_team_is_doubted_even_under_a_word_for_notes():
    rows = [[day, TEAM[k % 3], TEAM[(k + 1) % 3]] for k, day in enumerate(DAYS)]
    assert len(settled(read(table(["Date", "Who", "Tema"], *rows)), "columns").instance.items) == 28


def test_a_roster_of_nothing_but_days_off_says_how_to_read_it():
    rows = [[who, *("off" if k % 3 == n else "" for k in range(14))] for n, who in enumerate(TEAM)]
    assert "--code blank=duty" in refusal(table(["Name", *DAYS], *rows))


def test_the_cells_of_a_dropped_name_are_not_shown_as_people():
    [roles] = read("Date,Who\n2027-03-01,Ana\n2027-03-02,Ben\n2027-03-03,Cy", drop=["Cy"]).roles
    assert [roles.text(*cell[1:]) for cell in roles.cells(Role.PERSON)] == ["Ana", "Ben"]


def test_a_row_of_duties_that_was_taken_for_a_tally_can_be_counted():
    rows = [[who, *["Early", "Late"] * 7] for who in (*TEAM, "Tot")]
    reading = read(table(["Name", *DAYS], *rows))
    assert settled(reading, "skipped").instance.people == (*TEAM, "Tot")
