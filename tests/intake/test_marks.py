"""Any rectangular rota is read from at most four marks. The rotas here are made up."""

import json
import random
from collections import Counter
from datetime import date, timedelta
from types import SimpleNamespace

import pytest

from tempfair_core import intake
from tempfair_core.intake import Mark, Role
from tempfair_core.intake.candidates.candidate import SheetReader
from tempfair_core.intake.marks import cell_range
from tempfair_core.model.errors import InputError
from tempfair_core.storage import project_file
from tests.intake.helpers import away, cases, command, read, refusal, skipped, story

# No name, duty or heading here is one that detection knows.
TEAM = ["Quill", "Vesper", "Tarn", "Ombra", "Kestrel"]
POSTS = ["Lantern", "Bellows"]
DAYS = [date(2027, 3, 22) + timedelta(days=step) for step in range(21)]
WEEKS = [DAYS[first : first + 7] for first in (0, 7, 14)]


def log(who):
    rows = [[post, who[day, post], str(day)] for day in DAYS for post in POSTS]
    marks = {"duties": (2, 1, 43, 1), "people": (2, 2, 43, 2), "dates": (2, 3, 43, 3)}
    return [["Zork", "Blee", "Frob"], *rows], marks


def rota(who):
    rows = [[str(day), *(who[day, post] for post in POSTS)] for day in DAYS]
    return [["Frob", *POSTS], *rows], {"people": (2, 2, 22, 3), "dates": (2, 1, 22, 1)}


def code(who, day, name):
    return next((post for post in POSTS if who[day, post] == name), "")


def roster(who):
    rows = [[name, *(code(who, day, name) for day in DAYS)] for name in TEAM]
    marks = {"people": (2, 1, 6, 1), "dates": (1, 2, 1, 22), "duties": (2, 2, 6, 22)}
    return [["Blee", *map(str, DAYS)], *rows], marks


def month_band(who):
    band = [f"{day:%B %Y}" if day in (DAYS[0], date(2027, 4, 1)) else "" for day in DAYS]
    rows = [[name, *(code(who, day, name) for day in DAYS)] for name in TEAM]
    marks = {"people": (3, 1, 7, 1), "dates": (2, 2, 2, 22)}
    return [["", *band], ["", *(str(day.day) for day in DAYS)], *rows], marks


def stacked_rota(who):
    rows = []
    for week in WEEKS:
        rows += [["", *(f"{day:%A}" for day in week)], ["", *map(str, week)]]
        rows += [*([post, *(who[day, post] for day in week)] for post in POSTS), []]
    return rows, {"people": (1, 2, 14, 8), "dates": (2, 2, 2, 8)}


def stacked_roster(who):
    rows = []
    for week in WEEKS:
        rows += [["", *map(str, week)], *([n, *(code(who, d, n) for d in week)] for n in TEAM)]
    return rows, {"people": (1, 1, 18, 1)}


def side_by_side(who):
    rows = [
        [cell for day in days for cell in (str(day), *(who[day, post] for post in POSTS))]
        for days in zip(*WEEKS, strict=True)
    ]
    return [["", *POSTS] * 3, *rows], {"people": (2, 1, 8, 9)}


LAYOUTS = [log, rota, roster, month_band, stacked_rota, stacked_roster, side_by_side]


def placed(rows, marks, turned, down, across):
    """The layout, perhaps on its side, among stray text that is marked as nothing to count."""
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows]
    if turned:
        rows = [list(column) for column in zip(*rows, strict=True)]
        marks = {what: (left, top, right, end) for what, (top, left, end, right) in marks.items()}
    rows = [[""] * across + row for row in rows]
    text = "\n".join(map(",".join, [*[["Scribble", "Tarn", "12"]] * down, *rows])) + "\n"
    found = [
        Mark(meaning=what, cells=cell_range(top + down, left + across, end + down, right + across))
        for what, (top, left, end, right) in marks.items()
    ]
    return text.encode(), found + ([Mark(meaning="ignore", cells=f"1:{down}")] if down else [])


