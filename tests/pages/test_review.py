"""Uploading a file, and every control with which its reading is corrected."""

import json
from dataclasses import replace
from datetime import date

import pytest

from pages.frame import state
from tempfair_core import examples
from tempfair_core.intake import read
from tempfair_core.intake.roles import Role
from tempfair_core.storage import project_file
from tests.intake.helpers import away, story
from tests.intake.saving import as_xlsx
from tests.pages.harness import (
    checked,
    click,
    edit_grid,
    labelled,
    open_page,
    project_of,
    trigger,
    words,
)
from tests.paths import INPUTS

LOG = """Date,Start,End,Shift,Who,Status,Points,Checked by
2026-01-09,09:00,17:00,Day,Ife,Done,2,Oz
2026-01-10,22:00,02:00,Night,Oz,Done,,Oz
2026-01-19,09:00,12:00,Training,Ifé,Open,4,Ife
2026-01-20,09:00,12:00,Day,,Open,4,Ife
"""
AS_READ = "Ife:2 | Oz | Ifé:4"
ROSTER = "Name,8 Mar,9 Mar\nIfe,E,Q\nOz,N,E\n"
SURVEY = "Name,Day,Night\nIfe,Love,Hate\nOz,Fine,Hate\n"
ENDLESS = (
    "BEGIN:VCALENDAR\nBEGIN:VEVENT\nDTSTART:20260105T230000Z\nSUMMARY:Ife\nRRULE:FREQ=WEEKLY\n"
    "END:VEVENT\nEND:VCALENDAR\n"
)


@pytest.fixture
def data_page():
    return open_page("data")


@pytest.fixture
def upload(data_page):
    data_page.session_state[state.KEY].show(examples.load(examples.DEFAULT))

    def give(content, tab=None):
        data = content.encode() if isinstance(content, str) else content
        data_page.file_uploader(key="data-file").set_value(("made-up.csv", data, "text/csv"))
        app = with_open(data_page, tab).run()
        asked = any(button.label == "Replace it" for button in app.button)
        return with_open(click(app, "Replace it"), tab).run() if asked else app

    return give


def with_open(app, tab):
    app.session_state["review-correct"] = tab is not None
    if tab is not None:
        app.session_state[f"review-tab-{tab != 'Values'}"] = tab
    return app


def fill(app, tab, fields):
    """Set these fields of a form, found by their labels, and apply it."""
    kinds = "selectbox multiselect text_input number_input date_input checkbox".split()
    widgets = [widget for kind in kinds for widget in getattr(app, kind)]
    for label, value in fields.items():
        labelled(widgets, label).set_value(value)
    return click(with_open(app, tab), "Apply")


def sheet_of(app):
    return next(one for one in app.get("bidi_component") if "review-sheet" in one.proto.id)


def shown(app):
    return json.loads(sheet_of(app).proto.json)


def mark(app, words):
    """Select cells on the sheet and say what they hold, as its script does."""
    return trigger(app, sheet_of(app), "marked", words)


def told(app):
    return story(project_of(app))


def test_an_upload_says_what_was_read_and_why_each_row_was_skipped(upload):
    app = checked(upload(LOG))
    assert "3 shifts, 3 people, 3 days, 1 row skipped" in words(app)
    assert "up to 25 MB" in words(app) and 'people in the column "Who"' in words(app)
    app.session_state["review-skipped"] = True
    row, why, cells = app.run().dataframe[0].value.iloc[0]
    assert (row, why, cells[:10]) == (5, 'Nobody is named (column "Who").', "2026-01-20")


CORRECTIONS = [
    ("Layout", {"Kind of duty": "Status"}, AS_READ),
    ("Dates and rows", {"A round is": "week"}, "Ife:2 Oz | Ifé:4"),
    ("Dates and rows", {"Keep from": date(2026, 1, 10), "Keep up to": date(2026, 1, 18)}, "Oz"),
    ("Dates and rows", {"Keep only rows whose Status is": ["Done"]}, "Ife:2 | Oz"),
    ("People", {"Leave out": ["Oz"]}, "Ife:2 | Ifé:4"),
    ("Days off", {"These mean a day off": ["Training"]}, "Ife:2 | Oz"),
    ("Perks", {"An empty effort counts as": "0,5"}, "Ife:2 | Oz:0.5 | Ifé:4"),
    ("Perks", {"Everything here is wanted": True}, "Ife:-2 | Oz:-1 | Ifé:-4"),
]


