import codecs
import io
import json
from collections import Counter
from datetime import date, datetime, time, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import icalendar
import openpyxl
import pytest
import xlsxwriter
from openpyxl.styles import Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula
from xlsxwriter.utility import xl_range

from tempfair_core import InputError, Pattern, RecurringDuty, carry_on, intake, project_from
from tempfair_core.cli import main
from tempfair_core.present.handout.checking import reads_back
from tempfair_core.present.handout.handout import Handout

pytestmark = pytest.mark.usefixtures("read_in_this_process")
INPUTS = Path(__file__).parents[1] / "inputs"
MONDAY = date(2027, 2, 1)
ROTA = "Date,Day call,Night call\n2027-02-01,Ana,Ben\n2027-02-02,Cy,Ana\n2027-02-03,Ben,Cy\n"


def opened(data, name="rota.csv", **options):
    data = data.encode() if isinstance(data, str) else data
    return intake.read(data, name, intake.ReadOptions(open_shifts=True, **options)).project()


def in_turn(project, **fields):
    base = project.base
    holders = enumerate(base.assigned or [None] * len(base.items))
    allocation = tuple(at % len(base.people) if who is None else who for at, who in holders)
    return Handout(project, allocation, **fields)


def shifts(base, allocation, items=None):
    names, table = base.names(allocation), base.table
    return Counter(
        (table.day[i] or base.rounds[base.round_of[i]], table.kind[i], names[i])
        for i in items or range(len(table))
    )


def read_back(file):
    base = intake.read(file.data, file.name).instance
    return shifts(base, base.assigned)


@pytest.mark.parametrize(
    "name",
    [
        "log-typed-by-hand.csv",
        "log-sorted-as-text.csv",
        "roster-people-across.csv",
        "roster-people-down.csv",
        "rota-with-side-table.csv",
    ],
)
@pytest.mark.parametrize("format", ["csv", "xlsx"])
def test_each_layout_is_carried_on_in_its_own_form(name, format):
    handout = in_turn(carry_on(opened((INPUTS / name).read_bytes()), rounds=2))
    file = handout.table(format)
    assert file.own_layout
    assert read_back(file) == shifts(handout.project.base, handout.allocation)


def test_open_cells_are_filled_and_nothing_else_changes():
    text = ROTA + "2027-02-04,?,Ana / TBD\n2027-02-05,,\n"
    project = opened(text)
    allocation = project.base.allocation(
        [*project.base.assigned[:6], "Ben", "Ana", "Cy", "Ana", "Ben"]
    )
    assert Handout(project, allocation).table("csv").data.decode() == (
        ROTA + "2027-02-04,Ben,Ana / Cy\n2027-02-05,Ana,Ben\n"
    )


@pytest.mark.parametrize(("encoding", "mark"), [("cp1252", b""), ("utf-8", codecs.BOM_UTF8)])
def test_a_text_file_keeps_its_dates_delimiter_and_encoding(encoding, mark):
    lines = ["Datum;Tag;Früh", "27.01.27;Mi;Jörg", "28.01.27;Do;Ana"]
    lines += ["29.01.27;Fr;Jörg", "30.01.27;Sa;Ana", "31.01.27;So;Jörg"]
    note = ["", "Stand: bitte vorher fragen"]
    data = mark + "\r\n".join([*lines, *note, ""]).encode(encoding)
    written = in_turn(carry_on(opened(data), date(2027, 2, 2))).table("csv").data
    expected = [*lines, "01.02.27;Mo;Jörg", "02.02.27;Di;Ana", ";;", f"{note[1]};;", ""]
    assert written == mark + "\r\n".join(expected).encode(encoding)


def test_a_roster_moves_a_duty_and_makes_room_for_a_newcomer():
    days = ",".join(f"2027-02-0{day}" for day in range(1, 5))
    text = f"Name,{days}\nAna,Night,off,Night,off\nBen,off,Night,off,Night\n"
    project = carry_on(opened(text, add=["Cy"]), date(2027, 2, 5))
    allocation = project.base.allocation(["Ben", "Ben", "Ana", "Ben", "Cy"])
    assert Handout(project, allocation).table("csv").data.decode().splitlines() == [
        f"Name,{days},2027-02-05",
        "Ana,off,off,Night,off,off",
        "Ben,Night,Night,off,Night,off",
        "Cy,,,,,Night",
    ]