@pytest.mark.parametrize("turned", [False, True], ids=["upright", "on its side"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_is_read_from_four_marks_at_most(layout, turned):
    for seed, (down, across) in enumerate([(0, 0), (2, 3)]):
        draw = random.Random(seed)
        who = {
            (day, post): name
            for day in DAYS
            for post, name in zip(POSTS, draw.sample(TEAM, 2), strict=True)
        }
        data, marks = placed(*layout(who), turned, down, across)
        reading = read(data, marks=marks)
        instance, table = reading.instance, reading.instance.table
        got = zip(table.day, table.kind, instance.assigned, strict=True)
        assert len(marks) <= 4 and reading.doubts == ()
        assert Counter((day, kind, instance.people[k]) for day, kind, k in got) == Counter(
            (day, post, name) for (day, post), name in who.items()
        )
        (roles,) = reading.roles
        for cell, kind, holder in zip(table.cell, table.kind, instance.assigned, strict=True):
            said = roles.text(cell.row, cell.column), roles.role(cell.row, cell.column)
            assert said in ((instance.people[holder], Role.PERSON), (kind, Role.DUTY))


def marked(text, *marks, **options):
    return read(text, marks=[Mark.parse(mark) for mark in marks], **options)


@cases(
    {
        "a column of people": (
            "A,B,C\n5 Jan,Tarn,Sauna\n6 Jan,Quill,Piha",
            ["people=B"],
            "Tarn | Quill",
        ),
        "the other column": (
            "A,B,C\n5 Jan,Tarn,Ombra\n6 Jan,Quill,Vesper",
            ["people=C"],
            "Ombra | Vesper",
        ),
        "only the dates": (
            "Zork,Blee\nAdvent,Trinity\nAna,Ben\nBen,Cy\nCy,Ana",
            ["dates=2", "people=3:5"],
            "Ana Ben Cy | Ben Cy Ana",
        ),
        "headings": ("x,y\nWho,Hours\nTarn,2\nQuill,3", ["headings=2"], "Tarn:2 | Quill:3"),
        "a column of effort": (
            "Date,Who,Zork\n2027-01-04,Tarn,2\n2027-01-05,Quill,3",
            ["effort=C"],
            "Tarn:2 | Quill:3",
        ),
        "a row of effort": (
            ",2027-01-04,2027-01-05\nLantern,Tarn,Quill\nZork,2,3",
            ["people=B2:C2", "effort=3"],
            "Tarn:2 | Quill:3",
        ),
        "hours in a roster's cells": (
            ",2027-01-04,2027-01-05\nTarn,8,\nQuill,4,6",
            ["people=A2:A3", "effort=B2:C3"],
            "Tarn:8 Quill:4 | Quill:6",
        ),
        "a wall calendar": (
            "March 2027,,,,\n1,2,3,4,5\nTarn,Quill,Tarn,Ombra,Quill\n8,9,10,11,12\nOmbra,Tarn,,,",
            ["people=2:5"],
            "Tarn | Quill | Tarn | Ombra | Quill | Ombra | Tarn",
        ),
        "a year planner": (
            "2027,1,2,3,4\nMarch,Tarn,Quill,Ombra,Tarn\nJanuary,Ombra,,,Quill",
            ["people=B2:E3"],
            "Ombra | Quill | Tarn | Quill | Ombra | Tarn",
        ),
        "weekdays under titles": (
            "Week 1,Mon,Tue,Wed\n,Tarn,Quill,Ombra\nWeek 2,Mon,Tue,Wed\n,Ombra,Tarn,Tarn",
            ["people=B1:D4"],
            "Tarn Quill Ombra | Ombra Tarn Tarn",
        ),
        "no times": ("Tarn,Quill,x\nOmbra,Tarn,y", ["people=A1:B2"], "Tarn Quill | Ombra Tarn"),
        "no times, and duties down the side": (
            "Lantern,Tarn,Quill,Ombra\nBellows,Ombra,Tarn,Quill",
            ["people=B:D", "duties=A"],
            "Tarn Ombra | Quill Tarn | Ombra Quill",
        ),
        "no times, and names along a grid": (
            "Tarn,Quill,Ombra\nx,,x\nx,x,\n,x,x\nx,,",
            ["people=1"],
            "Tarn Ombra | Tarn Quill | Quill Ombra | Tarn",
        ),
        "a row and a column that cross": (
            "Zork,Advent,Trinity\nTarn,E,\n,L,L\nQuill,,E",
            ["people=A", "dates=1"],
            "Tarn Tarn | Tarn Quill",
        ),
        "a person whose name is a weekday somewhere": (
            "Zork,A,B,C\n26-08-2025,Tarn,Sun,Quill\n02-09-2025,Sun,Ombra,Tarn",
            ["people=B2:D3", "duties=B1:D1"],
            "Tarn Sun Quill | Sun Ombra Tarn",
        ),
        "a title above whole columns": (
            "Scribble,,\n1 Mar,2 Mar,3 Mar\nTarn,Quill,Ombra\nOmbra,Tarn,Quill",
            ["people=A:C", "dates=2"],
            "Tarn Ombra | Quill Tarn | Ombra Quill",
        ),
        "dates as titles among hours": (
            "1 Mar 2027,\nHall,\n7:00,Tarn\n8:00,Quill\n2 Mar 2027,\nHall,\n7:00,Ombra\n8:00,Tarn",
            ["people=B", "dates=A"],
            "Tarn Quill | Ombra Tarn",
        ),
        "a stray date beside the rota": (
            "1 Mar,,,Tarn\n2 Mar,Zork,9 Apr,Quill\n3 Mar,,Blee,Tarn\n4 Mar,,Frob,Ombra",
            ["people=D1:D4"],
            "Tarn | Quill | Tarn | Ombra",
        ),
        "a short first week that begins with a date": (
            "November,,,,\n,,2027-10-31,1,2\n,,Tarn,Quill,Ombra\n3,4,5,6,7\nOmbra,Tarn,,,Quill",
            ["people=A3:E5", "dates=C2:E2"],
            "Tarn | Quill | Ombra | Ombra | Tarn | Quill",
        ),
    }
)
def test_what_a_mark_says(case):
    text, marks, expected = case
    assert story(marked(text, *marks)) == expected


def by_marks_alone(text, *marks, **options):
    """A reading that the table's headings have no part in."""
    options = intake.ReadOptions(marks=[Mark.parse(mark) for mark in marks], **options)
    (sheet,) = intake.Document(text.encode(), "made-up.csv").sheets(options)
    return SimpleNamespace(instance=SheetReader(sheet, options).as_marked().instance)


@cases(
    {
        "a key": (
            ",1 Mar,2 Mar\nTarn,Q,Z\nQuill,Z,Z\n\nQ = day off,,",
            ["people=A2:A3"],
            "Quill | Tarn Quill",
        ),
        "several codes in a cell": (
            ",1 Mar,2 Mar\nTarn,E+L,L\nQuill,E,",
            ["people=A2:A3"],
            "Tarn Tarn Quill | Tarn",
        ),
        "numbers that a tally adds up": (
            ",1 Mar,2 Mar,Total\nTarn,2,1,3\nQuill,1,3,4\nShift total,3,4,7",
            ["people=A", "dates=1"],
            "Tarn Tarn Quill | Tarn Quill Quill Quill",
        ),
        "a start and an end": (
            ",1 Mar,,2 Mar,\nTarn,9:00,17:00,,\nQuill,8:00,12:00,9:00,15:00",
            ["people=A2:A3"],
            "Tarn Quill | Quill",
        ),
        "hours beside the shift": (
            ",1 Mar,,2 Mar,\nTarn,E,8,,\nQuill,L,4,E,6",
            ["people=A2:A3", "effort=C2:C3,E2:E3"],
            "Tarn:8 Quill:4 | Quill:6",
        ),
        "own names as ticks, under rounds with their shifts": (
            "Zork,W1_Mon_Early,W1_Mon_Late,W1_Tue_Early\nTarn,Tarn,,Tarn\nQuill,,Quill,",
            ["people=A2:A3", "dates=1"],
            "Tarn Quill | Tarn",
        ),
        "names again between the dates": (
            ",Tarn,Quill\n1 Mar,E,L\n,TARN,Quill\n2 Mar,L,\n3 Mar,E,E",
            ["people=B1:C1"],
            "Tarn Quill | Tarn | Tarn Quill",
        ),
        "weekdays of one letter": (
            ",1,2,3,4,5\n,月,火,水,木,金\nLantern,Tarn,Quill,Tarn,Ombra,Quill",
            ["people=B2:F3"],
            "Tarn | Quill | Tarn | Ombra | Quill",
        ),
        "weekdays under weeks side by side": (
            ",Week 1,,Week 2,\n,Mon,Tue,Mon,Tue\nTarn,E,,E,L\nQuill,,L,,",
            ["people=A3:A4", "dates=B2:E2"],
            "Tarn Quill | Tarn Tarn",
        ),
        "shift numbers that could be days": (
            ",1,2,3,4,5\nTarn,1,1,2,2,2\nQuill,,,,,3",
            ["people=A2:A3", "dates=1"],
            "Tarn | Tarn | Tarn | Tarn | Tarn Quill",
        ),
    }
)
def test_what_the_marks_alone_make_of_cells(case):
    text, marks, expected = case
    assert story(by_marks_alone(text, *marks)) == expected


def test_blocks_side_by_side_have_their_own_dates_headings_and_duties():
    block = "{} Mar,,,{} Mar,\nZork,Blee,,Zork,Blee\n{},Lantern,,{},Lantern\n{},Bellows,,,Bellows\n"
    text = block.format(1, 4, "Tarn", "Quill", "Ombra") + block.format(8, 11, "Quill", "Tarn", "")
    for marks in (["people=A,D", "duties=B,E"], ["people=A,D"]):
        reading = marked(text, *marks)
        assert story(reading) == "Tarn Ombra | Quill | Quill | Tarn"
        assert list(reading.instance.table.kind) == ["Lantern", "Bellows", *["Lantern"] * 3]


def test_a_mark_that_says_what_was_detected_changes_nothing():
    # The numbers down the side could pass for days, and the shifts' numbers too.
    rows = [f"{k},{name},1,OFF,2,3,OFF" for k, name in enumerate(["Ana", "Ben", "Cy", "Dev"], 1)]
    text = "\n".join(["No,Name,6.1,6.2,6.3,6.4,6.5", *rows])
    for marks in (["people=B2:B5"], ["people=B", "dates=1"], ["dates=C1:G1"], ["duties=C2:G5"]):
        assert story(marked(text, *marks)) == story(read(text)) != ""


def test_one_marked_block_of_a_roster_asks_about_the_other():
    rows = [f"{day} Mar,x,{'x' * (day % 2)},,{'x' * (day % 3 > 0)},x" for day in range(1, 7)]
    reading = marked("\n".join([",Tarn,Quill,,Tarn,Quill", *rows]), "people=E1:F1")
    assert Counter(story(reading).replace("|", "").split()) == {"Tarn": 4, "Quill": 6}
    assert any("9 cells from B2 on were not counted" in one.message for one in reading.doubts)


def test_days_off_among_hours_that_are_marked_as_duties_do_not_count():
    rows = ["Ana,2027-01-04,07:00 - 13:00", "Ben,2027-01-04,FOLGA", "Ben,2027-01-05,07:00 - 13:00"]
    assert story(marked("\n".join(["Nome,Data,Zork", *rows]), "duties=C")) == "Ana | Ben"


def test_a_marked_log_still_skips_what_was_not_done():
    text = "Date,Who,Status\n2027-01-04,Ana,done\n2027-01-05,Ben,cancelled\n2027-01-06,Ben,done"
    assert story(marked(text, "people=B2:B4", "dates=A2:A4")) == "Ana | Ben"


def test_empty_cells_among_marked_people_are_open_shifts():
    text = ",1 Mar,8 Mar\nLantern,Tarn,\nBellows,Quill,"
    instance = by_marks_alone(text, "people=B2:C3", open_shifts=True).instance
    assert [(cell.row, cell.column) for cell in instance.table.cell][2:] == [(2, 3), (3, 3)]


ROTA = """
    Date,Lantern,Zork
    2027-01-04,Tarn,Quill
    2027-01-05,Ombra,Tarn
    2027-01-06,Quill,Ombra
"""


def test_ignored_rows_are_listed_and_keep_their_text():
    reading = marked(ROTA, "ignore=3")
    assert (story(reading), skipped(reading)) == ("Tarn Quill | Quill Ombra", [3])
    assert (reading.roles[0].text(3, 2), reading.roles[0].role(3, 2)) == ("Ombra", Role.NOTE)


def test_marking_the_people_of_a_value_table_keeps_its_values():
    text = "item,Tarn,Quill\nNight,-3,-2\nTrip,4,0"
    assert marked(text, "people=B1:C1").instance.values == read(text).instance.values


def test_people_on_leave_are_marked():
    assert away(marked(ROTA, "people=B", "leave=C")) == ["Quill", "Tarn", "Ombra"]


def test_marks_are_saved_with_the_project_and_given_on_the_command_line(tmp_path):
    reading = marked(ROTA, "people=C2:C4")
    source = project_file.loads(project_file.dumps(reading.project())).source
    again = intake.read(source.data, source.name, intake.ReadOptions.from_choices(source.choices))
    assert story(again) == story(reading) == "Quill | Tarn | Ombra"
    path = tmp_path / "rota.csv"
    path.write_bytes(source.data)
    output = command("audit", path, "--json", "--mark", "people=C", "--mark", "ignore=4")[1]
    assert json.loads(output)["totals"] == {"Quill": -1, "Tarn": -1}


@pytest.mark.parametrize("text", ["people", "persons=A", "people=", "people=A0", "people=A:B:C"])
def test_a_mark_that_is_not_one_is_refused(text):
    with pytest.raises(InputError, match="The mark"):
        Mark.parse(text)


def test_marks_on_nothing_are_refused():
    assert "are empty" in refusal(ROTA, marks=[Mark.parse("people=Z")])
    with pytest.raises(InputError):
        by_marks_alone("Tarn,Tarn\nTarn,Tarn", "people=1", "effort=A", "effort=A:C")


def test_no_mark_ends_in_anything_but_a_reading_or_a_message():
    draw, readings = random.Random(1), 0
    who = {(day, post): draw.choice(TEAM) for day in DAYS for post in POSTS}
    for _ in range(60):
        data = placed(*draw.choice(LAYOUTS)(who), draw.random() < 0.5, 1, 0)[0]
        marks = [
            Mark(
                meaning=draw.choice(list(intake.marks.MEANINGS)),
                cells=draw.choice(["B", "2", "A:C", cell_range(*draw.choices(range(1, 9), k=4))]),
            )
            for _ in range(draw.randint(1, 3))
        ]
        try:
            readings += bool(read(data, marks=marks).instance.items)
        except InputError:
            continue
    assert readings > 15
