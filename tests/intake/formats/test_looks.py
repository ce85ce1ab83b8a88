"""What a person sees on a made-up sheet besides its values, in workbooks, HTML and Markdown."""

import io
import zipfile
from datetime import date

import openpyxl
import pytest
import xlwt
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font, PatternFill

from tests.intake.helpers import cases, read, refusal, story
from tests.intake.saving import as_ods, as_text, as_xlsx

DAYS = [f"2027-03-0{day}" for day in range(1, 7)]
TURNS = ["Ana", "Ben", "Chloé", "Ana", "Ben", "Chloé"]
LOG = [["Date", "Who"], *zip(DAYS, TURNS, strict=True)]
ROSTER = [["Name", *DAYS], ["Ana", "D", "", "N", "", "D"], ["Ben", "", "D", "", "N", "", "D"]]
EVERYBODY, WITHOUT_ROW_3 = " | ".join(TURNS), "Ana | Chloé | Ana | Ben | Chloé"


def styled(rows, change, **others):
    book, file = openpyxl.load_workbook(io.BytesIO(as_xlsx({"Rota": rows, **others}))), io.BytesIO()
    change(book["Rota"])
    book.save(file)
    return file.getvalue()


def repacked(data, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(*change(name, old.read(name).decode()))
    return file.getvalue()


def answered(reading, about):
    (doubt,) = reading.doubts
    again = reading.document.read(reading.options.after(doubt.choices[0]))
    assert (doubt.about, again.doubts) == (about, ())
    return story(again)


def xlsx_log(about):
    def change(sheet):
        sheet.row_dimensions[3].hidden = about == "hidden"
        sheet["B3"].font = Font(strike=about == "struck")

    return styled(LOG, change)


def xls_log(about):
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Rota")
    for row, (day, name) in enumerate(LOG):
        sheet.write(row, 0, day)
        sheet.write(
            row, 1, name, xlwt.easyxf(f"font: struck_out {+(row == 2 and about == 'struck')}")
        )
    sheet.row(2).hidden = about == "hidden"
    book.save(file)
    return file.getvalue()


def ods_log(about):
    style = (
        '<office:automatic-styles xmlns:style="s"><style:style style:name="x">'
        '<style:text-properties style:text-line-through-style="solid"/>'
        "</style:style></office:automatic-styles>"
    )

    def change(name, xml):
        if name == "content.xml" and about == "hidden":
            rows = xml.split("<table:table-row")
            rows[3] = ' table:visibility="collapse"' + rows[3]
            xml = "<table:table-row".join(rows)
        elif name == "content.xml":
            xml = xml.replace("<office:body>", style + "<office:body>")
            xml = xml.replace("><text:p>Ben", ' table:style-name="x"><text:p>Ben', 1)
        return name, xml

    return repacked(as_ods({"Rota": LOG}), change)


def html_log(about):
    rows = [f"<tr><td>{day}<td><b>{name}</b>&nbsp;\n" for day, name in LOG]
    old, new = {"hidden": ("<tr", "<tr style='display: none'"), "struck": ("<b", "<b class=x")}[
        about
    ]
    rows[2] = rows[2].replace(old, new)
    head = "<html><style>.x {text-decoration: line-through}</style><h1>Our rota</h1>"
    return f"{head}<table>{''.join(rows)}</table>".encode()


def xml_log(about):
    rows = [
        f'<Row><Cell><Data ss:Type="DateTime">{day}{"T00:00:00.000" * (day != "Date")}</Data>'
        "</Cell>"
        f'<Cell ss:Index="2"><Data>{name}</Data><Comment><Data>a note</Data></Comment></Cell></Row>'
        for day, name in LOG
    ]
    old, new = {"hidden": ("<Row", ' ss:Hidden="1"'), "struck": ('"2"', ' ss:StyleID="x"')}[about]
    rows[2] = rows[2].replace(old, old + new)
    return (
        '<?xml version="1.0"?><Workbook><Styles><Style ss:ID="x">'
        '<Font ss:StrikeThrough="1"/></Style>'
        f'</Styles><Worksheet ss:Name="Rota"><Table>{"".join(rows)}</Table></Worksheet></Workbook>'
    ).encode()


@pytest.mark.parametrize("about", ["hidden", "struck"])
@pytest.mark.parametrize("save", [xlsx_log, xls_log, ods_log, html_log, xml_log])
def test_a_hidden_or_struck_duty_is_asked_about(save, about):
    reading = read(save(about))
    assert (story(reading), answered(reading, about)) == (EVERYBODY, WITHOUT_ROW_3)


def test_a_hidden_day_and_a_struck_line_of_a_roster():
    hidden = styled(ROSTER, lambda sheet: setattr(sheet.column_dimensions["C"], "hidden", True))
    assert answered(read(hidden), "hidden") == "Ana | Ana | Ben | Ana | Ben"
    rows = [*ROSTER, ["Chloé", "N", "N"]]
    struck = styled(rows, lambda sheet: setattr(sheet["A4"], "font", Font(strike=True)))
    assert answered(read(struck), "struck") == "Ana | Ben | Ana | Ben | Ana | Ben"


def test_hidden_rounds_that_are_over_count_with_a_note():
    reading = read(styled(LOG, lambda sheet: sheet.row_dimensions.group(2, 4, hidden=True)))
    assert (story(reading), reading.doubts) == (EVERYBODY, ())
    assert any("Hidden" in note for note in reading.assumptions)


def test_a_hidden_column_without_duties_raises_no_doubt():
    rows = [[*row, note] for row, note in zip(LOG, ["Notes", "swapped"] + [""] * 5, strict=True)]
    data = styled(rows, lambda sheet: setattr(sheet.column_dimensions["C"], "hidden", True))
    assert read(data).doubts == ()


def test_a_name_that_is_struck_out_beside_another_was_replaced():
    text = CellRichText(TextBlock(InlineFont(strike=True), "Ben"), " Ana")
    reading = read(styled(LOG, lambda sheet: sheet.cell(3, 2, text)))
    assert answered(reading, "struck") == "Ana | Ana | Chloé | Ana | Ben | Chloé"


def paint(*places):
    def change(sheet):
        for place in places:
            sheet[place].fill = PatternFill("solid", fgColor="FFC000")

    return change


def test_a_roster_of_colours_gets_no_verdict():
    rows, turns = (
        [["Name", *DAYS], ["Ana"], ["Ben"], ["Chloé"]],
        paint(*"B2 C3 D4 E2 F3 G4".split()),
    )
    assert "6 cells from B2 on have a colour and no text" in refusal(styled(rows, turns))
    rows[1:3] = ["Ana", "", "Training"], ["Ben", "Training"]
    assert "colours" in [doubt.about for doubt in read(styled(rows, turns)).doubts]
    beside = read(styled([rows[0], ["Ana"], ["Ben"], ["Chloé"]], turns, Old=LOG))
    assert [doubt.about for doubt in beside.doubts] == ["colours"]


def test_shaded_weekends_and_bands_are_no_duties():
    rows = [*ROSTER, ["Chloé", "N"], ["Dev", "", "N"]]
    shading = paint(*(f"{c}{r}" for c in "BCDEFG" for r in "2345" if c in "FG" or r in "35"))
    assert read(styled(rows, shading)).doubts == ()


@cases(
    {
        "a name across days": (
            [["Role", *DAYS[:4]], ["Desk", "Ana", "", "", "Ben"], ["Backup", "Ben", "Chloé"]],
            ["B2:D2", "C3:E3"],
            "Ana Ben | Ana Chloé | Ana Chloé | Ben Chloé",
        ),
        "a code across days of two columns": (
            [
                ["Name", DAYS[0], "", DAYS[1], "", DAYS[2]],
                ["Ana", "Day", "", "", "", "Night"],
                ["Ben", "Night", "", "Night"],
            ],
            ["B1:C1", "D1:E1", "F1:G1", "B2:E2", "F2:G2", "B3:C3", "D3:G3"],
            "Ana Ben | Ana Ben | Ana Ben",
        ),
        "no column of labels": (
            [DAYS[:4], ["Ana", "", "", "Ben"], ["Ben", "Chloé"]],
            ["A2:C2", "B3:D3"],
            "Ana Ben | Ana Chloé | Ana Chloé | Ben Chloé",
        ),
        "a name down days": (
            [LOG[0], [DAYS[0], "Ana"], [DAYS[1]], [DAYS[2], "Ben"]],
            ["B2:B3"],
            "Ana | Ana | Ben",
        ),
        "rows of double height": (
            [LOG[0], LOG[1], [], LOG[2], [], LOG[3]],
            ["A2:A3", "B2:B3", "A4:A5", "B4:B5"],
            "Ana | Ben | Chloé",
        ),
        "a leader beside two helpers": (
            [
                ["Date", "Leader", "Helper"],
                *([DAYS[0], "Ana", "Ben"], ["", "", "Chloé"]),
                *([DAYS[1], "Ben", "Ana"], ["", "", "Chloé"]),
            ],
            ["A2:A3", "B2:B3", "A4:A5", "B4:B5"],
            "Ana Ben Chloé | Ben Ana Chloé",
        ),
    }
)
def test_a_merged_cell_counts_once_for_each_day(case):
    reading = read(as_xlsx({"Rota": case[0]}, case[1]))
    assert (story(reading), reading.doubts) == (case[2], ())


@pytest.mark.parametrize("days", [range(1, 7), [date(2027, 3, day) for day in range(1, 7)]])
def test_days_that_a_number_format_shows(days):
    def change(sheet):
        for number, weekday in zip(sheet[2][1:], sheet[3][1:], strict=True):
            number.number_format, weekday.number_format = "d", "ddd"

    weekdays = range(2, 8) if days[0] == 1 else days
    reading = read(styled([["March 2027"], ["Name", *days], ["", *weekdays], *ROSTER[1:]], change))
    assert (story(reading), reading.doubts) == ("Ana | Ben | Ana | Ben | Ana | Ben", ())
    assert list(map(str, reading.instance.table.day)) == DAYS


def test_an_error_is_seen_in_a_workbook_zipped_with_backslashes():
    data = styled(LOG, lambda sheet: sheet.cell(3, 2, "#REF!"))
    (doubt,) = read(repacked(data, lambda name, xml: (name.replace("/", "\\"), xml))).doubts
    assert "B3 holds the error #REF!" in doubt.message


def test_spans_in_html():
    days = "".join(f"<th>{day}" for day in DAYS[:3])
    page = f"<table><tr><th>Role{days}<tr><td>Desk<td colspan=2>Ana<td rowspan=2>Ben"
    page += "<tr><td>Backup<td>Chloé<br>Ben<td>Chloé</table>"
    assert story(read(page)) == "Ana Chloé Ben | Ana Chloé | Ben Ben"


def markdown(rows, gap=" "):
    lines = [f"|{gap}{f'{gap}|{gap}'.join(row)}{gap}|\n" for row in rows]
    return "".join([lines[0], "|:--" * len(rows[0]) + "|\n", *lines[1:]])


@cases(
    {
        "tabs": markdown(LOG, "\t"),
        "prose": "# Rota\n\n"
        + "Swap, if need be, by asking.\n" * 9
        + f"\n{markdown(LOG)}\nBye, Ana",
        "a table for each week": f"# A\n{markdown(LOG[:4])}\n# B\n{markdown(LOG[:1] + LOG[4:])}",
        "another table": f"{markdown([['Room', 'Floor'], ['Lab', 'Top']])}\nOr\n{markdown(LOG)}",
        "styles": markdown(LOG)
        .replace("Ana", "**[Ana](people/ana.md)**", 1)
        .replace("Ben", "_Ben_", 1)
        .replace("Chloé", "`Chlo&eacute;`", 1),
        "a later table with a column more": markdown(LOG[:4])
        + "\n"
        + markdown([[*LOG[0], "Notes"], *([*row, "swapped"] for row in LOG[4:])]),
        "an empty line": markdown(LOG).replace("| 2027-03-04", "\n| 2027-03-04"),
        "a database's borders": "+--+--+\n" + markdown(LOG).replace("|:--|:--|", "+--+--+"),
        "within a cell of a CSV file": as_text(
            [
                [*row, {0: "Description", 2: markdown(LOG[:2])}.get(k, "")]
                for k, row in enumerate(LOG)
            ]
        ),
        "a row that is commented out": markdown(LOG) + "<!--\n| 2027-03-09 | Ana |\n-->",
    }
)
def test_markdown(case):
    reading = read(case)
    assert (story(reading), reading.doubts) == (EVERYBODY, ())


def test_a_struck_name_in_markdown():
    assert answered(read(markdown(LOG).replace("Ben", "~~Ben~~", 1)), "struck") == WITHOUT_ROW_3


@pytest.mark.parametrize("rule", ["-|-", "---|---"])
def test_a_line_of_dashes_among_rows_loses_none_above_it(rule):
    lines = ["|".join(row) for row in LOG]
    reading = read("\n".join([*lines[:4], rule, *lines[4:]]))
    assert (story(reading), reading.doubts) == (EVERYBODY, ())


def test_a_line_separator_within_a_markdown_cell_ends_no_row():
    text = "|Date|Who|\n|-|-|\n|2027-03-01|Ana\u2028Diaz|\n|2027-03-02|Ben Ode|\n"
    assert story(read(text.encode())) == "Ana Diaz | Ben Ode"


def test_hidden_text_in_a_page_is_no_part_of_a_name():
    key = '<span style="display: none">sort key</span>'
    rows = "".join(f"<tr><td>{day}<td>{key}{name}" for day, name in LOG)
    assert story(read(f"<table>{rows}</table>")) == EVERYBODY


def test_only_garbled_letters_are_mended():
    text = "Date,Who\n2027-03-01,MÃ¼ller\n2027-03-02,IRMÃ’s\n"
    assert story(read(text)) == "Müller | IRMÃ’s"


def test_a_title_that_only_begins_like_a_cancellation_counts():
    titles = ["Cancelled-orders desk: Ana", "Support: Ben", "Cancelled - Support: Ana"]
    events = "".join(
        f"BEGIN:VEVENT\nDTSTART;VALUE=DATE:2027030{day}\nSUMMARY:{title}\nEND:VEVENT\n"
        for day, title in enumerate(titles, 1)
    )
    assert story(read(f"BEGIN:VCALENDAR\n{events}END:VCALENDAR\n")) == "Ana | Ben"


def test_a_doubt_names_the_hidden_rows_and_columns_that_its_answer_leaves_out():
    def change(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["B"].hidden = True

    (doubt,) = read(styled(ROSTER, change)).doubts
    assert '(row 3; column "B")' in doubt.message
    assert "3:3,B:B" in doubt.option