def test_a_workbook_keeps_its_formatting_formulas_and_other_sheets():
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append(["Date", "Day call", "Night call", "Notes"])
    for day, names in enumerate([("Ana", "Ben"), ("Cy", "Ana"), ("Ben", "Cy")], 1):
        sheet.append([date(2027, 2, day), *names])
        sheet.cell(day + 1, 1).number_format = "ddd d mmm"
        sheet.cell(day + 1, 2).font = Font(italic=True)
        sheet.cell(day + 1, 1).fill = PatternFill("solid", fgColor="FF00FF00")
    sheet["A6"] = "Ask in the chat before swapping"
    sheet.merge_cells("A6:C6")
    sheet.add_data_validation(DataValidation("list", '"Ana,Ben,Cy"', sqref="B2:C4"))
    book.create_sheet("Tally")["A1"] = '=COUNTIF(Sheet!$B$2:$C$4,"Ana")'
    book.save(data := io.BytesIO())
    project = carry_on(opened(data.getvalue(), "rota.xlsx"), date(2027, 2, 5))
    book = openpyxl.load_workbook(io.BytesIO(in_turn(project).table("xlsx").data))
    sheet = book["Sheet"]
    assert (sheet["A6"].value, sheet["A6"].number_format) == (datetime(2027, 2, 5), "ddd d mmm")
    assert sheet.column_dimensions["A"].width > len("Fri 5 Feb")
    assert sheet["B6"].font.italic and sheet["A6"].fill.fgColor.rgb == "FF00FF00"
    assert (sheet["B4"].fill.fill_type, sheet["B5"].fill.fill_type) == (None, "solid")
    assert (str(sheet.merged_cells), sheet["A8"].value[:3]) == ("A8:C8", "Ask")
    assert str(sheet.data_validations.dataValidation[0].sqref) == "B2:C6"
    assert book["Tally"]["A1"].value == '=COUNTIF(Sheet!$B$2:$C$6,"Ana")'


def test_dates_that_are_formulas_still_read_back():
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        sheet, dated = book.add_worksheet(), book.add_format({"num_format": "yyyy-mm-dd"})
        sheet.write_row(0, 0, ["Date", "Day call", "Night call"])
        sheet.write_number(1, 0, 46419, dated)
        for row, names in enumerate([("Ana", "Ben"), ("Cy", "Ana"), ("Ben", "Cy")], 1):
            sheet.write_row(row, 1, names)
            if row > 1:
                sheet.write_formula(row, 0, f"=A{row}+1", dated, 46418 + row)
    handout = in_turn(carry_on(opened(data.getvalue(), "rota.xlsx"), date(2027, 2, 5)))
    file = handout.table("xlsx")
    assert openpyxl.load_workbook(io.BytesIO(file.data)).active["A4"].value == "=A3+1"
    assert read_back(file) == shifts(handout.project.base, handout.allocation)


def test_a_layout_that_cannot_take_the_rota_gives_a_plain_grid_and_says_so():
    pattern = Pattern([RecurringDuty("Backup", (3,))])
    handout = in_turn(carry_on(opened(ROTA), date(2027, 2, 4), pattern))
    file = handout.table("csv")
    assert not file.own_layout and 'no place for "Backup"' in file.note
    assert file.data.decode().splitlines()[-1] == "2027-02-04,Thu,,,Ana"
    assert read_back(file) == shifts(handout.project.base, handout.allocation)


def test_the_check_notices_another_name_day_or_duty():
    base = opened(ROTA).base
    assert reads_back(intake.Document(ROTA.encode(), "rota.csv"), base, range(6))
    for old, new in (("Cy,Ana", "Ana,Cy"), ("02-03", "02-04"), ("Night", "Late")):
        other = intake.Document(ROTA.replace(old, new).encode(), "rota.csv")
        assert not reads_back(other, base, range(6))


def typed(people=("Ana", "Ben"), kind="Night, upstairs", **fields):
    duty = RecurringDuty(kind, (5, 6), start=time(21), end=time(7), **fields)
    return project_from(people, Pattern([duty]), date(2027, 3, 20), date(2027, 4, 4))


def test_text_stays_text():
    handout = in_turn(typed(["=1+Ana", "Ben"], "@<b>Night</b>; a\\b"))
    assert ",'=1+Ana" in handout.table("csv").data.decode()
    sheet = openpyxl.load_workbook(io.BytesIO(handout.table("xlsx").data)).active
    assert {cell.data_type for row in sheet for cell in row} == {"s", "d"}
    assert b"<b>Night" not in handout.month_view().data
    assert rb"SUMMARY:@<b>Night</b>\; a\\b - Ben" in handout.calendar(1).data