@pytest.mark.parametrize(("tab", "fields", "expected"), CORRECTIONS)
def test_a_correction_of_a_log(upload, tab, fields, expected):
    app = fill(upload(LOG, tab), tab, fields)
    assert told(app) == expected and project_of(app).source.choices


@pytest.mark.parametrize(
    ("content", "tab", "fields", "expected"),
    [
        (
            "Week,Ward,Clinic\n1,Ife,Oz\n2,Oz,Ife",
            "Layout",
            {"Layout": "roster"},
            "Ward Clinic | Ward Clinic",
        ),
        ("Week,Who\n1,Šuvo".encode("cp1257"), "Layout", {"Alphabet": "cp1257"}, "Šuvo"),
        (
            ROSTER,
            "Dates and rows",
            {"The first date's year": 2025, "A round is": "week"},
            "Ife Oz Ife Oz",
        ),
        (
            "Date,Who\n1/2/2026,Ife\n1/3/2026,Oz",
            "Dates and rows",
            {"Dates are written": "mdy", "A round is": "month"},
            "Ife Oz",
        ),
        ("Date,Who\n5 Jan,Ife\n,Oz", "Dates and rows", {"A row without a date": "above"}, "Ife Oz"),
        (
            ENDLESS,
            "Dates and rows",
            {"Count events up to": date(2026, 1, 12), "Time zone": "Asia/Tokyo"},
            "Ife",
        ),
        ('Week,Who\n1,"Ife, Oz"', "People", {'A cell like "Diaz, Ana" is': True}, "Ife Oz"),
        (
            "Ife,Oz,assigned_to\n1.500,2,Ife",
            "Values",
            {"The decimal mark is": "comma"},
            "Ife:-1500",
        ),
    ],
)
def test_a_correction_of_another_file(upload, content, tab, fields, expected):
    app = upload(content, tab)
    assert told(app) != expected
    assert told(fill(app, tab, fields)) == expected


def test_leave_comes_from_a_code_or_a_column(upload):
    app = fill(upload(ROSTER, "Days off"), "Days off", {"These mean leave": ["Q"]})
    assert away(project_of(app)) == ["", "", "Ife"]
    app = mark(upload("Week,Who,Elsewhere\n1,Ife,\n2,Oz,Ife\n3,Oz,"), "leave=C")
    assert away(project_of(app)) == ["", "Ife", ""]


def test_somebody_who_did_nothing_is_added(upload):
    app = fill(upload(LOG, "People"), "People", {"Add somebody who did nothing": ["Uzo"]})
    assert project_of(app).base.people[-1] == "Uzo"


@pytest.mark.parametrize(
    ("tab", "edits", "expected"),
    [
        ("People", {2: {"Same person as": "Ife"}}, "Ife:2 | Ife | Ifé:4"),
    ],
)
def test_a_correction_in_a_grid(upload, tab, edits, expected):
    app = with_open(upload(LOG, tab), tab)
    labelled(app.button, "Apply").click()
    assert told(edit_grid(app, app.data_editor[0], edits)) == expected


@pytest.mark.parametrize(
    ("content", "marks", "expected"),
    [
        (LOG, ["people=H", "ignore=G"], "Oz | Oz | Ife | Ife"),
        (LOG, ["dates=F"], "Ife:2 Oz | Ifé:4"),
        ("Week,Ward,Clinic\n1,Ife,Oz\n2,Oz,Ife", ["ignore=C"], "Ife | Oz"),
        ("Week,Who\n1,Ife\nWk,Name\n2,Oz", ["ignore=1:2", "headings=3"], "Oz"),
    ],
)
def test_pointing_at_the_sheet_corrects_the_reading(upload, content, marks, expected):
    app = upload(content)
    for one in marks:
        mark(app, one)
    assert told(app) == expected
    assert all(f"--mark {one}" in app.code[0].value for one in marks)


