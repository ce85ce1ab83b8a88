"""What could change the answer is asked, each choice settles it, and a sound reading is quiet."""

import io
import json
import shlex
from datetime import date, timedelta

import openpyxl
import pytest

from tempfair_core.intake import Role
from tempfair_core.intake.candidates import candidate
from tempfair_core.intake.shapes import registry
from tests.intake.helpers import cases, command, read, refusal, story
from tests.intake.saving import as_xlsx
from tests.paths import INPUTS

TEAM = ["Quill", "Vesper", "Tarn", "Ombra", "Kestrel"]


def day(step, first=date(2027, 3, 1)):
    return str(first + timedelta(days=step))


def rota(days=15, first=date(2027, 3, 1), **changed):
    """Everybody has six duties. A keyword such as `B3` replaces that cell."""
    rows = [["Date", "Primary", "Backup"]]
    rows += [[day(k, first), TEAM[k % 5], TEAM[(k + 2) % 5]] for k in range(days)]
    for place, text in changed.items():
        row, column = rows[int(place[1:]) - 1], ord(place[0]) - ord("A")
        row += [""] * (column + 1 - len(row))
        row[column] = text
    return rows


def beside(column, heading, cells):
    return {f"{column}{row}": text for row, text in enumerate([heading, *cells], 1)}


def roster(codes, extra=()):
    rows = [
        [name, *(codes[(k + p) % len(codes)] for k in range(14))] for p, name in enumerate(TEAM)
    ]
    return [["Name", *map(day, range(14))], *rows, *extra]


def csv(rows):
    width = max(map(len, rows))
    return "".join(",".join(row + [""] * (width - len(row))) + "\n" for row in rows).encode()


DOUBTED = {
    "a weekday": (rota(B3="Thursday"), "people", "Thursday"),
    "a second spelling": (rota(B3="Vespre"), "people", "Vespre"),
    "one name in a third of the cells": (
        rota(**{f"C{row}": "Zork" for row in range(2, 15)}),
        "people",
        "Zork",
    ),
    "one person": ([["Date", "Who"], *([day(k), "Quill"] for k in range(4))], "people", "one"),
    "a year far from the rest": (rota(A5="2017-03-04"), "dates", "2017-03-04"),
    "dates that come round again": ([*rota(10), *rota(10, B4="Ombra")[1:]], "dates", "1 March"),
    "a row with no date": (rota(A5=""), "skipped", "Row 5"),
    "an error": (rota(B3="#REF!"), "errors", "B3"),
    "a tally that disagrees": (
        rota(**beside("E", "Name", TEAM), **beside("F", "Total", "68697")),
        "tally",
        "F3",
    ),
    "a member with no duty": (rota(**beside("E", "Members", [*TEAM, "Ana"])), "team", "Ana"),
    "no days off": (roster(["M", "P", "Q", "N"]), "codes", "Q"),
}


@cases(DOUBTED)
def test_a_doubt_names_its_cause_and_every_choice_settles_it(case, tmp_path):
    rows, about, word = case
    reading = read(csv(rows))
    (doubt,) = reading.doubts
    assert (doubt.about, word in doubt.message) == (about, True)
    path = tmp_path / "rota.csv"
    path.write_bytes(csv(rows))
    assert command("audit", path, "--strict")[:2] == (2, "")
    for choice in doubt.choices:
        after = reading.document.read(reading.options.after(choice))
        assert doubt.key not in [other.key for other in after.doubts]
        result = json.loads(command("audit", path, "--json", *shlex.split(choice.flag))[1])
        assert (result["people"], result["items"]) == (
            list(after.instance.people),
            len(after.instance.items),
        )
    assert story(after) == story(reading)  # the last choice accepts the reading


@cases(
    {
        "a plain rota": rota(),
        "a tally that agrees": rota(**beside("E", "Name", TEAM), **beside("F", "Total", "66666")),
        "a list of the members": rota(**beside("E", "Members", TEAM)),
        "a column of stray numbers": rota(**beside("E", "", [f"0.{k}7" for k in range(15)])),
        "newest first": [rota()[0], *rota()[:0:-1]],
        "a roster with days off": roster(["M", "P", "OFF", "N"]),
        "one known name does most": rota(**{f"C{row}": "Ana" for row in range(2, 15)}),
    }
)
def test_a_sound_reading_is_quiet(case):
    assert read(csv(case)).doubts == ()


ANSWERS = json.loads((INPUTS / "answers.json").read_text("utf-8"))


@pytest.mark.parametrize("name", [name for name in ANSWERS if "totals" in ANSWERS[name]["expect"]])
def test_the_stored_inputs_pass_when_strict(name):
    assert command("audit", INPUTS / name, "--strict", *ANSWERS[name]["args"])[0] == 0


@pytest.mark.parametrize("name", ["audit", "simulate", "solve", "shares"])
def test_every_command_states_the_doubts(name, tmp_path):
    path = tmp_path / "rota.csv"
    path.write_bytes(csv(rota(5, A5="")))
    (doubt,) = json.loads(command(name, path, "--json")[1])["doubts"]
    assert list(doubt) == ["about", "message", "option"]
    assert doubt["message"] in command(name, path)[1]


def test_every_filled_cell_has_a_role():
    rows = [["Spring rota"], *rota(5, C3="-", **beside("D", "Notes", ["late start"]))]
    (roles,) = read(csv(rows)).roles
    drawn = ["".join(Role(role).name[0] for role in row) for row in roles.grid.tolist()]
    assert drawn[:4] == ["NEEE", "HHHH", "DPPN", "DPCE"]
    assert roles.cells(Role.UNEXPLAINED) == []