def test_the_month_view_shows_and_reads_back_the_chosen_period():
    handout = in_turn(typed()).between(date(2027, 3, 27), None)
    file = handout.month_view()
    page = file.data.decode()
    assert page.count("<section>") == 2 and page.count("21:00 to 07:00") == 4
    assert read_back(file) == shifts(handout.project.base, handout.allocation, range(2, 6))
    with pytest.raises(InputError, match="chosen period"):
        handout.between(date(2028, 1, 1), None)


def test_a_calendar_has_its_time_zone_and_reads_back():
    handout = in_turn(typed(["Day", "Straaten & Co, Chloé-" + "é" * 30]), zone="Europe/Berlin")
    file = handout.calendar()
    assert max(map(len, file.data.split(b"\r\n"))) <= 75 and "zone" not in file.note
    calendar = icalendar.Calendar.from_ical(file.data)
    assert [zone["TZID"] for zone in calendar.walk("VTIMEZONE")] == ["Europe/Berlin"]
    event = calendar.walk("VEVENT")[2]
    assert event.end == datetime(2027, 3, 28, 7, tzinfo=ZoneInfo("Europe/Berlin"))
    assert event.end.timestamp() - event.start.timestamp() == 9 * 3600  # the clocks change
    assert read_back(file) == shifts(handout.project.base, handout.allocation)


def test_identifiers_stay_when_a_shift_changes_hands():
    project = project_from(
        ["Ana", "Ben", "Cy"], Pattern([RecurringDuty("Desk", (0,), 2)]), MONDAY, date(2027, 2, 8)
    )

    def holders(names):
        files = Handout(project, project.base.allocation(names)).calendars()
        calendars = {file.name: icalendar.Calendar.from_ical(file.data) for file in files}
        return {e["UID"]: name for name, one in calendars.items() for e in one.walk("VEVENT")}

    before, after = holders(["Ana", "Ben", "Ana", "Ben"]), holders(["Cy", "Ben", "Ana", "Ben"])
    assert len(before) == 4 and before.keys() == after.keys()
    assert [after[uid] for uid in before if before[uid] != after[uid]] == ["Cy.ics"]


def test_the_command_writes_the_layout_and_the_calendars(tmp_path, capsys):
    (rota := tmp_path / "rota.csv").write_text(ROTA)
    out, folder = tmp_path / "out.csv", tmp_path / "new" / "calendars"
    words = ["--through", "2027-02-06", "--time-limit", "0.5", "--json", "--output", str(out)]
    assert main(["schedule", str(rota), *words, "--calendars", str(folder)]) == 0
    people = [shift["person"] for shift in json.loads(capsys.readouterr().out)["shifts"]]
    assert [
        name for row in out.read_text().split("\n")[1:] for name in row.split(",")[1:]
    ] == people
    events = {path.stem: path.read_text().count("BEGIN:VEVENT") for path in folder.iterdir()}
    assert events == Counter(people[6:])


def test_a_shift_that_was_given_up_is_cancelled_in_her_calendar():
    project = opened(ROTA)
    handout = Handout(project, project.base.allocation(["Cy", *project.base.assigned[1:]]))
    ana, cy = (icalendar.Calendar.from_ical(handout.calendar(who).data) for who in (0, 2))
    (cancelled,) = [event for event in ana.walk("VEVENT") if "STATUS" in event]
    assert (cancelled["STATUS"], cancelled["UID"]) == ("CANCELLED", cy.walk("VEVENT")[0]["UID"])
    assert read_back(handout.calendar(0)) == {(date(2027, 2, 2), "Night call", "Ana"): 1}


def test_only_this_times_changes_are_shaded():
    first = in_turn(carry_on(opened(ROTA), date(2027, 2, 4))).table("xlsx")
    second = in_turn(carry_on(opened(first.data, first.name), date(2027, 2, 5))).table("xlsx")
    sheet = openpyxl.load_workbook(io.BytesIO(second.data)).active
    assert [cell.coordinate for row in sheet for cell in row if cell.fill.fill_type] == ["B6", "C6"]
    assert second.name == first.name


@pytest.mark.parametrize("name", ["week-blocks.xlsx", "ordinal-blocks.xlsx", "month-band.xlsx"])
def test_blocks_of_weeks_and_bands_of_months_are_carried_on(name):
    data = (INPUTS.parent / "misreads" / name).read_bytes()
    handout = in_turn(carry_on(opened(data, name), rounds=9))
    file = handout.table("csv")
    assert file.own_layout and "leaves out" not in file.note
    assert read_back(file) == shifts(handout.project.base, handout.allocation)