def test_the_sheet_shows_each_role_and_a_mark_can_be_taken_back(upload):
    app = upload(LOG)
    assert shown(app)["cells"][1][4] == ["Ife", Role.PERSON, "", False]
    assert shown(mark(app, "people=H"))["cells"][1][7] == ["Oz", Role.PERSON, "People", False]
    saved = project_file.loads(project_file.dumps(project_of(app)))
    assert saved.source.choices["marks"] == [{"meaning": "people", "cells": "H"}]
    assert told(click(app, "Column H: people")) == AS_READ
    assert "needs a column, a row or a range" in words(mark(app, "people=here"))


def test_a_refused_file_is_read_by_pointing_at_it(upload):
    before = project_of(upload(LOG))
    app = upload("Name,Phone,Room\nIfe,555 0101,North\nOz,555 0102,South\nUzo,555 0103,North")
    assert project_of(app) is before and app.error and not shown(app)["legend"]
    assert told(click(mark(mark(app, "people=A"), "duties=C"), "Replace it")) == "Ife | Oz | Uzo"


def test_pointing_at_a_code_says_what_it_means_everywhere(upload):
    app = upload(ROSTER)
    assert ["E", "duty"] in shown(app)["codes"]
    assert told(trigger(app, sheet_of(app), "code", ["E", "off"])) == "Oz | Ife"


def test_a_doubt_about_a_name_leads_to_its_cell(upload):
    app = click(upload(LOG), "Show me")
    assert shown(app)["focus"][1:] == [4, 5] and shown(app)["cells"][3][4][3]


def test_a_mark_holds_for_its_own_sheet_or_for_all(upload):
    def month(number, *names):
        return [["Date", "Ward", "Clinic"], [f"2026-0{number}-05", *names]]

    book = as_xlsx({"Jan": month(1, "Ife", "Oz"), "Feb": month(2, "Oz", "Ife")})
    assert told(mark(upload(book), "ignore=C")) == "Ife | Oz Ife"
    app = upload(book)
    app.toggle(key="review-sheet-all").set_value(True)
    assert told(mark(app, "ignore=C")) == "Ife | Oz"


def test_a_long_sheet_is_shown_a_window_at_a_time(upload):
    app = upload("Week,Who\n" + "".join(f"{n},{('Ife', 'Oz')[n % 2]}\n" for n in range(1, 451)))
    assert len(shown(app)["cells"]) == 200
    labelled(app.selectbox, "Rows").set_value(range(401, 452)).run()
    assert (shown(app)["rows"][0], shown(app)["cells"][-1][0][0]) == (401, "450")


def test_a_second_spelling_is_merged_only_when_the_visitor_says_so(upload):
    assert told(click(upload(LOG), "The same as Ife")) == "Ife:2 | Oz | Ife:4"
    app = click(upload(LOG), "Two people")
    assert told(app) == AS_READ and "open question" not in words(app)


def test_a_false_name_is_left_out(upload):
    app = upload(LOG.replace("Ifé", "Kitchen"))
    assert told(click(app, "Not a person")) == "Ife:2 | Oz"


def test_one_click_confirms_and_leads_to_the_audit():
    app = open_page("data", read(LOG.encode(), "log.csv").project())
    assert not app.success
    app = click(app, "It is all right as read")
    assert app.title[0].value == "Audit" and not project_of(app).doubts
    assert told(app) == AS_READ and "read correctly" not in words(app)


@pytest.mark.parametrize("page", ["start", "data", "audit", "schedule", "simulate", "try"])
def test_no_verdict_is_green_while_a_doubt_is_open(page):
    fair = read(b"Week,Who\n1,Ife\n2,Oz\n3,If\xc3\xa9", "log.csv").project()
    app = open_page(page, project_file.loads(project_file.dumps(fair)))
    assert not app.success and "the same person as" in words(app)


