"""Made-up variants of each kind of layout, as text and as a workbook with margins.

In `layouts/`, a line of "===" names a file, whose cells are parted by "|", with "¶" for a line
break. The lines of ">" give each person's total, and may give options, the number of rounds, the
first and last days, the skipped rows and the topic of the first doubt. Otherwise there is none.
"""

import json
import random
import re
from collections import Counter
from contextlib import suppress
from pathlib import Path

import pytest

from tempfair_core.intake.roles import Role
from tempfair_core.model.errors import InputError
from tests.intake.helpers import away, cases, read, skipped
from tests.intake.saving import as_text, as_xlsx


def layouts():
    found = {}
    for path in sorted(Path(__file__).with_name("layouts").glob("*.txt")):
        for block in re.split(r"^=== ", path.read_text("utf-8"), flags=re.MULTILINE)[1:]:
            name, *lines = block.splitlines()
            said = dict(line[2:].partition(" ")[::2] for line in lines if line.startswith("> "))
            rows = [line.replace("¶", "\n").split("|") for line in lines[len(said) :]]
            width = max(map(len, rows))
            found[f"{path.stem}: {name}"] = [row + [""] * (width - len(row)) for row in rows], said
    return found


LAYOUTS = layouts()


def totals(instance):
    loads = Counter(dict.fromkeys(instance.people, 0))
    for item, who in enumerate(instance.assigned):
        loads[instance.people[who]] -= instance.values.at(item, who)
    return {name: float(load) for name, load in loads.items()}


@pytest.mark.parametrize("margin", [0, 2], ids=["text", "workbook"])
@cases(LAYOUTS)
def test_a_layout_gives_its_totals_and_accounts_for_every_cell(case, margin):
    rows, said = case
    moved = [[""]] * margin + [["", *row] for row in rows]
    data = as_xlsx({"Sheet1": moved}) if margin else as_text(rows)
    reading = read(data, **json.loads(said.get("options", "{}")))
    instance, (roles,) = reading.instance, reading.roles
    entries = (entry.rpartition(" ") for entry in said["totals"].split("; "))
    assert totals(instance) == {name: float(load) for name, _, load in entries}
    found = {
        "rounds": str(len(instance.rounds)),
        "days": instance.dates and f"{min(instance.dates)} {max(instance.dates)}",
        "skipped": " ".join(str(row - margin) for row in skipped(reading)),
        "doubts": reading.doubts[0].about if reading.doubts else "",
    }
    expected = {"doubts": "", **{key: said[key] for key in found if key in said}}
    assert {key: found[key] for key in expected} == expected
    assert {roles.role(*cell[1:]) for cell in instance.table.cell} <= {Role.PERSON, Role.DUTY}
    assert reading.doubts or roles.cells(Role.UNEXPLAINED) == []


def reading_of(name, **options):
    return read(as_text(LAYOUTS[name][0]), **options)