def test_a_new_block_has_its_own_number_dates_and_people():
    def block(week, ana, ben):
        days = (f"2027-02-{7 * week - 6 + day:02}" for day in range(3))
        return f"Week {week},{','.join(days)}\nAna,{ana}\nBen,{ben}\n"

    usual = "Desk,off,Desk", "off,Desk,off"
    text = f"{block(1, *usual)},,,\n{block(2, *usual)}"
    project = carry_on(opened(text), date(2027, 2, 16))
    allocation = project.base.allocation([*project.base.assigned[:6], "Ben", "Ana"])
    written = Handout(project, allocation).table("csv").data.decode()
    assert written == f"{text},,,\n{block(3, 'off,Desk,', 'Desk,off,')}"


def test_a_ditto_mark_after_a_change_keeps_its_meaning():
    text = "Date,Desk\n2027-02-01,Ana\n2027-02-02,↓\n2027-02-03,↓\n2027-02-04,Ben\n"
    project = opened(text)
    file = Handout(project, project.base.allocation(["Ben", "Ana", "Ana", "Ben"])).table("csv")
    assert file.data.decode() == text.replace("Ana", "Ben").replace("↓", "Ana", 1)


def test_a_duty_with_a_word_for_cover_in_its_name_reads_back_from_a_calendar():
    handout = in_turn(opened(ROTA.replace("Night call", "Vertretung")))
    assert read_back(handout.calendar()) == shifts(handout.project.base, handout.allocation)


def monthly_workbook(across):
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        for month, name in ((date(2026, 11, 1), "Nov 2026"), (date(2026, 12, 1), "Dec 2026")):
            sheet = book.add_worksheet(name)
            days = [day for at in range(31) if (day := month + timedelta(at)).month == month.month]
            turns = [("Ana", "Ben", "Cy")[day.toordinal() % 3] for day in days]
            sheet.write(0, 0, f"Ward 12, {month:%B %Y}")
            sheet.freeze_panes(2, 1)
            if across:
                sheet.write_row(1, 0, ["Name", *(day.day for day in days), "Total"])
                sheet.set_column(1, len(days), 3)
                for row, who in enumerate(("Ana", "Ben", "Cy"), 2):
                    sheet.write_row(row, 0, [who, *("N" * (one == who) for one in turns)])
                    cells = xl_range(row, 1, row, len(days))
                    sheet.write_formula(row, len(days) + 1, f"=COUNTA({cells})", None, 10)
            else:
                sheet.write_row(1, 0, ["Date", "Night", "Notes"])
                for row, (day, who) in enumerate(zip(days, turns, strict=True), 2):
                    sheet.write_row(row, 0, [day.isoformat(), who, "swapped" * (day.day == 3)])
                sheet.write(4, 0, days[2].isoformat(), book.add_format({"italic": True}))
                sheet.write_row(len(days) + 3, 0, ["Total", f"=COUNTA(B3:B{len(days) + 2})"])
    return data.getvalue()


@pytest.mark.parametrize(
    ("across", "tally", "formula"),
    [(False, "B32", "=COUNTA(B3:B30)"), (True, "AD3", "=COUNTA(B3:AC3)")],
)
def test_each_new_month_gets_a_sheet(across, tally, formula):
    project = opened(monthly_workbook(across), "rota.xlsx")
    handout = in_turn(carry_on(project, date(2027, 2, 28)))
    file = handout.table("xlsx")
    book = openpyxl.load_workbook(io.BytesIO(file.data))
    assert book.sheetnames == ["Nov 2026", "Dec 2026", "Jan 2027", "Feb 2027"]
    new = book["Feb 2027"]
    assert (new["A1"].value, new.freeze_panes) == ("Ward 12, February 2027", "B3")
    assert new[tally].value == formula and "swapped" not in sum(new.values, ())
    assert not new["A5"].font.italic
    before = openpyxl.load_workbook(io.BytesIO(project.source.data))
    assert list(book["Dec 2026"].values) == list(before["Dec 2026"].values)
    assert read_back(file) == shifts(handout.project.base, handout.allocation)