def test_a_survey_is_joined_and_removed(upload):
    tab = "Preferences"
    app = upload(LOG, tab)
    survey = labelled(app.file_uploader, "A survey or a table of values")
    survey.set_value(("survey.csv", SURVEY.encode(), "text/csv"))
    assert told(fill(app, tab, {"Match a duty by": "item"})) == "Ife:-4 | Oz:2 | Ifé:4"
    app = fill(with_open(app, tab).run(), tab, {'"Hate" counts as': "-9"})
    assert told(app) == "Ife:-4 | Oz:9 | Ifé:4"
    assert told(fill(with_open(app, tab).run(), tab, {"Remove the ratings": True})) == AS_READ


def test_dates_that_read_two_ways_are_asked_about(upload):
    before = project_of(upload(LOG))
    app = upload((INPUTS / "dates-either-way.csv").read_bytes())
    assert project_of(app) is before and "two ways" in words(app)
    assert project_of(click(app, "Day first")).base.dates[0] == date(2026, 1, 5)


def test_the_sheet_is_asked_for_and_can_be_changed(upload):
    sheets = {name: [["Week", "Who"], ["1", who]] for name, who in (("Jan", "Ife"), ("Feb", "Oz"))}
    app = click(upload(as_xlsx(sheets)), "Feb")
    assert told(app) == "Oz"
    labelled(app.selectbox, "Sheet").set_value("Jan").run()
    assert shown(app)["cells"][1][1][:2] == ["Ife", Role.EMPTY]
    assert told(click(app, "Read only this sheet")) == "Ife"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "The file is empty"),
        ("item,Ife,ife\na,1,2", 'Row 1, column C: "ife" is a duplicate'),
        ("item,Ife,Oz,assigned_to\na,1,2,![x](y)", 'Row 2, column "assigned_to": "![x](y)"'),
    ],
)
def test_a_bad_file_is_explained_and_the_work_stays(upload, content, message):
    before = project_of(upload(LOG))
    app = checked(upload(content))
    assert project_of(app) is before and message in words(app)
    assert "![" not in app.error[0].value and "--" not in app.error[0].value


def test_a_word_or_a_gap_in_a_value_table_can_be_given_a_value(upload):
    app = fill(upload("item,Ife,Oz,assigned_to\na,1,three,Oz"), None, {'"three" counts as': "3"})
    assert told(app) == "Oz:-3"
    app = fill(
        upload("item,Ife,Oz,assigned_to\na,1,,Oz", "Values"),
        "Values",
        {"An empty cell counts as": "4"},
    )
    assert told(click(app, "Replace it")) == "Oz:-4"


def test_a_correction_that_cannot_be_used_changes_nothing(upload):
    app = fill(upload(LOG, "Perks"), "Perks", {"An empty effort counts as": "lots"})
    assert told(app) == AS_READ and '"lots" is not a number' in words(app)


def test_reading_again_keeps_edits_and_lists_those_that_no_longer_apply(upload):
    app = upload(LOG)
    edit_grid(app, app.data_editor[0], {0: {"assigned_to": "Oz"}, 2: {"item": "Course"}})
    assert "The file has Ife." in words(app)
    assert told(click(app, "The same as Ife")) == "Oz:2 | Oz | Ife:4"
    assert "no longer apply" not in words(app)
    app = fill(with_open(app, "People").run(), "People", {"Leave out": ["Ifé", "Ife"]})
    assert all(part in app.warning[0].value for part in ("no longer apply", "Course", "given to"))
    assert told(click(click(app, "Undo"), "Go back to what the file")) == "Ife:2 | Oz | Ife:4"


def test_doubts_outlast_a_file_that_was_too_large_to_keep():
    project = read(LOG.encode(), "log.csv").project()
    app = open_page("data", project.changed(source=replace(project.source, data=b"")))
    assert "too large" in words(app) and "the same person as" in words(app)