@cases(
    {
        "contacts": ("Name,Phone\nQuill,555 0101\nTarn,555 0102", "a list of contacts"),
        "people": ("Name,Floor\nQuill,Top\nTarn,Top\nOmbra,Low\nVesper,Low", "a list of people"),
        "leave": ("Name,Leave from\nQuill,2027-01-04\nTarn,2027-02-08", "a list of leave"),
        "birthdays": ("Name,Birthday\nQuill,1990-01-04\nTarn,1985-02-18", "a list of people"),
        "prices": (
            "Date,Fruit,Price\n2027-01-04,Pears,3\n2027-01-05,Figs,4",
            "a table of prices",
        ),
        "a poll": ("Name,2027-01-04,2027-01-05\nQuill,Yes,Maybe\nTarn,No,Yes", "a poll"),
        "a form": (
            "Timestamp,Name,When are you available?\n2027-01-04 10:00,Quill,Mondays",
            "a form",
        ),
    }
)
def test_a_file_with_no_duties_is_refused_as_what_it_is(case):
    text, seems = case
    assert f"seems to be {seems}" in refusal(text)
    assert read(
        text, who="B" if text.startswith(("Date", "Time")) else "A", shape="log"
    ).instance.people


def test_a_formula_is_doubted_only_where_it_could_matter():
    def book(**changed):
        file, workbook = io.BytesIO(), openpyxl.Workbook()
        for row in rota(5, **changed):
            workbook.active.append(row)
        workbook.save(file)
        return read(file.getvalue())

    assert [doubt.about for doubt in book(B3="=C2").doubts] == ["formulas"]
    assert book(F3="=COUNTA(B2:B6)").doubts == ()


MARCH, APRIL = rota(), rota(first=date(2027, 4, 1))


def test_sheets_that_continue_each_other_are_one_rota():
    reading = read(as_xlsx({"Read me": [["Ask Tarn"]], "Later": APRIL, "Earlier": MARCH}))
    assert story(reading) == story(read(csv(MARCH + APRIL[1:]))) and reading.doubts == ()
    assert [reading.instance.table.cell[item].sheet for item in (0, -1)] == ["Earlier", "Later"]


def test_what_is_assumed_of_one_sheet_is_said_of_it_alone():
    april = rota(first=date(2027, 4, 1), B3="Tarn (covering)")
    notes = read(as_xlsx({"March": MARCH, "April": april})).assumptions
    assert [note[:11] for note in notes if "covering" in note] == ['In "April":']


def test_a_copy_of_a_sheet_does_not_count_twice():
    assert story(read(as_xlsx({"Rota": MARCH, "Copy": MARCH}))) == story(read(csv(MARCH)))


def test_a_sheet_for_each_day_is_dated_by_its_name():
    sheets = {day(k): [["Early", "Late"], TEAM[:2], TEAM[k + 1 : k + 3]] for k in (2, 1)}
    assert read(as_xlsx(sheets)).instance.rounds == (day(1), day(2))


def test_a_month_that_cannot_be_read_is_not_dropped_in_silence():
    reading = read(as_xlsx({"March": MARCH, "April": [TEAM, TEAM[::-1]]}))
    assert [(doubt.about, "April" in doubt.message) for doubt in reading.doubts] == [
        ("sheets", True)
    ]


def test_sheet_can_be_repeated(tmp_path):
    path = tmp_path / "rota.xlsx"
    path.write_bytes(as_xlsx({"A": MARCH, "B": APRIL, "C": rota(first=date(2027, 5, 1))}))
    output = command("audit", path, "--json", "--sheet", "A", "--sheet", "C")[1]
    assert json.loads(output)["items"] == 60


def test_a_layout_takes_one_line_of_registration(monkeypatch):
    def reversed_names(columns):
        record = registry.rota.read_rota(columns)
        record.duties = [duty._replace(person=duty.person[::-1].title()) for duty in record.duties]
        return record

    added = registry.Layout("rota", reversed_names, lambda columns: "Date" in columns.table.names)
    monkeypatch.setattr(candidate, "LAYOUTS", [added, *registry.LAYOUTS])
    assert "Nrat" in read(csv(MARCH)).instance.people


def test_a_roster_in_long_form_has_its_codes_read_as_a_roster_has():
    rows = [[name, day(k), "白夜休"[(k + p) % 3]] for p, name in enumerate(TEAM) for k in range(9)]
    assert len(read(csv([["Name", "Date", "Code"], *rows])).instance.items) == 30


def test_two_columns_that_could_each_say_who_can_both_count():
    rows = [[day(k), TEAM[k % 2], TEAM[2 + k % 3]] for k in range(6)]
    data = csv([["Data", "Lekarz", "Położna"], *rows])
    assert "--who Lekarz,Położna" in refusal(data)
    assert len(read(data, who="Lekarz,Położna").instance.items) == 12


@cases(
    {
        "dates": "Date,Who\n2027-03-01,Ana\n2027-03-02,Ben\n2027-03-03,Cy\n2027-03-04,Ana",
        "tasks": "Task,Who\nBins,Ana\nMop,Ben\nBins,Cy\nMop,Ana\nBins,Ben",
        "roster": "Name,Mon,Tue,Wed,Thu,Fri\nAna,E,L,E,,N\nBen,L,E,,E,E\nCy,N,N,L,L,\nDan,,E,E,L,",
    }
)
def test_headings_chosen_too_low_are_doubted(case):
    low = read(case, header_row=3)
    (asked,) = (doubt for doubt in low.doubts if doubt.about == "headings")
    assert story(low.document.read(low.options.after(asked.choices[0]))) == story(read(case))
