"""What the other sheets of a workbook, and its cells with errors, add to a reading."""

import io
import struct
from datetime import date

import pytest
import xlwt
from python_calamine import CalamineError, CalamineWorkbook

from tempfair_core.intake import NeedsChoice
from tests.intake.helpers import away, read, story
from tests.intake.saving import as_xlsx

DAYS = [f"2027-03-0{day}" for day in range(1, 5)]
LOG = [["Date", "Who"], *zip(DAYS, ["Thandi", "Wojtek", "Ife", "Thandi"], strict=True)]


def test_a_key_on_another_sheet_explains_the_codes():
    roster = [["Name", *DAYS], ["Thandi", "E", "Q", "N", "J"], ["Wojtek", "N", "E", "J", "E"]]
    key = [["Code", "Meaning"], ["E", "Early"], ["J", "Day off"], ["Q", "Annual leave"]]
    reading = read(as_xlsx({"March": roster, "Key": key}))
    assert story(reading) == "Thandi Wojtek | Wojtek | Thandi | Wojtek"
    assert away(reading)[2] == "Thandi" and reading.doubts == ()


def test_a_member_with_no_duty_on_another_sheet_is_asked_about():
    team = [["Team"], ["Thandi"], ["Marta"], ["Wojtek"], ["Ife"]]
    reading = read(as_xlsx({"Rota": LOG, "Team": team}))
    (doubt,) = reading.doubts
    again = reading.document.read(reading.options.after(doubt.choices[0]))
    assert "Marta" in again.instance.people and again.doubts == ()
    assert read(as_xlsx({"Rota": LOG, "Team": team[:2] + team[3:]})).doubts == ()


def test_an_error_cell_in_the_old_format_is_doubted():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Rota")
    for down, (day, name) in enumerate(LOG):
        sheet.write(down, 0, day)
        if name == "Ife":
            sheet.row(down).set_cell_error(1, "#REF!")
        else:
            sheet.write(down, 1, name)
    book.save(file)
    (doubt,) = read(file.getvalue()).doubts
    assert "B4 holds the error #REF!" in doubt.message


@pytest.mark.parametrize("names", [("2027_03", "2027_04"), ("1.3.2027", "1.4.2027")])
def test_sheets_of_numbered_days_keep_a_round_for_each_day(names):
    roster = [["Name", *"12345"], ["Thandi", *"ENENE"], ["Wojtek", *"NENEN"]]
    assert len(read(as_xlsx(dict.fromkeys(names, roster))).instance.rounds) == 10


@pytest.mark.parametrize("names", [("Day 1", "Day 2", "Day 3"), DAYS[:3], ("Mon", "Tue", "Wed")])
def test_a_sheet_for_each_day_says_who_worked_on_it(names):
    team = ["Ana", "Ben", "Cleo", "Dev"]
    sheets = {
        name: [
            ["Name", "Working", "Break"],
            *([who, "No" if k == day else "Yes", "30"] for k, who in enumerate(team)),
        ]
        for day, name in enumerate(names)
    }
    reading = read(as_xlsx(sheets))
    assert story(reading) == "Ben Cleo Dev | Ana Cleo Dev | Ana Ben Dev"
    assert reading.doubts == ()


def test_a_later_week_with_other_people_is_not_left_out_silently():
    def week(first, names):
        days = (f"2027-03-{first + k}" for k in range(len(names)))
        return [["Date", "Who"], *zip(days, names, strict=True)]

    sheets = {"Week 1": week(10, ["Ana", "Ben"] * 5), "Week 2": week(22, ["Cleo", "Dev"])}
    (doubt,) = read(as_xlsx(sheets)).doubts
    assert doubt.about == "sheets" and '"Week 2"' in doubt.message


@pytest.mark.parametrize("may", ["Май", "Mai", "מאי"])
def test_a_month_of_three_letters_dates_its_sheet(may):
    roster = [[may], ["Name", *"12345"], ["Thandi", *"ENENE"], ["Wojtek", *"NENEN"]]
    assert read(as_xlsx({may: roster}), year=2027).instance.dates[0].isoformat() == "2027-05-01"


def test_an_old_workbook_whose_directory_is_out_of_order_is_read():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet, dated = book.add_sheet("Rota"), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for down, (day, name) in enumerate(LOG):
        sheet.write(down, 0, date.fromisoformat(day) if down else day, dated)
        if down < 3:
            sheet.write(down, 1, name)
    sheet.write_merge(3, 4, 1, 1, "Ife")
    book.save(file)
    data = bytearray(file.getvalue())
    entry, longer = data.rindex("Workbook".encode("utf-16-le")), "SummaryInformation\0"
    struct.pack_into("<i", data, entry + 68, 2)  # a longer name belongs on the right
    fields = longer.encode("utf-16-le"), 2 * len(longer), 2, 1, -1, -1, -1
    struct.pack_into("<64sHBBiii", data, entry + 128, *fields)
    with pytest.raises(CalamineError):
        CalamineWorkbook.from_filelike(io.BytesIO(data))
    reading = read(bytes(data))
    assert story(reading) == "Thandi | Wojtek | Ife | Ife"
    assert reading.instance.dates == read(file.getvalue()).instance.dates


def test_a_small_team_is_among_the_sheets_that_are_offered():
    def team(days, *names):
        return [["Date", "Who"], *([f"2027-03-{k + 1:02}", names[k % 2]] for k in range(days))]

    sheets = {"Desk": team(30, "Ana", "Ben"), "Lab": team(30, "Cleo", "Dev")}
    with pytest.raises(NeedsChoice) as asked:
        read(as_xlsx(sheets | {"Web": team(4, "Eva", "Fay")}))
    assert list(asked.value.question.answers)[:3] == ["Desk", "Lab", "Web"]


def test_a_second_sheet_for_the_same_month_is_not_left_out_silently():
    def log(days, *names):
        return [["Date", "Who"], *([f"2027-03-{k:02}", names[k % len(names)]] for k in days)]

    month = log(range(1, 32), "Ana", "Ben", "Cleo", "Dev")
    sheets = {"March": month, "March nights": log(range(1, 22, 3), "Ben", "Cleo")}
    (doubt,) = read(as_xlsx(sheets)).doubts
    assert doubt.about == "sheets" and '"March nights"' in doubt.message


def test_two_sheets_for_two_weeks_are_two_rounds():
    def week(*names):
        return [["Chore", "Who"], *zip(["Bins", "Dishes", "Floor"], names, strict=True)]

    sheets = {"Week 1": week("Ana", "Ben", "Cleo"), "Week 2": week("Ben", "Cleo", "Ana")}
    assert story(read(as_xlsx(sheets))) == "Ana Ben Cleo | Ben Cleo Ana"