def test_pasted_cells_and_a_saved_project_are_read(upload):
    app = upload(LOG)
    saved = project_file.dumps(project_of(app))
    app.text_area(key="data-cells").set_value("Week\tWho\n1\tUzo\n2\tYaw")
    assert told(click(app, "Read these cells")) == "Uzo | Yaw"
    assert told(upload(saved)) == AS_READ


def roster(code):
    days = range(14)
    rows = [["Name", *(f"2027-03-{day + 1:02}" for day in days)]]
    names = ("Ana", "Ben", "Cleo", "Dev")
    rows += [[name, *(code(who, day) for day in days)] for who, name in enumerate(names)]
    return "\n".join(map(",".join, rows))


def answer_each(app, answers):
    for subject, answer in answers.items():
        labelled(app.radio, f"**{subject}**").set_value(answer)
    return click(app, "Use these answers")


def doubted(app):
    return {text for row in shown(app)["cells"] for text, _, _, asked in row if asked}


def test_unclear_codes_are_shown_and_answered_each_in_its_own_way(upload):
    rare = {(0, 2): "ZK", (1, 5): "ZK", (2, 3): "QP", (3, 8): "QP"}
    usual = ("Day", "Night", "OFF")
    app = upload(roster(lambda who, day: rare.get((who, day), usual[(who + day) % 3])))
    assert doubted(app) == {"ZK", "QP"}
    assert not any("ZK" in button.label for button in app.button)
    project = project_of(answer_each(app, {"QP": "Leave"}))
    assert project.source.choices["codes"] == {"ZK": "duty", "QP": "leave"} and not project.doubts


def test_second_spellings_are_one_question(upload):
    names = ["Alexandra", "Christopher"] * 6 + ["Alexandar", "Cristopher"]
    log = "Week,Who\n" + "".join(f"{week},{name}\n" for week, name in enumerate(names, 1))
    app = upload(log)
    assert "1 open question" in words(app)
    project = project_of(answer_each(app, {"Alexandar and Alexandra": "One person"}))
    assert set(project.base.people) == {"Alexandra", "Christopher", "Cristopher"}
    assert not project.doubts
    project = project_of(click(upload(log + "15,Alexandra"), "They are all different people"))
    assert len(project.base.people) == 4 and not project.doubts


def test_one_of_several_false_names_can_be_kept(upload):
    names = ["Ana", "Ben", "Cleo"] * 4 + ["Kitchen", "Monday"]
    app = upload("Week,Who\n" + "".join(f"{week},{name}\n" for week, name in enumerate(names, 1)))
    project = project_of(answer_each(app, {"Monday": "Not a person"}))
    assert set(project.base.people) == {"Ana", "Ben", "Cleo", "Kitchen"} and not project.doubts


def test_empty_cells_that_are_work_are_coloured_and_said_plainly(upload):
    app = upload(roster(lambda who, day: "Night" if day == 13 else "OFF" * ((who + day) % 3 == 0)))
    app = click(app, "Yes, a day of work")
    assert shown(app)["cells"][1][2][:2] == ["", Role.DUTY]
    assert len(project_of(click(app, "An empty cell is a day of work")).base.items) == 4


def test_a_doubt_with_one_answer_leads_to_the_sheet(upload):
    app = click(upload("Week,Who\n1,Zorp\n2,Zorp\n3,Zorp"), "Correct it on the sheet")
    assert "choose “People”" in shown(app)["advice"] and shown(app)["focus"]
    assert not shown(click(app, "It is right as read"))["advice"]


def test_applying_the_people_form_keeps_an_answer_about_a_cell(upload):
    cells = ["Ife", "Oz", "Ife", "Oz", "Ife (with Oz)"]
    app = upload(
        "Date,Who\n" + "".join(f"2027-03-0{k},{c}\n" for k, c in enumerate(cells, 1)), "People"
    )
    app = with_open(click(with_open(app, "People"), "Both"), "People").run()
    project = project_of(fill(app, "People", {"Add somebody who did nothing": ["Uzo"]}))
    assert project.base.names(project.base.assigned).count("Oz") == 3
    assert "Uzo" in project.base.people and not project.doubts