def test_links_and_array_formulas_below_the_rota_move_with_their_cells():
    book = openpyxl.Workbook()
    for line in ROTA.splitlines():
        book.active.append(line.split(","))
    book.active["A6"], book.active["A7"] = "Ask in the chat before swapping", "Total"
    book.active["A6"].hyperlink = "https://example.org/"
    book.active["B7"] = ArrayFormula("B7", "=SUM(LEN(B2:B4))")
    book.save(data := io.BytesIO())
    file = in_turn(carry_on(opened(data.getvalue(), "rota.xlsx"), date(2027, 2, 5))).table("xlsx")
    sheet = openpyxl.load_workbook(io.BytesIO(file.data)).active
    assert [cell.coordinate for row in sheet for cell in row if cell.hyperlink] == ["A8"]
    assert (sheet["B9"].value.ref, sheet["B9"].value.text) == ("B9", "=SUM(LEN(B2:B6))")


def test_a_name_like_a_formula_is_one_person_in_old_and_new_rows():
    handout = in_turn(carry_on(opened(ROTA.replace("Ana", "=Ana")), date(2027, 2, 5)))
    file = handout.table("csv")
    assert b"'=Ana" in file.data and "leaves out" not in file.note
    assert read_back(file) == shifts(handout.project.base, handout.allocation)


@pytest.mark.parametrize("kind", ["no", "Off", "Vacation", "Cancelled", "n/a"])
def test_any_duty_reads_back_from_a_calendar(kind):
    handout = in_turn(typed(kind=kind))
    assert read_back(handout.calendar()) == shifts(handout.project.base, handout.allocation)


def test_a_change_of_the_clocks_is_dated_by_the_clock_before_it():
    data = in_turn(typed(), zone="Europe/Berlin").calendar().data
    parts = icalendar.Calendar.from_ical(data).walk("VTIMEZONE")[0].subcomponents
    assert [(part.name, part["DTSTART"].dt) for part in parts[1:3]] == [
        ("DAYLIGHT", datetime(2027, 3, 28, 2)),
        ("STANDARD", datetime(2027, 10, 31, 3)),
    ]


def stamped(offset, **options):
    stamps = [f"2027-03-{day:02}T09:00:00{offset}" for day in range(8, 13)]
    rows = map(",".join, zip(stamps, stamps[1:], ["Ana", "Ben"] * 2, strict=False))
    return carry_on(opened("\n".join(["Start,End,Who", *rows]), **options), date(2027, 3, 16))


def test_timestamps_keep_their_meaning():
    assert b"DTSTART:20270315T090000Z" in in_turn(stamped("Z"), zone="Asia/Tokyo").calendar().data
    written = in_turn(stamped("-05:00", time_zone="America/New_York")).table("csv").data
    assert b"2027-03-12T09:00:00-05:00" in written and b"2027-03-15T09:00:00-04:00" in written


def test_a_file_with_its_latest_day_first_grows_at_the_top():
    book, (heading, *lines) = openpyxl.Workbook(), ROTA.splitlines()
    for line in (heading, *reversed(lines)):
        book.active.append(line.split(","))
    book.create_sheet("Tally")["A1"] = '=COUNTIF(Sheet!B2:C4,"Ana")'
    book.save(data := io.BytesIO())
    handout = in_turn(carry_on(opened(data.getvalue(), "rota.xlsx"), date(2027, 2, 5)))
    rows = handout.table("csv").data.decode().splitlines()
    assert [row[9] for row in rows[1:]] == list("54321")
    file = handout.table("xlsx")
    book = openpyxl.load_workbook(io.BytesIO(file.data))
    assert book["Tally"]["A1"].value == '=COUNTIF(Sheet!B2:C6,"Ana")'
    assert read_back(file) == shifts(handout.project.base, handout.allocation)


@pytest.mark.parametrize("format", ["csv", "xlsx"])
@pytest.mark.parametrize("turned", [False, True])
def test_a_roster_that_shows_only_days_off_is_carried_on_so(turned, format):
    rows = [["Name", *(str(MONDAY + timedelta(day)) for day in range(9))]]
    for place, name in enumerate(["Ana", "Ben", "Cy"]):
        rows.append([name, *("OFF" * (day % 3 == place) for day in range(9))])
    rows[0][0] = "Date" if turned else "Name"
    text = "".join(",".join(row) + "\n" for row in (zip(*rows, strict=True) if turned else rows))
    codes = {"blank": "duty"}
    handout = in_turn(carry_on(opened(text, codes=codes), rounds=2))
    file = handout.table(format)
    again = intake.read(file.data, file.name, intake.ReadOptions(codes=codes)).instance
    assert file.own_layout
    assert shifts(again, again.assigned) == shifts(handout.project.base, handout.allocation)