@pytest.mark.parametrize(
    "name, expected",
    [
        ("names: a remark in no known words", {"stuck in traffic": 1}),
        ("names: a double name, or two people", {"Ana": 3, "Maria": 3}),
        ("names: initials that spell a word for everybody", {"ALL": 1, "PQW": 1}),
        ("names: one or the other", {"Ben": 2, "Cleo": 1}),
        ("names: a remark that names another of the team", {"Ben": 1, "Cleo": 2}),
        ("names: many remarks that name another of the team", {"Ana": 5, "Ben": 4, "Cleo": 4}),
        ("rotas: columns of who is off, on a course or on leave", {"Mette": 3, "Søren": 2}),
        ("rotas: who came, beside who chaired", {"Ana": 2, "Dev": 1}),
        ("rotas: a list that stands for weeks", {"Ana": 4, "Ben": 4}),
        ("names: one or the other, beside a third", {"Ana": 2, "Ben": 2, "Cleo": 1}),
        ("rosters: a last line called Min", {"Min": 5}),
        ("rotas: everybody else in the last column", {"Ana": 2, "Eva": 2}),
        ("names: part of a duty covered by a newcomer", {"Ana": 1, "Laura": 1}),
        ("names: one given name in two couples", {"Tom Oak": 1, "Tom Marsh": 1}),
        ("rosters: a letter that may be a rest", {"Tuuli": 8}),
        ("rosters: hours with no total", {"Thandi": 19.5}),
        ("rosters: a letter among ones", {"Wojtek": 1}),
        ("rosters: a pair of whom one also works alone", {"Ana": 3, "Ben": 2}),
        ("rosters: a letter among numbered posts", {"Thandi": 6}),
        ("rosters: a code that only follows a night", {"Thandi": 9}),
        ("rosters: a pair among names with their grades", {"Ben": 2, "Cleo / RN": 1}),
        ("logs: an unknown kind of row with no start", {"Ana": 4, "Ben": 5}),
        ("logs: a kind of shift that never has hours", {"Ana": 2, "Ben": 2}),
        ("logs: calls that were missed", {"Ana": 1, "Ben": 2}),
        ("rotas: a local and a remote post", {"Ana": 3, "Dev": 5}),
        ("rosters: a last line of numbered shifts", {"Zyxo": 5}),
        ("rosters: crosses and ones, with empty cells", {"Ana": 3, "Max": 3}),
        ("logs: reserves below", {"Wojtek": 2}),
        ("logs: a checkbox left empty", {"Wojtek": 1}),
    ],
)
def test_the_first_choice_of_a_doubt_settles_it(name, expected):
    first = reading_of(name)
    again = first.document.read(first.options.after(first.doubts[0].choices[0]))
    assert expected.items() <= totals(again.instance).items()
    assert first.doubts[0].key not in [doubt.key for doubt in again.doubts]


def test_both_are_counted_in_the_one_cell_that_was_asked_about():
    cells = ["Diaz, Ana", "Cole, Ben", "Cleo", "Dev", "Cleo (with Dev)", "Dev (thanks Cleo)"]
    rows = [["Date", "Who"], *([f"2027-03-0{day}", cell] for day, cell in enumerate(cells, 1))]
    first = read(as_text(rows))
    both = next(choice for choice in first.doubts[0].choices if choice.label == "Both")
    again = first.document.read(first.options.after(both))
    assert totals(again.instance) == {"Diaz, Ana": 1, "Cole, Ben": 1, "Cleo": 2, "Dev": 3}
    assert [doubt.key for doubt in again.doubts] == ["names:Dev (thanks Cleo)"]
    assert not any("not in the file" in note for note in again.assumptions)


def test_nobody_is_compared_while_another_holds_her_line():
    reading = reading_of("rosters: names again between the dates")
    assert away(reading)[0] == "Ife Oz" and away(reading)[-1] == "Thandi Wojtek"


def test_leave_with_no_hours_is_time_away_and_no_day_off():
    assert away(reading_of("logs: leave and on call with no hours"))[0] == "Ana"


def test_a_row_with_no_hours_can_be_said_to_be_work():
    name = "logs: a row for everybody on every day, with no hours on days off"
    assert set(totals(reading_of(name, codes={"blank": "duty"}).instance).values()) == {7}


def test_an_item_of_a_sheet_read_on_its_side_keeps_its_own_cell():
    table = reading_of("rosters: people over from, to and hours").instance.table
    assert (table.cell[0][1:], table.row[0], str(table.start[0])) == (
        (4, 3),
        4,
        "2027-03-01 08:00:00",
    )


def damaged(rows, seed):
    """The rows, with a few cells emptied, copied or moved, and perhaps a row or column lost."""
    draw, rows = random.Random(seed), [list(row) for row in rows]
    texts = [text for row in rows for text in row] + ["", "", "?", "→", "31", "May"]
    for _ in range(draw.randint(1, 4)):
        row = draw.choice(rows)
        row[draw.randrange(len(row))] = draw.choice(texts)
    if draw.random() < 0.4:
        del rows[draw.randrange(len(rows))]
    lost = draw.randrange(3 * len(rows[0]))
    return [row[:lost] + row[lost + 1 :] for row in rows]


def test_a_damaged_layout_is_read_or_refused_and_never_crashes():
    read_whole = 0
    for seed, (rows, _) in enumerate(LAYOUTS.values()):
        with suppress(InputError):
            reading = read(as_text(damaged(rows, seed)), open_shifts=seed % 3 == 0)
            read_whole += len(reading.instance.items) > 0
    assert 2 * read_whole > len(LAYOUTS)
